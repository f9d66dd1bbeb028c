"""One call of a listing function: from the user's graph and options to a problem, and back to labels."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np

from nx_mct._native import subgraph, weight_lists
from nx_mct._native.batches import Labelled
from nx_mct.adjacency import WEIGHT_LIMIT, Vertices
from nx_mct.call import NO_NODES
from nx_mct.errors import Expired, Interrupted, TimeLimitReached
from nx_mct.inputs.source import Source
from nx_mct.options import check_switch, new_run
from nx_mct.result import Result
from nx_mct.search.listing.batches import Batches
from nx_mct.search.listing.goals import Goal
from nx_mct.search.model import NO_VERTICES, Problem
from nx_mct.search.transforms import floats
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.simple import compatible

_ONE = Fraction(1)


class Call:
    def __init__(
        self,
        source: Source,
        started: float,
        complement: bool,
        containing: Iterable[Any],
        time_limit: float | None,
        threads: int | None,
    ) -> None:
        self._source, self._started = source, started
        self.run = new_run(started, "k5_mct", True, threads, time_limit, 0)
        self._independent = check_switch(complement, "complement")
        self.required = (
            NO_VERTICES if containing is NO_NODES else source.vertices_of(containing, "containing")
        )
        self.unit = _ONE
        self.goal: Goal | None = None  # If the run stops, the goal has the best solution and the bound.
        self._kept: Vertices | None = None  # `read` sets this to the source's vertices that the problem has.

    def read(self, *, only_maximum: bool = False) -> Problem:
        """The problem on the vertices of positive weight that could join the required ones.

        Its weights are in multiples of `unit`, which this sets.
        """
        source, required, meter = self._source, self.required, self.run.meter
        with self.stops():
            only_maximum &= not (self._independent or len(required))
            graph = source.adjacency(meter.deadline, only_maximum=only_maximum)
            if len(required) > 1 and (pair := subgraph.faulty_pair(graph, required, self._independent)):
                u, v = source.labels_of(pair)
                kind, fault = ("an independent set", "are") if self._independent else ("a clique", "are not")
                raise ValueError(f"containing is not {kind}: {u!r} and {v!r} {fault} adjacent")
            problem = Problem(
                graph, None, self._independent, cliques=source.cliques if self._independent else None
            )
            kept = np.arange(source.n, dtype=np.int32)
            if len(required):
                kept = kept[compatible(problem, required)]
            if source.weights:
                kept = kept[np.array([weight > 0 for weight in source.weights])[kept]]
            if len(kept) < source.n:
                graph = subgraph.induced(graph, kept, meter.deadline)
                problem = problem._replace(adjacency=graph, cliques=surviving(problem, kept, graph, self.run))
        self._kept = kept
        self._labels = source.labels_of(kept)
        if source.weights and len(kept):
            multiples, self.unit = _as_multiples([source.weights[v] for v in kept.tolist()])
            if (total := sum(multiples)) > len(kept):
                problem = problem._replace(
                    weights=np.array(multiples, np.int64 if total < WEIGHT_LIMIT else object)
                )
        return problem

    def labelled(self, batches: Batches) -> Iterator[list[Any]]:
        """Each solution's labels, with the required nodes. If no other vertex is left, those are the one."""
        assert self._kept is not None
        source, required = self._source, self.required.tolist()
        if not len(self._kept):
            yield from [source.labels_of(sorted(required))] if required else []
            return
        names = self._kept.tolist() if required else self._labels
        with self.stops():
            for batch in batches:
                if required:
                    yield from (source.labels_of(sorted(each + required)) for each in Labelled(batch, names))
                else:
                    yield from Labelled(batch, names)

    @contextmanager
    def stops(self) -> Iterator[None]:
        """Turns the end of the run into the user's exception."""
        try:
            yield
        except Expired:
            if self.run.meter.interrupted:
                raise Interrupted(self._result()) from None
            stop = TimeLimitReached(self._result())
            stop.args = ("the time limit ended the search before every clique was listed or counted",)
            raise stop from None

    def _result(self) -> Result:
        """The best solution that is known. It is empty until `read` has checked the required nodes."""
        source, goal, kept = self._source, self.goal, self._kept
        weights = source.weights or [1] * source.n
        vertices = NO_VERTICES if kept is None else self.required
        exact = Fraction(sum(Fraction(weights[v]) for v in vertices.tolist()))
        if goal is None or kept is None:
            bound = Fraction(sum(math.ceil(weight) for weight in weights if weight > 0))
        else:
            exact, bound = exact + goal.best.weight * self.unit, exact + goal.upper_bound * self.unit
            vertices = np.concatenate([vertices, kept[goal.best.vertices]])
        are_integers = weight_lists.plain_type(weights) is int
        is_optimal = kept is not None and exact == bound
        weight = int(exact) if are_integers else floats.rounded(exact)
        return Result(
            nodes=source.labels_of(np.sort(vertices)),
            weight=weight,
            upper_bound=int(bound) if are_integers else floats.rounded(bound, up=not is_optimal),
            optimal=is_optimal,
            algorithm=self.run.algorithm,
            kernel=self.run.kernel,
            branches=self.run.meter.branches,
            heuristic_weight=weight,
            seconds=time.monotonic() - self._started,
            engine="none",
        )


def _as_multiples(weights: list[int | float]) -> tuple[list[int], Fraction]:
    """Positive weights as whole multiples of the largest unit that divides them all."""
    exact = floats.exactly(weights)
    divisor = math.gcd(*exact.values)
    return [value // divisor for value in exact.values], exact.unit * divisor
