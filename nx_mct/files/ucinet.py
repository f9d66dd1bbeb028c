"""UCINET's DL: a header of keywords, and then one or more matrices or lists."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import values_of
from nx_mct.files import limits, numbered
from nx_mct.files.content import Content
from nx_mct.files.reading import Reading
from nx_mct.tables.faults import ONLY_FOR_TABLES, Fault, line_at, quoted
from nx_mct.tables.matrices import Cells
from nx_mct.tables.options import Options
from nx_mct.tables.parts import parts_of
from nx_mct.tables.spelling import label_of, typed

_WORD = re.compile(rb'"([^"\n]*)"|([^\s,]+)')
_DATA = re.compile(rb"(?im)\bdata[ \t]*:|^[ \t]*data[ \t]*$")
_LABELS = re.compile(rb"(?i)\b(?:(row|col|column|matrix|level)\s+)?labels[ \t]*(:|=?[ \t]*embedded:?)")
_SETTING = re.compile(rb"(?i)\b(n|nm|nr|nc|format|diagonal)(?:\s*=\s*|\s+)(\w+)")
_FORMATS = {
    **dict.fromkeys([b"fullmatrix", b"fm"], "full"),
    **dict.fromkeys([b"upperhalf", b"uh"], "upper"),
    **dict.fromkeys([b"lowerhalf", b"lh"], "lower"),
    **dict.fromkeys([b"edgelist1", b"edgelist", b"el1"], "edges"),
    **dict.fromkeys([b"nodelist1", b"nodelist", b"nl1"], "nodes"),
}
_BLANKS = ord(" ")


def _words(text: bytes) -> list[bytes]:
    return [bare or in_quotes for in_quotes, bare in _WORD.findall(text)]


class _Header:
    def __init__(self, text: bytes) -> None:
        settings_text, *parts = _LABELS.split(text)
        self.labels: list[bytes] = []
        self.embedded = False
        columns: list[bytes] = []
        for whose, how, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            whose = (whose or b"").lower()
            later = re.search(rb"(?i)\b(?:nm?|format|diagonal)\s*=", rest) if how == b":" else None
            listed = rest[: later.start() if later else None] if how == b":" else b""
            settings_text += b" " + rest[len(listed) :]
            if _words(listed.lower()) == [b"embedded"] or how != b":":
                self.embedded |= whose not in (b"matrix", b"level")
            elif whose in (b"", b"row"):
                self.labels = _words(listed)
            elif whose.startswith(b"col"):
                columns = _words(listed)
        settings = {name.lower(): value.lower() for name, value in _SETTING.findall(settings_text)}
        format = settings.get(b"format", b"fullmatrix")
        if settings.get(b"nr") != settings.get(b"nc") or format.endswith(b"2"):
            raise Fault(
                "this is a two-mode network, whose rows and columns are not the same nodes: "
                "save it as CSV, and pass bipartite=True (--bipartite)"
            )
        if format not in _FORMATS:
            raise Fault(f"the format {quoted(format)} of DL is not read: save it as fullmatrix or edgelist1")
        self.format = _FORMATS[format]
        self.n = numbered.vertex_count_in(settings.get(b"n") or settings.get(b"nr", b""), 1)
        self.matrices = numbered.count_in(settings.get(b"nm", b"1"), "number of matrices", 1)
        self.has_diagonal = settings.get(b"diagonal") not in (b"absent", b"no")
        if self.labels and columns and self.labels != columns:
            raise Fault("the rows and the columns have different labels, so they are not the same nodes")
        self.labels = self.labels or columns
        if self.labels and len(self.labels) != self.n:
            raise Fault(f"the header has {len(self.labels):,} labels for {self.n:,} nodes")


def read(content: Content, options: Options) -> Iterator[Reading]:
    text = content.whole_text()
    if not (data := _DATA.search(text)):
        raise Fault("the file ends without the line 'data:'", line_at(text, len(text.rstrip())))
    header, line = _Header(text[: data.start()]), line_at(text, data.end())
    if header.format not in ("edges", "nodes"):
        return _matrices(header, text[data.end() :], line, options)
    if options.are_for_a_table:
        raise Fault(ONLY_FOR_TABLES.format("a list in UCINET's DL"))
    return _lists(header, text[data.end() :], line)


def _labels(names: Sequence[bytes], n: int) -> Sequence[Any]:
    labels = typed([label_of(name.decode()) for name in names])
    return labels if len(set(labels)) == n else range(1, n + 1)


def _lists(header: _Header, text: bytes, first_line: int) -> Iterator[Reading]:
    """A line with only '!' ends a matrix."""
    vertex_of = {name: v for v, name in enumerate(header.labels)}
    matrices: list[tuple[int, list[int]]] = [(first_line, [])]

    def vertex(word: bytes, line: int) -> int:
        if not header.embedded and (word.isdigit() or word not in vertex_of):
            return numbered.vertex_in(word, header.n, line)
        if vertex_of.setdefault(word, len(vertex_of)) >= header.n:
            raise Fault(f"{quoted(word)} is one node more than the header's {header.n:,}", line)
        return vertex_of[word]

    for line, row in enumerate(text.split(b"\n"), first_line):
        words = _words(row)
        if words == [b"!"]:
            matrices.append((line + 1, []))
        elif len(words) > 2 and header.format == "edges":
            ends = [vertex(word, line) for word in words[:2]]
            matrices[-1][1].extend(ends * (values_of(words[2], _BLANKS, 1)[0].tolist() != [0]))
        elif words:
            u, *others = (vertex(word, line) for word in words)
            matrices[-1][1].extend(end for v in others for end in (u, v))
    del matrices[max(header.matrices, len(matrices) - (not matrices[-1][1]), 1) :]
    limits.check_backing(header.n, len(matrices[0][1]) // 2, 1)
    if header.embedded and len(vertex_of) < header.n:
        raise Fault(f"the header counts {header.n:,} nodes, but only {len(vertex_of):,} are named: list them")
    labels = _labels(list(vertex_of), header.n)
    for line, ends in matrices:
        yield Reading(parts_of(np.array(ends, np.int32).reshape(-1, 2), labels), "UCINET's DL", line)


def _row_lengths(header: _Header) -> NDArray[np.int64]:
    rising = np.arange(header.n, dtype=np.int64) + header.has_diagonal
    return {"lower": rising, "upper": rising[::-1]}.get(
        header.format, np.full_like(rising, rising[-1:].sum())
    )


def _matrices(header: _Header, text: bytes, line: int, options: Options) -> Iterator[Reading]:
    n, words = header.n, _words(text)
    last_line = line + text.rstrip().count(b"\n")
    if n * (n - 1) // 2 > len(words):
        raise Fault(f"the file is cut off: {len(words):,} values are too few for {n:,} nodes", last_line)
    lengths = _row_lengths(header)
    size = int(lengths.sum()) + 2 * n * header.embedded
    if len(words) != size * header.matrices:
        state = "cut off" if len(words) < size * header.matrices else "too long"
        cause = f"the file is {state}: it has {len(words):,} entries, and needs {size * header.matrices:,}"
        raise Fault(cause, last_line)
    starts = np.cumsum(lengths) - lengths
    for first in range(0, len(words) or 1, size or 1):
        values, names = words[first : first + size], header.labels
        if header.embedded:
            names, heads = values[:n], (n + starts + np.arange(n)).tolist()
            if [values[i].lower() for i in heads] != list(map(bytes.lower, names)):
                raise Fault("the rows and the columns have different labels, so they are not the same nodes")
            values = [
                v
                for i, count in zip(heads, lengths.tolist(), strict=True)
                for v in values[i + 1 : i + 1 + count]
            ]
        scores, faulty = values_of(b" ".join(values), _BLANKS, 0)
        if faulty or len(scores) != len(values):
            raise Fault(
                f"the matrix has {quoted(values[min([*faulty, len(values) - 1])])}, which is no number"
            )
        cells = np.arange(len(scores))
        rows = np.searchsorted(starts, cells, "right") - 1
        columns = cells - starts[rows]
        if header.format == "upper":
            columns += n - lengths[rows]
        elif not header.has_diagonal:
            columns += columns >= rows
        matrix, labels = Cells(options, 1), _labels(names, n)
        matrix.add(rows, columns, scores)
        yield Reading(matrix.parts(labels, labels), "UCINET's DL")
