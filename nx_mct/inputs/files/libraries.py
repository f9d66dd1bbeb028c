"""What the readers that other libraries parse for have in common."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nx_mct.graph import Graph
from nx_mct.inputs.files.faults import Fault
from nx_mct.inputs.files.reading import Builder
from nx_mct.text import printable


@contextmanager
def faults_of(kind: str) -> Iterator[None]:
    """Turns a library's errors into a Fault."""
    try:
        yield
    except (Fault, MemoryError):
        raise
    except RecursionError:
        raise Fault(f"the {kind} is nested too deeply") from None
    except Exception as error:  # on bad input these readers raise nearly every kind
        place = re.search(r"(?:: line | at \()(\d+),? (?:column )?\d+(?:\)| \(char \d+\))?$", str(error))
        cause = printable(str(error)[: place.start()] if place else error, 200)
        ended = "EOF" in cause or cause in ("no element found", "unclosed token")
        state = "cut off" if ended else f"not valid {kind}"
        raise Fault(f"the file is {state} ({cause})", int(place[1]) if place else None) from None


def graph_of(G: Any, labels: list[Any] | None = None) -> Graph:
    """Of a NetworkX graph of any kind."""
    builder = Builder()
    defaults = G.graph.get("node_default")
    for node, record in G.nodes(data=True):
        builder.vertex(node, {**defaults, **record} if isinstance(defaults, dict) else record)
    builder.ends = [builder.vertex_of[node] for edge in G.edges() for node in edge]
    return builder.graph(labels)
