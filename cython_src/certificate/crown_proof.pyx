"""Writes the flow behind the reduction by the linear relaxation as covers by edges."""

from libc.stdlib cimport free

from certificate.text cimport COVER, Text, put_set, put_two, take_bytes

include "independent/half_integral.pyx"


def crown(adjacency, weights, double deadline):
    """``(text, gain, left)``: steps that pay for the decided vertices, and the weights that they leave."""
    cdef Network network = Network(adjacency, weights, deadline)
    cdef int[::1] rank = np.zeros(2 * network.n, np.int32), path = np.empty(2 * network.n, np.int32)
    cdef int64_t[::1] left = weights.copy()
    cdef int64_t e, amount, gain = 0
    cdef Text text = Text(NULL, 0, 0)
    cdef int u, v
    cdef int pair[2]
    try:
        with nogil:
            network.maximise()
            network.take_surplus()
            network.take_balanced(rank, path)
            for v in range(network.n):
                if network.verdict[v] != TAKEN:
                    continue
                for e in range(network.offsets[v], network.offsets[v + 1]):
                    u = network.neighbours[e]
                    amount = min(network.received[e], left[u], left[v])
                    if amount:
                        pair[0], pair[1] = min(u, v), max(u, v)
                        put_two(&text, COVER, amount)
                        put_set(&text, pair, 2)
                        left[u], left[v], gain = left[u] - amount, left[v] - amount, gain + amount
        return take_bytes(&text), gain, left.base
    finally:
        free(text.data)
