"""Every engine for conflict graphs, alone and in a race, under all that a long search may meet."""

import functools
import itertools
import random
import time

import pytest
from support.solver_parts import racing
from support.stoppable import RACES, case_of, conflicts, ctrl_c_at, solve_for

import nx_mct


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
