"""Which way a goal is proven: the first shortcut that applies, or else the methods in growing turns."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from nx_mct._native import (
    colour_proof,
    components,
    half_integral,
    ranking,
    reduction_proof,
    subgraph,
    symmetry,
)
from nx_mct._native.blow_up import Kerneliser
from nx_mct.adjacency import Adjacency, Vertices, distinct
from nx_mct.certificate.writing.proof import Attempt, Block, Goal, Hint, Method, Proof, Rule
from nx_mct.errors import Abandoned, Refuted
from nx_mct.search import kernels
from nx_mct.search.clique import orbits
from nx_mct.search.model import Problem, where
from nx_mct.search.twins import find_twins

if TYPE_CHECKING:
    from nx_mct._native.heuristic import LocalSearch

NO_HINT = Hint("clique", 0)
# By the engine that won the search: the methods that get several times the others' work. Any engine that is
# not named branches much as colouring does.
_REDUCING = {"splitting": 4, "cuts": 6}
_SHARES = {"packing": {"cuts": 16}} | dict.fromkeys(
    ["branch-and-reduce", "core-guided", "reductions"], _REDUCING
)
_COLOURING = {"colouring": 100}


def prove(proof: Proof, goal: Goal) -> Block:
    if not (yield from _by_shortcut(proof, goal)):
        yield from _race(proof, goal)


def _by_shortcut(proof: Proof, goal: Goal) -> Attempt:
    if goal.room < 0:
        raise Refuted
    if not goal.conflicts.n:
        proof.put(Rule.END)
        return True
    for name, shortcut in _SHORTCUTS:
        is_wanted = name == "components" or name in proof.tuning.proof_shortcuts
        if is_wanted and name not in goal.tried:
            goal = goal._replace(tried=goal.tried | {name})
            if (yield from shortcut(proof, goal)):
                return True
    return False


def _race(proof: Proof, goal: Goal) -> Block:
    """An attempt that fails is lost, so each round has four times the work of the last."""
    tuning, shares = proof.tuning, _SHARES.get(goal.hint.engine, _COLOURING)
    names = sorted(tuning.proof_methods, key=lambda name: -shares.get(name, 1))
    work = max(goal.hint.work // 2, tuning.proof_least_round + 2 * len(goal.conflicts.neighbours))
    while True:
        for name in names:
            if (yield from proof.attempt(_METHODS[name](proof, goal), work * shares.get(name, 1))):
                return
        if work > proof.allowance:
            raise Abandoned
        work *= 4


def reordered(graph: Adjacency, order: Vertices) -> Adjacency:
    """The subgraph whose vertex i is `order[i]`."""
    rising = np.sort(order)
    places = np.searchsorted(rising, order).astype(np.int32)
    offsets, neighbours, _, _ = ranking.in_order(subgraph.induced(graph, rising), places, math.inf)
    return Adjacency(offsets, neighbours[: offsets[-1]])


# Methods


def by_colouring(proof: Proof, goal: Goal) -> Block:
    n = goal.conflicts.n
    if n > proof.tuning.proof_matrix_vertices:
        raise Abandoned
    rows = colour_proof.matrix_of(goal.conflicts, False)
    proof.prover(n).prove(rows, goal.weights, goal.room, not goal.is_ordered)
    yield from ()  # compiled code has written the blocks within


def _local_search(proof: Proof, goal: Goal, seed: int) -> "LocalSearch":
    rows, ones = colour_proof.matrix_of(goal.conflicts, True), np.ones_like(goal.weights)
    search: LocalSearch = kernels.load("heuristic", proof.run.kernel).LocalSearch(
        rows, ones, seed % 2**64, proof.tuning
    )
    return search


def _by_cuts(proof: Proof, goal: Goal) -> Block:
    from nx_mct.certificate.writing.cuts import CutProof
    from nx_mct.search.packing import simplex

    if not simplex.is_usable():
        raise Abandoned
    yield from CutProof(proof, goal, prove, by_colouring).write()


def _by_splitting(proof: Proof, goal: Goal) -> Block:
    """Branch and reduce."""
    conflicts = goal.conflicts
    v = int(np.diff(conflicts.offsets).argmax())
    is_free = np.ones(conflicts.n, np.bool_)
    is_free[v] = False
    without = where(is_free)
    is_free[conflicts.row(v)] = False
    within = where(is_free)
    proof.put(Rule.BRANCH, v)
    yield proof.finish(within, goal.within(within, goal.room - int(goal.weights[v])), _reduce_and_split)
    yield from proof.finish(without, goal.within(without, goal.room), _reduce_and_split)


def _reduce_and_split(proof: Proof, goal: Goal) -> Block:
    tuning = proof.tuning
    limits = tuning.search_struction_degree, tuning.search_edges_a_vertex
    if not (yield from _by_reductions(proof, goal, limits, _split)):
        yield from _split(proof, goal)


def _split(proof: Proof, goal: Goal) -> Block:
    if not ((yield from _at_first_try(proof, goal)) or (yield from _by_components(proof, goal, _split))):
        yield from _by_splitting(proof, goal)


# Shortcuts


def _at_first_try(proof: Proof, goal: Goal) -> Attempt:
    n, tuning = goal.conflicts.n, proof.tuning
    if n > tuning.proof_core_vertices or (n > 256 and goal.conflicts.m <= tuning.sparse_degree * n / 2):
        return False
    work = tuning.proof_first_try[0] + tuning.proof_first_try[1] * n * n
    return (yield from proof.attempt(by_colouring(proof, goal), work))


def _is_reducible(proof: Proof, goal: Goal) -> bool:
    conflicts = goal.conflicts
    return conflicts.density <= proof.tuning.reducible_density or conflicts.m <= 4 * conflicts.n


def _by_reductions(
    proof: Proof, goal: Goal, limits: tuple[int, int], then: Method = prove, *, blow_up: bool = False
) -> Attempt:
    tuning, n = proof.tuning, goal.conflicts.n
    if not _is_reducible(proof, goal):
        return False
    deadline = proof.run.meter.deadline
    reducer = Kerneliser(goal.conflicts, goal.weights, tuning, deadline, limits=limits, keeps_transcript=True)
    if blow_up:
        reducer.advance(max(tuning.blow_up_credit * n, 2 * goal.hint.work), tuning.blow_up_reward, deadline)
    proof.charge(reducer.work)
    conflicts, weights, gain, _, kept, numbered, _ = reducer.kernel()
    is_smaller = (
        conflicts.n < tuning.blow_up_gain * n and conflicts.m <= tuning.proof_kernel_edges * goal.conflicts.m
    )
    if not (is_smaller if blow_up else conflicts.n < n):
        return False
    # A struction may lift the bound of the flow, which could have paid for all that the rules leave.
    may_flow = "crown" in tuning.proof_shortcuts and then is prove and "crown" not in goal.tried
    if may_flow and conflicts.n > tuning.proof_share_to_flow * n and (yield from _by_crown(proof, goal)):
        return True
    text, names = reduction_proof.steps_of(reducer.transcript(), n, numbered)
    proof.write(text)
    tried = goal.tried & {"rules", "kernel"}
    yield from proof.finish(names[kept], Goal(conflicts, weights, goal.room - gain, goal.hint, tried), then)
    return True


def _by_kernel(proof: Proof, goal: Goal) -> Attempt:
    """Structions break up the cliques that a linear program needs."""
    limits = proof.tuning.kernel_struction_degree, proof.tuning.kernel_edges_a_vertex
    is_promising = _SHARES.get(goal.hint.engine) is _REDUCING
    return is_promising and (yield from _by_reductions(proof, goal, limits, blow_up=True))


def _by_rules(proof: Proof, goal: Goal) -> Attempt:
    return (yield from _by_reductions(proof, goal, proof.tuning.proof_folds))


def _by_twins(proof: Proof, goal: Goal) -> Attempt:
    """The local rules merge twins too, but only where conflicts are few."""
    twins = find_twins(Problem(goal.conflicts, goal.weights, True), proof.run)
    if twins is None:
        return False
    keepers = twins.heaviest[twins.set_of]
    merged, left = where(keepers != np.arange(len(keepers))), np.sort(twins.heaviest)
    proof.put_all(np.column_stack(np.broadcast_arrays(Rule.MERGE, merged, keepers[merged])).ravel())
    weighed = goal._replace(weights=twins.weights[twins.set_of])
    yield from proof.finish(left, weighed.within(left, goal.room), prove)
    return True


def _may_have_structure(proof: Proof, goal: Goal) -> bool:
    """An order, symmetry or a join helps only colouring."""
    return goal.conflicts.n <= proof.tuning.structure_vertices and goal.hint.engine not in _SHARES


def _by_order(proof: Proof, goal: Goal) -> Attempt:
    """Large classes first, if that closes much of the gap that greedy colouring leaves."""
    tuning, n = proof.tuning, goal.conflicts.n
    if goal.is_ordered or not _may_have_structure(proof, goal):
        return False
    work = min(max(goal.hint.work // 3, tuning.proof_least_round // 2), 4 * tuning.peeling_work)
    colours = _local_search(proof, goal, proof.run.seed + work).independent_sets(work)
    proof.charge(work)
    order = np.lexsort((goal.weights, colours, -np.bincount(colours)[colours])).astype(np.int32)
    prover = proof.prover(n)
    new, usual = (
        prover.colour_bound(colour_proof.matrix_of(goal.conflicts, False, some), goal.weights[some])
        for some in (order, prover.sorted(colour_proof.matrix_of(goal.conflicts, False), goal.weights))
    )
    if new - goal.room > tuning.gap_to_switch * (usual - goal.room):
        return False
    conflicts = reordered(goal.conflicts, order)
    ordered = Goal(conflicts, goal.weights[order], goal.room, goal.hint, goal.tried - {"colouring"}, True)
    yield from proof.finish(order, ordered, prove)
    return True


def _by_crown(proof: Proof, goal: Goal) -> Attempt:
    if not _is_reducible(proof, goal):
        return False
    offsets, neighbours = goal.conflicts
    amounts, weights = half_integral.crown_cover(goal.conflicts, goal.weights, proof.run.meter.deadline)
    proof.charge(50 * len(neighbours))
    if not len(entries := np.flatnonzero(amounts)):
        return False
    low, high = np.sort([np.searchsorted(offsets, entries, "right") - 1, neighbours[entries]], axis=0)
    steps = np.broadcast_arrays(Rule.COVER, amounts[entries], 2, low, high - low - 1)  # each with an edge
    proof.put_all(np.column_stack(steps).ravel())
    gain = int(amounts.sum())
    left = where(weights > 0)
    yield from proof.finish(left, goal._replace(weights=weights).within(left, goal.room - gain), prove)
    return True


def _by_components(proof: Proof, goal: Goal, then: Method = prove) -> Attempt:
    """The search solves each but the largest, which gets the room that is left."""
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


def _by_symmetry(proof: Proof, goal: Goal) -> Attempt:
    tuning, conflicts, n = proof.tuning, goal.conflicts, goal.conflicts.n
    if not _may_have_structure(proof, goal):
        return False
    budget = min(tuning.orbit_patience * orbits.cost(n, tuning), tuning.most_orbit_work)
    images: list[Vertices] = []
    leaders, work = symmetry.orbits(colour_proof.matrix_of(conflicts, False), goal.weights, budget, images)
    proof.charge(work)
    heads = distinct(leaders)
    if n < tuning.orbit_gain * len(heads):
        return False
    proof.put(Rule.SYMMETRY, len(images))
    for image in images:
        moved = where(image != np.arange(n))
        proof.put_set(moved)
        proof.put_all(image[moved])
    proof.put(len(heads))
    is_free = np.ones(n, np.bool_)
    goal = goal._replace(hint=goal.hint._replace(work=goal.hint.work // len(heads)))
    for v in heads[np.argsort(-np.diff(conflicts.offsets)[heads], kind="stable")].tolist():
        allowed = is_free.copy()
        allowed[conflicts.row(v)] = allowed[v] = False
        proof.put(v)
        within = where(allowed)
        yield proof.finish(within, goal.within(within, goal.room - int(goal.weights[v])), _below_symmetry)
        is_free[leaders == v] = False
    proof.put(Rule.END)
    return True


def _below_symmetry(proof: Proof, goal: Goal) -> Block:
    """Most branches are proven in less time than another look for orbits would take."""
    work = proof.tuning.proof_orbit_factor * orbits.cost(goal.conflicts.n, proof.tuning)
    if not (yield from proof.attempt(by_colouring(proof, goal), work)):
        yield from prove(proof, goal._replace(tried=frozenset({"colouring", "twins", "join"})))


def _by_join(proof: Proof, goal: Goal) -> Attempt:
    """As `clique.structure.join_bound`: the optima of the parts of any partition add up to a bound."""
    tuning, n = proof.tuning, goal.conflicts.n
    if not _may_have_structure(proof, goal):
        return False
    labels = _local_search(proof, goal, 0).clusters(tuning.join_work)
    parts = [where(labels == label) for label in distinct(labels)[: tuning.join_parts + 1]]
    if not 1 < len(parts) <= min(tuning.join_parts, n // 4):
        return False

    def solved(members: Vertices) -> Goal:
        part = goal.within(members, 0)
        outcome, hint = proof.solve(part.conflicts, part.weights, tuning.join_work)
        return part._replace(room=outcome.upper_bound, hint=hint)

    goals, allowance = [solved(members) for members in parts], proof.allowance
    owners = np.arange(n).repeat(np.diff(goal.conflicts.offsets))
    while sum(part.room for part in goals) > goal.room:
        if len(parts) <= 2 or allowance - proof.allowance > tuning.join_work:
            return False
        for label, members in enumerate(parts):
            labels[members] = label
        count, sizes = len(parts), np.bincount(labels)
        between = np.bincount(labels[owners] * count + labels[goal.conflicts.neighbours], minlength=count**2)
        densities = between.reshape(count, count) / np.outer(sizes, sizes) - 2 * np.eye(count)
        kept, merged = divmod(int(densities.argmax()), count)  # kept < merged, by symmetry
        parts[kept] = np.sort(np.concatenate([parts[kept], parts.pop(merged)]))
        del goals[merged]
        goals[kept] = solved(parts[kept])
    for name, (members, part) in enumerate(zip(parts, goals, strict=True)):
        yield from proof.lemma(name, members, part, prove)
    proof.close_by([1] * len(parts))
    return True


_SHORTCUTS: list[tuple[str, Callable[[Proof, Goal], Attempt]]] = [
    ("colouring", _at_first_try),
    ("rules", _by_rules),
    ("kernel", _by_kernel),
    ("crown", _by_crown),
    ("components", _by_components),
    ("twins", _by_twins),
    ("order", _by_order),
    ("symmetry", _by_symmetry),
    ("join", _by_join),
]
_METHODS: dict[str, Method] = {
    "colouring": by_colouring,
    "cuts": _by_cuts,
    "splitting": _by_splitting,
}
