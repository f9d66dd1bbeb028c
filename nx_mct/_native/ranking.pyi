from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices

class Ranking(NamedTuple):
    offsets: NDArray[np.int64]
    neighbours: Vertices
    ahead: NDArray[np.int32]
    vertices: Vertices

def ranked(adjacency: Adjacency, least_core: int, deadline: float = ...) -> Ranking: ...
def in_order(adjacency: Adjacency, vertices_array: Vertices, deadline: float) -> Ranking: ...
