"""The edges of a pandas DataFrame. No step takes a Python loop over its rows."""

import sys
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct.tables import headers
from nx_mct.tables.contents import FIRST_ROWS, WEIGHED_COLUMNS, Codes, Kind, rival_of_first_two, with_families
from nx_mct.tables.headers import Columns

_CURE = "name the two with nx_mct.Graph.from_table(table, source, target)"
_SAMPLE_ROWS = 200


def is_frame(value: Any) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def edges_of(table: Any, source: Any = None, target: Any = None) -> tuple[NDArray[np.int32], list[Any]]:
    """Pairs of vertices, and the labels of the vertices: sorted, where they can be."""
    if not is_frame(table):
        raise TypeError(f"table must be a pandas DataFrame, not {type(table).__name__}")
    if (source is None) != (target is None):
        raise TypeError("give both source and target, or neither")
    if source is not None:
        columns = _position(table, source), _position(table, target)
        if columns[0] == columns[1]:
            raise ValueError(f"source and target are both the column {source!r}")
        return _numbered(table, columns)
    if table.shape[1] < 2:
        raise ValueError(
            f"an edge table needs two columns, and this has {table.shape[1]}: "
            "if the index holds nodes, pass table.reset_index()"
        )
    header = [str(name).encode(errors="replace") for name in table.columns]
    if known := headers.known_table(header):
        edges = _numbered(table, known.columns)
        return with_families(*edges, *_numbered(table, known.families)) if known.families else edges
    if named := headers.named_columns(header):
        if not named[1]:
            raise _two_readings(table, named[0])
        return _numbered(table, named[0])
    return _numbered(table, (0, 1)) if len(header) == 2 else _by_contents(table, header)


def _by_contents(table: Any, header: list[bytes]) -> tuple[NDArray[np.int32], list[Any]]:
    kinds = [_kind(table.iloc[:_SAMPLE_ROWS, i]) for i in range(min(len(header), WEIGHED_COLUMNS))]
    counts_up = kinds[0] is Kind.INTEGER and _counts_up(table.iloc[:, 0])
    if headers.starts_with_row_id(header, counts_up):
        return _numbered(table, (1, 2))
    are_ends = headers.starts_with_ends(header)
    if not (are_ends and table.index.dtype.kind in "iu") and _is_like_a_matrix(table, kinds):
        raise ValueError(
            f"the table looks like a matrix, but its index is not its columns: make them equal, or {_CURE}"
        )
    if are_ends:
        return _numbered(table, (0, 1))
    if headers.sound_like_ends(header[1:3]):
        raise _two_readings(table, (1, 2))
    for i in range(2):
        if kinds[i] is Kind.OTHER and table.dtypes.iloc[i].kind in "fbmM" and table.iloc[:, i].notna().all():
            raise ValueError(f"the values in column {table.columns[i]!r} do not look like nodes: {_CURE}")
    pairs, labels = _numbered(table, (0, 1))

    def read(columns: Columns, is_whole: bool) -> Codes | None:
        try:
            return _numbered(table if is_whole else table.iloc[:FIRST_ROWS], columns)[0]
        except (TypeError, ValueError):
            return None

    if rival := rival_of_first_two(kinds, pairs, read, counts_up=counts_up):
        if not rival.certain:
            raise _two_readings(table, rival.columns)
        return _numbered(table, rival.columns)
    if kinds[:3] == [Kind.INTEGER, Kind.WORD, Kind.WORD]:  # as in day, buyer, seller
        raise _two_readings(table, (1, 2))
    return pairs, labels


def _is_like_a_matrix(table: Any, kinds: list[Kind]) -> bool:
    """Whether it is zeros and ones, or wide and sparse, perhaps after a column of names."""
    cells = table.iloc[:_SAMPLE_ROWS, int(kinds[0] is Kind.WORD) :]
    blank = int(cells.iloc[:, :2].isin([0]).all(axis=1).sum())  # as edges, one loop again and again
    if kinds[0] is not Kind.WORD and len(kinds) > 3 and blank > max(1, len(cells) / 5):
        return True
    return len(table) > 1 and bool(cells.isin([0, 1, False, True]).all(axis=None))


def _two_readings(table: Any, columns: Columns) -> ValueError:
    first, second, one, other = (table.columns[i] for i in (0, 1, *columns))
    return ValueError(
        f"the nodes could be in the columns {first!r} and {second!r}, or in {one!r} and {other!r}: {_CURE}"
    )


def _position(table: Any, name: Any) -> int:
    found = [i for i, column in enumerate(table.columns) if column == name]
    if len(found) > 1:
        raise ValueError(f"the table has {len(found)} columns called {name!r}")
    if not found:
        raise KeyError(f"the table has no column {name!r}: its columns are {list(table.columns[:20])}")
    return found[0]


def _kind(column: Any) -> Kind:
    values = column.tolist()
    if all(type(value) is int or (type(value) is float and value.is_integer()) for value in values):
        return Kind.INTEGER
    return Kind.WORD if all(isinstance(value, str) for value in values) else Kind.OTHER


def _counts_up(column: Any) -> bool:
    if not len(column) or column.iloc[0] not in (0, 1) or column.hasnans:
        return False
    return bool(np.array_equal(column.to_numpy(), np.arange(len(column)) + column.iloc[0]))


def _factorised(table: Any, position: int) -> tuple[NDArray[np.intp], Any]:
    name, column, pandas = table.columns[position], table.iloc[:, position], sys.modules["pandas"]
    try:
        if column.dtype == object:  # for which pandas 1.5 would guess a type, and warn of that
            codes, uniques = pandas.factorize(column.to_numpy())
            values = pandas.Index(uniques, dtype=object, tupleize_cols=False)
        else:
            codes, values = column.factorize()
    except TypeError as error:
        raise TypeError(f"column {name!r} has a value that cannot be a node: {error}") from None
    if len(codes) and codes.min() < 0:
        row = table.index[[codes.argmin()]].tolist()[0]
        raise ValueError(f"column {name!r} has no value in row {row!r}: drop such rows, as dropna does")
    if hasattr(values, "categories"):
        values = values.astype(values.categories.dtype)
    if values.dtype.kind in "iu":  # pandas 1.5 lists its own integers as NumPy's scalars
        values = values.astype(getattr(values.dtype, "numpy_dtype", values.dtype))
    # A column of whole numbers becomes floats once it has had a gap.
    if values.dtype.kind == "f" and ((abs(values) <= 2**53) & (values == np.floor(values))).all():
        values = values.astype(np.int64)
    return codes, values


def _numbered(table: Any, columns: Columns) -> tuple[NDArray[np.int32], list[Any]]:
    (first, ones), (second, others) = (_factorised(table, position) for position in columns)
    if ones.dtype != others.dtype:  # a common type of number could round two labels to one
        ones, others = ones.astype(object), others.astype(object)
    vertices, labels = ones.append(others).factorize() if ones.dtype != object else _of_objects(ones, others)
    nodes = labels.tolist()
    order = np.arange(len(nodes))
    if labels.dtype.kind in "iuf":
        order = labels.argsort()
    else:
        with suppress(TypeError):
            order = np.array(sorted(order.tolist(), key=nodes.__getitem__), np.intp)
        if len(set(map(type, nodes))) > 1:
            order = _mixed_order(nodes, order)
    rank = np.empty(len(nodes), np.int32)
    rank[order] = np.arange(len(nodes))
    pairs = np.empty((len(first), 2), np.int32)
    pairs[:, 0] = rank[vertices[: len(ones)]][first]
    pairs[:, 1] = rank[vertices[len(ones) :]][second]
    return pairs, labels.take(order).tolist()


def _of_objects(ones: Any, others: Any) -> Any:
    """`Index.append` would infer a type for them again."""
    return sys.modules["pandas"].factorize(np.concatenate([ones.to_numpy(), others.to_numpy()]))


def _mixed_order(nodes: list[Any], order: NDArray[np.intp]) -> NDArray[np.intp]:
    """Numbers come before strings. A number that is there as a string too is refused."""
    texts = {node for node in nodes if isinstance(node, str)}
    if twin := next((str(n) for n in nodes if isinstance(n, int | float) and str(n) in texts), None):
        raise ValueError(f"{twin} and {twin!r} could be one node or two: give both columns one type")
    with suppress(TypeError):
        order = np.array(sorted(order.tolist(), key=lambda v: (nodes[v] in texts, nodes[v])), np.intp)
    return order
