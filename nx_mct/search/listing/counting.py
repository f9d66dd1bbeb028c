"""Counts solutions by size. The counts are the coefficients of a polynomial, in Python's integers."""

import collections
import functools
import math

import numpy as np

from nx_mct._native import subgraph
from nx_mct._native.components import Components
from nx_mct._native.ranking import ranked
from nx_mct.adjacency import Adjacency
from nx_mct.search import kernels
from nx_mct.search.listing.sweeps import SweepJob, sweep
from nx_mct.search.model import Problem
from nx_mct.search.run import Run


def counts(problem: Problem, max_size: int, run: Run) -> list[int]:
    """The number of solutions of each size, from 0 to at most `max_size`. Raises Expired if the run stops."""
    graph, deadline = problem.adjacency, run.meter.deadline
    max_size = min(max_size, graph.n)
    if max_size < 2:
        return [1, graph.n][: max_size + 1]
    if not problem.independent and not graph.is_dense:
        return _of_cliques(graph, max_size, run)
    # A solution is any choice of an independent set from each component of the conflicts.
    parts = Components(graph if problem.independent else subgraph.complement(graph, deadline), deadline)
    factors: collections.Counter[tuple[int, ...]] = collections.Counter()
    for c, size in enumerate(np.diff(parts.starts).tolist()):
        run.meter.check()
        if parts.entries(c) == size * (size - 1):
            factors[1, size] += 1
        else:
            factors[tuple(_of_sets(parts.subgraph(c, deadline), max_size, run))] += 1
    product = [1]
    for factor, repeats in factors.items():
        product = _product(product, _power(factor, repeats, max_size, run), max_size, run)
    return product


def _of_sets(graph: Adjacency, max_size: int, run: Run) -> list[int]:
    n, m = graph.n, graph.m
    if max_size <= 3 and not graph.is_dense:  # Inclusion and exclusion give the triples from the triangles.
        paths = sum(math.comb(degree, 2) for degree in np.diff(graph.offsets).tolist())
        triples = math.comb(n, 3) - m * (n - 2) + paths - sum(_of_cliques(graph, max_size, run)[3:])
        return _trimmed([1, n, math.comb(n, 2) - m, triples], max_size)
    if n > run.tuning.largest_complement and not graph.is_dense:
        raise ValueError(
            f"a component of {n:,} nodes has too many independent sets to count: beyond "
            f"{run.tuning.largest_complement:,} nodes, max_size must be 3 or less"
        )
    return _of_cliques(subgraph.complement(graph, run.meter.deadline), max_size, run)


def _of_cliques(graph: Adjacency, max_size: int, run: Run) -> list[int]:
    ranking = ranked(graph, 0, run.meter.deadline)
    # The first ranks form a clique, which as a rule is any very large one. Binomials count its subsets,
    # since a search from its roots would take cubic time.
    first = int(np.argmax(ranking.ahead != np.arange(graph.n + 1)))
    new_counter = functools.partial(kernels.load("counting", run.kernel).Counter, ranking, max_size)
    job = SweepJob(new_counter, lambda counter, _, budget: (None, counter.advance(budget), 0))
    collections.deque(sweep(job, range(first, graph.n), ranking.ahead, int, run, in_order=False), 0)
    leaves = functools.reduce(np.add, [counter.leaves for counter in job.idle])
    rows = np.flatnonzero(leaves.any(axis=1)).max(initial=0) + 1
    total = np.zeros(min(len(leaves[0]), max_size) + 1, object)
    for pivots in range(np.flatnonzero(leaves.any(axis=0)).max(initial=0), -1, -1):
        run.meter.check(work=False)
        total[1:] = total[1:] + total[:-1]  # Horner's rule: each pivot is a factor of 1 + x
        total[:rows] += leaves[:rows, pivots][: len(total)].astype(object)
    total[: first + 1] += np.array(_power((1, 1), first, max_size, run), object)
    return _trimmed(list(total), max_size)


def _trimmed(numbers: list[int], max_size: int) -> list[int]:
    return [number for number in numbers[: max_size + 1] if number]


def _power(factor: tuple[int, ...], exponent: int, max_size: int, run: Run) -> list[int]:
    """A polynomial's power, by J. C. P. Miller's recurrence. A constant term of 1 keeps that in integers."""
    if exponent == 1:
        return list(factor[: max_size + 1])
    power = [1]
    for k in range(1, min((len(factor) - 1) * exponent, max_size) + 1):
        run.meter.check(work=False)
        terms = range(1, min(k + 1, len(factor)))
        power.append(sum(((exponent + 1) * j - k) * factor[j] * power[k - j] for j in terms) // k)
    return power


def _product(first: list[int], second: list[int], max_size: int, run: Run) -> list[int]:
    product, longer = np.zeros(len(first) + len(second) - 1, object), np.array(first, object)
    for k, number in enumerate(second):
        run.meter.check(work=False)
        product[k : k + len(first)] += longer * number
    return list(product[: max_size + 1])
