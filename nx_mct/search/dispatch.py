"""Which transforms and engines a problem gets. Each function is a table: the first row that fits is taken.

Each imports what it needs, since importing everything takes as long as a thousand small calls.
"""

from functools import partial

from nx_mct._native import bit_matrix
from nx_mct.search.clique import tiny
from nx_mct.search.fallback import is_huge_matrix, or_guess
from nx_mct.search.model import REDUCIBLE_DENSITY, Outcome, Problem
from nx_mct.search.run import Run
from nx_mct.search.transforms.lift import through
from nx_mct.search.transforms.simple import complemented, divided, without_required

_COMPLEMENT_VERTICES = 100  # A graph of fewer vertices is searched faster than its complement is reduced.


def solve(problem: Problem, run: Run) -> Outcome:
    """Any problem. Vertices of weight <= 0 are left out, unless they are required."""
    if len(problem.containing):
        return through(without_required, solve, problem, run)
    if run.tuned and (outcome := tiny.solve(problem, run)):
        return outcome
    if problem.weights is not None:
        return through(without_required, _positive_weights, problem, run)
    return _small_weights(problem, run)


def _positive_weights(problem: Problem, run: Run) -> Outcome:
    from nx_mct.search.transforms import huge

    if huge.is_needed(problem):
        return huge.solve(_small_weights, problem, run)
    return through(divided, _small_weights, problem, run)


@or_guess
def _small_weights(problem: Problem, run: Run) -> Outcome:
    if not run.tuned:
        return _untuned(problem, run)
    if run.store is not None:
        from nx_mct.search.transforms.reductions import as_saved

        run = run._replace(saved=(saved := run.store.recall(problem, run.meter.deadline)))
        if saved.is_plain and _suits_complement(problem, run):
            saved.pieces.clear()  # the reductions of the complement are worth more than that search
        if saved.pieces:
            run = run if problem.independent else _with_any_complement(problem, run)
            return through(as_saved, _by_components if saved.independent else _race, problem, run)
        saved.reduction, saved.is_plain = None, run.algorithm != "k5_mct"
    return _unreduced(problem, run)


@or_guess
def _unreduced(problem: Problem, run: Run) -> Outcome:
    if problem.independent:
        return _independent_set(problem, run)
    if _suits_complement(problem, run):
        return through(complemented, _independent_set, problem, _with_any_complement(problem, run))
    return _merge_twins(problem, run)


@or_guess
def _independent_set(problem: Problem, run: Run) -> Outcome:
    from nx_mct.search.clique import perfect
    from nx_mct.search.transforms import components, reductions

    if problem.adjacency.n <= components.TINY_SIZE:
        return components.solve_tiny(problem, run)
    if problem.adjacency.is_dense or _suits_only_bits(problem):
        return through(complemented, _merge_twins, problem, run)
    return perfect.independent_set(problem, run) or through(reductions.reduced, _merge_twins, problem, run)


@or_guess
def _merge_twins(problem: Problem, run: Run) -> Outcome:
    from nx_mct.search.transforms.twins import without_twins

    if run.algorithm == "k5_mct" and (step := without_twins(problem, run)):
        smaller, lift = step
        return lift.outcome(tiny.solve(smaller, run) or _unreduced(smaller, run))
    return (_by_components if problem.independent else _race)(problem, run)


@or_guess
def _by_components(problem: Problem, run: Run) -> Outcome:
    from nx_mct.search.entrants import entrants_beyond_the_paper, entrants_for
    from nx_mct.search.transforms import components
    from nx_mct.search.workers import scheduler

    entrants = entrants_for if run.tuned else entrants_beyond_the_paper
    return components.solve(partial(scheduler.search, entrants), problem, run)


@or_guess
def _race(problem: Problem, run: Run) -> Outcome:
    from nx_mct.search.entrants import entrants_for
    from nx_mct.search.workers import scheduler

    return scheduler.solve_whole(entrants_for, problem, run)


@or_guess
def clique_search_alone(problem: Problem, run: Run) -> Outcome:
    """The clique search on the problem as it is, with no transform and no other engine."""
    from nx_mct.search.clique.engine import CliqueEngine
    from nx_mct.search.workers import scheduler

    return tiny.solve(problem, run) or scheduler.solve(CliqueEngine, problem, run)


def _untuned(problem: Problem, run: Run) -> Outcome:
    from nx_mct.search import paper

    if not problem.independent:  # the paper has no weights
        return paper.solve(problem, run) if problem.weights is None else clique_search_alone(problem, run)
    if problem.adjacency.is_dense or problem.adjacency.n <= run.tuning.largest_complement:
        return through(complemented, _untuned, problem, run)
    return _by_components(problem, run)


def _suits_only_bits(problem: Problem) -> bool:
    """Whether the graph is a huge matrix that no rule would reduce."""
    return is_huge_matrix(problem) and problem.adjacency.density > REDUCIBLE_DENSITY


def _with_any_complement(problem: Problem, run: Run) -> Run:
    """No complement of a part of a clique problem is larger than the problem's own graph."""
    return run._replace(tuning=run.tuning._replace(largest_complement=problem.adjacency.n))


def _suits_complement(problem: Problem, run: Run) -> bool:
    """Whether a clique is wanted, and the complement has degrees low enough to fold, or falls apart."""
    adjacency = problem.adjacency
    if problem.independent or run.algorithm != "k5_mct" or adjacency.n < _COMPLEMENT_VERTICES:
        return False
    return adjacency.density > run.tuning.complement_density or (
        adjacency.density > 0.5 and bit_matrix.is_join(adjacency)
    )
