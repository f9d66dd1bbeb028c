"""An upper bound on unfinished work, as tight as there is time for."""

import heapq
import time
from collections.abc import Sequence

import numpy as np

from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.orbits import unpacked
from nx_mct.search.clique.subproblem import Subproblem, Sweep


def bound_of(
    instance: Instance, parts: Sequence[Subproblem | Sweep], floor: int, splits: int, give_up: float
) -> int:
    """No clique of the parts outweighs the result, which is at least `floor`.

    Only the part with the highest bound matters. It is coloured, or if it already was, split in two.
    """
    workspace, heaviest = instance.workspace(), int(instance.weights.max())
    heap: list[tuple[int, bool, int, Subproblem | Sweep]] = []  # minus the bound, coloured, a tie-breaker
    for i, part in enumerate(parts):
        size = len(instance.names) if isinstance(part, Sweep) else len(part.clique) + len(part.candidates)
        heap.append((-size * heaviest, False, i, part))
    heapq.heapify(heap)
    count, last = len(heap), time.monotonic()
    # The next step will take about as long as the last.
    while heap and -heap[0][0] > floor and 2 * (now := time.monotonic()) - last < give_up:
        last = now
        key, coloured, i, part = heap[0]
        if not coloured:
            heapq.heapreplace(heap, (max(key, -instance.bound(part, workspace)), True, i, part))
            continue
        if not splits or instance.rows is None or isinstance(part, Sweep) or not len(part.candidates):
            break
        splits -= 1
        heapq.heappop(heap)
        for half in _halves(instance, part):
            count += 1
            heapq.heappush(heap, (key, False, count, half))
    return max(-heap[0][0], floor) if heap else floor


def _halves(instance: Instance, part: Subproblem) -> list[Subproblem]:
    """The cliques with the next branch's vertex, and any without."""
    assert instance.rows is not None
    clique, candidates, branches, _ = part
    v = (candidates if branches is None else branches)[-1]
    joined = unpacked(instance.rows[v : v + 1], len(instance.names))[0]
    halves = [Subproblem(np.append(clique, v), candidates[joined[candidates]], None, 0.0)]
    if branches is None or len(branches) > 1:
        halves.append(
            Subproblem(clique, candidates[candidates != v], None if branches is None else branches[:-1], 0.0)
        )
    return halves
