"""Where tasks run: on the calling thread, and on a pool of threads once a search proves long.

The size and number of the tasks under way depend only on the work done, and results are taken in the
order in which their tasks began. So the search is the same on any number of threads.
"""

import math
from collections import deque
from typing import TYPE_CHECKING, NamedTuple, Protocol

from nx_mct import machine
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.tuning import Tuning

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor


class Task(NamedTuple):
    number: int
    stack: Stack
    best: int
    budget: int


class Workers(Protocol):
    keeps_order: bool  # tasks are collected in the order in which they began

    def pace(self, work: int, best: int) -> tuple[int, int]:
        """The budget of a task, and how many should be under way, after this much work."""

    def split(self, job: Job, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        """The next task's part of the only stack that waits, and the rest."""

    def start(self, job: Job, task: Task) -> None: ...

    def collect(self) -> tuple[Task, Slice] | None:
        """A finished task and its result, or None after a short wait in vain."""

    def drop(self, job: Job) -> None:
        """Forget the tasks of this job that are under way."""

    def close(self, *, finished: bool) -> None:
        """Forget every task, and leave nothing running."""


class LocalWorkers:
    keeps_order = True

    def __init__(self, threads: int | None, tuning: Tuning) -> None:
        self._threads, self._tuning = threads, tuning
        self._work = 0
        self._pool: ThreadPoolExecutor | None = None
        self.queue: deque[tuple[Job, Task, Future[Slice] | None]] = deque()

    def pace(self, work: int, best: int) -> tuple[int, int]:
        # A task does not hear of cliques found after it began, so only a small part of the work is under way.
        self._work, tuning = work, self._tuning
        budget = min(max(min(work // 2, 400 * math.isqrt(work)), tuning.least_budget), tuning.most_budget)
        return budget, min(1 + work // (6 * budget), tuning.most_tasks)

    def split(self, job: Job, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        return job.split(stack, window)

    def start(self, job: Job, task: Task) -> None:
        if self._pool is None and self._work >= self._tuning.work_before_threads and self._threads != 1:
            self._threads = machine.wanted_threads(self._threads)
            if self._threads > 1:
                from concurrent.futures import ThreadPoolExecutor  # slow, for its logging

                self._pool = ThreadPoolExecutor(self._threads, thread_name_prefix="nx-mct")
        self.queue.append((job, task, None if self._pool is None else _submitted(self._pool, job, task)))

    def collect(self) -> tuple[Task, Slice]:
        job, task, future = self.queue.popleft()
        return task, future.result() if future else job.run(task.stack, task.best, task.budget)

    def drop(self, job: Job) -> None:
        for owner, _, future in self.queue:
            if owner is job and future is not None:
                future.cancel()
        self.queue = deque(item for item in self.queue if item[0] is not job)

    def close(self, *, finished: bool) -> None:
        self.queue.clear()
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None


def _submitted(pool: "ThreadPoolExecutor", job: Job, task: Task) -> "Future[Slice] | None":
    """None if no thread can be started, and the caller must do the work."""
    from concurrent.futures import Future

    # The pool queues a task before it fails to start a thread. This future tells who then has the task.
    future: Future[Slice] = Future()

    def work() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(job.run(task.stack, task.best, task.budget))
            except BaseException as error:
                future.set_exception(error)

    try:
        pool.submit(work)
    except RuntimeError:
        if future.cancel():
            return None
    return future
