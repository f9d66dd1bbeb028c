"""Which tables are matrices, by rule 3; and the graph of a matrix's cells."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.edges import from_pairs
from nx_mct.tables import headers
from nx_mct.tables.faults import BYTES_PER_EDGE, FEWEST_SCORED_NODES, Fault, check_memory, scores_fault
from nx_mct.tables.options import Options
from nx_mct.tables.parts import Parts
from nx_mct.tables.spelling import BIT, Kind, Row, are_values, kind_of

UNLIKE_SIDES = (
    "its rows are not its columns, or it is cut off: if they are different nodes, pass bipartite=True"
)
CORNER = 10
# Up to this size, a few weighted edges can be square, and even symmetric, by chance.
SMALL = 4
_ROUNDING, _ROUNDED_TOTALS = 1e-12, 0.02


def are_bits(values: Any) -> bool:
    return bool(np.isin(values, (0, 1)).all())


def are_whole(floats: NDArray[Any]) -> bool:
    """Whether each is an integer, and too small to have been rounded from another."""
    return bool(((abs(floats) <= 2**53) & (floats == np.floor(floats))).all())


def is_symmetric(rows: NDArray[Any]) -> bool:
    corner = rows[:CORNER, : min(CORNER, len(rows))]
    with np.errstate(all="ignore"):
        return np.allclose(corner, corner.T, atol=0, rtol=_ROUNDING, equal_nan=True)


def square_is_matrix(rows: NDArray[Any]) -> bool | None:
    """Whether a bare square that starts with these rows is a matrix; or None if it could as well be edges."""
    n, diagonal = rows.shape[1], rows.diagonal()[:CORNER]
    has_fractions = (rows[:, :2] != rows[:, :2].round()).any()  # fractions are no nodes
    is_even, is_mirrored = (diagonal == diagonal[0]).all(), is_symmetric(rows)
    if are_bits(rows) or (is_mirrored and (n >= SMALL or has_fractions)):
        return True
    if n > SMALL and (is_even or has_fractions):
        return True
    could_be = is_mirrored or (is_even and n == SMALL) or not diagonal.any() or n >= 2 * SMALL
    return None if could_be and n > 2 else False


def is_like_a_matrix(header: Row, rows: Sequence[Row], *, is_two_mode: bool = False) -> bool:
    """Whether a table that is no square has a value for each row and column, and not an edge in each row."""
    width = max(map(len, [header, *rows]))
    if len(rows) < 2 or width < 3 or headers.columns_of_ends(header) or headers.starts_with_ends(header):
        return False
    heads, body = [row[0] if row else "" for row in rows], {cell for row in rows for cell in row[1:]}
    are_distinct = len(set(heads)) == len(heads)
    are_names = are_distinct and kind_of(heads) is Kind.WORD
    has_corner = bool(header) and header[0] in ("", "Unnamed: 0")
    ends = [row[has_corner:][:2] for row in rows]
    loops = sum(all(cell in ("0", "0.0") for cell in pair) for pair in ends)
    starts_with_bits = len(rows) > 2 and all(BIT.fullmatch(cell) for pair in ends for cell in pair)
    if width > 3 and (starts_with_bits or loops > max(1, len(rows) / 5)):
        return True  # as a list of edges, it would have one loop again and again
    if all(BIT.fullmatch(cell) for cell in body if cell):
        # A list of edges to the nodes 0 and 1 may have a few flags too, so it takes more than bits.
        return are_names or width > 5 or has_corner
    is_series = any(name.lower().endswith(("3", "c", "z")) for name in header[3:4])
    if not are_values(body) or (headers.starts_with_ends(header[1:]) and not is_series):
        return False
    if is_two_mode and are_distinct and (width > SMALL or (header and (width > 3 or are_names))):
        return True
    has_scores = has_corner and kind_of(row[1] for row in rows if row[1:]) is Kind.VALUE
    if has_scores or (header and are_names and width > 3):
        return True
    size = min(len(rows), min(map(len, rows)) - 1, CORNER)
    corners = ([tuple(row[skipped : skipped + size]) for row in rows[:size]] for skipped in (0, 1))
    return size > 3 and any(corner == list(zip(*corner, strict=True)) for corner in corners)


def has_heads(header: Row, rows: Sequence[Row]) -> bool:
    """Whether the first column of a two-mode matrix has the labels of its rows."""
    heads = [row[0] if row else "" for row in rows]
    if not are_values(heads) or not header or header[0] == "0":
        return not are_values(heads)
    are_ids = len(set(heads)) == len(heads) > 2 and kind_of(heads) is Kind.INTEGER
    return not header[0] or are_ids or are_values(header[1:]) or headers.is_id(header[0])


def is_total(label: Any) -> bool:
    return str(label).lower() in ("total", "totals", "grand total", "sum", "all")


def has_totals(rows: Sequence[NDArray[Any]], labels: Sequence[Any], *, is_whole: bool) -> bool:
    """Whether the last column has the sums of the others, in some first rows and, if `is_whole`, the last."""
    is_named = len(labels) > 2 and is_total(labels[-1])
    rows = [row for row in rows if not is_named or (len(row) == len(labels) and abs(row[-1]) > 0)]
    if not (is_named or is_whole) or len(set(map(len, rows))) != 1 or len(rows[0]) < 3:
        return False
    cells = np.nan_to_num(rows, posinf=0, neginf=0)
    rounding = _ROUNDED_TOTALS if is_named else _ROUNDING
    is_sum = np.allclose(cells[:, :-1].sum(axis=1), cells[:, -1], rtol=rounding, atol=0)
    return bool(is_sum and (is_named or (cells[-1, -1] > 0 and len(cells[0]) > 3)))


def is_every_pair(edges: int, sides: Sequence[int]) -> bool:
    """`sides` has the number of nodes, or of those on each side of two-mode data. A star is no such case."""
    if len(sides) == 2:
        return min(sides) > 1 and edges == sides[0] * sides[1]
    return 2 * edges == sides[0] * (sides[0] - 1)


class Cells:
    """Gathers the cells of a matrix that are edges: those within the cut-off, or else all but zeros."""

    def __init__(self, options: Options, first: int = 0) -> None:
        """Messages count rows and columns from `first`."""
        if options.score is not None or options.columns:
            raise Fault("this is a matrix, whose cells are its scores: it has no columns to name")
        self._cutoff, self._is_two_mode, self._first = options.cutoff, bool(options.bipartite), first
        self._pairs = bytearray()
        self._extremes: set[Any] = set()
        self._is_filled = [False, False]  # whether the upper and the lower triangle have more than zeros

    def add_row(self, v: int, values: NDArray[Any], first_column: int = 0) -> None:
        columns = np.arange(len(values)) if self._cutoff else np.flatnonzero(values)
        self.add(np.full(len(columns), v), columns + first_column, values[columns])

    def add(self, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> None:
        kept = self._cutoff.keeps(values) if self._cutoff else values != 0
        kept &= (rows != columns) | self._is_two_mode
        if self._cutoff:
            for side, is_in_it in enumerate((rows < columns, rows > columns)):
                self._is_filled[side] = self._is_filled[side] or bool(values[is_in_it].any())
        elif len(values := values[kept]):
            for i in np.flatnonzero(kept)[values != values][:1]:
                raise Fault(
                    f"cell ({rows[i] + self._first}, {columns[i] + self._first}) of the matrix is NaN: "
                    "write 0 for no edge, or give a cut-off such as min_score (--min-score)"
                )
            if len(self._extremes) < 2:
                self._extremes |= {values.min(), values.max()}
        self._pairs += np.stack([rows[kept], columns[kept]], axis=1).astype(np.int32).tobytes()
        check_memory(len(self._pairs) // 8 * BYTES_PER_EDGE)

    def parts(self, labels: Sequence[Any], column_labels: Sequence[Any]) -> Parts:
        """Only two-mode data has other labels on its columns."""
        pairs, sides = np.frombuffer(self._pairs, np.int32).reshape(-1, 2), [len(labels)]
        if self._is_two_mode:
            for label in filter(is_total, [*labels[-1:], *column_labels[-1:]]):
                raise Fault(f"the last row or column, {label!r}, looks like totals: delete it, or rename it")
            pairs[:, 1] += len(labels)
            sides.append(len(column_labels))
            labels = two_mode_labels(labels, column_labels)
        elif sum(self._is_filled) == 1:  # the zeros of a triangle that was left blank are no scores
            pairs = pairs[(pairs[:, 0] > pairs[:, 1]) == self._is_filled[1]]
        adjacency = from_pairs(pairs, len(labels))
        varies = len(self._extremes) > 1
        if varies and len(labels) >= FEWEST_SCORED_NODES and is_every_pair(adjacency.m, sides):
            raise scores_fault(f"the matrix has values that vary on every pair of its {len(labels):,} nodes")
        return Parts(adjacency, labels, {}, None)


def two_mode_labels(ones: Sequence[Any], others: Sequence[Any]) -> list[Any]:
    if set(ones).isdisjoint(others):
        return [*ones, *others]
    return [(side, label) for side, labels in enumerate((ones, others)) for label in labels]


class Matrix(NamedTuple):
    cells: NDArray[Any]
    rows: Sequence[Any]  # the labels of the rows
    columns: Sequence[Any]

    @classmethod
    def numbered(cls, cells: NDArray[Any], first: int = 0) -> "Matrix":
        return cls(cells, *(range(first, first + n) for n in cells.shape))

    def parts(self, options: Options, first: int = 0) -> Parts:
        check_shape(self.cells.shape, options)
        cells = Cells(options, first)
        for v, row in enumerate(self.cells):
            cells.add_row(v, row)
        return cells.parts(self.rows, self.columns)


def check_shape(shape: tuple[int, ...], options: Options, line: int | None = None) -> None:
    if len(shape) != 2 or (shape[0] != shape[1] and not options.bipartite):
        raise Fault(
            f"an adjacency matrix must be square, but this has the shape {shape[:9]}: "
            "if its rows and columns are different nodes, pass bipartite=True (--bipartite)",
            line,
        )
