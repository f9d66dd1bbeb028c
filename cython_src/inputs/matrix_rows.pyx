"""What kind of value each cell in a row of a text matrix has."""

from inputs.fields cimport Field, after_padding, take_field
from inputs.words cimport Text, is_digit


cpdef enum:
    EMPTY
    ZERO
    ONE
    NUMBER  # any other
    WORD


cdef dict NAMED = {b"false": ZERO, b"true": ONE, b"inf": NUMBER, b"-inf": NUMBER, b"+inf": NUMBER}


cdef inline int kind_of_number(Text p, Text stop) noexcept nogil:
    """The decimal mark may be a comma. No arithmetic is done, so a tiny value is never taken for zero."""
    cdef int digits = 0, total = 0
    cdef bint point = False, scaled = p[0] == c"-"
    cdef unsigned char units = 0
    p += p[0] == c"-" or p[0] == c"+"
    while p < stop and (is_digit(p[0]) or (not point and (p[0] == c"." or p[0] == c","))):
        if is_digit(p[0]):
            digits, total = 1, min(total + p[0] - c"0", 2)
            units = units if point else p[0]
        else:
            point = True
        p += 1
    if p + 1 < stop and p[0] | 32 == c"e":
        p += 1 + (p + 2 < stop and (p[1] == c"-" or p[1] == c"+"))
        while p < stop and is_digit(p[0]):
            scaled |= p[0] != c"0"
            p += 1
    if p != stop or not digits:
        return WORD
    return ZERO if total == 0 else ONE if total == 1 and units == c"1" and not scaled else NUMBER


def cell_kinds(bytes line not None, unsigned char delimiter):
    """A byte for each cell. A quotation that is not closed is a last WORD."""
    cdef bytes ended = line + b"\n"
    cdef Text p = ended
    cdef bytearray result = bytearray(len(ended))
    cdef unsigned char* kinds = result
    cdef Py_ssize_t count = 0
    cdef Field field
    while p != NULL and after_padding(p, delimiter)[0] != c"\n":
        p = take_field(p, delimiter, &field)
        if p == NULL:
            kinds[count] = WORD
        elif field.start != field.stop:
            kinds[count] = kind_of_number(field.start, field.stop)
            if kinds[count] == WORD and field.stop - field.start <= 5:
                kinds[count] = NAMED.get(field.start[:field.stop - field.start].lower(), WORD)
        count += 1
    return kinds[:count]
