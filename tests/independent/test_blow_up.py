"""The stronger rules, each alone and all together with blow-up, against brute force."""

import math
import random

import networkx as nx
import numpy as np
import pytest
from support import families
from support.independent_oracles import (
    checked_weight,
    exhaustive_optimum,
    mixed_graph,
    pairs_of,
    program_optimum,
    random_weights,
)
from support.oracles import shuffled, to_adjacency
from support.solver_parts import new_run

from nx_mct._native.blow_up import RULES, BlowUp
from nx_mct.adjacency import WEIGHT_LIMIT
from nx_mct.errors import Expired
from nx_mct.search.reduction import Reduction
from nx_mct.tuning import Tuning

HEAVIEST = [1, 3, 100, 2**57]
WANTED = {**RULES, "all": sum(RULES.values())}
PLENTY = 10**12


def kernelise(adjacency, weights, run):
    blow_up = BlowUp(adjacency, weights, run.tuning, run.meter.deadline)
    blow_up.advance(run.tuning.blow_up_credit * blow_up.n, run.tuning.blow_up_reward, run.meter.deadline)
    return Reduction(*blow_up.reduction())


def small_problems(heaviest, count=50):
    for seed in range(count):
        graph = mixed_graph(8 + seed % 11, seed)
        for twin, v in enumerate(range(seed % 3), len(graph)):
            graph.add_edges_from([(twin, u) for u in graph[v]])
        adjacency = to_adjacency(shuffled(nx.convert_node_labels_to_integers(graph), seed))
        yield adjacency, random_weights(adjacency.n, heaviest, seed)


def assert_equivalent(adjacency, weights, kernel, optimum=exhaustive_optimum):
    """The optimum falls by just the gain, and any set, however poor, lifts by the gain at least."""
    assert optimum(kernel.adjacency, kernel.weights) + kernel.gain == optimum(adjacency, weights)
    assert (kernel.weights > 0).all()
    assert sum(kernel.weights.tolist()) < WEIGHT_LIMIT
    n, rng = kernel.adjacency.n, random.Random(0)
    rebuilt = nx.empty_graph(n)
    rebuilt.add_edges_from(pairs_of(kernel.adjacency).tolist())
    assert all(map(np.array_equal, kernel.adjacency, to_adjacency(rebuilt)))
    for _ in range(5):
        chosen = np.zeros(n, np.bool_)
        for v in rng.sample(range(n), rng.randint(0, n)):
            chosen[v] = not chosen[kernel.adjacency.row(v)].any()
        lifted = kernel.lift(chosen.nonzero()[0].astype(np.int32))
        assert checked_weight(adjacency, weights, lifted) >= kernel.gain + int(kernel.weights[chosen].sum())


@pytest.mark.parametrize(
    ("rule", "heaviest"), [(r, h) for r in WANTED for h in HEAVIEST if (r, h) != ("transfer", 1)]
)
def test_a_rule_keeps_the_optimum_and_lifts_any_set(rule, heaviest):
    applied = 0
    for adjacency, weights in small_problems(heaviest):
        kernel = Reduction(*BlowUp(adjacency, weights, Tuning(), math.inf, WANTED[rule]).reduction())
        assert_equivalent(adjacency, weights, kernel)
        applied += len(kernel.trail) > 0 or kernel.adjacency.n < adjacency.n
    assert applied >= 12


@pytest.mark.parametrize("heaviest", HEAVIEST)
def test_blow_up_keeps_the_optimum_after_any_number_of_attempts(heaviest):
    shrunk = undone = 0
    for seed in range(15):
        adjacency = to_adjacency(nx.random_regular_graph(4 + seed % 5, 24, seed))
        weights = heaviest - random_weights(adjacency.n, heaviest, seed) // 2
        blow_up, has_more = BlowUp(adjacency, weights, Tuning(), math.inf), True
        while has_more:
            before = blow_up.n
            has_more = blow_up.advance(PLENTY, 0, math.inf, blow_up.attempts + 1)
            undone += blow_up.n == before
            if blow_up.n != before or not has_more:
                shrunk += blow_up.n < before
                assert_equivalent(adjacency, weights, Reduction(*blow_up.reduction()))
    assert min(shrunk, undone) >= 5


def test_a_struction_that_would_overflow_is_refused():
    """Its choices would weigh many times what the whole graph does."""
    for seed in range(20):
        adjacency = to_adjacency(nx.random_regular_graph(5, 22, seed))
        weights = (WEIGHT_LIMIT - 1) // adjacency.n - random_weights(adjacency.n, 1000, seed)
        blow_up = BlowUp(adjacency, weights, Tuning(blow_up_edges_per_vertex=10**6), math.inf)
        blow_up.advance(PLENTY, 0, math.inf)
        assert_equivalent(adjacency, weights, Reduction(*blow_up.reduction()))


def test_the_kernel_does_not_depend_on_the_slices():
    adjacency = families.kings(50, 1).graph()._adjacency
    weights = np.ones(adjacency.n, np.int64)
    sliced, whole = (BlowUp(adjacency, weights, Tuning(), math.inf) for _ in range(2))
    for _ in range(20):
        sliced.advance(5000, 0, math.inf)
    whole.advance(PLENTY, 0, math.inf, sliced.attempts)
    assert sliced.attempts >= 20
    assert np.array_equal(Reduction(*sliced.reduction()).trail, Reduction(*whole.reduction()).trail)


@pytest.mark.parametrize(
    "case", [families.triangular(10, 1), families.disks(600, 1), families.map_labels(60, 1)]
)
def test_weighted_meshes_and_maps_reduce_to_nothing(case):
    adjacency, weights = case.graph()._adjacency, np.array(case.weights, np.int64)
    kernel = kernelise(adjacency, weights, new_run())
    assert kernel.adjacency.n == 0
    assert_equivalent(adjacency, weights, kernel, program_optimum)


def test_hubs_and_wide_rims_are_left_alone():
    graph = nx.wheel_graph(1200)
    graph.add_edges_from((1200 + hub, v) for hub in range(3) for v in range(1 + hub, 1200, 6))
    graph.add_edges_from((1203, 1200 + hub) for hub in range(3))
    adjacency = to_adjacency(graph)
    weights = random_weights(adjacency.n, 5, 0)
    assert_equivalent(adjacency, weights, kernelise(adjacency, weights, new_run()), program_optimum)


def test_blow_up_costs_little_where_it_achieves_nothing():
    adjacency = to_adjacency(nx.random_regular_graph(8, 2000, 1))
    weights, run = np.ones(adjacency.n, np.int64), new_run()
    assert kernelise(adjacency, weights, run).adjacency.n == adjacency.n
    assert run.meter.work < 1000 * adjacency.m


def test_the_deadline_is_obeyed():
    adjacency = to_adjacency(nx.random_regular_graph(8, 5000, 1))
    with pytest.raises(Expired):
        kernelise(adjacency, np.ones(adjacency.n, np.int64), new_run(deadline=0))
