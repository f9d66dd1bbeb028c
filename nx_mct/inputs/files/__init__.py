"""Graphs from files."""

import io
import os
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import cast

from nx_mct.graph import Graph
from nx_mct.inputs.files import dimacs
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.detection import FORMAT_OF_ENDING, detect, format_of_name
from nx_mct.inputs.files.faults import Fault, option
from nx_mct.inputs.files.unpacking import chunks_of
from nx_mct.text import printable

FORMATS = tuple(dict.fromkeys(FORMAT_OF_ENDING.values()))


def read_graph(path: str | os.PathLike[str], format: str | None = None) -> Graph:
    """Reads a graph from a file: plain, gzip, bzip2 or xz.

    Directions, loops and repeated edges are dropped. Time and memory are linear in the file's size.

    Parameters
    ----------
    path : str or path
        ``"-"`` is standard input.
    format : str, optional
        ``"dimacs"`` (text or binary), ``"edgelist"``, ``"mtx"`` (Matrix Market), ``"metis"``, ``"graphml"``,
        ``"gml"`` or ``"graph6"``; or a file ending such as ``"csv"``. By default the content and the name
        tell. ``"edgelist"`` also settles doubts: a row that could be an edge is one.

    Returns
    -------
    Graph
        With the file's labels: 1..n in DIMACS, Matrix Market and METIS; in an edge list, integers if all
        are, and otherwise strings. The file's node weights, if any, are the attribute ``"weight"``.

    Raises
    ------
    ValueError
        If the file is faulty, ambiguous or beyond a limit. The message names the line and the cause.
    OSError
        If it cannot be read.
    """
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a file's name, or '-' for standard input, not {type(path).__name__}")
    if format is not None:
        format = format.lower() if isinstance(format, str) else format
        if not isinstance(format, str) or format not in FORMAT_OF_ENDING:
            raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    try:
        with _opened(path) as file:
            return _read(Content(chunks_of(file)), os.path.basename(os.fsdecode(path)), format)
    except Fault as fault:
        place = f", line {fault.line}" if fault.line else ""
        raise ValueError(f"{name_of(path)}{place}: {fault.cause}") from None


def name_of(path: str | os.PathLike[str]) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else printable(os.fsdecode(path))


def _opened(path: str | os.PathLike[str]) -> AbstractContextManager[io.BufferedIOBase]:
    if path != "-":
        return open(path, "rb")
    if sys.stdin is None:
        raise Fault("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return nullcontext(cast(io.BufferedIOBase, sys.stdin.buffer))
    return io.BytesIO(sys.stdin.read().encode())


def _read(content: Content, name: str, format: str | None) -> Graph:
    chosen = FORMAT_OF_ENDING[format] if format else detect(content, format_of_name(name))
    # Readers load on first use: a small file takes less time than they do.
    if chosen == "dimacs":
        return dimacs.read(content)
    if chosen == "edgelist":
        from nx_mct.inputs.files import edge_list

        return edge_list.read(content, trusting=format == "edgelist")
    if chosen == "mtx":
        from nx_mct.inputs.files import matrix_market

        return matrix_market.read(content)
    if chosen == "metis":
        from nx_mct.inputs.files import metis

        try:
            return metis.read(content)
        except Fault as fault:
            hint = (
                "" if format else f"; if the file is not METIS, pass its format, such as {option('edgelist')}"
            )
            raise Fault(fault.cause + hint, fault.line) from None
    from nx_mct.inputs.files import through_networkx

    return through_networkx.READERS[chosen](content)
