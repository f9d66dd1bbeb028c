"""Signs that a table is no plain edge list, though it could be read as one."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import LabelRows
from nx_mct.inputs.files.faults import Doubt, columns_option, option, quoted
from nx_mct.inputs.files.labels import NUMBER
from nx_mct.inputs.files.numbered import is_integer
from nx_mct.inputs.files.table_layout import (
    BLANKS,
    Layout,
    Row,
    are_numbers,
    cells,
    count_up,
    header_or_edge,
    other_columns,
)
from nx_mct.tables.contents import WEIGHED_COLUMNS, Kind
from nx_mct.tables.headers import sound_like_ends, starts_with_ends

_BIT = re.compile(rb"(?i)[01](?:[.,]0*)?(?:e\+00)?|true|false")
_ZERO = re.compile(rb"0(?:[.,]0*)?(?:e\+00)?")
_ARROW = re.compile(rb"<?[-=]+>?|\xe2\x86[\x92\x94]")
_FRAGMENT = re.compile(rb"[(\[{][^)\]}]*|[^:]+:|\d+: \d+")
_FRACTION = re.compile(rb"-?\d*[.,]\d*[1-9]\d*(?:e-\d+)?")
_CURE = f"pass {option('edgelist')} to read the first two columns as edges"


def check_first_row(codes: NDArray[np.int32], rows: LabelRows, layout: Layout) -> None:
    """Some headers show only against the whole file."""
    first, second = codes[0].tolist()
    rest, line = codes[1:], layout.lines[0]
    if not len(rest):
        return
    if layout.doubtful and (first, second) == (~0, ~1) and not ((rest == first) | (rest == second)).any():
        names = iter(rows.names)
        raise header_or_edge((next(names), next(names)), line)
    if min(first, second) < 0 or layout.header:
        return
    above_names = rows.names and rest.max() < 0 and not any(map(NUMBER.fullmatch, rows.names))
    # pandas calls unnamed columns 0, 1 and so on. An ordinary list that starts so goes on to 2.
    top, *below = layout.rows
    unnamed = top[:1] == [b"0"] and count_up(top)
    apart = unnamed and layout.delimiter != BLANKS and not ((rest >= 0) & (rest <= 2)).any()
    unlike = unnamed and len(below) > 2 < len(top) and not any(row[-1].isdigit() for row in below if row)
    if above_names or apart or unlike:
        raise header_or_edge((b"%d" % first, b"%d" % second), line)


def check_shape(layout: Layout) -> None:
    """Refuses tables of other kinds, whose further columns would be dropped in silence."""
    rows, line = layout.rows, layout.lines[0]
    is_indexed = (
        layout.header is not None and not layout.header[0] and not sound_like_ends(layout.header[1:3])
    )
    if (is_indexed or not layout.chosen) and _is_like_a_matrix(rows, is_indexed):
        raise Doubt(
            f"this looks like a matrix, but it is not square, or is cut off: mend it, or {_CURE}", line
        )
    firsts = [cells(row, layout.columns)[0] for row in rows]
    if all(map(_FRAGMENT.fullmatch, firsts)):
        raise Doubt(
            f"{quoted(firsts[0])} looks like a piece of a tuple or of an adjacency list: give each edge "
            f"a row of two names, with quotes around those that hold a separator, or {_CURE}",
            line,
        )
    if len({len(row) for row in rows if len(row) >= 2}) < 2:
        return
    if layout.lines_before and layout.delimiter != BLANKS and (layout.header or not are_numbers(firsts)):
        return
    labels = {cell for row in rows for cell in row[:2]}
    further = [cell for row in rows for cell in row[2:] if cell]
    if 2 * sum(cell in labels for cell in further) > len(further) or len(set(map(len, rows))) > 3:
        kind = f"an adjacency list: pass {option('adjlist')} for that"
    elif layout.delimiter == BLANKS and not are_numbers(labels) and not are_numbers(further):
        kind = "names with spaces and no quotes: quote them"
    else:
        return
    odd = next(i for i, row in enumerate(rows) if len(row) != len(rows[0]))
    raise Doubt(
        f"this row has {len(rows[odd])} columns and the first has {len(rows[0])}, "
        f"which suggests {kind}, or {_CURE}",
        layout.lines[odd],
    )


def _is_like_a_matrix(rows: Sequence[Row], is_indexed: bool) -> bool:
    """Whether it is wide, and zeros and ones, sparse or symmetric. It may have a column of names."""
    if count_up(rows[0]):  # the column numbers that pandas writes
        rows = rows[1:]
    if len(rows) < 2 or min(map(len, rows)) < 4:
        return False
    if all(_BIT.fullmatch(cell) for row in rows for cell in row[1:10]):
        # Numbered nodes that all hang on 0 or 1 may have a few flags.
        numbered = all(row[0].isdigit() for row in rows) and not all(_BIT.fullmatch(row[0]) for row in rows)
        return is_indexed or not numbered or len(rows[0]) > 5
    blank = [row for row in rows if all(map(_ZERO.fullmatch, row[:2])) and are_numbers(row[2:4])]
    if len(blank) > 1 and 5 * len(blank) > len(rows):  # as edges, one loop again and again
        return True
    size = min(len(rows), min(map(len, rows)) - 1, 10)
    corners = ([tuple(row[skipped : skipped + size]) for row in rows[:size]] for skipped in (0, 1))
    return size > 3 and any(corner == list(zip(*corner, strict=True)) for corner in corners)


def check_columns(layout: Layout) -> None:
    """Refuses what the header or the spelling of the first rows shows to be in other columns."""
    header, rows = layout.header or [], [row for row in layout.rows if len(row) > 2]
    if len(rows) < 2:
        return
    if len(rows) == len(layout.rows) > 2 and layout.titles and {len(header) + 1} == set(map(len, rows)):
        # R gives its row numbers no title, and they have gaps once rows are filtered out.
        numbers = [(len(row[0]), row[0]) for row in rows if row[0].isdigit()]
        if len(numbers) == len(rows) and numbers == sorted(set(numbers)):
            raise Doubt(
                "the header lacks a name, so the first column could be row numbers or nodes: "
                f"pass {columns_option((1, 2))} for row numbers, or {option('edgelist')} for nodes",
                layout.lines_before,
            )
    fractions = [any(_FRACTION.fullmatch(cells(row, layout.columns)[end]) for row in rows) for end in (0, 1)]
    if layout.chosen:
        if len(header) > 3 and not header[0] and any(fractions):
            raise Doubt(
                f"this looks like a matrix, but its rows and columns have different labels: mend it, or "
                f"pass {columns_option(layout.columns)} to read those as edges",
                layout.lines[0],
            )
        return
    if layout.columns != (0, 1) or starts_with_ends(header):
        return
    if all(_ARROW.fullmatch(row[1]) for row in rows):
        raise other_columns((0, 2), layout.lines[0], rows[0])
    if sound_like_ends(header[1:3]):
        raise other_columns((1, 2), layout.lines[0], header)
    if fractions[0] != fractions[1]:
        raise other_columns((1, 2) if fractions[0] else (0, 2), layout.lines[0], rows[0])


def kinds_of(rows: Sequence[Row]) -> list[Kind]:
    def kind(column: Sequence[bytes]) -> Kind:
        if all(map(is_integer, column)):
            return Kind.INTEGER
        return Kind.WORD if all(column) and not are_numbers(column) else Kind.OTHER

    return [kind(column) for column in zip(*(row[:WEIGHED_COLUMNS] for row in rows), strict=False)]
