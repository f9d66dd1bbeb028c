"""A file's content as bytes, as UTF-8 text or as numbered lines."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import chain, islice
from typing import IO, NamedTuple

import numpy as np

from nx_mct._native.parse import Pairs, scan_numbered
from nx_mct.files import limits, unpacking
from nx_mct.tables.columns import SAMPLE_ROWS
from nx_mct.tables.faults import BYTES_PER_EDGE, Fault, check_memory, line_at

Scanner = Callable[[bytes, int], tuple[int, int]]

_END_OF_FILE_MARK = b"\x1a"
_SAMPLE_BYTES = 2 << 20
_ROW = re.compile(rb"^(?![ \t]*(?:#|%|//))[ \t,;]*[^\s,;].*", re.MULTILINE)
_NARROW, _WIDE = ["utf_8", "cp1252"], ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_SIGN_OF_UTF_8 = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80|\xef\xbb\xbf")
_ENCODING_CURE = "name its encoding, as in encoding='latin-1' (--encoding latin-1)"
# A comment; a cell in quotes; a quotation that is still open at the end; and one that nothing closes.
_QUOTATION = re.compile(
    rb'^[#%].*|(?<![^\n,;\t|]) *"(?:([^"]*(?:""[^"]*)*)(?:" *(?=[\n,;\t|])|(\Z))|([^"\n]*)$)', re.MULTILINE
)
_NEITHER_QUOTE_NOR_LINE_FEED = bytes(set(range(256)) - set(b'"\n'))


class Sample(NamedTuple):
    """The start of a file, in whole lines."""

    text: bytes
    rows: dict[int, bytes]  # the first lines that are neither empty nor comments, by number
    is_whole: bool

    @property
    def comments(self) -> bytes:
        """All that precedes the first row."""
        return self.text[: found.start()] if (found := _ROW.search(self.text)) else self.text


class Content:
    """Each method reads the file from its start, so only one of their iterators may be in use at a time."""

    def __init__(self, file: IO[bytes], encoding: str | None = None) -> None:
        self.file, self.encoding = file, encoding
        self.head = next(unpacking.chunks_of(file), b"")

    @classmethod
    def of(cls, text: bytes) -> "Content":
        return cls(io.BytesIO(text), "utf-8")

    def whole(self, memory_per_byte: int) -> bytes:
        return _joined(unpacking.chunks_of(self.file), memory_per_byte)

    def seekable(self) -> IO[bytes]:
        """The unpacked file, for the formats whose directory is at the end."""
        return io.BytesIO(self.whole(2)) if unpacking.is_packed(self.file) else self.file

    def whole_text(self) -> bytes:
        """All the text, with no limit on the length of a line."""
        text = _joined(self._text_chunks(), limits.MEMORY_PER_BYTE).rstrip(_END_OF_FILE_MARK)
        _check_text(text, 0)
        return text

    @cached_property
    def start(self) -> bytes:
        """The first text. Its last line may be incomplete."""
        return next(self._text_chunks(), b"")

    @cached_property
    def sample(self) -> Sample:
        text, is_whole = b"", True
        rows: list[re.Match[bytes]] = []
        for _, block in self.blocks(has_cells=True, is_strict=False):
            if len(rows) == SAMPLE_ROWS or len(text) >= _SAMPLE_BYTES:
                is_whole = False
                break
            text += block
            rows += islice(_ROW.finditer(text, len(text) - len(block)), SAMPLE_ROWS - len(rows))
        numbered, line, position = {}, 1, 0
        for row in rows:
            line += text.count(b"\n", position, row.start())
            numbered[line], position = row[0], row.start()
        return Sample(text, numbered, is_whole)

    def rows(self) -> Iterator[tuple[int, bytes]]:
        """The lines that are neither empty nor comments, with their numbers."""
        for before, block in self.blocks(has_cells=True, is_strict=False):
            yield from (row for row in enumerate(block.split(b"\n"), before + 1) if _ROW.match(row[1]))

    def _text_chunks(self) -> Iterator[bytes]:
        """UTF-8 with line feeds. Files that were joined have byte-order marks in the middle too."""
        line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        return (line_ends.decode(text).replace("\ufeff", "").encode() for text in self._decoded())

    def _decoded(self) -> Iterator[str]:
        chunks = unpacking.chunks_of(self.file)
        for chunk in chunks:
            if self.encoding is None and chunk.isascii() and 0 not in chunk[:4]:
                yield chunk.decode()
                continue
            more = next(chunks, b"")
            encoding = self.encoding or _encoding_of(chunk, more)
            try:
                yield from codecs.iterdecode(chain([chunk, more], chunks), encoding)
            except UnicodeError:
                name = encoding.upper().replace("_", "-")
                raise Fault(f"the {name} text is damaged or cut off: mend it, or {_ENCODING_CURE}") from None

    def blocks(self, *, has_cells: bool = False, is_strict: bool = True) -> Iterator[tuple[int, bytes]]:
        """Runs of whole lines, each ended by a line feed, after the number of lines before them.

        If the text `has_cells`, a line break within quotes becomes a carriage return.
        """
        before, rest = 0, b""
        for block in chain(self._whole_lines(), [b""]):
            text, rest = rest + block, b""
            _check_text(text, before)
            if has_cells and b'"' in text:
                text, rest = _with_whole_cells(text, before, is_last=not block, is_strict=is_strict)
            if text:
                yield before, text
            before += int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))

    def _whole_lines(self) -> Iterator[bytes]:
        pending: list[bytes] = []
        size = 0
        for chunk in self._text_chunks():
            if cut := chunk.rfind(b"\n") + 1:
                yield b"".join([*pending, memoryview(chunk)[:cut]])
                pending, size = [], 0
            pending.append(chunk[cut:])
            size += len(chunk) - cut
            if size > limits.LINE_BYTES:
                raise Fault(f"a line is longer than the limit of {limits.LINE_BYTES >> 20} MiB")
        if last := b"".join(pending).rstrip(_END_OF_FILE_MARK):
            yield last + b"\n"


class Lines:
    """Yields the lines that its compiled `scanner` does not take. `number` is that of the last line seen."""

    def __init__(self, content: Content, *, has_cells: bool = False) -> None:
        self.pairs, self.number = Pairs(), 0
        self.scanner: Scanner | None = None
        self._lines = self._unscanned(content.blocks(has_cells=has_cells))

    def __iter__(self) -> Iterator[bytes]:
        return self._lines

    def scan_edges(self, n: int, values: int = 0, *, is_dimacs: bool = False) -> None:
        """From now on, comments are passed over, and ordinary edges among vertices 1..n go to `pairs`."""
        self.scanner = partial(scan_numbered, self.pairs, n, values, is_dimacs)

    def fault(self, cause: str) -> Fault:
        return Fault(cause, self.number or None)

    def _unscanned(self, blocks: Iterable[tuple[int, bytes]]) -> Iterator[bytes]:
        for _, block in blocks:
            position = 0
            while position < len(block):
                if self.scanner:
                    position, taken = self.scanner(block, position)
                    self.number += taken
                    if position == len(block):
                        break
                end = block.index(b"\n", position) + 1
                self.number += 1
                yield block[position : end - 1]
                position = end
            check_memory(self.pairs.count * BYTES_PER_EDGE, self.number)


def _encoding_of(chunk: bytes, more: bytes) -> str:
    """The encoding of a file, from its first `chunk` that is not ASCII. `more` is the chunk after that."""
    from charset_normalizer import from_bytes

    is_wide = 0 in chunk[:4] or chunk.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    rest_of_character = more[: len(more) - len(more.lstrip(bytes(range(0x80, 0xC0))))]
    sample = chunk[: len(chunk) // 4 * 4] if is_wide else chunk + rest_of_character
    # The library's ranking suits prose, and misreads short labels. A wrong reading has more bytes in UTF-8.
    readings = from_bytes(sample, cp_isolation=_WIDE if is_wide else _NARROW, threshold=99)
    encoding = min(readings, key=lambda reading: len(str(reading).encode())).encoding if readings else None
    if encoding is None or (encoding == "cp1252" and _SIGN_OF_UTF_8.search(sample)):
        raise Fault(f"the file is not all in one of UTF-8, UTF-16, UTF-32 and Windows-1252: {_ENCODING_CURE}")
    return encoding


def _joined(chunks: Iterator[bytes], memory_per_byte: int) -> bytes:
    pieces, size = [], 0
    for chunk in chunks:
        pieces.append(chunk)
        size += len(chunk)
        check_memory(size * memory_per_byte)
    return b"".join(pieces)


def _check_text(text: bytes, before: int) -> None:
    if (position := text.find(0)) >= 0:
        line = before + line_at(text, position)
        raise Fault("there is a zero byte: the file is damaged, or is not text", line)


def _with_whole_cells(text: bytes, before: int, *, is_last: bool, is_strict: bool) -> tuple[bytes, bytes]:
    """The complete rows, each on one line, and the rest. Blank lines keep the later lines' numbers right."""
    if b'"' not in text.translate(None, _NEITHER_QUOTE_NOR_LINE_FEED).replace(b'""', b""):
        return text, b""
    joined = bytearray(text)
    for found in _QUOTATION.finditer(text):
        if found[2] is not None and not is_last and len(found[0]) < _SAMPLE_BYTES:
            del joined[joined.rfind(b"\n", 0, found.start()) + 1 :]
            break
        if is_strict and (found[2] is not None or found[3] is not None):
            cause = "a quotation is not closed: the file is cut off, or has a stray double quote"
            raise Fault(cause, before + line_at(text, found.start()))
        if found[2] is None and found[1] and b"\n" in found[1]:
            joined[found.start() : found.end()] = found[0].replace(b"\n", b"\r")
    rows = (row + b"\n" * (1 + row.count(b"\r")) for row in bytes(joined).split(b"\n")[:-1])
    return b"".join(rows), text[len(joined) :]
