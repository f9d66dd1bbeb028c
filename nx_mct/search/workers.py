"""Where tasks run: on the calling thread, and on a pool of threads once a search proves long.

The size and number of the tasks under way depend only on the work done, and results are taken in the
order in which their tasks began. So the search is the same on any number of threads.
"""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol

from nx_mct.search import machine
from nx_mct.search.instance import Instance
from nx_mct.search.subproblem import Slice, Stack, split

_LEAST_BUDGET = 150_000
_MOST_BUDGET = 12_000_000  # well within the 0.1 s in which a search must stop
_MOST_TASKS = 512
_WORK_BEFORE_THREADS = 10_000_000
_THREADS_A_CORE = 4  # more only delay a stop


class Task(NamedTuple):
    """``method(instance, *arguments, budget)``, where the method is Instance.search or Instance.improve."""

    number: int
    method: Callable[..., Slice]
    arguments: tuple[Any, ...]
    budget: int


class Workers(Protocol):
    def pace(self, work: int) -> tuple[int, int]:
        """The budget of a task, and how many should be under way, after this much work."""

    def split(self, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        """The next task's part of the only stack that waits, and the rest."""

    def start(self, instance: Instance, task: Task) -> None: ...

    def collect(self) -> tuple[Task, Slice] | None:
        """A finished task and its result, or None after a short wait in vain."""

    def cancel(self) -> None:
        """Drop every task under way, and leave nothing running. More may be started afterwards."""


class LocalWorkers:
    def __init__(self, threads: int | None) -> None:
        self._threads = threads
        self._work = 0
        self._pool: ThreadPoolExecutor | None = None
        self._queue: deque[tuple[Instance, Task, Future[Slice] | None]] = deque()

    def pace(self, work: int) -> tuple[int, int]:
        # A task does not hear of cliques found after it began, so only a small part of the work is under way.
        self._work = work
        budget = min(max(min(work // 2, 400 * math.isqrt(work)), _LEAST_BUDGET), _MOST_BUDGET)
        return budget, min(1 + work // (6 * budget), _MOST_TASKS)

    def split(self, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        return split(stack, window)

    def start(self, instance: Instance, task: Task) -> None:
        if self._pool is None and self._work >= _WORK_BEFORE_THREADS and self._threads != 1:
            wanted = self._threads or machine.default_threads()
            self._threads = min(wanted, _THREADS_A_CORE * machine.usable_cores())
            if self._threads > 1:
                self._pool = ThreadPoolExecutor(self._threads, thread_name_prefix="nx-mct")
        future = None
        if self._pool is not None:
            try:
                future = self._pool.submit(task.method, instance, *task.arguments, task.budget)
            except RuntimeError:  # no thread can be started, so this one does the work
                future = None
        self._queue.append((instance, task, future))

    def collect(self) -> tuple[Task, Slice]:
        instance, task, future = self._queue.popleft()
        return task, future.result() if future else task.method(instance, *task.arguments, task.budget)

    def cancel(self) -> None:
        self._queue.clear()
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None
