"""The soak's rounds for conflict graphs: each engine, alone or in a race, against an integer program."""

import tempfile
from pathlib import Path

import numpy as np
from support import families
from support.independent_oracles import mixed_graph, program_optimum
from support.oracles import to_adjacency
from support.packing_graphs import conflict_graph
from support.solver_parts import racing

import nx_mct
from nx_mct import tuning
from nx_mct._native import subgraph

PROVERS = ("packing", "branch-and-reduce", "core-guided", "filtering", "clique")
_MOST_WORK = 40_000_000  # a search that outruns it is checked by its bounds instead

# The family and the range of its sizes
_APPLICATIONS = {
    families.map_labels: (10, 30),
    families.tracking: (3, 5),
    families.kings: (7, 13),
    families.disks: (50, 150),
    families.jobs: (10, 20),
    families.triangular: (3, 6),
    families.matching: (12, 22),
    families.assignment: (5, 9),
    lambda n, seed: families.cubic(2 * n, seed): (20, 45),
}
# Each leaves more to the search, or takes it down a rarer path.
_HANDICAPS = [
    {"first_bound": False},
    {"blow_up_gain": 0.0},
    {"search_struction_degree": 0, "blow_up_gain": 0.0},
    {"root_rounds": 0, "node_rounds": 0, "tiny_piece": 0},
    {"most_budget": 100_000, "work_before_threads": 0, "nodes_to_split": 2, "work_to_split": 0},
]


def conflict_graph_of_any_kind(rng):
    kind, seed = rng.integers(len(_APPLICATIONS) + 3), int(rng.integers(10**6))
    if kind == len(_APPLICATIONS):
        return conflict_graph(int(rng.integers(40, 70)), seed)
    if kind > len(_APPLICATIONS):
        return to_adjacency(mixed_graph(int(rng.integers(50, 110)), seed))
    family, sizes = list(_APPLICATIONS.items())[kind]
    case = family(int(rng.integers(*sizes)), seed)
    return subgraph.complement(case.graph()._adjacency) if case.clique else case.graph()._adjacency


def _independent_set(rng, adjacency):
    chosen = []
    for v in rng.permutation(adjacency.n).tolist():
        chosen += [] if np.isin(adjacency.row(v), chosen).any() else [v]
    return chosen


def _sittings(rng, graph, options, provers):
    """The results of one call, or of several that share a checkpoint and differ in engines and thresholds."""
    with tempfile.TemporaryDirectory() as folder:
        if rng.random() < 0.3:
            options = options | {"checkpoint": Path(folder, "search.ckpt")}
            for _ in range(3):
                engines = rng.choice(provers, 2).tolist() if rng.random() < 0.5 else tuning.current().engines
                others = {
                    "search_struction_degree": int(rng.integers(12)),
                    "twin_fraction": 1.0
                    if "filtering" in provers
                    else rng.choice([0.0, 1.0]),  # twins bring weights
                    "complement_density": rng.random(),
                }
                with racing(*engines, **others, work_limit=int(10 ** rng.uniform(4, 6.5))):
                    yield nx_mct.solve(graph, **options)
        with tuning.forced(work_limit=_MOST_WORK):
            yield nx_mct.solve(graph, **options)


def run_round(number, rng, tally, cases):
    conflicts = conflict_graph_of_any_kind(rng)
    lightest, heaviest = [(1, 1), (1, 1), (1, 3), (10, 14), (1, 200)][rng.integers(5)]
    weights = rng.integers(lightest, heaviest, conflicts.n, endpoint=True)
    required = _independent_set(rng, conflicts)[: rng.integers(3) * (rng.random() < 0.3)]
    bonus = np.isin(np.arange(conflicts.n), required) * weights.sum()
    optimum = int(program_optimum(conflicts, weights + bonus)) - int(bonus.sum())
    graphs = [nx_mct.Graph._of(adjacency) for adjacency in (subgraph.complement(conflicts), conflicts)]
    provers = [name for name in PROVERS if heaviest == 1 or name not in ("core-guided", "filtering")]
    for _ in range(cases):
        engines = rng.choice(provers, rng.choice([1, 1, 2, 3]), replace=False).tolist()
        engines += ["annealing"] * (rng.random() < 0.3)
        forced = {field: value for each in _HANDICAPS if rng.random() < 0.5 for field, value in each.items()}
        options = {
            "complement": bool(rng.random() < 0.75),
            "threads": int(rng.choice([1, 3])),
            "seed": int(rng.integers(1000)),
            "containing": required,
            "initial": _independent_set(rng, conflicts) if rng.random() < 0.2 else [],
            "at_least": optimum + int(rng.integers(-1, 3)) if rng.random() < 0.2 else None,
        }
        notes = {"round": number, "engines": engines, **forced, **options}
        with racing(*engines, **forced):
            for result in _sittings(
                rng, graphs[options["complement"]], options | {"weight": weights}, provers
            ):
                chosen = np.isin(np.arange(conflicts.n), result.nodes)
                assert not any(chosen[conflicts.row(v)].any() for v in result.nodes), notes
                assert chosen[required].all(), notes
                assert weights[chosen].sum() == result.weight <= optimum <= result.upper_bound, notes
        is_exact = result.optimal or result.upper_bound < (options["at_least"] or 0)
        tally.update(["cases", result.engine, "exact" if is_exact else "by bounds"])
