# EXPAND: the recursion of the tuned search, with and without weights.
#
# A node has a clique (`search.clique`, weighing `weight`) and its `candidates`. It bounds them, which
# leaves the `branching` vertices, and tries those from the right. Where enough work is left under a
# node, it first shrinks its candidates into a fresh, narrower matrix, and in stage 1 sorts them anew.
# Without weights, the small subtrees under such a node are searched in batches.

from libc.stdint cimport int64_t

from base.bitset cimport (
    Word, bit, copy, discard, fill, first_bits, has, highest, intersect, is_empty, list_members, size
)
from base.checked cimport check
from clique.batch_search cimport (
    Method, bound_children, capacity_for, node_words, prepare_method, search_pending
)
from clique.colouring cimport number, number_rl, re_number_all
from clique.matrix cimport gather, submatrix
from clique.narrow cimport (
    MAX_CLASSES, NARROW_VERTICES, Plane, Set, Set1, Set2, Set3, Set4, Set8, padded_words, width
)
from clique.ordering cimport SORTABLE_VERTICES, sort_narrow, sort_smallest_last
from clique.propagation cimport propagate_all
from clique.siblings cimport (
    SIBLING_CLASSES, SIBLING_WORDS, Siblings, branching_of, no_siblings, number_siblings
)
from clique.splitting cimport Split, absorb_all, split_weights
from clique.suspension cimport must_suspend, save_node
from clique.wide cimport Colouring, has_room_for_clique, number_wide, split_wide, take_forced
from clique.wide_propagation cimport propagate_wide
from clique.search_state cimport Matrix, SliceState, give_back, record_clique, row_of, take, take_matrix


cdef inline bint worth_sorting(const SliceState* search, int branches, int classes) noexcept nogil:
    return (
        search.resort and branches >= search.tuning.branches_to_sort
        and classes >= search.tuning.classes_to_sort
    )


cdef inline bint is_sparse(const SliceState* search, int members, int branches, int classes) noexcept nogil:
    """Whether a node has few classes and many branches, so that its children are best coloured together."""
    return (
        branches >= search.tuning.branches_to_shrink and 1 < classes <= SIBLING_CLASSES + 1
        and members - branches >= search.tuning.sparse_class * classes
        and 100 * branches >= search.tuning.sparse_percent * members
    )


cdef inline void shrink(
    SliceState* search, const Matrix* matrix, const Word* candidates, int words, int64_t weight, bint resort,
    bint fresh
) noexcept nogil:
    """Search the candidates in a matrix of their own. Unless `fresh` is set, they may be sorted later."""
    cdef int count = size(candidates, words)
    cdef int* ids = <int*>take(search, count * sizeof(int))
    cdef Matrix small = take_matrix(search, count, padded_words(count)), unsorted
    cdef Word* every = <Word*>take(search, small.words * sizeof(Word))
    cdef char* mark = search.free
    fill(every, count, small.words)
    list_members(candidates, words, ids)
    if resort and not search.weighted and matrix.n <= NARROW_VERTICES:
        sort_narrow(search, matrix, candidates, words, ids, count)
    elif resort and count <= SORTABLE_VERTICES:
        if words > 2 * small.words or 64 * words > SORTABLE_VERTICES:  # sorting pays for every word
            unsorted = submatrix(search, matrix, ids, count)
            matrix, candidates = &unsorted, every
            list_members(every, small.words, ids)
        sort_smallest_last(search, matrix, candidates, ids, count)
    gather(search, matrix, ids, &small)
    give_back(search, mark)
    enter(search, &small, every, NULL, weight, fresh)


cdef inline void branch(
    SliceState* search, const Matrix* matrix, Set* candidates, Set* branching, int64_t weight,
    const Plane* classes
) noexcept nogil:
    """Try each branching vertex. The children may inherit `classes` unless it is NULL."""
    cdef const Set* rows = <const Set*>matrix.rows
    cdef Set child
    cdef int w, v, at_first = size(branching.at, width(rows))
    cdef int64_t best_before = search.best
    for w in range(width(rows) - 1, -1, -1):
        while branching.at[w]:
            if search.suspended or must_suspend(search):
                save_node(search, matrix, candidates.at, branching.at, width(rows), at_first)
                return
            v = 64 * w + highest(branching.at[w])
            branching.at[w] ^= bit(v)
            candidates.at[w] ^= bit(v)
            intersect(child.at, candidates.at, rows[v].at, width(rows))
            search.clique[search.depth] = matrix.names[v]
            search.depth += 1
            if is_empty(child.at, width(rows)):
                if weight + matrix.weights[v] > search.best:
                    record_clique(search, weight + matrix.weights[v])
            else:
                search.branches += 1
                if search.weighted:
                    expand_weighted(search, matrix, &child, weight + matrix.weights[v], False)
                else:
                    expand(search, matrix, &child, weight + 1, classes, False)
                    if search.best != best_before:  # the children now need more classes
                        classes = NULL
            search.depth -= 1


cdef inline void branch_in_batches(
    SliceState* search, const Matrix* matrix, Set* candidates, Set* branching, int64_t weight,
    const Method* method
) noexcept nogil:
    """Try each branching vertex. A child with many branches gets its own matrix; the rest share this one."""
    cdef const Set* rows = <const Set*>matrix.rows
    cdef int at_first = size(branching.at, width(rows)), step = node_words(rows), depth = search.depth
    cdef int w, v, i, stop, pending = 0
    cdef char* start = search.free
    cdef Word* parent = <Word*>take(search, step * sizeof(Word))
    cdef Word* untried = parent + width(rows)
    cdef Word* nodes = <Word*>take(search, at_first * step * sizeof(Word))
    cdef Word* node
    cdef char* mark = search.free
    (<Set*>parent)[0], (<Set*>parent)[1] = candidates[0], branching[0]
    fill(parent + 2 * width(rows), 0, width(rows))
    parent[3 * width(rows)] = <Word>weight
    while not (is_empty(untried, width(rows)) or search.suspended or must_suspend(search)):
        stop = pending + bound_children(search, matrix, rows, method, parent, nodes + pending * step)
        for i in range(pending, stop):
            node = nodes + i * step
            if size(node + width(rows), width(rows)) < search.tuning.branches_to_leave_batch:
                copy(nodes + pending * step, node, step)
                pending += 1
                continue
            list_members(node + 2 * width(rows), width(rows), &v)  # its path is one vertex
            search.clique[depth] = matrix.names[v]
            search.depth += 1
            shrink(search, matrix, node, width(rows), weight + 1, True, True)
            search.depth = depth
            give_back(search, mark)
            if search.suspended or must_suspend(search):
                for w in range(width(rows)):
                    untried[w] = branching.at[w] & first_bits(v - 64 * w)
                break
    search_pending(search, matrix, rows, method, nodes, pending)
    if not is_empty(untried, width(rows)):
        for w in range(width(rows)):
            candidates.at[w] ^= branching.at[w] ^ untried[w]
        save_node(search, matrix, candidates.at, untried, width(rows), at_first)
    give_back(search, start)


cdef inline bint try_shrink(
    SliceState* search, const Matrix* matrix, const Set* candidates, int branches, int classes, int64_t weight
) noexcept nogil:
    if branches < search.tuning.branches_to_shrink:
        return False
    cdef bint resort = worth_sorting(search, branches, classes)
    if not resort and padded_words(size(candidates.at, width(candidates))) == width(candidates):
        return False
    shrink(search, matrix, candidates.at, width(candidates), weight, resort, True)
    return True


cdef inline void expand(
    SliceState* search, const Matrix* matrix, Set* candidates, int64_t weight, const Plane* parent, bint fresh
) noexcept nogil:
    """Bound and branch an unweighted node. `fresh` says that its matrix was just made for it."""
    cdef const Set* rows = <const Set*>matrix.rows
    cdef int threshold = <int>max(search.best - weight, 0), count = min(threshold, <int>MAX_CLASSES)
    cdef int members = size(candidates.at, width(rows)), branches
    cdef char* mark = search.free
    cdef Plane* classes
    cdef Set branching
    cdef Method method
    cdef bint reason
    search.work += 40
    if members <= threshold:
        return
    # The planes are followed by the set of vertices that are in no class.
    classes = <Plane*>take(search, 2 * width(rows) * sizeof(Plane) + sizeof(Set))
    if parent == NULL or not number_rl(
        classes, parent, <const Set*>(parent + 2 * width(rows)), count, not search.resort,
        members * search.tuning.inherit_percent // 100, candidates, &branching
    ):
        branching = candidates[0]
        number(rows, classes, threshold, &branching)
        search.work += (3 + width(rows)) * members
    branches = size(branching.at, width(rows))
    if is_sparse(search, members, branches, count) and (fresh or not worth_sorting(search, branches, count)):
        branch_sparse(search, matrix, candidates.at, width(rows), weight)
    elif branches and (fresh or not try_shrink(search, matrix, candidates, branches, count, weight)):
        method.capacity = 0
        if fresh and 100 * branches >= search.tuning.percent_to_batch * members:
            method.capacity = capacity_for(search, matrix, candidates, threshold)
        reason = count >= search.tuning.classes_to_reason
        reason &= count >= search.tuning.classes_to_reason_before_batch or not method.capacity
        if reason or not method.capacity:
            search.work += branches * (30 + width(rows) * count)
        if reason:
            re_number_all(rows, classes, count, &branching)
        (<Set*>(classes + 2 * width(rows)))[0] = branching
        if reason:
            propagate_all(rows, classes, count, search.tuning.narrow_patience, &branching)
        if not search.inherit or not 1 < threshold <= MAX_CLASSES:
            classes = NULL
        if prepare_method(search, matrix, candidates, &branching, &method):
            branch_in_batches(search, matrix, candidates, &branching, weight, &method)
        else:
            branch(search, matrix, candidates, &branching, weight, classes)
    give_back(search, mark)


cdef inline void expand_weighted(
    SliceState* search, const Matrix* matrix, Set* candidates, int64_t weight, bint fresh
) noexcept nogil:
    cdef const Set* rows = <const Set*>matrix.rows
    cdef char* mark = search.free
    cdef int members = size(candidates.at, width(rows))
    if members >= search.tuning.members_to_narrow and padded_words(members) < width(rows):
        shrink(search, matrix, candidates.at, width(rows), weight, False, False)
        give_back(search, mark)
        return
    cdef Plane* classes = <Plane*>take(search, 2 * width(rows) * sizeof(Plane))
    cdef Split* split = <Split*>take(search, sizeof(Split))
    cdef Set branching = candidates[0]
    cdef int branches
    split.residual = <int64_t*>take(search, 64 * width(rows) * sizeof(int64_t))
    split.members = <int*>take(search, 64 * width(rows) * sizeof(int))
    cdef int64_t gap = search.best - weight
    split.negligible = gap >> (search.tuning.negligible_shift + (members <= MAX_CLASSES))
    cdef int64_t steps = split_weights(matrix, gap, classes, split, &branching)
    search.work += 100 + 10 * steps
    branches = size(branching.at, width(rows))
    if branches and (fresh or not try_shrink(search, matrix, candidates, branches, split.count, weight)):
        search.work += branches * (30 + width(rows) * split.count)
        absorb_all(rows, classes, split, search.tuning.weighted_patience, &branching)
        give_back(search, mark)
        branch(search, matrix, candidates, &branching, weight, NULL)
    give_back(search, mark)


cdef inline void branch_wide(
    SliceState* search, const Matrix* matrix, Word* candidates, Word* branching, int words, int64_t weight
) noexcept nogil:
    cdef Word* child = <Word*>take(search, words * sizeof(Word))
    cdef int w, v, depth = search.depth, at_first = size(branching, words)
    cdef char* mark = search.free
    for w in range(words - 1, -1, -1):
        while branching[w]:
            if search.suspended or must_suspend(search):
                save_node(search, matrix, candidates, branching, words, at_first)
                return
            v = 64 * w + highest(branching[w])
            discard(branching, v)
            discard(candidates, v)
            intersect(child, candidates, row_of(matrix, v), words)
            search.clique[depth] = matrix.names[v]
            search.depth += 1
            search.branches += not is_empty(child, words)
            expand_wide(search, matrix, child, words, weight + matrix.weights[v], False)
            search.depth = depth
            give_back(search, mark)


cdef inline void branch_sparse(
    SliceState* search, const Matrix* matrix, Word* candidates, int words, int64_t weight
) noexcept nogil:
    """Try every candidate. After the first child, the next ones are coloured together."""
    cdef Word* child
    cdef Siblings siblings = no_siblings(search, words)
    cdef int w, v, i, depth = search.depth, at_first = size(candidates, words)
    cdef int64_t threshold
    cdef bint is_later = False
    cdef char* mark = search.free
    for w in range(words - 1, -1, -1):
        while candidates[w]:
            if search.suspended or must_suspend(search):
                save_node(search, matrix, candidates, candidates, w + 1, at_first)
                return
            threshold = search.best - weight - 1
            if is_later and w < min(siblings.first, <int>SIBLING_WORDS) and 0 < threshold <= SIBLING_CLASSES:
                number_siblings(search, matrix, candidates, w + 1, <int>threshold, &siblings)
            v = 64 * w + highest(candidates[w])
            discard(candidates, v)
            i = v - 64 * siblings.first
            if i >= 0 and not has(siblings.unfinished, i):
                continue
            child = <Word*>take(search, (w + 1) * sizeof(Word))  # a longer set would end in stale words
            intersect(child, candidates, row_of(matrix, v), w + 1)
            search.clique[depth] = matrix.names[v]
            search.depth += 1
            search.branches += not is_empty(child, w + 1)
            if i >= 0 and size(branching_of(&siblings, i), w + 1) < search.tuning.branches_to_shrink:
                branch_wide(search, matrix, child, branching_of(&siblings, i), w + 1, weight + 1)
            else:
                expand_wide(search, matrix, child, w + 1, weight + 1, False)
            is_later = True
            search.depth = depth
            give_back(search, mark)


cdef inline bint fits_narrow(const SliceState* search, int members, int64_t weight) noexcept nogil:
    cdef int most = <int>MAX_CLASSES
    if search.nearly_complete:
        most = min(most, search.tuning.classes_to_relax)
    return members <= NARROW_VERTICES and (search.weighted or search.best - weight <= most)


cdef inline void expand_wide(
    SliceState* search, const Matrix* matrix, Word* candidates, int words, int64_t weight, bint fresh
) noexcept nogil:
    """Search a node of any size. The caller restores `search.depth`, and gives back the memory."""
    cdef int depth = search.depth, deepest = search.deepest
    if search.nearly_complete:
        weight += take_forced(search, matrix, words, candidates)
        search.deepest += search.depth - depth  # forced vertices add depth but no recursion
    expand_unforced(search, matrix, candidates, words, weight, fresh)
    search.deepest = deepest


cdef inline void expand_unforced(
    SliceState* search, const Matrix* matrix, Word* candidates, int words, int64_t weight, bint fresh
) noexcept nogil:
    cdef Colouring colouring
    cdef int members, branches, classes, threshold = 0
    cdef bint resort, deep
    search.work += 20 + words
    while words and not candidates[words - 1]:
        words -= 1
    if not words:
        if weight > search.best:
            record_clique(search, weight)
        return
    members = size(candidates, words)
    if not search.weighted:
        threshold = <int>(search.best - weight)
        if members <= threshold or (
            members <= search.tuning.members_to_count * threshold and words <= 64
            and not has_room_for_clique(search, matrix, candidates, words, members, threshold)
        ):
            return
    if members >= search.tuning.members_to_shrink_at_once and 4 * padded_words(members) <= words:
        shrink(search, matrix, candidates, words, weight, False, False)
        return
    cdef Word* branching = <Word*>take(search, words * sizeof(Word))
    cdef char* mark = search.free
    copy(branching, candidates, words)
    if search.weighted:
        split_wide(search, matrix, words, members, search.best - weight, branching)
    else:
        colouring = number_wide(search, matrix, words, members, threshold, branching)
    branches = size(branching, words)
    if not branches:
        return
    classes = members if search.weighted else colouring.count
    resort = worth_sorting(search, branches, classes)
    # With few classes, the children are tiny and end at once, which is cheaper than a new matrix.
    deep = classes >= search.tuning.classes_to_sort
    if (deep or branches >= search.tuning.branches_to_shrink) and members <= search.tuning.most_shrunk and (
        fits_narrow(search, members, weight) or (not fresh and (resort or 2 * padded_words(members) <= words))
    ):
        give_back(search, mark)
        shrink(search, matrix, candidates, words, weight, resort, True)
        return
    if deep and not search.weighted:
        propagate_wide(search, matrix, words, members, &colouring, branching)
    give_back(search, mark)
    if not search.weighted and is_sparse(search, members, branches, classes):
        branch_sparse(search, matrix, candidates, words, weight)
    else:
        branch_wide(search, matrix, candidates, branching, words, weight)


cdef inline void enter_narrow(
    SliceState* search, const Matrix* matrix, Set* candidates, Set* branching, int64_t weight, bint fresh
) noexcept nogil:
    cdef Method method
    cdef bint batched
    if branching != NULL:
        method.capacity = capacity_for(search, matrix, candidates, search.best - weight)
        batched = prepare_method(search, matrix, candidates, branching, &method)
        search.budget = max(search.budget, search.work + 1)  # a resumed node must make some progress
        if batched:
            branch_in_batches(search, matrix, candidates, branching, weight, &method)
        else:
            branch(search, matrix, candidates, branching, weight, NULL)
    elif search.weighted:
        expand_weighted(search, matrix, candidates, weight, fresh)
    else:
        expand(search, matrix, candidates, weight, NULL, fresh)


cdef inline void enter(
    SliceState* search, const Matrix* matrix, Word* candidates, Word* branching, int64_t weight, bint fresh
) noexcept nogil:
    """Search a non-empty set of candidates in a matrix of any width. `branching` is NULL if not yet known.

    Both sets must be as long as the matrix's rows. Below here, a wide node's sets may be shorter.
    """
    cdef int depth = search.depth
    check(matrix.words == padded_words(matrix.n))
    if not fits_narrow(search, matrix.n, weight):
        if branching != NULL:
            branch_wide(search, matrix, candidates, branching, matrix.words, weight)
        else:
            expand_wide(search, matrix, candidates, matrix.words, weight, fresh)
        search.depth = depth
    elif matrix.words == 1:
        enter_narrow(search, matrix, <Set1*>candidates, <Set1*>branching, weight, fresh)
    elif matrix.words == 2:
        enter_narrow(search, matrix, <Set2*>candidates, <Set2*>branching, weight, fresh)
    elif matrix.words == 3:
        enter_narrow(search, matrix, <Set3*>candidates, <Set3*>branching, weight, fresh)
    elif matrix.words == 4:
        enter_narrow(search, matrix, <Set4*>candidates, <Set4*>branching, weight, fresh)
    else:
        enter_narrow(search, matrix, <Set8*>candidates, <Set8*>branching, weight, fresh)
