"""Tells from the start of an edge list how it is laid out: delimiter, titles, header and columns."""

import re
from collections.abc import Iterable
from statistics import mode
from typing import NamedTuple

from nx_mct._native.parse import split
from nx_mct.inputs.files import limits
from nx_mct.inputs.files.faults import Fault, option, quoted

Row = list[bytes]

NUMBER = re.compile(rb"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_BIT = re.compile(rb"(?i)[01](?:\.0*)?(?:e\+00)?|true|false")
_ARROW = re.compile(rb"<?[-=]+>?|\xe2\x86[\x92\x94]")
_FRAGMENT = re.compile(rb"[(\[{][^)\]}]*|[^:]+:|\d+: \d+")
_DELIMITERS = b"\t;,| "
_TAB, _BLANKS = b"\t "
_MOST_COLUMNS = 1000
_MOST_ROW_BYTES = 1 << 15
_HEADER_ROWS = 10
# NetworkX's attribute dictionaries and comments at the end of a line may hold any delimiter.
_TRAILER = re.compile(rb"[ \t](?:\{['\"}]|#[ \t]).*")

_SUFFIX = rb"(?:[ _.-]?(?:node|vertex))?(?:[ _.-]?(?:id|name|label))?"
_NODE = rb"(?:node|vertex|id|name)[ _.-]?(?:id)?[ _.-]?"
# The names of the two columns of nodes. Those after the first three also name other things, such as dates.
_COLUMN_NAMES = [
    (re.compile(first), re.compile(second))
    for first, second in [
        (rb"(?:source|src)" + _SUFFIX, rb"(?:target|tgt|trg|dst|dest|destination)" + _SUFFIX),
        (_NODE + rb"(?:1|a|u|from)", _NODE + rb"(?:2|b|v|to)"),
        (rb"origin" + _SUFFIX, rb"(?:dest|destination)" + _SUFFIX),
        (rb"from" + _SUFFIX, rb"to" + _SUFFIX),
        (rb":?start" + _SUFFIX, rb":?end" + _SUFFIX),
        (rb"u", rb"v"),
    ]
]
_CLEAR_NAMES = 3
_INDEX_NAME = re.compile(rb"|unnamed: 0|index|row|no\.?|nr\.?|(?:edge[ _]?)?id|edge")
_ROLE = re.compile(
    rb"(?:node|vertex|neighbou?r|name|person|friend|user|follower|followee|sender|receiver|recipient|parent"
    rb"|child|author|coauthor|paper|employee|manager|gene|protein|item|first|second|left|right|head|tail)"
    rb"(?:[ _.-]?(?:id|name))?|.+[ _.]id"
)
_TWINS = re.compile(rb"(.{2,}?)[ _.-]?[1a]\n\1[ _.-]?[2b]")


class Layout(NamedTuple):
    delimiter: int = _BLANKS
    columns: tuple[int, int] = (0, 1)
    header: tuple[bytes, bytes] | None = None
    lines_before: int = 0  # titles and the header
    doubtful: bool = False  # the first row could be a header with unfamiliar names


def layout_of(lines: dict[int, bytes], *, trusting: bool) -> Layout:
    """If `trusting`, what might be something else is taken for edges. Otherwise it is a Fault."""
    if not lines:
        return Layout()
    bare = [_TRAILER.sub(b"", line[:_MOST_ROW_BYTES]) for line in lines.values()]
    delimiter = _delimiter(bare[len(bare) // 2 :])
    table = _Table(list(lines), [_fields(line, delimiter) for line in bare])
    named = table.named_header(trusting)
    start, columns = named or table.other_header()
    header = None
    if start:
        columns = table.without_index(start, columns)
        names = _cells(table.rows[start - 1], columns)
        header = names if all(names) and not _are_numbers(names) else None
    if not trusting:
        table.check_shape(start, columns, delimiter)
        table.check_row_numbers(start)
        if not named:
            table.check_columns(start, columns)
    doubtful = not header and start < len(bare) and table.could_be_header(start, columns)
    return Layout(delimiter, columns, header, table.numbers[start - 1] if start else 0, doubtful)


def _fields(line: bytes, delimiter: int) -> Row:
    fields = split(line, delimiter, _MOST_COLUMNS)
    if fields is None:  # a quotation runs on into the next line
        fields = split(line + b'"', delimiter, _MOST_COLUMNS) or []
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _cells(row: Row, columns: tuple[int, int]) -> tuple[bytes, bytes]:
    first, second = (row[column] if column < len(row) else b"" for column in columns)
    return first, second


def _are_numbers(cells: Iterable[bytes]) -> bool:
    return all(NUMBER.fullmatch(cell) for cell in cells)


def _delimiter(lines: list[bytes]) -> int:
    """The one that best splits lines from the body of the table. Ties go to the earlier."""

    def merit(delimiter: int) -> tuple[bool, bool, bool]:
        rows = ([cell for cell in _fields(line, delimiter) if cell] for line in lines)
        pairs = [row[:2] for row in rows if len(row) >= 2]
        if 2 * len(pairs) < len(lines):
            return False, False, False
        shared = {u for u, _ in pairs} & {v for _, v in pairs}
        return True, 2 * sum(map(_are_numbers, pairs)) > len(lines), bool(shared) and delimiter != _BLANKS

    joined = b"".join(lines)
    best = max((d for d in _DELIMITERS if d in joined or d == _BLANKS), key=merit)
    if best == _TAB and not all(all(_cells(_fields(line, _TAB), (0, 1))) for line in lines):
        # Tabs that line the columns up, or are mixed with spaces.
        widths = {len(_fields(line, _BLANKS)) for line in lines}
        return _BLANKS if len(widths) == 1 and widths != {1} else _TAB
    return best


def _shape(label: bytes) -> bytes:
    return b"?" if len(label) == 1 else re.sub(rb"\d+", b"0", label)


class _Table:
    """The first rows of a file. Its body, the later half, shows what an edge looks like."""

    def __init__(self, numbers: list[int], rows: list[Row]) -> None:
        self.numbers = numbers
        self.rows = rows
        self.body = rows[len(rows) // 2 :]
        self.width = mode(map(len, self.body))

    def _other_labels(self, index: int, columns: tuple[int, int]) -> set[bytes]:
        others = (row for row in self.rows[index + 1 :] if row != self.rows[index])
        return {cell for row in others for cell in _cells(row, columns) if cell}

    def _names_recur(self, index: int, columns: tuple[int, int]) -> bool:
        names = {cell for cell in _cells(self.rows[index], columns) if not NUMBER.fullmatch(cell)}
        return bool(names) and not names.isdisjoint(self._other_labels(index, columns))

    def _resembles_others(self, index: int, columns: tuple[int, int]) -> bool:
        shapes = {_shape(label) for label in self._other_labels(index, columns) if not label.isdigit()}
        return any(_shape(cell) in shapes for cell in _cells(self.rows[index], columns))

    def _heads_numbers(self, index: int) -> bool:
        """Whether the row has a word above a column of numbers, after the first two."""
        below = self.rows[max(index + 1, len(self.rows) - len(self.body)) :]
        return bool(below) and any(
            cell[:1].isalpha()
            and cell.lower() not in (b"na", b"n/a", b"nan", b"inf", b"none", b"null")
            and all(column < len(row) and NUMBER.fullmatch(row[column]) for row in below)
            for column, cell in enumerate(self.rows[index][2:], 2)
        )

    def named_header(self, trusting: bool) -> tuple[int, tuple[int, int]] | None:
        """The number of rows up to a header with familiar names, and the columns that they name."""
        for index, row in enumerate(self.rows[:_HEADER_ROWS]):
            if found := _named_columns(row):
                columns, clear = found
                if self._heads_numbers(index) or not self._resembles_others(index, columns):
                    if clear or columns[0] < 2:
                        return index + 1, columns
                    if trusting:
                        return index + 1, (0, 1)
                    names = " and ".join(map(quoted, _cells(row, columns)))
                    raise Fault(
                        f"the nodes could be in the first two columns or in {names}: name their columns "
                        f"'source' and 'target', or pass {option('edgelist')} for the first two",
                        self.numbers[index],
                    )
                if not trusting and _cells(row, columns)[0].lower() in (b"source", b"from"):
                    raise header_or_edge(_cells(row, columns), self.numbers[index])
                return None
            if (len(row) >= 2 and _are_numbers(row[:2])) or self._names_recur(index, (0, 1)):
                return None
        return None

    def other_header(self) -> tuple[int, tuple[int, int]]:
        """The number of rows that are plainly not edges, and the first two columns that are in use."""
        used = sorted({column for row in self.body for column, cell in enumerate(row) if cell})
        columns = (used[0], used[1]) if len(used) >= 2 else (0, 1)
        if len(self.rows) == 1 and all(
            _ROLE.fullmatch(cell.lower()) for cell in _cells(self.rows[0], columns)
        ):
            return 1, columns
        numeric = 2 * sum(_are_numbers(_cells(row, columns)) for row in self.body) > len(self.body)
        for index, row in enumerate(self.rows[: min(limits.TITLE_LINES, len(self.rows) - 1)]):
            cells = _cells(row, columns)
            if _are_numbers(cells):
                return index, columns
            if self._heads_numbers(index):
                return index + 1, columns
            if self._names_recur(index, columns):
                return index, columns
            if not all(cells):
                # A count of the nodes, a title, or the header of a table with an index.
                skip = len(row) != 2 or not NUMBER.fullmatch(row[1])
            elif numeric:
                skip = len(row) != self.width or not any(map(NUMBER.fullmatch, cells))
            elif _sound_like_columns(cells) and not self._resembles_others(index, columns):
                return index + 1, columns
            else:
                skip = False
            if not skip:
                return index, columns
        return min(limits.TITLE_LINES, len(self.rows) - 1), columns

    def without_index(self, start: int, columns: tuple[int, int]) -> tuple[int, int]:
        """Steps over a first column of row numbers, as pandas and R write it."""
        header, rows = self.rows[start - 1], self.rows[start:]
        if columns != (0, 1) or self.width < 3 or not header or not rows:
            return columns
        if len(header) == self.width and not header[0]:
            return 1, 2
        firsts = [row[0] if row else b"" for row in rows]
        counts = _count_up(firsts)
        if counts and len(header) == self.width - 1 and len(rows) > 2:
            self.rows[start - 1] = [b"", *header]
            return 1, 2
        named = len(header) == self.width and _INDEX_NAME.fullmatch(header[0].lower())
        return (1, 2) if counts and named else columns

    def could_be_header(self, index: int, columns: tuple[int, int]) -> bool:
        row = self.rows[index]
        if any(map(NUMBER.fullmatch, row)):
            return False
        return bool(_named_columns(row)) or not self._resembles_others(index, columns)

    def check_shape(self, start: int, columns: tuple[int, int], delimiter: int) -> None:
        """Refuses tables of other kinds, whose further columns would be dropped in silence."""
        rows = self.rows[start:]
        cure = f"pass {option('edgelist')} to read the first two columns as edges"
        if _is_matrix(rows, self.width):
            raise Fault(
                f"this looks like an adjacency matrix: load it with NumPy, or {cure}", self.numbers[start]
            )
        firsts = [_cells(row, columns)[0] for row in rows]
        if firsts and all(map(_FRAGMENT.fullmatch, firsts)):
            raise Fault(
                f"{quoted(firsts[0])} looks like a piece of a tuple or of an adjacency list: give each edge "
                f"a row of two names, with quotes around those that hold a separator, or {cure}",
                self.numbers[start],
            )
        if len({len(row) for row in rows if len(row) >= 2}) < 2 or (start and delimiter != _BLANKS):
            return
        labels = {cell for row in rows for cell in row[:2]}
        further = [cell for row in rows for cell in row[2:] if cell]
        if 2 * sum(cell in labels for cell in further) > len(further) or len(set(map(len, rows))) > 3:
            kind = "an adjacency list"
        elif delimiter == _BLANKS and not _are_numbers(labels) and not _are_numbers(further):
            kind = "names with spaces and no quotes"
        else:
            return
        odd = next(i for i, row in enumerate(rows) if len(row) != len(rows[0]))
        raise Fault(
            f"this row has {len(rows[odd])} columns and the first has {len(rows[0])}, which suggests {kind}: "
            f"give each edge a row of its own, with quotes around such names, or {cure}",
            self.numbers[start + odd],
        )

    def check_row_numbers(self, start: int) -> None:
        """R gives its row numbers no title, and they have gaps once rows are filtered out."""
        if not start or self.width < 3 or len(self.rows[start - 1]) != self.width - 1:
            return
        firsts = [row[0] for row in self.rows[start:] if row]
        if len(firsts) > 2 and all(cell.isdigit() for cell in firsts):
            numbers = [(len(cell), cell) for cell in firsts]
            if numbers == sorted(set(numbers)):
                raise Fault(
                    "the header lacks a name, so the first column could be row numbers or nodes: "
                    f"name every column, or pass {option('edgelist')} for nodes",
                    self.numbers[start - 1],
                )

    def check_columns(self, start: int, columns: tuple[int, int]) -> None:
        """Refuses a table whose third column looks more like nodes than one of the first two."""
        rows = [row for row in self.rows[start:] if len(row) > 2]
        if columns != (0, 1) or len(rows) < 2:
            return
        first, second, third = ({row[column] for row in rows} for column in range(3))
        header = self.rows[start - 1] if start else []
        titled = _sound_like_columns(_cells(header, (1, 2)))
        arrows = all(map(_ARROW.fullmatch, second))
        # Numbers recur by chance, as weights do among numbered nodes.
        recurring = any(cell and not NUMBER.fullmatch(cell) for cell in third & (first | second))
        if _sound_like_columns(_cells(header, (0, 1))):
            return
        if titled or arrows or (recurring and first.isdisjoint(second)):
            raise Fault(
                "the third column could hold nodes: name the columns of nodes 'source' and 'target' in a "
                f"header, quote names with spaces, or pass {option('edgelist')} for the first two",
                self.numbers[start],
            )


def _is_matrix(rows: list[Row], width: int) -> bool:
    """Whether they are a square, of zeros and ones or symmetric. It may have a column of names."""
    if rows and _count_up(rows[0]):  # the column numbers that pandas writes
        rows = rows[1:]
    if len(rows) < 3 or width < 3 or any(len(row) != width for row in rows):
        return False
    if width - len(rows) not in (0, 1) and not width > len(rows) > 100:
        return False
    for skipped in range(1 + (width > len(rows))):
        part = [row[skipped : skipped + _HEADER_ROWS] for row in rows]
        if all(_BIT.fullmatch(cell) for row in part for cell in row):
            return True
        corner = [tuple(row) for row in part[:_HEADER_ROWS]]
        diagonal = {row[i] for i, row in enumerate(corner)}
        if len(diagonal) == 1 and corner == list(zip(*corner, strict=True)):
            return True
    return False


def _count_up(cells: Row) -> bool:
    return any(cells == [b"%d" % (base + i) for i in range(len(cells))] for base in (0, 1))


def _sound_like_columns(cells: tuple[bytes, bytes]) -> bool:
    first, second = (cell.lower() for cell in cells)
    return bool(
        _TWINS.fullmatch(first + b"\n" + second) or (_ROLE.fullmatch(first) and _ROLE.fullmatch(second))
    )


def _named_columns(row: Row) -> tuple[tuple[int, int], bool] | None:
    """The leftmost pair of familiar names, and whether they can only mean nodes."""
    words = [cell.lower() for cell in row]
    found = []
    for rank, patterns in enumerate(_COLUMN_NAMES):
        first, second = (next((i for i, word in enumerate(words) if p.fullmatch(word)), -1) for p in patterns)
        if min(first, second) >= 0:
            found.append(((min(first, second), max(first, second)), rank < _CLEAR_NAMES))
    return min(found, default=None)


def header_or_edge(cells: tuple[bytes, bytes], line: int) -> Fault:
    return Fault(
        f"{quoted(cells[0])} and {quoted(cells[1])} could be a header or an edge: put '#' before a header, "
        f"or pass {option('edgelist')} for an edge",
        line,
    )
