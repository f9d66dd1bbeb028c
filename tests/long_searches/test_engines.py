"""Every engine for conflict graphs, alone and in a race, under all that a long search may meet."""

import functools
import itertools
import math
import random
import time
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support.oracles import to_adjacency
from support.solver_parts import NOTHING, new_run, racing
from support.stoppable import RACES, case_of, conflicts, ctrl_c_at, sample_graph, solve_for

import nx_mct
from nx_mct.search import entrants
from nx_mct.search.checkpoint.format import decode, graph_digest
from nx_mct.search.engine import Frontier
from nx_mct.search.model import Problem
from nx_mct.search.transforms.reductions import reduced

SAMPLES = Path(__file__).parent / "checkpoints"


@pytest.fixture(params=RACES, ids="+".join)
def engines(request):
    with racing(*request.param, blow_up_gain=0.0):
        yield request.param


@pytest.fixture
def case(engines):
    return case_of(conflicts)


def test_a_search_is_the_same_on_any_number_of_threads(case, engines, tune):
    tune(most_budget=200_000, work_before_threads=0)
    results = [nx_mct.solve(case.G, **case.options, threads=threads) for threads in (1, 3)]
    case.check(results[0])
    assert results[0].optimal
    assert results[0].engine in engines
    assert len({(tuple(result.nodes), result.branches, result.engine) for result in results}) == 1


def test_a_search_in_many_sittings_reaches_the_optimum(case, tmp_path):
    results = []
    while not results or not results[-1].optimal:
        work = int(100_000 * 1.5 ** len(results))
        results.append(solve_for(work, case.G, **case.options, checkpoint=tmp_path / "search"))
        case.check(results[-1])
    weights, bounds = [r.weight for r in results], [r.upper_bound for r in results]
    assert len(results) > 2
    assert weights == sorted(weights)
    assert bounds == sorted(bounds, reverse=True)


def test_a_time_limit_may_strike_at_any_look_at_the_clock(case, monkeypatch):
    monkeypatch.setattr(time, "monotonic", itertools.count().__next__)
    for limit in range(0, 60, 4):
        case.check(nx_mct.solve(case.G, **case.options, time_limit=limit))


def test_ctrl_c_between_any_two_lines_leaves_true_bounds_and_a_sound_checkpoint(case, tmp_path):
    solve = functools.partial(nx_mct.solve, case.G, **case.options, threads=1)
    for name in "warming", "counting":
        with ctrl_c_at(-1) as counter:
            solve(checkpoint=tmp_path / name)
    for line in random.Random(0).sample(range(next(counter) * 9 // 10), 5):
        with pytest.raises(KeyboardInterrupt) as stop, ctrl_c_at(line):
            solve(checkpoint=tmp_path / str(line))
        if hasattr(stop.value, "result"):
            case.check(stop.value.result)
        assert solve(checkpoint=tmp_path / str(line)).weight == case.optimum


def test_progress_closes_in_on_the_optimum(case, tune):
    tune(seconds_between_reports=0)
    reports = []
    nx_mct.solve(case.G, **case.options, progress=reports.append)
    assert all(report.weight <= case.optimum <= report.upper_bound for report in reports)
    assert reports[0].upper_bound > reports[-1].upper_bound == reports[-1].weight


def stored_sample():
    return sample_graph(150, 55)


@pytest.mark.parametrize("engine", ["packing", "branch-and-reduce", "core-guided", "annealing"])
def test_a_file_of_version_2_keeps_the_finished_work_of(engine):
    """This fails if a change to the rules makes an engine start over: keep the old ones for old files."""
    problem, _ = reduced(Problem(to_adjacency(stored_sample()), None, True), new_run())
    entries = decode((SAMPLES / "version-2-race.ckpt").read_bytes()).entries
    state = entries[f"{engine}:{graph_digest(problem.adjacency, None, math.inf)}"].state
    loader = entrants.engines()[engine](problem, new_run())
    job, stacks = loader.load(state)
    saved_again = loader.dump(Frontier(job, NOTHING, problem.adjacency.n, 0, stacks))
    assert np.array_equal(saved_again.unfinished, state.unfinished)


def test_a_file_of_version_2_resumes(tmp_path):
    G, path = stored_sample(), tmp_path / "search"
    path.write_bytes((SAMPLES / "version-2-race.ckpt").read_bytes())
    resumed = nx_mct.solve(G, complement=True, checkpoint=path)
    assert resumed.optimal
    assert resumed.weight == nx_mct.solve(nx.complement(G), algorithm="k5_mcs2").weight


@pytest.mark.parametrize(
    ("name", "engine", "weights", "branches_left"),
    [
        ("filtering", "filtering", None, 635),
        ("shelved", "clique", [v * v % 199 + 1 for v in range(200)], 1848),
    ],
)
def test_a_file_of_version_2_goes_on_where_it_stopped(name, engine, weights, branches_left, tmp_path):
    G, path = sample_graph(200, 700) if weights else sample_graph(100, 700), tmp_path / "search"
    path.write_bytes((SAMPLES / f"version-2-{name}.ckpt").read_bytes())
    with racing(engine):
        resumed = nx_mct.solve(G, weight=weights, checkpoint=path)
    assert (resumed.weight, resumed.optimal) == (nx_mct.solve(G, weight=weights).weight, True)
    assert 0 < resumed.branches < 1.15 * branches_left
