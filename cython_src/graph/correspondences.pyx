"""Which pairs of matched points keep their distance."""

from libc.math cimport fabs, sqrt

from base.bitset cimport Word, bit
from base.buffers cimport address


cdef inline void squared_distances(
    const double* points, Py_ssize_t stride, int dimensions, int v, int left, double* squares
) noexcept nogil:
    """The squared distances from point v to the 64 points from `left` on."""
    cdef int d, i
    cdef double own
    for i in range(64):
        squares[i] = 0
    for d in range(dimensions):
        own = points[d * stride + v]
        for i in range(64):
            squares[i] += (points[d * stride + left + i] - own) * (points[d * stride + left + i] - own)


def fill_rows(bits, source, target, int first, int stop, double tolerance, double loose):
    """Fill rows `first` to `stop`, up to the diagonal block. The points are (d, n) arrays, padded to blocks.

    Squares rule out most pairs without a root. `loose` is the tolerance with room for their rounding.
    """
    cdef Py_ssize_t words = bits.shape[1], stride = source.shape[1]
    cdef int v, left, i, count, n = len(bits), in_source = len(source), in_target = len(target)
    cdef const double* sources = <double*>address(source, 8)
    cdef const double* targets = <double*>address(target, 8)
    cdef Word* rows = <Word*>address(bits, 8)
    cdef double a[64]
    cdef double b[64]
    cdef double excess[64]
    cdef int near[65]
    cdef Word word
    with nogil:
        for v in range(first, stop):
            for left in range(0, v + 1, 64):
                squared_distances(sources, stride, in_source, v, left, a)
                squared_distances(targets, stride, in_target, v, left, b)
                for i in range(64):
                    excess[i] = (a[i] - b[i]) * (a[i] - b[i]) - 2 * loose * loose * (a[i] + b[i])
                count = word = 0
                for i in range(min(64, n - left)):
                    near[count] = i
                    count += not excess[i] > 0
                for i in range(count):
                    word |= bit(near[i]) * (fabs(sqrt(a[near[i]]) - sqrt(b[near[i]])) <= tolerance)
                rows[v * words + (left >> 6)] = word
