"""Checks a certificate's header and solution, and hands its steps to the compiled checker."""

import math
import os
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np

from nx_mct._native import checker
from nx_mct.certificate.claim import MAGIC, VERSION, Claim
from nx_mct.errors import warn_caller
from nx_mct.inputs.source import load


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
    RuntimeWarning says that the weight is only a bound. Nothing in the file is trusted, and no code
    of the search runs.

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
    with open(certificate, "rb") as file:
        claim = Claim(source.adjacency(), source.weights, bool(complement), required)
        try:
            solution, bound = check(file, claim)
        except ValueError as fault:
            raise ValueError(f"the certificate {os.fspath(certificate)!r} {fault}") from None
    weights = source.weights or claim.grid
    found = sum(weights[v] if type(weights[v]) is int else Fraction(weights[v]) for v in solution)
    is_optimal = sum(claim.grid[v] for v in solution) == bound
    proven = Fraction(found) if is_optimal else bound * claim.unit
    has_floats = source.weights is not None and float in set(map(type, weights))
    return _as_float(proven, up=not is_optimal) if has_floats else int(proven), is_optimal


def _as_float(value: Fraction, *, up: bool) -> float:
    try:
        nearest = float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    return math.nextafter(nearest, math.inf) if up and nearest < value else nearest


def check(file: BinaryIO, claim: Claim) -> tuple[list[int], int]:
    """A solution, and the bound on the grid. The text of a ValueError goes on from "the certificate"."""
    if file.read(len(MAGIC)) != MAGIC:
        raise ValueError("is damaged, or is not a certificate of nx-mct")
    n, entries = claim.adjacency.n, len(claim.adjacency.neighbours)
    most_bits = 256 + max(claim.grid, default=0).bit_length()
    reader = checker.Reader(file, most_bits, 2**25 + 128 * (n + entries))
    try:
        solution, added = _read_header(reader, claim)
        _check_steps(reader, claim, added // claim.divisor)
        if not reader.is_at_end():
            raise ValueError("more follows the end of the proof")
    except ValueError as fault:
        rule = f" ({checker.RULES[reader.rule]})" if reader.rule >= 0 else ""
        place = f"step {reader.step:,}{rule}" if reader.step else "step 0 (its header)"
        raise ValueError(f"fails at {place}: {fault}") from None
    return solution, added + sum(claim.grid[v] for v in claim.required)


def _read_header(reader: checker.Reader, claim: Claim) -> tuple[list[int], int]:
    if (version := reader.below(2**31 - 1)) != VERSION:
        raise ValueError(f"it has format {version}, and this version of nx-mct reads only format {VERSION}")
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
