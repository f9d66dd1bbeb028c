"""Constraint graphs and codes, on one thread, against the best clique solver for each.

    python tests/benchmarks/structured.py --programs DIR

DIR has clisat-1, clisat-2, momc, otclique and cliquer. A missing one is left out, and each is cut off once
it has lost. Our time is the median over five seeds, with shuffled vertex numbers; peers get the file's own.
The exit status is 1 for a wrong answer.
"""

from pathlib import Path

import highspy  # noqa: F401 (keeps its import out of the times)
import numpy as np
from cases import families
from graphs import cold
from harness import cell, timed
from programs import PROGRAMS
from report import print_columns, seconds_cell, seconds_of
from rows import OURS, ratio
from targets import best_of, conclude, each, mean_of, measured, parser_of, weight_of

import nx_mct

PEERS = ("clisat-2", "clisat-1", "momc", "otclique", "cliquer")
SEEDS = 5


def rows_of(bench, saved):
    shuffled, cutoff = bench.case.shuffled(), bench.cutoff
    ours = [bench.solve(OURS, shuffled, seed=seed) for seed in range(SEEDS)]
    yield sorted(ours, key=lambda row: row.seconds)[SEEDS // 2]
    likeliest = (bench.case.peer or "").lower()
    for name in sorted(PEERS, key=lambda name: not name.startswith(likeliest)):
        if name in saved or (bench.has(name) and bench.case.kind in PROGRAMS[name].kinds):
            row = saved.get(name) or bench.run(name, cutoff=cutoff, grace=PROGRAMS[name].start)
            if row.status == "ok":
                cutoff = min(cutoff, row.least_seconds + 0.01)
            yield row


def best_peer(rows):
    return best_of(PEERS, rows)


def speed(rows):
    return ratio(best_peer(rows), rows[OURS])


def twins_line():
    made, plain = families.twins(100, 1), families.twins(100, 1, copies=1).graph()
    edges = np.array(made.edges, np.int32)
    reading, graph = timed(lambda: nx_mct.Graph.from_edges(edges, made.n))
    alone, with_twins = (timed(lambda G=G: nx_mct.solve(cold(G), threads=1)).seconds for G in (plain, graph))
    figure = f"{1e3 * with_twins:.2f} ms against {1e3 * alone:.2f}; reading takes {1e3 * reading:.2f}"
    target = "G(100, 0.7) with each vertex ten times: at most 2x the graph without copies, plus reading"
    return target, figure, "met" if with_twins <= 2 * alone + reading else "**missed**"


def perfect_line(family, cutoff):
    graph = getattr(families, family)(5000, 1).graph()
    seconds, result = timed(lambda: nx_mct.solve(cold(graph), threads=1, time_limit=cutoff))
    return (
        f"We prove `{family}` of 5,000 nodes",
        f"{cell(seconds)} s",
        "met" if result.optimal else "**missed**",
    )


def main():
    parser = parser_of(__doc__, ["constraints", "codes"], [1])
    parser.add_argument("--programs", type=Path, metavar="DIR", help="the folder of peers")
    options = parser.parse_args()
    graphs = measured(options, rows_of)
    columns = {
        "found": weight_of(OURS),
        OURS: seconds_of(OURS),
        "fastest peer": lambda rows: best_peer(rows) and best_peer(rows).solver,
        "its time": lambda rows: seconds_cell(best_peer(rows)),
        "ratio": speed,
    }
    print_columns(None, graphs, columns)
    theirs = {
        graph: rows for graph, rows in graphs.items() if (row := best_peer(rows)) and row.status == "ok"
    }
    constraints = [rows for rows in graphs.values() if rows[OURS].group == "constraints"]
    proven = {graph: rows[OURS].status == "ok" for graph, rows in theirs.items()}
    close = {
        graph: rows[OURS].seconds <= 1.5 * best_peer(rows).least_seconds for graph, rows in theirs.items()
    }
    lines = [
        each(f"We prove what a peer proves in {options.cutoff:g} s", proven),
        mean_of("Geometric mean on constraints", 3, map(speed, constraints)),
        each("At most 1.5x slower", close),
        twins_line(),
        *(perfect_line(family, options.cutoff) for family in ("permutation", "intervals")),
    ]
    conclude(graphs, lines)


if __name__ == "__main__":
    main()
