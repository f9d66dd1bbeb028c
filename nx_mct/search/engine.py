"""The tuned search for a maximum clique of one graph."""

import math
import time

import numpy as np

from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.errors import Expired
from nx_mct.search import tiny
from nx_mct.search.frontier import Frontier
from nx_mct.search.instance import Instance
from nx_mct.search.prepare import NO_CLIQUE, Clique, prepare
from nx_mct.search.run import Outcome, Reporter, Run
from nx_mct.search.scheduler import Scheduler
from nx_mct.search.structure import colour_bound
from nx_mct.search.workers import LocalWorkers, Workers

_SECONDS_BETWEEN_REPORTS = 0.2


def max_clique(
    adjacency: Adjacency,
    weights: Weights | None,
    run: Run,
    *,
    initial: Vertices | None = None,
    stop_at: int | None = None,
    report: Reporter | None = None,
) -> Outcome:
    """A heaviest clique; or, if the run stops or `stop_at` is reached first, the best so far and a bound."""
    best = NO_CLIQUE
    if initial is not None:
        best = Clique(initial, len(initial) if weights is None else int(weights[initial].sum()))
    if not adjacency.n:
        return Outcome(best.vertices, 0, 0, 0)
    target = math.inf if stop_at is None else stop_at
    key, saved = "", None
    try:
        if stop_at is None and (outcome := tiny.solve(adjacency, weights, run, best)):
            return outcome
        if run.checkpoint is not None:
            key, saved = run.checkpoint.recall(adjacency, weights, run)
        if run.checkpoint is not None and saved is not None:
            if best.weight > saved.weight:
                saved = Outcome(np.sort(best.vertices), best.weight, saved.upper_bound, best.weight)
            if saved.weight >= min(saved.upper_bound, target):
                return saved
            frontier = run.checkpoint.resume(key, saved, adjacency, weights, run)
        else:
            instance, best = prepare(adjacency, weights, run, best)
            if instance is None:
                return Outcome(np.sort(best.vertices), best.weight, best.weight, best.weight)
            frontier = _first_frontier(instance, best, run)
    except (Expired, KeyboardInterrupt) as stop:
        run.interrupted |= isinstance(stop, KeyboardInterrupt)
        return saved or unsearched(adjacency, weights, best)

    try:
        if not frontier.finished:
            _search(frontier, run, target, key, report)
        frontier.tighten(thoroughly=True)
    except KeyboardInterrupt:
        run.interrupted = True
        frontier.tighten(thoroughly=True)
    finally:
        if run.checkpoint is not None:
            run.checkpoint.record(key, frontier)
    best = frontier.best
    return Outcome(np.sort(best.vertices), best.weight, frontier.upper_bound, frontier.heuristic_weight)


def _search(frontier: Frontier, run: Run, target: float, key: str, report: Reporter | None) -> None:
    next_report = 0.0

    def record() -> None:
        assert run.checkpoint is not None
        frontier.tighten()
        run.checkpoint.record(key, frontier)

    def between_slices() -> None:
        nonlocal next_report
        if report is not None and time.monotonic() >= next_report:
            report(frontier.best.weight, frontier.tighten(), frontier.share_done())
            next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
        if run.checkpoint is not None:
            run.checkpoint.save_if_due(record)

    Scheduler(frontier, run, _workers(run, frontier), target).search(between_slices)


def _workers(run: Run, frontier: Frontier) -> Workers:
    if run.client is None:
        return LocalWorkers(run.threads)
    from nx_mct.search.cluster import ClusterWorkers

    return ClusterWorkers(run, frontier)


def _first_frontier(instance: Instance, best: Clique, run: Run) -> Frontier:
    bound = colour_bound(instance)
    if run.algorithm != "mcs" and bound > best.weight:
        n = len(instance.names)
        found = instance.improve(0, run.seed, bound, min(n * n // 2, 100_000))
        if found.weight > best.weight:
            best = Clique(instance.names[found.clique], found.weight)
    return Frontier(instance, best, max(bound, best.weight), best.weight, [instance.root()])


def unsearched(adjacency: Adjacency, weights: Weights | None, best: Clique) -> Outcome:
    """What can be said at once of a graph that has a vertex."""
    most = int(np.diff(adjacency.offsets).max()) + 1
    heaviest = 0 if weights is None else int(weights.argmax())
    heaviest_weight = 1 if weights is None else int(weights[heaviest])
    if best.weight < heaviest_weight:
        best = Clique(np.array([heaviest], np.int32), heaviest_weight)
    bound = most if weights is None else min(int(weights.sum()), most * heaviest_weight)
    return Outcome(np.sort(best.vertices), best.weight, bound, best.weight)
