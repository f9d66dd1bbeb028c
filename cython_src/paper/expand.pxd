# EXPAND: that of k5_MCT (Fig. 6) and that of MCS (section 3). The recursion is a stack on the heap.

from cpython.exc cimport PyErr_NoMemory
from libc.stdlib cimport realloc

from base.bitset cimport Word, has
from paper.numbering cimport Classes, number_r, number_r_plus, number_rl
from paper.sort cimport Sorter, extended_initial_sort_number
from paper.state cimport Candidate, State, neighbours, offer, spend, threshold


cdef enum Stage:
    MCS = 0  # no stages: NUMBER-R at every node, and branches from the highest Number down
    STAGE_1 = 1
    STAGE_2 = 2
    STAGE_3 = 3


cdef struct Node:
    Py_ssize_t start  # R is the `count` candidates from this place in `Tree.candidates`
    int count
    int unvisited  # the vertices that Fig. 6's loop, from right to left, has yet to reach
    Stage stage


cdef struct Tree:
    Node* path  # path[d] is the node where |Q| = d
    Candidate* candidates  # the R of each node on the path; from malloc
    Py_ssize_t room
    double th1
    double th2
    double dens


cdef inline int reserve(Tree* tree, Py_ssize_t needed) except -1 nogil:
    cdef void* grown
    if needed > tree.room:
        grown = realloc(tree.candidates, 2 * needed * sizeof(Candidate))
        if grown == NULL:
            with gil:
                PyErr_NoMemory()
        tree.candidates, tree.room = <Candidate*>grown, 2 * needed
    return 0


cdef inline int next_branch(State* s, Node* node, const Candidate* R) noexcept nogil:
    """The place in R of the next vertex p to expand, or -1."""
    cdef int i, highest = 0
    if node.stage == STAGE_2 or node.stage == STAGE_3:
        while node.unvisited:
            node.unvisited -= 1
            if R[node.unvisited].number > threshold(s):
                return node.unvisited
        return -1
    for i in range(node.count):
        if R[i].number >= R[highest].number:
            highest = i
    if s.size == 0:
        s.bound = min(s.bound, max(s.best, R[highest].number))
        s.done = 1 - <double>node.unvisited / node.count
    if R[highest].number <= max(threshold(s), 0):
        return -1
    node.unvisited -= 1
    return highest if node.stage == MCS else node.unvisited


cdef inline int keep_neighbours(
    const Word* row, const Candidate* R, int count, Candidate* new_R
) noexcept nogil:
    """newR: the neighbours of p that are still in R, in its order and with its Numbers."""
    cdef int i, kept = 0
    for i in range(count):
        new_R[kept] = R[i]
        kept += has(row, R[i].vertex) & (R[i].number != 0)
    return kept


cdef inline int number_child(
    State* s, Classes* c, Sorter* t, const Tree* tree, Stage stage, Candidate* new_R, int count
) except -1 nogil:
    """Number newR as its parent's stage and the switches say. Returns its own stage."""
    cdef int i, above = 0
    if stage == MCS:
        number_r(s, c, new_R, count)
        return MCS
    for i in range(count):
        above += new_R[i].number > threshold(s)
    cdef double T = <double>above / count * tree.dens
    if stage == STAGE_1 and tree.th1 <= T:
        extended_initial_sort_number(s, c, t, new_R, count, count)
        number_r_plus(s, c, new_R, count)
        return STAGE_1
    if tree.dens > 0.95 or tree.th2 <= T:
        number_r(s, c, new_R, count)
        return STAGE_2
    number_rl(s, c, new_R, count)
    return STAGE_3


cdef inline int expand(State* s, Classes* c, Sorter* t, Tree* tree, Stage stage) except -1 nogil:
    """EXPAND, from the root, whose R is the first n candidates."""
    cdef Node* node
    cdef Candidate* R
    cdef int place, count
    tree.path[0] = Node(0, s.n, s.n, stage)
    while s.best < s.enough:
        node = &tree.path[s.size]
        spend(s, 16 + 2 * node.count)
        reserve(tree, node.start + 2 * node.count)
        R = tree.candidates + node.start
        place = next_branch(s, node, R)
        if place < 0:
            if s.size == 0:
                break
            s.size -= 1
            continue
        s.clique[s.size] = R[place].vertex
        R[place].number = 0
        count = keep_neighbours(neighbours(s, R[place].vertex), R, node.count, R + node.count)
        if count == 0:
            offer(s, s.clique, s.size + 1)
            continue
        s.size += 1
        s.branches += 1
        stage = <Stage>number_child(s, c, t, tree, node.stage, R + node.count, count)
        tree.path[s.size] = Node(node.start + node.count, count, count, stage)
    return 0
