"""What a reader returns, and a way to build it."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_mct.files import limits
from nx_mct.tables.faults import check_memory
from nx_mct.tables.parts import Parts, parts_of
from nx_mct.tables.spelling import number_or_text


class Reading(NamedTuple):
    parts: Parts
    how: str  # the words that follow "read as" in the command's report
    line: int | None = None  # the line where the graph starts, in a file that may hold several graphs


class Builder:
    """Gathers a graph whose nodes have ids and attributes."""

    def __init__(self) -> None:
        self.vertex_of: dict[Hashable, int] = {}
        self.records: list[dict[str, Any]] = []
        self.ends: list[int] = []

    def vertex(self, node: Hashable, defaults: Mapping[str, Any] | None = None) -> int:
        """A new node gets the defaults."""
        v = self.vertex_of.setdefault(node, len(self.records))
        if v == len(self.records):
            self.records.append(dict(defaults or ()))
        return v

    def parts(self, labels: Sequence[Any] | None = None) -> Parts:
        """A node that lacks an attribute has None."""
        names = dict.fromkeys(name for record in self.records for name in record)
        check_memory(len(names) * len(self.records) * 8 * limits.MEMORY_PER_BYTE)
        attributes = {name: [number_or_text(record.get(name)) for record in self.records] for name in names}
        return parts_of(
            np.array(self.ends, np.int32).reshape(-1, 2), labels or list(self.vertex_of), attributes
        )
