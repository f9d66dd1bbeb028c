"""What the benchmarks with targets share: their options, their checks and their last table."""

import argparse
import os
import sys

from cases import find_cases, in_turn
from graphs import add_corpus_option
from harness import cell, print_table
from measure import Bench, warm_up
from report import seconds_cell
from rows import OURS, load, mean_ratio, save

ROUNDING = 1e-9  # of sums of float weights
PEERS_TOLERANCE = 1e-7  # a MIP solver cannot tell huge weights apart


def parser_of(description, names, seeds):
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "names",
        nargs="*",
        default=names,
        help=f"groups or graphs, or such as kings, kings-40 or kings-40-s7 (default: {' '.join(names)})",
    )
    add_corpus_option(parser)
    parser.add_argument("--seeds", type=int, nargs="+", default=seeds, help="of each generated graph")
    parser.add_argument("--cutoff", type=float, default=10, help="seconds for one solve (default: 10)")
    parser.add_argument("--repeats", type=int, default=3, help="at most, within a second (default: 3)")
    parser.add_argument("--save", default=os.devnull, metavar="FILE", help="write the rows as JSON lines")
    parser.add_argument(
        "--reuse", nargs="+", default=[], metavar="FILE", help="saved rows of peers, which then do not run"
    )
    parser.set_defaults(programs=None)
    return parser


def measured(options, rows_of):
    """{graph: {solver: row}}, from `rows_of(bench, the graph's saved rows)`, which yields ours first."""
    saved = {graph: rows for graphs in load(options.reuse).values() for graph, rows in graphs.items()}
    cases, graphs = find_cases(options.corpus, options.names, options.seeds), {}
    programs = options.programs and options.programs.absolute()
    warm_up()
    with open(options.save, "w") as file:
        for case in in_turn(cases):
            bench = Bench(case, programs, options.cutoff, options.repeats)
            for row in checked(list(rows_of(bench, saved.get(case.name, {}))), case.optimum):
                print(f"{row.graph}: {row.solver} {seconds_cell(row)}", file=sys.stderr)
                save(row, file)
                graphs.setdefault(case.name, {})[row.solver] = row
    if options.reuse:
        print("Some peers' rows are reused, so these ratios are not of one run.")
    return graphs


def is_below(weight, other):
    return weight < (other if isinstance(weight + other, int) else other - ROUNDING * abs(other))


def checked(rows, optimum):
    """Marks as wrong a proof, or a bound of ours, below a known weight, and any weight above the optimum."""
    heaviest = max(row.weight or 0 for row in rows) if optimum is None else optimum
    for row in rows:
        if row.solver.startswith(OURS):
            too_low = is_below(row.upper_bound, heaviest)
        else:
            too_low = row.status == "ok" and row.weight < heaviest * (1 - PEERS_TOLERANCE)
        yield row._replace(status="wrong") if too_low or is_below(heaviest, row.weight or 0) else row


def weight_of(solver, field="weight"):
    def value(rows):
        weight = getattr(rows.get(solver), field, None)
        return f"{weight:,.2f}" if isinstance(weight, float) else weight

    return value


def best_of(peers, rows):
    """The fastest that finished, or else any that was cut off."""
    usable = [rows[name] for name in peers if name in rows and rows[name].status in ("ok", "cut")]
    return min(usable, key=lambda row: (row.status != "ok", row.least_seconds), default=None)


def each(target, verdicts):
    """A line of the last table, from whether each graph that the target is about meets it."""
    missed = [graph for graph, is_met in verdicts.items() if not is_met]
    verdict = "**missed**: " + ", ".join(missed) if missed else "met"
    return (
        target,
        f"{len(verdicts) - len(missed)} of {len(verdicts)}",
        verdict if verdicts else "not measured",
    )


def mean_of(target, least, ratios):
    """A line of the last table. A ratio to a cut-off counts as its bound."""
    mean = mean_ratio(ratios)
    verdict = "not measured" if not mean else "met" if mean.value >= least else "**missed**"
    return f"{target}: at least {least}x", cell(mean), verdict


def conclude(graphs, lines):
    print_table(["target", "figure", "verdict"], lines)
    wrong = [row for rows in graphs.values() for row in rows.values() if row.status == "wrong"]
    if wrong:
        sys.exit("wrong: " + "; ".join(f"{row.solver} gave {row.weight} on {row.graph}" for row in wrong))
