import gc
import itertools
import math
import random
import tracemalloc
import weakref
from collections import deque
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from support.clique_lists import (
    canonical,
    ctrl_c_is_obeyed,
    groups_of_three,
    igraph_cliques,
    small_graphs,
    wide_graphs,
)
from support.oracles import is_clique, to_adjacency, to_igraph

import nx_mct
from nx_mct._native.all_cliques import AllCliques
from nx_mct.search import kernels


@pytest.fixture(scope="module")
def listed():
    return [(G, igraph_cliques(G)) for G in [*small_graphs(150, 1), *wide_graphs()]]


def near_optimal(G, weights, within):
    cliques = igraph_cliques(G.subgraph(v for v in G if weights[v] > 0))
    totals = [sum(Fraction(weights[v]) for v in clique) for clique in cliques]
    floor = max(totals, default=0) - Fraction(within)
    return [clique for clique, total in zip(cliques, totals, strict=True) if total >= floor]


def test_maximal_cliques_are_igraphs(kernel, listed):
    for G, expected in listed:
        assert canonical(nx_mct.maximal_cliques(G)) == expected


def test_min_size_drops_exactly_the_smaller_cliques(kernel, listed):
    for G, cliques in listed:
        largest = max(map(len, cliques), default=0)
        for size in {0, 2, 3, largest // 2, *range(max(largest - 3, 0), largest + 2), 10**30}:
            expected = [clique for clique in cliques if len(clique) >= size]
            assert canonical(nx_mct.maximal_cliques(G, min_size=size)) == expected


def test_a_weight_floor_drops_exactly_the_lighter_cliques(kernel, listed):
    rng = random.Random(2)
    for G, cliques in listed:
        if cliques:
            top = rng.choice([2, 10, 1000, 2**57, 2**70])
            weights = [rng.randint(1, top) for _ in G]
            totals = [sum(weights[v] for v in clique) for clique in cliques]
            for floor in (max(totals), rng.choice(totals), min(rng.choice(totals) + 1, max(totals))):
                expected = [clique for clique, total in zip(cliques, totals, strict=True) if total >= floor]
                assert (
                    canonical(nx_mct.maximum_cliques(G, weight=weights, within=max(totals) - floor))
                    == expected
                )


def test_maximum_cliques_are_those_within_reach_of_the_largest(listed):
    for G, cliques in listed:
        largest = max(map(len, cliques), default=0)
        for within in (0, 0.5, np.int64(1), 2.0):
            expected = [clique for clique in cliques if len(clique) >= largest - within]
            assert canonical(nx_mct.maximum_cliques(G, within=within)) == expected


@pytest.mark.parametrize(
    ("pool", "within"),
    [
        ([7], 7),
        ([1, 2, 3], 1),
        ([-5, 0, 0, 2, 4], 3),
        ([0, -1], 1),
        ([1, 1, 10**6], 1),
        ([2**62, 2**62 - 1, 2**61], 1),
        ([10**30, 10**30 + 1, 1], 1),
        ([0.1, 0.2, 0.3], 1e-9),
        ([0.45, 0.6, 1, -0.5], 0.15),
        ([1e300, 1.0, 1e-300], 1e-300),
        ([0.25, 0.5, 2], Fraction(1, 3)),
    ],
)
def test_weighted_maximum_cliques_match_exact_sums(pool, within):
    rng = random.Random(3)
    for G in small_graphs(30, 3, most=16):
        weights = [rng.choice(pool) for _ in G]
        for slack in (0, within):
            found = nx_mct.maximum_cliques(G, weight=weights, within=slack)
            assert canonical(found) == near_optimal(G, weights, slack)


def test_the_triangle_of_lighter_floats_beats_the_edge():
    G = nx.Graph(["ab", "xy", "yz", "xz"])
    nx.set_node_attributes(G, {"a": 0.6, "b": 0.6, "x": 0.45, "y": 0.45, "z": 0.45}, "w")
    assert list(nx_mct.maximum_cliques(G, weight="w")) == [["x", "y", "z"]]
    assert len(list(nx_mct.maximum_cliques(G, weight="w", within=math.inf))) == 2


def test_no_nodes_give_no_clique_and_isolated_nodes_one_each():
    for lister in (nx_mct.maximal_cliques, nx_mct.maximum_cliques):
        assert list(lister(nx.Graph())) == []
        assert canonical(lister(nx.empty_graph(5))) == [[0], [1], [2], [3], [4]]
        assert list(lister(nx.MultiGraph([(0, 0), (0, 1), (0, 1)]))) == [[0, 1]]


def test_k4_and_an_edge_have_one_clique_of_three_or_more():
    G = nx.disjoint_union(nx.complete_graph(4), nx.path_graph(2))
    assert list(nx_mct.maximal_cliques(G, min_size=3)) == [[0, 1, 2, 3]]


def test_nodes_keep_their_labels_and_the_graphs_order():
    for size in (5, 100):
        labels = [*random.Random(size).sample(range(1000), size), "a", (1, 2), frozenset()]
        G = nx.complete_graph(labels)
        G.add_edge(labels[0], "pendant")
        assert list(nx_mct.maximal_cliques(G, min_size=3)) == list(nx_mct.maximum_cliques(G)) == [labels]


def test_every_kind_of_graph_gives_the_same_list():
    G = nx.gnp_random_graph(30, 0.5, 4)
    compact = nx_mct.Graph.from_edges(G.edges, 30)
    for other in (to_igraph(G), nx.to_numpy_array(G), nx.to_scipy_sparse_array(G), compact):
        assert list(nx_mct.maximal_cliques(other)) == list(nx_mct.maximal_cliques(G))
        assert canonical(nx_mct.maximum_cliques(other)) == canonical(to_igraph(G).largest_cliques())


def test_the_order_is_the_same_on_every_kernel(kernel, monkeypatch):
    G = nx.gnp_random_graph(60, 0.6, 5)
    cliques = list(nx_mct.maximal_cliques(G, min_size=6))
    monkeypatch.delenv("NX_MCT_KERNEL")
    assert list(nx_mct.maximal_cliques(G, min_size=6)) == cliques


def test_later_edits_do_not_reach_an_iterator():
    G = nx.complete_graph(3)
    iterators = [nx_mct.maximal_cliques(G), nx_mct.maximum_cliques(G)]
    G.clear()
    assert [list(cliques) for cliques in iterators] == [[[0, 1, 2]]] * 2


@pytest.mark.parametrize(
    ("lister", "option", "value", "error"),
    [
        ("maximal_cliques", "min_size", -1, ValueError),
        ("maximal_cliques", "min_size", 2.5, TypeError),
        ("maximal_cliques", "min_size", None, TypeError),
        ("maximal_cliques", "min_size", True, TypeError),
        ("maximum_cliques", "within", -1, ValueError),
        ("maximum_cliques", "within", math.nan, ValueError),
        ("maximum_cliques", "within", "1", TypeError),
        ("maximum_cliques", "weight", [1], ValueError),
        ("maximum_cliques", "containing", [0, 2], ValueError),
        ("maximal_cliques", "containing", [7], ValueError),
        ("maximal_cliques", "complement", "no", TypeError),
        ("maximal_cliques", "threads", 0, ValueError),
        ("count_cliques", "max_size", -1, ValueError),
        ("count_cliques", "time_limit", "1", TypeError),
        ("top_cliques", "k", -1, ValueError),
        ("top_cliques", "k", 1.5, TypeError),
    ],
)
def test_a_bad_option_is_named_at_the_call(lister, option, value, error):
    with pytest.raises(error, match=option):
        getattr(nx_mct, lister)(nx.path_graph(3), **{option: value})


def test_a_time_limit_on_the_optimum_is_reported_in_the_users_units(monkeypatch):
    monkeypatch.setattr(nx.config.backends.mct, "time_limit", 0.1)
    G = nx.relabel_nodes(nx.gnp_random_graph(400, 0.9, 6), str)
    with pytest.raises(nx_mct.TimeLimitReached) as stop:
        next(nx_mct.maximum_cliques(G, weight=[0.5] * 400))
    result = stop.value.result
    assert is_clique(G, result.nodes)
    assert result.weight == len(result.nodes) / 2 < result.upper_bound <= 200


@pytest.mark.parametrize("options", [None, {}, {"weight": [0.1] * 60}, {"weight": [0.1, 0.1, 0.3] * 20}])
def test_the_first_of_billions_of_cliques_comes_at_once(options):
    G = groups_of_three(20)
    cliques = nx_mct.maximal_cliques(G) if options is None else nx_mct.maximum_cliques(G, **options)
    assert len(next(cliques)) == 20


def test_bounds_skip_billions_of_cliques_that_are_too_small():
    G = nx.disjoint_union(groups_of_three(30), nx.complete_graph(31))
    assert list(nx_mct.maximal_cliques(G, min_size=31)) == [list(range(90, 121))]
    assert list(nx_mct.maximum_cliques(G, weight=[2, 3, 3] * 30 + [3] * 31)) == [list(range(90, 121))]


def test_a_hub_costs_no_quadratic_memory():
    size, n = 200, 240_000
    spokes = np.stack([np.zeros(n - size, np.int64), np.arange(size, n)], axis=1)
    graph = nx_mct.Graph.from_edges(np.concatenate([np.stack(np.triu_indices(size, 1), axis=1), spokes]))
    assert sorted(map(len, nx_mct.maximal_cliques(graph))) == [2] * (n - size) + [size]
    assert list(nx_mct.maximal_cliques(graph, min_size=size)) == [list(range(size))]


@pytest.mark.parametrize("lister", [nx_mct.maximal_cliques, lambda G: AllCliques(to_adjacency(G), G)])
def test_memory_is_bounded_and_an_abandoned_iterator_frees_it(lister):
    G = groups_of_three(20)
    next(lister(G))
    tracemalloc.start()
    try:
        cliques = lister(G)
        deque(itertools.islice(cliques, 100_000), 0)
        held, peak = tracemalloc.get_traced_memory()
        del cliques
        left = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert peak < 500_000
    assert left < held / 2


def test_the_garbage_collector_is_left_as_it_was():
    try:
        for switch, enabled in ((gc.disable, False), (gc.enable, True)):
            switch()
            assert all(gc.is_tracked(clique) for clique in nx_mct.maximal_cliques(nx.path_graph(5)))
            assert gc.isenabled() is enabled
    finally:
        gc.enable()


def test_an_iterator_in_a_cycle_with_its_nodes_is_collected():
    class Node:
        pass

    nodes = [Node() for _ in range(3)]
    nodes[0].cliques = nx_mct.maximal_cliques(nx.path_graph(nodes))
    next(nodes[0].cliques)
    alive = weakref.ref(nodes[0])
    del nodes
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize(
    "endless",
    [
        lambda graph: deque(nx_mct.maximal_cliques(graph), 0),
        lambda graph: next(nx_mct.maximal_cliques(graph, min_size=70)),
        lambda graph: next(nx_mct.maximum_cliques(graph)),
        lambda graph: nx_mct.top_cliques(graph, 5, weight=[1, 2] * 250),
        nx_mct.count_cliques,
        lambda graph: deque(AllCliques(graph._adjacency, range(500)), 0),
        lambda graph: kernels.load("node_numbers", kernels.chosen()).clique_numbers(graph._adjacency),
    ],
)
def test_ctrl_c_ends_a_search_whether_or_not_it_yields(endless):
    edges = np.argwhere(np.triu(np.random.default_rng(7).random((500, 500)) < 0.9, 1))
    graph = nx_mct.Graph.from_edges(edges)
    next(nx_mct.maximum_cliques(nx.path_graph(2)))  # the imports are not what is interrupted
    with ctrl_c_is_obeyed():
        endless(graph)


@pytest.mark.parametrize(
    "silent",
    [
        lambda graph: list(nx_mct.maximal_cliques(graph, min_size=17)),
        lambda graph: nx_mct.top_cliques(graph, 5, weight=[1, 2] * 150),
        lambda graph: kernels.load("node_numbers", kernels.chosen()).clique_numbers(graph._adjacency),
    ],
)
def test_a_search_that_yields_nothing_looks_up_often(silent, looks):
    """Each takes tens of milliseconds, and a look is also when it heeds Ctrl-C."""
    silent(
        nx_mct.Graph.from_edges(np.argwhere(np.triu(np.random.default_rng(7).random((300, 300)) < 0.6, 1)))
    )
    assert next(looks) >= 10


@pytest.mark.parametrize(("name", "count"), [("Email-Enron", 226_859), ("wiki-Vote", 459_002)])
def test_real_graphs_have_their_known_number_of_maximal_cliques(corpus, name, count):
    G = nx.read_edgelist(corpus / "sparse" / f"{name}.txt.gz")
    assert sum(1 for _ in nx_mct.maximal_cliques(G)) == count
