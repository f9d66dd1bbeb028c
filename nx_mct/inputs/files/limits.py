"""What a file may ask of the machine. docs/formats.md states these."""

import os
import sys
from contextlib import suppress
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
BYTES_PER_VERTEX = 32
# An upper estimate for the formats that are parsed into Python objects.
MEMORY_PER_BYTE = 20
NESTING = 100
# A pipe's bytes are kept for a second reading, up to this part of the memory.
KEPT_PART = 4


@cache
def _machine_memory() -> int:
    sizes = [sys.maxsize]
    with suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError), open("/sys/fs/cgroup/memory.max") as container:
        sizes.append(int(container.read()))
    return min(size for size in sizes if size > 0)


def memory() -> int:
    """The bytes that the machine has and the process may take, where the system tells."""
    if sys.platform == "win32":
        return _machine_memory()
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min([_machine_memory(), *(cap for cap in caps if cap > 0)])


def check_memory(needed: int, line: int | None = None) -> None:
    if needed > memory():
        raise Fault(f"the graph needs more than this machine's {memory() / 2**30:.1f} GiB of memory", line)


def check_expansion(kind: str, unpacked: int, packed: int) -> None:
    if unpacked > max(UNCHECKED_EXPANSION_BYTES, EXPANSION * packed):
        raise Fault(
            f"the {kind} data expands more than {EXPANSION}-fold, like a compression bomb: "
            "if you trust the file, unpack it first"
        )


def check_nesting(kind: str, depth: int, line: int | None = None) -> None:
    if depth > NESTING:
        raise Fault(f"the {kind} is nested too deeply: the limit is {NESTING} levels", line)


def check_vertices(n: int, line: int | None) -> None:
    if n > VERTICES:
        raise Fault(f"the header claims {n:,} vertices, and the limit is {VERTICES:,}", line)


def check_backing(n: int, edges: int, line: int | None) -> None:
    if n > max(UNBACKED_VERTICES, VERTICES_PER_EDGE * edges):
        raise Fault(
            f"the header claims {n:,} vertices for {edges:,} edges, and the limit is "
            f"{UNBACKED_VERTICES:,} or {VERTICES_PER_EDGE} for each edge",
            line,
        )
    check_memory(n * BYTES_PER_VERTEX, line)
