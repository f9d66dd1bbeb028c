"""Chvatal-Gomory cuts: add up the rows with multipliers from 0 to 1, and round both sides down.

The fractional parts of a row of the inverse basis, or of a multiple of it, give a cut that the simplex's
solution violates. They are rounded up to integers over UNIT, so the cut holds whatever they were.
"""

cimport cython
from libc.math cimport floor, sqrt
from libc.stdint cimport int64_t

from base.buffers cimport reserve
from packing.row_buffer cimport MOST_LIMIT, RowBuffer, add_term, end_row, release_rows, take_rows


cdef enum:
    SHIFT = 30
    UNIT = 1 << SHIFT
    NOISE = UNIT >> 10
    MOST_ROWS = 1 << 12  # the most rows in one sum, which then stays below 2^55
    MOST_FACTOR = 3  # the largest multiple of the multipliers that is tried, with either sign

cdef double WHOLE = 1e-6  # a float this near to an integer counts as whole
cdef double GAIN_TO_DEPTH = 100  # in a cut's score, the weight of the simplex's gain against the distance


@cython.final
cdef class Gomory:
    """Cuts for one solution `x`, with its rows' `prices`. A column that is out has a reduced cost of -inf."""

    cdef const int[::1] starts, columns, coefficients, limits
    cdef const double[::1] x, prices, reduced_costs
    cdef list owned
    cdef int* summed  # the rows whose multipliers are not whole
    cdef int* touched  # the columns that occur in `sums`
    cdef int64_t* sums
    cdef int summed_count, touched_count
    cdef int64_t limit
    cdef RowBuffer cuts
    cdef readonly int64_t steps

    def __init__(self, rows, const double[::1] x, const double[::1] prices, const double[::1] reduced_costs):
        self.starts, self.columns, self.coefficients, self.limits = rows
        self.x, self.prices, self.reduced_costs, self.owned = x, prices, reduced_costs, []
        self.summed = <int*>reserve(self.owned, self.limits.shape[0] + x.shape[0] + 1, sizeof(int))
        self.touched = self.summed + self.limits.shape[0]
        self.sums = <int64_t*>reserve(self.owned, x.shape[0], sizeof(int64_t))

    def __dealloc__(self):
        release_rows(&self.cuts)

    cdef double add_up(self, const double[::1] multipliers, int factor) noexcept nogil:
        """Make the cut in `sums` and `limit`. Returns its score, or 0 if `x` does not violate it.

        The score is its distance from `x`, plus what one step of the dual simplex would gain from it. Where
        the program has many optima, few cuts gain anything, and they are seldom the deepest.
        """
        cdef int64_t scaled, limit = 0, lacking
        cdef double u, value = 0, norm = 1, step = 1
        cdef int i, r, e, v, count = 0
        for i in range(self.touched_count):
            self.sums[self.touched[i]] = 0
        for i in range(self.summed_count):
            r = self.summed[i]
            u = factor * multipliers[r]
            u -= floor(u)
            if WHOLE < u < 1 - WHOLE:
                scaled = <int64_t>(u * UNIT) + 2
                step = min(step, self.prices[r] / u)
                limit += scaled * self.limits[r]
                for e in range(self.starts[r], self.starts[r + 1]):
                    v = self.columns[e]
                    self.touched[count] = v
                    count += self.sums[v] == 0
                    self.sums[v] += scaled * self.coefficients[e]
                self.steps += 4 + self.starts[r + 1] - self.starts[r]
        for i in range(count):
            v = self.touched[i]
            lacking = -self.sums[v] & (UNIT - 1)
            if self.x[v] > 1 - WHOLE and lacking < UNIT - NOISE:  # add that much of the row x[v] <= 1
                self.sums[v] += lacking
                limit += lacking
                if lacking > NOISE:
                    step = min(step, self.reduced_costs[v] * UNIT / lacking)
            elif NOISE < lacking < UNIT - NOISE:
                step = min(step, -self.reduced_costs[v] * UNIT / (UNIT - lacking))
            self.sums[v] >>= SHIFT
            value += self.sums[v] * self.x[v]
            norm += <double>self.sums[v] * self.sums[v]
        self.steps += 2 * count
        self.touched_count, self.limit = count, limit >> SHIFT
        if self.limit > MOST_LIMIT or value - self.limit < 0.01:
            return 0
        return (value - self.limit) * (1 / sqrt(norm) + GAIN_TO_DEPTH * max(step, 0))

    def consider(self, const double[::1] multipliers):
        """Keep the best cut from small multiples of the `multipliers`. Returns its score, or 0 for none."""
        cdef int r, i, factor, best_factor = 0
        cdef double score, best_score = WHOLE, u
        if multipliers.shape[0] != self.limits.shape[0]:
            return 0
        with nogil:
            self.summed_count = 0
            for r in range(multipliers.shape[0]):
                u = multipliers[r]
                if u != 0 and WHOLE < u - floor(u) < 1 - WHOLE and self.limits[r] <= MOST_LIMIT:
                    self.summed[self.summed_count] = r
                    self.summed_count += self.summed_count < MOST_ROWS
            self.steps += multipliers.shape[0]
            for factor in range(-MOST_FACTOR, MOST_FACTOR + 1):
                score = self.add_up(multipliers, factor)
                if score > best_score:
                    best_factor, best_score = factor, score
            if best_factor:
                self.add_up(multipliers, best_factor)
                for i in range(self.touched_count):
                    if self.sums[self.touched[i]]:
                        add_term(&self.cuts, self.touched[i], <int>self.sums[self.touched[i]])
                end_row(&self.cuts, <int>self.limit)
        return best_score if best_factor else 0

    def found(self):
        return take_rows(&self.cuts)
