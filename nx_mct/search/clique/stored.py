"""A clique search as a `State`, and back.

The state has the instance's vertices in their order, so it does not depend on how a release prunes or sorts.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.prepare import build
from nx_mct.search.clique.subproblem import Subproblem, Sweep
from nx_mct.search.job import Stack
from nx_mct.search.model import NO_VERTICES, Problem
from nx_mct.search.run import Run
from nx_mct.search.state import (
    State,
    Subproblems,
    array_of,
    check_range,
    check_vertices,
    dump_lists,
    load_lists,
    require,
    value_of,
)

if TYPE_CHECKING:
    from nx_mct._native.kernel import Workspace


def dump(instance: Instance, stacks: Sequence[Stack], bound: int) -> State:
    return state_of(instance.names, stacks, bound, is_dense=instance.rows is not None, resort=instance.resort)


def state_of(order: Vertices, stacks: Sequence[Stack], bound: int, *, is_dense: bool, resort: bool) -> State:
    """The stacks call each vertex by its place in the order."""
    nodes = [[part for part in stack if isinstance(part, Subproblem)] for stack in stacks]
    parts = [part for stack in nodes for part in stack]
    taken, allowed, branches, portions = zip(*parts, strict=True) if parts else [()] * 4
    state = Subproblems(taken, allowed, [bound] * len(portions), portions).dump(order) | {
        "order": order,
        "resort": resort,
        "branches": dump_lists([NO_VERTICES if each is None else each for each in branches], order),
        "stacks": np.array([len(stack) for stack in nodes if stack], np.int32),
    }
    if not is_dense:
        sweeps = [part for stack in stacks for part in stack if isinstance(part, Sweep)]
        state["sweeps"] = np.array([sweep[:2] for sweep in sweeps], np.int32).ravel()
        state["sweep_portions"] = np.array([sweep.portion for sweep in sweeps], np.float64)
    return state


def load(state: State, problem: Problem, run: Run) -> tuple[Instance, list[Stack]]:
    n, is_own = problem.adjacency.n, "order" in state
    instance = _own_instance(state, problem, run) if is_own else _sorted_instance(problem, run)
    places = np.full(n, -1, np.int32)
    places[instance.names] = np.arange(len(instance.names))
    taken, allowed, _, portions = Subproblems.load(state, n)
    branches = load_lists(state, "branches", n, len(portions)) if is_own else [NO_VERTICES] * len(portions)
    parts, workspace = [], instance.workspace()
    for clique, candidates, among, portion in zip(taken, allowed, branches, portions, strict=True):
        run.meter.check(work=False)
        candidates = places[candidates] if is_own else np.sort(places[candidates])
        parts.append(Subproblem(places[clique], candidates, places[among] if len(among) else None, portion))
        if run.store is not None:  # or else the state has never left this call
            _check_subproblem(parts[-1], instance, workspace)
    heights = array_of(state, "stacks").tolist() if is_own else [1] * len(parts)
    require(
        min(heights, default=1) > 0 and sum(heights) == len(parts), "its stacks do not match its subproblems"
    )
    unstacked = iter(parts)
    stacks = _sweeps(state, instance) + [tuple(islice(unstacked, height)) for height in heights]
    require(stacks, "an unfinished search has no work")
    return instance, stacks


def _own_instance(state: State, problem: Problem, run: Run) -> Instance:
    order, is_dense = array_of(state, "order"), "sweeps" not in state
    require(len(order), "an unfinished search has no work")
    check_vertices(order, problem.adjacency.n)
    instance = build(problem.adjacency, problem.weights, order, run, dense=is_dense)
    if is_dense:
        instance = instance.restricted(np.searchsorted(instance.names, order).astype(np.int32))
    return replace(instance, resort=value_of(state, "resort", bool) and instance.resort)


def _sorted_instance(problem: Problem, run: Run) -> Instance:
    everything = np.arange(problem.adjacency.n, dtype=np.int32)
    instance = build(problem.adjacency, problem.weights, everything, run, dense=True)
    return instance.restricted(instance.workspace().sorted_order())


def _sweeps(state: State, instance: Instance) -> list[Stack]:
    if instance.rows is not None:
        return []
    portions = array_of(state, "sweep_portions", np.float64)
    ends = array_of(state, "sweeps", length=2 * len(portions))
    check_range(portions, np.inf)
    check_range(ends, len(instance.names) + 1)
    require((ends[::2] < ends[1::2]).all(), "a sweep is empty")
    return [
        (Sweep(*each),)
        for each in zip(ends[::2].tolist(), ends[1::2].tolist(), portions.tolist(), strict=True)
    ]


def _check_subproblem(part: Subproblem, instance: Instance, workspace: "Workspace") -> None:
    members, size = np.concatenate([part.clique, part.candidates]), len(part.clique)
    require(0 < len(members) <= instance.largest_subproblem, "a subproblem has an impossible size")
    check_vertices(members, len(instance.names))
    if part.branches is not None:
        candidates = iter(part.candidates.tolist())
        in_order = all(v in candidates for v in part.branches.tolist())
        require(len(part.branches) and in_order, "a subproblem's branches are not among its candidates")
    if instance.rows is None:
        joined = workspace.rows_of(members)[:size]
    else:
        inside = np.zeros(64 * instance.rows.shape[1], np.bool_)
        inside[members] = True
        joined = instance.rows[part.clique] & np.packbits(inside, bitorder="little").view("<u8")
    edges = np.count_nonzero(np.unpackbits(joined.view(np.uint8)))
    require(edges == size * (len(members) - 1), "a subproblem's clique is not joined to all of it")
