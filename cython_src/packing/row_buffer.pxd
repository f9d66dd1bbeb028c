# Collects rows of a linear program, for `search.packing.rows.Rows`.
#
# Row r says that the sum of coefficients[e] * x[columns[e]], over e in range(starts[r], starts[r + 1]),
# is at most limits[r] in every independent set. Coefficients are from 1 to the limit.

from libc.stdlib cimport free

from base.buffers cimport to_array
from base.int_list cimport IntList, push


cdef enum:
    MOST_LIMIT = 1 << 12  # no cut is made from a row of a higher limit, so sums stay far from overflow


cdef struct RowBuffer:  # must start as zeros, and be released
    IntList ends, columns, coefficients, limits


cdef inline int add_term(RowBuffer* rows, int column, int coefficient) except -1 nogil:
    push(&rows.columns, column)
    return push(&rows.coefficients, coefficient)


cdef inline int end_row(RowBuffer* rows, int limit) except -1 nogil:
    if rows.columns.size >= 1 << 30:  # `starts` has 32 bits
        with gil:
            raise MemoryError("the linear program has too many entries")
    push(&rows.limits, limit)
    return push(&rows.ends, <int>rows.columns.size)


cdef inline tuple take_rows(RowBuffer* rows):
    """``(starts, columns, coefficients, limits)``. Empties the buffer."""
    import numpy as np

    starts = np.zeros(rows.ends.size + 1, np.int32)
    starts[1:] = to_array(np, rows.ends.items, rows.ends.size)
    arrays = (
        starts,
        to_array(np, rows.columns.items, rows.columns.size),
        to_array(np, rows.coefficients.items, rows.coefficients.size),
        to_array(np, rows.limits.items, rows.limits.size),
    )
    rows.ends.size = rows.columns.size = rows.coefficients.size = rows.limits.size = 0
    return arrays


cdef inline void release_rows(RowBuffer* rows) noexcept nogil:
    free(rows.ends.items)
    free(rows.columns.items)
    free(rows.coefficients.items)
    free(rows.limits.items)
