"""{0, 1/2}-Chvatal-Gomory cuts: add up some rows with an odd sum of limits, halve, and round down.

Odd cycles of cliques and the odd sets of matchings are such cuts. Any choice of rows gives a valid cut, so
floating point only chooses. The cut is violated by half of: 1, less the rows' slacks, less the values of the
columns whose sum is odd. Gaussian elimination modulo 2 cancels the columns, those of large value first.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from base.bitset cimport Word, bit, has, lowest, words_for
from base.buffers cimport reserve
from base.random_stream cimport next_random, random_below
from packing.ranked cimport Ranked, best_first
from packing.row_buffer cimport MOST_LIMIT, RowBuffer, add_term, end_row, release_rows, take_rows


cdef enum:
    SEEN_SLOTS = 1 << 14

cdef double WHOLE = 1e-6  # a float this near to an integer counts as whole
cdef double MOST_COST = 0.9  # the most that slacks and odd columns may add up to; at 1 a cut is not violated


cdef inline uint64_t scrambled(uint64_t value) noexcept nogil:
    return next_random(&value)


cdef inline bint is_new(uint64_t* seen, int64_t slots, uint64_t digest) noexcept nogil:
    """Remembers the digest in a table of a power of two slots. It may forget, which only repeats a row."""
    if seen[digest & (slots - 1)] == digest:
        return False
    seen[digest & (slots - 1)] = digest
    return True


@cython.final
cdef class ZeroHalf:
    """Cuts for one solution `x` of the rows."""

    cdef const int[::1] starts, columns, coefficients, limits
    cdef const double[::1] x
    cdef list owned
    cdef int n, m, row_count, column_count, column_words, width
    cdef double* slack
    cdef int* row_starts  # with `row_columns`: each useful row's fractional columns of odd coefficient
    cdef int* row_columns
    cdef int* column_starts  # with `column_rows`: for each column, the rows that list it in `row_columns`
    cdef int* column_rows
    cdef unsigned char* parity  # by row: the parity of its limit, less its columns at 1
    cdef int* reached  # the last region that a row was in
    cdef int* place  # by column: its place in the region, or -1
    cdef Ranked* region_rows
    cdef Ranked* region_columns
    cdef Word* matrix  # for each row of the region: its odd columns, then the rows that it sums
    cdef unsigned char* odd  # the parity of each row of the matrix
    cdef double* load  # about the slack of each row of the matrix
    cdef int* lines  # the rows of the matrix that have not been pivots
    cdef int* holders  # the places in `lines` of the rows that have the column being cancelled
    cdef int* sums
    cdef int* touched
    cdef uint64_t* seen
    cdef uint64_t random
    cdef int region, most_rows
    cdef RowBuffer cuts
    cdef public int64_t steps

    def __init__(self, rows, const double[::1] x, int most_rows, uint64_t seed):
        self.starts, self.columns, self.coefficients, self.limits = rows
        cdef int n = <int>x.shape[0], m = <int>self.limits.shape[0], entries = self.starts[m]
        self.x, self.n, self.m, self.random, self.owned = x, n, m, seed, []
        self.most_rows = most_rows = min(most_rows, m)
        self.slack = <double*>reserve(self.owned, m + most_rows, sizeof(double))
        self.load = self.slack + m
        self.row_starts = <int*>reserve(self.owned, 2 * m + 4 * <int64_t>n + 4, sizeof(int))
        self.reached = self.row_starts + m + 1
        self.column_starts = self.reached + m
        self.place = self.column_starts + n + 2
        self.sums, self.touched = self.place + n, self.place + 2 * n
        self.lines = <int*>reserve(self.owned, 2 * most_rows + 1, sizeof(int))
        self.holders = self.lines + most_rows
        self.row_columns = <int*>reserve(self.owned, 2 * <int64_t>entries, sizeof(int))
        self.column_rows = self.row_columns + entries
        self.parity = <unsigned char*>reserve(self.owned, m + most_rows, 1)
        self.odd = self.parity + m
        self.region_rows = <Ranked*>reserve(self.owned, most_rows + n, sizeof(Ranked))
        self.region_columns = self.region_rows + most_rows
        self.matrix = <Word*>reserve(self.owned, most_rows * (words_for(n) + words_for(most_rows)), 8)
        self.seen = <uint64_t*>reserve(self.owned, SEEN_SLOTS, 8)
        with nogil:
            self.index_rows()
        self.steps = 4 * entries + 4 * n

    def __dealloc__(self):
        release_rows(&self.cuts)

    cdef void index_rows(self) noexcept nogil:
        cdef int r, e, v, count = 0
        for r in range(self.m):
            self.slack[r], self.parity[r] = self.limits[r], self.limits[r] & 1
            for e in range(self.starts[r], self.starts[r + 1]):
                v = self.columns[e]
                self.slack[r] -= self.coefficients[e] * self.x[v]
                if self.x[v] > WHOLE and self.coefficients[e] & 1:
                    if self.x[v] >= 1 - WHOLE:
                        self.parity[r] ^= 1
                    else:
                        self.row_columns[count] = v
                        count += 1
            if self.slack[r] < WHOLE:
                self.slack[r] = 0
            if self.slack[r] > MOST_COST or self.limits[r] > MOST_LIMIT:
                count = self.row_starts[r]
            self.row_starts[r + 1] = count
        for e in range(count):
            self.column_starts[self.row_columns[e] + 2] += 1
        for v in range(self.n):
            self.column_starts[v + 2] += self.column_starts[v + 1]
            self.place[v] = -1
        for r in range(self.m):
            for e in range(self.row_starts[r], self.row_starts[r + 1]):
                v = self.row_columns[e]
                self.column_rows[self.column_starts[v + 1]] = r
                self.column_starts[v + 1] += 1

    cdef void gather(self, int first, int most_rows) noexcept nogil:
        """Choose the region for one elimination: the rows nearest to `first`, and their columns."""
        cdef int done = 0, r, e, f, v
        for e in range(self.column_count):
            self.place[self.region_columns[e].item] = -1
        self.region += 1
        self.region_rows[0].item, self.reached[first] = first, self.region
        self.row_count, self.column_count = 1, 0
        while done < self.row_count:
            r = self.region_rows[done].item
            done += 1
            for e in range(self.row_starts[r], self.row_starts[r + 1]):
                v = self.row_columns[e]
                if self.place[v] >= 0:
                    continue
                self.place[v] = 0
                self.region_columns[self.column_count] = Ranked(
                    self.x[v] + 1e-7 * random_below(&self.random, 1000), v
                )
                self.column_count += 1
                for f in range(self.column_starts[v], self.column_starts[v + 1]):
                    if self.reached[self.column_rows[f]] != self.region and self.row_count < most_rows:
                        self.reached[self.column_rows[f]] = self.region
                        self.region_rows[self.row_count].item = self.column_rows[f]
                        self.row_count += 1
                self.steps += 60 + 3 * (self.column_starts[v + 1] - self.column_starts[v])
        best_first(self.region_columns, self.column_count)
        for e in range(self.column_count):
            self.place[self.region_columns[e].item] = e

    cdef void fill_matrix(self) noexcept nogil:
        cdef int i, r, e
        cdef Word* line
        self.column_words = <int>words_for(self.column_count)
        self.width = self.column_words + <int>words_for(self.row_count)
        memset(self.matrix, 0, <size_t>self.row_count * self.width * sizeof(Word))
        for i in range(self.row_count):
            r, line = self.region_rows[i].item, self.matrix + <int64_t>i * self.width
            for e in range(self.row_starts[r], self.row_starts[r + 1]):
                line[self.place[self.row_columns[e]] >> 6] |= bit(self.place[self.row_columns[e]])
            line[self.column_words + (i >> 6)] = bit(i)
            self.odd[i] = self.parity[r]
            self.load[i] = self.slack[r] + 1e-5 * (self.starts[r + 1] - self.starts[r]) * self.limits[r]
            self.steps += 4 + self.width + 3 * (self.row_starts[r + 1] - self.row_starts[r])

    cdef int eliminate(self) except -1 nogil:
        cdef int column, i, w, pivot, count, k, left = self.row_count, width = self.width
        cdef int* lines = self.lines
        cdef int* holders = self.holders
        cdef Word* line
        cdef Word* source
        for i in range(left):
            lines[i] = i
        for column in range(self.column_count):
            pivot, count = -1, 0
            for k in range(left):
                holders[count] = k
                count += has(self.matrix + <int64_t>lines[k] * width, column)
            self.steps += 4 + left
            for k in range(count):
                if pivot < 0 or self.load[lines[holders[k]]] < self.load[lines[pivot]]:
                    pivot = holders[k]
            # Cancelling the column would cost more than leaving it.
            if count == 0 or self.load[lines[pivot]] > self.region_columns[column].score + 0.1:
                continue
            source = self.matrix + <int64_t>lines[pivot] * width
            for k in range(count):
                if holders[k] != pivot:
                    i = lines[holders[k]]
                    line = self.matrix + <int64_t>i * width
                    for w in range(width):
                        line[w] ^= source[w]
                    self.odd[i] ^= self.odd[lines[pivot]]
                    self.load[i] += self.load[lines[pivot]]
                    self.steps += 8 + width
                    if self.odd[i]:
                        self.consider(line)
            left -= 1
            lines[pivot] = lines[left]
        return 0

    cdef int consider(self, const Word* line) except -1 nogil:
        cdef double cost = 0
        cdef uint64_t digest = 0
        cdef int w, r
        cdef Word word
        for w in range(self.width):
            word = line[w]
            while word:
                if w < self.column_words:
                    cost += self.region_columns[64 * w + lowest(word)].score
                else:
                    r = self.region_rows[64 * (w - self.column_words) + lowest(word)].item
                    cost += self.slack[r]
                    digest += scrambled(r)
                self.steps += 3
                if cost > MOST_COST:
                    return 0
                word &= word - 1
        if is_new(self.seen, SEEN_SLOTS, digest):
            self.write_cut(line + self.column_words)
        return 0

    cdef int write_cut(self, const Word* summed) except -1 nogil:
        cdef int w, r, e, v, count = 0, limit = 0
        cdef Word word
        for w in range(self.width - self.column_words):
            word = summed[w]
            while word:
                r = self.region_rows[64 * w + lowest(word)].item
                word &= word - 1
                limit += self.limits[r]
                for e in range(self.starts[r], self.starts[r + 1]):
                    v = self.columns[e]
                    self.touched[count] = v
                    count += self.sums[v] == 0
                    self.sums[v] += self.coefficients[e]
                self.steps += 10 + 6 * (self.starts[r + 1] - self.starts[r])
        for e in range(count):
            v = self.touched[e]
            if self.sums[v] & 1 and self.x[v] >= 1 - WHOLE:  # add the row x[v] <= 1
                self.sums[v] += 1
                limit += 1
        for e in range(count):
            v = self.touched[e]
            if self.sums[v] > 1:
                add_term(&self.cuts, v, self.sums[v] >> 1)
            self.sums[v] = 0
        return end_row(&self.cuts, limit >> 1)

    def separate(self, int64_t steps):
        """Cuts from regions of `most_rows` rows, until every row has been in one or the steps are spent."""
        cdef int first = random_below(&self.random, self.m), i, r
        cdef int64_t last = self.steps + steps
        with nogil:
            for i in range(self.m):
                r = <int>((<int64_t>first + i) % self.m)
                if not self.reached[r] and self.row_starts[r] < self.row_starts[r + 1]:
                    self.gather(r, self.most_rows)
                    self.fill_matrix()
                    self.eliminate()
                    if self.steps > last:
                        break
        return take_rows(&self.cuts)
