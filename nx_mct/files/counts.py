"""Counts of nodes and edges, above an edge list or in its comments. They add the nodes that have no edge."""

import re

import numpy as np

from nx_mct.adjacency import arcs_of
from nx_mct.files import limits
from nx_mct.files.content import Sample
from nx_mct.files.text_table import TextTable
from nx_mct.tables.columns import SAMPLE_ROWS, Codes
from nx_mct.tables.edges import Rows, gathered
from nx_mct.tables.faults import Fault, option
from nx_mct.tables.headers import Plan
from nx_mct.tables.options import Options

Sides = tuple[int, ...]
"""The number of nodes, or of those on each side; or nothing."""

# Among lists of this many edges, about one in a thousand starts with an edge that fits as its counts.
_EDGES_BEYOND_CHANCE = 30
# A lone number above both 100 and 4 times the largest label may be a title, such as a year.
_FEW_NODES, _NODES_PER_LABEL = 100, 4
_CURES = f"pass {option('counted')} for counts, or {option('edgelist')}"
_COUNT = re.compile(r"[0-9]{1,18}")
_SNAP = re.compile(rb"(?im)^#[ \t]*nodes:?[ \t]*(\d{1,18})[ \t,;]+edges:?[ \t]*\d")
_KONECT_KIND = re.compile(rb"(?m)^%[ \t]*(sym|asym|bip)\b")
_KONECT_SIZES = re.compile(rb"(?m)^%[ \t]*\d+[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t,;]*$")


def in_comments(sample: Sample, options: Options) -> tuple[Sides, Options]:
    """The counts in SNAP's '# Nodes: 5 Edges: 2' or KONECT's line of sizes; and the options with '% bip'."""
    kind, sizes = _KONECT_KIND.search(sample.comments), _KONECT_SIZES.search(sample.comments)
    if kind and kind[1] == b"bip" and options.bipartite is None:
        options = options._replace(bipartite=True)
    if sizes and (kind or sizes[1] == sizes[2]):
        sides = int(sizes[1]), int(sizes[2] or sizes[1])
        return sides if options.bipartite else (max(sides),), options
    found = _SNAP.search(sample.comments)
    return (int(found[1]),) if found and not options.bipartite else (), options


def _span(*tables: Codes) -> int | None:
    """The fewest nodes, numbered from 0 or from 1, that include these. None if some are names."""
    extremes = [int(end) for codes in tables if codes.size for end in (codes.min(), codes.max())]
    return None if min(extremes, default=0) < 0 else max(extremes, default=0) + (0 in extremes)


def with_nodes(rows: Rows, sides: Sides, line: int) -> Rows:
    """Adds the counted nodes, from 1 or from the file's 0; or none, if some label is beyond the count."""
    if not min(sides, default=0) or rows.edges.shape[1] != 2:
        return rows
    ends = [(rows.edges[:, i], rows.named[:, i]) for i in (0, 1)] if sides[1:] else [(rows.edges, rows.named)]
    nodes = []
    for n, codes in zip(sides, ends, strict=True):
        if (span := _span(*codes)) is None or span > n:
            return rows
        limits.check_vertices(sum(sides), line)
        limits.check_backing(sum(sides), rows.total, line)
        first = int(all(part.all() for part in codes))
        nodes.append(np.resize(np.arange(first, n + first, dtype=np.int32), max(sides)))
    return rows._replace(named=np.stack([nodes[0], nodes[-1]], axis=1))


def above(rows: Rows, table: TextTable, plan: Plan, options: Options) -> tuple[Rows, Sides, str]:
    """The rows below any counts, the nodes that those give, and a description if they give any."""
    is_sure = options.format == "counted"
    titles = [re.split(r"[\s,;|]+", title.decode().strip(" \t,;|")) for title in table.layout.titles[-3:]]
    numbers = [int(word) for row in titles if all(map(_COUNT.fullmatch, row)) for word in row]
    top, *below = table.first_rows(SAMPLE_ROWS) or [[]]
    words = [cell for cell in top if cell]
    if not 0 < len(numbers) <= 3:
        is_spelt_so = 2 <= len(words) <= 3 and all(map(_COUNT.fullmatch, words)) and not table.header
        numbers = list(map(int, words)) if is_spelt_so else []
        is_narrow = bool(below) and len(top) not in map(len, below)
        if is_sure and not numbers:
            raise Fault("expected the number of nodes, or of nodes and edges, first", table.line or 1)
        if numbers and options.cutoff:  # after a cut-off, the first row's codes may be gone
            is_sure |= is_narrow or numbers == [numbers[0], numbers[0], rows.total - 1]
        elif numbers and not is_sure:
            is_sure = _are_counts(rows.edges[1:], numbers, is_narrow, table.lines[0])
        if not is_sure:
            return rows, (), ""
        table.skip_first_row()
        rest = Rows(rows.edges[1:], rows.named, rows.total - 1)
        rows = gathered(table, plan, options.cutoff) if options.cutoff else rest
    return _below_counts(rows, numbers, table.layout.lines_before, options, is_sure=is_sure)


def _sizes(numbers: list[int]) -> tuple[int, int | None]:
    """The counts of nodes and of edges. A matrix's line of sizes has its number of rows twice."""
    if len(numbers) == 3 and numbers[0] == numbers[1]:
        return numbers[0], numbers[2]
    return numbers[0], numbers[1] if numbers[1:] else None


def lists_both_ways(pairs: Codes) -> bool:
    return np.array_equal(np.sort(arcs_of(pairs)), np.sort(arcs_of(pairs[:, ::-1])))


def _are_counts(rest: Codes, numbers: list[int], is_narrow: bool, line: int) -> bool:
    """Whether the first row is counts of the `rest`. It `is_narrow` if no other has its number of cells."""
    rows, (n, m) = len(rest), _sizes(numbers)
    is_long = rows >= _EDGES_BEYOND_CHANCE
    doubt = Fault(f"{n} and {m} could be counts, or an edge above {rows:,} more: {_CURES} for an edge", line)
    if len(numbers) == 3 and numbers[0] != numbers[1]:
        if numbers[2] == rows > 1 and (is_narrow or is_long) and ((rest > 0) & (rest <= numbers[:2])).all():
            cause = (
                "this could be the size of a matrix that is not square: for two-mode data write '% bip' here"
            )
            raise Fault(f"{cause}, and for an edge pass {option('edgelist')}", line)
        if not is_narrow:
            return False
    if m is None or not rows:
        return False
    if is_narrow and m == rows:
        return True
    if not (m in (rows, 2 * rows) or (2 * m == rows and lists_both_ways(rest))):
        is_swapped = n == rows > m + 1 and (is_narrow or m == _span(rest)) and not (rest == n).any()
        if is_swapped or (is_long and m > n + _EDGES_BEYOND_CHANCE and n == _span(rest)):
            raise doubt
        return False
    span = _span(rest)
    n_is_node, m_is_node = (bool((rest == number).any()) for number in (n, m))
    if (span is None or span > n) and (n != len(np.unique(rest)) or (m_is_node and not is_long)):
        return False
    is_beyond_nodes = span is None or (n <= span and m > n + 1)
    if is_narrow or (is_beyond_nodes and not m_is_node):
        return True
    if m == 2 * rows and (m_is_node or m <= n + n_is_node):
        return False
    if is_beyond_nodes or (is_long and (2 * m == rows or not (n_is_node or m_is_node))):
        return True
    raise doubt


def _below_counts(
    rows: Rows, numbers: list[int], line: int, options: Options, *, is_sure: bool
) -> tuple[Rows, Sides, str]:
    """The result of `above` for `numbers` that are no edge. Unless `is_sure`, they could be a title."""
    n, m = _sizes(numbers)
    if m is None and not options.cutoff and (edges := _after_degrees(rows.edges, n)) is not None:
        return Rows(edges, rows.named, len(edges)), (n,), "a count, degrees and edges"
    count, span = rows.total, _span(rows.edges, rows.named)
    if m is not None and m > count and m != 2 * count:
        if n == count and m >= (span or 0):  # the count of the edges came first
            n, m = m, n
        elif is_sure or (span is not None and span <= n):
            cause = f"the file is cut off: it has {count:,} of the {m:,} edges that its start counts"
            raise Fault(f"{cause} (if that is no count, pass {option('edgelist')})", line)
    if span is None or n < span or options.bipartite:  # the labels are not the numbers of the nodes
        return rows, (), "an edge list below its counts" * (m is not None)
    if m is None and not is_sure and n > span:
        if n == count or (2 * n == count and n > span + 1 and lists_both_ways(rows.edges)):
            return rows, (), "an edge list below the count of its edges"
        if n > max(_FEW_NODES, _NODES_PER_LABEL * span):
            raise Fault(f"{n} could be the number of nodes or a title: {_CURES} for a title", line)
    first = int(rows.edges.all() and rows.named.all())
    return rows, (n,), f"an edge list below its counts, numbered from {first}"


def _after_degrees(codes: Codes, n: int) -> Codes | None:
    """The edges, if a row for each node with its degree comes before them."""
    if not 0 < n <= len(codes) or codes.min() < 0:
        return None
    (nodes, degrees), edges = codes[:n].T, codes[n:]
    if edges.max(initial=0) > n or not np.array_equal(np.sort(nodes), np.arange(n) + (nodes.min() > 0)):
        return None
    counted = (np.bincount(ends, minlength=n + 1)[nodes] for ends in (edges.ravel(), edges[:, 0]))
    return edges if any(np.array_equal(counts, degrees) for counts in counted) else None
