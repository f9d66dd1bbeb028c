"""What one call saves and resumes.

A call may search several graphs, such as the components of an independent-set problem. A resumed call
makes the same searches again, and each finds its own entry by the digest of its graph and weights.
"""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from nx_mct._native import subgraph
from nx_mct.errors import Damaged, Expired
from nx_mct.search.checkpoint.file import CheckpointFile
from nx_mct.search.checkpoint.format import Answer, Contents, decode, encode, graph_digest, numbers_digest
from nx_mct.search.checks import check_vertices, require
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.run import Entry, Run, Solver
from nx_mct.tuning import Tuning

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
        self._stored: Contents | None = None
        self._contents = Contents({}, None, {})

    def while_open(self, call: Callable[[], _T]) -> _T:
        """Read the file, and keep other calls off it until this one ends."""
        try:
            try:
                self._file.open()
                with self._refusing():
                    if (data := self._file.read()) is not None:
                        self._contents = self._stored = decode(data)
                self._file.check_writable()
                return call()
            finally:
                self._file.close()
        except KeyboardInterrupt:  # which may have cut the closing short
            self._file.close()
            raise

    def resume(self, solver: Solver, problem: Problem, run: Run) -> Outcome:
        """Solve the call's whole problem from where the last call left off, and save however that ends."""
        outcome = known = self._begin(problem, run.meter.deadline)
        if known is not None and (
            known.weight == known.upper_bound or problem.is_too_light(known.upper_bound)
        ):
            return known
        if known is not None and known.weight > problem.solution(problem.initial).weight:
            problem = problem._replace(initial=known.vertices)
        with self._saved_after(run):
            outcome = solver(problem, run).joined(known)
            kept = {} if outcome.weight == outcome.upper_bound else self._contents.entries
            answer = Answer(outcome.vertices, *outcome[2:])
            self._contents = self._contents._replace(answer=answer, entries=kept)
        if outcome is None:
            raise Expired
        return outcome

    def go_on(self, solver: Solver, problem: Problem, run: Run) -> Outcome:
        """Solve a problem that follows from the answer of `resume`. Only its searches are saved."""
        with self._saved_after(run):
            return solver(problem, run)
        raise Expired

    @contextmanager
    def _saved_after(self, run: Run) -> Iterator[None]:
        """As `Meter.until_stopped`, with a save however the block ends."""
        try:
            with run.meter.until_stopped(), self._refusing():
                yield
        finally:
            for _ in range(2):  # the stop that the save is for may come in the middle of it
                with run.meter.until_stopped():
                    self._save()
                    break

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
                if self._stored and self._stored.problem.get(name) != identity[name]:
                    raise Damaged(f"is of {mismatch}")
            outcome = None
            if answer := self._contents.answer:
                weight = _checked_weight(answer, problem, "its answer is not a solution")
                outcome = Outcome(np.sort(answer.vertices), weight, *answer[1:])
        self._contents = self._contents._replace(problem=identity)
        self._file.remove_drafts()
        self._may_write = True
        return outcome

    def is_empty(self) -> bool:
        return not self._contents.entries

    def recall(self, engine: str, problem: Problem, run: Run) -> tuple[str, Entry | None]:
        digest = graph_digest(problem.adjacency, problem.weights, run.meter.deadline)
        key = digest if engine == "clique" else f"{engine}:{digest}"
        if (entry := self._contents.entries.get(key)) is not None:
            fault = "set is not independent" if problem.independent else "clique is not a clique"
            _checked_weight(entry, problem, f"its best {fault}")
        return key, entry

    def record(self, key: str, entry: Entry, *, finished: bool) -> None:
        if not finished or entry.work >= self._tuning.work_worth_saving or key in self._contents.entries:
            self._contents.entries[key] = entry

    def save_if_due(self, record: Callable[[], None]) -> None:
        if (start := time.monotonic()) >= self._next_save:
            record()
            self._save()
            (least, most), now = self._tuning.seconds_between_saves, time.monotonic()
            self._next_save = now + max(min(self._tuning.search_to_save * (now - start), most), least)

    def _save(self) -> None:
        if not self._may_write:
            return
        try:
            self._file.write(encode(self._contents))
            self._warned = False
        except OSError as error:
            if not self._warned:
                self._warned = True
                message = f"cannot save the checkpoint {self._name!r}: {error.strerror or error}"
                warnings.warn(f"{message}; the last one is kept, and the search goes on", RuntimeWarning, 2)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except Damaged as fault:
            self._may_write = False
            raise ValueError(
                f"the checkpoint {self._name!r} {fault}; to start afresh, use another path"
            ) from None


def _checked_weight(stored: Answer | Entry, problem: Problem, fault: str) -> int:
    vertices = stored.vertices
    check_vertices(vertices, problem.adjacency.n)
    faulty = subgraph.faulty_pair(problem.adjacency, vertices, problem.independent)
    require(not faulty and set(problem.containing.tolist()) <= set(vertices.tolist()), fault)
    weight = problem.solution(vertices).weight
    require(stored.heuristic_weight <= weight <= stored.upper_bound, "its bound contradicts its solution")
    return weight
