import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices

def steps_of(transcript: NDArray[np.int32], n: int, numbered: int) -> tuple[bytes, Vertices]: ...
