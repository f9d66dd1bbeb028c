# The fields of a table's row, which a line feed ends. The delimiter " " stands for any run of blanks.

from inputs.words cimport Text, ends_word, is_blank, is_digit


cdef enum:
    QUOTE = 34


cdef struct Field:
    Text start
    Text stop
    unsigned char quote  # the quotation mark that enclosed the field, or 0


cdef inline Text after_padding(Text p, unsigned char delimiter) noexcept nogil:
    while is_blank(p[0]) and (p[0] != delimiter or delimiter == c" "):
        p += 1
    return p


cdef inline bint ends_field(Text p, unsigned char delimiter) noexcept nogil:
    if delimiter == c" ":
        return ends_word(p[0])
    return p[0] == delimiter or p[0] == c"\n" or (p[0] == c" " and p[1] == c"#" and ends_word(p[2]))


cdef inline Text after_quotation(Text p, unsigned char delimiter) noexcept nogil:
    """From an opening mark to just after its closing mark. NULL if none closes the field."""
    cdef unsigned char mark = p[0]
    p += 1
    while p[0] != c"\n":
        if p[0] == mark and p[1] == mark:
            p += 1
        elif p[0] == mark and (ends_field(p + 1, delimiter) or (
            delimiter != c" " and ends_field(after_padding(p + 1, delimiter), delimiter)
        )):
            return p + 1
        p += 1
    return NULL


cdef inline Text take_field(Text p, unsigned char delimiter, Field* field) noexcept nogil:
    """Passes a field and its delimiter. NULL if a double quote opens it and is not closed."""
    cdef Text closed = NULL
    p = after_padding(p, delimiter)
    if p[0] == QUOTE or p[0] == c"'":
        closed = after_quotation(p, delimiter)
        if closed == NULL and p[0] == QUOTE:
            return NULL
    if closed != NULL:
        field[0] = Field(p + 1, closed - 1, p[0])
        p = after_padding(closed, delimiter)
    else:
        field.start, field.quote = p, 0
        while not ends_field(p, delimiter):
            p += 1
        field.stop = p
        while field.stop > field.start and is_blank((field.stop - 1)[0]):
            field.stop -= 1
    if delimiter == c" ":
        return p
    if p[0] == delimiter:
        return p + 1
    while p[0] != c"\n":  # the rest of the line is a comment
        p += 1
    return p


cdef inline bint could_be_thousands(Field* field, unsigned char delimiter) noexcept nogil:
    """Whether the field is like 1,234. Where semicolons part the fields, a comma is the decimal mark."""
    cdef Text p = field.start + (field.start[0] == c"-")
    return delimiter != c";" and 5 <= field.stop - p <= 7 and p[0] != c"0" and (field.stop - 4)[0] == c","


cdef inline bint is_cut_name(Field* field) noexcept nogil:
    """Whether a comment follows a field that has no quotes and is no whole number."""
    cdef Text p = field.start
    if field.quote or field.stop[0] != c" ":
        return False
    while is_digit(p[0]):
        p += 1
    if p == field.stop:
        return False
    p = field.stop
    while p[0] == c" ":
        p += 1
    return p[0] == c"#"
