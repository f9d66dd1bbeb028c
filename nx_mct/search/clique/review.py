"""Pauses a young search now and then to look for structure, with effort that grows as the search does."""

from bisect import bisect

from nx_mct.search.clique import orbits, perfect, structure
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.job import CliqueJob
from nx_mct.search.engine import Frontier
from nx_mct.search.job import Stack
from nx_mct.search.model import Solution
from nx_mct.search.run import Run


class Reviewer:
    def __init__(self, instance: Instance, work: int, run: Run) -> None:
        self._run = run
        self._reviewed = work // 2  # a resumed search may have stopped just before a review
        self._peeling = not instance.weighted
        self._may_have_structure = structure.may_have_structure(instance)
        self._due = instance.tuning.reviews if self._may_have_structure else ()
        if instance.rows is not None and instance.inherit and not self._due:
            self._due = (max(instance.tuning.reviews[0], len(instance.names) ** 2),)

    def is_due(self, work: int) -> bool:
        return bisect(self._due, work) > bisect(self._due, self._reviewed)

    def review(self, present: Instance, frontier: Frontier) -> tuple[CliqueJob, Stack] | None:
        instance, tuning, work, best = present, present.tuning, frontier.work, frontier.best.weight
        reviewed, self._reviewed = self._reviewed, work
        first = reviewed < self._due[0]
        assert instance.rows is not None
        if first and (optimum := perfect.heaviest_clique(instance.rows, instance.weights, self._run)):
            if optimum.weight > best:
                frontier.best = Solution(instance.names[optimum.vertices], optimum.weight)
            frontier.upper_bound = frontier.best.weight
        if frontier.finished or not self._may_have_structure:
            return None
        if first:
            frontier.upper_bound = min(frontier.upper_bound, structure.join_bound(instance, best))
        if work < self._due[tuning.reviews_from_above] and not frontier.finished:
            _search_from_above(instance, frontier, work // 4)
            best = frontier.best.weight
        if self._peeling and not frontier.finished:
            reordered, gap = structure.colour_ordered(instance, best, work, self._run.seed)
            if gap < (tuning.gap_to_switch if instance.resort else 1):
                instance = reordered
                frontier.upper_bound = min(frontier.upper_bound, instance.colour_bound())
            self._peeling = not instance.resort or gap < tuning.gaps_to_try_again[not first]
        frontier.upper_bound = max(frontier.upper_bound, best)
        reordering = instance is not present
        symmetry_due = next(due for due in self._due if 2 * due >= orbits.cost(len(instance.names), tuning))
        seeks_orbits = (
            not frontier.finished and symmetry_due <= work and (reordering or reviewed < symmetry_due)
        )
        if seeks_orbits and (by_orbit := orbits.split(instance, *instance.root())[0]):
            return CliqueJob(instance), by_orbit
        return (CliqueJob(instance), instance.root()) if reordering else None


def _search_from_above(instance: Instance, frontier: Frontier, budget: int) -> None:
    """Ask only for cliques close to the upper bound, which prunes hard, and for less at each refusal.

    That finds a planted clique which local search cannot see, and which the search would reach late.
    """
    step = max((frontier.upper_bound - frontier.best.weight) // 16, 1)
    while budget > 0 and not frontier.finished:
        floor = max(frontier.upper_bound - step, frontier.best.weight)
        result = instance.search(instance.root(), floor, budget)
        if result.vertices is not None:
            frontier.best = Solution(instance.names[result.vertices], result.weight)
        if result.unfinished:
            return
        frontier.upper_bound = result.weight
        budget -= result.work + 30_000
        step += (step + 1) // 2
