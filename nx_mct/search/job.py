"""Work that threads, checkpoints and clusters can handle without knowing whose it is."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias, cast

from nx_mct.adjacency import Vertices

Part: TypeAlias = Any
"""An engine's own description of some solutions, with `portion`: its estimated fraction of the search.

The description never changes, since it is read while a task runs. A part may also carry warm state, such as
a suspended search, which the one task that runs it uses up, and which pickling drops. It then has
a true `is_warm`, and a cluster tries to run it again on the worker that has the state.
"""

Stack: TypeAlias = tuple[Part, ...]
"""Any parts of one job, in any order. The last is searched first."""


class Slice(NamedTuple):
    """What a task reports when it is done, or out of budget."""

    vertices: Vertices | None  # its best solution; None if it found nothing to beat the weight it was given
    weight: int
    unfinished: Stack
    work: int
    branches: int


class Job(Protocol):
    """The search of one problem. It never changes, so threads share it, and it can be pickled."""

    def root(self) -> Stack:
        """Every solution."""

    def run(self, stack: Stack, best: int, budget: int) -> Slice:
        """Look for solutions heavier than `best`, for about `budget` work. It must not read the clock."""

    def split(self, stack: Stack, pieces: int) -> tuple[Stack, Stack]:
        """Cut off what comes next, about one of `pieces`. Returns it and the rest, which may be empty."""

    def bound(self, parts: Sequence[Part], floor: int, effort: int, give_up: float) -> int:
        """No solution of the parts outweighs the result, which is at least `floor`.

        It may spend a small part of the work `effort`, until time.monotonic() reaches `give_up`.
        """


NO_JOB = cast(Job, None)
"""The job of a search that is finished before it has begun."""
