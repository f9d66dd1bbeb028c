"""A clique search as the numbers of a checkpoint, and back.

They list the instance's vertices in their order, so they do not depend on how a release prunes or sorts.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.search.checks import Cursor, check_vertices, require
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.prepare import build
from nx_mct.search.clique.subproblem import Subproblem, Sweep
from nx_mct.search.job import Stack
from nx_mct.search.model import Problem
from nx_mct.search.run import Run, State

if TYPE_CHECKING:
    from nx_mct._native.kernel import Workspace

_SWEEP = _NO_BRANCHES = -1

Shelved: TypeAlias = tuple[Instance, Stack]
"""The same search in the other order, of which either one need be finished."""


def dump(instance: Instance, stacks: Sequence[Stack], shelved: Shelved | None = None) -> State:
    names, switches = instance.names, {"dense": instance.rows is not None, "resort": instance.resort}
    if shelved:
        names, stacks = np.concatenate([names, shelved[0].names]), [*stacks, shelved[1]]
        switches["shelved"] = True
    return State(names, *pack(stacks), switches)


def load(state: State, problem: Problem, run: Run) -> tuple[Instance, list[Stack], Shelved | None]:
    names, stacks, switches = state.names, unpack(state.unfinished, state.shares), dict(state.switches)
    has_shelved, shelved = switches.pop("shelved", False), None
    require(switches.keys() == {"dense", "resort"}, "a flag is missing")
    dense, resort = switches["dense"], switches["resort"]
    if has_shelved:
        names, other = np.array_split(names, 2)
        require(dense and np.array_equal(np.sort(names), np.sort(other)), "its two orders differ")
        shelved = _loaded(other, stacks[-1:], problem, run, dense=True, resort=not resort), stacks.pop()
    return _loaded(names, stacks, problem, run, dense=dense, resort=resort), stacks, shelved


def _loaded(
    names: Vertices, stacks: list[Stack], problem: Problem, run: Run, *, dense: bool, resort: bool
) -> Instance:
    require(len(names) and stacks, "an unfinished search has no work")
    check_vertices(names, problem.adjacency.n)
    instance = build(problem.adjacency, problem.weights, names, run, dense=dense)
    if dense:
        instance = instance.restricted(np.searchsorted(instance.names, names).astype(np.int32))
    instance = replace(instance, resort=instance.resort and resort)
    workspace = instance.workspace()
    for stack in stacks:
        run.meter.check(work=False)
        for part in stack:
            if isinstance(part, Sweep):
                require(not dense and 0 <= part.first < part.stop <= len(names), "a sweep is wrong")
            else:
                _check_subproblem(part, instance, workspace)
    return instance


def pack(stacks: Sequence[Stack]) -> tuple[Vertices, list[float]]:
    """The stacks as one array (their shape, and then all their vertices), and each part's share."""
    shape = [len(stacks), *map(len, stacks)]
    vertices, shares = [], []
    for stack in stacks:
        for part in stack:
            shares.append(part.share)
            if isinstance(part, Sweep):
                shape += _SWEEP, part.first, part.stop
            elif part.branches is None:
                shape += len(part.clique), len(part.candidates), _NO_BRANCHES
                vertices += [part.clique, part.candidates]
            else:
                shape += len(part.clique), len(part.candidates), len(part.branches)
                vertices += [part.clique, part.candidates, part.branches]
    return np.concatenate([np.array(shape, np.int32), *vertices]), shares


def unpack(numbers: Vertices, shares: Sequence[float]) -> list[Stack]:
    cursor = Cursor(numbers)
    heights = cursor.take(int(cursor.take(1)[0])).tolist()
    require(min(heights, default=1) > 0 and sum(heights) == len(shares), "its stacks do not match its shares")
    shapes = cursor.take(3 * len(shares)).reshape(-1, 3).tolist()

    def part(shape: list[int], share: float) -> Subproblem | Sweep:
        if shape[0] == _SWEEP:
            return Sweep(shape[1], shape[2], share)
        clique, candidates = cursor.take(shape[0]), cursor.take(shape[1])
        branches = None if shape[2] == _NO_BRANCHES else cursor.take(shape[2])
        return Subproblem(clique, candidates, branches, share)

    parts = map(part, shapes, shares)
    stacks = [tuple(next(parts) for _ in range(height)) for height in heights]
    cursor.close()
    return stacks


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
