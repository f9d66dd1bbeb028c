from collections.abc import Iterable, Iterator
from typing import Any

from nx_mct.adjacency import Adjacency, Weights

class MaximalCliques(Iterator[list[Any]]):
    def __init__(
        self, adjacency: Adjacency, labels: Iterable[Any], floor: int, weights: Weights | None = None
    ) -> None: ...
    def __next__(self) -> list[Any]: ...
