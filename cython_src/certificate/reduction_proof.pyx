"""Turns a reducer's transcript into the steps of a proof."""

from libc.stdint cimport int64_t
from libc.stdlib cimport free

from base.sorting cimport sort_vertices
from certificate.text cimport (
    COVER, MERGE, REPLACE, STRUCTION, Text, move_tail, put, put_set, put_two, take_bytes
)
from independent.reducer cimport (
    CHOICE_MADE, REPLACED, SIMPLICIAL_REMOVED, STRUCTION_APPLIED, TRANSFERRED, WIDEST, Deed
)

import numpy as np


cdef int put_named(Text* text, const int* names, const int* vertices, int count) except -1 nogil:
    """Write the set of the proof's names for these vertices."""
    cdef int listed[WIDEST + 1]
    cdef int i
    for i in range(count):
        listed[i] = names[vertices[i]]
    sort_vertices(listed, count)
    return put_set(text, listed, count)


def steps_of(const int[::1] transcript, int n, int numbered):
    """``(text, names)``: the steps for a graph of `n` vertices, and the proof's name for each vertex.

    The reducer's vertices are below `numbered`. The names differ from them, because a proof makes a new
    vertex where the reducer takes an edge from an old one.
    """
    cdef int[::1] names = np.arange(numbered + 1, dtype=np.int32)
    cdef Text text = Text(NULL, 0, 0), choices = Text(NULL, 0, 0)
    cdef Py_ssize_t at = 0
    cdef int next_name = n
    cdef const Deed* deed
    cdef const int* others
    try:
        while at < transcript.shape[0]:
            deed = <const Deed*>&transcript[at]
            others = <const int*>(deed + 1)
            at += sizeof(Deed) // sizeof(int) + deed.count
            if deed.kind == SIMPLICIAL_REMOVED:
                put_two(&text, COVER, <int64_t>deed.weight_high << 31 | deed.weight_low)
                put_named(&text, &names[0], others, deed.count)
            elif deed.kind == CHOICE_MADE:
                put_named(&choices, &names[0], others, deed.count)
            elif deed.kind == STRUCTION_APPLIED:
                put(&text, STRUCTION)
                put_two(&text, names[deed.vertex], deed.count)
                move_tail(&choices, 0, &text)
            else:
                put(&text, REPLACE if deed.kind == REPLACED else MERGE)
                put_two(&text, names[deed.vertex], names[others[0]])
            if deed.kind in (CHOICE_MADE, TRANSFERRED):
                names[deed.vertex] = next_name
                next_name += 1
        return take_bytes(&text), names.base
    finally:
        free(text.data)
        free(choices.data)
