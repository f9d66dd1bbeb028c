"""The short way for tiny graphs gives the optimum, or leaves the graph to the full search."""

from contextlib import nullcontext

import numpy as np
import pytest
from support.solver_parts import blind, new_run, problem_of
from support.specimens import FAMILIES, PLAIN_WEIGHTS, Specimen, uniform

import nx_mct
from nx_mct.search.clique import tiny


@pytest.mark.parametrize("first_bound", [nullcontext, blind])
@pytest.mark.parametrize("kind", ["none", "spread"])
def test_one_slice_proves_the_optimum_of_a_tiny_graph(kernel, kind, first_bound):
    rng = np.random.default_rng(0)
    for family in FAMILIES:
        specimen = Specimen(family(rng, 16), rng)
        weights = PLAIN_WEIGHTS[kind](rng, specimen)
        with first_bound():
            found = tiny.solve(problem_of(specimen, weights), new_run(kernel))
        assert specimen.weigh(found.vertices, weights) == found.weight == specimen.optimum(weights)
        assert found.heuristic_weight <= found.weight == found.upper_bound


def test_a_slice_that_runs_out_claims_nothing_and_the_full_search_takes_over(kernel, constant):
    specimen = Specimen(uniform(np.random.default_rng(1), 24, 0.6))
    constant("search.clique.tiny._TINY_BUDGET", 1)
    assert tiny.solve(problem_of(specimen), new_run(kernel, "mcs")) is None
    result = nx_mct.solve(specimen.graph, algorithm="mcs")
    assert result.optimal
    assert result.weight == specimen.optimum()
