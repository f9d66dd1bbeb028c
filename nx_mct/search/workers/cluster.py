"""How long a cluster's tasks are, and how the work is divided among them.

The client and Dask's scheduler handle tasks one at a time, so there must be few. A worker goes through a
whole bundle of parts, cuts up what it leaves undone, and gets that back unless another worker needs some.
"""

import math
import random
import time

from nx_mct.search.job import Job, Stack
from nx_mct.search.run import Run
from nx_mct.search.workers import bundles
from nx_mct.search.workers.cluster_task import MOST_SECONDS_PER_WORK
from nx_mct.search.workers.dask_link import DaskLink
from nx_mct.search.workers.local import LocalWorkers, Reply, Task

# The most work in one task, which is what a stop or a dead worker loses.
_MOST_CLUSTER_BUDGET = 10_000_000_000
# A task has this much work per thread of the cluster, or a large one's scheduler could not keep up.
_CLUSTER_BUDGET_PER_THREAD = 5_000_000
# A task that is split off has at least this much work per thread of the cluster.
_SHORTEST_TASK_PER_THREAD = 750_000
_CLUSTER_ROUNDS = 8  # A thread's next task is this many times smaller than all its work so far.
_TASKS_PER_THREAD = 2  # One task runs while another travels, and the queue makes an adaptive cluster grow.
_LEAST_TASKS = 2  # With this many tasks, local search and a proof can both go on.
# With less than this fraction of the threads at work, tasks come back early to be divided.
_BUSY_CLUSTER = 0.9
_IDLE_CLUSTER_HASTE = 8  # Tasks come back this many times sooner while the cluster is not busy.
# A stack is dealt into this many times its fair number of tasks, since too few would leave workers idle.
_HANDS_PER_FAIR_TASK = 1.5
# A worker cuts what it leaves undone into (parts per task that the bundle may become, the most parts).
_BUNDLE_PIECES = (4, 64)


class ClusterWorkers:
    """Local workers while the search is short, and then the cluster."""

    def __init__(self, run: Run, link: DaskLink) -> None:
        self.keeps_order = True  # This is true while the local workers run the search.
        self._link, self._tuning, self._meter = link, run.tuning, run.meter
        self._local = LocalWorkers(run)
        self._work_at_first = run.meter.work
        self._window = 1
        # The portion per unit of work in the last task, whose rest is dealt next. It is 0 if unknown.
        self._portion_per_work = 0.0
        self._stream = random.Random(run.seed)
        self._portions: dict[int, dict[int, float]] = {}  # Each running task's portion, by job id and number.

    def runs_side_by_side(self, turn: int) -> bool:
        return (
            turn >= self._tuning.least_cluster_budget and self._meter.work >= self._tuning.work_before_cluster
        )

    def announce(self, job: Job, best: int) -> None:
        self._link.announce(job, best)

    def pace(self, work: int, races: int) -> tuple[int, int]:
        tuning = self._tuning
        self.keeps_order = races == 1 and work < tuning.work_before_cluster and not self._portions
        if self.keeps_order:
            return self._local.pace(work)
        threads = self._link.threads / races
        each = (self._meter.work - self._work_at_first) / self._link.threads
        # The others may have to wait for a worker's last task, so a task is small beside its work so far.
        budget = max(each / _CLUSTER_ROUNDS, _CLUSTER_BUDGET_PER_THREAD * self._link.threads)
        budget = min(budget, _MOST_CLUSTER_BUDGET)
        self._window = math.ceil(max(threads * _TASKS_PER_THREAD, _LEAST_TASKS))
        if (running := sum(map(len, self._portions.values()))) < self._link.threads * _BUSY_CLUSTER:
            budget = min(budget, max(each, tuning.least_cluster_budget)) / _IDLE_CLUSTER_HASTE
            # The results of shorter tasks would only queue at Dask's scheduler.
            budget = max(budget, min(_CLUSTER_BUDGET_PER_THREAD * running, _MOST_CLUSTER_BUDGET))
        budget *= self._stream.uniform(0.5, 1.5)  # Tasks of equal length would come back in waves.
        # A stop loses the tasks that are under way.
        budget = min(budget, (self._meter.deadline - time.monotonic()) / MOST_SECONDS_PER_WORK)
        return int(max(budget, tuning.least_cluster_budget)), self._window

    def split(self, job: Job, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        if self.keeps_order:
            return job.split(stack, window)
        room = window - running
        # Portions may mislead, so any stack is dealt in two while half the window is empty.
        hands = max(round(_HANDS_PER_FAIR_TASK * self._fair_tasks(job, stack)), 1 + (room > running))
        # Near the end, a crowd of tiny tasks would take longer to handle than to do.
        if self._portion_per_work:
            least = _SHORTEST_TASK_PER_THREAD * self._link.threads
            hands = round(min(bundles.portion_of(stack) / self._portion_per_work / least, hands))
        return bundles.deal(stack, min(hands, room)) if min(hands, room) > 1 else (stack, ())

    def _fair_tasks(self, job: Job, stack: Stack) -> float:
        """How many tasks the stack would make, if all the job's tasks had the same portion."""
        portion = bundles.portion_of(stack)
        return portion and self._window * portion / (portion + sum(self._portions.get(id(job), {}).values()))

    def start(self, job: Job, task: Task) -> None:
        if self.keeps_order:
            self._local.start(job, task)
            return
        least, most = _BUNDLE_PIECES
        pieces = min(least * max(math.ceil(self._fair_tasks(job, task.stack)), 1), most)
        self._portions.setdefault(id(job), {})[task.number] = bundles.portion_of(task.stack)
        self._link.send(job, task, pieces)

    def collect(self) -> Reply | None:
        if self._local.queue:
            return self._local.collect()
        if reply := self._link.receive():
            left = reply.result.unfinished
            done = self._portions[id(reply.job)].pop(reply.task.number) - bundles.portion_of(left)
            self._portion_per_work = max(done, 0.0) / (reply.result.work + 1) if left else 0.0
        return reply

    def drop(self, job: Job) -> None:
        self._local.drop(job)
        self._link.drop(job)
        self._portions.pop(id(job), None)

    def close(self, *, finished: bool) -> None:
        try:
            self._link.close(finished=finished)
        finally:
            self._local.close(finished=finished)
