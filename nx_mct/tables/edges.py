"""The graph of a table with an edge, or a score, in each row. No step takes a Python loop over the rows."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices
from nx_mct.tables import headers, matrices
from nx_mct.tables.columns import Codes, Table, could_be_scores, other_columns, plan_of
from nx_mct.tables.faults import (
    BYTES_PER_EDGE,
    FEWEST_SCORED_NODES,
    Fault,
    check_memory,
    quoted,
    scores_fault,
)
from nx_mct.tables.headers import Plan
from nx_mct.tables.options import Cutoff, Options
from nx_mct.tables.parts import Parts, parts_of
from nx_mct.tables.spelling import typed

_WAITING_ROWS = 1 << 16
_INTERACTION = re.compile(r"(.+) \([^()]*\) (.+)")


class Rows(NamedTuple):
    """A row has the codes of its two nodes, each followed by that of its family if the table has families."""

    edges: Codes
    named: Codes  # further rows, which only say that their nodes exist
    total: int  # the number of the table's own rows


def _sorted_set(values: NDArray[Any]) -> NDArray[Any]:
    """`np.unique`, without the import that it costs."""
    ordered = np.sort(values)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def _columns(plan: Plan) -> Sequence[int]:
    if plan.families:
        return [column for end in zip(plan.columns, plan.families, strict=True) for column in end]
    return plan.columns


def gathered(table: Table, plan: Plan, cutoff: Cutoff | None) -> Rows:
    """The rows that fail the cut-off leave only their nodes behind."""
    columns = _columns(plan)
    edges, count = bytearray(), 0
    named, waiting = [np.empty((0, len(columns)), np.int32)], 0
    for codes, scores in table.batches(columns, plan.score if cutoff else None):
        count += len(codes)
        if cutoff:
            kept = cutoff.keeps(scores)
            named.append(codes[~kept])
            codes, waiting = codes[kept], waiting + len(named[-1])
            if waiting > max(_WAITING_ROWS, len(named[0])):
                named, waiting = [_fewest_rows(named)], 0
        edges += np.ascontiguousarray(codes).data
        check_memory(len(edges) // 8 * BYTES_PER_EDGE)
    return Rows(np.frombuffer(edges, np.int32).reshape(-1, len(columns)), _fewest_rows(named), count)


def _fewest_rows(batches: list[Codes]) -> Codes:
    """As few rows as name the same nodes, at each end, as these batches do."""
    rows = np.ascontiguousarray(np.concatenate(batches))
    ends = [_sorted_set(end) for end in rows.view(np.int32 if rows.shape[1] == 2 else np.int64).T]
    return np.stack([np.resize(end, max(map(len, ends))) for end in ends], axis=1).view(np.int32)


def parts_of_table(table: Table, options: Options) -> Parts:
    plan = plan_of(table, options)
    return parts_of_rows(table, plan, gathered(table, plan, options.cutoff), options)


def parts_of_rows(table: Table, plan: Plan, rows: Rows, options: Options) -> Parts:
    codes = np.concatenate([rows.edges, rows.named]) if len(rows.named) else rows.edges
    if plan.families:
        pairs, labels = _in_families(
            *table.vertices(codes[:, ::2].copy()), *table.vertices(codes[:, 1::2].copy())
        )
    else:
        pairs, labels = table.vertices(codes)
    if plan.columns[0] == plan.columns[1]:
        pairs, labels = _of_interactions(pairs[:, 0], labels)
    sides = [len(labels)]
    names = [table.header[i] for i in plan.columns if i < len(table.header)]
    if options.bipartite or (options.bipartite is None and headers.name_two_modes(names)):
        is_on_side = [np.bincount(end, minlength=len(labels)) > 0 for end in pairs.T]
        sides = [int(side.sum()) for side in is_on_side]
        if sum(sides) > len(labels) and options.bipartite:
            pairs, labels = _in_two_modes(pairs, labels, is_on_side)
        elif sum(sides) > len(labels):
            sides = [len(labels)]
            _check_numbers_of_two_modes(names, labels[int(np.argmax(is_on_side[0] & is_on_side[1]))])
    parts = parts_of(pairs[: len(rows.edges)], labels)
    if not options.cutoff:
        _check_scores(table, plan, len(labels), matrices.is_every_pair(parts.adjacency.m, sides))
    return parts


def _in_families(
    ids: Vertices, labels: Sequence[Any], families: Vertices, names: Sequence[Any]
) -> tuple[Vertices, Sequence[Any]]:
    """Vertices and labels for ids within families. The labels are the ids, unless two families share one."""
    keys = families.astype(np.int64) * len(labels) + ids
    people = _sorted_set(keys.ravel())
    if len(people) == len(labels):
        return ids, labels
    both = [(names[key // len(labels)], labels[key % len(labels)]) for key in people.tolist()]
    joined = [f"{family} {label}" for family, label in both]
    is_clear = len(set(joined)) == len(joined)
    return np.searchsorted(people, keys).astype(np.int32), joined if is_clear else list(map(repr, both))


def _of_interactions(rows: Vertices, names: Sequence[Any]) -> tuple[Vertices, Sequence[Any]]:
    """Cytoscape names an edge 'a (pp) b'."""
    vertex_of: dict[str, int] = {}
    ends = []
    for name in map(str, names):
        if not (found := _INTERACTION.fullmatch(name)):
            raise Fault(f"expected the name of an edge, such as 'a (pp) b', but found {quoted(name)}")
        ends += [vertex_of.setdefault(node, len(vertex_of)) for node in found.groups()]
    return np.array(ends, np.int32).reshape(-1, 2)[rows], typed(list(vertex_of))


def _in_two_modes(
    pairs: Vertices, labels: Sequence[Any], is_on_side: list[NDArray[np.bool_]]
) -> tuple[Vertices, Sequence[Any]]:
    vertices = np.cumsum(is_on_side, dtype=np.int32).reshape(2, -1) - 1
    ones, others = ([labels[v] for v in np.flatnonzero(side).tolist()] for side in is_on_side)
    pairs = np.stack([vertices[side][pairs[:, side]] for side in (0, 1)], axis=1)
    return pairs, matrices.two_mode_labels(ones, others)


def _check_numbers_of_two_modes(names: Sequence[str], label: Any) -> None:
    if str(label).isdigit():
        raise Fault(
            f"{label} is in both {quoted(names[0])} and {quoted(names[1])}, and could be one node or two: "
            "pass bipartite=True (--bipartite) for two, or bipartite=False (--no-bipartite) for one"
        )


def _check_scores(table: Table, plan: Plan, n: int, is_every_pair: bool) -> None:
    """Refuses scores that have no cut-off: rule 5."""
    if plan.score is not None:
        name = table.header[plan.score]
        example = {"min_score": headers.USUAL_CUTOFFS[headers.plain_names([name])[0]]}
        if plan.kind == headers.KINSHIP and any((s <= 0).any() for s in _scores(table, plan, plan.score)):
            raise scores_fault(f"the values of {quoted(name)} are on unrelated pairs too", **example)
        columns = [plan.score] * is_every_pair
    else:
        example = {}
        columns = other_columns(table, plan) if is_every_pair and n >= FEWEST_SCORED_NODES else []
        columns = [column for column in columns if could_be_scores(table, column)]
    for column in (column for column in reversed(columns) if _varies(table, plan, column)):
        name = table.header[column] if column < len(table.header) else ""
        named = {"score": name or column} if len(columns) > 1 else {}
        cause = (
            f"the values in column {quoted(name) if name else column} vary on every pair of the {n:,} nodes"
        )
        raise scores_fault(cause, **example, **named)


def _scores(table: Table, plan: Plan, column: int) -> Iterator[NDArray[Any]]:
    """The scores in this column, in batches, less those of nodes with themselves."""
    for codes, scores in table.batches(_columns(plan), column):
        ones, others = np.hsplit(codes, 2)
        yield scores[(ones != others).any(axis=1) | (plan.columns[0] == plan.columns[1])]


def _varies(table: Table, plan: Plan, column: int) -> bool:
    extremes: set[str] = set()  # they are kept as text, so that one NaN equals another
    for scores in filter(len, _scores(table, plan, column)):
        extremes |= {repr(float(extreme) + 0) for extreme in (np.fmin.reduce(scores), scores.max())}
        if len(extremes) > 1:
            return True
    return False
