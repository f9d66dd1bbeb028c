# Pointers into NumPy arrays, without the code that memoryviews add to each build of a kernel.
#
# `hold` and `reserve` tie an array's life to a list, so that nothing has to be freed by hand.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from base.checked cimport CHECKED


cdef inline void* address(object array, Py_ssize_t item_size) except? NULL:
    """The first item of a contiguous array, valid while the array lives. None gives NULL."""
    cdef Py_buffer view
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* first = view.buf
    cdef Py_ssize_t found = view.itemsize
    PyBuffer_Release(&view)
    if found != item_size:
        raise TypeError(f"expected items of {item_size} bytes, not {found}")
    return first


cdef inline void* hold(list owner, object array, Py_ssize_t item_size) except NULL:
    """The `address` of an array, which `owner` now keeps alive."""
    owner.append(array)
    return address(array, item_size)


cdef inline void* reserve(list owner, int64_t count, size_t item_size) except NULL:
    """Zeroed room for `count` items. Pages that are never touched cost nothing."""
    import numpy as np

    if CHECKED:  # not a byte to spare, so that the sanitizer sees the smallest overrun
        return hold(owner, np.zeros(count * <int64_t>item_size, np.uint8), 1)
    return hold(owner, np.zeros(count * <int64_t>item_size // 8 + 1, np.uint64), 8)


cdef inline object to_array(object np, const int* items, Py_ssize_t count):
    array = np.empty(count, np.int32)
    if count:
        memcpy(address(array, sizeof(int)), items, count * sizeof(int))
    return array
