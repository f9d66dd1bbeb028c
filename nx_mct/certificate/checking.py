"""Checks a certificate's header and solution, and hands its steps to the compiled checker."""

import math
import os
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np

from nx_mct._native import checker
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.certificate.claim import MAGIC, VERSION, Claim, WholeWeights
from nx_mct.errors import warn_caller
from nx_mct.inputs.source import load

_PRECISION = 10**12  # with floats, a solution is optimal if the bound is within its weight over this


def verify(
    G: Any,
    certificate: str | os.PathLike[str],
    *,
    weight: Any = None,
    complement: bool = False,
    containing: Iterable[Any] = (),
) -> int | float:
    """Check a certificate that `solve` wrote, and return the weight that no solution exceeds.

    The certificate also holds a solution of that weight, unless its search was stopped: then a
    RuntimeWarning says that the weight is only a bound. With floats that are not whole, a solution
    counts as meeting the bound if it is within 1e-12 of it, relative to its own weight. Nothing in the
    file is trusted, and no code of the search runs.

    Parameters
    ----------
    G : graph
        As for `solve`, with its nodes in the same order.
    certificate : path
    weight, complement, containing
        As they were given to `solve`.

    Raises
    ------
    ValueError
        If the file is no proof for this problem. The message names the step that fails.
    """
    answer, is_optimal = proven_by(G, certificate, weight, complement, containing)
    if not is_optimal:
        warn_caller("the certificate proves only an upper bound: its own solution is lighter")
    return answer


def proven_by(
    G: Any, certificate: Any, weight: Any, complement: bool, containing: Iterable[Any] = ()
) -> tuple[int | float, bool]:
    """The bound, and whether the certificate's solution meets it."""
    if isinstance(complement, str | bytes):
        raise TypeError(f"complement must be True or False, not {complement!r}")
    if not isinstance(certificate, str | os.PathLike):
        raise TypeError(f"certificate must be a path, not {certificate!r}")
    source = load(G, weight)
    required = source.vertices_of(containing, "containing")
    weights = None if source.weights is None else WholeWeights.of(source.weights)
    with open(certificate, "rb") as file:
        try:
            found, bound = check(file, source.adjacency(), weights, bool(complement), required)
        except ValueError as fault:
            raise ValueError(f"the certificate {os.fspath(certificate)!r} {fault}") from None
    denominator = 1 if weights is None else weights.denominator
    is_optimal = bound == found or (denominator > 1 and (bound - found) * _PRECISION <= abs(found))
    proven = Fraction(found if is_optimal else bound, denominator)
    has_floats = source.weights is not None and float in set(map(type, source.weights))
    return _as_float(proven, up=not is_optimal) if has_floats else int(proven), is_optimal


def _as_float(value: Fraction, *, up: bool) -> float:
    try:
        nearest = float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    return math.nextafter(nearest, math.inf) if up and nearest < value else nearest


def check(
    file: BinaryIO, adjacency: Adjacency, weights: WholeWeights | None, independent: bool, required: Vertices
) -> tuple[int, int]:
    """The solution's weight and the bound, as whole weights.

    The text of a ValueError goes on from "the certificate".
    """
    if file.read(len(MAGIC)) != MAGIC:
        raise ValueError("is damaged, or is not a certificate of nx-mct")
    whole = weights or WholeWeights([1] * adjacency.n, 1)
    most_bits = 256 + max(whole.values, default=0).bit_length()
    reader = checker.Reader(file, most_bits, 2**25 + 128 * (adjacency.n + len(adjacency.neighbours)))
    try:
        if not 1 <= (version := reader.below(2**31 - 1)) <= VERSION:
            raise ValueError(
                f"it has format {version}, and this version of nx-mct reads formats 1 to {VERSION}"
            )
        shift = whole.shift_of_format_1() if version == 1 else reader.below(most_bits)
        claim = Claim(adjacency, weights, shift, independent, required)
        solution, added = _read_header(reader, claim)
        _check_steps(reader, claim, added // claim.divisor)
        if not reader.is_at_end():
            raise ValueError("more follows the end of the proof")
    except ValueError as fault:
        rule = f" ({checker.RULES[reader.rule]})" if reader.rule >= 0 else ""
        place = f"step {reader.step:,}{rule}" if reader.step else "step 0 (its header)"
        raise ValueError(f"fails at {place}: {fault}") from None
    found, given = (sum(whole.values[v] for v in vertices) for vertices in (solution, claim.required))
    return found, given + (added << shift)


def _read_header(reader: checker.Reader, claim: Claim) -> tuple[list[int], int]:
    if reader.below(2) != claim.independent:
        raise ValueError(f"it is about {'cliques' if claim.independent else 'independent sets'}")
    faults = "another graph, or another order of its nodes", "other weights, or other required nodes"
    for digest, fault in zip(claim.digests(), faults, strict=True):
        if reader.number() != digest:
            raise ValueError(f"it is about {fault}")
    added, n = reader.number(), claim.adjacency.n
    solution = list(accumulate([reader.below(n) + (i > 0) for i in range(reader.below(n + 1))]))
    if max(solution, default=-1) >= n or not claim.is_solution(solution):
        raise ValueError("its solution is not one")
    if not set(solution) >= set(claim.required):
        raise ValueError("its solution lacks a required node")
    return solution, added


def _check_steps(reader: checker.Reader, claim: Claim, room: int) -> None:
    (offsets, neighbours), order, n = claim.adjacency, claim.candidates, claim.adjacency.n
    if not claim.independent:
        order = np.array([reader.below(n) for _ in range(len(order))], np.int32)
        if not np.array_equal(np.sort(order), claim.candidates):
            raise ValueError("its order is not one of the candidates")
    rank = np.full(n, n, np.int32)
    rank[order] = np.arange(len(order))
    ends, owners = rank[neighbours], rank.repeat(np.diff(offsets))
    kept = np.flatnonzero((np.maximum(ends, owners) < n) if claim.independent else (ends < owners))
    offsets = np.searchsorted(kept, offsets).astype(np.int64)
    rows = offsets[order], offsets[order + 1], ends[kept]
    steps = checker.check_independent_sets if claim.independent else checker.check_cliques
    steps(reader, *rows, claim.weights_of(order), room)
