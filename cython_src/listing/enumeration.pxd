# Lists maximal cliques lazily: Tomita, Tanaka and Takahashi's pivoting, in each root's neighbourhood.
#
# The recursion is a stack of frames, so it can pause at any point. A frame is four sets in a row:
#
#     candidates  members adjacent to the whole clique, and free to join it
#     branches    the candidates still to be tried here
#     excluded    members adjacent to the whole clique, whose own cliques are already listed
#     outsiders   the same for the root's neighbours behind it; this set has a width of its own
#
# A clique is maximal when it has no candidate, excluded member or outsider left.
#
# The bounds here are light. Where the search has long found nothing, it stops to ask the clique search
# whether a large or slow frame, the *suspect*, has any clique that is heavy enough. No answer changes the
# order of the cliques. Work is counted by lowering a *credit*, so a later moment has a lower credit.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.string cimport memset

from base.arena cimport Arena, carve, carve_ints
from base.bitset cimport (
    Word, add, bit, common, copy, discard, fill, intersect, is_empty, lowest, size, words_for
)
from base.colour_bounds cimport Colouring, Matrix, reserve_colouring
from base.sorting cimport sort_vertices
from base.watch cimport tick
from base.widths cimport AnyWords, OneWord, TwoWords, Width, words_of
from listing.branching_set cimport next_branch, strike_branches
from listing.neighbourhood cimport (
    Ranked, close_neighbourhood, degree_of, is_dominated, open_neighbourhood, row_of
)
from listing.sweep cimport Sweep, has_credit, is_finished, take_root


cdef enum:
    SHORT_CLIQUE = 64  # vertices, up to which counting the lower ones sorts faster than qsort


cdef struct Enumeration:
    Ranked graph
    const int* vertices  # by rank
    const int64_t* weights  # by vertex, or NULL if all are 1
    int64_t floor  # the least weight of a clique to be listed
    Sweep sweep
    Py_ssize_t words, outer_words  # of a set of members, and of a set of outsiders
    Word* rows  # each member's neighbours among the members
    Word* outsider_rows  # each outsider's neighbours among the members
    Word* outer_rows  # each member's neighbours among the outsiders
    int64_t* member_weights
    Word* frames
    int* clique  # frame d extends clique[0..d]
    int64_t* sums  # the weight of clique[0..d]
    Colouring colouring
    Word* by_colour  # the branches that the last colouring left
    int* batch  # each clique as its size, then its vertices
    Py_ssize_t filled, room  # the numbers that the batch has, and the count at which the slice ends
    bint is_asking  # whether a question is open: about the suspect, or between roots about the last root
    int suspect  # the lowest frame below which no clique has been found; above the top if there is none
    int64_t due  # the credit at which to ask about the suspect
    int64_t patience  # the work without success after which to ask about the suspect
    int* path  # by depth: the member that clique[depth] is
    bint can_ask
    int branches_to_ask  # a frame with so many branches may be asked about before it is searched
    int64_t least_patience  # the least work without success before any question
    int64_t dives  # a question also waits for the work of this many descents to a leaf
    int64_t usual_weight  # the mean weight of the root's members
    int64_t last_success  # the credit at the last clique, or at the last answer of yes


cdef inline bint may_go_on(const Enumeration* s) noexcept nogil:
    return s.filled < s.room and has_credit(&s.sweep) and not s.is_asking


cdef inline int64_t patience_for(const Enumeration* s, int count, int64_t need) noexcept nogil:
    """The work without success after which to ask. It covers dives, which an answer would only repeat."""
    cdef int64_t levels = min(need // s.usual_weight, count)
    return max(s.least_patience, s.dives * levels * count * words_for(count))


cdef inline bint is_barren(const Enumeration* s, int count, int64_t need) noexcept nogil:
    return s.can_ask and need > 2 and s.last_success - s.sweep.watch.credit >= patience_for(s, count, need)


cdef inline void weigh_up(
    Enumeration* s, int depth, const Word* frame, Py_ssize_t words, int64_t need
) noexcept nogil:
    """Decide whether to ask, now that the frame has been pushed."""
    cdef int count
    if s.suspect >= depth:
        count = size(frame, words)
        s.suspect = depth if need > 2 else INT_MAX
        s.patience = patience_for(s, count, need)
        s.due = s.sweep.watch.credit - s.patience
        s.is_asking = size(frame + words, words) >= s.branches_to_ask and is_barren(s, count, need)
    else:
        s.is_asking = s.sweep.watch.credit <= s.due


cdef inline void emit(Enumeration* s, int count) noexcept nogil:
    cdef int* listed = s.batch + s.filled + 1
    cdef const int* clique = s.clique
    cdef int i, j, below
    s.batch[s.filled] = count
    s.filled += count + 1
    s.last_success, s.suspect = s.sweep.watch.credit, INT_MAX
    if count > SHORT_CLIQUE:
        for i in range(count):
            listed[i] = clique[i]
        sort_vertices(listed, count)
        s.sweep.watch.credit -= 32 * count
        return
    for i in range(count):
        below = 0
        for j in range(count):
            below += clique[j] < clique[i]
        listed[below] = clique[i]


cdef inline bint strike(Width* width, Enumeration* s, const Word* candidates, int64_t need) noexcept nogil:
    """Put in `by_colour` the branches that the colouring bound leaves. Returns whether there are any."""
    cdef Py_ssize_t words = words_of(width, s.words)
    cdef Matrix m = Matrix(s.rows, s.member_weights, <int>words, s.weights != NULL)
    copy(s.by_colour, candidates, words)
    s.sweep.watch.credit -= strike_branches(width, m, &s.colouring, s.by_colour, need)
    return not is_empty(s.by_colour, words)


cdef inline const Word* pivot(Width* width, Enumeration* s, Word* frame, int count) noexcept nogil:
    """The row with the most of the `count` candidates, or NULL if no clique here can be maximal."""
    cdef Py_ssize_t words = words_of(width, s.words), w
    cdef Word* excluded = frame + 2 * words
    cdef Word* outsiders = frame + 3 * words
    cdef const Word* best = NULL
    cdef const Word* row
    cdef Word left, useless
    cdef int most = -1, met, v
    cdef int64_t seen = 1
    for w in range(s.outer_words):
        left, useless = outsiders[w], 0
        while left:
            v = lowest(left)
            left &= left - 1
            row = s.outsider_rows + (64 * w + v) * words
            met = common(row, frame, words)
            useless |= <Word>(met == 0) << v
            best = row if met > most else best
            most = max(met, most)
            seen += 1
        outsiders[w] &= ~useless
    for w in range(words):
        left = excluded[w]
        while left:
            row = s.rows + (64 * w + lowest(left)) * words
            left &= left - 1
            met = common(row, frame, words)
            best = row if met > most else best
            most = max(met, most)
            seen += 1
    s.sweep.watch.credit -= seen * words
    if most == count:
        return NULL
    for w in range(words):
        left = frame[w]
        while left and most < count - 1:
            row = s.rows + (64 * w + lowest(left)) * words
            left &= left - 1
            met = common(row, frame, words)
            best = row if met > most else best
            most = max(met, most)
    s.sweep.watch.credit -= count * words
    return best


cdef inline bint choose_branches(Width* width, Enumeration* s, Word* frame, int64_t need) noexcept nogil:
    """Returns whether the frame, which has candidates, has any branch.

    Every clique to be listed meets both the pivot's non-neighbours and what the colouring leaves,
    so either set will do, and the smaller is taken.
    """
    cdef Py_ssize_t words = words_of(width, s.words), w = 0
    cdef Word* branches = frame + words
    cdef int count = size(frame, words)
    cdef bint bounded = need > 1
    if bounded:
        # A candidate adjacent to all the others is the only branch, and the colouring can wait.
        while not frame[w]:
            w += 1
        bounded = common(s.rows + (64 * w + lowest(frame[w])) * words, frame, words) < count - 1
        if s.weights == NULL and count < need or bounded and not strike(width, s, frame, need):
            return False
    cdef const Word* row = pivot(width, s, frame, count)
    if row == NULL:
        return False
    for w in range(words):
        branches[w] = frame[w] & ~row[w]
    if bounded and size(s.by_colour, words) <= size(branches, words):
        copy(branches, s.by_colour, words)
    return True


cdef inline void descend(Width* width, Enumeration* s) noexcept nogil:
    """Go on with the root's search until it or the slice ends."""
    cdef Py_ssize_t words = words_of(width, s.words), outer_words = s.outer_words
    cdef Py_ssize_t stride = 3 * words + outer_words
    cdef const int* members = row_of(&s.graph, s.sweep.root)
    cdef int depth = s.sweep.depth, v
    cdef int64_t need
    cdef Word* frame
    cdef Word* child
    cdef const Word* row
    while depth >= 0 and may_go_on(s):
        frame = s.frames + depth * stride
        v = next_branch(frame + words, words)
        if v < 0:
            depth -= 1
            continue
        child, row = frame + stride, s.rows + v * words
        intersect(child, frame, row, words)
        intersect(child + 2 * words, frame + 2 * words, row, words)
        intersect(child + 3 * words, frame + 3 * words, s.outer_rows + v * outer_words, outer_words)
        discard(frame, v)
        discard(frame + words, v)
        add(frame + 2 * words, v)
        s.sweep.watch.credit -= stride
        s.clique[depth + 1] = s.vertices[members[v]]
        need = s.floor - s.sums[depth] - s.member_weights[v]
        if is_empty(child, words):
            if need <= 0 and is_empty(child + 2 * words, words + outer_words):
                emit(s, depth + 2)
        elif choose_branches(width, s, child, need):
            depth += 1
            s.sums[depth] = s.floor - need
            s.path[depth] = v
            if s.can_ask:
                weigh_up(s, depth, child, words, need)
    s.sweep.depth = depth


cdef inline int gather_outsiders(Enumeration* s, int64_t least_met) except -1 nogil:
    """Fill both matrices for the outsiders with at least `least_met` neighbours among the members."""
    cdef Ranked* graph = &s.graph
    cdef const int* neighbours = row_of(graph, s.sweep.root)
    cdef const int* row
    cdef int members = graph.ahead[s.sweep.root], count = 0, i, j, found
    cdef Py_ssize_t words = s.words, w
    cdef Word* own
    cdef Word left
    for i in range(members, degree_of(graph, s.sweep.root)):
        row = row_of(graph, neighbours[i])
        j = found = 0
        while row[j] != s.sweep.root:
            graph.found[found] = graph.place[row[j]] - 1
            found += graph.place[row[j]] != 0
            j += 1
        tick(&s.sweep.watch, 1 + j)
        if found >= least_met:
            own = s.outsider_rows + count * words
            fill(own, 0, words)
            for j in range(found):
                add(own, graph.found[j])
            count += 1
    s.outer_words = words_for(count)
    memset(s.outer_rows, 0, members * s.outer_words * sizeof(Word))
    for i in range(count):
        for w in range(words):
            left = s.outsider_rows[i * words + w]
            while left:
                s.outer_rows[(64 * w + lowest(left)) * s.outer_words + (i >> 6)] |= bit(i)
                left &= left - 1
        tick(&s.sweep.watch, members)
    return count


cdef inline int64_t root_need(Enumeration* s) noexcept nogil:
    s.clique[0] = s.vertices[s.sweep.root]
    s.sums[0] = 1 if s.weights == NULL else s.weights[s.clique[0]]
    return s.floor - s.sums[0]


cdef inline int visit_root(Enumeration* s) except -1 nogil:
    """Open the root, or ask about it, unless it plainly has nothing to list."""
    cdef const int* members = row_of(&s.graph, s.sweep.root)
    cdef int count = s.graph.ahead[s.sweep.root], i
    cdef int64_t need = root_need(s), total = 0
    for i in range(count):
        s.member_weights[i] = 1 if s.weights == NULL else s.weights[s.vertices[members[i]]]
        total += s.member_weights[i]
    s.sweep.watch.credit -= 8 + degree_of(&s.graph, s.sweep.root)
    if total < need or is_dominated(&s.graph, s.sweep.root, &s.sweep.watch):
        return 0
    s.usual_weight = total // count if count else 1
    if count == 0:
        emit(s, 1)
    elif count >= s.branches_to_ask and is_barren(s, count, need):
        s.is_asking = True
    else:
        open_root(s)
    return 0


cdef inline int open_root(Enumeration* s) except -1 nogil:
    cdef int count = s.graph.ahead[s.sweep.root], outsiders
    cdef int64_t need = root_need(s)
    cdef Word* frame = s.frames
    s.words = words_for(count)
    open_neighbourhood(&s.graph, s.sweep.root, s.rows, s.words, &s.sweep.watch)
    fill(frame, count, s.words)
    if need <= 1 or strike(<AnyWords*>NULL, s, frame, need):
        outsiders = gather_outsiders(s, max(need, 1) if s.weights == NULL else 1)
        fill(frame + 2 * s.words, 0, s.words)
        fill(frame + 3 * s.words, outsiders, s.outer_words)
        if choose_branches(<AnyWords*>NULL, s, frame, need):
            s.sweep.depth, s.suspect = 0, INT_MAX
    close_neighbourhood(&s.graph, s.sweep.root)
    return 0


cdef inline int reserve_frames(Enumeration* s, Arena* arena, int count) except -1 nogil:
    """Room to search any of the graph's `count` roots. Returns the most members that one has."""
    cdef int64_t members, behind, most = 0, outer_room = 0, frame_room = 0
    cdef int v
    for v in range(count):
        members = s.graph.ahead[v]
        behind, most = degree_of(&s.graph, v) - members, max(most, members)
        outer_room = max(outer_room, behind * words_for(members), members * words_for(behind))
        frame_room = max(frame_room, (members + 1) * (3 * words_for(members) + words_for(behind)))
    s.rows = <Word*>carve(arena, most * words_for(most), sizeof(Word))
    s.outsider_rows = <Word*>carve(arena, outer_room, sizeof(Word))
    s.outer_rows = <Word*>carve(arena, outer_room, sizeof(Word))
    s.member_weights = <int64_t*>carve(arena, most, sizeof(int64_t))
    s.frames = <Word*>carve(arena, frame_room, sizeof(Word))
    s.clique, s.path = carve_ints(arena, most + 1), carve_ints(arena, most + 1)
    s.sums = <int64_t*>carve(arena, most + 1, sizeof(int64_t))
    s.by_colour = <Word*>carve(arena, words_for(most), sizeof(Word))
    reserve_colouring(&s.colouring, arena, most)
    return <int>most


cdef inline int run_slice(Enumeration* s) except -1 nogil:
    """Until the roots, the credit or the batch's room are used up, or there is a question."""
    while may_go_on(s) and not is_finished(&s.sweep):
        if s.sweep.depth < 0:
            take_root(&s.sweep)
            visit_root(s)
        elif s.words == 1:
            descend(<OneWord*>NULL, s)
        elif s.words == 2:
            descend(<TwoWords*>NULL, s)
        else:
            descend(<AnyWords*>NULL, s)
    return 0
