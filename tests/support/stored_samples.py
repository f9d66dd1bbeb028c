"""The problems of the stored checkpoints. They use no library's random numbers, which may change."""

import hashlib
from typing import NamedTuple

import networkx as nx
import numpy as np


def noise(count, name="nx-mct"):
    return np.frombuffer(hashlib.shake_128(name.encode()).digest(2 * count), "<u2").astype(np.int64)


def sample_graph(n, in_a_thousand):
    return nx.from_numpy_array(np.triu(noise(n * n).reshape(n, n) % 1000 < in_a_thousand, 1))


def disks(n, reach):
    x, y = noise(2 * n, "disks").reshape(2, n)
    return nx.from_numpy_array(np.triu((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 < reach**2, 1))


def fringed(graph):
    """With paths of two vertices between some of its own, and leaves, which the reductions fold and take."""
    graph, n = graph.copy(), len(graph)
    for v in range(0, n - 7, 15):
        nx.add_path(graph, [v, len(graph), len(graph) + 1, v + 7])
    graph.add_edges_from([(v, len(graph) + i) for i, v in enumerate(range(3, n, 40))])
    return graph


def linked(*graphs):
    """Side by side, with a few edges from each to the next."""
    whole, first = nx.disjoint_union_all(graphs), 0
    for graph in graphs[:-1]:
        whole.add_edges_from((first + v, first + len(graph) + v) for v in range(0, 40, 4))
        first += len(graph)
    return whole


def with_twins(graph):
    """Each second vertex is there twice, and the two are not adjacent."""
    origins = np.repeat(np.arange(len(graph)), 1 + np.arange(len(graph)) % 2)
    return nx.from_numpy_array(nx.to_numpy_array(graph)[np.ix_(origins, origins)])


def weights(graph, least, most):
    return (least + noise(len(graph), "weights") % (most - least + 1)).tolist()


class Sample(NamedTuple):
    G: nx.Graph
    options: dict
    engines: tuple = ()  # that alone searched it; if none, the usual race did


def branch_and_reduce():
    G = fringed(linked(sample_graph(130, 60), disks(400, 6500)))
    return Sample(G, {"complement": True, "weight": weights(G, 60, 99)}, ("branch-and-reduce",))


def packing():
    G = fringed(sample_graph(110, 90))
    return Sample(G, {"complement": True, "weight": weights(G, 60, 99)}, ("packing",))


def core_guided():
    return Sample(fringed(sample_graph(110, 75)), {"complement": True}, ("core-guided",))


def filtering():
    return Sample(fringed(sample_graph(125, 200)), {"complement": True}, ("filtering",))


def clique():
    return Sample(fringed(sample_graph(170, 150)), {"complement": True}, ("clique",))


def race():
    G = fringed(linked(sample_graph(150, 60), disks(400, 6500)))
    return Sample(G, {"complement": True})


def twins():
    return Sample(with_twins(sample_graph(230, 700)), {})


def complement():
    return Sample(nx.complement(fringed(sample_graph(220, 28))), {})


def components():
    """One has twins, and the weights of another have a common divisor."""
    parts = with_twins(sample_graph(150, 170)), fringed(sample_graph(160, 150)), sample_graph(60, 300)
    own = [1] * len(parts[0]) + [3 * each for each in weights(parts[1], 4, 6)] + [1] * len(parts[2])
    return Sample(nx.disjoint_union_all(parts), {"complement": True, "weight": own})


def huge():
    G = fringed(sample_graph(170, 150))
    return Sample(G, {"complement": True, "weight": [(v + 7) ** 31 % (10**30 + 57) + 10**30 for v in G]})
