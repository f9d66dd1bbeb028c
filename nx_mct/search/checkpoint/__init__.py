"""What one call saves and resumes.

A call may search several graphs, such as the components of an independent-set problem. A resumed call
makes the same searches again, and each finds its own entry by the digest of its graph and weights.
"""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from nx_mct._native import subgraph
from nx_mct.adjacency import Adjacency, Vertices, Weights
from nx_mct.search.checkpoint import entries
from nx_mct.search.checkpoint.file import CheckpointFile
from nx_mct.search.checkpoint.format import (
    Answer,
    Contents,
    Entry,
    decode,
    encode,
    graph_digest,
    numbers_digest,
    require,
)
from nx_mct.search.frontier import Frontier
from nx_mct.search.problem import Problem, solve
from nx_mct.search.run import Outcome, Reporter, Run

SECONDS_BETWEEN_SAVES = 3.0
_MOST_SECONDS_BETWEEN_SAVES = 60.0
_SEARCH_TO_SAVE = 100  # the least ratio of their times, so that slow saves are rarer
_WORK_WORTH_SAVING = 1_000_000  # a search that finishes in less is simply made again
_LOCAL_SEARCH = "independent:"
_MISMATCHES = {
    "graph": "another graph, or one whose nodes are in another order",
    "complement": "another problem: one is for a clique, and the other for an independent set",
    "weights": "another problem: the weights differ",
    "containing": "another problem: the nodes of `containing` differ",
}


class Checkpoint:
    def __init__(self, path: Any) -> None:
        if not isinstance(path, str | bytes | os.PathLike):
            raise TypeError(f"checkpoint must be a path or None, not {path!r}")
        self._name = os.fsdecode(path)
        if not os.path.basename(self._name):
            raise ValueError(f"checkpoint must name a file, not {self._name!r}")
        self._file = CheckpointFile(self._name)
        self._may_write = False  # until the file is known to be this problem's
        self._warned = False
        self._next_save = time.monotonic() + SECONDS_BETWEEN_SAVES
        with self._refusing():
            data = self._file.read()
            self._stored = None if data is None else decode(data)
        self._contents = self._stored or Contents({}, None, {})
        self._file.check_writable()

    def solve(self, problem: Problem, run: Run, report: Reporter | None) -> Outcome:
        """`problem.solve`, from where the file left off. However it ends, the file is brought up to date."""
        outcome = known = self._begin(problem, run.deadline)
        if known is not None and known.weight == known.upper_bound:
            return known
        if known is not None and known.weight > _weight(problem.initial, problem):
            problem = problem._replace(initial=known.vertices)
        try:
            found = solve(problem, run, report)
            outcome = found if known is None else found.joined(known)
        except KeyboardInterrupt:
            if outcome is None:
                raise
            run.interrupted = True
        finally:
            try:
                self._end(outcome)
            except KeyboardInterrupt:  # the stop that the save is for may come in the middle of it
                run.interrupted = True
                self._end(outcome)
        return outcome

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
                    raise ValueError(f"is of {mismatch}")
            outcome = None if self._contents.answer is None else _checked(self._contents.answer, problem)
        self._contents = self._contents._replace(problem=identity)
        self._file.remove_drafts()
        self._may_write = True
        return outcome

    def _end(self, outcome: Outcome | None) -> None:
        if outcome is not None:
            answer = Answer(outcome.vertices, outcome.upper_bound, outcome.heuristic_weight)
            kept = {} if outcome.weight == outcome.upper_bound else self._contents.entries
            self._contents = self._contents._replace(answer=answer, entries=kept)
        self._save()

    def recall(
        self, adjacency: Adjacency, weights: Weights | None, run: Run, *, independent: bool = False
    ) -> tuple[str, Outcome | None]:
        """The key of a clique search, or of a local search for an independent set, and what it reached."""
        key = (_LOCAL_SEARCH if independent else "") + graph_digest(adjacency, weights, run.deadline)
        if (entry := self._contents.entries.get(key)) is None:
            return key, None
        with self._refusing():
            best = entries.clique_of(entry, adjacency, weights, independent)
        return key, Outcome(np.sort(best.vertices), best.weight, entry.upper_bound, entry.heuristic_weight)

    def resume(
        self, key: str, saved: Outcome, adjacency: Adjacency, weights: Weights | None, run: Run
    ) -> Frontier:
        with self._refusing():
            return entries.frontier_of(self._contents.entries[key], saved, adjacency, weights, run)

    def record(self, key: str, frontier: Frontier) -> None:
        """Take note of a search for the next save."""
        if not frontier.finished or frontier.work >= _WORK_WORTH_SAVING or key in self._contents.entries:
            self._contents.entries[key] = entries.entry_of(frontier)

    def record_set(self, key: str, vertices: Vertices, weight: int, bound: int) -> None:
        """Likewise, of a local search."""
        self._contents.entries[key] = Entry(vertices, bound, weight, 0)

    def save_if_due(self, record: Callable[[], None]) -> None:
        if (start := time.monotonic()) >= self._next_save:
            record()
            self._save()
            pause = min(_SEARCH_TO_SAVE * (time.monotonic() - start), _MOST_SECONDS_BETWEEN_SAVES)
            self._next_save = time.monotonic() + max(pause, SECONDS_BETWEEN_SAVES)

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
        except ValueError as fault:
            self._may_write = False
            raise ValueError(
                f"the checkpoint {self._name!r} {fault}; to start afresh, use another path"
            ) from None


def _weight(vertices: Vertices, problem: Problem) -> int:
    weights = problem.weights
    return len(vertices) if weights is None else sum(weights[v] for v in vertices.tolist())


def _checked(answer: Answer, problem: Problem) -> Outcome:
    vertices = answer.vertices
    entries.check_vertices(vertices, problem.adjacency.n)
    faulty = subgraph.faulty_pair(problem.adjacency, vertices, problem.independent)
    require(not faulty and np.isin(problem.containing, vertices).all(), "its answer is not a solution")
    weight = _weight(vertices, problem)
    require(answer.heuristic_weight <= weight <= answer.upper_bound, "its bound contradicts its answer")
    return Outcome(np.sort(vertices), weight, answer.upper_bound, answer.heuristic_weight)
