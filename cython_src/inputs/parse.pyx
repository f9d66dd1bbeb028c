"""The inner loops of the file readers.

A scanner takes a block of whole lines, each ended by a line feed, and adds the edges of one ordinary line
after another. It stops before any other line, and returns its position and the number of lines taken.
Headers, odd spellings and every error message are left to the readers, in Python. No loop here passes a
line feed, so the block's last byte keeps all of them in bounds.
"""

cimport cython
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcmp, memcpy

from inputs.fields cimport Field, after_padding, could_be_thousands, ends_field, is_cut_name, take_field
from inputs.name_cache cimport NAME_BYTES, Name, NameCache, make_room, slot_for, spell
from inputs.words cimport (
    Text, after_blanks, after_line, ends_word, is_blank, opens_comment, read_value, take_digits, take_number,
    take_value,
)
from base.watch cimport Watch, tick, watch_until

import numpy as np


cdef extern from "base/bits.h":
    int mct_lowest(uint64_t x) noexcept nogil
    int mct_popcount(uint64_t x) noexcept nogil

cdef enum:
    # Labels that are plain numbers below this stand for themselves, and need no look-up.
    PLAIN_LIMIT = 100_000_000
    MOST_LABELS = 4  # a row names two nodes, and perhaps their two families
    KEPT_COMMENTS = 1000
    PAIR_BYTES = 8


cdef Text end_of(bytes block, Py_ssize_t position) except NULL:
    if not 0 <= position < len(block) or not block.endswith(b"\n"):
        raise ValueError("a scanner needs a position in a block of whole lines")
    return <Text>block + len(block)


@cython.final
cdef class Pairs:
    """A growing list of edges, each a pair of 32-bit integers. A value takes the room of one pair."""

    cdef bytearray data
    cdef readonly Py_ssize_t count

    def __cinit__(self):
        self.data = bytearray()

    cdef inline char* next_place(self) except NULL:
        if PAIR_BYTES * self.count == len(self.data):
            PyByteArray_Resize(self.data, 2 * len(self.data) + (PAIR_BYTES << 14))
        self.count += 1
        return PyByteArray_AS_STRING(self.data) + PAIR_BYTES * (self.count - 1)

    cpdef int add(self, int u, int v) except -1:
        cdef int* ends = <int*>self.next_place()
        ends[0], ends[1] = u, v
        return 0

    cdef inline int add_value(self, double value) except -1:
        memcpy(self.next_place(), &value, sizeof(double))
        return 0

    def drain(self):
        """Empties the list into an (m, 2) array."""
        pairs = np.frombuffer(self.data, np.int32, 2 * self.count).reshape(-1, 2)
        self.data, self.count = bytearray(), 0
        return pairs


def scan_numbered(Pairs pairs not None, int n, int values, bint is_dimacs, bytes block not None,
                  Py_ssize_t position):
    """Takes comments, and lines of two vertices in 1..n and then as many numbers as `values` says.

    In DIMACS, a comment may also start with c, and an edge with e or a.
    """
    cdef Text end = end_of(block, position)
    cdef Text line = <Text>block + position
    cdef Text p
    cdef Py_ssize_t lines = 0
    cdef int64_t u, v
    cdef double real = 0, imaginary = 0
    while line < end:
        p = after_blanks(line)
        if not (p[0] == c"\n" or opens_comment(p) or (is_dimacs and p[0] | 32 == c"c")):
            p += is_dimacs and p[0] | 32 in (c"e", c"a") and is_blank(p[1])
            u = take_number(&p)
            v = take_number(&p)
            if not (0 < u <= n and 0 < v <= n):
                break
            if (values > 0 and not take_value(&p, &real)) or (values > 1 and not take_value(&p, &imaginary)):
                break
            pairs.add(<int>u - 1, <int>v - 1)
            if values > 0:
                pairs.add_value(real)
            if values > 1:
                pairs.add_value(imaginary)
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
        cdef double weight
        cdef int i
        for i in range(self.leading):
            number = take_number(&p)
            if number < 0:
                return False
            if i == self.weight_at:
                self.weights.append(number)
        while after_blanks(p)[0] != c"\n":
            number = take_number(&p)
            if not 0 < number <= self.n or (self.edge_weights and not take_value(&p, &weight)):
                return False
            self.pairs.add(self.rows, <int>number - 1)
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
        fields.append(text_of(&field).decode())
    return fields


def values_of(bytes line not None, unsigned char delimiter, double empty, bint exactly=False):
    """A number for each field: `empty` for an empty one, and NaN for a word. And which fields are words.

    A mark for a missing value is NaN, but no word. If the size must be known `exactly`, 1,234 is a word.
    """
    cdef bytes ended = line + b"\n"
    cdef Text p = ended
    cdef Field field
    cdef Py_ssize_t count = 0
    result, words = np.empty(len(ended)), []
    cdef double[::1] values = result
    while p != NULL and after_padding(p, delimiter)[0] != c"\n":
        p = take_field(p, delimiter, &field)
        if p != NULL and field.start == field.stop:
            values[count] = empty
        elif (
            p == NULL
            or not read_value(field.start, field.stop, &values[count])
            or (exactly and could_be_thousands(&field, delimiter))
        ):
            values[count] = np.nan
            words.append(count)
        count += 1
    return result[:count], words


@cython.final
cdef class LabelRows:
    """Takes comments, empty rows, repeats of the header, and rows with a label in two or four `columns`.

    A label's code is the number itself if it is a plain one, and otherwise ~i, where i is its place in
    `names`. A row adds its codes to the pairs, and then the value in the column `score`, unless that is -1.
    The delimiter " " stands for any run of blanks.
    """

    cdef Pairs pairs
    cdef unsigned char delimiter
    cdef int columns[MOST_LABELS + 1]  # the columns of the labels, and then that of the score
    cdef int labels, last_column
    cdef bint is_scored, is_plain
    cdef bytes first_title, last_title  # the header's names for the first and last columns of labels
    cdef NameCache cache
    cdef readonly dict names
    cdef readonly list first_lines  # the line where each name first stands
    cdef readonly int64_t line  # the number of the last line that was taken
    cdef readonly dict tight_comments  # the first lines like "#word", which could also be rows, by number
    cdef public bint has_tight_comments  # whether lines like "#word" are comments, and not rows
    cdef readonly int64_t cut_name  # the first line where " # " ends a name, and could be part of it; or 0

    def __cinit__(self, Pairs pairs not None, unsigned char delimiter, int64_t line=0, columns=(0, 1),
                  int score=-1, titles=None):
        if len(columns) not in (2, MOST_LABELS) or min(columns) < 0 or delimiter == c"\n":
            raise ValueError("a row needs two or four columns, and a delimiter")
        self.pairs, self.delimiter, self.line = pairs, delimiter, line
        for i, column in enumerate([*columns, score]):
            self.columns[i] = column
        self.labels, self.last_column, self.is_scored = len(columns), max(*columns, score), score >= 0
        self.is_plain = tuple(columns) == (0, 1) and not self.is_scored
        self.first_title, self.last_title = titles or (b"", b"")
        self.names, self.first_lines, self.tight_comments, self.has_tight_comments = {}, [], {}, True
        make_room(&self.cache, 0)

    def __dealloc__(self):
        free(self.cache.slots)

    def scan(self, bytes block not None, Py_ssize_t position):
        cdef Text end = end_of(block, position)
        cdef Text line = <Text>block + position
        cdef Text p
        cdef int64_t before = self.line
        while line < end:
            p = self.take_plain_row(line) if self.is_plain else NULL
            if p == NULL:
                p = self.take_row(line, end)
                if p == NULL:
                    break
            line = after_line(p, end)
            self.line += 1
        return line - <Text>block, self.line - before

    def scan_cells(self, bytes block not None, Py_ssize_t position):
        """Takes rows of any length. Each filled cell adds a pair: its place in its row, and its code."""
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
                if not field.quote and says(&field, b"#"):
                    break
                if field.start != field.stop:
                    self.pairs.add(place, self.code_of(&field))
                    place += 1
            line = after_line(p, end)
            self.line += 1
        return line - <Text>block, self.line - before

    cdef inline Text take_plain_row(self, Text p) except? NULL:
        """The common case in one pass: a number, the delimiter and a number."""
        cdef int u = take_plain(&p), v
        if u < 0 or not (p[0] == self.delimiter or (self.delimiter == c" " and p[0] == c"\t")):
            return NULL
        p += 1
        v = take_plain(&p)
        if v < 0 or not ends_field(p, self.delimiter) or (p[0] == c" " and self.delimiter != c" "):
            return NULL
        self.pairs.add(u, v)
        return p

    cdef Text take_row(self, Text line, Text end) except? NULL:
        cdef Text p = line
        cdef Field field
        cdef Field cells[MOST_LABELS + 1]
        cdef Field* last = &cells[self.labels - 1]
        cdef Field* scored = &cells[self.labels]
        cdef int column, i, code, empty = 0
        cdef double score = 0
        while is_blank(p[0]) or p[0] == self.delimiter:
            p += 1
        if p[0] == c"\n":
            return p
        p = after_blanks(line)
        if opens_comment(p) and (self.has_tight_comments or ends_word(p[1])):
            end = after_line(p, end) - 1
            if not ends_word(p[1]) and len(self.tight_comments) < KEPT_COMMENTS:
                self.tight_comments[self.line + 1] = p[:end - p]
            return end
        p = line
        for column in range(self.last_column + 1):
            p = take_field(p, self.delimiter, &field)
            if p == NULL:
                return NULL
            for i in range(self.labels + self.is_scored):
                if self.columns[i] == column:
                    cells[i] = field
        for i in range(self.labels):
            empty += cells[i].start == cells[i].stop
        if empty:
            return p if empty == self.labels and cells[0].quote else NULL
        if self.delimiter == c" " and not last.quote and says(last, b"#"):
            return NULL
        if says(&cells[0], self.first_title) and says(last, self.last_title):
            return p
        if self.is_scored and (
            not read_value(scored.start, scored.stop, &score) or could_be_thousands(scored, self.delimiter)
        ):
            return NULL
        if self.delimiter != c" " and not self.cut_name and is_cut_name(last):
            self.cut_name = self.line + 1
        for i in range(0, self.labels, 2):
            code = self.code_of(&cells[i])
            self.pairs.add(code, self.code_of(&cells[i + 1]))
        if self.is_scored:
            self.pairs.add_value(score)
        return p

    cdef int code_of(self, Field* field) except? -1:
        cdef Text p = field.start
        cdef int number = take_plain(&p)
        if number >= 0 and p == field.stop:
            return number
        cdef size_t length = field.stop - field.start
        cdef Name name
        if length > NAME_BYTES or (field.quote and memchr(field.start, field.quote, length)):
            return ~self.place_of(text_of(field))
        spell(&name, field.start, length)
        cdef Name* slot = slot_for(&self.cache, &name)
        if slot != NULL and slot.place:
            return ~(slot.place - 1)
        name.place = self.place_of(text_of(field)) + 1
        if slot != NULL:
            slot[0] = name
        make_room(&self.cache, len(self.names))
        return ~(name.place - 1)

    cdef int place_of(self, bytes name) except -1:
        place = self.names.get(name)
        if place is None:
            if len(self.names) >= INT32_MAX - PLAIN_LIMIT:
                raise MemoryError
            place = self.names[name] = len(self.names)
            self.first_lines.append(self.line + 1)
        return place


cdef inline int take_plain(Text* cursor) noexcept nogil:
    """Passes digits. Gives -1 unless they are a number below PLAIN_LIMIT with no leading zero."""
    cdef Text start = cursor[0]
    cdef Text p = start
    cdef uint64_t value = take_digits(&p)
    cursor[0] = p
    return <int>value if 0 < p - start <= 8 and (start[0] != c"0" or p - start == 1) else -1


def renumber(int[::1] ends not None):
    """Turns the codes of `LabelRows` into vertices: the plain numbers in rising order, then the names.

    Returns the code of each vertex.
    """
    cdef Py_ssize_t count = ends.shape[0], i
    cdef int largest = -1, least = 0, code, total = 0
    cdef Watch watch = watch_until(float("inf"))
    for i in range(count):
        largest, least = max(largest, ends[i]), min(least, ends[i])
    cdef uint64_t[::1] present = np.zeros((largest - least) // 64 + 1, np.uint64)
    cdef int[::1] before = np.empty(present.shape[0], np.int32)
    for i in range(count):
        code = ends[i]
        if code < 0:
            code = ends[i] = largest - code
        present[code >> 6] |= <uint64_t>1 << (code & 63)
        tick(&watch, 1)
    for i in range(present.shape[0]):
        before[i] = total
        total += mct_popcount(present[i])
    codes = np.empty(total, np.int32)
    cdef int[::1] code_of = codes
    cdef uint64_t word
    cdef int v = 0
    for i in range(present.shape[0]):
        word = present[i]
        while word:
            code = <int>(64 * i) + mct_lowest(word)
            code_of[v] = code if code <= largest else largest - code
            word &= word - 1
            v += 1
    for i in range(count if total <= largest - least else 0):
        code = ends[i]
        word = present[code >> 6] & ((<uint64_t>1 << (code & 63)) - 1)
        ends[i] = before[code >> 6] + mct_popcount(word)
        tick(&watch, 1)
    return codes
