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
_FEW_VALUES = 10  # so many may be ratings, or kinds of relation
_YEAR = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])?")  # perhaps with a month


class Table(Protocol):
    """A file's rows, a frame's or an array's."""

    header: Row  # empty if it has none
    line: int | None  # of its first row
    way_to_name_columns: str

    def first_rows(self, count: int) -> Sequence[Row]: ...

    def position(self, column: Any) -> int:
        """Of a column that the user names."""

    def batches(self, columns: Sequence[int], score: int | None) -> Iterator[tuple[Codes, NDArray[Any]]]:
        """All the rows, some at a time: their labels in these columns, and their scores if asked for."""

    def vertices(self, codes: Codes) -> tuple[Vertices, Sequence[Any]]:
        """Numbers the codes of the last `batches`, perhaps in place, and gives the label of each vertex."""


def plan_of(table: Table, options: Options) -> Plan:
    """It has a score if the table is a known one, or if a cut-off needs it."""
    plan = headers.known_table(table.header)
    if plan and plan.columns[0] == plan.columns[1]:
        names = _transposed(table.first_rows(1))[plan.columns[0] :][:1]
        plan = plan if not names or ") " in names[0][0] else None
    if options.columns:
        first, second = map(table.position, options.columns)
        if first == second:
            raise Fault(f"the two columns of nodes are both the column {options.columns[0]!r}")
        known = plan if plan and set(plan.columns) == {first, second} else Plan((first, second))
        plan = known._replace(columns=(first, second), families=None)
    score = None if options.score is None else table.position(options.score)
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
    """Those that neither hold nodes nor name the rows."""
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
    named, cells = headers.named_columns(header), _transposed(rows)
    if named and named[1]:
        return named[0]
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
    if len(used) == 2 or not is_doubting or (headers.starts_with_ends(header) and not named):
        return used[0], used[1]
    if named or headers.sound_like_ends(header[1:3]):
        raise _doubt(table, "the header suggests that the nodes are not in the first two columns")
    if _look_unlike_nodes([cells[i] for i in used[:2]], header):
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
    """Whether another pair of like columns could be the nodes."""
    kinds, times = list(map(kind_of, columns)), _times(columns, header)
    if Kind.VALUE in kinds[:2] and all(columns[0]) and all(columns[1]):
        return kinds[0] is not kinds[1] or set(columns[0]).isdisjoint(columns[1])
    labelled = [i for i, kind in enumerate(kinds) if kind in (Kind.INTEGER, Kind.WORD) and all(columns[i])]
    return any(
        (len(times) == 1 and i not in times) or _could_be_nodes(columns, kinds, i, j)
        for i, j in combinations(labelled, 2)
        if j > 1 and kinds[i] is kinds[j]
    )


def _rows_repeat(ones: Row, others: Row) -> bool:
    return not _never_repeats([*zip(ones, others, strict=True)])


def _could_be_nodes(columns: list[Row], kinds: list[Kind], i: int, j: int) -> bool:
    """Weights equal the numbers of nodes by chance, so numbers need more than a label in common."""
    first, second, ones, others = (columns[k] for k in (0, 1, i, j))
    are_words, differ = kinds[i] is Kind.WORD, kinds[0] is not kinds[1]
    are_apart, follow_ids = set(first).isdisjoint(second), i > 0 and _never_repeats(first)
    common, labels = set(ones) & set(others), {*ones, *others}
    loops = sum(map(operator.eq, ones, others))
    if 2 * loops >= len(ones) or (are_words and not are_apart):
        return False
    if (are_words and common) or (len(common) > _FEW_VALUES and 3 * len(common) > 2 * len(labels)):
        return True
    if differ and i > 0 and (are_words or follow_ids):
        return True
    # The column that the pair leaves out may hold kinds of relation, as in "a likes b", or a star's hub.
    relations = len(set(first if i else second))
    is_hub = relations == 1 and i > 0 and not differ
    are_few = relations < min(_FEW_VALUES, len(set(others)) + _rows_repeat(first, second))
    if (differ or are_words) and are_few and not is_hub and not loops:
        return True
    if loops or len(set(others)) == 1 or _rows_repeat(ones, others):
        return False
    if not follow_ids:
        is_beside_a_graph = bool(common) and labels.isdisjoint(first) and not _never_repeats(ones)
        return is_beside_a_graph or (differ and (i > 0 or bool(common)))
    if are_words:
        return len(set(others)) > _FEW_VALUES // 2 or 1 < len(set(ones)) < len(ones)
    is_path = _never_repeats(second) and not (are_apart and (common or count_up(first)))
    are_ids = (count_up(first) or labels.isdisjoint(first)) and len(labels) <= len({*first, *second}) + 1
    return (are_ids and not is_path) or any(map(operator.eq, first, second))
