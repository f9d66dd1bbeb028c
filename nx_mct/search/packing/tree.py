"""Branch and cut on one linear program, which follows the search from node to node."""

import math
from typing import NamedTuple

import numpy as np

from nx_mct._native import anneal, components, domains, subgraph
from nx_mct.adjacency import Vertices
from nx_mct.search.model import NO_VERTICES, Mask, Solution, where
from nx_mct.search.packing import cuts
from nx_mct.search.packing.branching import PseudoCosts
from nx_mct.search.packing.effort import Steps
from nx_mct.search.packing.heuristics import NEIGHBOURHOOD_WORK, Heuristics
from nx_mct.search.packing.node import FREE, OUT, TAKEN, Node, Scope
from nx_mct.search.packing.relaxation import Optimum, Relaxation
from nx_mct.search.packing.rows import Values

# A new, smaller program pays once less than this fraction of the columns is still free.
FRACTION_TO_SHRINK = 0.8
# A gap below this fraction of what it was two rounds ago will soon close without dearer heuristics.
_GAP_TO_SEARCH = 0.8
_MOST_OPEN_NODES = 2000  # With more open nodes than this the search is depth first, to save memory.


class Experience(NamedTuple):
    """What a tree has learnt, without which a search in many short calls would never get far."""

    pseudo_costs: Values
    gaps: Values  # the gap of the node in hand after each of its rounds of cuts
    is_past_root: bool


class Tree:
    """Looks in `nodes` for a set heavier than `best`. Between two steps, the nodes hold all that is left."""

    def __init__(
        self,
        program: Relaxation,
        scope: Scope,
        nodes: list[Node],
        best: int,
        experience: Experience | None = None,
    ) -> None:
        self.program, self.scope, self.best = program, scope, best
        self.nodes = nodes  # the open nodes, of which the last is in hand
        self.found = Solution(NO_VERTICES, 0)
        self.chosen = np.zeros(len(scope.names), np.uint8)  # the best set of the program that it has seen
        self.last_expanded = 0  # the work at which a node was last done with
        self._effort, self._tuning = program.effort, program.effort.tuning
        costs, gaps, self._is_past_root = experience or (None, np.zeros(0), False)
        self._costs, self._gaps = PseudoCosts(len(scope.names), costs), gaps.tolist()
        # A dive that outlasted every call would be begun again by each.
        delay = self._tuning.search_to_heuristic * NEIGHBOURHOOD_WORK if experience else 0
        self._heuristics = Heuristics(self._effort, delay)
        self._is_outermost = True  # not part of a heuristic

    @property
    def target(self) -> int:
        """What a set of the program has to beat."""
        return self.best - self.scope.gain

    def search(self) -> Steps[None]:
        while self.nodes:
            children = (yield from self._expand()) if self.nodes[-1].bound > self.best else []
            self.nodes[-1:] = children
            self.last_expanded, self._is_past_root, self._gaps = self._effort.work, True, []
            if not children:
                self._choose_node()
            yield

    def experience(self) -> Experience:
        return Experience(self._costs.record.copy(), np.array(self._gaps, np.float64), self._is_past_root)

    def offer(self, chosen: Mask) -> None:
        """Keep what is better in this set of the program."""
        program, scope = self.program, self.scope
        self.chosen, _ = anneal.crossover(
            program.adjacency, program.weights, where(self.chosen), where(chosen)
        )
        is_chosen = self.chosen.view(np.bool_)
        weight = scope.gain + int(program.weights[is_chosen].sum())
        if weight > self.best:
            self.found = Solution(np.concatenate([scope.taken, scope.names[is_chosen]]), weight)
            self.best = weight

    def best_within(self, members: Vertices, states: Mask, work: float = math.inf) -> Steps[Vertices]:
        """The best set of some free vertices that a tree of their own finds with this much work."""
        program, last = self.program.restricted(members, states), self._effort.work + work
        root = Node.of(np.ones(len(members), np.uint8), int(program.weights.sum()))
        tree = Tree(program, Scope.whole(len(members)), [root], 0)
        tree._is_outermost = self._is_outermost and work == math.inf
        tree.offer(self.chosen[members])
        for _ in tree.search():
            yield
            if self._effort.work > last:
                break
        return members[tree.found.vertices]

    def _choose_node(self) -> None:
        """After a plunge, go on with the best bound, while the nodes are few enough to keep."""
        nodes = self.nodes = [node for node in self.nodes if node.bound > self.best]
        if 1 < len(nodes) < _MOST_OPEN_NODES:
            nodes.append(nodes.pop(max(reversed(range(len(nodes))), key=lambda i: nodes[i].bound)))
        self._effort.work += 100 * len(nodes)

    def _expand(self) -> Steps[list[Node]]:
        """Bound, fix and cut the node in hand for as long as that pays. Returns its children."""
        self._effort.branches += 1
        states, step = self.nodes[-1].mask(self.scope.n)[self.scope.names], self.nodes[-1].step
        bounds: list[float] = []  # the node's bound after each round of cuts
        while free := self._count_free(states):
            if len(self.nodes) == 1 and free < FRACTION_TO_SHRINK * len(states):
                states, step = self._shrink(states), None
            program = self.program
            optimum = yield from program.solve(states)
            if step is not None and not bounds:
                self._costs.learn(step, optimum.dual.above(0))
            bounds.append(optimum.dual.above(-self.scope.gain))
            if optimum.dual.bound > self.target:
                self._narrow(states, self.scope.gain + optimum.dual.bound)
                if self._effort.has_heuristics:
                    yield from self._find_solutions(optimum, bounds)
                optimum = yield from program.refined(optimum, self.target)
            if optimum.dual.bound <= self.target:
                break
            optimum.dual.fix(program.adjacency, states, self.target)
            self._narrow(states, self.scope.gain + optimum.dual.bound)
            self._gaps.append(optimum.dual.above(self.target))
            wants_cuts = cuts.are_paying(self._gaps, self._tuning, at_root=not self._is_past_root)
            if wants_cuts and (yield from program.separate(optimum)):
                continue
            yield from self._solve_pieces(states)
            if self._count_free(states) and optimum.fits(states):
                return (yield from self._branch(optimum, states))
        return []

    def _count_free(self, states: Mask) -> int:
        """If there are none, the node has one maximal set, which is offered."""
        free = domains.take_isolated(self.program.adjacency, states)
        self._effort.work += 50_000 + 20 * len(states)
        if not free:
            self.offer((states == TAKEN).view(np.uint8))
        return free

    def _narrow(self, states: Mask, bound: int) -> None:
        node = self.nodes[-1]
        self.nodes[-1] = Node.of(self.scope.allowed(states), min(bound, node.bound), node.portion)

    def _shrink(self, states: Mask) -> Mask:
        """Go on with a program of the free vertices. No other node may be open."""
        free, is_taken = where(states == FREE), states == TAKEN
        n, names, taken, gain = self.scope
        gain += int(self.program.weights[is_taken].sum())
        self._narrow(states, self.nodes[-1].bound)
        self.scope = Scope(n, names[free], np.concatenate([taken, names[is_taken]]), gain)
        self.program = self.program.restricted(free, states)
        self.chosen, self._costs = self.chosen[free], PseudoCosts(len(free))
        return states[free]

    def _find_solutions(self, optimum: Optimum, bounds: list[float]) -> Steps[None]:
        self._heuristics.round(self, optimum)
        gaps = [bound - self.best for bound in bounds[-3:]]
        if self._is_past_root or (len(gaps) == 3 and gaps[2] > _GAP_TO_SEARCH * gaps[0]):
            yield from self._heuristics.search(self, optimum, neighbourhoods=self._is_outermost)

    def _solve_pieces(self, states: Mask) -> Steps[None]:
        """Decide the components of the free vertices one by one, but for the largest, unless it is tiny."""
        program = self.program
        domains.take_isolated(program.adjacency, states)
        free = where(states == FREE)
        pieces = components.Components(subgraph.induced(program.adjacency, free), math.inf)
        self._effort.work += 50_000 + 2 * len(program.adjacency.neighbours)
        sizes = np.diff(pieces.starts)
        for piece, size in enumerate(sizes.tolist()):
            members = free[pieces.members[pieces.starts[piece] : pieces.starts[piece + 1]]]
            if size <= min(components.TINY_SIZE, self._tuning.tiny_piece):
                tiny = subgraph.induced(program.adjacency, members)
                found = members[components.solve_tiny(tiny, program.weights[members])[0]]
                self._effort.work += 30_000
            elif piece != sizes.argmax():
                found = yield from self.best_within(members, states)
            else:
                continue
            states[members] = OUT
            states[found] = TAKEN
            self._narrow(states, self.nodes[-1].bound)
            yield

    def _branch(self, optimum: Optimum, states: Mask) -> Steps[list[Node]]:
        branches = yield from self._costs.branches(self.program, optimum, states, self.target)
        scope, node = self.scope, self.nodes[-1]
        return [
            Node.of(
                scope.allowed(child), min(node.bound, scope.gain + bound), node.portion / len(branches), step
            )
            for child, bound, step in branches
        ]
