"""What the front doors cost: dispatch, import, peak memory, and sparse graphs with their conversion.

    python tests/benchmarks/doors.py [dispatch] [import] [memory] [sparse]

It needs Linux, for fork and /proc. Every search is on one thread, and times are processor times.
"""

import argparse
import ctypes
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import graphs
import igraph
import networkx as nx
import numpy as np
import rustworkx
import scipy.sparse
from harness import Timing, geometric_mean, print_table, timed

import nx_mct

cpu_timed = partial(timed, clock=time.process_time)


def in_child(call, cap=0):
    """What `call()` returns in a forked process, or None if it takes over `cap` seconds (0: no cap)."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work():
        signal.setitimer(signal.ITIMER_PROF, cap)
        sender.send(call())

    child = context.Process(target=work)
    child.start()
    child.join()
    if child.exitcode not in (0, -signal.SIGPROF):
        raise SystemExit("a measurement failed")
    return receiver.recv() if receiver.poll() else None


def dispatch(options):
    rows = []
    for n, p, weight, seeds in [(150, 0.7, None, 1), (150, 0.7, "weight", 1), (15, 0.5, None, 20)]:
        pairs = []
        for seed in range(seeds):
            G, rng = nx.gnp_random_graph(n, p, seed), random.Random(seed)
            nx.set_node_attributes(G, {v: rng.randint(1, 200) for v in G}, "weight")
            # Without the dispatcher, as if no backend were installed.
            plain = cpu_timed(partial(nx.max_weight_clique.orig_func, G, weight), repeats=50)
            nx.config.backend_priority = ["mct"]
            ours = cpu_timed(partial(nx.max_weight_clique, G, weight), repeats=50)
            nx.config.backend_priority = []
            assert ours.value[1] == plain.value[1]
            pairs.append((plain.seconds, ours.seconds))
        theirs, ours = map(geometric_mean, zip(*pairs, strict=True))
        name = f"G({n}, {p})" + (", weights 1..200" if weight else "")
        rows.append([name, theirs * 1e3, ours * 1e3, theirs / ours])
    print_table(["graph", "NetworkX, ms", "dispatched, ms", "ratio"], rows, title="nx.max_weight_clique")


TIME_THE_ENTRY_POINT = """
import time
from importlib.metadata import EntryPoint

load, spent = EntryPoint.load, []

def timed(call):
    start = time.process_time()
    value = call()
    spent.append(time.process_time() - start)
    return value

def timed_load(entry):
    if entry.name != "mct":
        return load(entry)
    get_info = timed(lambda: load(entry))
    return lambda: timed(get_info)

EntryPoint.load = timed_load
start = time.process_time()
import networkx
assert len(spent) == 2
print(time.process_time() - start, sum(spent))
"""


def import_time(options):
    command = [sys.executable, "-c", TIME_THE_ENTRY_POINT]
    with tempfile.TemporaryDirectory() as folder:  # the first run leaves bytecode there, as installing does
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        runs = [subprocess.check_output(command, cwd=folder, env=environment).split() for _ in range(5)]
    whole, ours = np.array(runs, float).min(axis=0) * 1e3
    print_table(["", "ms"], [["in all", whole], ["of which nx-mct", ours]], title="import networkx")


def to_networkx(edges, n):
    G = nx.empty_graph(n)
    G.add_edges_from(zip(*edges.T.tolist(), strict=True))
    return G


def to_igraph(edges, n):
    return igraph.Graph(n, list(zip(*edges.T.tolist(), strict=True)))


def to_rustworkx(edges, n):
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from_no_data(list(zip(*edges.T.tolist(), strict=True)))
    return graph


def to_scipy(edges, n):
    cells = np.concatenate([edges, edges[:, ::-1]])
    return scipy.sparse.csr_array((np.ones(len(cells)), cells.T), shape=(n, n))


BUILDERS = {
    "NetworkX": to_networkx,
    "igraph": to_igraph,
    "rustworkx": to_rustworkx,
    "SciPy": to_scipy,
    "NumPy": lambda edges, n: to_scipy(edges, n).toarray(),
    "Graph": nx_mct.Graph.from_edges,
}


def status_bytes(field):
    return 1024 * int(Path("/proc/self/status").read_text().partition(f"{field}:")[2].split()[0])


def peak_beyond_input(build, edges, n):
    """How far resident memory rises while the graph is read and then searched for a while."""
    nx_mct.solve(build(edges[:0], 2))  # loads the modules
    G = build(edges, n)
    libc = ctypes.CDLL(None)
    if hasattr(libc, "malloc_trim"):
        libc.malloc_trim(0)  # or else what building freed would hide the rise
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = status_bytes("VmRSS")
    result = nx_mct.solve(G, threads=1, time_limit=1.5)
    assert result.weight > 2, "the time ran out before the search began"
    return status_bytes("VmHWM") - before


def memory(options):
    dense, sparse = graphs.random_edges(2000, 0.9), graphs.power_law_edges(10**6)
    rows = []
    for name, build in BUILDERS.items():
        rows.append([name, in_child(partial(peak_beyond_input, build, dense, 2000)) / 1e6, None])
        if name != "NumPy":
            rows[-1][2] = in_child(partial(peak_beyond_input, build, sparse, int(sparse.max()) + 1)) / 10**6
    header = ["input", "G(2000, 0.9), MB", "power law, bytes an edge"]
    print_table(header, rows, title="Peak memory beyond the input")


def compare(theirs, ours, cap):
    """Their time, ours and the ratio. If they do not finish, their time and the ratio are lower bounds."""
    mine = cpu_timed(ours)
    other = in_child(partial(time_once, theirs), cap)
    if other is None:
        return [f">{cap * 1e3:,.0f}", mine.seconds * 1e3, f">{int(cap / mine.seconds):,}"]
    assert other.value == mine.value
    return [other.seconds * 1e3, mine.seconds * 1e3, other.seconds / mine.seconds]


def time_once(call):
    start = time.process_time()
    value = call()
    return Timing(time.process_time() - start, value)


def sparse_row(graph, cap):
    edges = graphs.edges_of(graph)
    g, G = to_igraph(edges, len(graph)), to_networkx(edges, len(graph))
    return [
        *compare(g.clique_number, lambda: nx_mct.igraph.clique_number(g, threads=1), cap),
        *compare(lambda: max(map(len, nx.find_cliques(G))), lambda: nx_mct.clique_number(G, threads=1), cap),
    ]


def sparse(options):
    entries = graphs.select(options.corpus, ["sparse"]) if options.corpus else []
    rows = [[entry.name, *sparse_row(nx_mct.read_graph(entry.path), options.cap)] for entry in entries]
    generated = nx_mct.Graph.from_edges(graphs.power_law_edges(200_000))
    rows.append(["power law, 200,000 edges", *sparse_row(generated, options.cap)])
    means = [geometric_mean(row[column] for row in rows if type(row[column]) is float) for column in (3, 6)]
    rows.append(["geometric mean, if finished", None, None, means[0], None, None, means[1]])
    header = ["graph", "igraph, ms", "from igraph", "ratio", "find_cliques, ms", "from NetworkX", "ratio"]
    print_table(header, rows, title="Clique number, conversion included")


PARTS = {"dispatch": dispatch, "import": import_time, "memory": memory, "sparse": sparse}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--cap", type=float, default=4, help="seconds for a rival on one sparse graph")
    graphs.add_corpus_option(parser)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is named {unknown.pop()!r}")
    nx.config.backend_priority = []
    nx.config.backends.mct.threads = 1
    for part in options.parts or PARTS:
        PARTS[part](options)


if __name__ == "__main__":
    main()
