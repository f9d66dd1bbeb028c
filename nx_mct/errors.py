"""The exceptions and warnings of the package."""

import sys
import time
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from types import FrameType

from nx_mct.result import Result

OWN_FAULT = "nx-mct found a fault in its own answer: please report this graph as a bug"


class TimeLimitReached(TimeoutError):
    """The time limit ended a search before its proof. `result` has the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(
            f"the time limit ended the search: the best weight found is {result.weight}, "
            f"and the optimum is at most {result.upper_bound}"
        )
        self.result = result

    def __reduce__(self) -> tuple[type["TimeLimitReached"], tuple[Result]]:
        return type(self), (self.result,)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. It carries the best so far, for the command to print."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class Expired(Exception):
    """The deadline passed inside a step that has no partial answer. Never reaches the user."""


at_each_look: ContextVar[Callable[[], object]] = ContextVar("at_each_look", default=object)
"""A callback for each time that compiled code on this thread looks at the clock. It may raise Expired."""


def expire_if_due(deadline: float) -> None:
    at_each_look.get()()
    if time.monotonic() >= deadline:
        raise Expired


class Abandoned(Exception):
    """An attempt at a proof took more than it was allowed. Never reaches the user."""


class Refuted(Exception):
    """There is a solution heavier than the bound that a proof was to show. Never reaches the user."""


class Damaged(ValueError):
    """A stored file is damaged. This reaches the user as a plain ValueError that names the file."""


def lacks_memory(error: Exception) -> bool:
    """Under a cap on the address space, even the import of a compiled module can fail."""
    return isinstance(error, MemoryError) or "failed to map segment" in str(error)


def warn_of_directions() -> None:
    warn_caller("Edge directions are ignored for clique calculations.")


def warn_caller(message: str) -> None:
    """Warns at the nearest line outside this package and NetworkX's dispatch."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and _is_on_the_way(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def _is_on_the_way(frame: FrameType) -> bool:
    module: str = frame.f_globals.get("__name__", "")
    is_decorator = frame.f_code.co_filename.startswith("<class 'networkx.")  # NetworkX generates this code.
    return is_decorator or module.startswith(("nx_mct.", "networkx.utils."))
