"""A vertex cover is what an independent set leaves out. It must also hold each node that has a loop."""

from collections.abc import Iterable
from typing import Any

from nx_mct.inputs.objects import reader_of
from nx_mct.inputs.source import Source
from nx_mct.inputs.weights import read_weights


def without(weights: list[int | float] | None, n: int, vertices: Iterable[int]) -> list[int | float] | None:
    """The weights with these vertices at 0, so that no independent set takes them."""
    if not (barred := list(vertices)):
        return weights
    lowered: list[int | float] = [1] * n if weights is None else list(weights)
    for v in barred:
        lowered[v] *= 0
    return lowered


def load_for_cover(G: Any, options: dict[str, Any]) -> Source:
    """The source whose independent set a cover leaves out. It removes the weight from `options`."""
    reader, weight = reader_of(G), options.pop("weight", None)
    weights = None if weight is None else read_weights(reader, weight)
    loops = set() if options.get("complement") else set(reader.loops())
    if loops and options.get("certificate") is not None:
        raise ValueError("a certificate knows nothing of self-loops: remove the nodes that have one")
    source = Source(reader, without(weights, len(reader.nodes), loops), weights)
    for name in ("containing", "initial") if loops else ():
        vertices = source.vertices_of(options.get(name, ()), name).tolist()
        options[name] = source.labels_of(vertices)  # The option may be an iterator, which is now used up.
        for node in source.labels_of(v for v in vertices if v in loops):
            raise ValueError(f"{name} has {node!r}, which has a loop, and so must be in the cover")
    return source
