"""NetworkX's approximations: the exact solver, stopped after work that is linear in the graph."""

from collections.abc import Callable
from typing import Any

from nx_mct._native.subgraph import faulty_pair
from nx_mct.adjacency import Adjacency
from nx_mct.inputs.source import load
from nx_mct.search import kernels
from nx_mct.search.engine import max_clique as search_clique
from nx_mct.search.independent import max_independent_set as search_independent_set
from nx_mct.search.run import Outcome, Run

# Work for each node and each edge. Both keep a call faster than the function of NetworkX's that it
# replaces, and `large_clique_size` there is by far the quicker one.
_WORK_FOR_SET = 5_000
_WORK_FOR_SIZE = 1_000


def max_clique(G: Any) -> set[Any]:
    return set(_best_found(G, search_clique, _WORK_FOR_SET))


def large_clique_size(G: Any) -> int:
    return len(_best_found(G, search_clique, _WORK_FOR_SIZE))


def maximum_independent_set(G: Any) -> set[Any]:
    return set(_best_found(G, search_independent_set, _WORK_FOR_SET))


def _best_found(G: Any, search: Callable[[Adjacency, None, Run], Outcome], work: int) -> list[Any]:
    independent = search is search_independent_set
    source = load(G)
    adjacency = source.adjacency(only_maximum=not independent)
    # Work, not time, on one thread: the answer is the same on every run.
    run = Run(kernels.chosen(), threads=1, work_limit=work * (1 + adjacency.n + adjacency.m))
    vertices = search(adjacency, None, run).vertices
    if run.interrupted:
        raise KeyboardInterrupt
    if pair := faulty_pair(adjacency, vertices, independent):
        raise RuntimeError(f"nx-mct has a bug: its answer wrongly has both of {source.labels_of(pair)}")
    return source.labels_of(vertices)
