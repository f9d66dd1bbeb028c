"""Floats of very different sizes: an answer is within 1e-12 of the optimum, relative to what is returned."""

import itertools
import json
import math
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support.specimens import FAMILIES, Specimen, graph_of

import nx_mct
from nx_mct import tuning
from nx_mct.cli import main

SAMPLES = Path(__file__).parents[1] / "certificate" / "float_samples"
STAR = nx.Graph([(0, 1), (0, 2), (0, 3), ("y", "z")])
STAR_WEIGHTS = dict.fromkeys(STAR, 0.5) | {0: 9.5, "z": 1e20}
FAN = nx.Graph(["ra", "rb", "rc", "bc"])
FAN.add_node("lone")
FAN_PROBLEM = {"weight": dict.fromkeys(FAN, 0.5) | {"a": 9.5, "lone": 1e20}, "containing": ["r"]}


def band(n, seed):
    """Each node is joined to about half of the nine before it."""
    rng = np.random.default_rng(seed)
    edges = [(v, u) for v in range(n) for u in range(max(v - 9, 0), v) if rng.random() < 0.5]
    return nx_mct.Graph.from_edges(edges, n)


@pytest.mark.usefixtures("both_ways")
def test_a_node_that_is_kept_out_of_a_cover_leaves_the_small_weights_apart():
    assert nx_mct.min_vertex_cover(STAR, weight=STAR_WEIGHTS) == [1, 2, 3, "y"]


def test_the_command_finds_that_cover_too(tmp_path, capsys):
    G = nx.relabel_nodes(STAR, str)
    nx.set_node_attributes(G, {str(v): weight for v, weight in STAR_WEIGHTS.items()}, "weight")
    nx.write_graphml(G, tmp_path / "star.graphml")
    assert main([str(tmp_path / "star.graphml"), "--vertex-cover", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["weight"] == 2.0


@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize("option", ["certificate", "checkpoint", None])
def test_a_huge_weight_that_cannot_be_chosen_changes_nothing(tmp_path, complement, option):
    G, problem = nx.complement(FAN) if complement else FAN, FAN_PROBLEM | {"complement": complement}
    for _ in range(2):
        result = nx_mct.solve(G, **problem, **{option: tmp_path / "file"} if option else {})
        assert (result.nodes, result.weight, result.optimal) == (["r", "a"], 10.0, True)
    assert option != "certificate" or nx_mct.verify(G, tmp_path / "file", **problem) == 10.0


def test_stored_certificates_prove_what_their_grids_allow():
    assert nx_mct.verify(FAN, SAMPLES / "version-2-fine.proof", **FAN_PROBLEM) == 10.0
    with pytest.warns(RuntimeWarning, match="only an upper bound"):  # its solution weighs 1.5
        assert nx_mct.verify(FAN, SAMPLES / "version-1-coarse.proof", **FAN_PROBLEM) >= 10.0
    weights = [1 + v / 7 for v in range(10)]
    assert nx_mct.verify(nx.petersen_graph(), SAMPLES / "version-1-sevenths.proof", weight=weights) == (
        math.fsum([weights[7], weights[9]])
    )


def test_a_stored_checkpoint_with_too_coarse_an_answer_is_mended(tmp_path):
    (tmp_path / "search").write_bytes((SAMPLES / "version-2-coarse.ckpt").read_bytes())
    assert nx_mct.solve(FAN, checkpoint=tmp_path / "search", **FAN_PROBLEM).weight == 10.0


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("first_bound", [True, False])
@pytest.mark.parametrize("sizes", [[1e20], [1e20, 1e40, 1e300], [1e-30, 1e15], [-1e20, 1e20], [-1.0, 1e17]])
def test_cliques_and_covers_are_precise_at_every_scale(tune, tmp_path, first_bound, sizes):
    tune(first_bound=first_bound)
    rng = np.random.default_rng(len(sizes))
    for family, share in itertools.product(FAMILIES, (0.05, 0.3)):
        specimen = Specimen(family(rng, 18), rng)
        weights = (rng.random(18) * np.where(rng.random(18) < share, rng.choice(sizes, 18), 1)).tolist()
        exact, required = list(map(Fraction, weights)), specimen.some_clique(rng, rng.integers(3))
        optimum, problem = specimen.optimum(exact, required), {"weight": weights, "containing": required}

        result = nx_mct.solve(specimen.graph, certificate=tmp_path / "proof", **problem)
        found = specimen.weigh(result.nodes, exact)
        assert result.optimal and optimum - found <= abs(found) / 10**12
        assert nx_mct.verify(specimen.graph, tmp_path / "proof", **problem) == result.weight

        cover = nx_mct.min_vertex_cover(graph_of(~specimen.matrix), **problem)
        found = specimen.weigh(sorted(set(range(18)).difference(cover)), exact)
        assert optimum - found <= abs(sum(exact) - found) / 10**12


def test_weights_that_cancel_are_solved_exactly():
    G = nx.Graph(["ra", "ab", "rb", "ac", "rc", "cd", "ad", "rd"])
    weights = {"r": -1e20, "a": 1e20, "b": 9.5, "c": 0.25, "d": 0.25}
    result = nx_mct.solve(G, weight=weights, containing=["r"])
    assert (result.weight, result.optimal) == (9.5, True)


def test_a_large_cover_with_many_barred_nodes_takes_two_short_searches(tune):
    G, rng = band(3000, 0), np.random.default_rng(1)
    weights, barred = rng.random(3000), list(range(0, 3000, 30))
    expected = nx_mct.min_vertex_cover(G, weight=weights, containing=barred)
    weights[barred] = 1e20
    tune(work_limit=10**8)
    assert nx_mct.min_vertex_cover(G, weight=weights) == expected


def test_a_search_that_stops_on_the_coarse_grid_is_not_called_optimal(looks):
    G, problem, verdicts = nx.complement(FAN), FAN_PROBLEM | {"complement": True}, set()
    for limit in range(40):
        result = nx_mct.solve(G, time_limit=limit, **problem)
        assert result.weight <= 10.0 <= result.upper_bound
        assert not result.optimal or result.weight == 10.0
        verdicts.add(result.optimal)
    assert verdicts == {False, True}


def test_calls_on_one_checkpoint_add_up_on_the_finer_grid_too(tmp_path):
    G = nx.gnp_random_graph(150, 0.8, seed=1)
    G.add_node("lone")
    weights = np.random.default_rng(0).random(151).tolist()
    expected = nx_mct.solve(G, weight=weights, containing=[0])
    problem = {"weight": [*weights[:150], 1e20], "containing": [0], "checkpoint": tmp_path / "search"}
    with tuning.forced(work_limit=500_000):
        results = [nx_mct.solve(G, **problem) for _ in range(60)]
    assert not results[0].optimal
    assert (results[-1].nodes, results[-1].optimal) == (expected.nodes, True)


@pytest.mark.parametrize(
    "weigh",
    [
        lambda k, r: k / 10,
        lambda k, r: (100 * k + r) / 100,
        lambda k, r: 2**70 * k + r,
        lambda k, r: math.log(1 + k),
    ],
    ids=["tenths", "cents", "huge", "logarithms"],
)
def test_near_ties_do_not_stall_a_listing(tune, weigh):
    G, rng = band(5000, 1), np.random.default_rng(2)
    weights = list(map(weigh, rng.integers(1, 10, 5000).tolist(), rng.integers(5, size=5000).tolist()))
    tune(work_limit=300_000_000)
    best = nx_mct.top_cliques(G, 5, weight=weights, complement=True)
    first = next(nx_mct.maximum_cliques(G, weight=weights, complement=True))
    solved = nx_mct.max_independent_set(G, weight=weights)
    totals = [sum(Fraction(weights[v]) for v in nodes) for nodes in (first, *best, solved)]
    assert totals[0] == totals[1] == max(totals) and totals[1:6] == sorted(totals[1:6], reverse=True)
    assert len(set(map(tuple, best))) == 5


def test_near_ties_do_not_stall_the_listing_of_a_small_graph(tune):
    """In each path, the two ends outweigh the middle by the last bit alone."""
    G = nx.disjoint_union_all([nx.path_graph(3)] * 30)
    G.add_node(90)
    weights = [0.1, 0.3, 0.2] * 30 + [1000.5]
    tune(work_limit=100_000_000)
    ends = [v for v in G if v % 3 != 1]
    assert list(nx_mct.maximum_cliques(G, weight=weights, complement=True)) == [ends]
    assert nx_mct.top_cliques(G, 3, weight=weights, complement=True)[0] == ends


def test_a_sum_beyond_the_range_of_floats_keeps_its_sign():
    result = nx_mct.solve(nx.complete_graph(2), weight=[-1.5e308, -1.5e308], containing=[0, 1])
    assert (result.nodes, result.weight, result.optimal) == ([0, 1], -math.inf, True)
