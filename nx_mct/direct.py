"""The direct path, for a graph so small that the solver's own planning would cost more than the answer.

It runs the usual searches, so ties fall the same way. Where it returns None, the caller takes the usual path.
"""

from typing import TYPE_CHECKING, Any

from nx_mct import tuning
from nx_mct.adjacency import Weights
from nx_mct.search import kernels
from nx_mct.search.clique import tiny

if TYPE_CHECKING:
    from nx_mct._native.maximal import Direct as Direct
else:
    Direct = kernels.load("maximal", kernels.chosen()).Direct


def tiny_items(n: int, independent: bool) -> int:
    """The most nodes and arcs of a graph that is worth reading for `optimum`."""
    values = tuning.current()
    if n > tiny.MOST_VERTICES:
        return 0
    return min(n * (n + 1 if independent else values.tiny_degree + 2), values.direct_items)


def optimum(
    graph: Direct | None, independent: bool = False, weights: Weights | None = None, work: int | None = None
) -> Any:
    """The nodes that `solve` would give, or None if the graph is too large or the search does not finish.

    The search may take this much `work` for each node and edge.
    """
    if graph is None:
        return None
    values, (n, m) = tuning.current(), graph.size
    if not tiny.is_tiny(n, m, independent, values):
        return None
    budget = values.work_limit if work is None else work * (1 + n + m)
    vertices, _, _, is_finished, _, _ = tiny.search(
        graph.bits(), independent, weights, 0, budget, values, kernels.chosen(), "k5_mct", values.first_bound
    )
    return graph.solution(vertices, independent) if is_finished else None
