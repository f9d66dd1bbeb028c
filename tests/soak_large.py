"""The soak's rounds for large graphs: generated ones with clustered degrees, and those of a corpus.

They are meant for the checked build, which sees a fault in memory long before it changes an answer.
Each search gets another numbering of the graph and a limit on its work. None may find more than another's
bound, a checked certificate's, or the published optimum.
"""

import csv
import math
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from support import clustered
from support.random_tuning import random_tuning
from support.solver_parts import racing
from support.specimens import graph_of

import nx_mct
from nx_mct import tuning

CASES_A_ROUND = 6
MOST_WORK = 30_000_000
_FLOAT_TOLERANCE = 1e-9  # of a published optimum, which has few digits


class Task(NamedTuple):
    graph: nx_mct.Graph
    weights: np.ndarray | None
    complement: bool


def solve_shuffled(task, rng, **options):
    """The result for another numbering of the graph. Its solution is checked against the original."""
    n, (offsets, neighbours) = len(task.graph), task.graph._adjacency
    owners, number = np.arange(n).repeat(np.diff(offsets)), rng.permutation(n)
    edges = number[np.column_stack([owners, neighbours])[owners < neighbours]]
    weights = None if task.weights is None else task.weights[np.argsort(number)]
    given = edges.copy()
    result = nx_mct.solve(
        nx_mct.Graph.from_edges(given, n), weight=weights, complement=task.complement, **options
    )
    assert np.array_equal(given, edges), "the caller's array was overwritten"
    chosen, size = np.isin(number, result.nodes), len(result.nodes)
    assert (chosen[owners] & chosen[neighbours]).sum() == (0 if task.complement else size * (size - 1))
    assert result.weight == (size if weights is None else math.fsum(task.weights[chosen]))
    return result


def _certified_bound(task):
    """Infinite, if the work runs out before there is a certificate."""
    problem = {"weight": task.weights, "complement": task.complement}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "no certificate was written")
        path = Path(folder, "proof")
        with tuning.forced(work_limit=2 * MOST_WORK):
            nx_mct.solve(task.graph, certificate=path, threads=1, **problem)
        return nx_mct.verify(task.graph, path, **problem) if path.exists() else math.inf


def run_round(number, tally):
    rng = np.random.default_rng(number)
    family = clustered.FAMILIES[number % len(clustered.FAMILIES)]
    n = int(300 * 10 ** rng.random() ** 2)
    weights = rng.integers(1, rng.choice([3, 200, 10**9]), n, endpoint=True) if rng.random() < 0.3 else None
    task = Task(graph_of(family(rng, n)), weights, complement=bool(rng.random() < 0.5))
    found, bound = 0, _certified_bound(task)
    tally.update(["certificates"] * (bound < math.inf))
    for _ in range(CASES_A_ROUND):
        forced = random_tuning(rng) if rng.random() < 0.7 else {}
        forced |= {"first_bound": bool(rng.random() < 0.6), "work_limit": MOST_WORK}
        options = {"threads": int(rng.choice([1, 1, 3])), "seed": int(rng.integers(1000))}
        is_alone = rng.random() < 0.4  # or the other engines would take most of the kernel's work
        notes = {"round": number, "family": family.__name__, "alone": is_alone, **options, **forced}
        try:
            with (
                tuning.forced(**forced),
                racing("clique", largest_complement=n) if is_alone else tuning.forced(),
            ):
                result = solve_shuffled(task, rng, **options)
            found, bound = max(found, result.weight), min(bound, result.upper_bound)
            assert found <= bound
        except Exception as fault:
            raise AssertionError(f"a large graph failed on {notes}") from fault
        tally.update(["cases", result.engine, "exact" if result.optimal else "by bounds"])


def corpus_rows(corpus):
    """Each graph's path within the corpus, and its row of an index."""
    rows = {}
    for folder in ("", "structured", "independent", "applied", "colouring"):
        with Path(corpus, folder, "index.tsv").open(newline="") as lines:
            for row in csv.DictReader(lines, delimiter="\t"):
                wanted = row.get("wanted", "independent" if folder == "independent" else "clique")
                optimum = row["clique" if folder == "colouring" else "optimum"]
                rows[Path(folder, row["file"]).as_posix()] = wanted, float(optimum) if optimum else None
    return rows


def run_file(corpus, name, shuffles, tally, most_work=MOST_WORK):
    """Search a graph of the corpus with the default tuning, in the numberings that the seeds give."""
    wanted, optimum = corpus_rows(corpus)[name]
    graph = nx_mct.read_graph(Path(corpus, name))
    weights = graph._attributes.get("weight")
    task = Task(graph, None if weights is None else np.array(weights), wanted == "independent")
    found, bound = (0, math.inf) if optimum is None else (optimum, optimum)
    for seed in shuffles:
        try:
            with tuning.forced(work_limit=most_work):
                result = solve_shuffled(task, np.random.default_rng(seed), threads=1)
            found, bound = max(found, result.weight), min(bound, result.upper_bound)
            assert found <= bound * (1 + _FLOAT_TOLERANCE * isinstance(result.weight, float))
        except Exception as fault:
            raise AssertionError(f"{name} failed on shuffle {seed}") from fault
        tally.update(["cases", result.engine, "exact" if result.optimal else "by bounds"])
