from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.tuning import Tuning

class Kind(IntEnum):
    BOTH = 0
    DROP = 1
    TAKE = 2
    PIECE = 3
    SOLVED = 4
    START = 5

class Solver:
    work: int
    def __init__(
        self,
        adjacency: Adjacency,
        weights: Weights,
        tuning: Tuning,
        deadline: float,
        keeps_journal: bool = ...,
    ) -> None: ...
    def stop_at(self, deadline: float) -> None: ...
    def go_to(self, steps: NDArray[np.int64], lists: Vertices) -> bool: ...
    def position(self) -> tuple[NDArray[np.int64], Vertices]: ...
    def states(self) -> NDArray[np.uint8]: ...
    def search(self, best: int, budget: int) -> tuple[Vertices | None, bool, int, int]: ...
    def bound(self) -> int: ...
