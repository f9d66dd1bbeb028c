"""How much a proof depends on luck: its time over many seeds, and over many numberings of the vertices.

    python tests/benchmarks/spread.py easy weighted wdp-in101

"Given" is the slowest run again, with the optimum as `initial`: if that is fast, the time went on finding it.
Times are the process's own, so another core may be busy.
"""

import argparse
import time
from statistics import median

from cases import find_cases, in_turn
from graphs import add_corpus_option
from harness import print_table
from rows import Ratio

import nx_mct


def solved(case, cutoff, seed, shuffle, initial=()):
    graph, weights = case.shuffled(shuffle) if shuffle else (case.graph, case.weights)
    options = {"complement": case.independent, "time_limit": cutoff, "initial": initial}
    start = time.process_time()
    result = nx_mct.solve(graph, weight=weights, threads=1, seed=seed, **options)
    return time.process_time() - start, seed, shuffle, result.nodes


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="+", help="groups or graphs")
    add_corpus_option(parser)
    parser.add_argument("--seeds", type=int, default=30, help="default: 30")
    parser.add_argument("--shuffles", type=int, default=30, help="default: 30")
    parser.add_argument("--cutoff", type=float, default=60, help="seconds for one solve (default: 60)")
    options, lines = parser.parse_args(), []
    draws = [(seed, 0) for seed in range(options.seeds)] + [(0, i + 1) for i in range(options.shuffles)]
    for case in in_turn(find_cases(options.corpus, options.names)):
        solved(case, min(options.cutoff, 0.3), 0, 0)  # keeps imports out of the times
        runs = [solved(case, options.cutoff, *draw) for draw in draws]
        middle, (most, *worst) = median(run[0] for run in runs), max(runs)
        given = Ratio(solved(case, options.cutoff, *worst)[0] / middle) if most > 5 * middle else None
        lines.append([case.name, middle, Ratio(most / middle), *worst[:2], given])
    print_table(["graph", "median s", "slowest", "its seed", "its shuffle", "given"], lines)


if __name__ == "__main__":
    main()
