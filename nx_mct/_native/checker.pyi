from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices

RULES: list[str]

class Reader:
    step: int
    rule: int
    def __init__(self, file: BinaryIO, most_bits: int, space: int) -> None: ...
    def is_at_end(self) -> bool: ...
    def number(self) -> int: ...
    def below(self, limit: int) -> int: ...

def check_independent_sets(
    reader: Reader,
    starts: NDArray[np.int64],
    stops: NDArray[np.int64],
    rows: Vertices,
    weights: list[int],
    room: int,
) -> None: ...
def check_cliques(
    reader: Reader,
    starts: NDArray[np.int64],
    stops: NDArray[np.int64],
    rows: Vertices,
    weights: list[int],
    room: int,
) -> None: ...
