"""Small inputs of the kinds that have broken other clique solvers, through every front door."""

import itertools
import json
import threading

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
from support.forms import FORMS, as_igraph, weighted

import nx_mct
from nx_mct import cli

pytestmark = pytest.mark.filterwarnings("error")
every_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
DOORS = [*FORMS, "nx_mct.igraph", "command"]
every_door = pytest.mark.parametrize("best", DOORS, indirect=True)
every_door_and_dispatch = pytest.mark.parametrize("best", [*DOORS, "dispatch"], indirect=True)


@pytest.fixture
def best(request, tmp_path, capsys):
    """best(G, weights, independent): the nodes that one door chooses, for a graph on 0..n-1."""

    def command(G, weights, independent):
        lines = [f"p edge {len(G)} {G.size()}", *(f"e {u + 1} {v + 1}" for u, v in G.edges())]
        lines += [f"n {v + 1} {weight}" for v, weight in enumerate(weights or [])]
        path = tmp_path / "case.clq"
        path.write_text("\n".join(lines) + "\n")
        assert cli.main([str(path), "--json", *["--independent-set"] * independent]) == 0
        return [v - 1 for v in json.loads(capsys.readouterr().out)["nodes"]]

    def choose(G, weights=None, independent=False):
        name = "max_independent_set" if independent else "max_clique"
        if request.param == "command":
            return command(G, weights, independent)
        if request.param == "nx_mct.igraph":
            return list(getattr(nx_mct.igraph, name)(as_igraph(G), weights))
        if request.param == "dispatch":
            return nx.max_weight_clique(weighted(G, weights or []), weights and "weight", backend="mct")[0]
        return getattr(nx_mct, name)(FORMS[request.param](G), weight=weights)

    return choose


@every_door_and_dispatch
@pytest.mark.parametrize(("n", "size"), [(0, 0), (1, 1), (5, 1)])
def test_graphs_without_edges(best, n, size):
    assert len(best(nx.empty_graph(n))) == size


@every_form
@pytest.mark.parametrize("n", [0, 1, 5])
def test_graphs_without_edges_have_their_numbers_sets_and_lists(form, n):
    graph = form(nx.empty_graph(n))
    assert nx_mct.clique_number(graph) == nx_mct.graph_clique_number(graph) == min(n, 1)
    assert nx_mct.max_independent_set(graph) == list(range(n))
    assert nx_mct.min_vertex_cover(graph) == []
    assert sorted(nx_mct.maximal_cliques(graph)) == [[v] for v in range(n)]


@every_door_and_dispatch
def test_a_loop_does_not_enlarge_a_clique(best):
    assert best(nx.Graph([(0, 0), (0, 1)])) == [0, 1]


@every_door
def test_a_loop_does_not_change_an_independent_set(best):
    assert len(best(nx.Graph([(0, 0), (0, 1)]), independent=True)) == 1
    assert best(nx.Graph([(0, 0), (0, 1)]), [2, 1], independent=True) == [0]


@every_form
def test_graph_clique_number_finds_a_triangle_with_a_tail(form):
    assert nx_mct.graph_clique_number(form(nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3)]))) == 3


@every_door_and_dispatch
def test_equal_weights_take_the_whole_triangle(best):
    assert best(nx.complete_graph(3), [7] * 3) == [0, 1, 2]


def test_equal_weights_are_added_up_not_counted():
    G = weighted(nx.complete_graph(3), [7] * 3)
    assert nx_mct.solve(G, weight="weight").weight == nx.max_weight_clique(G, backend="mct")[1] == 21


EDGE_AND_TRIANGLE = [(0, 1), (2, 3), (3, 4), (2, 4)]
FRACTIONS = [0.6, 0.6, 0.45, 0.45, 0.45]


@every_door
def test_fractional_weights_are_not_rounded(best):
    assert best(nx.Graph(EDGE_AND_TRIANGLE), FRACTIONS) == [2, 3, 4]


def test_fractional_weights_are_refused_through_networkx():
    with pytest.raises(ValueError, match="not an integer"):
        nx.max_weight_clique(weighted(nx.Graph(EDGE_AND_TRIANGLE), FRACTIONS), backend="mct")


def test_a_weight_set_in_place_is_seen_by_the_next_call():
    G, g = weighted(nx.path_graph(3), [5, 1, 1]), igraph.Graph([(0, 1), (1, 2)])
    g.vs["weight"] = [5, 1, 1]
    for nodes, total in [([0, 1], 6), ([1, 2], 101)]:
        assert nx.max_weight_clique(G, backend="mct") == (nodes, total)
        assert nx_mct.solve(G, weight="weight").weight == nx_mct.solve(g, weight="weight").weight == total
        assert nx_mct.igraph.max_clique(g, "weight") == tuple(nodes)
        G.nodes[2]["weight"] = g.vs[2]["weight"] = 100


@pytest.mark.parametrize(("door", "kind"), [(nx_mct.igraph, tuple), (nx_mct, list)])
def test_igraph_arcs_count_as_edges_with_one_warning_and_stay_as_they_are(door, kind):
    arcs = [(0, 1), (1, 0), (1, 2), (2, 0)]
    g = igraph.Graph(arcs, directed=True)
    with pytest.warns(RuntimeWarning) as caught:
        assert door.max_clique(g) == kind((0, 1, 2))
    assert len(caught) == 1
    assert g.is_directed()
    assert g.get_edgelist() == arcs


def test_rustworkx_keeps_its_indices_after_a_removal():
    graph = rustworkx.generators.complete_graph(4)
    graph.remove_node(1)
    assert nx_mct.max_clique(graph) == [0, 2, 3]
    assert [sorted(clique) for clique in nx_mct.maximal_cliques(graph)] == [[0, 2, 3]]
    assert nx_mct.max_independent_set(graph, weight={0: 1, 2: 1, 3: 2}) == [3]


@every_form
@pytest.mark.parametrize("name", ["maximal_cliques", "maximum_cliques"])
def test_the_first_of_billions_of_cliques_comes_at_once(form, name):
    G = nx.complete_multipartite_graph(*[3] * 20)
    assert sorted(v // 3 for v in next(getattr(nx_mct, name)(form(G)))) == list(range(20))


def test_the_first_of_billions_of_cliques_comes_at_once_through_networkx():
    assert len(next(nx.find_cliques(nx.complete_multipartite_graph(*[3] * 20), backend="mct"))) == 20


@every_form
def test_a_least_size_leaves_out_the_smaller_maximal_cliques(form):
    G = nx.Graph([*itertools.combinations(range(4), 2), (4, 5)])
    assert [sorted(clique) for clique in nx_mct.maximal_cliques(form(G), min_size=3)] == [[0, 1, 2, 3]]
    assert nx_mct.igraph.maximal_cliques(as_igraph(G), min=3) == [(0, 1, 2, 3)]


@pytest.fixture(scope="module")
def long_path():
    return nx.path_graph(250_001)


@pytest.mark.parametrize(
    "best", ["networkx", "rustworkx", "scipy", "nx_mct.igraph", "command"], indirect=True
)
def test_a_long_path_is_solved_without_its_complement(best, long_path):
    assert best(long_path, independent=True) == list(range(0, 250_001, 2))


@every_door
def test_a_heavy_centre_outweighs_the_leaves_of_a_star(best):
    assert best(nx.star_graph(3), [4, 1, 1, 1], independent=True) == [0]
    assert best(nx.star_graph(3), independent=True) == [1, 2, 3]


@pytest.fixture(scope="module")
def giant_clique():
    """40,000 nodes on a path, the last 5,000 of them a clique."""
    members = np.arange(35_000, 40_000, dtype=np.int32)
    path = np.arange(35_000, dtype=np.int32)
    first = np.concatenate([path, np.repeat(members, np.arange(5000))])
    second = np.concatenate([path + 1, *(members[:count] for count in range(5000))])
    return nx_mct.Graph.from_edges(np.column_stack([first, second]))


@pytest.mark.parametrize(
    "search",
    [
        nx_mct.max_clique,
        lambda graph: nx_mct.max_clique(graph, weight=np.arange(40_000) % 7 + 1),
        lambda graph: sorted(next(nx_mct.maximal_cliques(graph, min_size=3))),
        lambda graph: sorted(next(nx_mct.maximum_cliques(graph))),
    ],
    ids=["unweighted", "weighted", "maximal", "maximum"],
)
def test_a_clique_of_thousands_overflows_no_index_and_no_small_stack(giant_clique, search):
    found = []
    usual = threading.stack_size(512 * 1024)
    try:
        thread = threading.Thread(target=lambda: found.append(search(giant_clique)))
        thread.start()
    finally:
        threading.stack_size(usual)
    thread.join()
    assert found == [list(range(35_000, 40_000))]


@pytest.mark.parametrize("best", ["networkx", "scipy", "nx_mct.igraph", "dispatch"], indirect=True)
def test_node_numbers_beyond_sixteen_bits_survive(best):
    G, members = nx.empty_graph(70_000), [5, 32_767, 32_768, 40_000, 65_535, 65_536, 69_999]
    G.add_edges_from(itertools.combinations(members, 2))
    assert best(G) == members


def test_a_time_limit_that_ends_at_once_still_gives_a_node():
    assert nx_mct.solve(nx.gnp_random_graph(300, 0.5, seed=1), time_limit=1e-6).nodes
