"""The soak's rounds for graphs beyond brute force: a checked certificate is the oracle for every engine."""

import math
import random
import tempfile
from pathlib import Path

import numpy as np
import soak_engines
from support import forgeries
from support.solver_parts import racing
from support.specimens import FAMILIES, graph_of

import nx_mct
from nx_mct import tuning
from nx_mct._native import subgraph

_CASES_A_ROUND = 100
_MOST_WORK = 2_000_000  # a search that outruns it is checked by its bounds instead
# How often each is tried, where conflicts are many and where they are few. The dear ones are rare.
_FOR_MANY = {"any": 30, "paper": 25, "clique": 40, "annealing": 4, "branch-and-reduce": 1}
_FOR_FEW = {"any": 20, "paper": 2, "clique": 25, "annealing": 3, "branch-and-reduce": 35}
_FOR_FEW |= {"core-guided": 12, "packing": 3}


def _conflicts(rng):
    if rng.random() < 0.4:
        return soak_engines.conflict_graph_of_any_kind(rng), _FOR_FEW
    family = FAMILIES[rng.integers(len(FAMILIES))]
    order = rng.permutation(n := int(rng.integers(65, 140)))
    upper = np.triu(family(rng, n), 1)
    return subgraph.complement(graph_of((upper | upper.T)[order][:, order])._adjacency), _FOR_MANY


def _optimum(rng, graph, problem):
    """As a certificate proves it, which a random choice of shortcuts has written."""
    shortcuts = tuple(name for name in tuning.Tuning().proof_shortcuts if rng.random() < 0.7)
    with tempfile.TemporaryDirectory() as folder, tuning.forced(proof_shortcuts=shortcuts):
        result = nx_mct.solve(graph, certificate=Path(folder, "proof"), threads=1, **problem)
        assert nx_mct.verify(graph, Path(folder, "proof"), **problem) == result.weight
    return result.weight


def _forge(rng):
    problem = forgeries.random_problem(rng, rng.randint(3, 7), rng.choice([1, 3]))
    if math.gcd(*problem.weights) == 1:
        optimum = problem.optimum()
        assert problem.verdict(forgeries.forged(rng, problem, optimum - rng.randrange(2))) in (None, optimum)


def run_round(number, tally):
    rng, pick = np.random.default_rng(number), random.Random(number)
    conflicts, shares = _conflicts(rng)
    heaviest = pick.choice([1, 1, 1, 3, 14, 200, 10**11])
    weights = rng.integers(1, heaviest, conflicts.n, endpoint=True).tolist()
    problem = {"weight": weights if heaviest > 1 else None, "containing": [0] * (pick.random() < 0.1)}
    graphs = [nx_mct.Graph._of(adjacency) for adjacency in (subgraph.complement(conflicts), conflicts)]
    complement = pick.random() < 0.5
    try:
        optimum = _optimum(rng, graphs[complement], problem | {"complement": complement})
        _forge(pick)
    except Exception as fault:
        raise AssertionError(f"a certificate failed in round {number}") from fault
    tally.update(["certificates"])
    for engine in pick.choices(list(shares), list(shares.values()), k=_CASES_A_ROUND):
        engine = "branch-and-reduce" if engine == "core-guided" and heaviest > 1 else engine
        engines = ("annealing", "clique") if engine == "annealing" else (engine,)
        forced = {"first_bound": engine == "annealing" or pick.random() < 0.3, "work_limit": _MOST_WORK}
        if engine == "core-guided":
            forced["twin_fraction"] = 1.0  # merged twins have weights, which it cannot take
        options = {
            "complement": pick.random() < 0.5,
            "tuned": engine != "paper",
            "seed": pick.randrange(1000),
            "at_least": optimum + pick.randint(-1, 1) if pick.random() < 0.3 else None,
        }
        with tuning.forced(**forced) if engine in ("any", "paper") else racing(*engines, **forced):
            result = nx_mct.solve(graphs[options["complement"]], threads=1, **problem, **options)
        is_exact = result.optimal or result.upper_bound < (options["at_least"] or 0)
        notes = {"round": number, "engine": engine, **forced, **options}
        assert sum(weights[v] for v in result.nodes) == result.weight <= optimum <= result.upper_bound, notes
        tally.update(["cases", result.engine, "exact" if is_exact else "by bounds"])
