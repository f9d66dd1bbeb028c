"""Matrix Market: each non-zero off the diagonal is an edge."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from nx_mct._native.edges import from_pairs
from nx_mct._native.parse import scan_matrix
from nx_mct.adjacency import Vertices
from nx_mct.inputs.files import limits, numbered
from nx_mct.inputs.files.content import Content, Lines
from nx_mct.inputs.files.faults import quoted
from nx_mct.inputs.files.reading import Reading
from nx_mct.tables.contents import arcs_of

_VALUES = {b"real": 1, b"double": 1, b"integer": 1, b"unsigned-integer": 1, b"complex": 2}


def read(content: Content) -> Reading:
    lines = Lines(content)
    banner, size = _header(lines)
    header_line = lines.number
    dense = b"array" in banner
    values = next((_VALUES[word] for word in banner if word in _VALUES), int(dense))
    if len(size) != (2 if dense else 3):
        expected = "ROWS COLUMNS" if dense else "ROWS COLUMNS ENTRIES"
        raise lines.fault(f"expected '{expected}', but found {quoted(b' '.join(size))}")
    n, columns = (numbered.vertex_count_in(word, header_line) for word in size[:2])
    if n != columns:
        raise lines.fault(f"an adjacency matrix must be square, but this one is {n} by {columns}")
    if dense:
        _read_array(lines, n, values, banner)
    else:
        _read_coordinates(lines, n, values, numbered.count_in(size[2], "number of entries", header_line))
    adjacency = numbered.adjacency_of(lines, n, header_line)
    pairs = np.asarray(lines.pairs)
    may_repeat = values and not dense and np.count_nonzero(pairs[:, 0] != pairs[:, 1]) > adjacency.m
    if may_repeat and (cancelled := _cancelled(content, pairs, values, banner)):
        pairs[cancelled] = 0
        adjacency = from_pairs(pairs, n)
    return Reading(numbered.graph_of(adjacency), "Matrix Market")


def _cancelled(content: Content, pairs: Vertices, values: int, banner: list[bytes]) -> list[int]:
    """The entries of the cells that are listed more than once and add up to zero, as SciPy adds them."""
    signs = {b"symmetric": (1, 1), b"skew-symmetric": (-1, -1), b"hermitian": (1, -1)}
    mirror = next((signs[word] for word in banner if word in signs), None)
    keys = arcs_of(np.sort(pairs, axis=1) if mirror else pairs)
    ordered = np.sort(keys[pairs[:, 0] != pairs[:, 1]])
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated):
        return []
    lines = Lines(content.again())
    _header(lines)
    lines.scanner = None
    entries = (line for line in lines if line.strip() and not line.lstrip().startswith((b"%", b"#", b"//")))
    sums: dict[int, complex] = defaultdict(complex)
    for i, (line, wanted) in enumerate(zip(entries, np.isin(keys, repeated).tolist(), strict=False)):
        if wanted:
            parts = [float(word.lower().replace(b"d", b"e")) for word in line.split()[2 : 2 + values]]
            if mirror and pairs[i, 0] < pairs[i, 1]:
                parts = [sign * part for sign, part in zip(mirror, parts, strict=False)]
            sums[keys[i]] += complex(*parts)
    zeros = [key for key, total in sums.items() if not total]
    return list(np.flatnonzero(np.isin(keys, zeros)).tolist())


def _header(lines: Lines) -> tuple[list[bytes], list[bytes]]:
    """The words of the banner, which some collections leave out, and of the line of sizes."""
    banner: list[bytes] = []
    titles = 0
    for line in lines:
        words = line.lower().split(None, 8)
        if not banner and words and b"".join(words).lstrip(b"%").startswith(b"matrixmarket"):
            banner = words
            lines.scanner = partial(scan_matrix, lines.pairs, 0, 0)
        elif words and not words[0].startswith((b"%", b"#")):
            titles += 1
            if banner or words[0].isdigit() or titles > limits.TITLE_LINES:
                return banner, words
        elif lines.number > limits.TITLE_LINES:
            lines.scanner = partial(scan_matrix, lines.pairs, 0, 0)
    raise lines.fault("the file is cut off: it ends before the size of the matrix")


def _is_edge(words: list[bytes], line: int) -> bool:
    words = [b"1" if word.lower().lstrip(b"+-") in (b"inf", b"infinity") else word for word in words]
    numbers = [numbered.number_in(word.lower().replace(b"d", b"e"), "value", line) for word in words]
    return not numbers or any(numbers)


def _read_coordinates(lines: Lines, n: int, values: int, claimed: int) -> None:
    lines.scanner = partial(scan_matrix, lines.pairs, n, values)
    for line in lines:
        words = line.split(None, 2 + values)[: 2 + values]
        if len(words) < 2 + values:
            expected = "a row, a column and a value" if values else "a row and a column"
            raise lines.fault(f"expected {expected}, but found {quoted(line)}")
        u, v = (numbered.vertex_in(word, n, lines.number) for word in words[:2])
        lines.pairs.add(u, v if _is_edge(words[2:], lines.number) else u)
    if lines.pairs.count < claimed:
        raise lines.fault(f"the file is cut off: it has {lines.pairs.count:,} of its {claimed:,} entries")


def _cells(n: int, banner: list[bytes]) -> Iterator[tuple[int, int]]:
    """Column by column. A symmetric array lists only its lower triangle."""
    skew = b"skew-symmetric" in banner
    triangle = skew or b"symmetric" in banner or b"hermitian" in banner
    return ((row, column) for column in range(n) for row in range(column + skew if triangle else 0, n))


def _read_array(lines: Lines, n: int, values: int, banner: list[bytes]) -> None:
    cells = _cells(n, banner)
    for line in lines:
        words = line.split(None, values)
        if len(words) != values:
            raise lines.fault(f"expected one value on the line, but found {quoted(line)}")
        cell = next(cells, None)
        if cell is None:
            raise lines.fault(f"there are more values than a matrix of {n} by {n} has")
        if _is_edge(words, lines.number):
            lines.pairs.add(*cell)
    if cell := next(cells, None):
        raise lines.fault(f"the file is cut off before row {cell[0] + 1} of column {cell[1] + 1}")
