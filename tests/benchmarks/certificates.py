"""What a certificate costs: writing and checking it against `solve`, on one thread, and its size.

    python tests/benchmarks/certificates.py
    python tests/benchmarks/certificates.py hard keller4 kings-50 --cutoff 60

Writing is the whole call of `solve` with `certificate`. The exit status is 1 for a wrong answer.
"""

import argparse
import sys
import time
import warnings
from functools import partial

import highspy  # noqa: F401 (keeps its import out of the times)
from cases import find_cases, in_turn
from graphs import add_corpus_option, cold
from harness import geometric_mean, print_table, timed

import nx_mct

FAMILIES = ["applications", "cubic", "permutation-1500", "twins-100", "assignment-60", "three_sat-75"]
GROUPS = ["easy", "weighted", "sparse", "hard", "packing", "independent", *FAMILIES]
HEADER = ["graph", "engine", "solve s", "write s", "check s", "write / solve", "check / solve", "kB"]


def measure(case, cutoff, proof_cutoff):
    """A row of the table, or None if the search itself is cut off."""
    path, time_of = case.folder / "proof", partial(timed, repeats=3, budget=0.1, clock=time.process_time)
    problem = {"weight": case.weights, "complement": case.independent}

    def solve(**options):
        return nx_mct.solve(cold(case.graph), threads=1, **problem, **options)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        solved, result = time_of(partial(solve, time_limit=cutoff))
        if not result.optimal:
            return None
        written = time_of(partial(solve, time_limit=proof_cutoff, certificate=path)).seconds
    if not path.exists():
        return [case.name, result.engine, solved, *[None] * 5]
    checked, weight = time_of(partial(nx_mct.verify, case.graph, path, **problem))
    if weight != result.weight or case.optimum not in (None, weight):
        sys.exit(f"{case.name}: the certificate proves {weight}, and the search found {result.weight}")
    ratios = written / solved, checked / solved
    return [case.name, result.engine, solved, written, checked, *ratios, path.stat().st_size / 1000]


def summary(name, rows):
    done = [row for row in rows if row[3] is not None]
    means = [geometric_mean(row[column] for row in done) for column in (5, 6, 7)]
    missing = ", ".join(f"**{row[0]}**" for row in rows if row[3] is None and name != "all")
    return [name, len(rows), *means, max((row[7] for row in done), default=None), missing]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=GROUPS, help="groups or graphs")
    parser.add_argument("--cutoff", type=float, default=20, help="seconds for the search alone")
    parser.add_argument("--proof-cutoff", type=float, default=120, help="seconds for both passes")
    parser.add_argument("--each", action="store_true", help="print a row for each graph too")
    add_corpus_option(parser)
    options, groups = parser.parse_args(), {}
    for case in in_turn(find_cases(options.corpus, options.names)):
        if row := measure(case, options.cutoff, options.proof_cutoff):
            groups.setdefault("families" if case.peer is None else case.group, []).append(row)
    for name, rows in groups.items() if options.each else ():
        print_table(HEADER, rows, title=name)
    groups["all"] = [row for rows in groups.values() for row in rows]
    header = ["group", "proven", *HEADER[5:], "most kB", "not certified in time"]
    print_table(header, [summary(*group) for group in groups.items()])


if __name__ == "__main__":
    main()
