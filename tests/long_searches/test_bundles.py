"""How a large cluster divides its work, on imaginary workers that answer in any order."""

import pickle
import random
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from support.solver_parts import new_run, racing
from support.stoppable import case_of, conflicts, dense, sparse, weighted

import nx_mct
from nx_mct.search.clique.subproblem import Subproblem, split
from nx_mct.search.workers import bundles, cluster_task, scheduler
from nx_mct.search.workers.cluster import ClusterWorkers
from nx_mct.search.workers.dask_link import Reply


class Crowd:
    """Runs a third of the tasks twice, as after a worker's death."""

    def __init__(self, threads):
        self.threads, self.orders, self.most, self.stream = threads, [], 0, random.Random(1)

    def send(self, job, task, pieces):
        self.orders.append((job, pickle.dumps(cluster_task.Order(task, pieces, {}))))
        self.most = max(self.most, len(self.orders))

    def receive(self):
        job, order = self.orders.pop(self.stream.randrange(len(self.orders)))
        for _ in range(self.stream.choice([1, 1, 2])):
            report = cluster_task.fulfil(cluster_task.Hosted(job), pickle.loads(order), 0)
        return Reply(job, pickle.loads(order).task, pickle.loads(pickle.dumps(report.result)))

    def drop(self, job):
        self.orders = [order for order in self.orders if order[0] is not job]

    def announce(self, job, best):
        pass

    def close(self, finished):
        pass


@pytest.fixture
def crowd(monkeypatch, tune, constant, long_way):
    link = Crowd(20)
    tune(work_before_cluster=0, least_cluster_budget=60_000)
    constant("search.workers.cluster._CLUSTER_BUDGET_PER_THREAD", 0)
    constant("search.workers.cluster._SHORTEST_TASK_PER_THREAD", 1)
    monkeypatch.setattr(scheduler, "workers_for", lambda run: ClusterWorkers(run, link))
    return link


@pytest.mark.parametrize("kind", [dense, sparse, weighted])
def test_a_crowd_finds_the_optimum_with_no_first_bound(kind, crowd):
    case = case_of(kind)
    result = nx_mct.solve(case.G, **case.options, algorithm="mcs")
    case.check(result)
    assert result.optimal
    assert crowd.most > 5


def test_branch_and_reduce_finds_the_optimum_in_a_crowd(crowd):
    case = case_of(conflicts)
    with racing("branch-and-reduce", blow_up_gain=0.0, first_bound=False):
        result = nx_mct.solve(case.G, **case.options)
    case.check(result)
    assert result.optimal
    assert crowd.most > 5


def sets_of(stack):
    return sorted(
        sorted([*part.clique, *some])
        for part in stack
        for size in range(len(part.candidates) + 1)
        for some in combinations(part.candidates.tolist(), size)
        if set(some) & set(part.branches.tolist())
    )


@pytest.mark.parametrize("hands", [2, 3, 7, 100])
@pytest.mark.parametrize("portions", [(0.5, 0.1), (0.0, 0.1), (0.0, 0.0)])
def test_cutting_and_dealing_lose_nothing_and_double_nothing(hands, portions):
    job = SimpleNamespace(split=lambda stack, pieces: split(stack, pieces, 2.0))
    every = np.arange(10, dtype=np.int32)
    stack = (
        Subproblem(every[:0], every[:9], every[2:9], portions[0]),
        Subproblem(every[9:], every[:6], every[1:6], portions[1]),
    )
    taken, rest = bundles.deal(bundles.cut(job, stack, 16), hands)
    assert taken
    assert rest
    assert sets_of(taken + rest) == sets_of(stack)
    assert bundles.portion_of(taken + rest) == pytest.approx(sum(portions))


@pytest.mark.parametrize("threads", [1, 16, 256])
def test_an_adaptive_cluster_is_asked_to_grow_only_by_a_long_search(threads):
    """Dask wants a worker for each 5 s of the tasks under way, and at most one for each task."""
    workers = ClusterWorkers(run := new_run(), Crowd(threads))
    workers._portions = {0: dict.fromkeys(range(threads), 0.0)}

    def wanted(seconds_each):
        run.meter.work = seconds_each * threads * 10**9
        budget, window = workers.pace(run.meter.work, 1)
        return min(window * budget / 5e9, window)

    assert wanted(2) < threads < 1.5 * threads < wanted(100)


@pytest.mark.parametrize("running", [100, 900])
def test_the_tasks_of_a_cluster_that_is_not_full_do_not_swamp_its_scheduler(running):
    workers = ClusterWorkers(new_run(), Crowd(1024))
    workers._portions = {0: dict.fromkeys(range(running), 0.0)}
    seconds = np.mean([workers.pace(10**9, 1)[0] / 1e9 for _ in range(100)])
    assert 100 < running / seconds < 300  # tasks a second
