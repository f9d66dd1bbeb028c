"""A table of nodes, from a file or a frame."""

import os
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from nx_mct.files.content import Content
from nx_mct.files.detection import ANY_TABLE, detect
from nx_mct.files.formats import content_of
from nx_mct.files.table_layout import BLANKS, DELIMITERS, TAB, fields
from nx_mct.tables import frames
from nx_mct.tables.faults import Fault, quoted
from nx_mct.tables.headers import is_role, plain_names
from nx_mct.tables.nodes import ID_NAMES, columns_of_frame, with_nodes
from nx_mct.tables.parts import Parts
from nx_mct.tables.spelling import MISSING, NUMBER, are_numbers, label_of


def with_table_of_nodes(parts: Parts, nodes: Any, encoding: str | None = None) -> Parts:
    if (frame := frames.frame_of(nodes)) is not None:
        return with_nodes(parts, *columns_of_frame(frame))
    if not isinstance(nodes, str | os.PathLike):
        raise TypeError(f"nodes must be a file's name or a DataFrame, not {type(nodes).__name__}")
    with content_of(nodes, encoding) as content:
        return with_nodes(parts, *_columns(content, parts))


def _columns(content: Content, parts: Parts) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
    format = detect(content, "", has_columns=True)
    if format in ("parquet", "feather"):
        from nx_mct.files.arrow import pieces_of

        pieces = [columns_of_frame(piece) for piece in pieces_of(content)]
        return pieces[0][0], [
            sum(columns, []) for columns in zip(*(piece[1] for piece in pieces), strict=True)
        ]
    if format == "zip":
        from nx_mct.files import archives, spreadsheets

        archive = archives.Archive(content)
        if "xl/workbook.xml" not in archive.names:
            return _columns(archive.member(archive.graph_name()), parts)
        sheets = list(spreadsheets.sheets_of(archive, r"nodes?(?:[ _]?list)?|vertices"))
        if len(sheets) != 1:
            raise Fault("call the sheet that holds the table of nodes 'nodes'")
        content = sheets[0][1]
    elif format != ANY_TABLE:
        raise Fault(f"a table of nodes must be text, .xlsx, Parquet or Feather, and this is read as {format}")
    return _columns_of_text(content, set(map(str, parts.labels)))


def _columns_of_text(content: Content, nodes: set[str]) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
    """It has a header, unless it is a plain list of ids."""
    lines = dict(content.rows())
    if not lines:
        raise Fault("the table of nodes has no rows")
    body = list(content.sample.rows.values())[len(content.sample.rows) // 2 :]
    is_list = any(b" " in line.strip() and line.decode().strip() in nodes for line in body)
    delimiter = next(
        (
            d
            for d in DELIMITERS[: -1 if is_list else None]
            if 2 * sum(d in line.strip() for line in body) > len(body)
        ),
        TAB,
    )
    rows = [list(map(label_of, fields(line, delimiter))) for line in lines.values()]
    width = max(len(fields(line, delimiter)) for line in body)
    comments = content.sample.text.split(b"\n", min(lines))[: min(lines) - 1]
    rows = [fields(line.lstrip(b"#% "), delimiter) for line in comments[-1:]] + rows
    # The header is the last row above the first node, or else the first that is as wide as the table.
    familiar = [
        i
        for i, row in enumerate(rows[:10])
        if {*plain_names(row)} & {*ID_NAMES, "weight"} and len(row) >= min(width, 2)
    ]
    start = (
        familiar[0]
        if familiar
        else next(i for i, row in enumerate(rows) if i >= bool(comments) and len(row) >= width)
    )
    header, *rows = rows[start:]
    if not familiar and (header[0] in nodes or any(map(NUMBER.fullmatch, header)) or width == 1):
        if width > 1:
            raise Fault(
                f"a table of nodes needs a header, such as 'id,weight', but starts with {quoted(' '.join(header))}"
            )
        is_title = header[0] not in nodes and (
            is_role(header[0]) or (not are_numbers(header) and rows and are_numbers(row[0] for row in rows))
        )
        header, rows = ["id"], rows if is_title else [header, *rows]
    if rows and all(len(row) == len(header) + 1 for row in rows):
        header = ["", *header]  # R's row names have no title
    for row in (row for row in rows if len(row) > len(header)):
        cure = ": put names with spaces in quotes" * (delimiter == BLANKS)
        raise Fault(f"the row of {quoted(row[0])} has more columns than the header{cure}")
    columns = list(zip_longest(*(row for row in [header, *rows]), fillvalue=""))
    return header, [[_value(cell, delimiter, nodes) for cell in column[1:]] for column in columns]


def _value(cell: str, delimiter: int, nodes: set[str]) -> str | None:
    if cell in nodes:
        return cell
    if MISSING.fullmatch(cell):
        return None
    is_thousands = delimiter != ord(";") and cell[-4:-3] == "," and cell[0] != "0"
    return cell.replace(",", ".") if NUMBER.fullmatch(cell) and not is_thousands else cell
