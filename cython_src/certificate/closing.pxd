# The steps that close a node of a proof by colouring, and the vertices that they leave to branch on.
#
# These are the clique kernel's bounds, but they remember their classes and conflicts. A matrix here holds
# conflicts, not edges. Each function is compiled for rows of 1, 2, 3 and 4 words, and for any width.

from libc.stdint cimport int64_t

from base.bitset cimport Word, add, bit, copy, discard, is_empty, list_members, lowest
from certificate.text cimport CONFLICT, COVER, Text, put, put_set
from base.int_list cimport IntList, push

cdef packed struct Three:
    char bytes[3]

ctypedef fused Width:  # its size is the number of words, unless that is over 4
    char
    short
    Three
    int
    int64_t

cdef enum:
    NONE = -1
    MANY = -2
    MOST_CLASSES = 4096  # of one conflict, by the format


cdef struct Matrix:
    Word* rows
    int64_t* weights
    int words
    bint weighted  # or else all weights are 1


cdef struct Closing:  # scratch for one node at a time; n is the most vertices of any matrix
    Word* classes  # up to 2n + 1 sets
    int64_t* shares  # by class: its amount, less what conflicts have used
    unsigned char* is_stated  # by class: the checker's own greedy colouring would not find it
    int count
    int* open  # the classes that a conflict may use
    int open_count
    IntList conflicts  # each is its amount in two halves, a count, and that many classes
    int64_t* residual  # by vertex
    int* listed  # n
    int* waiting  # n: the classes that propagation has not met
    int* units  # n: those that it has, in turn
    Word* removed  # by unit: the vertices that it removed
    Word* sets  # 3
    int patience
    int64_t work


cdef inline int width(Width* _tag, const Matrix* m) noexcept nogil:
    return sizeof(Width) if sizeof(Width) <= 4 else m.words


cdef inline int sole(Width* tag, const Matrix* m, const Word* members, const Word* but) noexcept nogil:
    """The one member outside `but`; or NONE, or MANY."""
    cdef int w, at = 0
    cdef Word x, seen = 0, many = 0
    for w in range(width(tag, m)):
        x = members[w] & ~but[w]
        many |= (x & (x - 1)) | ((seen != 0) & (x != 0))
        if sizeof(Width) > 4 and many:
            return MANY
        at = w if x else at
        seen |= x
    return MANY if many else 64 * at + lowest(seen) if seen else NONE


cdef inline int greedy_class(
    Width* tag, const Matrix* m, const Word* among, Word* members, int* listed
) noexcept nogil:
    cdef int words = width(tag, m), w, later, count = 0
    cdef Word x, taken
    cdef const Word* row
    copy(members, among, words)
    for w in range(words):
        x, taken = members[w], 0
        while x:
            listed[count] = 64 * w + lowest(x)
            row = m.rows + listed[count] * words
            count += 1
            taken |= x & (0 - x)
            x &= row[w]
            for later in range(w + 1, words):
                members[later] &= row[later]
        members[w] = taken
    return count


cdef inline void colour(Width* tag, const Matrix* m, Closing* c, Word* rest, int64_t room) noexcept nogil:
    """Greedy classes until their amounts use up the `room`. What they pay for in full leaves `rest`."""
    cdef int words = width(tag, m), i, w, v, count
    cdef int64_t share
    cdef Word* members = c.classes
    c.count = c.conflicts.size = 0
    if m.weighted:
        for i in range(list_members(rest, words, c.listed)):
            c.residual[c.listed[i]] = m.weights[c.listed[i]]
    while room and not is_empty(rest, words):
        count = greedy_class(tag, m, rest, members, c.listed)
        share = room if m.weighted else 1
        if m.weighted:
            for i in range(count):
                share = min(share, c.residual[c.listed[i]])
            for i in range(count):
                v = c.listed[i]
                c.residual[v] -= share
                rest[v >> 6] ^= <Word>(c.residual[v] == 0) << (v & 63)
        else:
            for w in range(words):
                rest[w] ^= members[w]
        c.shares[c.count], c.is_stated[c.count] = share, False
        c.count += 1
        c.work += 10 + count * (3 + words // 2)
        members += words
        room -= share


cdef inline bint re_number(Width* tag, const Matrix* m, Closing* c, int v) noexcept nogil:
    """Put v in a class, if need be after moving its one obstacle there to another."""
    cdef int words = width(tag, m), k, other, u
    c.work += c.count * (1 + words // 2)
    for k in range(c.count):
        u = sole(tag, m, c.classes + k * words, m.rows + v * words)
        if u >= 0:
            c.work += c.count * (1 + words // 2)
            for other in range(c.count):
                if sole(tag, m, c.classes + other * words, m.rows + u * words) == NONE:
                    discard(c.classes + k * words, u)
                    add(c.classes + other * words, u)
                    c.is_stated[other], u = True, NONE
                    break
        if u == NONE:
            add(c.classes + k * words, v)
            c.is_stated[k] = True
            return True
    return False


cdef inline int propagate(Width* tag, const Matrix* m, Closing* c, int v) noexcept nogil:
    """Put open classes that no solution with v meets all of into `c.units`, and return their number."""
    cdef int words = width(tag, m), waiting = c.open_count, units = 0, before = -1, kept, i, k, u, w
    cdef Word* blocked = c.sets
    cdef const int* source = c.open
    copy(blocked, m.rows + v * words, words)
    while units != before:
        before, kept = units, 0
        c.work += waiting * (2 + words // 2)
        for i in range(waiting):
            k = source[i]
            u = sole(tag, m, c.classes + k * words, blocked)
            if u == NONE:
                return explain(tag, m, c, units, k)
            c.waiting[kept] = k
            kept += u == MANY
            if u >= 0:
                for w in range(words):
                    c.removed[units * words + w] = m.rows[u * words + w] & ~blocked[w]
                    blocked[w] |= m.rows[u * words + w]
                c.units[units] = k
                units += 1
                c.work += 10 + words
        waiting, source = kept, c.waiting
    return 0


cdef inline int explain(Width* tag, const Matrix* m, Closing* c, int units, int empty) noexcept nogil:
    """Keep the units that removed a vertex whose removal was needed, and add the `empty` class."""
    cdef int words = width(tag, m), i, w, kept = 0
    cdef Word* needed = c.sets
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


cdef inline void list_open(Closing* c, int colours, int64_t negligible) noexcept nogil:
    """The last classes are the smallest, so they come first."""
    cdef int k
    c.open_count = 0
    for k in range(colours - 1, max(colours - MOST_CLASSES, -1), -1):
        c.open[c.open_count] = k
        c.open_count += c.shares[k] > negligible
    c.work += colours


cdef inline int record_conflict(Closing* c, int64_t amount, const int* classes, int count) except -1 nogil:
    """Its first class is the one that follows the others in `c.classes`."""
    cdef int i
    push(&c.conflicts, <int>(amount >> 31))
    push(&c.conflicts, <int>(amount & 0x7FFFFFFF))
    push(&c.conflicts, count + 1)
    push(&c.conflicts, c.count)
    for i in range(count):
        push(&c.conflicts, classes[i])
        c.shares[classes[i]] -= amount
    return 0


cdef inline int64_t amount_at(const int* record) noexcept nogil:
    return <int64_t>record[0] << 31 | record[1]


cdef inline int absorb_groups(Width* tag, const Matrix* m, Closing* c, Word* rest) except -1 nogil:
    """A solution has at most one vertex of a group, so the group's conflicts may share classes."""
    cdef int words = width(tag, m), colours = c.count, failures = 0, i, j, w, v, used
    cdef Word* untried = c.sets + words
    cdef Word* group
    for i in range(list_members(rest, words, c.listed)):
        if re_number(tag, m, c, c.listed[i]):
            discard(rest, c.listed[i])
    copy(untried, rest, words)
    while failures < 2 and not is_empty(untried, words):
        list_open(c, colours, 0)
        group = c.classes + c.count * words
        for i in range(greedy_class(tag, m, untried, group, c.listed)):
            v = c.listed[i]
            discard(untried, v)
            used = propagate(tag, m, c, v)
            discard(rest if used else group, v)
            for j in range(used):
                c.is_stated[c.units[j]] = 2
        used = 0
        for w in range(c.open_count):
            c.units[used] = c.open[w]
            used += c.is_stated[c.open[w]] == 2
        failures = 0 if used else failures + 1
        if used:
            record_conflict(c, 1, c.units, used)
            c.shares[c.count] = 0
            c.count += 1
    return 0


cdef inline int absorb_each(
    Width* tag, const Matrix* m, Closing* c, Word* rest, int64_t negligible
) except -1 nogil:
    """Pay for what is left of each vertex with conflicts. If they fall short, they are taken back."""
    cdef int words = width(tag, m), colours = c.count, failures = 0, i, j, w, v, used
    cdef Py_ssize_t start, at
    cdef int64_t owed, amount
    for i in range(list_members(rest, words, c.listed)):
        v, start = c.listed[i], c.conflicts.size
        owed = c.residual[v]
        while owed:
            list_open(c, colours, negligible)
            used, amount = propagate(tag, m, c, v), owed
            if not used:
                break
            for j in range(used):
                amount = min(amount, c.shares[c.units[j]])
            record_conflict(c, amount, c.units, used)
            owed -= amount
        if not owed:
            for w in range(words):
                c.classes[c.count * words + w] = bit(v) if w == v >> 6 else 0
            c.shares[c.count] = 0
            c.count += 1
            discard(rest, v)
            continue
        at = start
        while at < c.conflicts.size:
            for j in range(1, c.conflicts.items[at + 2]):
                c.shares[c.conflicts.items[at + 3 + j]] += amount_at(c.conflicts.items + at)
            at += 3 + c.conflicts.items[at + 2]
        c.conflicts.size, failures = start, failures + 1
        if failures >= c.patience:
            break
    return 0


cdef inline int put_class(
    Width* tag, const Matrix* m, Closing* c, int k, const Word* branched, Text* text
) except -1 nogil:
    cdef int words = width(tag, m), w
    for w in range(words):
        c.sets[w] = c.classes[k * words + w] & ~branched[w]
    w = list_members(c.sets, words, c.listed)
    c.work += 15 + 2 * w + words
    return put_set(text, c.listed, w)


cdef inline int put_closing(
    Width* tag, const Matrix* m, Closing* c, const Word* branched, Text* text
) except -1 nogil:
    """The steps for the vertices that are left after the branches.

    Without weights, greedy colouring finds the unchanged classes again, so the rule `end` covers them.
    """
    cdef const int* record = c.conflicts.items
    cdef Py_ssize_t at = 0
    cdef int k
    while at < c.conflicts.size:
        put(text, CONFLICT)
        put(text, amount_at(record + at))
        put(text, record[at + 2] - 1)
        for k in range(record[at + 2]):
            put_class(tag, m, c, record[at + 3 + k], branched, text)
        at += 3 + record[at + 2]
    for k in range(c.count):
        if c.shares[k] and (m.weighted or c.is_stated[k]):
            put(text, COVER)
            put(text, c.shares[k])
            put_class(tag, m, c, k, branched, text)
    return 0
