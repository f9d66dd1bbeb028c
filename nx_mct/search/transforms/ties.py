"""Shows that an optimum of rounded weights is a true one, however many solutions tie with it.

The weights are kept as a sum of *terms*: a positive coefficient times small integers on some vertices. A
solution that is heavier than the best one has more of some term. So each term in turn gets a bonus that
covers the rounding, and the best solution is optimal if it wins each of these *contests*. A rival that only
ties, as with a + b = c, shows a relation among the coefficients. The terms are then combined so that none
tells the two solutions apart, which settles every tie of that kind at once. A near tie leaves a *fine* term,
so small that it needs no rounding. The other terms are *coarse*.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_mct.adjacency import WEIGHT_LIMIT, Vertices, Weights
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Meter

_Vector: TypeAlias = dict[int, int]  # A term's small integer at each of its vertices.
_TIE_BREAKER = 2**20  # A term is fine if its absolute values sum to at most this weight.
_LEAST_GAIN = 20  # A relation must shorten the coefficients by this many bits, so that the rounds soon end.

Contest = Callable[[Weights, Vertices, int], Outcome | None]
"""Given weights, a solution and its weight, searches for a heavier one. None means that the call must end."""


class _Term(NamedTuple):
    coefficient: int
    vector: _Vector


def settled(
    problem: Problem, values: list[int], shift: int, solution: Vertices, contest: Contest, meter: Meter
) -> tuple[Vertices, bool]:
    """A solution no lighter than `solution`, and whether it is proven. Rounding drops `shift` bits."""
    by_value: dict[int, _Vector] = {}
    for v, value in enumerate(values):
        if not (v + 1) % 2**14:
            meter.check()
        by_value.setdefault(value, {})[v] = 1
    coarse = [_Term(*item) for item in by_value.items()]
    fine: list[_Term] = []
    winners: dict[frozenset[tuple[int, int]], Vertices] = {}  # The solution that won each vector's contest.
    while True:
        own = set(solution.tolist())
        unit = 1 + sum(term.coefficient * _size(term.vector) for term in fine)
        coarseness = shift + (unit - 1).bit_length()
        slack = sum(_room(term.vector, own, -1) for term in coarse) + 2 * bool(fine)
        if unit * (slack + 1) * sum(_size(term.vector) for term in coarse) >= WEIGHT_LIMIT // 4 or (
            fine and min([1 << coarseness, *(term.coefficient for term in coarse)]) < unit
        ):
            return solution, False
        rounded = [_Term(-(-coefficient >> coarseness) * unit, vector) for coefficient, vector in coarse]
        plain = _summed(rounded + fine, len(values), meter)
        vectors = [{}, *_bonuses(coarse, own)] if fine else _bonuses(coarse, own)  # Fine terms need no bonus.
        bonuses = {frozenset(vector.items()): vector for vector in vectors}
        # A contest that has never been won is the likeliest to be lost, so it comes first.
        for key in sorted(bonuses, key=lambda key: bool(key) and key in winners):
            if (vector := bonuses[key]) and winners.get(key) is solution:
                continue
            weights = plain + _summed([_Term(slack * unit, vector)], len(values), meter)
            to_beat = int(weights[solution].sum())
            if (outcome := contest(np.maximum(weights, 1), solution, to_beat)) is None:
                return solution, False
            if outcome.upper_bound > to_beat:
                break
            winners[key] = solution
        else:
            return solution, True
        has_gained = False
        for gained, lost in _swaps(problem, own, set(outcome.vertices.tolist())):
            meter.check(work=False)
            has_gained |= _combine(coarse, gained, lost)
            if sum(values[v] for v in gained) > sum(values[v] for v in lost):
                own = own - lost | gained
                solution, has_gained = np.array(sorted(own), np.int32), has_gained or bool(fine)
        if not has_gained:
            return solution, False
        terms, coarse = coarse, []
        for term in terms:
            (fine if term.coefficient * _size(term.vector) <= _TIE_BREAKER else coarse).append(term)


def _swaps(problem: Problem, own: set[int], rival: set[int]) -> list[tuple[set[int], set[int]]]:
    """The vertices that the rival gains and loses, in groups that can swap alone and give short relations."""
    missing = own - rival
    swaps: list[tuple[set[int], set[int]]] = [(set(), {v}) for v in sorted(missing)]
    for v in sorted(rival - own):
        adjacent = missing.intersection(problem.adjacency.row(v).tolist())
        ousted = adjacent if problem.independent else missing - adjacent
        joined = [swap for swap in swaps if not ousted.isdisjoint(swap[1])]
        swaps = [swap for swap in swaps if ousted.isdisjoint(swap[1])]
        swaps.append(
            ({v}.union(*(gained for gained, _ in joined)), ousted.union(*(lost for _, lost in joined)))
        )
    return swaps


def _size(vector: _Vector) -> int:
    return sum(map(abs, vector.values()))


def _summed(terms: list[_Term], n: int, meter: Meter) -> Weights:
    weights = np.zeros(n, object)  # terms may be far larger than their sum
    for coefficient, vector in terms:
        meter.check(work=False)
        weights[list(vector)] += coefficient * np.array(list(vector.values()), object)
    return weights.astype(np.int64)


def _room(vector: _Vector, own: set[int], sign: int) -> int:
    """How much more of the vector than `own` a solution can have, or with `sign` -1 how much less."""
    return sum(max(sign * (-entry if v in own else entry), 0) for v, entry in vector.items())


def _bonuses(terms: list[_Term], own: set[int]) -> Iterator[_Vector]:
    """The vector of each contest. One contest serves all the terms of which `own` has the least possible."""
    shared: _Vector = {}
    for _, vector in terms:
        if not _room(vector, own, -1):
            _add(shared, vector, 1)
    if shared:
        yield shared
    yield from (vector for _, vector in terms if _room(vector, own, -1) and _room(vector, own, 1))


def _add(target: _Vector, vector: _Vector, times: int) -> None:
    for v, entry in vector.items():
        target[v] = target.get(v, 0) + times * entry
        if not target[v]:
            del target[v]


def _combine(terms: list[_Term], gained: set[int], lost: set[int]) -> bool:
    """Runs Euclid's algorithm on the terms until only one tells two solutions apart.

    That term's coefficient is then at most the difference of their weights. Returns whether a term vanished,
    or the coefficients lost `_LEAST_GAIN` bits.
    """
    changes = (
        sum(entry * ((v in gained) - (v in lost)) for v, entry in vector.items()) for _, vector in terms
    )
    involved = {i: change for i, change in enumerate(changes) if change}
    if not involved:
        return False
    before = [terms[i].coefficient for i in involved]
    touched = list(involved)
    while len(involved) > 1:
        pivot = min(involved, key=lambda i: (abs(involved[i]), -abs(terms[i].coefficient)))
        coefficient, vector = terms[pivot]
        for i in involved.keys() - {pivot}:
            times, involved[i] = divmod(involved[i], involved[pivot])
            coefficient += times * terms[i].coefficient
            _add(terms[i].vector, vector, -times)
        terms[pivot] = _Term(coefficient, vector)
        involved = {i: change for i, change in involved.items() if change}
    for i in touched:
        if terms[i].coefficient < 0:
            terms[i] = _Term(-terms[i].coefficient, {v: -entry for v, entry in terms[i].vector.items()})
    after = [terms[i].coefficient for i in touched]
    terms[:] = [term for term in terms if term.coefficient]
    return not all(after) or sum(map(int.bit_length, after)) + _LEAST_GAIN <= sum(map(int.bit_length, before))
