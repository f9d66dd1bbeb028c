"""The outermost blocks: one for independent sets, and one for each neighbourhood of a sparse graph."""

import numpy as np

from nx_mct._native import cores, sparse, subgraph
from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices
from nx_mct.certificate.claim import Claim
from nx_mct.certificate.writing import huge, plan
from nx_mct.certificate.writing.proof import Block, Goal, Hint, Proof, Rule, reordered

_MOST_SWEPT = 2048  # vertices of a neighbourhood; the compiled sweep keeps a matrix of this size


def prove(proof: Proof, claim: Claim, room: int, hint: Hint) -> Block:
    graph, candidates, tuning = claim.adjacency, claim.candidates, proof.tuning
    deadline = proof.run.meter.deadline
    if len(candidates) < graph.n:
        graph = subgraph.induced(graph, candidates, deadline)
    if claim.independent:
        yield from _block(proof, graph, claim.weights_of(candidates), room, hint)
    elif graph.is_dense or (graph.n <= tuning.proof_core_vertices and not graph.is_sparse):
        proof.put_all(candidates)
        proof.put(graph.n)
        yield from _block(
            proof, subgraph.complement(graph, deadline), claim.weights_of(candidates), room, hint
        )
    else:
        order = cores.degeneracy(graph, deadline)[0][::-1].copy()
        proof.put_all(candidates[order])
        proof.put(0)
        yield from _neighbourhoods(proof, graph, order, claim.weights_of(candidates[order]), room, hint)
        proof.put(Rule.END)  # the last block, which is for no vertex


def _block(proof: Proof, conflicts: Adjacency, weights: list[int], room: int, hint: Hint) -> Block:
    if sum(weights) < WEIGHT_LIMIT:
        goal = Goal(conflicts, np.array(weights, np.int64), min(room, WEIGHT_LIMIT), hint)
        yield from plan.prove(proof, goal)
    else:
        yield from huge.prove(
            proof, conflicts, np.array(weights, object), np.ones(conflicts.n, np.bool_), room
        )


def _neighbourhoods(
    proof: Proof, graph: Adjacency, order: Vertices, weights: list[int], room: int, hint: Hint
) -> Block:
    earlier, v = Adjacency(*sparse.earlier_neighbours(graph, order, proof.run.meter.deadline)), graph.n - 1
    most = min(int(np.diff(earlier.offsets).max()), _MOST_SWEPT)
    small = np.array(weights, np.int64) if sum(weights) < WEIGHT_LIMIT else None
    while v >= 0:
        if small is not None:
            v = proof.prover(most).sweep(earlier, small, min(room, WEIGHT_LIMIT), v, most)
            if v < 0:
                break
        members = earlier.row(v)
        own = [weights[u] for u in members.tolist()]
        proof.charge(1000, 1 - v / graph.n)
        if weights[v] + sum(own) > room:
            conflicts = subgraph.complement(reordered(graph, order[members]))
            yield from _block(proof, conflicts, own, room - weights[v], hint._replace(work=0))
        v -= 1
