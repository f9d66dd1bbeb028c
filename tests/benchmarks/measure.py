"""The measurements that can be made on one graph. Each yields its rows."""

import os
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import mip
from cases import Case, family_case
from graphs import cold
from harness import Timing, repeated, timed
from programs import PEERS, PROGRAMS, run_program
from rows import ALGORITHMS, OURS, PUBLISHED, Row

import nx_mct
from nx_mct.search import kernels

COMPARISONS = ("peers", "shuffled", "threads", "kernels", "steps", "yardstick", "probe", *PEERS)
BRIEF_SECONDS = 5
# The probe's reference figures give it no first bound on these families.
_PROBED_WITHOUT_BOUND = ("monoton", "evil", "protein")


@dataclass
class Bench:
    case: Case
    programs: Path | None
    cutoff: float
    repeats: int

    def rows(self, comparisons, briefly=()):
        """Our own row on one thread, which all comparisons share, and then theirs."""
        case = self.case
        ours = self.solve(OURS)
        if case.kind != "sparse":
            path = case.dimacs
            reading = timed(lambda: nx_mct.read_graph(path), repeats=self.repeats).seconds
            ours = ours._replace(with_reading=ours.seconds + reading)
        yield ours
        if case.paper_seconds:
            yield Row(case.name, case.group, PUBLISHED, "ok", case.paper_seconds)
        if "shuffled" in comparisons:
            yield self.solve("shuffled", case.shuffled())
        if "threads" in comparisons:
            yield from self.threads()
        if "kernels" in comparisons:
            yield from self.other_kernels()
        if "steps" in comparisons:
            yield from self.steps()
        if "yardstick" in comparisons:
            yield self.run("yardstick")
        if "probe" in comparisons:
            yield self.run("probe", self.first_bound())
        yield from self.peers(comparisons, briefly)

    def solve(self, solver, instance=None, *, threads=1, **options):
        graph, weights = instance or (self.case.graph, self.case.weights)
        options = {"complement": self.case.independent, "time_limit": self.cutoff, **options}
        seconds, result = timed(
            lambda: nx_mct.solve(cold(graph), weight=weights, threads=threads, **options),
            repeats=self.repeats,
        )
        status = "ok" if result.optimal else "cut"
        figures = result.weight, result.branches, result.heuristic_weight, result.upper_bound
        return Row(self.case.name, self.case.group, solver, status, seconds, None, *figures)

    def threads(self):
        """One thread and two in turn, and the best of each, so that a slow spell of the host hits both."""
        rounds = [
            (self.solve("1 thread"), self.solve("2 threads", threads=2)) for _ in range(min(self.repeats, 3))
        ]
        for rows in zip(*rounds, strict=True):
            yield min(rows, key=lambda row: row.seconds)

    def has(self, program):
        return self.programs is not None and (self.programs / program).is_file()

    def run(self, program, *arguments, cutoff=None, grace=0.0):
        def once():
            row = run_program(
                self.programs / program, self.case, cutoff or self.cutoff, *arguments, grace=grace
            )
            return Timing(row.least_seconds if row.status == "ok" else float("inf"), row)

        return repeated(once, repeats=self.repeats).value

    def highs(self, cutoff=None):
        return mip.solve(self.case, cutoff or self.cutoff, self.repeats)

    def other_kernels(self):
        for name in kernels.available():
            if name != kernels.chosen():
                with mock.patch.dict(os.environ, NX_MCT_KERNEL=name):
                    row = self.solve(f"kernel {name}")
                yield row

    def steps(self):
        for algorithm in ALGORITHMS:
            yield self.solve(f"untuned {algorithm}", algorithm=algorithm, tuned=False)
            if self.has("yardstick"):
                yield self.run("yardstick", algorithm)._replace(solver=f"yardstick {algorithm}")

    def first_bound(self):
        """What KLS5 finds: the probe has no first bound of its own."""
        if self.case.name.startswith(_PROBED_WITHOUT_BOUND):
            return 0
        limit = 0.25
        while True:
            result = nx_mct.solve(self.case.graph, tuned=False, time_limit=limit)
            if result.branches or result.optimal:
                return result.heuristic_weight
            limit *= 2

    def peers(self, comparisons, briefly):
        """The likeliest winner runs first, and each is cut off once it has lost."""
        names = [name for name in comparisons if name in PEERS]
        if "peers" in comparisons:
            names += [name for name in PEERS if self.case.kind in PROGRAMS[name].kinds and self.has(name)]
        likeliest, cutoff = (self.case.peer or "").lower().rstrip("*"), self.cutoff
        for name in sorted(dict.fromkeys(names), key=lambda name: not name.startswith(likeliest)):
            own = min(cutoff, BRIEF_SECONDS) if name in briefly else cutoff
            row = self.run(name, cutoff=own, grace=PROGRAMS[name].start)
            if row.status == "ok" and self.case.optimum in (None, row.weight):
                cutoff = min(cutoff, row.with_reading + 0.1)
            yield row


def warm_up():
    """Keeps imports out of the times."""
    for family in "map_labels", "cubic", "matching":
        Bench(family_case(family, 80, 0), None, 0.2, 1).solve(OURS)
