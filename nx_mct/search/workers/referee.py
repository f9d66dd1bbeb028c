"""Moves work towards the engine that is likeliest to win a race, and warns if none will."""

import math
from collections.abc import Sequence

from nx_mct.search.model import Solution
from nx_mct.search.outlook import Outlook, warn_once
from nx_mct.search.run import Run
from nx_mct.search.workers.search import Search


class Referee:
    def __init__(self, run: Run) -> None:
        self._run, self._outlook = run, Outlook(run)
        self._last_gap = math.inf
        self._done: list[float] = []  # of the favourite's search, at each revision

    def revise(self, searches: Sequence[Search], best: Solution, work: int) -> None:
        """An engine loses share to one with a tighter bound, unless it is well on its way."""
        tuning = self._run.tuning
        for search in searches:
            if search.engine.knows_its_progress:
                search.share = search.entrant.share * self._foreseen_standing(search, best, work)
        searches = [search for search in searches if not search.engine.knows_its_progress]
        gaps = [search.gap(best.weight) for search in searches]
        pairs = list(zip(searches, gaps, strict=True))
        leader = max((search.entrant.share / gap**2 for search, gap in pairs if gap), default=0.0)
        least_gap = min(filter(None, gaps), default=0)
        # The share of the likeliest prover that has no bound yet, and so cannot be judged.
        unjudged = max(
            (each.entrant.share for each, gap in pairs if not gap and each.engine.proves), default=0
        )
        is_hopeless = least_gap * len(best.vertices) > tuning.hopeless_gap * best.weight
        is_hopeless &= 20 * least_gap > 19 * self._last_gap and unjudged < 1
        self._last_gap, has_favourite = least_gap, any(search.entrant.is_favourite for search in searches)
        favourites_gap = max((gap or 0 for search, gap in pairs if search.entrant.is_favourite), default=0)
        held_back = tuning.held_back if self._favourite_is_on_course(searches, work) else 1
        for search, gap in pairs:
            share, frontier = search.entrant.share, search.frontier
            if not search.engine.proves:
                standing = min((tuning.patience * search.work_at_gain + 1) / (frontier.work + 1), 1.0)
                search.share = share * max(standing**2, tuning.least_standing)
                search.share *= tuning.hopeless_boost if is_hopeless else 1
            elif gap and share <= tuning.long_shot and tuning.decisive_lead * gap <= favourites_gap:
                search.share = tuning.decisive_lead
            elif gap is not None:
                progress = min(
                    frontier.fraction_done() / tuning.done_to_stay + search.entrant.is_favourite, 1.0
                )
                by_bound = min(share / gap**2 / leader, share if has_favourite or unjudged > share else 1.0)
                search.share = max(by_bound, share * max(progress, tuning.least_standing))
                search.share *= 1 if search.entrant.is_favourite else held_back

    def look_ahead(self, searches: Sequence[Search], best: Solution, work: int) -> None:
        """Warns if the gap does not close, and no engine's own progress tells of an end."""
        if not self._outlook.is_due(work):
            return
        tuning, n = self._run.tuning, searches[0].engine.problem.adjacency.n
        gap = min(filter(None, (search.gap(best.weight) for search in searches)), default=0)
        is_far = gap * len(best.vertices) > tuning.hopeless_gap * best.weight
        if self._outlook.has_stalled(work, gap, is_far=is_far) and all(
            search.engine.fraction_done(search.frontier) * tuning.work_in_reach <= search.frontier.work
            for search in searches
        ):
            warn_once(
                self._run,
                f"a search of {n:,} nodes is far beyond reach, and may never end: "
                "pass time_limit= to solve() for a good solution and a proven bound",
            )

    def _favourite_is_on_course(self, searches: Sequence[Search], work: int) -> bool:
        """Whether it did a good part of its search while the work last doubled."""
        tuning, done = self._run.tuning, self._done
        done += [search.frontier.fraction_done() for search in searches if search.entrant.is_favourite]
        least_work, least_gain = tuning.on_course
        if work < least_work or len(done) <= tuning.revisions_per_doubling:
            return False
        return done[-1] - done[-1 - tuning.revisions_per_doubling] >= least_gain

    def _foreseen_standing(self, search: Search, best: Solution, work: int) -> float:
        """Its progress is believed only where its bound is close, since the tree is even only there."""
        tuning, frontier, standing = self._run.tuning, search.frontier, 0.0
        if (search.gap(best.weight) or math.inf) <= tuning.foreseen_gap:
            done = frontier.fraction_done()
            standing = max(tuning.foresight * work * done / (frontier.work + 1), tuning.close_standing)
        return min(max(standing, tuning.least_foreseen_standing), 1)
