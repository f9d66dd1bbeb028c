"""What the user says of a table: rule 1."""

import numbers
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.tables.faults import Fault


class Cutoff(NamedTuple):
    least: float
    most: float
    absolute: bool

    def keeps(self, scores: NDArray[Any]) -> NDArray[np.bool_]:
        """Which scores are edges. A missing score, which is NaN, is none."""
        if scores.dtype.kind == "c" and not self.absolute:
            raise Fault("complex numbers have no order: to compare their sizes, pass absolute=True")
        if scores.dtype.kind not in "fc":  # the size of the least integer would overflow
            scores = scores.astype(np.float64)
        sizes = abs(scores) if self.absolute else scores
        return (sizes >= self.least) & (sizes <= self.most)


class Options(NamedTuple):
    format: str | None = None
    columns: tuple[Any, ...] | None = None
    bipartite: bool | None = None
    cutoff: Cutoff | None = None
    score: Any = None
    has_nodes: bool = False  # whether a table of nodes is given too, so that the file may have no edges

    @property
    def are_for_a_table(self) -> bool:
        """Whether some of the options mean nothing for a format that holds a graph."""
        return bool(self.columns or self.bipartite or self.cutoff)


def checked_options(
    bipartite: Any, min_score: Any, max_score: Any, score: Any, absolute: Any, **others: Any
) -> Options:
    if not isinstance(bipartite, bool | np.bool_ | None):
        raise TypeError(f"bipartite must be True, False or None, not {bipartite!r}")
    if not isinstance(absolute, bool | np.bool_):
        raise TypeError(f"absolute must be True or False, not {absolute!r}")
    least, most = _bound("min_score", min_score, -np.inf), _bound("max_score", max_score, np.inf)
    if least > most:
        raise ValueError(f"min_score is {least}, which is above max_score, {most}")
    cutoff = None if min_score is None and max_score is None else Cutoff(least, most, bool(absolute))
    if not cutoff and (absolute or score is not None):
        raise ValueError(f"{'absolute' if absolute else 'score'} needs min_score or max_score")
    return Options(
        bipartite=None if bipartite is None else bool(bipartite), cutoff=cutoff, score=score, **others
    )


def _bound(name: str, value: Any, default: float) -> float:
    if value is None:
        return default
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if value != value:
        raise ValueError(f"{name} must be a number, not NaN")
    return float(value)
