"""Every row holds for every independent set, and every bound for any multipliers."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from support.oracles import to_adjacency
from support.packing_graphs import WEIGHTS, conflict_graph, independent_sets, weights_of

from nx_mct._native import domains, row_tools
from nx_mct._native.clique_rows import CliqueFinder
from nx_mct._native.dual_bound import DualBound
from nx_mct._native.zero_half import ZeroHalf
from nx_mct.search.model import where
from nx_mct.search.packing.node import FREE, OUT, TAKEN
from nx_mct.search.packing.rows import Rows, stacked


def matrix_of(rows, n):
    matrix = np.zeros((rows.m, n), np.int64)
    matrix[np.repeat(np.arange(rows.m), np.diff(rows.starts)), rows.columns] = rows.coefficients
    assert np.count_nonzero(matrix) == len(rows.columns)
    return matrix


def cover_of(adjacency):
    return Rows(*CliqueFinder(adjacency).cover(10**9))


def with_cuts(adjacency, seed):
    """The cover, and cuts of cuts for points that need not even satisfy it."""
    rng, rows = np.random.default_rng(seed), cover_of(adjacency)
    for _ in range(3):
        x = rng.choice([0, 1 / 3, 0.5, 0.5, 1], adjacency.n)
        cliques = CliqueFinder(adjacency).violated(x, rng.random(adjacency.n))
        rows = stacked([rows, cliques, ZeroHalf(rows, x, 40, seed).separate(10**6)])
    return rows


def random_states(adjacency, rng):
    states = rng.choice(np.array([OUT, FREE], np.uint8), adjacency.n, p=[0.1, 0.9])
    domains.take(adjacency, states, rng.integers(adjacency.n, size=rng.integers(3), dtype=np.int32))
    return states


def within(sets, states):
    return sets[sets[:, states == TAKEN].all(axis=1) & ~sets[:, states == OUT].any(axis=1)]


@pytest.mark.parametrize("seed", range(8))
def test_the_cover_is_of_maximal_cliques_and_has_every_edge(seed):
    adjacency = conflict_graph(150, seed)
    G = nx.Graph({v: adjacency.row(v).tolist() for v in range(150)})
    matrix = matrix_of(cover_of(adjacency), 150)
    assert {frozenset(where(row).tolist()) for row in matrix} <= set(map(frozenset, nx.find_cliques(G)))
    assert all((matrix[:, u] & matrix[:, v]).any() for u, v in G.edges)


def test_given_cliques_are_completed_and_false_ones_repaired():
    finder = CliqueFinder(to_adjacency(nx.disjoint_union(nx.complete_graph(4), nx.path_graph(3))))
    rows = Rows(*finder.adopt(np.array([0, 2, 5]), np.array([0, 1, 4, 5, 6], np.int32), 10**6))
    assert matrix_of(rows, 7).tolist() == [[1, 1, 1, 1, 0, 0, 0], [0, 0, 0, 0, 1, 1, 0]]
    assert sorted(finder.cover(10**6)[1]) == [5, 6]


def test_a_violated_clique_is_found_among_many_neighbours():
    G = nx.star_graph(100)
    G.add_edges_from([(98, 99), (99, 100), (98, 100)])
    x = np.array([0.3] + [0.1] * 97 + [0.3] * 3)
    assert sorted(CliqueFinder(to_adjacency(G)).violated(x, x)[1]) == [0, 98, 99, 100]


def test_an_odd_cycle_is_cut_off():
    cuts = Rows(
        *ZeroHalf(cover_of(to_adjacency(nx.cycle_graph(71))), np.full(71, 0.5), 99, 0).separate(10**6)
    )
    assert (matrix_of(cuts, 71).tolist(), cuts.limits.tolist()) == ([[1] * 71], [35])


def test_no_row_cuts_off_an_independent_set():
    largest = 0
    for seed in range(60):
        adjacency = conflict_graph(15, seed)
        rows, sets = with_cuts(adjacency, seed), independent_sets(adjacency)
        assert (sets @ matrix_of(rows, 15).T <= rows.limits).all()
        largest = max(largest, rows.coefficients.max())

        states = random_states(adjacency, np.random.default_rng(seed))
        free = states == FREE
        names = np.where(free, np.cumsum(free) - 1, -1).astype(np.int32)
        rows = Rows(*row_tools.restrict(rows, names, (states == TAKEN).view(np.uint8))[0])
        assert (sets[:, free] @ matrix_of(rows, free.sum()).T <= rows.limits).all()
    assert largest > 1


@pytest.mark.parametrize("kind", WEIGHTS)
def test_any_multipliers_give_a_true_bound_and_true_fixings(kind):
    fixed = 0
    for seed in range(60):
        rng, adjacency = np.random.default_rng(seed), conflict_graph(14, seed)
        rows, weights, states = (
            with_cuts(adjacency, seed),
            weights_of(kind, 14, seed),
            random_states(adjacency, rng),
        )
        y = rng.random((2, rows.m)) * (rng.random(rows.m) < 4 / rows.m) * float(weights.max()) / 2
        if seed % 2:
            y[rng.random(y.shape) < 0.3] = rng.choice(
                [np.nan, np.inf, -np.inf, -1, 1e300, 3.9e18, -3.9e18, 1e17]
            )
        dual = DualBound(rows, weights, states, *y)
        sets = within(independent_sets(adjacency), states)
        optimum = int((sets @ weights).max())
        assert dual.bound >= optimum
        before = np.count_nonzero(states == FREE)
        dual.fix(adjacency, states, optimum - 1)
        assert len(within(sets[sets @ weights == optimum], states)) == np.count_nonzero(
            sets @ weights == optimum
        )
        fixed += before - np.count_nonzero(states == FREE)
    assert fixed


def test_the_bound_is_exact_beyond_the_digits_of_a_double():
    adjacency, weights = to_adjacency(nx.cycle_graph(5)), np.full(5, 2**59 + 1)
    halves = np.full(5, 2.0**58), np.full(5, 0.5)
    dual = DualBound(cover_of(adjacency), weights, np.full(5, FREE, np.uint8), *halves)
    assert dual.bound == math.floor(Fraction(5 * (2**59 + 1), 2))
    assert dual.above(dual.bound) == 0.5
