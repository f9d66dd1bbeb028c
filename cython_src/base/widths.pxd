# The width of a set in words, as a type, so that the compiler unrolls the loops of the commonest widths.
#
# A function that takes a `Width*` is compiled once for each width. The pointer itself is always NULL.

cdef struct OneWord:
    char unused

cdef struct TwoWords:
    char unused

cdef struct AnyWords:
    char unused

ctypedef fused Width:
    OneWord
    TwoWords
    AnyWords


cdef inline Py_ssize_t words_of(Width* _width, Py_ssize_t words) noexcept nogil:
    """`words`, which becomes a compile-time constant for OneWord and TwoWords."""
    if Width is OneWord:
        return 1
    elif Width is TwoWords:
        return 2
    else:
        return words
