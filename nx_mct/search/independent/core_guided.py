"""An engine for unweighted graphs that lowers the bound from above, by the OLL algorithm of MaxSAT.

The graph is partitioned into cliques, and a SAT solver looks for a set that meets them all. If it names a
*core* of cliques that cannot all be met, the bound falls by one, and from then on one of them may be missed.
The first set that it finds is optimal. This wins where the optimum is near the number of cliques.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import partition, subgraph
from nx_mct._native.sat import Answer, SatSolver
from nx_mct.adjacency import Adjacency, Vertices, edges_in
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.job import Job, Slice, Stack
from nx_mct.search.model import Problem, Solution
from nx_mct.search.run import Run
from nx_mct.search.state import State, check_vertices, dump_lists, load_lists, require
from nx_mct.tuning import Tuning

Literals: TypeAlias = NDArray[np.int32]
"""2v for variable v, and 2v + 1 for its negation. The vertices are the first variables."""

_WORK_PER_CALL = 20_000  # in Python


class _Counter(NamedTuple):
    """A column of a sequential counter: `reached[i]` holds if k of `misses[: i + k]` do."""

    misses: Literals
    reached: Literals


class Formula:
    """A *miss* is a literal that costs one vertex. A set that makes none true has `bound` vertices."""

    def __init__(self, job: "CoreGuidedJob", deadline: float = math.inf) -> None:
        adjacency, offsets, self._deadline = job.adjacency, job.offsets, deadline
        self.solver, self.bound = SatSolver(job.tuning), len(offsets) - 1
        self._counters: dict[int, _Counter] = {}  # by the miss that is their last literal
        self._new_literals(adjacency.n)
        self._misses = self._new_literals(self.bound)
        ends = edges_in(np.diff(adjacency.offsets), adjacency.neighbours)
        self._add(2 * ends[:, 0] + 1, 2 * ends[:, 1] + 1)
        met_or_missed = np.insert(2 * job.members, offsets[1:], self._misses)
        self.solver.add_clauses(offsets + np.arange(len(offsets)), met_or_missed, deadline)
        self.solver.assume(self._misses ^ 1)

    def _new_literals(self, count: int) -> Literals:
        first = self.solver.add_variables(count)
        self.literal_count = 2 * (first + count)
        return np.arange(2 * first, self.literal_count, 2, dtype=np.int32)

    def _add(self, *columns: Literals) -> None:
        """A clause for each row."""
        offsets = len(columns) * np.arange(len(columns[0]) + 1, dtype=np.int64)
        self.solver.add_clauses(offsets, np.column_stack(columns).ravel(), self._deadline)

    def _count_one_more(self, misses: Literals, fewer: Literals | None) -> Literals:
        """Add the column after `fewer`, or the first."""
        reached = self._new_literals(len(misses) if fewer is None else len(fewer) - 1)
        self._add(reached[:-1] ^ 1, reached[1:])
        if fewer is None:
            self._add(misses ^ 1, reached)
        else:
            self._add(misses[-len(reached) :] ^ 1, fewer[:-1] ^ 1, reached)
        return reached

    def relax(self, core: Literals) -> None:
        """One of these misses is certain, and is paid for now. Only a second one costs more."""
        is_outside = np.ones(self.literal_count, np.bool_)
        is_outside[core] = False
        is_kept = is_outside[self._misses]
        require(0 < len(core) == len(is_kept) - is_kept.sum(), "a core is not among the assumptions")
        counters = [self._counters.pop(miss) for miss in core.tolist() if miss in self._counters]
        counters.append(_Counter(core, self._count_one_more(core, None)))
        added = []
        for misses, fewer in counters:
            if len(fewer) > 1:
                reached = self._count_one_more(misses, fewer)
                added.append(int(reached[-1]))
                self._counters[added[-1]] = _Counter(misses, reached)
        self._misses = np.concatenate([self._misses[is_kept], np.array(added, np.int32)])
        self.solver.assume(self._misses ^ 1)
        self.bound -= 1


@dataclass(frozen=True)
class Descent:
    """The whole search, which has found these cores. Pickling drops the formula and what it has learnt."""

    cores: tuple[Literals, ...] = ()
    warm: list[Formula] = field(default_factory=list)
    portion = 1.0

    @property
    def is_warm(self) -> bool:
        return bool(self.warm)

    def __reduce__(self) -> tuple[Any, ...]:
        return Descent, (self.cores,)


class CoreGuidedJob(NamedTuple):
    adjacency: Adjacency
    offsets: NDArray[np.int64]  # the partition's cliques are these compressed rows of `members`
    members: Vertices
    tuning: Tuning

    def root(self) -> Stack:
        return (Descent(),)

    def formula(self, cores: Sequence[Literals]) -> Formula:
        formula = Formula(self)
        for core in cores:
            formula.relax(core)
        return formula

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        part: Descent = stack[-1]
        cores, is_warm = list(part.cores), bool(part.warm)
        formula = part.warm.pop() if is_warm else self.formula(cores)
        solver, found = formula.solver, None
        conflicts, start, calls = solver.conflicts, solver.work if is_warm else 0, _WORK_PER_CALL
        end = solver.work + max(budget, 1) + calls
        while formula.bound > best and solver.work + calls < end:
            answer = solver.solve(end - solver.work - calls)
            if answer == Answer.REFUTED:
                cores.append(solver.core() ^ 1)
                formula.relax(cores[-1])
                calls += 5 * _WORK_PER_CALL
            elif answer == Answer.SATISFIED:
                true = solver.model()
                found = np.sort(true[(true < 2 * self.adjacency.n) & (true & 1 == 0)] >> 1)
                best = len(found)
        unfinished = (*stack[:-1], Descent(tuple(cores), [formula])) if formula.bound > best else ()
        return Slice(found, best, unfinished, solver.work - start + calls, solver.conflicts - conflicts)

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        return stack, ()

    def bound(self, parts: Sequence[Descent], floor: int, effort: int, give_up: float) -> int:
        return max([floor, *(len(self.offsets) - 1 - len(part.cores) for part in parts)])


class CoreGuided(Engine):
    """Takes only graphs with no weights. It runs on one thread, and finds no set but the optimum."""

    name = "core-guided"

    @classmethod
    def can_run(cls, problem: Problem, run: Run) -> bool:
        return problem.weights is None

    @classmethod
    def memory(cls, problem: Problem, run: Run) -> int:
        """The first formula, and room for the counters and learnt clauses, which have no limit."""
        return 4 * (350 * problem.adjacency.n + 80 * problem.adjacency.m)

    def start(self, best: Solution) -> Frontier | Solution:
        offsets, members, work = partition.into_cliques(self.problem.adjacency, self.run.meter.deadline)
        self.run.meter.work += work
        job = CoreGuidedJob(self.problem.adjacency, offsets, members, self.run.tuning)
        return Frontier(job, best, len(offsets) - 1, best.weight, [job.root()], work=work)

    def dump(self, frontier: Frontier) -> State:
        job = frontier.job
        assert isinstance(job, CoreGuidedJob)
        cliques = {"sizes": np.diff(job.offsets).astype(np.int32), "items": job.members}
        return {"cliques": cliques, "cores": dump_lists(frontier.parts()[0].cores)}

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        graph = self.problem.adjacency
        cliques, cores = load_lists(state, "cliques", graph.n), tuple(load_lists(state, "cores", 2**31))
        offsets, members = np.cumsum([0, *map(len, cliques)], dtype=np.int64), state["cliques"]["items"]
        check_vertices(members, graph.n)
        are_cliques = all(
            len(clique) and not subgraph.faulty_pair(graph, clique, False) for clique in cliques
        )
        require(len(members) == graph.n and are_cliques, "its cliques are no partition of the graph")
        job = CoreGuidedJob(graph, offsets, members, self.run.tuning)
        formula = Formula(job, self.run.meter.deadline)
        for core in cores:
            self.run.meter.check(work=False)
            check_vertices(core, formula.literal_count)
            formula.relax(core)
        return job, [(Descent(cores, [formula]),)]
