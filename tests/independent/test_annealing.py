"""The local search for independent sets."""

import pickle

import networkx as nx
import numpy as np
import pytest
from support.independent_oracles import checked_weight, mixed_graph, program_optimum, random_weights
from support.oracles import to_adjacency
from support.solver_parts import new_run

from nx_mct._native import anneal
from nx_mct.errors import Damaged
from nx_mct.search.independent.annealing import AnnealingEngine
from nx_mct.search.model import NO_VERTICES, Problem, where
from nx_mct.search.workers import scheduler


def annealed(adjacency, weights, temperature, seed):
    loss = anneal.losses(adjacency, weights, NO_VERTICES)
    anneal.sweep(adjacency, weights, loss, 0, 5 * adjacency.n, temperature, temperature, seed, 10**9)
    return loss


@pytest.mark.parametrize("heaviest", [1, 100, 2**55])
def test_a_sweep_keeps_the_set_independent_and_its_losses_true(heaviest):
    for seed in range(20):
        adjacency = to_adjacency(mixed_graph(60, seed))
        weights = random_weights(adjacency.n, heaviest, seed)
        loss = annealed(adjacency, weights, float(heaviest) * 100 ** (seed % 3 - 1), seed)
        assert checked_weight(adjacency, weights, anneal.members(loss)) > 0
        assert np.array_equal(loss, anneal.losses(adjacency, weights, anneal.members(loss)))


@pytest.mark.parametrize("heaviest", [1, 100])
def test_a_crossover_is_never_lighter_than_a_parent_and_often_heavier_than_both(heaviest):
    gains = 0
    for seed in range(20):
        adjacency = to_adjacency(nx.random_geometric_graph(300, 0.07, seed=seed))
        weights = random_weights(adjacency.n, heaviest, seed)
        parents = [anneal.members(annealed(adjacency, weights, heaviest, each)) for each in (1, 2)]
        child = checked_weight(adjacency, weights, where(anneal.crossover(adjacency, weights, *parents)[0]))
        assert child >= max(weights[parent].sum() for parent in parents)
        gains += child > max(weights[parent].sum() for parent in parents)
    assert gains > 10


def test_a_crossover_keeps_the_better_side_of_each_difference():
    adjacency = to_adjacency(nx.Graph([(0, 1), (1, 2), (3, 4), (4, 5)]))
    parents = np.array([[0, 2, 4], [1, 3, 5]], np.int32)
    chosen, _ = anneal.crossover(adjacency, np.array([2, 3, 2, 2, 3, 2]), *parents)
    assert chosen.tolist() == [1, 0, 1, 1, 0, 1]


@pytest.mark.parametrize("heaviest", [1, 100])
def test_annealing_alone_finds_the_optimum_and_claims_no_proof(heaviest):
    adjacency = to_adjacency(nx.random_geometric_graph(300, 0.1, seed=0))
    weights = random_weights(adjacency.n, heaviest, 0)
    problem = Problem(adjacency, weights if heaviest > 1 else None, True)
    found = scheduler.solve(AnnealingEngine, problem, new_run(work_limit=10**8, threads=1))
    assert checked_weight(adjacency, weights, found.vertices) == program_optimum(adjacency, weights)
    assert found.upper_bound == weights.sum()


def test_a_round_goes_on_after_pickling_and_a_stored_one_is_checked():
    engine = AnnealingEngine(Problem(to_adjacency(nx.cycle_graph(10_001)), None, True), new_run())
    job, (stack,) = engine.load({"round": 3})
    first = job.run(stack, 0, 1)
    assert first.vertices is None
    copy = pickle.loads(pickle.dumps(first.unfinished))
    assert job.run(copy, 0, 10**9).weight == job.run(first.unfinished, 0, 10**9).weight > 4500
    for wrong in None, -1, 1.0, 10**6:
        with pytest.raises(Damaged, match="round"):
            engine.load({"round": wrong})
