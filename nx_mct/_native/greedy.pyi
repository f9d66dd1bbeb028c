import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices, Weights

def cheapest_first(adjacency: Adjacency, weights: Weights, deadline: float) -> Vertices: ...
def extend(adjacency: Adjacency, order: Vertices, chosen: NDArray[np.uint8], deadline: float) -> None: ...
def cover(
    adjacency: Adjacency, order: Vertices, contributions: NDArray[np.int64], deadline: float
) -> None: ...
