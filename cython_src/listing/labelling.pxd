# The last step of every enumerator: vertices become a fresh list of the user's labels.

from cpython.list cimport PyList_GET_ITEM, PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.version cimport PY_VERSION_HEX


cdef extern from "Python.h":
    int PyGC_Disable()
    int PyGC_Enable()


cdef inline list new_list(Py_ssize_t count):
    # Before Python 3.12 an allocation may itself start the garbage collector, whose passes over the
    # earlier cliques are then most of the time of list(cliques). This defers it, as 3.12 does.
    cdef bint paused = PY_VERSION_HEX < 0x030C0000 and PyGC_Disable()
    try:
        return PyList_New(count)
    finally:
        if paused:
            PyGC_Enable()


cdef inline list labelled(list labels, const int* vertices, Py_ssize_t count):
    """The vertices' labels. Indices are not checked, so nobody else may be able to shorten `labels`."""
    cdef list nodes = new_list(count)
    cdef Py_ssize_t i
    for i in range(count):
        label = <object>PyList_GET_ITEM(labels, vertices[i])
        Py_INCREF(label)
        PyList_SET_ITEM(nodes, i, label)
    return nodes


cdef inline tuple numbered(const int* vertices, Py_ssize_t count):
    cdef tuple numbers = PyTuple_New(count)
    cdef Py_ssize_t i
    for i in range(count):
        number = <object>vertices[i]
        Py_INCREF(number)
        PyTuple_SET_ITEM(numbers, i, number)
    return numbers
