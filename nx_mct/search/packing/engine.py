"""Branch and cut as an engine."""

import numpy as np

from nx_mct.search.checks import Cursor, require
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.job import Job, Stack
from nx_mct.search.model import Problem, Solution
from nx_mct.search.packing import simplex
from nx_mct.search.packing.job import PackingJob, Part
from nx_mct.search.packing.node import Node
from nx_mct.search.packing.promise import clique_size
from nx_mct.search.run import Run, State

_HALF = 2**31


class PackingEngine(Engine):
    """For a problem that asks for an independent set."""

    name = "packing"

    @classmethod
    def can_run(cls, problem: Problem, run: Run) -> bool:
        return simplex.is_usable()

    @classmethod
    def memory(cls, problem: Problem, run: Run) -> int:
        """Nearly all is HiGHS's, for a row for each clique of a cover of the edges."""
        graph = problem.adjacency
        size = max(clique_size(graph, run), 2)
        entries = min(2 * graph.m / (size - 1), run.tuning.cover_entries * graph.n)
        return int(900 * graph.n + 1000 * entries / size + 220 * entries)

    def is_prompt(self, frontier: Frontier) -> bool:
        """HiGHS cannot be stopped while it factorises a basis, which gets dearer as the simplex goes on."""
        return super().is_prompt(frontier) and frontier.work < self.run.tuning.simplex_slice

    def _job(self) -> PackingJob:
        problem, run = self.problem, self.run
        return PackingJob(
            problem.adjacency,
            problem.all_weights(),
            problem.cliques,
            run.tuning,
            run.seed,
            run.has_heuristics,
        )

    def start(self, best: Solution) -> Frontier | Solution:
        job = self._job()
        return Frontier(job, best, int(job.weights.sum()), best.weight, [job.root()])

    def dump(self, frontier: Frontier) -> State:
        """Each node is its bound, as two numbers of 31 bits, and a bit for each vertex."""
        nodes = [node for part in frontier.parts() for node in part.nodes]
        size = 4 * self._words()
        numbers = [
            np.append(divmod(node.bound, _HALF), np.frombuffer(node.allowed.ljust(size, b"\0"), "<i4"))
            for node in nodes
        ]
        return State(unfinished=np.array(numbers, np.int32).ravel(), shares=[node.share for node in nodes])

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        cursor, nodes = Cursor(state.unfinished), []
        for share in state.shares:
            high, low = cursor.take(2).tolist()
            require(high >= 0 and low >= 0, "a bound is negative")
            nodes.append(Node(cursor.take(self._words()).astype("<i4").tobytes(), high * _HALF + low, share))
        cursor.close()
        return self._job(), [(Part(tuple(nodes)),)] if nodes else []

    def _words(self) -> int:
        return (self.problem.adjacency.n + 31) // 32
