"""What one call saves and resumes.

A call usually solves one problem. Weights beyond 64 bits make it solve several, one after another, and each
finds its own record by the digest of its graph and weights.
"""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from nx_mct.errors import Damaged, Expired, warn_caller
from nx_mct.search.checkpoint import format
from nx_mct.search.checkpoint.file import CheckpointFile
from nx_mct.search.checkpoint.format import graph_digest, numbers_digest
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Run, Solver
from nx_mct.search.saved import SavedProblem
from nx_mct.search.state import State, array_of, checked_outcome, value_of
from nx_mct.tuning import Tuning

# The search runs at least this many times as long as a save takes, so slow saves are rarer.
_SEARCH_TO_SAVE = 100

_T = TypeVar("_T")
_MISMATCHES = {
    "graph": "another graph, or one whose nodes are in another order",
    "complement": "another problem: one is for a clique, and the other for an independent set",
    "weights": "another problem: the weights differ",
    "containing": "another problem: the nodes of `containing` differ",
}


class Checkpoint:
    """A `Store` in a file."""

    def __init__(self, path: Any, tuning: Tuning) -> None:
        if not isinstance(path, str | bytes | os.PathLike):
            raise TypeError(f"checkpoint must be a path or None, not {path!r}")
        self._name = os.fsdecode(path)
        if not os.path.basename(self._name):
            raise ValueError(f"checkpoint must name a file, not {self._name!r}")
        self._file = CheckpointFile(self._name)
        self._may_write = False  # until the file is known to be this problem's
        self._warned = False
        self._tuning = tuning
        self._next_save = time.monotonic() + tuning.seconds_between_saves[0]
        self._identity: State | None = None  # the digests and options of the call's whole problem
        self._answer: Outcome | None = None  # the whole problem's outcome when a call last ended
        self._recalled: dict[str, SavedProblem] = {}  # the problems that this call has met, by digest
        self._unclaimed: dict[str, State] = {}  # the file's other problems, by digest
        self._older: dict[str, State] = {}  # the searches of versions 1 and 2 that await migration
        self._unfinished: set[str] = set()  # the digests of stored open work that no warning has told of

    def while_open(self, call: Callable[[], _T]) -> _T:
        """Read the file, and keep other calls off it until this one ends."""
        try:
            try:
                self._file.open()
                with self._refusing():
                    if (data := self._file.read()) is not None:
                        self._read(format.body_of(data))
                self._file.check_writable()
                return call()
            finally:
                self._file.close()
        except KeyboardInterrupt:  # which may have cut the closing short
            self._file.close()
            raise

    def _read(self, body: format.Body) -> None:
        contents = format.parse(body)
        if body.version < format.VERSION:
            from nx_mct.search.checkpoint.older_format import upgraded

            contents = upgraded(contents, body.arrays)
        body.arrays.close()
        self._identity = contents["problem"]
        self._answer = None if contents.get("answer") is None else format.load_outcome(contents["answer"])
        self._unclaimed, self._older = value_of(contents, "searched", dict), value_of(contents, "older", dict)
        self._unfinished = {
            digest for digest, record in self._unclaimed.items() if format.is_unfinished(record)
        }
        self._unfinished |= {
            key for key, search in self._older.items() if len(array_of(search, "unfinished"))
        }

    def resume(self, solver: Solver, problem: Problem, run: Run) -> Outcome:
        """Solve the call's whole problem from where the last call left off, and save however that ends."""
        known = self._begin(problem, run.meter.deadline)
        if known is not None and (
            known.weight == known.upper_bound or problem.is_too_light(known.upper_bound)
        ):
            return known
        if known is not None and known.weight > problem.solution(problem.initial).weight:
            problem = problem._replace(initial=known.vertices)

        def solve() -> Outcome:
            self._answer = outcome = solver(problem, run).joined(known)
            if outcome.weight == outcome.upper_bound:
                self._tell_of_unmatched_work()
                self._recalled, self._unclaimed, self._older = {}, {}, {}
            return outcome

        if (outcome := self._saved_after(solve, run) or self._answer) is None:
            raise Expired
        return outcome

    def go_on(self, solver: Solver, problem: Problem, run: Run) -> Outcome:
        """Solve a problem that follows from the answer of `resume`. Only its searches are saved."""
        if (outcome := self._saved_after(lambda: solver(problem, run), run)) is None:
            raise Expired
        return outcome

    def _saved_after(self, solve: Callable[[], Outcome], run: Run) -> Outcome | None:
        """What `solve` gives, or None if a stop cuts it short. The file is saved however it ends."""
        try:
            with run.meter.until_stopped(), self._refusing():
                return solve()
        finally:
            for _ in range(2):  # the stop that the save is for may come in the middle of it
                with run.meter.until_stopped():
                    self._save()
                    break
        return None

    def _begin(self, problem: Problem, deadline: float) -> Outcome | None:
        """Refuse the file if it is another problem's. Return the answer with which its last call ended."""
        identity = {
            "graph": graph_digest(problem.adjacency, None, deadline),
            "complement": problem.independent,
            "weights": None if problem.weights is None else numbers_digest(problem.weights, deadline),
            "containing": sorted(problem.containing.tolist()),
        }
        with self._refusing():
            for name, mismatch in _MISMATCHES.items():
                if self._identity is not None and self._identity.get(name) != identity[name]:
                    raise Damaged(f"is of {mismatch}")
            self._answer = self._answer and checked_outcome(self._answer, problem)
        self._identity = identity
        self._file.remove_drafts()
        self._may_write = True
        return self._answer

    def recall(self, problem: Problem, deadline: float) -> SavedProblem:
        digest = graph_digest(problem.adjacency, problem.weights, deadline)
        if (saved := self._recalled.get(digest)) and saved.pieces:
            return saved
        saved, older = SavedProblem(), self._older
        if digest in self._unclaimed:
            saved = format.load_problem(self._unclaimed[digest], problem.adjacency.n, deadline)
        elif older:
            from nx_mct.search.checkpoint.migration import migrated

            saved, older = migrated(older, problem, deadline)
        self._recalled[digest], self._older = saved, older
        self._unclaimed.pop(digest, None)
        return saved

    def _tell_of_unmatched_work(self) -> None:
        """The call has come to a search of its own, so it has passed all that it will claim."""
        if self._unfinished & {*self._unclaimed, *self._older}:
            self._unfinished = set()
            warn_caller(
                f"the checkpoint {self._name!r} has unfinished work that this release cannot match to the "
                "problem, so that part is searched afresh; its best solution and bound still count"
            )

    def save_if_due(self, bring_up_to_date: Callable[[], None]) -> None:
        if (start := time.monotonic()) >= self._next_save:
            bring_up_to_date()
            self._save()
            (least, most), now = self._tuning.seconds_between_saves, time.monotonic()
            self._next_save = now + max(min(_SEARCH_TO_SAVE * (now - start), most), least)

    def _save(self) -> None:
        if not self._may_write:
            return
        searched = {
            digest: format.dump_problem(saved) for digest, saved in self._recalled.items() if saved.pieces
        }
        contents = {
            "problem": self._identity,
            "answer": self._answer and format.dump_outcome(self._answer),
            "searched": self._unclaimed | searched,
            "older": self._older,
        }
        try:
            self._file.write(format.encode(contents))
            self._warned = False
        except OSError as error:
            if not self._warned:
                self._warned = True
                message = f"cannot save the checkpoint {self._name!r}: {error.strerror or error}"
                warnings.warn(f"{message}; the last one is kept, and the search goes on", RuntimeWarning, 2)
        if any(map(format.is_unfinished, searched.values())):
            self._tell_of_unmatched_work()

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except Damaged as fault:
            self._may_write = False
            raise ValueError(
                f"the checkpoint {self._name!r} {fault}; to start afresh, use another path"
            ) from None
