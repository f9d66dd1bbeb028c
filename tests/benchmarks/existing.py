"""Unedited NetworkX and igraph code, with nx-mct and without: on small graphs, and around a clique call.

    python tests/benchmarks/existing.py [small] [around] [cover] [igraph]

Each pass gets fresh copies of the graphs. NetworkX's time is with no backend in its priority.
"""

import argparse
import gc
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager

import igraph
import networkx as nx
from harness import flagged, print_table
from networkx.algorithms import approximation, community

import nx_mct
from nx_mct.backend.info import get_info


def molecule(n, rng):
    """A tree of degree at most four, with a ring for every eight atoms."""
    G = nx.empty_graph(1)
    for v in range(1, n):
        G.add_edge(rng.choice([u for u in range(max(v - 3, 0), v) if G.degree(u) < 4]), v)
    for v in range(6, n, 8):
        G.add_edge(v, v - rng.choice([2, 4, 5]))
    return G


def chordal(n, rng):
    return nx.convert_node_labels_to_integers(
        nx.interval_graph([(start := rng.random(), start + 10 * rng.random() / n) for _ in range(n)])
    )


def small_families():
    rng, social = random.Random(0), nx.powerlaw_cluster_graph(600, 5, 0.6, seed=0)
    named = nx.relabel_nodes(social, {v: f"user {v}" for v in social})
    return {
        "atlas": nx.graph_atlas_g()[1::3],
        "ego graphs": [nx.ego_graph(named, v) for v in list(named)[::4]],
        **{f"molecules of {n}": [molecule(n, rng) for _ in range(100)] for n in (10, 20, 30)},
    }


def used_up(value):
    return list(value) if isinstance(value, Iterator) else value


def or_refusal(function):
    def call(G):
        try:
            return used_up(function(G))
        except nx.NetworkXError:
            return None

    return call


CALLS = {
    "max_weight_clique": lambda G: nx.max_weight_clique(G, None),
    "find_cliques": lambda G: list(nx.find_cliques(G)),
    "find_cliques_recursive": lambda G: list(nx.find_cliques_recursive(G)),
    "enumerate_all_cliques": lambda G: list(nx.enumerate_all_cliques(G)),
    "node_clique_number": nx.node_clique_number,
    "k_clique_communities": lambda G: list(community.k_clique_communities(G, 3)),
    "max_clique": approximation.max_clique,
    "large_clique_size": approximation.large_clique_size,
    "maximum_independent_set": approximation.maximum_independent_set,
    "clique_removal": approximation.clique_removal,
    "min_weighted_vertex_cover": approximation.min_weighted_vertex_cover,
    "complement": nx.complement,
    "modular_product": lambda G: nx.modular_product(G, nx.path_graph(3)),
    "make_max_clique_graph": nx.make_max_clique_graph,
    "is_chordal": nx.is_chordal,
    "chordal_graph_cliques": or_refusal(nx.chordal_graph_cliques),
    "chordal_graph_treewidth": or_refusal(nx.chordal_graph_treewidth),
    "triangles": nx.triangles,
    "greedy_color": nx.greedy_color,
}
SLOW = {"max_clique", "maximum_independent_set", "clique_removal", "modular_product"}
MAKE_GRAPHS = {"complement", "modular_product", "make_max_clique_graph"}


@contextmanager
def served_by(backend):
    nx.config.backend_priority = [] if backend == "networkx" else [backend]
    try:
        yield
    finally:
        nx.config.backend_priority = []


def one_pass(call, graphs):
    graphs = [G.copy() for G in graphs]
    gc.collect()
    start = time.perf_counter()
    for G in graphs:
        call(G)
    return (time.perf_counter() - start) / len(graphs)


def side_by_side(call, graphs, passes=5, patience=0.1):
    """The least time for a graph, on each side. A pass of over `patience` seconds is not repeated."""
    times = dict.fromkeys(["networkx", "mct"], float("inf"))
    for turn in range(passes):
        for side in times:
            if not turn or times[side] * len(graphs) < patience:
                with served_by(side):
                    times[side] = min(times[side], one_pass(call, graphs))
    return list(times.values())


def small(options):
    families, rows = small_families(), []
    for name in options.only or get_info()["functions"]:
        rows.append([f"`{name}`"])
        for graphs in families.values():
            graphs = graphs[::10] if name in SLOW else graphs
            theirs, ours = side_by_side(CALLS[name], graphs)
            rows[-1].append(flagged(theirs / ours, ours > theirs))
    print_table(["function", *families], rows, title="NetworkX's time over ours")


def around(options):
    rng = random.Random(0)
    dense, sparse = nx.gnp_random_graph(500, 0.3, seed=0), nx.powerlaw_cluster_graph(800, 4, 0.5, seed=0)
    intervals, drug, other = chordal(400, rng), molecule(24, rng), molecule(27, rng)
    named = nx.relabel_nodes(sparse, str)
    cases = [
        ("complement", "G(500, 0.3)", dense, nx.complement),
        ("complement", "800 named nodes", named, nx.complement),
        ("modular_product", "molecules of 24 and 27", drug, lambda G: nx.modular_product(G, other)),
        ("make_max_clique_graph", "800 clustered nodes", sparse, nx.make_max_clique_graph),
        ("make_max_clique_graph", "400 intervals", intervals, nx.make_max_clique_graph),
        *(
            (name, "400 intervals", intervals, CALLS[name])
            for name in CALLS
            if name.startswith(("is_", "chordal"))
        ),
        ("triangles", "G(500, 0.3)", dense, nx.triangles),
        ("triangles", "800 named nodes", named, nx.triangles),
        ("triangles", "120,000 edges", nx.powerlaw_cluster_graph(20_000, 6, 0.5, seed=0), nx.triangles),
        ("greedy_color", "G(500, 0.3)", dense, nx.greedy_color),
        ("greedy_color", "800 named nodes", named, nx.greedy_color),
        ("greedy_color", "DSATUR, G(500, 0.3)", dense, lambda G: nx.greedy_color(G, "DSATUR")),
        ("greedy_color", "DSATUR, 800 named nodes", named, lambda G: nx.greedy_color(G, "DSATUR")),
    ]
    rows = [
        [f"`{name}`", what, theirs * 1e3, ours * 1e3, theirs / ours]
        for name, what, G, call in cases
        if not options.only or name in options.only
        for copies in [1 if "DSATUR" in what or name in MAKE_GRAPHS else 4]
        for theirs, ours in [side_by_side(call, [G] * copies)]
    ]
    print_table(["function", "graph", "NetworkX, ms", "ours, ms", "ratio"], rows)


def cover(options):
    rows = []
    for n in (100, 1000, 10_000, 100_000):
        G, rng = nx.gnm_random_graph(n, 3 * n, seed=0), random.Random(0)
        nx.set_node_attributes(G, {v: rng.random() for v in G}, "cost")
        rows.append([n])
        for graph, weight in (G, None), (nx.relabel_nodes(G, str), "cost"):
            theirs, ours = side_by_side(
                lambda G, weight=weight: approximation.min_weighted_vertex_cover(G, weight),
                [graph] * max(5000 // n, 1),
                passes=3,
            )
            rows[-1].append(flagged(theirs / ours, ours > theirs))
    print_table(["nodes", "numbered", "named, with floats"], rows, title="`min_weighted_vertex_cover`")


IGRAPH = ["clique_number", "largest_cliques", "maximal_cliques", "cliques"]
ON_THE_COMPLEMENT = [
    "independence_number",
    "largest_independent_vertex_sets",
    "maximal_independent_vertex_sets",
    "independent_vertex_sets",
]


def igraph_methods(options):
    nx_mct.patch_igraph()
    random.seed(0)
    shapes = [(10, 0.3), (10, 0.6), (30, 0.1), (30, 0.5), (300, 0.01), (300, 0.2)]
    families = {f"G({n}, {p})": [igraph.Graph.Erdos_Renyi(n, p) for _ in range(3000 // n)] for n, p in shapes}
    rows = []
    for name in IGRAPH + ON_THE_COMPLEMENT:
        rows.append([f"`{name}`"])
        for (n, p), graphs in zip(shapes, families.values(), strict=True):
            if name in ON_THE_COMPLEMENT and (n > 30 or (n, p, name) == (30, 0.1, "independent_vertex_sets")):
                rows[-1].append(None)  # igraph would not end
                continue
            calls = [getattr(owner, name) for owner in (igraph.GraphBase, igraph.Graph, nx_mct.igraph)]
            passes = [[one_pass(call, graphs) for call in calls] for _ in range(5 if n < 300 else 2)]
            theirs, *ours = map(min, zip(*passes, strict=True))
            rows[-1].append(flagged(theirs / max(ours), theirs * (1.3 if n < 30 else 1) < max(ours)))
    title = "igraph's time over the slower of the patched method and `nx_mct.igraph`"
    print_table(["method", *families], rows, title=title)


PARTS = {"small": small, "around": around, "cover": cover, "igraph": igraph_methods}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--only", nargs="+", metavar="FUNCTION", help="of NetworkX")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is named {unknown.pop()!r}")
    nx.config.backends.mct.threads = 1
    for part in options.parts or PARTS:
        PARTS[part](options)


if __name__ == "__main__":
    main()
