"""Builds compressed rows from Python collections of neighbours, such as NetworkX's dicts.

Each edge is taken from the row of its earlier end alone. So the result is symmetric whatever the
rows hold, even if another thread edits them. Two transpositions then sort all rows in O(n + m).
"""

from cpython.dict cimport PyDict_Next
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.object cimport PyObject, PyTypeObject
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from base.bitset cimport prefetch
from base.buffers cimport address
from base.watch cimport Watch, tick, watch_until
from inputs.dict_rows cimport AHEAD, prefetch_keys, values_in
from inputs.node_index cimport (
    STEPS_PER_LOOKUP, NodeIndex, code_of, find, find_coded, find_integer, free_index, home_of, make_slots,
    small_integer, try_table, zeroed,
)

from numpy import empty, int32, int64

from nx_mct.adjacency import Adjacency


cdef extern from "Python.h":
    void Py_INCREF(PyObject* value)
    void Py_DECREF(PyObject* value)

cdef enum:
    BATCH = 64  # keys that are fetched from memory side by side
    STEPS_PER_CALL = 1024


cdef struct Tally:
    int earlier  # how many neighbours come before this vertex
    int last  # the latest earlier neighbour plus one, which reveals a repeated edge


cdef class Builder:
    cdef list nodes
    cdef const unsigned char* wanted  # by vertex, or NULL if all are wanted
    cdef int n
    cdef Watch watch
    cdef NodeIndex index
    # The later neighbours of each vertex read so far, one vertex after another.
    cdef int* later
    cdef int64_t count, room
    cdef int64_t* starts
    cdef Tally* tallies

    def __dealloc__(self):
        free_index(&self.index)
        PyMem_Free(self.later)
        PyMem_Free(self.starts)
        PyMem_Free(self.tallies)

    cdef inline bint wants(self, int v) noexcept:
        return self.wanted == NULL or self.wanted[v]

    cdef inline int reserve(self, int64_t extra) except -1:
        if self.count + extra <= self.room:
            return 0
        cdef int64_t room = self.room + self.room // 2 + extra
        cdef void* memory = PyMem_Realloc(self.later, room * sizeof(int))
        if memory == NULL:
            raise MemoryError
        self.later, self.room = <int*>memory, room
        return 0

    cdef inline void offer(self, int v, int u) noexcept:
        self.later[self.count] = u
        self.count += u > v

    cdef int add_dict(self, int v, row) except -1:
        cdef PyObject* keys[BATCH]
        cdef Py_ssize_t position = 0
        cdef int64_t value = 0
        cdef int size = BATCH, i
        while size == BATCH:
            self.reserve(BATCH)
            size = 0
            while size < BATCH and PyDict_Next(row, &position, &keys[size], NULL):
                prefetch(keys[size])
                size += 1
            i = 0
            if self.index.table != NULL:
                while i < size and small_integer(keys[i], &value):
                    self.offer(v, find_integer(&self.index, value))
                    i += 1
            if i < size:
                self.add_borrowed(v, &keys[i], size - i)
            tick(&self.watch, STEPS_PER_LOOKUP * (size + 1))
        return 0

    cdef int add_borrowed(self, int v, PyObject** keys, int size) except -1:
        # Hashing may run Python code, and so another thread, which could free a key that we do not own.
        cdef uint64_t codes[BATCH]
        cdef int i
        for i in range(size):
            Py_INCREF(keys[i])
        try:
            if self.index.slots == NULL:
                make_slots(&self.index, self.nodes, &self.watch)
            for i in range(size):
                codes[i] = code_of(<object>keys[i])
                prefetch(&self.index.slots[home_of(&self.index, codes[i])])
            for i in range(size):
                self.offer(v, find_coded(&self.index, self.nodes, <object>keys[i], codes[i]))
        finally:
            for i in range(size):
                Py_DECREF(keys[i])
        return 0

    cdef int add_iterable(self, int v, row, edge_filter) except -1:
        cdef int u
        for node in row:
            u = find(&self.index, self.nodes, node, &self.watch)
            if u > v and (edge_filter is None or edge_filter(self.nodes[v], node)):
                self.reserve(1)
                self.offer(v, u)
            tick(&self.watch, STEPS_PER_CALL)
        return 0

    cdef int tally(self) except -1:
        """Counts the earlier neighbours of each vertex, dropping repeats and unwanted vertices."""
        cdef int64_t kept = 0, start = 0, e
        cdef int v, u
        for v in range(self.n):
            for e in range(start, self.starts[v + 1]):
                u = self.later[e]
                if self.wants(u) and self.tallies[u].last != v + 1:
                    self.tallies[u] = Tally(self.tallies[u].earlier + 1, v + 1)
                    self.later[kept] = u
                    kept += 1
            tick(&self.watch, 1 + 4 * (self.starts[v + 1] - start))
            start = self.starts[v + 1]
            self.starts[v + 1] = kept
        self.count = kept
        return 0

    cdef finish(self):
        free_index(&self.index)
        self.tally()
        offsets_array, neighbours_array = empty(self.n + 1, int64), empty(2 * self.count, int32)
        cdef int64_t* offsets = <int64_t*>address(offsets_array, 8)
        cdef int* neighbours = <int*>address(neighbours_array, 4)
        cdef int64_t* cursors = offsets + 1  # each moves from the start of its row to its end
        cdef int64_t start = 0, e
        cdef int v, u
        offsets[0] = 0
        for v in range(self.n):
            cursors[v] = start
            start += self.tallies[v].earlier + self.starts[v + 1] - self.starts[v]
        for v in range(self.n):
            for e in range(self.starts[v], self.starts[v + 1]):
                u = self.later[e]
                neighbours[cursors[u]] = v
                cursors[u] += 1
            tick(&self.watch, 1 + 4 * (self.starts[v + 1] - self.starts[v]))
        for u in range(self.n):
            for e in range(cursors[u] - self.tallies[u].earlier, cursors[u]):
                v = neighbours[e]
                neighbours[cursors[v]] = u
                cursors[v] += 1
            tick(&self.watch, 1 + 4 * <int64_t>self.tallies[u].earlier)
        return Adjacency(offsets_array, neighbours_array)


cdef Builder start(list nodes, bytes wanted, double deadline):
    cdef Builder builder = Builder.__new__(Builder)
    if len(nodes) >= 2**31 - 1 or wanted is not None and len(wanted) != len(nodes):
        raise ValueError("too many nodes")
    builder.nodes, builder.n, builder.watch = nodes, len(nodes), watch_until(deadline)
    if wanted is not None:
        builder.wanted = wanted
    builder.starts = <int64_t*>zeroed(builder.n + 1, sizeof(int64_t))
    builder.tallies = <Tally*>zeroed(builder.n, sizeof(Tally))
    try_table(&builder.index, nodes)
    return builder


cdef inline void prefetch_rows(Builder builder, list rows, int v) noexcept:
    cdef PyObject* row
    if v < builder.n - 2 * AHEAD and builder.wants(v + 2 * AHEAD):
        prefetch(<PyObject*>rows[v + 2 * AHEAD])
    if v < builder.n - AHEAD and builder.wants(v + AHEAD):
        row = <PyObject*>rows[v + AHEAD]
        if row.ob_type == <PyTypeObject*>dict:
            prefetch_keys(row)


def from_rows(list nodes, list rows, double deadline, bint closed, bytes wanted=None, edge_filter=None):
    """The graph on the `wanted` nodes, where `rows[v]` holds the neighbours of `nodes[v]`.

    Other neighbours are skipped; `closed` promises that all are in `nodes`, which saves comparing them.
    Nobody else may change the two lists.
    """
    if len(rows) != len(nodes):
        raise ValueError("there must be one row for each node")
    cdef Builder builder = start(nodes, wanted, deadline)
    builder.index.trust_tags = closed
    cdef int v
    for v in range(builder.n):
        prefetch_rows(builder, rows, v)
        if builder.wants(v):
            row = rows[v]
            if type(row) is dict and edge_filter is None:
                builder.add_dict(v, row)
            else:
                builder.add_iterable(v, row, edge_filter)
        builder.starts[v + 1] = builder.count
    return builder.finish()


def from_calls(list nodes, neighbours_of, double deadline):
    """The graph on `nodes`, from a function that gives a node's neighbours. It holds one row at a time."""
    cdef Builder builder = start(nodes, None, deadline)
    cdef int v
    for v in range(builder.n):
        builder.add_iterable(v, neighbours_of(nodes[v]), None)
        builder.starts[v + 1] = builder.count
        tick(&builder.watch, STEPS_PER_CALL)
    return builder.finish()


def values_at(mapping, list nodes, double deadline=INFINITY):
    """``[mapping[node] for node in nodes]``, but faster."""
    cdef Watch watch = watch_until(deadline)
    return values_in(mapping, nodes, &watch)


def lengths(list rows):
    """The length of each row, or None unless all are plain dicts."""
    array = empty(len(rows), int64)
    cdef int64_t* counts = <int64_t*>address(array, 8)
    cdef Py_ssize_t v
    for v in range(len(rows)):
        if type(rows[v]) is not dict:
            return None
        counts[v] = len(<dict>rows[v])
    return array
