"""Excel's .xlsx, by openpyxl. A sheet becomes text with semicolons, and is then read as any table is."""

import re
from collections.abc import Iterator
from typing import Any

from nx_mct.extras import import_extra
from nx_mct.files import libraries, limits
from nx_mct.files.archives import Archive
from nx_mct.files.content import Content
from nx_mct.tables.faults import Fault, check_memory

_MOST_ROWS = 1 << 20  # Excel's own limit
_UNBACKED_CELLS = 10_000_000


def sheets_of(archive: Archive, title: str) -> Iterator[tuple[str, Content]]:
    """The sheet that has this title, or else all but those of notes in one column."""
    check_memory(archive.unpacked_size * limits.MEMORY_PER_BYTE)
    for name in archive.names:
        _check_xml(archive.member(name).whole(1))
    openpyxl = import_extra("openpyxl", "an .xlsx file")
    with libraries.faults_of("Excel data"):
        sheets = openpyxl.load_workbook(archive.file, read_only=True, data_only=True).worksheets
    named = [sheet for sheet in sheets if re.fullmatch(title, sheet.title, re.IGNORECASE)]
    for sheet in named or sheets:
        with libraries.faults_of("Excel data"):
            text = b"".join(_lines(sheet, max(_UNBACKED_CELLS, archive.unpacked_size)))
        if re.search(rb"[^;\n];+[^;\n]", text) or (text.strip() and len(named or sheets) == 1):
            yield sheet.title, Content.of(text)


def _check_xml(data: bytes) -> None:
    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise Fault("XML entities are not allowed: they can expand without limit")


def _lines(sheet: Any, most_cells: int) -> Iterator[bytes]:
    sheet.reset_dimensions()  # the stated size may be wrong either way
    cells = size = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(row)
        if number > _MOST_ROWS or cells > most_cells:
            raise Fault(f"the sheet is beyond the limit of {_MOST_ROWS:,} rows or {most_cells:,} cells")
        is_note = len(row) - row.count(None) == 1 and str(row[0]).startswith(("#", "%", "//"))
        line = (str(row[0]).replace("\n", " ") if is_note else ";".join(map(_cell, row))).encode(
            errors="replace"
        ) + b"\n"
        size += len(line)  # many cells can share one long string
        limits.check_expansion("Excel", size, most_cells // limits.EXPANSION)
        yield line


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return '"{}"'.format(re.sub(r"[\r\n]+", " ", str(value).strip()).replace('"', '""'))
