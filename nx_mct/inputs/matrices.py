"""Reads NumPy and SciPy adjacency matrices: a non-zero cell off the diagonal is an edge."""

import sys
import time
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from nx_mct._native import bit_matrix
from nx_mct._native.edges import MAX_VERTICES, from_cells, from_pairs, unmatched_cell
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.errors import Expired
from nx_mct.inputs.reader import Reader
from nx_mct.tables.faults import FEWEST_SCORED_NODES, scores_fault

# A dense matrix is read in blocks of this size, so that the copies stay in the cache.
_CELLS_PER_BLOCK = 1 << 19


class _MatrixReader(Reader):
    def __init__(self, matrix: Any) -> None:
        shape = matrix.shape
        if len(shape) != 2 or shape[0] != shape[1]:
            raise ValueError(
                f"an adjacency matrix must be square, but this has the shape {shape}: "
                "for an array of edges, use nx_mct.Graph.from_edges(edges)"
            )
        if shape[0] > MAX_VERTICES:
            raise ValueError(f"the matrix has {shape[0]:,} rows, but the most nodes are {MAX_VERTICES:,}")
        if matrix.dtype.kind not in "biufc":
            raise TypeError(
                f"an adjacency matrix must hold numbers, not {matrix.dtype}: pass A.astype(float)"
            )
        self._matrix = matrix
        self.nodes = range(shape[0])

    def attribute(self, name: Any) -> NoReturn:
        raise TypeError(f"a matrix has no attribute {name!r}: give weight as a sequence, one for each row")


class DenseReader(_MatrixReader):
    def __init__(self, matrix: Any, labels: Sequence[Any] | None = None) -> None:
        super().__init__(matrix)
        self._is_frame = labels is not None
        self.nodes = self.nodes if labels is None else labels
        if matrix.dtype.kind != "b" and len(matrix) >= FEWEST_SCORED_NODES:
            _check_scores(np.asarray(matrix), "frame" if self._is_frame else "A")

    def read_among(self, vertices: Vertices) -> Adjacency:
        cells = np.ma.filled(self._matrix[np.ix_(vertices, vertices)], 0)
        return from_pairs(np.argwhere(cells).astype(np.int32), len(vertices))

    def read(self, deadline: float) -> Adjacency:
        matrix, n = self._matrix, len(self.nodes)
        if type(matrix) is not np.ndarray and np.ma.is_masked(matrix):  # np.ma is slow to import
            raise TypeError("the matrix has masked cells: to take them as absent edges, pass A.filled(0)")
        matrix = np.asarray(matrix)
        # The matrix must be symmetric, so its transpose will do where that is in memory's order.
        is_turned = abs(matrix.strides[0]) < abs(matrix.strides[1])
        matrix, way = (matrix.T, -1) if is_turned else (matrix, 1)
        cure = "pass frame.fillna(0)" if self._is_frame else "pass np.nan_to_num(A)"
        bits, height = bit_matrix.blank(n), max(1, _CELLS_PER_BLOCK // max(n, 1))
        for top in range(0, n, height):
            if top and time.monotonic() >= deadline:
                raise Expired
            block = matrix[top : top + height]
            if block.dtype.kind in "fc" and (is_nan := np.isnan(block)).any():
                np.fill_diagonal(is_nan[:, top:], False)
                for row, column in np.argwhere(is_nan)[:1]:
                    place = self.nodes[top + int(row)], self.nodes[int(column)]
                    _refuse_nan(place[::way], cure)
            present = block if block.dtype == np.bool_ else block != 0
            bits.view(np.uint8)[top : top + height, : (n + 7) // 8] = np.packbits(present, 1, "little")
        if sys.byteorder == "big":
            bits.byteswap(inplace=True)
        if cell := bit_matrix.unmatched_cell(bits, deadline):
            _refuse_asymmetry(cell[::way])
        return bit_matrix.finished(bits, deadline)


class SparseReader(_MatrixReader):
    def read_among(self, vertices: Vertices) -> Adjacency:
        cells = self._matrix.tocsr()[vertices][:, vertices]
        cells.sum_duplicates()
        return from_pairs(np.transpose(cells.nonzero()).astype(np.int32), len(vertices))

    def read(self, deadline: float) -> Adjacency:
        matrix = self._matrix
        if matrix.format not in ("csr", "csc", "coo"):
            matrix = matrix.tocsr()
        adjacency, repeats = _stored_cells(matrix, deadline)
        if repeats:  # SciPy adds up the values of a repeated cell, and they may cancel
            del adjacency
            matrix = matrix.tocsr(copy=True)
            matrix.sum_duplicates()
            adjacency, _ = _stored_cells(matrix, deadline)
        if cell := unmatched_cell(adjacency, deadline):
            _refuse_asymmetry(cell)
        if adjacency.n >= FEWEST_SCORED_NODES and 2 * adjacency.m == adjacency.n * (adjacency.n - 1):
            _check_scores(matrix.toarray(), "A.toarray()")
        return adjacency


def _check_scores(matrix: Any, name: str) -> None:
    """Refuses a matrix of scores: one with no zero off the diagonal, whose values are not all equal."""
    extremes: set[Any] = set()
    for v, row in enumerate(matrix):
        if np.count_nonzero(row) - bool(row[v]) < len(row) - 1:
            return
        if len(extremes) < 2:
            others = np.delete(row, v)
            extremes |= {x for x in (np.fmin.reduce(others), np.fmax.reduce(others)) if x == x}
    if len(extremes) > 1:
        cause = f"the matrix has values that vary on every pair of its {len(matrix):,} nodes"
        raise scores_fault(cause).error("Graph.from_table", name)


def _stored_cells(matrix: Any, deadline: float) -> tuple[Adjacency, bool]:
    """The non-zero cells of a CSR, CSC or COO matrix, and whether any is stored twice."""
    n = matrix.shape[0]
    if matrix.format == "coo":
        rows, columns, values = matrix.row, matrix.col, matrix.data
    else:
        rows = np.repeat(np.arange(n, dtype=np.int32), np.diff(matrix.indptr))
        columns, values = matrix.indices[: len(rows)], matrix.data[: len(rows)]
        if matrix.format == "csc":
            rows, columns = columns, rows
    wanted = values != 0
    wanted &= rows != columns
    if values.dtype.kind in "fc":
        for i in np.flatnonzero(np.isnan(values) & wanted)[:1]:
            _refuse_nan((int(rows[i]), int(columns[i])), "set A.data = np.nan_to_num(A.data)")
    adjacency = from_cells(rows, columns, wanted.view(np.uint8), n, deadline)
    return adjacency, len(adjacency.neighbours) < int(np.count_nonzero(wanted))


def _refuse_nan(cell: tuple[Any, ...], cure: str) -> NoReturn:
    raise ValueError(f"cell {cell} of the matrix is NaN: to take it as an absent edge, {cure}")


def _refuse_asymmetry(cell: tuple[int, ...]) -> NoReturn:
    raise ValueError(
        f"the matrix is not symmetric: cell {cell} is non-zero, but cell {cell[::-1]} is zero. "
        "To join nodes if either cell is non-zero, pass (A != 0) + (A.T != 0). "
        "If the cells are scores, give a cut-off instead: nx_mct.Graph.from_table(A, min_score=...)"
    )
