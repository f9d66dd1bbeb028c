"""Pajek's .net. NetworkX reads neither its lists nor a file that leaves out the lines of its vertices."""

import re

import numpy as np

from nx_mct._native.parse import values_of
from nx_mct.files import limits, numbered
from nx_mct.files.content import Content, Lines
from nx_mct.files.reading import Reading
from nx_mct.tables.faults import SEVERAL_GRAPHS, quoted
from nx_mct.tables.parts import parts_of
from nx_mct.tables.spelling import label_of, number_or_text, typed

_WORD = re.compile(rb'"((?:\\"(?=[^"]*")|[^"])*)"|(\S+)')
_OTHER_OBJECTS = (b"*partition", b"*vector", b"*permutation", b"*cluster", b"*hierarchy")


def _words(line: bytes) -> list[bytes]:
    if b'"' not in line:
        return line.split()
    return [bare or in_quotes.replace(b'\\"', b'"') for in_quotes, bare in _WORD.findall(line)]


class _Network:
    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self.n: int | None = None
        self.first_mode = 0  # the size of one side of a two-mode network
        self.header_line = 0
        self.names: dict[int, bytes] = {}
        self.weights: dict[int, int | float | str] = {}
        self._vertex_of: dict[bytes, int] = {}
        self._section = b""
        self._cells = 0  # the number of the matrix's values that have been read

    def read(self) -> None:
        for line in self.lines:
            words = _words(line)
            if not words or line.lstrip().startswith((b"%", b"#")):
                continue
            if line.lstrip().startswith(b"*"):
                self._start_section(re.sub(rb"^\s*\*\s*", b"*", line).lower().split())
            elif self.n is not None and self._section not in (*_OTHER_OBJECTS, b"*network"):
                self._take(line, words, self.n)
        self._check_matrix()

    def _start_section(self, words: list[bytes]) -> None:
        self._check_matrix()
        lines, section = self.lines, words[0].split(b":")[0]
        lines.scanner = None
        if section == b"*vertices" and self._section in _OTHER_OBJECTS:
            return
        if section == b"*vertices":
            if self.n is not None:
                raise lines.fault(SEVERAL_GRAPHS)
            self.n, self.header_line = (
                numbered.vertex_count_in(b"".join(words[1:2]), lines.number),
                lines.number,
            )
            self.first_mode = min(self.n, int(words[2][:10])) if b"".join(words[2:3]).isdigit() else 0
        elif section in (b"*edges", b"*arcs", b"*edgeslist", b"*arcslist", b"*matrix"):
            if self.n is None:
                raise lines.fault(f"the line '*Vertices N' must come before {quoted(section)}")
            if section in (b"*edges", b"*arcs"):
                lines.scan_edges(self.n)
        elif section not in (*_OTHER_OBJECTS, b"*network"):
            raise lines.fault(f"Pajek has no section {quoted(section)}")
        self._section, self._cells = section, 0

    def _take(self, line: bytes, words: list[bytes], n: int) -> None:
        if self._section == b"*vertices":
            v = numbered.vertex_in(words[0], n, self.lines.number)
            if words[1:]:
                self.names[v], self._vertex_of[words[1]] = words[1], v
            if b"weight" in words[2:-1]:  # as NetworkX writes attributes
                self.weights[v] = number_or_text(words[words.index(b"weight", 2) + 1].decode())
        elif self._section == b"*matrix":
            self._take_cells(line, n)
        else:
            names_relation = words[0].endswith(b":") and words[0][:-1].isdigit() and len(words) > 1
            self._take_edges(line, words[names_relation:], n)

    def _take_edges(self, line: bytes, words: list[bytes], n: int) -> None:
        is_list = self._section.endswith(b"list")
        if len(words) < 2 and not is_list:
            raise self.lines.fault(f"an edge needs two vertices, but the line is {quoted(line)}")
        u, *others = (self._vertex(word, n) for word in (words if is_list else words[:2]))
        for v in others:
            self.lines.pairs.add(u, v)

    def _vertex(self, word: bytes, n: int) -> int:
        if not word.isdigit() and word in self._vertex_of:
            return self._vertex_of[word]
        return numbered.vertex_in(word.removeprefix(b"-"), n, self.lines.number)  # a sign marks a dotted line

    def _matrix_size(self, n: int) -> int:
        return (self.first_mode or n) * (n - self.first_mode)

    def _take_cells(self, line: bytes, n: int) -> None:
        values = values_of(line, ord(" "), 0)[0]
        if np.isnan(values).any():
            raise self.lines.fault(f"expected the numbers of a matrix, but found {quoted(line)}")
        if self._cells + len(values) > self._matrix_size(n):
            raise self.lines.fault("the matrix has more values than its vertices call for")
        for cell in np.flatnonzero(values).tolist():
            u, v = divmod(self._cells + cell, n - self.first_mode)
            if u != v + self.first_mode:
                self.lines.pairs.add(u, v + self.first_mode)
        self._cells += len(values)

    def _check_matrix(self) -> None:
        if self._section == b"*matrix" and self._cells < self._matrix_size(self.n or 0):
            raise self.lines.fault(f"the matrix is cut off after {self._cells:,} values")


def read(content: Content) -> Reading:
    lines = Lines(content)
    network = _Network(lines)
    network.read()
    if (n := network.n) is None:
        raise lines.fault("the file ends without the line '*Vertices N'")
    limits.check_backing(n, lines.pairs.count, network.header_line)
    names = [label_of(network.names[v].decode()) for v in range(n)] if len(network.names) == n else []
    labels = typed(names) if len(set(names)) == n else range(1, n + 1)
    attributes = {"weight": [network.weights.get(v) for v in range(n)]} if network.weights else {}
    return Reading(parts_of(lines.pairs.drain(), labels, attributes), "Pajek")
