"""Branch-and-reduce against other solvers, however its search is cut up, moved or stored."""

import itertools
import math
import pickle
import random
from functools import cache

import networkx as nx
import numpy as np
import pytest
from support import families
from support.independent_oracles import checked_weight, exhaustive_optimum, mixed_graph, random_weights
from support.oracles import shuffled, to_adjacency
from support.solver_parts import NOTHING, new_run

from nx_mct import tuning
from nx_mct._native import subgraph
from nx_mct._native.branching import Kind, Solver
from nx_mct.errors import Damaged
from nx_mct.search import dispatch
from nx_mct.search.engine import Frontier
from nx_mct.search.independent.branch_and_reduce import BranchAndReduce
from nx_mct.search.independent.path import Path
from nx_mct.search.model import Problem, where
from nx_mct.search.state import Subproblems
from nx_mct.search.workers import scheduler
from nx_mct.tuning import Tuning

HEAVIEST = [1, 3, 100, 2**54]
NO_KERNEL = {"blow_up_struction_degree": 0, "blow_up_growths": ()}


def clumps(seed):
    """Regular graphs that hang on a few hubs, and so fall apart on several levels."""
    rng = random.Random(seed)
    parts = [nx.random_regular_graph(rng.randint(4, 6), 2 * rng.randint(7, 10), seed + i) for i in range(4)]
    graph = nx.disjoint_union_all(parts)
    n, half = len(graph), len(parts[0]) + len(parts[1])
    for hub, span in enumerate([range(n), range(half), range(half, n)], n):
        graph.add_edges_from((hub, v) for v in rng.sample(span, len(span) // 3))
    return graph


@cache
def solved(seed, heaviest):
    """A problem, and its optimum by the clique search, which shares no code with this one."""
    graph = clumps(seed) if seed % 2 else nx.random_regular_graph(3 + seed // 2 % 6, 60, seed)
    adjacency = to_adjacency(shuffled(graph, seed))
    weights = heaviest - random_weights(adjacency.n, heaviest, seed) // 2
    complement = Problem(subgraph.complement(adjacency, math.inf), weights)
    return Problem(adjacency, weights, True), dispatch.clique_search_alone(complement, new_run()).weight


def slices(problem, frontier, budget, *, best=0, pieces=1):
    """Takes the frontier's stacks in any order. Yields the best weight after each slice."""
    rng = random.Random(0)
    while frontier.waiting:
        stack, rest = frontier.waiting.pop(rng.randrange(len(frontier.waiting))), ()
        if pieces > 1:
            stack, rest = frontier.job.split(stack, pieces)
        result = frontier.job.run(stack, best, budget)
        frontier.waiting += [left for left in (result.unfinished, rest) if left]
        if result.vertices is not None:
            assert checked_weight(problem.adjacency, problem.weights, result.vertices) == result.weight > best
            best = result.weight
        yield best


@pytest.mark.parametrize("heaviest", HEAVIEST)
def test_the_bound_holds_and_conflicts_tighten_it(heaviest):
    tightened = 0
    for seed in range(60):
        graph = nx.random_regular_graph(4 + seed % 4, 22, seed) if seed % 3 else mixed_graph(22, seed)
        adjacency = to_adjacency(graph)
        weights = heaviest - random_weights(adjacency.n, heaviest, seed) // 2
        tunings = (Tuning(search_struction_degree=0, widest_tested_clique=widest) for widest in (0, 8))
        solvers = [Solver(adjacency, weights, each, math.inf) for each in tunings]
        plain, tight = (solver.go_to(*Path.root()) and solver.bound() for solver in solvers)
        assert plain >= tight >= exhaustive_optimum(adjacency, weights)
        tightened += tight < plain
    assert tightened >= 20


@pytest.mark.parametrize("heaviest", HEAVIEST)
@pytest.mark.parametrize("forced", [{}, NO_KERNEL, {**NO_KERNEL, "search_struction_degree": 0}])
def test_the_optimum_is_found_with_no_first_bound(heaviest, forced, tune):
    tune(**forced)
    for seed in range(12):
        problem, optimum = solved(seed, heaviest)
        outcome = scheduler.solve(BranchAndReduce, problem, new_run(threads=1))
        assert checked_weight(problem.adjacency, problem.weights, outcome.vertices) == optimum
        assert outcome.weight == outcome.upper_bound == optimum


@pytest.mark.parametrize("heaviest", HEAVIEST)
@pytest.mark.parametrize("pieces", [1, 4])
def test_single_nodes_in_any_order_lose_nothing_and_stay_bounded(heaviest, pieces, tune):
    tune(**NO_KERNEL)
    kinds = set()
    for seed in range(6):
        problem, optimum = solved(seed, heaviest)
        for start in (0, optimum - 1):
            frontier = BranchAndReduce(problem, new_run()).start(NOTHING)
            for best in slices(problem, frontier, 1, best=start, pieces=pieces):
                parts = frontier.parts()
                assert frontier.job.bound(parts, best, 0, math.inf) >= optimum
                assert sum(part.portion for part in parts) <= 1
                kinds.update(kind for part in parts for kind in part.steps[:, 0].tolist())
            assert best == optimum
    assert kinds >= {Kind.BOTH, Kind.TAKE, Kind.PIECE, Kind.SOLVED}


@pytest.mark.parametrize("heaviest", [1, 100])
@pytest.mark.parametrize("store", [None, "any"])
def test_a_new_solver_goes_on_exactly_as_the_old_one(heaviest, store, tune):
    tune(**NO_KERNEL)
    for seed in range(6):
        problem, _ = solved(seed, heaviest)
        job = BranchAndReduce(problem, new_run(store=store)).start(NOTHING).job
        stack, best = job.root(), 0
        while stack:
            cold_job, cold_stack = pickle.loads(pickle.dumps((job, stack)))
            cold, warm = cold_job.run(cold_stack, best, 1), job.run(stack, best, 1)
            assert pickle.dumps(cold) == pickle.dumps(warm)
            stack, best = warm.unfinished, warm.weight


@pytest.mark.parametrize("heaviest", [1, 2**54])
@pytest.mark.parametrize(
    "forced", [NO_KERNEL, {"blow_up_gain": 1.0, "blow_up_credit": 500, "blow_up_reward": 0}]
)
def test_a_search_whose_rules_change_at_every_node_ends_right(heaviest, forced, tune):
    tune(**forced)
    degrees = itertools.cycle([0, 3, 8, 20])
    for seed in range(5, 7):
        problem, optimum = solved(seed, heaviest)
        engine = BranchAndReduce(problem, new_run(store="any"))
        frontier = engine.start(NOTHING)
        if not isinstance(frontier, Frontier):
            continue
        for best in slices(problem, frontier, 1, pieces=2):  # noqa: B007
            if frontier.waiting:
                state = engine.dump(frontier)
                with tuning.forced(search_struction_degree=next(degrees)):
                    frontier.job, frontier.waiting = BranchAndReduce(problem, new_run(store="any")).load(
                        state
                    )
                assert np.array_equal(engine.dump(frontier)["steps"], state["steps"])
        assert best == optimum


@pytest.mark.parametrize("heaviest", [1, 100])
def test_the_subproblems_of_its_paths_have_an_optimum_that_has_not_been_found(heaviest, tune):
    tune(blow_up_gain=1.0, blow_up_credit=100, blow_up_reward=0)
    checked = 0
    for seed in range(8):
        problem, optimum = solved(seed, heaviest)
        engine, n = BranchAndReduce(problem, new_run(store="any")), problem.adjacency.n
        if not isinstance(frontier := engine.start(NOTHING), Frontier):
            continue
        for best in slices(problem, frontier, 1, best=optimum - 1, pieces=2):
            if best < optimum:
                given = Subproblems.load(engine.subproblems_of(engine.dump(frontier), problem, new_run()), n)
                within = [
                    where(given.members(i, n)) for i, bound in enumerate(given.bounds) if bound >= optimum
                ]
                graphs = [subgraph.complement(subgraph.induced(problem.adjacency, each)) for each in within]
                parts = (
                    Problem(graph, problem.weights[each]) for graph, each in zip(graphs, within, strict=True)
                )
                assert any(dispatch.clique_search_alone(part, new_run()).weight == optimum for part in parts)
                checked += 1
    assert checked > 20


def test_damaged_journals_are_refused_or_harmless(tune):
    tune(**NO_KERNEL)
    problem, _ = solved(1, 3)
    engine = BranchAndReduce(problem, new_run(store="any"))
    frontier = engine.start(NOTHING)
    next(
        _
        for _ in slices(problem, frontier, 1)
        if any(Kind.SOLVED in part.steps[:, 0] for part in frontier.parts())
    )
    state, refused = engine.dump(frontier), 0
    for numbers in state["steps"], state["lists"]["items"]:
        for place, value in itertools.product(range(len(numbers)), (-2, 2, 5, 2**31 - 1)):
            usual, numbers[place] = numbers[place], value
            try:
                job, stacks = engine.load(state)
                for stack in stacks:
                    job.run(stack, 0, 50_000)
            except Damaged:
                refused += 1
            numbers[place] = usual
    assert refused >= 2 * len(state["lists"]["items"])


def test_blow_up_goes_on_beside_the_search_and_restarts_it(tune):
    case = families.map_labels(250, 1)
    problem = Problem(case.graph()._adjacency, np.array(case.weights, np.int64), True)
    at_once = scheduler.solve(BranchAndReduce, problem, new_run(threads=1))
    tune(blow_up_credit=0, blow_up_reward=0)
    jobs = []

    class Watched(BranchAndReduce):
        def review(self, frontier):
            jobs.append(frontier.job)
            return super().review(frontier)

    outcome = scheduler.solve(Watched, problem, new_run(threads=1))
    assert len(set(jobs)) > 1
    assert outcome.weight == outcome.upper_bound == at_once.weight


def test_threads_agree_on_a_cubic_graph(tune):
    tune(work_before_threads=0)
    problem = Problem(families.cubic(200, 1).graph()._adjacency, None, True)
    outcomes = [scheduler.solve(BranchAndReduce, problem, new_run(threads=count)) for count in (1, 3, 3)]
    assert {(each.weight, each.upper_bound) for each in outcomes} == {(outcomes[0].weight,) * 2}
    assert np.array_equal(outcomes[1].vertices, outcomes[2].vertices)
