# Scratch memory that lives as long as a list does, so that nothing has to be freed by hand.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t


cdef inline void* hold(list owner, array) except NULL:
    """The data of a contiguous NumPy array, which `owner` now keeps alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    owner.append(array)
    return data


cdef inline void* reserve(list owner, int64_t count, size_t item_size) except NULL:
    """Zeroed room for `count` items. Pages that are never touched cost nothing."""
    import numpy as np

    return hold(owner, np.zeros(count * <int64_t>item_size // 8 + 1, np.uint64))
