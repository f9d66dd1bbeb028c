"""Lists the independent sets that reach a floor, by branching under the bound of the linear program.

Reduced costs decide most vertices, and `neighbourhoods` lists the sets of those that stay free.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_mct._native import domains, subgraph
from nx_mct._native.independent_sets import addable_vertex
from nx_mct.adjacency import Vertices
from nx_mct.search.listing import neighbourhoods
from nx_mct.search.listing.batches import Batches, Floor, batch_of, sets_of
from nx_mct.search.model import NO_VERTICES, Mask, Problem, where
from nx_mct.search.packing.effort import Effort, Steps, T
from nx_mct.search.packing.node import FREE, OUT, TAKEN, Scope
from nx_mct.search.packing.relaxation import Optimum, Relaxation, Start
from nx_mct.search.packing.tree import FRACTION_TO_SHRINK
from nx_mct.search.run import Run

_GAP_TO_CUT = 0.9  # Where a round of cuts keeps more than this fraction of the gap, branching is quicker.


class _Node(NamedTuple):
    program: Relaxation
    scope: Scope
    states: Mask


def batches(problem: Problem, floor: Floor, run: Run) -> Batches:
    """As `neighbourhoods.batches`, for independent sets. `initial` must be optimal."""
    graph, tuning = problem.adjacency, run.tuning
    program = Relaxation(graph, problem.all_weights(), Effort(tuning, run.seed, False), Start())
    _finish(program.cover(problem.cliques), program, run)
    nodes = [_Node(program, Scope.whole(graph.n), np.full(graph.n, FREE, np.uint8))]
    _cut(nodes[0], problem.solution(problem.initial).weight, floor(), run)
    while nodes:
        program, scope, states = node = nodes.pop()
        if (solved := _fix(node, floor(), run)) is None:
            continue
        count, free = domains.take_isolated(program.adjacency, states), where(states == FREE)
        if count > max(tuning.listed_beside_program, FRACTION_TO_SHRINK * len(states)):
            nodes += _children(node, solved, free)
            continue
        taken = np.concatenate([scope.taken, scope.names[states == TAKEN]])
        scope = Scope(graph.n, scope.names[free], taken, problem.solution(taken).weight)
        if count > tuning.listed_beside_program:
            nodes.append(_Node(program.restricted(free, states), scope, states[free]))
        else:
            yield from _listed(problem, scope, floor, run)


def _finish(steps: Steps[T], program: Relaxation, run: Run) -> T:
    def charge(work: int) -> None:
        run.meter.work += work
        run.meter.check()

    return program.effort.finish(steps, charge)


def _fix(node: _Node, floor: int, run: Run) -> Optimum | None:
    """Decides the vertices on which all the node's wanted sets agree. Returns None if it has no such set."""
    program, scope, states = node
    solved = _finish(program.solve(states), program, run)
    if scope.gain + solved.dual.bound < floor:
        return None
    solved.dual.fix(program.adjacency, states, floor - 1 - scope.gain)
    return solved


def _cut(root: _Node, optimum: int, floor: int, run: Run) -> None:
    """Adds cuts for as long as they close the gap between the program's bound and the `optimum`."""
    last_gap = math.inf
    while solved := _fix(root, floor, run):
        gap = solved.dual.bound - optimum
        is_closing = len(solved.fractional()) and 0 < gap < _GAP_TO_CUT * last_gap
        if not is_closing or not _finish(root.program.separate(solved), root.program, run):
            return
        last_gap = gap


def _children(node: _Node, solved: Optimum, free: Vertices) -> list[_Node]:
    """The nodes without and with a vertex of many free neighbours: a fractional one, or else one at 1."""
    program, scope, states = node
    x, degrees = solved.x[free], domains.sums_around(program.adjacency, (states == FREE).astype(float), free)
    vertex = free[[(x * (1.02 - x) * degrees).argmax()]]
    without = states.copy()
    without[vertex] = OUT
    domains.take(program.adjacency, states, vertex)
    return [_Node(program, scope, without), node]


def _listed(problem: Problem, scope: Scope, floor: Floor, run: Run) -> Batches:
    """The scope's sets that reach the floor and are maximal in the whole graph."""
    graph, names = problem.adjacency, scope.names
    found: Batches = iter([batch_of([NO_VERTICES])])
    if len(names):
        weights = None if problem.weights is None else problem.weights[names]
        rest = Problem(subgraph.induced(graph, names), weights, True)
        found = neighbourhoods.batches(rest, lambda: max(floor() - scope.gain, 1), run)
    for batch in found:
        for members in sets_of(batch):
            chosen = np.zeros(graph.n, np.uint8)
            chosen[scope.taken] = chosen[names[members]] = True
            if addable_vertex(graph, chosen) is None:
                yield batch_of([where(chosen)])
