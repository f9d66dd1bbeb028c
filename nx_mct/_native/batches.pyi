from collections.abc import Iterator
from typing import Any

from nx_mct.adjacency import Vertices

class Labelled(Iterator[list[Any]]):
    def __init__(self, batch: Vertices, labels: list[Any]) -> None: ...
    def __next__(self) -> list[Any]: ...
