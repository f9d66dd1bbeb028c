"""Branch and cut as a job. A part is the open nodes of one tree, with that tree's live program."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from nx_mct._native import subgraph
from nx_mct.adjacency import Adjacency, Cliques, Weights
from nx_mct.search.job import Slice, Stack
from nx_mct.search.packing.effort import Effort, Steps
from nx_mct.search.packing.node import Node, Scope
from nx_mct.search.packing.relaxation import Relaxation, Start
from nx_mct.search.packing.tree import Experience, Tree
from nx_mct.tuning import Tuning

_COLD_SPLITS = 6  # A tree that has no program, as on a cluster, is split at most this many times over.


class Seed(NamedTuple):
    """Saves a new tree from finding another's rows and basis again."""

    scope: Scope
    start: Start
    experience: Experience | None


class Live:
    """A tree, paused between two steps."""

    def __init__(self, job: "PackingJob", part: "Part", best: int) -> None:
        self.effort = Effort(job.tuning, job.seed + part.splits, job.has_heuristics)
        # The steps must not refer to this object, or its program would stay until a garbage collection.
        self._trees: list[Tree] = []
        self.steps = self._search(job, part, best, self.effort, self._trees)
        self.last_split = 0

    @property
    def tree(self) -> Tree | None:
        return self._trees[0] if self._trees else None

    @staticmethod
    def _search(job: "PackingJob", part: "Part", best: int, effort: Effort, trees: list[Tree]) -> Steps[None]:
        if part.seed is None:
            scope, experience = Scope.whole(job.adjacency.n), None
            program = Relaxation(job.adjacency, job.weights, effort, Start())
            yield from program.cover(job.cliques)
        else:
            scope, start, experience = part.seed
            adjacency = subgraph.induced(job.adjacency, scope.names)
            program = Relaxation(adjacency, job.weights[scope.names], effort, start)
        trees.append(
            Tree(program, scope, [node._replace(step=None) for node in part.nodes], best, experience)
        )
        del program  # the tree may shrink it
        yield
        yield from trees[0].search()

    def seed(self) -> Seed | None:
        tree = self.tree
        return None if tree is None else Seed(tree.scope, tree.program.start(), tree.experience())


@dataclass(frozen=True, slots=True)
class Part:
    nodes: tuple[Node, ...]
    seed: Seed | None = None
    splits: int = 0  # how many splits of a tree led to this part
    owed: int = 0  # work that was lost with a live tree
    live: list[Live] = field(default_factory=list)  # at most one live tree, which the part's task takes over

    @property
    def portion(self) -> float:
        return sum(node.portion for node in self.nodes)

    @property
    def is_warm(self) -> bool:
        return bool(self.live)

    def __reduce__(self) -> tuple[Any, ...]:
        """A node that outlasts every task would never end. So the next task works for twice as long."""
        for live in self.live:
            lost = live.effort.work - (0 if live.tree is None else live.tree.last_expanded)
            return Part, (self.nodes, self.seed, self.splits, 2 * lost)
        return Part, (self.nodes, self.seed, self.splits, self.owed)


class PackingJob(NamedTuple):
    adjacency: Adjacency
    weights: Weights
    cliques: Cliques | None
    tuning: Tuning
    seed: int
    has_heuristics: bool

    def root(self) -> Stack:
        return (Part((Node.of(np.ones(self.adjacency.n, np.uint8), int(self.weights.sum())),)),)

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        part: Part = stack[-1]
        live = part.live.pop() if part.live else Live(self, part, best)
        effort, rest = live.effort, stack[:-1]
        work, branches, known = effort.work, effort.branches, best
        while True:
            if live.tree is not None:
                live.tree.best = max(live.tree.best, best)
            if next(live.steps, True):
                break
            is_owed = effort.work - work < part.owed and not (live.tree and live.tree.last_expanded)
            if effort.work - work >= budget and not is_owed:
                nodes = part.nodes if live.tree is None else tuple(live.tree.nodes)
                rest += (Part(nodes, live.seed() or part.seed, part.splits, 0, [live]),) if nodes else ()
                break
        found = None
        if live.tree is not None and live.tree.found.weight > known:
            found, best = live.tree.found
        return Slice(found, best, rest, effort.work - work, effort.branches - branches)

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        """Every tree has a program to start and to hold, so each split takes twice the work of the last."""
        if len(stack) > 1:
            return stack[-1:], stack[:-1]
        part: Part = stack[0]
        if len(part.nodes) < self.tuning.nodes_to_split:
            return stack, ()
        kept, given, seed = part.nodes[::-2][::-1], part.nodes[-2::-2][::-1], part.seed
        for live in part.live:
            if (
                live.tree is None
                or live.effort.work - live.last_split < self.tuning.work_to_split << part.splits
            ):
                return stack, ()
            live.tree.nodes[:], live.last_split = kept, live.effort.work
        if not part.live and part.splits >= _COLD_SPLITS:
            return stack, ()
        return (Part(kept, seed, part.splits + 1, part.owed, part.live),), (
            Part(given, seed and seed._replace(experience=None), part.splits + 1),
        )

    def bound(self, parts: Sequence[Part], floor: int, effort: int, give_up: float) -> int:
        return max([floor, *(node.bound for part in parts for node in part.nodes)])
