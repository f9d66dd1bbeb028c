"""nauty's graph6, digraph6 and sparse6: a graph on each line."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nx_mct.files import limits
from nx_mct.files.content import Content
from nx_mct.files.reading import Reading
from nx_mct.tables.faults import Fault, check_memory
from nx_mct.tables.parts import Parts, parts_of

_HEADER = re.compile(rb"^>>(?:graph|digraph|sparse)6<<")
_CODE = re.compile(rb"([:&]?)([?-~]+)")
_KINDS = {b"": "graph6", b"&": "digraph6", b":": "sparse6"}
_BYTES_PER_BIT = 24


def read(content: Content) -> Iterator[Reading]:
    # NetworkX would make a node object for each of the billions that ten bytes of sparse6 can claim.
    for line, row in content.rows():
        if not (text := _HEADER.sub(b"", row.strip())):
            continue
        if not (code := _CODE.fullmatch(text)):
            raise Fault("graph6 and sparse6 have only the characters from '?' to '~'", line)
        yield Reading(_parts(code[1], code[2], line), _KINDS[code[1]], line)


def fits(word: bytes) -> bool:
    code = _CODE.fullmatch(word)
    return code is not None and (code[1] == b":" or _length(code[1], code[2]) == len(code[2]))


def _size(code: bytes) -> tuple[int, int]:
    """The number of vertices, and the characters that say so."""
    start, stop = (2, 8) if code.startswith(b"~~") else (1, 4) if code.startswith(b"~") else (0, 1)
    n = 0
    for character in code[start:stop]:
        n = 64 * n + character - 63
    return n, stop


def _length(mark: bytes, code: bytes) -> int:
    """The number of characters that the code's number of vertices calls for; in sparse6, the fewest."""
    n, start = _size(code)
    return start + ({b"": n * (n - 1) // 2, b"&": n * n, b":": 0}[mark] + 5) // 6


def _parts(mark: bytes, code: bytes, line: int) -> Parts:
    (n, start), expected = _size(code), _length(mark, code)
    if len(code) < expected or (len(code) > expected and mark != b":"):
        state = "cut off" if len(code) < expected else "too long"
        raise Fault(f"the line is {state}: it has {len(code):,} characters, and needs {expected:,}", line)
    limits.check_vertices(n, line)
    check_memory(16 * len(code), line)
    bits = np.unpackbits((np.frombuffer(code, np.uint8)[start:] - 63)[:, None], axis=1)[:, 2:].ravel()
    check_memory(2 * _BYTES_PER_BIT * int(np.count_nonzero(bits)), line)
    if mark == b":":
        u, v = _sparse_edges(bits, n)
    elif mark == b"&":
        u, v = np.divmod(np.flatnonzero(bits[: n * n]), max(n, 1))
    else:  # graph6 has the upper triangle, column by column
        cells, starts = np.flatnonzero(bits[: n * (n - 1) // 2]), np.cumsum(np.arange(n)) - np.arange(n)
        v = np.searchsorted(starts, cells, "right") - 1
        u = cells - starts[v]
    limits.check_backing(n, len(u), line)
    return parts_of(np.stack([u, v], axis=1).astype(np.int32), range(n))


def _sparse_edges(bits: NDArray[np.uint8], n: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Each record is a bit b and a vertex x. Add b to v; then x > v moves v to x, or else is an edge."""
    width = max(n - 1, 0).bit_length()
    records = bits[: len(bits) - len(bits) % (width + 1)].reshape(-1, width + 1)
    x = np.zeros(len(records), np.int64)
    for column in range(1, width + 1):
        x = 2 * x + records[:, column]
    steps = np.cumsum(records[:, 0], dtype=np.int64)
    lead = np.maximum.accumulate(np.concatenate([[0], x - steps]))[:-1]
    v = steps + lead
    is_edge = (x <= v) & (v < n)
    return x[is_edge], v[is_edge]
