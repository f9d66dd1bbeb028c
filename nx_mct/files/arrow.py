"""Parquet and Feather, by pyarrow. A long table is read a piece at a time."""

from collections.abc import Iterator
from typing import Any

from nx_mct.extras import import_extra
from nx_mct.files import libraries
from nx_mct.files.content import Content
from nx_mct.files.reading import Reading
from nx_mct.files.text_table import WAY_TO_NAME_COLUMNS
from nx_mct.tables import edges, frames
from nx_mct.tables.faults import Fault, check_memory
from nx_mct.tables.options import Options

_PIECE_ROWS = 1 << 18
_NEEDED_BY = "a Parquet or Feather file"


def _batches(content: Content) -> tuple[Any, Any]:
    """The schema, and the rows as the file groups them."""
    file = content.seekable()
    file.seek(0)
    if content.head.startswith(b"PAR1"):
        parquet = import_extra("pyarrow.parquet", _NEEDED_BY).ParquetFile(
            file, buffer_size=1 << 20, pre_buffer=False
        )
        return parquet.schema_arrow, parquet.iter_batches(_PIECE_ROWS, use_threads=False)
    ipc = import_extra("pyarrow.ipc", _NEEDED_BY)
    if content.head.startswith(b"ARROW1"):
        feather = ipc.open_file(file)
        return feather.schema, map(feather.get_batch, range(feather.num_record_batches))
    stream = ipc.open_stream(file)
    return stream.schema, stream


def pieces_of(content: Content) -> Iterator[Any]:
    """The rows as DataFrames. All but the last have _PIECE_ROWS rows or more, so a matrix is in one."""
    arrow, _ = import_extra("pyarrow", _NEEDED_BY), import_extra("pandas", _NEEDED_BY)
    with libraries.faults_of("Parquet or Feather"):
        schema, batches = _batches(content)
        waiting: list[Any] = []
        for batch in batches:
            batch.validate(full=True)  # compiled code would trust a damaged batch
            waiting.append(batch)
            check_memory(2 * sum(part.nbytes for part in waiting))
            if sum(map(len, waiting)) >= _PIECE_ROWS:
                yield arrow.Table.from_batches(waiting, schema).to_pandas(use_threads=False)
                waiting = []
        yield arrow.Table.from_batches(waiting, schema).to_pandas(use_threads=False)


class _FileTable(frames.FrameTable):
    way_to_name_columns = WAY_TO_NAME_COLUMNS


def read(content: Content, options: Options) -> Reading:
    kind = "Parquet" if content.head.startswith(b"PAR1") else "Feather"
    first = next(pieces_of(content))
    is_whole = len(first) < _PIECE_ROWS
    table = _FileTable(first, None if is_whole else lambda: pieces_of(content))
    try:
        parts = (
            frames.parts_of_frame(first, options, table) if is_whole else edges.parts_of_table(table, options)
        )
    except TypeError as error:
        raise Fault(str(error)) from None
    return Reading(parts, f"a table in {kind}")
