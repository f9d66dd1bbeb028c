"""NumPy's .npy and .npz, with SciPy's sparse matrices. Nothing is ever unpickled."""

import io
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct.extras import import_extra
from nx_mct.graph import Graph
from nx_mct.inputs.files import libraries, limits
from nx_mct.inputs.files.content import Content, decoded
from nx_mct.inputs.files.faults import Fault, quoted
from nx_mct.inputs.files.reading import Reading, graph_of_cells, graph_of_pairs
from nx_mct.tables.contents import Kind, rival_of_first_two

MEMORY_PER_BYTE = 4
_BYTES_PER_END = 48


def loaded(data: bytes) -> NDArray[Any] | None:
    """None for Python objects. `numpy.load` would set aside whatever size the header claims."""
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


def read_npy(content: Content) -> Reading:
    array = loaded(content.whole(MEMORY_PER_BYTE))
    if array is None:
        raise Fault(
            "the array holds Python objects, and unpickling them could run code: save numbers or strings"
        )
    return reading_of(array, "NumPy")


def read_npz(arrays: Mapping[str, NDArray[Any] | None]) -> Iterator[Reading]:
    present = {name: array for name, array in arrays.items() if array is not None}
    prefixes = [name.removesuffix("shape") for name in present if name.endswith("shape")]
    parts = [{n.removeprefix(p): a for n, a in present.items() if n.startswith(p)} for p in prefixes]
    if sparse := [part for part in parts if "data" in part]:
        square = [part for part in sparse if len(set(part["shape"].ravel().tolist())) == 1]
        yield from (Reading(_of_scipy(part), "a SciPy matrix") for part in square or sparse[:1])
        return
    graphs = [name for name, array in present.items() if could_be_graph(array)]
    if not graphs and len(present) != 1:
        pickled = " (Python objects are never unpickled)" if len(present) < len(arrays) else ""
        raise Fault(
            f"no array is a square matrix or two columns of nodes{pickled}: {quoted(', '.join(arrays))}"
        )
    yield from (reading_of(present[name], f"the array {quoted(name)}") for name in graphs or present)


def _of_scipy(parts: Mapping[str, NDArray[Any]]) -> Graph:
    sparse = import_extra("scipy.sparse", "a sparse .npz file")
    with libraries.faults_of("SciPy data"):
        shape, data = tuple(parts["shape"].tolist()), parts["data"]
        check_square(shape, data.size)
        limits.check_memory(data.size * 2 * limits.BYTES_PER_EDGE)
        kind = parts["format"].item() if "format" in parts else "csr"
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if kind == "coo":
            places = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
            matrix = sparse.coo_array((data, tuple(places)), shape)
        elif kind == "dia":
            matrix = sparse.dia_array((data, parts["offsets"]), shape)
        else:
            build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[kind]
            # SciPy's compiled code trusts these, and its own check passes over an empty matrix.
            if (parts["indptr"][1:] < parts["indptr"][:-1]).any():
                raise ValueError("indptr falls")
            matrix = build((data, parts["indices"], parts["indptr"]), shape, copy=True)
            matrix.check_format(full_check=True)
        cells = matrix.tocoo().tocsr().tocoo()  # adds up repeated cells
    return graph_of_values(cells.row, cells.col, cells.data, shape[0])


def check_square(shape: tuple[int, ...], entries: int) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise Fault(f"an adjacency matrix must be square, but this has the shape {quoted(str(shape))}")
    limits.check_vertices(shape[0], None)
    limits.check_backing(shape[0], entries, None)


def graph_of_values(
    rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any], n: int, first: int = 0
) -> Graph:
    """Of the stored cells of a matrix. Its nodes are numbered from `first`."""
    for i in np.flatnonzero((values != values) & (rows != columns))[:1]:
        raise Fault(f"cell ({rows[i] + first}, {columns[i] + first}) of the matrix is NaN: 0 is no edge")
    return graph_of_cells(rows[values != 0], columns[values != 0], range(first, first + n))


def _are_labels(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "f":
        return bool(((abs(array) <= 2**53) & (array == np.floor(array))).all())
    return array.dtype.kind in "iuSU"


def _edge_rows(array: NDArray[Any]) -> NDArray[Any] | None:
    """An edge in each row, perhaps with its weight. PyTorch Geometric has one in each column."""
    if array.ndim != 2:
        return None
    rows = array if array.shape[1] in (2, 3) else array.T if len(array) == 2 else None
    return rows if rows is not None and _are_labels(rows[:, :2]) else None


def _is_matrix(array: NDArray[Any]) -> bool:
    return array.ndim == 2 and len(array) == array.shape[1] and array.dtype.kind in "biufc"


def could_be_graph(array: NDArray[Any]) -> bool:
    return array.size > 1 and (_is_matrix(array) or _edge_rows(array) is not None)


def reading_of(array: NDArray[Any], origin: str, first: int = 0) -> Reading:
    """A square array is a matrix, whose nodes are numbered from `first`. A narrow one is edges."""
    edges = _edge_rows(array)
    if _is_matrix(array):
        pattern = array != 0
        if edges is not None and array.max() > 1 and array.diagonal().any() and (array != array.T).any():
            raise Fault(
                f"the array could be a matrix or {len(array)} edges: load it, and give the matrix to the "
                "solver or the edges to Graph.from_edges"
            )
        limits.check_memory(int(np.count_nonzero(pattern)) * 2 * limits.BYTES_PER_EDGE)
        rows, columns = np.nonzero(pattern)
        graph = graph_of_values(rows, columns, array[rows, columns], len(array), first)
        return Reading(graph, f"a matrix from {origin}")
    if edges is None:
        raise Fault(
            f"expected a square matrix of numbers or two columns of nodes, but the array has the shape "
            f"{array.shape} and the type {quoted(str(array.dtype))}"
        )
    limits.check_memory(edges.size * _BYTES_PER_END)
    if edges.shape[1] == 3 and edges.dtype.kind in "iu":
        counts_up = bool((np.diff(edges[:, 0]) == 1).all())
        kinds = [Kind.INTEGER] * 3
        if rival_of_first_two(kinds, edges[:, :2], lambda c, _: edges[:, c], counts_up=counts_up):
            raise Fault("the nodes could be in the first two columns or in the last two: save only those")
    ends = edges[:, :2].astype(np.int64) if edges.dtype.kind == "f" else edges[:, :2]
    with libraries.faults_of("NumPy data"):
        names, vertices = np.unique(ends.ravel(), return_inverse=True)
        labels = [decoded(name) for name in names.tolist()] if ends.dtype.kind == "S" else names.tolist()
    return Reading(graph_of_pairs(vertices.astype(np.int32).reshape(-1, 2), labels), f"edges from {origin}")
