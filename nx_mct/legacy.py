"""The three clique functions that NetworkX removed in 3.2, which a backend cannot put back."""

from collections.abc import Collection, Iterable
from typing import Any

import networkx as nx

import nx_mct  # Its names load on first use, so patching NetworkX does not load the solver.


def graph_clique_number(G: Any, cliques: Iterable[Collection[Any]] | None = None) -> int:
    """The size of the largest clique; 0 if there are no nodes.

    Parameters
    ----------
    G : graph
        Any graph that `solve` takes.
    cliques : iterable of lists, optional
        The maximal cliques, if they are at hand. Then there is no search.
    """
    if cliques is None:
        return nx_mct.clique_number(G)
    return max(map(len, cliques), default=1) if _nodes_of(G) else 0


def graph_number_of_cliques(G: Any, cliques: Iterable[Collection[Any]] | None = None) -> int:
    """The number of maximal cliques, or of `cliques` if they are given."""
    return sum(1 for _ in (nx_mct.maximal_cliques(G) if cliques is None else cliques))


def cliques_containing_node(
    G: Any, nodes: Any = None, cliques: Iterable[Collection[Any]] | None = None
) -> list[Any] | dict[Any, list[Any]]:
    """The maximal cliques (or those of `cliques`) that contain a node.

    For a list of nodes, or None for all, the result is a dict of such lists.
    """
    if cliques is None:
        cliques = nx_mct.maximal_cliques(G)
    if nodes is None:
        nodes = _nodes_of(G)
    if not isinstance(nodes, list):
        return [clique for clique in cliques if nodes in clique]
    containing: dict[Any, list[Any]] = {node: [] for node in nodes}
    for clique in cliques:
        for node in clique:
            if node in containing:
                containing[node].append(clique)
    return containing


def _nodes_of(G: Any) -> list[Any]:
    from nx_mct.inputs.source import load

    source = load(G)
    return source.labels_of(range(source.n))


def patch_networkx() -> None:
    """Puts `graph_clique_number`, `graph_number_of_cliques` and `cliques_containing_node` back on NetworkX.

    Code written for NetworkX before 3.2 then runs unchanged. A name that exists already is left alone.
    """
    for function in (graph_clique_number, graph_number_of_cliques, cliques_containing_node):
        for module in (nx, nx.algorithms, nx.algorithms.clique):
            vars(module).setdefault(function.__name__, function)
