"""Tells a file's format: by content that declares itself, then by name, then by shape."""

import re

from nx_mct.inputs.files.content import Content, Sample
from nx_mct.inputs.files.dimacs import is_binary
from nx_mct.inputs.files.faults import Fault, option

FORMAT_OF_ENDING = {
    **dict.fromkeys(["dimacs", "clq", "wclq", "col", "mis", "b"], "dimacs"),
    **dict.fromkeys(["edgelist", "edges", "el", "csv", "tsv", "ncol"], "edgelist"),
    **dict.fromkeys(["mtx", "mm"], "mtx"),
    **dict.fromkeys(["metis", "graph"], "metis"),
    "graphml": "graphml",
    "gml": "gml",
    **dict.fromkeys(["graph6", "g6"], "graph6"),
}
_PACKED_ENDINGS = ("gz", "gzip", "bz2", "xz")

_LINE = rb"(?im)^[ \t]*"
_PROBLEM = _LINE + rb"p[ \t]+(?:edges?|col|clq|clique|graph|td|tw|cnf|sp)[ \t]+\d"
_START_BYTES = 1 << 12

_FOREIGN_BYTES = {
    b"PK\x03\x04": "a zip archive or a spreadsheet: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet: save it as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it, or use gzip, bzip2 or xz",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it",
    b"\x1f\x8b": "compressed twice: unpack it once",
    b"\x93NUMPY": "a NumPy file: load it with numpy.load",
    b"%PDF-": "a PDF document, not a graph",
    b"version https://git-lfs": "a Git LFS pointer: fetch the file with 'git lfs pull'",
}
_FOREIGN_TEXT = {
    rb"(?i)\s*<(?:!doctype html|html)": "a web page, not a graph",
    rb"(?is)\s*<(?:\?xml.*<)?gexf": "GEXF, which is not read: save it as GraphML",
    rb"(?i)(?:%.*\n|\s)*\*(?:vertices|network)\s": "Pajek, which is not read: load it with NetworkX",
    rb'\s*(?:\{\s*"|\[\s*[\[{])': "JSON, which is not read: load it with NetworkX",
    rb"(?i)\s*(?:strict\s+)?(?:di)?graph\b[^\n{]*\n?\{\s": "DOT, which is not read: load it with NetworkX",
}


def format_of_name(name: str) -> str | None:
    endings = [ending for ending in name.lower().split(".")[1:] if ending not in _PACKED_ENDINGS]
    return FORMAT_OF_ENDING.get(endings[-1]) if endings else None


def detect(content: Content, named: str | None) -> str:
    """The format. `named` is the one that the file's name suggests."""
    start = Content(iter([content.head[:_START_BYTES]])).head_text()
    if is_binary(content.head) or re.search(_PROBLEM, start):
        return "dimacs"
    _refuse_foreign(content.head, start)
    if re.search(_LINE + rb"%+ ?MatrixMarket", start) and named != "edgelist":
        return "mtx"
    if re.match(rb"\s*<(?:\?xml|!--|!DOCTYPE|graphml)", start):
        return "graphml"
    if start.lstrip().startswith(b">>graph6<<"):
        return "graph6"
    if re.search(rb"(?m)^[^#%\n]*?\bgraph\s*\[\s", start):
        return "gml"
    if named and named != "edgelist":
        return named
    sample = content.sample()
    if re.search(_LINE + rb"%+ ?MatrixMarket", start) and _starts_with_sizes(sample):
        return "mtx"
    return _by_shape(sample, content, named)


def _refuse_foreign(head: bytes, start: bytes) -> None:
    for mark, kind in _FOREIGN_BYTES.items():
        if head.startswith(mark):
            raise Fault(f"the file is {kind}")
    if head[257:262] == b"ustar" and 0 in head[:257]:
        raise Fault("the file is a tar archive: unpack it")
    for pattern, kind in _FOREIGN_TEXT.items():
        if re.match(pattern, start):
            raise Fault(f"the file is {kind}")


def _starts_with_sizes(sample: Sample) -> bool:
    """Some collections keep the banner on files from which they have cut the line of sizes."""
    words = next(iter(sample.rows.values()), b"").split()
    return len(words) == 3 and words[0] == words[1]


def _is_dimacs(sample: Sample) -> bool:
    """Whether it has a late or unusual 'p' line, or the 'e' lines of a file that has lost it."""
    rows = [row[:100] for row in sample.rows.values() if not re.match(rb"(?i)\s*c(?:\s|$)", row)]
    marked = [bool(re.match(rb"(?i)\s*[en]\s+\d+\s+\d", row)) for row in rows]
    if re.search(_PROBLEM, sample.text) or (
        len(rows) > 1 and all(marked[1:]) and rows[0][:2].lower() == b"p "
    ):
        return True
    return len(rows) > 2 and all(marked[len(rows) // 2 :])


def _by_shape(sample: Sample, content: Content, named: str | None) -> str:
    rows = list(sample.rows.values())
    if _is_dimacs(sample):
        return "dimacs"
    if named:
        return named
    # One word cannot be an edge. The head stands in for a line that is longer than the sample.
    if all(re.fullmatch(rb"\s*[?-~]+\s*", row) for row in rows or [content.head_text()]):
        from nx_mct.inputs.files.through_networkx import graph6_length

        if not rows or graph6_length(rows[0].strip()) == len(rows[0].strip()):
            return "graph6"
    from nx_mct.inputs.files import metis

    if not metis.fits(sample):
        return "edgelist"
    widths = {len(row.split()) for row in rows}
    if len(widths) > 1:
        return "metis"
    n, m = map(int, rows[0].split()[:2])
    if sample.is_whole or 2 * m == n * widths.pop():
        raise Fault(
            f"the file could be METIS or an edge list: pass {option('metis')} or {option('edgelist')}"
        )
    return "edgelist"
