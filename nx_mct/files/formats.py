"""Sends a file's content to the reader of its format."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from nx_mct.files.content import Content
from nx_mct.files.detection import ANY_TABLE, FORMAT_OF_ENDING, FORMATS, container_of, detect
from nx_mct.files.foreign import refuse_by_members
from nx_mct.files.reading import Reading
from nx_mct.files.unpacking import opened
from nx_mct.tables.faults import ONLY_FOR_TABLES, Fault, option, quoted
from nx_mct.tables.options import Options
from nx_mct.text import printable

_SHEET_OF_EDGES = r"(?:edge|link|tie)(?:s|[ _]?list)"


def name_of(path: str | os.PathLike[str]) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else printable(os.fsdecode(path))


@contextmanager
def content_of(path: str | os.PathLike[str], encoding: str | None) -> Iterator[Content]:
    """A Fault that is raised within gets the file's name and its line."""
    try:
        with opened(path) as file:
            yield Content(file, encoding)
    except Fault as fault:
        fault.cause = f"{name_of(path)}{f', line {fault.line}' if fault.line else ''}: {fault.cause}"
        raise


def readings_of(content: Content, name: str, options: Options) -> Iterator[Reading]:
    """A file in a zip archive, or a sheet, is read in the format that is named."""
    if container_of(content) != "zip":
        return _of_file(content, name, options)
    return _of_archive(
        content,
        options._replace(format=None) if FORMAT_OF_ENDING.get(options.format or "") == "zip" else options,
    )


def _of_file(content: Content, name: str, options: Options) -> Iterator[Reading]:
    format = options.format
    chosen = FORMAT_OF_ENDING[format] if format else detect(content, name, has_columns=bool(options.columns))
    if chosen == "zip":
        raise Fault(
            "the file is an archive in an archive: unpack it" if container_of(content) else "it is no zip"
        )
    reader, _, is_table = FORMATS[chosen]
    if not is_table and options.are_for_a_table:
        raise Fault(f"{ONLY_FOR_TABLES.format(chosen)}: see {option('edgelist')}")
    module, function = reader.split(".")
    read = getattr(import_module(f"nx_mct.files.{module}"), function)
    options = options._replace(format=chosen if format and chosen != ANY_TABLE else None)
    try:
        found = read(content, options) if is_table else read(content)
    except Fault as fault:
        if chosen == "metis" and not format:
            fault.cause += f"; if the file is not METIS, pass its format, such as {option('edgelist')}"
        raise
    yield from [found] if isinstance(found, Reading) else found


def _of_archive(content: Content, options: Options) -> Iterator[Reading]:
    from nx_mct.files import archives, arrays, spreadsheets

    archive = archives.Archive(content)
    if "xl/workbook.xml" in archive.names:
        sheets = spreadsheets.sheets_of(archive, _SHEET_OF_EDGES)
        parts = ((f"the sheet {quoted(name)}", "", part) for name, part in sheets)
        options = options._replace(format=options.format or ANY_TABLE)
    elif archive.names and all(name.endswith(".npy") for name in archive.names) and not options.format:
        yield from arrays.read_npz(archive.arrays(), options)
        return
    else:
        refuse_by_members(archive.names)
        parts = ((quoted(name), name, archive.member(name)) for name in [archive.graph_name()])
    for place, name, part in parts:
        try:
            for reading in _of_file(part, name, options):
                yield Reading(reading.parts, f"{reading.how} of {place}")
        except Fault as fault:
            fault.cause = f"{fault.cause} (in {place})" if not fault.example else f"in {place}, {fault.cause}"
            raise
