"""`--certificate` and `--verify`."""

import json
import os
from argparse import Namespace
from typing import Any

from nx_mct.command import output
from nx_mct.text import printable


def identity(path: str | None) -> tuple[int, int] | None:
    """The file's inode and time, which change when a certificate replaces it. None if there is no file."""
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
