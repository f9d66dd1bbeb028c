# The struction: a vertex and its neighbours give way to one new vertex for each better choice among them.
#
# This is the extended weighted struction of Gellner, Lamm, Schulz, Strash and Zavalnij, less the choices
# that others dominate. Folds, funnels and their weighted kin are its small cases.

from libc.stdint cimport int64_t
from libc.string cimport memset

from base.bitset cimport Word, bit, first_bits, lowest, popcount
from independent.reducer cimport CHOICE_MADE, STRUCTION_APPLIED, WIDEST, Neighbourhood, Reducer, enqueue, tell
from independent.trail cimport BRINGS, JOINS_UNLESS
from independent.undoable_graph cimport (
    Node, UndoableGraph, add_vertex, link, record, remove_vertex, reserve_vertices
)


cdef enum:
    MOST_CHOICES = 512  # the most choices that a struction lists
    RIM_WORDS = 8  # the words of a set of rim vertices, which limit the rim's size


cdef struct Choice:  # an independent set of neighbours that outweighs the centre
    Word members
    int64_t excess  # its weight less the centre's


cdef struct Struction:
    int count
    int limit  # the number of choices at which `list_choices` gives up
    Choice choices[MOST_CHOICES]
    int rim_size  # the rim is the vertices at distance 2 from the centre
    int rim[64 * RIM_WORDS + 1]
    Word reach[WIDEST][RIM_WORDS]  # by neighbour: its neighbours on the rim
    Word blocked[MOST_CHOICES][RIM_WORDS]  # by choice: its members' neighbours on the rim


cdef inline bint list_choices(
    Reducer* r, Struction* s, Word members, Word among, int64_t excess
) noexcept nogil:
    """Add the choices that extend `members` from `among`. False if they are too many, or too hard to find."""
    cdef int i
    while among:
        i = lowest(among)
        among &= among - 1
        r.around.steps_left -= 1
        if excess + r.around.weights[i] > 0:
            if s.count == s.limit:
                return False
            s.choices[s.count] = Choice(members | bit(i), excess + r.around.weights[i])
            s.count += 1
        if among & r.around.apart[i] and (r.around.steps_left < 0 or not list_choices(
            r, s, members | bit(i), among & r.around.apart[i], excess + r.around.weights[i]
        )):
            return False
    return True


cdef inline bint survey_rim(Reducer* r, Struction* s) noexcept nogil:
    """Fill `rim` and `reach`, unless the rim is too long."""
    cdef Neighbourhood* around = &r.around
    cdef Word* marks = r.g.marks  # by vertex: 1 + its place on the rim
    cdef Word inside = 64 * RIM_WORDS + 1
    cdef Word reach[RIM_WORDS + 1]
    cdef Node* node
    cdef int i, j, u, size = 0
    marks[around.centre] = inside
    for i in range(around.size):
        marks[around.vertices[i]] = inside
    for i in range(around.size):
        node = &r.g.nodes[around.vertices[i]]
        memset(reach, 0, sizeof(reach))
        for j in range(node.degree):
            u = node.row[j].head
            if not marks[u]:
                if size > 64 * RIM_WORDS:
                    break
                s.rim[size] = u
                size += 1
                marks[u] = size
            reach[(marks[u] - 1) >> 6] |= bit(marks[u] - 1)
        for j in range(RIM_WORDS):
            s.reach[i][j] = reach[j]
        r.g.work += 10 + 4 * node.degree
    marks[around.centre] = 0
    for i in range(around.size):
        marks[around.vertices[i]] = 0
    for i in range(size):
        marks[s.rim[i]] = 0
    s.rim_size = size
    return size <= 64 * RIM_WORDS


cdef inline bint keep_undominated(Reducer* r, Struction* s, int most) noexcept nogil:
    """Drop each choice for which another is as heavy and blocks no more. False if over `most` stay."""
    cdef int i, j, w, kept = 0, words = (s.rim_size + 63) >> 6, gap = 1
    cdef Choice choice
    cdef Word members, extra
    cdef Word* blocked
    while gap < s.count // 3:
        gap = 3 * gap + 1
    while gap:  # Shell's sort, heaviest first
        for i in range(gap, s.count):
            choice, j = s.choices[i], i
            while j >= gap and s.choices[j - gap].excess < choice.excess:
                s.choices[j] = s.choices[j - gap]
                j -= gap
            s.choices[j] = choice
        gap //= 3
        r.g.work += 8 * s.count
    for i in range(s.count):
        blocked = s.blocked[kept]
        for w in range(words):
            members, extra = s.choices[i].members, 0
            while members:
                extra |= s.reach[lowest(members)][w]
                members &= members - 1
            blocked[w] = extra
        r.g.work += 15 + 2 * kept
        for j in range(kept):
            extra = 0
            for w in range(words):
                extra |= s.blocked[j][w] & ~blocked[w]
            if not extra:
                break
        else:
            if kept == most:
                return False
            s.choices[kept] = s.choices[i]
            kept += 1
    s.count = kept
    return True


cdef inline bint plan_struction(Reducer* r, Struction* s, int growth) noexcept nogil:
    """Whether a struction at the surveyed centre adds at most `growth` vertices. It fills `s`."""
    cdef int i, most = r.around.size + 1 + growth
    cdef int64_t room = (<int64_t>1 << 62) - r.g.total
    s.count, s.limit = 0, min(2 * most, MOST_CHOICES)  # domination seldom removes over half of them
    r.around.steps_left = 4 * s.limit + 64
    cdef bint listed = list_choices(r, s, 0, first_bits(r.around.size), -r.g.nodes[r.around.centre].weight)
    r.g.work += 5 * (4 * s.limit + 65 - r.around.steps_left)
    if not (listed and survey_rim(r, s) and keep_undominated(r, s, most)):
        return False
    for i in range(s.count):
        room -= s.choices[i].excess
        if room <= 0:
            return False
    return True


cdef inline int edge_growth(Reducer* r, Struction* s) noexcept nogil:
    """How many edges the planned struction adds, less those that it removes."""
    cdef int i, w, size = r.around.size, growth = s.count * (s.count - 1) // 2, ends = 0
    for i in range(s.count):
        for w in range((s.rim_size + 63) >> 6):
            growth += popcount(s.blocked[i][w])
    for i in range(size):
        growth -= r.g.nodes[r.around.vertices[i]].degree
        ends += size - 1 - popcount(r.around.apart[i])
    return growth + ends // 2


cdef inline int apply_struction(Reducer* r, Struction* s) except -1 nogil:
    """Replace the centre and its neighbours by a clique of the planned choices."""
    cdef Neighbourhood* around = &r.around
    cdef UndoableGraph* g = &r.g
    cdef int listed[MOST_CHOICES]
    cdef int i, j, w, v, count, first = g.numbered, words = (s.rim_size + 63) >> 6
    cdef Word left
    reserve_vertices(g, s.count)
    g.gain += g.nodes[around.centre].weight
    remove_vertex(g, around.centre)
    for i in range(around.size):
        remove_vertex(g, around.vertices[i])
    for i in range(s.count):
        count = s.count
        for w in range(words):
            count += popcount(s.blocked[i][w])
        v = add_vertex(g, s.choices[i].excess, count)
        for j in range(first, v):
            link(g, v, j)
        for w in range(words):
            left = s.blocked[i][w]
            while left:
                link(g, v, s.rim[64 * w + lowest(left)])
                left &= left - 1
        left, count = s.choices[i].members, 0
        while left:
            listed[count] = around.vertices[lowest(left)]
            count += 1
            left &= left - 1
        tell(r, CHOICE_MADE, v, listed, count)
        record(g, v, BRINGS, listed, count)
    for i in range(s.rim_size):
        enqueue(r, s.rim[i])
    for i in range(s.count):
        listed[i] = first + i
        enqueue(r, first + i)
    tell(r, STRUCTION_APPLIED, around.centre, listed, s.count)
    return record(g, around.centre, JOINS_UNLESS, listed, s.count)
