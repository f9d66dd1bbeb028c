"""Random graphs and graphs from files, as the `Case` of the tests' families."""

import numpy as np
from support.families import Case

import nx_mct


def random_edges(n, p, seed=0):
    """G(n, p), as an (m, 2) array."""
    rng = np.random.default_rng(seed)
    rows = [np.flatnonzero(rng.random(v) < p).astype(np.int32) for v in range(n)]
    later = np.repeat(np.arange(n, dtype=np.int32), [len(row) for row in rows])
    return np.column_stack([np.concatenate(rows), later])


def uniform(n, seed, density):
    return Case(n, random_edges(n, density, seed), clique=True)


def weighted(family, floats=False):
    """The same family with random weights: from 1 to 200, or floats below 1."""

    def make(size, seed):
        case, rng = family(size, seed), np.random.default_rng(seed)
        weights = rng.random(case.n) if floats else rng.integers(1, 201, case.n)
        return Case(case.n, case.edges, weights.tolist(), case.clique)

    return make


def power_law(m, seed, power=3.0, planted=0):
    """About m edges among m / 10 vertices, and a planted clique. The degrees' default exponent is 2.5.

    A few of the pairs are loops or repeats.
    """
    rng, n = np.random.default_rng(seed), m // 10
    names = rng.permutation(n).astype(np.int32)
    edges = np.column_stack([names[(n * rng.random(m) ** power).astype(np.int32)] for _ in range(2)])
    clique = rng.choice(names, planted, replace=False)[np.column_stack(np.triu_indices(planted, 1))]
    return Case(n, np.concatenate([edges, clique]), clique=True)


def tree(n, seed):
    """Each node hangs from an earlier one."""
    rng, children = np.random.default_rng(seed), np.arange(1, n)
    return Case(n, rng.permutation(n)[np.column_stack([children, rng.integers(children)])])


def edges_of(graph):
    """Each edge of an `nx_mct.Graph` once, as an (m, 2) array of positions, the lower first."""
    offsets, neighbours = graph._adjacency
    owners = np.repeat(np.arange(len(graph), dtype=np.int32), np.diff(offsets))
    lower = neighbours < owners
    return np.column_stack([neighbours[lower], owners[lower]])


def from_file(path, seed=0, clique=True):
    """Its vertices are shuffled, unless the seed is 0."""
    graph = nx_mct.read_graph(path)
    n, weights = len(graph), graph._attributes.get("weight")
    names = np.random.default_rng(seed).permutation(n) if seed else np.arange(n)
    if weights is not None:
        kind = int if all(weight % 1 == 0 for weight in weights) else float
        weights = [kind(weights[v]) for v in np.argsort(names)]
    return Case(n, names[edges_of(graph)], weights, clique)
