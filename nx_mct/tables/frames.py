"""A DataFrame as a matrix, or as a table of edges. Polars' frames and Arrow's tables become pandas'."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import renumber
from nx_mct.adjacency import Vertices
from nx_mct.extras import import_extra, is_instance
from nx_mct.tables import edges, matrices
from nx_mct.tables.columns import SAMPLE_ROWS, Codes
from nx_mct.tables.faults import Fault, quoted
from nx_mct.tables.matrices import Matrix
from nx_mct.tables.options import Options
from nx_mct.tables.parts import Parts
from nx_mct.tables.spelling import Row

_FOREIGN_FRAMES = [("polars", "DataFrame"), ("pyarrow", "Table"), ("pyarrow", "RecordBatch")]


def frame_of(value: Any) -> Any:
    """The value as a pandas DataFrame, or None if it is no frame."""
    if is_instance(value, "polars", "LazyFrame"):
        value = value.collect()
    if any(is_instance(value, *kind) for kind in _FOREIGN_FRAMES):
        for module in ("pyarrow", "pandas"):
            import_extra(module, "a Polars frame or an Arrow table")
        return value.to_pandas()
    return value if is_instance(value, "pandas", "DataFrame") else None


def parts_of_object(table: Any, options: Options) -> Parts:
    if isinstance(table, np.ndarray) and table.dtype.kind in "biufc" and table.ndim == 2:
        cells = np.ma.filled(table.astype(float), np.nan) if type(table) is not np.ndarray else table
        return Matrix.numbered(np.asarray(cells)).parts(options)
    if (frame := frame_of(table)) is None:
        raise TypeError(
            f"table must be a DataFrame, an Arrow table or a matrix of numbers, not {type(table).__name__}"
        )
    if options.columns:
        options = options._replace(columns=tuple(_position(frame, label) for label in options.columns))
    if options.score is not None:
        options = options._replace(score=_position(frame, options.score))
    return parts_of_frame(frame, options)


def _position(frame: Any, label: Any) -> int:
    """A frame's columns go by their labels, even where those are integers."""
    found = [i for i, name in enumerate(frame.columns) if name == label]
    if len(found) > 1:
        raise Fault(f"the table has {len(found)} columns called {label!r}")
    if not found:
        raise KeyError(f"the table has no column {label!r}: its columns are {list(frame.columns[:20])}")
    return found[0]


def parts_of_frame(frame: Any, options: Options, table: "FrameTable | None" = None) -> Parts:
    if not options.columns and options.score is None and (matrix := matrix_of(frame, options)):
        return matrix.parts(options)
    if frame.shape[1] < 2:
        raise Fault(
            f"an edge table needs two columns, and this has {frame.shape[1]}: "
            "if the index holds nodes, pass table.reset_index()"
        )
    return edges.parts_of_table(table or FrameTable(frame), options)


def matrix_of(frame: Any, options: Options) -> Matrix | None:
    """The frame as a matrix, or None if it is a table of edges."""
    height, width = frame.shape
    is_unnamed = frame.columns.tolist() == [*range(width)]
    if width == height + 1 > 2 and not is_unnamed and _order(frame.iloc[:, 0], frame.columns[1:]) is not None:
        frame, width = frame.set_index(frame.columns[0]), height  # read_csv leaves the labels in a column
    is_numeric = all(kind.kind in "biufc" for kind in frame.dtypes)
    order = _order(frame.index, frame.columns) if width == height else None
    if order is not None and not (is_unnamed and 0 < height <= matrices.SMALL):
        in_order = frame.iloc[:, order] if (np.diff(order) < 0).any() else frame
        return _matrix(in_order, frame.index, frame.index)
    if width == height >= (1 if is_unnamed else 3) and is_numeric and list(frame.index) == [*range(height)]:
        rows = frame.iloc[:SAMPLE_ROWS].to_numpy(complex, na_value=0)
        verdict, is_symmetric = matrices.square_is_matrix(rows), matrices.is_symmetric(rows)
        is_plain = matrices.are_bits(rows) or (is_symmetric and len(set(rows.diagonal())) == 1)
        if is_plain or (verdict and (is_unnamed or is_symmetric)):
            return _matrix(frame, frame.columns, frame.columns)
        if verdict is None and is_unnamed:
            raise Fault(
                f"the frame could be {height} edges, or a matrix: pass nx_mct.Graph.from_table(frame, 0, 1) "
                "for edges, or frame.to_numpy() for a matrix"
            )
    return _two_mode_matrix(frame, is_numeric, options) if width else None


def _two_mode_matrix(frame: Any, is_numeric: bool, options: Options) -> Matrix | None:
    """The rows' labels are the frame's index, or else its first column, or else their numbers."""
    is_indexed = is_numeric and (frame.index.name is not None or frame.index.dtype.kind == "O")
    header, rows = list(map(str, frame.columns)), _texts_of(frame.iloc[:SAMPLE_ROWS])
    if is_indexed:
        header, rows = ["", *header], [[str(v), *row] for v, row in zip(frame.index, rows, strict=False)]
    if not matrices.is_like_a_matrix(header, rows, is_two_mode=bool(options.bipartite)):
        return None
    if not options.bipartite:
        cures = f"{matrices.UNLIKE_SIDES} to Graph.from_table; for edges, {FrameTable.way_to_name_columns}"
        raise Fault(f"the table looks like a matrix, but {cures}")
    if not is_indexed and matrices.has_heads(header, rows):
        frame = frame.set_index(frame.columns[0])
    return _matrix(frame, frame.index, frame.columns)


def _order(rows: Any, columns: Any) -> Any:
    """The column that has each row's label, or None. They are compared as text, like a CSV's header."""
    if list(rows) == list(columns):
        return np.arange(len(rows))
    place = {str(label): i for i, label in enumerate(columns)}
    order = [place.get(str(label), -1) for label in rows]
    return np.array(order, np.intp) if sorted(order) == list(range(len(columns))) else None


def _matrix(frame: Any, rows: Any, columns: Any) -> Matrix:
    for labels in (rows, columns):
        if not labels.is_unique:
            raise Fault(f"the matrix has the label {labels[labels.duplicated()].tolist()[0]!r} twice")
    cells = frame.to_numpy()
    if cells.dtype.kind not in "biufc":
        try:
            cells = objects_of(frame, np.nan).astype(np.float64)
        except (TypeError, ValueError):
            raise TypeError(
                "the frame's index equals its columns, so it is a matrix, but it does not hold numbers: "
                "for a table of edges, use nx_mct.Graph.from_table(table, source, target)"
            ) from None
    has_total_row = bool(cells.size) and matrices.is_total(rows[-1])
    if has_total_row and matrices.has_totals(cells[: matrices.CORNER], columns, is_whole=False):
        return Matrix(cells[:-1, :-1], rows.tolist()[:-1], columns.tolist()[:-1])
    return Matrix(cells, rows.tolist(), columns.tolist())


def objects_of(frame: Any, missing: Any) -> NDArray[Any]:
    """The cells of a frame or of a column, with `missing` in the gaps."""
    cells: NDArray[Any] = frame.to_numpy(object, copy=True)
    cells[frame.isna().to_numpy(bool)] = missing
    return cells


def _texts_of(frame: Any) -> list[list[str]]:
    texts: list[list[str]] = np.frompyfunc(str, 1, 1)(objects_of(frame, "")).tolist()
    return texts


class FrameTable:
    """A table that is too large to hold has only its start in `frame`, and all its rows in `pieces`."""

    line: int | None = None
    way_to_name_columns = "name the two with nx_mct.Graph.from_table(table, source, target)"

    def __init__(self, frame: Any, pieces: Callable[[], Iterable[Any]] | None = None) -> None:
        self._frame, self._pieces = frame, pieces
        self.header: Row = list(map(str, frame.columns))
        self._labels: Any = None  # the label of each code; None while the codes are the labels

    def first_rows(self, count: int) -> Sequence[Row]:
        return _texts_of(self._frame.iloc[:count])

    def batches(self, columns: Sequence[int], score: int | None) -> Iterator[tuple[Codes, NDArray[Any]]]:
        self._labels = None
        are_codes = not self._pieces and all(_are_small_integers(self._frame.iloc[:, i]) for i in columns)
        for piece in filter(len, self._pieces() if self._pieces else [self._frame]):
            codes = np.empty((len(piece), len(columns)), np.int32)
            for i, column in enumerate(columns):
                codes[:, i] = piece.iloc[:, column] if are_codes else self._coded(piece.iloc[:, column])
            yield codes, np.empty(0) if score is None else _scores(piece.iloc[:, score])

    def _coded(self, column: Any) -> NDArray[np.intp]:
        """A label's code is its place among all that were met."""
        codes, labels = _factorised(column)
        known = labels[:0] if self._labels is None else self._labels
        # A common type of number could round two labels to one.
        kind = labels.dtype if labels.dtype == known.dtype else object
        both = np.concatenate([known.astype(kind), labels.astype(kind)])
        places, self._labels = sys.modules["pandas"].factorize(both)
        result: NDArray[np.intp] = places[len(known) :][codes]
        return result

    def vertices(self, codes: Codes) -> tuple[Vertices, Sequence[Any]]:
        """The labels are sorted, where they can be."""
        used = renumber(codes.reshape(-1))
        if self._labels is None:
            return codes, used.tolist()
        labels = self._labels[used]
        order = labels.argsort() if labels.dtype != object else _sorted_order(labels.tolist())
        return np.argsort(order).astype(np.int32)[codes], labels[order].tolist()


def _are_small_integers(column: Any) -> bool:
    """Whether a bitmap of its values takes no more room than the column."""
    is_integer = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu"
    return is_integer and bool(0 <= column.min() <= column.max() < min(32 * len(column), 2**30))


def _scores(column: Any) -> NDArray[Any]:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufc":
        return np.asarray(column)
    try:
        if column.dtype.kind in "mM":
            raise TypeError("it has times")
        return objects_of(column, np.nan).astype(np.float64)
    except (TypeError, ValueError) as error:
        cause = quoted(str(error), 99)
        raise Fault(f"the scores in column {column.name!r} must be numbers: {cause}") from None


def _factorised(column: Any) -> tuple[NDArray[np.intp], NDArray[Any]]:
    try:
        if column.dtype == object:  # pandas 1.5 would guess a type for such a column, with a warning
            codes, values = sys.modules["pandas"].factorize(column.to_numpy())
        else:
            codes, values = column.factorize()
    except TypeError as error:
        raise TypeError(f"column {column.name!r} has a value that cannot be a node: {error}") from None
    if codes.min() < 0:
        row = column.index[[codes.argmin()]].tolist()[0]
        raise Fault(f"column {column.name!r} has no value in row {row!r}: drop such rows, as dropna does")
    if hasattr(values, "categories"):
        values = values.astype(values.categories.dtype)
    is_number = values.dtype.kind in "iuf"
    labels = np.asarray(values, getattr(values.dtype, "numpy_dtype", values.dtype) if is_number else object)
    # A column of whole numbers becomes floats once it has had a gap.
    if labels.dtype.kind == "f" and matrices.are_whole(labels):
        labels = labels.astype(np.int64)
    return codes, labels


def _sorted_order(nodes: list[Any]) -> NDArray[np.intp]:
    """Sorts numbers before strings. A number that is there as a string too is refused."""
    keys = nodes
    if len(set(map(type, nodes))) > 1:
        texts = {node for node in nodes if isinstance(node, str)}
        if twin := next((str(n) for n in nodes if isinstance(n, int | float) and str(n) in texts), None):
            raise Fault(f"{twin} and {twin!r} could be one node or two: give both columns one type")
        keys = [(isinstance(node, str), node) for node in nodes]
    with suppress(TypeError):
        return np.array(sorted(range(len(nodes)), key=keys.__getitem__), np.intp)
    return np.arange(len(nodes))
