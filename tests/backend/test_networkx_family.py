import importlib
import inspect
import itertools
import logging
import random
from collections import defaultdict

import networkx as nx
import pytest
from networkx.algorithms import approximation
from support.clique_lists import canonical, groups_of_three, igraph_cliques, small_graphs, wide_graphs

from nx_mct.backend import interface

SERVED = [(module, name) for module, names in interface._FUNCTIONS.items() for name in names]
pytestmark = pytest.mark.usefixtures("both_ways")

ENUMERATORS = [nx.find_cliques, nx.find_cliques_recursive]


def numbers_from(cliques):
    return {v: len(clique) for clique in sorted(cliques, key=len) for v in clique}


@pytest.mark.parametrize(("module", "name"), SERVED)
def test_signatures_are_networkxs(module, name):
    def outline(function):
        parameters = inspect.signature(function).parameters.values()
        added = {"backend", "backend_kwargs", "time_limit", "threads"}
        return [(p.name, p.kind, p.default) for p in parameters if p.name not in added]

    theirs = getattr(nx, name, None) or getattr(nx.community, name, None) or getattr(approximation, name)
    assert outline(getattr(importlib.import_module(f"nx_mct.backend.{module}"), name)) == outline(theirs)
    assert "mct" in theirs.backends
    assert "mct : " in theirs.__doc__


@pytest.mark.parametrize("lister", ENUMERATORS)
def test_the_maximal_cliques_are_networkxs(lister):
    for G in small_graphs(100, 1):
        G.add_edges_from((v, v) for v in list(G)[::3])
        assert canonical(lister(G, backend="mct")) == canonical(lister(G, backend="networkx"))


@pytest.mark.parametrize("lister", ENUMERATORS)
def test_given_nodes_come_first_in_every_clique(lister):
    rng = random.Random(2)
    for G in small_graphs(100, 2):
        whole = rng.choice(igraph_cliques(G) or [[]])
        nodes = rng.sample(whole, rng.randint(0, len(whole)))
        cliques = list(lister(G, nodes, backend="mct"))
        assert canonical(cliques) == canonical(lister(G, nodes, backend="networkx"))
        assert all(clique[: len(nodes)] == nodes and clique is not nodes for clique in cliques)


def test_an_isolated_node_is_its_own_clique_and_no_graph_has_none():
    assert list(nx.find_cliques(nx.empty_graph(3), [1], backend="mct")) == [[1]]
    assert list(nx.find_cliques(nx.Graph(), [1], backend="mct")) == []


@pytest.mark.parametrize("nodes", [[0, 2], [9], [1, 1]])
def test_nodes_that_are_no_clique_raise_when_networkx_would(nodes):
    G = nx.path_graph(3)
    G.add_edge(1, 1)
    cliques = nx.find_cliques(G, nodes=nodes, backend="mct")
    with pytest.raises(ValueError, match="do not form a clique"):
        next(cliques)
    with pytest.raises(ValueError, match="do not form a clique"):
        nx.find_cliques_recursive(G, nodes=nodes, backend="mct")


@pytest.mark.parametrize("lister", [*ENUMERATORS, nx.enumerate_all_cliques])
def test_the_graph_is_read_when_networkx_reads_it(lister):
    def with_edits(backend):
        G = nx.path_graph(3)
        cliques = lister(G, backend=backend)
        G.add_edge(2, 3)
        first = next(cliques)
        G.add_edge(3, 4)
        return canonical([first, *cliques])

    assert with_edits("mct") == with_edits("networkx")


@pytest.mark.parametrize("lister", [*ENUMERATORS, nx.enumerate_all_cliques])
def test_cliques_are_fresh_lists_from_a_generator_in_a_repeatable_order(lister):
    G = nx.relabel_nodes(nx.gnp_random_graph(15, 0.6, 3), str)
    cliques = lister(G, backend="mct")
    assert inspect.isgenerator(cliques)
    seen = []
    for clique in cliques:
        seen.append(clique[:])
        clique.clear()
    assert seen == list(lister(G, backend="mct"))


def test_views_multigraphs_and_unsortable_nodes_are_listed():
    G = nx.MultiGraph([(1, "a"), (1, "a"), ("a", (2,)), ((2,), 1), (1, 5), (5, 6), (6, 6)])
    for H in (G, G.subgraph([1, "a", 5, 6]), nx.restricted_view(G, [], [(1, 5, 0)])):
        for lister in (nx.find_cliques, nx.enumerate_all_cliques):
            ours, theirs = (list(map(frozenset, lister(H, backend=name))) for name in ("mct", "networkx"))
            assert len(ours) == len(theirs)
            assert set(ours) == set(theirs)
        assert nx.node_clique_number(H, backend="mct") == nx.node_clique_number(H, backend="networkx")


def test_all_cliques_come_in_networkxs_very_order():
    hubs = [nx.wheel_graph(200), nx.powerlaw_cluster_graph(800, 4, 0.9, 1)]
    fruitless = nx.disjoint_union(nx.turan_graph(40, 2), nx.complete_graph(5))
    for G in [*small_graphs(100, 4, most=14), *hubs, fruitless, nx.turan_graph(150, 2)]:
        ours, theirs = (list(nx.enumerate_all_cliques(G, backend=name)) for name in ("mct", "networkx"))
        assert ours == theirs


def test_a_caller_can_stop_early_among_billions_of_cliques():
    G = groups_of_three(20)
    assert len(next(nx.find_cliques(G, backend="mct"))) == 20
    small = itertools.takewhile(lambda clique: len(clique) < 3, nx.enumerate_all_cliques(G, backend="mct"))
    assert len(list(small)) == len(G) + G.number_of_edges()


def test_node_clique_numbers_are_those_of_a_full_listing(kernel):
    rng = random.Random(5)
    for G in [*small_graphs(200, 5, most=36), *wide_graphs()]:
        expected = numbers_from(igraph_cliques(G))
        assert nx.node_clique_number(G, backend="mct") == expected
        for count in (1, 2, len(G) // 2):
            some = rng.sample(list(G), min(count, len(G)))
            assert nx.node_clique_number(G, some, backend="mct") == {v: expected[v] for v in some}


def test_node_clique_number_does_not_list():
    assert set(nx.node_clique_number(groups_of_three(40), backend="mct").values()) == {40}


@pytest.mark.parametrize("padding", [0, 100])
def test_node_clique_number_returns_networkxs_types(padding):
    G = nx.Graph([(0, 1), (1, 2), (0, 2), (2, (0, 1)), (0, 0)])
    G.add_nodes_from(range(10, 10 + padding))
    assert type(nx.node_clique_number(G, backend="mct")) is defaultdict
    for H in (G, nx.MultiGraph(G), nx.restricted_view(G, [], [(0, 1)])):
        for nodes in (0, (0, 1), [2, 0, 2], [], {1}):
            ours, theirs = (nx.node_clique_number(H, nodes, backend=name) for name in ("mct", "networkx"))
            assert repr(ours) == repr(theirs)
    assert nx.node_clique_number(G, iter([2, 0]), backend="mct") == {2: 3, 0: 3}


def test_node_clique_number_answers_from_the_callers_cliques():
    assert nx.node_clique_number(nx.complete_graph(4), 0, cliques=[[0, 1]], backend="mct") == 2


@pytest.mark.parametrize("backend", ["mct", "networkx"])
def test_node_clique_number_raises_as_networkx_does(backend):
    with pytest.raises(nx.NodeNotFound):
        nx.node_clique_number(nx.path_graph(3), [0, 7], backend=backend)
    with pytest.raises(TypeError):
        nx.node_clique_number(nx.path_graph(3), 7, backend=backend)
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.node_clique_number(nx.DiGraph([(0, 1)]), backend=backend)


@pytest.mark.parametrize(
    "summary",
    [
        nx.number_of_cliques,
        lambda G: sorted(degree for _, degree in nx.make_max_clique_graph(G).degree),
        lambda G: canonical(row for v, row in nx.make_clique_bipartite(G).adjacency() if v < 0),
        lambda G: nx.could_be_isomorphic(G, nx.relabel_nodes(G, str)),
    ],
)
def test_functions_built_on_find_cliques_reach_the_backend_and_agree(summary, monkeypatch, caplog):
    G = nx.karate_club_graph()
    monkeypatch.setattr(nx.config.backend_priority, "algos", [])
    expected = summary(G)
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["mct"])
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert summary(G) == expected
    assert any("Using backend 'mct'" in line and "clique" in line for line in caplog.messages)
