"""The degeneracy order and the core numbers of a graph, in time linear in n + m."""

from libc.math cimport INFINITY

from base.arena cimport Arena, release_arena
from base.buffers cimport address
from base.watch cimport Watch, watch_until
from graph.peeling cimport peel
from graph.rows cimport Rows, rows_of

import numpy as np


def degeneracy(adjacency, double deadline=INFINITY):
    """Return `(order, core)`: the vertices as they are peeled, and each vertex's core number.

    A vertex has at most `core[v]` neighbours after it in `order`, along which `core` never falls.
    """
    cdef Rows graph = rows_of(adjacency)
    order_array, core_array = np.empty(graph.n, np.int32), np.empty(graph.n, np.int32)
    cdef int* order = <int*>address(order_array, sizeof(int))
    cdef int* core = <int*>address(core_array, sizeof(int))
    cdef Arena arena = Arena(NULL, 0, NULL)
    cdef Watch watch = watch_until(deadline)
    try:
        with nogil:
            peel(graph, order, core, &arena, &watch)
    finally:
        release_arena(&arena)
    return order_array, core_array
