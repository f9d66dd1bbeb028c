"""Tells a file's format: by content that declares itself, then by name, then by shape."""

import re
from typing import NamedTuple

from nx_mct.files.content import Content, Sample
from nx_mct.files.dimacs import is_binary
from nx_mct.files.foreign import refuse_by_bytes, refuse_by_text
from nx_mct.tables.faults import Fault, option

ANY_TABLE = "csv"
"""Text that the rules for tables are still to decide."""


class Format(NamedTuple):
    """A reader is imported on first use, because that takes longer than reading a small file."""

    reader: str  # a module of this package, and its function
    endings: str = ""  # the file endings besides the format's own name
    is_table: bool = False  # whether the reader takes the options for tables and matrices


FORMATS = {
    "dimacs": Format("dimacs.read", "clq wclq col mis b"),
    "edgelist": Format("any_table.read", is_table=True),
    "table": Format("any_table.read", is_table=True),
    "counted": Format("any_table.read", "nde", is_table=True),
    "adjlist": Format("adjacency_rows.read"),
    "matrix": Format("text_matrix.read", is_table=True),
    ANY_TABLE: Format("any_table.read", "edges el tsv ncol genome kin kin0 ld vcor", is_table=True),
    "mtx": Format("matrix_market.read", "mm", is_table=True),
    "metis": Format("metis.read", "graph"),
    "graphml": Format("xml_graphs.read_graphml"),
    "gml": Format("gml.read"),
    "graph6": Format("graph6.read", "g6 sparse6 s6 d6"),
    "gexf": Format("xml_graphs.read_gexf"),
    "pajek": Format("pajek.read", "net paj"),
    "dot": Format("dot.read", "gv"),
    "json": Format("json_graphs.read", "cyjs", is_table=True),
    "sif": Format("adjacency_rows.read_sif"),
    "ucinet": Format("ucinet.read", "dl", is_table=True),
    "lad": Format("adjacency_rows.read_lad"),
    "npy": Format("arrays.read_npy", is_table=True),
    "mat": Format("matlab.read", is_table=True),
    "parquet": Format("arrow.read", "pq", is_table=True),
    "feather": Format("arrow.read", "arrow ipc", is_table=True),
    "zip": Format("", "npz xlsx xlsm"),  # each member of an archive has its own reader
}
FORMAT_OF_ENDING = {
    ending: name for name, kind in FORMATS.items() for ending in [name, *kind.endings.split()]
}
_PACKED_ENDINGS = ("gz", "gzip", "bz2", "xz")

_LINE = rb"(?im)^[ \t]*"
_PROBLEM = _LINE + rb"p[ \t]+(?:edges?|col|clq|clique|graph|td|tw|cnf|sp)[ \t]+\d"
_BANNER = _LINE + rb"%+ ?MatrixMarket"
_START_BYTES = 1 << 12

_MARKS = {
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"\x93NUMPY": "npy",
    b"PAR1\x15": "parquet",
    b"ARROW1\0": "feather",
    b"\xff\xff\xff\xff": "feather",
}
_DECLARATIONS = {
    "gexf": rb"(?is)\s*<(?:[?!].*<)?(?:\w+:)?gexf",
    "graphml": rb"\s*<(?:\?xml|!--|!DOCTYPE|graphml)",
    "graph6": rb"\s*>>(?:graph|digraph|sparse)6<<",
    "json": rb'\s*(?:\{\s*"|\[\s*[\[{])',
}
# DOT's first words may follow any number of comments.
_DOT_GAP = rb"(?:\s|(?://|#).*\n|/\*(?:[^*]|\*(?!/))*\*/)*"
_DOT_NAME = rb'(?:(?:"(?:[^"\\]|\\.)*"|[\w.\x80-\xff]+)\s*)?'
# The edge "graph x" with NetworkX's attributes is no DOT.
_DOT_BRACE = rb"\{(?!'|\}\s*\n\S+ \S+ \{)"
_DOT = rb"(?i)%b(?:strict\s+)?(?:di)?graph\b%b%b%b" % (_DOT_GAP, _DOT_GAP, _DOT_NAME, _DOT_BRACE)
_FIRST_ROWS = {
    "pajek": rb"(?i)\s*\*\s*(?:vertices\s+\d|network\b)",
    "ucinet": rb"(?i)\s*dl(?:[\s,]+(?:n[mrc]?\s*=|n\s+\d+[\s,]+[a-z]+\s*[=:]|format\s*=)|\s*\n\s*n\s+\d)",
}


def format_of_name(name: str) -> str | None:
    endings = [ending for ending in name.lower().split(".")[1:] if ending not in _PACKED_ENDINGS]
    format = FORMAT_OF_ENDING.get(endings[-1]) if endings else None
    return ANY_TABLE if format in ("edgelist", "table") else format


def container_of(content: Content) -> str | None:
    """The binary formats, which their first bytes give away."""
    if content.head.startswith(b"MATLAB ") and b"MAT-file" in content.head[:20]:
        return "mat"
    return next((format for mark, format in _MARKS.items() if content.head.startswith(mark)), None)


def detect(content: Content, name: str, *, has_columns: bool = False) -> str:
    """The file's format. If the user names columns, the file's ending does not count."""
    if container := container_of(content):
        return container
    if is_binary(content.head):
        return "dimacs"
    refuse_by_bytes(content.head)
    start, named = content.start[:_START_BYTES], ANY_TABLE if has_columns else format_of_name(name)
    if re.search(_PROBLEM, start):
        return "dimacs"
    refuse_by_text(content.start, name)
    if re.search(_BANNER, start) and named != ANY_TABLE:
        return "mtx"
    for format, pattern in _DECLARATIONS.items():
        if re.match(pattern, start):
            return "gexf" if format == "graphml" and named == "gexf" and b"<graphml" not in start else format
    if re.match(_DOT, content.start):
        return "dot"
    if re.search(rb"(?m)^[^#%\n]*?\bgraph\s*\[\s", start):
        return "gml"
    if named in ("dimacs", "metis", "graphml", "gml", "graph6"):
        return named
    sample = content.sample
    rows = list(sample.rows.values())
    for format, pattern in _FIRST_ROWS.items():
        if re.match(pattern, b"\n".join(rows[:3])) or (format == "pajek" and _has_line(pattern, rows[:10])):
            return format
    if re.search(_BANNER, start) and _starts_with_sizes(rows):
        return "mtx"
    return named if named and _name_fits(named, sample) else _by_shape(sample, named == ANY_TABLE)


def _has_line(pattern: bytes, rows: list[bytes]) -> bool:
    return any(re.match(pattern + rb"[\d\s]*$", row) for row in rows)


def _name_fits(named: str, sample: Sample) -> bool:
    """Whether the content suits the format that the file's ending names. Plain edge lists get these too."""
    rows = [row.split() for row in sample.rows.values()]
    if named == "mtx":
        numbers = [row for row in sample.rows.values() if row.split()[:1] and row.split()[0].isdigit()]
        return bool(re.search(_BANNER, sample.text)) or _starts_with_sizes(numbers)
    if named in ("lad", "counted"):
        return bool(rows) and len(rows[0]) == 1 and (named != "lad" or set(map(len, rows[1:])) != {2})
    if named == "dot":
        return bool(re.search(rb"(?im)^\s?(?:strict|(?:di)?graph)\b", sample.text)) and b"{" in sample.text
    if named == "json":  # a comment may come first
        return any(row[0].startswith((b"{", b"[")) for row in rows[:2] if row)
    if named == "sif":
        return any(len(row) != 2 for row in rows) and not all(b"," in b"".join(row) for row in rows)
    if named == "adjlist":
        uniform = len(set(map(len, rows))) == 1
        return not uniform or (len({row[0] for row in rows if row}) == len(rows) and b"{" not in sample.text)
    return False


def _starts_with_sizes(rows: list[bytes]) -> bool:
    """Some collections keep the banner on files from which they have cut the line of sizes."""
    words = rows[0].split() if rows else []
    return len(words) == 3 and words[0] == words[1]


def _is_dimacs(sample: Sample) -> bool:
    """Whether the file has a late or unusual 'p' line, or the 'e' lines of a file that has lost it."""
    rows = [row[:100] for row in sample.rows.values() if not re.match(rb"(?i)\s*c(?:\s|$)", row)]
    marked = [bool(re.match(rb"(?i)\s*[en]\s+\d+\s+\d", row)) for row in rows]
    if re.search(_PROBLEM, sample.text) or (
        len(rows) > 1 and all(marked[1:]) and rows[0][:2].lower() == b"p "
    ):
        return True
    # Each year's PACE challenge has a word of its own.
    if rows and re.fullmatch(rb"(?i)\s*p\s+[a-z]+(?:\s+\d+){2,4}\s*", rows[0]):
        return all(re.fullmatch(rb"(?i)\s*[en]?[\d\s]+", row) for row in rows[1:])
    return len(rows) > 2 and all(marked[len(rows) // 2 :])


def _by_shape(sample: Sample, is_table: bool) -> str:
    rows = list(sample.rows.values())
    if _is_dimacs(sample):
        return "dimacs"
    if is_table:
        return ANY_TABLE
    # One word cannot be an edge.
    if rows and all(re.fullmatch(rb"\s*[:&]?[?-~]+\s*", row) for row in rows):
        from nx_mct.files import graph6

        if graph6.fits(rows[0].strip()):
            return "graph6"
    from nx_mct.files import metis

    if not metis.fits(sample):
        return ANY_TABLE
    widths = {len(row.split()) for row in rows}
    if len(widths) > 1:
        return "metis"
    n, m = map(int, rows[0].split()[:2])
    if sample.is_whole or 2 * m == n * widths.pop():
        raise Fault(
            f"the file could be METIS or an edge list: pass {option('metis')} or {option('edgelist')}"
        )
    return ANY_TABLE
