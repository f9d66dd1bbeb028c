"""Passes over the rows of a linear program: to find slacks, select rows, and choose the cuts to add."""

from libc.math cimport sqrt
from libc.stdint cimport int64_t

import numpy as np


def slacks(rows, const double[::1] x):
    cdef const int[::1] starts, columns, coefficients, limits
    starts, columns, coefficients, limits = rows
    result = np.empty(limits.shape[0])
    cdef double[::1] slack = result
    cdef double left
    cdef int r, e
    with nogil:
        for r in range(limits.shape[0]):
            left = limits[r]
            for e in range(starts[r], starts[r + 1]):
                left -= coefficients[e] * x[columns[e]]
            slack[r] = left
    return result


def select(rows, const int[::1] wanted, const int[::1] names=None):
    """The `wanted` rows. With `names`, column v becomes `names[v]`, or goes if that is negative."""
    cdef const int[::1] starts, columns, coefficients, limits
    starts, columns, coefficients, limits = rows
    cdef int i, e, v, count = 0
    for i in range(wanted.shape[0]):
        count += starts[wanted[i] + 1] - starts[wanted[i]]
    arrays = [np.zeros(size, np.int32) for size in (wanted.shape[0] + 1, count, count, wanted.shape[0])]
    cdef int[::1] new_starts, new_columns, new_coefficients, new_limits
    new_starts, new_columns, new_coefficients, new_limits = arrays
    cdef bint renames = names is not None
    count = 0
    with nogil:
        for i in range(wanted.shape[0]):
            for e in range(starts[wanted[i]], starts[wanted[i] + 1]):
                v = names[columns[e]] if renames else columns[e]
                new_columns[count], new_coefficients[count] = v, coefficients[e]
                count += v >= 0
            new_starts[i + 1], new_limits[i] = count, limits[wanted[i]]
    return arrays[0], arrays[1][:count], arrays[2][:count], arrays[3]


def depths(rows, const double[::1] x):
    """How far `x` lies beyond each row; 0 where that is too little to matter."""
    cdef const int[::1] starts, columns, coefficients, limits
    starts, columns, coefficients, limits = rows
    result = np.zeros(limits.shape[0])
    cdef double[::1] depth = result
    cdef double excess, norm
    cdef int r, e
    with nogil:
        for r in range(limits.shape[0]):
            excess, norm = -limits[r], 0
            for e in range(starts[r], starts[r + 1]):
                excess += coefficients[e] * x[columns[e]]
                norm += <double>coefficients[e] * coefficients[e]
            if excess > 0.01:
                depth[r] = excess / sqrt(norm)
    return result


def spread(rows, const int[::1] order, const double[::1] x, int most_uses, int64_t most_entries):
    """Choose rows in this `order`, skipping those that lie mostly on columns used `most_uses` times."""
    cdef const int[::1] starts, columns, coefficients, limits
    starts, columns, coefficients, limits = rows
    result = np.empty(order.shape[0], np.int32)
    cdef int[::1] chosen = result, uses = np.zeros(x.shape[0], np.int32)
    cdef double fresh
    cdef int r, e, i, kept = 0
    with nogil:
        for i in range(order.shape[0]):
            r, fresh = order[i], 0
            for e in range(starts[r], starts[r + 1]):
                if uses[columns[e]] < most_uses:
                    fresh += coefficients[e] * x[columns[e]]
            if fresh > 0.3 * limits[r] and most_entries > 0:
                for e in range(starts[r], starts[r + 1]):
                    uses[columns[e]] += 1
                most_entries -= starts[r + 1] - starts[r]
                chosen[kept] = r
                kept += 1
    return result[:kept]


def restrict(rows, const int[::1] names, const unsigned char[::1] is_taken):
    """The rows for the columns with `names` that are not negative, once the taken ones are 1.

    Returns the rows that can still be violated, and their old numbers.
    """
    cdef const int[::1] starts, columns, coefficients, limits
    starts, columns, coefficients, limits = rows
    left, kept = np.array(limits), np.empty(limits.shape[0], np.int32)
    cdef int[::1] new_limits = left, numbers = kept
    cdef int r, e, count = 0
    cdef int64_t total
    with nogil:
        for r in range(limits.shape[0]):
            total = 0
            for e in range(starts[r], starts[r + 1]):
                if names[columns[e]] >= 0:
                    total += coefficients[e]
                elif is_taken[columns[e]]:
                    new_limits[r] -= coefficients[e]
            numbers[count] = r
            count += total > new_limits[r]
    return select((*rows[:3], left), kept[:count], names), kept[:count]
