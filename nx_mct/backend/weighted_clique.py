"""``nx.max_weight_clique``, with NetworkX's own rules for weights."""

from typing import Any

from nx_mct import api
from nx_mct._native.weight_lists import plain_type
from nx_mct.inputs.objects import reader_of
from nx_mct.inputs.reader import MISSING, Reader
from nx_mct.inputs.source import Source


def max_weight_clique(
    graph: Any, weight: Any, time_limit: float | None, threads: int | None
) -> tuple[list[Any], int]:
    reader = reader_of(graph)
    source = Source(reader, None if weight is None else _integer_weights(reader, weight))
    result = api.proven(api.solve_source(source, time_limit=time_limit, threads=threads))
    return result.nodes, int(result.weight)


def _integer_weights(reader: Reader, name: Any) -> list[int | float]:
    values = list(reader.attribute(name))
    if plain_type(values) is int:
        return values
    for node, value in zip(reader.nodes, values, strict=True):
        if value is MISSING:
            raise KeyError(f"Node {node!r} does not have the requested weight field.")
        if not isinstance(value, int):
            raise ValueError(f"The {name!r} field of node {node!r} is not an integer.")
    return [int(value) for value in values]
