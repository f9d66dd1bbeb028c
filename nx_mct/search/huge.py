"""Exact answers for weights whose sum is beyond 64 bits, from a solver for those that are not."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import subgraph
from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices, Weights, distinct
from nx_mct.errors import Expired
from nx_mct.search.run import Outcome, Reporter, Run
from nx_mct.search.subproblem import NO_VERTICES

_EUCLID_STEPS = 12
_MAPPED_AT_ONCE = 1 << 14


def compatible(adjacency: Adjacency, chosen: Vertices, independent: bool) -> NDArray[np.bool_]:
    """Which other vertices could join the chosen ones."""
    neighbours_chosen = np.zeros(adjacency.n, np.int32)
    for v in chosen.tolist():
        neighbours_chosen[adjacency.row(v)] += 1
    allowed: NDArray[np.bool_] = neighbours_chosen == (0 if independent else len(chosen))
    allowed[chosen] = False
    return allowed


class _Part(NamedTuple):
    chosen: Vertices
    banned: Vertices
    bound: int


class _StandIn(NamedTuple):
    """Weights that compiled code takes, in place of the true ones."""

    weights: list[int]
    exact: bool  # they have the same optima
    true_bound: Callable[[int], int]  # of a bound on them
    target: Callable[[int], int]  # a weight of theirs that guarantees this true one


def solve(
    adjacency: Adjacency,
    weights: Sequence[int],
    independent: bool,
    initial: Vertices,
    stop_at: int | None,
    report: Reporter | None,
    run: Run,
    solver: Callable[..., Outcome],
) -> Outcome:
    """Solve with weights rounded up, which gives a bound. Where that leaves doubt, try `_handicaps`.

    If doubt remains, split and repeat. Every other solution lacks some vertex of the one found: a part
    for each first such vertex.
    `solver` takes a graph and small weights, and the keywords `initial`, `stop_at` and `report`.
    """
    best = initial
    parts = [_Part(NO_VERTICES, NO_VERTICES, sum(weights))]

    def weigh(vertices: Vertices) -> int:
        return sum(weights[v] for v in vertices.tolist())

    def upper_bound() -> int:
        return max([weigh(best), *(part.bound for part in parts)])

    def goes_on() -> bool:
        return not run.stopped and (stop_at is None or weigh(best) < stop_at)

    def wins(graph: Adjacency, small: Weights, vertices: Vertices) -> bool:
        own = int(small[vertices].sum())
        tell = report and (lambda *_: report(weigh(best), upper_bound(), 0.0))
        rival: Outcome = solver(graph, small, initial=vertices, stop_at=own + 1, report=tell)
        return rival.upper_bound == own

    def search_last() -> bool:
        """Whether it ran to its end. The part stays in `parts` until others replace it, for Ctrl-C's sake."""
        nonlocal best
        chosen, banned, _ = parts[-1]
        allowed = compatible(adjacency, chosen, independent)
        allowed[banned] = False
        kept, base = np.flatnonzero(allowed).astype(np.int32), weigh(chosen)
        values = _mapped(weights.__getitem__, kept.tolist(), run)
        small = _compressed(values, run) or _rounded_up(values, run)

        def tell(_: int, at_most: int, done: float) -> None:
            parts[-1] = _Part(chosen, banned, min(parts[-1].bound, base + small.true_bound(at_most)))
            if report is not None:
                report(weigh(best), upper_bound(), done if len(parts) == 1 else 0.0)

        graph, array = subgraph.induced(adjacency, kept, run.deadline), np.array(small.weights, np.int64)
        found = solver(
            graph,
            array,
            stop_at=None if stop_at is None else small.target(stop_at - base),
            report=report and tell,
        )
        added = np.array(sorted(kept[found.vertices].tolist(), key=lambda v: -weights[v]), np.int32)
        solution = np.concatenate([chosen, added])
        best = max(best, solution, key=weigh)
        bound = min(parts[-1].bound, base + small.true_bound(found.upper_bound))
        parts[-1] = _Part(chosen, banned, bound)
        if found.upper_bound > found.weight:
            return False
        is_settled = small.exact or (
            bound > weigh(best)
            and goes_on()
            and all(
                not run.stopped and wins(graph, array + bonus, found.vertices)
                for bonus in _handicaps(values, found.vertices, run)
            )
        )
        firsts = () if is_settled else range(len(chosen), len(solution))
        parts[-1:] = [_Part(solution[:i], np.append(banned, solution[i]), bound) for i in firsts]
        return True

    try:
        while parts and goes_on():
            if parts[-1].bound <= weigh(best):
                parts.pop()
            elif not search_last():
                break
            elif report is not None:
                report(weigh(best), upper_bound(), 0.0)
    except (Expired, KeyboardInterrupt) as stop:
        run.interrupted |= isinstance(stop, KeyboardInterrupt)
    return Outcome(np.sort(best), weigh(best), upper_bound(), weigh(initial))


def _handicaps(values: list[int], solution: Vertices, run: Run) -> Iterator[Weights]:
    """Additions to the rounded weights. A solution that is optimal under each is truly optimal.

    A heavier set has more vertices of some weight. Each of those gets a bonus that covers the rounding
    of the whole solution, so that set would win. Sets that only swap equal weights stay tied, and there
    can be far too many of them to rule out by splitting.
    """
    used = dict.fromkeys(values[v] for v in solution.tolist())
    # The weights that the solution lacks can share a turn, since no set has fewer of them.
    turn_of = {value: turn for turn, value in enumerate(used, 1)}
    turns = np.array(_mapped(lambda value: turn_of.get(value, 0), values, run), np.int32)
    for turn in distinct(np.delete(turns, solution)):
        yield (turns == turn) * np.int64(len(solution))


def _mapped(function: Callable[[int], int], values: list[int], run: Run) -> list[int]:
    results: list[int] = []
    for start in range(0, len(values), _MAPPED_AT_ONCE):
        if start and run.stopped:
            raise Expired
        results += map(function, values[start : start + _MAPPED_AT_ONCE])
    return results


def _compressed(values: list[int], run: Run) -> _StandIn | None:
    """Small weights that rank all sets alike, if the weights lie close to the multiples of some step.

    While the remainders sum to less than the step, they only break ties, and any such step will do.
    """

    def multiple(value: int) -> int:
        return (2 * value + step) // (2 * step)

    total = sum(values)
    if total < WEIGHT_LIMIT:
        return _StandIn(values, True, lambda bound: bound, lambda weight: weight)
    step = max(values)
    for _ in range(_EUCLID_STEPS):
        distances = _mapped(lambda value: abs(value - step * multiple(value)), values, run)  # noqa: B023
        slack = sum(distances)
        if slack < step and (slack + 1) * (sum(_mapped(multiple, values, run)) + 1) < WEIGHT_LIMIT:
            break
        step = max(distances)
        if not step:
            return None
    else:
        return None
    return _StandIn(
        _mapped(lambda value: value + (slack + 1 - step) * multiple(value), values, run),
        True,
        lambda bound: (bound + slack) // (slack + 1) * step + slack,
        lambda weight: -(-(weight + slack) // step) * (slack + 1),
    )


def _rounded_up(values: list[int], run: Run) -> _StandIn:
    shift = sum(values).bit_length() - (WEIGHT_LIMIT.bit_length() - 2)
    small = _mapped(lambda value: -(-value >> shift), values, run)
    return _StandIn(
        small, False, lambda bound: bound << shift, lambda weight: (weight >> shift) + len(values) + 1
    )
