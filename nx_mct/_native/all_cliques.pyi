from collections.abc import Iterable, Iterator
from typing import Any

from nx_mct.adjacency import Adjacency

class AllCliques(Iterator[Any]):
    def __init__(
        self, adjacency: Adjacency, labels: Iterable[Any] | None, smallest: int = 1, largest: int = ...
    ) -> None: ...
    def __next__(self) -> Any: ...
