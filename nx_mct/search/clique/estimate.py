"""Knuth's estimate of the work of a search, from random paths down its tree."""

import random

from nx_mct.search.clique.instance import Instance
from nx_mct.search.clique.subproblem import Subproblem, without

_SAMPLING_STEP = 30_000  # A subtree that takes less work than this is searched whole.

_STEP_OVERHEAD = 20_000  # the work of this loop's own Python


def work_to_beat(instance: Instance, best: int, budget: int, seed: int) -> float:
    """About what it takes to search a dense instance for a clique heavier than `best`. It errs low."""
    stream, workspace = random.Random(seed), instance.workspace()
    total = paths = 0
    (part,), siblings = instance.root(), 1
    while budget > 0:
        step = workspace.search_slice((part,), best, _SAMPLING_STEP)
        budget -= step.work + _STEP_OVERHEAD
        if not step.unfinished:
            total, paths = total + min(siblings * step.work, 10**30), paths + 1
            (part,), siblings = instance.root(), 1
            continue
        node = step.unfinished[0]
        assert isinstance(node, Subproblem) and node.branches is not None
        i = stream.randrange(len(node.branches))
        siblings *= len(node.branches) + 1
        part = Subproblem(
            node.clique, without(node.candidates, node.branches[i + 1 :]), node.branches[i : i + 1], 0.0
        )
    return total / paths if paths else float("inf")
