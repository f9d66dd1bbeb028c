"""Exact answers for weights whose sum is beyond 64 bits, from a solver for those that are not."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import subgraph
from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices, Weights
from nx_mct.search.run import Outcome, Reporter, Run
from nx_mct.search.subproblem import NO_VERTICES

_EUCLID_STEPS = 12


def compatible(adjacency: Adjacency, chosen: Vertices, independent: bool) -> NDArray[np.bool_]:
    """Which other vertices could join the chosen ones."""
    neighbours_chosen = np.zeros(adjacency.n, np.int32)
    for v in chosen.tolist():
        neighbours_chosen[adjacency.row(v)] += 1
    allowed: NDArray[np.bool_] = neighbours_chosen == (0 if independent else len(chosen))
    allowed[chosen] = False
    return allowed


def solve(
    adjacency: Adjacency,
    weights: Sequence[int],
    independent: bool,
    initial: Vertices,
    stop_at: int | None,
    report: Reporter | None,
    run: Run,
    solver: Callable[[Adjacency, Weights], Outcome],
) -> Outcome:
    """Solve with weights rounded up, which gives a bound. Where that leaves doubt, split and repeat.

    Every other solution lacks some vertex of the one found: a part for each first such vertex.
    """

    def weigh(vertices: Vertices) -> int:
        return sum(weights[v] for v in vertices.tolist())

    best, best_weight = initial, weigh(initial)
    heuristic_weight = best_weight
    # A part is the vertices that are in, those that are out, and a bound.
    parts = [(NO_VERTICES, NO_VERTICES, sum(weights))]
    while parts and not run.stopped and (stop_at is None or best_weight < stop_at):
        chosen, banned, bound = parts.pop()
        if bound <= best_weight:
            continue
        allowed = compatible(adjacency, chosen, independent)
        allowed[banned] = False
        kept = np.flatnonzero(allowed).astype(np.int32)
        values = [weights[v] for v in kept.tolist()]
        small, exact, enlarge = _compressed(values) or _rounded_up(values)
        found = solver(subgraph.induced(adjacency, kept), np.array(small, np.int64))
        added = kept[found.vertices]
        solution = np.concatenate([chosen, added])
        if weigh(solution) > best_weight:
            best, best_weight = solution, weigh(solution)
        bound = min(bound, weigh(chosen) + enlarge(found.upper_bound))
        if found.upper_bound > found.weight:  # stopped early
            parts.append((chosen, banned, bound))
            break
        if not exact and bound > best_weight:
            solution[len(chosen) :] = sorted(added.tolist(), key=lambda v: -weights[v])
            parts += [
                (solution[:i], np.append(banned, solution[i]), bound)
                for i in range(len(chosen), len(solution))
            ]
        if report is not None:
            report(best_weight, max([best_weight, *(part[2] for part in parts)]), 0.0)
    bound = max([best_weight, *(part[2] for part in parts)])
    return Outcome(np.sort(best), best_weight, bound, heuristic_weight)


# Small weights; whether they have the same optima; and what turns a bound on them into a true one.
_StandIn = tuple[list[int], bool, Callable[[int], int]]


def _compressed(values: list[int]) -> _StandIn | None:
    """Small weights that rank all sets alike, if the weights lie close to the multiples of some step.

    While the remainders sum to less than the step, they only break ties, and any such step will do.
    """
    if sum(values) < WEIGHT_LIMIT:
        return values, True, lambda bound: bound
    step = max(values)
    for _ in range(_EUCLID_STEPS):
        multiples = [(2 * value + step) // (2 * step) for value in values]
        remainders = [value - step * multiple for value, multiple in zip(values, multiples, strict=True)]
        slack = sum(map(abs, remainders))
        if slack < step and (slack + 1) * (sum(multiples) + 1) < WEIGHT_LIMIT:
            break
        step = max(map(abs, remainders))
        if not step:
            return None
    else:
        return None
    small = [(slack + 1) * multiple + rest for multiple, rest in zip(multiples, remainders, strict=True)]
    return small, True, lambda bound: (bound + slack) // (slack + 1) * step + slack


def _rounded_up(values: list[int]) -> _StandIn:
    shift = sum(values).bit_length() - (WEIGHT_LIMIT.bit_length() - 2)
    return [-(-value >> shift) for value in values], False, lambda bound: bound << shift
