"""Where tasks run: on the calling thread, and on a pool of threads once a search proves long.

The size and number of the tasks under way depend only on the work done, and results are taken in the
order in which their tasks began. So the search is the same on any number of threads.
"""

import math
from collections import deque
from typing import TYPE_CHECKING, NamedTuple, Protocol

from nx_mct import machine
from nx_mct.errors import Expired, at_each_look
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.search.run import Run

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

_ADDRESS_SPACE_PER_THREAD = 150_000_000  # glibc maps this many bytes for a thread's stack and heap.
_MOST_TASKS = 512  # This many tasks under way are enough for any one machine.
_SECONDS_BETWEEN_LOOKS = 0.02  # The clock is read this often while a slow task runs on another thread.


class Task(NamedTuple):
    number: int
    stack: Stack
    best: int
    budget: int
    is_prompt: bool = True  # Whether the task ends soon after its budget, as `Engine.is_prompt` says.


class Reply(NamedTuple):
    job: Job
    task: Task
    result: Slice


class RanShort(MemoryError):
    """A task of this job had too little memory."""

    def __init__(self, job: Job) -> None:
        super().__init__("the search has run out of memory")
        self.job = job

    def __reduce__(self) -> tuple[type[MemoryError], tuple[object, ...]]:
        return MemoryError, self.args


class Workers(Protocol):
    keeps_order: bool  # Whether tasks are collected in the order in which they began.

    def runs_side_by_side(self, turn: int) -> bool:
        """Whether races whose turns take this much work should all run at once instead."""

    def pace(self, work: int, races: int) -> tuple[int, int]:
        """A task's budget, and the *window*: how many tasks should be under way. One race has done `work`."""

    def announce(self, job: Job, best: int) -> None:
        """Let the job's tasks that are under way know of the best weight, if they can hear of it."""

    def split(self, job: Job, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        """Divides the only stack that waits into the next task's parts and the rest."""

    def start(self, job: Job, task: Task) -> None: ...

    def collect(self) -> Reply | None:
        """A finished task and its result, or None if none comes within a short wait. May raise `RanShort`."""

    def drop(self, job: Job) -> None:
        """Forget the tasks of this job that are under way."""

    def close(self, *, finished: bool) -> None:
        """Forget every task, and end those that are running."""


class LocalWorkers:
    keeps_order = True

    def __init__(self, run: Run) -> None:
        self._wanted, self._tuning, self._meter = run.threads, run.tuning, run.meter
        self._work = 0
        self._allowed: int | None = None
        self._pool: ThreadPoolExecutor | None = None
        self._is_closed = False
        self._slow: list[Future[Slice]] = []  # These tasks are not prompt, and may still be running.
        self.queue: deque[tuple[Job, Task, Future[Slice] | None]] = deque()

    def runs_side_by_side(self, turn: int) -> bool:
        return False

    def announce(self, job: Job, best: int) -> None:
        pass  # If running tasks heard of a better weight, the search would depend on timing.

    def pace(self, work: int, races: int = 1) -> tuple[int, int]:
        # A task does not hear of cliques found after it began, so only a small part of the work is under way.
        self._work, tuning = work, self._tuning
        budget = min(max(min(work // 2, 400 * math.isqrt(work)), tuning.least_budget), tuning.most_budget)
        return budget, min(1 + work // (6 * budget), _MOST_TASKS)

    def split(self, job: Job, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        return job.split(stack, window)

    def start(self, job: Job, task: Task) -> None:
        is_shared = self._work >= self._tuning.work_before_threads and self._threads() > 1
        self.queue.append((job, task, self._submit(job, task) if is_shared else None))

    def collect(self) -> Reply | None:
        job, task, future = self.queue[0]
        if not task.is_prompt:  # Even with threads=1 it runs on another thread, so that the call can stop.
            if future is None and self._threads() > 0:
                future = self._submit(job, task)
                self.queue[0] = job, task, future
            if future is not None and not _ended([future], _SECONDS_BETWEEN_LOOKS):
                return None
        return self.wait()

    def wait(self) -> Reply:
        """As `collect`, however long that takes."""
        job, task, future = self.queue.popleft()
        try:
            return Reply(
                job, task, future.result() if future else job.run(task.stack, task.best, task.budget)
            )
        except MemoryError as error:
            raise RanShort(job) from error

    def drop(self, job: Job) -> None:
        for owner, _, future in self.queue:
            if owner is job and future is not None:
                future.cancel()
        self.queue = deque(item for item in self.queue if item[0] is not job)

    def close(self, *, finished: bool) -> None:
        """If the call must return, a task that is not prompt is left to end its step by itself."""
        self._is_closed = True
        self.queue.clear()
        if (pool := self._pool) is not None:
            running = [future for future in self._slow if not future.cancel()]
            pool.shutdown(wait=False, cancel_futures=True)
            while not (have_ended := _ended(running, _SECONDS_BETWEEN_LOOKS)):
                if self._meter.is_due:
                    break
            pool.shutdown(wait=have_ended)
            self._pool = None

    def _threads(self) -> int:
        """How many threads may start. One that finds no address space for its data aborts the process."""
        if self._allowed is None:
            room = machine.address_space_left() / _ADDRESS_SPACE_PER_THREAD
            self._allowed = int(min(1 if self._wanted == 1 else machine.wanted_threads(self._wanted), room))
        return self._allowed

    def _expire_if_closed(self) -> None:
        if self._is_closed:
            raise Expired

    def _submit(self, job: Job, task: Task) -> "Future[Slice] | None":
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor  # This import is slow, since it loads logging.

            self._pool = ThreadPoolExecutor(
                self._threads(), "nx-mct", at_each_look.set, (self._expire_if_closed,)
            )
        future = _submitted(self._pool, job, task)
        if future is not None and not task.is_prompt:
            self._slow = [*(each for each in self._slow if not each.done()), future]
        return future


def _ended(futures: "list[Future[Slice]]", seconds: float) -> bool:
    from concurrent.futures import wait

    return not wait(futures, seconds).not_done


def _submitted(pool: "ThreadPoolExecutor", job: Job, task: Task) -> "Future[Slice] | None":
    """The task's future, or None if no thread can be started and the caller must do the work."""
    from concurrent.futures import Future

    # The pool queues a task before it fails to start a thread. Cancelling this future takes the task back.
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
