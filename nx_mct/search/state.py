"""An unfinished search as plain data, which owes nothing to the rules and thresholds that led to it.

It may come from a file, and compiled code trusts its input. So each function that reads it checks it, and
raises `Damaged`. docs/checkpoint-format.md has the meaning of every field.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import edges, subgraph, trails
from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices, edges_in
from nx_mct.errors import Damaged
from nx_mct.search.model import NO_VERTICES, Outcome, Problem
from nx_mct.search.reduction import Reduction

State: TypeAlias = dict[str, Any]
"""Each value is a whole number, a flag, a word, a flat array, another state, or a list of states."""

MOST_WORK = 2**80  # that a state may claim to have done


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Damaged(f"is damaged: {fault}")


def value_of(state: State, name: str, kind: type) -> Any:
    """The field of a Python type."""
    require(type(state) is dict and type(state.get(name)) is kind, f"its field {name} is missing or wrong")
    return state[name]


def count_of(state: State, name: str, most: int = WEIGHT_LIMIT) -> int:
    count: int = value_of(state, name, int)
    require(0 <= count <= most, f"its field {name} is out of range")
    return count


def array_of(state: State, name: str, kind: type = np.int32, length: int | None = None) -> NDArray[Any]:
    array: NDArray[Any] = value_of(state, name, np.ndarray)
    require(array.dtype == kind and length in (None, len(array)), f"its field {name} is missing or wrong")
    return array


def check_range(numbers: NDArray[Any], stop: float) -> None:
    require(not len(numbers) or 0 <= numbers.min() <= numbers.max() < stop, "a number is out of range")


def check_vertices(vertices: Vertices, n: int) -> None:
    check_range(vertices, n)
    rising = np.sort(vertices)
    require((rising[1:] != rising[:-1]).all(), "a vertex is repeated")


def checked_outcome(stored: Outcome, problem: Problem) -> Outcome:
    """The outcome with its weight, which is not stored."""
    check_vertices(stored.vertices, problem.adjacency.n)
    vertices, weight = problem.solution(np.sort(stored.vertices))
    is_solution = not subgraph.faulty_pair(problem.adjacency, vertices, problem.independent)
    is_whole = set(problem.containing.tolist()) <= set(vertices.tolist())
    require(is_solution and is_whole, "its best set is not a solution")
    require(stored.heuristic_weight <= weight <= stored.upper_bound, "its bound contradicts its solution")
    return stored._replace(vertices=vertices, weight=weight)


def dump_lists(lists: Sequence[Vertices], names: Vertices | None = None) -> State:
    """The lists, with `names[v]` in place of each v."""
    items = np.concatenate([NO_VERTICES, *lists])
    return {
        "sizes": np.array([*map(len, lists)], np.int32),
        "items": items if names is None else names[items],
    }


def load_lists(state: State, name: str, stop: int, count: int | None = None) -> list[Vertices]:
    """`count` lists of numbers below `stop`."""
    lists = value_of(state, name, dict)
    sizes, items = array_of(lists, "sizes", length=count), array_of(lists, "items")
    require(sizes.min(initial=0) >= 0 and sizes.sum() == len(items), f"the sizes of its {name} are wrong")
    check_range(items, stop)
    return [items[first:last] for first, last in pairwise([0, *sizes.cumsum().tolist()])]


class Subproblems(NamedTuple):
    """Open work that any branching engine can take. Some best solution is in one, unless it has been found.

    Subproblem i has the solutions that extend `taken[i]` with vertices of `allowed[i]`.
    """

    taken: Sequence[Vertices]
    allowed: Sequence[Vertices]
    bounds: Sequence[int]
    portions: Sequence[float]  # estimates of their fractions of the whole search

    def dump(self, names: Vertices | None = None) -> State:
        """An engine's state that has these subproblems and nothing else."""
        fields = {
            "taken": dump_lists(self.taken, names),
            "allowed": dump_lists(self.allowed, names),
            "bounds": np.array(self.bounds, np.int64),
            "portions": np.array(self.portions, np.float64),
        }
        return {"subproblems": fields}

    @classmethod
    def load(cls, state: State, n: int) -> "Subproblems":
        """The subproblems of an engine's state, on a graph of n vertices."""
        state = value_of(state, "subproblems", dict)
        bounds = array_of(state, "bounds", np.int64)
        portions = array_of(state, "portions", np.float64, len(bounds))
        check_range(bounds, WEIGHT_LIMIT + 1)
        check_range(portions, np.inf)
        taken, allowed = (load_lists(state, name, n, len(bounds)) for name in ("taken", "allowed"))
        return cls(taken, allowed, bounds.tolist(), portions.tolist())

    def members(self, i: int, n: int) -> NDArray[np.bool_]:
        """Which vertices a solution of subproblem i may have."""
        is_member = np.zeros(n, np.bool_)
        is_member[self.taken[i]] = is_member[self.allowed[i]] = True
        return is_member


def dump_reduction(reduction: Reduction) -> State:
    (offsets, neighbours), weights, gain, _, kept, numbered, trail = reduction
    graph = {"degrees": np.diff(offsets).astype(np.int32), "neighbours": neighbours, "weights": weights}
    return graph | {"gain": gain, "kept": kept, "numbered": numbered, "trail": trail}


def load_reduction(state: State, n: int, deadline: float) -> Reduction:
    """A stored reduction of a graph with n vertices."""
    kept, trail = array_of(state, "kept"), array_of(state, "trail")
    numbered = count_of(state, "numbered", n + len(trail))
    require(n <= numbered and trails.is_trail(trail, numbered), "its trail is wrong")
    check_vertices(kept, numbered)
    weights = array_of(state, "weights", np.int64, len(kept))
    fits = weights.sum(dtype=float) < 1.5 * WEIGHT_LIMIT and weights.sum() < WEIGHT_LIMIT
    require(fits and weights.min(initial=1) > 0, "a weight is out of range")
    graph = _load_graph(state, len(kept), deadline)
    return Reduction(graph, weights, count_of(state, "gain"), n, kept, numbered, trail)


def _load_graph(state: State, n: int, deadline: float) -> Adjacency:
    """Built anew from its edges, which leaves no way for its rows to be unsound."""
    degrees, neighbours = array_of(state, "degrees", length=n), array_of(state, "neighbours")
    require(degrees.min(initial=0) >= 0 and degrees.sum() == len(neighbours), "its degrees are wrong")
    check_range(neighbours, n)
    return edges.from_pairs(edges_in(degrees, neighbours), n, deadline)
