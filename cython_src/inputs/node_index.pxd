# Finds the vertex of a node, faster than a dict: slots are small, and can be fetched before they are needed.
#
# Integers that lie close together index a plain table. All else goes through a hash table, which is also
# made, on demand, for keys that equal an integer node without being an `int`.

from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.object cimport Py_EQ, PyObject, PyObject_Hash, PyObject_RichCompareBool, PyTypeObject
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint32_t, uint64_t

from base.watch cimport Watch, tick


cdef enum:
    ABSENT = -1
    STEPS_PER_LOOKUP = 32
    MOST_SLOTS_PER_INTEGER = 8


cdef struct Slot:
    uint32_t tag  # part of the node's code
    int vertex  # the vertex plus one; 0 is an empty slot


cdef struct NodeIndex:  # starts as all zeros
    int* table  # at node - lowest, the vertex plus one; NULL unless the nodes are close integers
    uint64_t lowest, span
    Slot* slots  # NULL until needed; at most two thirds are taken
    int bits  # there are 2 ** bits slots
    bint trust_tags  # every key sought is a node, and no search meets another node with its tag


cdef inline void* zeroed(size_t count, size_t size) except NULL:
    cdef void* memory = PyMem_Calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef inline void free_index(NodeIndex* index) noexcept:
    PyMem_Free(index.table)
    PyMem_Free(index.slots)
    index.table, index.slots = NULL, NULL


cdef inline bint small_integer(PyObject* node, int64_t* value) except -1:
    cdef int overflow
    if node.ob_type != <PyTypeObject*>int:
        return False
    value[0] = PyLong_AsLongLongAndOverflow(<object>node, &overflow)
    return not overflow


cdef inline int try_table(NodeIndex* index, list nodes) except -1:
    cdef int64_t value = 0, lowest = INT64_MAX, highest = INT64_MIN
    cdef int n = <int>len(nodes), v
    for v in range(n):
        if not small_integer(<PyObject*>nodes[v], &value):
            return 0
        lowest, highest = min(lowest, value), max(highest, value)
    if <uint64_t>highest - <uint64_t>lowest >= MOST_SLOTS_PER_INTEGER * <uint64_t>n:
        return 0
    index.lowest, index.span = lowest, <uint64_t>highest - <uint64_t>lowest + 1
    index.table = <int*>zeroed(index.span, sizeof(int))
    for v in range(n):
        small_integer(<PyObject*>nodes[v], &value)
        index.table[<uint64_t>value - index.lowest] = v + 1
    return 0


cdef inline int find_integer(const NodeIndex* index, int64_t value) noexcept:
    cdef uint64_t place = <uint64_t>value - index.lowest
    return index.table[place] - 1 if place < index.span else ABSENT


cdef inline uint64_t code_of(node) except? 0:
    """The hash, mixed: its high bits choose a slot and its low bits are the tag."""
    cdef uint64_t code = <uint64_t>PyObject_Hash(node) * 0x9E3779B97F4A7C15ULL
    return (code ^ code >> 32) * 0xBF58476D1CE4E5B9ULL


cdef inline uint64_t home_of(const NodeIndex* index, uint64_t code) noexcept:
    return code >> 64 - index.bits


cdef inline uint64_t after(const NodeIndex* index, uint64_t place) noexcept:
    return place + 1 & (<uint64_t>1 << index.bits) - 1


cdef inline int make_slots(NodeIndex* index, list nodes, Watch* watch) except -1:
    cdef int n = <int>len(nodes), v
    cdef uint64_t code, place
    index.bits = 1
    while <uint64_t>2 << index.bits < 3 * <uint64_t>n + 1:
        index.bits += 1
    index.slots = <Slot*>zeroed(<size_t>1 << index.bits, sizeof(Slot))
    for v in range(n):
        code = code_of(nodes[v])
        place = home_of(index, code)
        while index.slots[place].vertex:
            if index.slots[place].tag == <uint32_t>code:
                index.trust_tags = False
            place = after(index, place)
        index.slots[place] = Slot(<uint32_t>code, v + 1)
        tick(watch, STEPS_PER_LOOKUP)
    return 0


cdef inline int find_coded(const NodeIndex* index, list nodes, node, uint64_t code) except -2:
    cdef uint64_t place = home_of(index, code)
    cdef int v
    while index.slots[place].vertex:
        v = index.slots[place].vertex - 1
        if index.slots[place].tag == <uint32_t>code and (
            index.trust_tags or PyObject_RichCompareBool(nodes[v], node, Py_EQ)
        ):
            return v
        place = after(index, place)
    return ABSENT


cdef inline int find(NodeIndex* index, list nodes, node, Watch* watch) except -2:
    cdef int64_t value = 0
    if index.table != NULL and small_integer(<PyObject*>node, &value):
        return find_integer(index, value)
    if index.slots == NULL:
        make_slots(index, nodes, watch)
    return find_coded(index, nodes, node, code_of(node))
