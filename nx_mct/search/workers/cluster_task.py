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
from nx_mct.tuning import Tuning

# A worker keeps this many parts per thread, with their linear programs or learnt clauses.
_WARM_PARTS_PER_THREAD = 8
_CLUSTER_SLICE = 10_000_000  # A worker looks at the news after this much work.
# A worker that is slower than this hands its part back early, so that it is still in time.
MOST_SECONDS_PER_WORK = 3e-9


class Order(NamedTuple):
    task: Task
    pieces: int  # into which to cut what is left undone
    warm: dict[int, str]  # by place in the stack, the keys of the parts whose warm state a worker kept


class Letter:
    """A task's arguments, in a form that Dask neither searches nor hashes."""

    def __init__(self, token: str, version: str, order: bytes, best: int, job: bytes | None) -> None:
        self.token, self.version, self.order, self.best, self.job = token, version, order, best, job
        self.key = f"nx-mct-{uuid.uuid4().hex}"

    def __dask_tokenize__(self) -> str:
        return self.key


class Report(NamedTuple):
    result: Slice
    warm: dict[int, str]  # likewise, of the unfinished parts


@dataclass(slots=True)
class Hosted:
    job: Job
    tuning: Tuning
    best: int = 0  # only ever a weight that the client has, since a worker's own find may die with it
    ended: bool = False
    busy: set[int] = field(default_factory=set)  # threads
    warm: dict[str, Part] = field(default_factory=dict)  # the client has each of them too, but cold
    last_used: float = field(default_factory=time.monotonic)
    timer: threading.Timer | None = None


_lock = threading.Lock()
_hosted: dict[str, Hosted] = {}
_ended: deque[str] = deque(maxlen=1024)  # a task may arrive after the end of its search


def run(letter: Letter, scattered: bytes | None) -> tuple[str, bytes | None]:
    """Carry out a pickled Order. Return this worker's address, and a pickled Report unless it lacks the job.

    The job comes pickled with its tuning, in the letter or `scattered`.
    """
    token, version, job = letter.token, letter.version, letter.job or scattered
    if version != __version__:
        raise RuntimeError(f"a worker has nx-mct {__version__}, and the client {version}: they must be alike")
    with _lock:
        if job is not None and token not in _hosted and token not in _ended:
            _hosted[token] = Hosted(*pickle.loads(job))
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
    if not hosted.busy and time.monotonic() >= hosted.last_used + hosted.tuning.idle_seconds:
        _hosted.pop(token, None)
        return
    hosted.timer = threading.Timer(hosted.tuning.idle_seconds, _forget_once_idle, [token])
    hosted.timer.daemon = True
    hosted.timer.start()


def hear(token: str, best: int) -> None:
    if hosted := _hosted.get(token):
        hosted.best = max(hosted.best, best)


async def end(token: str) -> None:
    """Forget a search, and return once its tasks have."""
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
            del hosted.warm[key]  # its next task has probably gone to another worker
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
