"""What a file may ask of the machine. docs/formats.md states these."""

import os
import sys
from functools import cache

from nx_mct.inputs.files.faults import Fault

VERTICES = 2_000_000_000
# A header costs nothing to write, so beyond this count it must be backed by edges.
UNBACKED_VERTICES = 10_000_000
VERTICES_PER_EDGE = 16
LINE_BYTES = 64 << 20
TITLE_LINES = 100
UNCHECKED_EXPANSION_BYTES = 32 << 20
EXPANSION = 200
BYTES_PER_EDGE = 24


@cache
def memory() -> int:
    """The machine's memory in bytes, where the system tells."""
    try:
        size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, OSError, ValueError):
        size = 0
    return size if size > 0 else sys.maxsize


def check_memory(needed: int, line: int | None = None) -> None:
    if needed > memory():
        raise Fault(f"the graph needs more than this machine's {memory() / 2**30:.1f} GiB of memory", line)


def check_vertices(n: int, line: int) -> None:
    if n > VERTICES:
        raise Fault(f"the header claims {n:,} vertices, and the limit is {VERTICES:,}", line)


def check_backing(n: int, edges: int, line: int) -> None:
    if n > max(UNBACKED_VERTICES, VERTICES_PER_EDGE * edges):
        raise Fault(
            f"the header claims {n:,} vertices for {edges:,} edges, and the limit is "
            f"{UNBACKED_VERTICES:,} or {VERTICES_PER_EDGE} for each edge",
            line,
        )
