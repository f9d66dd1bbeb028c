# The colouring bounds of listing and of proofs: weight splitting, Re-NUMBER and unit propagation.
#
# A class is an independent set, so a clique has at most one of its members. Each class has an amount, which
# it takes off the weight of every member. The procedures strike vertices out of a set, `rest`, such that no
# clique of the struck vertices weighs more than the `room`. Every heavier clique then has a vertex in `rest`.
#
# The classes stay behind in a `Colouring`, where a proof reads them. The clique kernel has faster forms of
# the same bounds, which keep no such record.

from libc.stdint cimport INT64_MAX, int64_t

from base.arena cimport Arena, carve, carve_ints
from base.bitset cimport Word, add, common, copy, discard, is_empty, list_members, lowest, size, words_for
from base.greedy_colouring cimport take_from_word
from base.widths cimport AnyWords, Width, words_of


cdef enum:
    NONE = -1
    MANY = -2
    MOST_OPEN = 4095  # the most classes that propagation uses, and that a certificate's conflict can name
    MOST_FAILURES = 2  # groups in a row without a conflict, after which no more are tried


cdef struct Matrix:
    Word* rows  # by vertex: its neighbours
    int64_t* weights
    int words  # the length of a row
    bint weighted  # all weights are 1 unless this is set


cdef struct Colouring:
    int count
    Word* classes
    # Without weights, the next three are filled only by `absorb_groups`.
    int64_t* amounts  # by class: its amount, less what conflicts have used
    bint* is_changed  # by class: whether Re-NUMBER has changed it
    int* spent_by  # by class: the number of the group whose conflict has used it, or 0
    int64_t* residual  # by vertex: the weight that no class has taken off it
    int* open  # the classes that propagation may use
    int open_count
    int* waiting  # the open classes in which propagation has not forced a vertex
    int* units  # the classes in which propagation has forced a vertex, in the order of forcing
    Word* removed  # by place in `units`: the vertices that the forced vertex ruled out
    Word* scratch  # room for one set
    Word* untried  # the vertices of `rest` that have been in no group
    int* listed  # scratch, with a place for each vertex
    int64_t work
    int64_t work_limit  # the value of `work` beyond which no more vertices are struck


cdef inline int reserve_colouring(Colouring* c, Arena* arena, int64_t most) except -1 nogil:
    """Make room for matrices of up to `most` vertices."""
    cdef int64_t words = words_for(most), classes = most + 1  # every class but one strikes a vertex
    c.classes = <Word*>carve(arena, classes * words, sizeof(Word))
    c.amounts = <int64_t*>carve(arena, classes, sizeof(int64_t))
    c.is_changed = <bint*>carve(arena, classes, sizeof(bint))
    c.spent_by, c.open = carve_ints(arena, classes), carve_ints(arena, classes)
    c.waiting, c.units = carve_ints(arena, classes), carve_ints(arena, classes)
    c.removed = <Word*>carve(arena, classes * words, sizeof(Word))
    c.scratch = <Word*>carve(arena, words, sizeof(Word))
    c.untried = <Word*>carve(arena, words, sizeof(Word))
    c.residual, c.listed = <int64_t*>carve(arena, most, sizeof(int64_t)), carve_ints(arena, most)
    c.work, c.work_limit = 0, INT64_MAX
    return 0


cdef inline void greedy_class(Width* width, const Matrix* m, const Word* among, Word* members) noexcept nogil:
    """Pick an independent set, lowest vertex first."""
    cdef Py_ssize_t words = words_of(width, m.words), w
    copy(members, among, words)
    for w in range(words):
        members[w] = take_from_word(m.rows, words, members, w)


cdef inline void colour(Width* width, const Matrix* m, Colouring* c, Word* rest, int64_t room) noexcept nogil:
    """Start afresh, with greedy classes whose amounts add up to at most the `room`."""
    cdef Py_ssize_t words = words_of(width, m.words), w
    cdef int count = 0, before = size(rest, words)
    if m.weighted:
        split_weights(width, m, c, rest, room)
        return
    while count < room and not is_empty(rest, words):
        greedy_class(width, m, rest, c.classes + count * words)
        for w in range(words):
            rest[w] ^= c.classes[count * words + w]
        count += 1
    c.count = count
    c.work += 10 * count + (before - size(rest, words)) * (3 + words // 2)


cdef inline void split_weights(
    Width* width, const Matrix* m, Colouring* c, Word* rest, int64_t room
) noexcept nogil:
    """A class's amount is its least residual weight, so its heavier members go on into later classes."""
    cdef Py_ssize_t words = words_of(width, m.words), w, v
    cdef int64_t* residual = c.residual
    cdef Word* members = c.classes
    cdef int64_t amount, work = c.work
    cdef Word left, struck, others
    cdef int count = 0
    for w in range(words):
        left = rest[w]
        while left:
            v, left = 64 * w + lowest(left), left & (left - 1)
            residual[v] = m.weights[v]
    while room > 0 and work < c.work_limit and not is_empty(rest, words):
        greedy_class(width, m, rest, members)
        amount, others = room, 0
        for w in range(words):
            others |= rest[w] ^ members[w]
        for w in range(words if others else 0):  # the last class takes all the room
            left = members[w]
            while left:
                amount, left = min(amount, residual[64 * w + lowest(left)]), left & (left - 1)
        for w in range(words):
            left, struck = members[w], 0
            while left:
                v, left = 64 * w + lowest(left), left & (left - 1)
                residual[v] -= amount
                struck |= <Word>(residual[v] <= 0) << (v & 63)
                work += 3 + words // 2
            rest[w] ^= struck
        c.amounts[count] = amount
        count, members, room, work = count + 1, members + words, room - amount, work + 10
    c.count, c.work = count, work


cdef inline int sole(Width* width, const Matrix* m, const Word* members, const Word* among) noexcept nogil:
    """The one vertex that is in both sets; or NONE, or MANY."""
    cdef int w, at = 0
    cdef Word x, seen = 0, many = 0
    for w in range(words_of(width, m.words)):
        x = members[w] & among[w]
        many |= (x & (x - 1)) | ((seen != 0) & (x != 0))
        if Width is AnyWords and many:
            return MANY
        at = w if x else at
        seen |= x
    return MANY if many else 64 * at + lowest(seen) if seen else NONE


cdef inline bint re_number(
    Width* width, const Matrix* m, Colouring* c, int v, bint spends_pairs
) noexcept nogil:
    """Try to put v in a class, if need be after moving u, its one neighbour there, to another class.

    If that other class merely has no neighbour of both u and v, the two classes and v give a clique at most
    two vertices. With `spends_pairs` that counts as success, and the two classes are forgotten.
    """
    cdef Py_ssize_t words = words_of(width, m.words), w
    cdef const Word* row = m.rows + v * words
    cdef Word* classes = c.classes
    cdef const Word* its_row
    cdef Word blockers
    cdef int k, other, u, count = c.count
    c.work += count * (1 + words // 2)
    for k in range(count):
        if common(classes + k * words, row, words) > 1:
            continue
        u = sole(width, m, classes + k * words, row)
        if u == NONE:
            move_into(c, words, k, v)
            return True
        c.work += count * (1 + words // 2)
        if c.work > c.work_limit:
            break
        its_row = m.rows + u * words
        for other in range(count):
            blockers = 0
            for w in range(words):
                blockers |= classes[other * words + w] & its_row[w] & (row[w] if spends_pairs else ~<Word>0)
            if blockers or other == k:
                continue
            if spends_pairs and sole(width, m, classes + other * words, its_row) != NONE:
                copy(classes + max(k, other) * words, classes + (count - 1) * words, words)
                copy(classes + min(k, other) * words, classes + (count - 2) * words, words)
                c.count -= 2
            else:
                discard(classes + k * words, u)
                move_into(c, words, other, u)
                move_into(c, words, k, v)
            return True
    return False


cdef inline void move_into(Colouring* c, Py_ssize_t words, int k, int v) noexcept nogil:
    add(c.classes + k * words, v)
    c.is_changed[k] = True


cdef inline void re_number_all(
    Width* width, const Matrix* m, Colouring* c, Word* rest, bint spends_pairs
) noexcept nogil:
    """Strike more of an unweighted `rest` after `colour`, by Re-NUMBER."""
    cdef Py_ssize_t w
    cdef Word left
    for w in range(words_of(width, m.words)):
        left = rest[w]
        while left and c.work < c.work_limit:
            if re_number(width, m, c, <int>(64 * w) + lowest(left), spends_pairs):
                rest[w] ^= left & (0 - left)
            left &= left - 1


cdef inline void list_open(Colouring* c, int64_t negligible) noexcept nogil:
    """Open the classes whose amount is over `negligible`, latest first, since those are the smallest."""
    cdef int k, count = 0
    for k in range(c.count - 1, max(c.count - 1 - MOST_OPEN, -1), -1):
        c.open[count] = k
        count += c.amounts[k] > negligible
    c.open_count = count
    c.work += c.count


cdef inline int propagate(Width* width, const Matrix* m, Colouring* c, int v) noexcept nogil:
    """Look for a conflict: open classes that no clique with v meets all of.

    They are put into `c.units`, and their number is returned. It is 0 if none is found.
    """
    cdef Py_ssize_t words = words_of(width, m.words), w
    cdef int waiting = c.open_count, units = 0, before = -1, kept, i, k, u
    cdef Word* allowed = c.scratch
    cdef const int* source = c.open
    copy(allowed, m.rows + v * words, words)
    if m.weighted:  # classes overlap, and a forced vertex satisfies every class that has it
        add(allowed, v)
    while units != before and c.work < c.work_limit:
        before, kept = units, 0
        c.work += waiting * (2 + words // 2)
        for i in range(waiting):
            k = source[i]
            u = sole(width, m, c.classes + k * words, allowed)
            if u == NONE:
                return explain(width, m, c, units, k)
            c.waiting[kept] = k
            kept += u == MANY
            if u >= 0:
                for w in range(words):
                    c.removed[units * words + w] = allowed[w] & ~m.rows[u * words + w]
                    allowed[w] &= m.rows[u * words + w]
                if m.weighted:
                    add(allowed, u)
                    discard(c.removed + units * words, u)
                c.units[units] = k
                units += 1
                c.work += 10 + words
        waiting, source = kept, c.waiting
    return 0


cdef inline int explain(Width* width, const Matrix* m, Colouring* c, int units, int empty) noexcept nogil:
    """Cut `c.units` down to those that emptied the class `empty`, append it, and return the count."""
    cdef Py_ssize_t words = words_of(width, m.words), w
    cdef int i, kept = 0
    cdef Word* needed = c.scratch
    cdef Word helps
    copy(needed, c.classes + empty * words, words)
    for i in range(units - 1, -1, -1):
        helps = 0
        for w in range(words):
            helps |= needed[w] & c.removed[i * words + w]
        if not helps:
            c.units[i] = NONE
            continue
        for w in range(words):
            needed[w] |= c.classes[c.units[i] * words + w]
    for i in range(units):
        c.units[kept] = c.units[i]
        kept += c.units[i] != NONE
    c.units[kept] = empty
    c.work += units * (4 + words)
    return kept + 1


cdef inline void absorb_groups(Width* width, const Matrix* m, Colouring* c, Word* rest) noexcept nogil:
    """Strike more of an unweighted `rest` after `colour`: by Re-NUMBER, and then by conflicts.

    A group is an independent set of `rest`. A clique has at most one of its vertices, so their conflicts may
    use the same classes. The members that have a conflict are kept as a class of no amount.
    """
    cdef Py_ssize_t words = words_of(width, m.words)
    cdef int failures = 0, i, k, v, used
    cdef Word* group
    for k in range(c.count):
        c.amounts[k], c.is_changed[k], c.spent_by[k] = 1, False, 0
    re_number_all(width, m, c, rest, False)
    copy(c.untried, rest, words)
    while failures < MOST_FAILURES and not is_empty(c.untried, words):
        list_open(c, 0)
        group = c.classes + c.count * words
        greedy_class(width, m, c.untried, group)
        for i in range(list_members(group, words, c.listed)):
            v = c.listed[i]
            discard(c.untried, v)
            used = propagate(width, m, c, v)
            discard(rest if used else group, v)
            for k in c.units[:used]:
                c.amounts[k], c.spent_by[k] = 0, c.count
        if is_empty(group, words):
            failures += 1
        else:
            failures, c.amounts[c.count] = 0, 0
            c.count += 1
