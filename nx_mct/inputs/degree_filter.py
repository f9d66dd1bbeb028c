"""Rules out, before their rows are read, the nodes that have too few neighbours for a maximum clique."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_FILTER_POOL = 256  # A large clique is usually among this many nodes of the highest degree.
# Greedy cliques grow from this many vertices, since the one of the highest degree is often a mere hub.
_GREEDY_STARTS = 4

_ROUNDING = 1e-6  # This margin is far above the relative error of a float sum of weights.
_HEAVIEST = 1e250  # Sums of weights up to this size stay finite.


def possible_members(
    nodes: list[Any], rows: list[Any], degrees: NDArray[np.int64], weights: list[int | float] | None
) -> bytes | None:
    """A flag for each node, set for every member of every maximum clique. None rules out no node.

    `degrees` may be too high. The choice does not depend on the order within `rows`.
    """
    if weights is None:
        return (degrees + 1 >= max(map(len, _greedy_cliques(nodes, rows, degrees)))).tobytes()
    if not -_HEAVIEST < min(weights) <= max(weights) < _HEAVIEST:
        return None
    own = np.maximum(np.array(weights, np.float64), 0)
    reached = max(own.max(), *(own[clique].sum() for clique in _greedy_cliques(nodes, rows, degrees)))
    possible: NDArray[np.bool_] = (own + degrees * own.max()) * (1 + _ROUNDING) >= reached
    return possible.tobytes()


def _greedy_cliques(nodes: list[Any], rows: list[Any], degrees: NDArray[np.int64]) -> list[list[int]]:
    size = min(_FILTER_POOL, len(nodes))
    pool = np.flatnonzero(degrees >= np.partition(degrees, -size)[-size])
    by_degree = pool[np.argsort(-degrees[pool], kind="stable")[:size]].tolist()
    cliques = []
    for seed in by_degree[:_GREEDY_STARTS]:
        clique, candidates = [], [seed, *(v for v in by_degree if v != seed)]
        while candidates:
            v = candidates[0]
            clique.append(v)
            row = rows[v]
            candidates = [u for u in candidates[1:] if nodes[u] in row]
        cliques.append(clique)
    return cliques
