"""A cheap test of whether a linear program will bound a conflict graph well."""

from nx_mct._native.clique_rows import CliqueFinder
from nx_mct.adjacency import Adjacency
from nx_mct.search.run import Run

_SAMPLED_STEPS = 100_000  # The cliques of a graph are judged by this many steps of a cover.
_SAMPLED_PLACES = 8  # The sampled cover starts at this many places among the vertices.


def clique_fraction(adjacency: Adjacency, run: Run) -> float:
    """The part of a vertex's edges that one clique holds, by a sample. Costs one pass over the edges."""
    if not 0 < adjacency.density < run.tuning.packing_density:
        return 0.0
    members, cliques = _sample(adjacency, run)
    doubt = 1 + 4 / (cliques + 1)  # a sample of few cliques gets the benefit of the doubt
    return doubt * members * adjacency.n / (max(cliques, 1) * 2 * adjacency.m)


def clique_size(adjacency: Adjacency, run: Run) -> float:
    """The mean size in a cover of the edges by cliques, by the same sample."""
    members, cliques = _sample(adjacency, run)
    return members / max(cliques, 1)


def _sample(adjacency: Adjacency, run: Run) -> tuple[int, int]:
    finder, members, cliques = CliqueFinder(adjacency, run.meter.deadline), 0, 0
    steps, places = _SAMPLED_STEPS + adjacency.m // 4, _SAMPLED_PLACES
    for place in range(places):  # the cliques around one vertex say little of the others
        finder.covered = max(finder.covered, place * adjacency.n // places)
        _, columns, _, limits = finder.cover(steps // places)
        members, cliques = members + len(columns), cliques + len(limits)
    return members, cliques
