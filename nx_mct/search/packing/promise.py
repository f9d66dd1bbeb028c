"""A cheap test of whether a linear program will bound a conflict graph well."""

from nx_mct._native.clique_rows import CliqueFinder
from nx_mct.adjacency import Adjacency
from nx_mct.tuning import Tuning


def has_large_cliques(adjacency: Adjacency, tuning: Tuning) -> bool:
    """Whether a few cliques hold all the edges of a vertex, by a sample. Costs one pass over the edges."""
    if not 0 < adjacency.density < tuning.packing_density:
        return False
    _, columns, _, limits = CliqueFinder(adjacency).cover(
        tuning.sampled_steps + len(adjacency.neighbours) // 8
    )
    share = tuning.clique_share * (1 - 3 / (len(limits) + 4))  # a few cliques get the benefit of the doubt
    return len(columns) * adjacency.n >= share * len(limits) * len(adjacency.neighbours)
