"""Engines that lack memory, or that cannot be stopped, do not hold up the race."""

import signal
import threading

import networkx as nx
import pytest

import nx_mct
from nx_mct import machine
from nx_mct.search.entrants import engines
from nx_mct.search.independent.branch_and_reduce import BranchAndReduce, BranchingJob
from nx_mct.search.independent.core_guided import CoreGuidedJob
from nx_mct.search.packing.job import PackingJob
from nx_mct.search.packing.simplex import Simplex

G = nx.random_regular_graph(5, 110, seed=1)
HARD = nx.random_regular_graph(5, 2000, seed=1)
PAIR = ("branch-and-reduce", "core-guided", "annealing")


@pytest.fixture(scope="module")
def optimum():
    return nx_mct.solve(G, complement=True).weight


def fail_after(monkeypatch, owner, method, calls):
    original, seen = getattr(owner, method), []

    def short(*arguments):
        seen.append(arguments)
        if len(seen) > calls:
            raise MemoryError
        return original(*arguments)

    monkeypatch.setattr(owner, method, short)
    return seen


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("owner", "method", "calls"),
    [(BranchAndReduce, "start", 0), (BranchAndReduce, "review", 0), (BranchingJob, "run", 3)],
)
def test_the_others_go_on_when_one_runs_short(monkeypatch, tune, optimum, threads, owner, method, calls):
    tune(engines=PAIR, work_before_threads=0, blow_up_credit=0)
    seen = fail_after(monkeypatch, owner, method, calls)
    result = nx_mct.solve(G, complement=True, threads=threads)
    assert (result.weight, result.optimal, result.engine) == (optimum, True, "core-guided")
    assert len(seen) > calls


def test_local_search_alone_goes_on_only_under_a_limit_and_the_bound_stays(monkeypatch, tune):
    tune(engines=PAIR)
    fail_after(monkeypatch, BranchingJob, "run", 1)
    fail_after(monkeypatch, CoreGuidedJob, "run", 0)
    with pytest.raises(MemoryError, match="2,000 nodes"):
        nx_mct.solve(HARD, complement=True)
    tune(work_limit=10**8)
    result = nx_mct.solve(HARD, complement=True)
    assert 700 < result.weight < result.upper_bound < 1000


def test_a_checkpoint_keeps_the_work_of_an_engine_that_ran_short(monkeypatch, tune, tmp_path, optimum):
    tune(engines=("branch-and-reduce",), first_bound=False)
    whole = nx_mct.solve(G, complement=True, threads=1)
    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        fail_after(patch, BranchingJob, "run", 12)
        nx_mct.solve(G, complement=True, threads=1, checkpoint=tmp_path / "saved")
    rest = nx_mct.solve(G, complement=True, threads=1, checkpoint=tmp_path / "saved")
    assert rest.weight == optimum
    assert rest.branches < whole.branches


@pytest.mark.parametrize("is_allowance", [True, False])
def test_an_engine_joins_only_if_it_fits(monkeypatch, tune, constant, optimum, is_allowance):
    tune(
        engines=("packing", "branch-and-reduce"),
        sparse_lineup=[("packing", 0, 1), ("branch-and-reduce", 0, 1)],
    )
    constant("search.model._LARGE_GRAPH", 0)
    monkeypatch.setattr(engines()["packing"], "memory", lambda problem, run: 10**7)
    seen = fail_after(monkeypatch, PackingJob, "run", 0)
    nx_mct.solve(G, complement=True)
    assert seen
    seen.clear()
    if is_allowance:
        constant("search.workers.search._ENGINE_MEMORY", 10**6)
    else:
        monkeypatch.setattr(machine, "memory", lambda: 10**7)
    assert nx_mct.solve(G, complement=True).weight == optimum
    assert not seen


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("stop", ["time limit", "Ctrl-C"])
def test_a_stop_does_not_wait_for_a_step_of_the_simplex(monkeypatch, tune, threads, stop):
    may_end, has_ended = threading.Event(), threading.Event()

    def stuck(self):
        if stop == "Ctrl-C":
            signal.raise_signal(signal.SIGINT)
        may_end.wait(60)
        has_ended.set()

    tune(engines=("packing",), simplex_slice=0)
    monkeypatch.setattr(Simplex, "_run", stuck)
    try:
        if stop == "Ctrl-C":
            with pytest.raises(KeyboardInterrupt):
                nx_mct.solve(G, complement=True, threads=threads)
        else:
            assert not nx_mct.solve(G, complement=True, threads=threads, time_limit=1).optimal
        assert not has_ended.is_set()
    finally:
        may_end.set()
        for thread in threading.enumerate():
            if thread.name.startswith("nx-mct"):
                thread.join()
    assert has_ended.is_set()
