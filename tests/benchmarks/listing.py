"""Listing, counting and communities beside `solve`, NetworkX, igraph and PivotScale, conversion included."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from graphs import add_corpus_option, cold, edges_of, random_edges, select
from harness import Timing, flagged, geometric_mean, print_table, repeated, timed
from networkx.algorithms import approximation
from rows import Ratio, mean_ratio

import nx_mct

sys.path.append(str(Path(__file__).resolve().parent.parent))
from support.clique_lists import canonical, varied_graphs
from support.families import tracking
from support.oracles import to_igraph


def largest_size(G, backend):
    return len(max(nx.find_cliques(G, backend=backend), key=len))


def contests(G):
    """Each as its title, the target, their call, our call, and what must agree of the two answers."""
    g = to_igraph(G)
    return [
        (
            "max(find_cliques) against NetworkX",
            10,
            lambda: largest_size(G, "networkx"),
            lambda: largest_size(G, "mct"),
            int,
        ),
        (
            "list(find_cliques) against NetworkX",
            10,
            lambda: list(nx.find_cliques(G, backend="networkx")),
            lambda: list(nx.find_cliques(G, backend="mct")),
            len,
        ),
        (
            "list(find_cliques) against igraph's maximal_cliques",
            1,
            g.maximal_cliques,
            lambda: list(nx.find_cliques(G, backend="mct")),
            len,
        ),
        (
            "nx_mct.igraph.maximal_cliques against igraph",
            None,
            g.maximal_cliques,
            lambda: nx_mct.igraph.maximal_cliques(g),
            len,
        ),
        (
            "node_clique_number against NetworkX",
            50,
            lambda: nx.node_clique_number(G, backend="networkx"),
            lambda: nx.node_clique_number(G, backend="mct"),
            dict,
        ),
        (
            "largest_cliques against igraph",
            20,
            g.largest_cliques,
            lambda: nx_mct.igraph.largest_cliques(g),
            canonical,
        ),
        (
            "nx_mct.max_clique against NetworkX's max(find_cliques)",
            None,
            lambda: largest_size(G, "networkx"),
            lambda: len(nx_mct.max_clique(G, threads=1)),
            int,
        ),
    ]


def summarised(call, summary):
    """Keeps no answer, which would slow the next call's garbage collection."""
    return timed(lambda: summary(call()), clock=time.process_time)


def listing(corpus):
    graphs = {"G(200, 0.5)": nx.Graph(random_edges(200, 0.5).tolist())}
    for entry in select(corpus, ["Email-Enron", "wiki-Vote"]):
        graphs[entry.name] = nx.read_edgelist(entry.path, nodetype=int)
    tables = {}
    for name, G in graphs.items():
        for title, target, their_call, our_call, summary in contests(G):
            theirs, expected = summarised(their_call, summary)
            ours, answer = summarised(our_call, summary)
            if answer != expected:
                raise SystemExit(f"{title}: the answers differ on {name}")
            tables.setdefault((title, target), []).append(theirs / ours)
    rows = [
        [
            title,
            *map(Ratio, ratios),
            Ratio(geometric_mean(ratios), least=target or 1),
            target and f"{target}x",
        ]
        for (title, target), ratios in tables.items()
    ]
    print_table(["call", *graphs, "geometric mean", "target"], rows)


def once(function, G, backend):
    """Unlike `timed`, it does not collect garbage first, which would take longer than most of these calls."""
    start = time.process_time()
    answer = function(G, backend=backend)
    return Timing(time.process_time() - start, answer)


def approximations(count):
    rows = []
    # NetworkX's two set functions take seconds beyond a hundred nodes.
    for function, most, size in [
        (approximation.max_clique, 50, len),
        (approximation.maximum_independent_set, 50, len),
        (approximation.large_clique_size, 150, int),
    ]:
        function(nx.path_graph(3), backend="mct")  # loads the solver
        ratios, gains = [], []
        for G in varied_graphs(count, 0, most):
            theirs, ours = (
                repeated(partial(once, function, G, backend), repeats=3, budget=0.02)
                for backend in ("networkx", "mct")
            )
            ratios.append(theirs.seconds / ours.seconds)
            gains.append(size(ours.value) - size(theirs.value))
        smaller, larger = sum(gain < 0 for gain in gains), sum(gain > 0 for gain in gains)
        slower = sum(ratio < 1 for ratio in ratios)
        counts = flagged(slower, slower), flagged(smaller, smaller), larger
        rows.append(
            [
                f"`{function.__name__}`",
                most,
                Ratio(geometric_mean(ratios)),
                Ratio(min(ratios), least=1),
                *counts,
            ]
        )
    print_table(
        ["function", "most nodes", "mean ratio", "least ratio", "slower", "smaller", "larger"],
        rows,
        title=f"Approximations against NetworkX's, on {count} graphs each (target: faster, never smaller)",
    )


RANDOM = [
    (200, 0.7),
    (300, 0.7),
    (500, 0.5),
    (600, 0.51),
    (1000, 0.3),
    (3000, 0.1),
    (150, 0.9),
    (200, 0.9),
    (150, 0.95),
]


def random_case(n, p, is_weighted, seed=0):
    weights = np.random.default_rng(seed).integers(1, 201, n).tolist() if is_weighted else None
    return nx_mct.Graph.from_edges(random_edges(n, p, seed), n), {"weight": weights}


def best(seed):
    cases = {
        f"G({n}, {p}){', weighted' * is_weighted}": random_case(n, p, is_weighted, seed)
        for is_weighted in (False, True)
        for n, p in RANDOM
    }
    case = tracking(40, 1)
    cases["tracking(40, 1)"] = case.graph(), {"weight": case.weights, "complement": True}
    rows = []
    for name, (graph, options) in cases.items():
        one, every, top = (
            timed(partial(afresh, call, graph, **options), budget=0.3, clock=time.process_time)
            for call in (nx_mct.solve, all_optima, partial(nx_mct.top_cliques, k=100))
        )
        weights = options["weight"] or [1] * len(graph)
        for clique in (*every.value, top.value[0]):
            if abs(sum(weights[v] for v in clique) - one.value.weight) > 1e-9:
                raise SystemExit(f"the optima differ on {name}")
        rows.append(
            [name, one.seconds, len(every.value), every.seconds / one.seconds, top.seconds / one.seconds]
        )
    means = (geometric_mean(row[column] for row in rows[:-1]) for column in (3, 4))
    rows.insert(-1, ["geometric mean", None, None, *means])
    print_table(
        ["graph", "solve, s", "optima", "all optima", "best 100"],
        [[*row, flagged(every, every > 2.5), flagged(top, top > 5)] for *row, every, top in rows],
        title="Time over `solve`'s, on one thread (targets: 2.5x on random graphs, and 5x)",
    )


def afresh(call, graph, **options):
    return call(cold(graph), threads=1, **options)


def all_optima(graph, **options):
    return list(nx_mct.maximum_cliques(graph, **options))


def pivotscale(program, graph, max_size):
    """Its own time for ordering and counting, without loading, and its counts."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.el")
        np.savetxt(path, edges_of(graph), "%d")
        command = [program, "-s", "-f", path, *(["-c", str(max_size)] if max_size else ["-m"])]
        output = subprocess.check_output(command, env=os.environ | {"OMP_NUM_THREADS": "1"}, text=True)
    counts = [int(count) for count in re.findall(r"^ *\d+ +(\d+)$", output, re.MULTILINE)]
    return Timing(float(re.search(r"Total Time: *(\S+)", output)[1]), counts)


COUNTED_SIZES = {"facebook_combined": 6}  # all its sizes take too long


def counting(corpus, program, names, every_max_size):
    rows = []
    for entry in select(corpus, names):
        max_size = every_max_size or COUNTED_SIZES.get(entry.name)
        graph = nx_mct.read_graph(entry.path)
        ours = timed(partial(afresh, nx_mct.count_cliques, graph, max_size=max_size), budget=0.3)
        theirs = repeated(partial(pivotscale, program, graph, max_size), budget=1)
        if ours.value[2:] != theirs.value[1:]:  # an edge list cannot end in isolated nodes
            raise SystemExit(f"the counts differ on {entry.name}")
        rows.append(
            [
                entry.name + (f", up to {max_size} nodes" if max_size else ""),
                f"{sum(ours.value):.2e}",
                theirs.seconds,
                ours.seconds,
                Ratio(theirs.seconds / ours.seconds, least=2),
            ]
        )
    rows.append(["geometric mean", None, None, None, mean_ratio(row[-1] for row in rows)])
    header = ["graph", "cliques", "PivotScale, s", "ours, s", "ratio"]
    print_table(header, rows, title="`count_cliques` against PivotScale, on one thread (target: 2x)")


def communities_of(G, k, backend):
    return set(nx.community.k_clique_communities(G, k, backend=backend))


def communities(corpus, names):
    def read(name):
        path = Path(corpus, name) if "/" in name else select(corpus, [name])[0].path
        return nx.Graph(edges_of(nx_mct.read_graph(path)).tolist())

    rows, sizes = [], range(3, 7)
    for name in names:
        G = read(name)
        rows.append([Path(name).name.partition(".")[0]])
        for k in sizes:
            theirs, ours = (
                timed(partial(communities_of, G, k, backend), budget=0.3, clock=time.process_time)
                for backend in ("networkx", "mct")
            )
            if ours.value != theirs.value:
                raise SystemExit(f"the communities differ on {name}")
            rows[-1].append(Ratio(theirs.seconds / ours.seconds, least=50))
    G = read("Email-Enron")
    listed = summarised(partial(nx_mct.maximal_cliques, G, threads=1), lambda found: sum(1 for _ in found))[0]
    times = [summarised(partial(communities_of, G, k, "mct"), len)[0] / listed for k in sizes]
    title = "Email-Enron: the time over that of listing its maximal cliques (target: 10)"
    rows.append([title, *(flagged(each, each > 10) for each in times)])
    title = "`k_clique_communities` against NetworkX's (target: 50x)"
    print_table(["graph", *(f"k = {k}" for k in sizes)], rows, title=title)


def threads(corpus):
    calls = {
        "count_cliques, tech-WHOIS": partial(
            nx_mct.count_cliques, nx_mct.read_graph(select(corpus, ["tech-WHOIS"])[0].path)
        ),
        "count_cliques, G(250, 0.6)": partial(nx_mct.count_cliques, random_case(250, 0.6, False)[0]),
    }
    for n, p, is_weighted in [(600, 0.5, False), (200, 0.9, False), (400, 0.7, True)]:
        graph, options = random_case(n, p, is_weighted)
        name = f"best 100, G({n}, {p}){', weighted' * is_weighted}"
        calls[name] = partial(nx_mct.top_cliques, graph, 100, **options)
    rows = []
    for name, call in calls.items():
        one, two = (timed(partial(call, threads=count), repeats=3) for count in (1, 2))
        if one.value != two.value:
            raise SystemExit(f"{name}: the answer depends on the threads")
        rows.append([name, one.seconds, two.seconds, Ratio(one.seconds / two.seconds, least=1.7)])
    print_table(["call", "one, s", "two, s", "ratio"], rows, title="Two threads (target: 1.7x)")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_corpus_option(parser)
    parser.add_argument(
        "--only", choices=["listing", "approximations", "best", "counting", "communities", "threads"]
    )
    parser.add_argument("--pivotscale", help="the program pivotscale-sweep, built with USE_128=1")
    parser.add_argument("--names", nargs="+", help="groups or graphs to count; for communities, paths too")
    parser.add_argument("--max-size", type=int, help="of the cliques that are counted")
    parser.add_argument("--seed", type=int, default=0, help="of the random graphs")
    parser.add_argument("--graphs", type=int, default=210, help="how many for each approximation")
    options = parser.parse_args()
    # Otherwise NetworkX's inner calls would reach the backend.
    nx.config.backend_priority = []
    corpus, names = options.corpus, options.names
    parts = {
        "listing": partial(listing, corpus),
        "approximations": partial(approximations, options.graphs),
        "best": partial(best, options.seed),
        "communities": partial(communities, corpus, names or ["astro-ph", "ca-AstroPh"]),
        "threads": partial(threads, corpus),
    }
    if options.pivotscale:
        parts["counting"] = partial(
            counting, corpus, options.pivotscale, names or ["sparse"], options.max_size
        )
    elif options.only == "counting":
        parser.error("counting needs --pivotscale")
    for name, part in parts.items():
        if options.only in (None, name):
            part()


if __name__ == "__main__":
    main()
