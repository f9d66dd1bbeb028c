"""The SAT solver against truth tables, and the engine on top of it against the clique search."""

import itertools
import math
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from support.independent_oracles import checked_weight, mixed_graph
from support.oracles import shuffled, to_adjacency
from support.solver_parts import NOTHING, new_run

from nx_mct._native import partition, subgraph
from nx_mct._native.sat import Answer, SatSolver
from nx_mct.errors import Damaged
from nx_mct.search import dispatch
from nx_mct.search.independent.core_guided import CoreGuided
from nx_mct.search.model import Problem
from nx_mct.search.workers import scheduler
from nx_mct.tuning import Tuning

RESTLESS = {"conflicts_per_restart": 1, "conflicts_to_forget": 2}


def random_literals(rng, variables, count):
    return [2 * v + rng.getrandbits(1) for v in rng.sample(range(variables), count)]


def problems(count, n=44):
    for seed in range(count):
        graph = mixed_graph(n, seed) if seed % 2 else nx.random_regular_graph(3 + seed % 7, n, seed)
        adjacency = to_adjacency(shuffled(graph, seed))
        optimum = dispatch.clique_search_alone(
            Problem(subgraph.complement(adjacency, math.inf)), new_run()
        ).weight
        yield Problem(adjacency, None, True), optimum


@pytest.mark.parametrize("forced", [{}, RESTLESS])
def test_models_and_cores_agree_with_the_truth_table(forced):
    variables, answers, conflicts = 14, [], 0
    bits = np.arange(1 << variables) >> np.arange(variables)[:, None] & 1
    holds = np.stack([bits == 1, bits == 0], axis=1).reshape(2 * variables, -1)  # by literal and row
    for seed in range(60):
        rng, solver, allowed = random.Random(seed), SatSolver(Tuning(**forced)), True
        solver.add_variables(variables)
        for _ in range(12):
            for size in rng.choices([1, 2, 3, 4], [1, 5, 100, 200], k=8):
                clause = random_literals(rng, variables, size)
                solver.add_clauses(np.array([0, size], np.int64), np.array(clause, np.int32), math.inf)
                allowed &= holds[clause].any(axis=0)
            assumed = random_literals(rng, variables, rng.randint(0, 4))
            solver.assume(np.array(assumed, np.int32))
            while (answer := solver.solve(100)) == Answer.UNKNOWN:
                pass
            literals = solver.model() if answer == Answer.SATISFIED else solver.core()
            assert (allowed & holds[literals].all(axis=0)).any() == (answer == Answer.SATISFIED)
            if answer == Answer.SATISFIED:
                assert len(literals) == variables
                assert set(assumed) <= set(literals.tolist())
            else:
                assert set(literals.tolist()) <= set(assumed)
            answers.append(answer)
        conflicts += solver.conflicts
    assert min(answers.count(Answer.SATISFIED), answers.count(Answer.REFUTED), conflicts) >= 100


def test_the_partition_is_into_cliques():
    for problem, _ in problems(10):
        adjacency = problem.adjacency
        offsets, members, _ = partition.into_cliques(adjacency, math.inf)
        assert sorted(members.tolist()) == list(range(adjacency.n))
        for clique in np.split(members, offsets[1:-1]):
            assert all(np.isin(clique, adjacency.row(v)).sum() == len(clique) - 1 for v in clique)


@pytest.mark.parametrize("forced", [{}, RESTLESS])
def test_the_optimum_is_found_with_no_first_bound(forced, tune):
    tune(**forced)
    for problem, optimum in problems(30, 70):
        outcome = scheduler.solve(CoreGuided, problem, new_run(threads=1))
        assert checked_weight(problem.adjacency, None, outcome.vertices) == optimum
        assert outcome.weight == outcome.upper_bound == optimum


@pytest.mark.parametrize("between", ["nothing", "pickling", "a checkpoint"])
def test_slices_keep_their_cores_and_a_true_bound(between):
    for problem, optimum in problems(12):
        engine = CoreGuided(problem, new_run())
        frontier = engine.start(NOTHING)
        budget = 1 if between == "nothing" else 100_000
        while (result := frontier.job.run(frontier.waiting[0], 0, budget)).unfinished:
            frontier.waiting = [result.unfinished]
            if between == "pickling":
                frontier.job, frontier.waiting = pickle.loads(pickle.dumps((frontier.job, frontier.waiting)))
            elif between == "a checkpoint":
                frontier.job, frontier.waiting = engine.load(engine.dump(frontier))
            budget += budget // 4
            assert frontier.job.bound(frontier.parts(), 0, 0, math.inf) >= optimum
        assert checked_weight(problem.adjacency, None, result.vertices) == result.weight == optimum


def test_damaged_numbers_are_refused():
    problem, _ = next(problems(1))
    engine = CoreGuided(problem, new_run())
    frontier = engine.start(NOTHING)
    while len(frontier.parts()[0].cores) < 2:
        frontier.waiting = [frontier.job.run(frontier.waiting[0], 0, 1).unfinished]
    state = engine.dump(frontier)
    for numbers in (*state["cliques"].values(), *state["cores"].values()):
        for place, value in itertools.product(range(len(numbers)), (-2, 1, 2**31 - 1)):
            usual = numbers[place]
            numbers[place] = value if value != usual else -1
            with pytest.raises(Damaged):
                engine.load(state)
            numbers[place] = usual


def test_a_large_planted_colouring_is_found():
    """A triangle for each node's three colours: the optimum meets them all."""
    rng, n = random.Random(1), 3000
    graph = nx.Graph((3 * v + c, 3 * v + (c + 1) % 3) for v in range(n) for c in range(3))
    for u, v in (rng.sample(range(n), 2) for _ in range(2 * n)):
        graph.add_edges_from((3 * u + c, 3 * v + c) for c in range(3) if u % 3 != v % 3)
    problem = Problem(to_adjacency(shuffled(graph, 1)), None, True)
    outcome = scheduler.solve(CoreGuided, problem, new_run(threads=1, work_limit=10**9))
    assert checked_weight(problem.adjacency, None, outcome.vertices) == outcome.upper_bound == n
