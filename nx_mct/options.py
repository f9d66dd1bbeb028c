"""Checks `solve`'s options, and fills in those that the settings give."""

import math
import numbers
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from nx_mct import machine, tuning
from nx_mct.extras import import_extra
from nx_mct.search import kernels
from nx_mct.search.run import Meter, Run

if TYPE_CHECKING:
    from nx_mct.search.checkpoint import Checkpoint

ALGORITHMS = ("k5_mct", "k5_mcs2", "k5_mcs1", "mcs")


def check_threads(value: Any) -> int:
    if type(value) is int and value > 0:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"threads must be an integer or None, not {value!r}")
    if int(value) < 1:
        raise ValueError(f"threads must be at least 1, not {value!r}")
    return int(value)


def check_time_limit(value: Any) -> float:
    if type(value) is float and value >= 0:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"time_limit must be a number of seconds or None, not {value!r}")
    if value < 0 or value != value:
        raise ValueError(f"time_limit must be at least 0, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def check_weight(value: Any, name: str) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number or None, not {value!r}")
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value!r}")
    return Fraction(float(value))


def check_switch(value: Any, name: str) -> bool:
    """Text is refused, because "no" would count as true."""
    if type(value) is bool:
        return value
    if isinstance(value, str | bytes):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def on_the_complement(options: dict[str, Any]) -> dict[str, Any]:
    return {**options, "complement": not check_switch(options.get("complement", False), "complement")}


def _check_client(value: Any) -> Any:
    if not isinstance(value, import_extra("distributed", "client=").Client):
        raise TypeError(f"client must be a distributed.Client or None, not {value!r}")
    if value.asynchronous:
        raise ValueError("client is asynchronous, and the search would block its event loop")
    if value.status not in ("running", "connecting"):
        raise ValueError("client is closed")
    return value


def checkpoint_and_client(run: Run, path: Any, client: Any) -> "tuple[Checkpoint | None, Any]":
    """The checkpoint, not yet open, and the checked client. Each is None if it was not asked for."""
    from nx_mct.search.checkpoint import Checkpoint

    if not run.tuned:
        name = "client" if path is None else "checkpoint"
        raise ValueError(f"{name} does not go with tuned=False, which runs in one piece on one thread")
    client = None if client is None else _check_client(client)
    return None if path is None else Checkpoint(path, run.tuning), client


def new_run(
    started: float, algorithm: str, tuned: bool, threads: int | None, time_limit: float | None, seed: int
) -> Run:
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {', '.join(map(repr, ALGORITHMS))}, not {algorithm!r}")
    if type(seed) is not int and not isinstance(seed, numbers.Integral):
        raise TypeError(f"seed must be an integer, not {seed!r}")
    if threads is None:
        threads = machine.setting("threads") or machine.threads_from_environment()
    if time_limit is None:
        time_limit = machine.setting("time_limit")
    threads, values = None if threads is None else check_threads(threads), tuning.current()
    meter = Meter(
        math.inf if time_limit is None else started + check_time_limit(time_limit), values.work_limit
    )
    return Run(
        meter, values, kernels.chosen(), algorithm, check_switch(tuned, "tuned"), threads, int(seed) % 2**64
    )
