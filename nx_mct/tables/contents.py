"""What the values of a table say of its columns. The two ends of edges draw on one set of labels."""

import math
from collections.abc import Callable, Sequence
from enum import Enum
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.tables.headers import Columns

Codes = NDArray[Any]
"""Two columns, as an (m, 2) array of integers that are equal where the labels are."""

WEIGHED_COLUMNS = 6
FIRST_ROWS = 20_000
# The columns of a triangle share a third of their labels. Many labels do not agree by chance.
_SHARE, _SHARE_OF_MANY, _MANY = 1 / 3, 0.1, 20
# The most values that a column of relations, or of ratings, is expected to have.
_RELATIONS, SMALL_WEIGHTS = 5, 10
# Where so many are expected, none is seen in one table of a thousand.
_REPEATS_BEYOND_CHANCE = 7


class Kind(Enum):
    INTEGER = 1
    WORD = 2
    OTHER = 3  # fractions, gaps and the like, which are no labels


class Rival(NamedTuple):
    columns: Columns
    certain: bool = False


def sorted_set(column: NDArray[Any]) -> NDArray[Any]:
    """`np.unique`, without the import that it costs."""
    ordered = np.sort(column)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def arcs_of(codes: Codes) -> NDArray[np.int64]:
    """A number for each row, equal where both ends are."""
    arcs: NDArray[np.int64] = codes[:, 0].astype(np.int64) << 32 | codes[:, 1].astype(np.uint32)
    return arcs


def lists_both_ways(codes: Codes) -> bool:
    return np.array_equal(np.sort(arcs_of(codes)), np.sort(arcs_of(codes[:, ::-1])))


def has_repeats(values: NDArray[Any]) -> bool:
    return len(sorted_set(values)) < len(values)


def _crowding(column: NDArray[Any]) -> float:
    """The number of pairs of rows that have one value."""
    ordered = np.sort(column)
    runs = np.diff(np.flatnonzero(ordered[1:] != ordered[:-1]), prepend=-1, append=len(ordered) - 1)
    return float((runs * (runs - 1.0)).sum() / 2)


class _Pair:
    """Two columns, seen as a graph."""

    def __init__(self, codes: Codes) -> None:
        self.codes, self.rows = codes, len(codes)
        first, second = sorted_set(codes[:, 0]), sorted_set(codes[:, 1])
        shared = len(np.intersect1d(first, second, assume_unique=True))
        self.sizes = len(first), len(second)
        self.labels = len(first) + len(second) - shared
        self.share = shared / max(self.labels, 1)
        self.loops = int(np.count_nonzero(codes[:, 0] == codes[:, 1]))
        self.starts_with_key = len(first) == self.rows

    @cached_property
    def edges(self) -> int:
        return len(sorted_set(arcs_of(np.sort(self.codes, axis=1))))

    def is_simple(self) -> bool:
        return not self.loops and self.edges == self.rows

    def would_repeat_by_chance(self) -> bool:
        """Were the second column weights, which know nothing of the first, some pairs would repeat."""
        crowding = _crowding(self.codes[:, 0]) * _crowding(self.codes[:, 1])
        return crowding >= _REPEATS_BEYOND_CHANCE * math.comb(self.rows, 2)

    def has_cycles(self) -> bool:
        """And is neither bipartite by its columns, nor a mere permutation."""
        return self.share > 0 and self.edges >= self.labels and max(self.sizes) < self.rows

    def is_like_edges(self) -> bool:
        enough = _SHARE_OF_MANY if min(self.sizes) >= _MANY else _SHARE
        return self.share >= enough and min(self.rows, self.labels) > 2 and 50 * self.loops <= self.rows


def rival_of_first_two(
    kinds: Sequence[Kind],
    first_two: Codes,
    read: Callable[[Columns, bool], Codes | None],
    *,
    counts_up: bool,
    spaced: bool = False,
) -> Rival | None:
    """Two other columns that look like the ends of edges, where the first two do not.

    `read` gives two columns of the whole table, or of its first rows only; or None if they are no labels.
    `counts_up`: the first column is 0, 1, 2... or 1, 2, 3... `spaced`: a name may have been split in two.
    """
    candidates = [
        (i, j)
        for i, j in combinations(range(min(len(kinds), WEIGHED_COLUMNS)), 2)
        if j >= 2 and kinds[i] is kinds[j] is not Kind.OTHER
        if kinds[j] is Kind.WORD or (j == 2 and (i == 1 or kinds[1] is Kind.WORD))
    ]
    if not candidates or len(first_two) < 2:
        return None

    def rival(usual: _Pair, is_whole: bool) -> Rival | None:
        for columns in candidates:
            if usual.share and not (usual.starts_with_key and columns == (1, 2)):
                continue
            if (codes := read(columns, is_whole)) is None:
                continue
            other, kind = _Pair(codes), kinds[columns[1]]
            if columns == (0, 2) and _has_relations_between(usual, other, kind):
                return Rival(columns)
            if kind is Kind.INTEGER:
                if columns == (1, 2) and _numbers_are_ends(usual, other, counts_up):
                    return Rival(columns)
            elif not usual.share and _words_are_ends(usual, other, columns):
                return Rival(columns, counts_up and columns == (1, 2) and other.is_like_edges())
            elif spaced and columns == (0, 2) and _is_one_name(usual) and other.edges > usual.sizes[0]:
                return Rival(columns)
        return None

    # The first rows spare most long edge lists a second pass.
    if len(first_two) > FIRST_ROWS and (start := read((0, 1), False)) is not None:
        usual = _Pair(start)
        if not usual.starts_with_key and not rival(usual, False):
            return None
    return rival(_Pair(first_two), True)


def _has_relations_between(usual: _Pair, other: _Pair, kind: Kind) -> bool:
    """Whether the second column is a few kinds of relation, as in "a likes b"."""
    if usual.sizes[1] <= _RELATIONS and other.is_simple() and other.has_cycles():
        return True
    if 3 * usual.sizes[1] > usual.rows:
        return False
    if kind is Kind.INTEGER and other.is_like_edges() and 2 * other.edges >= min(other.rows, other.labels):
        return True
    repeats = usual.rows - usual.edges
    return (
        usual.sizes[1] <= _RELATIONS
        and other.is_simple()
        and repeats >= (1 if other.share else usual.rows / 3)
    )


def _words_are_ends(usual: _Pair, other: _Pair, columns: Columns) -> bool:
    if columns[1] > 2:  # two columns of categories overlap too, but their pairs repeat
        return other.is_like_edges() and (4 * other.edges > 3 * other.rows or other.labels >= _MANY)
    is_varied = other.sizes[1] > _RELATIONS and min(other.sizes) < other.rows
    return bool(other.share) or (
        columns == (1, 2) and usual.starts_with_key and is_varied and other.is_simple()
    )


def _is_one_name(pair: _Pair) -> bool:
    """Whether each first word has its one second word, as in "red fox"."""
    return pair.sizes[0] == pair.sizes[1] == pair.edges > 1


def _numbers_are_ends(usual: _Pair, other: _Pair, counts_up: bool) -> bool:
    """Weights agree with numbered nodes by chance, so numbers need more evidence than words."""
    are_ids = usual.starts_with_key and (counts_up or not usual.share)
    if are_ids and other.is_simple() and (other.has_cycles() or other.would_repeat_by_chance()):
        return True
    if not other.is_like_edges() or 2 * other.edges < min(other.rows, other.labels):
        return False
    fewer, more = sorted(other.sizes)
    if are_ids and not usual.share:
        return counts_up or other.is_simple()
    if other.has_cycles() and other.share >= max(2 * usual.share, _SHARE) and more < 2 * fewer:
        return usual.starts_with_key or fewer > SMALL_WEIGHTS
    alike = fewer >= _MANY and more < min(1.25 * fewer, 0.9 * other.rows)
    return are_ids and other.is_simple() and (alike or usual.loops > 0)


def with_families(
    ids: Codes, labels: list[Any], families: Codes, names: list[Any]
) -> tuple[Codes, list[Any]]:
    """Vertices and labels for ids within families. The labels are the ids, unless two families share one."""
    keys = families.astype(np.int64) * len(labels) + ids
    people = sorted_set(keys.ravel())
    if len(people) == len(labels):
        return ids, labels
    joined = [f"{names[key // len(labels)]} {labels[key % len(labels)]}" for key in people.tolist()]
    if len(set(joined)) < len(joined):
        joined = [repr((names[key // len(labels)], labels[key % len(labels)])) for key in people.tolist()]
    return np.searchsorted(people, keys).astype(np.int32), joined
