"""Pauses a young search now and then to look for structure, with effort that grows as the search does."""

from bisect import bisect
from typing import NamedTuple

from nx_mct.search import orbits, structure
from nx_mct.search.frontier import Frontier
from nx_mct.search.instance import Instance
from nx_mct.search.prepare import Clique
from nx_mct.search.subproblem import Stack, Subproblem, is_orbit

_REVIEWS = [700_000 * 4**i for i in range(6)]  # the work after which each is due
_REVIEWS_FROM_ABOVE = 2
_FIRST_SAMPLING = 3
# The parts of the gap between the bounds that the colour order may leave. Random graphs stay near 0.75.
_GAP_TO_SWITCH = 0.55
_GAP_TO_TRY_AGAIN = (0.9, 0.68)  # after the first try, and after later ones


class Plan(NamedTuple):
    """A better way to do the whole search."""

    instance: Instance
    stack: Stack


class Reviewer:
    def __init__(self, frontier: Frontier, seed: int) -> None:
        self._seed = seed
        self._reviewed = frontier.work // 2  # a resumed search may have stopped just before a review
        self._peeling = not frontier.instance.weighted
        self._may_pay = structure.may_have_structure(frontier.instance)

    def is_due(self, frontier: Frontier) -> bool:
        return self._may_pay and bisect(_REVIEWS, frontier.work) > bisect(_REVIEWS, self._reviewed)

    def review(self, frontier: Frontier) -> Plan | None:
        """May lower the frontier's upper bound."""
        instance, work, best = frontier.instance, frontier.work, frontier.best.weight
        reviewed, self._reviewed = self._reviewed, work
        first = reviewed < _REVIEWS[0]
        if first:
            frontier.upper_bound = min(frontier.upper_bound, structure.join_bound(instance, best))
        if work < _REVIEWS[_REVIEWS_FROM_ABOVE] and not frontier.finished:
            _search_from_above(frontier, work // 4)
            best = frontier.best.weight
        if self._peeling and not frontier.finished:
            reordered, gap = structure.colour_ordered(instance, best, work, self._seed)
            if gap < (_GAP_TO_SWITCH if instance.resort else 1):
                instance = reordered
                frontier.upper_bound = min(frontier.upper_bound, structure.colour_bound(instance))
            self._peeling = not instance.resort or gap < _GAP_TO_TRY_AGAIN[not first]
        if instance.weighted and work >= _REVIEWS[_FIRST_SAMPLING] and _may_reorder(frontier):
            instance = structure.cheaper_order(instance, best, work, self._seed)
        frontier.upper_bound = max(frontier.upper_bound, best)
        reordering = instance is not frontier.instance
        symmetry_due = next(due for due in _REVIEWS if 2 * due >= orbits.cost(len(instance.names)))
        if not frontier.finished and symmetry_due <= work and (reordering or reviewed < symmetry_due):
            (root,) = instance.root()
            assert isinstance(root, Subproblem)
            if by_orbit := instance.split_by_symmetry(root)[0]:
                return Plan(instance, by_orbit)
        return Plan(instance, instance.root()) if reordering else None


def _may_reorder(frontier: Frontier) -> bool:
    """Samples of the search know nothing of what its orbits save."""
    return frontier.instance.resort and not frontier.finished and not any(map(is_orbit, frontier.parts()))


def _search_from_above(frontier: Frontier, budget: int) -> None:
    """Ask only for cliques close to the upper bound, which prunes hard, and for less at each refusal.

    That finds a planted clique which local search cannot see, and which the search would reach late.
    """
    instance = frontier.instance
    step = max((frontier.upper_bound - frontier.best.weight) // 16, 1)
    while budget > 0 and not frontier.finished:
        floor = max(frontier.upper_bound - step, frontier.best.weight)
        result = instance.search(instance.root(), floor, budget)
        if result.clique is not None:
            frontier.best = Clique(instance.names[result.clique], result.weight)
        if result.unfinished:
            return
        frontier.upper_bound = result.weight
        budget -= result.work + 30_000
        step += (step + 1) // 2
