"""Deep searches on a thread with a stack of 128 KiB, which is musl's default."""

import math
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import networkx as nx
import numpy as np

import nx_mct
from nx_mct import tuning

SIZE = 2000


def with_a_fringe(core):
    """The fringe keeps the complement in one piece, so that the search has to go deep."""
    n = len(core)
    matrix = np.zeros((n + 20, n + 20), bool)
    matrix[:n, :n], matrix[n:, :n] = core, np.random.default_rng(1).random((20, n)) < 0.3
    return nx_mct.as_graph(matrix | matrix.T)


def search_deeply():
    graph, clique = with_a_fringe(~np.eye(SIZE, dtype=bool)), list(range(SIZE))
    assert max(nx_mct.maximal_cliques(graph), key=len) == clique
    assert list(nx_mct.maximal_cliques(graph, min_size=SIZE)) == [clique]
    assert list(nx_mct.maximum_cliques(graph, weight=[1, 2] * (len(graph) // 2))) == [clique]
    assert nx_mct.top_cliques(graph, 2)[0] == clique
    assert nx_mct.count_cliques(graph)[SIZE // 2] == math.comb(SIZE, SIZE // 2)

    pairs = nx.Graph((v, v + 1) for v in range(0, 2 * SIZE, 2))
    for lister in (nx_mct.maximal_cliques, nx_mct.maximum_cliques):
        assert set(map(len, islice(lister(pairs, complement=True), 300))) == {SIZE}

    # The kernel is asked at once, and recurses as far as it may.
    G = nx.complete_graph(600)
    G.remove_edges_from([(0, 1), (2, 3)])
    with tuning.forced(work_before_asking=10**9, first_asking=10**8, least_budget=10**8, nearly_complete=1.0):
        assert len(list(nx_mct.maximal_cliques(G, min_size=598))) == 4
        assert list(nx.community.k_clique_communities(G, 598, backend="mct")) == [frozenset(G)]


def test_a_clique_of_thousands_needs_no_large_stack():
    """In a process of its own, which an overflow would end."""
    run = subprocess.run([sys.executable, __file__], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")


if __name__ == "__main__":
    with ThreadPoolExecutor(1) as pool:
        usual = threading.stack_size(128 * 1024)
        pool.submit(int)  # starts the thread
        threading.stack_size(usual)
        pool.submit(search_deeply).result()
