"""The side of a cluster search that runs on Dask's workers. Each keeps the instance between tasks."""

import asyncio
import copy
import pickle
import threading
import time
from collections import deque
from dataclasses import dataclass, field, replace

from nx_mct import __version__
from nx_mct.search import kernels
from nx_mct.search.instance import Instance
from nx_mct.search.subproblem import Slice
from nx_mct.search.workers import Task

_SLICE = 10_000_000  # work between looks at the news
_MOST_SECONDS_A_WORK = 3e-9  # so that a slow worker hands its part back in time too
_IDLE_SECONDS = 60.0  # after which an instance is dropped, since its client may have died


@dataclass(slots=True)
class Search:
    instance: Instance
    best: int = 0  # only ever a weight that the client has, since a worker's own find may die with it
    ended: bool = False
    busy: set[int] = field(default_factory=set)  # threads
    last_used: float = field(default_factory=time.monotonic)
    timer: threading.Timer | None = None


_lock = threading.Lock()
_searches: dict[str, Search] = {}
_ended: deque[str] = deque(maxlen=1024)  # a task may arrive after the end of its search


def run(token: str, version: str, order: bytes, best: int, instance: Instance | None) -> bytes | str:
    """Carry out a pickled Task. Return a pickled Slice, or this worker's address if it lacks the instance."""
    if version != __version__:
        raise RuntimeError(f"a worker has nx-mct {__version__}, and the client {version}: they must be alike")
    with _lock:
        if instance is not None and token not in _searches and token not in _ended:
            # Arrays that came over the network may not be aligned.
            _searches[token] = Search(replace(copy.deepcopy(instance), kernel=kernels.chosen()))
            _forget_once_idle(token)
        if token in _ended:
            _searches.pop(token, None)
        search = _searches.get(token)
    if search is None:
        from distributed import get_worker

        return str(get_worker().address)
    search.last_used = time.monotonic()
    search.busy.add(threading.get_ident())
    try:
        return pickle.dumps(carry_out(search, pickle.loads(order), best))
    finally:
        search.busy.discard(threading.get_ident())


def _forget_once_idle(token: str) -> None:
    if (search := _searches.get(token)) is None:
        return
    if not search.busy and time.monotonic() >= search.last_used + _IDLE_SECONDS:
        _searches.pop(token, None)
        return
    search.timer = threading.Timer(_IDLE_SECONDS, _forget_once_idle, [token])
    search.timer.daemon = True
    search.timer.start()


def hear(token: str, best: int) -> None:
    if search := _searches.get(token):
        search.best = max(search.best, best)


async def end(token: str) -> None:
    """Forget a search, and return once its tasks have."""
    _ended.append(token)
    if search := _searches.pop(token, None):
        search.ended = True
        if search.timer is not None:
            search.timer.cancel()
        while search.busy:
            await asyncio.sleep(0.001)


def carry_out(search: Search, task: Task, best: int) -> Slice:
    """Work in short slices until the budget is spent, or there is a better clique to report."""
    give_up = time.monotonic() + max(_MOST_SECONDS_A_WORK * task.budget, 0.1)
    arguments = task.arguments
    work = branches = 0
    heaviest = Slice(None, 0, (), 0, 0)
    while True:
        best, budget = max(best, search.best), min(task.budget - work, _SLICE)
        if task.method is Instance.search:
            last = search.instance.search(arguments[0], best, budget)
            arguments, over = (last.unfinished,), not last.unfinished
        else:
            around, seed, target = arguments
            last = search.instance.improve(around, seed, target, budget)
            arguments, over = (around, (seed + 2**32) % 2**64, target), last.weight >= target
        work, branches = work + last.work, branches + last.branches
        if last.clique is not None and last.weight > heaviest.weight:
            heaviest = last
        if (
            over
            or heaviest.weight > best
            or work >= task.budget
            or search.ended
            or time.monotonic() > give_up
        ):
            return Slice(heaviest.clique, heaviest.weight, last.unfinished, work, branches)
