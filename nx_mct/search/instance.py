"""A graph in the form and order that the kernels search."""

from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Vertices, Weights
from nx_mct.search import kernels, orbits
from nx_mct.search.subproblem import NO_VERTICES, Slice, Stack, Subproblem, Sweep, is_orbit

if TYPE_CHECKING:
    from nx_mct._native.heuristic import LocalSearch
    from nx_mct._native.kernel import Workspace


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
    kernel: str
    weighted: bool
    resort: bool  # the paper's stage 1
    inherit: bool  # the paper's stage 3
    density: float
    _idle: "list[Workspace]" = field(default_factory=list, init=False)  # fresh memory costs page faults

    def __reduce__(self) -> tuple[type["Instance"], tuple[object, ...]]:
        return Instance, tuple(getattr(self, item.name) for item in fields(self) if item.init)

    def root(self) -> Stack:
        n = len(self.names)
        if self.rows is None:
            return (Sweep(0, n, 1.0),)
        return (Subproblem(NO_VERTICES, np.arange(n, dtype=np.int32), None, 1.0),)

    def workspace(self) -> "Workspace":
        """One for the calling thread alone."""
        try:
            return self._idle.pop()
        except IndexError:
            workspace: Workspace = kernels.load("kernel", self.kernel).Workspace(self)
            return workspace

    def _search_slice(self, stack: Stack, best: int, budget: int) -> Slice:
        workspace = self.workspace()
        result = workspace.search_slice(stack, best, budget)
        self._idle.append(workspace)
        return result

    def local_search(self, rows: NDArray[np.uint64], weights: Weights, seed: int) -> "LocalSearch":
        search: LocalSearch = kernels.load("heuristic", self.kernel).LocalSearch(rows, weights, seed)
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

    def search(self, stack: Stack, best: int, budget: int) -> Slice:
        """Search for about `budget` work."""
        if not is_orbit(stack[-1]):
            return self._search_slice(stack, best, budget)
        # An orbit's subproblem may have symmetries of its own. Look for them if it proves hard.
        # That can overshoot, so the many easy ones get only a part of the budget.
        clique, work, branches = None, 0, 0
        while stack and is_orbit(top := stack[-1]) and 4 * work < budget:
            assert isinstance(top, Subproblem)
            result = self._search_slice((top,), best, orbits.cost(len(top.candidates)))
            children, spent = self.split_by_symmetry(top) if result.unfinished else ((), 0)
            stack = stack[:-1] + (children or result.unfinished)
            work, branches = work + result.work + spent, branches + result.branches
            if result.clique is not None:
                clique, best = result.clique, result.weight
        return Slice(clique, best, stack, work, branches)

    def split_by_symmetry(self, part: Subproblem) -> tuple[Stack, int]:
        """See `orbits.split`."""
        if not 1 < len(part.candidates) <= orbits.MOST_VERTICES:
            return (), 0
        return orbits.split(part, self.workspace().rows_of(part.candidates), self.weights[part.candidates])

    def improve(self, around: int, seed: int, target: int, budget: int) -> Slice:
        """Local search: in the whole of a dense instance, or `around` one vertex of a sparse one."""
        if self.rows is not None:
            search = self.local_search(self.rows, self.weights, seed)
            clique, weight, work = search.clique(self.weighted, budget, target)
            return Slice(clique, weight, (), work, 0)
        assert self.earlier is not None
        offsets, neighbours, _ = self.earlier
        vertices = np.append(neighbours[offsets[around] : offsets[around + 1]], np.int32(around))
        found = self.restricted(vertices).improve(0, seed, target, budget)
        return found._replace(clique=vertices[found.clique])
