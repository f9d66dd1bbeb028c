"""Tables with a row for each node: adjacency lists, NetworkX's multiline lists, LAD and SIF."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import LabelRows
from nx_mct.adjacency import arcs_of
from nx_mct.files import limits, numbered
from nx_mct.files.content import Content, Lines
from nx_mct.files.counts import lists_both_ways
from nx_mct.files.labels import vertices_of
from nx_mct.files.reading import Reading
from nx_mct.files.table_layout import BLANKS, DELIMITERS, TAB, fields
from nx_mct.tables.faults import Fault, Misfit, option, quoted
from nx_mct.tables.headers import is_role
from nx_mct.tables.parts import parts_of
from nx_mct.tables.spelling import Row, are_numbers

_COMPARED_HEADS = 50_000
_RATINGS = 10  # a column with no more values than this may be weights, even if all are nodes too
_HEAD = re.compile(rb"(?m)^([^:{,\n]+):(?=[ \t]|$)")


class _Cells(NamedTuple):
    """Rows of any length, one after another."""

    codes: NDArray[np.int32]
    places: NDArray[np.int32]  # the place of each cell in its row, from 0
    rows: LabelRows

    @property
    def starts(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.places == 0)

    @property
    def widths(self) -> NDArray[np.intp]:
        return np.diff(self.starts, append=len(self.codes))

    def from_heads(self, vertices: NDArray[np.int32], first: int) -> NDArray[np.int32]:
        """Edges from each row's first cell to its cells from the place `first` on."""
        heads = np.repeat(vertices[self.starts], self.widths)
        return np.stack([heads, vertices], axis=1)[self.places >= first]


def _cells(content: Content, delimiter: int, lines_before: int = 0) -> _Cells:
    lines = Lines(content, has_cells=True)
    if lines_before:
        next(line for line in lines if lines.number == lines_before)
    rows = LabelRows(lines.pairs, delimiter, lines.number)
    lines.scanner = rows.scan_cells
    for line in lines:
        raise Misfit(f"a quotation is not closed in {quoted(line)}", lines.number)
    places, codes = lines.pairs.drain().T
    return _Cells(np.ascontiguousarray(codes), places, rows)


def _delimiter(lines: Sequence[bytes]) -> int:
    """The delimiter under which most neighbours have rows. Ties go to the earlier."""

    def merit(delimiter: int) -> int:
        rows = [row for line in lines if (row := [cell for cell in fields(line, delimiter) if cell])]
        heads = {row[0] for row in rows}
        return sum(cell in heads or cell.isdigit() for row in rows for cell in row[1:])

    joined = b"".join(lines)
    return max((d for d in DELIMITERS if d in joined or d == BLANKS), key=merit)


def _without_colons(content: Content) -> Content | None:
    """The content without its colons and brackets, if its rows are like "a: b, c" or "a: [b, c]"."""
    lines = list(content.sample.rows.values())
    if not lines or not all(map(_HEAD.match, lines)):
        return None
    text = content.whole_text()
    text = re.sub(rb"(?m):[ \t]*[\[{](.*)[\]}][ \t]*$", rb": \1", text)
    return Content.of(_HEAD.sub(rb"\1," if b"," in text else rb"\1 ", text))


def _start(content: Content) -> tuple[int, int, list[list[str]]]:
    """The delimiter, the lines before the first row, and the first rows. Titles name no nodes."""
    lines = content.sample.rows
    delimiter = _delimiter(list(lines.values()))
    rows = [[cell for cell in fields(line, delimiter) if cell] for line in lines.values()]
    if len(rows) > 1 and all(map(are_numbers, rows[(len(rows) + 1) // 2 :])):
        titles = next(i for i, row in enumerate(rows) if are_numbers(row))
    else:
        later = {cell for row in rows[1:] for cell in row}
        titles = int(len(rows) > 1 and all(map(is_role, rows[0][:2])) and later.isdisjoint(rows[0]))
    return delimiter, list(lines)[titles - 1] if titles else 0, rows[titles:]


def _reading(cells: _Cells, how: str, first: int = 1) -> Reading:
    vertices, labels = vertices_of(cells.codes, cells.rows)
    return Reading(parts_of(cells.from_heads(vertices, first), labels), how)


def read(content: Content) -> Reading:
    """A node and its neighbours on each row, or NetworkX's multiline form."""
    if not content.sample.rows:
        raise Fault("the file has no graph")
    if reading := _multiline_fit(content):
        return reading
    content = _without_colons(content) or content
    delimiter, lines_before, rows = _start(content)
    for line, row in zip(reversed(content.sample.rows), reversed(rows), strict=False):
        if any(cell.startswith("{") for cell in row[1:]):
            raise Fault(
                "an adjacency list has no attributes, and a multiline one must match its counts", line
            )
    return _reading(_cells(content, delimiter, lines_before), "an adjacency list")


def fit(content: Content) -> Reading | None:
    """LAD; NetworkX's multiline lists; rows such as "a: b, c"; or one row for each node."""
    if reading := _lad_fit(content) or _multiline_fit(content):
        return reading
    if plain := _without_colons(content):
        rows = _start(plain)[-1]
        heads, others = {row[0] for row in rows if row}, [cell for row in rows for cell in row[1:]]
        if 2 * sum(cell in heads or cell.isdigit() for cell in others) >= len(others) > 0:
            return read(plain)
    delimiter, lines_before, rows = _start(content)
    skipped = len(rows[0]) if len(rows) > 2 and len(rows[0]) <= 2 and all(map(str.isdigit, rows[0])) else 0
    try:
        # Most edge lists repeat a first node early, and so are spared a whole pass.
        if _heads_repeat(content, delimiter, lines_before, bool(skipped)):
            return None
        cells = _cells(content, delimiter, lines_before)
    except Fault:  # the reader of edges will meet this fault too, and names it better
        return None
    line = min(content.sample.rows, default=None)
    if skipped and cells.codes[0] == len(cells.starts) - 1:  # the first row counts the others
        rest = _Cells(cells.codes[skipped:].copy(), cells.places[skipped:], cells.rows)
        return _fit(rest, line) or _fit(cells, line)
    return _fit(cells, line)


def _heads_repeat(content: Content, delimiter: int, lines_before: int, is_counted: bool) -> bool:
    """Whether two of the first rows start with one node. If `is_counted`, the first row is left out."""
    seen = set()
    rows = (line for number, line in content.rows() if number > lines_before)
    for line in islice(rows, is_counted, _COMPARED_HEADS):
        if (head := next(filter(None, fields(line, delimiter, 3)), "")) in seen:
            return True
        seen.add(head)
    return False


def _has_repeats(values: NDArray[Any]) -> bool:
    return not np.diff(np.sort(values)).all()


def _fit(cells: _Cells, line: int | None) -> Reading | None:
    """Adjacency rows, if each node has one row, and the rows are not edges with further columns."""
    widths, heads = cells.widths, cells.codes[cells.starts]
    if widths.max(initial=0) < 3 or len(heads) < 2 or _has_repeats(heads):
        return None
    pairs = cells.from_heads(cells.codes, 1)
    if not np.isin(pairs[:, 1], heads).all() or _has_repeats(arcs_of(pairs)):
        return None
    if widths.min() > 1 and len(set(widths.tolist())) < 3 and (pairs[:, 0] == pairs[:, 1]).any():
        return None
    if lists_both_ways(pairs) or widths.min() == 1 or len(set(widths.tolist())) > 2:
        return _reading(cells, "an adjacency list")
    # Small weights equal nodes by chance, but have fewer values than a column of nearest neighbours.
    last = set(cells.codes[cells.places == widths[0] - 1].tolist())
    if widths.min() == widths.max() and len(last) <= max(_RATINGS, len(heads) / 3):
        return None
    cure = f"pass {option('adjlist')} or {option('edgelist')}"
    raise Fault(f"the file could be an adjacency list, or edges with further columns: {cure}", line)


def _multiline_rows(rows: Iterator[Row]) -> Iterator[Row | None]:
    """A node and its neighbours at a time. None says that the rows are not of this form."""
    for row in rows:
        if len(row) != 2 or not row[1].isdecimal() or len(row[1]) > 9:
            yield None
            return
        neighbours = list(islice(rows, int(row[1])))
        is_bare = all(
            len(other) == 1 or (other and re.match(r"\{|\d*\.\d", other[1])) for other in neighbours
        )
        yield [row[0], *(other[0] for other in neighbours)] if is_bare else None
        if len(neighbours) < int(row[1]):
            yield []  # the rows end before this node's neighbours do


def _multiline_fit(content: Content) -> Reading | None:
    """A row "node degree", and then a row for each neighbour, with its attributes."""
    lines = list(content.sample.rows.values())
    head = re.fullmatch(rb"\s*[^\s,;|]+([ \t,;|])\s*\d+\s*", lines[0]) if lines else None
    if not head:
        return None
    delimiter = BLANKS if head[1].isspace() else head[1][0]
    if None in _multiline_rows(fields(line, delimiter, 3) for line in lines):
        return None
    found = list(_multiline_rows(fields(line, delimiter, 3) for _, line in content.rows()))
    rows = [row for row in found if row]
    heads = {row[0] for row in rows}
    if len(heads) < len(found) or max(map(len, rows)) < 2 or not all(map(heads.issuperset, rows)):
        return None
    text = "".join("\t".join('"' + name.replace('"', '""') + '"' for name in row) + "\n" for row in rows)
    return _reading(_cells(Content.of(text.encode()), TAB), "a multiline adjacency list")


def read_lad(content: Content) -> Reading:
    """The number of vertices, and then each one's number of neighbours and those neighbours, from 0."""
    cells = _cells(content, BLANKS)
    if cells.rows.names:
        name = next(iter(cells.rows.names))
        raise Fault(
            f"expected a number below 100,000,000, but found {quoted(name)}", cells.rows.first_lines[0]
        )
    widths, starts = cells.widths[1:], cells.starts[1:]
    if not len(cells.codes) or cells.widths[0] != 1:
        raise Fault("LAD starts with the number of vertices, on a line of its own")
    n = int(cells.codes[0])
    if len(starts) != n:
        state = "cut off" if len(starts) < n else "too long"
        raise Fault(f"the file is {state}: it has the rows of {len(starts):,} vertices, and counts {n:,}")
    # The labelled dialect has the vertex's label first.
    labelled = n > 0 and widths.min() > 1 and bool((cells.codes[starts + 1] == widths - 2).all())
    wrong = np.flatnonzero(cells.codes[starts] != widths - 1)
    if len(wrong) and not labelled:
        raise _row_fault(content, wrong[0] + 1, "the first number is not the count of the others")
    wanted = cells.places > bool(len(wrong))
    pairs = np.stack([np.cumsum(cells.places == 0, dtype=np.int32) - 2, cells.codes], axis=1)[wanted]
    for v, u in pairs[pairs[:, 1] >= n][:1].tolist():
        raise _row_fault(content, v + 1, f"vertex {u} is out of range: the count allows 0 to {n - 1}")
    return Reading(parts_of(pairs, range(n)), "LAD")


def _row_fault(content: Content, row: Any, cause: str) -> Fault:
    return Fault(cause, next((number for number, _ in islice(content.rows(), row, None)), None))


def _lad_fit(content: Content) -> Reading | None:
    first, *rows = (line.split() for line in content.sample.rows.values() or [b""])
    if len(first) != 1 or not numbered.is_integer(first[0]) or not rows:
        return None
    if any(row[:1] != [b"%d" % (len(row) - 1)] for row in rows):
        return None
    try:
        return read_lad(content)
    except Fault:
        if (
            len(rows) < 3 or len(set(map(len, rows))) == 1
        ):  # a star's edges, such as 1 2 and 1 3, fit by chance
            return None
        raise


def read_sif(content: Content) -> Reading:
    """A node, a kind of relation, and nodes. If the file has a tab, names may have spaces."""
    delimiter = TAB if any(TAB in line.strip() for line in content.sample.rows.values()) else BLANKS
    rows = list(content.sample.rows.items())
    titles = 0
    while titles < min(len(rows) - 1, limits.TITLE_LINES) and _is_sif_header(
        fields(rows[titles][1], delimiter)
    ):
        titles += 1
    cells = _cells(content, delimiter, rows[titles - 1][0] if titles else 0)
    for row in np.flatnonzero(cells.widths == 2)[:1]:
        raise _row_fault(content, row + titles, "a row of SIF is a node, or a node, a relation and nodes")
    kept = cells.places != 1
    return _reading(_Cells(cells.codes[kept], cells.places[kept], cells.rows), "SIF", 2)


def _is_sif_header(row: Row) -> bool:
    return len(row) >= 3 and bool(
        re.fullmatch(r"(?i)(?:interaction|relation(?:ship)?)(?:[ _]?type)?", row[1])
    )
