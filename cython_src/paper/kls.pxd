# KLS5 (section 4.1), on the k-opt local search of Katayama, Hamamoto and Narihisa (2005).

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from base.bitset cimport Word, bit, common, discard, fill, first_bits, has, intersect, list_members, lowest
from paper.state cimport State, neighbours, offer, spend
from base.random_stream cimport next_random, random_below


cdef struct LocalSearch:
    uint64_t random
    int* members  # the current clique
    int size
    int* largest  # the largest clique of this local search
    int largest_size
    int* missed  # by vertex: how many members it is not adjacent to; a member misses itself
    int* missed_xor  # by vertex: the XOR of the members that it misses, which names a lone one
    Word* missing_none
    Word* unmoved
    Word* addable
    int* choices
    int* score  # by vertex


cdef inline int count_missed(State* s, LocalSearch* k, int member, int change) except -1 nogil:
    cdef Py_ssize_t w
    cdef Word strangers
    cdef int u
    for w in range(s.words):
        strangers = ~neighbours(s, member)[w] & first_bits(s.n - 64 * w)
        k.missing_none[w] &= ~strangers
        while strangers:
            u = <int>(64 * w) + lowest(strangers)
            strangers &= strangers - 1
            k.missed[u] += change
            k.missed_xor[u] ^= member
            if k.missed[u] == 0:
                k.missing_none[w] |= bit(u)
    return spend(s, 2 * s.n)


cdef inline int best_choice(LocalSearch* k, const int* choices, int count) noexcept nogil:
    """The place of an unmoved vertex with the highest score. Ties are random."""
    cdef int i, chosen = -1, highest = -1, ties = 0
    for i in range(count):
        if not has(k.unmoved, choices[i]) or k.score[choices[i]] < highest:
            continue
        ties = ties + 1 if k.score[choices[i]] == highest else 1
        highest = k.score[choices[i]]
        if ties == 1 or random_below(&k.random, ties) == 0:
            chosen = i
    return chosen


cdef inline int try_to_add(State* s, LocalSearch* k) except -1 nogil:
    """Add the addable vertex with most addable neighbours. Returns whether there was one."""
    cdef int count, i, v
    intersect(k.addable, k.missing_none, k.unmoved, s.words)
    count = list_members(k.addable, s.words, k.choices)
    if count == 0:
        return False
    for i in range(count):
        k.score[k.choices[i]] = common(neighbours(s, k.choices[i]), k.addable, s.words)
        spend(s, s.words)
    v = k.choices[best_choice(k, k.choices, count)]
    k.members[k.size] = v
    k.size += 1
    discard(k.unmoved, v)
    count_missed(s, k, v, 1)
    return True


cdef inline int drop(State* s, LocalSearch* k) except -1 nogil:
    """Drop the unmoved member whose removal makes most unmoved vertices addable."""
    cdef int i, v
    for i in range(k.size):
        k.score[k.members[i]] = 0
    for v in range(s.n):
        if k.missed[v] == 1 and has(k.unmoved, v):
            k.score[k.missed_xor[v]] += 1
    i = best_choice(k, k.members, k.size)
    v = k.members[i]
    k.size -= 1
    k.members[i] = k.members[k.size]
    discard(k.unmoved, v)
    return count_missed(s, k, v, -1)


cdef inline int k_opt_pass(State* s, LocalSearch* k) except -1 nogil:
    """From the largest clique, move each vertex at most once, until its members are all dropped."""
    cdef int i
    k.size = k.largest_size
    memcpy(k.members, k.largest, k.size * sizeof(int))
    memset(k.missed, 0, s.n * sizeof(int))
    memset(k.missed_xor, 0, s.n * sizeof(int))
    fill(k.missing_none, s.n, s.words)
    fill(k.unmoved, s.n, s.words)
    for i in range(k.size):
        count_missed(s, k, k.members[i], 1)
    cdef int to_drop = k.size
    while to_drop:
        if not try_to_add(s, k):
            drop(s, k)
            to_drop -= 1
        elif k.size > k.largest_size:
            k.largest_size = k.size
            memcpy(k.largest, k.members, k.size * sizeof(int))
            offer(s, k.members, k.size)
    return 0


cdef inline int kls(State* s, LocalSearch* k, int rep) except -1 nogil:
    """KLS: a local search from each of the first `rep` vertices."""
    cdef int start, before
    for start in range(rep):
        k.largest[0], k.largest_size, before = start, 1, 0
        offer(s, k.largest, 1)
        # A clique that meets the bound cannot be replaced, so the other passes would change nothing.
        while k.largest_size > before and s.best < min(s.bound, s.enough):
            before = k.largest_size
            k_opt_pass(s, k)
    return 0


cdef inline int kls5(State* s, LocalSearch* k, int rep, uint64_t seed) except -1 nogil:
    """KLS5: the best of five runs with different random numbers."""
    cdef int _run
    for _run in range(5):
        k.random = next_random(&seed)
        kls(s, k, rep)
    return 0
