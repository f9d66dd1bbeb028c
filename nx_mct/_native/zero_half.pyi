import numpy as np
from numpy.typing import NDArray

from nx_mct._native.row_tools import RowArrays

class ZeroHalf:
    steps: int
    def __init__(self, rows: RowArrays, x: NDArray[np.float64], most_rows: int, seed: int) -> None: ...
    def separate(self, steps: int) -> RowArrays: ...
