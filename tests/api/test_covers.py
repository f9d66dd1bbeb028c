"""A vertex cover holds each node that has a loop, in Python and at the command line."""

import json
import pickle
import random
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
from support.graph_files import dimacs, lines

import nx_mct
from nx_mct import cli

EDGES = [(0, 0), (0, 1), (1, 2), (3, 3)]


def as_rustworkx(edges):
    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list(edges)
    return graph


@pytest.mark.parametrize(
    "form",
    [
        nx.Graph,
        nx.MultiGraph,
        lambda edges: nx.Graph(edges).subgraph(range(4)),
        igraph.Graph,
        as_rustworkx,
        pd.DataFrame,
        nx_mct.Graph.from_edges,
    ],
)
def test_a_loop_is_an_edge_to_cover(form):
    G = form(EDGES)
    for graph in (G, pickle.loads(pickle.dumps(nx_mct.as_graph(G)))):
        assert nx_mct.min_vertex_cover(graph) in ([0, 1, 3], [0, 2, 3])
        assert nx_mct.min_vertex_cover(graph, weight=[9, 2.5, 2, 9]) == [0, 2, 3]
        assert nx_mct.min_vertex_cover(graph, containing=iter([2])) == [0, 1, 3]
        assert nx_mct.max_independent_set(graph) == [0, 2, 3]
        with pytest.raises(ValueError, match="containing has 3, which has a loop"):
            nx_mct.min_vertex_cover(graph, containing=[3])


def test_a_cover_with_a_loop_gets_no_certificate(tmp_path):
    with pytest.raises(ValueError, match="self-loops"):
        nx_mct.min_vertex_cover(nx.Graph(EDGES), certificate=tmp_path / "proof")


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array, pd.DataFrame])
def test_the_diagonal_of_a_matrix_is_no_loop(form):
    assert nx_mct.min_vertex_cover(form(nx.to_numpy_array(nx.Graph(EDGES)))) == [1]


@pytest.fixture
def run(tmp_path, capsys):
    def run(data, *words):
        (tmp_path / "g.clq").write_bytes(data)
        status = cli.main([str(tmp_path / "g.clq"), "--vertex-cover", *map(str, words)])
        return status, capsys.readouterr().out

    return run


@pytest.mark.parametrize("seed", range(12))
def test_the_command_finds_and_lists_the_lightest_covers(run, seed):
    rng, nodes = random.Random(seed), range(1, 8)
    edges = [(u, v) for u in nodes for v in range(u, 8) if rng.random() < (1 if seed == 0 else 0.25)]
    weights = {v: [1, rng.randint(1, 4), rng.randint(1, 4) / 4][seed % 3] for v in nodes}
    data = dimacs(7, edges) + lines(*(f"n {v} {weights[v]}" for v in nodes if seed % 3))
    subsets = (list(c) for k in range(8) for c in combinations(nodes, k))
    covers = [(sum(map(weights.get, c)), c) for c in subsets if all(u in c or v in c for u, v in edges)]
    best = [cover for cover in sorted(covers) if cover[0] == min(covers)[0]]

    found = json.loads(run(data, "--json")[1])
    assert (found["weight"], found["nodes"]) in best
    assert (found["lower_bound"], found["upper_bound"], found["optimal"]) == (best[0][0], best[0][0], True)
    listed = map(json.loads, run(data, "--json", "--all")[1].splitlines())
    assert sorted((record["weight"], record["nodes"]) for record in listed) == best
    found = json.loads(run(data, "--json", "--containing", 1, "--initial", "1,2,3,4,5,6,7")[1])
    assert 1 in found["nodes"] and found["weight"] == min(total for total, c in covers if 1 in c)


def test_an_unproven_cover_has_a_lower_bound(run):
    edges = [(u + 1, v + 1) for u, v in nx.random_regular_graph(5, 600, seed=1).edges]
    status, out = run(dimacs(600, edges), "--stop-at", 420, "--json")
    found = json.loads(out)
    assert status == 3 and 0 <= found["lower_bound"] < found["weight"] == len(found["nodes"]) <= 420
    assert all(u in found["nodes"] or v in found["nodes"] for u, v in edges)
    expected = f"cover:   {found['weight']} nodes, not proven: the minimum is at least {found['lower_bound']}"
    assert expected in run(dimacs(600, edges), "--stop-at", 420)[1]
