"""The functions around a clique call give NetworkX's very result: values, types, orders and errors."""

import itertools
import logging
import random
from contextlib import suppress

import networkx as nx
import pytest
from support.classics import CALLS, chordal_graph, disguised, laid_bare, outcome, priority
from support.clique_lists import small_graphs

from nx_mct.backend.info import get_info


@pytest.fixture(scope="module")
def graphs():
    rng = random.Random(0)
    shapes = [*small_graphs(50, 0, most=14), *(chordal_graph(rng.randrange(30), rng) for _ in range(40))]
    return [*nx.graph_atlas_g()[:53], *(disguised(G, rng) for G in shapes)]


@pytest.mark.parametrize("name", CALLS)
def test_the_result_is_networkxs(name, graphs):
    for G in graphs:
        assert outcome(CALLS[name], G, "mct") == outcome(CALLS[name], G)


@pytest.mark.parametrize("name", [name for name in CALLS if name.startswith(("greedy", "triangles"))])
def test_hubs_and_many_colours(name):
    G = nx.compose(nx.gnp_random_graph(100, 0.988, seed=1), nx.powerlaw_cluster_graph(150, 3, 0.5, seed=1))
    assert max(nx.greedy_color(G).values()) > 64
    assert outcome(CALLS[name], G, "mct") == outcome(CALLS[name], G)


@pytest.mark.parametrize("create_using", [None, nx.Graph, nx.DiGraph, nx.MultiGraph([(7, 8)])])
def test_the_graph_of_cliques_is_numbered_by_find_cliques(create_using, graphs):
    for G in filter(lambda G: not G.is_directed(), graphs[::3]):
        cliques = list(map(set, nx.find_cliques(G, backend="mct")))
        expected = type(G)() if create_using is None else nx.empty_graph(0, create_using).copy()
        expected.add_nodes_from(range(len(cliques)))
        expected.add_edges_from(
            (u, v) for u, v in itertools.combinations(expected, 2) if cliques[u] & cliques[v]
        )
        assert laid_bare(nx.make_max_clique_graph(G, create_using, backend="mct")) == laid_bare(expected)
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.make_max_clique_graph(nx.DiGraph(), backend="mct")


@pytest.mark.parametrize("name", [*CALLS, "make_max_clique_graph"])
def test_the_one_line_reaches_it_and_a_second_call_sees_edits(name, caplog, recwarn):
    G, call, function = nx.path_graph(4), CALLS.get(name, nx.make_max_clique_graph), name.partition(",")[0]
    with caplog.at_level(logging.DEBUG, "networkx"):
        before = outcome(call, G, "mct")
    assert any("Using backend 'mct'" in line and f"{function}' " in line for line in caplog.messages)
    assert function in get_info()["functions"]
    assert outcome(call, G, "mct") == before
    G.add_edges_from([(0, 3), (3, 4), (2, 4), (0, 5), (1, 5)])
    assert outcome(call, G, "mct") != before
    assert not recwarn.list


def test_a_function_that_returns_a_graph_follows_the_priority_unless_it_has_its_own():
    priorities = nx.config.backend_priority
    with priority():
        assert priorities.get("complement") == []
    with priority("mct"):
        assert (priorities.get("complement"), priorities.generators) == (["mct"], [])
        try:
            priorities.complement = []
            assert priorities.get("complement") == []
        finally:
            with suppress(AttributeError):
                del priorities.complement
        assert priorities.get("complement") == ["mct"]


@pytest.mark.parametrize(
    "options",
    [{"strategy": "smallest_last"}, {"strategy": lambda G, colors: reversed(list(G))}, {"interchange": True}],
)
def test_other_colourings_are_declined(options):
    G = nx.petersen_graph()
    with pytest.raises(NotImplementedError):
        nx.greedy_color(G, backend="mct", **options)
    with priority("mct"):
        assert nx.greedy_color(G, **options) == nx.greedy_color(G, backend="networkx", **options)


def test_a_subclass_gets_a_complement_of_its_own_kind():
    class Tagged(nx.Graph):
        def edge_attr_dict_factory(self):
            return {"tag": 1}

    G = Tagged(nx.path_graph(4))
    assert outcome(nx.complement, G, "mct") == outcome(nx.complement, G)


@pytest.mark.parametrize("name", [7, "u_of_edge"])
def test_an_attribute_that_is_no_keyword_fails_as_in_networkx(name):
    G = nx.Graph([(0, 1, {name: 1})])
    assert outcome(CALLS["modular_product"], G, "mct") == outcome(CALLS["modular_product"], G)
