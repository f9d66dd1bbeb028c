"""`read_graph` beside NetworkX's and igraph's readers, on one edge list. It needs Linux with glibc.

python tests/benchmarks/reading.py [--edges MILLIONS] [--names] [--scores]
"""

import argparse
import math
import tempfile
import time
from functools import partial
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
from graphs import power_law_edges
from harness import print_table, timed
from rows import Ratio
from scaling import peak_during

import nx_mct

BATCH = 100_000


def write(path, edges, prefix):
    with path.open("w") as file:
        for start in range(0, len(edges), BATCH):
            file.writelines(f"{prefix}{u} {prefix}{v}\n" for u, v in edges[start : start + BATCH].tolist())


def readers(names):
    read_igraph = igraph.Graph.Read_Ncol if names else igraph.Graph.Read_Edgelist
    return {
        "nx_mct.read_graph": nx_mct.read_graph,
        "igraph Read_Ncol" if names else "igraph Read_Edgelist": lambda path: read_igraph(
            path, directed=False
        ),
        "nx.read_edgelist": lambda path: nx.read_edgelist(path, nodetype=None if names else int),
    }


def measure(read, path, clock):
    """The seconds, the peak memory and the number of nodes that are on some line of the file."""
    timings = []
    peak = peak_during(lambda: timings.append(timed(lambda: read(path), repeats=1, clock=clock)))
    seconds, graph = timings.pop()
    nodes = sum(map(bool, graph.degree())) if isinstance(graph, igraph.Graph) else len(graph)
    del graph
    for _ in range(2 if seconds < 5 else 0):
        seconds = min(seconds, timed(lambda: read(path), repeats=1, clock=clock).seconds)
    return seconds, peak, nodes


def measure_scores(folder, m, prefix, clock):
    """Every pair of some nodes, of which a cut-off keeps one in a thousand; beside the same rows as edges."""
    ends = np.transpose(np.triu_indices(math.isqrt(2 * m) + 1, 1))[:m]
    scored, plain = Path(folder, "scores.txt"), Path(folder, "pairs.txt")
    write(plain, ends, prefix)
    with plain.open() as rows, scored.open("w") as file:
        file.writelines(f"{row[:-1]} 0.{i * 7919 % 1000:03}\n" for i, row in enumerate(rows))
    return {
        "nx_mct.read_graph": measure(nx_mct.read_graph, plain, clock),
        "with min_score": measure(partial(nx_mct.read_graph, min_score=0.999), scored, clock),
    }


def main():
    parser = argparse.ArgumentParser(description="Measure the reading of an edge list.")
    parser.add_argument("--edges", type=float, default=10, metavar="MILLIONS", help="default: 10")
    parser.add_argument("--names", action="store_true", help="use labels that are not numbers")
    parser.add_argument("--scores", action="store_true", help="measure a cut-off instead")
    parser.add_argument("--cpu-time", action="store_true", help="time by the CPU, on a busy machine")
    arguments = parser.parse_args()
    m = int(arguments.edges * 1e6)
    clock = time.process_time if arguments.cpu_time else time.perf_counter
    with tempfile.TemporaryDirectory() as folder:
        path, small = Path(folder, "graph.txt"), Path(folder, "small.txt")
        prefix = "user" * arguments.names
        write(small, power_law_edges(1000), prefix)
        nx_mct.read_graph(small)  # keeps imports out of the figures
        if arguments.scores:
            measured = measure_scores(folder, m, prefix, clock)
        else:
            write(path, power_law_edges(m), prefix)
            measured = {
                name: measure(read, str(path), clock) for name, read in readers(arguments.names).items()
            }
    if len({nodes for _, _, nodes in measured.values()}) != 1:
        raise SystemExit(f"the readers disagree on the nodes: {measured}")
    ours = measured["nx_mct.read_graph"][0]
    print_table(
        ["reader", "seconds", "of ours", "peak MB", "B/edge"],
        [
            [name, seconds, Ratio(seconds / ours), peak / 1e6, peak / m]
            for name, (seconds, peak, _) in measured.items()
        ],
        title=f"{m:,} pairs in order."
        if arguments.scores
        else f"A power-law graph of {m:,} edges, in random order.",
    )


if __name__ == "__main__":
    main()
