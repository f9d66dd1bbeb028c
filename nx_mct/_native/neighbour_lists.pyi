from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency

def from_rows(
    nodes: list[Any],
    rows: list[Any],
    deadline: float,
    closed: bool,
    wanted: bytes | None = None,
    edge_filter: Callable[[Any, Any], bool] | None = None,
) -> Adjacency: ...
def from_calls(
    nodes: list[Any], neighbours_of: Callable[[Any], Iterable[Any]], deadline: float
) -> Adjacency: ...
def values_at(mapping: Any, nodes: list[Any], deadline: float = ...) -> list[Any]: ...
def lengths(rows: list[Any]) -> NDArray[np.int64] | None: ...
