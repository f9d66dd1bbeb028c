"""Calls as users make them in a loop, and the cost of the first one."""

import subprocess
import sys
from functools import partial
from importlib.util import find_spec

import graphs
import networkx as nx
import numpy as np

import nx_mct
from suites.entries import Contest, Figures, to_igraph

FIRST_CALL = """
import time, numpy
start = time.thread_time()
import nx_mct
nx_mct.solve(nx_mct.Graph.from_edges([(0, 1)]))
print(time.thread_time() - start)
"""
ENTRY_POINT = """
import time
from importlib.metadata import EntryPoint

load, spent = EntryPoint.load, []

def timed(call):
    start = time.thread_time()
    value = call()
    spent.append(time.thread_time() - start)
    return value

def timed_load(entry):
    if entry.name != "mct":
        return load(entry)
    get_info = timed(lambda: load(entry))
    return lambda: timed(get_info)

EntryPoint.load = timed_load
import networkx
loading, describing = spent
print(loading + describing)
"""


def imports(options):
    for family, script in ("our part of importing NetworkX", ENTRY_POINT), ("the first call", FIRST_CALL):
        runs = [float(subprocess.check_output([sys.executable, "-I", "-c", script])) for _ in range(5)]
        yield Figures(family, "", {"ms": 1000 * min(runs)})


def many(call, times=200):
    return lambda: [call() for _ in range(times)]


def registration(n=4000, tolerance=0.01):
    rng = np.random.default_rng(1)
    source = rng.random((n, 3))
    target = source[:, ::-1] + rng.normal(0, 0.001, (n, 3))
    target[n // 20 :] = rng.random((n - n // 20, 3))

    def ours():
        return nx_mct.max_clique(nx_mct.Graph.from_correspondences(source, target, tolerance))

    def with_numpy():
        first, second = (np.linalg.norm(points[:, None] - points, axis=2) for points in (source, target))
        return abs(first - second) <= tolerance

    yield Contest("registration", "4,000 matches", "NumPy's matrix alone", with_numpy, ours)
    if find_spec("cliquematch"):
        import cliquematch

        # Its own builder compares every pairing of the points, so it gets the matrix free of charge.
        matrix = with_numpy() & ~np.eye(n, dtype=bool)

        def theirs():
            return cliquematch.Graph.from_matrix(matrix).get_max_clique()

        yield Contest("registration", "4,000 matches", "cliquematch", theirs, ours, len)


def about_one_node(n):
    G = nx.watts_strogatz_graph(n, 10, 0.1, seed=1)
    graph = nx_mct.as_graph(G)
    return {
        "containing": many(lambda: nx_mct.max_clique(G, containing=[5])),
        "containing, of a Graph": many(lambda: nx_mct.max_clique(graph, containing=[5])),
        "find_cliques": many(lambda: list(nx.find_cliques(G, [5], backend="mct"))),
        "node_clique_number": many(lambda: nx.node_clique_number(G, 5, backend="mct")),
    }


def with_each(graph, rounds):
    return [nx_mct.solve(graph, weight=weights).weight for weights in rounds]


def loops(options):
    rng = np.random.default_rng(1)
    upper = np.triu(rng.random((4000, 4000)) < 0.5, 1)
    sides = (partial(call, upper | upper.T) for call in (partial(np.packbits, axis=1), nx_mct.as_graph))
    yield Contest("reading a boolean matrix", "4,000 nodes", "np.packbits", *sides)
    case = graphs.uniform(18, 1, 0.5)
    ours = partial(nx_mct.clique_number, case.graph())
    yield Contest("clique_number", "18 nodes", "igraph", many(to_igraph(case).clique_number), many(ours), set)
    for n in 40, 150:
        case = graphs.uniform(n, 1, 0.5)
        for kind, rounds in ("integers", rng.integers(1, 200, (100, n))), ("floats", rng.random((100, n))):

            def afresh(case=case, rounds=rounds):
                return [nx_mct.solve(case.graph(), weight=weights).weight for weights in rounds]

            ours = partial(with_each, case.graph(), rounds)
            yield Contest(f"100 new weights on {n} nodes", kind, "a new Graph each time", afresh, ours, list)
    yield from registration()
    small, large = about_one_node(2000), about_one_node(200_000)
    for name in large:
        yield Contest("one node of 200,000", name, "one node of 2,000", small[name], large[name])
