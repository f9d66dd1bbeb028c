"""--vertex-cover. The flags and the output are about the cover, and the search is for what it leaves out."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from nx_mct._native.subgraph import faulty_pair
from nx_mct.graph import Graph
from nx_mct.inputs.covers import without
from nx_mct.inputs.objects import GraphReader
from nx_mct.inputs.source import Source
from nx_mct.inputs.weights import read_weights
from nx_mct.result import Result
from nx_mct.search.transforms.floats import rounded


class Cover:
    """A vertex-cover job. Its `source`, `weights` and `options` pose the search for the independent set."""

    def __init__(self, graph: Graph, weight: str | None, options: dict[str, Any]) -> None:
        reader = GraphReader(graph)
        self._nodes = reader.nodes
        self._given = None if weight is None else read_weights(reader, weight)
        self._floats = any(isinstance(value, float) for value in self._given or ())
        self._total = self._weight_of(range(len(graph)))
        self.options = dict(options)
        required = set(self.options.pop("containing", ()))
        forced = {*reader.loops(), *(self._vertices(required) if required else ())}
        self.weights = without(self._given, len(graph), forced)
        self.source = Source(reader, self.weights, self._given)
        if "initial" in options:
            self.options["initial"] = self._left_out_by(set(options["initial"]), forced, graph)
        if "stop_at" in options and abs(options["stop_at"]) != math.inf:
            self.options["stop_at"] = self._total - Fraction(options["stop_at"])

    def _vertices(self, nodes: set[Any]) -> list[int]:
        return [v for v, node in enumerate(self._nodes) if node in nodes]

    def _others(self, nodes: Iterable[Any]) -> list[int]:
        left_out = set(nodes)
        return [v for v, node in enumerate(self._nodes) if node not in left_out]

    def _left_out_by(self, cover: set[Any], forced: set[int], graph: Graph) -> list[Any]:
        rest = [v for v in self._others(cover) if v not in forced]
        if pair := faulty_pair(graph._adjacency, np.array(rest, np.int32), True):
            u, v = (self._nodes[end] for end in pair)
            raise ValueError(f"--initial is not a vertex cover: it has neither {u!r} nor {v!r}")
        return [self._nodes[v] for v in rest]

    def _weight_of(self, vertices: Iterable[int]) -> Fraction:
        if self._given is None:
            return Fraction(sum(1 for _ in vertices))
        values = (self._given[v] for v in vertices)
        return Fraction(sum(map(Fraction, values) if self._floats else values))

    def _number(self, exact: Fraction, *, is_bound: bool = False) -> int | float:
        if not self._floats:
            return int(exact)
        return -rounded(-exact, up=True) if is_bound else rounded(exact, up=False)

    def result(self, found: Result) -> tuple[Result, int | float]:
        """The cover, and a proven lower bound."""
        vertices = self._others(found.nodes)
        weight = self._number(self._weight_of(vertices))
        first, bound = (
            self._number(self._total - Fraction(value), is_bound=True) if value != math.inf else -value
            for value in (found.heuristic_weight, found.upper_bound)
        )
        nodes = [self._nodes[v] for v in vertices]
        cover = dataclasses.replace(
            found, nodes=nodes, weight=weight, upper_bound=weight, heuristic_weight=max(first, weight)
        )
        return cover, weight if found.optimal else bound

    def all_of(self, sets: Iterable[list[Any]]) -> Iterator[list[Any]]:
        """The cover that each independent set leaves. If there is no set, the one cover has every node."""
        nodes = None
        for nodes in sets:
            yield [self._nodes[v] for v in self._others(nodes)]
        if nodes is None:
            yield list(self._nodes)
