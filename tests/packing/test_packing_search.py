"""Branch and cut against other solvers, with its heuristics off too, and with a simplex that lies."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import highspy
import networkx as nx
import numpy as np
import pytest
from support import families
from support.independent_oracles import checked_weight, exhaustive_optimum, program_optimum
from support.oracles import to_adjacency
from support.packing_graphs import WEIGHTS, conflict_graph, weights_of
from support.solver_parts import new_run

from nx_mct.errors import Damaged
from nx_mct.search.model import NO_VERTICES, Problem, Solution
from nx_mct.search.packing.engine import PackingEngine
from nx_mct.search.packing.promise import clique_fraction
from nx_mct.search.workers import scheduler

NO_CUTS = {"root_rounds": 0, "node_rounds": 0, "tiny_piece": 0}
PATHS = {
    "usual": {},
    "no heuristics": {"first_bound": False, "tiny_piece": 0},
    "branching": {"first_bound": False, **NO_CUTS},
    "no cover": {"first_bound": False, "tiny_piece": 0},
    "short steps": {"simplex_slice": 0},
    "many trees": {**NO_CUTS, "first_bound": False, "nodes_to_split": 2, "work_to_split": 0},
}
CONSTANTS = {
    "no cover": {"relaxation.COVER_ENTRIES": 0, "relaxation._ROW_AGES": (1, 1)},
    "short steps": {
        "simplex._LEAST_ITERATIONS": 3,
        "cuts.STEPS_PER_CALL": 50,
        "relaxation.STEPS_PER_CALL": 50,
        "tree.FRACTION_TO_SHRINK": 1,
    },
}


@pytest.fixture(params=PATHS)
def path(request, tune, constant):
    tune(**PATHS[request.param])
    for name, value in CONSTANTS.get(request.param, {}).items():
        constant(f"search.packing.{name}", value)


def solve(adjacency, weights, **options):
    run = new_run(**{"threads": 1, **options})
    outcome = scheduler.solve(PackingEngine, Problem(adjacency, weights, True), run)
    assert checked_weight(adjacency, weights, outcome.vertices) == outcome.weight
    return outcome, run.meter


def proven(adjacency, weights):
    outcome, _ = solve(adjacency, weights)
    assert outcome.upper_bound == outcome.weight
    return outcome.weight


def started(adjacency, weights):
    engine = PackingEngine(Problem(adjacency, weights, True), new_run())
    return engine, engine.start(Solution(NO_VERTICES, 0))


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_optimum_is_that_of_an_exhaustive_search(path, kind):
    for seed in range(6):
        n = 1 if seed == 4 else 24 + seed
        adjacency, weights = conflict_graph(n, seed), weights_of(kind, n, seed)
        assert proven(adjacency, weights) == exhaustive_optimum(adjacency, weights)


def test_the_optimum_is_that_of_an_integer_program(path):
    for seed in range(4):
        adjacency, weights = conflict_graph(49, seed), weights_of("small", 49, seed)
        assert proven(adjacency, weights) == program_optimum(adjacency, weights)


@pytest.mark.parametrize("kind", WEIGHTS[2:])
def test_near_ties_are_told_apart_without_trying_them_all(kind):
    """A grid's program is integral, but it has countless solutions that are equal in doubles."""
    G = nx.convert_node_labels_to_integers(nx.line_graph(nx.grid_2d_graph(10, 10)))
    weights = weights_of(kind, len(G), 0)
    outcome, meter = solve(to_adjacency(G), weights, work_limit=2e9)
    grid = nx.Graph(
        (*ends, {"weight": w})
        for ends, w in zip(nx.line_graph(nx.grid_2d_graph(10, 10)), weights.tolist(), strict=True)
    )
    assert (
        outcome.weight
        == outcome.upper_bound
        == sum(grid.edges[e]["weight"] for e in nx.max_weight_matching(grid))
    )
    assert meter.branches <= 10


@pytest.mark.parametrize(
    "case",
    [families.map_labels(120, 1), families.kings(20, 1), families.matching(41, 1)],
    ids=["labels", "kings", "matching"],
)
def test_cuts_prove_the_graphs_of_applications(case):
    outcome, meter = solve(case.graph()._adjacency, case.weights and np.array(case.weights), work_limit=2e9)
    assert outcome.weight == outcome.upper_bound
    assert meter.branches < 10


def lying(seed):
    rng = np.random.default_rng(seed)

    def spoilt(numbers):
        rubbish = rng.choice([np.nan, np.inf, -np.inf, 1e300, -1e19, -1e6, -1, 0, 0.5, 1, 7], len(numbers))
        noisy = np.array(numbers) * rng.uniform(0.5, 1.1, len(numbers))
        return np.where(rng.random(len(numbers)) < rng.random(), rubbish, noisy).tolist()[
            int(rng.random() < 0.1) :
        ]

    class Liar(highspy._Highs):
        def run(self):
            return highspy.HighsStatus.kError if rng.random() < 0.2 else super().run()

        def getModelStatus(self):
            statuses = highspy.HighsModelStatus.__members__
            return rng.choice([status for name, status in statuses.items() if name != "kMemoryLimit"])

        def getSolution(self):
            true = super().getSolution()
            return SimpleNamespace(col_value=spoilt(true.col_value), row_dual=spoilt(true.row_dual))

    return Liar


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("path", ["usual", "no heuristics"])
def test_a_simplex_that_returns_rubbish_changes_no_answer(path, kind, tune, monkeypatch):
    tune(**{**PATHS[path], "tiny_piece": 0})
    monkeypatch.setattr(highspy, "_Highs", lying(0))
    for seed in range(4):
        adjacency, weights = conflict_graph(15, seed), weights_of(kind, 15, seed)
        assert proven(adjacency, weights) == exhaustive_optimum(adjacency, weights)


def test_a_simplex_that_is_out_of_memory_is_not_used_again(tune, monkeypatch):
    class Starved(highspy._Highs):
        has_run = False

        def run(self):
            self.has_run = True

        def getModelStatus(self):
            return highspy.HighsModelStatus.kMemoryLimit

        def changeColsBounds(self, *arguments):
            assert not self.has_run, "the real one would crash here"
            return super().changeColsBounds(*arguments)

    tune(tiny_piece=0)
    monkeypatch.setattr(highspy, "_Highs", Starved)
    with pytest.raises(MemoryError, match="too little memory"):
        proven(conflict_graph(15, 0), weights_of("small", 15, 0))


def test_a_stopped_search_has_a_true_bound(tune):
    tune(**PATHS["branching"])
    adjacency, weights = conflict_graph(70, 0), weights_of("small", 70, 0)
    optimum, outcomes = program_optimum(adjacency, weights), []
    for work in (1, 1e6, 3e6, 1e7, 3e7):
        outcomes.append(solve(adjacency, weights, work_limit=work)[0])
        assert outcomes[-1].weight <= optimum <= outcomes[-1].upper_bound
    assert outcomes[-1].upper_bound < outcomes[0].upper_bound


def test_a_search_repeats_on_any_number_of_threads(tune):
    tune(**PATHS["many trees"], work_before_threads=0)
    adjacency = conflict_graph(55, 0)
    (one, meter), (three, other) = (solve(adjacency, None, threads=threads) for threads in (1, 3))
    assert meter.branches > 20
    assert (one.vertices.tolist(), meter.work, meter.branches) == (
        three.vertices.tolist(),
        other.work,
        other.branches,
    )


@pytest.mark.parametrize("way", ["pickled", "stored"])
def test_a_search_goes_on_without_its_live_program(way, tune):
    tune(**PATHS["branching"])
    adjacency, weights = conflict_graph(45, 0), weights_of("near the limit", 45, 0)
    engine, frontier = started(adjacency, weights)
    best, slices = 0, 0
    while frontier.waiting:
        stack = frontier.waiting.pop()
        budget = 1 if way == "pickled" else 1_000_000 * (1 + slices)  # each start has a cost
        _, best, stack, _, _ = frontier.job.run(stack, best, budget)
        frontier.waiting, slices = [stack] if stack else [], slices + 1
        if way == "pickled":
            frontier.job, frontier.waiting = pickle.loads(pickle.dumps((frontier.job, frontier.waiting)))
        elif stack:
            frontier.job, frontier.waiting = engine.load(engine.dump(frontier))
    assert slices > 2
    assert best == exhaustive_optimum(adjacency, weights)


def test_damaged_numbers_are_refused():
    engine, frontier = started(conflict_graph(40, 0), None)
    frontier.waiting = [frontier.job.run(frontier.waiting[0], 0, 1_000_000).unfinished]
    state = engine.dump(frontier)
    (tree,) = state["trees"]
    for fields in tree["rows"], tree["basis"], state["subproblems"]["allowed"]:
        for name, numbers in fields.items():
            for wrong in numbers[:-1], np.tile(numbers, 2), ~numbers:
                fields[name] = wrong
                with pytest.raises(Damaged):
                    engine.load(state)
            fields[name] = numbers
    assert engine.load(state)[1][0][0].seed.start.rows.m


def test_the_users_own_highs_may_have_any_number_of_threads():
    def users_run(threads):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", threads)
        highs.addVar(0, 1)
        return highs.run()

    def in_turn():
        case = families.kings(12, 1).graph()._adjacency
        first, status = solve(case, None)[1], users_run(2)
        second = solve(case, None)[1]
        highspy.Highs.resetGlobalScheduler(True)
        return status, first.work == second.work

    with ThreadPoolExecutor(1) as fresh:
        assert fresh.submit(in_turn).result() == (highspy.HighsStatus.kOk, True)


def test_highspy_is_not_imported_before_it_is_needed():
    program = "import sys, nx_mct.search.packing.engine; assert 'highspy' not in sys.modules"
    subprocess.run([sys.executable, "-I", "-c", program], check=True)


def test_unions_of_cliques_are_told_from_random_graphs():
    run = new_run()
    usual = run.tuning
    assert clique_fraction(families.tracking(20, 1).graph()._adjacency, run) >= usual.clique_fraction
    for density in (0.1, 0.3, 0.7):
        assert (
            clique_fraction(to_adjacency(nx.gnp_random_graph(250, density, 1)), run)
            < 0.8 * usual.clique_fraction
        )
