"""A cheap test of whether a linear program will bound a conflict graph well."""

from nx_mct._native.clique_rows import CliqueFinder
from nx_mct.adjacency import Adjacency
from nx_mct.tuning import Tuning


def clique_share(adjacency: Adjacency, tuning: Tuning) -> float:
    """The part of a vertex's edges that one clique holds, by a sample. Costs one pass over the edges."""
    if not 0 < adjacency.density < tuning.packing_density:
        return 0.0
    finder, members, cliques = CliqueFinder(adjacency), 0, 0
    steps, places = tuning.sampled_steps + adjacency.m // 4, tuning.sampled_places
    for place in range(places):  # the cliques around one vertex say little of the others
        finder.covered = max(finder.covered, place * adjacency.n // places)
        _, columns, _, limits = finder.cover(steps // places)
        members, cliques = members + len(columns), cliques + len(limits)
    doubt = 1 + 4 / (cliques + 1)  # a sample of few cliques gets its benefit
    return doubt * members * adjacency.n / (max(cliques, 1) * 2 * adjacency.m)
