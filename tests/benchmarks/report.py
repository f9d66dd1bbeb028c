"""Print the tables of saved rows.

python tests/benchmarks/report.py ROWS.jsonl...

"Method" in docs/performance.md explains the times and their marks.
"""

import argparse

from harness import cell, print_table
from programs import PEERS, fastest_peer
from rows import ALGORITHMS, OURS, PUBLISHED, Ratio, load, mean_ratio, ratio

THREADS_TARGET = 1.8


def seconds_cell(row, *, reading=False):
    if row is None:
        return None
    if row.status in ("failed", "wrong"):
        return row.status
    seconds = row.with_reading if reading else row.least_seconds
    if seconds is None:
        return None
    return ">" * (row.status == "cut") + cell(seconds) + "†" * (not reading and row.seconds is None)


def print_columns(title, graphs, columns):
    """A line for each graph, and the geometric mean under each column of ratios.

    `columns` maps a heading to a function of a graph's rows. Empty columns are left out.
    """
    values = {heading: [value(rows) for rows in graphs.values()] for heading, value in columns.items()}
    values = {heading: column for heading, column in values.items() if any(v is not None for v in column)}
    lines = list(zip(graphs, *values.values(), strict=True))
    means = [mean_ratio(v for v in column if isinstance(v, Ratio)) for column in values.values()]
    if any(means):
        lines.append(["geometric mean", *means])
    if graphs:
        print_table(["graph", *values], lines, title=title)


def having(graphs, *solvers):
    return {graph: rows for graph, rows in graphs.items() if any(solver in rows for solver in solvers)}


def seconds_of(solver, *, reading=False):
    return lambda rows: seconds_cell(rows.get(solver), reading=reading)


def branches_of(solver):
    return lambda rows: rows[solver].branches if solver in rows else None


def ratio_of(slower, faster, least=1):
    return lambda rows: ratio(rows.get(slower), rows.get(faster), least=least)


def print_overview(group, graphs):
    def peer(rows, reading=False):
        return fastest_peer(rows, rows[OURS], reading=reading)

    columns = {
        "found": lambda rows: rows[OURS].weight,
        "paper": seconds_of(PUBLISHED),
        OURS: seconds_of(OURS),
        "fastest peer": lambda rows: peer(rows) and peer(rows).solver,
        "its time": lambda rows: seconds_cell(peer(rows)),
        "ratio": lambda rows: ratio(peer(rows), rows[OURS]),
        "with reading": lambda rows: ratio(peer(rows, True), rows[OURS], reading=True),
    }
    print_columns(f"Group `{group}`", graphs, columns)


def print_against(group, graphs, solver):
    columns = {
        OURS: seconds_of(OURS),
        "branches": branches_of(OURS),
        solver: seconds_of(solver),
        "its branches": branches_of(solver),
        "ratio": ratio_of(solver, OURS),
    }
    print_columns(f"Group `{group}` against the {solver}", having(graphs, solver), columns)


def print_variants(groups):
    """A line for each group and each other way to run our own solver."""
    lines = []
    for group, graphs in groups.items():
        solvers = {solver for rows in graphs.values() for solver in rows}
        for solver in sorted(name for name in solvers if name.startswith(("kernel ", "shuffled"))):
            ratios = {name: ratio_of(solver, OURS, 0)(rows) for name, rows in graphs.items()}
            if ratios := {name: each for name, each in ratios.items() if each}:
                worst = max(ratios, key=ratios.get)
                lines.append([group, solver, mean_ratio(ratios.values()), ratios[worst], worst])
    if lines:
        print_table(["group", "variant", "mean", "most", "on"], lines, title="Time over the default's")


def print_threads(group, graphs):
    columns = {name: seconds_of(name) for name in ("1 thread", "2 threads")}
    columns["speed-up"] = ratio_of("1 thread", "2 threads", THREADS_TARGET)
    title = f"Group `{group}` on two threads (target: {THREADS_TARGET}x)"
    print_columns(title, having(graphs, "2 threads"), columns)


def branches_against_yardstick(algorithm):
    """Our branches over the yardstick's, where it needs 20,000 or more and the first bounds agree."""

    def value(rows):
        ours, theirs = rows[f"untuned {algorithm}"], rows.get(f"yardstick {algorithm}")
        if theirs is None or {ours.status, theirs.status} != {"ok"} or theirs.branches < 20_000:
            return None
        agree = algorithm == "mcs" or ours.first_bound == theirs.first_bound
        return Ratio(ours.branches / theirs.branches) if agree else "other bound"

    return value


def print_steps(group, graphs):
    def step(name):
        def value(rows):
            row = rows[f"untuned {name}"]
            return f"{seconds_cell(row)}; {row.branches / 1000:,.0f}"

        return value

    columns = {f"`{name}`": step(name) for name in ALGORITHMS}
    columns |= {f"`{name}` / yardstick": branches_against_yardstick(name) for name in ("mcs", "k5_mct")}
    title = f"Group `{group}` with `tuned=False`: seconds; thousands of branches. The ratios are of branches."
    print_columns(title, having(graphs, f"untuned {ALGORITHMS[-1]}"), columns)


def print_report(groups):
    """The tables that the rows' comparisons call for."""
    for group, graphs in groups.items():
        solvers = {solver for rows in graphs.values() for solver in rows} - {OURS, PUBLISHED}
        if not solvers or not solvers.isdisjoint(PEERS):
            print_overview(group, graphs)
        for solver in "yardstick", "probe":
            print_against(group, graphs, solver)
        print_threads(group, graphs)
        print_steps(group, graphs)
    print_variants(groups)


def main():
    parser = argparse.ArgumentParser(description="Print the tables of the rows that run.py saved.")
    parser.add_argument("rows", nargs="+")
    groups = load(parser.parse_args().rows)
    print_report(groups)
    for group, graphs in groups.items():
        columns = {name: seconds_of(name) for name in PEERS}
        print_columns(f"Group `{group}`: each peer", having(graphs, *PEERS), columns)


if __name__ == "__main__":
    main()
