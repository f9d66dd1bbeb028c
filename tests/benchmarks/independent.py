"""Exact independent sets of large sparse graphs, against the cost of building each graph in NetworkX."""

import argparse
import time
from functools import partial

import networkx as nx
import numpy as np
from graphs import add_corpus_option, cold, edges_of, select
from harness import print_table, timed

import nx_mct


def random_tree(n, seed=0):
    """Each node hangs from an earlier one; the numbering is at random."""
    rng = np.random.default_rng(seed)
    children = np.arange(1, n)
    return rng.permutation(n)[np.column_stack([children, rng.integers(children)])]


def build(n, pairs):
    G = nx.empty_graph(n)
    G.add_edges_from(pairs)
    return G


def solved(G, weight):
    return nx_mct.max_independent_set(cold(G) if isinstance(G, nx_mct.Graph) else G, weight=weight, threads=1)


def measure(name, graph, clock):
    n = len(graph)
    built = timed(partial(build, n, edges_of(graph).tolist()), clock=clock)
    weights = np.random.default_rng(0).integers(1, 201, n)
    compact, weighted, converted = (
        timed(partial(solved, G, weight), clock=clock)
        for G, weight in [(graph, None), (graph, weights), (built.value, None)]
    )
    if len(compact.value) != len(converted.value):
        raise SystemExit(f"{name}: the two forms of the graph gave different optima")
    seconds = [timing.seconds for timing in (built, compact, weighted, converted)]
    return [name, n, len(compact.value), *seconds, built.seconds / converted.seconds]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["Email-Enron", "soc-brightkite"])
    parser.add_argument("--tree", type=int, default=1_000_000, help="the nodes of the random tree")
    parser.add_argument("--cpu-time", action="store_true", help="for a busy machine")
    add_corpus_option(parser)
    options = parser.parse_args()
    clock = time.process_time if options.cpu_time else time.perf_counter
    graphs = {entry.name: nx_mct.read_graph(entry.path) for entry in select(options.corpus, options.names)}
    graphs["random tree"] = nx_mct.Graph.from_edges(random_tree(options.tree))
    print_table(
        ["graph", "nodes", "optimum", "build", "from Graph", "weighted", "from NetworkX", "build / that"],
        [measure(name, graph, clock) for name, graph in graphs.items()],
        title="Seconds to build the graph in NetworkX, and to solve it on one thread (target: ratio > 1)",
    )


if __name__ == "__main__":
    main()
