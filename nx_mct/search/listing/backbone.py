"""The vertices that every independent set near the optimum has, and what is left to search without them."""

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import subgraph
from nx_mct._native.components import Components
from nx_mct.adjacency import WEIGHT_LIMIT
from nx_mct.search import dispatch
from nx_mct.search.listing.rounding import Rounded
from nx_mct.search.listing.solving import attempt, optimum
from nx_mct.search.model import Outcome, Problem, where
from nx_mct.search.run import Run

# The clique search is tried for this much work, which is about that of taking a piece apart.
CLIQUE_SEARCH_TRIAL = 500_000


def clear_of_the_backbone(problem: Problem, slack: int, work: int, run: Run) -> NDArray[np.bool_]:
    """Which vertices have no neighbour in the *backbone*, the vertices that every wanted set has.

    A penalty of more than the slack is taken off some vertices of the optimum, `problem.initial`. If that set
    is still optimal, no wanted set lacks one of them. Otherwise the vertices that the new optimum lacks lose
    their penalty, and the search repeats. Penalties can make it far harder than the optimum's proof, which
    took `work`; it is then given up, and no backbone is found.
    """
    problem, unit = rounded = Rounded.of(problem)
    adjacency, weights, members = problem.adjacency, problem.all_weights(), problem.initial
    scale = max(min(len(members), (WEIGHT_LIMIT - 1) // int(weights.sum())), 1)
    doubt = scale * adjacency.n * (unit > 1)  # Rounding adds at most this weight to any set.
    backbone = np.zeros(adjacency.n, np.bool_)
    penalty = min(scale * rounded.in_units(slack) + 2 * doubt + 1, WEIGHT_LIMIT)
    backbone[members] = scale * weights[members] > penalty
    budget = run.tuning.backbone_trials * (CLIQUE_SEARCH_TRIAL + work + adjacency.m)
    while backbone.any():
        penalised = problem._replace(weights=scale * weights - penalty * backbone)
        found = attempt(dispatch.solve, penalised, run, budget)
        run.meter.check()
        if found.upper_bound <= (own := penalised.solution(members).weight + doubt):
            break
        backbone &= found.weight > own and np.bincount(found.vertices, minlength=adjacency.n) > 0
    allowed = np.ones(adjacency.n, np.bool_)
    allowed[adjacency.neighbours[np.repeat(backbone, np.diff(adjacency.offsets))]] = False
    return allowed


def exact_optimum(problem: Problem, run: Run) -> Outcome:
    """As `solving.optimum`, for independent sets. Near ties among huge weights do not slow it."""
    rounded, start = Rounded.of(problem), run.meter.work
    at_least = None if problem.at_least is None else rounded.in_units(problem.at_least)
    found = optimum(rounded.problem._replace(at_least=at_least), run)
    return found if rounded.unit == 1 else made_exact(problem, found, run.meter.work - start, run)


def made_exact(problem: Problem, found: Outcome, work: int, run: Run) -> Outcome:
    """The exact optimum, given the one `found` for the rounded weights, which took this much `work`.

    Rounding leaves doubt only away from the backbone, where the graph falls into components to solve alone.
    """
    graph, weights, deadline = problem.adjacency, problem.all_weights(), run.meter.deadline
    own, bound = problem.solution(found.vertices), found.upper_bound * Rounded.of(problem).unit
    if problem.is_too_light(bound):
        return Outcome(*own, bound, own.weight, found.engine)
    problem = problem._replace(initial=found.vertices)
    left = where(clear_of_the_backbone(problem, 0, work, run))
    components = Components(subgraph.induced(graph, left, deadline), deadline)
    names, starts, sizes = left[components.members], components.starts, np.diff(components.starts)
    if sizes[0] == graph.n:
        return optimum(problem, run)
    chosen = [names[starts[:-1][sizes == 1]]]
    for c in where(sizes > 1).tolist():
        members = names[starts[c] : starts[c + 1]]
        part = Problem(components.subgraph(c, deadline), weights[members], True)
        chosen.append(members[exact_optimum(part, run).vertices])
    vertices, weight = problem.solution(np.sort(np.concatenate(chosen)))
    return Outcome(vertices, weight, weight, weight, found.engine)
