"""The differential soak: every kernel, order, thread count and mode against an independent oracle.

    python tests/soak.py --cases 200000

A case is one search. The cases of a round share a graph, and `--first ROUND --cases 1` repeats a round.
`--large` and `--corpus` are meant for the checked build: see `.ci/sanitize`.
"""

import argparse
import collections
import itertools
import os
import sys
import time
from contextlib import ExitStack
from fractions import Fraction
from unittest import mock

import numpy as np
import soak_certificates
import soak_engines
import soak_large
import soak_listing
from support.solver_parts import ORDERS, batched, blind, drain, hurried, instance_of, pruned
from support.specimens import FAMILIES, PLAIN_WEIGHTS, WEIGHTS, Specimen, graph_of

import nx_mct
from nx_mct import tuning
from nx_mct.options import ALGORITHMS
from nx_mct.search import dispatch, kernels

CASES_A_ROUND = 25
_EDGES_OF_WIDTHS = (32, 64, 128, 192, 256, 512)
# A search that outruns these is checked by its bounds instead.
_MOST_WORK = 50_000_000
_MOST_SLICES = 150
_MOST_LISTED = 1500


def _pick(rng, choices):
    return choices[rng.integers(len(choices))]


def _weights(rng, specimen, kinds):
    kind = "none" if rng.random() < 0.45 else _pick(rng, list(kinds))
    return kind, kinds[kind](rng, specimen)


def _solve_within_limit(graph, **options):
    """The result, and whether too little work was left to begin on another matrix."""
    with (
        tuning.forced(work_limit=_MOST_WORK),
        mock.patch.object(dispatch, "solve", wraps=dispatch.solve) as spy,
    ):
        result = nx_mct.solve(graph, **options)
    return result, spy.call_args.args[1].meter.work + len(graph) ** 2 > _MOST_WORK


def _solve(rng, specimen, kernel, notes):
    notes["weights"], weights = _weights(rng, specimen, WEIGHTS)
    options = {
        "algorithm": _pick(rng, ("k5_mct", "k5_mct", *ALGORITHMS)),
        "tuned": rng.random() > 0.15,
        "threads": _pick(rng, (1, 2, 3, 8)),
        "seed": int(rng.integers(1000)),
        "complement": specimen.n < 200 and rng.random() < 0.2,
        "containing": specimen.some_clique(rng, rng.integers(1, 4)) if rng.random() < 0.2 else [],
        "initial": specimen.some_clique(rng, rng.integers(1, 30)) if rng.random() < 0.2 else [],
    }
    optimum = specimen.optimum(weights, options["containing"])
    if rng.random() < 0.1:
        options["stop_at"] = optimum + int(rng.integers(-2, 2))
    if rng.random() < 0.2:
        options["at_least"] = optimum + int(rng.integers(-2, 3))
    notes.update(options)
    graph = graph_of(~specimen.matrix) if options["complement"] else specimen.graph
    with ExitStack() as changes:
        if notes.setdefault("blind", rng.random() < 0.6):
            changes.enter_context(blind())
        if notes.setdefault("long way", rng.random() < 0.6):
            changes.enter_context(tuning.forced(tiny_degree=0))
        if notes.setdefault("any twins", rng.random() < 0.5):
            changes.enter_context(tuning.forced(twin_degree=0, twin_fraction=0.0))
        if notes.setdefault("hurried", rng.random() < 0.4):
            changes.enter_context(hurried())
        if notes.setdefault("pruned", rng.random() < 0.25):
            changes.enter_context(pruned(matrix=rng.random() < 0.5))
        result, is_spent = _solve_within_limit(graph, weight=weights, **options)
    assert result.kernel == kernel
    assert specimen.weigh(result.nodes, weights) == result.weight <= optimum <= result.upper_bound
    assert result.optimal == (result.weight == result.upper_bound)
    assert set(options["containing"]) <= set(result.nodes)
    answered = result.optimal or result.weight >= options.get("stop_at", optimum + 1)
    answered |= result.upper_bound < options.get("at_least", optimum)
    assert answered or is_spent
    return answered


def _solve_floats(rng, specimen, kernel, notes):
    weights = (rng.random(specimen.n) * 10.0 ** rng.integers(-20, 20, specimen.n) ** rng.integers(2)).tolist()
    required = notes["containing"] = specimen.some_clique(rng, rng.integers(2))
    exact = [Fraction(weight) for weight in weights]
    scale = max(weight.denominator for weight in exact)
    exact = [int(weight * scale) for weight in exact]
    optimum = specimen.optimum(exact, required)
    with blind():
        result, _ = _solve_within_limit(specimen.graph, weight=weights, containing=required)
    found = specimen.weigh(result.nodes, exact)
    assert result.weight == found / scale
    if result.optimal:
        assert (optimum - found) * 10**12 <= found
    else:
        assert optimum <= Fraction(result.upper_bound) * scale
    if specimen.n < 70:
        cover = nx_mct.min_vertex_cover(graph_of(~specimen.matrix), weight=weights, containing=required)
        found = specimen.weigh(sorted(set(range(specimen.n)).difference(cover)), exact)
        assert (optimum - found) * 10**12 <= sum(exact) - found
    return result.optimal


def _search_in_slices(rng, specimen, kernel, notes):
    notes["weights"], weights = _weights(rng, specimen, PLAIN_WEIGHTS)
    optimum = specimen.optimum(weights)
    shape = {"algorithm": _pick(rng, ALGORITHMS), "order": _pick(rng, ORDERS), "forcing": rng.random() < 0.3}
    pace = {
        "best": _pick(rng, (0, optimum - 1, optimum - 1)),
        "budget": _pick(rng, (1, 4000, 20_000, 200_000)),
        "pieces": _pick(rng, (1, 1, 2, 5)),
    }
    notes.update(shape | pace)
    with ExitStack() as changes:
        if notes.setdefault("batched", rng.random() < 0.3):
            changes.enter_context(batched(packed=rng.random() < 0.5, leaving=_pick(rng, (3, 24, 1000))))
        instance = instance_of(specimen, kernel, weights, **shape)
    clique, weight, left = drain(instance, **pace, most_slices=_MOST_SLICES)
    assert clique is None or specimen.weigh(clique, weights) == weight
    workspace = instance.workspace()
    assert weight == optimum or any(instance.bound(part, workspace) >= optimum for part in left)
    return weight == optimum


def _list(rng, specimen, kernel, notes):
    cliques = specimen.maximal_cliques()
    if notes.setdefault("maximal", rng.random() < 0.4):
        least = notes["min_size"] = int(rng.integers(specimen.optimum() + 2))
        listed = nx_mct.maximal_cliques(specimen.graph, min_size=least)
        weights = [1] * specimen.n
    else:
        notes["weights"], weights = _weights(rng, specimen, PLAIN_WEIGHTS)
        within = notes["within"] = _pick(rng, (0, 0, 1, 40))
        least = specimen.optimum(weights) - within
        listed = nx_mct.maximum_cliques(specimen.graph, weight=weights, within=within)
        weights = weights or [1] * specimen.n
    assert sorted(listed) == [clique for clique in cliques if sum(weights[v] for v in clique) >= least]
    return True


def run_round(number, tally):
    rng = np.random.default_rng(number)
    if number % 4 == 3:
        return soak_engines.run_round(number, rng, tally, CASES_A_ROUND)
    if number % 8 == 5:
        return soak_listing.run_round(number, tally, CASES_A_ROUND)
    if rng.random() < 0.12:
        n = _pick(rng, _EDGES_OF_WIDTHS) + int(rng.integers(-1, 3))
    else:
        n = int(rng.integers(1, 70))
    family = _pick(rng, FAMILIES)
    specimen = Specimen(family(rng, n), rng)
    checks = [_solve] * 11 + [_search_in_slices] * 7 + [_solve_floats]
    checks += [_list] * (specimen.clique_count <= _MOST_LISTED)
    for _ in range(CASES_A_ROUND):
        check, kernel = _pick(rng, checks), _pick(rng, kernels.available())
        os.environ["NX_MCT_KERNEL"] = kernel
        notes = {"round": number, "family": family.__name__, "n": n, "kernel": kernel}
        try:
            exact = check(rng, specimen, kernel, notes)
        except Exception as fault:
            raise AssertionError(f"{check.__name__} failed on {notes}") from fault
        tally.update(["cases", kernel, check.__name__.strip("_"), "exact" if exact else "by bounds"])
    return None


def _report(tally, subject="no fault"):
    counts = ", ".join(f"{name} {count:,}" for name, count in tally.most_common())
    print(f"{subject} in {time.process_time():.0f} s: {counts}", flush=True)


def _run_corpus(arguments):
    corpus = os.environ.get("NX_MCT_CORPUS") or sys.exit("set NX_MCT_CORPUS to the folder of graphs")
    names = [name for name in soak_large.corpus_rows(corpus) if name.startswith(arguments.corpus)]
    for name in names or sys.exit(f"no path in the corpus starts with {arguments.corpus!r}"):
        tally, shuffles = collections.Counter(), range(arguments.first, arguments.first + arguments.shuffles)
        soak_large.run_file(corpus, name, shuffles, tally, arguments.work)
        _report(tally, f"{name}: no fault")


def _fail_at_once(unraisable):
    """A bounds check that fails where no exception can be raised would only be printed."""
    sys.__unraisablehook__(unraisable)
    os._exit(1)


def main():
    sys.unraisablehook = _fail_at_once
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cases", type=int, default=200_000)
    parser.add_argument("--first", type=int, default=0, metavar="ROUND", help="the seed of the first round")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--certified", action="store_true", help="larger graphs, with certificates as oracle")
    kind.add_argument("--large", action="store_true", help="clustered graphs of 300 to 3,000 nodes")
    kind.add_argument(
        "--corpus", nargs="?", const="", metavar="PREFIX", help="the graphs in NX_MCT_CORPUS, or some of them"
    )
    parser.add_argument("--shuffles", type=int, default=3, help="of each graph of the corpus")
    parser.add_argument("--work", type=float, default=soak_large.MOST_WORK, help="for each of those")
    arguments = parser.parse_args()
    if arguments.corpus is not None:
        _run_corpus(arguments)
        return
    rounds = soak_certificates if arguments.certified else soak_large if arguments.large else None
    tally, next_report = collections.Counter(), (step := max(arguments.cases // 20, 1))
    for number in itertools.count(arguments.first):
        (rounds.run_round if rounds else run_round)(number, tally)
        if tally["cases"] >= min(next_report, arguments.cases):
            next_report = tally["cases"] + step
            _report(tally)
        if tally["cases"] >= arguments.cases:
            break


if __name__ == "__main__":
    main()
