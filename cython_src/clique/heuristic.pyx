"""Local search on a matrix: the first bound, and the independent sets of the colour order.

Without weights it climbs and walks plateaus, and with them it is a tabu search over adding, swapping
and dropping. Budgets are work, not time, so a seed always gives one result.
"""

from libc.stdint cimport INT64_MIN, int64_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from base.bitset cimport Word, add, bit, fill, has, is_empty, list_members, lowest, popcount, size
from base.blocks cimport BLOCK_WORDS, Block
from base.buffers cimport address, to_array
from base.random_stream cimport next_random, random_below
from clique.walk cimport (
    MAX_PLANES, Walk, blocks_for, force_in, non_neighbours, put_in, random_member, restart, rival, take_out
)

import numpy as np


cdef enum:
    TABU_TENURE = 7  # steps; with fewer, the weighted local search cycles
    LEAST_PATIENCE = 16  # a run ends after 1 to 32 times this many steps without a gain


cdef struct Move:
    int64_t gain
    int entering, leaving  # a vertex each, or -1 for none
    int ties  # how many moves of this gain were seen


cdef inline void consider(
    Move* best, int64_t gain, int entering, int leaving, uint64_t* random
) noexcept nogil:
    """Keep the move that gains most, and each of equal moves with the same chance."""
    if gain < best.gain:
        return
    best.ties = best.ties + 1 if gain == best.gain else 1
    if best.ties == 1 or not random_below(random, best.ties):
        best.gain, best.entering, best.leaving = gain, entering, leaving


cdef class LocalSearch:
    cdef Walk walk
    cdef Word* memory
    cdef Word* choices
    cdef Word* visited
    cdef int64_t* scores  # by vertex: minus its penalty, or with weights the step until which it is tabu
    cdef int* listed
    cdef int64_t budget
    cdef int64_t target
    cdef object arrays

    def __cinit__(self, rows, weights, uint64_t seed):
        cdef Walk* walk = &self.walk
        cdef int n = rows.shape[0], words = rows.shape[1], padded = BLOCK_WORDS * blocks_for(words)
        self.arrays = rows, weights
        self.memory = <Word*>calloc((7 + MAX_PLANES) * padded + 2 * n + BLOCK_WORDS, sizeof(Word))
        if self.memory == NULL:
            raise MemoryError("no room for the local search")
        walk.rows = <Word*>address(rows, 8)
        walk.weights = <int64_t*>address(weights, 8)
        walk.n, walk.words, walk.random = n, words, seed
        walk.random = next_random(&walk.random)
        walk.allowed = <Word*>((<size_t>self.memory + sizeof(Block) - 1) & ~(sizeof(Block) - 1))
        walk.members = walk.allowed + padded
        walk.addable = walk.allowed + 2 * padded
        walk.swappable = walk.allowed + 3 * padded
        walk.best = walk.allowed + 4 * padded
        self.choices = walk.allowed + 5 * padded
        self.visited = walk.allowed + 6 * padded
        walk.missed = <Block*>(walk.allowed + 7 * padded)
        self.scores = <int64_t*>(walk.allowed + (7 + MAX_PLANES) * padded)
        self.listed = <int*>(self.scores + n)
        fill(walk.allowed, n, words)

    def __dealloc__(self):
        free(self.memory)

    cdef inline bint running(self) noexcept nogil:
        return self.walk.work < self.budget and self.walk.best_weight < self.target

    cdef int choose(self, const Word* among, const int64_t* scores) noexcept nogil:
        """A vertex of the highest score, or any if `scores` is NULL; -1 if there is none."""
        cdef int w, v, pick = -1
        cdef int64_t key, top = INT64_MIN
        cdef uint64_t salt
        cdef Word x
        if scores == NULL:
            return random_member(&self.walk, among)
        salt = next_random(&self.walk.random) | 1
        for w in range(self.walk.words):
            x = among[w]
            while x:
                v = 64 * w + lowest(x)
                key = scores[v] * 65536 + <int64_t>((v + 1) * salt >> 48)
                pick = v if key > top else pick
                top = max(top, key)
                x &= x - 1
        self.walk.work += 30 + self.walk.words + 2 * size(among, self.walk.words)
        return pick

    cdef void climb(self, const int64_t* scores) noexcept nogil:
        """Add while possible, else swap in a vertex that this climb has not yet dropped."""
        cdef Walk* walk = &self.walk
        cdef int v, u, w
        memset(self.visited, 0, walk.words * sizeof(Word))
        while self.running():
            if not is_empty(walk.addable, walk.words):
                put_in(walk, self.choose(walk.addable, scores))
                continue
            for w in range(walk.words):
                self.choices[w] = walk.swappable[w] & ~self.visited[w]
            v = self.choose(self.choices, scores)
            if v < 0:
                return
            u = rival(walk, v)
            add(self.visited, u)
            take_out(walk, u)
            put_in(walk, v)

    cdef void wander(self, int64_t until) noexcept nogil:
        """Climb, force a random vertex in, and climb again."""
        cdef Walk* walk = &self.walk
        cdef int v
        while walk.work < until and self.running():
            self.climb(NULL)
            v = random_member(walk, walk.allowed)
            if not has(walk.members, v):
                force_in(walk, v)

    cdef void phased_search(self) noexcept nogil:
        """Choose at random, then by penalty, which finds cliques that hide among low degrees."""
        cdef Walk* walk = &self.walk
        cdef int v, i, penalised, delay = 2, since = 0
        self.wander(self.budget // 2)
        while self.running():
            restart(walk, random_member(walk, walk.allowed))
            self.climb(self.scores)
            for i in range(list_members(walk.members, walk.words, self.listed)):
                self.scores[self.listed[i]] -= 1
            since += 1
            if since >= delay:  # lower the penalties, so often that 3/4 of the vertices keep one
                since = penalised = 0
                for v in range(walk.n):
                    penalised += self.scores[v] < 0
                    self.scores[v] += self.scores[v] < 0
                delay = delay + 1 if 4 * penalised < 3 * walk.n else max(delay - 1, 1)
                walk.work += walk.n

    cdef void tabu_step(self, int64_t step) noexcept nogil:
        """Make the move that gains most, among vertices that did not leave lately."""
        cdef Walk* walk = &self.walk
        cdef const int64_t* weights = walk.weights
        cdef int* listed = self.listed
        cdef Move best = Move(INT64_MIN, -1, -1, 0)
        cdef int64_t gain, record = walk.best_weight - walk.weight
        cdef int i, v, u, outsiders = list_members(walk.addable, walk.words, listed)
        for v in listed[:outsiders]:
            if self.scores[v] <= step or weights[v] > record:
                consider(&best, weights[v], v, -1, &walk.random)
        cdef int swappable = list_members(walk.swappable, walk.words, listed)
        for v in listed[:swappable]:
            if weights[v] >= best.gain:
                u = rival(walk, v)
                gain = weights[v] - weights[u]
                if self.scores[v] <= step or gain > record:
                    consider(&best, gain, v, u, &walk.random)
        if best.gain <= 0:
            for i in range(list_members(walk.members, walk.words, listed)):
                consider(&best, -weights[listed[i]], -1, listed[i], &walk.random)
        outsiders += swappable
        walk.work += 30 + (outsiders + walk.count) * (4 + walk.words // 2)
        if best.leaving >= 0:
            take_out(walk, best.leaving)
            self.scores[best.leaving] = step + TABU_TENURE + random_below(&walk.random, 2 + outsiders)
        if best.entering >= 0:
            put_in(walk, best.entering)

    cdef void tabu_search(self) noexcept nogil:
        cdef Walk* walk = &self.walk
        cdef int64_t step = 0, until, peak, patience
        while self.running():
            # Short and long runs alternate: rugged landscapes want restarts, and plateaus patience.
            until, peak = step, 0
            patience = <int64_t>LEAST_PATIENCE << random_below(&walk.random, 6)
            while step <= until and self.running():
                step += 1
                self.tabu_step(step)
                if walk.weight > peak:
                    until, peak = step + patience, walk.weight
            restart(walk, random_member(walk, walk.allowed))

    def clique(self, bint weighted, int64_t budget, int64_t target):
        """Return `(clique, weight, work)`: the best that `budget` finds, stopping early at `target`."""
        cdef Walk* walk = &self.walk
        cdef int w
        self.budget, self.target = budget, target
        with nogil:
            restart(walk, 0)
            for w in range(walk.words):  # the earliest vertices have the most neighbours
                while walk.addable[w]:
                    put_in(walk, 64 * w + lowest(walk.addable[w]))
            if weighted:
                self.tabu_search()
            else:
                self.phased_search()
        count = list_members(walk.best, walk.words, self.listed)
        return to_array(np, self.listed, count), walk.best_weight, walk.work

    def independent_sets(self, int64_t budget):
        """Peel off the largest independent sets that `budget` finds, and return each vertex's set."""
        cdef Walk* walk = &self.walk
        colours = np.empty(walk.n, np.int32)
        cdef int* colour = <int*>address(colours, 4)
        cdef int left = walk.n, sets = 0, largest = 0, i, w, count
        walk.flip = ~<Word>0
        self.target = walk.n
        with nogil:
            while left:
                walk.best_weight = 0
                restart(walk, random_member(walk, walk.allowed))
                while not is_empty(walk.addable, walk.words):
                    put_in(walk, random_member(walk, walk.addable))
                self.budget = walk.work + (budget - walk.work) * min(2 * walk.best_weight, left) // left
                self.wander(self.budget)
                count = list_members(walk.best, walk.words, self.listed)
                for i in range(count):
                    colour[self.listed[i]] = sets
                for w in range(walk.words):
                    walk.allowed[w] &= ~walk.best[w]
                left -= count
                sets += 1
                self.target = largest = max(largest, count)
        return colours

    def clusters(self, int64_t budget):
        """Label the vertices so that non-neighbours with many common non-neighbours share a label.

        This is label propagation in the complement. If it outruns `budget`, all get one label.
        """
        cdef Walk* walk = &self.walk
        labels = np.arange(walk.n, dtype=np.int32)
        cdef int* label = <int*>address(labels, 4)
        cdef int64_t* votes = self.scores
        cdef int64_t shared
        cdef int i, u, v, w, count, winner
        cdef bint changed = True
        with nogil:
            while changed and walk.work < budget:
                changed = False
                for v in range(walk.n):
                    for w in range(walk.words):
                        self.choices[w] = walk.allowed[w] & non_neighbours(walk, v, w)
                    self.choices[v >> 6] ^= bit(v)
                    count = list_members(self.choices, walk.words, self.listed)
                    winner = label[v]
                    for i in range(count):
                        u = self.listed[i]
                        shared = 0
                        for w in range(walk.words):
                            shared += popcount(self.choices[w] & non_neighbours(walk, u, w))
                        votes[label[u]] += shared * shared
                        if votes[label[u]] > votes[winner]:
                            winner = label[u]
                    for i in range(count):
                        votes[label[self.listed[i]]] = 0
                    changed |= winner != label[v]
                    label[v] = winner
                    walk.work += count * (4 + walk.words)
                    if walk.work >= budget:
                        break
        return labels if walk.work < budget else np.zeros_like(labels)
