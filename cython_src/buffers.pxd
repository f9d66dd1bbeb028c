# Pointers into NumPy arrays, without the code that memoryviews add to each build of a kernel.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memcpy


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


cdef inline object to_array(object np, const int* items, Py_ssize_t count):
    array = np.empty(count, np.int32)
    if count:
        memcpy(address(array, sizeof(int)), items, count * sizeof(int))
    return array
