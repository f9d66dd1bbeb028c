"""A proof by branch and cut, with the packing engine's program. Floating point only proposes."""

from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import domains, row_tools
from nx_mct.adjacency import Vertices
from nx_mct.certificate.writing.colouring import by_colouring
from nx_mct.certificate.writing.proof import Attempt, Block, Goal, Method, Proof, Rule
from nx_mct.errors import Refuted
from nx_mct.search.model import Mask, where
from nx_mct.search.packing.branching import PseudoCosts
from nx_mct.search.packing.cuts import are_paying
from nx_mct.search.packing.effort import Effort, Steps, T
from nx_mct.search.packing.node import FREE, OUT, TAKEN, Step
from nx_mct.search.packing.relaxation import TOP_COST, TRUSTED, Optimum, Relaxation, Start
from nx_mct.search.packing.rows import Rows, Values
from nx_mct.search.packing.simplex import Simplex

_CUT_WORK = 100_000  # Colouring gets this much work to prove a cut, before a linear program derives it.
_ROW_ENTRIES = 1_000_000  # The checker is asked to hold at most this many entries of rows at a time.
# Old rows of at most this many entries, or 256 MB, are kept to derive cuts from.
_SOURCE_ENTRIES = 32_000_000

Integers = NDArray[Any]  # of Python's unbounded integers
_Key = tuple[int, bytes, bytes]  # a row's limit, columns and coefficients
_SCALE = 2**30  # the multipliers are rounded to whole multiples of its inverse
_FIXED_TO_WRITE = 0.03  # of the free vertices; a bound that decides fewer is not worth its size
_FREE_TO_RESTART = 0.7  # of the root's vertices; once fewer are free, reductions pay again


class _Sum(NamedTuple):
    """What the checker makes of some rows and multipliers. All its numbers are times _SCALE."""

    rows: Rows  # only the rows that have a multiplier
    multipliers: Integers
    total: int  # a bound on the weight of any solution
    reduced: Integers  # by vertex: its weight, less what the rows give it


def _scaled(values: Values) -> Integers:
    scaled = np.zeros(len(values), object)
    nonzero = np.flatnonzero(values)
    scaled[nonzero] = [round(value * _SCALE) for value in values[nonzero].tolist()]
    return scaled


def _add_up(rows: Rows, multipliers: Integers, weights: NDArray[Any], states: Mask) -> _Sum:
    used = where(multipliers > 0)
    rows, multipliers, reduced = rows.only(used), multipliers[used], weights.astype(object) * _SCALE
    kept = np.flatnonzero(states[rows.columns] != OUT)
    terms = multipliers.repeat(np.diff(rows.starts))[kept] * rows.coefficients[kept].astype(object)
    np.subtract.at(reduced, rows.columns[kept], terms)
    counted = (states == TAKEN) | ((states == FREE) & (reduced > 0))
    total = (multipliers * rows.limits.astype(object)).sum() + reduced[counted].sum()
    return _Sum(rows, multipliers, total, reduced)


def _keys(rows: Rows, wanted: Vertices) -> Iterator[_Key]:
    columns, coefficients = rows.columns.tobytes(), rows.coefficients.tobytes()
    starts, stops = (4 * rows.starts[wanted]).tolist(), (4 * rows.starts[wanted + 1]).tolist()
    for limit, start, stop in zip(rows.limits[wanted].tolist(), starts, stops, strict=True):
        yield limit, columns[start:stop], coefficients[start:stop]


class _Program(Relaxation):
    @property
    def rows(self) -> Rows:
        return self._rows

    def exactly(self, optimum: Optimum, room: int) -> Steps[_Sum]:
        """The optimum's bound in integers. Where it nearly meets the room, a second solve corrects it."""
        rows, states, gap = self._rows, optimum.states, optimum.dual.above(room)
        plain = _add_up(rows, _scaled(optimum.multipliers), self.weights, states)
        if not 1 <= gap < TRUSTED * self.heaviest:
            return plain
        tight, unit = where(optimum.multipliers > 256 * gap), gap / 64
        large = np.zeros(rows.m, object)
        large[tight] = _scaled(optimum.multipliers[tight])
        costs = _add_up(rows, large, self.weights, states).reduced.astype(float) / (_SCALE * unit)
        self.simplex.set_costs(costs.clip(-TOP_COST, TOP_COST))
        self.simplex.set_row_bounds(tight, rows.limits[tight], rows.limits[tight])
        _, corrections = yield from self.simplex.solve(rows)
        self.simplex.set_row_bounds(tight, np.full(len(tight), -np.inf), rows.limits[tight])
        self.simplex.set_costs(self.weights / self._unit)
        corrected = _add_up(rows, large + _scaled(corrections * unit), self.weights, states)
        return min(plain, corrected, key=lambda found: found.total)


class CutProof:
    """A row enters the proof only once a bound uses it. The name 0 is left to `Proof.finish`."""

    def __init__(self, proof: Proof, goal: Goal, prove: Method) -> None:
        self._proof, self._goal, self._prove = proof, goal, prove
        self._effort = Effort(proof.tuning, proof.run.seed, False)
        self._program = _Program(goal.conflicts, goal.weights, self._effort, Start())
        self._costs = PseudoCosts(goal.conflicts.n)
        self._optimum: Optimum  # the program's optimum at the node in hand
        self._names: dict[_Key, int] = {}
        self._entries = 0  # the coefficients of the named rows, which the checker has to hold
        self._sources: dict[_Key, Rows] = {}  # by cut: the rows that it was made from
        self._source_entries = 0

    def write(self) -> Block:
        self._run(self._program.cover(None))
        yield from self._block(np.full(self._goal.conflicts.n, FREE, np.uint8), None)

    def _run(self, steps: Steps[T]) -> T:
        return self._effort.finish(steps, self._proof.charge)

    def _block(self, states: Mask, step: Step | None) -> Block:
        """Prove a node. `step` is the branch that led to it, or None at the root."""
        proof, goal, program = self._proof, self._goal, self._program
        while not (yield from self._closes(states, step)):
            optimum = self._optimum
            branches = self._run(self._costs.branches(program, optimum, states, goal.room))
            branches = branches or self._run(self._costs.branches(program, optimum, states, -1))
            v, value = branches[0].step.vertex, optimum.dual.above(0)
            x, within = float(optimum.x[v]), states.copy()
            domains.take(goal.conflicts, within, np.array([v], np.int32))
            proof.put(Rule.BRANCH, v)
            yield self._block(within, Step(v, True, max(1 - x, 1e-6), value))
            states[v], step = OUT, Step(v, False, max(x, 1e-6), value)

    def _closes(self, states: Mask, step: Step | None) -> Attempt:
        """Bound, fix and cut for as long as that pays. True if that ends the block."""
        proof, goal, program, tuning = self._proof, self._goal, self._program, self._proof.tuning
        gaps: list[float] = []
        is_ripe = False  # whether cuts have stopped paying, so that it is time to branch
        while True:
            free = where(states == FREE)
            room = goal.room - int(goal.weights[states == TAKEN].sum())
            if room < 0:
                raise Refuted
            has_shrunk = is_ripe and step is None and len(free) < _FREE_TO_RESTART * len(states)
            if has_shrunk or len(free) <= min(tuning.proof_small_piece, goal.conflicts.n - 1):
                yield from proof.finish(free, goal.within(free, room), self._prove)
                return True
            if is_ripe and self._optimum.fits(states):
                return False
            optimum = self._optimum = self._run(program.solve(states))
            if step is not None and not gaps:
                self._costs.learn(step, optimum.dual.above(0))
            if (yield from self._bound(optimum, states)):
                return True
            gaps.append(optimum.dual.above(goal.room))
            is_ripe = not (are_paying(gaps, tuning, at_root=step is None) and self._separate(optimum))

    def _separate(self, optimum: Optimum) -> bool:
        program, before = self._program, self._program.rows
        has_found = self._run(program.separate(optimum))
        cuts = {
            key: self._sources.get(key, before) for key in _keys(program.rows, where(program.rows.limits > 1))
        }
        self._source_entries += len(before.columns)
        if self._source_entries > _SOURCE_ENTRIES:
            self._sources, self._source_entries = {}, 0
        self._sources |= cuts
        return has_found

    def _bound(self, optimum: Optimum, states: Mask) -> Attempt:
        """Write the bound if it ends the block, or decides enough vertices to be worth its size."""
        proof, goal, program = self._proof, self._goal, self._program
        if optimum.dual.above(goal.room) >= max(1, TRUSTED * program.heaviest):
            trial = states.copy()
            optimum.dual.fix(goal.conflicts, trial, goal.room)
            if np.count_nonzero(trial != states) <= _FIXED_TO_WRITE * (states == FREE).sum():
                return False
        found = self._run(program.exactly(optimum, goal.room))
        gap = found.total - _SCALE * (goal.room + 1)
        is_decided = (states == FREE) & (abs(found.reduced) > gap) & (gap >= 0)
        dropped, taken = where(is_decided & (found.reduced < 0)), []
        states[dropped] = OUT
        for v in where(is_decided & (found.reduced > 0)).tolist():
            if states[v] == FREE:
                states[goal.conflicts.row(v)], states[v] = OUT, TAKEN
                taken.append(v)
        if self._entries > _ROW_ENTRIES:
            self._names, self._entries = {}, 0
        names = yield from self._named(found.rows)
        proof.put(Rule.BOUND)
        self._put_sum(names, found)
        proof.put_set(dropped)
        proof.put_set(np.array(taken, np.int32))
        proof.charge(200 * len(found.rows.columns) + 300 * len(states))
        if gap < 0:
            proof.put(Rule.END)
        return bool(gap < 0)

    def _put_sum(self, names: list[int], found: _Sum) -> None:
        self._proof.put(_SCALE)
        self._proof.put_pairs(names, found.multipliers)

    def _named(self, rows: Rows) -> Generator[Block, None, list[int]]:
        keys = list(_keys(rows, np.arange(rows.m, dtype=np.int32)))
        for key in keys:
            if key not in self._names:
                yield self._state(key)
        return [self._names[key] for key in keys]

    @property
    def _new_name(self) -> int:
        return len(self._names) + 1

    def _state(self, key: _Key) -> Block:
        """Write a row with its proof, and name it."""
        proof, limit = self._proof, key[0]
        columns, coefficients = np.frombuffer(key[1], np.int32), np.frombuffer(key[2], np.int32)
        if limit == 1:  # a clique
            proof.put(Rule.LEMMA, self._new_name, 1)
            proof.put_pairs(columns, coefficients)
            proof.put(Rule.END)
        else:
            order = np.argsort(columns)
            columns = columns[order]
            cut = self._goal.within(columns, limit)._replace(weights=coefficients[order].astype(np.int64))
            lemma = proof.lemma(self._new_name, columns, cut, by_colouring)
            is_short = len(columns) <= proof.tuning.proof_small_piece
            if not (is_short and (yield from proof.attempt(lemma, _CUT_WORK))):
                yield from self._derive(columns, cut, self._sources.get(key))
        self._names[key] = self._new_name
        self._entries += len(columns) + 1

    def _derive(self, columns: Vertices, cut: Goal, rows: Rows | None) -> Block:
        """Prove a cut as a rounded sum of the rows if it is one, and otherwise by colouring."""
        found = None if rows is None else self._least_sum(columns, cut, rows)
        if found is None or found.total // _SCALE > cut.room:
            yield from self._proof.lemma(self._new_name, columns, cut, by_colouring)
            return
        names = yield from self._named(found.rows)
        self._proof.put(Rule.CUT, self._new_name, cut.room)
        self._proof.put_pairs(columns, cut.weights)
        self._put_sum(names, found)

    def _least_sum(self, columns: Vertices, cut: Goal, rows: Rows) -> _Sum:
        places = np.full(self._goal.conflicts.n, -1, np.int32)
        places[columns] = np.arange(len(columns))
        arrays, kept = row_tools.restrict(rows, places, np.zeros(len(places), np.uint8))
        simplex, own = Simplex(len(columns), self._effort), Rows(*arrays)
        simplex.set_costs(cut.weights.astype(float))
        simplex.add_rows(own)
        weights, states = np.zeros(len(places), np.int64), (places >= 0) * np.uint8(FREE)
        weights[columns] = cut.weights
        return _add_up(rows.only(kept), _scaled(self._run(simplex.solve(own))[1]), weights, states)
