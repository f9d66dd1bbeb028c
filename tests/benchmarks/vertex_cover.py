"""Independent sets of sparse graphs, on one thread, against the best peer for each, without loading.

    python tests/benchmarks/vertex_cover.py --programs DIR
    python tests/benchmarks/vertex_cover.py road-BAY cubic-200 --programs DIR --seeds 4 5

DIR has wegotyoucovered and struction, and the local searches chils, online_mis and weighted_ls, which run on
the graphs of over 1,000 nodes that we leave unproven. A missing one is left out. HiGHS is a peer too.
Each peer is cut off once it has lost. The exit status is 1 for a wrong answer.
"""

from pathlib import Path

import highspy  # noqa: F401 (keeps its import out of the times)
from mip import HIGHS
from report import having, print_columns, ratio_of, seconds_of
from rows import OURS, ratio
from targets import best_of, conclude, each, mean_of, measured, parser_of, weight_of

EXACT = {"WGYC": "wegotyoucovered", "struction": "struction", "HiGHS": HIGHS}  # by their names in the index
LOCAL = ("chils", "chils -p 1", "online_mis", "weighted_ls")
PUBLISHED = ("vc-exact_040", "vc-exact_089", "vc-exact_153", "socfb-haverford76")  # optima beyond the peers
LARGE = 1000


def exact_peers(case, quick):
    """The likely winner comes first. Struction, the rival with weights, runs on every graph that has them."""
    suited = [name for name in EXACT.values() if case.weights is None or name != "wegotyoucovered"]
    suited.sort(key=lambda name: name != EXACT.get(case.peer))
    if quick:
        suited = suited[: 0 if case.peer == "" else 1]
    return suited + ["struction"] * (case.weights is not None and "struction" not in suited)


def rows_of(bench, saved, quick):
    case, ours, cutoff = bench.case, bench.solve(OURS), bench.cutoff
    reading = 0.1 + 2e-6 * len(case.graph._adjacency.neighbours)
    yield ours
    for name in exact_peers(case, quick):
        if name == "struction" and case.weights is not None:
            cutoff = bench.cutoff  # it has a target of its own
        if name in saved or name == HIGHS or bench.has(name):
            row = saved.get(name)
            row = row or (
                bench.highs(cutoff) if name == HIGHS else bench.run(name, cutoff=cutoff, grace=reading)
            )
            if row.status == "ok":
                cutoff = min(cutoff, row.least_seconds)
            yield row
    if ours.status == "cut" and len(case.graph) > LARGE:
        chils = ["chils", "chils -p 1"]  # on a larger graph, one solution gets further than its usual 16
        if quick:
            chils = [chils[len(case.graph) >= 10_000]]
        for name in *chils, "online_mis" if case.weights is None else "weighted_ls":
            program, *arguments = name.split()
            if name in saved or bench.has(program):
                row = saved.get(name) or bench.run(program, *arguments, grace=reading + bench.cutoff)
                yield row._replace(solver=name)


def best_peer(rows):
    return best_of(EXACT.values(), rows)


def speed(rows):
    return ratio(best_peer(rows), rows[OURS])


def is_proven(row):
    return row is not None and row.status == "ok"


def target_lines(graphs, weighted, limit):
    def proven(names):
        return {graph: is_proven(graphs[graph][OURS]) for graph in names}

    def as_heavy(rows):
        return rows[OURS].weight >= max(rows[name].weight or 0 for name in LOCAL if name in rows)

    theirs = {graph: rows for graph, rows in graphs.items() if is_proven(best_peer(rows))}
    slow = {graph: rows for graph, rows in theirs.items() if best_peer(rows).least_seconds > 0.05}
    with_weights = [graphs[graph] for graph in weighted if is_proven(graphs[graph].get("struction"))]
    published = proven(graph for graph in PUBLISHED if graph in graphs)
    target, figure, verdict = each("Published optima that no peer proves: we prove two", published)
    return [
        each(f"We prove what a peer proves in {limit:g} s", proven(theirs)),
        mean_of("Geometric mean on those", 5, map(speed, theirs.values())),
        mean_of("With weights, against struction", 2, map(ratio_of("struction", OURS), with_weights)),
        each(
            "At most 2x slower, where a peer takes over 0.05 s",
            {graph: rows[OURS].seconds <= 2 * best_peer(rows).least_seconds for graph, rows in slow.items()},
        ),
        (
            target,
            figure,
            "met" if sum(published.values()) >= 2 else verdict.replace("met", "too few measured"),
        ),
        each("We prove cubic graphs of 300 nodes", proven(g for g in graphs if g.startswith("cubic-300-"))),
        each(
            "Large and unproven: as heavy as each local search",
            {graph: as_heavy(rows) for graph, rows in having(graphs, *LOCAL).items()},
        ),
    ]


def main():
    parser = parser_of(__doc__, ["independent", "cubic", "cubic-10000-s1", "map_labels-5000-s1"], [1, 2])
    parser.add_argument("--programs", type=Path, metavar="DIR", help="the folder of peers")
    parser.add_argument(
        "--quick", action="store_true", help="only the likely winner, and none where the index says all fail"
    )
    options, weighted = parser.parse_args(), []

    def noting_weights(bench, saved):
        if bench.case.weights is not None:
            weighted.append(bench.case.name)
        return rows_of(bench, saved, options.quick)

    graphs = measured(options, noting_weights)
    columns = {
        "found": weight_of(OURS),
        OURS: seconds_of(OURS),
        **{heading: seconds_of(name) for heading, name in EXACT.items()},
        "best / ours": speed,
    }
    print_columns(None, graphs, columns)
    columns = {
        "our bound": weight_of(OURS, "upper_bound"),
        **{name: weight_of(name) for name in (OURS, *LOCAL)},
    }
    print_columns(f"Weights after {options.cutoff:g} s", having(graphs, *LOCAL), columns)
    conclude(graphs, target_lines(graphs, weighted, options.cutoff))


if __name__ == "__main__":
    main()
