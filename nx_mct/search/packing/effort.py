"""How the steps of branch and cut pause, and what they have cost."""

from collections.abc import Callable, Generator
from random import Random
from typing import TypeAlias, TypeVar

import numpy as np

from nx_mct.search.packing.rows import Values
from nx_mct.tuning import Tuning

T = TypeVar("T")
Steps: TypeAlias = Generator[None, None, T]
"""A computation that yields wherever it may be left for a while. It is the same wherever it is left."""


class Effort:
    """Shared by a search and the smaller searches that it makes."""

    def __init__(self, tuning: Tuning, seed: int, has_heuristics: bool) -> None:
        self.tuning, self.has_heuristics = tuning, has_heuristics
        self.random = Random(seed)  # NumPy's takes longer to import than many a search
        self.work = self.branches = self._charged = 0

    def finish(self, steps: Steps[T], charge: Callable[[int], None]) -> T:
        """Run the steps to their end. Before each, `charge` gets the new work, and may raise."""
        while True:
            work, self._charged = self.work - self._charged, self.work
            charge(work)
            try:
                next(steps)
            except StopIteration as end:
                result: T = end.value
                return result

    def noise(self, count: int) -> Values:
        """Random numbers from 0 to 1."""
        return np.asarray(np.frombuffer(self.random.randbytes(4 * count), "<u4") / 2**32)
