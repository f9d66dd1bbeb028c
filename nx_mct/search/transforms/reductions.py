"""A problem made smaller by the first reductions, or by those that a checkpoint has stored."""

import math
from collections.abc import Iterator

import numpy as np

from nx_mct._native import bit_matrix, greedy, half_integral, rules, subgraph
from nx_mct.adjacency import Vertices
from nx_mct.search.independent.tally import hurried_guess
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, where
from nx_mct.search.reduction import Reduction
from nx_mct.search.run import Run
from nx_mct.search.transforms.known_cliques import surviving
from nx_mct.search.transforms.lift import Lift
from nx_mct.search.transforms.simple import complemented

_REDUCTION_ROUNDS = 12  # The most rounds of rules and the LP. Each costs a flow, and few graphs use three.
# A graph with more vertices and row entries than this is too large to guess at once the time is up.
_GUESSED_IN_GRACE = 1_000_000
_EARLY_SWEEPS = 8  # This many sweeps of annealing bring most of its gain to an early guess.

ALL_RULES = sum(rules.RULES.values())


def after_rules(form: Reduction, taken: Vertices, wanted: int, deadline: float) -> Reduction:
    """What is left once `taken` is in the set and the `wanted` local rules have been applied."""
    further = rules.reduce(form.adjacency, form.weights, taken, wanted, deadline)
    return form if further is None else form.then(Reduction(*further))


def reductions(form: Reduction, wanted: int, rounds: int, deadline: float) -> Iterator[Reduction]:
    """Ever smaller forms of the graph, by local rules and the LP in turn. The last has only halves."""
    form = after_rules(form, NO_VERTICES, wanted, deadline)
    yield form
    for rounds_left in reversed(range(rounds)):
        taken = half_integral.whole_vertices(form.adjacency, form.weights, deadline)
        if not len(taken):
            return
        form = after_rules(form, taken, wanted if rounds_left else 0, deadline)
        yield form


def reduced(problem: Problem, run: Run) -> tuple[Problem, Lift]:
    """The last of `reductions`; or, if the run stops, the last that there was time for."""
    meter = run.meter
    form = Reduction.none(bit_matrix.listed(problem.adjacency, meter.deadline), problem.all_weights())
    known, all_halves = _initial_outcome(problem), False

    def guess_early(sweeps: int) -> Outcome:
        """A graph this large would have no answer if it began on one when the time is up."""
        size = form.adjacency.n + len(form.adjacency.neighbours)
        if meter.deadline == math.inf or size <= _GUESSED_IN_GRACE:
            return known
        vertices, bound = hurried_guess(form.adjacency, form.weights, meter.deadline, sweeps)
        best = problem.solution(form.lift(vertices))
        return Outcome(*best, form.gain + bound, best.weight, "reductions").joined(known)

    with meter.until_stopped():
        known = guess_early(0)
        forms = reductions(form, ALL_RULES, _REDUCTION_ROUNDS, meter.deadline)
        form = next(forms)
        known = guess_early(_EARLY_SWEEPS)  # the flows to come are the slow part
        for form in forms:  # noqa: B007
            meter.check(work=False)
        all_halves = True
    if run.saved is not None and form.adjacency.n < problem.adjacency.n:
        run.saved.reduce(form)
    return _on(form, Lift(problem, form.lift, form.gain, known=known), run, True, all_halves)


def as_saved(problem: Problem, run: Run) -> tuple[Problem, Lift] | None:
    """The problem that an earlier call searched, whatever today's rules and thresholds would make."""
    saved = run.saved
    assert saved is not None
    if (form := saved.reduction) is not None:
        lift = Lift(problem, form.lift, form.gain, known=_initial_outcome(problem))
        return _on(form, lift, run, saved.independent, saved.all_halves)
    smaller, lift = (
        (problem, Lift(problem)) if saved.independent == problem.independent else complemented(problem, run)
    )
    return smaller._replace(all_halves=saved.all_halves), lift


def _initial_outcome(problem: Problem) -> Outcome:
    initial = problem.solution(np.sort(problem.initial))
    return Outcome(*initial, int(problem.all_weights().sum()), initial.weight, "none")


def _on(form: Reduction, lift: Lift, run: Run, independent: bool, all_halves: bool) -> tuple[Problem, Lift]:
    problem, graph = lift.whole, form.adjacency
    return lift.smaller(
        graph,
        None if problem.weights is None and (form.weights == 1).all() else form.weights,
        _survivors(form, problem.initial, independent),
        independent=independent,
        all_halves=all_halves,
        cliques=surviving(problem, form.kept, graph, run) if independent else None,
    )


def _survivors(form: Reduction, solution: Vertices, independent: bool) -> Vertices:
    """A solution of the reduced graph, from what remains there of one of the original."""
    if not len(solution):
        return solution
    is_given = np.zeros(form.numbered, np.bool_)
    is_given[solution] = True
    vertices = where(is_given[form.kept])
    if not independent:
        return NO_VERTICES if subgraph.faulty_pair(form.adjacency, vertices, False) else vertices
    chosen = np.zeros(form.adjacency.n, np.uint8)
    greedy.extend(form.adjacency, vertices, chosen, math.inf)  # folds may have joined some of them
    return where(chosen)
