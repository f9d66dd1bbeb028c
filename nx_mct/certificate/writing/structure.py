"""The shortcuts that state what the clique search's finders find: a colour order, orbits or a join.

Each leaves what remains to the method `then`.
"""

import numpy as np

from nx_mct.certificate.writing.colouring import by_colouring, matrix_of
from nx_mct.certificate.writing.proof import (
    LEAST_ROUND,
    Attempt,
    Block,
    Goal,
    Hint,
    Method,
    Proof,
    Rule,
    reordered,
)
from nx_mct.search.clique import orbits, structure
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.orbits import STRUCTURE_VERTICES
from nx_mct.search.clique.structure import PEELING_WORK
from nx_mct.search.model import where

_ORBIT_FACTOR = 8  # A branch looks for orbits of its own only after this many times their cost.


def _may_have_structure(goal: Goal) -> bool:
    """These shortcuts help only colouring, so they are tried only where that won the search."""
    return goal.conflicts.n <= STRUCTURE_VERTICES and goal.hint.has_coloured


def _instance_of(proof: Proof, goal: Goal) -> Instance:
    """The goal as the finders take it, with its vertices in their own order."""
    return Instance(
        names=np.arange(goal.conflicts.n, dtype=np.int32),
        weights=goal.weights,
        rows=matrix_of(proof, goal),
        earlier=None,
        largest_subproblem=goal.conflicts.n,
        weighted=bool(goal.weights.max() > 1),
        resort=True,
        inherit=True,
        density=1 - goal.conflicts.density,
        tuning=proof.tuning,
        kernel=proof.run.kernel,
    )


def by_order(proof: Proof, goal: Goal, then: Method) -> Attempt:
    """Put large classes first, if that closes much of the gap that greedy colouring leaves."""
    tuning = proof.tuning
    if goal.is_ordered or not _may_have_structure(goal):
        return False
    work = min(max(goal.hint.work // 3, LEAST_ROUND // 2), 4 * PEELING_WORK)
    instance = _instance_of(proof, goal)
    coloured = structure.in_colour_order(instance, work, proof.run.seed + work)
    proof.charge(work)
    usual = instance.restricted(instance.workspace().sorted_order())
    if structure.gap_left(coloured, usual, goal.room) > tuning.gap_to_switch:
        return False
    conflicts, tried = reordered(goal.conflicts, coloured.names), goal.tried - {"colouring"}
    ordered = Goal(conflicts, coloured.weights, goal.room, goal.hint, tried, is_ordered=True)
    yield from proof.finish(coloured.names, ordered, then)
    return True


def by_symmetry(proof: Proof, goal: Goal, then: Method) -> Attempt:
    """Branch on one vertex of each orbit, those with the most conflicts first."""

    def below(proof: Proof, branch: Goal) -> Block:
        """Most branches are proven in less time than another look for orbits would take."""
        work = _ORBIT_FACTOR * orbits.cost(branch.conflicts.n, proof.tuning)
        if not (yield from proof.attempt(by_colouring(proof, branch), work)):
            yield from then(proof, branch._replace(tried=frozenset({"colouring", "twins", "join"})))

    if not _may_have_structure(goal):
        return False
    found, work = orbits.find(matrix_of(proof, goal), goal.weights, proof.tuning)
    proof.charge(work)
    if found is None:
        return False
    proof.put(Rule.SYMMETRY, len(found.maps))
    for image in found.maps:
        moved = where(image != np.arange(len(image)))
        proof.put_set(moved)
        proof.put_all(image[moved])
    proof.put(len(found.leaders))
    is_free, degrees = np.ones(goal.conflicts.n, np.bool_), np.diff(goal.conflicts.offsets)
    goal = goal._replace(hint=goal.hint._replace(work=goal.hint.work // len(found.leaders)))
    for v in found.leaders[np.argsort(-degrees[found.leaders], kind="stable")].tolist():
        proof.put(v)
        yield proof.finish(*goal.after_taking(v, is_free), below)
        is_free[found.leader_of == v] = False
    proof.put(Rule.END)
    return True


def by_join(proof: Proof, goal: Goal, then: Method) -> Attempt:
    """Add up a lemma for each part, if their bounds fit the room."""
    if not _may_have_structure(goal):
        return False
    join, work = structure.find_join(_instance_of(proof, goal), goal.room)
    proof.charge(work)
    if join is None or sum(join.bounds) > goal.room:
        return False
    goal = goal._replace(hint=Hint("clique", work // len(join.parts)))
    for name, (members, bound) in enumerate(zip(join.parts, join.bounds, strict=True)):
        yield from proof.lemma(name, members, goal.within(members, bound), then)
    proof.close_by([1] * len(join.parts))
    return True
