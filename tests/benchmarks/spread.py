"""How much a proof depends on luck: its time over many seeds, and over many numberings of the vertices.

    python tests/benchmarks/spread.py easy weighted wdp-in101

"Given" is the slowest run again, with the optimum as `initial`: if that is fast, the time went on finding it.
Times are the process's own, so another core may be busy.
"""

import argparse
import time
from statistics import median

from cases import find_cases, in_turn
from graphs import add_corpus_option, cold
from harness import flagged, print_table
from measure import warm_up
from rows import Ratio

import nx_mct

TARGET = 5


def solved(case, cutoff, seed, shuffle, initial=()):
    graph, weights = case.shuffled(shuffle) if shuffle else (case.graph, case.weights)
    options = {"complement": case.independent, "time_limit": cutoff, "initial": initial}
    start = time.process_time()
    result = nx_mct.solve(cold(graph), weight=weights, threads=1, seed=seed, **options)
    return time.process_time() - start, seed, shuffle, result.nodes if result.optimal else ()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="+", help="groups or graphs")
    add_corpus_option(parser)
    parser.add_argument("--seeds", type=int, default=30, help="default: 30")
    parser.add_argument("--shuffles", type=int, default=30, help="default: 30")
    parser.add_argument("--cutoff", type=float, default=60, help="seconds for one solve (default: 60)")
    parser.add_argument("--each", action="store_true", help="list the graphs that meet the target too")
    parser.add_argument("--longest", type=float, default=60, help="seconds; slower graphs are left out")
    options, lines, left_out = parser.parse_args(), [], []
    draws = [(seed, 0) for seed in range(options.seeds)] + [(0, i + 1) for i in range(options.shuffles)]
    warm_up()
    for case in in_turn(find_cases(options.corpus, options.names)):
        if not any(solved(case, options.longest, seed, 0)[-1] for seed in range(2)):
            left_out.append(case.name)
            continue
        runs = [solved(case, options.cutoff, *draw) for draw in draws]
        middle, (most, *worst) = median(run[0] for run in runs), max(runs)
        given = solved(case, options.cutoff, *worst)[0] / middle if most > TARGET * middle else None
        given = given and flagged(Ratio(given), given > TARGET)
        lines.append([case.name, middle, Ratio(most / middle), *worst[:2], given])
    shown = [line for line in lines if line[-1] or options.each]
    within = sum(not line[-1] for line in lines)
    title = f"On {within} of {len(lines)} graphs, the slowest run takes at most {TARGET}x the median."
    print_table(["graph", "median s", "slowest", "its seed", "its shuffle", "given"], shown, title=title)
    if left_out:
        print(f"\nLeft out, since they take over {options.longest:g} s: {', '.join(left_out)}.")


if __name__ == "__main__":
    main()
