"""The constraint solver's search loses no set, whatever its slack and wherever it is cut."""

import numpy as np
import pytest
from support.solver_parts import NOTHING, new_run
from support.specimens import FAMILIES, Specimen, graph_of, uniform
from support.stoppable import solve_for

from nx_mct.errors import Damaged
from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.independent.filtering import FilteringEngine
from nx_mct.search.model import Problem


def puzzle(rng, variables, values, tightness):
    """The cliques are the consistent choices of a value for some variables."""
    variable = np.arange(variables * values) // values
    constrained = uniform(rng, variables, 0.5)[variable][:, variable]
    return (variable[:, None] != variable) & ~(constrained & uniform(rng, len(variable), tightness))


def engine_of(matrix, kernel):
    return FilteringEngine(Problem(graph_of(~matrix)._adjacency, None, True), new_run(kernel))


def assert_exact(specimen, kernel, budget):
    optimum, job = specimen.optimum(), engine_of(specimen.matrix, kernel).start(NOTHING).job
    for start in {max(optimum - slack, 0) for slack in (0, 1, 2, 4, optimum)}:
        best, waiting = start, [job.root()]
        while waiting:
            assert job.bound([part for stack in waiting for part in stack], best, 0, np.inf) >= optimum
            stack, rest = job.split(waiting.pop(), 2)
            result = job.run(stack, best, budget)
            waiting += filter(None, (result.unfinished, rest))
            if result.vertices is not None:
                assert specimen.weigh(result.vertices) == result.weight > best
                best = result.weight
        assert best == optimum


@pytest.mark.parametrize("family", FAMILIES)
def test_the_optimum_of_any_graph_is_found(kernel, family):
    rng = np.random.default_rng(0)
    for n in (2, 14, 30):
        assert_exact(Specimen(family(rng, n), rng), kernel, 10**6)


@pytest.mark.parametrize("largest", [1, 4, 64])
@pytest.mark.parametrize("shape", [(8, 3, 0.5), (10, 5, 0.7), (5, 14, 0.9), (3, 90, 0.99)])
def test_the_optimum_of_a_puzzle_is_found(kernel, shape, largest, constant):
    constant("search.independent.filtering._LARGEST_REVISED", largest)
    rng = np.random.default_rng(largest)
    for budget in (1, 30_000, 10**6)[shape[1] > 10 :]:
        assert_exact(Specimen(puzzle(rng, *shape), rng), kernel, budget)


def test_a_shuffled_puzzle_is_recognised_and_a_random_graph_is_not():
    rng = np.random.default_rng(3)
    names, engines = rng.permutation(480), []
    for matrix in (puzzle(rng, 32, 15, 0.3)[names][:, names], uniform(rng, 480, 0.85)):
        engines.append(engine_of(matrix, None))
    assert [engine.may_win(engine.problem, engine.run) for engine in engines] == [True, False]
    assert engines[0].start(NOTHING).upper_bound == 32


def test_only_an_overconstrained_puzzle_starts_slowly_and_only_for_a_while():
    for tightness, at_first in (0.25, 1), (0.4, 1 / 64):
        engine = engine_of(puzzle(np.random.default_rng(3), 32, 15, tightness), None)
        frontier = engine.start(NOTHING)
        assert engine.advantage(frontier) == at_first
        frontier.work = 10**7
        assert engine.advantage(frontier) == 1


def test_a_puzzle_without_a_solution_is_proven_by_filtering():
    result = solve_for(10**8, graph_of(puzzle(np.random.default_rng(4), 30, 15, 0.35)))
    assert (result.weight, result.optimal, result.engine) == (29, True, "filtering")


@pytest.mark.parametrize(("chosen", "candidates"), [([0, 1], [5]), ([0], [1]), ([0], [0]), ([], [6])])
def test_a_stored_part_that_makes_no_sense_is_refused(chosen, candidates):
    engine = engine_of(puzzle(np.random.default_rng(0), 2, 3, 0), None)
    frontier = engine.start(NOTHING)
    frontier.waiting = [(Subproblem(np.array(chosen, np.int32), np.array(candidates, np.int32), None, 1.0),)]
    with pytest.raises(Damaged):
        engine.load(engine.dump(frontier))
