"""A table of nodes, from a file or a frame."""

import os
from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import Any

from nx_mct.files.content import Content
from nx_mct.files.detection import ANY_TABLE, detect
from nx_mct.files.formats import content_of
from nx_mct.files.table_layout import DELIMITERS, TAB, fields
from nx_mct.tables import frames
from nx_mct.tables.faults import Fault, quoted
from nx_mct.tables.headers import is_role, plain_names
from nx_mct.tables.nodes import ID_NAMES, columns_of_frame, with_nodes
from nx_mct.tables.parts import Parts
from nx_mct.tables.spelling import MISSING, NUMBER, are_numbers, label_of

_HEADER_ROWS = 10
_Columns = tuple[Sequence[str], Sequence[Sequence[Any]]]


def with_table_of_nodes(parts: Parts, nodes: Any, encoding: str | None = None) -> Parts:
    if (frame := frames.frame_of(nodes)) is not None:
        return with_nodes(parts, *columns_of_frame(frame))
    if not isinstance(nodes, str | os.PathLike):
        raise TypeError(f"nodes must be a file's name or a DataFrame, not {type(nodes).__name__}")
    with content_of(nodes, encoding) as content:
        return with_nodes(parts, *_columns(content, set(map(str, parts.labels))))


def _columns(content: Content, nodes: set[str]) -> _Columns:
    format = detect(content, "", has_columns=True)
    if format in ("parquet", "feather"):
        from nx_mct.files.arrow import pieces_of

        headers, pieces = zip(*map(columns_of_frame, pieces_of(content)), strict=True)
        return headers[0], [list(chain(*column)) for column in zip(*pieces, strict=True)]
    if format == "zip":
        from nx_mct.files import archives, spreadsheets

        archive = archives.Archive(content)
        if "xl/workbook.xml" not in archive.names:
            return _columns_of_text(archive.member(archive.graph_name()), nodes)
        sheets = list(spreadsheets.sheets_of(archive, r"nodes?(?:[ _]?list)?|vertices"))
        if len(sheets) != 1:
            raise Fault("call the sheet that holds the table of nodes 'nodes'")
        return _columns_of_text(sheets[0][1], nodes)
    if format != ANY_TABLE:
        raise Fault(f"a table of nodes must be text, .xlsx, Parquet or Feather, and this is read as {format}")
    return _columns_of_text(content, nodes)


def _columns_of_text(content: Content, nodes: set[str]) -> _Columns:
    """The text has a header, perhaps as a comment, unless it is a plain list of ids."""
    lines = [line.strip(b" ") for _, line in content.rows() if line.strip(b"\"' ,;|\t")]
    if not lines:
        raise Fault("the table of nodes has no rows")
    body = lines[len(lines) // 2 :][:100]
    is_list = lines[0].decode().lower() != "fid iid" and any(line.decode() in nodes for line in body)
    delimiter = next((d for d in DELIMITERS if not is_list and any(d in line for line in body)), TAB)
    comments = content.sample.comments.strip().splitlines()
    rows = [list(map(label_of, fields(line.lstrip(b"#% "), delimiter))) for line in comments[-1:]]
    rows += (list(map(label_of, fields(line, delimiter))) for line in lines)
    width = max(len(fields(line, delimiter)) for line in body)
    # The header is the first row with a familiar name, or else the first that is as wide as the table.
    names = [{*plain_names(row)} for row in rows[:_HEADER_ROWS]]
    familiar = [i for i, row in enumerate(names) if row & {*ID_NAMES, "weight"} and 2 * len(row) >= width]
    wide = (i for i, row in enumerate(rows) if i >= bool(comments) and len(row) >= width)
    header, *rows = rows[next(chain(familiar, wide)) :]
    if not familiar and width == 1:
        is_title = is_role(header[0]) or (not are_numbers(header) and are_numbers(chain(*rows)))
        header, rows = ["id"], rows if is_title and header[0] not in nodes else [header, *rows]
    elif not familiar and (header[0] in nodes or any(map(NUMBER.fullmatch, header))):
        raise Fault(
            f"a table of nodes needs a header, such as 'id,weight', but starts with {quoted(header[0])}"
        )
    if rows and all(len(row) == len(header) + 1 for row in rows):
        header = ["", *header]  # R's row names have no title
    for row in (row for row in rows if len(row) > len(header)):
        raise Fault(f"the row of {quoted(row[0])} has more columns than the header: put such names in quotes")
    columns = zip_longest(header, *rows, fillvalue="")
    return header, [[cell if cell in nodes else _value(cell, delimiter) for cell in c[1:]] for c in columns]


def _value(cell: str, delimiter: int) -> str | None:
    """The cell, or None if it is missing. A decimal comma becomes a point, unless it could part thousands."""
    if MISSING.fullmatch(cell):
        return None
    is_thousands = delimiter != ord(";") and cell[-4:-3] == "," and cell[0] != "0"
    return cell.replace(",", ".") if NUMBER.fullmatch(cell) and not is_thousands else cell
