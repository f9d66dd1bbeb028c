"""Divides the *roots*, the vertices whose neighbourhoods are searched, among threads, and yields their finds.

The tasks of an unordered sweep depend only on the work done, as in `workers/local.py`. So a floor that rises
with the results reaches them at the same points on any number of threads.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

import numpy as np

from nx_mct import machine
from nx_mct.adjacency import Vertices
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.search.listing.batches import Batches, Floor
from nx_mct.search.model import NO_VERTICES
from nx_mct.search.outlook import HOPELESS_GAP, Outlook, warn_once
from nx_mct.search.run import Run
from nx_mct.search.workers.local import LocalWorkers, Task

_SPANS_PER_SLICE = 16  # A slice cuts the roots that it has not reached into at most this many spans.
_MOST_SPANS = 32  # At most this many spans are under way, since each has matrices of its own.

REMEDY = "nx_mct's own functions take time_limit=, and min_size= or max_size=; its max_clique finds one best"


class _Span(NamedTuple):
    roots: range
    live: Any = None  # A suspended search keeps its own roots, so `roots` is then empty.


class SweepJob:
    """Runs spans on searches that have `begin(roots)`, `give_up_roots()` and `is_finished`.

    `advance(search, best, budget)` returns a batch or None, the work, and the branches. A search that has
    finished its span waits in `idle` for another, since a new one would need new matrices.
    """

    def __init__(
        self,
        new_search: Callable[[], Any],
        advance: Callable[[Any, int, int], tuple[Vertices | None, int, int]],
    ) -> None:
        self._new_search, self._advance = new_search, advance
        self.idle: list[Any] = []

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        """As `Job.run`, on one span. The roots left are cut into spans of about the size just done."""
        ((roots, search),) = stack
        if search is None:
            try:
                search = self.idle.pop()
            except IndexError:
                search = self._new_search()
            search.begin(roots)
        batch, work, branches = self._advance(search, best, budget)
        left = search.give_up_roots()
        count = min(-(-len(left) // max(len(roots) - len(left), 1)), _SPANS_PER_SLICE)
        rest = [_Span(left[len(left) * i // count : len(left) * (i + 1) // count]) for i in range(count)]
        if search.is_finished:
            self.idle.append(search)
        else:
            rest.insert(0, _Span(range(0), search))
        return Slice(batch, best, tuple(reversed(rest)), work, branches)


@dataclass(slots=True, eq=False)
class _Place:
    """A span's place in the line, which is the order of the results. An empty place ends the line."""

    span: _Span | None  # This is None while a task has the span.
    roots: range  # The roots still to finish. For a suspended search, this is the last that it has begun.
    held: list[Vertices] = field(default_factory=list)  # These batches come just before the span's own.


def sweep(job: SweepJob, roots: range, sizes: Vertices, floor: Floor, run: Run, *, in_order: bool) -> Batches:
    """Yields after every slice, if only an empty batch. Raises Expired when the run stops.

    `sizes` has the number of each root's candidates.
    """
    meter, tuning, workers = run.meter, run.tuning, LocalWorkers(run)
    line, outlook = [_Place(_Span(roots), roots), _Place(None, range(0))], Outlook(run)
    running: dict[int, _Place] = {}
    work = started = held = most_tasks = 0
    try:
        while len(line) > 1:
            meter.check()
            if work and outlook.is_due(work):
                in_turn = sizes[np.arange(roots.start, roots.stop, roots.step)]
                _look_ahead(outlook, work, in_turn, roots.index(line[0].roots[0]), run)
            budget, window = workers.pace(work)
            if window > 1:
                most_tasks = most_tasks or _most_tasks(run, in_order)
                window = min(window, most_tasks)
            # While too many results wait for their turn, only the first span in line may go on.
            front = line[: window if held < window * tuning.batch_room else 1]
            ready = [place for place in front if place.span][: max(window - len(running), 0)]
            for place in ready:
                started += 1
                workers.start(cast(Job, job), Task(started, (place.span,), floor() - 1, budget))
                running[started], place.span = place, None
            _, task, result = workers.wait()
            work, meter.work = work + result.work, meter.work + result.work
            meter.branches += result.branches
            place, batch = running.pop(task.number), result.vertices
            at = line.index(place)
            line[at : at + 1] = _places(result.unfinished, place.roots)
            if in_order and batch is not None and len(batch):
                place.held.append(batch)
                held, batch = held + len(batch), None
            line[at].held[:0] = place.held
            yield NO_VERTICES if batch is None else batch
            while line[0].held:
                held -= len(line[0].held[0])
                yield line[0].held.pop(0)
    finally:
        workers.close(finished=False)


def _places(unfinished: Stack, roots: range) -> list[_Place]:
    """The places of the spans that a task has left of these roots."""
    begun = roots[: max(len(roots) - sum(len(span.roots) for span in unfinished), 1)]
    return [_Place(span, span.roots or begun[-1:]) for span in reversed(unfinished)]


def _look_ahead(outlook: Outlook, work: int, sizes: Vertices, finished: int, run: Run) -> None:
    """Warns if the gap between the largest root and the largest finished one has stopped closing."""
    reached = int(sizes[:finished].max(initial=0))
    distance = int(sizes.max()) - reached
    if outlook.has_stalled(work, distance, is_far=distance > max(reached / 2, HOPELESS_GAP)):
        warn_once(run, f"this graph seems far beyond the reach of listing or counting: {REMEDY}")


def _most_tasks(run: Run, in_order: bool) -> int:
    if not in_order:
        return _MOST_SPANS
    threads = run.threads or machine.default_threads()
    return 1 if threads == 1 else min(2 * threads, _MOST_SPANS)
