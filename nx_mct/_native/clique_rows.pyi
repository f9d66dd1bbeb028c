import numpy as np
from numpy.typing import NDArray

from nx_mct._native.row_tools import RowArrays
from nx_mct.adjacency import Adjacency, Vertices

class CliqueFinder:
    adopted: int
    covered: int
    steps: int
    def __init__(self, adjacency: Adjacency, deadline: float = ...) -> None: ...
    def adopt(self, offsets: NDArray[np.int64], members: Vertices, steps: int) -> RowArrays: ...
    def cover(self, steps: int) -> RowArrays: ...
    def violated(self, x: NDArray[np.float64], preference: NDArray[np.float64]) -> RowArrays: ...
