"""Passes over a list of weights, which a time limit cannot cut short and which must therefore be quick."""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport ceil, fabs, floor, frexp, isfinite, ldexp
from libc.stdint cimport int64_t

from base.bitset cimport lowest
from base.buffers cimport address

from math import fsum

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT


def plain_type(list values):
    """`int` if all are exactly that, `float` if all are finite floats, and otherwise None."""
    cdef Py_ssize_t integers = 0, floats = 0
    for value in values:
        if type(value) is int:
            integers += 1
        elif type(value) is float and isfinite(<double>value):
            floats += 1
        else:
            return None
    return int if not floats else None if integers else float


def to_array(list integers):
    """An int64 array if the positive values sum to under WEIGHT_LIMIT and the rest fit, else of objects."""
    array = np.empty(len(integers), np.int64)
    cdef int64_t* values = <int64_t*>address(array, 8)
    cdef int64_t room = WEIGHT_LIMIT
    cdef int overflow
    cdef Py_ssize_t i
    for i in range(len(integers)):
        values[i] = PyLong_AsLongLongAndOverflow(integers[i], &overflow)
        room -= max(values[i], 0)
        if overflow or room <= 0:
            return np.array(integers, object)
    return array


def on_grid(list values, int sum_bits):
    """A quick `floats.to_integers` that gives the unit's exponent for the unit. None for extreme values."""
    cdef double value, scale, mantissa, total = 0, least = 0
    cdef bint are_whole = True, are_exact = True
    cdef int bits, spare = 0
    cdef int64_t common = 0
    for item in values:
        if type(item) is not float and not -(2**53) < item < 2**53:
            return None
        value = item
        if fabs(value) >= ldexp(1, 53) or 0 < fabs(value) < ldexp(1, -500):
            return None
        total, least = total + max(value, 0.0), min(least, value)
        are_whole &= value == floor(value)
    if are_whole:
        return [<int64_t><double>item for item in values], 0, True
    mantissa = frexp(total, &bits)
    if not 0.501 < mantissa < 0.999:  # rounding may have carried the sum across a power of two
        bits -= mantissa < 0.75
        bits += fsum([*[item for item in values if item > 0], -ldexp(1, bits)]) >= 0
    scale = ldexp(1, sum_bits - bits)
    if mantissa == 0 or least * scale <= -ldexp(1, 62):
        return None
    for item in values:
        value = <double>item * scale
        are_exact &= value == ceil(value)
        common |= <int64_t>ceil(value)
    if are_exact:  # use the coarsest grid that holds every value
        spare = lowest(common)
    integers = [<int64_t>ceil(<double>item * scale) >> spare for item in values]
    return integers, bits + spare - sum_bits, are_exact
