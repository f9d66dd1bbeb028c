"""Orbital branching: of the vertices that a symmetry maps to one another, only one needs a branch.

If a clique has a vertex of an orbit, an automorphism turns it into one as heavy that has the orbit's
leader, and that still avoids the orbits before. So after the leader's branch the whole orbit can go.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import symmetry
from nx_mct.adjacency import Bits, Vertices, Weights, distinct
from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.subproblem import Subproblem
from nx_mct.search.job import Stack
from nx_mct.tuning import Tuning

# Structure is sought in graphs of up to this many vertices, since each look is at least quadratic.
STRUCTURE_VERTICES = 2048
# A look for orbits gives up after this many times its usual cost, as there is then little to find.
_ORBIT_PATIENCE = 4


class Orbits(NamedTuple):
    """Some automorphisms, and the orbits of the group that they generate."""

    maps: list[Vertices]  # each has the image of every vertex
    leader_of: Vertices  # by vertex: the last vertex of its orbit
    leaders: Vertices  # one for each orbit, rising


def unpacked(rows: Bits, columns: int) -> NDArray[np.bool_]:
    """Rows of bits as rows of booleans."""
    octets = rows.astype("<u8").view(np.uint8)
    return np.unpackbits(octets, axis=1, count=columns, bitorder="little").view(np.bool_)


def cost(vertices: int, tuning: Tuning) -> int:
    """About the work of finding the orbits of a symmetric graph."""
    return min(tuning.orbit_work[0] + tuning.orbit_work[1] * vertices**2, tuning.most_orbit_work)


def find(rows: Bits, weights: Weights, tuning: Tuning) -> tuple[Orbits | None, int]:
    """The orbits, or None if there is too little symmetry to branch by; and the work done."""
    maps: list[Vertices] = []
    budget = min(_ORBIT_PATIENCE * cost(len(rows), tuning), tuning.most_orbit_work)
    leader_of, work = symmetry.orbits(rows, weights, budget, maps)
    leaders = distinct(leader_of)
    return (Orbits(maps, leader_of, leaders) if len(rows) >= tuning.orbit_gain * len(leaders) else None), work


def split(instance: Instance, part: Subproblem) -> tuple[Stack, int]:
    """A subproblem for each orbit, or none if there is too little symmetry; and the work done.

    The part must have no branches chosen yet.
    """
    count = len(part.candidates)
    if not 1 < count <= STRUCTURE_VERTICES:
        return (), 0
    rows = instance.workspace().rows_of(part.candidates)
    found, work = find(rows, instance.weights[part.candidates], instance.tuning)
    if found is None:
        return (), work
    inside = unpacked(rows[found.leaders], count) & (found.leader_of <= found.leaders[:, None])
    portions = (inside.sum(axis=1) + 1.0) ** 4
    portions *= part.portion / portions.sum()
    children = tuple(
        Subproblem(np.append(part.clique, part.candidates[leader]), part.candidates[among], None, portion)
        for leader, among, portion in zip(found.leaders.tolist(), inside, portions.tolist(), strict=True)
    )
    return children, work + 10_000 * len(children)
