"""What the formats with vertices 1..n have in common."""

import math
import re
from collections.abc import Sequence

from nx_mct._native.edges import from_pairs
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.files import limits
from nx_mct.tables.faults import Fault, quoted
from nx_mct.tables.parts import Parts

_INTEGER = re.compile(rb"[-+]?\d{1,1000}")


def count_in(word: bytes, what: str, line: int) -> int:
    if not _INTEGER.fullmatch(word) or int(word) < 0:
        raise Fault(f"the {what} must be a whole number, 0 or more, but is {quoted(word)}", line)
    return int(word)


def vertex_count_in(word: bytes, line: int) -> int:
    n = count_in(word, "number of vertices", line)
    limits.check_vertices(n, line)
    return n


def is_integer(word: bytes) -> bool:
    return bool(_INTEGER.fullmatch(word))


def vertex_in(word: bytes, n: int, line: int) -> int:
    """The vertex, from 0, that the word names."""
    if not _INTEGER.fullmatch(word):
        raise Fault(f"a vertex must be a whole number, but is {quoted(word)}", line)
    if not 1 <= int(word) <= n:
        raise Fault(f"vertex {quoted(word)[1:-1]} is out of range: the header allows 1 to {n}", line)
    return int(word) - 1


def number_in(word: bytes, what: str, line: int) -> int | float:
    if _INTEGER.fullmatch(word):
        return int(word)
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise Fault(f"the {what} must be a finite number, but is {quoted(word)}", line)
    return value


def adjacency_of(pairs: Vertices, n: int, header_line: int) -> Adjacency:
    limits.check_backing(n, len(pairs), header_line)
    return from_pairs(pairs, n)


def parts_of(
    adjacency: Adjacency, weights: Sequence[int | float] | None = None, loops: Vertices | None = None
) -> Parts:
    attributes = {"weight": weights} if weights else {}
    return Parts(adjacency, range(1, adjacency.n + 1), attributes, loops)
