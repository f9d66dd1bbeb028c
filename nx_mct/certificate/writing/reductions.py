"""The shortcuts that make a goal smaller. Each leaves what remains to the method `then`."""

import math

import numpy as np

from nx_mct._native import components, half_integral, reduction_proof
from nx_mct._native.blow_up import BlowUp
from nx_mct.certificate.writing.proof import Attempt, Goal, Method, Proof, Rule
from nx_mct.errors import Refuted
from nx_mct.search.model import REDUCIBLE_DENSITY, Problem, where
from nx_mct.search.twins import find_twins

# The first structions' degree, and their edges per vertex saved. More would spoil the colour classes.
_FOLD_LIMITS = (2, 4)

_LEFT_FOR_CROWN = 0.1  # of the vertices; where the rules leave fewer, a flow costs more than it saves


def _is_reducible(goal: Goal) -> bool:
    conflicts = goal.conflicts
    return conflicts.density <= REDUCIBLE_DENSITY or conflicts.m <= 4 * conflicts.n


def by_rules(proof: Proof, goal: Goal, then: Method) -> Attempt:
    """The local rules, with only the smallest structions."""
    return (yield from by_local_rules(proof, goal, then, _FOLD_LIMITS))


def by_blow_up(proof: Proof, goal: Goal, then: Method) -> Attempt:
    """Only where the search reduced too, since structions break up the cliques that cuts start from."""
    return goal.hint.has_reduced and (yield from by_local_rules(proof, goal, then, None, blow_up=True))


def by_local_rules(
    proof: Proof, goal: Goal, then: Method, limits: tuple[int, int] | None, *, blow_up: bool = False
) -> Attempt:
    """The `limits` on structions are those of `BlowUp`."""
    tuning, deadline, n = proof.tuning, proof.run.meter.deadline, goal.conflicts.n
    if not _is_reducible(goal):
        return False
    reducer = BlowUp(goal.conflicts, goal.weights, tuning, deadline, limits=limits, keeps_transcript=True)
    if blow_up:
        reducer.advance(max(tuning.blow_up_credit * n, 2 * goal.hint.work), tuning.blow_up_reward, deadline)
    proof.charge(reducer.work)
    conflicts, weights, gain, _, kept, numbered, _ = reducer.reduction()
    # Blow-up can leave more edges than it found, and such a graph is harder to prove.
    has_paid = conflicts.n < tuning.blow_up_gain * n and conflicts.m <= goal.conflicts.m
    if not (has_paid if blow_up else conflicts.n < n):
        return False
    # A crown that leaves less goes first, since a struction may raise the flow's bound and so spoil it.
    may_flow = "crown" in tuning.proof_shortcuts and "crown" not in goal.tried
    if (
        may_flow
        and conflicts.n > _LEFT_FOR_CROWN * n
        and (yield from by_crown(proof, goal, then, conflicts.n))
    ):
        return True
    text, names = reduction_proof.steps_of(reducer.transcript(), n, numbered)
    proof.write(text)
    reduced = Goal(conflicts, weights, goal.room - gain, goal.hint, goal.tried & {"rules", "blow-up"})
    yield from proof.finish(names[kept], reduced, then)
    return True


def by_crown(proof: Proof, goal: Goal, then: Method, most_left: float = math.inf) -> Attempt:
    """Pay for the vertices that the linear relaxation decides, with one `cover` for each edge of its flow."""
    if not _is_reducible(goal):
        return False
    offsets, neighbours = goal.conflicts
    amounts, weights = half_integral.crown_cover(goal.conflicts, goal.weights, proof.run.meter.deadline)
    proof.charge(50 * len(neighbours))
    if not len(entries := np.flatnonzero(amounts)) or np.count_nonzero(weights) > most_left:
        return False
    low, high = np.sort([np.searchsorted(offsets, entries, "right") - 1, neighbours[entries]], axis=0)
    proof.put_columns(Rule.COVER, amounts[entries], 2, low, high - low - 1)
    left, room = where(weights > 0), goal.room - int(amounts.sum())
    yield from proof.finish(left, goal._replace(weights=weights).within(left, room), then)
    return True


def by_components(proof: Proof, goal: Goal, then: Method) -> Attempt:
    """The search solves each component but the largest, which gets the room that is left."""
    deadline, room, tried = proof.run.meter.deadline, goal.room, goal.tried - {"colouring"}
    pieces = components.Components(goal.conflicts, deadline)
    order = np.argsort(np.diff(pieces.starts), kind="stable").tolist()
    if len(order) < 2:
        return False
    for name, piece in enumerate(order):
        members = pieces.members[pieces.starts[piece] : pieces.starts[piece + 1]]
        part = Goal(pieces.subgraph(piece, deadline), goal.weights[members], room, goal.hint, tried)
        if piece != order[-1]:
            outcome, hint = proof.solve(part.conflicts, part.weights)
            part = part._replace(room=outcome.upper_bound, hint=hint)
        if not 0 <= part.room <= room:
            raise Refuted
        room -= part.room
        yield from proof.lemma(name, members, part, then)
    proof.close_by([1] * len(order))
    return True


def by_twins(proof: Proof, goal: Goal, then: Method) -> Attempt:
    """The local rules merge twins too, but only where conflicts are few."""
    twins = find_twins(Problem(goal.conflicts, goal.weights, True), proof.run)
    if twins is None:
        return False
    keepers = twins.heaviest[twins.set_of]
    merged, left = where(keepers != np.arange(len(keepers))), np.sort(twins.heaviest)
    proof.put_columns(Rule.MERGE, merged, keepers[merged])
    weighed = goal._replace(weights=twins.weights[twins.set_of])
    yield from proof.finish(left, weighed.within(left, goal.room), then)
    return True
