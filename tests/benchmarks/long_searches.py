"""The cost of checkpoints, the speed of a cluster of two, and a simulation of larger clusters.

python tests/benchmarks/long_searches.py [--graph NAME] [checkpoint] [cluster] [simulation]
"""

import argparse
import gc
import heapq
import tempfile
import time
from functools import partial
from pathlib import Path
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
    """Runs the real workers' tasks here, one by one, and lays their recorded times on imaginary workers.

    The client and Dask's scheduler are one server, which takes `overhead` for each task, and as much for
    each worker when it announces a better clique. A task hears of none after its start. With a `stretch`,
    each second of search stands for that many.
    """

    def __init__(self, threads, stretch, overhead):
        self.threads, self.stretch, self.overhead = threads, stretch, overhead
        self.now = self.busy = self.serving = 0.0
        self.tasks = 0
        self.free = [0.0] * threads
        self.replies = []

    def send(self, job, task, pieces):
        self.serve(1 / 2)
        gc.disable()  # a pass over the client's objects would be stretched to minutes of a worker's time
        started = time.thread_time()
        result = cluster_task.carry_out(cluster_task.Hosted(job, tuning.current()), task, task.best)
        searched = time.thread_time()
        gc.enable()
        result = result._replace(unfinished=bundles.cut(job, result.unfinished, pieces))
        seconds = (searched - started) * self.stretch + time.thread_time() - searched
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


def simulate(solve, size, stretch, overhead):
    """The search starts on the cluster. Its budgets shrink by the stretch, to stand for the real ones."""
    link, values = SimulatedLink(size, stretch, overhead), tuning.current()
    budgets = {name: getattr(values, name) / stretch for name in CLUSTER_BUDGETS}
    with (
        mock.patch.object(scheduler, "workers_for", lambda run: ClusterWorkers(run, link)),
        tuning.forced(work_before_cluster=0, **budgets),
    ):
        link.result = solve()
    return link


def measure_simulations(solve, alone, overhead, hours):
    rows = []
    for stretch in [1.0, *(3600 * each / alone.seconds for each in hours)]:
        whole = alone.seconds * stretch
        for size in 64, 1024:
            run = simulate(solve, size, stretch, overhead)
            if run.result.weight != alone.value.weight:
                raise SystemExit("the simulation found another optimum")
            shares = whole / size / run.now, run.busy / size / run.now, run.serving / run.now
            rows.append(
                [whole, size, run.now, run.tasks, *(100 * share for share in shares), run.busy / whole]
            )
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
        title=f"A simulation from recorded task times, with {1000 * overhead:.1f} ms a task for client and "
        "scheduler. Rows after the second stretch the same tree to a longer search.",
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

    processor_start = time.process_time()
    alone = timed(solve, repeats=1)
    processor_seconds = time.process_time() - processor_start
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
        measure_simulations(solve, alone._replace(seconds=processor_seconds), overhead, options.hours)


if __name__ == "__main__":
    main()
