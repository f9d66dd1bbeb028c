"""Seeded graphs from further applications, on which no threshold was set. Each takes a size and a seed."""

import itertools
import random

import networkx as nx
import numpy as np

from support.families import Case, from_networkx, sharing, shuffled_case


def from_matrix(adjacent, seed, weights=None, clique=False):
    """A Case with shuffled vertex numbers, from a symmetric boolean matrix."""
    order = np.random.default_rng(seed).permutation(len(adjacent))
    weights = None if weights is None else np.asarray(weights)[order].tolist()
    return Case(len(order), np.argwhere(np.triu(adjacent[order][:, order], 1)), weights, clique)


def distances(points):
    points = np.asarray(points, dtype=np.float32)
    square = (points**2).sum(axis=1)
    return np.sqrt(np.maximum(square[:, None] + square - 2 * points @ points.T, 0))


def _molecule(atoms, rng):
    graph = nx.empty_graph(1)
    for v in range(1, atoms):
        graph.add_edge(v, rng.choice([u for u in range(max(0, v - 3), v) if graph.degree(u) < 3]))
    for v in rng.sample(range(atoms), atoms // 8):
        steps = nx.shortest_path_length(graph, v)
        ring_ends = [u for u in steps if steps[u] == 5 and graph.degree(u) < 3]
        graph.add_edges_from((v, u) for u in ring_ends[:1])
    return nx.to_numpy_array(graph), [rng.choice("CCCCCCCCNO") for _ in graph]


def molecules(atoms, seed):
    """The modular product of two random molecules: its cliques are their common induced subgraphs."""
    rng = random.Random(seed)
    (first, first_elements), (second, second_elements) = _molecule(atoms, rng), _molecule(atoms, rng)
    u, v = np.nonzero(np.equal.outer(first_elements, second_elements))
    agree = first[u][:, u] == second[v][:, v]
    return from_matrix(agree & (u[:, None] != u) & (v[:, None] != v), seed, clique=True)


def registration(matches, seed, inliers=0.1, tolerance=3.0):
    """Matches between two scans, joined if they keep their distance. The inliers are not quite a clique."""
    rng, noise = np.random.default_rng(seed), 0.01
    source, target, good = rng.random((matches, 3)), rng.random((matches, 3)), int(matches * inliers)
    target[:good] = source[:good] + rng.normal(0, noise, (good, 3))
    return from_matrix(abs(distances(source) - distances(target)) < tolerance * noise, seed, clique=True)


def geometric(n, seed, dimensions=3, density=0.3, clique=True):
    """Points in a cube, joined if near: the largest set of small diameter, or of large separation."""
    apart = distances(np.random.default_rng(seed).random((n, dimensions)))
    return from_matrix(apart < np.quantile(apart, density), seed, clique=clique)


def hyperbolic(n, seed, shrink=4.0, temperature=0.3, clique=True):
    """A scale-free network with a dense, noisy core."""
    rng, radius = np.random.default_rng(seed), 2 * np.log(n) - shrink
    r = np.arccosh(1 + rng.random(n) * (np.cosh(0.6 * radius) - 1)) / 0.6
    angle = rng.uniform(0, 2 * np.pi, n)
    cosines = np.cos(angle[:, None] - angle)
    apart = np.arccosh(
        np.maximum(np.outer(np.cosh(r), np.cosh(r)) - np.outer(np.sinh(r), np.sinh(r)) * cosines, 1)
    )
    upper = np.triu(apart - radius < 2 * temperature * rng.logistic(size=(n, n)), 1)
    return from_matrix(upper | upper.T, seed, clique=clique)


def blocks(n, seed, count=5, inside=0.75, between=0.1):
    """Dense communities with few edges between them."""
    rng = np.random.default_rng(seed)
    block = rng.integers(count, size=n)
    upper = np.triu(rng.random((n, n)) < np.where(block[:, None] == block, inside, between), 1)
    return from_matrix(upper | upper.T, seed, clique=True)


def embeddings(n, seed, threshold=0.5, clique=True, dimensions=32, topics=10):
    """Clustered vectors, joined if alike: the tightest group, or the largest set without near duplicates."""
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(topics, dimensions))[rng.integers(topics, size=n)]
    points += rng.normal(size=(n, dimensions)) * rng.uniform(0.6, 1.2, (n, 1))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return from_matrix(points @ points.T > threshold, seed, clique=clique)


def pauli(terms, seed, qubits=20, commuting=False):
    """Jordan-Wigner strings of a molecule's Hamiltonian: the heaviest group to measure together."""
    rng, strings = random.Random(seed), {}
    for p, q in itertools.combinations_with_replacement(range(qubits), 2):
        strings[0, 1 << p | 1 << q] = rng.uniform(0.05, 0.3)
    while len(strings) < terms:
        p, q, r, s = sorted(rng.sample(range(qubits), 4))
        size, chain = 0.01 * rng.lognormvariate(0, 1.2), (1 << q) - (2 << p) | (1 << s) - (2 << r)
        flipped = 1 << p | 1 << q | 1 << r | 1 << s
        for ys in ((), (p, q), (p, s), (q, r), (r, s), (p, q, r, s)):
            strings[flipped, chain | sum(1 << y for y in ys)] = size * rng.uniform(0.5, 1)
    x, z = np.array(list(strings)).T[:, :, None] >> np.arange(qubits) & 1
    commute = (x @ z.T + z @ x.T) % 2 == 0
    return from_matrix(commute == commuting, seed, list(strings.values()), clique=True)


def attachment(n, seed, links=4, heaviest=None):
    """Barabasi-Albert graphs: the independent-set benchmark of papers on learning to branch."""
    return from_networkx(nx.barabasi_albert_graph(n, links, seed=seed), seed, heaviest)


def torus(side, seed, dimensions=2, heaviest=None):
    return from_networkx(nx.grid_graph([side] * dimensions, periodic=True), seed, heaviest)


def latin(order, seed, holes=0.42):
    """A Latin square with holes, near the threshold: a set with a node for each hole completes it."""
    rng, square, lines = random.Random(seed), [], range(order)
    for _ in lines:
        graph = nx.Graph()
        for column in lines:
            unused = set(lines) - {row[column] for row in square}
            graph.add_weighted_edges_from((column, order + symbol, rng.random()) for symbol in unused)
        mate = nx.bipartite.minimum_weight_full_matching(graph, lines)
        square.append([mate[column] - order for column in lines])
    empty = rng.sample(list(itertools.product(lines, repeat=2)), int(holes * order**2))
    missing = {(axis, cell[axis], square[cell[0]][cell[1]]) for cell in empty for axis in (0, 1)}
    options = [
        [(2, row, column), (0, row, symbol), (1, column, symbol)]
        for row, column in sorted(empty)
        for symbol in lines
        if (0, row, symbol) in missing and (1, column, symbol) in missing
    ]
    return shuffled_case(len(options), sharing(options), seed)


def timetable(events, seed, slots=8, heaviest=None):
    """Lessons with a teacher, a class and a room, each possible in some slots: as many as can be held."""
    rng, options, worth = random.Random(seed), [], []
    for event in range(events):
        needs = [(kind, rng.randrange(events // (slots - 1))) for kind in range(3)]
        gain = rng.randint(1, heaviest or 1)
        for slot in rng.sample(range(slots), 5):
            options.append([event, *((need, slot) for need in needs)])
            worth.append(gain)
    return shuffled_case(len(options), sharing(options), seed, heaviest and worth)


def routes(drivers, seed, each=20):
    """Candidate routes of trucks: two conflict if they share a driver or a load."""
    rng, loads, sets, profit = random.Random(seed), 3 * drivers, [], []
    worth = [rng.randint(200, 1500) for _ in range(loads)]
    for driver in range(drivers):
        for _ in range(each):
            taken = {int(rng.gauss(3 * driver, 12)) % loads for _ in range(rng.randint(1, 4))}
            sets.append([-1 - driver, *taken])
            profit.append(int(sum(worth[load] for load in taken) * rng.uniform(0.7, 1)))
    return shuffled_case(len(sets), sharing(sets), seed, profit)


def linkage(markers, seed, threshold=0.2):
    """The most markers of which no two are correlated, along a chromosome with recombination."""
    rng, founder, columns = np.random.default_rng(seed), np.arange(400) % 12, []
    for _ in range(markers):
        founder = np.where(rng.random(400) < 0.006, rng.integers(12, size=400), founder)
        columns.append((rng.permutation(12) < rng.integers(1, 7))[founder])
    return from_matrix(np.corrcoef(columns) ** 2 > threshold, seed)


def teams(people, seed):
    """A large sparse network, in which most pairs of each team know each other. Some people join many."""
    rng, edges = np.random.default_rng(seed), []
    for size in np.minimum(3 + 4 * rng.pareto(1.6, people // 4), 120).astype(int):
        members = np.unique((people * rng.random(size) ** 2).astype(int))
        pairs = np.argwhere(np.triu(rng.random((len(members),) * 2) < 0.7, 1))
        edges.append(members[pairs])
    return shuffled_case(people, np.concatenate(edges), seed, clique=True)


def small_world(n, seed, heaviest=None):
    """A ring of near neighbours, with a fifth of its edges moved at random."""
    return from_networkx(nx.watts_strogatz_graph(n, 6, 0.2, seed=seed), seed, heaviest)


def frequencies(stations, seed, channels=12):
    """A node for each station and channel. Near stations need channels far apart: the most that can send."""
    rng = np.random.default_rng(seed)
    apart = distances(rng.random((stations, 2)))
    station, channel = np.nonzero(rng.random((stations, channels)) < 0.7)
    separation = 1 * (apart < np.sqrt(4 / stations)) + (apart < np.sqrt(1 / stations))
    interfere = abs(channel[:, None] - channel) < separation[station][:, station]
    return from_matrix(interfere | (station[:, None] == station), seed)


def departures(trains, seed, period=18):
    """A periodic timetable, near the threshold: a node for each train and minute, and some gaps forbidden."""
    rng = np.random.default_rng(seed)
    train, minute = np.nonzero(rng.random((trains, period)) < 0.9)
    share_a_track = np.triu(rng.random((trains, trains)) < 16 / trains, 1)
    forbidden = share_a_track[:, :, None] & (rng.random((trains, trains, period)) < 0.33)
    clash = forbidden[train[:, None], train, (minute[:, None] - minute) % period]
    return from_matrix(~(clash | clash.T | (train[:, None] == train)), seed, clique=True)
