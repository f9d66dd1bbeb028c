import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency

MAX_VERTICES: int

def from_pairs(pairs: NDArray[np.int32], n: int, deadline: float = ...) -> Adjacency: ...
