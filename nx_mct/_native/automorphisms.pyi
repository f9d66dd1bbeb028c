import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices, Weights

def generators(
    rows: NDArray[np.uint64], weights: Weights, budget: int
) -> tuple[list[Vertices], Vertices, int]: ...
