"""Chooses among the cuts that come from adding up rows, and how long to go on with them."""

import numpy as np

from nx_mct._native import row_tools
from nx_mct._native.gomory import Gomory
from nx_mct._native.zero_half import ZeroHalf
from nx_mct.search.model import where
from nx_mct.search.packing.effort import Effort
from nx_mct.search.packing.rows import Rows, Values
from nx_mct.search.packing.simplex import Simplex
from nx_mct.tuning import Tuning

# One compiled call takes at most this many steps, well within the time in which a search stops.
STEPS_PER_CALL = 2_000_000
_REGION_ROWS = 80  # A {0, 1/2} cut is sought among this many neighbouring rows.
# The cuts of one round have at most this many entries per vertex, since long cuts slow the simplex.
_CUT_ENTRIES = 3
_CUT_LIMIT = 64  # A cut with a larger right-hand side than this is a last resort.
_GOMORY_SOURCES = 50  # One round tries this many rows of the inverse basis.
_TAILING_OFF = (5, 0.1)  # Cuts at the root end when so many rounds close less than this fraction of the gap.


def are_paying(gaps: list[float], tuning: Tuning, *, at_root: bool) -> bool:
    """Whether a node should have another round, given its gap after each so far."""
    rounds, least_gain = _TAILING_OFF
    if len(gaps) > (tuning.root_rounds if at_root else tuning.node_rounds):
        return False
    return len(gaps) <= rounds or gaps[-1] < (1 - least_gain) * gaps[-1 - rounds]


def zero_half(rows: Rows, x: Values, effort: Effort) -> Rows:
    tuning = effort.tuning
    finder = ZeroHalf(rows, x, _REGION_ROWS, effort.random.getrandbits(64))
    found = Rows(*finder.separate(STEPS_PER_CALL))
    effort.work += 100_000 + 2 * finder.steps + 5 * len(found.columns)
    return _best(found, row_tools.depths(found, x), x, tuning.cuts_per_vertex[0])


def gomory(
    rows: Rows, x: Values, multipliers: Values, costs: Values, simplex: Simplex, effort: Effort
) -> Rows:
    """The `multipliers` and reduced `costs` are in units of the heaviest weight."""
    tuning, finder, scores = effort.tuning, Gomory(rows, x, multipliers, costs), []
    values = np.append(x, row_tools.slacks(rows, x))[simplex.basic_variables()]
    sources = where(abs(values - values.round()) > 0.02).tolist()
    for source in effort.random.sample(sources, min(len(sources), _GOMORY_SOURCES)):
        if score := finder.consider(simplex.inverse_row(source)):
            scores.append(score)
        effort.work += 10_000 + 20 * rows.m
        if finder.steps > STEPS_PER_CALL:
            break
    found = Rows(*finder.found())
    effort.work += 100_000 + 2 * finder.steps + 5 * len(found.columns)
    return _best(found, np.array(scores, np.float64), x, tuning.cuts_per_vertex[1])


def _best(cuts: Rows, scores: Values, x: Values, most_uses: int) -> Rows:
    """Cuts with large limits fill the inverse basis and spoil later cuts, so they are a last resort."""
    order = np.argsort(-scores, kind="stable").astype(np.int32)[: np.count_nonzero(scores > 0)]
    short = order[cuts.limits[order] <= _CUT_LIMIT]
    order = short if len(short) else order[:1]
    return cuts.only(row_tools.spread(cuts, order, x, most_uses, _CUT_ENTRIES * len(x)))
