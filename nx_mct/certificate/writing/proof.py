"""A proof under way: its file, its steps, and what it may still cost."""

import math
import time
from collections.abc import Callable, Generator, Sequence
from typing import Any, BinaryIO, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import colour_proof, components, ranking, subgraph
from nx_mct._native.proof_text import encoded
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.errors import Abandoned, Refuted
from nx_mct.search import dispatch
from nx_mct.search.model import Outcome, Problem, where
from nx_mct.search.run import Meter, Run

# With no time limit, a proof is given up after the work a + b times that of the search.
_PATIENCE = (60_000_000_000, 100)
LEAST_ROUND = 2_000_000  # A round has at least this much work, since less would not start a linear program.

Numbers = Sequence[int] | NDArray[Any]
Block: TypeAlias = Generator["Block", None, None]
"""Writes steps. It yields each block within it to `Proof.complete`, so that no stack grows with the depth."""
Attempt: TypeAlias = Generator[Block, None, bool]
"""Writes a whole block and returns True, or writes nothing."""

_MOST_DEPTH = 1000  # of blocks within one another, by the format
_LEMMA_WORK = 30_000  # what Python spends on starting a lemma or a search


class Rule:
    """The rules' numbers. They are no enum, since NumPy may swallow a Ctrl-C while it converts one."""

    END, BRANCH, COVER, CONFLICT, SYMMETRY, LEMMA, CUT, BOUND, MERGE = range(9)


class Hint(NamedTuple):
    """How the search solved a graph."""

    engine: str
    work: int

    @property
    def has_reduced(self) -> bool:
        return self.engine in ("branch-and-reduce", "core-guided", "reductions")

    @property
    def has_coloured(self) -> bool:
        """Whether the engine branches much as a proof by colouring does."""
        return not self.has_reduced and self.engine != "packing"


class Goal(NamedTuple):
    """What a block must prove: that no independent set of `conflicts` weighs more than `room`.

    Its vertices are those of the checker's frame, with the same numbers.
    """

    conflicts: Adjacency
    weights: Weights
    room: int
    hint: Hint
    tried: frozenset[str] = frozenset()  # the shortcuts that have nothing more to give
    is_ordered: bool = False  # whether it is in a colour order, which colouring must not sort away

    def within(self, vertices: Vertices, room: int) -> "Goal":
        """The goal for some of the vertices, which must rise."""
        conflicts = subgraph.induced(self.conflicts, vertices)
        return Goal(conflicts, self.weights[vertices], room, self.hint, is_ordered=self.is_ordered)

    def after_taking(self, v: int, is_free: NDArray[np.bool_]) -> "tuple[Vertices, Goal]":
        """The free vertices that can join v, and the goal for them."""
        can_join = is_free.copy()
        can_join[self.conflicts.row(v)] = can_join[v] = False
        vertices = where(can_join)
        return vertices, self.within(vertices, self.room - int(self.weights[v]))


def reordered(graph: Adjacency, order: Vertices) -> Adjacency:
    """The subgraph whose vertex i is `order[i]`."""
    rising = np.sort(order)
    places = np.searchsorted(rising, order).astype(np.int32)
    offsets, neighbours, _, _ = ranking.in_order(subgraph.induced(graph, rising), places, math.inf)
    return Adjacency(offsets, neighbours[: offsets[-1]])


class Proof:
    def __init__(self, file: BinaryIO, run: Run, report: Callable[[float], None]) -> None:
        self.run, self.tuning, self.write = run, run.tuning, file.write
        self.levels = _MOST_DEPTH - 1  # of nesting that the format still allows
        self._file, self._meter, self._report = file, run.meter, report
        least, factor = _PATIENCE
        self._limit = run.meter.work * (factor + 1) + least if run.meter.deadline == math.inf else 2**62
        self._done, self._reported = 0.0, -math.inf
        self._prover, self._prover_size = colour_proof.Prover(self, 0), 0

    # Work

    @property
    def allowance(self) -> int:
        """The work that the present attempt may still take."""
        return self._limit - self._meter.work

    def add(self, work: int) -> None:
        """Add work without a check, which could only throw away a block that is finished."""
        self._meter.work += work

    def charge(self, work: int, done: float = 0.0) -> None:
        """Add work, and raise Expired or Abandoned if that is due.

        `done` is the fraction of the present attempt that is written.
        """
        self._meter.work += work
        if time.monotonic() >= self._reported + self.tuning.seconds_between_reports:
            self._done, self._reported = max(self._done, min(done, 0.99)), time.monotonic()
            self._report(self._done)
        self._meter.check()
        if self.allowance < 0:
            raise Abandoned

    def attempt(self, block: Block, work: int) -> Attempt:
        """Write the block, if it takes no more than this much work."""
        place, limit = self._file.tell(), self._limit
        self._limit = min(limit, self._meter.work + work)
        try:
            yield from block
            return True
        except Abandoned:
            self._file.seek(place)
            self._file.truncate()
        finally:
            self._limit = limit
        self.charge(0)
        return False

    def solve(self, conflicts: Adjacency, weights: Weights, work: float = math.inf) -> tuple[Outcome, Hint]:
        """The search's answer, which is optimal unless it takes more than `work`."""
        if conflicts.n <= components.TINY_SIZE:
            vertices, weight, first_weight, _ = components.solve_tiny(conflicts, weights)
            return Outcome(vertices, weight, weight, first_weight, "clique"), Hint("clique", 0)
        meter = Meter(self._meter.deadline, min(work, self.allowance + 1), has_warned=True)
        run = Run(meter, self.tuning, self.run.kernel, threads=self.run.threads, seed=self.run.seed)
        outcome = dispatch.solve(Problem(conflicts, weights, True, report=lambda *_: self.charge(0)), run)
        self._meter.interrupted |= meter.interrupted
        self.charge(meter.work + _LEMMA_WORK)
        if outcome.weight < outcome.upper_bound and work == math.inf:
            raise Abandoned
        return outcome, Hint(outcome.engine, meter.work)

    def prover(self, vertices: int) -> colour_proof.Prover:
        if vertices > self._prover_size:
            self._prover, self._prover_size = colour_proof.Prover(self, vertices), vertices
        return self._prover

    # Steps

    def put(self, *numbers: int) -> None:
        text = bytearray()
        for number in numbers:
            while number >= 128:
                text.append(number & 127 | 128)
                number >>= 7
            text.append(number)
        self.write(text)

    def put_all(self, numbers: Numbers) -> None:
        try:
            self.write(encoded(np.ascontiguousarray(numbers, np.int64)))
        except OverflowError:
            self.put(*map(int, numbers))

    def put_columns(self, *columns: int | NDArray[Any]) -> None:
        """Write a table row by row. A column that is one number has it in every row."""
        self.put_all(np.column_stack(np.broadcast_arrays(*columns)).ravel())

    def put_set(self, rising: Vertices) -> None:
        gaps = np.empty(len(rising) + 1, np.int64)
        gaps[0], gaps[1:] = len(rising), rising
        gaps[2:] -= rising[:-1] + 1
        self.put_all(gaps)

    def put_pairs(self, firsts: Numbers, seconds: Numbers) -> None:
        is_small = isinstance(seconds, np.ndarray) and seconds.dtype != object
        pairs = np.empty(2 * len(firsts) + 1, np.int64 if is_small else object)
        pairs[0], pairs[1::2], pairs[2::2] = len(firsts), firsts, seconds
        self.put_all(pairs)

    def complete(self, block: Block) -> None:
        """Run the block and those within it. `Abandoned` passes outwards, as it would through calls."""
        blocks, is_abandoned = [block], False
        while blocks:
            self.levels = _MOST_DEPTH - len(blocks)
            try:
                blocks.append(blocks[-1].throw(Abandoned()) if is_abandoned else next(blocks[-1]))
                is_abandoned = self.levels < 3
            except (StopIteration, Abandoned) as end:
                blocks.pop()
                is_abandoned = isinstance(end, Abandoned)
        if is_abandoned:
            raise Abandoned

    def lemma(self, name: int, vertices: Vertices, goal: Goal, method: "Method") -> Block:
        """Prove the goal, whose vertex i is `vertices[i]`, and keep it as the row of that name."""
        self.charge(_LEMMA_WORK + 2 * len(goal.conflicts.neighbours))
        self.put(Rule.LEMMA, name, goal.room)
        self.put_pairs(vertices, goal.weights)
        yield method(self, goal)

    def close_by(self, multipliers: Sequence[int]) -> None:
        """End the block by adding up the rows 0, 1, and so on."""
        self.put(Rule.BOUND, 1)
        self.put_pairs(np.arange(len(multipliers)), multipliers)
        self.put(0, 0, Rule.END)

    def finish(self, vertices: Vertices, goal: Goal, method: "Method") -> Block:
        """End the block with a lemma about all its free vertices."""
        if goal.room < 0:
            raise Refuted
        if len(vertices):
            yield from self.lemma(0, vertices, goal, method)
            self.close_by([1])
        else:
            self.put(Rule.END)


Method = Callable[[Proof, Goal], Block]
