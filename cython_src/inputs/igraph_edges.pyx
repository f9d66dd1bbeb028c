"""Copies the edges out of the C structure that python-igraph hands to extensions in a capsule.

Its Python calls make an object for every end of an edge, which costs more than the search on sparse graphs.
"""

from libc.stdint cimport int64_t

from base.buffers cimport address
from inputs.igraph_head cimport GraphHead, copy_ends, edges_of, head_in

import numpy as np


def copy_pairs(graph, capsule, int64_t n, Py_ssize_t m):
    """The (m, 2) array of edges, or None if the structure does not show n vertices and m edges.

    `graph` keeps the capsule's memory alive.
    """
    array = np.empty((m, 2), np.int32)
    cdef int* ends = <int*>address(array, sizeof(int))
    cdef const GraphHead* head = head_in(capsule)
    if head == NULL or head.vertex_count != n or edges_of(head) != m:
        return None
    copy_ends(head, ends)
    return array
