"""A graph in the form and order that the kernels search."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices, Weights
from nx_mct.search import kernels
from nx_mct.search.clique.subproblem import Subproblem, Sweep
from nx_mct.search.job import Slice, Stack
from nx_mct.search.model import NO_VERTICES
from nx_mct.tuning import Tuning

if TYPE_CHECKING:
    from nx_mct._native.heuristic import LocalSearch
    from nx_mct._native.kernel import Workspace

# Work takes this many times longer in a matrix beyond the cache, whose slices must still end in time.
_UNCACHED_SLOWDOWN = 8
_SUBTREE_GROWTH = 0.85  # This factor was fitted on random graphs. A poor value only adds noise.


class Earlier(NamedTuple):
    """Compressed rows of each vertex's lower neighbours, and a bound on its cliques with them."""

    offsets: NDArray[np.int64]
    neighbours: Vertices
    ceilings: Weights


@dataclass(slots=True)
class Instance:
    """Vertices 0..n-1, at least one, with the densest part first. Never changed, so threads share it.

    A dense instance has `rows`, a matrix of bits. A sparse one has `earlier`.
    """

    names: Vertices  # each vertex's number in the graph that was given
    weights: Weights  # all 1 unless `weighted`
    rows: NDArray[np.uint64] | None
    earlier: Earlier | None
    largest_subproblem: int
    weighted: bool
    resort: bool  # whether subproblems are sorted again: the paper's stage 1
    inherit: bool  # whether they may inherit colours: the paper's stage 3
    density: float
    tuning: Tuning
    kernel: str = field(default_factory=kernels.chosen)
    _idle: "list[Workspace]" = field(default_factory=list, init=False)  # fresh memory costs page faults

    def __reduce__(self) -> tuple[type["Instance"], tuple[object, ...]]:
        """Without the kernel, which the machine that loads it chooses."""
        return Instance, tuple(getattr(self, item.name) for item in fields(self)[:-2])

    def root(self) -> Stack:
        n = len(self.names)
        if self.rows is None:
            return (Sweep(0, n, 1.0),)
        return (Subproblem(NO_VERTICES, np.arange(n, dtype=np.int32), None, 1.0),)

    def growth(self) -> float:
        """A search of k vertices takes about k to this power, which is higher in a denser graph."""
        sparsity = max(-math.log(max(self.density, 1e-9)), 0.05)
        return _SUBTREE_GROWTH * math.log(self.largest_subproblem + 1) / math.sqrt(sparsity)

    def workspace(self) -> "Workspace":
        """A workspace for the calling thread alone."""
        try:
            return self._idle.pop()
        except IndexError:
            workspace: Workspace = kernels.load("kernel", self.kernel).Workspace(self)
            return workspace

    def search(self, stack: Stack, best: int, budget: int) -> Slice:
        """As `Job.run`, by the kernel alone and in the instance's own numbers."""
        workspace = self.workspace()
        if self.rows is not None and len(self.names) > self.tuning.matrix_vertices:
            budget = budget // _UNCACHED_SLOWDOWN + 1
        result = workspace.search_slice(stack, best, budget)
        self._idle.append(workspace)
        return result

    def local_search(self, weights: Weights, seed: int) -> "LocalSearch":
        heuristic = kernels.load("heuristic", self.kernel)
        search: LocalSearch = heuristic.LocalSearch(self.rows, weights, seed)
        return search

    def restricted(self, vertices: Vertices) -> "Instance":
        """The dense instance whose vertex i is this one's `vertices[i]`."""
        return replace(
            self,
            names=self.names[vertices],
            weights=self.weights[vertices],
            rows=self.workspace().rows_of(vertices),
            earlier=None,
            largest_subproblem=len(vertices),
        )

    def bound(self, part: Subproblem | Sweep, workspace: "Workspace") -> int:
        """No clique of the part weighs more."""
        if isinstance(part, Subproblem):
            return workspace.bound(part)
        assert self.earlier is not None
        return int(self.earlier.ceilings[part.first : part.stop].max())

    def colour_bound(self) -> int:
        return self.bound(self.root()[0], self.workspace())
