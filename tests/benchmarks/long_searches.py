"""The cost of checkpoints, the speed of a cluster of two, and a simulation of larger clusters.

python tests/benchmarks/long_searches.py [--graph NAME] [checkpoint] [cluster] [simulation]
"""

import argparse
import heapq
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from graphs import add_corpus_option, select
from harness import print_table, timed

import nx_mct
from nx_mct import tuning
from nx_mct.search import checkpoint
from nx_mct.search.workers import bundles, cluster_task, scheduler
from nx_mct.search.workers.cluster import ClusterWorkers
from nx_mct.search.workers.dask_link import Reply

PARTS = ["checkpoint", "cluster", "simulation"]
SIZES = 64, 1024
TRAVEL_SECONDS = 0.002  # assumed, each way
CLUSTER_BUDGETS = (
    "least_cluster_budget",
    "most_cluster_budget",
    "cluster_budget_a_thread",
    "shortest_task_a_thread",
)


def measure_checkpoints(solve, plain):
    """The saves are also timed themselves, since 2% is within the noise of two runs."""
    spent = []

    def timing(method):
        def timed_method(*arguments):
            start = time.perf_counter()
            method(*arguments)
            spent.append(time.perf_counter() - start)

        return timed_method

    kind = checkpoint.Checkpoint
    with (
        tempfile.TemporaryDirectory(dir=".") as folder,  # the system's may be in memory
        mock.patch.multiple(kind, save_if_due=timing(kind.save_if_due), _end=timing(kind._end)),
    ):
        seconds = timed(partial(solve, checkpoint=Path(folder, "saved")), repeats=1).seconds
    print_table(
        ["without s", "with s", "difference %", "time in saving %"],
        [[plain, seconds, 100 * (seconds / plain - 1), 100 * sum(spent) / seconds]],
        title="Checkpoints, on one thread (target: under 2%)",
    )


def measure_cluster(solve, plain, client):
    seconds = timed(partial(solve, client=client), repeats=1).seconds
    print_table(
        ["one thread s", "two workers s", "ratio"],
        [[plain, seconds, plain / seconds]],
        title="Two one-thread workers on this machine (target: ratio > 1.7)",
    )


def seconds_a_task(solve, client):
    """The processor time of the client and the scheduler, which share this process, on very short tasks.

    The tasks have the bundles of a large cluster, but only 32 are under way, so few are submitted together.
    """
    before = client.cluster.scheduler.n_tasks
    with tuning.forced(
        work_before_cluster=0, least_cluster_budget=100_000, most_cluster_budget=0, least_tasks=32
    ):
        seconds = timed(
            partial(solve, client=client, time_limit=4), repeats=1, clock=time.process_time
        ).seconds
    return seconds / (client.cluster.scheduler.n_tasks - before)


class SimulatedLink:
    """Runs the real workers' tasks here, one by one, and lays their recorded work on imaginary workers.

    The client and Dask's scheduler are one server, which takes `overhead` for each task, and as much for
    each worker when it announces a better clique. A task hears of none after its start. Work is the clock
    of a search, since a stretch would turn each hiccup of this machine into seconds.
    """

    def __init__(self, threads, seconds_a_work, overhead):
        self.threads, self.seconds_a_work, self.overhead = threads, seconds_a_work, overhead
        self.now = self.busy = self.serving = 0.0
        self.tasks = 0
        self.free = [0.0] * threads
        self.replies = []

    def send(self, job, task, pieces):
        self.serve(1 / 2)
        result = cluster_task.carry_out(cluster_task.Hosted(job, tuning.current()), task, task.best)
        searched = time.thread_time()
        result = result._replace(unfinished=bundles.cut(job, result.unfinished, pieces))
        seconds = result.work * self.seconds_a_work + time.thread_time() - searched
        ends = max(heapq.heappop(self.free), self.now + TRAVEL_SECONDS) + seconds
        heapq.heappush(self.free, ends)
        heapq.heappush(self.replies, (ends + TRAVEL_SECONDS, task.number, Reply(job, task, result)))
        self.busy += seconds
        self.tasks += 1

    def announce(self, job, best):
        self.serve(len(self.replies) and self.threads)

    def receive(self):
        arrives, _, reply = heapq.heappop(self.replies)
        self.now = max(self.now, arrives)
        self.serve(1 / 2)
        return reply

    def serve(self, tasks):
        self.now += tasks * self.overhead
        self.serving += tasks * self.overhead

    def drop(self, job):
        self.replies = [item for item in self.replies if item[2].job is not job]
        heapq.heapify(self.replies)

    def close(self, finished):
        pass


class Alone(NamedTuple):
    """The search on one thread."""

    weight: int
    work: int
    seconds: float
    processor_seconds: float


def search_alone(solve):
    with mock.patch.object(scheduler, "workers_for", wraps=scheduler.workers_for) as workers_for:
        start = time.process_time()
        seconds, result = timed(solve, repeats=1)
    if not workers_for.called:
        raise SystemExit("this graph needs no search")
    return Alone(
        result.weight, workers_for.call_args.args[0].meter.work, seconds, time.process_time() - start
    )


def simulate(solve, alone, size, whole, seconds_a_work, overhead):
    """A row of the table. The search starts on the cluster, and is stretched to `whole` seconds.

    Its budgets shrink by the stretch, to stand for the real ones.
    """
    run, values = SimulatedLink(size, whole / alone.work, overhead), tuning.current()
    budgets = {name: getattr(values, name) * seconds_a_work / run.seconds_a_work for name in CLUSTER_BUDGETS}
    with (
        mock.patch.object(scheduler, "workers_for", lambda each: ClusterWorkers(each, run)),
        tuning.forced(work_before_cluster=0, **budgets),
    ):
        if solve().weight != alone.weight:
            raise SystemExit("the simulation found another optimum")
    shares = whole / size / run.now, run.busy / size / run.now, run.serving / run.now
    return [whole, size, run.now, run.tasks, *(100 * share for share in shares), run.busy / whole]


def measure_simulations(solve, alone, overhead, hours):
    """A stretched tree is searched without batches, on one thread too.

    A batch's subtree is under a thousandth of a real task, but the stretch would make it a whole one.
    """
    costs = alone.processor_seconds / alone.work, overhead
    rows = [simulate(solve, alone, size, alone.processor_seconds, *costs) for size in SIZES]
    if hours:
        with tuning.forced(budget_to_batch=2**31 - 1):
            alone = search_alone(solve)
            rows += [simulate(solve, alone, size, 3600 * each, *costs) for each in hours for size in SIZES]
    print_table(
        [
            "one thread s",
            "workers",
            "seconds",
            "tasks",
            "efficiency %",
            "workers busy %",
            "server busy %",
            "work ratio",
        ],
        rows,
        title=f"A simulation from recorded tasks, with {1000 * overhead:.1f} ms a task for client and "
        "scheduler. Later rows stretch the tree, without batches, to a long search (target: 80%).",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--graph", default="C250.9", help="a name in the corpus, or a file")
    parser.add_argument("--hours", type=float, nargs="*", default=[11], help="searches to simulate too")
    add_corpus_option(parser)
    options = parser.parse_args()
    parts = options.parts or PARTS
    if set(parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    path = options.graph if Path(options.graph).is_file() else select(options.corpus, [options.graph])[0].path
    graph = nx_mct.read_graph(path)
    solve = partial(
        nx_mct.solve, graph, weight="weight" if "weight" in graph._attributes else None, threads=1
    )

    alone = search_alone(solve)
    if "checkpoint" in parts:
        measure_checkpoints(solve, alone.seconds)
    if parts == ["checkpoint"]:
        return

    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as two,
        Client(two) as client,
    ):
        overhead = seconds_a_task(solve, client)  # which also has the workers import everything
        if "cluster" in parts:
            measure_cluster(solve, alone.seconds, client)
    if "simulation" in parts:
        measure_simulations(solve, alone, overhead, options.hours)


if __name__ == "__main__":
    main()
