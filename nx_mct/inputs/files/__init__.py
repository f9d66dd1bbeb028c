"""Graphs from files."""

import os

from nx_mct.graph import Graph
from nx_mct.inputs.files import dimacs
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.faults import Fault
from nx_mct.inputs.files.unpacking import chunks_of
from nx_mct.text import printable


def read_graph(path: str | os.PathLike[str], format: str | None = None) -> Graph:
    """Reads a DIMACS file."""
    try:
        with open(path, "rb") as file:
            content = Content(chunks_of(file))
            binary = dimacs.PREAMBLE_LENGTH.match(content.head)
            return dimacs.read_binary(content) if binary else dimacs.read_text(content)
    except Fault as fault:
        place = f", line {fault.line}" if fault.line else ""
        raise ValueError(f"{printable(path)}{place}: {fault.cause}") from None
