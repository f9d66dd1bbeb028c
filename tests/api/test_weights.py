"""Integers of any size and whole floats are exact, and other floats keep the stated guarantee."""

import math
import random
import sys
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from support.oracles import brute_force_weight, networkx_weight
from support.solver_parts import new_run
from support.specimens import FAMILIES, WEIGHTS, Specimen, join_of, uniform

import nx_mct
from nx_mct.adjacency import WEIGHT_LIMIT
from nx_mct.search import dispatch
from nx_mct.search.transforms import huge
from nx_mct.search.transforms.floats import nearest_sum, to_integers

pytestmark = pytest.mark.usefixtures("both_ways")


@pytest.mark.parametrize("kind", [kind for kind in WEIGHTS if kind != "none"])
def test_integer_weights_give_the_exact_optimum(kernel, kind):
    rng = np.random.default_rng(0)
    for n, family in zip(range(1, 41, 4), FAMILIES, strict=True):
        specimen = Specimen(family(rng, n), rng)
        weights = WEIGHTS[kind](rng, specimen)
        for algorithm in ("k5_mct", "mcs"):
            result = nx_mct.solve(specimen.graph, weight=weights, algorithm=algorithm)
            assert specimen.weigh(result.nodes, weights) == result.weight == specimen.optimum(weights)
            assert type(result.weight) is int
            assert result.upper_bound == result.weight
            assert all(weights[v] > 0 for v in result.nodes)


@pytest.mark.parametrize("kind", ["ties", "negatives", "dominant", "2**63", "tiers", "scales"])
def test_integer_weights_agree_with_networkx_and_brute_force(kind):
    rng = np.random.default_rng(1)
    for density in (0.2, 0.5, 0.8):
        specimen = Specimen(uniform(rng, 16, density))
        G, weights = nx.from_numpy_array(specimen.matrix), WEIGHTS[kind](rng, specimen)
        found = nx_mct.solve(G, weight=weights).weight
        assert found == networkx_weight(G, weights) == brute_force_weight(G, weights)
        apart = nx_mct.solve(G, weight=weights, complement=True).weight
        assert apart == brute_force_weight(nx.complement(G), weights)


@pytest.mark.parametrize("total", [2**62 - 1, 2**62, 2**63 - 1, 2**63, 2**64 + 1, 10**400])
def test_a_clique_of_every_node_may_weigh_anything(kernel, total):
    weights = [total // 3, total // 3 + 1, total - 2 * (total // 3) - 1]
    assert nx_mct.solve(nx.complete_graph(3), weight=weights).weight == total


def test_a_difference_of_one_decides_between_huge_cliques():
    rng = np.random.default_rng(2)
    G = nx.disjoint_union_all([nx.complete_graph(3)] * 6)
    for winner in range(6):
        weights = []
        for group in range(6):
            a, b = (int(rng.integers(2**62)) ** 3 for _ in range(2))
            weights += [a, b, 2**188 - a - b + (group == winner)]
        assert nx_mct.max_clique(G, weight=weights) == [3 * winner, 3 * winner + 1, 3 * winner + 2]


def test_small_change_on_huge_weights_decides_among_very_many_near_ties():
    pairs = join_of(*[np.zeros((2, 2), bool)] * 60)
    weights = [10**40 + (v % 2) * (1 + v % 7) for v in range(120)]
    assert nx_mct.max_clique(pairs, weight=weights, time_limit=60) == list(range(1, 120, 2))


def test_very_many_exact_ties_among_huge_weights_are_not_tried_one_by_one():
    draw = random.Random(0)
    pool = [draw.randrange(10**30) for _ in range(40)]
    pairs = join_of(*[np.zeros((2, 2), bool)] * 40)
    result = nx_mct.solve(pairs, weight=[pool[v // 2] for v in range(80)], time_limit=20)
    assert (result.weight, result.optimal) == (sum(pool), True)

    weights = [draw.choice(pool[:3]) for _ in range(1000)]
    without = best = 0
    for weight in weights:
        without, best = best, max(best, without + weight)
    result = nx_mct.solve(nx.path_graph(1000), weight=weights, complement=True, time_limit=20)
    assert (result.weight, result.optimal) == (best, True)


@pytest.mark.parametrize("miss", [0, 1])
@pytest.mark.parametrize("linked", [False, True])
def test_many_ties_between_sums_of_huge_weights_are_not_tried_one_by_one(miss, linked):
    draw, weights = random.Random(2), []
    for _ in range(40):
        a, b = draw.getrandbits(100), draw.getrandbits(100)
        weights += [a, a + b + draw.randint(-miss, miss), b]
    G, without, best = nx.path_graph(120), 0, 0
    G.remove_edges_from((v - 1, v) for v in range(3, 120, 3) if not linked or v % 2)
    for v, weight in enumerate(weights):
        without, best = best, max(best, (without if G.has_edge(v - 1, v) else best) + weight)
    with mock.patch.object(dispatch, "_small_weights", wraps=dispatch._small_weights) as searches:
        result = nx_mct.solve(G, weight=weights, complement=True, time_limit=20)
    assert (result.weight, result.optimal) == (best, True)
    assert searches.call_count < 1000


@pytest.mark.parametrize("complement", [False, True])
def test_ties_and_near_ties_that_rounding_hides_are_told_apart(complement):
    draw = random.Random(1)
    for seed in range(150):
        a, b, c = (draw.randrange(10**30, 2 * 10**30) for _ in range(3))
        pool = [a, b, c, a + draw.randint(0, 1), a + b + draw.randint(-1, 1), 2 * c + draw.randint(-1, 1)]
        G, weights = nx.gnp_random_graph(11, 0.5, seed=seed), draw.choices(pool, k=11)
        found = nx_mct.solve(nx.complement(G) if complement else G, weight=weights, complement=complement)
        assert (found.weight, found.optimal) == (brute_force_weight(G, weights), True)


def test_stand_ins_for_huge_weights_bound_every_set_and_exact_ones_rank_all_sets_alike():
    rng = np.random.default_rng(3)
    sets = (np.arange(64)[:, None] >> np.arange(6) & 1).astype(object)
    run, compressed = new_run("portable"), 0
    for _ in range(300):
        step, noise = int(rng.integers(1, 2**62)) << 8, 1 << int(rng.integers(1, 62))
        values = [step * int(rng.integers(1, 5)) + int(rng.integers(-noise, noise)) for _ in range(6)]
        true = sets @ np.array(values, object)
        stand_ins = filter(None, [huge.compressed(values, run), huge._rounded_up(values, run)])
        for small, exact, (_, enlarge, reduce, _) in stand_ins:
            assert min(small) > 0
            assert sum(small) < WEIGHT_LIMIT
            sums = sets @ np.array(small, object)
            assert all(enlarge(stand_in) >= weight for stand_in, weight in zip(sums, true, strict=True))
            assert all(reduce(weight + 1) > stand_in for stand_in, weight in zip(sums, true, strict=True))
            compressed += exact
            assert not exact or np.array_equal(sums[:, None] < sums, true[:, None] < true)
    assert compressed > 100


@pytest.mark.parametrize("weights", [[0, 0, 0], [-1, -2, -3], [0.0, -0.0, -0.5]])
def test_without_a_positive_weight_the_answer_is_empty(weights):
    result = nx_mct.solve(nx.complete_graph(3), weight=weights)
    assert (result.nodes, result.weight, result.optimal) == ([], 0, True)


def test_equal_weights_get_the_unweighted_search(long_way):
    graph = Specimen(uniform(np.random.default_rng(4), 60, 0.6)).graph
    plain = nx_mct.solve(graph)
    for weight in (7, 0.3, 10**30):
        result = nx_mct.solve(graph, weight=[weight] * 60)
        assert (result.nodes, result.branches) == (plain.nodes, plain.branches)


def test_whole_floats_are_exact_however_far_apart():
    G = nx.Graph([(0, 1), (0, 2), (0, 3)])
    for winner in (1, 2, 3):
        weights = [1e300, *(1.0 + (v == winner) for v in (1, 2, 3))]
        assert nx_mct.max_clique(G, weight=weights) == [0, winner]


@pytest.mark.parametrize("spread", [0, 3, 30, 300])
def test_floats_of_very_different_sizes_keep_the_guarantee(kernel, spread):
    rng = np.random.default_rng(spread)
    for family in FAMILIES:
        specimen = Specimen(family(rng, 20), rng)
        weights = (rng.uniform(-0.2, 1, 20) * 10.0 ** rng.integers(-spread, spread + 1, 20)).tolist()
        exact = [Fraction(weight) for weight in weights]
        result = nx_mct.solve(specimen.graph, weight=weights, algorithm="mcs")
        found = specimen.weigh(result.nodes, exact)
        assert result.weight == result.upper_bound == math.fsum(weights[v] for v in result.nodes)
        assert specimen.optimum(exact) - found <= found / 10**12


def test_the_last_bit_of_a_float_can_decide():
    G = nx.Graph([(0, 1)])
    G.add_node(2)
    assert nx_mct.max_clique(G, weight=[0.1, 0.2, 0.3]) == [0, 1]
    assert nx_mct.max_clique(G, weight=[0.1, 0.2, math.nextafter(0.3, 1)]) == [2]


def test_the_extremes_of_floats_neither_vanish_nor_raise():
    G = nx.complete_graph(3)
    assert nx_mct.max_clique(G, weight=[5e-324, 1e308, 0.5]) == [0, 1, 2]
    result = nx_mct.solve(G, weight=[sys.float_info.max] * 2 + [0.5])
    assert (result.nodes, result.weight, result.optimal) == ([0, 1, 2], math.inf, True)


def test_floats_are_rounded_up_by_less_than_a_unit_and_fit_the_kernel():
    rng = np.random.default_rng(5)
    for spread in range(1, 300, 7):
        weights = [0.5, *(rng.normal(size=30) * 10.0 ** rng.integers(-spread, spread, 30)).tolist()]
        scaled = to_integers(weights)
        assert sum(value for value in scaled.values if value > 0) < WEIGHT_LIMIT
        for weight, value in zip(weights, scaled.values, strict=True):
            assert (value - 1) * scaled.unit < weight <= value * scaled.unit


@pytest.mark.parametrize(
    ("values", "total"),
    [
        ([], 0.0),
        ([0.1] * 10, 1.0),
        ([2**53 + 1, 0.5], 2.0**53 + 2),  # the integer alone would round down
        ([1e308, 1e308, -1e308], 1e308),
        ([10**400, 0.5], float("inf")),
    ],
)
def test_the_weight_of_floats_is_their_exact_sum_rounded_once(values, total):
    assert nearest_sum(values) == total


@pytest.mark.parametrize("count", range(2, 12))
@pytest.mark.parametrize(("loss", "gains"), [(-1.0, [0.3, 0.3, 1e-5]), (-(2**62) - 1, [3, 3, 1])])
def test_an_initial_clique_may_weigh_less_than_64_bits_hold(count, loss, gains):
    G = nx.disjoint_union(nx.path_graph(3), nx.complete_graph(count))
    result = nx_mct.solve(G, weight=gains + [loss] * count, initial=range(3, 3 + count))
    assert (result.nodes, result.optimal) == ([0, 1], True)
