"""Which engines race on a problem, when each joins, and for what share of the work.

All is judged on the conflict graph: the one whose independent sets are the solutions.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cache

import numpy as np

from nx_mct._native import subgraph
from nx_mct.adjacency import Adjacency
from nx_mct.search.clique.engine import CliqueEngine, ColourOrderEngine
from nx_mct.search.clique.orbits import STRUCTURE_VERTICES
from nx_mct.search.engine import Engine
from nx_mct.search.fallback import MOST_CONFLICTS
from nx_mct.search.model import REDUCIBLE_DENSITY, Problem
from nx_mct.search.run import Run
from nx_mct.search.workers.search import Entrant, Pause
from nx_mct.tuning import Lineup, Tuning

# From this `clique_fraction`, the linear program gets a small share all the same.
_DOUBTFUL_CLIQUE_FRACTION = 0.16
# Delays are rounded down to this much work, since a shorter one only costs a small graph more tasks.
_DELAY_STEP = 1_000_000
# The clique search joins other engines this work times n^2 later, which is many times its start.
_COMPLEMENT_DELAY = 50
# The share of branch-and-reduce while the clique search has its head start.
_SHARE_BESIDE_CLIQUE_SEARCH = 0.25


@cache
def engines() -> dict[str, type[Engine]]:
    """Every engine by its key. They are imported here, so that a short clique search need not import them."""
    from nx_mct.search.independent.annealing import AnnealingEngine
    from nx_mct.search.independent.branch_and_reduce import BranchAndReduce
    from nx_mct.search.independent.core_guided import CoreGuided
    from nx_mct.search.independent.filtering import FilteringEngine
    from nx_mct.search.packing.engine import PackingEngine

    kinds = CliqueEngine, PackingEngine, BranchAndReduce, CoreGuided, FilteringEngine, AnnealingEngine
    return {kind.key(): kind for kind in (*kinds, ColourOrderEngine)}


def saved_first(entrants: Iterable[Entrant | Pause], saved: Collection[str], run: Run) -> list[Entrant]:
    """An engine whose search was saved joins at once, even if today's thresholds would leave it out."""
    usual = [each for each in entrants if isinstance(each, Entrant)]
    first = {each.kind.key(): each for each in usual if each.kind.key() in saved}
    for key in sorted(set(saved) - first.keys()):
        if (kind := engines().get(key)) and kind.name in run.tuning.engines and kind.proves:
            first[key] = Entrant(kind)
    later = [each for each in usual if each.kind.key() not in first]
    return [each._replace(delay=0) for each in first.values()] + later


def entrants_for(problem: Problem, run: Run) -> Iterator[Entrant | Pause]:
    """The engines in the order of joining. What follows a pause is worked out only if the race gets there."""
    tuning, graph, n = run.tuning, problem.adjacency, problem.adjacency.n
    degree = 2 * graph.m / n if problem.independent else n - 1 - 2 * graph.m / n
    waiting = set(tuning.engines)
    suits_clique_search = _suits_clique_search(problem, degree, tuning)
    entrants = []
    if (suits_clique_search or not problem.independent) and "clique" in waiting:
        # The clique search often ends before the others could start. Only blow-up may be quicker yet.
        head_start = tuning.head_start[0] + tuning.head_start[1 + (degree <= tuning.sparse_degree)] * n * n
        if problem.independent and degree <= tuning.reducible_degree and "branch-and-reduce" in waiting:
            yield Entrant(engines()["branch-and-reduce"], 0, _SHARE_BESIDE_CLIQUE_SEARCH)
            waiting.discard("branch-and-reduce")
        yield Entrant(CliqueEngine, is_favourite=suits_clique_search, credit=head_start)
        if problem.weights is not None and run.algorithm == "k5_mct" and n <= STRUCTURE_VERTICES:
            delays = tuning.reviews[tuning.first_sampling :]
            entrants += [Entrant(ColourOrderEngine, delay, credit=2 * delay) for delay in delays]
        if not problem.independent and (
            run.algorithm != "k5_mct" or not graph.is_dense or n * degree > 2 * MOST_CONFLICTS
        ):
            yield from entrants
            return
        waiting.discard("clique")
        yield Pause(head_start)
    conflicts = graph if problem.independent else subgraph.complement(graph, run.meter.deadline)
    if n > tuning.largest_complement and not conflicts.is_dense:
        waiting.discard("clique")
    for name, delay, share in _lineup(conflicts, problem, run):
        delay *= n + conflicts.m
        delay += _COMPLEMENT_DELAY * n * n * (name == "clique" and delay > 0)
        if name in waiting and (run.has_heuristics or engines()[name].proves):
            entrants.append(Entrant(engines()[name], delay - delay % _DELAY_STEP, share))
    if "filtering" in waiting:  # in any lineup: its test, and then its progress, tell whether it suits
        delay = tuning.filtering_delay[0] + tuning.filtering_delay[1] * (n + conflicts.m)
        entrants.append(Entrant(engines()["filtering"], delay, tuning.filtering_share))
    yield from sorted(entrants, key=lambda entrant: entrant.delay)


def entrants_beyond_the_paper(problem: Problem, run: Run) -> list[Entrant]:
    """The engines for an independent set with `tuned=False`, in a graph whose complement is too large."""
    if not run.meter.is_limited:
        raise ValueError(
            f"too large for an exact independent set: with tuned=False nothing is reduced, and the limit is "
            f"{run.tuning.largest_complement:,} nodes; leave tuned=True, or pass time_limit= to "
            "solve(G, complement=True) for a good set and a proven bound"
        )
    return [Entrant(engines()["annealing"])]


def _suits_clique_search(problem: Problem, degree: float, tuning: Tuning) -> bool:
    """Whether the graph is small and a branch removes enough. A sparse one may be larger, if it has hubs."""
    graph = problem.adjacency
    if degree > tuning.sparse_degree or not problem.independent:
        return graph.n <= tuning.clique_first_vertices
    degrees = np.diff(graph.offsets)
    has_hubs = int(degrees @ degrees) >= tuning.clique_first_degree * 2 * graph.m
    return has_hubs and graph.n <= tuning.sparse_clique_first_vertices


def _lineup(conflicts: Adjacency, problem: Problem, run: Run) -> Lineup:
    from nx_mct.search.packing.promise import clique_fraction

    tuning, degree = run.tuning, 2 * conflicts.m / conflicts.n
    if degree <= tuning.sparse_degree:
        return tuning.sparse_lineup
    fraction = 1.0 if problem.cliques is not None else clique_fraction(conflicts, run)
    if fraction >= tuning.clique_fraction:
        if degree > tuning.reducible_degree:
            return tuning.dense_packing_lineup
        return (
            tuning.packing_lineup
            if conflicts.n > tuning.clique_first_vertices
            else tuning.small_packing_lineup
        )
    if conflicts.n > tuning.clique_first_vertices and conflicts.density <= REDUCIBLE_DENSITY:
        return tuning.large_lineup
    return tuning.doubtful_lineup if fraction >= _DOUBTFUL_CLIQUE_FRACTION else tuning.random_lineup
