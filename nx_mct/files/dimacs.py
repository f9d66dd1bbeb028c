"""The text and binary formats of the Second DIMACS Challenge."""

import io
import re

import numpy as np

from nx_mct._native.edges import from_pairs
from nx_mct.adjacency import Adjacency, Vertices, loops_in
from nx_mct.files import limits, numbered
from nx_mct.files.content import Content, Lines
from nx_mct.files.reading import Reading
from nx_mct.tables.faults import BYTES_PER_EDGE, Fault, check_memory, quoted

_PREAMBLE_LENGTH = re.compile(rb" *(\d{1,9}) *\r?\n(?=c\s|p\s+[a-z]+\s+\d)")
_DATA_LINE = re.compile(rb"\s*(?:[aen]\s+)?\d+\s+[-+.\d]+\s*$", re.IGNORECASE)


class _Description:
    """All that a file says besides its edges."""

    def __init__(self, lines: Lines) -> None:
        self.n, self.claimed_edges = _problem(lines)
        self.problem_line = lines.number
        self._weights: dict[int, int | float] = {}
        geometric = False
        lines.scan_edges(self.n, is_dimacs=True)
        for line in lines:
            kind, *words = line.lower().split(None, 4) or [b"c"]
            if kind.isdigit():
                kind, words = b"e", [kind, *words]
            if kind in (b"e", b"a"):  # an 'a' line is an arc of a shortest-path problem
                if len(words) < 2:
                    raise lines.fault(f"an edge needs two vertices, but the line is {quoted(line)}")
                lines.pairs.add(*(numbered.vertex_in(word, self.n, lines.number) for word in words[:2]))
            elif kind == b"n" or (kind == b"v" and not geometric):
                if len(words) < 2:
                    raise lines.fault(f"expected a vertex and its weight, but the line is {quoted(line)}")
                self._weigh(words[0], words[1], lines.number)
            elif kind == b"p":
                raise lines.fault(f"there is a second 'p' line, after the one on line {self.problem_line}")
            elif kind == b"d":
                geometric = True  # 'v' lines are now coordinates
            elif kind not in (b"c", b"v", b"x", b"f"):  # 'f' lines list a vertex's colours
                raise lines.fault(f"expected a line that begins with a, c, e or n, but found {quoted(line)}")

    def _weigh(self, vertex: bytes, word: bytes, line: int) -> None:
        v = numbered.vertex_in(vertex, self.n, line)
        weight = numbered.number_in(word, f"weight of vertex {v + 1}", line)
        if self._weights.setdefault(v, weight) != weight:
            raise Fault(f"vertex {v + 1} has two weights, {self._weights[v]} and {weight}", line)

    def weights(self) -> list[int | float] | None:
        return [self._weights.get(v, 1) for v in range(self.n)] if self._weights else None


def _problem(lines: Lines) -> tuple[int, int]:
    """The numbers of vertices and edges on the 'p' line. An absent number of edges is 0."""
    lines.scan_edges(0, is_dimacs=True)
    for titles, line in enumerate(lines):
        kind, *words = line.lower().split(None, 4) or [b""]
        if kind == b"p":
            if words and words[0] in (b"cnf", b"wcnf", b"sat"):
                raise lines.fault("this is a DIMACS formula, not a graph")
            if words and words[0] == b"hs":
                raise lines.fault("this is a hypergraph: build its graph with Graph.from_sets")
            if len(words) == 4 and words[0] == b"ocr":  # this 'p' line has the sizes of two sides
                sides = sum(numbered.vertex_count_in(word, lines.number) for word in words[1:3])
                words = [b"%d" % sides, words[3].split()[0]]
            counts = words[1:] if words and words[0][:1].isalpha() else words
            if not counts:
                raise lines.fault(f"expected 'p edge VERTICES EDGES', but found {quoted(line)}")
            n = numbered.vertex_count_in(counts[0], lines.number)
            return n, numbered.count_in(counts[1], "number of edges", lines.number) if counts[1:] else 0
        if titles == limits.TITLE_LINES or _DATA_LINE.match(line):
            raise lines.fault(f"the line 'p edge VERTICES EDGES' must come before {quoted(line)}")
    raise lines.fault("the file ends without the line 'p edge VERTICES EDGES'")


def _check_complete(lines: Lines, listed: int, adjacency: Adjacency, loops: Vertices, claimed: int) -> None:
    """Writers count lines, edges or both directions. Fewer edges than any of these explains are a loss."""
    if listed in (claimed, 2 * claimed):
        return
    found = adjacency.m + len(loops)
    if found < claimed and claimed not in (2 * adjacency.m, 2 * found, adjacency.m + found):
        raise lines.fault(f"the file is cut off: it has {found:,} of the {claimed:,} edges on its 'p' line")


def is_binary(head: bytes) -> bool:
    """Whether a length comes first, and what follows so long a preamble is not more text."""
    length = _PREAMBLE_LENGTH.match(head)
    if not length:
        return False
    start = length.end() + int(length[1])
    has_problem = re.search(rb"(?im)^p\s+[a-z]+\s+\d", head[:start])
    if start > len(head):
        return bool(has_problem or head.count(b"\nc") > 2) and not re.search(rb"(?i)\ne\s+\d", head)
    return bool(has_problem) and head[start : start + 1] in (b"", b"\0", b"\x80")


def read(content: Content) -> Reading:
    if (length := _PREAMBLE_LENGTH.match(content.head)) and is_binary(content.head):
        return _read_binary(content, length)
    lines = Lines(content)
    description = _Description(lines)
    pairs = lines.pairs.drain()
    adjacency, loops = numbered.adjacency_of(pairs, description.n, description.problem_line), loops_in(pairs)
    _check_complete(lines, len(pairs), adjacency, loops, description.claimed_edges)
    return Reading(numbered.parts_of(adjacency, description.weights(), loops), "DIMACS")


def _read_binary(content: Content, length: re.Match[bytes]) -> Reading:
    """The length of a text preamble, that preamble, and the lower triangle with each row in whole bytes."""
    data = content.whole(2)
    start = length.end() + int(length[1])
    preamble = Content(io.BytesIO(b"\n" + data[length.end() : start]), "latin-1")
    if len(data) < start:
        raise Fault("the file is cut off in its preamble", data.count(b"\n") + 1)
    description = _Description(Lines(preamble))
    n = description.n
    whole, rest = divmod(n, 8)
    size, found = (4 * whole + rest) * (whole + 1), len(data) - start
    if found < size or data[start + size :].strip():
        state = "cut off" if found < size else "too long"
        cause = f"the file is {state}: {n:,} vertices need {size:,} bytes of matrix, and it has {found:,}"
        raise Fault(cause, description.problem_line)
    matrix = np.frombuffer(data, np.uint8, size, start)
    edges = int.from_bytes(matrix.data, "big").bit_count()
    check_memory(edges * BYTES_PER_EDGE)
    pairs = np.empty((edges, 2), np.int32)
    count = position = 0
    for v in range(n):
        row = np.unpackbits(matrix[position : position + v // 8 + 1], count=v).nonzero()[0]
        pairs[count : count + len(row), 0] = row
        pairs[count : count + len(row), 1] = v
        count += len(row)
        position += v // 8 + 1
    return Reading(numbered.parts_of(from_pairs(pairs[:count], n), description.weights()), "binary DIMACS")
