"""The trees of branch and cut as a `State`, and back. Each keeps its program's rows and basis."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from nx_mct._native import subgraph
from nx_mct.search.model import Problem, where
from nx_mct.search.packing.job import Part, Seed
from nx_mct.search.packing.node import Node, Scope
from nx_mct.search.packing.relaxation import Start
from nx_mct.search.packing.rows import Rows
from nx_mct.search.packing.simplex import Basis
from nx_mct.search.packing.tree import Experience
from nx_mct.search.state import (
    State,
    Subproblems,
    array_of,
    check_range,
    check_vertices,
    count_of,
    require,
    value_of,
)


def dump(parts: Sequence[Part], n: int) -> State:
    nodes = [node for part in parts for node in part.nodes]
    allowed = [where(node.mask(n)) for node in nodes]
    bounds, portions = [node.bound for node in nodes], [node.portion for node in nodes]
    subproblems = Subproblems([each[:0] for each in allowed], allowed, bounds, portions)
    trees = [{"nodes": len(part.nodes), "splits": part.splits} | _dump_seed(part.seed) for part in parts]
    return subproblems.dump() | {"trees": trees}


def _dump_seed(seed: Seed | None) -> State:
    if seed is None:
        return {}
    scope, (rows, basis), experience = seed
    assert basis is not None
    program = {"free": scope.names, "taken": scope.taken, "rows": rows._asdict(), "basis": basis._asdict()}
    return program | (experience._asdict() if experience else {})


def load(state: State, problem: Problem) -> list[Part]:
    n = problem.adjacency.n
    given = Subproblems.load(state, n)
    nodes = [
        Node.of(given.members(i, n).view(np.uint8), given.bounds[i], given.portions[i])
        for i in range(len(given.bounds))
    ]
    trees = value_of(state, "trees", list) if "trees" in state else [{"nodes": len(nodes), "splits": 0}]
    counts, unplaced = [count_of(tree, "nodes") for tree in trees], iter(nodes)
    require(min(counts, default=0) > 0 and sum(counts) == len(nodes), "its trees do not match its nodes")
    return [
        Part(tuple(islice(unplaced, count)), _load_seed(tree, problem), count_of(tree, "splits", 1000))
        for tree, count in zip(trees, counts, strict=True)
    ]


def _load_seed(tree: State, problem: Problem) -> Seed | None:
    if "rows" not in tree:
        return None
    graph, free, taken = problem.adjacency, array_of(tree, "free"), array_of(tree, "taken")
    check_vertices(np.concatenate([free, taken]), graph.n)
    is_scope = len(free) and (np.diff(free) > 0).all() and not subgraph.faulty_pair(graph, taken, True)
    require(is_scope, "the vertices of a program are wrong")
    rows, basis = _load_rows(value_of(tree, "rows", dict), len(free)), value_of(tree, "basis", dict)
    masks = array_of(basis, "columns", np.uint8, len(free)), array_of(basis, "rows", np.uint8, rows.m)
    check_range(np.concatenate(masks), 2)
    scope = Scope(graph.n, free, taken, problem.solution(taken).weight)
    return Seed(
        scope, Start(rows, Basis(*masks)), _load_experience(tree, len(free)) if "gaps" in tree else None
    )


def _load_experience(tree: State, width: int) -> Experience:
    costs, gaps = array_of(tree, "pseudo_costs", np.float64, 4 * width), array_of(tree, "gaps", np.float64)
    check_range(np.concatenate([costs, gaps]), np.inf)
    return Experience(costs, gaps, value_of(tree, "is_past_root", bool))


def _load_rows(state: State, width: int) -> Rows:
    rows = starts, columns, coefficients, limits = Rows(*(array_of(state, name) for name in Rows._fields))
    sizes = starts[1:].astype(np.int64) - starts[:-1]
    is_whole = (
        len(sizes) == rows.m < len(starts)
        and starts[0] == 0
        and starts[-1] == len(columns) == len(coefficients)
    )
    require(is_whole and (sizes > 0).all(), "the sizes of its rows are wrong")
    check_range(columns, width)
    entries = np.sort(np.arange(rows.m).repeat(sizes) * width + columns)
    are_within = ((coefficients > 0) & (coefficients <= limits.repeat(sizes))).all()
    require(are_within and np.diff(entries).all(), "a row of a program is wrong")
    return rows
