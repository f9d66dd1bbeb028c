"""The simplex method, from HiGHS. Nothing that it returns is trusted."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nx_mct.errors import lacks_memory, warn_caller
from nx_mct.search.model import Mask
from nx_mct.search.packing.effort import Effort, Steps
from nx_mct.search.packing.rows import Integers, Rows, Values

_LEAST_ITERATIONS = 20  # The simplex does at least this many iterations between two pauses.

_OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex", "simplex_scale_strategy": 0}


@cache
def is_usable() -> bool:
    """Whether highspy will do. Other packages pin older releases, which a user hears of once."""
    try:
        import highspy

        if hasattr(highspy.Highs, "getThreadSchedulerNumThreads"):
            return True
        fault = "the installed one is older"
    except (ImportError, AttributeError) as error:
        if lacks_memory(error):
            raise MemoryError("no room to load highspy") from error
        fault = f"it cannot be loaded ({error})"
    warn_caller(
        f"branch and cut needs highspy 1.16.1 or later, and {fault}: the search goes on without it, "
        "and is as exact, but may be much slower"
    )
    return False


class Basis(NamedTuple):
    """Which columns and rows are basic. Any masks will do: HiGHS repairs them."""

    columns: Mask
    rows: Mask


class Simplex:
    """Maximises costs times x, within the rows and the bounds of x."""

    def __init__(self, n: int, effort: Effort) -> None:
        import highspy

        self._highspy: Any = highspy
        self._highs = self._highspy._Highs()
        for option in _OPTIONS.items():
            self._highs.setOptionValue(*option)
        self._highs.addVars(n, np.zeros(n), np.ones(n))
        self._columns = np.arange(n, dtype=np.int32)
        self._effort, self._fractional = effort, 0
        effort.work += 200_000

    def set_costs(self, costs: Values) -> None:
        self._highs.changeColsCost(len(costs), self._columns, -costs)

    def set_bounds(self, columns: Integers, lower: ArrayLike, upper: ArrayLike) -> None:
        self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def set_row_bounds(self, rows: Integers, lower: ArrayLike, upper: ArrayLike) -> None:
        self._highs.changeRowsBounds(len(rows), rows, lower, upper)

    def add_rows(self, rows: Rows) -> None:
        starts, columns, coefficients, limits = rows
        lower = np.full(rows.m, -np.inf)
        self._highs.addRows(rows.m, lower, limits, len(columns), starts[:-1], columns, coefficients)

    def delete_rows(self, rows: Integers) -> None:
        self._highs.deleteRows(len(rows), rows)

    def save(self) -> Any:
        return self._highs.getBasis()

    def restore(self, saved: Any) -> None:
        self._highs.setBasis(saved)

    def basic_variables(self) -> Integers:
        """For each row of the inverse basis, its column; or n plus its row, if it is a slack."""
        status, basic = self._highs.getBasicVariables()
        if status != self._highspy.HighsStatus.kOk:
            return np.zeros(0, np.int32)
        return np.asarray(np.where(basic < 0, len(self._columns) - 1 - basic, basic), np.int32)

    def inverse_row(self, row: int) -> Values:
        return np.asarray(self._highs.getBasisInverseRow(row)[1], np.float64)

    def basis(self, m: int) -> Basis:
        n = len(self._columns)
        is_basic = np.zeros(n + m, np.uint8)
        is_basic[self.basic_variables()] = True
        return Basis(is_basic[:n], is_basic[n:])

    def start_from(self, basis: Basis) -> None:
        kind, start = self._highspy.HighsBasisStatus, self._highspy.HighsBasis()
        statuses = np.array([kind.kLower, kind.kUpper, kind.kBasic], object)
        start.col_status = statuses[2 * basis.columns].tolist()
        start.row_status = statuses[1 + basis.rows].tolist()
        start.alien = True
        self._highs.setBasis(start)
        self._effort.work += 500 * (len(basis.columns) + len(basis.rows))

    def solve(self, rows: Rows, most_iterations: int | None = None) -> Steps[tuple[Values, Values]]:
        """The values of the columns, from 0 to 1, and the finite multipliers of the rows."""
        highs, effort, n, m = self._highs, self._effort, len(self._columns), rows.m
        left = 20 * (n + m) + 1000 if most_iterations is None else most_iterations
        while True:
            to_start, per_iteration = _work(n, m, len(rows.columns), self._fractional)
            chunk = max(effort.tuning.simplex_slice // per_iteration, _LEAST_ITERATIONS)
            highs.setOptionValue("simplex_iteration_limit", min(chunk, left))
            self._run()
            iterations = min(max(highs.getInfoValue("simplex_iteration_count")[1], 0), chunk)
            effort.work += to_start + per_iteration * iterations
            left -= chunk
            solution = highs.getSolution()
            x = _finite(solution.col_value, n).clip(0, 1)
            self._fractional = int(np.count_nonzero(abs(x - 0.5) < 0.499))
            yield
            if left <= 0 or highs.getModelStatus() != self._highspy.HighsModelStatus.kIterationLimit:
                return x, -_finite(solution.row_dual, m)

    def _run(self) -> None:
        # Each thread has one scheduler for all its models, and a model that wants another size fails.
        # So use the thread's own if it has one, and otherwise leave none behind.
        highs = self._highs
        threads = highs.getThreadSchedulerNumThreads()
        highs.setOptionValue("threads", threads or 1)
        try:
            highs.run()
        finally:
            if not threads:
                highs.resetThreadScheduler(False)
        if (
            highs.getModelStatus() == self._highspy.HighsModelStatus.kMemoryLimit
        ):  # any further call may crash
            raise MemoryError("no room for the linear program")


def _work(n: int, m: int, entries: int, fractional: int) -> tuple[int, int]:
    """To start the simplex, and for each iteration; fitted to timings. Fractions fill the inverse basis."""
    filled = min(fractional, 1000)
    to_start = 250_000 + 100 * m + 250 * n + 35 * entries + filled * (10 * fractional + 2 * m)
    return to_start, 10_000 + entries // 3 + 5 * entries * filled // (m + 1) + filled * fractional // 16


def _finite(numbers: list[float], count: int) -> Values:
    if len(numbers) != count:
        return np.zeros(count)
    values = np.fromiter(numbers, np.float64, count)
    values[~(np.abs(values) < 1e30)] = 0
    return values
