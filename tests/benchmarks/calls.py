"""Calls as users make them in a loop, on one thread.

python tests/benchmarks/calls.py [--other OTHER_ENVIRONMENT/bin/python]

The other install is the rival on new weights. cliquematch is one on registration, if it is installed.
"""

import argparse
import os
import subprocess
import sys
from functools import partial
from importlib.util import find_spec

import igraph
import networkx as nx
import numpy as np
from harness import flagged, print_table, timed
from rows import Ratio
from scaling import peak_during

import nx_mct

# Both installs run this, so it keeps to the first public interface.
NEW_WEIGHTS = """
import sys, time, numpy as np, nx_mct
n, rng = int(sys.argv[1]), np.random.default_rng(1)
graph = nx_mct.Graph.from_edges(np.argwhere(np.triu(rng.random((n, n)) < 0.5, 1)), n)
rounds, times = rng.random((100, n)) if sys.argv[2] == "float" else rng.integers(1, 200, (100, n)), []
for _ in range(7):
    start = time.perf_counter()
    for weights in rounds:
        nx_mct.solve(graph, weight=weights, threads=1)
    times.append(time.perf_counter() - start)
print(min(times) / 100)
"""
FIRST_CALL = """
import time, numpy
start = time.perf_counter()
import nx_mct
nx_mct.solve(nx_mct.Graph.from_edges([(0, 1)]))
print(time.perf_counter() - start)
"""


def in_turns(ours, theirs, calls=1):
    """The least seconds of one call of each."""
    loops = [lambda call=call: [call() for _ in range(calls)] for call in (ours, theirs)]
    turns = [[timed(loop, repeats=3).seconds / calls for loop in loops] for _ in range(5)]
    return list(map(min, zip(*turns, strict=True)))


def reading():
    upper = np.triu(np.random.default_rng(1).random((4000, 4000)) < 0.5, 1)
    A = upper | upper.T
    times = in_turns(lambda: nx_mct.as_graph(A), lambda: np.packbits(A, 1))
    yield "Reading a boolean matrix of 4,000 nodes", "`np.packbits`", *times, 1 / 5


def small_graph():
    edges = list(nx.gnp_random_graph(18, 0.5, seed=1).edges)
    graph, theirs = nx_mct.Graph.from_edges(edges), igraph.Graph(edges)
    times = in_turns(lambda: nx_mct.clique_number(graph), theirs.clique_number, 500)
    yield "`clique_number` of a `Graph` of 18 nodes", "igraph", *times, 1 / 1.5


def new_weights(other):
    def seconds(python, *arguments):
        return float(subprocess.check_output([python, "-I", "-c", NEW_WEIGHTS, *map(str, arguments)]))

    for n, target in (40, 4), (150, 2):
        for kind in "integer", "float":
            turns = [[seconds(python, n, kind) for python in (sys.executable, other)] for _ in range(3)]
            times = map(min, zip(*turns, strict=True))
            yield f"New {kind} weights on a `Graph` of {n} nodes", "the other install", *times, target


def registration(n=4000, tolerance=0.01):
    rng = np.random.default_rng(1)
    source = rng.random((n, 3))
    target = source[:, ::-1] + rng.normal(0, 0.001, (n, 3))
    target[n // 20 :] = rng.random((n - n // 20, 3))

    def ours():
        return nx_mct.max_clique(nx_mct.Graph.from_correspondences(source, target, tolerance))

    def with_numpy():
        a, b = (np.linalg.norm(points[:, None] - points, axis=2) for points in (source, target))
        return abs(a - b) <= tolerance

    yield "Registration of 4,000 matches", "NumPy's matrix alone", *in_turns(ours, with_numpy), 10
    if find_spec("cliquematch"):
        import cliquematch

        # Its own builder compares every pairing of the points, so it gets the matrix, free of charge.
        matrix = with_numpy() & ~np.eye(n, dtype=bool)

        def theirs():
            return cliquematch.Graph.from_matrix(matrix).get_max_clique()

        assert len(theirs()) == len(ours())
        yield "Registration of 4,000 matches", "cliquematch, given the matrix", *in_turns(ours, theirs), 1


def one_node():
    def questions(G):
        graph = nx_mct.as_graph(G)
        return {
            "`containing`": lambda: nx_mct.max_clique(G, containing=[5]),
            "`containing` of a `Graph`": lambda: nx_mct.max_clique(graph, containing=[5]),
            "`find_cliques`": lambda: list(nx.find_cliques(G, [5], backend="mct")),
            "`node_clique_number`": lambda: nx.node_clique_number(G, 5, backend="mct"),
        }

    large, small = (questions(nx.watts_strogatz_graph(n, 10, 0.1, seed=1)) for n in (200_000, 2000))
    for name in large:
        yield f"{name}, one node of 200,000", "one of 2,000", *in_turns(large[name], small[name], 50), 1 / 3


def symmetric_bytes(n, block=500):
    rng, cells = np.random.default_rng(1), np.zeros((n, n), np.uint8)
    for first in range(0, n, block):
        rows = np.triu(rng.integers(0, 256, (block, n), np.uint8), first + 1)
        cells[first : first + block] += rows
        cells[:, first : first + block] += rows.T
    return cells


def huge_matrix(n=20_000):
    cells, weights, lines = symmetric_bytes(n), np.arange(n) % 200 + 1, []
    for density in 0.1, 0.5, 0.9:
        solve, overshoots = partial(nx_mct.solve, cells < round(256 * density)), []
        for options in {}, {"weight": weights}, {"complement": True}:
            for limit in 0.01, 0.1, 0.2, 0.3, 0.5:
                overshoots.append(timed(partial(solve, time_limit=limit, **options), repeats=1)[0] - limit)
        reading = peak_during(partial(nx_mct.as_graph, *solve.args)) / (n * n / 8)
        lines.append(
            [density, flagged(reading, reading > 3), flagged(max(overshoots), max(overshoots) > 0.1)]
        )
    header = [
        "density",
        "bit matrices to read it (target: 3)",
        "most seconds past a time limit (target: 0.1)",
    ]
    print_table(header, lines, title=f"A boolean matrix of {n:,} nodes")


def first_call():
    runs = [float(subprocess.check_output([sys.executable, "-I", "-c", FIRST_CALL])) for _ in range(5)]
    print(f"\nThe first call imports for {1e3 * min(runs):.0f} ms, beyond NumPy.")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--other", help="the interpreter of another install")
    other = parser.parse_args().other
    os.environ["NX_MCT_THREADS"] = "1"
    rows = [*reading(), *small_graph(), *(new_weights(other) if other else ()), *registration(), *one_node()]
    lines = [
        [call, 1e3 * ours, rival, 1e3 * theirs, Ratio(theirs / ours, least=target), f"{target:.2g}x"]
        for call, rival, ours, theirs, target in rows
    ]
    print_table(["call", "ms", "against", "its ms", "ratio", "target"], lines)
    huge_matrix()
    first_call()


if __name__ == "__main__":
    main()
