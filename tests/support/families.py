"""Seeded graphs of the kinds that applications produce. Each family takes a size and a seed."""

import itertools
import random
from collections import defaultdict
from dataclasses import dataclass

import networkx as nx
import numpy as np

import nx_mct


@dataclass(frozen=True)
class Case:
    """Asks for the heaviest independent set of its edges, or for the heaviest clique if `clique` is set."""

    n: int
    edges: np.ndarray
    weights: list | None = None
    clique: bool = False

    def graph(self):
        return nx_mct.Graph.from_edges(self.edges, self.n)

    def solve(self, **options):
        return nx_mct.solve(self.graph(), weight=self.weights, complement=not self.clique, **options)


def shuffled_case(n, edges, seed, weights=None, clique=False):
    """A Case with shuffled vertex numbers, so that the order gives nothing away."""
    label = np.random.default_rng(seed).permutation(n)
    pairs = np.unique(np.sort(label[np.array(list(edges), dtype=np.int64).reshape(-1, 2)], axis=1), axis=0)
    return Case(n, pairs, weights and [weights[v] for v in np.argsort(label)], clique)


def from_networkx(graph, seed, heaviest=None, clique=False):
    graph, rng = nx.convert_node_labels_to_integers(graph), random.Random(seed)
    return shuffled_case(
        len(graph), graph.edges, seed, heaviest and [rng.randint(1, heaviest) for _ in graph], clique
    )


def sharing(sets):
    """The pairs of sets that have an element in common."""
    users = defaultdict(list)
    for index, elements in enumerate(sets):
        for element in set(elements):
            users[element].append(index)
    return {pair for group in users.values() for pair in itertools.combinations(group, 2)}


def map_labels(points, seed):
    """Four places for each point's label; labels may not overlap, and towns differ in importance."""
    rng, side = np.random.default_rng(seed), (points * 4.0) ** 0.5
    xy, width = rng.random((points, 2)) * side, rng.uniform(1.5, 3.5, points)
    left = np.concatenate([xy[:, 0] - k % 2 * width for k in range(4)])
    low = np.concatenate([xy[:, 1] - k // 2 for k in range(4)])
    right, edges = left + np.tile(width, 4), []
    for v in range(4 * points):
        meets = (left[:v] < right[v]) & (left[v] < right[:v]) & (abs(low[:v] - low[v]) < 1)
        edges += [(u, v) for u in np.flatnonzero(meets | (np.arange(v) % points == v % points))]
    return shuffled_case(4 * points, edges, seed, np.tile(rng.integers(10, 100, points), 4).tolist())


def tracking(targets, seed, scans=6, each=25):
    """Track hypotheses with float scores; two conflict if they claim one detection."""
    rng, tracks = random.Random(seed), []

    def detection(target):
        return (target + rng.randint(-3, 3)) % targets if rng.random() < 0.35 else target

    for target in range(targets):
        for _ in range(each):
            later = [(scan, detection(target)) for scan in range(1, scans) if rng.random() < 0.9]
            tracks.append([(0, target), *later])
    return shuffled_case(len(tracks), sharing(tracks), seed, [len(t) * rng.uniform(1.0, 2.0) for t in tracks])


def kings(side, seed):
    """A king's lattice with a fifth of its sites empty, as in experiments on Rydberg atoms."""
    graph, rng = nx.strong_product(nx.path_graph(side), nx.path_graph(side)), random.Random(seed)
    return from_networkx(graph.subgraph([v for v in graph if rng.random() < 0.8]), seed)


def disks(n, seed):
    """Weighted transmitters, each in range of about ten others."""
    return from_networkx(nx.random_geometric_graph(n, (10 / n / np.pi) ** 0.5, seed=seed), seed, 200)


def jobs(count, seed):
    """Each job has a profit and five windows on some machine. It runs once, and alone on its machine."""
    rng, windows, profit = random.Random(seed), [], []
    for job in range(count):
        length, gain = rng.randint(3, 12), rng.randint(10, 99)
        for _ in range(5):
            machine, start = rng.randrange(4), rng.randrange(count)
            windows.append([job] + [(machine, t) for t in range(start, start + length)])
            profit.append(gain + rng.randint(0, 9))
    return shuffled_case(len(windows), sharing(windows), seed, profit)


def triangular(rows, seed):
    return from_networkx(nx.triangular_lattice_graph(rows, 4 * rows), seed, 200)


def matching(n, seed):
    """The line graph of a random graph: its independent sets are matchings."""
    return from_networkx(nx.line_graph(nx.gnp_random_graph(n, 9 / n, seed=seed)), seed)


def cubic(n, seed):
    return from_networkx(nx.random_regular_graph(3, n, seed=seed), seed)


def permutation(n, seed):
    """Cliques are rising subsequences, as in chaining the anchors of an alignment."""
    order = np.random.default_rng(seed).permutation(n)
    return shuffled_case(n, np.argwhere(np.triu(order[:, None] < order[None, :])), seed, clique=True)


def intervals(n, seed):
    """A clique is a set of intervals that do not meet."""
    rng = np.random.default_rng(seed)
    starts = np.sort(rng.random(n))
    ends = starts + rng.exponential(0.02, n)
    return shuffled_case(n, np.argwhere(ends[:, None] < starts[None, :]), seed, clique=True)


def twins(n, seed, copies=10):
    """G(n, 0.7) with each vertex repeated, as duplicate records are; the copies are adjacent."""
    graph = nx.lexicographic_product(nx.gnp_random_graph(n, 0.7, seed=seed), nx.complete_graph(copies))
    return from_networkx(graph, seed, clique=True)


def assignment(groups, seed, size=10):
    """One weighted choice from each group, with a few pairs forbidden."""
    rng, n = random.Random(seed), groups * size
    edges = [(u, v) for u in range(n) for v in range(u) if u // size != v // size and rng.random() > 0.02]
    return shuffled_case(n, edges, seed, [rng.randint(1, 200) for _ in range(n)], clique=True)


def three_sat(variables, seed):
    """A vertex for each literal of each clause; it is satisfiable if a clique meets every clause."""
    rng = random.Random(seed)
    clauses = (rng.sample(range(1, variables + 1), 3) for _ in range(int(4.3 * variables)))
    literals = [v * rng.choice((1, -1)) for clause in clauses for v in clause]
    pairs = itertools.combinations(range(len(literals)), 2)
    edges = [(u, v) for u, v in pairs if u // 3 != v // 3 and literals[u] != -literals[v]]
    return shuffled_case(len(literals), edges, seed, clique=True)
