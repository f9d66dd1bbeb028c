# Reads NetworkX's rows just as they are: in their own order, with loops, and symmetric only if they are.

from cpython.dict cimport PyDict_Next
from cpython.object cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from base.arena cimport Arena, carve
from base.bitset cimport prefetch
from base.watch cimport Watch, tick, watch_until
from graph.rows cimport Rows, open_rows
from inputs.node_index cimport ABSENT, STEPS_PER_LOOKUP, NodeIndex, find, free_index, try_table


cdef extern from "Python.h":
    ctypedef struct PyDictObject:
        void* ma_keys

cdef enum:
    AHEAD = 4  # rows between a prefetch and its use
    MOST_KNOWN = 4096  # the most entries in the table of `Known` keys, so that it stays in the cache


cdef struct Known:  # a key that was met lately, since most rows hold the same few objects
    PyObject* key
    int vertex


cdef inline uint64_t place_of(PyObject* key) noexcept:
    return <uint64_t>key * 0x9E3779B97F4A7C15ULL >> 40


cdef inline void prefetch_keys(PyObject* row) noexcept:
    """Prefetch the start of a dict's table of keys, which is all of it for a short dict."""
    cdef const char* keys = <char*>(<PyDictObject*>row).ma_keys
    cdef int line
    for line in range(4):
        prefetch(keys + 64 * line)


cdef inline list values_in(mapping, list nodes, Watch* watch):
    """``[mapping[node] for node in nodes]``, without hashing where a dict has them in that order."""
    cdef list values = []
    cdef Py_ssize_t position = 0
    cdef PyObject* key
    cdef PyObject* value
    cdef bint in_step = type(mapping) is dict
    for node in nodes:
        in_step = in_step and PyDict_Next(mapping, &position, &key, &value) and key == <PyObject*>node
        values.append(<object>value if in_step else mapping[node])
        tick(watch, STEPS_PER_LOOKUP)
    return values


cdef inline bint read_rows(Rows* rows, Arena* arena, list nodes, mapping, int64_t most) except -1:
    """Row v has those of ``mapping[nodes[v]]`` that are in `nodes`. False if there may be over `most` in all.

    Nobody else may change `nodes`.
    """
    cdef Watch watch = watch_until(INFINITY)
    cdef list sources = values_in(mapping, nodes, &watch)
    cdef int64_t room = 0, count = 0
    cdef int u, v, n = len(sources)
    cdef Py_ssize_t position
    cdef PyObject* key
    cdef NodeIndex index
    cdef Known* known
    cdef int64_t mask = 0
    for v in range(n):
        prefetch(<PyObject*>sources[min(v + 2 * AHEAD, n - 1)])
        if type(sources[v]) is not dict:
            sources[v] = dict.fromkeys(sources[v])
        room += len(<dict>sources[v])
        if room > most:
            return False
    open_rows(rows, arena, n, room)
    while mask < min(4 * <int64_t>n, <int64_t>MOST_KNOWN - 1):
        mask += mask + 1
    cdef Known* recent = <Known*>carve(arena, mask + 1, sizeof(Known))
    memset(&index, 0, sizeof(index))
    try:
        try_table(&index, nodes)
        for v in range(n):
            position, row = 0, sources[v]
            prefetch_keys(<PyObject*>sources[min(v + AHEAD, n - 1)])
            # Hashing may run Python code, which could make the row grow, or drop a key that we do not own.
            while count < room and PyDict_Next(row, &position, &key, NULL):
                known = &recent[place_of(key) & mask]
                if known.key != key:
                    node = <object>key
                    known[0] = Known(key, find(&index, nodes, node, &watch))
                u = rows.neighbours[count] = known.vertex
                count += u != ABSENT
            rows.offsets[v + 1] = count
            tick(&watch, STEPS_PER_LOOKUP * (1 + count - rows.offsets[v]))
    finally:
        free_index(&index)
    return True
