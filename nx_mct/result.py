"""What a search reports."""

from dataclasses import dataclass
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Result:
    """The best clique (or independent set) found, and what is proven about it.

    Attributes
    ----------
    nodes : list
        The graph's own labels, in the graph's order.
    weight : int or float
        Their total weight; their number, without weights.
    upper_bound : int or float
        Proven: no solution weighs more. It equals `weight` if `optimal`.
    optimal : bool
        False only if a time limit, Ctrl-C, `stop_at` or `at_least` ended the search before the proof.
    algorithm : str
        The algorithm that any clique search of the call used: the one asked for, or ``"k5_mcs1"`` for
        ``"k5_mct"`` without weights at density <= 0.1. `engine` says whether such a search gave the answer.
    kernel : str
        The instruction set: ``"avx512"``, ``"avx2"`` or ``"portable"``.
    branches : int
        Nodes of the search tree, below the root.
    heuristic_weight : int or float
        The best weight that was reached without branching.
    seconds : float
        The whole call, conversion included.
    engine : str
        What gave the proof, or the bound: ``"clique"``, ``"packing"``, ``"branch-and-reduce"``,
        ``"core-guided"``, ``"filtering"``, ``"annealing"``, ``"reductions"``, ``"paper"`` or
        ``"checkpoint"``; or ``"none"`` if the call stopped before any of them. Of several components, the
        last to be searched counts.
    """

    nodes: list[Any]
    weight: int | float
    upper_bound: int | float
    optimal: bool
    algorithm: str
    kernel: str
    branches: int
    heuristic_weight: int | float
    seconds: float
    engine: str = "clique"


class Progress(NamedTuple):
    """What a `progress` callback receives. `done` is an estimate from 0 to 1."""

    weight: int | float
    upper_bound: int | float
    done: float
    seconds: float
