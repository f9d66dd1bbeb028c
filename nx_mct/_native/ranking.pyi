import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices

def ranked(
    adjacency: Adjacency, least_core: int
) -> tuple[NDArray[np.int64], Vertices, NDArray[np.int32], Vertices]: ...
