"""Which way a goal is proven: by the first shortcut that applies, or else by the methods in growing turns."""

from collections.abc import Callable

import numpy as np

from nx_mct.certificate.writing import reductions, structure
from nx_mct.certificate.writing.colouring import at_first_try, by_colouring
from nx_mct.certificate.writing.proof import LEAST_ROUND, Attempt, Block, Goal, Hint, Method, Proof, Rule
from nx_mct.errors import Abandoned, Refuted
from nx_mct.search.model import where


def prove(proof: Proof, goal: Goal) -> Block:
    if not (yield from _by_shortcut(proof, goal)):
        yield from _race(proof, goal)


def _by_shortcut(proof: Proof, goal: Goal) -> Attempt:
    if goal.room < 0:
        raise Refuted
    if not goal.conflicts.n:
        proof.put(Rule.END)
        return True
    for name, shortcut in _SHORTCUTS.items():
        is_wanted = name == "components" or name in proof.tuning.proof_shortcuts
        if is_wanted and name not in goal.tried:
            goal = goal._replace(tried=goal.tried | {name})
            if (yield from shortcut(proof, goal, prove)):
                return True
    return False


def _shares(hint: Hint) -> dict[str, int]:
    """The methods that are like the search's winning engine, with their multiples of the others' work."""
    if hint.has_coloured:
        return {"colouring": 100}
    return {"splitting": 4, "cuts": 6} if hint.has_reduced else {"cuts": 16}


def _race(proof: Proof, goal: Goal) -> Block:
    """An attempt that fails is lost, so each round has four times the work of the last."""
    tuning, shares = proof.tuning, _shares(goal.hint)
    names = sorted(tuning.proof_methods, key=lambda name: -shares.get(name, 1))
    work = max(goal.hint.work // 2, LEAST_ROUND + 2 * len(goal.conflicts.neighbours))
    while True:
        for name in names:
            if (yield from proof.attempt(_METHODS[name](proof, goal), work * shares.get(name, 1))):
                return
        if work > proof.allowance:
            raise Abandoned
        work *= 4


def _by_cuts(proof: Proof, goal: Goal) -> Block:
    from nx_mct.certificate.writing.cuts import CutProof
    from nx_mct.search.packing import simplex

    if not simplex.is_usable():
        raise Abandoned
    yield from CutProof(proof, goal, prove).write()


def _by_splitting(proof: Proof, goal: Goal) -> Block:
    """Branch on a vertex with the most conflicts, and reduce both sides."""
    v, is_free = int(np.diff(goal.conflicts.offsets).argmax()), np.ones(goal.conflicts.n, np.bool_)
    proof.put(Rule.BRANCH, v)
    yield proof.finish(*goal.after_taking(v, is_free), _reduce_and_split)
    is_free[v] = False
    without = where(is_free)
    yield from proof.finish(without, goal.within(without, goal.room), _reduce_and_split)


def _reduce_and_split(proof: Proof, goal: Goal) -> Block:
    limits = proof.tuning.search_struction_degree, proof.tuning.search_edges_per_vertex
    goal = goal._replace(tried=frozenset({"crown"}))  # a flow at every node would not pay
    if not (yield from reductions.by_local_rules(proof, goal, _split, limits)):
        yield from _split(proof, goal)


def _split(proof: Proof, goal: Goal) -> Block:
    for shortcut in at_first_try, reductions.by_components:
        if (yield from shortcut(proof, goal, _split)):
            return
    yield from _by_splitting(proof, goal)


_SHORTCUTS: dict[str, Callable[[Proof, Goal, Method], Attempt]] = {
    "colouring": at_first_try,
    "rules": reductions.by_rules,
    "blow-up": reductions.by_blow_up,
    "crown": reductions.by_crown,
    "components": reductions.by_components,
    "twins": reductions.by_twins,
    "order": structure.by_order,
    "symmetry": structure.by_symmetry,
    "join": structure.by_join,
}
_METHODS: dict[str, Method] = {
    "colouring": by_colouring,
    "cuts": _by_cuts,
    "splitting": _by_splitting,
}
