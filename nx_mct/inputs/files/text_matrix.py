"""An adjacency matrix as text. Its rows, its columns, both or neither may have labels."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.matrix_rows import EMPTY, NUMBER, WORD, ZERO, cell_kinds
from nx_mct.inputs.files import limits
from nx_mct.inputs.files.content import Content
from nx_mct.inputs.files.faults import Fault, Misfit, option, quoted
from nx_mct.inputs.files.labels import label_of, typed
from nx_mct.inputs.files.reading import Fit, Reading, graph_of_rows
from nx_mct.inputs.files.table_layout import DELIMITERS, Row, are_numbers, fields

_TITLE_ROWS = 10
_CORNER = 10
# Up to this size, a few weighted edges can be square, and even symmetric, by chance.
_SMALL = 4
_ANY_WIDTH = 1 << 30


class _Plan(NamedTuple):
    delimiter: int
    rows_before: int
    first: int  # the column of the first value
    n: int
    header: Row | None  # the labels of the columns
    has_heads: bool  # each row has a label, just before its values
    matched: bool = False  # those are the header's labels


def read(content: Content) -> Reading:
    if found := fit(content, demanded=True):
        return found.reading
    raise Fault("this is no square matrix of numbers, with or without labels: it may be cut off")


def fit(content: Content, *, demanded: bool = False) -> Fit | None:
    lines = list(content.sample().rows.values())
    for delimiter in DELIMITERS:
        if not lines or (delimiter not in lines[-1] and delimiter != DELIMITERS[-1]):
            continue
        for plan in _labelled_plans(lines, delimiter) or _other_plans(lines, delimiter):
            if found := _weighed(content, plan, lines[plan.rows_before :], demanded):
                return found
    return None


def _key(label: bytes) -> str:
    """R's read.csv puts dots in a header for other marks, and an X before a digit."""
    return re.sub(r"^X(?=\d)", "", re.sub(r"\W", ".", label_of(label)))


def _head(line: bytes, delimiter: int, column: int) -> bytes:
    return b"".join(fields(line, delimiter, column + 1)[column:])


def _labelled_plans(lines: list[bytes], delimiter: int) -> list[_Plan]:
    last = cell_kinds(lines[-1], delimiter)
    margin = len(last) - len(last.lstrip(bytes([EMPTY])))
    for index, line in enumerate(lines[: min(_TITLE_ROWS, len(lines) - 1)]):
        header = fields(line, delimiter, _ANY_WIDTH)[margin:]
        body = lines[index + 1 : index + 1 + _CORNER]
        if len(header) < 2 or len(lines) - index - 1 > len(header):
            continue
        names = {_head(row, delimiter, margin) for row in body}
        heads = set(map(_key, names))
        if len(names) < len(body) or len(set(header[1:])) < len(header) - 1:
            continue
        kinds = [cell_kinds(row, delimiter)[margin + 1 :].rstrip(bytes([EMPTY])) for row in body]
        if not any(kinds) or 2 * sum(row.count(WORD) for row in kinds) > sum(map(len, kinds)):
            continue
        # R leaves the corner out, and so must a file that has only blanks between its cells.
        has_corner = max(map(len, kinds)) < len(header) and not (
            are_numbers(header[:1]) or _key(header[0]) in heads
        )
        labels = header[has_corner:]
        is_square = len(labels) > 1 and (has_corner or max(map(len, kinds)) == len(header))
        if is_square and all(labels) and heads.issubset(map(_key, labels)):
            return [_Plan(delimiter, index + 1, margin + 1, len(labels), labels, True, True)]
    return []


def _other_plans(lines: list[bytes], delimiter: int) -> list[_Plan]:
    last = cell_kinds(lines[-1], delimiter).rstrip(bytes([EMPTY]))
    margin = len(last) - len(last.lstrip(bytes([EMPTY])))
    width = len(last) - margin
    if len(lines) > width + _TITLE_ROWS:
        return []

    def is_row(line: bytes) -> bool:
        kinds = cell_kinds(line, delimiter).rstrip(bytes([EMPTY]))[margin:]
        return len(kinds) == width and EMPTY not in kinds and 2 * kinds[1:].count(WORD) < width

    start = next((i for i, line in enumerate(lines) if is_row(line)), None)
    if start is None:
        return []
    first_row = fields(lines[start], delimiter, _ANY_WIDTH)[margin:]
    above = fields(lines[start - 1], delimiter, _ANY_WIDTH)[margin:] if start else []
    header = above if len(above) == width > 1 and len(set(above)) == width and all(above) else None
    plans = [_Plan(delimiter, start, margin + 1, width - 1, None, True)]
    if last[margin] != WORD:
        plans.insert(0, _Plan(delimiter, start, margin, width, header, False))
        if len(set(first_row)) == width:  # the labels may be numbers
            plans.append(_Plan(delimiter, start + 1, margin, width, first_row, False))
    return plans


def _weighed(content: Content, plan: _Plan, lines: list[bytes], demanded: bool) -> Fit | None:
    n, has_names = plan.n, plan.matched and not are_numbers(plan.header or [])
    sure = demanded or has_names or (plan.matched and n >= _SMALL)
    if n < (1 if demanded else 2 if plan.matched else 3):
        return None
    if not plan.matched and (len(lines) > n or (content.sample().is_whole and len(lines) < n)):
        return None
    corner = [fields(line, plan.delimiter, plan.first + _CORNER)[plan.first :] for line in lines[:_CORNER]]
    if not sure and min(map(len, corner)) < min(n, len(corner)):
        return None
    try:
        rows, labels, bits = _rows(content.again(), plan)
    except Misfit as misfit:
        if plan.matched and (demanded or (has_names and len(lines) > 1)):
            raise Fault(
                f"{misfit.cause} (for an edge list, pass {option('edgelist')})", misfit.line
            ) from None
        return None
    how = "a labelled matrix" if plan.has_heads or plan.header else "a matrix"
    reading = Reading(graph_of_rows(rows, labels), how)
    if sure or bits:
        numbered = plan.has_heads and not plan.matched and isinstance(labels[0], int)
        return Fit(reading, "matrix", sure or not numbered or n > _SMALL)
    corner = [row[: len(corner)] for row in corner]
    symmetric = corner == [list(column) for column in zip(*corner, strict=True)]
    even_diagonal = len({row[i] for i, row in enumerate(corner)}) == 1
    if n > _SMALL and (symmetric or even_diagonal):
        return Fit(reading, "matrix", True)
    if symmetric and (even_diagonal or n > 2 + (not plan.matched)):
        return Fit(reading, "matrix", plan.matched or (n == _SMALL and even_diagonal))
    return Fit(reading, "matrix", False) if n >= 2 * _SMALL or (n == _SMALL and even_diagonal) else None


def _rows(content: Content, plan: _Plan) -> tuple[list[NDArray[np.int32]], Sequence[Any], bool]:
    """The non-zero columns of each row, the labels, and whether all values are 0 or 1."""
    n = plan.n
    keys = list(map(_key, plan.header or []))
    key = _key if len(set(keys)) == len(keys) else label_of
    column_of = {key(label): i for i, label in enumerate(plan.header or [])}
    rows: dict[int, NDArray[np.int32]] = {}
    heads: dict[int, str] = {}
    bits, count = True, 0
    for line in islice(content.rows(), plan.rows_before, None):
        head = _head(line, plan.delimiter, plan.first - 1) if plan.has_heads else b""
        v = column_of.get(key(head), -1) if plan.matched else len(rows)
        if not 0 <= v < n or v in rows:
            raise Misfit(
                f"the matrix has no column for the row {quoted(head)}, or has it twice", content.line
            )
        kinds = np.frombuffer(cell_kinds(line, plan.delimiter).rstrip(bytes([EMPTY]))[plan.first :], np.uint8)
        if len(kinds) > n or not (plan.matched or len(kinds) == n):
            raise Misfit(f"the row has {len(kinds):,} values, and the matrix {n:,} columns", content.line)
        for column in np.flatnonzero(kinds == WORD)[:2].tolist():
            if column != v:
                cell = _head(line, plan.delimiter, plan.first + column)
                raise Misfit(f"the matrix has {quoted(cell)}, which is no number: 0 is no edge", content.line)
        rows[v], heads[v] = (
            np.flatnonzero((kinds != ZERO) & (kinds != EMPTY)).astype(np.int32),
            label_of(head),
        )
        bits = bits and NUMBER not in kinds
        count += len(rows[v])
        limits.check_memory(count * limits.BYTES_PER_EDGE, content.line)
    if len(rows) < n:
        raise Misfit(f"the file is cut off: it has {len(rows):,} of the matrix's {n:,} rows", content.line)
    labels: Sequence[Any] = range(n)
    if plan.has_heads or plan.header:
        labels = typed(
            [heads[v] for v in range(n)] if plan.has_heads else list(map(label_of, plan.header or []))
        )
    if len(set(labels)) < n:
        raise Misfit("two rows of the matrix have one label")
    return [rows[v] for v in range(n)], labels, bits
