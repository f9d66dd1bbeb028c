"""Workers on a Dask cluster.

Whatever talks to the cluster is a coroutine on the client's own event loop, so the calling thread never
waits for the network and can always stop. Tasks do not depend on the scattered instance, or Dask would
crowd them on the workers that hold it: a worker that lacks it says so, and gets its task again with it.
"""

import asyncio
import concurrent.futures
import pickle
import queue
import uuid
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from nx_mct import __version__
from nx_mct.search import cluster_task
from nx_mct.search.frontier import Frontier
from nx_mct.search.instance import Instance
from nx_mct.search.run import Run
from nx_mct.search.subproblem import Slice, Stack, Subproblem, split
from nx_mct.search.workers import LocalWorkers, Task

WORK_BEFORE_CLUSTER = 200_000_000
_LEAST_BUDGET = 30_000_000
_USUAL_BUDGET = 1_000_000_000
_BUDGET_A_THREAD = 10_000_000  # tasks grow on a large cluster, whose scheduler could not keep up otherwise
_TASKS_A_THREAD = 2  # one runs while the other travels
_WAIT_SECONDS = 0.01
_SECONDS_TO_STOP = 0.03
_SECONDS_TO_FINISH = 1.0
_SECONDS_BETWEEN_COUNTS = 0.5
_MOST_LOSSES = 10  # of one task, each after Dask's own retries


def pace_for(threads: int, running: int, work: int) -> tuple[int, int]:
    """`Workers.pace` for a cluster that has done `work`. While threads idle, tasks are short."""
    most = max(_USUAL_BUDGET, _BUDGET_A_THREAD * threads) // (1 if running >= threads else 16)
    return max(min(work // (2 * threads), most), _LEAST_BUDGET), _TASKS_A_THREAD * threads


def split_for(stack: Stack, wanted: int) -> tuple[Stack, Stack]:
    """`Workers.split` when there is room for `wanted` tasks. Tasks are dear, so it only halves."""
    if wanted == 1:
        return stack, ()
    taken, rest = split(stack[:1], 2)
    if rest or len(stack) == 1:
        return taken + stack[1:], rest
    # Parts that are not siblings are nested, each within the one before.
    siblings = isinstance(stack[0], Subproblem) and stack[0].branches is None
    kept = len(stack) // 2 if siblings else 1
    return stack[kept:], stack[:kept]


class ClusterWorkers:
    """Local workers while the search is short, and then the cluster."""

    def __init__(self, run: Run, frontier: Frontier) -> None:
        self._client = run.client
        self._frontier = frontier
        self._local = LocalWorkers(run.threads)
        self._running_locally = 0
        self._work_at_first = frontier.work
        self._session: _Session | None = None

    def pace(self, work: int) -> tuple[int, int]:
        if work < WORK_BEFORE_CLUSTER:
            return self._local.pace(work)
        if self._session is None:
            self._session = _Session(self._client, self._frontier.instance)
        self._session.announce(self._frontier.best.weight)
        return pace_for(self._session.threads, self._session.running, work - self._work_at_first)

    def split(self, stack: Stack, window: int, running: int) -> tuple[Stack, Stack]:
        return split(stack, window) if self._session is None else split_for(stack, window - running)

    def start(self, instance: Instance, task: Task) -> None:
        if self._session is None:
            self._running_locally += 1
            self._local.start(instance, task)
        else:
            self._session.start(task)

    def collect(self) -> tuple[Task, Slice] | None:
        if self._session is None or self._running_locally:
            self._running_locally -= 1
            return self._local.collect()
        return self._session.collect()

    def cancel(self) -> None:
        session, self._session, self._running_locally = self._session, None, 0
        try:
            if session is not None:
                session.end(_SECONDS_TO_FINISH if self._frontier.finished else _SECONDS_TO_STOP)
        finally:
            self._local.cancel()


class _Session:
    """The search of one instance on the cluster."""

    def __init__(self, client: Any, instance: Instance) -> None:
        self.threads = 1  # with no worker yet, tasks wait, which is what makes an adaptive cluster grow
        self.running = 0
        self._client, self._instance = client, instance
        self._loop: asyncio.AbstractEventLoop = client.loop.asyncio_loop
        self._token = uuid.uuid4().hex
        self._best = 0
        self._copy: Any = None  # the future of the scattered instance
        self._scattering = asyncio.Lock()
        self._coroutines: set[asyncio.Task[Any]] = set()
        # Not SimpleQueue, whose timed get waits for ever if the thread is held up past the timeout.
        self._results: queue.Queue[tuple[Task, Slice] | Exception] = queue.Queue()
        self._ended = False
        self._spawn(self._count_threads)

    def announce(self, best: int) -> None:
        if best > self._best:
            self._best = best
            if self.running:
                self._spawn(self._broadcast, cluster_task.hear, best)

    def start(self, task: Task) -> None:
        self.running += 1
        self._spawn(self._carry_out, task)

    def collect(self) -> tuple[Task, Slice] | None:
        try:
            result = self._results.get(timeout=_WAIT_SECONDS)
        except queue.Empty:
            self._check_client()
            return None
        if isinstance(result, Exception):
            self._check_client()
            raise result
        self.running -= 1
        return result

    def end(self, patience: float) -> None:
        self._ended = True
        if self._loop.is_running():
            ending = asyncio.run_coroutine_threadsafe(self._end(), self._loop)
            concurrent.futures.wait([ending], patience)  # a slow worker hears of it after we return

    def _check_client(self) -> None:
        if self._client.status not in ("running", "connecting"):
            raise RuntimeError("the Dask client was closed, or lost its scheduler, during the search")

    def _spawn(self, coroutine: Callable[..., Awaitable[None]], *arguments: Any) -> None:
        def begin() -> None:
            if not self._ended:
                spawned = asyncio.ensure_future(coroutine(*arguments))
                self._coroutines.add(spawned)
                spawned.add_done_callback(self._coroutines.discard)

        with suppress(RuntimeError):  # the client is closed, which `collect` reports
            self._loop.call_soon_threadsafe(begin)

    async def _count_threads(self) -> None:
        while self._client.status in ("running", "connecting"):
            with suppress(Exception):  # a lost scheduler shows in the tasks
                self.threads = max(sum((await self._client.nthreads()).values()), 1)
            await asyncio.sleep(_SECONDS_BETWEEN_COUNTS)

    async def _broadcast(self, function: Any, *arguments: Any) -> None:
        with suppress(Exception):  # news that is lost costs at most the rest of a task
            await self._client.run(function, self._token, *arguments, on_error="ignore")

    async def _end(self) -> None:
        for coroutine in list(self._coroutines):
            coroutine.cancel()
        await asyncio.sleep(0)  # each releases its task
        self._release_copy()
        await self._broadcast(cluster_task.end)

    async def _carry_out(self, task: Task) -> None:
        try:
            self._results.put((task, await self._result_of(task)))
        except Exception as error:
            self._results.put(error)
        except asyncio.CancelledError:  # nobody reads this if the search has ended
            self._results.put(RuntimeError("a task of the search was cancelled on the Dask client"))
            raise

    async def _result_of(self, task: Task) -> Slice:
        from distributed import KilledWorker

        order = pickle.dumps(task)  # or Dask would walk through every part
        worker = None
        losses = 0
        while losses < _MOST_LOSSES:
            if self._ended:
                raise asyncio.CancelledError
            try:
                reply = await self._submit(order, worker)
            except (KilledWorker, concurrent.futures.CancelledError, OSError, asyncio.TimeoutError) as loss:
                losses, worker, cause = losses + 1, None, loss
                continue
            if isinstance(reply, bytes):
                result: Slice = pickle.loads(reply)
                return result
            worker = reply
        raise RuntimeError(
            f"the cluster lost one task {losses} times: do its workers lack memory?"
        ) from cause

    async def _scattered(self) -> Any:
        async with self._scattering:
            absent = self._copy is None or self._copy.status != "finished"  # its holders may have died
            if absent and not self._ended:
                self._copy = await self._client.scatter(self._instance, hash=False)
            if self._ended:
                self._release_copy()
            return self._copy

    def _release_copy(self) -> None:
        copy, self._copy = self._copy, None
        if copy is not None:
            copy.release()

    async def _submit(self, order: bytes, worker: str | None) -> Any:
        """Run a task anywhere, or with the instance on a `worker` that lacks it."""
        instance, placing = None, {}
        if worker is not None:
            instance = await asyncio.shield(self._scattered())  # a scatter cut short would never be released
            placing = {"workers": [worker], "allow_other_workers": True}
        arguments = self._token, __version__, order, self._best, instance
        future = self._client.submit(
            cluster_task.run, *arguments, key=f"nx-mct-{uuid.uuid4().hex}", **placing
        )
        try:
            return await future
        finally:
            future.release()
