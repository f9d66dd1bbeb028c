"""Graph.from_sets, and the cliques that it keeps."""

import itertools
import math
import pickle
import random
from functools import partial

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from support.independent_oracles import program_optimum
from support.oracles import to_adjacency

import nx_mct
from nx_mct import Graph
from nx_mct._native import set_systems, subgraph
from nx_mct.search import dispatch
from nx_mct.search.clique.engine import CliqueEngine
from nx_mct.search.transforms import components, huge
from nx_mct.search.transforms.lift import through
from nx_mct.search.transforms.reductions import reduced
from nx_mct.search.transforms.simple import divided, without_required
from nx_mct.search.workers import scheduler
from nx_mct.search.workers.search import Entrant


def random_sets(rng, n, elements, most):
    return [rng.choices(range(elements), k=rng.randint(0, most)) for _ in range(n)]


def rows_of(cliques):
    return sorted(tuple(cliques.members[a:b].tolist()) for a, b in itertools.pairwise(cliques.offsets))


def same(a, b):
    return all(map(np.array_equal, a, b))


@pytest.mark.parametrize(
    ("n", "elements", "most"), [(0, 1, 0), (3, 1, 0), (9, 3, 6), (80, 90, 4), (300, 40, 3)]
)
def test_sets_are_adjacent_if_they_meet_and_each_shared_element_is_a_clique(n, elements, most):
    for seed in range(5):
        sets = random_sets(random.Random(seed), n, elements, most)
        G = nx.empty_graph(n)
        G.add_edges_from((u, v) for u, v in itertools.combinations(G, 2) if set(sets[u]) & set(sets[v]))
        holders = {tuple(v for v in G if element in sets[v]) for element in range(elements)}
        graph = Graph.from_sets(sets)
        assert same(graph._adjacency, to_adjacency(G))
        assert rows_of(graph._cliques) == sorted(row for row in holders if len(row) > 1)


@pytest.mark.parametrize(
    "sets",
    [
        [{"a", None}, frozenset([None, (1, 2)]), {(1, 2): "its keys count", 7: 0}],
        np.array([[1, 2], [2, 3], [3, 4]]),
        [[-1], [-1, 2**70], [2**70]],
        [[2**63], [2**63, 2**63 + 1], [2**63 + 1, 0]],
        [range(2), np.array([1.0, 2.5]), (x for x in [2.5])],
        (pair for pair in ["ab".partition("b")[:2], ["b", "c"], ["c"]]),
    ],
)
def test_any_iterables_of_hashable_elements_will_do(sets):
    assert same(Graph.from_sets(sets)._adjacency, to_adjacency(nx.path_graph(3)))


def test_the_keys_of_a_mapping_name_the_nodes_and_their_weights():
    graph = Graph.from_sets({"x": [1, 2], "y": [2, 3], ("z", 0): [3], None: []})
    assert nx_mct.max_independent_set(graph) == ["x", ("z", 0), None]
    assert nx_mct.max_independent_set(graph, weight={"x": 1, "y": 3, ("z", 0): 1, None: 1}) == ["y", None]
    assert nx_mct.max_clique(graph, containing=["x"]) == ["x", "y"]


def test_a_series_is_a_mapping_and_a_table_is_refused():
    pd = pytest.importorskip("pandas")
    table = pd.DataFrame({"bid": ["b", "a", "b", "c"], "lot": [1, 1, 2, 2]})
    assert nx_mct.max_independent_set(Graph.from_sets(table.groupby("bid")["lot"].unique())) == ["a", "c"]
    with pytest.raises(ValueError, match="a label twice"):
        Graph.from_sets(pd.Series([[1], [2]], ["a", "a"]))
    with pytest.raises(TypeError, match="not DataFrame"):
        Graph.from_sets(table)


@pytest.mark.parametrize(
    ("sets", "error", "message"),
    [
        (5, TypeError, "sequence or mapping of sets, not int"),
        (nx.grid_2d_graph(2, 2), TypeError, "not Graph"),
        (scipy.sparse.csr_array(np.eye(2)), TypeError, "not csr_array"),
        ({frozenset([1])}, TypeError, "no order"),
        ([[1], 2], TypeError, "set 1 must be a collection"),
        (np.arange(3), TypeError, "set 0 must be a collection"),
        ({"a": [1], "b": [[1]]}, TypeError, "set 'b' .* unhashable type: 'list'"),
        ({"a": "lot 1"}, TypeError, "set 'a' is a string"),
        (np.eye(2, dtype=bool), TypeError, "set 0 .* mask"),
        ([[1], [], [math.nan], [math.nan]], ValueError, "set 2 has NaN"),
        (np.array([[1, 2], [3, np.nan]], np.float32), ValueError, "set 1 has NaN"),
    ],
)
def test_bad_sets_are_named(sets, error, message):
    with pytest.raises(error, match=message):
        Graph.from_sets(sets)


def test_a_pickle_keeps_the_labels_and_the_cliques():
    twin = pickle.loads(pickle.dumps(Graph.from_sets({"a": [1], "b": [1, 2], "c": [2, 1]})))
    assert nx_mct.max_clique(twin) == ["a", "b", "c"]
    assert rows_of(twin._cliques) == [(0, 1, 2), (1, 2)]
    assert not twin._cliques.members.flags.writeable


def test_a_pickle_from_before_graphs_had_cliques_loads():
    class Earlier:
        def __reduce__(self):
            return Graph._of, (to_adjacency(nx.path_graph(3)), ["a", "b", "c"], {"weight": [1, 5, 1]})

    assert nx_mct.max_independent_set(pickle.loads(pickle.dumps(Earlier())), weight="weight") == ["b"]


def test_restricted_cliques_lose_deleted_vertices_and_go_with_a_deleted_edge():
    rng = random.Random(0)
    for size in [0, 1, *range(2, 41, 2)]:
        graph = Graph.from_sets(random_sets(rng, 40, 25, 4))
        kept = np.array(sorted(rng.sample(range(40), size)), np.int32)
        smaller, name = subgraph.induced(graph._adjacency, kept), {v: i for i, v in enumerate(kept.tolist())}
        G = nx.empty_graph(size)
        G.add_edges_from((u, v) for v in G for u in smaller.row(v).tolist() if u < v and rng.random() < 0.9)
        rows = {tuple(name[v] for v in row if v in name) for row in rows_of(graph._cliques)}
        whole = [row for row in rows if all(G.has_edge(*pair) for pair in itertools.combinations(row, 2))]
        left = set_systems.restricted(graph._cliques, kept, to_adjacency(G), math.inf)
        assert rows_of(left) == sorted(row for row in whole if len(row) > 1)


def clusters(rng):
    """Three groups of sets that are too entangled to reduce, and some that are not."""
    sets = [[(group, x) for x in rng.sample(range(30), 3)] for group in range(3) for _ in range(50)]
    sets += [[(rng.randrange(3), rng.randrange(30)), -i] for i in range(3)] + [[-1], [-2, -9], [-9]]
    rng.shuffle(sets)
    return Graph.from_sets(sets)


@pytest.mark.parametrize("scale", [0, 6, 10**30])
def test_true_cliques_reach_each_component_through_every_transform(scale, monkeypatch):
    rng, seen = random.Random(scale), []

    def entrants(problem, run):
        G = nx.Graph((u, v) for v in range(problem.adjacency.n) for u in problem.adjacency.row(v).tolist())
        pairs = {pair for row in rows_of(problem.cliques) for pair in itertools.combinations(row, 2)}
        assert all(G.has_edge(*pair) for pair in pairs)
        seen.append(len(pairs) / G.number_of_edges())
        return [Entrant(CliqueEngine)]

    small = partial(through, reduced, partial(components.solve, partial(scheduler.search, entrants)))
    positive = partial(huge.solve, small) if scale > 2**62 else partial(through, divided, small)
    graph = clusters(rng)
    weights = [
        scale * rng.randint(8, 10) + (scale > 2**62) * 3**v % 7**30 if scale else 1 for v in range(156)
    ]
    expected = nx_mct.solve(graph, complement=True, weight=weights, containing=[5])
    monkeypatch.setattr(dispatch, "solve", partial(through, without_required, positive))
    assert nx_mct.solve(graph, complement=True, weight=weights, containing=[5]).weight == expected.weight
    assert len(seen) >= 2
    assert min(seen) > 0.8


def test_the_best_disjoint_sets_are_those_of_an_integer_program():
    rng = random.Random(0)
    for graph in (clusters(rng) for _ in range(3)):
        weights = [rng.randint(1, 9) for _ in range(len(graph))]
        result = nx_mct.solve(graph, complement=True, weight=weights)
        assert result.optimal
        assert result.weight == program_optimum(graph._adjacency, np.array(weights))
