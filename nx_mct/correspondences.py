"""The consistency graph of point-cloud registration."""

import math
import numbers
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct import machine
from nx_mct._native import bit_matrix
from nx_mct._native.correspondences import fill_rows
from nx_mct.adjacency import Adjacency

_PAIRS_PER_TASK = 1_000_000  # This many pairs take some milliseconds, which pay for a thread.
_LARGEST = 1e150  # The square of a coordinate up to this size is still finite.


def consistency_graph(source: Any, target: Any, tolerance: Any) -> Adjacency:
    sources, targets = _points(source, "source"), _points(target, "target")
    if sources.shape != targets.shape:
        raise ValueError(f"source and target must have one shape, not {sources.shape} and {targets.shape}")
    if isinstance(tolerance, bool) or not isinstance(tolerance, numbers.Real):
        raise TypeError(f"tolerance must be a number, not {tolerance!r}")
    if not (tolerance := float(tolerance)) >= 0:
        raise ValueError(f"tolerance must be at least 0, not {tolerance!r}")
    n, dimensions = sources.shape
    largest = max(float(abs(points).max(initial=0)) for points in (sources, targets))
    # Squares of tiny coordinates would underflow, so they are scaled by a power of two, which is exact.
    exponent = max(-math.frexp(largest)[1], 0)
    sources, targets = np.ldexp(sources, exponent), np.ldexp(targets, exponent)
    longest = 2 * math.sqrt(dimensions) * math.ldexp(largest, exponent)
    # A tolerance above every distance admits all pairs, and capping it keeps the scaled value finite.
    tolerance = math.ldexp(min(tolerance, 4 * math.sqrt(dimensions) * largest), exponent)
    loose = tolerance * (1 + 1e-12) + longest * 1e-14 + 1e-70  # The margin exceeds any rounding or underflow.
    sources, targets = (np.pad(points, ((0, -n % 64), (0, 0))).T.copy() for points in (sources, targets))
    bits, height = bit_matrix.blank(n), max(2 * _PAIRS_PER_TASK // max(n, 1), 1)

    def fill(first: int) -> None:
        fill_rows(bits, sources, targets, first, min(first + height, n), tolerance, loose)

    firsts = range(0, n, height)
    threads = min(len(firsts), machine.wanted_threads(None)) if len(firsts) > 1 else 1
    if threads > 1:
        # If a thread cannot be started, this one fills every row itself.
        with suppress(RuntimeError), ThreadPoolExecutor(threads, thread_name_prefix="nx-mct") as pool:
            list(pool.map(fill, firsts))
            firsts = range(0)
    for first in firsts:
        fill(first)
    bit_matrix.mirror(bits)
    return bit_matrix.finished(bits)


def _points(points: Any, name: str) -> NDArray[np.float64]:
    array = np.asarray(points)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.ndim != 2 or not array.shape[1]:
        raise ValueError(f"{name} must have the shape (n, d), a row for each point, not {array.shape}")
    if type(points) is not np.ndarray and np.ma.is_masked(points):  # np.ma is slow to import
        raise ValueError(f"{name} has masked entries: drop those matches")
    array = array.astype(np.float64)
    if (is_faulty := ~(abs(array) <= _LARGEST).all(axis=1)).any():
        row = int(is_faulty.argmax())
        raise ValueError(f"point {row} of {name} is {array[row].tolist()}, but must be finite, up to 1e150")
    return array
