from typing import Any

from nx_mct.adjacency import Vertices

def communities(batch: Vertices, k: int, labels: list[Any]) -> list[frozenset[Any]]: ...
