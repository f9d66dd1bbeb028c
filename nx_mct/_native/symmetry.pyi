import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices, Weights

def orbits(
    rows: NDArray[np.uint64], weights: Weights, budget: int, images: list[Vertices] | None = None
) -> tuple[Vertices, int]: ...
