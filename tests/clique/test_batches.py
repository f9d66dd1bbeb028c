"""Nodes that are bounded in batches lose no optimum, wherever the search is suspended."""

import numpy as np
import pytest
from support.solver_parts import batched, drain, instance_of
from support.specimens import Specimen, join_of, uniform

from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.model import NO_VERTICES

KINDS = pytest.mark.parametrize("packed", [False, True], ids=["coloured", "packed"])


def lone_clique(rng, n, density, size):
    """A clique of `size`, in a background that has a colour too few for another."""
    colours = rng.integers(size - 1, size=n)
    matrix = uniform(rng, n, density) & (colours != colours[:, None])
    members = rng.choice(n, size, replace=False)
    matrix[np.ix_(members, members)] = True
    return Specimen(matrix)


@KINDS
@pytest.mark.parametrize("leaving", [4, 1000])
@pytest.mark.parametrize("sizes", [(40,), (30, 30), (40, 35, 35), (35,) * 4])
def test_the_optimum_of_random_subsets_is_found(kernel, packed, leaving, sizes):
    rng = np.random.default_rng(sum(sizes))
    specimen = Specimen(join_of(*(uniform(rng, n, 0.8 if len(sizes) < 3 else 0.9) for n in sizes)), rng)
    with batched(packed=packed, leaving=leaving):
        instance = instance_of(specimen, kernel)
    for _ in range(6):
        inside = rng.random(specimen.n) < rng.uniform(0.5, 0.8)
        optimum = specimen.optimum(inside.astype(int).tolist())
        vertices = np.flatnonzero(inside[instance.names]).astype(np.int32)
        stack = (Subproblem(NO_VERTICES, vertices, None, 1.0),)
        clique, weight, _ = drain(instance, optimum - int(rng.integers(1, 4)), stack=stack)
        assert weight == optimum == specimen.weigh(clique, None)


@KINDS
@pytest.mark.parametrize("n", [63, 65, 130, 200, 257, 512])
def test_a_lone_clique_is_found_in_a_matrix_of_any_width(kernel, packed, n):
    rng = np.random.default_rng(n)
    for size in (3, 8, 9, 10, 18):  # a pass makes eight classes
        specimen = lone_clique(rng, n, min(0.4, 25 / n), size)
        with batched(packed=packed, leaving=1000):
            instance = instance_of(specimen, kernel, order="given")
        optimum = specimen.optimum(None)
        assert drain(instance, optimum - 1)[1] == optimum
        assert drain(instance, optimum)[1:] == (optimum, [])


@KINDS
@pytest.mark.parametrize("leaving", [3, 1000])
@pytest.mark.parametrize("budget", [1, 3000, 20_000])
def test_batches_that_are_suspended_and_split_lose_nothing(kernel, packed, leaving, budget):
    rng = np.random.default_rng(budget)
    for pieces in (1, 3) * 3:
        specimen = Specimen(uniform(rng, 42, 0.75), rng)
        with batched(packed=packed, leaving=leaving):
            instance = instance_of(specimen, kernel)
        optimum = specimen.optimum(None)
        for best in (0, optimum - 1):
            clique, weight, left = drain(instance, best, budget, pieces)
            assert (weight, specimen.weigh(clique, None), left) == (optimum, optimum, [])


def test_a_batch_colours_each_node_as_it_would_be_coloured_alone(kernel):
    specimen, branches = Specimen(uniform(np.random.default_rng(0), 72, 0.7)), []
    for least in (1, 1000):
        with batched(packed=False, least=least, leaving=1000):
            instance = instance_of(specimen, kernel)
        result = instance.search(instance.root(), 0, 10**10)
        assert not result.unfinished
        branches.append(result.branches)
    assert branches[0] == branches[1] > 300
