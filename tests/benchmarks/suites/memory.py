"""Time and peak memory on large inputs. It needs Linux with glibc."""

import ctypes
import math
import re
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

import nx_mct
from suites.entries import Figures, to_igraph, to_networkx


def _status_bytes(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+) kB", Path("/proc/self/status").read_text())[1])


def cost_of(call, edges):
    """Its processor time, and the most memory that it adds to the process."""
    ctypes.CDLL(None).malloc_trim(0)  # or the call would reuse freed memory unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
    before, start = _status_bytes("VmRSS"), time.process_time()
    call()
    peak = _status_bytes("VmHWM") - before
    return {
        "processor seconds": time.process_time() - start,
        "MB": peak / 1e6,
        "bytes per edge": peak / edges,
    }


def to_rustworkx(case):
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(case.n))
    graph.add_edges_from_no_data(list(map(tuple, case.edges.tolist())))
    return graph


def to_scipy(case):
    cells = np.concatenate([case.edges, case.edges[:, ::-1]])
    return scipy.sparse.csr_array((np.ones(len(cells)), cells.T), shape=(case.n, case.n))


def huge_matrix(n=20_000, block=500):
    rng, cells = np.random.default_rng(1), np.zeros((n, n), np.uint8)
    for first in range(0, n, block):
        rows = np.triu(rng.integers(0, 256, (block, n), np.uint8), first + 1)
        cells[first : first + block] += rows
        cells[:, first : first + block] += rows.T
    for density in 0.1, 0.5, 0.9:
        matrix, overshoots = cells < round(256 * density), []
        for question in {}, {"weight": np.arange(n) % 200 + 1}, {"complement": True}:
            for limit in 0.01, 0.1, 0.2, 0.3, 0.5:
                start = time.perf_counter()
                nx_mct.solve(matrix, time_limit=limit, **question)
                overshoots.append(time.perf_counter() - start - limit)
        figures = cost_of(partial(nx_mct.as_graph, matrix), density * n * n / 2)
        figures["most seconds past a limit"] = max(overshoots)
        yield Figures(f"reading a boolean matrix of {n:,} nodes", f"density {density}", figures)


def memory(options):
    """While a graph of each library is read, and then searched for a while."""
    builders = {"NetworkX": to_networkx, "igraph": to_igraph, "rustworkx": to_rustworkx, "SciPy": to_scipy}
    for name, case in (
        ("G(2000, 0.9)", graphs.uniform(2000, 0, 0.9)),
        ("power law", graphs.power_law(10**6, 0)),
    ):
        for library, build in (builders | {"Graph": graphs.Case.graph}).items():
            nx_mct.solve(build(graphs.uniform(300, 0, 0.5)))  # loads the modules
            call = partial(nx_mct.solve, build(case), time_limit=1.5)
            yield Figures(f"{name} from {library}", "", cost_of(call, len(case.edges)))
    yield from huge_matrix()


def scaling(options):
    """From the array of edges, and from the `Graph`."""
    graphs.power_law(10_000, 0).solve()  # loads the modules
    for name, shape in ("power law", {}), ("planted clique", {"power": 1.5, "planted": 60}):
        for m in 3_000_000, 30_000_000:
            case = graphs.power_law(m, 0, **shape)
            yield Figures(f"{name}, {m:,} edges: from_edges and solve", "", cost_of(case.solve, m))
            yield Figures(f"{name}, {m:,} edges: solve", "", cost_of(partial(nx_mct.solve, case.graph()), m))


def reading(options, m=10_000_000):
    """An edge list in random order, with numbers and with names; and scores of all pairs, with a cut-off."""
    edges, pairs = graphs.power_law(m, 0).edges, np.transpose(np.triu_indices(math.isqrt(2 * m) + 1, 1))[:m]
    scored = np.column_stack([pairs, np.arange(m) * 7919 % 1000])
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "graph.txt"))
        for name, table, line, readers in [
            ("numbers", edges, "%d %d", {
                "read_graph": nx_mct.read_graph,
                "igraph": partial(igraph.Graph.Read_Edgelist, directed=False),
                "NetworkX": partial(nx.read_edgelist, nodetype=int),
            }),
            ("names", edges, "user%d user%d", {
                "read_graph": nx_mct.read_graph,
                "igraph": partial(igraph.Graph.Read_Ncol, directed=False),
            }),
            ("scores", scored, "%d %d 0.%03d", {"read_graph": partial(nx_mct.read_graph, min_score=0.999)}),
        ]:  # fmt: skip
            np.savetxt(path, table, line)
            for reader, read in readers.items():
                yield Figures(f"{m:,} lines of {name}: {reader}", "", cost_of(partial(read, path), m))
