"""The bounds of a perfect order hold on any graph, and are exact on comparability and chordal graphs."""

import bisect

import numpy as np
import pytest
from support.specimens import FAMILIES, PLAIN_WEIGHTS, Specimen, graph_of
from support.stoppable import solve_for

from nx_mct._native import bit_matrix
from nx_mct._native.perfect import Orders


def partial_order(rng, n):
    """With many modules, where the orientation has to start anew."""
    before = np.triu(rng.random((n, n)) < 2 / n, 1)
    for v in range(n):
        before |= before[:, [v]] & before[v]
    return before


def subtrees(rng, n):
    """Their intersections make a chordal graph."""
    parents, covered = [0] + [rng.integers(v) for v in range(1, 20)], np.zeros((n, 20), int)
    for row in covered:
        row[rng.integers(20)] = 1
        for v in range(1, 20):
            row[v] |= row[parents[v]] and rng.random() < 0.6
    return covered @ covered.T > 0


def solved(specimen, weights, comparability):
    array = np.array(weights or [1] * specimen.n, np.int64)
    clique, bound = Orders(bit_matrix.bits_of(specimen.graph._adjacency), array, np.inf).solve(comparability)
    return specimen.weigh(clique, weights), bound


@pytest.mark.parametrize("family", FAMILIES)
def test_the_clique_and_the_bound_hold_on_any_graph(family):
    rng = np.random.default_rng(0)
    for n in (1, 7, 40, 70):
        specimen = Specimen(family(rng, n), rng)
        for weights in (None, PLAIN_WEIGHTS["spread"](rng, specimen)):
            for comparability in (False, True):
                weight, bound = solved(specimen, weights, comparability)
                assert weight <= specimen.optimum(weights) <= bound


@pytest.mark.parametrize("family", [partial_order, subtrees])
def test_they_meet_on_a_perfect_graph(family):
    rng = np.random.default_rng(1)
    for n in (5, 12, 30, 70) * 10:
        specimen = Specimen(family(rng, n), rng)
        weights = PLAIN_WEIGHTS["spread"](rng, specimen)
        assert solved(specimen, weights, family is partial_order) == (specimen.optimum(weights),) * 2


@pytest.mark.parametrize("complement", [False, True])
def test_a_large_permutation_graph_needs_no_search(complement):
    rng = np.random.default_rng(2)
    values, names, ends = rng.permutation(1000), rng.permutation(1000), []
    for value in -values if complement else values:  # patience sorting
        place = bisect.bisect(ends, value)
        ends[place : place + 1] = [value]
    rising = np.triu(values[:, None] < values)
    result = solve_for(10_000_000, graph_of((rising | rising.T)[names][:, names]), complement=complement)
    assert (result.weight, result.optimal) == (len(ends), True)
