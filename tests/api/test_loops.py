"""What makes repeated calls cheap gives the same answers as a first, whole reading."""

import copy
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support.forms import FORMS, weighted
from support.oracles import brute_force_weight, shuffled

import nx_mct
from nx_mct import Graph, as_graph
from nx_mct.errors import Expired
from nx_mct.inputs.source import Source

pytestmark = pytest.mark.usefixtures("both_ways")


def edges_of(graph):
    adjacency = graph._adjacency
    return {(v, u) for v in range(len(graph)) for u in adjacency.row(v).tolist() if v < u}


@pytest.mark.parametrize("form", FORMS)
def test_as_graph_gives_the_answers_of_what_it_read(form):
    G = nx.gnp_random_graph(40, 0.5, seed=1)
    graph = as_graph(FORMS[form](G))
    assert edges_of(graph) == set(G.edges)
    assert nx_mct.max_clique(graph) == nx_mct.max_clique(G)
    assert as_graph(graph) is graph
    assert edges_of(pickle.loads(pickle.dumps(graph))) == set(G.edges)


def test_as_graph_keeps_labels_and_attributes_and_forgets_the_original():
    G = weighted(nx.path_graph("abc"), [5, 1, 1], "value")
    G.nodes["a"]["rare"] = 1
    graph = pickle.loads(pickle.dumps(as_graph(G)))
    G.add_edge("a", "c")
    G.nodes["c"]["value"] = 100
    assert nx_mct.max_clique(graph, weight="value") == ["a", "b"]
    with pytest.raises(KeyError, match="'b' has no attribute 'rare'"):
        nx_mct.solve(graph, weight="rare")
    g = FORMS["igraph"](nx.path_graph(3))
    g.vs["value"] = [1, 1, 5]
    for other in g, FORMS["rustworkx"](weighted(nx.path_graph(3), [1, 1, 5], "value")):
        assert nx_mct.max_clique(as_graph(other), weight="value") == [1, 2]


@pytest.mark.parametrize("form", ["graph", "numpy"])
def test_many_threads_may_give_one_graph_new_weights(form):
    G = nx.gnp_random_graph(24, 0.4, seed=2)
    graph, rounds = as_graph(FORMS[form](G)), np.random.default_rng(0).integers(-3, 20, (40, 24))

    def optima(weights):
        return [nx_mct.solve(graph, weight=weights, complement=side).weight for side in (False, True)]

    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(optima, rounds))
    assert found == [[brute_force_weight(H, w.tolist()) for H in (G, nx.complement(G))] for w in rounds]


def test_a_series_is_aligned_by_label():
    pandas = pytest.importorskip("pandas")
    G = nx.path_graph("abc")
    assert nx_mct.max_clique(G, weight=pandas.Series({"c": 5, "z": 99, "b": 1, "a": 2})) == ["b", "c"]
    assert nx_mct.max_clique(nx.path_graph(3), weight=pandas.Series([5.5, 1, 2], [2, 1, 0])) == [1, 2]
    with pytest.raises(KeyError, match="'b'"):
        nx_mct.solve(G, weight=pandas.Series({"a": 1, "c": 5}))


@pytest.mark.parametrize("n", [0, 1, 63, 64, 65, 130, 600])
@pytest.mark.parametrize("p", [0.01, 0.5])
def test_a_dense_matrix_is_read_in_any_order_and_type(n, p, constant):
    constant("inputs.matrices._CELLS_PER_BLOCK", 5000)
    upper = np.triu(np.random.default_rng(n).random((n, n)) < p, 1)
    A = upper | upper.T | np.eye(n, dtype=bool)
    spaced = np.zeros((2 * n, 3 * n), np.float32)[::2, ::-3]
    spaced[:] = A
    for matrix in A, np.asfortranarray(A), A.astype(np.int8) * -3, spaced:
        assert edges_of(as_graph(matrix)) == set(map(tuple, np.argwhere(upper).tolist()))


@pytest.mark.parametrize("complement", [False, True])
def test_a_dense_matrix_costs_at_most_three_matrices_of_bits(tune, constant, complement):
    tune(matrix_vertices=1000, work_limit=10**7)
    constant("search.entrants.MOST_CONFLICTS", 10**5)
    constant("search.fallback.MOST_CONFLICTS", 10**5)
    n = 4096
    upper = np.triu(np.random.default_rng(0).integers(0, 5, (n, n), np.uint8) < 2, 1)
    A = upper | upper.T
    nx_mct.solve(A[:300, :300], threads=1, complement=complement)
    tracemalloc.start()
    try:
        nodes = nx_mct.solve(A, threads=1, complement=complement).nodes
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(nodes) > 7
    assert peak < 3.5 * n * n / 8  # the half is for what is linear in n


@pytest.mark.parametrize(("n", "d"), [(0, 3), (1, 1), (64, 2), (65, 3), (300, 3), (200, 7)])
@pytest.mark.parametrize("tolerance", [0, 0.01, 0.3, float("inf")])
def test_correspondences_agree_with_numpy(n, d, tolerance, constant):
    constant("correspondences._PAIRS_PER_TASK", 2000)
    rng = np.random.default_rng(n)
    for source, target in rng.random((2, n, d)), rng.integers(0, 3, (2, n, d)):  # the second is full of ties
        a, b = (np.sqrt(((p[:, None] - p) ** 2).sum(axis=2)) for p in (source, target))
        expected = np.argwhere(np.triu(abs(a - b) <= tolerance, 1))
        graph = Graph.from_correspondences(source, np.asfortranarray(target), tolerance)
        assert (len(graph), edges_of(graph)) == (n, set(map(tuple, expected.tolist())))


@pytest.mark.parametrize(
    ("source", "tolerance", "error", "words"),
    [
        (np.zeros((3, 2)), 1, ValueError, "one shape"),
        (np.zeros(2), 1, ValueError, r"shape \(n, d\)"),
        ([[0, 0], [0, np.nan]], 1, ValueError, "point 1 of source"),
        ([["a", "b"], ["c", "d"]], 1, TypeError, "real numbers"),
        (np.zeros((2, 2)), -1, ValueError, "at least 0"),
        (np.zeros((2, 2)), np.nan, ValueError, "at least 0"),
        (np.zeros((2, 2)), "1", TypeError, "a number"),
    ],
)
def test_faulty_correspondences_are_named(source, tolerance, error, words):
    with pytest.raises(error, match=words):
        Graph.from_correspondences(source, np.zeros((2, 2)), tolerance)


@pytest.mark.parametrize("make", [nx.Graph, nx.MultiGraph, as_graph])
@pytest.mark.parametrize("p", [0.08, 0.5])
def test_a_neighbourhood_gives_the_answer_of_the_whole_graph(make, p):
    G = nx.relabel_nodes(shuffled(nx.gnp_random_graph(60, p, seed=3), 1), str)
    G.add_edges_from(("hub", v) for v in list(G)[::2])
    G.add_edge("hub", "hub")
    values = [1 + v * v % 13 for v in range(len(G))]
    local, whole = make(weighted(G, values)), G.copy(as_view=True)
    for weight in None, "weight", values, np.array(values), dict(zip(G, values, strict=True)):
        for nodes in [["hub"], *([v] for v in list(G)[:5]), *map(list, list(G.edges)[:5])]:
            options = {"weight": weight, "initial": list(G.edges)[7]}
            ours = nx_mct.solve(local, containing=iter(nodes), **options)
            theirs = nx_mct.solve(whole, containing=nodes, **options)
            assert (ours.nodes, ours.weight, ours.optimal) == (theirs.nodes, theirs.weight, True)
            assert weight is not None or ours.algorithm == theirs.algorithm


class Untouchable(dict):
    def __iter__(self):
        raise AssertionError("a distant node was read")

    get = keys = __iter__


def test_a_question_about_one_node_reads_no_distant_one():
    G = weighted(nx.disjoint_union(nx.wheel_graph(6), nx.complete_graph(500)), range(1, 507))
    for v in range(6, len(G)):
        G._adj[v], G._node[v] = Untouchable(G._adj[v]), Untouchable()
    assert nx_mct.max_clique(G, containing=[1], weight="weight") == [0, 1, 5]
    assert sorted(map(sorted, nx.find_cliques(G, [1], backend="mct"))) == [[0, 1, 2], [0, 1, 5]]
    assert nx.node_clique_number(G, 1, backend="mct") == 3


def test_edits_between_questions_are_seen_and_the_graph_still_copies():
    G = nx.path_graph("abc")
    assert nx_mct.max_clique(G, containing=["a"]) == ["a", "b"]
    G.add_edge("a", "c")
    assert nx_mct.max_clique(G, containing=["a"]) == ["a", "b", "c"]
    G.remove_node("a")
    G.add_edges_from(["ab", "ac"])
    assert nx_mct.max_clique(G, containing=["a"]) == ["b", "c", "a"]
    assert b"nx_mct." not in pickle.dumps(G)
    assert nx_mct.max_clique(copy.deepcopy(G), containing=["a"]) == ["b", "c", "a"]


@pytest.mark.parametrize("form", FORMS)
def test_required_nodes_are_checked_even_if_time_runs_out_before_the_edges_are_read(form, monkeypatch):
    def too_late(*_, **__):
        raise Expired

    G = nx.cycle_graph(5)
    graph = FORMS[form](G)
    monkeypatch.setattr(Source, "adjacency", too_late)
    for u, v in combinations(G, 2):
        assert nx_mct.solve(graph, containing=[v, u], complement=not G.has_edge(u, v)).nodes == [u, v]
        with pytest.raises(ValueError, match=f"{u} and {v}|{v} and {u}"):
            nx_mct.solve(graph, containing=[v, u], complement=G.has_edge(u, v))


@pytest.mark.parametrize("exponent", [-565, -1000, 400])
def test_correspondences_do_not_depend_on_the_scale(exponent):
    source, target = np.random.default_rng(0).random((2, 100, 3))
    usual = nx_mct.Graph.from_correspondences(source, target, 0.1)._adjacency
    scaled = nx_mct.Graph.from_correspondences(*np.ldexp([source, target], exponent), np.ldexp(0.1, exponent))
    assert 0 < usual.density < 0.5
    assert np.array_equal(scaled._adjacency.neighbours, usual.neighbours)
