"""The part of a branch-and-reduce search: the steps from the root to the next node."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.branching import Kind
from nx_mct.adjacency import WEIGHT_LIMIT, Vertices
from nx_mct.search.model import NO_VERTICES
from nx_mct.search.state import State, array_of, check_range, dump_lists, load_lists, require

# The columns of a step, as in `StoredStep` of branching.pyx
_KIND, _VALUE, _JOURNAL, _SIZES, COLUMNS = 0, 3, slice(5, 10), slice(7, 10), 10
# Plain numbers. NumPy looks up attributes of an enum's class in Python code, and swallows a Ctrl-C there.
_BOTH, _DROP, _TAKE, _PIECE, _SOLVED, _START = map(int, Kind)


class Path(NamedTuple):
    """Stands for all that is below its end, and for the side not yet taken of each step of kind BOTH."""

    steps: NDArray[np.int64]  # a row for each step
    lists: Vertices  # each step's set, journal and trail

    @classmethod
    def root(cls, dropped: Vertices = NO_VERTICES, bound: int = WEIGHT_LIMIT) -> "Path":
        """All the solutions that lack some vertices, which rise."""
        steps = np.zeros((1, COLUMNS), np.int64)
        steps[0, _KIND], steps[0, _VALUE], steps[0, _SIZES.start] = _START, bound, len(dropped)
        return cls(steps, dropped)

    def _forks(self) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """The steps that branch outside every piece, and which of them have a side to come."""
        kinds = self.steps[:, _KIND]
        forks = ((kinds < _PIECE) & np.logical_and.accumulate(kinds != _PIECE)).nonzero()[0]
        return forks, kinds[forks] == _BOTH

    @property
    def portion(self) -> float:
        forks, is_open = self._forks()
        return 0.5 ** min(len(forks), 1000) + sum(0.5 ** (d + 1) for d in is_open[:60].nonzero()[0].tolist())

    def bound(self) -> int:
        """The least of the bounds that were found above all of it."""
        forks, is_open = self._forks()
        above = forks[: is_open.argmax() + 1] if is_open.any() else forks
        return int(self.steps[above, _VALUE].min(initial=self.steps[0, _VALUE]))

    def split(self, pieces: int) -> "tuple[Path, Path] | None":
        """What comes next, and the rest. A piece is not shared out, since its optimum is needed whole."""
        forks, is_open = self._forks()
        given = forks[is_open][: max(pieces - 1, 1).bit_length()]
        if not len(given):
            return None
        first = self.steps.copy()
        first[given, _KIND] = _DROP
        return Path(first, self.lists), self._other_side(given[-1])

    def open_nodes(self) -> "list[Path]":
        """Paths that lead to its nodes outside every piece, and together stand for all that it does."""
        forks, is_open = self._forks()
        outside = int(np.logical_and.accumulate(self.steps[:, _KIND] != _PIECE).sum())
        nodes = [*map(self._other_side, forks[is_open]), Path(self.steps[:outside].copy(), self.lists)]
        for node in nodes:
            node.steps[node.steps[:, _KIND] == _BOTH, _KIND] = _DROP
        return nodes

    def _other_side(self, fork: int) -> "Path":
        steps = self.steps[: fork + 1].copy()
        steps[-1, _KIND], steps[-1, _JOURNAL] = _TAKE, 0
        return Path(steps, self.lists[: steps[:, _SIZES].sum()])


def dump_paths(paths: Sequence[Path]) -> State:
    return {
        "depths": np.array([len(path.steps) for path in paths], np.int32),
        "steps": np.concatenate([path.steps for path in paths]).ravel(),
        "lists": dump_lists([path.lists for path in paths]),
    }


def load_paths(state: State) -> list[Path]:
    """Checks their form. Only a solver can tell whether they fit the graph."""
    depths = array_of(state, "depths")
    require(len(depths) and depths.min() > 0, "an unfinished search has no work")
    numbers = array_of(state, "steps", np.int64, COLUMNS * int(depths.sum()))
    check_range(numbers, WEIGHT_LIMIT + 1)
    all_steps = np.split(numbers.reshape(-1, COLUMNS), depths.cumsum()[:-1])
    paths = list(map(Path, all_steps, load_lists(state, "lists", 2**31, len(depths))))
    for steps, lists in paths:
        kinds, sizes = steps[:, _KIND], steps[:, _SIZES]
        require(kinds[0] == _START and (kinds[1:] < _START).all(), "a step is of the wrong kind")
        require(sizes.max() <= len(lists) == sizes.sum(), "a step's sizes are wrong")
    return paths
