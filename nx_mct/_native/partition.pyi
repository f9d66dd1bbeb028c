import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices

def into_cliques(adjacency: Adjacency, deadline: float) -> tuple[NDArray[np.int64], Vertices, int]: ...
