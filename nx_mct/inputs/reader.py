"""What the solver needs from each kind of graph object."""

import math
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any

from nx_mct._native.subgraph import induced
from nx_mct.adjacency import Adjacency, Cliques, Vertices


class _Missing(Enum):  # A member of an Enum keeps its identity through a pickle.
    MISSING = "missing"


MISSING: Any = _Missing.MISSING
"""Stands for the attribute of a node that does not have it."""


class Reader:
    """Reads one graph. Making a reader takes O(n) and touches no edge."""

    nodes: Sequence[Any]
    """The user's labels: vertex v is ``nodes[v]``."""
    cliques: Cliques | None = None
    """The cliques that `Graph.from_sets` made the graph from."""
    is_whole_sparse: bool | None = None
    """Whether the whole graph is sparse, if this reads only a subgraph of it."""

    def attribute(self, name: Any) -> Sequence[Any]:
        """The value of an attribute at each node, or MISSING."""
        raise NotImplementedError

    def attribute_names(self) -> Iterable[Any]:
        return ()

    def read(self, deadline: float) -> Adjacency:
        raise NotImplementedError

    def read_among(self, vertices: Vertices) -> Adjacency:
        """The subgraph on a few rising vertices. A reader whose `read` is slow must not read the rest."""
        return induced(self.read(math.inf), vertices)

    def loops(self) -> Sequence[int]:
        """The vertices that have a self-loop. A matrix has none: its diagonal means nothing."""
        return ()

    def read_for_maximum(self, deadline: float, weights: list[int | float] | None) -> tuple[Adjacency, bool]:
        """A subgraph that has every maximum clique, and whether the whole graph is sparse."""
        adjacency = self.read(deadline)
        return adjacency, adjacency.is_sparse
