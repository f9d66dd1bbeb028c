"""Simulated annealing for a heavy independent set, and the crossover that keeps the best of two sets.

The one move puts a vertex into the set in place of its neighbours there. `loss[v]` is the weight that
the set would lose by it, so most moves are refused by one comparison. A member's loss is the mark MEMBER.
No library's logarithm is used, so the same seed gives the same set on every platform.
"""

from libc.stdint cimport int64_t, uint64_t

from base.bitset cimport highest
from base.random_stream cimport next_random

import numpy as np


cdef int64_t MEMBER = <int64_t>1 << 62

cdef enum:
    VERTICES_PER_DRAW = 8  # one random threshold serves this many, since a draw costs far more than a refusal


cdef inline int64_t flip(
    const int64_t* offsets, const int* neighbours, int64_t* loss, int v, int64_t change
) noexcept nogil:
    cdef int64_t e
    for e in range(offsets[v], offsets[v + 1]):
        loss[neighbours[e]] += change
    return offsets[v + 1] - offsets[v]


cdef inline double halvings(uint64_t bits) noexcept nogil:
    """About -log2 of the number in (0, 1] that the top 32 bits stand for."""
    cdef uint64_t x = (bits >> 32) + 1
    cdef int top = highest(x)
    return <double><int64_t>((<uint64_t>(33 - top) << 32) - (x << (32 - top))) / 4294967296.0


def losses(adjacency, const int64_t[::1] weights, const int[::1] vertices):
    """The `loss` array for the set of `vertices`, as `sweep` takes it."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    state = np.negative(weights)
    cdef int64_t[::1] loss = state
    cdef Py_ssize_t i
    with nogil:
        for i in range(vertices.shape[0]):
            loss[vertices[i]] = MEMBER
            if neighbours.shape[0]:
                flip(&offsets[0], &neighbours[0], &loss[0], vertices[i], weights[vertices[i]])
    return state


def members(loss):
    return np.flatnonzero(loss == MEMBER).astype(np.int32)


def sweep(
    adjacency, const int64_t[::1] weights, int64_t[::1] loss, int64_t step, int64_t steps, double hot,
    double cold, uint64_t seed, int64_t budget,
):
    """Offer the vertices their move in turn, from `step` of `steps`, for about `budget` work.

    The loss that halves a move's chance falls from `hot` to `cold`, with its reciprocal rising evenly.
    The last two sweeps accept no loss. Returns the next step, and the work done.
    """
    cdef const int64_t[::1] offset_view = adjacency.offsets
    cdef const int[::1] neighbour_view = adjacency.neighbours
    cdef const int64_t* offsets = &offset_view[0]
    cdef const int* neighbours = &neighbour_view[0] if neighbour_view.shape[0] else NULL
    cdef int64_t n = weights.shape[0], work = 0, e, limit = 0, cost
    cdef int v, u, first, stop
    cdef double temperature, ratio = hot / cold - 1
    cdef uint64_t random = next_random(&seed) + <uint64_t>step
    random = next_random(&random)
    with nogil:
        while step < steps and work < budget:
            first = <int>(step % n)
            stop = <int>min(n, first + 4096, first + steps - step)
            temperature = hot / (1 + <double><int64_t>(1024 * ratio * step / steps) / 1024)
            if step + 2 * n >= steps:
                temperature = 0
            for v in range(first, stop):
                if (v - first) % VERTICES_PER_DRAW == 0:
                    random = random * 6364136223846793005ULL + 1442695040888963407ULL
                    limit = <int64_t>min(halvings(random) * temperature, 4e18)
                if loss[v] > limit:
                    continue
                # A fair coin refuses half of the moves that gain nothing, or they would go round in circles.
                random = random * 6364136223846793005ULL + 1442695040888963407ULL
                work += 10
                if random >> 63 and loss[v] >= 0:
                    continue
                cost = loss[v] + weights[v]
                e = offsets[v]
                while cost:
                    u = neighbours[e]
                    e += 1
                    if loss[u] == MEMBER:
                        cost -= weights[u]
                        loss[u] = -weights[u]
                        work += 15 + flip(offsets, neighbours, &loss[0], u, -weights[u])
                loss[v] = MEMBER
                work += 15 + 3 * flip(offsets, neighbours, &loss[0], v, weights[v]) // 2
            work += 20 + 3 * (stop - first) // 2
            step += stop - first
    return step, work


def crossover(adjacency, const int64_t[::1] weights, const int[::1] old, const int[::1] new):
    """``(mask, work)``: from each component where the sets differ, the heavier side, or `new` on a tie."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int[::1] neighbours = adjacency.neighbours
    cdef Py_ssize_t n = weights.shape[0], i, done, found
    chosen_array = np.zeros(n, np.uint8)
    cdef unsigned char[::1] chosen = chosen_array
    cdef signed char[::1] side = np.zeros(n, np.int8)  # 1: only in `new`; -1: in `old`; doubled once seen
    cdef int[::1] queue = np.empty(n, np.int32)
    cdef int64_t e, lead, work = 4 * n
    cdef int v, root
    with nogil:
        for i in range(old.shape[0]):
            side[old[i]] -= 1
        for i in range(new.shape[0]):
            side[new[i]] += 1
            chosen[new[i]] = True
        for root in range(n):
            if side[root] != 1 and side[root] != -1:
                continue
            queue[0], done, found, lead = root, 0, 1, 0
            side[root] *= 2
            while done < found:
                v = queue[done]
                done += 1
                lead += weights[v] if side[v] > 0 else -weights[v]
                for e in range(offsets[v], offsets[v + 1]):
                    if side[neighbours[e]] == 1 or side[neighbours[e]] == -1:
                        side[neighbours[e]] *= 2
                        queue[found] = neighbours[e]
                        found += 1
                work += 20 + 2 * (offsets[v + 1] - offsets[v])
            for i in range(found if lead < 0 else 0):
                chosen[queue[i]] = side[queue[i]] < 0
    return chosen_array, work
