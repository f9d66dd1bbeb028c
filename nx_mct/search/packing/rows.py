"""Inequalities that every independent set satisfies."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_mct._native import row_tools

Integers: TypeAlias = NDArray[np.int32]
Values: TypeAlias = NDArray[np.float64]


class Rows(NamedTuple):
    """Row r has the entries ``starts[r]:starts[r + 1]``: its coefficients times x sum to `limits[r]` or less.

    Coefficients are from 1 to the limit. The arrays are never written to.
    """

    starts: Integers
    columns: Integers
    coefficients: Integers
    limits: Integers

    @property
    def m(self) -> int:
        return len(self.limits)

    def only(self, wanted: Integers) -> "Rows":
        return Rows(*row_tools.select(self, wanted))


NO_ROWS = Rows(np.zeros(1, np.int32), *np.zeros((3, 0), np.int32))


def stacked(parts: Sequence[tuple[Integers, Integers, Integers, Integers]]) -> Rows:
    starts, entries = [NO_ROWS.starts], 0
    for part in parts:
        starts.append(part[0][1:] + np.int32(entries))
        entries += len(part[1])
    columns, coefficients, limits = (
        np.concatenate([part[k] for part in (NO_ROWS, *parts)]) for k in (1, 2, 3)
    )
    return Rows(np.concatenate(starts), columns, coefficients, limits)
