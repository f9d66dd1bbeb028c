"""Pauses a young search now and then to look for structure, with effort that grows as the search does."""

from bisect import bisect

from nx_mct.search.clique import orbits, perfect, structure
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.job import CliqueJob
from nx_mct.search.engine import Frontier
from nx_mct.search.job import Stack
from nx_mct.search.model import Solution
from nx_mct.search.run import Run

# Only this many reviews search from above, since a planted clique shows early or never.
_REVIEWS_FROM_ABOVE = 2
# The colour order is tried again if it left less of the gap than this: after the first try, and after later
# ones.
_GAPS_TO_TRY_AGAIN = (0.9, 0.68)


class Reviewer:
    def __init__(self, instance: Instance, reviewed: int, run: Run) -> None:
        self._run, self._instance = run, instance
        self._stack: Stack | None = None  # all the work, if the review under way has found a better way to it
        self.reviewed = reviewed  # the search's work at its last review
        self._may_reorder = not instance.weighted
        self._has_sought_orbits = self._is_first = False
        self._may_have_structure = structure.may_have_structure(instance)
        self._due = instance.tuning.reviews if self._may_have_structure else ()
        if instance.rows is not None and instance.inherit and not self._due:
            self._due = (max(instance.tuning.reviews[0], len(instance.names) ** 2),)

    def is_due(self, work: int) -> bool:
        return bisect(self._due, work) > bisect(self._due, self.reviewed)

    def review(self, frontier: Frontier) -> tuple[CliqueJob, Stack] | None:
        tuning, work, before = self._run.tuning, frontier.work, self.reviewed
        self.reviewed, self._stack, self._is_first = work, None, before < self._due[0]
        techniques = [(self._solve_if_perfect, self._is_first)]
        if self._may_have_structure:
            orbit_cost = orbits.cost(len(self._instance.names), tuning)
            orbits_due = next(due for due in self._due if 2 * due >= orbit_cost)
            self._has_sought_orbits = before >= orbits_due
            techniques += [
                (self._bound_by_join, self._is_first),
                (self._search_from_above, work < self._due[_REVIEWS_FROM_ABOVE]),
                (self._order_by_colours, self._may_reorder),
                (self._branch_on_orbits, work >= orbits_due),
            ]
        for technique, is_due in techniques:
            if is_due and not frontier.finished:
                technique(frontier)
        frontier.upper_bound = max(frontier.upper_bound, frontier.best.weight)
        return None if self._stack is None else (CliqueJob(self._instance), self._stack)

    def _solve_if_perfect(self, frontier: Frontier) -> None:
        instance = self._instance
        assert instance.rows is not None
        if optimum := perfect.heaviest_clique(instance.rows, instance.weights, self._run):
            if optimum.weight > frontier.best.weight:
                frontier.best = Solution(instance.names[optimum.vertices], optimum.weight)
            frontier.upper_bound = frontier.best.weight

    def _bound_by_join(self, frontier: Frontier) -> None:
        frontier.upper_bound = min(
            frontier.upper_bound, structure.join_bound(self._instance, frontier.best.weight)
        )

    def _search_from_above(self, frontier: Frontier) -> None:
        """Ask only for cliques close to the upper bound, which prunes hard, and for less at each refusal.

        That finds a planted clique which local search cannot see, and which the search would reach late.
        """
        instance, budget = self._instance, frontier.work // 4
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

    def _order_by_colours(self, frontier: Frontier) -> None:
        instance, tuning = self._instance, self._run.tuning
        reordered, gap = structure.colour_ordered(
            instance, frontier.best.weight, frontier.work, self._run.seed
        )
        if gap < (tuning.gap_to_switch if instance.resort else 1):
            self._instance, self._stack = reordered, reordered.root()
            frontier.upper_bound = min(frontier.upper_bound, reordered.colour_bound())
        self._may_reorder = not self._instance.resort or gap < _GAPS_TO_TRY_AGAIN[not self._is_first]

    def _branch_on_orbits(self, frontier: Frontier) -> None:
        """Once, and again after each change of order, which loses the branches on orbits."""
        if self._stack is not None or not self._has_sought_orbits:
            self._stack = orbits.split(self._instance, *self._instance.root())[0] or self._stack
