import asyncio
import json
import os
import pickle
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from support.solver_parts import NOTHING, new_run, racing
from support.stoppable import (
    KINDS,
    RACES,
    Case,
    case_of,
    components,
    conflicts,
    dense,
    endless,
    random_matrix,
    read_checkpoint,
    solve_for,
    start_python,
    wait_until,
    write_dimacs,
)

import nx_mct
from nx_mct import tuning
from nx_mct.search.clique.job import CliqueJob
from nx_mct.search.clique.prepare import prepare
from nx_mct.search.model import Problem
from nx_mct.search.workers import cluster_task, dask_link, scheduler
from nx_mct.search.workers.local import Task

pytestmark = pytest.mark.usefixtures("long_way")

distributed = pytest.importorskip("distributed")


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )


@pytest.fixture(scope="module")
def client():
    import dask

    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),  # or killed workers may stay dead
        local_cluster(2) as workers,
        distributed.Client(workers, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def replies(monkeypatch, tune):
    """Sends even short searches to the cluster, and lists each task's pinned worker, or None."""
    tune(work_before_cluster=0, seconds_between_reports=0.02)
    submit, pinned = dask_link._Remote._submit, []

    async def recording(self, order, worker, lacks_job):
        reply = await submit(self, order, worker, lacks_job)
        pinned.append(worker)
        return reply

    monkeypatch.setattr(dask_link._Remote, "_submit", recording)
    return pinned


def busy_workers(client):
    def is_busy():
        from nx_mct.search.workers.cluster_task import _hosted

        return any(search.busy for search in list(_hosted.values()))

    return [address for address, busy in client.run(is_busy).items() if busy]


def assert_idle(client):
    def leftovers(dask_worker):
        from nx_mct.search.workers.cluster_task import _hosted

        return len(_hosted) + len(dask_worker.state.tasks) + len(dask_worker.active_threads)

    # Long enough for a busy machine, and too short for a worker to give up on its client.
    wait_until(lambda: not any(client.run(leftovers).values()), seconds=30)
    wait_until(lambda: not client.cluster.scheduler.tasks, seconds=30)


def once(action, when):
    """A progress callback that acts the first time that the condition holds."""

    def progress(_):
        if not progress.acted and when():
            progress.acted = True
            action()

    progress.acted = False
    return progress


@pytest.fixture(scope="module")
def lengthy():
    """A graph that takes about a second, and its optimum."""
    G = random_matrix(260, 0.8)
    return G, nx_mct.clique_number(G)


@pytest.mark.parametrize("kind", KINDS)
def test_a_cluster_finds_the_optimum(kind, client, replies, tune):
    tune(least_cluster_budget=100_000)
    case = case_of(kind)
    result = nx_mct.solve(case.G, **case.options, algorithm="mcs", client=client)
    case.check(result)
    assert result.optimal
    assert len(replies) > 2
    assert_idle(client)


@pytest.mark.parametrize("engines", RACES, ids="+".join)
def test_every_engine_works_on_a_cluster(engines, client, replies, tune):
    case = case_of(conflicts)
    with racing(*engines, blow_up_gain=0.0, least_cluster_budget=500_000):
        result = nx_mct.solve(case.G, **case.options, client=client)
    case.check(result)
    assert result.optimal
    assert result.engine in engines
    assert replies
    assert_idle(client)


@pytest.mark.parametrize("engine", ["packing", "core-guided"])
def test_a_worker_keeps_the_warm_state_of_its_part(engine, client, replies):
    def has_warm_parts():
        from nx_mct.search.workers.cluster_task import _hosted

        return any(search.warm for search in list(_hosted.values()))

    def progress(_):
        if len([worker for worker in replies if worker]) > 3 and any(client.run(has_warm_parts).values()):
            raise KeyboardInterrupt

    G = nx.random_regular_graph(7, 300, seed=1)
    with racing(engine, least_cluster_budget=500_000), pytest.raises(KeyboardInterrupt):
        nx_mct.solve(G, complement=True, client=client, progress=progress, time_limit=30)
    assert_idle(client)


@pytest.fixture
def side_by_side(monkeypatch, replies, tune):
    """Lists how many components were open at each turn of one."""
    tune(least_cluster_budget=100_000, seconds_between_reports=0)
    advance, counts = scheduler._Scheduler._advance, []

    def counting(self, *arguments):
        counts.append(len(self._turns))
        advance(self, *arguments)

    monkeypatch.setattr(scheduler._Scheduler, "_advance", counting)
    return counts


def test_components_run_side_by_side_and_report_as_one(client, side_by_side):
    case, reports = case_of(components), []
    result = nx_mct.solve(case.G, **case.options, algorithm="mcs", client=client, progress=reports.append)
    case.check(result)
    assert result.optimal
    assert max(side_by_side) == 3
    assert all(now.weight <= case.optimum <= now.upper_bound and 0 <= now.done <= 1 for now in reports)
    assert_idle(client)


@pytest.mark.parametrize("copies", [(2,), (1, 2, 3)], ids=["equal", "unequal"])
def test_components_side_by_side_merge_their_twins(copies, client, side_by_side, monkeypatch):
    plain, searched, race, reports = case_of(components).G, [], scheduler.Race, []
    weights = [copies[v % len(copies)] for v in plain]
    origins = np.repeat(np.arange(len(plain)), weights)
    G = nx.from_numpy_array(nx.to_numpy_array(plain)[np.ix_(origins, origins)])
    case = Case(G, {"complement": True}, nx_mct.solve(plain, complement=True, weight=weights).weight)

    def recording(entrants, problem, *others):
        searched.append((problem.adjacency.n, problem.weights is None))
        return race(entrants, problem, *others)

    monkeypatch.setattr(scheduler, "Race", recording)
    result = nx_mct.solve(G, complement=True, client=client, progress=reports.append)
    case.check(result)
    assert result.optimal
    assert searched == [(130, len(copies) == 1)] * 3
    assert all(now.weight <= case.optimum <= now.upper_bound for now in reports)


def test_components_that_were_stopped_side_by_side_resume(client, side_by_side, tmp_path):
    parts = [nx.gnp_random_graph(150, 0.25, seed=seed) for seed in range(3)]
    G, path = nx.disjoint_union_all(parts), tmp_path / "search.ckpt"
    optimum = sum(nx_mct.clique_number(nx.complement(part)) for part in parts)
    result = solve_for(1_000_000, G, complement=True, algorithm="mcs", client=client, checkpoint=path)
    assert result.weight <= optimum < result.upper_bound
    (problem,) = read_checkpoint(path)["searched"].values()
    assert len(problem["pieces"]) == max(side_by_side) == 3
    assert nx_mct.solve(G, complement=True, checkpoint=path).weight == optimum
    assert_idle(client)


@pytest.mark.parametrize("above", [0, 1])
def test_components_side_by_side_decide_a_target(above, client, side_by_side):
    case = case_of(components)
    target = case.optimum + above
    result = nx_mct.solve(
        case.G, **case.options, algorithm="mcs", client=client, at_least=target, stop_at=target
    )
    case.check(result)
    assert side_by_side
    assert result.upper_bound < target if above else result.weight == target


def test_searches_inside_tasks_may_hold_every_thread(client):
    def search(G):
        with tuning.forced(work_before_cluster=0, tiny_degree=0):
            result = nx_mct.solve(G, client=distributed.get_client(), time_limit=60)
        distributed.secede()  # which fails unless the thread is back in its pool
        return result

    case = case_of(dense)
    for result in client.gather(
        [client.submit(search, case.G, workers=[name], pure=False) for name in client.nthreads()]
    ):
        assert (result.weight, result.optimal) == (case.optimum, True)


def test_a_stop_does_not_cancel_what_others_fetch(client, replies, monkeypatch):
    gather, fetching, stopped = client._gather_remote, [], threading.Event()

    async def slow_gather(*arguments):
        fetching.append(True)
        await asyncio.to_thread(stopped.wait)
        return await gather(*arguments)

    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(client, "_gather_remote", slow_gather)
    with pytest.raises(KeyboardInterrupt):
        nx_mct.solve(endless(), client=client, progress=once(interrupt, lambda: fetching))
    stopped.set()
    assert client.submit(abs, -1).result() == 1
    assert_idle(client)


def test_a_short_search_does_not_touch_the_cluster(client, monkeypatch):
    monkeypatch.delattr(dask_link, "_Remote")
    case = case_of(dense)
    assert nx_mct.clique_number(case.G, client=client) == case.optimum


def test_each_worker_gets_the_graph_once(client, replies, lengthy, tune, constant, request):
    client.amm.stop()  # Dask's memory manager drops spare copies, which a stolen task then fetches again
    request.addfinalizer(client.amm.start)
    tune(engines=("clique",), reviews=(10**15,))  # another engine, or another order, is another job
    constant("search.workers.dask_link._SMALL_JOB_BYTES", 0)

    def fetched(dask_worker):
        return sum(len(transfer["keys"]) for transfer in dask_worker.transfer_incoming_log)

    before = sum(client.run(fetched).values())
    assert nx_mct.clique_number(lengthy[0], client=client) == lengthy[1]
    assert set(replies) == {None, *client.nthreads()}
    assert replies.count(None) > 10
    assert sum(client.run(fetched).values()) - before <= 1  # the other had it from the client


def test_a_time_limit_leaves_nothing_running(client, replies, tune):
    tune(least_cluster_budget=10**12)  # so no task ends by itself
    progress = once(lambda: None, lambda: busy_workers(client))
    result = nx_mct.solve(endless(), client=client, time_limit=1.5, progress=progress)
    assert progress.acted
    assert result.weight < result.upper_bound
    assert_idle(client)


def test_ctrl_c_leaves_nothing_running(client, replies, tune):
    def interrupt():
        raise KeyboardInterrupt

    tune(least_cluster_budget=10**12)
    with pytest.raises(KeyboardInterrupt) as stop:
        nx_mct.solve(endless(), client=client, progress=once(interrupt, lambda: busy_workers(client)))
    assert stop.value.result.weight < stop.value.result.upper_bound
    assert_idle(client)


def test_a_stop_while_the_graph_is_scattered_leaves_no_copy(client, replies, monkeypatch, constant):
    constant("search.workers.dask_link._SMALL_JOB_BYTES", 0)
    scatter, stages, stopped = client.scatter, [], threading.Event()

    async def slow_scatter(*arguments, **options):
        stages.append(await scatter(*arguments, **options))  # holding it, as the scheduler would
        await asyncio.to_thread(stopped.wait)
        return stages[-1]

    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(client, "scatter", slow_scatter)
    with pytest.raises(KeyboardInterrupt):
        nx_mct.solve(endless(), client=client, progress=once(interrupt, lambda: stages))
    stopped.set()
    assert_idle(client)


def test_better_bounds_reach_the_workers(client, replies):
    def heard():
        from nx_mct.search.workers.cluster_task import _hosted

        return max((search.best for search in _hosted.values()), default=0)

    def progress(now):
        if now.weight in client.run(heard).values():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nx_mct.solve(endless(), algorithm="mcs", client=client, progress=progress, time_limit=30)


def test_a_search_moves_between_one_machine_and_a_cluster(client, replies, lengthy, tmp_path):
    (G, optimum), path = lengthy, tmp_path / "search.ckpt"
    for place in None, client:
        result = solve_for(50_000_000, G, client=place, checkpoint=path)
        assert result.weight <= optimum < result.upper_bound
    assert replies
    assert nx_mct.clique_number(G, checkpoint=path) == optimum


def test_the_command_hosted_on_a_cluster(client, lengthy, tmp_path):
    graph = write_dimacs(lengthy[0], tmp_path / "graph.clq")
    server = client.cluster.scheduler
    before = server.n_tasks
    with start_python(
        "-m", "nx_mct", "--json", "--scheduler", server.address, graph, folder=tmp_path
    ) as child:
        printed, complaints = child.communicate()
    assert (child.returncode, complaints) == (0, "")
    assert json.loads(printed)["weight"] == lengthy[1]
    assert server.n_tasks > before
    assert_idle(client)


def test_an_error_on_a_worker_reaches_the_caller(client, replies, monkeypatch):
    monkeypatch.setattr(dask_link, "__version__", "0.0.0")
    with pytest.raises(RuntimeError, match=r"the client 0\.0\.0"):
        nx_mct.solve(endless(), client=client)
    assert_idle(client)


def test_closing_the_client_ends_the_search_and_saves_it(client, replies, tmp_path):
    other = distributed.Client(client.scheduler.address, set_as_default=False)
    progress = once(other.close, lambda: len(replies) > 5)
    with pytest.raises(RuntimeError, match="client was closed"):
        nx_mct.solve(endless(), client=other, progress=progress, checkpoint=tmp_path / "saved")
    assert (tmp_path / "saved").exists()
    with pytest.raises(ValueError, match="client is closed"):
        nx_mct.solve(endless(), client=other)


def test_bad_clients_are_refused(client):
    with pytest.raises(TypeError, match=r"distributed\.Client"):
        nx_mct.solve(endless(), client=client.scheduler.address)
    with pytest.raises(ValueError, match="client does not go with tuned=False"):
        nx_mct.solve(endless(), client=client, tuned=False)


@pytest.mark.parametrize("victims", [1, 2])
def test_workers_may_be_killed_and_join_in_mid_search(victims, client, replies, lengthy, constant):
    constant(
        "search.workers.dask_link._SMALL_JOB_BYTES", 0 if victims == 2 else 1 << 20
    )  # so a scattered job dies too
    client.wait_for_workers(2)
    nannies = list(client.cluster.workers.values())[:victims]
    killed = [nanny.pid for nanny in nannies]

    def kill():
        for pid in killed:
            os.kill(pid, 9)

    progress = once(kill, lambda: len(replies) > 4 and len(busy_workers(client)) == 2)
    result = nx_mct.solve(lengthy[0], algorithm="mcs", client=client, progress=progress)
    assert progress.acted
    assert (result.weight, result.optimal) == (lengthy[1], True)
    wait_until(lambda: all(nanny.pid not in (None, *killed) for nanny in nannies))
    client.wait_for_workers(2)


def test_without_workers_nothing_is_claimed(replies):
    case = case_of(dense)
    with local_cluster(0) as workers, distributed.Client(workers, set_as_default=False) as client:
        result = nx_mct.solve(case.G, client=client, time_limit=0.3)
        wait_until(lambda: not workers.scheduler.tasks, seconds=5)
    case.check(result)
    assert not result.optimal


def test_a_search_with_no_limit_warns_that_there_is_no_worker(replies, constant):
    constant("search.workers.dask_link._SECONDS_WITHOUT_WORKERS", 0.05)
    with (
        local_cluster(0) as workers,
        distributed.Client(workers, set_as_default=False) as client,
        pytest.raises(RuntimeWarning, match=r"no worker.*time_limit"),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("error", "the Dask cluster")
        nx_mct.solve(case_of(dense).G, client=client)


def test_a_worker_hears_bounds_uses_its_own_kernel_and_forgets_a_silent_client(monkeypatch):
    adjacency = nx_mct.Graph.from_edges(list(zip(*endless().nonzero(), strict=True)))._adjacency
    instance, _ = prepare(Problem(adjacency), new_run(), NOTHING)
    instance.kernel = "the client's"
    job = pickle.dumps(CliqueJob(instance))
    task = Task(1, instance.root(), 70, 10**13)  # it ends only on hearing of a better clique
    letter = cluster_task.Letter(
        "token", nx_mct.__version__, pickle.dumps(cluster_task.Order(task, 4, {})), 70, job
    )
    monkeypatch.setattr(cluster_task, "_address", str)
    monkeypatch.setattr(cluster_task, "_IDLE_SECONDS", 0.1)
    with ThreadPoolExecutor(1) as pool:
        reply = pool.submit(cluster_task.run, letter, None)
        wait_until(lambda: any(hosted.busy for hosted in list(cluster_task._hosted.values())))
        cluster_task.hear("token", 600)
    result = pickle.loads(reply.result()[1]).result
    assert (result.vertices, result.unfinished) == (None, ())
    wait_until(lambda: not cluster_task._hosted)
