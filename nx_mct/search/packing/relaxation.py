"""The linear program of a conflict graph: its rows, its fractional solutions and their exact bounds."""

from typing import NamedTuple

import numpy as np

from nx_mct._native import row_tools, subgraph
from nx_mct._native.clique_rows import CliqueFinder
from nx_mct._native.dual_bound import DualBound
from nx_mct.adjacency import Adjacency, Cliques, Vertices, Weights
from nx_mct.search.model import Mask, where
from nx_mct.search.packing import cuts
from nx_mct.search.packing.cuts import STEPS_PER_CALL
from nx_mct.search.packing.effort import Effort, Steps
from nx_mct.search.packing.node import FREE, OUT, TAKEN
from nx_mct.search.packing.rows import NO_ROWS, Rows, Values, stacked
from nx_mct.search.packing.simplex import Basis, Simplex

COVER_ENTRIES = 64  # The first rows have at most this many entries per vertex. More only slow the simplex.
_FEW_ROWS = 200  # In a program of fewer rows, Gomory's cuts are hardly longer than the others.
# A clique's row may stay slack for the first number of rounds, and another cut for the second.
_ROW_AGES = (4, 2)

# Dearer cuts wait while there is a violated clique for every so many fractional vertices.
_FRACTIONS_PER_CLIQUE = 20

WHOLE = 1e-6
"""A value this near to 0 or 1 is not fractional."""

TOP_COST = 2.0**20  # the simplex's tolerances are absolute, so large costs get more digits
TRUSTED = 2.0**-32  # of the heaviest weight: a smaller gap may be the simplex's error


class Start(NamedTuple):
    """A program to start from."""

    rows: Rows = NO_ROWS
    basis: Basis | None = None


class Optimum(NamedTuple):
    """What the simplex proposes for the node with these `states`, and the bound that this proves."""

    states: Mask
    x: Values
    multipliers: Values
    dual: DualBound

    def fractional(self) -> Vertices:
        return where((self.x > WHOLE) & (self.x < 1 - WHOLE) & (self.states == FREE))

    def fits(self, states: Mask) -> bool:
        """Whether `x` agrees with what has been decided since, so that solving again would change nothing."""
        is_new = states != self.states
        return bool((abs(self.x[is_new] - (states[is_new] == TAKEN)) < 0.01).all())


class Relaxation:
    def __init__(self, adjacency: Adjacency, weights: Weights, effort: Effort, start: Start) -> None:
        self.adjacency, self.weights, self.effort = adjacency, weights, effort
        self.heaviest = int(weights.max())
        self.simplex = Simplex(adjacency.n, effort)
        self._cliques = CliqueFinder(adjacency)
        self._rows, self._ages = NO_ROWS, np.zeros(0, np.int32)
        self._unit = 2.0 ** self.heaviest.bit_length() / TOP_COST
        self._bounds = np.full(adjacency.n, FREE, np.uint8)  # the vertices' states, as the simplex has them
        self.simplex.set_costs(weights / self._unit)
        self._add(start.rows)
        if start.basis is not None:
            self.simplex.start_from(start.basis)

    def cover(self, given: Cliques | None) -> Steps[None]:
        """The first rows: the `given` cliques, and more until every edge is in one or there are too many."""
        cliques, n = self._cliques, self.adjacency.n
        found, entries = [], 0
        while given is not None and cliques.adopted < len(given.offsets) - 1 and entries < COVER_ENTRIES * n:
            found.append(cliques.adopt(*given, STEPS_PER_CALL))
            entries += len(found[-1][1])
            yield from self._pause()
        while cliques.covered < n and entries < COVER_ENTRIES * n:
            found.append(cliques.cover(STEPS_PER_CALL))
            entries += len(found[-1][1])
            yield from self._pause()
        self._add(stacked(found))

    def solve(self, states: Mask, most_iterations: int | None = None) -> Steps[Optimum]:
        states = states.copy()
        self._allow(states)
        x, multipliers = yield from self.simplex.solve(self._rows, most_iterations)
        multipliers *= self._unit
        return Optimum(states, x, multipliers, DualBound(self._rows, self.weights, states, multipliers))

    def refined(self, optimum: Optimum, best: int) -> Steps[Optimum]:
        """Iterative refinement, if the gap is too small for doubles to tell.

        The rows with large multipliers become equations. Those multipliers can then be taken out of the
        costs, which leaves small numbers for the simplex to correct.
        """
        gap = optimum.dual.above(best)
        if not 1 <= gap < TRUSTED * self.heaviest:
            return optimum
        rows, states, large = self._rows, optimum.states, 256 * gap
        is_tight = optimum.multipliers > large
        tight, kept, limits = where(is_tight), optimum.multipliers * is_tight, rows.limits[is_tight]
        unit = 64 * large / TOP_COST
        costs = DualBound(rows, self.weights, states, kept).reduced_costs / unit
        self._allow(states)
        self.simplex.set_costs(costs.clip(-TOP_COST, TOP_COST))
        self.simplex.set_row_bounds(tight, limits, limits)
        x, corrections = yield from self.simplex.solve(rows)
        self.simplex.set_row_bounds(tight, np.full(len(tight), -np.inf), limits)
        self.simplex.set_costs(self.weights / self._unit)
        dual = DualBound(rows, self.weights, states, kept, corrections * unit)
        return optimum._replace(x=x, dual=dual) if dual.bound <= optimum.dual.bound else optimum

    def separate(self, optimum: Optimum) -> Steps[bool]:
        """Add rows that `optimum` violates, and drop those that have long been slack. False if none is."""
        effort, rows, x = self.effort, self._rows, optimum.x
        costs = np.where(optimum.states == OUT, -np.inf, optimum.dual.reduced_costs / self.heaviest)
        found = Rows(*self._cliques.violated(x, costs))
        yield from self._pause()
        if rows.m and found.m * _FRACTIONS_PER_CLIQUE < len(optimum.fractional()):
            found = stacked([found, cuts.zero_half(rows, x, effort)])
            yield
        if rows.m and (not found.m or rows.m < _FEW_ROWS):
            prices = optimum.multipliers / self.heaviest
            found = stacked([found, cuts.gomory(rows, x, prices, costs, self.simplex, effort)])
            yield
        if found.m:
            self._drop_slack_rows(x)
            self._add(found)
        return found.m > 0

    def start(self) -> Start:
        return Start(self._rows, self.simplex.basis(self._rows.m))

    def restricted(self, vertices: Vertices, states: Mask) -> "Relaxation":
        """The program of the subgraph on some free vertices of a node."""
        names = np.full(self.adjacency.n, -1, np.int32)
        names[vertices] = np.arange(len(vertices))
        rows, kept = row_tools.restrict(self._rows, names, (states == TAKEN).view(np.uint8))
        basis = self.simplex.basis(self._rows.m)
        start = Start(Rows(*rows), Basis(basis.columns[vertices], basis.rows[kept]))
        self.effort.work += 100_000 + 10 * len(self._rows.columns) + len(self.adjacency.neighbours)
        return Relaxation(
            subgraph.induced(self.adjacency, vertices), self.weights[vertices], self.effort, start
        )

    def _drop_slack_rows(self, x: Values) -> None:
        rows, (clique_age, cut_age) = self._rows, _ROW_AGES
        self._ages = np.where(row_tools.slacks(rows, x) > 1e-3, self._ages + 1, 0)
        is_old = self._ages >= np.where(rows.limits > 1, cut_age, clique_age)
        if is_old.any():
            self.simplex.delete_rows(where(is_old))
            self._rows, self._ages = rows.only(where(~is_old)), self._ages[~is_old]

    def _add(self, rows: Rows) -> None:
        if rows.m:
            self.simplex.add_rows(rows)
            self._rows = stacked([self._rows, rows])
            self._ages = np.append(self._ages, np.zeros(rows.m, np.int32))
            self.effort.work += 50_000 + 10 * len(self._rows.columns)

    def _allow(self, states: Mask) -> None:
        changed, self._bounds = where(states != self._bounds), states
        self.simplex.set_bounds(changed, states[changed] == TAKEN, states[changed] != OUT)

    def _pause(self) -> Steps[None]:
        self.effort.work += 3 * self._cliques.steps
        self._cliques.steps = 0
        yield
