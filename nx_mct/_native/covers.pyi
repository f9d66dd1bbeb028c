from collections.abc import Iterable
from typing import Any

from nx_mct.adjacency import Adjacency, Vertices

def local_ratio_cover(rows: Iterable[tuple[Any, Iterable[Any]]], costs: dict[Any, Any]) -> set[Any]: ...
def clique_cover(adjacency: Adjacency, first_order: Vertices, enough: int, budget: int) -> Vertices: ...
