"""A file's content as bytes, as UTF-8 text or as numbered lines."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from nx_mct._native.parse import Pairs, with_line_feeds
from nx_mct.inputs.files import limits
from nx_mct.inputs.files.faults import Fault

Scanner = Callable[[bytes, int], tuple[int, int]]

_END_OF_FILE_MARK = b"\x1a"
_SAMPLE_ROWS = 200
_SAMPLE_BYTES = 2 << 20
_ROW = re.compile(rb"^(?![ \t]*(?:#|%|//))[ \t,;]*[^\s,;].*", re.MULTILINE)


class Sample(NamedTuple):
    """The start of a file, in whole lines."""

    text: bytes
    rows: dict[int, bytes]  # the first lines that are neither empty nor comments, by number
    is_whole: bool


class Content:
    """Can be read once, in one of its forms; `again` starts afresh. `head` is there for a look ahead."""

    def __init__(self, start: Callable[[], Iterator[bytes]], stored_size: Callable[[], int]) -> None:
        self.head = b""
        self.stored_size = stored_size  # of the file on disk, as far as it has been read
        self._start = start
        self._rest = start()
        self._ended = False
        self._damage: Fault | None = None
        self._sample: Sample | None = None
        self._look_further()
        self.encoding = _wide_encoding(self.head)
        self.line = 0  # the last that was read

    @classmethod
    def of(cls, data: bytes) -> "Content":
        return cls(lambda: iter([data]), lambda: len(data))

    def again(self) -> "Content":
        return Content(self._start, self.stored_size)

    def whole(self, memory_per_byte: int) -> bytes:
        return _joined(self.chunks(), memory_per_byte)

    def whole_text(self) -> bytes:
        """In UTF-8 or a narrow encoding, with plain line ends. Its lines may be of any length."""
        text = _joined(self.text_chunks(), limits.MEMORY_PER_BYTE)
        return self._checked(text.rstrip(_END_OF_FILE_MARK))

    def rows(self) -> Iterator[bytes]:
        """The lines that are neither empty nor comments. `line` is the number of the last."""
        return (line for line in Lines(self) if _ROW.match(line))

    def chunks(self) -> Iterator[bytes]:
        yield self.head
        if self._damage:
            raise self._damage
        yield from self._rest

    def _look_further(self) -> None:
        try:
            chunk = next(self._rest, b"")
        except Fault as fault:
            # The reader meets it again, and by then knows the line.
            self._damage, chunk = fault, b""
        self.head += chunk
        self._ended = not chunk

    def sample(self) -> Sample:
        while self._sample is None:
            self._look_further()
            is_whole = self._ended and not self._damage
            text = self.head_text().rstrip(_END_OF_FILE_MARK)
            if is_whole and text and not text.endswith(b"\n"):
                text += b"\n"
            text = text[: text.rfind(b"\n") + 1]
            rows, line, position = {}, 1, 0
            for row in islice(_ROW.finditer(text), _SAMPLE_ROWS):
                line += text.count(b"\n", position, row.start())
                rows[line], position = row[0], row.start()
            if self._ended or len(rows) == _SAMPLE_ROWS or len(self.head) >= _SAMPLE_BYTES:
                self._sample = Sample(text, rows, is_whole)
        return self._sample

    def head_text(self) -> bytes:
        """The head in UTF-8, with plain line ends. Its last line may be incomplete."""
        return _cleaned(self.head.decode(self.encoding, "replace").encode() if self.encoding else self.head)

    def text_chunks(self) -> Iterator[bytes]:
        if not self.encoding:
            yield from self.chunks()
            return
        try:
            for text in codecs.iterdecode(self.chunks(), self.encoding):
                yield text.encode()
        except UnicodeError:
            raise Fault(f"the {self.encoding.upper()} text is damaged or cut off") from None

    def blocks(self) -> Iterator[bytes]:
        """Runs of whole lines, each ended by a line feed. The caller keeps `line` up to date."""
        pending: list[bytes] = []
        size = 0
        try:
            for chunk in self.text_chunks():
                # A carriage return at the very end may be half of a pair.
                cut = chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1) + 1
                if cut:
                    yield self._checked(b"".join([*pending, memoryview(chunk)[:cut]]))
                    pending, size = [], 0
                pending.append(chunk[cut:])
                size += len(chunk) - cut
                if size > limits.LINE_BYTES:
                    raise Fault(f"the line is longer than the limit of {limits.LINE_BYTES >> 20} MiB")
        except Fault as fault:
            raise Fault(fault.cause, fault.line or self.line + 1) from None
        if last := b"".join(pending).rstrip(_END_OF_FILE_MARK):
            yield self._checked(last + b"\n")

    def _checked(self, block: bytes) -> bytes:
        block = _cleaned(block)
        if (position := block.find(0)) >= 0:
            line = self.line + 1 + block.count(b"\n", 0, position)
            raise Fault("there is a zero byte: the file is damaged, or is not text", line)
        return block


class Lines:
    """Yields the lines that the scanner of the moment does not take."""

    def __init__(self, content: Content) -> None:
        self.pairs = Pairs()
        self.scanner: Scanner | None = None
        self._content = content
        self._lines = self._unscanned()

    @property
    def number(self) -> int:
        """Of the line last read."""
        return self._content.line

    def __iter__(self) -> Iterator[bytes]:
        return self._lines

    def fault(self, cause: str) -> Fault:
        return Fault(cause, self.number or None)

    def _unscanned(self) -> Iterator[bytes]:
        content = self._content
        for block in content.blocks():
            position = 0
            while position < len(block):
                if self.scanner:
                    position, taken = self.scanner(block, position)
                    content.line += taken
                    if position == len(block):
                        break
                end = block.index(b"\n", position) + 1
                content.line += 1
                yield block[position : end - 1]
                position = end
            limits.check_memory(self.pairs.count * limits.BYTES_PER_EDGE, content.line)


def _joined(chunks: Iterator[bytes], memory_per_byte: int) -> bytes:
    pieces, size = [], 0
    for chunk in chunks:
        pieces.append(chunk)
        size += len(chunk)
        limits.check_memory(size * memory_per_byte)
    return b"".join(pieces)


def decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        # What spreadsheets on Windows write. Latin-1 covers the five bytes that it leaves undefined.
        try:
            return text.decode("cp1252")
        except UnicodeDecodeError:
            return text.decode("latin-1")


def _wide_encoding(head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if len(head) >= 4 and head[0] and head[2] and head[1] == head[3] == 0:
        return "utf-16-le"
    if len(head) >= 4 and head[1] and head[3] and head[0] == head[2] == 0:
        return "utf-16-be"
    return None


def _cleaned(text: bytes) -> bytes:
    if b"\r" in text:
        text = with_line_feeds(text)
    # Joined files have a byte-order mark in the middle.
    return text.replace(codecs.BOM_UTF8, b"") if codecs.BOM_UTF8[0] in text else text
