"""Which columns of a table hold the nodes and the scores: rules 1, 2 and 4."""

import operator
import re
from collections.abc import Iterator, Sequence
from itertools import combinations, zip_longest
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices
from nx_mct.tables import headers
from nx_mct.tables.faults import Fault, option, quoted
from nx_mct.tables.headers import Columns, Plan
from nx_mct.tables.matrices import SMALL, UNLIKE_SIDES, is_like_a_matrix
from nx_mct.tables.options import Options
from nx_mct.tables.spelling import Kind, Row, count_up, kind_of

Codes = NDArray[np.int32]
"""Some columns of a table, as integers that are equal where the labels are."""

SAMPLE_ROWS = 200
_COMPARED_ROWS, _COMPARED_COLUMNS = 20_000, 8
_LISTED_COLUMNS = 20
_YEAR = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])?")  # a year, perhaps with its month


class Table(Protocol):
    """The rows of a file, a frame or an array."""

    header: Row  # it is empty if the table has none
    line: int | None  # the number of the first row's line, in a text file
    way_to_name_columns: str

    def first_rows(self, count: int) -> Sequence[Row]: ...

    def batches(self, columns: Sequence[int], score: int | None) -> Iterator[tuple[Codes, NDArray[Any]]]:
        """All the rows, some at a time: their labels in these columns, and their scores if asked for."""

    def vertices(self, codes: Codes) -> tuple[Vertices, Sequence[Any]]:
        """Numbers the codes of the last `batches`, perhaps in place, and gives the label of each vertex."""


def positions_of(header: Row, name: str) -> list[int]:
    """The columns that have this name. Case matters only if some name matches in case too."""
    exact = [i for i, title in enumerate(header) if title.lstrip("#") == name.lstrip("#")]
    return exact or [i for i, title in enumerate(headers.plain_names(header)) if title == name.lower()]


def _position(table: Table, column: str | int) -> int:
    found = positions_of(table.header, column) if isinstance(column, str) else [column]
    if len(found) > 1:
        raise Fault(f"{len(found)} columns are called {column!r}: give their positions, from 0")
    rows = table.first_rows(SAMPLE_ROWS)
    is_text = table.line is not None  # later rows of text may be longer, and are checked as they are read
    if not found or (rows and not is_text and found[0] >= len(rows[0])):
        raise Fault(f"the table has no column {column!r}. {_listed(table)}")
    return found[0]


def plan_of(table: Table, options: Options) -> Plan:
    """The plan has a column of scores if the table is a known one, or if a cut-off needs it."""
    plan = headers.known_table(table.header)
    if plan and plan.columns[0] == plan.columns[1]:  # Cytoscape's header also needs names like "a (pp) b"
        names = _transposed(table.first_rows(1))[plan.columns[0] :][:1]
        plan = plan if not names or ") " in names[0][0] else None
    if options.columns:
        first, second = (_position(table, column) for column in options.columns)
        if first == second:
            raise Fault(f"the two columns of nodes are both the column {table.header[first]!r}")
        known = plan if plan and set(plan.columns) == {first, second} else Plan((first, second))
        plan = known._replace(columns=(first, second), families=None)
    score = None if options.score is None else _position(table, options.score)
    plan = plan or Plan(_columns_of_nodes(table, options, score))
    if options.cutoff and score is None and plan.score is None:
        others = other_columns(table, plan)
        others = others if len(others) < 2 else [i for i in others if could_be_scores(table, i)] or others
        if len(others) != 1 and table.first_rows(1):
            cure = "name it with score=NAME (--score NAME)" if others else "it has none but the nodes"
            raise Fault(f"a cut-off needs a column of scores: {cure}. {_listed(table)}", table.line)
        score = others[0] if others else max(plan.columns) + 1
    if score in plan.columns:
        raise Fault(f"the scores cannot be in a column of nodes. {_listed(table)}", table.line)
    return plan if score is None else plan._replace(score=score)


def _transposed(rows: Sequence[Row]) -> list[Row]:
    return list(zip_longest(*rows, fillvalue=""))


def other_columns(table: Table, plan: Plan) -> list[int]:
    """The columns that neither hold nodes nor name the rows."""
    taken, header = (*plan.columns, *(plan.families or ())), table.header
    columns = _transposed(table.first_rows(SAMPLE_ROWS))
    return [
        i
        for i, column in enumerate(columns)
        if i not in taken and (any(column) or any(header[i : i + 1]))
        if not (i < len(header) and headers.is_id(header[i]))
        if not (i == 0 and (count_up(column) or (header and not header[0])))
    ]


def could_be_scores(table: Table, column: int) -> bool:
    cells = (row[column] for row in table.first_rows(SAMPLE_ROWS) if column < len(row))
    return kind_of(cells) in (Kind.INTEGER, Kind.VALUE)


def _listed(table: Table) -> str:
    rows = table.first_rows(1)
    names = table.header or (rows[0] if rows else [])
    listed = ", ".join(f"{i} {quoted(name, 25)}" for i, name in enumerate(names[:_LISTED_COLUMNS]))
    return f"The columns {'are' if table.header else 'start with'} {listed}"


def _doubt(table: Table, cause: str) -> Fault:
    return Fault(f"{cause}: {table.way_to_name_columns}. {_listed(table)}", table.line)


def _columns_of_nodes(table: Table, options: Options, score: int | None) -> Columns:
    header, rows = table.header, table.first_rows(SAMPLE_ROWS)
    if named := headers.columns_of_ends(header):
        return named
    cells, is_named = _transposed(rows), bool(headers.named_columns(header))
    used = [i for i, column in enumerate(cells) if i != score and (any(column) or any(header[i : i + 1]))]
    if len(used) < 2:
        return 0, 1
    is_doubting = options.format != "edgelist"
    is_twice = len(rows) > 1 and any(header[:1]) and cells[0] == cells[1]
    if is_doubting and (is_twice or headers.is_table_of_nodes(header)):
        raise _doubt(table, "this is a table of nodes: give it as nodes= (--nodes) beside the edges; or else")
    if is_doubting and is_like_a_matrix(header, rows):
        raise _doubt(table, f"this looks like a matrix, but {UNLIKE_SIDES} (--bipartite); for edges")
    if is_doubting and options.bipartite and not header and len(used) > SMALL:
        raise _doubt(table, f"this could be a matrix, for which pass {option('matrix')}; for edges")
    if len(used) > 2 and used[0] == 0 and headers.starts_with_row_id(header, count_up(cells[0])):
        if is_doubting and kind_of(cells[used[1]]) is Kind.VALUE:
            raise _doubt(table, "the column after the row numbers looks unlike nodes")
        return used[1], used[2]
    if options.cutoff and score is None and len(used) == 3 and kind_of(cells[used[2]]) is not Kind.WORD:
        used.pop()  # a lone third column is the score
    if len(used) == 2 or not is_doubting or (headers.starts_with_ends(header) and not is_named):
        return used[0], used[1]
    if is_named or headers.sound_like_ends(header[1:3]):
        raise _doubt(table, "the header suggests that the nodes are not in the first two columns")
    if _look_unlike_nodes([cells[i] for i in used[:2]], header):  # a short sample clears most tables
        cells = _transposed(table.first_rows(_COMPARED_ROWS))
        first, second, third, *_ = columns = [cells[i] for i in used[:_COMPARED_COLUMNS]]
        if count_up(first) and kind_of(second) is kind_of(third) is Kind.WORD and set(second) & set(third):
            return used[1], used[2]
        if _look_unlike_nodes(columns[:2], header) and _have_rivals(columns, header):
            raise _doubt(table, "the first two columns look unlike nodes, and others could be them")
    return used[0], used[1]


def _never_repeats(column: Sequence[Any]) -> bool:
    return len(set(column)) == len(column)


def _times(columns: list[Row], header: Row) -> list[int]:
    """Which of the first two columns hold dates."""
    are_named = [*map(headers.is_time, header[:2]), False, False]
    are_years = [all(map(_YEAR.fullmatch, columns[0])) and not _YEAR.fullmatch(columns[1][0]), False]
    return [i for i in (0, 1) if are_named[i] or are_years[i] or kind_of(columns[i]) is Kind.DATE]


def _look_unlike_nodes(columns: list[Row], header: Row) -> bool:
    first, second = columns
    differ = kind_of(first) is not kind_of(second) or len(_times(columns, header)) == 1
    return len(first) > 1 and (differ or set(first).isdisjoint(second) or _never_repeats(first))


def _have_rivals(columns: list[Row], header: Row) -> bool:
    """Whether another pair of columns could be the nodes. docs/formats.md lists these signs."""
    kinds, times = list(map(kind_of, columns)), _times(columns, header)
    are_apart = set(columns[0]).isdisjoint(columns[1])
    if Kind.VALUE in kinds[:2] and all(columns[0]) and all(columns[1]):
        return kinds[0] is not kinds[1] or are_apart
    is_star = kinds[0] is kinds[1] and len(set(columns[0])) == 1 and _never_repeats(columns[1])
    labelled = [i for i, kind in enumerate(kinds) if kind in (Kind.INTEGER, Kind.WORD) and all(columns[i])]
    for i, j in combinations(labelled, 2):
        if j < 2 or kinds[i] is not kinds[j] or columns[i] == columns[j]:
            continue
        if len(times) == 1 and i not in times:
            return True
        if kinds[i] is Kind.WORD and are_apart and not set(columns[i]).isdisjoint(columns[j]):
            return True
        if j == 2 and not is_star and _third_could_be_nodes(*columns[:3], beside=i):
            return True
    return False


def _is_simple(ones: Row, others: Row) -> bool:
    """Whether two columns have no loop, and no row twice."""
    return not any(map(operator.eq, ones, others)) and _never_repeats([*zip(ones, others, strict=True)])


def _third_could_be_nodes(first: Row, second: Row, third: Row, *, beside: int) -> bool:
    """Whether the third column pairs with the column `beside`, by more than weights would by chance."""
    if len(set(third)) == 1:
        return False
    partner, left_out = (second, first) if beside else (first, second)
    nodes, shared = {*partner, *third}, set(partner) & set(third)
    follows_ids, shares_most = beside == 1 and _never_repeats(first), 2 * len(shared) > len(nodes)
    if any(map(operator.eq, partner, third)):
        return shares_most and len(nodes) < len(third) and (follows_ids or len(set(left_out)) < len(shared))
    stands_apart = nodes.isdisjoint(left_out) and len(nodes) <= len({*first, *second})
    could_be_ratings = beside == 0 and len(set(third)) <= len(set(second)) and not _is_simple(first, third)
    if shares_most or (shared and stands_apart and not could_be_ratings):
        return True
    if not _is_simple(partner, third):
        return False
    are_numbers = kind_of(first) is kind_of(second) is Kind.INTEGER
    is_weighted_matching = are_numbers and _never_repeats(second) and not count_up(first)
    leaves_relations = kind_of(left_out) is Kind.WORD and not _never_repeats(left_out)
    return (
        not _is_simple(first, second)
        or (follows_ids and len(nodes) <= len(third))
        or (beside == 1 and stands_apart and not is_weighted_matching)
        or (leaves_relations and _never_repeats(partner) and _never_repeats(third))
    )
