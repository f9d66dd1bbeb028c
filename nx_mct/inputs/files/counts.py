"""Lines above an edge list that count its nodes and edges. The counts add the nodes that have no edge."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.inputs.files import limits
from nx_mct.inputs.files.faults import Doubt, Fault, option
from nx_mct.inputs.files.table_layout import Layout
from nx_mct.tables.contents import lists_both_ways, sorted_set

Codes = NDArray[np.int32]
"""As `LabelRows` gives them: a plain number is itself, and a name is negative."""

# With so many edges, the first is both counts by chance in about one list of a thousand.
_EDGES_BEYOND_CHANCE = 30
# A lone number so far above the labels may as well be a title, such as a year.
_FEW_NODES, _NODES_PER_LABEL = 100, 4
_CURES = f"pass {option('counted')} for counts, or {option('edgelist')}"


class Counts(NamedTuple):
    edges: Codes  # the rows that remain
    nodes: int | None = None
    how: str = ""


def counts_in(codes: Codes, layout: Layout, *, demanded: bool) -> Counts:
    """If `demanded`, the file starts with counts. Otherwise numbers that might be counts are a Doubt."""
    above = [re.split(rb"[\s,;|]+", title.strip(b" \t,;|")) for title in layout.titles[-3:]]
    numbers = [int(word) for row in above if all(map(_is_count, row)) for word in row]
    if 0 < len(numbers) <= 3:
        return _below_counts(codes, numbers, layout.lines_before, demanded)
    row = [cell for cell in layout.rows[0] if cell] if layout.rows else []
    if 2 <= len(row) <= 3 and all(map(_is_count, row)) and not layout.header:
        narrow = len(layout.rows) > 1 and all(len(other) != len(layout.rows[0]) for other in layout.rows[1:])
        numbers = list(map(int, row))
        if demanded or _first_row_counts(codes[1:], numbers, narrow, layout.lines[0]):
            return _below_counts(codes[1:], numbers, layout.lines[0], True)
    if demanded:
        raise Fault(
            "expected the number of nodes, or of nodes and edges, first", min(layout.lines, default=1)
        )
    return Counts(codes)


def _is_count(word: bytes) -> bool:
    return word.isdigit() and len(word) < 19


def _sizes(numbers: list[int]) -> tuple[int, int | None]:
    """A matrix has its number of rows twice."""
    if len(numbers) == 3 and numbers[0] == numbers[1]:
        return numbers[0], numbers[2]
    return numbers[0], numbers[1] if numbers[1:] else None


def _span(codes: Codes) -> int | None:
    """The fewest nodes, numbered from 0 or from 1, that include these. None if some are names."""
    if not len(codes):
        return 0
    return None if (least := codes.min()) < 0 else int(codes.max()) + int(least == 0)


def _first_row_counts(rest: Codes, numbers: list[int], narrow: bool, line: int) -> bool:
    """Whether a row that could be an edge is counts. `narrow`: no other row has its number of cells."""
    rows = len(rest)
    if rows < 2:
        return False
    beyond_chance = rows >= _EDGES_BEYOND_CHANCE
    if len(numbers) == 3 and numbers[0] != numbers[1]:
        within = numbers[2] == rows and rest.min() > 0 and (rest.max(axis=0) <= numbers[:2]).all()
        if within and (narrow or beyond_chance):
            raise Doubt(
                "this could be the size of a matrix that is not square, and so no graph, or an edge: "
                f"pass {option('edgelist')} for an edge",
                line,
            )
        if not narrow:
            return False
    n, m = _sizes(numbers)
    if m is None or not (m in (rows, 2 * rows) or (2 * m == rows and lists_both_ways(rest))):
        if m is not None and n == rows > m + 1 and (narrow or m == _span(rest)) and not (rest == n).any():
            raise Doubt(
                f"{n} and {m} could be the numbers of edges and nodes, or an edge: "
                f"put '#' before such a header, or pass {option('edgelist')} for an edge",
                line,
            )
        if m is not None and beyond_chance and n == _span(rest) and m > n + _EDGES_BEYOND_CHANCE:
            raise Doubt(
                f"{n} and {m} could be an edge, or the numbers of nodes and edges, though {rows:,} follow: "
                f"{_CURES} for an edge",
                line,
            )
        return False
    span = _span(rest)
    n_is_node, m_is_node = (bool((rest == number).any()) for number in (n, m))
    is_numbered = span is not None and span <= n
    if not is_numbered and (n != len(sorted_set(rest.ravel())) or (m_is_node and not beyond_chance)):
        return False
    tight = span is None or n <= span
    if m == 2 * rows and not narrow and (m_is_node or (not tight and m <= n) or (n_is_node and m == n + 1)):
        return False
    if beyond_chance and (2 * m == rows or not (n_is_node or m_is_node)):
        return True
    if narrow or span is None or (tight and m > n + 1):
        return True
    raise Doubt(
        f"{n} and {m} could be the numbers of nodes and edges, or an edge: {_CURES} for an edge", line
    )


def _below_counts(codes: Codes, numbers: list[int], line: int, sure: bool) -> Counts:
    n, m = _sizes(numbers)
    if m is None and (edges := _after_degrees(codes, n)) is not None:
        return Counts(edges, n, "a count, degrees and edges")
    rows, span = len(codes), _span(codes)
    if m is not None and m > rows and m != 2 * rows:
        if n == rows and m >= (span or 0):  # edges first
            n, m = m, n
        elif sure or (span is not None and span <= n):
            raise Fault(
                f"the file is cut off: it has {rows:,} of the {m:,} edges that its start counts "
                f"(if that is no count, pass {option('edgelist')})",
                line,
            )
    if span is None or n < span:  # the labels are not the numbers of the nodes
        return Counts(codes, None, "an edge list below its counts" if m is not None else "")
    if m is None and not sure and n > span:
        if n == rows or (2 * n == rows and n > span + 1 and lists_both_ways(codes)):
            return Counts(codes, None, "an edge list below the count of its edges")
        if n > max(_FEW_NODES, _NODES_PER_LABEL * span):
            raise Doubt(f"{n} could be the number of nodes or a title: {_CURES} for a title", line)
    limits.check_vertices(n, line)
    limits.check_backing(n, rows, line)
    return Counts(codes, n, "an edge list below its counts")


def _after_degrees(codes: Codes, n: int) -> Codes | None:
    """The edges, if a row for each node with its degree comes before them."""
    if not 0 < n <= len(codes) or codes.min() < 0:
        return None
    (nodes, degrees), edges = codes[:n].T, codes[n:]
    if int(degrees.sum(dtype=np.int64)) not in (len(edges), 2 * len(edges)) or edges.max(initial=0) > n:
        return None
    if not np.array_equal(np.sort(nodes), np.arange(n) + (nodes.min() > 0)):
        return None
    for ends in (edges.ravel(), edges[:, 0]):
        if np.array_equal(np.bincount(ends, minlength=n + 1)[nodes], degrees):
            return edges
    return None


def numbered_nodes(codes: Codes, n: int) -> tuple[Codes, Sequence[int]]:
    """They are numbered from 1, unless the file has a 0."""
    first = int(not codes.size or codes.min() > 0)
    return codes - np.int32(first), range(first, n + first)
