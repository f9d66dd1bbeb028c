# The last step of every enumerator: vertices become a fresh list of the user's labels.

from cpython.list cimport PyList_GET_ITEM, PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF


cdef inline list labelled(list labels, const int* vertices, Py_ssize_t count):
    """`labels` must be the enumerator's own copy, and long enough."""
    cdef list nodes = PyList_New(count)
    cdef Py_ssize_t i
    for i in range(count):
        label = <object>PyList_GET_ITEM(labels, vertices[i])
        Py_INCREF(label)
        PyList_SET_ITEM(nodes, i, label)
    return nodes
