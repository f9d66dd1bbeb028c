"""Tells from the start of an edge list how it is laid out: delimiter, titles, header and columns."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from statistics import mode
from typing import NamedTuple

from nx_mct._native.parse import split
from nx_mct.inputs.files import limits
from nx_mct.inputs.files.content import Sample
from nx_mct.inputs.files.faults import Doubt, Fault, columns_option, option, quoted
from nx_mct.inputs.files.labels import NUMBER, label_of
from nx_mct.tables import headers
from nx_mct.tables.headers import Columns, KnownTable, Wanted, named_columns, sound_like_ends

Row = list[bytes]

DELIMITERS = b"\t;,| "
TAB, BLANKS = b"\t "
_MOST_COLUMNS = 1000
_MOST_ROW_BYTES = 1 << 15
_HEADER_ROWS = 10
# NetworkX's attribute dictionaries and comments at the end of a line may hold any delimiter.
_TRAILER = re.compile(rb"[ \t](?:\{['\"}]|#[ \t]).*")


class Layout(NamedTuple):
    delimiter: int = BLANKS
    columns: Columns = (0, 1)
    header: Row | None = None
    lines_before: int = 0  # titles and the header
    titles: tuple[bytes, ...] = ()  # the rows among those
    rows: tuple[Row, ...] = ()  # the first that follow them
    lines: tuple[int, ...] = ()  # where those stand
    chosen: bool = False  # the header or the user picked the columns
    doubtful: bool = False  # the first row could be a header with unfamiliar names
    known: KnownTable | None = None


def layout_of(sample: Sample, format: str | None, wanted: Wanted | None) -> Layout:
    """The format "edgelist" takes what might be something else for edges. With "table", there is a header."""
    if not sample.rows:
        return Layout()
    bare = [_TRAILER.sub(b"", line[:_MOST_ROW_BYTES]) for line in sample.rows.values()]
    declared = _declared_header(sample, wanted)
    delimiter = declared.delimiter if declared else best_delimiter(bare[len(bare) // 2 :])
    table = _Table(list(sample.rows), [fields(line, delimiter) for line in bare])
    if declared:
        return table.layout(declared, sum(number <= declared.lines_before for number in table.numbers))
    columns = None if wanted is None else (int(min(wanted)), int(max(wanted)))
    named = table.named_header(trusting=format is not None or wanted is not None)
    start, columns = (named[0], columns or named[1]) if named else table.other_header(columns)
    if format == "table" and (not start or len(table.rows[start - 1]) < 2):
        start += 1
    header = table.rows[start - 1] if start else _commented_header(sample, delimiter, table.width)
    chosen = bool(named or wanted)
    if header and not start and not wanted and (found := named_columns(header)) and found[1]:
        columns, chosen = found[0], True
    if header and not wanted and columns == (0, 1) and (longer := table.with_row_ids(start, header)):
        header, columns, chosen = longer, (1, 2), True
    layout = Layout(delimiter, columns, header, table.numbers[start - 1] if start else 0, chosen=chosen)
    if not all(cells(header or [], columns)) or (are_numbers(cells(header or [], columns)) and not chosen):
        layout = layout._replace(header=None)
    doubtful = not (layout.header and start) and start < len(bare) and table.could_be_header(start, columns)
    return table.layout(layout._replace(doubtful=doubtful, titles=tuple(bare[:start])), start)


def _possible_headers(sample: Sample) -> Iterator[tuple[int, bytes]]:
    """The first lines, comments too, up to one that begins with two numbers."""
    last = next(islice(sample.rows, limits.TITLE_LINES, None), None) or max(sample.rows)
    for number, line in enumerate(sample.text.split(b"\n", last)[:last], 1):
        yield number, line[:_MOST_ROW_BYTES]
        if re.match(rb"\s*\d+[\s,;|]+\d", line):
            return


def _declared_header(sample: Sample, wanted: Wanted | None) -> Layout | None:
    """The header that has the wanted names, or else that of a known kind of table."""
    names = [column for column in wanted or () if isinstance(column, str)]
    if wanted and not names:
        return None
    last_row = sample.rows[max(sample.rows)][:_MOST_ROW_BYTES]
    for number, line in _possible_headers(sample):
        if not names and not re.search(rb"(?i)id1|interactor", line):
            continue
        for delimiter in DELIMITERS:
            is_comment = number not in sample.rows
            header = fields(line.lstrip(b"#% ") if is_comment else line, delimiter)
            width = len(split(last_row, delimiter, _MOST_COLUMNS) or header)
            if is_comment and width != len(header):
                continue
            if width == len(header) + 1 and all(
                len(fields(row, delimiter)) == width for row in _rest(sample)
            ):
                header = [b"", *header]  # R's row names have no title
            known = None if wanted else headers.known_table(header)
            columns = _columns_named(header, wanted, number) if wanted else known and known.columns
            if columns and max(columns) < width:
                return Layout(delimiter, columns, header, number, chosen=True, known=known)
    if names:
        first = next(iter(sample.rows))
        raise Fault(
            f"no header has the column{'s' * (len(names) > 1)} {' and '.join(map(quoted, names))}: "
            f"the first row is {quoted(sample.rows[first], 200)}",
            first,
        )
    return None


def _rest(sample: Sample) -> list[bytes]:
    rows = list(sample.rows.values())
    return rows[len(rows) // 2 :]


def _columns_named(header: Row, wanted: Wanted, line: int) -> Columns | None:
    titles = [label_of(name).lstrip("#") for name in header]
    first, second = (
        [column] if isinstance(column, int) else [i for i, t in enumerate(titles) if t == column.lstrip("#")]
        for column in wanted
    )
    if not first or not second:
        return None
    if len(first + second) > 2 or first == second:
        raise Fault("the names do not pick two columns, one each: give their positions, from 0", line)
    return min(first + second), max(first + second)


def _commented_header(sample: Sample, delimiter: int, width: int) -> Row | None:
    """The comment just above the first row, if it has a name for each of three or more columns."""
    first = next(iter(sample.rows))
    above = [line for line in sample.text.split(b"\n", first - 1)[: first - 1] if line.strip()]
    header = fields(above[-1].lstrip(b"#% ")[:_MOST_ROW_BYTES], delimiter) if above else []
    return header if len(header) == width > 2 and header[0] else None


def fields(line: bytes, delimiter: int, most: int = _MOST_COLUMNS) -> Row:
    found = split(line, delimiter, most)
    if found is None:  # a quotation runs on into the next line
        found = split(line + b'"', delimiter, most) or []
    while found and not found[-1]:
        found.pop()
    return found


def cells(row: Row, columns: Columns) -> tuple[bytes, bytes]:
    first, second = (row[column] if column < len(row) else b"" for column in columns)
    return first, second


def are_numbers(words: Iterable[bytes]) -> bool:
    return all(NUMBER.fullmatch(word) for word in words)


def count_up(words: Row) -> bool:
    return any(words == [b"%d" % (base + i) for i in range(len(words))] for base in (0, 1))


def best_delimiter(lines: list[bytes]) -> int:
    """The one that best splits lines from the body of the table. Ties go to the earlier."""

    def merit(delimiter: int) -> tuple[bool, bool, bool]:
        rows = ([cell for cell in fields(line, delimiter) if cell] for line in lines)
        pairs = [row[:2] for row in rows if len(row) >= 2]
        if 2 * len(pairs) < len(lines):
            return False, False, False
        shared = {u for u, _ in pairs} & {v for _, v in pairs}
        return True, 2 * sum(map(are_numbers, pairs)) > len(lines), bool(shared) and delimiter != BLANKS

    joined = b"".join(lines)
    best = max((d for d in DELIMITERS if d in joined or d == BLANKS), key=merit)
    if best == TAB and not all(all(cells(fields(line, TAB), (0, 1))) for line in lines):
        # Tabs that line the columns up, or are mixed with spaces.
        widths = {len(fields(line, BLANKS)) for line in lines}
        return BLANKS if len(widths) == 1 and widths != {1} else TAB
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

    def layout(self, layout: Layout, start: int) -> Layout:
        return layout._replace(rows=tuple(self.rows[start:]), lines=tuple(self.numbers[start:]))

    def _other_labels(self, index: int, columns: Columns) -> set[bytes]:
        others = (row for row in self.rows[index + 1 :] if row != self.rows[index])
        return {cell for row in others for cell in cells(row, columns) if cell}

    def _names_recur(self, index: int, columns: Columns) -> bool:
        names = {cell for cell in cells(self.rows[index], columns) if not NUMBER.fullmatch(cell)}
        return bool(names) and not names.isdisjoint(self._other_labels(index, columns))

    def _resembles_others(self, index: int, columns: Columns) -> bool:
        shapes = {_shape(label) for label in self._other_labels(index, columns) if not label.isdigit()}
        return any(_shape(cell) in shapes for cell in cells(self.rows[index], columns))

    def _heads_numbers(self, index: int, columns: Columns) -> bool:
        """Whether the row has a word above numbers, in a column that holds no nodes."""
        below = self.rows[max(index + 1, len(self.rows) - len(self.body)) :]
        return (
            bool(below)
            and len(self.rows[index]) > max(columns)
            and any(
                column not in columns
                and cell[:1].isalpha()
                and cell.lower() not in (b"na", b"n/a", b"nan", b"inf", b"none", b"null")
                and all(column < len(row) and NUMBER.fullmatch(row[column]) for row in below)
                for column, cell in enumerate(self.rows[index])
            )
        )

    def named_header(self, trusting: bool) -> tuple[int, Columns] | None:
        """The number of rows up to a header with familiar names, and the columns that they name."""
        for index, row in enumerate(self.rows[:_HEADER_ROWS]):
            if found := named_columns(row):
                columns, clear = found
                if self._heads_numbers(index, (0, 1)) or not self._resembles_others(index, columns):
                    if clear or trusting:
                        return index + 1, columns if clear else (0, 1)
                    raise other_columns(columns, self.numbers[index], row)
                if not trusting and cells(row, columns)[0].lower() in (b"source", b"from"):
                    raise header_or_edge(cells(row, columns), self.numbers[index])
                return None
            if (len(row) >= 2 and are_numbers(row[:2])) or self._names_recur(index, (0, 1)):
                return None
        return None

    def other_header(self, columns: Columns | None) -> tuple[int, Columns]:
        """The number of rows that are plainly not edges, and by default the first two columns in use."""
        used = sorted({column for row in self.body for column, cell in enumerate(row) if cell})
        columns = columns or ((used[0], used[1]) if len(used) >= 2 else (0, 1))
        if len(self.rows) == 1 and all(map(headers.is_role, cells(self.rows[0], columns))):
            return 1, columns
        numeric = 2 * sum(are_numbers(cells(row, columns)) for row in self.body) > len(self.body)
        for index, row in enumerate(self.rows[: min(limits.TITLE_LINES, len(self.rows) - 1)]):
            ends = cells(row, columns)
            if are_numbers(ends):
                return index + (bool(used) and used[0] == 0 and not row[0] and count_up(row[1:])), columns
            if self._heads_numbers(index, columns):
                return index + 1, columns
            if self._names_recur(index, columns):
                return index, columns
            if not all(ends):
                # A count of the nodes, a title, or the header of a table with an index.
                skip = len(row) != 2 or not NUMBER.fullmatch(row[1]) or max(columns) > 1
            elif numeric:
                skip = len(row) != self.width or not any(map(NUMBER.fullmatch, ends))
            elif sound_like_ends(ends) and not self._resembles_others(index, columns):
                return index + 1, columns
            else:
                skip = False
            if not skip:
                return index, columns
        return min(limits.TITLE_LINES, len(self.rows) - 1), columns

    def with_row_ids(self, start: int, header: Row) -> Row | None:
        """The header in full, if the first column numbers the rows, as pandas and R write it."""
        firsts = [row[0] if row else b"" for row in self.rows[start:]]
        if self.width < 3 or not firsts:
            return None
        if len(header) == self.width - 1:
            return [b"", *header] if start and count_up(firsts) and len(firsts) > 2 else None
        if len(header) != self.width or (header[0] and len(set(firsts)) < len(firsts) and not start):
            return None
        return header if headers.starts_with_row_id(header, count_up(firsts)) else None

    def could_be_header(self, index: int, columns: Columns) -> bool:
        row = self.rows[index]
        if any(map(NUMBER.fullmatch, row)):
            return False
        return bool(named_columns(row)) or not self._resembles_others(index, columns)


def header_or_edge(ends: tuple[bytes, bytes], line: int) -> Doubt:
    return Doubt(
        f"{quoted(ends[0])} and {quoted(ends[1])} could be a header or an edge: "
        f"pass {option('table')} for a header, or {option('edgelist')} for an edge",
        line,
    )


def other_columns(columns: Columns, line: int, row: Row) -> Doubt:
    names = " and ".join(map(quoted, cells(row, columns)))
    return Doubt(
        f"the nodes could be in the first two columns or in those of {names}: pass {columns_option(columns)} "
        f"for those, or {option('edgelist')} for the first two, or quote names that have spaces",
        line,
    )
