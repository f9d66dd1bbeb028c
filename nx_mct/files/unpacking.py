"""A file's bytes, unpacked, in chunks."""

import io
import os
import re
import sys
from collections.abc import Iterator
from importlib import import_module
from typing import IO, Any

from nx_mct.files import libraries, limits
from nx_mct.machine import memory
from nx_mct.tables.faults import Fault

# Small enough to stay in the cache between unpacking and parsing.
CHUNK_BYTES = 1 << 17

# Each group is named after the module that unpacks it.
_COMPRESSION = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<lzma>\xfd7zXZ\0)")


def opened(path: str | os.PathLike[str]) -> IO[bytes]:
    """A file that can be read from its start more than once. A pipe's bytes are kept in memory."""
    if path != "-":
        file = open(path, "rb")  # noqa: SIM115 (the caller closes it)
        if file.seekable():
            return file
        with file:
            return _kept(file)
    if sys.stdin is None:
        raise Fault("it is closed")
    return _kept(sys.stdin.buffer) if hasattr(sys.stdin, "buffer") else io.BytesIO(sys.stdin.read().encode())


def _kept(pipe: Any) -> IO[bytes]:
    copy = io.BytesIO()
    while copy.write(pipe.read1(CHUNK_BYTES)):
        if copy.tell() > memory() // limits.KEPT_PART:
            raise Fault("a pipe may take a quarter of the memory, and this is longer: save it as a file")
    return copy


def is_packed(file: IO[bytes]) -> str | None:
    """The module that unpacks it."""
    file.seek(0)
    found = _COMPRESSION.match(file.read(10))
    file.seek(0)
    return found and found.lastgroup


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    with libraries.faults_of("compressed data"):
        stream = import_module(name).open(file) if (name := is_packed(file)) else file
        while chunk := stream.read(CHUNK_BYTES):
            limits.check_expansion("compressed", stream.tell(), file.tell())
            yield chunk
