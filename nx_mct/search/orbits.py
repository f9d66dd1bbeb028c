"""Orbital branching: of the vertices that a symmetry maps to one another, only one needs a branch.

If a clique has a vertex of an orbit, an automorphism turns it into one as heavy that has the orbit's
leader, and that still avoids the orbits before. So after the leader's branch the whole orbit can go.
"""

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import symmetry
from nx_mct.adjacency import Weights, distinct
from nx_mct.search.subproblem import Stack, Subproblem

MOST_VERTICES = 2048
_MOST_WORK = 40_000_000
_LEAST_GAIN = 1.5  # vertices an orbit


def unpacked(rows: NDArray[np.uint64], columns: int) -> NDArray[np.bool_]:
    """Rows of bits as rows of booleans."""
    octets = rows.astype("<u8").view(np.uint8)
    return np.unpackbits(octets, axis=1, count=columns, bitorder="little").view(np.bool_)


def cost(vertices: int) -> int:
    """About the work of finding the orbits of a symmetric graph."""
    return min(300_000 + 20 * vertices**2, _MOST_WORK)


def split(part: Subproblem, rows: NDArray[np.uint64], weights: Weights) -> tuple[Stack, int]:
    """A subproblem for each orbit, or none if there is too little symmetry; and the work done.

    The part has no branches chosen yet, and `rows` and `weights` are those of its candidates.
    """
    count = len(part.candidates)
    leaders, work = symmetry.orbits(rows, weights, min(4 * cost(count), _MOST_WORK))
    heads = distinct(leaders)
    if count < _LEAST_GAIN * len(heads):
        return (), work
    inside = unpacked(rows[heads], count) & (leaders <= heads[:, None])
    shares = (inside.sum(axis=1) + 1.0) ** 4
    shares *= part.share / shares.sum()
    children = tuple(
        Subproblem(np.append(part.clique, part.candidates[leader]), part.candidates[among], None, share)
        for leader, among, share in zip(heads.tolist(), inside, shares.tolist(), strict=True)
    )
    return children, work + 10_000 * len(children)
