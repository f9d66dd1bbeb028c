"""A frontier as an entry of a checkpoint, and back.

An entry has the instance's vertices in their order, so it does not depend on how a release prunes or sorts.
The kernel trusts its input, so every part is checked against the graph first.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from nx_mct._native import subgraph
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.errors import Expired
from nx_mct.search.checkpoint.format import Entry, pack, require, unpack
from nx_mct.search.frontier import Frontier
from nx_mct.search.instance import Instance
from nx_mct.search.prepare import Clique, build
from nx_mct.search.run import Outcome, Run
from nx_mct.search.subproblem import Subproblem, Sweep

if TYPE_CHECKING:
    from nx_mct._native.kernel import Workspace


def entry_of(frontier: Frontier) -> Entry:
    best, instance = frontier.best, frontier.instance
    if frontier.finished:
        return Entry(best.vertices, best.weight, frontier.heuristic_weight, frontier.work)
    return Entry(
        best.vertices,
        frontier.upper_bound,
        frontier.heuristic_weight,
        frontier.work,
        instance.rows is not None,
        instance.resort,
        instance.names,
        *pack(frontier.stacks()),
    )


def check_vertices(vertices: Vertices, n: int) -> None:
    if len(vertices):
        require(vertices.min() >= 0 and vertices.max() < n, "a vertex is out of range")
        rising = np.sort(vertices)
        require((rising[1:] != rising[:-1]).all(), "a vertex is repeated")


def clique_of(entry: Entry, adjacency: Adjacency, weights: Weights | None, independent: bool) -> Clique:
    check_vertices(entry.clique, adjacency.n)
    fault = "its best set is not independent" if independent else "its best clique is not a clique"
    require(not subgraph.faulty_pair(adjacency, entry.clique, independent), fault)
    weight = len(entry.clique) if weights is None else int(weights[entry.clique].sum())
    require(entry.heuristic_weight <= weight <= entry.upper_bound, "its bound contradicts its best clique")
    return Clique(entry.clique, weight)


def frontier_of(
    entry: Entry, saved: Outcome, adjacency: Adjacency, weights: Weights | None, run: Run
) -> Frontier:
    """The search of an unfinished entry. `saved` has its clique or a heavier one. Raises Expired."""
    stacks = unpack(entry.unfinished, entry.shares)
    require(len(entry.names) and stacks, "an unfinished search has no work")
    check_vertices(entry.names, adjacency.n)
    instance = build(adjacency, weights, entry.names, run, dense=entry.dense)
    if entry.dense:
        instance = instance.restricted(np.searchsorted(instance.names, entry.names).astype(np.int32))
    instance = replace(instance, resort=instance.resort and entry.resort)
    workspace = instance.workspace()
    for stack in stacks:
        if run.stopped:
            raise Expired
        for part in stack:
            if isinstance(part, Sweep):
                require(
                    not entry.dense and 0 <= part.first < part.stop <= len(entry.names), "a sweep is wrong"
                )
            else:
                _check_subproblem(part, instance, workspace)
    best = Clique(saved.vertices, saved.weight)
    return Frontier(instance, best, saved.upper_bound, saved.heuristic_weight, stacks, work=entry.work)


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
