import random
from decimal import Decimal

import networkx as nx
import pytest
from networkx.algorithms.approximation import (
    clique_removal,
    large_clique_size,
    max_clique,
    maximum_independent_set,
    min_weighted_vertex_cover,
)
from support.clique_lists import ctrl_c_is_obeyed, small_graphs, varied_graphs
from support.oracles import igraph_clique_number, is_clique, is_independent

FUNCTIONS = [max_clique, large_clique_size, maximum_independent_set]


@pytest.fixture(scope="module")
def intractable():
    """No exact search for a clique or an independent set of this graph ends."""
    G = nx.gnp_random_graph(300, 0.9, 1)
    return {max_clique: G, large_clique_size: G, maximum_independent_set: nx.complement(G)}


def test_sets_are_valid_and_never_smaller_than_networkxs():
    for G in varied_graphs(210, 1, most=24):
        for function, is_valid in ((max_clique, is_clique), (maximum_independent_set, is_independent)):
            nodes = function(G, backend="mct")
            assert type(nodes) is set
            assert is_valid(G, nodes)
            assert len(nodes) >= len(function(G, backend="networkx"))


def test_large_clique_size_is_never_smaller_than_networkxs():
    for G in varied_graphs(210, 2, most=70):
        size = large_clique_size(G, backend="mct")
        assert type(size) is int
        assert size >= large_clique_size(G, backend="networkx")


def test_clique_removal_gives_no_smaller_set_and_no_more_cliques_than_networkxs():
    for G in [nx.Graph(), *varied_graphs(42, 4, most=20)]:
        (ours, cliques), (theirs, their_cliques) = (clique_removal(G, backend=b) for b in ("mct", "networkx"))
        assert is_independent(G, ours)
        assert all(is_clique(G, clique) for clique in cliques)
        assert sorted(v for clique in cliques for v in clique) == sorted(G)
        assert len(ours) >= len(theirs)
        assert len(cliques) <= len(their_cliques)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("pool", [[1], range(1, 99), [-2, 0, 3], [0.5, 2.25], [Decimal(1), Decimal(3)]])
def test_a_vertex_cover_is_never_heavier_than_networkxs(kind, pool):
    rng = random.Random(5)
    for G in map(kind, varied_graphs(14, 5, most=30)):
        G.add_edges_from((v, v) for v in list(G)[::9])
        nx.set_node_attributes(G, {v: rng.choice(pool) for v in list(G)[1:]}, "w")
        weights = G.nodes(data="w", default=1)
        ours, theirs = (min_weighted_vertex_cover(G, "w", backend=b) for b in ("mct", "networkx"))
        assert all(u in ours or v in ours for u, v in G.edges())
        assert sum(weights[v] for v in ours) <= sum(weights[v] for v in theirs)


def test_the_vertex_cover_of_a_path_is_half_of_networkxs():
    assert min_weighted_vertex_cover(nx.path_graph(1001), backend="mct") == set(range(1, 1001, 2))


def test_small_graphs_are_solved_exactly_and_loops_are_ignored():
    for G in small_graphs(100, 3, most=30):
        omega, alpha = igraph_clique_number(G), igraph_clique_number(nx.complement(G))
        G.add_edges_from((v, v) for v in list(G)[::2])
        assert len(max_clique(G, backend="mct")) == large_clique_size(G, backend="mct") == omega
        assert len(maximum_independent_set(G, backend="mct")) == alpha


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_budget_ends_a_hard_search_with_the_same_good_answer_every_time(
    function, intractable, monkeypatch
):
    monkeypatch.setattr(nx.config.backends.mct, "time_limit", 0)  # it is for exact searches only
    answer, again = (function(intractable[function], backend="mct") for _ in range(2))
    assert answer == again
    assert (answer if function is large_clique_size else len(answer)) >= 42


@pytest.mark.parametrize("function", [max_clique, maximum_independent_set])
def test_ctrl_c_is_not_mistaken_for_the_end_of_the_budget(function, intractable, constant):
    constant("backend.approximation.HEURISTIC_WORK", 10**9)
    constant("search.listing.enumeration.HEURISTIC_WORK", 10**9)
    with ctrl_c_is_obeyed():
        function(intractable[function], backend="mct")


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph])
def test_directed_graphs_and_multigraphs_are_refused(function, kind):
    with pytest.raises(nx.NetworkXNotImplemented):
        function(kind([(0, 1)]), backend="mct")


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_help_says_how_the_guarantee_differs(function):
    assert "budget of work" in function.__doc__
