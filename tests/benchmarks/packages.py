"""Unedited packages, end to end, with the backend's priority and without.

    pip install pgmpy xgi toponetx cdlib gcol
    python tests/benchmarks/packages.py [--profile] [NAME ...]

Each pass gets a fresh copy of the graph.
"""

import argparse
import cProfile
import pstats

import networkx as nx
import numpy as np
from existing import served_by, side_by_side
from harness import flagged, print_table


def triangulate(G):
    from pgmpy.factors.discrete import DiscreteFactor
    from pgmpy.models import DiscreteMarkovNetwork

    model = DiscreteMarkovNetwork(G.edges())
    model.add_factors(*(DiscreteFactor(list(edge), [2, 2], np.ones(4)) for edge in G.edges()))
    return model.triangulate()


def flag_complex(G):
    import xgi

    return xgi.flag_complex(G, max_order=2)


def clique_complex(G):
    from toponetx.transform import graph_to_clique_complex

    return graph_to_clique_complex(G)


def kclique(G):
    from cdlib import algorithms

    return algorithms.kclique(G, 4)


def wghac(G):
    from cdlib import algorithms

    return algorithms.wghac(G)


def chromatic_number(G):
    import gcol

    return gcol.chromatic_number(G)


def clustered(n, m):
    return nx.powerlaw_cluster_graph(n, m, 0.6, seed=0)


CASES = [
    ("pgmpy", triangulate, "a 5 by 5 grid", nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5))),
    ("pgmpy", triangulate, "G(30, 0.25)", nx.gnp_random_graph(30, 0.25, seed=0)),
    ("xgi", flag_complex, "the karate club", nx.karate_club_graph()),
    ("xgi", flag_complex, "1,000 clustered nodes", clustered(1000, 5)),
    ("TopoNetX", clique_complex, "the karate club", nx.karate_club_graph()),
    ("TopoNetX", clique_complex, "1,000 clustered nodes", clustered(1000, 5)),
    ("cdlib", kclique, "Les Misérables", nx.les_miserables_graph()),
    ("cdlib", kclique, "2,000 clustered nodes", clustered(2000, 6)),
    ("cdlib", wghac, "the karate club", nx.karate_club_graph()),
    ("cdlib", wghac, "60 clustered nodes", clustered(60, 3)),
    ("gcol", chromatic_number, "G(35, 0.5)", nx.gnp_random_graph(35, 0.5, seed=0)),
    ("gcol", chromatic_number, "300 geometric nodes", nx.random_geometric_graph(300, 0.1, seed=0)),
]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="of functions (default: all)")
    parser.add_argument("--profile", action="store_true", help="show where the time goes, with the backend")
    options, rows = parser.parse_args(), []
    for package, call, what, G in CASES:
        if options.names and call.__name__ not in options.names:
            continue
        with served_by("mct"):
            call(nx.florentine_families_graph())  # for the imports
            if options.profile:
                (profile := cProfile.Profile()).runcall(call, G.copy())
                pstats.Stats(profile).strip_dirs().sort_stats("cumulative").print_stats(25)
        theirs, ours = side_by_side(call, [G], passes=7, patience=1)
        ratio = flagged(theirs / ours, theirs < 0.95 * ours)
        rows.append([f"{package}'s `{call.__name__}`", what, theirs * 1e3, ours * 1e3, ratio])
    print_table(["program", "graph", "alone, ms", "with nx-mct, ms", "ratio"], rows)


if __name__ == "__main__":
    main()
