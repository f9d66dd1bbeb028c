"""Listing, counting and communities beside NetworkX, igraph and PivotScale, conversion included."""

import os
import re
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from networkx.algorithms import approximation
from support.clique_lists import canonical, varied_graphs

import nx_mct
from suites.entries import Contest, Figures, loaded, served_by, to_igraph, to_networkx, unedited

COUNTED_SIZES = {"facebook_combined": 6}  # all its sizes take too long
TOO_MANY_CLIQUES = "facebook_combined", "tech-WHOIS", "soc-Slashdot0902", "soc-brightkite"  # for the rivals


def largest_size(G):
    return max(map(len, nx.find_cliques(G)))


def listing(options):
    for name, case in loaded("random50-200 Email-Enron wiki-Vote", options):
        G, g = to_networkx(case), to_igraph(case)
        yield unedited("max(find_cliques)", name, largest_size, [G], int)
        yield unedited("list(find_cliques)", name, lambda G: list(nx.find_cliques(G)), [G], len)
        yield unedited("node_clique_number", name, nx.node_clique_number, [G], dict)
        for method, summary in ("maximal_cliques", len), ("largest_cliques", canonical):
            ours = partial(getattr(nx_mct.igraph, method), g)
            yield Contest(method, name, "igraph", getattr(g, method), ours, summary)


def conversion(options):
    """From another library's sparse graph to its optimum."""
    for name, case in loaded("sparse power_law-200000", options):
        if name not in TOO_MANY_CLIQUES:
            G, g = to_networkx(case), to_igraph(case)
            ours = partial(nx_mct.igraph.clique_number, g)
            yield Contest("clique number", name, "igraph", g.clique_number, ours, int)
            ours = partial(nx_mct.clique_number, G)
            yield Contest(
                "clique number of a NetworkX graph", name, "find_cliques", partial(largest_size, G), ours, int
            )
    for name, case in loaded("Email-Enron soc-brightkite tree", options):
        ours = partial(nx_mct.max_independent_set, to_networkx(case))
        yield Contest("independent set", name, "building the graph", partial(to_networkx, case), ours)


def approximations(options):
    """NetworkX's two functions for sets take seconds beyond a hundred nodes."""
    for function, most, size in [
        (approximation.max_clique, 50, len),
        (approximation.maximum_independent_set, 50, len),
        (approximation.large_clique_size, 150, int),
    ]:
        for number, G in enumerate(varied_graphs(210, 0, most)):
            with served_by():
                sizes = [max(size(function(G, backend=backend)), 1) for backend in ("mct", "networkx")]
            yield unedited(function.__name__, f"graph {number}", function, [G])
            yield Figures(
                f"{function.__name__}, sizes", f"graph {number}", {"ours / theirs": sizes[0] / sizes[1]}
            )


class Counting(NamedTuple):
    """PivotScale's time is its own, for ordering and counting. Build it with USE_128=1."""

    graph: str
    case: Any
    family: str = "count_cliques"

    def rows(self, row, options):
        graph, most = self.case.graph(), COUNTED_SIZES.get(self.graph)
        start = time.process_time()
        counts = nx_mct.count_cliques(graph, max_size=most)
        row = row._replace(processor=time.process_time() - start)
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(path := Path(folder, "graph.el"), self.case.edges, "%d")
            command = [options.programs / "pivotscale-sweep", "-s", "-f", path]
            command += ["-c", str(most)] if most else ["-m"]
            output = subprocess.check_output(command, env=os.environ | {"OMP_NUM_THREADS": "1"}, text=True)
        theirs = [int(count) for count in re.findall(r"^ *\d+ +(\d+)$", output, re.MULTILINE)]
        yield (
            row if counts[2:] == theirs[1:] else row._replace(status="wrong")
        )  # the file lacks isolated nodes
        yield row._replace(solver="PivotScale", processor=float(re.search(r"Total Time: *(\S+)", output)[1]))


def counting(options):
    if not (options.programs and options.corpus and (options.programs / "pivotscale-sweep").is_file()):
        raise SystemExit("counting needs a corpus, and --programs with pivotscale-sweep")
    return (Counting(name, case) for name, case in loaded("sparse", options))


def communities(options):
    graphs = {name: to_networkx(case) for name, case in loaded("astro-ph", options)}
    graphs["Les Miserables"] = nx.les_miserables_graph()
    graphs["5,000 clustered nodes"] = nx.powerlaw_cluster_graph(5000, 6, 0.6, seed=0)
    for name, G in graphs.items():
        for k in range(3, 7):

            def call(G, k=k):
                return set(nx.community.k_clique_communities(G, k))

            yield unedited("k_clique_communities", f"{name}, k = {k}", call, [G], set)
