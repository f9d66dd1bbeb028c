"""Proofs by branching with colourings, which compiled code writes."""

from nx_mct._native import bit_matrix
from nx_mct.adjacency import Bits
from nx_mct.certificate.writing.proof import Attempt, Block, Goal, Method, Proof
from nx_mct.errors import Abandoned

# Colouring is first tried for the work a + b n^2, which is about that of a look for structure.
_FIRST_TRY = (150_000, 8)
# With more vertices than this, colouring is hopeless and its scratch space too large.
_MATRIX_VERTICES = 8192

_SMALL = 256  # vertices, up to which a first try costs little even where conflicts are few


def matrix_of(proof: Proof, goal: Goal) -> Bits:
    """The graph whose cliques are the goal's solutions."""
    return bit_matrix.bits_of(bit_matrix.complement(goal.conflicts, proof.run.meter.deadline))


def by_colouring(proof: Proof, goal: Goal) -> Block:
    n = goal.conflicts.n
    if n > _MATRIX_VERTICES:
        raise Abandoned
    proof.prover(n).prove(matrix_of(proof, goal), goal.weights, goal.room, not goal.is_ordered)
    yield from ()  # compiled code has written the inner blocks too


def at_first_try(proof: Proof, goal: Goal, _then: Method) -> Attempt:
    """Colouring, for about as long as a look for structure would take."""
    n, tuning = goal.conflicts.n, proof.tuning
    if n > tuning.proof_core_vertices or (n > _SMALL and goal.conflicts.m <= tuning.sparse_degree * n / 2):
        return False
    work = _FIRST_TRY[0] + _FIRST_TRY[1] * n * n
    return (yield from proof.attempt(by_colouring(proof, goal), work))
