"""An independent-set problem made smaller by reductions, and the way back to the original."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import bit_matrix, greedy, half_integral, rules
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.search.independent.tally import hurried_guess
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, where
from nx_mct.search.run import Run
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.lift import Lift

ALL_RULES = sum(rules.RULES.values())


class _Layer(NamedTuple):
    n: int  # before it
    kept: Vertices
    trail: NDArray[np.int32]


class Reduced(NamedTuple):
    """A graph whose optimum is the original's less `gain`."""

    adjacency: Adjacency
    weights: Weights
    gain: int = 0
    layers: tuple[_Layer, ...] = ()
    all_halves: bool = False  # as in `Problem`

    def after(self, taken: Vertices, wanted: int, deadline: float) -> "Reduced":
        """What is left once `taken` is in the set and the `wanted` local rules have been applied."""
        smaller = rules.reduce(self.adjacency, self.weights, taken, wanted, deadline)
        if smaller is None:
            return self
        kept, adjacency, weights, gain, trail = smaller
        layer = _Layer(self.adjacency.n, kept, trail)
        return Reduced(adjacency, weights, self.gain + gain, (*self.layers, layer))

    def lift(self, vertices: Vertices) -> Vertices:
        """An independent set of the original that outweighs this one by at least `gain`."""
        chosen = np.zeros(self.adjacency.n, np.uint8)
        chosen[vertices] = True
        for n, kept, trail in reversed(self.layers):
            wider = np.zeros(n, np.uint8)
            wider[kept] = chosen
            rules.lift(trail, wider)
            chosen = wider
        return where(chosen)

    def origins(self) -> Vertices:
        """The original name of each vertex here."""
        names = np.arange(self.adjacency.n, dtype=np.int32)
        for layer in reversed(self.layers):
            names = layer.kept[names]
        return names

    def survivors(self, vertices: Vertices) -> Vertices:
        """What remains here of an independent set of the original, less those that folding has joined."""
        if not len(vertices):
            return vertices
        for n, kept, _ in self.layers:
            is_given = np.zeros(n, np.bool_)
            is_given[vertices] = True
            vertices = where(is_given[kept])
        chosen = np.zeros(self.adjacency.n, np.uint8)
        greedy.extend(self.adjacency, vertices, chosen, math.inf)
        return where(chosen)


def reductions(problem: Reduced, rounds: int, deadline: float) -> Iterator[Reduced]:
    """Ever smaller forms of the problem, by local rules and the LP in turn. The last is `all_halves`."""
    problem = problem.after(NO_VERTICES, ALL_RULES, deadline)
    for rounds_left in reversed(range(rounds)):
        yield problem
        taken = half_integral.whole_vertices(problem.adjacency, problem.weights, deadline)
        if not len(taken):
            break
        problem = problem.after(taken, ALL_RULES if rounds_left else 0, deadline)
    yield problem._replace(all_halves=True)


def reduced(problem: Problem, run: Run) -> tuple[Problem, Lift]:
    """The last of `reductions`; or, if the run stops, the last that there was time for."""
    meter, tuning = run.meter, run.tuning
    form = Reduced(bit_matrix.listed(problem.adjacency, meter.deadline), problem.all_weights())
    initial = problem.solution(np.sort(problem.initial))
    known = Outcome(*initial, int(form.weights.sum()), initial.weight, "none")

    def guess_early(sweeps: int) -> Outcome:
        """A graph this large would have no answer if it began on one when the time is up."""
        size = form.adjacency.n + len(form.adjacency.neighbours)
        if meter.deadline == math.inf or size <= tuning.guessed_in_grace:
            return known
        vertices, bound = hurried_guess(form.adjacency, form.weights, meter.deadline, sweeps)
        best = problem.solution(form.lift(vertices))
        return Outcome(*best, form.gain + bound, best.weight, "reductions").joined(known)

    with meter.until_stopped():
        known = guess_early(0)
        forms = reductions(form, tuning.reduction_rounds, meter.deadline)
        form = next(forms)
        known = guess_early(tuning.early_sweeps)  # the flows to come are the slow part
        for form in forms:  # noqa: B007
            meter.check(work=False)
    weights = None if problem.weights is None else form.weights
    cliques = problem.cliques and surviving(problem, form.origins(), form.adjacency, run)
    return Lift(problem, form.lift, form.gain, known=known).smaller(
        form.adjacency, weights, form.survivors(problem.initial), all_halves=form.all_halves, cliques=cliques
    )
