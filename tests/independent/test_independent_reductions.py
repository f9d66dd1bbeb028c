"""Each reduction, bound and heuristic for independent sets, on its own."""

import math
import random

import networkx as nx
import numpy as np
import pytest
from support.independent_oracles import (
    checked_weight,
    exhaustive_optimum,
    mixed_graph,
    pairs_of,
    program_optimum,
    random_weights,
)
from support.oracles import shuffled, to_adjacency

from nx_mct._native import components, half_integral, rules, subgraph
from nx_mct.search.independent.tally import Tally, hurried_guess
from nx_mct.search.model import NO_VERTICES, Problem, where
from nx_mct.search.reduction import Reduction
from nx_mct.search.transforms.reductions import ALL_RULES, after_rules, reductions

RULES = {**rules.RULES, "all": ALL_RULES}
HEAVIEST = [1, 3, 100, 2**56]


def small_problems(heaviest, count=100):
    for seed in range(count):
        adjacency = to_adjacency(shuffled(mixed_graph(8 + seed % 13, seed), seed))
        yield Reduction.none(adjacency, random_weights(adjacency.n, heaviest, seed))


def random_independent_set(adjacency, rng):
    chosen = np.zeros(adjacency.n, np.uint8)
    for v in rng.sample(range(adjacency.n), rng.randint(0, adjacency.n)):
        chosen[v] = not chosen[adjacency.row(v)].any()
    return chosen


def assert_equivalent(problem, reduced, optimum=exhaustive_optimum):
    """The optimum falls by just the gain, and any set, however poor, lifts by the gain at least."""
    adjacency, weights = reduced.adjacency, reduced.weights
    assert optimum(adjacency, weights) + reduced.gain == optimum(problem.adjacency, problem.weights)
    assert (weights > 0).all()
    rebuilt = nx.empty_graph(adjacency.n)
    rebuilt.add_edges_from(pairs_of(adjacency).tolist())
    assert all(map(np.array_equal, adjacency, to_adjacency(rebuilt)))
    rng = random.Random(0)
    for _ in range(5):
        chosen = random_independent_set(adjacency, rng)
        lifted = checked_weight(problem.adjacency, problem.weights, reduced.lift(where(chosen)))
        assert lifted >= reduced.gain + int(weights @ chosen)


@pytest.mark.parametrize(
    ("rule", "heaviest"), [(r, h) for r in RULES for h in HEAVIEST if (r, h) != ("half fold", 1)]
)
def test_a_rule_keeps_the_optimum_and_lifts_any_set(rule, heaviest):
    applied = 0
    for problem in small_problems(heaviest):
        reduced = after_rules(problem, NO_VERTICES, RULES[rule], math.inf)
        if reduced is not problem:
            applied += 1
            assert_equivalent(problem, reduced)
            assert heaviest > 1 or (reduced.weights == 1).all()
    assert applied >= 10


@pytest.mark.parametrize("heaviest", [1, 20])
def test_rules_and_flows_in_turn_agree_with_an_integer_program(heaviest):
    for seed in range(15):
        adjacency = to_adjacency(shuffled(mixed_graph(70, seed), seed))
        problem = Reduction.none(adjacency, random_weights(adjacency.n, heaviest, seed))
        *_, reduced = reductions(problem, ALL_RULES, 12, math.inf)
        assert_equivalent(problem, reduced, program_optimum)


def test_an_unconfined_vertex_goes_where_none_is_dominated():
    G = nx.circular_ladder_graph(3)
    assert not any(set(G[u]) - {v} <= set(G[v]) for u in G for v in G[u])
    problem = Reduction.none(to_adjacency(G), np.ones(6, np.int64))
    assert after_rules(problem, NO_VERTICES, RULES["unconfined"], math.inf).adjacency.n == 4


@pytest.mark.parametrize("heaviest", HEAVIEST)
def test_the_relaxation_keeps_the_optimum_and_leaves_only_halves(heaviest):
    applied = 0
    for problem in small_problems(heaviest, 150):
        taken = half_integral.whole_vertices(problem.adjacency, problem.weights, math.inf)
        checked_weight(problem.adjacency, None, taken)
        reduced = after_rules(problem, taken, 0, math.inf)
        assert_equivalent(problem, reduced)
        if reduced.adjacency.n:
            assert 2 * exhaustive_optimum(reduced.adjacency, reduced.weights) < reduced.weights.sum()
        applied += len(taken) > 0
    assert applied >= 25


@pytest.mark.parametrize("heaviest", [1, 2, 50])
def test_the_flow_reaches_the_optimum_of_the_linear_program(heaviest):
    for seed in range(20):
        adjacency = to_adjacency(mixed_graph(200, seed))
        problem = Reduction.none(adjacency, random_weights(adjacency.n, heaviest, seed))
        reduced = after_rules(problem, half_integral.whole_vertices(*problem[:2], math.inf), 0, math.inf)
        assert reduced.gain + reduced.weights.sum() / 2 == program_optimum(*problem[:2], integral=False)
        assert not len(half_integral.whole_vertices(*reduced[:2], math.inf))


@pytest.mark.parametrize("heaviest", HEAVIEST)
def test_first_sets_are_valid_and_first_bounds_hold_on_each_component(heaviest):
    for problem in small_problems(heaviest):
        adjacency, weights = problem[:2]
        optimum = exhaustive_optimum(adjacency, weights)
        tally = Tally(
            Problem(adjacency, weights, initial=np.arange(0, adjacency.n, 2, dtype=np.int32)), math.inf
        )
        assert checked_weight(adjacency, weights, where(tally.chosen)) == tally.found.sum()
        for component, bound in enumerate(tally.bounds):
            inside = np.isin(np.arange(adjacency.n), tally.members(component))
            assert bound >= exhaustive_optimum(adjacency, weights * inside)
        for sweeps in (0, 8):
            chosen, bound = hurried_guess(adjacency, weights, math.inf, sweeps)
            assert 0 < checked_weight(adjacency, weights, chosen) <= optimum <= bound


@pytest.mark.parametrize("heaviest", HEAVIEST)
def test_the_one_word_search_is_exact_with_and_without_a_first_set(heaviest):
    for problem in small_problems(heaviest):
        adjacency, weights = problem[:2]
        optimum = exhaustive_optimum(adjacency, weights)
        vertices, weight, first_weight, _ = components.solve_tiny(adjacency, weights)
        assert first_weight <= checked_weight(adjacency, weights, vertices) == weight == optimum
        tally = Tally(Problem(adjacency, weights), math.inf)
        tally.components.solve_tiny(weights, tally.chosen, tally.found, tally.bounds, math.inf)
        assert checked_weight(adjacency, weights, where(tally.chosen)) == tally.bounds.sum() == optimum


def test_components_keep_their_order_and_give_their_complements():
    for seed in range(20):
        G = shuffled(nx.disjoint_union(mixed_graph(30, seed), mixed_graph(12, seed + 1)), seed)
        parts = components.Components(to_adjacency(G), math.inf)
        groups = [group.tolist() for group in np.split(parts.members, parts.starts[1:-1])]
        assert groups == sorted(map(sorted, nx.connected_components(G)))
        for c, group in enumerate(groups):
            H = nx.empty_graph(group)
            H.add_edges_from(nx.non_edges(G.subgraph(group)))
            complement = subgraph.complement(parts.subgraph(c, math.inf))
            assert all(map(np.array_equal, complement, to_adjacency(H)))
