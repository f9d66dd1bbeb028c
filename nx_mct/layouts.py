"""Where a picture puts the nodes of a graph, and their labels."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Vertices

_ROUNDS = 150
# A label tries these offsets from its node, nearest first. They are complex numbers, in typographic points.
_OFFSETS = [gap * np.exp(2j * np.pi * turn / 12) for gap in (6, 14, 24, 36, 50) for turn in range(12)]


def nearest(adjacency: Adjacency, count: int) -> Vertices:
    """Up to `count` vertices, in rising order, from a breadth-first search of one component after another."""
    found: set[int] = set()
    for root in range(adjacency.n):
        queue = deque([root])
        while queue and len(found) < count:
            if (v := queue.popleft()) not in found:
                found.add(v)
                queue.extend(adjacency.row(v)[:count].tolist())
        if len(found) == count:
            break
    return np.array(sorted(found), np.int32)


def spread(matrix: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Points whose distances are close to those in the graph: classical scaling, then stress majorisation."""
    n = len(matrix)
    distances = np.where(matrix, 1.0, np.inf)
    np.fill_diagonal(distances, 0)
    for k in range(n):
        np.minimum(distances, distances[:, k, None] + distances[k], out=distances)
    is_apart = np.isinf(distances)
    distances[is_apart] = 2 + 0.6 * distances[~is_apart].max()
    centring = np.eye(n) - 1 / n
    sizes, axes = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    points = axes[:, -2:] * np.sqrt(abs(sizes[-2:])) @ [1j, 1]
    points += 0.1 * np.exp(2.4j * np.arange(n))  # Without this nudge, twins would stay on one spot.
    weights = (1 - np.eye(n)) / np.maximum(distances, 1) ** 2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(_ROUNDS):
        gaps = points[:, None] - points
        points = inverse @ (weights * distances * gaps / np.maximum(abs(gaps), 1e-9)).sum(axis=1)
    if matrix.any():  # This rotation turns a grid upright.
        points *= np.exp(-0.25j * np.angle(((points[:, None] - points)[matrix] ** 4).sum()))
    return np.column_stack([points.real, points.imag])


def label_offsets(
    dots: NDArray[np.float64],
    named: NDArray[np.float64],
    sizes: NDArray[np.float64],
    room: NDArray[np.float64],
) -> list[NDArray[np.float64] | None]:
    """The offset from each named dot to the centre of its label, which covers no other label and few dots.

    Lengths are in points, within a rectangle from 0 to `room`. A label that has no place gets None.
    """
    centres, halves = np.empty((0, 2)), np.empty((0, 2))
    offsets: list[NDArray[np.float64] | None] = []
    steps = np.column_stack([np.real(_OFFSETS), np.imag(_OFFSETS)])
    for dot, half in zip(named, sizes / 2, strict=True):
        tried = dot + steps + half * steps / abs(steps).max(axis=1, keepdims=True)
        collides = (abs(tried[:, None] - centres) < half + halves).all(axis=2).any(axis=1)
        collides |= ((tried < half) | (tried > room - half)).any(axis=1)
        covered = (abs(tried[:, None] - dots) < half + 3).all(axis=2).sum(axis=1)
        best = int(np.argmin(np.where(collides, np.inf, covered + np.hypot(*steps.T) / 40)))
        offsets.append(None if collides[best] else tried[best] - dot)
        if not collides[best]:
            centres, halves = np.vstack([centres, tried[best]]), np.vstack([halves, half])
    return offsets
