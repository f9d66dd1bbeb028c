"""Threads change nothing but the time, are safe to fork and to call from, and default to the usable cores."""

import math
import os
import subprocess
import sys
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import networkx as nx
import numpy as np
import pytest
from support.solver_parts import blind, hurried, new_run
from support.specimens import FAMILIES, WEIGHTS, Specimen, graph_of, regular, uniform

import nx_mct
from nx_mct import machine, tuning
from nx_mct.search.workers.local import LocalWorkers, Task

pytestmark = pytest.mark.usefixtures("long_way")


@pytest.fixture
def pools(monkeypatch):
    """The size of each pool that the solver starts, on what it takes for a machine of eight cores."""
    sizes = []

    def pool(size, *options):
        sizes.append(size)
        return ThreadPoolExecutor(size, *options)

    monkeypatch.setattr("concurrent.futures.ThreadPoolExecutor", pool)
    monkeypatch.setattr(machine, "usable_cores", lambda: 8)
    monkeypatch.delenv("NX_MCT_THREADS", raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    return sizes


def long_search(kind):
    rng = np.random.default_rng(0)
    if kind == "sparse":
        return nx_mct.Graph.from_edges(rng.integers(12_000, size=(700_000, 2))), None
    if kind == "symmetric":
        return graph_of(~regular(rng, 220)), None
    if kind == "weighted":
        return graph_of(uniform(rng, 210, 0.75)), rng.integers(1, 200, 210)
    return graph_of(uniform(rng, 230, 0.72)), None


def solver_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("nx-mct")]


@pytest.mark.parametrize("kind", ["dense", "weighted", "sparse", "symmetric"])
def test_a_long_search_is_the_same_on_any_number_of_threads(kernel, pools, kind):
    graph, weights = long_search(kind)
    results = [nx_mct.solve(graph, weight=weights, threads=threads) for threads in (1, 2, 3, 8)]
    assert set(pools) == {2, 3, 8}
    assert len({(tuple(result.nodes), result.branches, result.optimal) for result in results}) == 1
    assert not solver_threads()


def test_a_search_in_very_many_pieces_is_the_same_and_right_on_any_number_of_threads(kernel, pools):
    rng = np.random.default_rng(1)
    for family in FAMILIES:
        specimen = Specimen(family(rng, 90), rng)
        for weights in (None, WEIGHTS["ties"](rng, specimen)):
            with blind(), hurried():
                results = [nx_mct.solve(specimen.graph, weight=weights, threads=count) for count in (1, 3, 8)]
            assert len({(tuple(result.nodes), result.branches) for result in results}) == 1
            assert results[0].weight == specimen.optimum(weights)
    assert set(pools) == {3, 8}


def test_a_short_search_starts_no_thread(pools):
    nx_mct.solve(nx.gnp_random_graph(60, 0.5, seed=0), threads=8)
    assert not pools


def test_a_search_goes_on_alone_when_no_thread_can_start(monkeypatch):
    graph, _ = long_search("dense")
    expected = nx_mct.max_clique(graph, threads=1)

    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert nx_mct.max_clique(graph, threads=2) == expected


def test_many_python_threads_can_solve_at_once(kernel):
    rng = np.random.default_rng(2)
    cases = [long_search("dense"), *((graph_of(family(rng, 80)), range(80)) for family in FAMILIES)]

    def solve(case):
        return nx_mct.max_clique(case[0], weight=case[1], threads=2)

    expected = list(map(solve, cases))
    with ThreadPoolExecutor(12) as pool:
        calls = [pool.submit(copy_context().run, solve, case) for case in cases * 4]  # with this tuning
        assert [call.result() for call in calls] == expected * 4


def test_many_python_threads_can_share_one_graph():
    G = nx.relabel_nodes(nx.gnp_random_graph(60, 0.5, seed=3), str)

    def ask(graph, number):
        with tuning.forced(
            tiny_degree=number % 3 * 80, most_shrunk=6000 + number
        ):  # each a Tuning of its own
            return (
                nx_mct.max_clique(graph, weight=range(number, number + 60), containing=[str(number)]),
                nx_mct.max_independent_set(graph),
                list(nx_mct.maximum_cliques(graph)),
            )

    expected = [ask(G, number) for number in range(16)]
    for graph in G, nx_mct.as_graph(G):
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(ask, [graph] * 64, [*range(16)] * 4)) == expected * 4


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs a free-threaded Python")
def test_no_module_turns_the_gil_back_on(tmp_path):
    program = """
import importlib, pkgutil, sys
from nx_mct import _native
from nx_mct.search import kernels

for module in pkgutil.iter_modules(_native.__path__):
    if "_avx" not in module.name or module.name.endswith(kernels.available()):
        importlib.import_module("nx_mct._native." + module.name)
sys.exit(sys._is_gil_enabled())
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=tmp_path).returncode == 0


FORKING = """
import os, signal, threading
import networkx as nx, nx_mct

G = nx.gnp_random_graph(230, 0.72, seed=0)
expected = nx_mct.max_clique(G, threads=2)

def search_until_done():
    while not done.is_set():
        nx_mct.solve(G, threads=2)

done = threading.Event()
background = threading.Thread(target=search_until_done)
background.start()
try:
    while threading.active_count() < 3:  # so that the fork falls within a search on threads
        done.wait(0.001)
    if not (child := os.fork()):
        signal.alarm(100)
        os._exit(nx_mct.max_clique(G, threads=2) != expected)
finally:
    done.set()
print(os.waitpid(child, 0)[1])
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_that_is_forked_during_a_search_can_search_on_threads(tmp_path):
    run = subprocess.run([sys.executable, "-c", FORKING], cwd=tmp_path, capture_output=True, timeout=200)
    assert run.stdout.split() == [b"0"], run.stderr


def test_the_keyword_beats_the_config_which_beats_the_environment(pools, monkeypatch):
    def started(**options):
        with hurried():
            nx_mct.solve(nx.petersen_graph(), algorithm="mcs", **options)
        return pools.pop()

    assert started() == 8
    monkeypatch.setenv("OMP_NUM_THREADS", "6")
    assert started() == 6
    monkeypatch.setenv("NX_MCT_THREADS", "7")
    assert started() == 7
    monkeypatch.setattr(nx.config.backends.mct, "threads", 4)
    assert started() == 4
    assert started(threads=3) == 3
    assert started(threads=10**9) < 100


@pytest.mark.parametrize(
    ("text", "threads"), [("1", 1), ("3,2", 3), ("99", 8), ("0", 8), ("many", 8), ("", 8)]
)
def test_omp_num_threads_only_lowers_the_default(pools, monkeypatch, text, threads):
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    assert machine.default_threads() == threads


@pytest.mark.parametrize("text", ["0", "-2", "1.5", "two"])
def test_a_faulty_nx_mct_threads_is_refused_even_by_a_short_search(monkeypatch, text):
    monkeypatch.setenv("NX_MCT_THREADS", text)
    with pytest.raises(ValueError, match="NX_MCT_THREADS must be a positive integer"):
        nx_mct.solve(nx.path_graph(2))


@pytest.mark.parametrize(("quota", "cores"), [(math.inf, 3), (16, 3), (1.5, 2), (0.1, 1)])
def test_the_usable_cores_are_the_least_of_affinity_and_quota(monkeypatch, quota, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0, 5, 9}, raising=False)
    monkeypatch.setattr(machine, "cgroup_quota", lambda: quota)
    assert machine.usable_cores() == cores


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        (None, {}, math.inf),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/a/b", {"a/b/cpu.max": "400000 100000", "a/cpu.max": "200000 100000"}, 2),
        ("0::/a/b", {"a/b/cpu.max": "100000 100000", "a/c/cpu.max": "1000 100000"}, 1),
        ("0::/outside/the/container", {"cpu.max": "300000 100000"}, 3),
        ("3:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": "50000", "cpu/a/cpu.cfs_period_us": "100000"}, 0.5),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.inf),
        ("nonsense", {"cpu.max": "1 0"}, math.inf),
    ],
)
def test_the_quota_is_the_least_on_the_control_group_and_its_parents(tmp_path, membership, files, quota):
    for name, text in (files | ({"membership": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert machine.cgroup_quota(tmp_path, tmp_path / "membership") == quota


@pytest.mark.parametrize(
    ("membership", "files", "limit"),
    [
        ("0::/", {"memory.max": "max"}, sys.maxsize),
        ("0::/", {"memory.max": "4096"}, 4096),
        ("0::/slurm/job/step", {"slurm/job/memory.max": "5000", "slurm/job/step/memory.max": "max"}, 5000),
        ("0::/a/b", {"a/b/memory.max": "3000", "a/c/memory.max": "10"}, 3000),
        ("4:memory:/a/b", {"memory/a/memory.limit_in_bytes": "7000"}, 7000),
        ("4:memory:/outside/the/container", {"memory/memory.limit_in_bytes": "8000"}, 8000),
    ],
)
def test_the_memory_is_the_least_on_the_control_group_and_its_parents(tmp_path, membership, files, limit):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert machine.cgroup_memory(tmp_path, tmp_path / "membership") == limit


def test_each_task_runs_once_where_only_one_thread_can_start(monkeypatch, tune):
    start, started, runs = threading.Thread.start, [], []

    def start_one(thread):
        if started:
            raise RuntimeError("can't start new thread")
        started.append(start(thread))

    class Job:
        def run(self, stack, best, budget):
            time.sleep(0.002)
            runs.append(best)
            return best

    monkeypatch.setattr(threading.Thread, "start", start_one)
    tune(work_before_threads=0)
    workers = LocalWorkers(new_run(threads=4))
    for number in range(20):
        workers.start(Job(), Task(number, (), number, 1))
    assert [workers.collect().result for _ in range(20)] == list(range(20))
    workers.close(finished=True)
    assert sorted(runs) == list(range(20))
