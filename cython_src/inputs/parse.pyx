"""The inner loops of the file readers.

A scanner takes a block of whole lines, each ended by a line feed, and adds the edges of one ordinary line
after another. It stops before any other line, and returns its position and the number of lines taken.
Headers, odd spellings and every error message are left to the readers, in Python. No loop here passes a
line feed, so the block's last byte keeps all of them in bounds.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memchr, memcmp

from inputs.fields cimport (
    QUOTE, Field, after_padding, ends_field, is_cut_name, is_error_cell, take_field,
)
from inputs.name_cache cimport NAME_BYTES, Name, NameCache, make_room, slot_for, spell
from inputs.words cimport (
    Text, after_blanks, after_line, ends_word, is_blank, is_digit, opens_comment, take_digits,
    take_number, take_value,
)
from base.watch cimport Watch, tick, watch_until

import numpy as np


cdef extern from "base/bits.h":
    int mct_lowest(uint64_t x) noexcept nogil
    int mct_popcount(uint64_t x) noexcept nogil

cdef enum:
    # Labels that are plain numbers below this stand for themselves, and need no look-up.
    PLAIN_LIMIT = 100_000_000


cdef Text end_of(bytes block, Py_ssize_t position) except NULL:
    if not 0 <= position < len(block) or not block.endswith(b"\n"):
        raise ValueError("a scanner needs a position in a block of whole lines")
    return <Text>block + len(block)


def with_line_feeds(bytes text not None):
    """The text with a line feed for each CR LF and each lone CR."""
    cdef Text old = text
    cdef bytearray result = bytearray(len(text) + 1)
    cdef unsigned char* new = result
    cdef Py_ssize_t i, size = 0
    for i in range(len(text)):
        new[size] = c"\n" if old[i] == c"\r" else old[i]
        size += (old[i] != c"\r") | (old[i + 1] != c"\n")  # a zero follows the last byte
    return new[:size]


@cython.final
cdef class Pairs:
    """A growing list of edges. `numpy.asarray` gives an (m, 2) view, after which it cannot grow."""

    cdef int* ends
    cdef readonly Py_ssize_t count
    cdef Py_ssize_t room
    cdef bint viewed
    cdef Py_ssize_t shape[2]
    cdef Py_ssize_t strides[2]

    def __cinit__(self):
        self.grow()

    def __dealloc__(self):
        free(self.ends)

    cdef int grow(self) except -1:
        if self.viewed:
            raise BufferError("the edges are in use")
        cdef size_t room = max(2 * self.room, 1 << 14)
        cdef void* ends = realloc(self.ends, room * 2 * sizeof(int)) if room < <size_t>-1 // 32 else NULL
        if ends == NULL:
            raise MemoryError
        self.ends, self.room = <int*>ends, room
        return 0

    cdef inline int push(self, int64_t u, int64_t v) except -1:
        if self.count == self.room:
            self.grow()
        self.ends[2 * self.count] = <int>u
        self.ends[2 * self.count + 1] = <int>v
        self.count += 1
        return 0

    def add(self, int u, int v):
        self.push(u, v)

    def __getbuffer__(self, Py_buffer* view, int _flags):
        self.viewed = True
        self.shape[0], self.shape[1] = self.count, 2
        self.strides[0], self.strides[1] = 2 * sizeof(int), sizeof(int)
        view.buf, view.obj, view.len = self.ends, self, self.count * 2 * sizeof(int)
        view.format, view.itemsize, view.readonly = "i", sizeof(int), False
        view.ndim, view.shape, view.strides = 2, self.shape, self.strides
        view.suboffsets = view.internal = NULL


def scan_dimacs(Pairs pairs not None, int n, bytes block not None, Py_ssize_t position):
    """Takes comments, and `e u v` or `u v` with both vertices in 1..n."""
    cdef Text end = end_of(block, position)
    cdef Text line = <Text>block + position
    cdef Text p
    cdef Py_ssize_t lines = 0
    cdef int64_t u, v
    while line < end:
        p = after_blanks(line)
        if (p[0] | 32 == c"e" and is_blank(p[1])) or is_digit(p[0]):
            p += not is_digit(p[0])
            u = take_number(&p)
            v = take_number(&p)
            if not (0 < u <= n and 0 < v <= n):
                break
            pairs.push(u - 1, v - 1)
        elif not (p[0] == c"\n" or p[0] | 32 == c"c" or opens_comment(p)):
            break
        line = after_line(p, end)
        lines += 1
    return line - <Text>block, lines


def scan_matrix(Pairs pairs not None, int n, int values, bytes block not None, Py_ssize_t position):
    """Takes comments, and a row and a column in 1..n with `values` numbers. A zero becomes a loop."""
    cdef Text end = end_of(block, position)
    cdef Text line = <Text>block + position
    cdef Text p
    cdef Py_ssize_t lines = 0
    cdef int64_t u, v
    cdef int non_zero
    while line < end:
        p = after_blanks(line)
        if not (p[0] == c"\n" or opens_comment(p)):
            u = take_number(&p)
            v = take_number(&p)
            non_zero = values == 0
            for _ in range(values):
                non_zero |= take_value(&p)
            if not (0 < u <= n and 0 < v <= n and non_zero >= 0):
                break
            pairs.push(u - 1, (v if non_zero else u) - 1)
        line = after_line(p, end)
        lines += 1
    return line - <Text>block, lines


@cython.final
cdef class MetisRows:
    """Takes comments, and the rows of n vertices: `leading` numbers, then neighbours in 1..n."""

    cdef Pairs pairs
    cdef int n, leading, weight_at
    cdef bint edge_weights
    cdef readonly int rows
    cdef readonly list weights

    def __cinit__(self, Pairs pairs not None, int n, int leading, int weight_at, bint edge_weights):
        self.pairs, self.n, self.edge_weights = pairs, n, edge_weights
        self.leading, self.weight_at, self.weights = leading, weight_at, []

    def scan(self, bytes block not None, Py_ssize_t position):
        cdef Text end = end_of(block, position)
        cdef Text line = <Text>block + position
        cdef Text p
        cdef Py_ssize_t lines = 0
        while line < end:
            p = after_blanks(line)
            if not (opens_comment(p) or (p[0] == c"\n" and (self.rows == self.n or self.leading))):
                if self.rows == self.n or not self.take_row(p):
                    break
                self.rows += 1
            line = after_line(p, end)
            lines += 1
        return line - <Text>block, lines

    cdef int take_row(self, Text p) except -1:
        cdef int64_t number
        cdef int i
        for i in range(self.leading):
            number = take_number(&p)
            if number < 0:
                return False
            if i == self.weight_at:
                self.weights.append(number)
        while after_blanks(p)[0] != c"\n":
            number = take_number(&p)
            if not 0 < number <= self.n or (self.edge_weights and take_value(&p) < 0):
                return False
            self.pairs.push(self.rows, number - 1)
        return True


cdef bytes text_of(Field* field):
    cdef bytes text = field.start[:field.stop - field.start], mark
    if field.quote and memchr(field.start, field.quote, field.stop - field.start):
        mark = bytes([field.quote])
        return text.replace(mark + mark, mark)
    return text


cdef inline bint says(Field* field, bytes text) except -1:
    cdef Py_ssize_t length = field.stop - field.start
    return length == len(text) and memcmp(field.start, <const char*>text, length) == 0


def split(bytes line not None, unsigned char delimiter, Py_ssize_t most):
    """The first fields of a line, as `LabelRows` sees them. None if a quotation is not closed."""
    cdef bytes ended = line + b"\n"
    cdef Text p = ended
    cdef Field field
    fields = []
    while after_padding(p, delimiter)[0] != c"\n" and len(fields) < most:
        p = take_field(p, delimiter, &field)
        if p == NULL:
            return None
        fields.append(text_of(&field))
    return fields


@cython.final
cdef class LabelRows:
    """Takes comments, empty rows, repeats of the header, and rows with a label in each of two columns.

    A plain number is stored as itself, and any other label as ~i, where i is its place in `names`.
    The delimiter " " stands for any run of blanks.
    """

    cdef Pairs pairs
    cdef unsigned char delimiter
    cdef int first, second
    cdef bytes first_title, second_title  # the header's, or empty
    cdef NameCache cache
    cdef readonly dict names
    cdef readonly list first_lines  # where each name first stands
    cdef readonly int64_t line  # the last that was taken
    cdef readonly int64_t tight_comment  # the first line like "#word", which could also be a row; or 0
    cdef readonly int64_t cut_name  # the first line where " # " ends a name, and could be part of it; or 0
    cdef readonly int64_t stray_quote  # the first line whose quotation takes in lines and ends mid-cell; or 0
    cdef readonly bint further  # some row has more than the two columns
    cdef public bint notes_have_quotes  # a quotation in a further column may hold line breaks
    cdef bint in_quotation  # a further column runs on from the line before
    cdef int64_t opened  # the line of the last opening quote

    def __cinit__(self, Pairs pairs not None, unsigned char delimiter, columns, header, int64_t line):
        self.pairs, self.delimiter, self.line = pairs, delimiter, line
        self.first_title, self.second_title = header or (b"", b"")
        self.first, self.second = sorted(columns)
        if not 0 <= self.first < self.second or delimiter == c"\n":
            raise ValueError("a row needs two columns and a delimiter")
        self.names, self.first_lines = {}, []
        self.notes_have_quotes = True
        make_room(&self.cache, 0)

    def __dealloc__(self):
        free(self.cache.slots)

    @property
    def unclosed(self):
        return self.in_quotation

    def scan(self, bytes block not None, Py_ssize_t position):
        cdef Text end = end_of(block, position)
        cdef Text line = <Text>block + position
        cdef Text p
        cdef int64_t before = self.line
        while line < end:
            p = self.take_plain_row(line) if self.second == 1 and not self.in_quotation else NULL
            if p == NULL:
                p = self.take_row(line)
                if p == NULL:
                    break
            if p[0] != c"\n":
                self.further = True
                if self.delimiter != c" " and self.notes_have_quotes:
                    p = self.pass_further_columns(p)
            line = after_line(p, end)
            self.line += 1
        return line - <Text>block, self.line - before

    def scan_cells(self, bytes block not None, Py_ssize_t position):
        """Instead adds a pair for every cell that is not empty: its place among those, and its label."""
        cdef Text end = end_of(block, position)
        cdef Text line = <Text>block + position
        cdef Text p
        cdef Field field
        cdef int64_t before = self.line
        cdef int place
        while line < end:
            p, place = after_blanks(line), 0
            if opens_comment(p):
                p = after_line(p, end) - 1
            while after_padding(p, self.delimiter)[0] != c"\n":
                p = take_field(p, self.delimiter, &field)
                if p == NULL:
                    return line - <Text>block, self.line - before
                if not field.quote and field.stop - field.start == 1 and field.start[0] == c"#":
                    break
                if field.start != field.stop:
                    self.pairs.push(place, self.code_of(&field))
                    place += 1
            line = after_line(p, end)
            self.line += 1
        return line - <Text>block, self.line - before

    cdef inline Text take_plain_row(self, Text p) except? NULL:
        """The common case in one pass: a number, the delimiter and a number."""
        cdef int64_t u = take_plain(&p), v
        if u < 0 or not (p[0] == self.delimiter or (self.delimiter == c" " and p[0] == c"\t")):
            return NULL
        p += 1
        v = take_plain(&p)
        if v < 0 or not ends_field(p, self.delimiter) or (p[0] == c" " and self.delimiter != c" "):
            return NULL
        self.pairs.push(u, v)
        return p + (p[0] != c"\n")

    cdef Text take_row(self, Text line) except? NULL:
        cdef Text p = line
        cdef Field one, other
        cdef int column
        if self.in_quotation:
            return p
        while is_blank(p[0]) or p[0] == self.delimiter:
            p += 1
        if p[0] == c"\n":
            return p
        p = after_blanks(line)
        if opens_comment(p) and not is_error_cell(p, self.delimiter):
            if not self.tight_comment and not ends_word(p[1]):
                self.tight_comment = self.line + 1
            while p[0] != c"\n":
                p += 1
            return p
        p = line
        for column in range(self.second + 1):
            p = take_field(p, self.delimiter, &other)
            if p == NULL:
                return NULL
            if column == self.first:
                one = other
        if one.start == one.stop and other.start == other.stop and one.quote:
            return p
        if one.start == one.stop or other.start == other.stop:
            return NULL
        if self.delimiter == c" " and not other.quote and other.stop - other.start == 1:
            if other.start[0] == c"#":
                return NULL
        if not (says(&one, self.first_title) and says(&other, self.second_title)):
            if self.delimiter != c" " and not self.cut_name and is_cut_name(&other):
                self.cut_name = self.line + 1
            self.push_labels(&one, &other)
        return p

    cdef Text pass_further_columns(self, Text p) noexcept:
        """Follows double quotes to the end of the line, since a cell of notes may hold line breaks."""
        cdef bint at_start = not self.in_quotation
        while p[0] != c"\n":
            if p[0] == QUOTE and self.in_quotation:
                self.in_quotation = p[1] == QUOTE
                p += self.in_quotation
                if not (self.in_quotation or self.stray_quote or self.opened > self.line):
                    if not ends_field(after_padding(p + 1, self.delimiter), self.delimiter):
                        self.stray_quote = self.opened
            elif p[0] == QUOTE and at_start:
                self.in_quotation, self.opened = True, self.line + 1
            at_start = p[0] == self.delimiter or (at_start and p[0] == c" ")
            p += 1
        return p

    cdef int push_labels(self, Field* one, Field* other) except -1:
        cdef int64_t u = self.code_of(one)
        return self.pairs.push(u, self.code_of(other))

    cdef int64_t code_of(self, Field* field) except? -1:
        cdef Text p = field.start
        cdef int64_t number = take_plain(&p)
        if number >= 0 and p == field.stop:
            return number
        cdef size_t length = field.stop - field.start
        cdef Name name
        if length > NAME_BYTES or (field.quote and memchr(field.start, field.quote, length)):
            return ~self.place_of(text_of(field))
        spell(&name, field.start, length)
        cdef Name* slot = slot_for(&self.cache, &name)
        if slot != NULL and slot.place:
            return ~<int64_t>(slot.place - 1)
        name.place = <int>self.place_of(text_of(field)) + 1
        if slot != NULL:
            slot[0] = name
        make_room(&self.cache, len(self.names))
        return ~<int64_t>(name.place - 1)

    cdef int64_t place_of(self, bytes name) except -1:
        place = self.names.get(name)
        if place is None:
            if len(self.names) >= INT32_MAX - PLAIN_LIMIT:
                raise MemoryError
            place = self.names[name] = len(self.names)
            self.first_lines.append(self.line + 1)
        return place


cdef inline int64_t take_plain(Text* cursor) noexcept nogil:
    """Passes digits. Gives -1 unless they are a number below PLAIN_LIMIT with no leading zero."""
    cdef Text start = cursor[0]
    cdef Text p = start
    cdef uint64_t value = take_digits(&p)
    cursor[0] = p
    return <int64_t>value if 0 < p - start <= 8 and (start[0] != c"0" or p - start == 1) else -1


def renumber(int[::1] ends not None):
    """Turns the codes of `LabelRows` into vertices: the plain numbers in rising order, then the names.

    Returns those numbers.
    """
    cdef Py_ssize_t count = ends.shape[0], i
    cdef int largest = 0, code, total = 0
    cdef Watch watch = watch_until(float("inf"))
    for i in range(count):
        largest = max(largest, ends[i])
    cdef uint64_t[::1] present = np.zeros(largest // 64 + 1, np.uint64)
    cdef int[::1] before = np.empty(largest // 64 + 1, np.int32)
    for i in range(count):
        if ends[i] >= 0:
            present[ends[i] >> 6] |= <uint64_t>1 << (ends[i] & 63)
        tick(&watch, 1)
    for i in range(present.shape[0]):
        before[i] = total
        total += mct_popcount(present[i])
    numbers = np.empty(total, np.int32)
    cdef int[::1] number_of = numbers
    cdef uint64_t word
    for i in range(present.shape[0]):
        word, code = present[i], before[i]
        while word:
            number_of[code] = <int>(64 * i) + mct_lowest(word)
            word &= word - 1
            code += 1
    for i in range(count):
        code = ends[i]
        if code < 0:
            ends[i] = total + ~code
        elif total <= largest:
            word = present[code >> 6] & ((<uint64_t>1 << (code & 63)) - 1)
            ends[i] = before[code >> 6] + mct_popcount(word)
        tick(&watch, 1)
    return numbers
