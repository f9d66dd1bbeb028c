"""One call of the solver: from the user's graph and options to a checked Result."""

import math
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_mct._native import subgraph, weight_lists
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.errors import OWN_FAULT, Interrupted, TimeLimitReached
from nx_mct.inputs.source import Source
from nx_mct.options import check_weight
from nx_mct.result import Progress, Result
from nx_mct.search import dispatch
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, Reporter
from nx_mct.search.run import Run
from nx_mct.search.transforms import floats

if TYPE_CHECKING:
    from nx_mct.certificate.writing import Certificate
    from nx_mct.search.checkpoint import Checkpoint

# With more nodes than this, a pass over the weights is too slow for a call that has been stopped.
_SLOW_WEIGHTS = 100_000

NO_NODES = ()


def proven(result: Result, stop_at: float | None = None) -> Result:
    """The result, if it is optimal or all that `stop_at` asked for."""
    if result.optimal or (stop_at is not None and result.weight >= stop_at):
        return result
    raise TimeLimitReached(result)


class Call:
    __slots__ = (
        "_algorithm",
        "_checkpoint",
        "_grid",
        "_independent",
        "_run",
        "_source",
        "_started",
        "_weights",
        "certificate",
    )

    def __init__(
        self, source: Source, run: Run, started: float, independent: bool, checkpoint: "Checkpoint | None"
    ) -> None:
        self._source, self._run, self._started, self._independent = source, run, started, independent
        self._algorithm, self._checkpoint = run.algorithm, checkpoint
        self._weights: list[Any] | None = source.weights  # as integers
        self.certificate: Certificate | None = None
        self._grid: floats.Grid | None = None  # None, unless a weight is a float
        if source.weights is not None and weight_lists.plain_type(source.weights) is not int:
            self._grid = floats.to_integers(source.weights)
            self._weights = self._grid.values

    def answer(
        self,
        containing: Iterable[Any],
        initial: Iterable[Any],
        stop_at: float | None,
        at_least: float | None,
        progress: bool | Callable[[Progress], object],
    ) -> Result:
        if progress is True:
            from nx_mct.progress import Bar

            with closing(Bar(time_limit=self._run.meter.deadline - self._started)) as bar:
                return self.answer(containing, initial, stop_at, at_least, bar)
        source, report = self._source, partial(self._report, progress) if progress else None
        required = NO_VERTICES if containing is NO_NODES else source.vertices_of(containing, "containing")
        start = NO_VERTICES if initial is NO_NODES else source.vertices_of(initial, "initial")
        enough = None if stop_at is None else check_weight(stop_at, "stop_at")
        needed = None if at_least is None else check_weight(at_least, "at_least")
        if self.certificate is None:
            outcome = self._search(required, start, enough, needed, report)
        else:
            outcome = self._search(required, start, enough, needed, self.certificate.first_pass(report))
            unit = self._grid.unit if self._grid else Fraction(1)
            self.certificate.write(source, self._independent, required, outcome, unit, self._run)
        result = self._result(outcome)
        if progress and result.optimal:
            progress(Progress(result.weight, result.upper_bound, 1.0, result.seconds))
        if self._run.meter.interrupted:
            raise Interrupted(result)
        return result

    def _report(self, progress: Callable[[Progress], object], weight: int, bound: int, done: float) -> None:
        seconds = time.monotonic() - self._started
        progress(Progress(self._in_users_units(weight), self._in_users_units(bound), done, seconds))

    def _search(
        self,
        required: Vertices,
        start: Vertices,
        stop_at: Fraction | None,
        at_least: Fraction | None,
        report: Reporter | None,
    ) -> Outcome:
        source, run, meter = self._source, self._run, self._run.meter
        whole = self._independent or not run.tuned or len(required) or len(start) or run.store
        adjacency = outcome = None
        with meter.until_stopped():
            adjacency = source.adjacency(meter.deadline, only_maximum=not whole)
        if adjacency is None:
            if len(required) > 1:
                required = np.sort(required)
                self._check(source.adjacency_among(required), required, "containing", is_whole=False)
            return self._unsearched(required)
        if whole:
            self._check(adjacency, required, "containing")
            self._check(adjacency, start, "initial")
        if self._weights and source.n > _SLOW_WEIGHTS and meter.stopped:
            return self._unsearched(required)
        if run.algorithm == "k5_mct" and self._is_sparse(adjacency):
            self._algorithm = "k5_mcs1"
            if not run.tuned:  # when tuned, each neighbourhood still gets every stage
                run = run._replace(algorithm="k5_mcs1")
        checkpoint = self._checkpoint
        solve = dispatch.solve if checkpoint is None else partial(checkpoint.resume, dispatch.solve)
        with meter.until_stopped():
            problem = self._problem(adjacency, required, start, stop_at, at_least, report)
            outcome = solve(problem, run)
            while self._grid is not None:
                if stop_at is not None and self._ended_too_soon(outcome, problem, stop_at):
                    problem = problem._replace(initial=outcome.vertices, stop_at=outcome.weight + 1)
                elif outcome.weight < outcome.upper_bound or self._is_precise(outcome) or meter.stopped:
                    break
                else:
                    assert source.weights is not None
                    grid, forced, known = floats.finer(source.weights, self._grid, problem, outcome)
                    self._grid, self._weights, outcome = grid, grid.values, known
                    problem = self._problem(adjacency, forced, outcome.vertices, stop_at, at_least, report)
                    solve = solve if checkpoint is None else partial(checkpoint.go_on, dispatch.solve)
                outcome = solve(problem, run).joined(outcome)
        if outcome is None or not len(outcome.vertices):
            outcome = outcome.joined(self._unsearched(required)) if outcome else self._unsearched(required)
        self._verify(adjacency, outcome)
        return outcome

    def _problem(
        self,
        adjacency: Adjacency,
        required: Vertices,
        start: Vertices,
        stop_at: Fraction | None,
        at_least: Fraction | None,
        report: Reporter | None,
    ) -> Problem:
        array = weight_lists.to_array(self._weights) if self._weights else None
        enough = None if stop_at is None else self._target(stop_at)
        needed = None if at_least is None else self._target(at_least)
        cliques = self._source.cliques if self._independent else None
        return Problem(
            adjacency, array, self._independent, required, start, enough, report, False, cliques, needed
        )

    def _is_precise(self, optimum: Outcome) -> bool:
        """Whether an optimum of the integer weights may be called optimal."""
        weights, cover_weights = self._source.weights, self._source.cover_weights
        return not (self._grid and weights) or floats.is_precise(weights, self._grid, optimum, cover_weights)

    def _unsearched(self, required: Vertices) -> Outcome:
        """`required` alone, or else the heaviest vertex, and a bound that needs no edge."""
        weights = weight_lists.to_array(self._weights) if self._weights else np.ones(self._source.n, np.int64)
        if not len(required) and weights.max(initial=0) > 0:
            required = np.array([weights.argmax()], np.int32)
        own = weights[required].tolist()
        bound = int(np.maximum(weights, 0).sum()) + sum(w for w in own if w < 0)
        return Outcome(np.sort(required), sum(own), bound, sum(own), "none")

    def _is_sparse(self, adjacency: Adjacency) -> bool:
        """Whether this is an unweighted search of a graph of density <= 0.1."""
        if self._weights and any(map(self._weights[0].__ne__, self._weights)):
            return False
        if self._independent:
            pairs = adjacency.n * (adjacency.n - 1) // 2
            return 10 * (pairs - adjacency.m) <= pairs
        return self._source.is_sparse

    def _target(self, weight: Fraction) -> int:
        """A weight on the grid that every solution which meets `weight` has."""
        if self._grid is None:
            return math.ceil(weight)
        # A sum just below the weight may round to it, and a bound is rounded up.
        least: Fraction = weight - abs(weight) / 2 ** (sys.float_info.mant_dig - 2)
        return math.ceil(least / self._grid.unit)

    def _ended_too_soon(self, outcome: Outcome, problem: Problem, stop_at: Fraction) -> bool:
        """Whether only rounding lifted the solution to the target."""
        return (
            problem.is_enough(outcome.weight)
            and outcome.weight < outcome.upper_bound
            and self._weight_of(outcome) < stop_at
            and not self._run.meter.stopped
        )

    def _check(self, adjacency: Adjacency, vertices: Vertices, name: str, is_whole: bool = True) -> None:
        """Unless `is_whole`, the graph is that among `vertices` alone."""
        members = vertices if is_whole else np.arange(len(vertices), dtype=np.int32)
        if len(vertices) > 1 and (pair := subgraph.faulty_pair(adjacency, members, self._independent)):
            u, v = self._source.labels_of(pair if is_whole else vertices[list(pair)])
            kind, fault = ("an independent set", "are") if self._independent else ("a clique", "are not")
            raise ValueError(f"{name} is not {kind}: {u!r} and {v!r} {fault} adjacent")

    def _verify(self, adjacency: Adjacency, outcome: Outcome) -> None:
        vertices = outcome.vertices.tolist()
        weight = len(vertices) if self._weights is None else sum(map(self._weights.__getitem__, vertices))
        if (
            len(set(vertices)) != len(vertices)
            or not weight == outcome.weight <= outcome.upper_bound
            or subgraph.faulty_pair(adjacency, outcome.vertices, self._independent)
        ):
            raise RuntimeError(OWN_FAULT)

    def _weight_of(self, outcome: Outcome) -> int | float:
        if self._grid and self._source.weights is not None:
            return floats.nearest_sum([self._source.weights[v] for v in outcome.vertices.tolist()])
        return outcome.weight

    def _result(self, outcome: Outcome) -> Result:
        vertices, total, bound, first_total, engine = outcome
        optimal = total == bound and (self._grid is None or self._is_precise(outcome))
        weight = self._weight_of(outcome)
        first_weight = weight if first_total >= total else min(self._in_users_units(first_total), weight)
        return Result(
            nodes=self._source.labels_of(vertices),
            weight=weight,
            upper_bound=weight if optimal else self._in_users_units(bound),
            optimal=optimal,
            algorithm=self._algorithm,
            kernel=self._run.kernel,
            branches=self._run.meter.branches,
            heuristic_weight=first_weight,
            seconds=time.monotonic() - self._started,
            engine=engine,
        )

    def _in_users_units(self, weight: int) -> int | float:
        return floats.rounded(self._grid.unit, times=weight, up=True) if self._grid else weight
