# The unweighted search of small subtrees, which have one matrix in common, a batch of nodes at a time.
#
# A stack holds the nodes that have branches left, of any depth. The children of the top ones make the next
# batch, and those with branches of their own go on the stack. Every kernel takes the same batches.

from libc.stdint cimport int64_t

from base.bitset cimport Word, bit, common, copy, has, highest, list_members, lowest, size
from clique.batch_colouring cimport COLOURED_AT_ONCE, Subsets, number_batch, take_subsets
from clique.batch_tiling cimport TILED_AT_ONCE, SmallSets, list_small_sets, tile_batch
from clique.colouring cimport number
from clique.narrow cimport Plane, Set, width
from clique.search_state cimport Matrix, SliceState, give_back, record_clique, take
from clique.suspension cimport save_side_node


cdef enum:
    STRIDE = TILED_AT_ONCE
    MOST_PENDING = 4096  # nodes on the stack; `room_for_node` leaves space for no more


cdef struct Method:
    # How the batches of one matrix are bounded.
    int capacity  # TILED_AT_ONCE, COLOURED_AT_ONCE, or 0 for no batches
    SmallSets small_sets
    Subsets subsets


cdef struct Batch:
    Word* candidates  # word w of node i is at STRIDE * w + i
    Word* branching  # laid out as `candidates` is
    Word* paths  # by node: a Set of the vertices that its parent adds to `search.clique`
    int* vertices  # by node: the vertex that it adds to its parent's path
    int64_t* weights
    int* alive  # scratch: the nodes that still have branches after the bound
    int count


cdef inline int capacity_for(
    SliceState* search, const Matrix* matrix, const Set* candidates, int64_t threshold
) noexcept nogil:
    """The size of the batches that suit a node's subtree, or 0 if none would pay."""
    cdef const Set* rows = <const Set*>matrix.rows
    cdef int64_t missed, total = 0, squares = 0, members = size(candidates.at, width(rows))
    cdef int v
    if search.weighted or search.nearly_complete or not search.resort:
        return 0
    if search.budget < search.tuning.budget_to_batch:
        return 0
    if threshold >= search.tuning.classes_to_tile:
        for v in range(matrix.n):
            missed = has(candidates.at, v) * (members - 1 - common(candidates.at, rows[v].at, width(rows)))
            total, squares = total + missed, squares + missed * missed
        if (
            100 * total <= members * members * search.tuning.tiling_percent
            and squares * members - total * total <= total * members * search.tuning.tiling_spread
        ):
            return TILED_AT_ONCE
    return COLOURED_AT_ONCE if threshold <= search.tuning.classes_to_batch else 0


cdef inline bint prepare_method(
    SliceState* search, const Matrix* matrix, const Set* candidates, const Set* branching, Method* method
) noexcept nogil:
    """Make the tables for the method's capacity. Returns whether they are worth it, and fit."""
    cdef int branches = size(branching.at, width(branching))
    if not branches:
        return False
    if method.capacity == TILED_AT_ONCE:
        return branches >= search.tuning.branches_to_tile and list_small_sets(
            search, matrix, candidates, &method.small_sets
        )
    if method.capacity:
        method.subsets = take_subsets(search, matrix)
    return method.capacity != 0


cdef inline Batch take_batch(SliceState* search, int words) noexcept nogil:
    cdef Batch batch
    batch.candidates = <Word*>take(search, STRIDE * words * sizeof(Word))
    batch.branching = <Word*>take(search, STRIDE * words * sizeof(Word))
    batch.paths = <Word*>take(search, STRIDE * words * sizeof(Word))
    batch.vertices = <int*>take(search, STRIDE * sizeof(int))
    batch.weights = <int64_t*>take(search, STRIDE * sizeof(int64_t))
    batch.alive = <int*>take(search, STRIDE * sizeof(int))
    batch.count = 0
    return batch


cdef inline int node_words(const Set* rows) noexcept nogil:
    """A pending node is three Sets and a word: its candidates, its branches left, its path and its weight."""
    return 3 * width(rows) + 1


cdef inline void record_child(
    SliceState* search, const Matrix* matrix, const Word* path, const Word* branching, int64_t weight
) noexcept nogil:
    """Record as the best clique the node's own clique, plus any one of its branching vertices."""
    cdef int i, count, w = 0
    record_clique(search, weight)
    cdef int* added = search.best_clique + search.best_size
    while not branching[w]:
        w += 1
    count = list_members(path, matrix.words, added)
    added[count] = 64 * w + lowest(branching[w])
    for i in range(count + 1):
        added[i] = matrix.names[added[i]]
    search.best_size += count + 1


cdef inline bint add_children(
    SliceState* search, const Matrix* matrix, const Set* rows, Word* node, Batch* batch, int capacity
) noexcept nogil:
    """Move the node's children into the batch, from the right. Returns whether they all fitted."""
    cdef Set candidates = (<Set*>node)[0], path = (<Set*>node)[2]
    cdef Word* branching = node + width(rows)
    cdef Batch own = batch[0]
    cdef int64_t weight = <int64_t>node[3 * width(rows)] + 1
    cdef Py_ssize_t w, i, v, count = own.count
    cdef Word x
    if weight > search.best:
        record_child(search, matrix, node + 2 * width(rows), branching, weight)
    for w in range(width(rows) - 1, -1, -1):
        x = branching[w]
        while x:
            if count == capacity:
                (<Set*>node)[0] = candidates
                branching[w] = x
                batch.count = capacity
                return False
            v = 64 * w + highest(x)
            x ^= bit(v)
            candidates.at[w] ^= bit(v)
            for i in range(width(rows)):
                own.candidates[STRIDE * i + count] = candidates.at[i] & rows[v].at[i]
            (<Set*>own.paths)[count] = path
            own.vertices[count] = <int>v
            own.weights[count] = weight
            count += 1
        branching[w] = 0
    batch.count = <int>count
    return True


cdef inline void number_singly(SliceState* search, const Set* rows, Batch* batch) noexcept nogil:
    cdef char* mark = search.free
    cdef Plane* classes = <Plane*>take(search, 2 * width(rows) * sizeof(Plane))
    cdef Set rest
    cdef int i, w
    for i in range(batch.count):
        for w in range(width(rows)):
            rest.at[w] = batch.candidates[STRIDE * w + i]
        search.work += 40 + (3 + width(rows)) * size(rest.at, width(rows))
        number(rows, classes, <int>(search.best - batch.weights[i]), &rest)
        for w in range(width(rows)):
            batch.branching[STRIDE * w + i] = rest.at[w]
    give_back(search, mark)


cdef inline Word* bound_batch(
    SliceState* search, const Matrix* matrix, const Set* rows, const Method* method, Batch* batch, Word* top
) noexcept nogil:
    """Bound the batch, push the nodes that still have branches at `top`, and return the new top."""
    cdef Batch own = batch[0]
    cdef Py_ssize_t i, j, w, count = 0
    cdef Word seen
    search.branches += own.count
    search.work += 10 * own.count
    if own.count < search.tuning.least_batch:
        number_singly(search, rows, batch)
    elif method.capacity == TILED_AT_ONCE:
        tile_batch(search, matrix, method.small_sets, own.candidates, own.branching, own.weights, own.count)
    else:
        number_batch(
            search, matrix, method.subsets, own.candidates, own.branching, STRIDE, own.weights, own.count
        )
    for i in range(own.count):
        seen = 0
        for w in range(width(rows)):
            seen |= own.branching[STRIDE * w + i]
        own.alive[count] = <int>i
        count += seen != 0
    for j in range(count):
        i = own.alive[j]
        for w in range(width(rows)):
            top[w] = own.candidates[STRIDE * w + i]
            top[width(rows) + w] = own.branching[STRIDE * w + i]
            top[2 * width(rows) + w] = own.paths[width(rows) * i + w]
        top[2 * width(rows) + (own.vertices[i] >> 6)] |= bit(own.vertices[i])
        top[3 * width(rows)] = <Word>own.weights[i]
        top += node_words(rows)
    return top


cdef inline int bound_children(
    SliceState* search, const Matrix* matrix, const Set* rows, const Method* method, Word* parent, Word* nodes
) noexcept nogil:
    """Bound one batch of the parent's children, and put in `nodes` those with branches. Returns how many."""
    cdef char* mark = search.free
    cdef Batch batch = take_batch(search, width(rows))
    add_children(search, matrix, rows, parent, &batch, method.capacity)
    cdef Word* end = bound_batch(search, matrix, rows, method, &batch, nodes)
    give_back(search, mark)
    return <int>(end - nodes) // node_words(rows)


cdef inline void search_pending(
    SliceState* search, const Matrix* matrix, const Set* rows, const Method* method, const Word* nodes,
    int count
) noexcept nogil:
    """Search under the nodes. It may overrun the budget, since many small parts are dear to resume."""
    cdef char* mark = search.free
    cdef Batch batch = take_batch(search, width(rows))
    cdef int step = node_words(rows)
    cdef Word* bottom = <Word*>take(search, MOST_PENDING * step * sizeof(Word))
    cdef Word* top = bottom + count * step
    copy(bottom, nodes, count * step)
    while top != bottom and search.work < search.overtime and top <= bottom + (MOST_PENDING - STRIDE) * step:
        batch.count = 0
        while top != bottom and add_children(search, matrix, rows, top - step, &batch, method.capacity):
            top -= step
        top = bound_batch(search, matrix, rows, method, &batch, top)
    while top != bottom:
        top -= step
        save_side_node(search, matrix, top + 2 * width(rows), top, top + width(rows))
    give_back(search, mark)
