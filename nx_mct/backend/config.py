"""What the backend adds to ``nx.config``."""

from typing import Any

from networkx.utils.configs import BackendPriorities, Config


class MctConfig(Config):  # type: ignore[misc]
    """Settings of nx-mct. A keyword of the same name overrides each.

    Parameters
    ----------
    threads : int or None
        The most threads that a search may use. None leaves it to ``NX_MCT_THREADS``, or else
        to the cores that the process may use.
    time_limit : float or None
        Seconds after which an unfinished search raises ``nx_mct.TimeLimitReached``. None is no limit.
    """

    threads: int | None
    time_limit: float | None

    def _on_setattr(self, key: str, value: Any) -> int | float | None:
        if value is None:
            return None
        from nx_mct import options  # This is too heavy for `import networkx`, which sets only None.

        return options.check_threads(value) if key == "threads" else options.check_time_limit(value)


class _WithOurPriority:
    """A descriptor for one function's priority, until the user sets that: "mct" joins if `algos` has it."""

    def __get__(self, priorities: Any, owner: type | None = None) -> Any:
        if priorities is None:
            return self
        return [*priorities.generators, "mct"] if "mct" in priorities.algos else priorities.generators


def serve_under_the_priority(*names: str) -> None:
    """Lets ``backend_priority = ["mct"]`` reach these functions, which return graphs.

    NetworkX gives such functions a priority of their own, since most backends return their own kind of
    graph. This backend returns NetworkX's kind. The priority of other backends does not change.
    """
    for name in names:
        setattr(BackendPriorities, name, _WithOurPriority())
