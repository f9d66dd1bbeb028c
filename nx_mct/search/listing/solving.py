"""The searches for one optimum that a listing makes on its way."""

from nx_mct.errors import Expired
from nx_mct.search import dispatch
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Meter, Run, Solver


def optimum(problem: Problem, run: Run) -> Outcome:
    """The optimum, or a proof that nothing reaches `at_least`. Raises Expired if the run stops first."""
    outcome = dispatch.solve(problem, run)
    is_proven = outcome.weight == outcome.upper_bound or problem.is_too_light(outcome.upper_bound)
    if not is_proven or run.meter.interrupted:
        raise Expired
    return outcome


def attempt(solver: Solver, problem: Problem, run: Run, work: float) -> Outcome:
    """What the solver reaches with this much work. The caller must then check whether the run has stopped."""
    meter = run.meter
    own = Meter(meter.deadline, min(work, meter.work_limit - meter.work), has_warned=meter.has_warned)
    found = solver(problem, run._replace(meter=own))
    meter.work, meter.branches = meter.work + own.work, meter.branches + own.branches
    meter.interrupted, meter.has_warned = meter.interrupted or own.interrupted, own.has_warned
    return found
