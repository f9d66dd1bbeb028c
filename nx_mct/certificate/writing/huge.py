"""Proofs for weights whose sum is beyond 64 bits, as sums of lemmas about weights that are not."""

from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import subgraph
from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices
from nx_mct.certificate.writing import plan
from nx_mct.certificate.writing.proof import Block, Goal, Hint, Proof, Rule
from nx_mct.errors import Refuted
from nx_mct.search.model import where
from nx_mct.search.transforms.huge import compressed

Integers = NDArray[Any]  # of Python's unbounded integers
Term = tuple[int, Integers]  # a multiplier, and small weights


def prove(
    proof: Proof, conflicts: Adjacency, weights: Integers, is_free: NDArray[np.bool_], room: int
) -> Block:
    """Where no sum of lemmas will do, branch on a heavy vertex."""
    if room < 0:
        raise Refuted
    while True:
        free = where(is_free)
        v = yield from _close(proof, free, subgraph.induced(conflicts, free), weights[free], room)
        if v is None:
            return
        proof.put(Rule.BRANCH, v)
        is_free[v] = False
        within = is_free.copy()
        within[conflicts.row(v)] = False
        yield prove(proof, conflicts, weights, within, room - weights[v])


def _close(
    proof: Proof, names: Vertices, conflicts: Adjacency, weights: Integers, room: int
) -> Generator[Block, None, int | None]:
    """End the block, or else return a vertex to branch on."""
    if weights.sum() <= room:
        proof.close_by([])
        return None
    shift = max(int(weights.sum()).bit_length() - 60, 0)
    rounded = Goal(conflicts, (-(-weights >> shift)).astype(np.int64), 0, Hint("clique", 0))
    best = proof.solve(conflicts, rounded.weights)[0].vertices
    for terms in _sums(proof, weights, shift, best):
        unpaid = weights - sum(multiplier * small for multiplier, small in terms)
        total, lemmas = unpaid[unpaid > 0].sum(), []
        for multiplier, small in terms:
            support = where(small > 0)
            goal = rounded._replace(weights=small.astype(np.int64)).within(support, 0)
            outcome, hint = proof.solve(goal.conflicts, goal.weights)
            total += multiplier * outcome.upper_bound
            lemmas.append((names[support], goal._replace(room=outcome.upper_bound, hint=hint)))
        if total <= room:
            for name, (vertices, goal) in enumerate(lemmas):
                yield from proof.lemma(name, vertices, goal, plan.prove)
            proof.close_by([multiplier for multiplier, _ in terms])
            return None
    return int(names[max(best.tolist(), key=weights.__getitem__)])


def _sums(proof: Proof, weights: Integers, shift: int, best: Vertices) -> Iterator[list[Term]]:
    """Ways to write the weights, whose lemmas' limits may add up to the optimum."""
    rounded = -(-weights >> shift)
    rounded[best] = weights[best] >> shift  # so the sum is exact, if `best` stays optimal
    yield [(1 << shift, rounded)]
    divisor = np.gcd.reduce(weights)
    if (weights // divisor).sum() < WEIGHT_LIMIT:
        yield [(divisor, weights // divisor)]
    elif stand_in := compressed(weights.tolist(), proof.run):
        small = np.array(stand_in.weights, object)
        step = np.gcd.reduce(weights - small)
        yield [(step, (weights - small) // step), (1, small)]
    yield [(1 << shift, -(-weights >> shift))]
