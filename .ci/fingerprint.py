"""Solves seeded graphs, and prints the cliques and branch counts, which are the same on every kernel."""

import argparse
import random

import networkx as nx

import nx_mct

# Sizes on both sides of each width of a set. The dense graphs have more colours than a vector has lanes.
EASY = {20: 0.5, 33: 0.9, 63: 0.8, 65: 0.85, 127: 0.5, 129: 0.5, 193: 0.3, 257: 0.3, 520: 0.12}
TOO_HARD_FOR_NETWORKX = {110: 0.92, 150: 0.85, 270: 0.62}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("kernel", nargs="?", help="the kernel that must run")
parser.add_argument("--no-oracle", action="store_true", help="do not check the optima against NetworkX")
arguments = parser.parse_args()

for n, density in (EASY | TOO_HARD_FOR_NETWORKX).items():
    G = nx.gnp_random_graph(n, density, seed=n)
    stream = random.Random(n)
    nx.set_node_attributes(G, {v: stream.randint(1, 200) for v in G}, "weight")
    for weight, tuned in [(None, True), ("weight", True), (None, False)]:
        result = nx_mct.solve(G, weight=weight, tuned=tuned, threads=1)
        assert result.optimal and arguments.kernel in (None, result.kernel), result
        if n in EASY and not arguments.no_oracle:
            assert result.weight == nx.max_weight_clique(G, weight, backend="networkx")[1], (n, weight)
        print(n, weight, tuned, result.weight, result.branches, result.nodes, flush=True)
    if n in EASY:
        print(n, sorted(map(sorted, nx_mct.maximum_cliques(G)))[:3], flush=True)
