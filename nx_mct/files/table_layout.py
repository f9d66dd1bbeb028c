"""Tells from the start of a table how it is laid out: its delimiter, its titles and its header."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from nx_mct._native.parse import split
from nx_mct.files import limits
from nx_mct.files.content import Sample
from nx_mct.tables import headers
from nx_mct.tables.columns import positions_of
from nx_mct.tables.faults import Fault, option, quoted
from nx_mct.tables.headers import Columns
from nx_mct.tables.options import Options
from nx_mct.tables.spelling import NUMBER, Row, are_numbers, are_values, count_up, label_of

DELIMITERS = b"\t;,| "
TAB, BLANKS = b"\t "
_MOST_COLUMNS = 1000
_HEADER_ROWS = 10
# NetworkX's attribute dictionaries and comments at the end of a line may hold any delimiter.
_TRAILER = re.compile(rb"[ \t](?:\{['\"}]|#[ \t]).*")
_LONE_WEIGHT = re.compile(rb"\{'weight': ([-+.\de]+\})\s*$")


class Layout(NamedTuple):
    delimiter: int = BLANKS
    header: Row = ()
    lines_before: int = 0  # the number of lines up to the last title or the header
    titles: Sequence[bytes] = ()  # the titles and the header, as the file has them
    is_doubtful: bool = False  # whether the first row could be a title, or a header with unfamiliar names


def fields(line: bytes, delimiter: int, most: int = _MOST_COLUMNS) -> list[str]:
    """The cells of a line, up to its last that is not empty."""
    found = split(line, delimiter, most)
    if found is None:  # a quotation is not closed
        found = split(line + b'"', delimiter, most) or []
    while found and not found[-1]:
        found.pop()
    return found


def bare_fields(line: bytes, delimiter: int) -> list[str]:
    """The cells, less a comment or NetworkX's attributes. A lone weight stays where the scanner finds it."""
    if b"{" in line or b"#" in line:
        line = _TRAILER.sub(b"", _LONE_WEIGHT.sub(rb'"" \1', line) if delimiter == BLANKS else line)
    return fields(line, delimiter)


def cells(row: Row, columns: Columns) -> tuple[str, str]:
    first, second = (row[column] if column < len(row) else "" for column in columns)
    return first, second


def _best_delimiter(lines: list[bytes]) -> int:
    """The delimiter that best splits lines from the body of the table. Ties go to the earlier."""

    def merit(delimiter: int) -> tuple[bool, bool, bool]:
        rows = ([cell for cell in bare_fields(line, delimiter) if cell] for line in lines)
        pairs = [row[:2] for row in rows if len(row) >= 2]
        if 2 * len(pairs) < len(lines):
            return False, False, False
        shared = {u for u, _ in pairs} & {v for _, v in pairs}
        are_numbered = 2 * sum(map(are_numbers, pairs)) > len(lines)
        return True, are_numbered, bool(shared) and (delimiter != BLANKS or is_spaced)

    joined = b"\n".join(lines)
    is_spaced = not re.search(rb"[\t;|]|\D,|,\D", joined)  # any commas could be decimal marks
    best = max((d for d in DELIMITERS if d in joined or d == BLANKS), key=merit)
    if best == TAB and any(b"\t\t" in line.strip() or TAB not in line.strip() for line in lines):
        # Such tabs may only line the columns up, or be mixed with spaces.
        widths = {len(bare_fields(line, BLANKS)) for line in lines}
        is_full = all(all(cells(fields(line, TAB), (0, 1))) for line in lines)
        return BLANKS if len(widths) == 1 and widths != {1} and not is_full else TAB
    return best


def layout_of(sample: Sample, options: Options) -> Layout:
    """With the format "edgelist", a row that could be an edge is one. With "table", there is a header."""
    names = [name for name in (*(options.columns or ()), options.score) if isinstance(name, str)]
    if declared := _declared_header(sample, names):
        return declared
    numbers, lines = list(sample.rows), list(sample.rows.values())
    if names and lines:
        wanted = f"column{'s' * (len(names) > 1)} {' and '.join(map(quoted, names))}"
        raise Fault(f"no header has the {wanted}: the first row is {quoted(lines[0], 200)}", numbers[0])
    if not lines:
        return Layout()
    delimiter = _best_delimiter(lines[len(lines) // 2 :])
    top = _Top([bare_fields(line, delimiter) for line in lines], options.columns)
    start = (
        top.named_header(numbers, is_trusting=bool(options.format or options.columns)) or top.other_header()
    )
    if options.format == "table" and (not start or len(top.rows[start - 1]) < 2):
        start += 1
    header = top.rows[start - 1] if start else _commented_header(sample, delimiter, top.width)
    if len(header) == top.width - 1 > 1 and start and not options.columns:
        header = top.with_row_names(header, start, numbers, options)
    is_indexed = len(header) > 2 and not header[0]
    if not is_indexed and (not all(ends := cells(header, top.columns)) or are_numbers(ends)):
        header = []
    is_doubtful = not (header and start) and start < len(lines) and top.could_be_header(start, numbers)
    lines_before = numbers[start - 1] if start else 0
    return Layout(delimiter, list(map(label_of, header)), lines_before, lines[:start], is_doubtful)


def _possible_headers(sample: Sample) -> Iterator[tuple[int, bytes]]:
    """The first lines, comments too, up to one that begins with two numbers."""
    last = next(islice(sample.rows, limits.TITLE_LINES, None), None) or max(
        sample.rows, default=limits.TITLE_LINES
    )
    for number, line in enumerate(sample.text.split(b"\n", last)[:last], 1):
        yield number, line
        if re.match(rb"\s*\d+[\s,;|]+\d", line):
            return


def _declared_header(sample: Sample, names: list[str]) -> Layout | None:
    """The header that has the user's names, or else that of a known kind of table."""
    body = list(sample.rows.values())[len(sample.rows) // 2 :]
    for number, line in _possible_headers(sample):
        if not names and not re.search(rb"(?i)id1|interact|snp_a|id_a", line):
            continue
        for delimiter in DELIMITERS:
            is_comment = number not in sample.rows
            header = list(map(label_of, fields(line.lstrip(b"#% ") if is_comment else line, delimiter)))
            width = len(split(body[-1] if body else line, delimiter, _MOST_COLUMNS) or header)
            if width < 2 or (is_comment and not len(header) <= width <= len(header) + line.count(b"\t\t")):
                continue
            if not is_comment and {len(fields(row, delimiter)) for row in body} == {len(header) + 1}:
                header = ["", *header]  # R's row names have no title
            if all(positions_of(header, name) for name in names) if names else headers.known_table(header):
                return Layout(delimiter, header, number)
    return None


def _commented_header(sample: Sample, delimiter: int, width: int) -> list[str]:
    """The comment just above the first row, if it has a name for each of three or more columns."""
    above = sample.comments.strip().splitlines()
    header = fields(above[-1].lstrip(b"#% "), delimiter) if above else []
    return header if len(header) == width > 2 and header[0] else []


def _shape(label: str) -> str:
    return "?" if len(label) == 1 else re.sub(r"\d+", "0", label)


class _Top:
    """The first rows of a file. Its body, the later half, shows what an edge looks like."""

    def __init__(self, rows: list[list[str]], wanted: tuple[int | str, int | str] | None) -> None:
        self.rows, self._body = rows, rows[len(rows) // 2 :]
        self.width = Counter(map(len, self._body)).most_common(1)[0][0]
        used = sorted(map(int, wanted or {i for row in self._body for i, cell in enumerate(row) if cell}))
        self.columns: Columns = (used[0], used[1]) if len(used) >= 2 else (0, 1)

    def _other_labels(self, index: int, columns: Columns) -> set[str]:
        others = (row for row in self.rows[index + 1 :] if row != self.rows[index])
        return {cell for row in others for cell in cells(row, columns) if cell}

    def _names_recur(self, index: int) -> bool:
        names = {cell for cell in cells(self.rows[index], self.columns) if not NUMBER.fullmatch(cell)}
        return not names.isdisjoint(self._other_labels(index, self.columns))

    def _resembles_others(self, index: int, columns: Columns) -> bool:
        shapes = {_shape(label) for label in self._other_labels(index, columns) if not label.isdigit()}
        return any(_shape(cell) in shapes for cell in cells(self.rows[index], columns))

    def _heads_values(self, index: int) -> bool:
        """Whether the row has a word above numbers or truth values, in a column that holds no nodes."""
        row, below = self.rows[index], self.rows[max(index + 1, len(self.rows) - len(self._body)) :]
        for i, title in enumerate(row if len(row) > max(self.columns) else ()):
            column = [other[i] if i < len(other) else "" for other in below]
            is_title = i not in self.columns and title[:1].isalpha() and not are_values([title])
            if is_title and any(column) and are_values(column):
                return True
        return False

    def _is_above_header(self, index: int) -> bool:
        """Whether the row is a title of several words, and not a header above an edge with a stray word."""
        row, below = self.rows[index], index + 1
        if below + 1 >= len(self.rows) or not (self._heads_values(index) and self._heads_values(below)):
            return False
        is_plain_header = all(cell.isidentifier() for cell in row)
        return not is_plain_header and not self._names_recur(below)

    def named_header(self, numbers: list[int], *, is_trusting: bool) -> int:
        """The number of rows up to a header with familiar names, or 0."""
        for index, row in enumerate(self.rows[:_HEADER_ROWS]):
            if found := headers.named_columns(row):
                if self._heads_values(index) or not self._resembles_others(index, found[0]):
                    return index + 1
                if not is_trusting and row[found[0][0]].lower() in ("source", "from"):
                    raise header_or_edge(cells(row, found[0]), numbers[index])
                return 0
            if (len(row) >= 2 and are_numbers(row[:2])) or self._names_recur(index):
                return 0
        return 0

    def other_header(self) -> int:
        """The number of rows that are plainly not edges."""
        columns, first = self.columns, self.rows[0]
        if len(self.rows) == 1:
            return int(
                all(map(headers.is_role, cells(first, columns)))
                or (len(first) > 2 + are_numbers(first[1:3]) and not first[0])
            )
        is_numeric = 2 * sum(are_numbers(cells(row, columns)) for row in self._body) > len(self._body)
        for index, row in enumerate(self.rows[: min(limits.TITLE_LINES, len(self.rows) - 1)]):
            ends = cells(row, columns)
            if are_numbers(ends):
                return index + (not row[0] and all(other[:1] != [""] for other in self._body))
            if self._is_above_header(index):
                continue
            if self._heads_values(index) or headers.is_table_of_nodes(row):
                return index + 1
            if self._names_recur(index):
                return index
            if not all(ends):  # the row is a count, a title, or the header of a table with an index
                is_skipped = len(row) != 2 or not NUMBER.fullmatch(row[1]) or max(columns) > 1
            elif is_numeric:
                is_skipped = len(row) != self.width or not any(map(NUMBER.fullmatch, ends))
            else:
                return index + (headers.sound_like_ends(ends) and not self._resembles_others(index, columns))
            if not is_skipped:
                return index
        return min(limits.TITLE_LINES, len(self.rows) - 1)

    def with_row_names(
        self, header: list[str], start: int, numbers: list[int], options: Options
    ) -> list[str]:
        """R gives its row numbers no title, and they have gaps once rows are filtered out."""
        firsts = [cells(row, (0, 1))[0] for row in self.rows[start:]]
        if len(firsts) > 2 and count_up(firsts):
            return ["", *header]
        keys = [(len(first), first) for first in firsts if first.isdigit()]
        if len(keys) == len(firsts) > 2 and keys == sorted(set(keys)) and options.format != "edgelist":
            raise Fault(
                "the header lacks a name, so the first column could be row numbers or nodes: "
                f"pass columns=(1, 2) (--columns 1,2) for row numbers, or {option('edgelist')} for nodes",
                numbers[start - 1],
            )
        return header

    def could_be_header(self, index: int, numbers: list[int]) -> bool:
        """A number marks an edge, unless a gap follows its row or it is pandas' 0 for stacked values."""
        row, is_above_gap = self.rows[index], numbers[index] + 1 not in numbers
        if any(map(NUMBER.fullmatch, row[:2] if is_above_gap or row[2:] == ["0"] else row)):
            return False
        return bool(headers.named_columns(row)) or not self._resembles_others(index, self.columns)


def header_or_edge(ends: Row, line: int | None) -> Fault:
    return Fault(
        f"{quoted(ends[0])} and {quoted(ends[1])} could be a header or an edge: "
        f"pass {option('table')} for a header, or {option('edgelist')} for an edge",
        line,
    )
