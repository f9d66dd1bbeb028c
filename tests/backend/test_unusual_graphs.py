"""Subclasses, proxies and duck types get NetworkX's own answer, from the backend or from NetworkX."""

import networkx as nx
import pytest
from networkx.algorithms import approximation
from networkx.algorithms.approximation.kcomponents import _AntiGraph

import nx_mct

pytestmark = pytest.mark.filterwarnings("error")


class HidesAnEdge(nx.Graph):
    @property
    def adj(self):
        return {u: {v: d for v, d in row.items() if {u, v} != {0, 2}} for u, row in self._adj.items()}


class DeniesAnEdge(nx.Graph):
    def has_edge(self, u, v):
        return {u, v} != {0, 2} and super().has_edge(u, v)


class HidesANode(nx.Graph):
    def __iter__(self):
        return (v for v in self._node if v != 2)

    def __getitem__(self, u):
        return {v: d for v, d in self._adj[u].items() if v != 2}


class Thin(nx.Graph):
    def edge_attr_dict_factory(self):
        return {}


class Duck:
    """Has what NetworkX's clique functions ask of a graph, and no more."""

    def __init__(self, G):
        self._inner = G
        self.nodes, self.degree, self.has_edge = G.nodes, G.degree, G.has_edge
        self.is_directed, self.is_multigraph = G.is_directed, G.is_multigraph

    def __iter__(self):
        return iter(self._inner)

    def __len__(self):
        return len(self._inner)

    def __getitem__(self, node):
        return self._inner[node]


class Proxy(Duck):
    def __init__(self, G):
        self._inner = G

    def __getattr__(self, name):
        return getattr(self._inner, name)


class Impostor(Proxy):
    """Passes `isinstance`, as the proxies of wrapt and weakref do."""

    __class__ = nx.Graph


def patched(G):
    G.adj = HidesAnEdge(G).adj
    return G


def cliques(found):
    return sorted(map(sorted, found))


CALLS = {
    "find_cliques": lambda G: cliques(nx.find_cliques(G)),
    "with nodes": lambda G: cliques(nx.find_cliques(G, [0])),
    "recursive": lambda G: cliques(nx.find_cliques_recursive(G)),
    "all": lambda G: list(nx.enumerate_all_cliques(G)),
    "unweighted": lambda G: nx.max_weight_clique(G, None)[1],
    "weighted": lambda G: nx.max_weight_clique(G)[1],
    "numbers": lambda G: dict(nx.node_clique_number(G)),
    "one number": lambda G: nx.node_clique_number(G, 0),
    "approximate": lambda G: len(approximation.max_clique(G)),
    "cover": lambda G: all(map(approximation.min_weighted_vertex_cover(G).intersection, G.edges())),
    "chordal": lambda G: (
        nx.is_chordal(G),
        nx.chordal_graph_treewidth(G),
        cliques(nx.chordal_graph_cliques(G)),
    ),
    "triangles": lambda G: (nx.triangles(G), nx.triangles(G, 0)),
    "colours": nx.greedy_color,
    "complement": lambda G: list(nx.complement(G).edges),
    "product": lambda G: list(nx.modular_product(G, G).edges),
}


def outcome(call, G):
    try:
        return call(G)
    except (AttributeError, KeyError, StopIteration, TypeError, nx.NetworkXError) as error:
        return type(error)


def diamond():
    G = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3), (0, 3), (3, 4)])
    nx.set_node_attributes(G, {v: v + 1 for v in G}, "weight")
    return G


@pytest.mark.parametrize(
    "form", [HidesAnEdge, DeniesAnEdge, HidesANode, Thin, _AntiGraph, Duck, Proxy, Impostor, patched]
)
def test_the_priority_changes_no_answer(form, monkeypatch):
    expected = {name: outcome(call, form(diamond())) for name, call in CALLS.items()}
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["mct"])
    assert {name: outcome(call, form(diamond())) for name, call in CALLS.items()} == expected


def test_an_edge_that_a_subclass_hides_is_in_no_clique():
    G = HidesAnEdge(nx.complete_graph(3))
    assert cliques(nx.find_cliques(G, backend="mct")) == [[0, 1], [1, 2]]
    assert nx_mct.max_clique(G, containing=[0]) == [0, 1]


def test_a_duck_type_is_declined_by_name():
    with pytest.raises(NotImplementedError, match="mct"):
        nx.find_cliques(Duck(diamond()), backend="mct")
