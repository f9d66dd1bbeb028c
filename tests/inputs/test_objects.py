"""Every kind of graph object gives the adjacency that plain Python reads from it."""

import contextlib
import itertools
import random
import re
import sys
import threading
import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
import scipy.sparse as sp
from networkx.algorithms.approximation.kcomponents import _AntiGraph
from support.forms import FORMS, as_igraph, as_rustworkx, as_scipy
from support.oracles import shuffled, to_adjacency

from nx_mct._native.edges import unmatched_cell
from nx_mct._native.igraph_edges import copy_pairs
from nx_mct.errors import Expired
from nx_mct.inputs import igraph_graphs
from nx_mct.inputs.source import load


def assert_reads_as(graph, G):
    for found, expected in zip(load(graph).adjacency(), to_adjacency(G), strict=True):
        assert found.dtype == expected.dtype
        assert found.flags.c_contiguous
        assert found.tolist() == expected.tolist()


def sample(n=90, p=0.8, seed=0):
    G = shuffled(nx.gnp_random_graph(n, p, seed), seed)
    G.add_edges_from((v, v) for v in range(0, n, 7))
    return G


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("n", "p"), [(0, 0), (1, 0), (5, 0), (2, 1), (65, 1), (130, 0.6), (300, 0.02)])
def test_every_form_of_a_graph_reads_the_same(form, n, p):
    G = sample(n, p)
    assert_reads_as(FORMS[form](G), G)


def test_reading_stops_at_the_deadline():
    g, A = igraph.Graph.Full(800), np.ones((800, 800))
    G = nx.complete_graph(300)
    rusty = rustworkx.generators.complete_graph(800)
    for graph in (g, A, sp.csr_array(A), G, nx.subgraph_view(G, filter_edge=even_sum), rusty):
        with pytest.raises(Expired):
            load(graph).adjacency(deadline=0)


class Colliding:
    def __init__(self, number):
        self.number = number

    def __hash__(self):
        return self.number % 3

    def __eq__(self, other):
        return isinstance(other, Colliding) and self.number == other.number


LABELS = {
    "negative": lambda v: v - 45,
    "spread": lambda v: v << 20,
    "at the ends of 64 bits": lambda v: 2**63 - 1 - v if v % 2 else v - 2**63,
    "across 64 bits": lambda v: 2**63 - 40 + v,
    "equal hashes": lambda v: v * (2**61 - 1),
    "strings": lambda v: f"node {v}",
    "numpy": np.int64,
    "unsortable": lambda v: (v, str(v), (v,), frozenset([v]), v + 0.5)[v % 5],
    "colliding": Colliding,
}


@pytest.mark.parametrize("label", LABELS.values(), ids=LABELS)
def test_nodes_may_be_anything_hashable(label):
    plain = sample()
    G = nx.Graph()
    G.add_nodes_from(map(label, plain))
    G.add_edges_from((label(u), label(v)) for u, v in plain.edges())
    assert_reads_as(G, plain)
    view = G.subgraph(list(G)[::2])
    assert_reads_as(view, view)
    assert load(G).labels_of([3, 1]) == [label(3), label(1)]


def test_a_neighbour_key_may_equal_a_node_without_being_it():
    G = nx.empty_graph(5)
    G.add_edges_from([(0, True), (0, np.int64(2)), (0, 3), (1.0, 2.0), (False, np.float32(4))])
    assert_reads_as(G, nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (0, 4)]))


def test_a_graph_whose_dicts_are_in_different_orders_or_of_other_types_is_read():
    class Fields(dict):
        pass

    class Custom(nx.Graph):
        node_dict_factory = adjlist_outer_dict_factory = adjlist_inner_dict_factory = Fields

    G = sample()
    assert_reads_as(Custom(G), G)
    H = G.copy()
    H._adj[3] = H._adj.pop(3)
    assert_reads_as(H, G)


def test_a_subclass_that_stores_its_complement_is_read_as_it_presents_itself():
    anti = _AntiGraph()
    anti.add_nodes_from(range(4))
    anti.add_edge(0, 1)
    assert load(anti).adjacency().neighbours.tolist() == [2, 3, 2, 3, 0, 1, 3, 0, 1, 2]


def even_sum(u, v, *key):
    return (u + v) % 2 == 0


VIEWS = {
    "small subgraph": lambda G: G.subgraph(range(20, 40)),
    "nested": lambda G: nx.induced_subgraph(nx.restricted_view(G, [1, 2], []), range(70)),
    "edge filter": lambda G: nx.subgraph_view(G, filter_edge=even_sum),
    "two edge filters": lambda G: nx.subgraph_view(
        nx.subgraph_view(G, filter_edge=even_sum), filter_edge=lambda u, v, *key: u * v % 3 == 1
    ),
    "edge subgraph": lambda G: G.edge_subgraph(list(G.edges)[::3]),
    "plain view": lambda G: G.copy(as_view=True),
    "undirected view": lambda G: nx.DiGraph(list(G.edges())).to_undirected(as_view=True),
    "part of one": lambda G: nx.MultiDiGraph(list(G.edges())).to_undirected(as_view=True).subgraph(range(50)),
}


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("view_of", VIEWS.values(), ids=VIEWS)
def test_a_view_shows_only_what_it_lets_through(view_of, kind):
    view = view_of(kind(sample()))
    assert_reads_as(view, view)


def test_a_filter_of_nodes_is_not_called_for_each_edge():
    calls = []
    view = nx.subgraph_view(nx.complete_graph(50), filter_node=lambda v: calls.append(v) or v > 0)
    assert load(view).adjacency().m == 49 * 48 // 2
    assert len(calls) <= 100


def test_directed_graphs_are_refused_with_the_cure():
    with pytest.raises(nx.NetworkXNotImplemented, match="to_undirected"):
        load(nx.DiGraph([(0, 1)]))
    with pytest.raises(TypeError, match="to_undirected"):
        load(rustworkx.PyDiGraph())


@pytest.mark.parametrize(
    ("value", "cure"),
    [("a.clq", "read_graph"), ([(0, 1)], "from_edges"), ({0: [1]}, "nx.Graph"), (None, "None")],
)
def test_what_is_no_graph_is_refused_with_the_cure(value, cure):
    with pytest.raises(TypeError, match=cure):
        load(value)


def heaviest_cliques(G, weights):
    totals = {frozenset(c): sum(weights[v] for v in c) for c in nx.enumerate_all_cliques(G)}
    best = max(totals.values())
    return {clique for clique, total in totals.items() if total == best}


@pytest.mark.parametrize(
    "choices", [None, [1, 2, 3], [-5, 0, 4, 5], [0.5, 0.75], [10**30, 10**30 + 1], [10**400]]
)
def test_the_degree_filter_keeps_every_maximum_clique(constant, choices):
    constant("inputs.networkx_graphs._NODES_TO_FILTER", 1)
    dropped = 0
    for seed in range(12):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(100, 130, seed)
        G.add_edges_from(itertools.combinations(rng.sample(range(100), 5), 2))
        G.add_edges_from(itertools.combinations(range(100, 105), 2))  # a tie, at the least degree possible
        G.add_edge(0, 0)
        G = G.subgraph(range(3, 105)) if seed % 2 else G
        weights = {v: rng.choice(choices or [1]) for v in G}
        source = load(G, choices and weights)
        adjacency, nodes = source.adjacency(only_maximum=True), list(G)
        kept = nx.empty_graph(nodes)
        kept.add_edges_from((nodes[v], nodes[u]) for v in range(len(G)) for u in adjacency.row(v))
        assert heaviest_cliques(kept, weights) == heaviest_cliques(G, weights)
        assert source.is_sparse
        dropped += to_adjacency(G).m - adjacency.m
    assert dropped or choices == [10**400]


def test_the_degree_filter_does_not_depend_on_the_order_of_edges():
    G = nx.barabasi_albert_graph(6000, 2, seed=1)
    G.add_edges_from(itertools.combinations(range(6), 2))
    H = nx.empty_graph(6000)
    H.add_edges_from(random.Random(0).sample(list(G.edges()), G.size()))
    first, second = (load(graph).adjacency(only_maximum=True) for graph in (G, H))
    assert 0 < first.m < G.size() / 2
    assert all(map(np.array_equal, first, second))


@pytest.mark.parametrize(("m", "sparse"), [(19, True), (20, False)])
def test_the_density_is_that_of_the_whole_graph_without_loops(constant, m, sparse):
    constant("inputs.networkx_graphs._NODES_TO_FILTER", 1)
    G = nx.gnm_random_graph(20, m, seed=0)
    G.add_edge(0, 0)
    source = load(G)
    source.adjacency(only_maximum=True)
    assert source.is_sparse == sparse


class Slow(int):
    """Its hash runs Python code, during which other threads get their turn."""

    def __hash__(self):
        return int(self)


@pytest.mark.parametrize("label", [int, Slow])
def test_a_graph_edited_by_another_thread_is_read_soundly_or_raises(label):
    G = nx.relabel_nodes(nx.gnp_random_graph(60, 0.5, seed=0), label)
    stop, rng, interval = threading.Event(), random.Random(0), sys.getswitchinterval()

    def edit():
        while not stop.is_set():
            v = rng.randrange(60)
            G.remove_node(v)
            G.add_edges_from((label(v), label(u)) for u in rng.sample(range(60), 30))

    editor = threading.Thread(target=edit)
    sys.setswitchinterval(1e-5)
    editor.start()
    read = []
    try:
        for _ in range(150):
            with contextlib.suppress(KeyError, RuntimeError):
                read.append(load(G).adjacency())
    finally:
        stop.set()
        editor.join()
        sys.setswitchinterval(interval)
    read.append(load(G).adjacency())
    assert all(unmatched_cell(adjacency) is None for adjacency in read)


def test_a_row_emptied_while_it_is_read_does_not_crash():
    armed = []

    class Saboteur(int):
        def __hash__(self):
            if armed and self > 100:
                G._adj[0].clear()
            return int(self)

    G = nx.empty_graph(300)
    G.add_edges_from((0, Saboteur(v)) for v in range(1, 300))
    armed.append(True)
    adjacency = load(G).adjacency()
    assert 100 <= adjacency.m < 299
    assert unmatched_cell(adjacency) is None


def test_reading_leaks_no_reference_even_when_it_fails():
    class Fickle(str):
        def __hash__(self):
            if broken:
                raise ZeroDivisionError
            return str.__hash__(self)

    broken, node = False, "".join(["no", "de"])
    G = nx.empty_graph(["a", node, "c"])
    G.add_edges_from([("a", node), ("a", Fickle("c"))])
    before = sys.getrefcount(node)
    load(G).adjacency()
    broken = True
    with pytest.raises(ZeroDivisionError):
        load(G).adjacency()
    assert sys.getrefcount(node) == before


@pytest.mark.parametrize("directly", [True, False])
def test_igraph_is_read_the_same_through_its_capsule_and_its_methods(monkeypatch, directly):
    assert igraph_graphs.layout_is_known() or sys.maxsize < 2**32
    if not directly:
        monkeypatch.setattr(igraph_graphs, "layout_is_known", lambda: False)
    G = sample()
    g = igraph.Graph(len(G), [*G.edges(), *G.edges()])
    assert_reads_as(g, G)
    g.delete_vertices(range(10))
    assert_reads_as(g, nx.restricted_view(G, range(10), []))
    with pytest.warns(RuntimeWarning, match="directions"):
        assert_reads_as(igraph.Graph(len(G), [(v, u) for u, v in G.edges()], directed=True), G)


def test_a_capsule_that_does_not_match_the_graph_is_not_trusted():
    g = as_igraph(nx.path_graph(4))
    assert copy_pairs(g, g.__graph_as_capsule(), 5, 3) is None
    assert copy_pairs(g, g.__graph_as_capsule(), 4, 4) is None
    assert copy_pairs(g, object(), 4, 3) is None


@pytest.mark.parametrize("long_row", [0, 1000])
def test_rustworkx_may_have_holes_and_parallel_edges(constant, long_row):
    constant("inputs.rustworkx_graphs._LONG_ROW", long_row)
    G = sample()
    graph = as_rustworkx(G)
    graph.add_edges_from_no_data(list(G.edges()))
    graph.remove_nodes_from([0, 17, 89])
    G.remove_nodes_from([0, 17, 89])
    assert_reads_as(graph, G)
    assert load(graph).labels_of(range(len(G))) == list(G)


SPARSE = [
    getattr(sp, f"{layout}_{kind}")
    for layout in ("csr", "csc", "coo", "lil", "dok", "bsr", "dia")
    for kind in ("array", "matrix")
]
MATRICES = [np.array, np.asfortranarray, np.ma.array, lambda A: A.view(np.matrix), *SPARSE]


@pytest.mark.parametrize("make", MATRICES)
@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32, complex])
def test_any_non_zero_cell_off_the_diagonal_is_an_edge(constant, make, dtype):
    constant("inputs.matrices._CELLS_PER_BLOCK", 100)
    G = sample(23, 0.4)
    values = np.random.default_rng(0).choice([-3, 1, 128], (23, 23))
    assert_reads_as(make((nx.to_numpy_array(G) * values).astype(int).astype(dtype)), G)


@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_stored_zeros_and_cancelling_repeats_are_no_edges_and_the_matrix_is_unchanged(layout, index):
    values = np.array([0.0, 1, 2, -2, 1, 0, 5, 5])
    columns, starts = np.array([2, 1, 3, 3, 0, 0, 3, 2], index), np.array([0, 4, 5, 7, 8], index)
    if layout == "coo":
        A = sp.coo_array((values.copy(), (np.repeat(np.arange(4, dtype=index), np.diff(starts)), columns)))
    else:
        A = getattr(sp, f"{layout}_array")((values.copy(), columns.copy(), starts))
    assert_reads_as(A, nx.Graph([(0, 1), (2, 3)]))
    assert A.data.tolist() == values.tolist()


@pytest.mark.parametrize("make", MATRICES)
def test_a_faulty_matrix_is_refused_with_the_cell_and_the_cure(constant, make):
    constant("inputs.matrices._CELLS_PER_BLOCK", 10)
    with pytest.raises(ValueError, match=r"shape \(3, 2\).*from_edges"):
        load(make(np.ones((3, 2))))
    A = np.ones((5, 5))
    A[3, 3] = np.nan
    assert load(make(A)).adjacency().m == 10
    A[4, 1] = np.nan
    with pytest.raises(ValueError, match=r"cell \(4, 1\).*NaN.*nan_to_num"):
        load(make(A)).adjacency()
    A[4, 1] = 0
    with pytest.raises(ValueError, match=r"cell \(1, 4\) is non-zero.*\(A != 0\) \+ \(A.T != 0\)"):
        load(make(A)).adjacency()
    assert load((make(A) != 0) + (make(A).T != 0)).adjacency().m == 10


@pytest.mark.parametrize("make", [np.ascontiguousarray, np.asfortranarray, sp.csr_array])
def test_every_asymmetry_of_four_nodes_is_found_and_rightly_named(make):
    for cells in itertools.product([0, 1], repeat=12):
        A = np.zeros((4, 4), int)
        A[~np.eye(4, dtype=bool)] = cells
        if (A == A.T).all():
            assert 2 * load(make(A)).adjacency().m == A.sum()
            continue
        with pytest.raises(ValueError, match="not symmetric") as caught:
            load(make(A)).adjacency()
        cell = tuple(map(int, re.findall(r"\d", str(caught.value))[:2]))
        assert A[cell]
        assert not A.T[cell]


def test_other_arrays_are_refused():
    with pytest.raises(TypeError, match="numbers"):
        load(np.array([["0", "1"], ["1", "0"]]))
    with pytest.raises(ValueError, match="shape"):
        load(np.zeros(4))
    with pytest.raises(TypeError, match="filled"):
        load(np.ma.masked_equal(np.ones((2, 2)), 1)).adjacency()
    damaged = as_scipy(nx.path_graph(3))
    damaged.indices[0] = 99
    with pytest.raises(ValueError, match="99"):
        load(damaged).adjacency()


def test_a_two_by_two_array_is_a_matrix():
    assert load(np.array([[2, 3], [4, 5]])).adjacency().neighbours.tolist() == [1, 0]


@pytest.mark.parametrize("form", ["networkx", "igraph", "rustworkx", "scipy"])
def test_reading_a_sparse_graph_takes_under_thirty_bytes_an_edge(form):
    graph = FORMS[form](nx.gnm_random_graph(3000, 30_000, seed=0))
    load(graph)
    tracemalloc.start()
    try:
        load(graph).adjacency()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 8 * 30_000 < peak < 30 * 30_000


def test_nodes_named_in_an_argument_become_vertices_or_a_clear_error():
    source = load(nx.path_graph(["a", "b", (1, 2)]))
    assert source.vertices_of(iter([(1, 2), "a"]), "initial").tolist() == [2, 0]
    for nodes, words in [(["z"], "initial has 'z'"), (["a", "a"], "twice"), ([["a"]], "not a node")]:
        with pytest.raises(ValueError, match=words):
            source.vertices_of(nodes, "initial")
    for lone, example in [("a", r"\['a'\]"), (3, r"\[3\]"), (None, r"\(\)")]:
        with pytest.raises(TypeError, match=f"collection of nodes, such as {example}"):
            source.vertices_of(lone, "initial")
