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


class _Counted:
    """A stream that gives back the bytes already taken from it, and counts what it gives."""

    def __init__(self, start: bytes, rest: io.BufferedIOBase) -> None:
        self._start = io.BytesIO(start)
        self._rest = rest
        self.count = 0

    def read(self, size: int) -> bytes:
        size = min(size, _PACKED_BYTES)
        data = self._start.read(size) or self._rest.read(size)
        self.count += len(data)
        return data


def chunks_of(file: io.BufferedIOBase) -> Iterator[bytes]:
    """Every chunk but the last has at least CHUNK_BYTES. What precedes damage comes before its Fault."""
    chunk = file.read(CHUNK_BYTES)
    if match := _COMPRESSION.match(chunk):
        yield from _unpacked(_Counted(chunk, file), str(match.lastgroup))
        return
    while chunk:
        yield chunk
        # A terminal would wait for a second end of input.
        chunk = file.read(CHUNK_BYTES) if len(chunk) == CHUNK_BYTES else b""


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


def _unpacked(packed: _Counted, compression: str) -> Iterator[bytes]:
    unpacker, damage = _unpacker(packed, compression)
    pieces: list[bytes] = []
    total = given = 0
    cause = None
    with unpacker:
        try:
            while piece := unpacker.read1(CHUNK_BYTES):
                pieces.append(piece)
                total += len(piece)
                suspect = total > limits.EXPANSION * packed.count
                if suspect and total > limits.UNCHECKED_EXPANSION_BYTES:
                    raise Fault(
                        f"the {compression} data expands more than {limits.EXPANSION}-fold, like a "
                        "compression bomb: if you trust the file, unpack it first"
                    )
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
