"""The rows of a text file, as the rules of `tables` want them."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import LabelRows, Pairs, split
from nx_mct.adjacency import Vertices
from nx_mct.files.content import Content
from nx_mct.files.labels import vertices_of
from nx_mct.files.table_layout import TAB, Layout, bare_fields, cells
from nx_mct.tables.columns import SAMPLE_ROWS, Codes
from nx_mct.tables.faults import Misfit, option, quoted
from nx_mct.tables.headers import known_table
from nx_mct.tables.spelling import Row

WAY_TO_NAME_COLUMNS = "name the two columns with columns=(A, B) (--columns A,B), by name or by position"


class TextTable:
    way_to_name_columns = f"{WAY_TO_NAME_COLUMNS}, or pass {option('edgelist')} for the first two"

    def __init__(self, content: Content, layout: Layout, *, is_doubting: bool) -> None:
        self._content, self.layout, self._is_doubting = content, layout, is_doubting
        self.header = layout.header
        self.lines = [number for number in content.sample.rows if number > layout.lines_before]
        self.line = min(self.lines, default=None)
        self._sample = [bare_fields(content.sample.rows[number], layout.delimiter) for number in self.lines]
        self.has_tight_comments = True
        self.scanner = LabelRows(Pairs(), layout.delimiter)  # the scanner of the last call of `batches`

    def skip_first_row(self) -> None:
        self.layout = self.layout._replace(lines_before=self.lines.pop(0))
        del self._sample[0]

    def first_rows(self, count: int) -> Sequence[Row]:
        rows = self._sample
        if count > SAMPLE_ROWS:
            lines = (line for number, line in self._content.rows() if number > self.layout.lines_before)
            rows = [bare_fields(line, self.layout.delimiter) for line in islice(lines, count)]
        return [row for row in rows[:count] if row != self.header]

    def batches(self, columns: Sequence[int], score: int | None) -> Iterator[tuple[Codes, NDArray[Any]]]:
        # Names get their codes from left to right, whichever way round the user gave the two columns.
        way = -1 if len(columns) == 2 and columns[0] > columns[1] else 1
        columns, skipped, pairs = columns[::way], self.layout.lines_before, Pairs()
        first, last = cells(self.header, (columns[0], columns[-1]))
        titles = None if first.isdigit() else (first.encode(), last.encode())  # numbers may recur as an edge
        delimiter = self.layout.delimiter
        self.scanner = LabelRows(pairs, delimiter, skipped, columns, -1 if score is None else score, titles)
        self.scanner.has_tight_comments = self.has_tight_comments
        # In BioGRID's notes a quote means nothing.
        for before, block in self._content.blocks(has_cells=delimiter != TAB or not known_table(self.header)):
            block = (
                b"".join(block.split(b"\n", skipped - before)[skipped - before :])
                if before < skipped
                else block
            )
            if block and (stop := self.scanner.scan(block, 0)[0]) < len(block):
                line = block[stop : block.index(b"\n", stop)]
                raise Misfit(self._fault_in(line, columns, score), self.scanner.line + 1)
            rows = pairs.drain().reshape(-1, len(columns) + 2 * (score is not None))
            yield rows[:, : len(columns)][:, ::way], rows[:, len(columns) :].copy().view(np.float64).ravel()

    def vertices(self, codes: Codes) -> tuple[Vertices, Sequence[Any]]:
        return vertices_of(codes, self.scanner, doubting=self._is_doubting)

    def columns_described(self, columns: Sequence[int]) -> str:
        columns = sorted(columns) if len(columns) == 2 else columns[::2]
        names = cells(self.header, (columns[0], columns[1]))
        if all(names) and not any(map(str.isdigit, names)):
            return "columns {} and {}".format(*map(quoted, names))
        if tuple(columns) == (0, 1):
            return "the first two columns"
        return f"columns {columns[0]} and {columns[1]} (counted from 0)"

    def _fault_in(self, line: bytes, columns: Sequence[int], score: int | None) -> str:
        delimiter = self.layout.delimiter
        row = split(line, delimiter, max(*columns, score or 0) + 1)
        if row is None:
            return f"a quotation is not closed in {quoted(line)}"
        if score is not None and score < len(row) and all(i < len(row) and row[i] for i in columns):
            return (
                f"a score must be a number, with no mark between its thousands, but is {quoted(row[score])}"
            )
        between = {" ": "spaces", "\t": "a tab"}.get(chr(delimiter), f"'{chr(delimiter)}'")
        where = "" if tuple(columns) == (0, 1) else f" in {self.columns_described(columns)}"
        cure = f" (for a node with no edge, pass {option('adjlist')})" if len(row) == 1 and not where else ""
        return f"an edge needs two nodes{where}, separated by {between}, but the line is {quoted(line)}{cure}"
