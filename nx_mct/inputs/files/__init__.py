"""Graphs from files."""

import io
import operator
import os
import sys
from collections.abc import Generator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from typing import Any, cast

from nx_mct.graph import Graph
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.detection import FORMAT_OF_ENDING, FORMATS
from nx_mct.inputs.files.faults import SEVERAL_GRAPHS, Fault
from nx_mct.inputs.files.formats import readings_of
from nx_mct.inputs.files.reading import Reading
from nx_mct.inputs.files.unpacking import Stream, chunks_of
from nx_mct.tables.headers import Wanted
from nx_mct.text import printable

_MOST_COLUMNS = 1 << 20


def read_graph(
    path: str | os.PathLike[str], format: str | None = None, *, columns: Sequence[str | int] | None = None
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
        ``"ucinet"``, ``"lad"``, ``"npy"``, ``"mat"``, and file endings such as ``"csv"`` and ``"xlsx"``.
    columns : pair of str or int, optional
        The two columns of a table that hold the ends of its edges, by name or by position from 0.

    Returns
    -------
    Graph
        With the file's labels: 1..n in DIMACS, Matrix Market and METIS; in a table, integers if all
        are, and otherwise strings. The file's node weights, if any, are the attribute ``"weight"``.

    Raises
    ------
    ValueError
        If the file is faulty, ambiguous or beyond a limit, or has several graphs. The message names the
        line and the cause.
    ImportError
        If the format needs an extra that is not installed.
    OSError
        If it cannot be read.
    """
    with closing(read_all(path, format, columns)) as readings:
        first = next(readings)
        if second := next(readings, None):
            both = "" if first.how == second.how else f" ({first.how}, and {second.how})"
            raise _error(path, Fault(SEVERAL_GRAPHS + both, second.line))
    return first.graph


def read_all(
    path: str | os.PathLike[str], format: str | None, columns: Sequence[str | int] | None
) -> Generator[Reading, None, None]:
    """Each graph of the file, and how it was read. There is at least one."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a file's name, or '-' for standard input, not {type(path).__name__}")
    if format is not None:
        format = format.lower() if isinstance(format, str) else format
        if not isinstance(format, str) or format not in FORMAT_OF_ENDING:
            raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    wanted = None if columns is None else _checked_columns(columns)
    reading = None
    try:
        with _opened(path) as file:
            stream = Stream(file)
            content = Content(lambda: chunks_of(stream), lambda: stream.size)
            for reading in readings_of(content, os.path.basename(os.fsdecode(path)), format, wanted):
                yield reading
        if reading is None:
            raise Fault("the file has no graph")
    except Fault as fault:
        raise _error(path, fault) from None


def name_of(path: str | os.PathLike[str]) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else printable(os.fsdecode(path))


def _error(path: str | os.PathLike[str], fault: Fault) -> ValueError:
    place = f", line {fault.line}" if fault.line else ""
    return ValueError(f"{name_of(path)}{place}: {fault.cause}")


def _checked_columns(columns: Any) -> Wanted:
    try:
        if isinstance(columns, str | bytes) or any(isinstance(column, bool) for column in columns):
            raise TypeError
        first, second = (column if isinstance(column, str) else operator.index(column) for column in columns)
    except (TypeError, ValueError):
        raise TypeError(
            f"columns must be two names or positions, such as ('a', 'b'), not {columns!r}"
        ) from None
    if first == second or any(not isinstance(c, str) and not 0 <= c < _MOST_COLUMNS for c in (first, second)):
        raise ValueError(f"columns must be two different names, or positions from 0, not {columns!r}")
    return first, second


def _opened(path: str | os.PathLike[str]) -> AbstractContextManager[io.BufferedIOBase]:
    if path != "-":
        return open(path, "rb")
    if sys.stdin is None:
        raise Fault("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return nullcontext(cast(io.BufferedIOBase, sys.stdin.buffer))
    return io.BytesIO(sys.stdin.read().encode())
