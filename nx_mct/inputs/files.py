"""Graphs from files."""

import operator
import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any

from nx_mct.files.detection import FORMAT_OF_ENDING, FORMATS
from nx_mct.files.formats import content_of, name_of, readings_of
from nx_mct.files.reading import Reading
from nx_mct.graph import Graph
from nx_mct.tables.faults import SEVERAL_GRAPHS, Fault
from nx_mct.tables.options import Options, checked_options

_MOST_COLUMNS = 1 << 20


def read_graph(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    columns: Sequence[str | int] | None = None,
    nodes: Any = None,
    bipartite: bool | None = None,
    encoding: str | None = None,
    min_score: float | None = None,
    max_score: float | None = None,
    score: str | int | None = None,
    absolute: bool = False,
) -> Graph:
    """Reads a graph from a file: plain, gzip, bzip2, xz or zip.

    Directions and repeated edges are dropped, and only a vertex cover heeds loops. Memory is linear in the
    file's size, and so is time, but for some sorting.

    Parameters
    ----------
    path : str or path
        ``"-"`` is standard input.
    format : str, optional
        By default the content and the name tell. For a table, these settle a doubt: ``"edgelist"`` (a row
        that could be an edge is one), ``"table"`` (the first row is a header), ``"counted"`` (it counts the
        nodes), ``"adjlist"`` and ``"matrix"``. The others are ``"dimacs"``, ``"mtx"``, ``"metis"``,
        ``"graphml"``, ``"gml"``, ``"graph6"``, ``"gexf"``, ``"pajek"``, ``"dot"``, ``"json"``, ``"sif"``,
        ``"ucinet"``, ``"lad"``, ``"npy"``, ``"mat"``, ``"parquet"``, ``"feather"``, and
        file endings such as ``"csv"`` and ``"xlsx"``.
    columns : pair of str or int, optional
        The two columns of a table that hold the ends of its edges, by name or by position from 0.
    nodes : str, path or DataFrame, optional
        A table of nodes. Its ids add the nodes that have no edge, and its other columns become attributes.
    bipartite : bool, optional
        Whether the two columns, or a matrix's rows and columns, are different nodes. If the two sides share
        a label, all become ``(0, x)`` and ``(1, x)``. By default, as the file declares.
    encoding : str, optional
        Of text that is not UTF-8, UTF-16, UTF-32 or Windows-1252.
    min_score, max_score : float, optional
        The rows or cells whose scores are within these, ends included, are the edges. Every node stays.
    score : str or int, optional
        The column of scores, unless the table is a known one or has no other column.
    absolute : bool
        Compare the sizes of the scores, whatever their signs.

    Returns
    -------
    Graph
        With the file's labels: 1..n in DIMACS, Matrix Market and METIS; in a table, integers if all
        are, and otherwise strings. The file's node weights, if any, are the attribute ``"weight"``.

    Raises
    ------
    ValueError
        If the file is faulty, ambiguous or beyond a limit, has several graphs, or scores every pair
        and has no cut-off. The message names the line and the cause.
    ImportError
        If the format needs an extra that is not installed.
    OSError
        If it cannot be read.
    """
    scores = {"min_score": min_score, "max_score": max_score, "score": score, "absolute": absolute}
    every = read_all(
        path, format, columns=columns, nodes=nodes, bipartite=bipartite, encoding=encoding, **scores
    )
    with closing(every) as readings:
        first = next(readings)
        if second := next(readings, None):
            both = "" if first.how == second.how else f" ({first.how}, and {second.how})"
            raise ValueError(
                f"{name_of(path)}{f', line {second.line}' if second.line else ''}: {SEVERAL_GRAPHS}{both}"
            )
    return Graph._of_parts(first.parts)


def read_all(
    path: str | os.PathLike[str],
    format: str | None,
    *,
    columns: Any,
    nodes: Any,
    encoding: str | None,
    **others: Any,
) -> Generator[Reading, None, None]:
    """Each graph of the file, and how it was read. There is at least one."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a file's name, or '-' for standard input, not {type(path).__name__}")
    if format is not None:
        format = format.lower() if isinstance(format, str) else format
        if not isinstance(format, str) or format not in FORMAT_OF_ENDING:
            raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if encoding is not None:
        _check_encoding(encoding)
    wanted = None if columns is None else _checked_columns(columns)
    options = checked_options(format=format, columns=wanted, has_nodes=nodes is not None, **others)
    if options.score is not None:
        options = options._replace(score=_checked_column(options.score, "score must be a name or a position"))
    try:
        for reading in _readings(path, encoding, options):
            if nodes is not None:
                from nx_mct.files.node_tables import with_table_of_nodes

                reading = reading._replace(parts=with_table_of_nodes(reading.parts, nodes, encoding))
            yield reading
    except Fault as fault:
        given = {"format": format, "columns": wanted, "bipartite": options.bipartite, "encoding": encoding}
        arguments = [
            repr(os.fsdecode(path)),
            *(f"{k}={value!r}" for k, value in given.items() if value is not None),
        ]
        raise fault.error("read_graph", ", ".join(arguments), flags=True) from None


def _readings(path: str | os.PathLike[str], encoding: str | None, options: Options) -> Iterator[Reading]:
    with content_of(path, encoding) as content:
        reading = None
        for reading in readings_of(content, os.path.basename(os.fsdecode(path)), options):
            yield reading
        if reading is None:
            raise Fault("the file has no graph")


def _check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, UnicodeError):
        raise ValueError(
            f"encoding must be one that Python knows, such as 'latin-1', not {encoding!r}"
        ) from None


def _checked_column(column: Any, wanted: str) -> str | int:
    if isinstance(column, str):
        return column
    if isinstance(column, bool) or not hasattr(column, "__index__"):
        raise TypeError(f"{wanted}, not {column!r}")
    if not 0 <= (position := operator.index(column)) < _MOST_COLUMNS:
        raise ValueError(f"{wanted}: positions count from 0, and {position} is none")
    return position


def _checked_columns(columns: Any) -> tuple[str | int, str | int]:
    wanted = "columns must be two names or positions, such as ('a', 'b')"
    if (
        isinstance(columns, str | bytes)
        or not isinstance(columns, Iterable)
        or len(both := list(columns)) != 2
    ):
        raise TypeError(f"{wanted}, not {columns!r}")
    first, second = (_checked_column(column, wanted) for column in both)
    if first == second:
        raise ValueError(f"columns must be two different names or positions, not {columns!r}")
    return first, second
