"""What a file may ask of the machine. docs/formats.md states these."""

from nx_mct.tables.faults import Fault, check_memory

VERTICES = 2_000_000_000
# A header costs nothing to write, so beyond this many vertices it must be backed by edges.
UNBACKED_VERTICES = 10_000_000
VERTICES_PER_EDGE = 16
LINE_BYTES = 64 << 20
TITLE_LINES = 100
UNCHECKED_EXPANSION_BYTES = 32 << 20
EXPANSION = 200
BYTES_PER_VERTEX = 32
# The most bytes of memory that a byte of a file takes, in the formats that are parsed into Python objects.
MEMORY_PER_BYTE = 20
NESTING = 100
KEPT_PART = 4  # a pipe's bytes may take the memory divided by this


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
