"""`--certificate` and `--verify`."""

import json
import os
from argparse import Namespace
from typing import Any

from nx_mct.command import output
from nx_mct.text import printable

_NOT_FOR_VERIFYING = ("all", "top", "count", "initial", "scheduler", "plot", "progress")


def fault_in(arguments: Namespace, solve_options: tuple[str, ...]) -> str | None:
    """Why the flags do not go together, if they do not."""
    for name in ("certificate", "verify"):
        if getattr(arguments, name) is not None and len(arguments.files) > 1:
            return f"--{name} takes one FILE at a time"
    if arguments.certificate is not None:
        for other, what in (*((file, "graph") for file in arguments.files), (arguments.plot, "picture")):
            if other is not None and os.path.realpath(other) == os.path.realpath(arguments.certificate):
                return f"--certificate would overwrite the {what}"
    for name in (*solve_options, *_NOT_FOR_VERIFYING) if arguments.verify is not None else ():
        value = getattr(arguments, name)
        if value is not None and (value is not False or name == "tuned"):
            return f"--verify does not go with --{'no-' * (value is False)}{name.replace('_', '-')}"
    return None


def identity(path: str | None) -> tuple[int, int] | None:
    """It changes when a certificate is written to the path, since that replaces the file."""
    try:
        status = os.stat(path or "")
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def verify(file: str, name: str, graph: Any, arguments: Namespace, **problem: Any) -> bool:
    """Prints what the certificate proves, and returns whether that is an optimum."""
    from nx_mct.certificate.checking import proven_by

    weight, is_optimal = proven_by(graph, arguments.verify, complement=arguments.independent_set, **problem)
    if arguments.json:
        output.emit(json.dumps({"file": file, "upper_bound": weight, "optimal": is_optimal}))
    else:
        kind = "independent set" if arguments.independent_set else "clique"
        measure = "size" if problem["weight"] is None else "weight"
        claim = f"{'has' if is_optimal else 'has at most'} {measure} {weight}"
        output.emit(printable(f"{name}: verified: a maximum {kind} {claim}"))
    return is_optimal
