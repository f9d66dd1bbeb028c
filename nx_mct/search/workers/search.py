"""One engine's part in a race: how it starts or resumes, how it stands, and how it is saved."""

from collections.abc import Iterable
from typing import NamedTuple

from nx_mct import machine
from nx_mct.search.engine import Engine, Frontier
from nx_mct.search.job import NO_JOB
from nx_mct.search.model import Problem, Solution
from nx_mct.search.run import Run
from nx_mct.search.saved import SavedSearch

_ENGINE_MEMORY = 600_000_000  # An engine may take this many bytes, if the machine has them.
# It may also take this many bytes per vertex and edge. A program of bare edges needs 1300.
_ENGINE_MEMORY_PER_ITEM = 500
# The engines get this fraction of the memory. The rest is for the user's graph and our copies of it.
_FRACTION_OF_MACHINE = 0.75


class Entrant(NamedTuple):
    kind: type[Engine]
    delay: int = 0  # the work after which it joins; the first to join does not wait
    share: float = 1.0  # its work relative to the others', while it does as well as they do
    is_favourite: bool = False  # it keeps its share whatever its bound, and no other gains any
    credit: int = 0  # work that it gets before those that have joined already go on


class Pause(NamedTuple):
    delay: int  # the work before which no further entrant is asked for


class Search:
    def __init__(self, entrant: Entrant, engine: Engine, start: Frontier | Solution) -> None:
        self.entrant, self.engine, self.share = entrant, engine, entrant.share
        self.clock = 0.0  # its work over its share: the least goes next
        self.memory = 0  # the bytes that it is expected to take
        self.is_divisible = False  # its last task left several parts
        if isinstance(start, Solution):
            start = Frontier(NO_JOB, start, start.weight, start.weight, [])
        self.frontier = start
        self.work_at_gain = start.work  # when it last found a better solution

    def charge(self, work: int) -> None:
        self.clock += work / (self.share * self.engine.advantage(self.frontier))

    @property
    def bound(self) -> int:
        frontier = self.frontier
        return frontier.best.weight if frontier.finished else frontier.upper_bound

    def gap(self, best: int) -> int | None:
        """How far its own bound, if it has one yet, is above `best`. It owes nothing to the clock."""
        frontier = self.frontier
        bound = frontier.job.bound(frontier.parts(), best, 0, self.engine.run.meter.deadline)
        return max(bound - best, 1) if bound < int(self.engine.problem.all_weights().sum()) else None

    def saved(self) -> SavedSearch:
        frontier = self.frontier
        return SavedSearch(frontier.work, self.bound, frontier.best.weight, self.engine.dump(frontier))


def resumed(engine: Engine, saved: SavedSearch, best: Solution) -> Frontier:
    job, stacks = engine.load(saved.state) if best.weight < saved.upper_bound else (NO_JOB, [])
    return Frontier(job, best, max(saved.upper_bound, best.weight), 0, stacks, work=saved.work)


def memory_for(kind: type[Engine], problem: Problem, run: Run, others: Iterable[Search]) -> int:
    """The bytes that an engine is expected to take. Raises MemoryError if they do not fit."""
    graph = problem.adjacency
    if not problem.is_large() or not (memory := kind.memory(problem, run)):
        return 0
    allowance = max(_ENGINE_MEMORY, _ENGINE_MEMORY_PER_ITEM * (graph.n + graph.m))
    spare = _FRACTION_OF_MACHINE * machine.memory() - sum(search.memory for search in others)
    if memory > min(allowance, spare):
        raise MemoryError
    return memory
