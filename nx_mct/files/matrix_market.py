"""Matrix Market: each non-zero off the diagonal is an edge. Damage can crash SciPy's reader."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import values_of
from nx_mct.adjacency import arcs_of
from nx_mct.files import limits, numbered
from nx_mct.files.content import Content, Lines
from nx_mct.files.reading import Reading
from nx_mct.tables.faults import Fault, quoted
from nx_mct.tables.matrices import Cells, check_shape
from nx_mct.tables.options import Options

_VALUES = {b"real": 1, b"double": 1, b"integer": 1, b"unsigned-integer": 1, b"complex": 2}
# What a cell's mirror image holds.
_MIRRORS = {b"symmetric": np.positive, b"skew-symmetric": np.negative, b"hermitian": np.conjugate}


def read(content: Content, options: Options) -> Reading:
    lines = Lines(content)
    banner, size = _header(lines)
    header_line, is_dense = lines.number, b"array" in banner
    count = next((_VALUES[word] for word in banner if word in _VALUES), int(is_dense))
    if len(size) != (2 if is_dense else 3):
        expected = "ROWS COLUMNS" if is_dense else "ROWS COLUMNS ENTRIES"
        raise lines.fault(f"expected '{expected}', but found {quoted(b' '.join(size))}")
    shape = tuple(numbered.vertex_count_in(word, header_line) for word in size[:2])
    mirror = next((_MIRRORS[word] for word in banner if word in _MIRRORS), None)
    check_shape(shape, options._replace(bipartite=options.bipartite and not mirror), header_line)
    if is_dense:
        pairs, values = _array(lines, shape, count, mirror)
    else:
        pairs, values = _entries(
            lines, shape, count, numbered.count_in(size[2], "number of entries", header_line)
        )
    limits.check_backing(sum(shape) if options.bipartite else shape[0], len(pairs), header_line)
    if count and (values.real < 0).any() | (count > 1) | bool(options.cutoff) | (mirror is np.negative):
        pairs, values = _summed(pairs, values, mirror)
    cells = Cells(options, 1)
    for start in range(0, len(pairs), 1 << 16):  # pieces of this size stay in the cache
        (rows, columns), part = pairs[start : start + (1 << 16)].T, values[start : start + (1 << 16)]
        cells.add(rows, columns, part)
        if mirror and options.bipartite:
            cells.add(columns, rows, mirror(part))
    return Reading(cells.parts(*(range(1, n + 1) for n in shape)), "Matrix Market")


def _summed(pairs: NDArray[Any], values: NDArray[Any], mirror: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """A cell that is listed more than once has the sum of its values, as in SciPy."""
    if mirror and (is_upper := pairs[:, 0] < pairs[:, 1]).any():
        pairs, values = np.sort(pairs)[:, ::-1], np.where(is_upper, mirror(values), values)
    if np.diff(np.sort(arcs_of(pairs))).all():
        return pairs, values
    _, firsts, cells = np.unique(arcs_of(pairs), return_index=True, return_inverse=True)
    sums = np.zeros(len(firsts), values.dtype)
    with np.errstate(all="ignore"):
        np.add.at(sums, cells, values)
    return pairs[firsts], sums


def _header(lines: Lines) -> tuple[list[bytes], list[bytes]]:
    """The words of the banner, which some collections leave out, and of the line of sizes."""
    banner: list[bytes] = []
    titles = 0
    for line in lines:
        words = line.lower().split(None, 8)
        if not banner and words and b"".join(words).lstrip(b"%").startswith(b"matrixmarket"):
            banner = words
            lines.scan_edges(0)
        elif words and not words[0].startswith((b"%", b"#")):
            titles += 1
            if banner or words[0].isdigit() or titles > limits.TITLE_LINES:
                return banner, words
        elif lines.number > limits.TITLE_LINES:
            lines.scan_edges(0)
    raise lines.fault("the file is cut off: it ends before the size of the matrix")


def _entries(
    lines: Lines, shape: tuple[int, ...], count: int, claimed: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The cells and values of a coordinate file. `count` is the number of values in an entry."""
    lines.scan_edges(max(shape), count)
    for line in lines:
        for word in line.split(None, 2)[:2]:
            numbered.vertex_in(word, max(shape), lines.number)
        expected = "a row, a column and a number" if count else "a row and a column"
        raise lines.fault(f"expected {expected}, but found {quoted(line)}")
    entries = lines.pairs.drain().reshape(-1, 2 + 2 * count)
    if len(entries) < claimed:
        raise lines.fault(f"the file is cut off: it has {len(entries):,} of its {claimed:,} entries")
    pairs = entries[:, :2]
    for row, column in pairs[(pairs >= shape).any(axis=1)][:1].tolist() if shape[0] != shape[1] else ():
        raise Fault(f"cell ({row + 1}, {column + 1}) is outside a matrix of {shape[0]} by {shape[1]}")
    if not count:
        return pairs, np.ones(len(pairs), np.int8)
    return pairs, np.ascontiguousarray(entries[:, 2:]).view(float if count == 1 else complex).ravel()


def _array(
    lines: Lines, shape: tuple[int, ...], count: int, mirror: Any
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The cells and values of an array file, column by column. A symmetric one has its lower triangle."""
    n, gap = shape[0], int(mirror is np.negative)
    size = (n - gap) * (n + 1 - gap) // 2 if mirror else n * shape[1]
    data = bytearray()
    for line in lines:
        numbers = values_of(line, ord(" "), 0)[0]
        if len(numbers) != count or np.isnan(numbers).any():
            raise lines.fault(f"expected one value on the line, but found {quoted(line)}")
        data += numbers.data
    values = np.frombuffer(data, float if count == 1 else complex)
    if len(values) != size:
        state = "cut off" if len(values) < size else "too long"
        raise lines.fault(f"the file is {state}: it has {len(values):,} values, and needs {size:,}")
    columns, rows = np.triu_indices(n, gap) if mirror else np.divmod(np.arange(size), max(n, 1))
    return np.stack([rows, columns], axis=1), values
