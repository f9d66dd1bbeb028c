"""The parts of a clique search."""

from itertools import takewhile
from typing import NamedTuple

import numpy as np

from nx_mct.adjacency import Vertices
from nx_mct.search.job import Stack


class Subproblem(NamedTuple):
    """The cliques that extend `clique` with `candidates`, at least one of them from `branches`.

    The candidates are in the order of the search, and `branches` are some of them in that same order,
    to be tried from the right. None leaves the choice of branches to the kernel.
    """

    clique: Vertices
    candidates: Vertices
    branches: Vertices | None
    portion: float  # its estimated fraction of the whole search


class Sweep(NamedTuple):
    """In a sparse instance, the cliques whose last vertex is in ``range(first, stop)``."""

    first: int
    stop: int
    portion: float


def is_orbit(part: Subproblem | Sweep) -> bool:
    """Whether the part is one of the siblings that orbital branching makes, and has not been started."""
    return isinstance(part, Subproblem) and part.branches is None and len(part.clique) > 0


def without(candidates: Vertices, some: Vertices) -> Vertices:
    kept = np.ones(candidates.max() + 1, np.bool_)
    kept[some] = False
    return candidates[kept[candidates]]


def split(stack: Stack, pieces: int, growth: float = 0.0) -> tuple[Stack, Stack]:
    """Cut off what comes next, about one of `pieces`. Returns it and the rest, which may be empty.

    A branch's portion goes as its number of candidates to the power `growth`.
    """
    if len(stack) > 1:
        orbits = max(len(list(takewhile(is_orbit, stack))), 1)
        return stack[1:orbits:2] + stack[orbits:], stack[:orbits:2]
    whole = stack[0]
    if isinstance(whole, Sweep):
        count = whole.stop - whole.first
        if count < 2:
            return stack, ()
        cut = max(count // pieces, 1)
        portion = whole.portion * cut / count
        middle = whole.first + cut
        return (Sweep(whole.first, middle, portion),), (Sweep(middle, whole.stop, whole.portion - portion),)
    if whole.branches is None or len(whole.branches) < 2:
        return stack, ()
    cut = max(len(whole.branches) // pieces, 1)
    after_cut, after_all = (
        (1 - k / len(whole.candidates)) ** (growth + 1) for k in (cut, len(whole.branches))
    )
    portion = whole.portion * (1 - after_cut) / (1 - after_all)
    taken, left = whole.branches[-cut:], whole.branches[:-cut]
    return (
        (Subproblem(whole.clique, whole.candidates, taken, portion),),
        (Subproblem(whole.clique, without(whole.candidates, taken), left, whole.portion - portion),),
    )
