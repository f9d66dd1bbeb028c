"""Twins are found exactly, and merging them keeps the optimum."""

import numpy as np
import pytest
from support.solver_parts import blind, new_run, problem_of
from support.specimens import PLAIN_WEIGHTS, Specimen, graph_of, uniform
from support.stoppable import solve_for

import nx_mct
from nx_mct import tuning
from nx_mct._native import bit_matrix
from nx_mct._native.twins import first_twins
from nx_mct.search.transforms.twins import without_twins


def blown_up(rng, n, most_copies, density=None):
    """Each vertex has some copies, which are adjacent for half of the vertices."""
    origin = np.repeat(np.arange(n), rng.integers(1, most_copies + 1, n))
    matrix = uniform(rng, n, density) | np.diag(rng.random(n) < 0.5)
    return Specimen(matrix[origin][:, origin], rng)


@pytest.mark.parametrize("as_bits", [False, True])
def test_each_vertex_gets_its_lowest_twin(as_bits):
    rng = np.random.default_rng(0)
    for n in (1, 2, 5, 9, 30, 60) * 4:
        specimen = blown_up(rng, n, 3, density=0.2 if n > 9 else None)
        matrix, graph = specimen.matrix, specimen.graph._adjacency
        differences = (matrix[:, None] != matrix).sum(axis=2) - 2 * matrix
        expected = (differences == 0).argmax(axis=1)
        form = (graph, bit_matrix.bits_of(graph)) if as_bits else (bit_matrix.listed(graph), None)
        first, adjacent, count = first_twins(*form, np.inf)
        assert np.array_equal(first, expected)
        assert np.array_equal(adjacent, matrix[expected, np.arange(specimen.n)])
        assert count == np.count_nonzero(expected != np.arange(specimen.n))


@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize("kind", ["none", "ties", "spread"])
def test_the_optimum_of_a_graph_with_twins_is_kept(complement, kind):
    rng = np.random.default_rng(1)
    for _ in range(10):
        specimen = blown_up(rng, 18, 3, density=0.5)
        weights = PLAIN_WEIGHTS[kind](rng, specimen)
        assert without_twins(problem_of(specimen, weights), new_run())[0].adjacency.n <= 18
        graph = graph_of(~specimen.matrix) if complement else specimen.graph
        with blind(), tuning.forced(tiny_degree=0):
            result = nx_mct.solve(
                graph, weight=weights, complement=complement, initial=specimen.some_clique(rng, 3)
            )
        assert specimen.weigh(result.nodes, weights) == result.upper_bound == specimen.optimum(weights)


def copied(n, density, copies):
    rng = np.random.default_rng(2)
    matrix, origin = uniform(rng, n, density), rng.permutation(n * copies) % n
    return graph_of(matrix), graph_of((matrix | np.eye(n, dtype=bool))[origin][:, origin])


@pytest.mark.parametrize(("n", "density"), [(100, 0.7), (300, 0.05)])
def test_copies_do_not_multiply_the_search(n, density):
    plain, repeated = (solve_for(5_000_000, graph) for graph in copied(n, density, 10))
    assert (repeated.weight, repeated.optimal) == (10 * plain.weight, True)
    assert repeated.branches < 4 * plain.branches


def test_a_stored_search_of_the_graph_with_its_twins_goes_on(tmp_path):
    _, graph = copied(100, 0.7, 10)
    with tuning.forced(twin_fraction=1.0):
        solve_for(1_000_000, graph, checkpoint=tmp_path / "search")
    assert not solve_for(1_000_000, graph, checkpoint=tmp_path / "search").optimal
    assert solve_for(1_000_000, graph).optimal
