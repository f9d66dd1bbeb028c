"""Problems that take a while, their optima from an oracle, and ways to stop a search at a chosen point."""

import contextlib
import contextvars
import functools
import itertools
import os
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import networkx as nx
import numpy as np

import nx_mct
from nx_mct import tuning
from nx_mct.search.checkpoint import format
from support.independent_oracles import program_optimum
from support.oracles import igraph_clique_number, is_clique, is_independent, networkx_weight, to_adjacency


class Case(NamedTuple):
    G: nx.Graph
    options: dict
    optimum: int

    def check(self, result):
        """The result is a solution, and the optimum lies between its weight and its bound."""
        assert (is_independent if self.options.get("complement") else is_clique)(self.G, result.nodes)
        assert set(self.options.get("containing", ())) <= set(result.nodes)
        weights = self.options.get("weight")
        assert result.weight == sum(1 if weights is None else weights[v] for v in result.nodes)
        assert result.weight <= self.optimum <= result.upper_bound
        assert result.optimal == (result.weight == result.upper_bound)


def random_weights(G, least, most):
    generator = random.Random(1)
    return [generator.randint(least, most) for _ in G]


def dense():
    G = nx.gnp_random_graph(150, 0.6, seed=1)
    return Case(G, {}, igraph_clique_number(G))


def sparse():
    G = nx.fast_gnp_random_graph(2500, 0.012, seed=1)
    return Case(G, {}, igraph_clique_number(G))


def weighted():
    G = nx.gnp_random_graph(130, 0.55, seed=2)
    weights = random_weights(G, 100, 200)
    return Case(G, {"weight": weights}, networkx_weight(G, weights))


def huge_weights():
    G = nx.gnp_random_graph(130, 0.55, seed=3)
    weights = random_weights(G, 10**30, 10**30 + 10**11)
    return Case(G, {"weight": weights}, networkx_weight(G, weights))


def containing():
    G = nx.gnp_random_graph(250, 0.6, seed=4)
    return Case(G, {"containing": [7]}, 1 + igraph_clique_number(G.subgraph(G[7])))


def components():
    parts = [nx.gnp_random_graph(130, 0.4, seed=seed) for seed in range(3)]
    optimum = sum(igraph_clique_number(nx.complement(part)) for part in parts)
    return Case(nx.disjoint_union_all(parts), {"complement": True}, optimum)


KINDS = [dense, sparse, weighted, huge_weights, containing, components]


def conflicts():
    G = nx.random_regular_graph(6, 66, seed=1)
    return Case(G, {"complement": True}, program_optimum(to_adjacency(G), np.ones(len(G), int)))


RACES = [
    ("packing",),
    ("branch-and-reduce",),
    ("core-guided",),
    ("filtering",),
    ("annealing", "packing", "core-guided", "branch-and-reduce"),
]


@functools.cache
def case_of(kind):
    return kind()


def solve_for(work, G, **options):
    """`solve`, stopped as if by a time limit once it has done this much work."""
    with tuning.forced(work_limit=work):
        return nx_mct.solve(G, **options)


def random_matrix(n, p, seed=0):
    upper = np.triu(np.random.default_rng(seed).random((n, n), np.float32) < p, 1)
    return upper | upper.T


def read_checkpoint(path):
    return format.parse(format.body_of(path.read_bytes()))


def write_checkpoint(path, contents):
    path.write_bytes(b"".join(format.encode(contents)))


def searches_in(contents):
    """Each engine's key and its unfinished search."""
    pieces = [piece for problem in contents["searched"].values() for piece in problem["pieces"]]
    return [search for piece in pieces for search in piece["searches"].items()]


@contextlib.contextmanager
def ctrl_c_at(line):
    """Raises KeyboardInterrupt before one of the lines that the search runs. Yields their counter."""
    counter = itertools.count()

    def trace(frame, event, _):
        if not frame.f_globals.get("__name__", "").startswith("nx_mct.search"):
            return None
        if event == "line" and next(counter) == line:
            raise KeyboardInterrupt
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        yield counter
    finally:
        sys.settrace(previous)


def on_a_small_stack(call):
    """What the call returns or raises, in a thread with a stack of 128 KiB."""
    usual = threading.stack_size(128 * 1024)
    try:
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(contextvars.copy_context().run, call).result()
    finally:
        threading.stack_size(usual)


def endless():
    """A graph whose search outlasts any test."""
    return random_matrix(600, 0.9)


def write_dimacs(matrix, path):
    edges = np.argwhere(np.triu(matrix)) + 1
    path.write_text(
        f"p edge {len(matrix)} {len(edges)}\n" + "".join(f"e {u} {v}\n" for u, v in edges.tolist())
    )
    return str(path)


def start_python(*arguments, folder):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_until(condition, seconds=60):
    for _ in range(100 * seconds):
        if condition():
            return
        time.sleep(0.01)
    raise TimeoutError("waited in vain")
