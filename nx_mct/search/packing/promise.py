"""A cheap test of whether a linear program will bound a conflict graph well."""

from nx_mct._native.clique_rows import CliqueFinder
from nx_mct.adjacency import Adjacency
from nx_mct.tuning import Tuning


def clique_share(adjacency: Adjacency, tuning: Tuning) -> float:
    """The part of a vertex's edges that one clique holds, by a sample. Costs one pass over the edges."""
    if not 0 < adjacency.density < tuning.packing_density:
        return 0.0
    _, columns, _, limits = CliqueFinder(adjacency).cover(tuning.sampled_steps + adjacency.m // 4)
    doubt = 1 + 4 / (len(limits) + 1)  # a sample of few cliques gets its benefit
    return doubt * len(columns) * adjacency.n / (max(len(limits), 1) * 2 * adjacency.m)
