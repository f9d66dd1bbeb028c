"""What an engine provides, so that the scheduler can search for it."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from nx_mct.search.job import Job, Part, Stack
from nx_mct.search.model import Problem, Solution
from nx_mct.search.run import Run
from nx_mct.search.state import State


@dataclass(slots=True)
class Frontier:
    """What a search has found, and what it has left. Every solution heavier than `best` is in a stack.

    Ctrl-C can strike between any two lines, so work is always added in its new place before it is
    removed from the old. At worst a part is then there twice.
    """

    job: Job
    best: Solution
    upper_bound: int
    heuristic_weight: int
    waiting: list[Stack]  # the last stack is searched next
    under_way: dict[int, Stack] = field(default_factory=dict)  # by task number
    work: int = 0

    @property
    def finished(self) -> bool:
        return self.best.weight >= self.upper_bound or not (self.waiting or self.under_way)

    def stacks(self) -> list[Stack]:
        return [*self.waiting, *self.under_way.values()]

    def parts(self) -> list[Part]:
        return [part for stack in self.stacks() for part in stack]

    def fraction_done(self) -> float:
        return 1.0 if self.finished else min(max(1 - sum(part.portion for part in self.parts()), 0.0), 1.0)

    def tighten(self, seconds: float, *, thoroughly: bool = False) -> int:
        """Lower `upper_bound` to what the unfinished work allows, as far as is quick, and return it."""
        bound = self.best.weight
        if not self.finished:
            bound = self.job.bound(self.parts(), bound, self.work * thoroughly, time.monotonic() + seconds)
        self.upper_bound = max(min(self.upper_bound, bound), self.best.weight)
        return self.upper_bound

    def start_over(self, job: Job, stack: Stack) -> None:
        """Search afresh with another job, whose root must be this one's too."""
        self.waiting = [job.root()]
        self.under_way = {}
        self.job = job
        self.waiting = [stack]


class Engine(ABC):
    """One way to search one problem. Its steps may raise Expired at the deadline."""

    name: ClassVar[str]  # for `Result.engine`
    variant: ClassVar[str] = ""  # tells the engine from another engine of the same name
    independent: ClassVar[bool] = True  # it takes a conflict graph; False if it takes the complement
    knows_its_progress: ClassVar[bool] = False  # its portions foretell its work, better than its bound does
    proves: ClassVar[bool] = True  # False for a local search, whose work never runs out
    takes_subproblems: ClassVar[bool] = False  # `load` takes a state that has nothing but `Subproblems`

    def __init__(self, problem: Problem, run: Run, work_of_race: int = 0) -> None:
        self.problem, self.run = problem, run
        self.work_of_race = work_of_race  # when this engine joined the race

    @classmethod
    def key(cls) -> str:
        """The name under which a checkpoint keeps the engine's search."""
        return cls.name + cls.variant

    @classmethod
    def subproblems_of(cls, state: State, problem: Problem, run: Run) -> State | None:
        """All the open work of one of its states, for another engine to take."""
        return {"subproblems": state["subproblems"]} if "subproblems" in state else None

    @classmethod
    def can_run(cls, problem: Problem, run: Run) -> bool:
        """Whether the engine can take the problem. If not, it stays out, even as the first in a lineup."""
        return True

    @classmethod
    def memory(cls, problem: Problem, run: Run) -> int:
        """About the bytes that its search of a large graph will take, beyond the problem's own."""
        return 0

    @classmethod
    def may_win(cls, problem: Problem, run: Run) -> bool:
        """Asked only when the engine is due to join, so this may cost more than choosing a lineup does."""
        return True

    def is_prompt(self, frontier: Frontier) -> bool:
        """Whether a task ends soon after its budget. One pass over a large graph takes too long."""
        return not self.problem.is_large()

    @abstractmethod
    def start(self, best: Solution) -> Frontier | Solution | None:
        """The search for something heavier than `best`; an optimum that needs none; or None to stay out."""

    @abstractmethod
    def dump(self, frontier: Frontier) -> State:
        """The job and the stacks of an unfinished search, in a form that no rule or threshold affects."""

    @abstractmethod
    def load(self, state: State) -> tuple[Job, list[Stack]]:
        """Undoes `dump`. Compiled code trusts its input, so this checks all of it, with `state.py`."""

    def local_search(self, frontier: Frontier, seed: int, budget: int, target: int) -> Stack:
        """A task that only looks for a good solution, if one is due. What it leaves undone is dropped."""
        return ()

    def with_best(self, stack: Stack, best: Solution) -> Stack:
        """The stack as its next task gets it, for a job that needs more of `best` than its weight."""
        return stack

    def fraction_done(self, frontier: Frontier) -> float:
        """The progress that the user sees. It may cost some work, but must not change the search."""
        return frontier.fraction_done()

    def advantage(self, frontier: Frontier) -> float:
        """A factor on the engine's share and on the others' delays, by what it has learnt of the graph."""
        return 1.0

    def is_review_due(self, frontier: Frontier) -> bool:
        return False

    def review(self, frontier: Frontier) -> tuple[Job, Stack] | None:
        """May improve the frontier's solution and bound, and may give a better way to do the whole search."""
        return None
