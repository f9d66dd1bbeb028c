"""Branch and cut as an engine."""

from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.job import Job, Stack
from nx_mct.search.model import Problem, Solution
from nx_mct.search.packing import simplex, stored
from nx_mct.search.packing.job import PackingJob
from nx_mct.search.packing.promise import clique_size
from nx_mct.search.packing.relaxation import COVER_ENTRIES
from nx_mct.search.run import Run
from nx_mct.search.state import State


class PackingEngine(Engine):
    name = "packing"
    takes_subproblems = True

    @classmethod
    def can_run(cls, problem: Problem, run: Run) -> bool:
        return simplex.is_usable()

    @classmethod
    def memory(cls, problem: Problem, run: Run) -> int:
        """Nearly all is HiGHS's, for a row for each clique of a cover of the edges."""
        graph = problem.adjacency
        size = max(clique_size(graph, run), 2)
        entries = min(2 * graph.m / (size - 1), COVER_ENTRIES * graph.n)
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
        return stored.dump(frontier.parts(), self.problem.adjacency.n)

    def load(self, state: State) -> tuple[Job, list[Stack]]:
        return self._job(), [(part,) for part in stored.load(state, self.problem)]
