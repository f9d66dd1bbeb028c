"""Chooses among the cuts that come from adding up rows, and how long to go on with them."""

import numpy as np

from nx_mct._native import row_tools
from nx_mct._native.gomory import Gomory
from nx_mct._native.zero_half import ZeroHalf
from nx_mct.search.model import where
from nx_mct.search.packing.effort import Effort
from nx_mct.search.packing.rows import Rows, Values, stacked
from nx_mct.search.packing.simplex import Simplex
from nx_mct.tuning import Tuning


def are_paying(gaps: list[float], tuning: Tuning, *, at_root: bool) -> bool:
    """Whether a node should have another round, given its gap after each so far."""
    rounds, least_gain = tuning.tailing_off
    if len(gaps) > (tuning.root_rounds if at_root else tuning.node_rounds):
        return False
    return len(gaps) <= rounds or gaps[-1] < (1 - least_gain) * gaps[-1 - rounds]


def have_stalled(bounds: list[float], tuning: Tuning) -> bool:
    return len(bounds) > 1 and bounds[-2] - bounds[-1] <= tuning.stalled_gain * (bounds[0] - bounds[-1])


def zero_half(rows: Rows, x: Values, effort: Effort) -> Rows:
    tuning = effort.tuning
    finder = ZeroHalf(rows, x, tuning.cut_regions[-1], effort.random.getrandbits(64))
    found = stacked([finder.separate(size, tuning.packing_steps) for size in tuning.cut_regions])
    effort.work += 100_000 + 2 * finder.steps + 5 * len(found.columns)
    return _best(found, row_tools.depths(found, x), x, tuning.cuts_per_vertex[0], effort)


def gomory(
    rows: Rows, x: Values, multipliers: Values, costs: Values, simplex: Simplex, effort: Effort
) -> Rows:
    """The `multipliers` and reduced `costs` are in units of the heaviest weight."""
    tuning, finder, scores = effort.tuning, Gomory(rows, x, multipliers, costs), []
    values = np.append(x, row_tools.slacks(rows, x))[simplex.basic_variables()]
    sources = where(abs(values - values.round()) > 0.02).tolist()
    for source in effort.random.sample(sources, min(len(sources), tuning.gomory_sources)):
        if score := finder.consider(simplex.inverse_row(source)):
            scores.append(score)
        effort.work += 10_000 + 20 * rows.m
        if finder.steps > tuning.packing_steps:
            break
    found = Rows(*finder.found())
    effort.work += 100_000 + 2 * finder.steps + 5 * len(found.columns)
    return _best(found, np.array(scores, np.float64), x, tuning.cuts_per_vertex[1], effort)


def _best(cuts: Rows, scores: Values, x: Values, most_uses: int, effort: Effort) -> Rows:
    """Cuts with large limits fill the inverse basis and spoil later cuts, so they are a last resort."""
    order = np.argsort(-scores, kind="stable").astype(np.int32)[: np.count_nonzero(scores > 0)]
    short = order[cuts.limits[order] <= effort.tuning.cut_limit]
    order = short if len(short) else order[:1]
    return cuts.only(row_tools.spread(cuts, order, x, most_uses, effort.tuning.cut_entries * len(x)))
