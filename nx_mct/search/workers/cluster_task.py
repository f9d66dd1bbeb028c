"""The side of a cluster search that runs on Dask's workers. Each keeps the job between tasks."""

import asyncio
import pickle
import threading
import time
import uuid
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from nx_mct import __version__
from nx_mct.search.job import Job, Part, Slice
from nx_mct.search.workers import bundles
from nx_mct.search.workers.local import Task

# A worker keeps this many parts per thread, with their linear programs or learnt clauses.
_WARM_PARTS_PER_THREAD = 8
_CLUSTER_SLICE = 10_000_000  # After this much work, a task checks for a better weight or the search's end.
# A worker that takes more seconds per unit of work hands its task back early, to keep to the time limit.
MOST_SECONDS_PER_WORK = 3e-9
_IDLE_SECONDS = 60.0  # A worker drops a job that is idle for this long, since its client may have died.


class Order(NamedTuple):
    task: Task
    pieces: int  # The worker cuts what it leaves undone into about this many parts.
    warm: dict[int, str]  # The key in `Hosted.warm` of each part that has one, by its index in the stack.


class Letter:
    """A task's arguments, in a form that Dask neither searches nor hashes."""

    def __init__(self, token: str, version: str, order: bytes, best: int, job: bytes | None) -> None:
        self.token, self.version, self.order, self.best, self.job = token, version, order, best, job
        self.key = f"nx-mct-{uuid.uuid4().hex}"

    def __dask_tokenize__(self) -> str:
        return self.key


class Report(NamedTuple):
    result: Slice
    warm: dict[int, str]  # The key in `Hosted.warm` of each unfinished part that has one, by its index.


@dataclass(slots=True)
class Hosted:
    """A job as one worker keeps it between tasks."""

    job: Job
    best: int = 0  # Only the client raises this weight, since a worker's own find may die with the worker.
    ended: bool = False
    busy: set[int] = field(default_factory=set)  # The ids of the threads that are running the job's tasks.
    warm: dict[str, Part] = field(default_factory=dict)  # The client has these parts without warm state.
    last_used: float = field(default_factory=time.monotonic)
    timer: threading.Timer | None = None


_lock = threading.Lock()
_hosted: dict[str, Hosted] = {}
_ended: deque[str] = deque(maxlen=1024)  # a task may arrive after the end of its search


def run(letter: Letter, scattered: bytes | None) -> tuple[str, bytes | None]:
    """Carry out a pickled Order. Return this worker's address, and a pickled Report unless it lacks the job.

    The pickled job, if it comes at all, is in the letter or `scattered`.
    """
    token, version, job = letter.token, letter.version, letter.job or scattered
    if version != __version__:
        raise RuntimeError(f"a worker has nx-mct {__version__}, and the client {version}: they must be alike")
    with _lock:
        if job is not None and token not in _hosted and token not in _ended:
            _hosted[token] = Hosted(pickle.loads(job))
            _forget_once_idle(token)
        if token in _ended:
            _hosted.pop(token, None)
        hosted = _hosted.get(token)
    if hosted is None:
        return _address(), None
    hosted.last_used = time.monotonic()
    hosted.busy.add(threading.get_ident())
    try:
        return _address(), pickle.dumps(fulfil(hosted, pickle.loads(letter.order), letter.best))
    finally:
        hosted.last_used = time.monotonic()
        hosted.busy.discard(threading.get_ident())


def _address() -> str:
    from distributed import get_worker

    return str(get_worker().address)


def _forget_once_idle(token: str) -> None:
    if (hosted := _hosted.get(token)) is None:
        return
    if not hosted.busy and time.monotonic() >= hosted.last_used + _IDLE_SECONDS:
        _hosted.pop(token, None)
        return
    hosted.timer = threading.Timer(_IDLE_SECONDS, _forget_once_idle, [token])
    hosted.timer.daemon = True
    hosted.timer.start()


def hear(token: str, best: int) -> None:
    if hosted := _hosted.get(token):
        hosted.best = max(hosted.best, best)


async def end(token: str) -> None:
    """Forget a search, and wait until its tasks have returned."""
    _ended.append(token)
    if hosted := _hosted.pop(token, None):
        hosted.ended = True
        if hosted.timer is not None:
            hosted.timer.cancel()
        while hosted.busy:
            await asyncio.sleep(0.001)


def fulfil(hosted: Hosted, order: Order, best: int) -> Report:
    with _lock:
        stack = tuple(hosted.warm.pop(order.warm.get(i, ""), part) for i, part in enumerate(order.task.stack))
    result = carry_out(hosted, order.task._replace(stack=stack), best)
    unfinished = bundles.cut(hosted.job, result.unfinished, order.pieces)
    keys = {i: uuid.uuid4().hex for i, part in enumerate(unfinished) if getattr(part, "is_warm", False)}
    with _lock:
        hosted.warm.update({key: unfinished[i] for i, key in keys.items()})
        for key in list(hosted.warm)[: -_WARM_PARTS_PER_THREAD * max(len(hosted.busy), 1)]:
            del hosted.warm[key]  # The next task of so old a part has probably gone to another worker.
    return Report(result._replace(unfinished=unfinished), keys)


def carry_out(hosted: Hosted, task: Task, best: int) -> Slice:
    """Work in short slices until the budget is spent, or there is a better solution to report."""
    give_up = time.monotonic() + max(MOST_SECONDS_PER_WORK * task.budget, 0.1)
    stack, work, branches = task.stack, 0, 0
    heaviest = Slice(None, 0, (), 0, 0)
    while True:
        best = max(best, task.best, hosted.best)
        last = hosted.job.run(stack, best, min(task.budget - work, _CLUSTER_SLICE))
        stack, work, branches = last.unfinished, work + last.work, branches + last.branches
        if last.vertices is not None and last.weight > heaviest.weight:
            heaviest = last
        is_due = work >= task.budget or hosted.ended or time.monotonic() > give_up
        if is_due or not stack or heaviest.weight > best:
            return Slice(heaviest.vertices, heaviest.weight, stack, work, branches)
