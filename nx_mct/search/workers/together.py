"""The races of several independent problems, side by side on one cluster."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol

from nx_mct.search.job import Job
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Run
from nx_mct.search.transforms.lift import Lift, Transform
from nx_mct.search.workers.cluster import ClusterWorkers
from nx_mct.search.workers.dask_link import DaskLink
from nx_mct.search.workers.local import RanShort
from nx_mct.search.workers.scheduler import Race
from nx_mct.search.workers.search import Entrant, Pause

EntrantsFor = Callable[[Problem, Run], Iterable[Entrant | Pause]]


class Whole(Protocol):
    """What the problems are pieces of. Each has a number."""

    def piece(self, number: int) -> Problem: ...

    def settle(self, number: int, outcome: Outcome) -> None: ...

    def watch(self, standings: Mapping[int, tuple[int, int, float]]) -> bool:
        """Takes the weight, bound and share done of each open piece. Returns whether that is enough."""


def solve(
    transforms: Sequence[Transform], entrants_for: EntrantsFor, whole: Whole, numbers: list[int], run: Run
) -> None:
    """Each piece goes through the transforms. Every one that was begun is settled, however the run ends."""
    seconds = run.tuning.seconds_to_tighten / len(numbers)
    forecast_work = run.tuning.forecast_work // len(numbers)
    run = run._replace(
        tuning=run.tuning._replace(
            work_before_cluster=0, seconds_to_tighten=seconds, forecast_work=forecast_work
        )
    )
    races = _Races(whole, run)
    try:
        with run.meter.until_stopped():
            for number in numbers:
                run.meter.check()
                problem, lifts = whole.piece(number)._replace(report=None), list[Lift]()
                for transform in transforms:
                    if step := transform(problem, run):
                        problem, lift = step
                        lifts.insert(0, lift)
                races.begin(number, Race(entrants_for(problem, run), problem, run), lifts, 1 / len(numbers))
            races.search()
    finally:
        races.close()


class _Races:
    def __init__(self, whole: Whole, run: Run) -> None:
        self._whole, self._run = whole, run
        self._link = DaskLink(run)
        self._open: dict[int, tuple[Race, ClusterWorkers]] = {}
        self._lifts: dict[int, list[Lift]] = {}  # from each race's problem back to its piece

    def begin(self, number: int, race: Race, lifts: list[Lift], portion: float) -> None:
        race.begin()
        self._lifts[number] = lifts
        self._open[number] = race, ClusterWorkers(self._run, self._link)
        self._advance(number, portion)

    def search(self) -> None:
        run, next_watch = self._run, 0.0
        while self._open and not run.meter.stopped:
            self._take_reply()
            if time.monotonic() >= next_watch:
                if self._whole.watch({number: self._standing(number) for number in self._open}):
                    return
                next_watch = time.monotonic() + run.tuning.seconds_between_reports
            if run.store is not None:
                run.store.save_if_due(self._record)

    def _take_reply(self) -> None:
        try:
            if not (reply := self._link.receive()):
                return
            number, race, workers = self._owner(reply.job)
            race.take(*workers.accept(reply))
        except RanShort as shortage:
            number, race, workers = self._owner(shortage.job)
            race.dismiss(shortage.job, workers)
        self._advance(number, 1 / len(self._open))

    def _owner(self, job: Job) -> tuple[int, Race, ClusterWorkers]:
        return next((number, *each) for number, each in self._open.items() if each[1].owns(job))

    def _advance(self, number: int, portion: float) -> None:
        race, workers = self._open[number]
        workers.portion = portion
        if not race.give_out(workers):
            workers.leave()
            self._settle(number)

    def _standing(self, number: int) -> tuple[int, int, float]:
        standing = self._open[number][0].standing()
        for lift in self._lifts[number]:
            standing = lift.standing(*standing)
        return standing

    def _settle(self, number: int) -> None:
        outcome = self._open[number][0].end()
        for lift in self._lifts[number]:
            outcome = lift.outcome(outcome)
        self._whole.settle(number, outcome)
        del self._open[number]

    def _record(self) -> None:
        for race, _ in self._open.values():
            race.record(tightened=True)

    def close(self) -> None:
        try:
            self._link.close(finished=not self._open)
        finally:
            for number in list(self._open):
                self._settle(number)
