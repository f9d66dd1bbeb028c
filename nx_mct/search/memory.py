"""Lets a call come back to a search that it has stopped, when it has no checkpoint to keep it in."""

from collections.abc import Callable
from hashlib import sha256

from nx_mct.search.model import Problem
from nx_mct.search.run import Entry, Run


class MemoryStore:
    """A `Store` that lasts for one call."""

    def __init__(self) -> None:
        self._entries: dict[str, Entry] = {}

    def is_empty(self) -> bool:
        return not self._entries

    def recall(self, engine: str, problem: Problem, run: Run) -> tuple[str, Entry | None]:
        digest = sha256()
        for array in (*problem.adjacency, problem.all_weights()):
            digest.update(array.data)
        key = f"{engine}:{problem.adjacency.n}:{digest.hexdigest()}"
        return key, self._entries.get(key)

    def record(self, key: str, entry: Entry, *, finished: bool) -> None:
        if not finished or key in self._entries:
            self._entries[key] = entry

    def save_if_due(self, record: Callable[[], None]) -> None:
        pass
