import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices, Weights

RULES: dict[str, int]

def reduce(
    adjacency: Adjacency, weights: Weights, taken: Vertices, rules: int, deadline: float
) -> tuple[Adjacency, Weights, int, int, Vertices, int, NDArray[np.int32]] | None: ...
