"""Graphs of hundreds to thousands of nodes whose degrees are uneven and clustered, as real ones are.

Each family takes a generator and a size, and gives a symmetric boolean matrix with nothing on its diagonal.
"""

import numpy as np


def _from_upper(matrix):
    upper = np.triu(matrix, 1)
    return upper | upper.T


def _distances(points):
    square = (points**2).sum(axis=1)
    return np.sqrt(np.maximum(square[:, None] + square - 2 * points @ points.T, 0))


def _nearest(apart, density):
    return _from_upper(apart < np.quantile(apart, density))


def ego_network(rng, n):
    """One person's friends: overlapping circles of very different sizes, and people of varying zeal."""
    zeal = rng.beta(rng.uniform(0.7, 2), 1, n)
    chance = np.full((n, n), 2 / n)
    for size in n * rng.uniform(0.15, 0.4) / np.arange(1, rng.integers(6, 20)) ** rng.uniform(0.6, 1.2):
        circle = np.ix_(*[rng.choice(n, int(size) + 2, replace=False)] * 2)
        chance[circle] = np.maximum(chance[circle], rng.uniform(0.5, 1.5) * np.outer(zeal, zeal)[circle])
    return _from_upper(rng.random((n, n)) < chance)


def geometric(rng, n):
    """Points in a cube of a few dimensions or of many, joined if they are near."""
    points = rng.random((n, rng.choice([2, 3, 8, 20])))
    return _nearest(_distances(points), 10 ** rng.uniform(-2, -0.3))


def hyperbolic(rng, n):
    """A scale-free network with a dense, noisy core."""
    radius = 2 * np.log(n) - rng.uniform(2, 8)
    r = np.arccosh(1 + rng.random(n) * (np.cosh(0.6 * radius) - 1)) / 0.6
    angle = rng.uniform(0, 2 * np.pi, n)
    cosh = np.outer(np.cosh(r), np.cosh(r)) - np.outer(np.sinh(r), np.sinh(r)) * np.cos(
        angle[:, None] - angle
    )
    noise = rng.uniform(0.4, 1.2) * rng.logistic(size=(n, n))
    return _from_upper(np.arccosh(np.maximum(cosh, 1)) - radius < noise)


def blocks(rng, n):
    """Communities, each with a density of its own."""
    count = rng.integers(2, 12)
    block = rng.choice(count, n, p=rng.dirichlet(np.ones(count)))
    inside = rng.uniform(0.4, 0.98, count)[block]
    return _from_upper(rng.random((n, n)) < np.where(block[:, None] == block, inside, rng.uniform(0, 0.2)))


def embeddings(rng, n):
    """Vectors around a few topics, joined if their directions are alike."""
    points = rng.normal(size=(10, 32))[rng.integers(10, size=n)]
    points += rng.normal(size=(n, 32)) * rng.uniform(0.6, 1.2, (n, 1))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return _from_upper(points @ points.T > rng.uniform(0.3, 0.6))


def registration(rng, n):
    """Matches between two scans, joined if they keep their distance. The true ones are nearly a clique."""
    source, target, true = rng.random((n, 3)), rng.random((n, 3)), int(n * rng.uniform(0.02, 0.5))
    target[:true] = source[:true] + rng.normal(0, 0.01, (true, 3))
    return _from_upper(abs(_distances(source) - _distances(target)) < rng.uniform(0.015, 0.08))


def spread_degrees(rng, n):
    """Each node has a density of its own, as in DIMACS's p_hat graphs."""
    own = rng.uniform(rng.uniform(0, 0.9), 1, n)
    return _from_upper(2 * rng.random((n, n)) < own[:, None] + own)


FAMILIES = [ego_network, geometric, hyperbolic, blocks, embeddings, registration, spread_degrees]
