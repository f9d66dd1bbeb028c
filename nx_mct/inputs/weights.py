"""Turns the `weight` argument into one plain, finite number for each node."""

import math
import numbers
import sys
from collections.abc import Iterable, Sequence, Set
from itertools import islice
from typing import Any

import numpy as np

from nx_mct._native.weight_lists import plain_type
from nx_mct.extras import is_instance
from nx_mct.inputs.reader import MISSING, Reader


def read_weights(reader: Reader, weight: Any) -> list[int | float]:
    """The weights that an attribute name, a mapping or a sequence gives, in the graph's order."""
    nodes = reader.nodes
    if type(weight) is np.ndarray and weight.dtype.kind == "i" and weight.shape == (len(nodes),):
        plain: list[int | float] = weight.tolist()  # Integers need no check, which would slow a tiny call.
        return plain
    if is_in_order(weight):
        values, absent = _in_order(weight, nodes), "has no weight"
    elif _is_name(weight):
        stored, absent = reader.attribute(weight), f"has no attribute {weight!r}"
        values = _listed(stored) if isinstance(stored, np.ndarray) else list(stored)
    elif is_instance(weight, "pandas", "Series"):
        values, absent = _aligned(weight, nodes), "has no weight"
    else:
        values, absent = _look_up(weight, nodes), "is not a key of the weights"
    if plain_type(values):
        return values
    return [
        value if type(value) is float and math.isfinite(value) else _plain_number(node, value, absent)
        for node, value in zip(nodes, values, strict=True)
    ]


def is_in_order(weight: Any) -> bool:
    """Whether `weight` lists values in the graph's order, being neither an attribute name nor a mapping."""
    if type(weight) is list or type(weight) is np.ndarray:
        return True
    return not (_is_name(weight) or hasattr(weight, "keys") or _is_networkx_view(weight))


def _is_name(weight: Any) -> bool:
    return isinstance(weight, str | bytes) or not isinstance(weight, Iterable)


def _is_networkx_view(weight: Any) -> bool:
    """`G.nodes(data=...)` and `G.degree` are mappings from nodes, though they have no `keys`."""
    views = "networkx.classes.reportviews"
    return is_instance(weight, views, "NodeDataView") or is_instance(weight, views, "DiDegreeView")


def _look_up(mapping: Any, nodes: Sequence[Any]) -> list[Any]:
    values = []
    for node in nodes:
        try:
            values.append(mapping[node])
        except KeyError:
            values.append(MISSING)
    return values


def _aligned(series: Any, nodes: Sequence[Any]) -> list[Any]:
    """The value of a pandas Series at each node, matched by label with no Python loop."""
    wanted, index = sys.modules["pandas"].Index(nodes, tupleize_cols=False), series.index.to_flat_index()
    if not index.is_unique:
        needed = index.isin(wanted)
        series, index = series[needed], index[needed]
        for label in index[index.duplicated()][:1].tolist():
            raise ValueError(f"node {label!r} is in the index of the weights more than once")
    places = index.get_indexer(wanted)
    for v in np.flatnonzero(places < 0)[:1].tolist():
        raise KeyError(
            f"node {nodes[v]!r} is not in the index of the weights: a Series is aligned by label, "
            "so for the order of its values pass weight.to_numpy()"
        )
    chosen = series.iloc[places]
    return list(chosen.tolist()) if chosen.hasnans else _listed(np.asarray(chosen))


def _listed(array: Any) -> list[Any]:
    if array.dtype.kind in "mM":  # `tolist` would turn some dates and durations into valid integers.
        return list(array)
    values: list[Any] = (array.astype(np.uint8) if array.dtype.kind == "b" else array).tolist()
    return values


def _in_order(weight: Any, nodes: Sequence[Any]) -> list[Any]:
    if type(weight) is list:
        values = weight.copy()
    elif hasattr(weight, "__array__"):
        array = np.asanyarray(weight)
        if array.ndim != 1:
            raise ValueError(f"the weights must have one dimension, not the shape {array.shape}")
        values = _listed(array)
    elif isinstance(weight, Set):
        raise TypeError("weight must be an attribute name, a mapping or a sequence: a set has no order")
    else:
        values = list(islice(weight, len(nodes) + 1))  # an iterator may be endless
    if len(values) < len(nodes):
        counts = f"there are {len(values):,} weights for {len(nodes):,} nodes"
        raise ValueError(f"{counts}: node {nodes[len(values)]!r} has none")
    if len(values) > len(nodes):
        count = f"{len(weight):,}" if hasattr(weight, "__len__") else "too many"
        last = f": the last node is {nodes[-1]!r}" if len(nodes) else ""
        raise ValueError(f"there are {count} weights for {len(nodes):,} nodes{last}")
    return values


def _plain_number(node: Any, value: Any, absent: str) -> int | float:
    if value is MISSING:
        raise KeyError(f"node {node!r} {absent}")
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, float | np.floating) and math.isfinite(value):
        # A long double holds whole numbers that a double would round.
        return int(value) if value != float(value) and value == int(value) else float(value)
    raise ValueError(f"the weight of node {node!r} is {value!r}, but must be an integer or a finite float")
