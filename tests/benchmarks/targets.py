"""The speeds that the project aims at, as a rival's time over ours."""

from typing import NamedTuple

from cases import LISTS
from rows import BEST_PEER, OTHER, OURS, mean_ratio, ratio

CONFLICTS = "packing map_labels tracking kings disks jobs triangular matching assignment"


class Target(NamedTuple):
    subject: str
    names: str  # of the families or the sets that it is about
    rival: str
    mean: float | None  # the least geometric mean
    worst: float | None = None  # the least ratio on any graph
    slow: float = 0  # seconds that one side must take, for a graph to count towards `worst`


TARGETS = [
    Target("constraint graphs", "constraints", BEST_PEER, 3, 1 / 1.5),
    Target("independent sets", "independent cubic", BEST_PEER, 5, 1 / 2, 0.05),
    Target("conflict graphs", CONFLICTS, "highs", 5, 1 / 2),
    Target("clustered graphs", LISTS["clustered"][0], BEST_PEER, None, 4, 0.05),
    Target("new kinds of graph", "checking", BEST_PEER, 3, 1 / 1.5, 0.05),
    Target("the race", "tuning checking", "best engine", 1 / 1.5, 1 / 6),
    Target("the race", "tuning checking", "best engine of the other install", 1 / 1.5, 1 / 6),
    Target("a change", "tuning checking", OTHER, 1 / 1.1),
    Target("listing and clique numbers of nodes", "listing", "NetworkX", 10, 10),
    Target("small graphs", "small-calls", "NetworkX", None, 1),
    Target("small graphs", "igraph-calls", "igraph", None, 1),
    Target("communities", "communities", "NetworkX", 50),
    Target("counting", "counting", "PivotScale", 2),
]
LEAST_SPEED_UP = {"threads": 1.8, "cluster": 1.7, "checkpoint": 1 / 1.02}  # of searches of over a second


def figures(contests):
    """Each target in words, its least ratio, and the ratio in these contests if they bear on it."""
    for subject, names, rival, least_mean, least, slow in TARGETS:
        pairs = [(contest[rival], contest[OURS]) for contest in contests if rival in contest]
        pairs = [(its, ours) for its, ours in pairs if {ours.set, ours.family} & set(names.split())]
        yield (
            f"{subject}: {rival} over ours, in the mean",
            least_mean,
            mean_ratio(ratio(*pair) for pair in pairs),
        )
        ratios = [each for pair in pairs if (each := ratio(*pair)) and max(row.time for row in pair) >= slow]
        yield f"{subject}: {rival} over ours, on each", least, min(ratios, default=None)
    for rival, least in LEAST_SPEED_UP.items():
        long = [contest for contest in contests if rival in contest and contest[OURS].time > 1]
        speed_up = mean_ratio(ratio(contest[OURS], contest[rival]) for contest in long)
        yield f"searches of over a second: the speed-up with {rival}", least, speed_up


def verdicts(contests):
    """The lines of a table. A ratio to a cut-off counts as its bound."""
    for target, least, figure in figures(contests):
        if least and figure:
            verdict = "met" if figure.value >= least else "**missed**"
            yield {"target": target, "at least": f"{least:.3g}x", "figure": figure, "verdict": verdict}
