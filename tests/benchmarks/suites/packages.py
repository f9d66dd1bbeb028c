"""Unedited packages, end to end. It needs `pip install pgmpy xgi toponetx cdlib gcol`."""

import networkx as nx
import numpy as np

from suites.entries import unedited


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


def packages(options):
    for package, call, name, G in CASES:
        yield unedited(f"{package}'s {call.__name__}", name, call, [G])
