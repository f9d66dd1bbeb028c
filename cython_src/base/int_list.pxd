# A list of ints that grows, for use without the GIL. It starts as zeros; its owner frees `items`.

from libc.stdlib cimport calloc, realloc
from libc.string cimport memcpy, memset


cdef struct IntList:
    int* items
    Py_ssize_t size
    Py_ssize_t capacity


cdef inline void* resized(void* block, size_t count, size_t item_size) except NULL nogil:
    """A realloc that raises MemoryError, and then leaves `block` as it was."""
    block = realloc(block, count * item_size + 1)
    if block == NULL:
        with gil:
            raise MemoryError
    return block


cdef inline void* padded(void* block, size_t count, size_t new_count, size_t item_size) except NULL nogil:
    """`resized`, with zeros for the new items. A first block's zeros cost nothing until they are used."""
    cdef void* first = calloc(new_count, item_size) if block == NULL else NULL
    if first != NULL:
        return first
    block = resized(block, new_count, item_size)
    memset(<char*>block + count * item_size, 0, (new_count - count) * item_size)
    return block


cdef inline int make_room(IntList* ints, Py_ssize_t more) except -1 nogil:
    if ints.size + more > ints.capacity:
        ints.items = <int*>resized(ints.items, 2 * (ints.size + more) + 16, sizeof(int))
        ints.capacity = 2 * (ints.size + more) + 16
    return 0


cdef inline int push(IntList* ints, int item) except -1 nogil:
    if ints.size == ints.capacity:
        make_room(ints, 1)
    ints.items[ints.size] = item
    ints.size += 1
    return 0


cdef inline int extend(IntList* ints, const int* items, Py_ssize_t count) except -1 nogil:
    if count:
        make_room(ints, count)
        memcpy(ints.items + ints.size, items, count * sizeof(int))
        ints.size += count
    return 0


cdef inline int pop(IntList* ints) noexcept nogil:
    ints.size -= 1
    return ints.items[ints.size]
