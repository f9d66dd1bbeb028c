from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices

class Pairs:
    @property
    def count(self) -> int: ...
    def drain(self) -> NDArray[np.int32]: ...
    def add(self, u: int, v: int) -> int: ...

def scan_numbered(
    pairs: Pairs, n: int, values: int, is_dimacs: bool, block: bytes, position: int
) -> tuple[int, int]: ...

class MetisRows:
    rows: int
    weights: list[int]
    def __init__(self, pairs: Pairs, n: int, leading: int, weight_at: int, edge_weights: bool) -> None: ...
    def scan(self, block: bytes, position: int) -> tuple[int, int]: ...

def split(line: bytes, delimiter: int, most: int) -> list[str] | None: ...
def values_of(
    line: bytes, delimiter: int, empty: float, exactly: bool = False
) -> tuple[NDArray[np.float64], list[int]]: ...

class LabelRows:
    names: dict[bytes, int]
    first_lines: list[int]
    tight_comments: dict[int, bytes]
    has_tight_comments: bool
    line: int
    cut_name: int
    def __init__(
        self,
        pairs: Pairs,
        delimiter: int,
        line: int = 0,
        columns: Sequence[int] = (0, 1),
        score: int = -1,
        titles: tuple[bytes, bytes] | None = None,
    ) -> None: ...
    def scan_cells(self, block: bytes, position: int) -> tuple[int, int]: ...
    def scan(self, block: bytes, position: int) -> tuple[int, int]: ...

def renumber(ends: Vertices) -> Vertices: ...
