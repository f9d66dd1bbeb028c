# Blanks, comments and numbers, in a line that a line feed ends. Only `after_line` passes that line feed.

from cpython.conversion cimport PyOS_string_to_double
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memchr

ctypedef const unsigned char* Text


cdef inline bint is_blank(unsigned char c) noexcept nogil:
    return c == c" " or c == c"\t"


cdef inline bint is_digit(unsigned char c) noexcept nogil:
    return <unsigned char>(c - c"0") < 10


cdef inline bint ends_word(unsigned char c) noexcept nogil:
    return is_blank(c) or c == c"\n"


cdef inline bint opens_comment(Text p) noexcept nogil:
    return p[0] == c"#" or p[0] == c"%" or (p[0] == c"/" and p[1] == c"/")


cdef inline Text after_blanks(Text p) noexcept nogil:
    while is_blank(p[0]):
        p += 1
    return p


cdef inline Text after_line(Text p, Text end) noexcept nogil:
    return p + 1 if p[0] == c"\n" else <Text>memchr(p, c"\n", end - p) + 1


cdef inline uint64_t take_digits(Text* cursor) noexcept nogil:
    """Passes digits. Gives their value, modulo 2**64."""
    cdef uint64_t value = 0
    while is_digit(cursor[0][0]):
        value = value * 10 + (cursor[0][0] - c"0")
        cursor[0] += 1
    return value


cdef inline int64_t take_number(Text* cursor) noexcept nogil:
    """Passes blanks and a word of up to 18 digits. Gives -1 for any other word."""
    cdef Text start = after_blanks(cursor[0])
    cdef Text p = start
    cdef uint64_t value = take_digits(&p)
    cursor[0] = p
    return <int64_t>value if 0 < p - start <= 18 and ends_word(p[0]) else -1


cdef inline bint read_value(Text start, Text stop, double* value) except -1:
    """Whether the text is a number, a truth value or a missing one, which is NaN.

    The decimal mark may be a comma.
    """
    cdef Text p = start + (start < stop and start[0] == c"-")
    cdef Text first = p
    cdef uint64_t digits = take_digits(&p), scale = 1
    cdef char* end
    if first < p < stop and (p[0] == c"." or p[0] == c","):
        p += 1
        while is_digit(p[0]):
            digits, scale, p = 10 * digits + (p[0] - c"0"), 10 * scale, p + 1
    if first < p == stop and stop - first <= 15:  # a double holds both exactly, so it rounds only once
        value[0] = (<double>digits if first == start else -<double>digits) / scale
        return True
    if first < p:
        value[0] = PyOS_string_to_double(<const char*>start, &end, NULL)
        if <Text>end == stop:
            return True
    word = start[:stop - start].lower().rstrip(b"}")  # as NetworkX writes a weight
    if word in (b"", b"-", b".", b"?", b"na", b"n/a", b"#n/a", b"<na>", b"null", b"none"):
        word = b"nan"
    elif word in (b"true", b"t", b"yes", b"false", b"f", b"no"):
        word = b"1" if word[:1] in b"ty" else b"0"
    try:
        # Typesetters have a minus sign of their own, and Fortran has D for E.
        value[0] = float(word.replace(b"\xe2\x88\x92", b"-").replace(b",", b".").replace(b"d", b"e"))
    except ValueError:
        return False
    return True


cdef inline bint take_value(Text* cursor, double* value) except -1:
    """Passes blanks and a word. Gives whether it is a number."""
    cdef Text start = after_blanks(cursor[0])
    cursor[0] = start
    while not ends_word(cursor[0][0]):
        cursor[0] += 1
    return read_value(start, cursor[0], value) and value[0] == value[0]
