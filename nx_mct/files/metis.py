"""METIS: a header, then the neighbours of vertex i on the i-th line."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import MetisRows
from nx_mct.adjacency import arcs_of, loops_in
from nx_mct.files import limits, numbered
from nx_mct.files.content import Content, Lines, Sample
from nx_mct.files.reading import Reading
from nx_mct.tables.faults import Fault, quoted

_MOST_WEIGHTS = 1000


class _Header(NamedTuple):
    n: int
    m: int
    sizes: bool
    weights: int
    edge_weights: bool
    line: int


def _header(lines: Lines) -> _Header:
    lines.scan_edges(0)
    for titles, line in enumerate(lines):
        words = re.split(rb"[%#]", line, maxsplit=1)[0].split(None, 4)
        if titles < limits.TITLE_LINES and not (words and words[0].isdigit()):
            continue
        flags = words[2].zfill(3) if len(words) > 2 else b"000"
        if not 2 <= len(words) <= 4 or not re.fullmatch(rb"[01]{3}", flags):
            raise lines.fault(f"expected 'VERTICES EDGES [FORMAT [WEIGHTS]]', but found {quoted(line)}")
        n = numbered.vertex_count_in(words[0], lines.number)
        m = numbered.count_in(words[1], "number of edges", lines.number)
        weights = numbered.count_in(words[3], "number of weights", lines.number) if len(words) > 3 else 1
        if weights > _MOST_WEIGHTS:
            raise lines.fault(
                f"the header claims {weights:,} weights a vertex; the limit is {_MOST_WEIGHTS:,}"
            )
        sizes, weighted, edge_weights = (flag == ord("1") for flag in flags)
        return _Header(n, m, sizes, max(weights, 1) if weighted else 0, edge_weights, lines.number)
    raise lines.fault("the file ends without the line 'VERTICES EDGES'")


def _rows(lines: Lines, header: _Header) -> MetisRows:
    leading = header.sizes + header.weights
    rows = MetisRows(
        lines.pairs, header.n, leading, header.sizes if header.weights else -1, header.edge_weights
    )
    lines.scanner = rows.scan
    for line in lines:
        if rows.rows == header.n:
            raise lines.fault(f"there are more rows than the header's {header.n:,} vertices")
        words = line.split()
        for word in words[:leading]:
            numbered.count_in(word, "weight of a vertex", lines.number)
        for word in words[leading :: 1 + header.edge_weights]:
            numbered.vertex_in(word, header.n, lines.number)
        expected = [f"{leading} number(s) for the vertex, then"] * (leading > 0) + ["its neighbours"]
        expected += ["with a weight after each"] * header.edge_weights
        raise lines.fault(f"expected {' '.join(expected)}, but found {quoted(line)}")
    return rows


def _one_sided(pairs: NDArray[np.int32]) -> NDArray[np.int32]:
    """The pairs whose reverse is absent."""
    return pairs[~np.isin(arcs_of(pairs), arcs_of(pairs[:, ::-1]))]


def read(content: Content) -> Reading:
    lines = Lines(content)
    header = _header(lines)
    rows = _rows(lines, header)
    pairs = lines.pairs.drain()
    listed = len(pairs)
    # Editors drop the blank lines of isolated vertices at the end. The edges show whether more is lost.
    if rows.rows < header.n and (header.weights or listed != 2 * header.m):
        raise lines.fault(f"the file is cut off: it has the rows of {rows.rows:,} of {header.n:,} vertices")
    adjacency = numbered.adjacency_of(pairs, header.n, header.line)
    if listed != 2 * adjacency.m and len(faulty := _one_sided(pairs)):
        u, v = (faulty[0] + 1).tolist()
        if listed < 2 * header.m and v == header.n:
            raise lines.fault(f"the file is cut off: vertex {u} lists {v}, but the last row lacks {u}")
        raise Fault(
            f"vertex {u} lists {v}, but the row of vertex {v} lacks {u} (a blank line counts as a row)"
        )
    if listed < 2 * header.m and listed != header.m and adjacency.m == listed // 2:
        raise Fault(f"the header claims {header.m:,} edges, but there are {adjacency.m:,}", header.line)
    return Reading(numbered.parts_of(adjacency, rows.weights, loops_in(pairs)), "METIS")


def fits(sample: Sample) -> bool:
    """Whether a file that starts so can be METIS."""
    lines = Lines(Content.of(sample.text))
    try:
        header = _header(lines)
        if header.line != next(iter(sample.rows), None) or header.m > header.n**2:
            return False
        rows = _rows(lines, header).rows
    except Fault:
        return False
    pairs = lines.pairs.drain()
    if sample.is_whole:
        fitting = len(pairs) == 2 * header.m and (rows == header.n or header.m > 0)
    else:
        fitting = len(pairs) <= 2 * header.m
        pairs = pairs[pairs[:, 1] < rows]
    return fitting and not len(_one_sided(pairs))
