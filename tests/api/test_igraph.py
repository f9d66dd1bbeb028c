"""`nx_mct.igraph`, against igraph's own methods."""

import random
import subprocess
import sys
from functools import partial

import igraph
import networkx as nx
import pytest
from support.forms import as_igraph
from support.oracles import brute_force_weight, is_clique, is_independent

import nx_mct


def normal(cliques):
    return sorted(tuple(sorted(clique)) for clique in cliques)


@pytest.mark.parametrize("seed", range(20))
def test_each_function_agrees_with_igraph(seed):
    G = nx.gnp_random_graph(seed + seed // 2, random.Random(seed).random(), seed)
    g = as_igraph(G)
    clique, independent = nx_mct.igraph.max_clique(g), nx_mct.igraph.max_independent_set(g)
    assert is_clique(G, clique)
    assert is_independent(G, independent)
    assert len(clique) == nx_mct.igraph.clique_number(g) == g.clique_number()
    assert len(independent) == nx_mct.igraph.independence_number(g) == g.independence_number()
    assert sorted(nx_mct.igraph.largest_cliques(g)) == normal(g.largest_cliques())
    for bounds in [(), (3,), (2, 3), (0, 2)]:
        assert sorted(nx_mct.igraph.maximal_cliques(g, *bounds)) == normal(g.maximal_cliques(*bounds))


@pytest.mark.parametrize("n", [0, 1, 7, 18])
def test_lists_and_counts_are_igraphs(n):
    g, ours = as_igraph(nx.gnp_random_graph(n, 0.55, seed=n)), nx_mct.igraph
    maximal_sets, cliques = normal(g.maximal_independent_vertex_sets()), normal(g.cliques())
    assert sorted(ours.largest_independent_vertex_sets(g)) == normal(g.largest_independent_vertex_sets())
    assert sorted(ours.maximal_independent_vertex_sets(g)) == maximal_sets
    assert sorted(ours.maximal_independent_vertex_sets(g, 3, 3)) == [s for s in maximal_sets if len(s) == 3]
    for bounds in [(), (3,), (2, 3), (-1, 2), (2, -1), (99,)]:
        assert sorted(ours.cliques(g, *bounds)) == normal(g.cliques(*bounds))
    counts = [1, *(sum(len(c) == size for c in cliques) for size in range(1, g.clique_number() + 1))]
    assert (ours.count_cliques(g), ours.count_cliques(g, 2)) == (counts, counts[:3])
    assert ours.top_cliques(g, 1000) == sorted(normal(g.maximal_cliques()), key=len, reverse=True)


def test_max_results_ends_an_endless_list():
    ring = igraph.Graph.Ring(1000)
    assert len(set(nx_mct.igraph.maximal_independent_vertex_sets(ring, max_results=5))) == 5
    assert nx_mct.igraph.cliques(igraph.Graph.Full(90), 2, max_results=2) == [(0, 1), (0, 2)]
    with pytest.raises(ValueError, match="max_results"):
        nx_mct.igraph.maximal_cliques(ring, max_results=-1)


def test_results_are_sorted_indices_never_names_and_loops_and_repeats_are_ignored():
    g = igraph.Graph(4, [(3, 1), (1, 3), (3, 2), (2, 1), (0, 0), (0, 1), (0, 2), (0, 0)])
    g.vs["name"] = list("dcba")
    clique = nx_mct.igraph.max_clique(g, containing=[3])
    assert clique == (1, 2, 3)
    assert set(map(type, clique)) == {int}
    assert nx_mct.igraph.max_independent_set(g) == (0, 3)


def test_weights_are_an_attribute_a_mapping_or_a_sequence():
    G = nx.gnp_random_graph(16, 0.5, seed=1)
    g = as_igraph(G)
    g.vs["w"] = values = [float(2**53 - v * v) for v in G]  # whole floats, as GraphML returns them
    exact = list(map(int, values))
    for weights in ("w", values, dict(enumerate(values))):
        assert sum(exact[v] for v in nx_mct.igraph.max_clique(g, weights)) == brute_force_weight(G, exact)
    chosen = nx_mct.igraph.max_independent_set(g, weights="w")
    assert sum(exact[v] for v in chosen) == brute_force_weight(nx.complement(G), exact)
    assert nx_mct.igraph.max_clique(g, weight="w") == nx_mct.igraph.max_clique(g, "w")
    with pytest.raises(TypeError, match="not both"):
        nx_mct.igraph.max_clique(g, "w", weight="w")


@pytest.mark.parametrize("name", nx_mct.igraph.__all__)
def test_directions_are_ignored_with_one_warning_at_the_caller_s_line(name):
    function, arcs = getattr(nx_mct.igraph, name), [(0, 1), (1, 0), (1, 2), (2, 0), (3, 2)]
    function = partial(function, k=2) if name == "top_cliques" else function
    with pytest.warns(RuntimeWarning, match="directions are ignored") as caught:
        assert function(igraph.Graph(arcs, directed=True)) == function(igraph.Graph(arcs))
    assert [warning.filename for warning in caught] == [__file__]


def test_a_time_limit_raises():
    with pytest.raises(nx_mct.TimeLimitReached):
        nx_mct.igraph.clique_number(igraph.Graph.Erdos_Renyi(500, 0.9), time_limit=0.02)


def test_another_kind_of_graph_is_refused():
    with pytest.raises(TypeError, match=r"igraph\.Graph, not networkx"):
        nx_mct.igraph.max_clique(nx.path_graph(2))


def test_a_negative_bound_on_size_is_refused():
    with pytest.raises(ValueError, match="at least 0"):
        nx_mct.igraph.maximal_cliques(igraph.Graph(1), max=-1)


def test_a_bare_import_is_enough(tmp_path):
    code = "import nx_mct, igraph; print(nx_mct.igraph.max_clique(igraph.Graph.Full(3)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "(0, 1, 2)\n"
