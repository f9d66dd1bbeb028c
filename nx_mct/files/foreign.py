"""The formats that are not read. Each is refused by its name, with what to do instead."""

import re

from nx_mct.tables.faults import Fault

_EXPORT = "save it as GraphML, or its edges as CSV"
_BY_BYTES = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted spreadsheet: save it as .xlsx or CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it, or use gzip, bzip2 or xz",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive: unpack it",
    rb"(?s)(?=.{0,256}\0).{257}ustar": "a tar archive: unpack it",
    rb"\x1f\x8b|\xfd7zXZ\0": "compressed twice: unpack it once",
    rb"\x80[\x02-\x05]": "a pickle, which could run code, and is never loaded",
    rb"\x89HDF": "HDF5, which is not read: save the matrix as .npy, or the table as CSV",
    rb"%PDF-|\x89PNG|\xff\xd8\xff": "a PDF document or a picture, not a graph",
    rb"(?:RD[XAB]\d\n)?(?:X\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n)": "R's .rds or .RData: in R, save the table with "
    "write.csv, or the graph with igraph's write_graph as GraphML",
    rb"\xe2\x9b\xbe gt": f"graph-tool's .gt: {_EXPORT}",
    rb"SQLite format 3": "an SQLite database: export the table as CSV",
    rb"<stata_dta>|\$FL[23]@": "Stata's or SPSS's data: export it as CSV",
    rb"FEA1": "Feather of version 1: save it again with a newer library, or as Parquet",
    rb"ORC\n|Obj\x01": "ORC or Avro: save it as Parquet or CSV",
    rb"version https://git-lfs": "a Git LFS pointer: fetch the file with 'git lfs pull'",
}
_LGL = f"in the Large Graph Layout format (.lgl): {_EXPORT}"
_TGF = f"in the Trivial Graph Format (.tgf): {_EXPORT}"
_BY_TEXT = {
    rb"(?i)\s*<(?:!doctype html|html)": "a web page, not a graph",
    rb"(?is)\s*(?=<)(?!.*<(?:graphml|gexf)).*(?:xgmml|<graph\s[^>]*\blabel=)": f"XGMML: {_EXPORT}",
    rb"(?s)\s*(?=<).*<gxl": f"GXL: {_EXPORT}",
    rb"(?:\s*(?:#|//).*\n)*\s*(?:(?:var|let|const) )?[A-Za-z_][\w.]* *(?:=|<-) *(?:[\w.]+\(|[\[({])": "a "
    "program's source, which is never run: save the edges as CSV or JSON",
    rb"\s*(?:\{\s*'[^']*'\s*:|\[\s*[\[(]\s*')": "a Python literal: save it with json.dump",
    rb"(?:\s*#.*\n)*\s*LEDA\.GRAPH": f"in LEDA's format: {_EXPORT}",
    rb"(?i)\s*nodedef>": f"in GUESS's format (.gdf): {_EXPORT}",
    rb"(?i)\s*\*(?:node|tie) (?:data|properties)": f"in NetDraw's format (.vna): {_EXPORT}",
    rb"\s*\(tlp ": f"in Tulip's format (.tlp): {_EXPORT}",
}
_BY_MEMBER = {
    r"CytoscapeSession.*": "a Cytoscape session (.cys): export the network as GraphML, or its edges as CSV",
    r"Project_xml": f"a Gephi project: {_EXPORT}",
    r"mimetype|\[Content_Types\]\.xml|Index/Document\.iwa": "an office document of a kind that is not read: "
    "save it as .xlsx or CSV",
    r".*/data\.pkl": "PyTorch's pickle, which could run code, and is never loaded: save the edges as .npy",
}


def refuse_by_bytes(head: bytes) -> None:
    for pattern, kind in _BY_BYTES.items():
        if re.match(pattern, head):
            raise Fault(f"the file is {kind}")


def refuse_by_members(names: list[str]) -> None:
    for pattern, kind in _BY_MEMBER.items():
        if any(re.fullmatch(pattern, name) for name in names):
            raise Fault(f"the file is {kind}")


def refuse_by_text(start: bytes, name: str) -> None:
    endings = name.lower().split(".")[1:]
    kinds = [kind for pattern, kind in _BY_TEXT.items() if re.match(pattern, start[:4096])]
    kinds += [_LGL] * _is_lgl(start, "lgl" in endings) + [_TGF] * _is_tgf(start, "tgf" in endings)
    if kinds:
        raise Fault(f"the file is {kinds[0]}")


def _is_lgl(text: bytes, is_named: bool) -> bool:
    """A line '# node' comes before the node's neighbours, each perhaps with a weight."""
    if not re.match(rb"\s*#[ \t]*\S+[ \t]*\n", text):
        return False
    heads = re.findall(rb"(?m)^#[ \t]*(\S+)[ \t]*$", text)
    neighbours = re.findall(rb"(?m)^([^#\s]+)(?:[ \t]+[-+.\de]+)?[ \t]*$", text)
    return is_named or not set(heads[1:]).isdisjoint(neighbours)


def _is_tgf(text: bytes, is_named: bool) -> bool:
    """A line '#' parts the nodes, each perhaps with a label, from the edges."""
    above, *below = re.split(rb"(?m)^[ \t]*#[ \t]*$", text) if b"#" in text else [text]
    if len(below) != 1 or is_named:
        return is_named and bool(below)
    nodes, edges = (
        [line.split() for line in part.splitlines() if line.strip()] for part in (above, below[0])
    )
    ids = {row[0] for row in nodes}
    is_listed = all(ids.issuperset(row[:2]) for row in edges[:-1] or edges)
    has_labels = not any(label in ids for node, *labels in nodes for label in labels[:1] if label != node)
    return len(ids) == len(nodes) > 1 and bool(edges) and is_listed and has_labels
