"""Solve groups of graphs, check each optimum, and compare times in one run.

    python tests/benchmarks/run.py easy
    python tests/benchmarks/run.py hard --programs DIR --with peers shuffled threads --save hard.jsonl

A group is one of index.tsv's, or one of two that are generated: power-law and paper-sparse.

Comparisons, for --with:
    peers       every peer in DIR that suits the graph
    momc, clisat-1, clisat-2, glasgow, open-mcs, mc-brb, tsm-mwc, otclique, cliquer, yardstick, probe
                that program, under that name in DIR
    shuffled    the vertices numbered at random
    threads     two threads against one, in up to three alternating rounds
    kernels     the other instruction sets against the default
    steps       the paper's four algorithms with tuned=False, and the yardstick's if DIR has it

The exit status is 1 if any solver gave a wrong optimum.
"""

import argparse
import os
import sys
from pathlib import Path

from cases import find_cases, in_turn
from graphs import add_corpus_option
from measure import COMPARISONS, Bench, warm_up
from programs import PROGRAMS
from report import print_report, seconds_cell
from rows import OURS, by_group, save


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="+", help="groups or graphs")
    add_corpus_option(parser)
    parser.add_argument("--programs", type=Path, metavar="DIR", help="the folder of baselines and peers")
    parser.add_argument("--with", dest="comparisons", nargs="+", default=[], metavar="COMPARISON")
    parser.add_argument("--briefly", nargs="+", default=[], metavar="PEER", help="these get at most 5 s")
    parser.add_argument("--cutoff", type=float, default=600, help="seconds for one solve (default: 600)")
    parser.add_argument("--repeats", type=int, default=5, help="at most, within a second (default: 5)")
    parser.add_argument("--save", default=os.devnull, metavar="FILE", help="write the rows as JSON lines")
    options = parser.parse_args()
    for name in options.comparisons:
        if name not in COMPARISONS:
            parser.error(f"{name!r} is not one of the comparisons: {', '.join(COMPARISONS)}")
        if name in ("peers", *PROGRAMS) and not (options.programs and options.programs.is_dir()):
            parser.error(f"{name} needs --programs, a folder")
        if name in PROGRAMS and not (options.programs / name).is_file():
            parser.error(f"{options.programs} has no program named {name}")
    options.programs = options.programs and options.programs.absolute()
    return options


def checked(rows, optimum):
    """The rows, with those that miss the optimum marked wrong. If it is unknown, ours stands for it."""
    for row in rows:
        if optimum is None and (row.solver, row.status) == (OURS, "ok"):
            optimum = row.weight
        known = optimum is not None and row.weight is not None
        if known and (row.weight > optimum or (row.status == "ok" and row.weight < optimum)):
            row = row._replace(status="wrong")
        yield row


def main():
    options = parse_options()
    cases = find_cases(options.corpus, options.names)
    warm_up()
    rows = []
    with open(options.save, "w") as file:
        for case in in_turn(cases):
            bench = Bench(case, options.programs, options.cutoff, options.repeats)
            for row in checked(bench.rows(options.comparisons, options.briefly), case.optimum):
                print(f"{row.graph}: {row.solver} {seconds_cell(row)}", file=sys.stderr)
                save(row, file)
                rows.append(row)
    print_report(by_group(rows))
    wrong = [f"{row.solver} gave {row.weight} on {row.graph}" for row in rows if row.status == "wrong"]
    if wrong:
        sys.exit("wrong optimum: " + "; ".join(wrong))


if __name__ == "__main__":
    main()
