"""An edge on each line, as two labels; and the signs that a file means something else."""

import re

import numpy as np

from nx_mct.files import counts
from nx_mct.files.content import Content
from nx_mct.files.labels import ERROR_CELL
from nx_mct.files.reading import Reading
from nx_mct.files.table_layout import BLANKS, cells, fields, header_or_edge, layout_of
from nx_mct.files.text_table import TextTable
from nx_mct.tables.columns import SAMPLE_ROWS, Codes, plan_of
from nx_mct.tables.edges import gathered, parts_of_rows
from nx_mct.tables.faults import Fault, option, quoted
from nx_mct.tables.headers import Plan, known_table
from nx_mct.tables.options import Options
from nx_mct.tables.spelling import NUMBER, are_numbers, are_values, count_up

_FRAGMENT = re.compile(r"[(\[{][^)\]}]*|[^:]+:|\d+: \d+")
_CURE = f"pass {option('edgelist')}"


def read(content: Content, options: Options, sides: counts.Sides) -> Reading:
    """`sides` has the counts of nodes from the file's comments, if any.

    The format "edgelist" has no doubts. With "table" a header comes first, and with "counted" counts.
    """
    is_doubting = options.format != "edgelist"
    table = TextTable(content, layout_of(content.sample, options), is_doubting=is_doubting)
    is_plain = is_doubting and not options.columns and not known_table(table.header)
    plan = plan_of(table, options)
    rows, how = gathered(table, plan, options.cutoff), ""
    if is_doubting and _comments_are_rows(table, plan, options):
        table.has_tight_comments = False
        rows = gathered(table, plan, options.cutoff)
    if is_plain and not sides:
        rows, sides, how = counts.above(rows, table, plan, options)
    if is_plain:
        _check_shape(table)
    if is_plain and not how and not options.format:
        _check_first_row(table, plan, None if options.cutoff else rows.edges)
    rows = counts.with_nodes(rows, sides, table.layout.lines_before or 1)
    if is_plain and not (rows.total or len(rows.named) or options.has_nodes):
        raise Fault(f"the file has no edges: {_CURE} to read it as a graph with no nodes")
    how = how or _described(table, plan, options)
    return Reading(parts_of_rows(table, plan, rows, options), how)


def _described(table: TextTable, plan: Plan, options: Options) -> str:
    how = plan.kind
    has_others = plan.columns != (0, 1) or any(row[2:] for row in table.first_rows(SAMPLE_ROWS))
    if len(set(plan.columns)) > 1 and (table.header or has_others):
        how += f" in {table.columns_described(plan.columns)}"
    elif table.layout.titles and table.line:
        how += f" from line {table.line}"
    if options.cutoff and plan.score is not None:
        name = cells(table.header, (plan.score, 0))[0]
        how += f", with the scores in column {quoted(name) if name else plan.score}"
    return how + ", two-mode" * bool(options.bipartite)


def _check_shape(table: TextTable) -> None:
    """Refuses tables of other kinds, whose further columns would be dropped in silence."""
    rows, is_spaced = table.first_rows(SAMPLE_ROWS), table.layout.delimiter == BLANKS
    firsts = [row[0] if row else "" for row in rows]
    if rows and all(map(_FRAGMENT.fullmatch, firsts)):
        raise Fault(
            f"{quoted(firsts[0])} looks like a piece of a tuple or of an adjacency list: give each edge "
            f"a row of two names, with quotes around those that hold a separator, or {_CURE}",
            table.line,
        )
    if len(rows) == 1 and not table.header and len(rows[0]) > 3 and not any(map(NUMBER.fullmatch, rows[0])):
        raise Fault(f"the file's one row could be a header alone: for an edge, {_CURE}", table.line)
    if len(set(map(len, rows))) < 2 or (table.header and table.layout.lines_before and not is_spaced):
        return
    labels = {cell for row in rows for cell in row[:2]}
    further = [cell for row in rows for cell in row[2:] if cell]
    if 2 * sum(cell in labels for cell in further) > len(further) or len(set(map(len, rows))) > 3:
        kind = f"an adjacency list: pass {option('adjlist')} for that"
    elif is_spaced and not are_numbers(labels) and not are_values(further):
        kind = "names with spaces and no quotes: quote them"
    else:
        return
    odd = next(i for i, row in enumerate(rows) if len(row) != len(rows[0]))
    raise Fault(
        f"this row has {len(rows[odd])} columns and the first has {len(rows[0])}, which suggests {kind}, "
        f"or {_CURE} to read the first two columns as edges",
        table.lines[odd],
    )


def _check_first_row(table: TextTable, plan: Plan, edges: Codes | None) -> None:
    """Refuses what could be a header: its two names occur nowhere else.

    `edges` has the codes of all rows. Without them, as under a cut-off, the first rows stand for the file.
    """
    top, *below = table.first_rows(SAMPLE_ROWS) or [[]]
    if not below or (table.header and table.layout.lines_before):
        return
    ends, later = cells(top, plan.columns), {cell for row in below for cell in cells(row, plan.columns)}
    is_pandas = top[:1] == ["0"] and count_up(top)  # pandas calls unnamed columns 0, 1 and so on
    if is_pandas and len(top) > 2 and len(below) > 2 and not any(row[-1].isdigit() for row in below if row):
        raise header_or_edge(ends, table.line)
    is_matching = "2" in later and len(later) == 2 * len(below) > 2  # as in 0 1, 2 3, 4 5
    is_above_names = all(map(str.isdigit, ends)) and not any(map(NUMBER.fullmatch, later))
    could_be_header = table.layout.is_doubtful or is_above_names or (is_pandas and not is_matching)
    if (
        could_be_header
        and later.isdisjoint(ends)
        and (edges is None or not np.isin(edges[1:], edges[0]).any())
    ):
        raise header_or_edge(ends, table.line)


def _comments_are_rows(table: TextTable, plan: Plan, options: Options) -> bool:
    """Whether lines such as '#tag,ann' are edges. They are in doubt unless the format is "table"."""
    scanner, delimiter = table.scanner, table.layout.delimiter
    if scanner.cut_name:
        cause = "' # ' could be a comment or part of a name: put the name in quotes"
        raise Fault(f"{cause}, or {_CURE} for a comment", scanner.cut_name)
    marks = {name[:1] for name in scanner.names} if scanner.tight_comments else ()
    widths = {len(table.header), *map(len, table.first_rows(SAMPLE_ROWS))}
    for number, line in scanner.tight_comments.items():
        row = fields(line, delimiter)
        bare, other = row[0].lstrip("#%/"), cells(row, plan.columns)[1]
        if ERROR_CELL.fullmatch(row[0]) and other:
            raise Fault(f"{quoted(row[0])} is a spreadsheet's error: mend it, or {_CURE} to skip it", number)
        is_disabled = bare.encode() in scanner.names or are_values([bare]) or [bare, *row[1:]] == table.header
        is_within = delimiter != BLANKS and number > (table.layout.lines_before or table.line or 0)
        is_row = len(row) in widths and bool(other) and (other.encode() in scanner.names or is_within)
        if line[:1] in marks or (is_row and not is_disabled):
            if options.format == "table":
                return True
            raise Fault(
                f"{quoted(line)} could be a comment or an edge: {_CURE} for a comment; for an edge, "
                f"put the name in quotes, or pass {option('table')} if the file has a header",
                number,
            )
    return False
