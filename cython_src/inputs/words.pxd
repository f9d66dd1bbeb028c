# Blanks, comments and numbers, in a line that a line feed ends. Only `after_line` passes that line feed.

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


cdef inline int take_value(Text* cursor) noexcept nogil:
    """Passes blanks and a decimal number. Gives whether it is non-zero, or -1 for any other word."""
    cdef Text p = after_blanks(cursor[0])
    cdef bint any_digit = False, non_zero = False, point = False
    p += p[0] == c"-" or p[0] == c"+"
    while is_digit(p[0]) or (p[0] == c"." and not point):
        point |= p[0] == c"."
        any_digit |= p[0] != c"."
        non_zero |= p[0] > c"0"
        p += 1
    if p[0] == c"e" or p[0] == c"E":
        p += 1 + (p[1] == c"-" or p[1] == c"+")
        any_digit &= is_digit(p[0])
        while is_digit(p[0]):
            p += 1
    cursor[0] = p
    return non_zero if any_digit and ends_word(p[0]) else -1
