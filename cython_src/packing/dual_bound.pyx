"""The bound that any multipliers of the rows prove, in exact arithmetic.

With multipliers y >= 0, call d[v] = weight[v] - sum(y[r] * coefficient[r, v]) the reduced cost of v. An
independent set weighs at most sum(y[r] * limit[r]), plus the reduced costs of its members.
"""

cimport cython
from libc.math cimport floor
from libc.stdint cimport int64_t

from base.buffers cimport reserve
from packing.domain cimport FREE, OUT, TAKEN, take_vertex

import numpy as np


# A coefficient is at most its row's limit. So these two caps keep every sum below 2^63.
cdef int64_t MOST_PAID = <int64_t>1 << 62  # caps the sum of the multipliers, rounded up, times the limits
cdef int64_t MOST_LIMITS = <int64_t>1 << 31  # caps the sum of the limits of the rows that have a multiplier
cdef int64_t UNIT = <int64_t>1 << 30


cdef struct Amount:  # whole + fraction / UNIT
    int64_t whole
    int64_t fraction


cdef inline Amount carried(int64_t whole, int64_t fraction) noexcept nogil:
    """The same amount with its fraction from 0 to UNIT - 1, so that `whole` is its floor."""
    cdef int64_t rest = fraction & (UNIT - 1)
    return Amount(whole + (fraction - rest) // UNIT, rest)


cdef inline Amount near(double value) noexcept nogil:
    if not -4e18 < value < 4e18:  # true of NaN too
        return Amount(0, 0)
    return carried(<int64_t>floor(value), <int64_t>((value - floor(value)) * UNIT + 0.5))


@cython.final
cdef class DualBound:
    """No independent set that has the taken vertices, and none that is out, weighs more than `bound`.

    The multipliers are the sums of `multipliers` and `corrections`. Either may be any floats at all.
    """

    cdef list owned
    cdef Amount* reduced
    cdef Amount total
    cdef readonly object reduced_costs  # `reduced` as floats, which decide no bound
    cdef readonly int64_t bound

    def __init__(
        self, rows, const int64_t[::1] weights, const unsigned char[::1] states,
        const double[::1] multipliers, const double[::1] corrections=None,
    ):
        cdef const int[::1] starts, columns, coefficients, limits
        starts, columns, coefficients, limits = rows
        self.owned, self.reduced_costs = [], np.empty(weights.shape[0])
        self.reduced = <Amount*>reserve(self.owned, weights.shape[0], sizeof(Amount))
        cdef double[::1] rounded = self.reduced_costs
        cdef bint is_corrected = corrections is not None
        cdef int64_t paid = 0, limit_sum = 0, limit
        cdef Amount y, more, total = Amount(0, 0)
        cdef int r, e, v
        with nogil:
            for r in range(limits.shape[0]):
                y, limit = near(multipliers[r]), limits[r]
                if is_corrected:
                    more = near(corrections[r])
                    y = carried(y.whole + more.whole, y.fraction + more.fraction)
                if y.whole < 0 or y.whole == 0 == y.fraction or limit < 1:
                    continue
                if y.whole >= (MOST_PAID - paid) // limit or limit_sum + limit > MOST_LIMITS:
                    continue
                paid += (y.whole + 1) * limit
                limit_sum += limit
                total = Amount(total.whole + y.whole * limit, total.fraction + y.fraction * limit)
                for e in range(starts[r], starts[r + 1]):
                    self.reduced[columns[e]].whole -= y.whole * coefficients[e]
                    self.reduced[columns[e]].fraction -= y.fraction * coefficients[e]
            for v in range(weights.shape[0]):
                y = self.reduced[v] = carried(self.reduced[v].whole + weights[v], self.reduced[v].fraction)
                rounded[v] = y.whole + <double>y.fraction / UNIT
                if states[v] == TAKEN or states[v] == FREE and y.whole >= 0:
                    total = Amount(total.whole + y.whole, total.fraction + y.fraction)
        self.total = carried(total.whole, total.fraction)
        self.bound = self.total.whole

    def above(self, int64_t weight):
        """About how far the bound, before it is rounded down, lies above this weight."""
        return <double>(self.bound - weight) + <double>self.total.fraction / UNIT

    def fix(self, adjacency, unsigned char[::1] states, int64_t best):
        """Decide the free vertices on which all sets heavier than `best` agree, if there is such a set."""
        cdef const int64_t[::1] offsets = adjacency.offsets
        cdef const int[::1] neighbours = adjacency.neighbours
        cdef Amount d, total = self.total
        cdef int v
        with nogil:
            for v in range(states.shape[0]):
                d = self.reduced[v]
                if states[v] != FREE:
                    continue
                if d.whole < 0:
                    if carried(total.whole + d.whole, total.fraction + d.fraction).whole <= best:
                        states[v] = OUT
                elif carried(total.whole - d.whole, total.fraction - d.fraction).whole <= best:
                    take_vertex(offsets, neighbours, states, v)
