"""A file's bytes, unpacked, in chunks."""

import io
import re
from collections.abc import Iterator
from typing import Any

from nx_mct.inputs.files import limits
from nx_mct.inputs.files.faults import Fault

# Small enough to stay in the cache between unpacking and parsing.
CHUNK_BYTES = 1 << 17
# Small, so that what an unpacker has taken is close to what it has used.
_PACKED_BYTES = 1 << 13

_COMPRESSION = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<xz>\xfd7zXZ\0)")


class Stream:
    """A file or a pipe that can be read from its start more than once."""

    def __init__(self, file: io.BufferedIOBase) -> None:
        self._file = file
        self._start = file.tell() if file.seekable() and not file.isatty() else None
        self._kept = bytearray()
        self._ended = False
        self.size = 0  # so far

    def read(self, position: int, size: int) -> bytes:
        if self._start is not None:
            self._file.seek(self._start + position)
            data = self._file.read(size)
            self.size = max(self.size, position + len(data))
            return data
        data = bytes(self._kept[position : position + size])
        if len(data) == size or (self._ended and position + len(data) == self.size):
            return data
        if position + len(data) < self.size:
            raise Fault("it is too long to be read a second time: save it as a file, or name its format")
        more = self._file.read(size - len(data))
        self._ended = len(more) < size - len(data)  # a terminal would wait for a second end of input
        self.size += len(more)
        if self.size <= limits.memory() // limits.KEPT_PART:
            self._kept += more
        return data + more


class _Packed:
    """What an unpacker reads from. It counts what it gives."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self.count = 0

    def read(self, size: int) -> bytes:
        data = self._stream.read(self.count, min(size, _PACKED_BYTES))
        self.count += len(data)
        return data


def chunks_of(stream: Stream) -> Iterator[bytes]:
    """Every chunk but the last has at least CHUNK_BYTES. What precedes damage comes before its Fault."""
    chunk, position = stream.read(0, CHUNK_BYTES), 0
    if match := _COMPRESSION.match(chunk):
        yield from _unpacked(_Packed(stream), str(match.lastgroup))
        return
    while chunk:
        yield chunk
        position += len(chunk)
        chunk = stream.read(position, CHUNK_BYTES)


def _unpacker(packed: Any, compression: str) -> tuple[io.BufferedIOBase, type[Exception]]:
    """A reader, and the exception by which it reports damage."""
    if compression == "gzip":
        import gzip
        import zlib

        return gzip.GzipFile(fileobj=packed, mode="rb"), zlib.error
    if compression == "bzip2":
        import bz2

        return bz2.BZ2File(packed), OSError
    import lzma

    return lzma.LZMAFile(packed), lzma.LZMAError


def _unpacked(packed: _Packed, compression: str) -> Iterator[bytes]:
    unpacker, damage = _unpacker(packed, compression)
    pieces: list[bytes] = []
    total = given = 0
    cause = None
    with unpacker:
        try:
            while piece := unpacker.read1(CHUNK_BYTES):
                pieces.append(piece)
                total += len(piece)
                limits.check_expansion(compression, total, packed.count)
                suspect = total > limits.EXPANSION * packed.count
                # Suspect data is held back, so that a bomb is refused before it costs any parsing.
                if total - given >= CHUNK_BYTES and not suspect:
                    yield b"".join(pieces)
                    pieces, given = [], total
        except EOFError:
            cause = f"the file is cut off: its {compression} data ends early"
        except (OSError, damage) as error:
            cause = f"the {compression} data is damaged ({error})"
    if pieces:
        yield b"".join(pieces)
    if cause:
        raise Fault(cause)
