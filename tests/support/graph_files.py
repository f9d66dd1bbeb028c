"""Writers of each file format, independent of the readers, and a plain view of what was read."""

import bz2
import gzip
import io
import lzma
import random
from itertools import combinations

import networkx as nx

import nx_mct

PACKERS = {"": bytes, ".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}


def view(graph):
    """The labels, and the edges as a set of sets of labels."""
    labels, adjacency = list(graph._labels), graph._adjacency
    return labels, edge_set((labels[v], labels[u]) for v in range(adjacency.n) for u in adjacency.row(v))


def size(graph):
    return len(graph), graph._adjacency.m, nx_mct.clique_number(graph)


def text(rows):
    """In a string, " / " ends a line."""
    return rows.replace(" / ", "\n") + "\n" if isinstance(rows, str) else rows


def edge_set(edges):
    return {frozenset(edge) for edge in edges}


def random_edges(rng: random.Random, n):
    """On 1..n, in any order and direction."""
    density = rng.choice([0.05, 0.3, 0.9])
    edges = [
        tuple(rng.sample(edge, 2)) for edge in combinations(range(1, n + 1), 2) if rng.random() < density
    ]
    rng.shuffle(edges)
    return edges


def lines(*rows):
    return "".join(f"{row}\n" for row in rows).encode()


def dimacs(n, edges):
    return lines("c a graph", f"p edge {n} {len(edges)}", *(f"e {u} {v}" for u, v in edges))


def dimacs_binary(n, edges):
    preamble = lines("c a graph", f"p edge {n} {len(edges)}")
    rows = [bytearray(v // 8 + 1) for v in range(n)]
    for edge in edges:
        u, v = sorted(edge)
        rows[v - 1][(u - 1) // 8] |= 128 >> (u - 1) % 8
    return lines(len(preamble)) + preamble + b"".join(rows)


def matrix_market(n, edges):
    banner = "%%MatrixMarket matrix coordinate pattern symmetric"
    return lines(banner, f"{n} {n} {len(edges)}", *(f"{max(edge)} {min(edge)}" for edge in edges))


def metis(n, edges):
    G = _networkx(n, edges)
    return lines(f"{n} {len(edges)}", *(" ".join(map(str, G[v])) for v in G))


def edge_list(n, edges):
    return lines(*(f"{u} {v}" for u, v in edges))


def _networkx(n, edges):
    G = nx.empty_graph(range(1, n + 1))
    G.add_edges_from(edges)
    return G


def _written_by(write):
    def writer(n, edges):
        file = io.BytesIO()
        write(_networkx(n, edges), file)
        return file.getvalue()

    return writer


# By file ending: the writer, and the label that it gives to vertex v of 1..n.
WRITERS = {
    "clq": (dimacs, int),
    "clq.b": (dimacs_binary, int),
    "mtx": (matrix_market, int),
    "graph": (metis, int),
    "edges": (edge_list, int),
    "graphml": (_written_by(nx.write_graphml), str),
    "gml": (_written_by(nx.write_gml), str),
    "g6": (_written_by(nx.write_graph6), lambda v: v - 1),
}
