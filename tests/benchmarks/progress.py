"""The error of the progress bar's estimate, from a tenth of the way on.

python tests/benchmarks/progress.py [GRAPH_OR_GROUP...]
"""

import argparse
import time

from graphs import add_corpus_option, select
from harness import flagged, print_table

import nx_mct


def measure(graph):
    """The seconds of the search, and at each report the estimate over the true share of that time."""
    reports, start = [], time.process_time()
    nx_mct.solve(
        graph, threads=1, progress=lambda now: reports.append((time.process_time() - start, now.done))
    )
    seconds = time.process_time() - start
    return seconds, [done * seconds / at for at, done in reports[1:-1] if at >= seconds / 10]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=["hard"], help="default: hard")
    add_corpus_option(parser)
    options, rows = parser.parse_args(), []
    for entry in select(options.corpus, options.names):
        seconds, ratios = measure(nx_mct.read_graph(entry.path))
        if ratios:
            ends = [flagged(end, not 0.5 <= end <= 2) for end in (min(ratios), max(ratios))]
            rows.append([entry.name, seconds, len(ratios), *ends])
    title = "The estimate over the true share of the time (target: 0.5 to 2)"
    print_table(["graph", "seconds", "reports", "least", "most"], rows, title=title)


if __name__ == "__main__":
    main()
