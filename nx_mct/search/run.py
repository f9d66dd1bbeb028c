"""The options and the running account of one call, shared by all the searches that it makes."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from nx_mct.adjacency import Vertices

if TYPE_CHECKING:
    from nx_mct.search.checkpoint import Checkpoint

Reporter = Callable[[int, int, float], None]
"""Takes the best weight, the upper bound and the share done."""


class Outcome(NamedTuple):
    """A valid solution, in rising order, and a proven bound. It is optimal if they meet."""

    vertices: Vertices
    weight: int
    upper_bound: int
    heuristic_weight: int

    def joined(self, other: "Outcome") -> "Outcome":
        """The better solution and the better bound of two outcomes of one problem."""
        return (other if other.weight > self.weight else self)._replace(
            upper_bound=min(self.upper_bound, other.upper_bound),
            heuristic_weight=max(self.heuristic_weight, other.heuristic_weight),
        )


@dataclass(slots=True)
class Run:
    kernel: str
    algorithm: str = "k5_mct"
    tuned: bool = True
    threads: int | None = None  # None: as many as the process may use
    seed: int = 0  # from 0 to 2**64 - 1
    deadline: float = math.inf  # on time.monotonic()'s clock
    work_limit: float = math.inf  # in the kernel's units of work, about a nanosecond each
    checkpoint: "Checkpoint | None" = None
    client: Any = None  # a distributed.Client
    work: int = field(default=0, init=False)
    branches: int = field(default=0, init=False)
    interrupted: bool = field(default=False, init=False)  # set by whoever catches Ctrl-C

    @property
    def stopped(self) -> bool:
        """Whether every search must now return what it has."""
        return self.interrupted or self.work >= self.work_limit or time.monotonic() >= self.deadline
