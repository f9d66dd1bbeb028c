"""What is kept of a problem while its search is stopped: between its turns, or between calls."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from nx_mct.search.model import Outcome, Problem
from nx_mct.search.reduction import Reduction
from nx_mct.search.state import State


class SavedSearch(NamedTuple):
    """What one engine has left to do."""

    work: int
    upper_bound: int
    beaten: int  # the state lacks the solutions of up to this weight
    state: State


class SavedPiece(NamedTuple):
    outcome: Outcome
    unit: int  # the searches count weights in multiples of this
    searches: dict[str, SavedSearch]  # by the engine's key; any one of them that ends gives the proof


@dataclass(slots=True)
class SavedProblem:
    """The graph that is searched, and its pieces: each component, or the whole if a clique is wanted."""

    reduction: Reduction | None = None  # None if it is the problem's own graph, or the complement of that
    independent: bool = False  # as in `Problem`, of the graph that is searched
    all_halves: bool = False  # as in `Problem`, of the graph that is searched
    pieces: dict[int, SavedPiece] = field(default_factory=dict)  # by their lowest vertex
    is_plain: bool = False  # one of the paper's plainer algorithms began it, and those take no complement

    def reduce(self, further: Reduction) -> None:
        self.reduction = further if self.reduction is None else self.reduction.then(further)

    def begin(self, searched: Problem) -> None:
        """The reductions are over, and this is what they have left."""
        self.independent, self.all_halves = searched.independent, searched.all_halves
        self.reduction = self.reduction and self.reduction._replace(adjacency=searched.adjacency)


class Store(Protocol):
    """Keeps searches from one call to the next. A fault in what it holds raises `Damaged`."""

    def recall(self, problem: Problem, deadline: float) -> SavedProblem:
        """What earlier calls did for this problem. The search changes it, and each save writes it."""

    def save_if_due(self, bring_up_to_date: Callable[[], None]) -> None: ...
