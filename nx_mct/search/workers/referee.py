"""Moves work towards the engine that is likeliest to win a race, and warns if none will."""

import math
from collections.abc import Sequence

from nx_mct.search.model import Solution
from nx_mct.search.outlook import HOPELESS_GAP, Outlook, warn_once
from nx_mct.search.run import Run
from nx_mct.search.workers.search import Search

_HOPELESS_BOOST = 16  # Annealing's share is multiplied by this while the gap is hopeless and does not close.
# The shares are revised this often while the work doubles. Each revision costs every engine a bound.
REVISIONS_PER_DOUBLING = 4
_LONG_SHOT = 0.05  # An engine with at most this share is in the race only in case its bound surprises.
_DECISIVE_LEAD = 3  # A long shot whose gap is this many times smaller than the favourite's gets this share.
# An engine that has done this fraction of its search keeps its share whatever its bound.
_DONE_TO_STAY = 0.25
# After so much work, a favourite is on course if it did this fraction of its search while the work doubled.
_ON_COURSE = (50_000_000, 0.05)
_HELD_BACK = 0.25  # The rivals of a favourite that is on course keep this fraction of their shares.
_LEAST_STANDING = 1 / 32  # An engine keeps at least this fraction of its share, since the bounds may mislead.
# A search that knows its progress keeps its share if it should end within this many times the race's work.
_FORESIGHT = 100
_FORESEEN_GAP = 5  # A search's own progress is believed only within a gap of this many vertices.
_CLOSE_STANDING = 0.5  # A search whose progress is believed keeps at least this fraction of its share.
# Any search that knows its progress keeps this fraction of its share, as a better set may speed it.
_LEAST_FORESEEN_STANDING = 1 / 512
_PATIENCE = 4  # A local search loses share once its work is this many times that at its last gain.
_WORK_IN_REACH = 1e15  # This much work takes one processor about twelve days.


class Referee:
    def __init__(self, run: Run) -> None:
        self._run, self._outlook = run, Outlook(run)
        self._last_gap = math.inf
        self._done: list[float] = []  # the fraction of the favourite's search that was done at each revision

    def revise(self, searches: Sequence[Search], best: Solution, work: int) -> None:
        """An engine loses share to one with a tighter bound, unless it is well on its way."""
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
        is_hopeless = least_gap * len(best.vertices) > HOPELESS_GAP * best.weight
        is_hopeless &= 20 * least_gap > 19 * self._last_gap and unjudged < 1
        self._last_gap, has_favourite = least_gap, any(search.entrant.is_favourite for search in searches)
        favourites_gap = max((gap or 0 for search, gap in pairs if search.entrant.is_favourite), default=0)
        held_back = _HELD_BACK if self._favourite_is_on_course(searches, work) else 1
        for search, gap in pairs:
            share, frontier = search.entrant.share, search.frontier
            if not search.engine.proves:
                standing = min((_PATIENCE * search.work_at_gain + 1) / (frontier.work + 1), 1.0)
                search.share = share * max(standing**2, _LEAST_STANDING)
                search.share *= _HOPELESS_BOOST if is_hopeless else 1
            elif gap and share <= _LONG_SHOT and _DECISIVE_LEAD * gap <= favourites_gap:
                search.share = _DECISIVE_LEAD
            elif gap is not None:
                progress = min(frontier.fraction_done() / _DONE_TO_STAY + search.entrant.is_favourite, 1.0)
                by_bound = min(share / gap**2 / leader, share if has_favourite or unjudged > share else 1.0)
                search.share = max(by_bound, share * max(progress, _LEAST_STANDING))
                search.share *= 1 if search.entrant.is_favourite else held_back

    def look_ahead(self, searches: Sequence[Search], best: Solution, work: int) -> None:
        """Warns if the gap does not close, and no engine's own progress tells of an end."""
        if not self._outlook.is_due(work):
            return
        n = searches[0].engine.problem.adjacency.n
        gap = min(filter(None, (search.gap(best.weight) for search in searches)), default=0)
        is_far = gap * len(best.vertices) > HOPELESS_GAP * best.weight
        if self._outlook.has_stalled(work, gap, is_far=is_far) and all(
            search.engine.fraction_done(search.frontier) * _WORK_IN_REACH <= search.frontier.work
            for search in searches
        ):
            warn_once(
                self._run,
                f"a search of {n:,} nodes is far beyond reach, and may never end: "
                "pass time_limit= to solve() for a good solution and a proven bound",
            )

    def _favourite_is_on_course(self, searches: Sequence[Search], work: int) -> bool:
        """Whether the favourite did a good part of its search while the work last doubled."""
        done = self._done
        done += [search.frontier.fraction_done() for search in searches if search.entrant.is_favourite]
        least_work, least_gain = _ON_COURSE
        if work < least_work or len(done) <= REVISIONS_PER_DOUBLING:
            return False
        return done[-1] - done[-1 - REVISIONS_PER_DOUBLING] >= least_gain

    def _foreseen_standing(self, search: Search, best: Solution, work: int) -> float:
        """A search's progress is believed only where its bound is close, which makes its tree even."""
        frontier, standing = search.frontier, 0.0
        if (search.gap(best.weight) or math.inf) <= _FORESEEN_GAP:
            done = frontier.fraction_done()
            standing = max(_FORESIGHT * work * done / (frontier.work + 1), _CLOSE_STANDING)
        return min(max(standing, _LEAST_FORESEEN_STANDING), 1)
