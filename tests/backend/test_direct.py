"""The direct path of a small graph gives what the usual path gives, ties and order included."""

import random
from functools import partial

import networkx as nx
import pytest
from networkx.algorithms import approximation
from support.classics import disguised, outcome
from support.clique_lists import small_graphs
from support.forms import as_igraph

import nx_mct
from nx_mct import tuning

CALLS = {
    "find_cliques": nx.find_cliques,
    "find_cliques, beside a node": lambda G: nx.find_cliques(G, list(G)[:1]),
    "find_cliques, beside two": lambda G: nx.find_cliques_recursive(G, list(G)[:2]),
    "enumerate_all_cliques": nx.enumerate_all_cliques,
    "node_clique_number": nx.node_clique_number,
    "k_clique_communities": partial(nx.community.k_clique_communities, k=3),
    "max_weight_clique": partial(nx.max_weight_clique, weight=None),
    "max_weight_clique, weighted": partial(nx.max_weight_clique, weight="w"),
    "max_clique": approximation.max_clique,
    "maximum_independent_set": approximation.maximum_independent_set,
}
USUAL_PATH = [{"direct_items": 0}, {"direct_trial": (150, 0), "direct_listing": (150, 0)}]


@pytest.fixture(scope="module")
def graphs():
    rng = random.Random(0)
    shapes = [
        *small_graphs(40, 0, most=16),
        *(nx.powerlaw_cluster_graph(n, 4, 0.6, n) for n in (60, 100, 300)),
    ]
    found = [disguised(G, rng) for G in shapes] + shapes[-3:]
    for G in found:
        nx.set_node_attributes(G, {v: rng.choice([-1, 0, 1, 1, 2, True]) for v in G}, "w")
    return found


@pytest.mark.parametrize("name", CALLS)
def test_networkx(name, graphs):
    for G in graphs:
        directly = outcome(CALLS[name], G, "mct")
        for fields in USUAL_PATH:
            with tuning.forced(**fields):
                assert outcome(CALLS[name], G, "mct") == directly


@pytest.mark.parametrize("name", sorted(set(nx_mct.igraph.__all__) - {"count_cliques", "top_cliques"}))
def test_igraph(name):
    call = getattr(nx_mct.igraph, name)
    same = sorted if name == "largest_cliques" else lambda value: value
    for g in map(as_igraph, small_graphs(30, 1, most=13)):
        directly = same(call(g))
        for fields in USUAL_PATH:
            with tuning.forced(**fields):
                assert same(call(g)) == directly


def test_a_small_graph_does_not_reach_the_usual_path(monkeypatch):
    monkeypatch.setattr("nx_mct.inputs.source.Source.__init__", None)
    G = nx.florentine_families_graph()
    nx.set_node_attributes(G, 2, "w")
    G = nx.relabel_nodes(G, str.lower)
    for call in CALLS.values():
        assert outcome(call, G, "mct")[-1][0] in (list, set, frozenset, tuple, type(nx.node_clique_number(G)))


def test_a_row_that_changes_while_it_is_read_does_no_harm():
    G = nx.Graph()

    class Meddler:
        def __hash__(self):
            if len(G) == 30:
                for row in G._adj.values():
                    row.update(dict.fromkeys(range(20), data)) if len(row) % 2 else row.clear()
            return 1

    data = {}
    G.add_edges_from((Meddler(), v) for v in range(14))
    G.add_edge(20, 21)
    for call in (nx.triangles, nx.greedy_color, nx.node_clique_number):
        assert len(call(G, backend="mct")) == 30
