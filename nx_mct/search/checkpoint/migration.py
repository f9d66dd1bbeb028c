"""Finds the graphs that the searches in a checkpoint of version 1 or 2 were made on.

Those versions name a graph only by its digest. So every way in which they reduced a problem is tried, until
the digests match. A rule that is added to the first reductions must be left out of `_RULES`.
"""

from typing import NamedTuple

import numpy as np

from nx_mct._native import bit_matrix, components, edges, rules, subgraph
from nx_mct.adjacency import Adjacency, Vertices, edges_in
from nx_mct.search.checkpoint.format import graph_digest
from nx_mct.search.checkpoint.older_format import ENGINES, states_of
from nx_mct.search.model import Outcome, Problem
from nx_mct.search.reduction import Reduction
from nx_mct.search.saved import SavedPiece, SavedProblem, SavedSearch
from nx_mct.search.state import MOST_WORK, State, array_of, checked_outcome, count_of
from nx_mct.search.transforms.reductions import reductions
from nx_mct.search.transforms.twins import merged
from nx_mct.search.twins import twins_beyond

_RULES = sum(rules.RULES[name] for name in ("heavy", "simplicial", "fold", "half fold", "unconfined"))
_ROUNDS = 12
_LARGEST_COMPLEMENT = 5000  # vertices, of a sparse conflict graph that the clique search was given


class _Found(NamedTuple):
    """Searches on a reduction of some problem. Its weights are on that problem's scale."""

    reduction: Reduction
    independent: bool
    pieces: dict[int, SavedPiece]
    all_halves: bool = False


def migrated(
    older: dict[str, State], problem: Problem, deadline: float
) -> tuple[SavedProblem, dict[str, State]]:
    """What the older searches did for this problem, and those of them that are left."""
    matcher = _Matcher(older, _LARGEST_COMPLEMENT if problem.independent else problem.adjacency.n, deadline)
    if (found := matcher.match(problem, 1)) is None:
        return SavedProblem(), older
    reduction = found.reduction if found.reduction.adjacency.n < problem.adjacency.n else None
    return SavedProblem(reduction, found.independent, found.all_halves, found.pieces), matcher.unclaimed


class _Matcher:
    """A problem's `unit` is the factor by which its weights were divided."""

    def __init__(self, older: dict[str, State], largest_complement: int, deadline: float) -> None:
        self._older, self._largest_complement, self._deadline = older, largest_complement, deadline
        self.unclaimed = dict(older)  # equal components all claim the same search

    def match(self, problem: Problem, unit: int) -> _Found | None:
        return (
            self._whole(problem, unit) or self._by_components(problem, unit) or self._by_twins(problem, unit)
        )

    def _whole(self, problem: Problem, unit: int) -> _Found | None:
        graph, weights, forms = problem.adjacency, problem.weights, {problem.independent: problem}
        if graph.is_dense or (problem.independent and graph.n <= self._largest_complement):
            forms[not problem.independent] = self._complement(problem)
        digests = {
            kind: graph_digest(form.adjacency, weights, self._deadline) for kind, form in forms.items()
        }
        outcome, searches = None, {}
        for engine in ENGINES:
            independent = engine != "clique"
            key = f"{engine}:" * independent + digests.get(independent, "")
            if key not in self._older:
                continue
            search, form = self._older[key], forms[independent]
            bound, first_weight = count_of(search, "upper_bound"), count_of(search, "heuristic_weight")
            own = checked_outcome(Outcome(array_of(search, "clique"), 0, bound, first_weight, engine), form)
            outcome, beaten = own.joined(outcome), max(own.weight, count_of(search, "floor"))
            states = states_of(engine, search, form, self._deadline) if beaten < bound else {}
            for name, state in states.items():
                searches[name] = SavedSearch(count_of(search, "work", MOST_WORK), bound, beaten, state)
            if states or beaten >= bound:
                self.unclaimed.pop(key, None)
        if outcome is None:
            return None
        vertices, weight, bound, first_weight, engine = outcome
        scaled = Outcome(vertices, unit * weight, unit * bound, unit * first_weight, engine)
        whole = forms[False] if graph.is_dense else problem  # a dense conflict graph was not taken apart
        reduction = Reduction.none(whole.adjacency, unit * problem.all_weights())
        return _Found(reduction, whole.independent, {0: SavedPiece(scaled, unit, searches)})

    def _by_twins(self, problem: Problem, unit: int) -> _Found | None:
        if not (twins := twins_beyond(0, problem, problem.adjacency.bits, self._deadline)):
            return None
        reduction = merged(problem.adjacency, twins, self._deadline)
        found = self.match(*_divided(Problem(reduction.adjacency, twins.weights, problem.independent), unit))
        return found and found._replace(reduction=reduction.then(found.reduction))

    def _by_components(self, problem: Problem, unit: int) -> _Found | None:
        if problem.adjacency.is_dense == problem.independent:
            return None
        conflicts = (problem if problem.independent else self._complement(problem)).adjacency
        unreduced = Reduction.none(bit_matrix.listed(conflicts, self._deadline), problem.all_weights())
        *_, reduction = reductions(unreduced, _RULES, _ROUNDS, self._deadline)
        graph, weights = reduction[:2]
        parts, found = components.Components(graph, self._deadline), []
        first_set = self.unclaimed.pop(f"independent:{graph_digest(graph, weights, self._deadline)}", None)
        for part in np.flatnonzero(np.diff(parts.starts) > components.TINY_SIZE).tolist():
            members = parts.members[parts.starts[part] : parts.starts[part + 1]]
            own_weights = None if problem.weights is None else weights[members]
            piece = Problem(parts.subgraph(part, self._deadline), own_weights, True)
            inner = (
                self._whole(piece, unit) or self._by_twins(piece, unit) or self._whole(*_divided(piece, unit))
            )
            if inner is None and first_set is not None:
                inner = _with_set(piece, unit, members, array_of(first_set, "clique"))
            if inner is not None:
                found.append((members, inner))
        if not found:
            return None
        scaled = reduction._replace(weights=unit * weights, gain=unit * reduction.gain)
        inner_pieces = self._side_by_side(scaled, found)
        return inner_pieces._replace(reduction=scaled.then(inner_pieces.reduction))

    def _side_by_side(self, outer: Reduction, found: list[tuple[Vertices, _Found]]) -> _Found:
        """One reduction of the outer graph, in which each component is replaced by its own reduction."""
        graph, weights, n = outer.adjacency, outer.weights.copy(), outer.adjacency.n
        is_kept, gain, trails, pairs = np.ones(n, np.bool_), 0, [], []
        pieces: dict[int, SavedPiece] = {}
        for members, (reduction, independent, own_pieces, _) in found:
            own = Reduction(*reduction[:2], 0, n, members, n, members[:0]).then(reduction)
            is_kept[members], gain = False, gain + own.gain
            weights[own.kept] = own.weights
            conflicts = own.adjacency if independent else subgraph.complement(own.adjacency, self._deadline)
            pairs.append(own.kept[_pairs(conflicts)])
            trails.append(own.trail)
            pieces |= {int(own.kept[name]): piece for name, piece in own_pieces.items()}
        untouched = _pairs(graph)
        pairs.append(untouched[is_kept[untouched[:, 0]]])
        for members, inner in found:
            is_kept[members[inner.reduction.kept]] = True
        kept = np.flatnonzero(is_kept).astype(np.int32)
        places = (np.cumsum(is_kept) - 1).astype(np.int32)
        smaller = edges.from_pairs(places[np.concatenate(pairs)], len(kept), self._deadline)
        reduction = Reduction(smaller, weights[kept], gain, n, kept, n, np.concatenate(trails))
        return _Found(reduction, True, {int(places[v]): piece for v, piece in pieces.items()}, len(kept) == n)

    def _complement(self, problem: Problem) -> Problem:
        other = subgraph.complement(problem.adjacency, self._deadline)
        return Problem(other, problem.weights, not problem.independent)


def _divided(problem: Problem, unit: int) -> tuple[Problem, int]:
    """Weights were divided by their common divisor after merging twins, and on a cluster."""
    weights = problem.all_weights()
    factor = int(np.gcd.reduce(weights))
    return problem._replace(weights=None if (weights == factor).all() else weights // factor), unit * factor


def _with_set(piece: Problem, unit: int, members: Vertices, chosen: Vertices) -> _Found:
    """Version 1 has one set for all the components that were too large for an exact search."""
    vertices, weights = np.flatnonzero(np.isin(members, chosen)).astype(np.int32), unit * piece.all_weights()
    outcome = Outcome(vertices, 0, int(weights.sum()), 0, "reductions")
    return _Found(Reduction.none(piece.adjacency, weights), True, {0: SavedPiece(outcome, unit, {})})


def _pairs(graph: Adjacency) -> Vertices:
    return edges_in(np.diff(graph.offsets), graph.neighbours)
