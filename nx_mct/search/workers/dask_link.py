"""Carries tasks to a Dask cluster, and their results back.

Whatever talks to the cluster is a coroutine on the client's own event loop, so the calling thread never
waits for the network and can always stop. A small job travels with each task. A large one is scattered, but
tasks do not depend on it, or Dask would crowd them on the workers that hold it: a worker that lacks it says
so, and gets its task again with it.
"""

import asyncio
import concurrent.futures
import pickle
import queue
import time
import uuid
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

from nx_mct import __version__
from nx_mct.errors import warn_caller
from nx_mct.search.job import Job, Part, Slice
from nx_mct.search.run import Run
from nx_mct.search.workers import cluster_task
from nx_mct.search.workers.cluster_task import Letter, Order, Report
from nx_mct.search.workers.local import RanShort, Reply, Task

# A local or adaptive cluster has usually started a worker after this many seconds.
_SECONDS_WITHOUT_WORKERS = 10.0
# A job of up to this many bytes is cheaper to send with every task than to scatter.
_SMALL_JOB_BYTES = 1 << 16
_BATCH_SECONDS = 0.002  # A task waits this many seconds for others to be submitted with.
_CLUSTER_WAIT_SECONDS = 0.01  # The client looks at the clock this often while it waits for a result.
# The client waits this many seconds for tasks to end: (after a stop, after a proof).
_CLUSTER_END_SECONDS = (0.03, 1.0)
_SECONDS_BETWEEN_COUNTS = 0.5  # The workers come and go, so they are counted this often.
_MOST_LOSSES = 10  # A task that is lost this many times, each after Dask's own retries, ends the search.


class DaskLink:
    """The client's end. It first contacts the cluster with a task, so a short search costs nothing there."""

    def __init__(self, run: Run) -> None:
        self.threads = (
            1  # Tasks are sent even with no worker, since their queue makes an adaptive cluster grow.
        )
        self._client = run.client
        self._may_warn = not run.meter.is_limited
        self._empty_since: float | None = None  # The cluster has had no worker since this time.
        self._remotes: dict[int, _Remote] = {}  # The key is the id of the job.
        self._endings: list[concurrent.futures.Future[None]] = []
        # A SimpleQueue will not do: its timed get waits for ever if the thread is held up past the timeout.
        self._replies: queue.Queue[tuple[_Remote, Reply | Exception]] = queue.Queue()
        self._counting: concurrent.futures.Future[None] | None = None
        self._has_seceded = False

    def send(self, job: Job, task: Task, pieces: int) -> None:
        if self._counting is None:
            self._has_seceded = _secede()
            self._counting = _on_loop(self._client, self._count_threads)
        if id(job) not in self._remotes:
            self._remotes[id(job)] = _Remote(self._client, job, self._replies)
        self._remotes[id(job)].start(task, pieces)

    def announce(self, job: Job, best: int) -> None:
        if remote := self._remotes.get(id(job)):
            remote.announce(best)

    def receive(self) -> Reply | None:
        """A finished task and its result, or None if none comes within a short wait."""
        try:
            remote, reply = self._replies.get(timeout=_CLUSTER_WAIT_SECONDS)
        except queue.Empty:
            self._check_client()
            self._check_workers()
            return None
        if remote.ended:
            return None
        if isinstance(reply, Exception):
            self._check_client()
            raise RanShort(remote.job) if isinstance(reply, MemoryError) else reply
        remote.running -= 1
        return reply

    def drop(self, job: Job) -> None:
        if remote := self._remotes.pop(id(job), None):
            self._endings = [ending for ending in (*self._endings, remote.end()) if not ending.done()]

    def close(self, *, finished: bool) -> None:
        try:
            for remote in list(self._remotes.values()):
                self.drop(remote.job)
            if self._counting is not None:
                self._counting.cancel()
            # The wait is short, so a slow worker may hear of the end only after the call has returned.
            concurrent.futures.wait(self._endings, _CLUSTER_END_SECONDS[finished])
        finally:
            if self._has_seceded:
                from distributed import rejoin

                rejoin()  # type: ignore[no-untyped-call]

    def _check_client(self) -> None:
        if self._client.status not in ("running", "connecting"):
            raise RuntimeError("the Dask client was closed, or lost its scheduler, during the search")

    def _check_workers(self) -> None:
        since = self._empty_since
        if self._may_warn and since and time.monotonic() >= since + _SECONDS_WITHOUT_WORKERS:
            self._may_warn = False
            warn_caller(
                "the Dask cluster has no worker, so the search waits for one: start some, as with "
                "cluster.scale(), or leave out client=, or pass time_limit="
            )

    async def _count_threads(self) -> None:
        while self._client.status in ("running", "connecting"):
            with suppress(Exception):  # a lost scheduler shows in the tasks
                threads = sum((await self._client.nthreads()).values())
                self.threads = max(threads, 1)
                self._empty_since = None if threads else self._empty_since or time.monotonic()
            await asyncio.sleep(_SECONDS_BETWEEN_COUNTS)


def _secede() -> bool:
    """If the search is itself a task, free its worker's thread for the tasks that it will wait for."""
    from distributed import secede

    try:
        secede()  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, KeyError):  # This is no task on Dask's pool, or it has seceded.
        return False
    return True


def _on_loop(client: Any, coroutine: Callable[[], Any]) -> "concurrent.futures.Future[None]":
    if client.loop is not None and (loop := client.loop.asyncio_loop).is_running():
        return asyncio.run_coroutine_threadsafe(coroutine(), loop)
    nothing: concurrent.futures.Future[None] = concurrent.futures.Future()
    nothing.set_result(None)  # the client is closed, which `receive` reports
    return nothing


async def _fetched(future: Any) -> tuple[str, bytes | None]:
    try:
        reply: tuple[str, bytes | None] = await future
        return reply
    finally:
        future.release()


class _Remote:
    """The search of one job on the cluster."""

    def __init__(
        self, client: Any, job: Job, replies: "queue.Queue[tuple[_Remote, Reply | Exception]]"
    ) -> None:
        self.job, self.running, self.ended = job, 0, False
        self._client, self._replies = client, replies
        self._token = uuid.uuid4().hex
        self._best = 0
        self._copy: Any = None  # This is Dask's future of the scattered job, once there is one.
        self._scattering = asyncio.Lock()
        self._coroutines: set[asyncio.Task[Any]] = set()
        self._batch: list[tuple[bytes, asyncio.Future[Any]]] = []
        self._hosts: set[str] = set()
        self._warm: dict[int, tuple[Part, str, str]] = {}  # A part, its worker and its key, by the part's id.

    def announce(self, best: int) -> None:
        if best > self._best:
            self._best = best
            if self.running:
                self._spawn(self._broadcast, None, cluster_task.hear, best)

    def start(self, task: Task, pieces: int) -> None:
        self.announce(task.best)
        self.running += 1
        self._spawn(self._carry_out, task, pieces)

    def end(self) -> "concurrent.futures.Future[None]":
        self.ended = True
        return _on_loop(self._client, self._end)

    def _spawn(self, coroutine: Callable[..., Awaitable[None]], *arguments: Any) -> None:
        def begin() -> None:
            if not self.ended:
                spawned = asyncio.ensure_future(coroutine(*arguments))
                self._coroutines.add(spawned)
                spawned.add_done_callback(self._coroutines.discard)

        with suppress(RuntimeError, AttributeError):  # the client is closed, which `receive` reports
            self._client.loop.asyncio_loop.call_soon_threadsafe(begin)

    async def _broadcast(self, workers: list[str] | None, function: Any, *arguments: Any) -> None:
        with suppress(Exception):  # A lost message wastes at most the rest of a task.
            await self._client.run(function, self._token, *arguments, workers=workers, on_error="ignore")

    async def _end(self) -> None:
        for coroutine in list(self._coroutines):
            coroutine.cancel()
        await asyncio.sleep(0)  # This lets each cancelled coroutine release its Dask task.
        self._release_copy()
        await self._broadcast(None if self.running else list(self._hosts), cluster_task.end)

    async def _carry_out(self, task: Task, pieces: int) -> None:
        try:
            self._replies.put((self, Reply(self.job, task, await self._result_of(task, pieces))))
        except Exception as error:
            self._replies.put((self, error))
        except asyncio.CancelledError:  # nobody reads the reply if the search has ended
            self._replies.put((self, RuntimeError("a task of the search was cancelled on the Dask client")))
            raise

    async def _result_of(self, task: Task, pieces: int) -> Slice:
        from distributed import KilledWorker

        warm = {i: self._warm.pop(id(part)) for i, part in enumerate(task.stack) if id(part) in self._warm}
        # The order is pickled here, or Dask would walk through every part.
        order = pickle.dumps(Order(task, pieces, {i: key for i, (_, _, key) in warm.items()}))
        worker, lacks_job, losses = warm[max(warm)][1] if warm else None, False, 0
        while losses < _MOST_LOSSES:
            if self.ended:
                raise asyncio.CancelledError
            try:
                worker, reply = await self._submit(order, worker, lacks_job)
            except (KilledWorker, concurrent.futures.CancelledError, OSError, asyncio.TimeoutError) as loss:
                losses, worker, lacks_job, cause = losses + 1, None, False, loss
                continue
            if reply is not None:
                return self._unpacked(pickle.loads(reply), worker)
            lacks_job = True
        raise RuntimeError(
            f"the cluster lost one task {losses} times: do its workers lack memory?"
        ) from cause

    def _unpacked(self, report: Report, worker: str) -> Slice:
        self._hosts.add(worker)
        for i, key in report.warm.items():
            part = report.result.unfinished[i]
            self._warm[id(part)] = part, worker, key
        return report.result

    @cached_property
    def _pickled_job(self) -> bytes:
        return pickle.dumps(self.job)

    @property
    def _small_job(self) -> bytes | None:
        return self._pickled_job if len(self._pickled_job) <= _SMALL_JOB_BYTES else None

    async def _scattered(self) -> Any:
        async with self._scattering:
            # The workers that held the scattered job may have died.
            absent = self._copy is None or self._copy.status != "finished"
            if absent and not self.ended:
                self._copy = await self._client.scatter(self._pickled_job, hash=False)
            if self.ended:
                self._release_copy()
            return self._copy

    def _release_copy(self) -> None:
        copy, self._copy = self._copy, None
        if copy is not None:
            copy.release()

    async def _submit(self, order: bytes, worker: str | None, lacks_job: bool) -> tuple[str, bytes | None]:
        """Run a task, on `worker` if possible. Returns what `cluster_task.run` does."""
        if worker is None:
            future = await self._in_batch(order)
        else:
            # A scatter cut short would never be released.
            job = await asyncio.shield(self._scattered()) if lacks_job else None
            (future,) = self._map([order], job, workers=[worker], allow_other_workers=True, priority=1)
        # Dask fetches results together, so to cancel one fetch would cancel all of the client's.
        fetch = asyncio.ensure_future(_fetched(future))
        fetch.add_done_callback(lambda _: fetch.cancelled() or fetch.exception())
        try:
            return await asyncio.shield(fetch)
        finally:
            if not future.done():
                future.release()

    def _in_batch(self, order: bytes) -> "asyncio.Future[Any]":
        """Queues the order, and resolves to Dask's future. Dask's cost is mostly per submission, not task."""
        loop = asyncio.get_running_loop()
        if not self._batch:
            loop.call_later(_BATCH_SECONDS, self._submit_batch)
        self._batch.append((order, loop.create_future()))
        return self._batch[-1][1]

    def _submit_batch(self) -> None:
        batch, self._batch = [item for item in self._batch if not item[1].cancelled()], []
        try:
            futures = self._map([order for order, _ in batch], None) if batch else []
        except Exception as error:
            for _, waiting in batch:
                waiting.set_exception(error)
        else:
            for (_, waiting), future in zip(batch, futures, strict=True):
                waiting.set_result(future)

    def _map(self, orders: list[bytes], job: Any, **placing: Any) -> list[Any]:
        """`job` is the future of the scattered job, or None."""
        letters = [Letter(self._token, __version__, order, self._best, self._small_job) for order in orders]
        keys = [letter.key for letter in letters]
        return list(self._client.map(cluster_task.run, letters, [job] * len(keys), key=keys, **placing))
