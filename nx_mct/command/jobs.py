"""What the command does with one file."""

import json
import math
import os
import re
import sys
import time
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import nx_mct
from nx_mct.command import certificates, output
from nx_mct.command.arguments import SOLVE_OPTIONS
from nx_mct.command.covers import Cover
from nx_mct.errors import Interrupted, TimeLimitReached
from nx_mct.files.formats import name_of
from nx_mct.files.reading import Reading
from nx_mct.graph import Graph
from nx_mct.progress import Bar, is_terminal
from nx_mct.result import Result

_FLUSH_SECONDS = 0.1


class Stopped(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended a job, which has printed what it had."""


def _labels(graph: Graph) -> Sequence[Any]:
    return range(len(graph)) if graph._labels is None else graph._labels


def _weight_name(graph: Graph, arguments: Namespace) -> str | None:
    if arguments.weight is None:
        return "weight" if "weight" in graph._attributes and not arguments.unweighted else None
    if arguments.weight not in graph._attributes:
        known = ", ".join(map(repr, graph._attributes)) or "none"
        raise ValueError(f"the nodes have no attribute {arguments.weight!r} (they have {known})")
    return str(arguments.weight)


def _nodes(graph: Graph, texts: list[str], flag: str) -> list[Any]:
    """The nodes that a flag names. Each text is one label, or else labels between commas or spaces."""
    label_of = {str(label): label for label in _labels(graph)}
    nodes = []
    for text in texts:
        for word in [text] if text in label_of else re.split("," if "," in text else r"\s+", text.strip()):
            word = word if word in label_of else word.strip()
            if word not in label_of:
                raise ValueError(f"{flag} has {word!r}, which is not a node of the graph")
            nodes.append(label_of[word])
    return nodes


def graphs_in(readings: Iterator[Reading], arguments: Namespace) -> Iterator[tuple[Graph, str, int | None]]:
    """Each graph of a file, how it was read, and its number from 1, which is None for a lone graph."""
    first = list(islice(readings, 2))
    for name in ("checkpoint", "plot", "certificate", "verify") if len(first) > 1 else ():
        if getattr(arguments, name) is not None:
            raise ValueError(f"--{name} takes one graph at a time, and the file has several")
    for number, reading in enumerate(chain(first, readings), 1):
        yield Graph._of_parts(reading.parts), reading.how, number if len(first) > 1 else None


def solve(file: str, graph: Graph, arguments: Namespace, client: Any, how: str, place: int | None) -> bool:
    """Prints the best solution, and returns whether it is proven."""
    options = {name: value for name in SOLVE_OPTIONS if (value := getattr(arguments, name)) is not None}
    for name in ("containing", "initial"):
        if texts := getattr(arguments, name):
            options[name] = _nodes(graph, texts, f"--{name}")
    if client is not None:
        options["client"] = client
    bar = Bar(sys.stderr, time_limit=arguments.time_limit, transient=not arguments.progress)
    if arguments.progress or (arguments.progress is None and is_terminal(sys.stderr)):
        options["progress"] = bar
    weight, independent = _weight_name(graph, arguments), arguments.independent_set
    if arguments.verify is not None:
        required = options.get("containing", ())
        return certificates.verify(file, name_of(file), graph, arguments, weight=weight, containing=required)
    old_certificate = certificates.identity(arguments.certificate)
    cover = Cover(graph, weight, options) if arguments.vertex_cover else None
    stopped, several = False, len(arguments.files) > 1 or place is not None
    try:
        if cover:
            result = nx_mct.solve(cover.source, complement=True, **cover.options)
        else:
            result = nx_mct.solve(graph, weight=weight, complement=independent, **options)
    except Interrupted as interruption:
        result, stopped = interruption.result, True
    finally:
        bar.close()
    least = None
    if cover:
        result, least = cover.result(result)
    if arguments.json:
        output.emit(output.record(file, result, place, least))
    else:
        name = name_of(file) + (f", graph {place}" if place else "")
        text = output.summary(
            name, graph, how, result, independent=independent, weighted=weight is not None, least=least
        )
        output.emit(text + "\n" * several)
    if arguments.plot is not None:
        _plot(graph, result.nodes if cover else result, arguments.plot)
    if stopped and (not result.optimal or several):
        raise Stopped
    is_certified = certificates.identity(arguments.certificate) != old_certificate
    return result.optimal and (arguments.certificate is None or is_certified)


def check_plot(path: str, file: str) -> None:
    """Raises now, rather than after a long search, if the picture's path will not do."""
    from nx_mct.drawing import import_matplotlib

    kinds = import_matplotlib("backend_bases").FigureCanvasBase.get_supported_filetypes()
    if os.path.splitext(path)[1][1:].lower() not in kinds:
        raise ValueError(f"--plot is {path!r}, but must end in .png, .svg, .pdf or another kind of picture")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise ValueError(f"--plot is {path!r}, but that folder does not exist")
    if os.path.realpath(path) == os.path.realpath(file):
        raise ValueError("--plot would overwrite the graph")


def _plot(graph: Graph, result: Result | list[Any], path: str) -> None:
    from nx_mct.drawing import FIGURE, draw, import_matplotlib

    figure = import_matplotlib("figure").Figure(**FIGURE)
    draw(graph, result, ax=figure.add_subplot())
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # matplotlib warns of each letter that the font lacks.
        figure.savefig(path, dpi=150)


def list_all(file: str, graph: Graph, arguments: Namespace, place: int | None) -> bool:
    """Prints what --all, --top or --count asks for as it is found, and returns whether that is complete."""
    options = {
        "complement": arguments.independent_set or arguments.vertex_cover,
        "containing": _nodes(graph, arguments.containing, "--containing") if arguments.containing else (),
        "time_limit": arguments.time_limit,
        "threads": arguments.threads,
    }
    origin = output.origin(file, place) if arguments.json else None
    prefix = f"{name_of(file)}: " if len(arguments.files) > 1 else ""
    prefix += f"graph {place}: " if place else ""
    flushed = -math.inf
    try:
        for line in (_count_lines if arguments.count else _set_lines)(graph, arguments, options, origin):
            due = time.monotonic() >= flushed + _FLUSH_SECONDS
            output.emit(line if origin else prefix + line, flush=due)
            flushed = time.monotonic() if due else flushed
    except TimeLimitReached:
        return False
    except KeyboardInterrupt:
        raise Stopped from None
    return True


def _set_lines(
    graph: Graph, arguments: Namespace, options: dict[str, Any], origin: dict[str, Any] | None
) -> Iterator[str]:
    """A line for each solution: its nodes, or a JSON record that starts with `origin` if that is given."""
    weight = _weight_name(graph, arguments)
    weight_of = dict(zip(_labels(graph), graph._attributes[weight], strict=True)) if weight else None
    cover = Cover(graph, weight, options) if arguments.vertex_cover else None
    options = {**cover.options, "weight": cover.weights} if cover else {**options, "weight": weight}
    if arguments.all:
        found = nx_mct.maximum_cliques(graph, within=arguments.within or 0, **options)
    else:
        found = iter(nx_mct.top_cliques(graph, arguments.top, **options))
    for nodes in cover.all_of(found) if cover else found:
        if origin:
            total = sum(weight_of[node] for node in nodes) if weight_of else len(nodes)
            yield json.dumps({**origin, "nodes": nodes, "weight": total})
        else:
            yield output.words(nodes)


def _count_lines(
    graph: Graph, arguments: Namespace, options: dict[str, Any], origin: dict[str, Any] | None
) -> Iterator[str]:
    # Python refuses to print an int of more than 4,300 digits, but not a Decimal.
    counts = (str(Decimal(count)) for count in nx_mct.count_cliques(graph, **options))
    if origin:
        yield f'{json.dumps(origin)[:-1]}, "counts": [{", ".join(counts)}]}}'
    else:
        yield from (f"{size} {count}" for size, count in enumerate(counts))
