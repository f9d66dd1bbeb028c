"""What a `Graph` is made of."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from nx_mct._native.edges import from_pairs
from nx_mct.adjacency import Adjacency, Vertices, loops_in


class Parts(NamedTuple):
    adjacency: Adjacency
    labels: Sequence[Any]
    attributes: Mapping[str, Sequence[Any]]
    loops: Vertices | None


def parts_of(
    pairs: Vertices, labels: Sequence[Any], attributes: Mapping[str, Sequence[Any]] | None = None
) -> Parts:
    return Parts(from_pairs(pairs, len(labels)), labels, attributes or {}, loops_in(pairs))
