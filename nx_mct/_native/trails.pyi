import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices

BRINGS: int
EVICTS: int
UNDECIDED: int

def follow(trail: NDArray[np.int32], states: NDArray[np.uint8]) -> None: ...
def is_trail(trail: NDArray[np.int32], numbered: int) -> bool: ...
def rename(trail: NDArray[np.int32], names: Vertices) -> None: ...
