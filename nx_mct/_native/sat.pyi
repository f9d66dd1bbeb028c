from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from nx_mct.tuning import Tuning

class Answer(IntEnum):
    UNKNOWN = 0
    SATISFIED = 1
    REFUTED = 2

class SatSolver:
    conflicts: int
    work: int
    def __init__(self, tuning: Tuning) -> None: ...
    def add_variables(self, count: int) -> int: ...
    def add_clauses(
        self, offsets: NDArray[np.int64], literals: NDArray[np.int32], deadline: float
    ) -> None: ...
    def assume(self, literals: NDArray[np.int32]) -> None: ...
    def solve(self, budget: int) -> Answer: ...
    def core(self) -> NDArray[np.int32]: ...
    def model(self) -> NDArray[np.int32]: ...
