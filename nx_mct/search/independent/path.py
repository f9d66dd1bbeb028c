"""The part of a branch-and-reduce search: the steps from the root to the next node."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.branching import Kind
from nx_mct.adjacency import WEIGHT_LIMIT, Vertices
from nx_mct.search.checks import Cursor, require
from nx_mct.search.model import NO_VERTICES

_KIND, _VALUE, _SET_SIZE, _COLUMNS = 0, 3, 4, 5  # as in `StoredStep` of branching.pyx
# Plain numbers. NumPy looks up attributes of an enum's class in Python code, and swallows a Ctrl-C there.
_BOTH, _DROP, _TAKE, _PIECE, _SOLVED = map(int, (Kind.BOTH, Kind.DROP, Kind.TAKE, Kind.PIECE, Kind.SOLVED))


class Path(NamedTuple):
    """Stands for all that is below its end, and for the side not yet taken of each step of kind BOTH."""

    steps: NDArray[np.int64]  # a row for each
    sets: Vertices  # of its pieces, one after another

    def _forks(self) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """The steps that branch outside every piece, and which of them have a side to come."""
        kinds = self.steps[:, _KIND]
        forks = ((kinds < _PIECE) & np.logical_and.accumulate(kinds != _PIECE)).nonzero()[0]
        return forks, kinds[forks] == _BOTH

    @property
    def share(self) -> float:
        forks, is_open = self._forks()
        return 0.5 ** min(len(forks), 1000) + sum(0.5 ** (d + 1) for d in is_open[:60].nonzero()[0].tolist())

    def bound(self) -> int:
        """The least of the bounds that were found above all of it."""
        forks, is_open = self._forks()
        above = forks[: is_open.argmax() + 1] if is_open.any() else forks
        return int(self.steps[above, _VALUE].min(initial=WEIGHT_LIMIT))

    def split(self, pieces: int) -> "tuple[Path, Path] | None":
        """What comes next, and the rest. A piece is not shared out, since its optimum is needed whole."""
        forks, is_open = self._forks()
        given = forks[is_open][: max(pieces - 1, 1).bit_length()]
        if not len(given):
            return None
        first, rest = self.steps.copy(), self.steps[: given[-1] + 1].copy()
        first[given, _KIND], rest[-1, _KIND] = _DROP, _TAKE
        return Path(first, self.sets), Path(rest, self.sets[: rest[:, _SET_SIZE].sum()])


ROOT = Path(np.empty((0, _COLUMNS), np.int64), NO_VERTICES)


def pack(paths: Sequence[Path]) -> Vertices:
    """The number of paths; then for each its number of steps, the steps in halves, and its sets."""
    numbers = [np.array([len(paths)], np.int32)]
    for steps, sets in paths:
        numbers += np.array([len(steps)], np.int32), steps.astype("<i8").ravel().view("<i4"), sets
    return np.concatenate(numbers, dtype=np.int32)


def unpack(cursor: Cursor) -> list[Path]:
    """Checks their form. Only a solver can tell whether they fit the graph."""
    paths = []
    for _ in range(int(cursor.take(1)[0])):
        halves = cursor.take(2 * _COLUMNS * int(cursor.take(1)[0]))
        steps = halves.astype("<i4").view("<i8").astype(np.int64).reshape(-1, _COLUMNS)
        require(((steps >= 0) & (steps < WEIGHT_LIMIT)).all(), "a step is out of range")
        require((steps[:, _KIND] <= _SOLVED).all(), "a step is of no known kind")
        paths.append(Path(steps, cursor.take(sum(steps[:, _SET_SIZE].tolist())).copy()))
    return paths
