"""Clusters of 64 and 1,024 workers, simulated from real tasks. docs/clusters.md explains the model."""

import heapq
import time
from contextlib import ExitStack
from functools import partial
from unittest import mock

import graphs
from worker import counting, two_workers

import nx_mct
from nx_mct import tuning
from nx_mct.search.workers import bundles, cluster, cluster_task, scheduler
from nx_mct.search.workers.cluster import ClusterWorkers
from nx_mct.search.workers.local import Reply
from suites.entries import Figures, loaded

LONG_SEARCH_SECONDS = 11 * 3600
TRAVEL_SECONDS = 0.002  # assumed, each way
CLUSTER_BUDGETS = ("_MOST_CLUSTER_BUDGET", "_CLUSTER_BUDGET_PER_THREAD", "_SHORTEST_TASK_PER_THREAD")


def seconds_per_task(solve):
    """The processor time of the client and the scheduler, which share this process, on very short tasks.

    The tasks have the bundles of a large cluster, but only 32 are under way, so few are submitted together.
    """
    short = {"work_before_cluster": 0, "least_cluster_budget": 100_000}
    with (
        ExitStack() as stack,
        tuning.forced(**short),
        mock.patch.multiple(cluster, _LEAST_TASKS=32, _MOST_CLUSTER_BUDGET=0),
    ):
        client = two_workers(stack)
        before, start = client.cluster.scheduler.n_tasks, time.process_time()
        solve(client=client, time_limit=4)
        return (time.process_time() - start) / (client.cluster.scheduler.n_tasks - before)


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
        result = cluster_task.carry_out(cluster_task.Hosted(job), task, task.best)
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


def alone(solve):
    """The optimum, the work and the processor's seconds of the search on one thread."""
    start = time.process_time()
    with counting(counts := {}):
        weight = solve().weight
    return weight, counts["work"], time.process_time() - start


def simulate(solve, optimum, link, seconds_a_work):
    """The search starts on the cluster. Its budgets shrink as it is stretched, to stand for the real ones."""
    stretch, values = link.seconds_a_work / seconds_a_work, tuning.current()
    with (
        mock.patch.object(scheduler, "workers_for", lambda run: ClusterWorkers(run, link)),
        tuning.forced(work_before_cluster=0, least_cluster_budget=values.least_cluster_budget / stretch),
        mock.patch.multiple(cluster, **{name: getattr(cluster, name) / stretch for name in CLUSTER_BUDGETS}),
    ):
        if solve().weight != optimum:
            raise SystemExit("the simulation found another optimum")


def simulation(options):
    """A stretched tree is searched without batches, since the stretch would make each a whole task."""
    _, case = next(loaded("C250.9", options), (None, graphs.uniform(250, 1, 0.9)))
    solve = partial(nx_mct.solve, case.graph())
    overhead, (optimum, work, seconds) = seconds_per_task(solve), alone(solve)
    seconds_a_work = seconds / work
    for whole, forced in (seconds, {}), (LONG_SEARCH_SECONDS, {"budget_to_batch": 2**31 - 1}):
        with tuning.forced(**forced):
            work = alone(solve)[1]
            for size in 64, 1024:
                link = SimulatedLink(size, whole / work, overhead)
                simulate(solve, optimum, link, seconds_a_work)
                figures = {
                    "simulated seconds": link.now,
                    "ms per task": 1000 * overhead,
                    "efficiency %": 100 * whole / size / link.now,
                    "server busy %": 100 * link.serving / link.now,
                }
                yield Figures(f"{whole:,.0f} s of search on {size:,} workers", "", figures)
