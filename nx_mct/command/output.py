"""What the command prints."""

import json
import sys
from contextlib import suppress
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from nx_mct.result import Result
from nx_mct.text import printable

if TYPE_CHECKING:
    from nx_mct.graph import Graph


class OutputFailed(Exception):
    """Writing to standard output failed. This is not an OSError, which would pass for a fault of input."""


def emit(text: str, *, flush: bool = True) -> None:
    """Prints a line in one write, so that an interruption leaves no half line."""
    try:
        try:
            sys.stdout.write(text + "\n")
        except UnicodeEncodeError:
            encoding = sys.stdout.encoding
            sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
        if flush:
            sys.stdout.flush()
    except OSError as error:
        raise OutputFailed from error


def flush() -> None:
    try:
        sys.stdout.flush()
    except OSError as error:
        raise OutputFailed from error


def complain(message: object) -> None:
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"nx-mct: {printable(message)}", file=sys.stderr, flush=True)


def words(nodes: list[Any]) -> str:
    return " ".join(map(_word, nodes))


def _word(node: Any) -> str:
    text = printable(node)
    if text and not any(mark in text for mark in " \"'"):
        return text
    return '"' + text.replace('"', '\\"') + '"'


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('ch') else 's'}"


def summary(
    name: str,
    graph: "Graph",
    how: str,
    result: Result,
    *,
    independent: bool,
    weighted: bool,
    least: float | None,
) -> str:
    """`least` is the lower bound of a cover, and None for any other result."""
    found = _counted(len(result.nodes), "node") + (f" of weight {result.weight}" if weighted else "")
    proof = "proven maximum" if result.optimal else f"not proven: the maximum is at most {result.upper_bound}"
    kind = "set:    " if independent else "clique: "
    if least is not None:
        kind = "cover:  "
        proof = "proven minimum" if result.optimal else f"not proven: the minimum is at least {least}"
    size = f"{_counted(len(graph), 'node')}, {_counted(graph._adjacency.m, 'edge')}"
    branches = _counted(result.branches, "branch")
    return (
        f"graph:   {name}, {size}, read as {how}\n"
        f"{kind} {found}, {proof}\n"
        f"nodes:   {words(result.nodes)}\n"
        f"search:  {result.algorithm} on {result.kernel}, {branches}, {result.seconds:.3f} s"
    )


def origin(file: str, place: int | None) -> dict[str, Any]:
    return {"file": file, "graph": place} if place else {"file": file}


def record(file: str, result: Result, place: int | None, least: float | None) -> str:
    values = {field.name: getattr(result, field.name) for field in fields(result)}
    return json.dumps({**origin(file, place), **values, **({} if least is None else {"lower_bound": least})})
