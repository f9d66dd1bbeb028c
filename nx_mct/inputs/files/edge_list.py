"""An edge on each line, as two labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import LabelRows, split
from nx_mct.inputs.files import counts, table_doubts
from nx_mct.inputs.files.content import Content, Lines
from nx_mct.inputs.files.faults import Doubt, Fault, Misfit, option, quoted
from nx_mct.inputs.files.labels import label_of, vertices_of
from nx_mct.inputs.files.reading import Reading, graph_of_pairs
from nx_mct.inputs.files.table_layout import BLANKS, TAB, Layout, cells, layout_of, other_columns
from nx_mct.tables.contents import Rival, rival_of_first_two, with_families
from nx_mct.tables.headers import Columns, Wanted, starts_with_ends


class EdgeList:
    """Reads a table as edges. It raises a Doubt where that is probably not what the table means.

    The format "edgelist" has no doubts. With "table" the first row is a header, and with "counted" counts.
    """

    def __init__(self, content: Content, format: str | None = None, wanted: Wanted | None = None) -> None:
        self._content, self._format, self._wanted = content, format, wanted
        self.has_further_columns = False

    def read(self) -> Reading:
        layout = layout_of(self._content.sample(), self._format, self._wanted)
        codes, rows = _scan(self._content, layout)
        self.has_further_columns = rows.further
        if self._format == "edgelist":
            return self._reading(layout, codes, rows)
        counted = counts.Counts(codes)
        if not layout.known and not self._wanted:
            counted = counts.counts_in(codes, layout, demanded=self._format == "counted")
        if 0 < len(counted.edges) == len(codes) - 1:
            layout = layout._replace(rows=layout.rows[1:], lines=layout.lines[1:])
        if not len(codes) and counted.nodes is None and not layout.known:
            raise Doubt(
                f"the file has no edges: pass {option('edgelist')} to read it as a graph with no nodes"
            )
        if len(counted.edges) and layout.rows and not layout.known:
            if not counted.how and self._format is None:
                table_doubts.check_first_row(codes, rows, layout)
            if not self._wanted and (rival := self._check(layout, counted.edges, rows)):
                layout = layout._replace(columns=rival.columns)
                return self._reading(layout, *_scan(self._content.again(), layout))
        if counted.nodes is None:
            return self._reading(layout, counted.edges, rows, counted.how)
        pairs, labels = counts.numbered_nodes(counted.edges, counted.nodes)
        numbering = f", numbered from {labels[0]}" if labels else ""
        return Reading(graph_of_pairs(pairs, labels), counted.how + numbering)

    def _check(self, layout: Layout, codes: NDArray[np.int32], rows: LabelRows) -> Rival | None:
        """Raises a Doubt, or gives the columns that are certainly meant instead."""
        table_doubts.check_shape(layout)
        table_doubts.check_columns(layout)
        if layout.chosen or layout.columns != (0, 1) or starts_with_ends(layout.header or []):
            return None

        def read(columns: Columns, is_whole: bool) -> NDArray[np.int32] | None:
            other = layout._replace(columns=columns, lines_before=layout.lines[0] - 1)
            content = self._content.again() if is_whole else Content.of(self._content.sample().text)
            try:
                return _scan(content, other)[0]
            except Fault:
                return None

        kinds, first = table_doubts.kinds_of(layout.rows), codes[:, 0]
        counts_up = len(kinds) > 2 and first[0] in (0, 1) and first[-1] - first[0] == len(first) - 1
        counts_up = counts_up and bool((np.diff(first) == 1).all())
        rival = rival_of_first_two(kinds, codes, read, counts_up=counts_up, spaced=layout.delimiter == BLANKS)
        if rival and not rival.certain:
            raise other_columns(rival.columns, layout.lines[0], layout.header or layout.rows[0])
        return rival

    def _reading(self, layout: Layout, codes: NDArray[np.int32], rows: LabelRows, how: str = "") -> Reading:
        pairs, labels = vertices_of(codes, rows, doubting=self._format != "edgelist")
        if layout.known and layout.known.families and len(pairs):
            pairs, labels = self._in_families(layout, layout.known.families, pairs, labels)
        return Reading(graph_of_pairs(pairs, labels), how or _described(layout, rows.further))

    def _in_families(
        self, layout: Layout, columns: Columns, ids: NDArray[np.int32], labels: Sequence[Any]
    ) -> tuple[NDArray[np.int32], Sequence[Any]]:
        shared = columns[0] == columns[1]  # KING's table of the pairs within each family
        layout = layout._replace(columns=(columns[0], layout.columns[0]) if shared else columns)
        families, names = vertices_of(*_scan(self._content.again(), layout))
        if len(families) != len(ids):
            raise Fault("some rows have families and no ids, or ids and no families")
        return with_families(ids, list(labels), families[:, [0, int(not shared)]], list(names))


def _scan(content: Content, layout: Layout) -> tuple[NDArray[np.int32], LabelRows]:
    lines = Lines(content)
    if layout.lines_before:
        next(line for line in lines if lines.number == layout.lines_before)
    header = cells(layout.header, layout.columns) if layout.header else None
    if header and header[0].isdigit():  # it could be an edge too
        header = None
    rows = LabelRows(lines.pairs, layout.delimiter, layout.columns, header, lines.number)
    rows.notes_have_quotes = not (layout.known and layout.delimiter == TAB)
    lines.scanner = rows.scan
    for line in lines:
        raise Misfit(_fault_in(line, layout), lines.number)
    if rows.stray_quote:
        raise Fault("a stray double quote would hide the rows after it: close or remove it", rows.stray_quote)
    if rows.unclosed:
        raise lines.fault("the file ends inside a quotation: it is cut off, or has a stray double quote")
    return np.asarray(lines.pairs), rows


def _columns(layout: Layout) -> str:
    is_sure = layout.chosen or layout.lines_before  # a comment may only happen to have as many words
    if layout.header and is_sure and not any(name.isdigit() for name in cells(layout.header, layout.columns)):
        return "columns {} and {}".format(
            *(quoted(label_of(n)) for n in cells(layout.header, layout.columns))
        )
    if layout.columns == (0, 1):
        return "the first two columns"
    return "columns {} and {} (counted from 0)".format(*layout.columns)


def _described(layout: Layout, has_further_columns: bool) -> str:
    kind = layout.known.kind if layout.known else "an edge list"
    if layout.header or layout.columns != (0, 1) or has_further_columns:
        return f"{kind} in {_columns(layout)}"
    return f"{kind} from line {layout.lines[0]}" if layout.titles and layout.lines else kind


def _fault_in(line: bytes, layout: Layout) -> str:
    row = split(line, layout.delimiter, max(layout.columns) + 1)
    if row is None:
        return f"a quotation is not closed in {quoted(line)}"
    between = {" ": "spaces", "\t": "a tab"}.get(chr(layout.delimiter), f"'{chr(layout.delimiter)}'")
    where = "" if layout.columns == (0, 1) else f" in {_columns(layout)}"
    cure = f" (for a node with no edge, pass {option('adjlist')})" if len(row) == 1 and not where else ""
    return f"an edge needs two nodes{where}, separated by {between}, but the line is {quoted(line)}{cure}"
