import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Bits, Vertices

def first_twins(
    adjacency: Adjacency, bits: Bits | None, deadline: float
) -> tuple[Vertices, NDArray[np.bool_], int]: ...
