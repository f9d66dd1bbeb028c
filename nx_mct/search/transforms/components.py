"""An independent-set problem as one for each connected component."""

import hashlib
from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np

from nx_mct._native import components
from nx_mct._native.components import TINY_SIZE as TINY_SIZE
from nx_mct.search.independent.tally import Tally
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, Standing, where
from nx_mct.search.run import Run
from nx_mct.search.transforms.known_cliques import by_component, surviving
from nx_mct.search.transforms.lift import Lift


def solve_tiny(problem: Problem, run: Run) -> Outcome:
    """For up to TINY_SIZE vertices."""
    vertices, weight, first_weight, branches = components.solve_tiny(problem.adjacency, problem.weights)
    run.meter.branches += branches
    return Outcome(vertices, weight, weight, first_weight, "reductions")


def solve(search: Callable[["Components", Run], None], problem: Problem, run: Run) -> Outcome:
    """Has `search` work on the components that a greedy set and a cover by cliques leave open."""
    if not problem.adjacency.n:
        return Outcome(NO_VERTICES, 0, 0, 0, "reductions")
    run.meter.check(work=False)
    pieces = Components(problem, run)
    with run.meter.until_stopped():
        pieces.watch({})
        if not pieces.is_settled():
            pieces.solve_tiny()
            search(pieces, run)
    return pieces.outcome()


class Components:
    """The scheduler's `Pieces`, with a tally of the best set and bound of each."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self._run = problem, run
        self._tally = tally = Tally(problem, run.meter.deadline)
        self._weight, self._bound = int(tally.found.sum()), int(tally.bounds.sum())
        self._by_branching = 0  # how much of the weight no heuristic found
        self._engine = "reductions"
        self._numbers: dict[int, int] = {}  # in the tally, of the components that need a search, by name
        self._copies: dict[int, list[int]] = {}  # by name: the numbers of the components that equal that one
        self._proven = 0  # how many of the names in `_numbers` are settled
        self._cliques_in = by_component(problem, tally.components)

    def solve_tiny(self) -> None:
        tally, meter, before = self._tally, self._run.meter, self._weight
        if tally.sizes.min() <= TINY_SIZE:
            meter.branches += tally.components.solve_tiny(
                tally.weights, tally.chosen, tally.found, tally.bounds, meter.deadline
            )
            self._weight, self._bound = int(tally.found.sum()), int(tally.bounds.sum())
            self._by_branching = self._weight - before

    def outcome(self) -> Outcome:
        return self._tally.outcome(self._by_branching, self._engine)

    def sizes(self) -> dict[int, int]:
        """Of components with equal rows and weights, only the first is searched."""
        tally, sizes = self._tally, {}
        unproven = (tally.found < tally.bounds).nonzero()[0].tolist()
        counts, firsts = Counter(tally.sizes[unproven].tolist()), dict[bytes, int]()
        for number in unproven:
            name = first = int(tally.members(number)[0])
            if counts[int(tally.sizes[number])] > 1:
                first = firsts.setdefault(self._digest(number), name)
            if first == name:
                self._numbers[name] = number
                sizes[name] = int(tally.sizes[number]) + tally.components.entries(number)
            self._copies.setdefault(first, []).append(number)
        return sizes

    def _digest(self, number: int) -> bytes:
        tally = self._tally
        arrays = (
            *tally.components.subgraph(number, self._run.meter.deadline),
            tally.weights[tally.members(number)],
        )
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()

    def is_open(self, name: int) -> bool:
        number = self._numbers[name]
        return bool(self._tally.found[number] < self._tally.bounds[number])

    def is_settled(self) -> bool:
        return self.problem.is_enough(self._weight) or self.problem.is_too_light(self._bound)

    def piece(self, name: int) -> Problem:
        tally, problem, run, number = self._tally, self.problem, self._run, self._numbers[name]
        members, bound = tally.members(number), int(tally.bounds[number])
        gain = self._weight - int(tally.found[number])
        graph = tally.components.subgraph(number, run.meter.deadline)
        piece, _ = Lift(problem, None, gain, self._bound - bound - gain).smaller(
            graph,
            None if problem.weights is None else problem.weights[members],
            where(tally.chosen[members]) if run.tuning.first_bound else NO_VERTICES,
            cliques=surviving(problem, members, graph, run, self._cliques_in(number)),
        )
        return piece._replace(
            stop_at=bound if piece.stop_at is None else min(piece.stop_at, bound), report=None
        )

    def settle(self, name: int, found: Outcome) -> None:
        was_open = self.is_open(name)
        for number in self._copies[name]:
            self._settle_copy(number, found)
        self._proven += was_open and not self.is_open(name)

    def _settle_copy(self, number: int, found: Outcome) -> None:
        tally = self._tally
        members, weight, bound = tally.members(number), int(tally.found[number]), int(tally.bounds[number])
        if found.weight >= weight:
            chosen = np.zeros(len(members), np.uint8)
            chosen[found.vertices] = True
            tally.chosen[members], tally.found[number] = chosen, found.weight
            self._by_branching += found.weight - max(weight, found.heuristic_weight)
            self._weight += found.weight - weight
        if found.upper_bound <= bound:
            tally.bounds[number], self._engine = found.upper_bound, found.engine
            self._bound -= bound - found.upper_bound

    def watch(self, standings: Mapping[int, Standing]) -> bool:
        weight, bound, done = self._weight, self._bound, float(self._proven)
        for name, standing in standings.items():
            weight += max(standing.weight - int(self._tally.found[self._numbers[name]]), 0)
            bound -= max(int(self._tally.bounds[self._numbers[name]]) - standing.bound, 0)
            done += standing.done
        if self.problem.report is not None:
            self.problem.report(weight, bound, done / max(len(self._numbers), 1))
        return self.problem.is_enough(weight) or self.problem.is_too_light(bound)
