"""Sends a file's content to the reader of its format."""

from collections.abc import Iterator
from importlib import import_module

from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.detection import ANY_TABLE, FORMAT_OF_ENDING, container_of, detect, format_of_name
from nx_mct.inputs.files.faults import Fault, option, quoted
from nx_mct.inputs.files.reading import Reading
from nx_mct.tables.headers import Wanted

# Readers load on first use: a small file takes less time than they do.
_READERS = {
    "dimacs": "dimacs.read",
    ANY_TABLE: "weighing.read",
    "adjlist": "adjacency_rows.read",
    "matrix": "text_matrix.read",
    "mtx": "matrix_market.read",
    "metis": "metis.read",
    "graphml": "xml_graphs.read_graphml",
    "gml": "gml.read",
    "graph6": "graph6.read",
    "gexf": "xml_graphs.read_gexf",
    "pajek": "pajek.read",
    "dot": "dot.read",
    "json": "json_graphs.read",
    "sif": "adjacency_rows.read_sif",
    "ucinet": "ucinet.read",
    "lad": "adjacency_rows.read_lad",
    "npy": "arrays.read_npy",
    "mat": "matlab.read",
}
_EDGE_LISTS = ("edgelist", "table", "counted")


def readings_of(content: Content, name: str, format: str | None, columns: Wanted | None) -> Iterator[Reading]:
    """A file in a zip archive, or a sheet, is read in the format that is named."""
    if container_of(content) == "zip":
        return _of_archive(content, None if FORMAT_OF_ENDING.get(format or "") == "zip" else format, columns)
    return _of_file(content, name, format, columns)


def _of_file(content: Content, name: str, format: str | None, columns: Wanted | None) -> Iterator[Reading]:
    chosen = (
        FORMAT_OF_ENDING[format]
        if format
        else detect(content, ANY_TABLE if columns else format_of_name(name))
    )
    if chosen == "zip":
        raise Fault(
            "the file is an archive in an archive: unpack it" if container_of(content) else "it is no zip"
        )
    if chosen in _EDGE_LISTS or (columns and chosen == ANY_TABLE):
        from nx_mct.inputs.files.edge_list import EdgeList

        yield EdgeList(content, None if chosen == ANY_TABLE else chosen, columns).read()
        return
    if columns:
        raise Fault(
            f"columns are for tables of edges, and this is read as {chosen}: see {option('edgelist')}"
        )
    module, function = _READERS[chosen].split(".")
    try:
        found = getattr(import_module(f"nx_mct.inputs.files.{module}"), function)(content)
    except Fault as fault:
        if format or chosen != "metis":
            raise
        hint = f"; if the file is not METIS, pass its format, such as {option('edgelist')}"
        raise Fault(fault.cause + hint, fault.line) from None
    yield from [found] if isinstance(found, Reading) else found


def _of_archive(content: Content, format: str | None, columns: Wanted | None) -> Iterator[Reading]:
    from nx_mct.inputs.files import archives, arrays, spreadsheets

    archive = archives.Archive(content)
    if "xl/workbook.xml" in archive.names:
        parts = ((f"the sheet {quoted(name)}", "", part) for name, part in spreadsheets.sheets_of(archive))
        format = format or ANY_TABLE
    elif archive.names and all(name.endswith(".npy") for name in archive.names) and not (format or columns):
        yield from arrays.read_npz(archive.arrays())
        return
    elif "mimetype" in archive.names or "[Content_Types].xml" in archive.names:
        raise Fault("the file is an office document of a kind that is not read: save it as .xlsx or CSV")
    else:
        parts = ((quoted(name), name, archive.member(name)) for name in [archive.graph_name()])
    for place, name, part in parts:
        try:
            for reading in _of_file(part, name, format, columns):
                yield Reading(reading.graph, f"{reading.how} of {place}")
        except Fault as fault:
            raise Fault(f"{fault.cause} (in {place})", fault.line) from None
