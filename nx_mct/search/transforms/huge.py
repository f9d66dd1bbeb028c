"""Exact answers for weights whose sum is beyond 64 bits, from a solver for those that are not."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_mct._native import subgraph
from nx_mct.adjacency import WEIGHT_LIMIT, Vertices, Weights
from nx_mct.search.model import NO_VERTICES, Outcome, Problem
from nx_mct.search.run import Run, Solver
from nx_mct.search.transforms import ties
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.lift import SAME_SCALE, Lift, Scale, among
from nx_mct.search.transforms.simple import compatible

_EUCLID_STEPS = 12  # More rounds of Euclid's algorithm than this rarely find a common step of huge weights.
_MAPPED_AT_ONCE = 1 << 14  # This many weights are converted between looks at the clock.


class _Case(NamedTuple):
    """The solutions that have every `chosen` vertex and no `banned` one. None outweighs `bound`."""

    chosen: Vertices
    banned: Vertices
    bound: int


class _StandIn(NamedTuple):
    """Weights that compiled code takes, in place of the true ones."""

    weights: list[int]
    exact: bool  # Whether these weights have the same optima as the true ones.
    scale: Scale


def is_needed(problem: Problem) -> bool:
    weights = problem.weights
    if weights is None or weights.dtype != object:
        return False
    return bool(weights.sum() // np.gcd.reduce(weights) >= WEIGHT_LIMIT)


def solve(solver: Solver, problem: Problem, run: Run) -> Outcome:
    """Solve with weights rounded up, which gives a bound. Where that leaves doubt, try `ties.py`.

    If doubt remains, split and repeat. Every other solution lacks some vertex of the one found, so there is
    a case for each vertex that can be the first one lacking.
    """
    weights, report = problem.all_weights().tolist(), problem.report
    first = best = problem.solution(np.sort(problem.initial))
    cases, engine = [_Case(NO_VERTICES, NO_VERTICES, sum(weights))], "none"
    dropped = 0  # No case that was dropped as too light has a solution heavier than this.

    def upper_bound() -> int:
        return max([best.weight, dropped, *(case.bound for case in cases)])

    def goes_on() -> bool:
        return not run.meter.stopped and not problem.is_enough(best.weight)

    def tell(done: float = 0.0) -> None:
        if report is not None:
            report(best.weight, upper_bound(), done)

    def tighten(_: int, bound: int, done: float) -> None:
        cases[-1] = cases[-1]._replace(bound=min(cases[-1].bound, bound))
        tell(done if len(cases) == 1 else 0.0)

    def contest(case: Problem, small: Weights, solution: Vertices, to_beat: int) -> Outcome | None:
        case = case._replace(weights=small, initial=solution, stop_at=to_beat + 1, at_least=None)
        return solver(case._replace(report=report and (lambda *_: tell())), run) if goes_on() else None

    def search_last() -> bool:
        """Returns whether the last case was finished. It stays in `cases` till then, in case of Ctrl-C."""
        nonlocal best, engine
        chosen, banned, _ = cases[-1]
        allowed = compatible(problem, chosen)
        allowed[banned] = False
        kept = np.flatnonzero(allowed).astype(np.int32)
        values = _mapped(weights.__getitem__, kept.tolist(), run)
        small = compressed(values, run) or _rounded_up(values, run)
        case, gain = problem._replace(report=report and tighten), problem.solution(chosen).weight
        graph = subgraph.induced(problem.adjacency, kept, run.meter.deadline)
        array = np.array(small.weights, np.int64)
        smaller, lift = Lift(case, among(kept, chosen), gain, 0, small.scale).smaller(
            graph, array, NO_VERTICES, cliques=surviving(problem, kept, graph, run)
        )
        found = solver(smaller, run)
        lifted, engine = lift.outcome(found), found.engine
        if lifted.weight > best.weight:
            best = problem.solution(lifted.vertices)
        bound = min(cases[-1].bound, lifted.upper_bound)
        cases[-1] = _Case(chosen, banned, bound)
        if problem.is_too_light(bound):
            return True
        if found.upper_bound > found.weight:
            return False
        is_settled = small.exact
        if not is_settled and bound > best.weight and goes_on():
            rival, is_settled = ties.settled(
                smaller, values, _shift(values), found.vertices, partial(contest, smaller), run.meter
            )
            best = max(best, problem.solution(among(kept, chosen)(rival)), key=lambda each: each.weight)
        added = np.array(sorted(kept[found.vertices].tolist(), key=lambda v: -weights[v]), np.int32)
        path = np.concatenate([chosen, added])
        firsts = () if is_settled else range(len(chosen), len(path))
        cases[-1:] = [_Case(path[:i], np.append(banned, path[i]), bound) for i in firsts]
        return True

    with run.meter.until_stopped():
        while cases and goes_on():
            if cases[-1].bound <= best.weight or problem.is_too_light(cases[-1].bound):
                dropped = max(dropped, cases[-1].bound)
                cases.pop()
            elif search_last():
                tell()
            else:
                break
    return Outcome(*best, upper_bound(), first.weight, engine)


def _mapped(function: Callable[[int], int], values: list[int], run: Run) -> list[int]:
    results: list[int] = []
    for start in range(0, len(values), _MAPPED_AT_ONCE):
        if start:
            run.meter.check()
        results += map(function, values[start : start + _MAPPED_AT_ONCE])
    return results


def compressed(values: list[int], run: Run) -> _StandIn | None:
    """Small weights that rank all sets alike, if the weights lie close to the multiples of some step.

    While the remainders sum to less than the step, they only break ties, so the step may shrink to just
    above their sum. None if no such step is found.
    """

    def multiple(value: int) -> int:
        return (2 * value + step) // (2 * step)

    total = sum(values)
    if total < WEIGHT_LIMIT:
        return _StandIn(values, True, SAME_SCALE)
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
    scale = Scale(
        lambda _: 0,  # `solve` weighs each solution itself
        lambda bound: (bound + slack) // (slack + 1) * step + slack,
        lambda weight: -(-(weight + slack) // step) * (slack + 1),
        lambda weight: (weight - slack - 1) // step * (slack + 1) + 1,
    )
    small = _mapped(lambda value: value + (slack + 1 - step) * multiple(value), values, run)
    return _StandIn(small, True, scale)


def _shift(values: list[int]) -> int:
    return sum(values).bit_length() - (WEIGHT_LIMIT.bit_length() - 2)


def _rounded_up(values: list[int], run: Run) -> _StandIn:
    shift = _shift(values)
    small = _mapped(lambda value: -(-value >> shift), values, run)
    scale = Scale(
        lambda _: 0,
        lambda bound: bound << shift,
        lambda weight: (weight >> shift) + len(values) + 1,
        lambda weight: -(-weight >> shift),
    )
    return _StandIn(small, False, scale)
