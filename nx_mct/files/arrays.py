"""NumPy's .npy and .npz, with SciPy's sparse matrices. Nothing is ever unpickled."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices
from nx_mct.extras import import_extra
from nx_mct.files import libraries, limits
from nx_mct.files.content import Content
from nx_mct.files.reading import Reading
from nx_mct.tables import edges, matrices
from nx_mct.tables.columns import Codes
from nx_mct.tables.faults import BYTES_PER_EDGE, Fault, check_memory, quoted
from nx_mct.tables.options import Options
from nx_mct.tables.parts import Parts
from nx_mct.tables.spelling import Row

MEMORY_PER_BYTE = 4
_BYTES_PER_END = 48


def loaded(data: bytes) -> NDArray[Any] | None:
    """The array, or None if it holds Python objects. `numpy.load` would set aside any claimed size."""
    file = io.BytesIO(data)
    with libraries.faults_of("NumPy data"):
        old = np.lib.format.read_magic(file)[0] == 1
        header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, by_columns, kind = header(file)
        if kind.hasobject:
            return None
        count = math.prod(shape)
        if min(shape, default=0) < 0 or count * max(kind.itemsize, 1) > len(data) - file.tell():
            raise Fault(
                f"the file is cut off: it is too short for an array of the shape {quoted(str(shape))}"
            )
        return np.frombuffer(data, kind, count, file.tell()).reshape(shape, order="F" if by_columns else "C")


def read_npy(content: Content, options: Options) -> Reading:
    array = loaded(content.whole(MEMORY_PER_BYTE))
    if array is None:
        raise Fault(
            "the array holds Python objects, and unpickling them could run code: save numbers or strings"
        )
    return reading_of(array, "NumPy", options)


def read_npz(arrays: Mapping[str, NDArray[Any] | None], options: Options) -> Iterator[Reading]:
    present = {name: array for name, array in arrays.items() if array is not None}
    prefixes = [name.removesuffix("shape") for name in present if name.endswith("shape")]
    parts = [{n.removeprefix(p): a for n, a in present.items() if n.startswith(p)} for p in prefixes]
    if sparse := [part for part in parts if "data" in part]:
        square = [part for part in sparse if len(set(part["shape"].ravel().tolist())) == 1]
        yield from (Reading(_of_scipy(part, options), "a SciPy matrix") for part in square or sparse[:1])
        return
    graphs = [name for name, array in present.items() if could_be_graph(array, options)]
    if not graphs and len(present) != 1:
        pickled = " (Python objects are never unpickled)" if len(present) < len(arrays) else ""
        raise Fault(
            f"no array is a square matrix or two columns of nodes{pickled}: {quoted(', '.join(arrays))}"
        )
    yield from (reading_of(present[name], f"the array {quoted(name)}", options) for name in graphs or present)


def _of_scipy(parts: Mapping[str, NDArray[Any]], options: Options) -> Parts:
    sparse = import_extra("scipy.sparse", "a sparse .npz file")
    with libraries.faults_of("SciPy data"):
        shape, data = tuple(parts["shape"].tolist()), parts["data"]
        _check_size(shape, data.size, options)
        check_memory(data.size * 2 * BYTES_PER_EDGE)
        # SciPy's compiled code trusts the rows' offsets, and its own check passes over an empty matrix.
        if "indptr" in parts and (parts["indptr"][1:] < parts["indptr"][:-1]).any():
            raise ValueError("indptr falls")
        named: dict[str, Any] = {"format": "csr", **parts}
        np.savez(file := io.BytesIO(), **named)
        file.seek(0)
        matrix = sparse.load_npz(file)
        if "indptr" in parts:
            matrix.check_format(full_check=True)
        cells = matrix.tocoo().tocsr().tocoo()  # the detour adds up repeated cells
    return parts_of_cells(cells.row, cells.col, cells.data, shape, options)


def _check_size(shape: tuple[int, ...], entries: int, options: Options) -> None:
    matrices.check_shape(shape, options)
    n = sum(shape) if options.bipartite else shape[0]
    limits.check_vertices(n, None)
    limits.check_backing(n, entries, None)


def parts_of_cells(
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    shape: tuple[int, ...],
    options: Options,
    first: int = 0,
) -> Parts:
    """The graph of a sparse matrix's stored cells. Its nodes are numbered from `first`."""
    _check_size(shape, len(values), options)
    cells = matrices.Cells(options, first)
    cells.add(rows, columns, values)
    return cells.parts(*(range(first, first + n) for n in shape))


def _are_labels(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "f":
        return matrices.are_whole(array)
    return array.dtype.kind in "iuSU"


def _edge_rows(array: NDArray[Any]) -> NDArray[Any] | None:
    """The array with an edge in each row, perhaps with its weight; or None. PyTorch's are transposed."""
    if array.ndim != 2:
        return None
    rows = array if array.shape[1] in (2, 3) else array.T if len(array) == 2 else None
    return rows if rows is not None and _are_labels(rows[:, :2]) else None


def _is_matrix(array: NDArray[Any], options: Options) -> bool:
    if array.ndim != 2 or array.dtype.kind not in "biufc" or options.columns:
        return False
    is_wide = _edge_rows(array) is None or np.isin(array, (0, 1)).all()
    return len(array) == array.shape[1] or bool(options.bipartite and is_wide)


def could_be_graph(array: NDArray[Any], options: Options) -> bool:
    return array.size > 1 and (_is_matrix(array, options) or _edge_rows(array) is not None)


def reading_of(array: NDArray[Any], origin: str, options: Options, first: int = 0) -> Reading:
    """A square array is a matrix, whose nodes are numbered from `first`. A narrow one is edges."""
    rows = array if options.columns and array.ndim == 2 else _edge_rows(array)
    if _is_matrix(array, options):
        if (
            rows is not None
            and array.max() > 1
            and array.diagonal().any()
            and not np.array_equal(array, array.T)
        ):
            raise Fault(
                f"the array could be a matrix or {len(array)} edges: pass columns=(0, 1) (--columns 0,1) for "
                "edges, or load it and give the matrix to the solver"
            )
        return Reading(
            matrices.Matrix.numbered(array, first).parts(options, first), f"a matrix from {origin}"
        )
    if rows is None:
        raise Fault(
            f"expected a square matrix of numbers or two columns of nodes, but the array has the shape "
            f"{array.shape} and the type {quoted(str(array.dtype))}: for two-mode data, pass bipartite=True"
        )
    check_memory(rows.size * _BYTES_PER_END)
    with libraries.faults_of("NumPy data"):
        table = _ArrayTable(rows)
        return Reading(edges.parts_of_table(table, options), f"edges from {origin}")


class _ArrayTable:
    header: Row = ()
    line: int | None = None
    way_to_name_columns = "name the two columns with columns=(A, B) (--columns A,B), by position"

    def __init__(self, rows: NDArray[Any]) -> None:
        self._rows = np.char.decode(rows) if rows.dtype.kind == "S" else rows
        self._labels = rows[:0, 0]

    def first_rows(self, count: int) -> Sequence[Row]:
        return list(self._rows[:count].astype(str).tolist())

    def batches(self, columns: Sequence[int], score: int | None) -> Iterator[tuple[Codes, NDArray[Any]]]:
        ends = self._rows[:, list(columns)]
        ends = ends.astype(np.int64) if ends.dtype.kind == "f" and _are_labels(ends) else ends
        self._labels, codes = np.unique(ends.ravel(), return_inverse=True)
        scores = self._rows[:0, 0] if score is None else self._rows[:, score]
        yield (
            codes.astype(np.int32).reshape(-1, 2),
            scores if scores.dtype.kind == "f" else scores.astype(float),
        )

    def vertices(self, codes: Codes) -> tuple[Vertices, Sequence[Any]]:
        return codes, self._labels.tolist()
