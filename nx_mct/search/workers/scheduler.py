"""Gives the workers' time to the pieces of a problem, each of which is a race between engines.

On one machine the pieces take turns of growing work, so that no hard one starves the others. Between its
turns a piece is kept as plain data, as in a checkpoint. A cluster runs all the hard pieces side by side.
"""

import heapq
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from nx_mct.errors import Expired
from nx_mct.search.engine import Engine
from nx_mct.search.job import Job
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, Standing
from nx_mct.search.run import Run
from nx_mct.search.saved import SavedPiece
from nx_mct.search.state import checked_outcome, require
from nx_mct.search.transforms.lift import Lift
from nx_mct.search.transforms.simple import common_divisor, divided
from nx_mct.search.workers.local import LocalWorkers, RanShort, Workers
from nx_mct.search.workers.race import Race
from nx_mct.search.workers.search import Entrant, Pause

_FIRST_TURN = 1000  # A piece's first turn is this much work for each of its vertices and row entries.
_TURN_GROWTH = 8  # Each turn is this many times as long as the last, since it must load its search again.

EntrantsFor = Callable[[Problem, Run], Iterable[Entrant | Pause]]


class Pieces(Protocol):
    """A problem as pieces whose optima add up. Each is named by its lowest vertex."""

    problem: Problem

    def sizes(self) -> dict[int, int]:
        """The vertices and row entries of each piece that needs a search. It is called once."""

    def piece(self, name: int) -> Problem:
        """With the targets that the other pieces leave it, as they stand."""

    def settle(self, name: int, found: Outcome) -> None: ...

    def is_open(self, name: int) -> bool: ...

    def is_settled(self) -> bool:
        """Whether the whole has reached its `stop_at`, or cannot reach its `at_least`."""

    def watch(self, standings: Mapping[int, Standing]) -> bool:
        """Reports on the whole, given the pieces under way. Returns whether they would settle it."""


def solve(kind: type[Engine], problem: Problem, run: Run) -> Outcome:
    return solve_whole(lambda *_: [Entrant(kind)], problem, run)


def solve_whole(entrants_for: EntrantsFor, problem: Problem, run: Run) -> Outcome:
    """As one piece. Raises Expired if no engine had time to start."""
    if not problem.adjacency.n:
        return Outcome(NO_VERTICES, 0, 0, 0, "clique")
    whole = _Whole(problem)
    with run.meter.until_stopped():
        search(entrants_for, whole, run)
    if whole.outcome is None:
        raise Expired
    return whole.outcome


def search(entrants_for: EntrantsFor, pieces: Pieces, run: Run) -> None:
    """Every piece that was begun is settled if the search ends or is stopped, and saved in any case."""
    _Scheduler(entrants_for, pieces, run).search()


def workers_for(run: Run) -> Workers:
    if run.client is None:
        return LocalWorkers(run)
    from nx_mct.search.workers.cluster import ClusterWorkers
    from nx_mct.search.workers.dask_link import DaskLink

    return ClusterWorkers(run, DaskLink(run))


class _Whole:
    """A problem as its own only piece."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.outcome: Outcome | None = None

    def sizes(self) -> dict[int, int]:
        return {0: 1}

    def piece(self, name: int) -> Problem:
        return self.problem

    def settle(self, name: int, found: Outcome) -> None:
        self.outcome = found.joined(self.outcome)

    def is_open(self, name: int) -> bool:
        return self.outcome is None or self.outcome.weight < self.outcome.upper_bound

    def is_settled(self) -> bool:
        problem, known = self.problem, self.outcome
        return bool(known and (problem.is_enough(known.weight) or problem.is_too_light(known.upper_bound)))

    def watch(self, standings: Mapping[int, Standing]) -> bool:
        if self.problem.report is not None and standings:
            self.problem.report(*standings[0])
        return False


@dataclass(slots=True)
class _Turn:
    race: Race
    lift: Lift  # from the race's weights, which are divided by `unit`, to the piece's
    unit: int
    length: int  # in work
    end: int  # on the call's meter
    is_paused: bool = False  # it must give way to another piece

    def outcome(self) -> Outcome:
        return self.lift.outcome(self.race.outcome())


class _Scheduler:
    def __init__(self, entrants_for: EntrantsFor, pieces: Pieces, run: Run) -> None:
        self._entrants_for, self._pieces, self._run = entrants_for, pieces, run
        self._workers = workers_for(run)
        self._saved = {} if run.saved is None else run.saved.pieces
        # A heap of the length of each piece's next turn, and its name.
        self._waiting: list[tuple[int, int]] = []
        self._turns: dict[int, _Turn] = {}  # under way, by the piece's name
        self._next_watch = 0.0

    def search(self) -> None:
        try:
            with self._run.meter.until_stopped():
                self._take_turns()
        except BaseException:
            if self._run.saved is not None:
                self._save_turns(tightened=False)
            raise
        seconds = self._seconds_to_tighten()
        for name in list(self._turns):
            self._end_turn(name, seconds)

    def _take_turns(self) -> None:
        meter = self._run.meter
        try:
            with meter.until_stopped():  # so that the workers know of Ctrl-C when they close
                self._line_up()
                self._begin_turns()
                while self._turns and not (meter.stopped or self._pieces.is_settled()):
                    names = self._collect()
                    if self._watch():
                        break
                    for name in names:
                        self._advance(name)
                    if not meter.stopped:
                        self._begin_turns()
        finally:
            self._workers.close(finished=not (self._turns or meter.stopped))

    def _line_up(self) -> None:
        pieces, run = self._pieces, self._run
        if run.saved is not None:
            run.saved.begin(pieces.problem)
        for name, size in pieces.sizes().items():
            length = _FIRST_TURN * size
            if saved := self._saved.get(name):
                run.meter.check(work=False)
                piece = pieces.piece(name)
                require(
                    saved.unit > 0 and common_divisor(piece) % saved.unit == 0, "a unit of weight is wrong"
                )
                saved = self._saved[name] = saved._replace(outcome=checked_outcome(saved.outcome, piece))
                pieces.settle(name, saved.outcome)
                length = max(length, sum(search.work for search in saved.searches.values()))
            if pieces.is_open(name):
                heapq.heappush(self._waiting, (length, name))

    def _begin_turns(self) -> None:
        while self._waiting and not self._pieces.is_settled():
            if self._turns and not self._workers.runs_side_by_side(self._waiting[0][0]):
                return
            length, name = heapq.heappop(self._waiting)
            self._turns[name] = self._new_turn(name, length)
            self._advance(name)
            if self._run.meter.stopped or (self._waiting and self._watch()):
                return

    def _new_turn(self, name: int, length: int) -> _Turn:
        run, piece, saved = self._run, self._pieces.piece(name), self._saved.get(name)
        end = run.meter.work + length
        if saved and saved.outcome.weight > piece.solution(piece.initial).weight:
            piece = piece._replace(initial=saved.outcome.vertices)
        unit = saved.unit if saved else common_divisor(piece)
        problem, lift = divided(piece, run, unit) or (piece, Lift(piece))
        race = Race(self._entrants_for(problem, run), problem, run, saved.searches if saved else {})
        lift = lift._replace(known=saved.outcome if saved else None)
        return _Turn(race, lift, unit, length, end)

    def _advance(self, name: int) -> None:
        """Start every task of the piece that there is room for, or else end its turn."""
        turn, meter, workers = self._turns[name], self._run.meter, self._workers
        pieces = len(self._turns) + len(self._waiting)
        is_side_by_side = pieces > 1 and workers.runs_side_by_side(turn.length)
        if self._waiting and meter.work >= turn.end and not (is_side_by_side or turn.race.is_over()):
            turn.length *= _TURN_GROWTH
            turn.end, turn.is_paused = meter.work + turn.length, self._waiting[0][0] < turn.length
        if turn.is_paused or not (
            turn.race.give_out(workers, pieces if is_side_by_side else 1) or meter.stopped
        ):
            turn.race.drop_tasks(workers)
            self._end_turn(name, self._seconds_to_tighten())

    def _end_turn(self, name: int, seconds: float) -> None:
        turn, run = self._turns[name], self._run
        with run.meter.until_stopped():
            turn.race.tighten(seconds, thoroughly=True)
        outcome = turn.outcome()
        self._pieces.settle(name, outcome)
        if turn.is_paused or run.saved is not None:
            self._saved[name] = SavedPiece(outcome, turn.unit, turn.race.saved_searches())
        if turn.is_paused and self._pieces.is_open(name):
            heapq.heappush(self._waiting, (turn.length, name))
        del self._turns[name]

    def _collect(self) -> list[int]:
        """Take a result if one comes soon. Returns the pieces that may now have room for more tasks."""
        try:
            reply = self._workers.collect()
        except RanShort as shortage:
            self._turns[self._owner(shortage.job)].race.dismiss(shortage.job, self._workers)
            reply = None
        names = list(self._turns) if reply is None else [self._owner(reply.job)]
        if reply is not None:
            self._turns[names[0]].race.take(reply.task, reply.result)
        if self._run.store is not None:
            self._run.store.save_if_due(self._save_turns)
        return names

    def _owner(self, job: Job) -> int:
        return next(name for name, turn in self._turns.items() if turn.race.owns(job))

    def _watch(self) -> bool:
        """Report progress if that is due. Returns whether the pieces under way have settled the whole."""
        is_wanted = self._pieces.problem.report is not None or len(self._turns) > 1
        if not is_wanted or time.monotonic() < self._next_watch:
            return False
        seconds = self._seconds_to_tighten()
        is_settled = self._pieces.watch(
            {name: turn.lift.standing(*turn.race.standing(seconds)) for name, turn in self._turns.items()}
        )
        self._next_watch = time.monotonic() + self._run.tuning.seconds_between_reports
        return is_settled

    def _save_turns(self, *, tightened: bool = True) -> None:
        for name, turn in self._turns.items():
            if tightened:
                turn.race.tighten(self._seconds_to_tighten())
            self._saved[name] = SavedPiece(turn.outcome(), turn.unit, turn.race.saved_searches())

    def _seconds_to_tighten(self) -> float:
        return self._run.tuning.seconds_to_tighten / max(len(self._turns), 1)
