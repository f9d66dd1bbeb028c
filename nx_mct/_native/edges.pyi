from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency

MAX_VERTICES: int

def from_pairs(pairs: NDArray[np.int32], n: int, deadline: float = ...) -> Adjacency: ...
def from_cells(
    rows: NDArray[Any], columns: NDArray[Any], wanted: NDArray[np.uint8], n: int, deadline: float = ...
) -> Adjacency: ...
def unmatched_cell(adjacency: Adjacency, deadline: float = ...) -> tuple[int, int] | None: ...
