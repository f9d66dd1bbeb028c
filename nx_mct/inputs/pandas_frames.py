"""Reads a pandas DataFrame: as a matrix if its rows have the labels of its columns, or else as edges."""

from typing import Any

import numpy as np

from nx_mct.inputs.matrices import DenseReader
from nx_mct.inputs.reader import Reader

# Up to this size, a few edges with their weights are square, and even symmetric, by chance.
_SMALL = 4
_CORNER, _ROUNDING = 10, 1e-12


def matrix_reader(frame: Any) -> Reader | None:
    """None if the frame is no labelled matrix."""
    rows, width = frame.shape
    if width not in (rows, rows + 1):
        return None
    unnamed = frame.columns.tolist() == [*range(width)]
    if width > rows:
        if unnamed or rows < 2 or _order(frame.iloc[:, 0], frame.columns[1:]) is None:
            return None
        frame = frame.set_index(frame.columns[0])  # as read_csv gives it without index_col
    labels = frame.index
    equal = labels.equals(frame.columns)
    is_numeric = all(kind.kind in "biufc" for kind in frame.dtypes)
    if unnamed and 0 < rows <= _SMALL:
        if not (equal and is_numeric):
            return None
        if not _is_symmetric(frame):
            raise ValueError(
                f"the frame could be {rows} edges, or a matrix whose values are not symmetric: "
                "pass nx_mct.Graph.from_table(frame, 0, 1) for edges, or frame.to_numpy() for a matrix"
            )
    order = np.arange(rows) if equal else _order(labels, frame.columns)
    if order is None:
        if rows < 3 or labels.tolist() != [*range(rows)] or not (is_numeric and _is_like_a_matrix(frame)):
            return None
        labels, order = frame.columns, np.arange(rows)  # only its columns have names
    if not labels.is_unique:
        raise ValueError(f"the matrix has the label {labels[labels.duplicated()].tolist()[0]!r} twice")
    reader = DenseReader(_cells(frame.iloc[:, order] if (np.diff(order) < 0).any() else frame, labels))
    reader.nodes = labels.tolist()
    return reader


def _is_symmetric(frame: Any) -> bool:
    corner = frame.iloc[:_CORNER, :_CORNER].to_numpy(complex, na_value=0)
    return bool(np.allclose(corner, corner.T, atol=0, rtol=_ROUNDING))


def _is_like_a_matrix(frame: Any) -> bool:
    if _is_symmetric(frame) and (len(frame) > _SMALL or len(set(np.diagonal(frame).tolist())) == 1):
        return True
    return bool(frame.isin([0, 1, False, True]).all(axis=None))


def _order(rows: Any, columns: Any) -> Any:
    """The column of each row, or None. They are compared as text, since read_csv leaves a header so."""
    place = {str(label): i for i, label in enumerate(columns)}
    order = [place.get(str(label), -1) for label in rows]
    return np.array(order, np.intp) if sorted(order) == list(range(len(columns))) else None


def _cells(frame: Any, labels: Any) -> Any:
    cells = frame.to_numpy()
    if cells.dtype.kind not in "biufc":
        try:
            cells = frame.astype(object).where(frame.notna(), np.nan).to_numpy(np.float64)
        except (TypeError, ValueError):
            raise TypeError(
                "the frame's index equals its columns, so it is a matrix, but it does not hold numbers: "
                "for a table of edges, use nx_mct.Graph.from_table(table)"
            ) from None
    if cells.dtype.kind in "fc":
        gaps = np.isnan(cells)
        np.fill_diagonal(gaps, False)
        if gaps.any():
            row, column = labels[list(divmod(int(gaps.argmax()), len(labels)))].tolist()
            raise ValueError(
                f"cell ({row!r}, {column!r}) of the matrix is NaN: for no edge, pass frame.fillna(0)"
            )
    return cells
