"""The header and the engines' numbers in versions 1 and 2, as docs/checkpoint-format.md describes them.

Each engine's function gives today's states by key, or none if the work can no longer be matched to the graph.
"""

import zlib
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np

from nx_mct._native import partition
from nx_mct._native.blow_up import BlowUp
from nx_mct._native.branching import Solver
from nx_mct.adjacency import WEIGHT_LIMIT, Vertices
from nx_mct.search.checkpoint.format import Arrays
from nx_mct.search.clique import stored
from nx_mct.search.clique.engine import CliqueEngine, ColourOrderEngine
from nx_mct.search.clique.subproblem import Subproblem, Sweep
from nx_mct.search.independent.path import COLUMNS, Path, dump_paths
from nx_mct.search.job import Stack
from nx_mct.search.model import NO_VERTICES, Problem, where
from nx_mct.search.reduction import Reduction
from nx_mct.search.state import (
    State,
    Subproblems,
    array_of,
    check_range,
    count_of,
    dump_lists,
    dump_reduction,
    require,
    value_of,
)
from nx_mct.tuning import Tuning

# Version 2 stored how to make branch-and-reduce's graphs, and not the graphs. These thresholds made them.
_TUNING = Tuning(
    blow_up_struction_degree=64,
    blow_up_edges_per_vertex=100,
    blow_up_growths=(0, 4, 12, 32, 100),
    search_struction_degree=8,
    search_edges_per_vertex=12,
)
_NONE = -1  # in place of a sweep's clique, of a subproblem's branches, and of the attempts of blow-up


def upgraded(header: State, arrays: Arrays) -> State:
    """Today's header, in which every search awaits migration."""
    answer, older = header.get("answer"), {}
    if answer is not None:
        answer = {"engine": "checkpoint", **value_of(header, "answer", dict)}
        answer["vertices"] = arrays.take(answer.get("vertices"))
    for search in value_of(header, "searches", list):
        key, portions = value_of(search, "graph", str), value_of(search, "shares", list)
        require(all(type(portion) is float for portion in portions), "a portion is wrong")
        lists = {name: arrays.take(search.get(name)) for name in ("clique", "names", "unfinished")}
        older[key] = {"floor": 0, **search, **lists, "shares": np.array(portions, np.float64)}
    return {"problem": header["problem"], "answer": answer, "searched": {}, "older": older}


def states_of(engine: str, search: State, problem: Problem, deadline: float) -> dict[str, State]:
    """Today's states, by the engines' keys, of one unfinished search. None at all if it does not match."""
    numbers = Arrays(array_of(search, "unfinished").astype("<i4").tobytes())
    states = _READERS[engine](search, numbers, problem, deadline)
    numbers.close()
    return states


def _stacks(search: State, numbers: Arrays, n: int) -> list[Stack]:
    portions = array_of(search, "shares", np.float64).tolist()
    heights = numbers.take(int(numbers.take(1)[0])).tolist()
    require(
        min(heights, default=0) > 0 and sum(heights) == len(portions), "its stacks do not match its shares"
    )

    def part(shape: list[int], portion: float) -> Subproblem | Sweep:
        if shape[0] == _NONE:
            return Sweep(shape[1], shape[2], portion)
        clique, candidates = numbers.take(shape[0]), numbers.take(shape[1])
        branches = NO_VERTICES if shape[2] == _NONE else numbers.take(shape[2])
        check_range(np.concatenate([clique, candidates, branches]), n)
        return Subproblem(clique, candidates, branches if len(branches) else None, portion)

    parts = map(part, numbers.take(3 * len(portions)).reshape(-1, 3).tolist(), portions)
    return [tuple(islice(parts, height)) for height in heights]


def _clique(search: State, numbers: Arrays, problem: Problem, deadline: float) -> dict[str, State]:
    order, resort = array_of(search, "names"), value_of(search, "resort", bool)
    bound, is_dense = count_of(search, "upper_bound"), value_of(search, "dense", bool)
    if not search.get("shelved"):
        stacks = _stacks(search, numbers, len(order))
        return {CliqueEngine.key(): stored.state_of(order, stacks, bound, is_dense=is_dense, resort=resort)}
    (order, other), stacks = np.array_split(order, 2), _stacks(search, numbers, len(order) // 2)
    return {
        (CliqueEngine if resorts else ColourOrderEngine).key(): stored.state_of(
            its_order, its_stacks, bound, is_dense=True, resort=resorts
        )
        for its_order, its_stacks, resorts in [(order, stacks[:-1], resort), (other, stacks[-1:], not resort)]
    }


def _filtering(search: State, numbers: Arrays, problem: Problem, deadline: float) -> dict[str, State]:
    parts = [part for stack in _stacks(search, numbers, problem.adjacency.n) for part in stack]
    require(all(isinstance(part, Subproblem) for part in parts), "a part is of another engine")
    taken, allowed, _, portions = zip(*parts, strict=True)
    bounds = [count_of(search, "upper_bound")] * len(parts)
    return {"filtering": Subproblems(taken, allowed, bounds, portions).dump()}


def _packing(search: State, numbers: Arrays, problem: Problem, deadline: float) -> dict[str, State]:
    n, portions = problem.adjacency.n, array_of(search, "shares", np.float64).tolist()
    bounds, allowed = [], []
    for _ in portions:
        high, low = numbers.take(2).tolist()
        bounds.append(high * 2**31 + low)
        allowed.append(where(np.unpackbits(numbers.take((n + 31) // 32 * 4, "uint8"), count=n)))
    return {"packing": Subproblems([NO_VERTICES] * len(portions), allowed, bounds, portions).dump()}


def _annealing(search: State, numbers: Arrays, problem: Problem, deadline: float) -> dict[str, State]:
    return {"annealing": {"round": int(numbers.take(1)[0])}}


def _core_guided(search: State, numbers: Arrays, problem: Problem, deadline: float) -> dict[str, State]:
    digest, count = numbers.take(2).tolist()
    cores = [numbers.take(size) for size in numbers.take(count).tolist()]
    offsets, members, _ = partition.into_cliques(problem.adjacency, deadline)
    if digest != zlib.crc32(members.astype("<i4").tobytes() + offsets.astype("<i8").tobytes()) >> 1:
        return {}
    cliques = {"sizes": np.diff(offsets).astype(np.int32), "items": members}
    return {"core-guided": {"cliques": cliques, "cores": dump_lists(cores)}}


def _branch_and_reduce(search: State, numbers: Arrays, problem: Problem, deadline: float) -> dict[str, State]:
    """Makes the reduced graph again, and follows each path by the rules, to note down what they do."""
    attempts, digest, count = numbers.take(3).tolist()
    paths = [_path(numbers) for _ in range(count)]
    require(paths, "an unfinished search has no work")
    reduction = Reduction.none(problem.adjacency, problem.all_weights())
    if attempts != _NONE:
        blow_up = BlowUp(*reduction[:2], _TUNING, deadline)
        blow_up.advance(2**61, 0, deadline, attempts)
        reduction = Reduction(*blow_up.reduction())
    graph = np.concatenate([*reduction.adjacency, reduction.weights, [reduction.gain]])
    if digest != zlib.crc32(graph.astype("<i8").tobytes()) >> 1:
        return {}
    solver = Solver(*reduction[:2], _TUNING, deadline, True)
    journaled = [Path(*solver.position()) for path in paths if solver.go_to(*path)]
    if len(journaled) < len(paths):
        return {}
    return {
        "branch-and-reduce": {"reduction": dump_reduction(reduction), "may_shrink": True}
        | dump_paths(journaled)
    }


def _path(numbers: Arrays) -> Path:
    old = numbers.take(5 * int(numbers.take(1)[0]), "int64").reshape(-1, 5)
    check_range(old.ravel(), WEIGHT_LIMIT)
    check_range(old[:, 0], 5)
    sets: Vertices = numbers.take(sum(old[:, 4].tolist()))
    steps = np.zeros((len(old), COLUMNS), np.int64)
    steps[:, [0, 1, 2, 3, 7]] = old  # the kind, vertex, digest, bound, and size of the set
    return Path(np.concatenate([Path.root().steps, steps]), sets)


_READERS: dict[str, Callable[[State, Arrays, Problem, float], dict[str, Any]]] = {
    "clique": _clique,
    "packing": _packing,
    "branch-and-reduce": _branch_and_reduce,
    "core-guided": _core_guided,
    "filtering": _filtering,
    "annealing": _annealing,
}
ENGINES = tuple(_READERS)
