"""Takes a problem's known cliques along to its subgraphs."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.components import Components
from nx_mct.adjacency import Adjacency, Cliques, Vertices
from nx_mct.search.model import Problem
from nx_mct.search.run import Run


def surviving(
    problem: Problem, kept: Vertices, adjacency: Adjacency, run: Run, wanted: NDArray[np.int64] | None = None
) -> Cliques | None:
    """The known cliques in `adjacency`, whose vertex i was `kept[i]`. A stop drops them, as mere hints."""
    if problem.cliques is None or adjacency is problem.adjacency:
        return problem.cliques
    from nx_mct._native.set_systems import restricted

    with run.meter.until_stopped():
        return restricted(problem.cliques, kept, adjacency, run.meter.deadline, wanted)
    return None


def by_component(problem: Problem, components: Components) -> Callable[[int], NDArray[np.int64] | None]:
    """Gives `wanted` for a component, so that each costs only its own size."""
    if (cliques := problem.cliques) is None:
        return lambda _: None
    places = np.argsort(components.members)[cliques.members[cliques.offsets[:-1]]]
    order = np.argsort(places, kind="stable")
    starts = np.searchsorted(places[order], components.starts)
    return lambda component: order[starts[component] : starts[component + 1]]
