import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices

def clique_numbers(adjacency: Adjacency, wanted: Vertices | None = None) -> NDArray[np.int32]: ...
