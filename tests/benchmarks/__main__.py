"""Measure nx-mct, find out which of its thresholds matter, and print the tables.

    python tests/benchmarks run quick
    python tests/benchmarks run checking --with engines --seeds 1 2 3 --save rows.jsonl
    python tests/benchmarks run hard clustered --programs PEERS --with peers --other RELEASE/bin/python
    python tests/benchmarks ablate quick --fields sparse_degree "reviews=()" first_bound=False
    python tests/benchmarks report rows.jsonl --each --chart chart.svg

Names, for `run` and `ablate`:
    tuning, checking    the families that thresholds were set on, and the others; no mean covers both
    quick               small graphs of both, for about a minute; or quick-tuning, quick-checking
    raced, clustered, open
                        graphs on which the race decides, with overlapping cliques, and beyond proof
    a family or graph   such as latin or latin-24; or a group or a graph of the corpus, such as hard
    JOB:NAME            instead of solving: optima, top, maximal, count, certify or progress
    a suite, for `run`  {suites}

Rivals, for --with:
    engines             each engine alone, which gives the regret; other-engines: those of --other
    threads, cluster    two threads; two Dask workers on this machine
    checkpoint, given   with a checkpoint; with the optimum as `initial`
    avx512, avx2, portable
    steps               the paper's four algorithms with tuned=False, and the yardstick's if there is one
    paper               the published time, if the corpus has it
    peers               each exact program in --programs that suits the graph, until it has lost
    a peer              {peers}

The exit status is 1 if an answer is wrong.
"""

import argparse
import os
import sys
import textwrap
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent))

import ablation
import cases
import measure
import report
import rows
import suites


def parse_options():
    lists = {"suites": suites.NAMES, "peers": measure.PEERS}
    wrapped = {key: ("\n" + " " * 24).join(textwrap.wrap(", ".join(lists[key]), 80)) for key in lists}
    parser = argparse.ArgumentParser(
        "python tests/benchmarks",
        description=__doc__.format(**wrapped),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("action", choices=["run", "ablate", "report"])
    add("names", nargs="+", help="what to measure; for `report`, files of saved rows")
    add("--corpus", type=Path, default=os.environ.get("NX_MCT_CORPUS"), help="default: NX_MCT_CORPUS")
    add("--seeds", type=int, nargs="+", default=[1], help="of graph and search; 0 leaves a file unshuffled")
    add("--cutoff", type=float, default=10, help="seconds for one call (default: 10)")
    add("--repeats", type=int, default=3, help="at most, within a second; the least counts (default: 3)")
    add("--force", nargs="+", default=[], metavar="FIELD=VALUE", help="of Tuning, for every install")
    add("--fields", nargs="+", default=[], metavar="FIELD[=VALUE]", help="default: all, at half and double")
    add("--with", dest="rivals", nargs="+", default=[], choices=measure.RIVALS, metavar="RIVAL")
    add("--other", type=Path, help="the Python of another install, or the .jsonl that one saved")
    add("--programs", type=Path, metavar="FOLDER", help="of the peers, each under its name above")
    add("--save", default=os.devnull, metavar="FILE", help="write the rows as JSON lines")
    add("--each", action="store_true", help="print a line for each graph too")
    add("--chart", metavar="FILE", help="draw our time beside the best peer's, as .svg or .png")
    return parser.parse_args()


def measured(options):
    graphs = cases.named([name for name in options.names if name not in suites.NAMES], options)
    if options.action == "ablate":
        yield from ablation.rows_of(graphs, options)
        return
    if graphs:
        yield from measure.rows_of(graphs, options)
    for name in options.names:
        if name in suites.NAMES:
            yield from suites.rows_of(name, options)


def main():
    options, saved, table = parse_options(), [], []
    if options.other and options.other.suffix == ".jsonl":
        saved, options.other = rows.load([options.other]), None
    if options.action == "report":
        table = rows.load(options.names)
    else:
        with open(options.save, "w") as file:
            for row in measured(options):
                if row.solver == rows.OURS:
                    print(row.graph, report.outcome(row), file=sys.stderr)
                rows.save(row, file)
                table.append(row)
    table += [row._replace(solver=rows.OTHER) for row in saved if row.solver == rows.OURS]
    contests = rows.contests_of(table)
    report.print_report(contests, options.each)
    if options.chart:
        import chart

        chart.draw(contests, options.chart)
    if wrong := [row for contest in contests for row in contest.values() if row.status == "wrong"]:
        sys.exit("wrong: " + "; ".join(f"{row.solver} gave {row.weight} on {row.graph}" for row in wrong))


if __name__ == "__main__":
    main()
