"""Lists the independent sets near the optimum, where the clique search is not the engine that proves it.

The graph is taken apart into connected *pieces*: by vertices that every wanted set has, and by branching on
a vertex. Each piece holds an optimum of its own. Every other solution is reached by *changes*, each of which
gives one piece another set, at a known loss of weight. `neighbourhoods` or `linear` lists the changes of a
piece that suits it.

Losses are exact for weights of any size. Each piece rounds its own, where compiled code needs that.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import domains, subgraph
from nx_mct._native.components import Components
from nx_mct._native.independent_sets import addable_vertex
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.search import dispatch
from nx_mct.search.listing import linear, neighbourhoods
from nx_mct.search.listing.backbone import CLIQUE_SEARCH_TRIAL, clear_of_the_backbone, exact_optimum
from nx_mct.search.listing.batches import Batches, Floor, batch_of, sets_of
from nx_mct.search.listing.rounding import Rounded
from nx_mct.search.listing.solving import attempt
from nx_mct.search.model import NO_VERTICES, Outcome, Problem, where
from nx_mct.search.packing.engine import PackingEngine
from nx_mct.search.run import Run
from nx_mct.search.transforms.simple import complemented


@dataclass(slots=True, eq=False)
class _Piece:
    names: Vertices  # The piece's vertices, as the whole graph numbers them.
    engine: str  # The engine that proved the piece's optimum, or "" if that is unknown.
    work: int  # The work that proving the optimum took.
    is_reduced: bool = False  # Whether the neighbours of the backbone have been taken out.


class _Change(NamedTuple):
    loss: int
    chosen: Vertices  # The piece's new set.
    pieces: list[_Piece]  # The new set is optimal in these smaller pieces, which may change in turn.


class _Expansion(NamedTuple):
    """The wanted sets of a piece are those of the smaller `pieces`, and those that the `changes` lead to."""

    pieces: list[_Piece]
    changes: list[_Change] | None  # They are sorted by rising loss, or None if they are too many to keep.


_Visit: TypeAlias = Iterator[tuple[list[_Piece], int]]


def batches(problem: Problem, proof: Outcome, work: int, floor: Floor, run: Run) -> Batches:
    """Each maximal solution once. `proof` is the optimum, and took this much `work`."""
    if not problem.independent:
        problem, _ = complemented(problem, run)
    if floor() <= proof.weight:
        yield from _Search(problem, proof, floor, run).batches(work)


def suits_clique_search(problem: Problem, work: int, run: Run) -> bool:
    """Whether the clique search alone proves `initial` optimal with about the `work` that the solver took."""
    tuning = run.tuning
    if (
        problem.adjacency.n > tuning.sparse_clique_first_vertices
        or len(problem.initial) > tuning.largest_listed
    ):
        return False
    problem = Rounded.of(problem).problem
    problem = complemented(problem, run)[0] if problem.independent else problem
    found = attempt(dispatch.clique_search_alone, problem, run, CLIQUE_SEARCH_TRIAL + work)
    run.meter.check()
    return found.weight == found.upper_bound


class _Search:
    def __init__(self, problem: Problem, proof: Outcome, floor: Floor, run: Run) -> None:
        self._problem, self._proof, self._floor, self._run = problem, proof, floor, run
        self._chosen = np.zeros(problem.adjacency.n, np.uint8)
        self._chosen[proof.vertices] = True
        self._waiting: list[_Piece] = []  # These pieces may still change.
        # No piece refers to another, since Python may free a long chain by recursion.
        self._expansions: dict[_Piece, _Expansion] = {}
        self._room = run.tuning.room_for_pieces

    def _slack(self) -> int:
        return self._proof.weight - self._floor()

    def batches(self, work: int) -> Batches:
        graph = self._problem.adjacency
        whole = _Piece(np.arange(graph.n, dtype=np.int32), self._proof.engine, work)
        yield batch_of([where(self._chosen)])
        visits = [self._visit(self._components(whole, graph), 0, None)]
        while visits:
            self._run.meter.check()
            if (step := next(visits[-1], None)) is None:
                visits.pop()
                continue
            addable = addable_vertex(graph, self._chosen)
            yield NO_VERTICES if addable is not None else batch_of([where(self._chosen)])
            visits.append(self._visit(*step, addable))

    def _visit(self, opened: list[_Piece], loss: int, addable: int | None) -> _Visit:
        """Makes each change that can come first, and yields the pieces that it opens and the loss so far."""
        chosen, waiting, start = self._chosen, self._waiting, len(self._waiting)
        waiting += opened
        taken = []
        while loss <= self._slack() and (place := self._next_place(addable)) is not None:
            piece = waiting.pop(place)
            pieces, changes = self._expansions.get(piece) or self._expand(piece)
            for change in filter(None, self._listed(piece, loss)) if changes is None else changes:
                if loss + change.loss > self._slack():
                    break
                before, chosen[piece.names] = chosen[piece.names], False
                chosen[change.chosen] = True
                yield change.pieces, loss + change.loss
                chosen[piece.names] = before
            taken.append((place, piece, len(waiting)))
            waiting += pieces
        for place, piece, length in reversed(taken):
            del waiting[length:]
            waiting.insert(place, piece)
        del waiting[start:]

    def _next_place(self, addable: int | None) -> int | None:
        """The index of the next waiting piece to change, or None.

        If a branch has left a vertex `addable`, only a change to one of its neighbours gives a maximal set.
        """
        places = reversed(range(len(self._waiting)))
        if addable is None:
            return next(places, None)
        is_beside = np.zeros(len(self._chosen), np.bool_)
        is_beside[self._problem.adjacency.row(addable)] = True
        return next((place for place in places if is_beside[self._waiting[place].names].any()), None)

    def _expand(self, piece: _Piece) -> _Expansion:
        self._run.meter.check()
        problem, tuning = self._problem_of(piece.names), self._run.tuning
        is_listable = (
            len(piece.names) <= tuning.listed_alone
            or piece.engine == PackingEngine.name
            or suits_clique_search(problem, piece.work, self._run)
        )
        expansion = self._by_listing(piece) if is_listable else None
        if expansion is None and not piece.is_reduced:
            allowed = clear_of_the_backbone(problem, self._slack(), piece.work, self._run)
            expansion = _Expansion(self._components(_Piece(piece.names[allowed], "", piece.work, True)), [])
        expansion = expansion or self._branch(piece, problem)
        if self._room > 0:
            self._expansions[piece] = expansion
            self._room -= (len(piece.names) + 100) * (1 + len(expansion.changes or ()))
        return expansion

    def _problem_of(self, names: Vertices) -> Problem:
        whole, initial = self._problem, where(self._chosen[names])
        if len(names) == whole.adjacency.n:
            return whole._replace(initial=initial)
        graph = subgraph.induced(whole.adjacency, names, self._run.meter.deadline)
        return Problem(graph, None if whole.weights is None else whole.weights[names], True, initial=initial)

    def _components(self, piece: _Piece, graph: Adjacency | None = None) -> list[_Piece]:
        """The piece's components, smallest last. A lone vertex is in every maximal set, so it is left out."""
        if not len(piece.names):
            return []
        found = Components(graph or self._problem_of(piece.names).adjacency, self._run.meter.deadline)
        names, starts, sizes = piece.names[found.members], found.starts, np.diff(found.starts)
        return [
            _Piece(names[starts[c] : starts[c + 1]], piece.engine, piece.work, piece.is_reduced)
            for c in np.argsort(sizes, kind="stable")[np.count_nonzero(sizes == 1) :][::-1].tolist()
        ]

    def _by_listing(self, piece: _Piece) -> _Expansion | None:
        """Lists the piece's changes. Returns None if rounding lets in too many sets that fall short."""
        changes, refused, tuning = [], 0, self._run.tuning
        for change in self._listed(piece, 0):
            if change is not None:
                changes.append(change)
            elif (refused := refused + 1) > tuning.coarse_ties:
                return None
            if len(changes) > tuning.kept_changes:
                return _Expansion([], None)
        return _Expansion([], sorted(changes, key=lambda change: change.loss))

    def _listed(self, piece: _Piece, earlier_loss: int) -> Iterator[_Change | None]:
        """The piece's changes, with None for each set that falls short."""
        problem = self._problem_of(piece.names)
        best, own = problem.solution(problem.initial).weight, problem.initial.tobytes()
        rounded = Rounded.of(problem)

        def floor() -> int:
            return max(best + earlier_loss - self._slack(), 1)

        is_linear = piece.engine == PackingEngine.name and len(piece.names) > self._run.tuning.listed_alone
        batches = (linear if is_linear else neighbourhoods).batches
        # Many such lists may be open at once, so none gets threads of its own.
        run = self._run._replace(threads=1)
        for batch in batches(rounded.problem, lambda: rounded.in_units(floor()), run):
            for members in sets_of(batch):
                if (weight := problem.solution(members).weight) < floor():
                    yield None
                elif members.tobytes() != own:
                    yield _Change(best - weight, piece.names[members], [])

    def _branch(self, piece: _Piece, problem: Problem) -> _Expansion:
        """Branches on a vertex. The side that has the optimum stays; the other's own optimum is a change."""
        v, meter = _central_vertex(problem.adjacency), self._run.meter
        without: NDArray[np.bool_] = np.arange(len(piece.names)) != v
        beside = without.copy()
        beside[problem.adjacency.row(v)] = False
        is_taken = bool(self._chosen[piece.names[v]])
        kept, other = (piece.names[side] for side in ((beside, without) if is_taken else (without, beside)))
        pieces = self._components(_Piece(kept, piece.engine, piece.work))
        chosen, changed = piece.names[v : v + 1 - is_taken], _Piece(other, "", -meter.work)
        loss = problem.solution(problem.initial).weight - self._problem.solution(chosen).weight
        if len(other):
            proof = exact_optimum(self._problem_of(other)._replace(at_least=loss - self._slack()), self._run)
            chosen, loss = np.concatenate([chosen, other[proof.vertices]]), loss - proof.weight
            changed.engine, changed.work = proof.engine, changed.work + meter.work
        return _Expansion(
            pieces, [_Change(loss, chosen, self._components(changed))] if loss <= self._slack() else []
        )


def _central_vertex(graph: Adjacency) -> int:
    """A vertex of high degree midway in a breadth-first search, whose branches are likely to fall apart."""
    every = np.ones(graph.n, np.uint8)
    order = domains.breadth_first(graph, every, np.zeros(1, np.int32))
    order = domains.breadth_first(graph, every, order[-1:])
    places = np.arange(graph.n)
    return int(
        order[(np.diff(graph.offsets)[order] * (graph.n + 2 * np.minimum(places, places[::-1]))).argmax()]
    )
