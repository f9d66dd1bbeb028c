"""Print the tables of saved rows.

python tests/benchmarks/report.py ROWS.jsonl...
"""

import argparse

from harness import cell, print_table
from programs import PEERS, fastest_peer
from rows import ALGORITHMS, OURS, PUBLISHED, Ratio, load, mean_ratio, ratio

NOTES = """
Times are seconds of wall time, each the least of its repeats. They need a quiet machine.
- Ours is the whole of `solve` on a `Graph`. "With reading" adds `read_graph` on uncompressed DIMACS
  text, and not Python's start-up.
- Another program's time is its own figure for all but reading (CPU time, except for Glasgow and
  MC-BRB). "With reading" is its whole process, on an uncompressed file in its own format.
- A time marked * includes reading, as the program tells no other. Its ratio is to ours with reading.
- The probe is given the size that KLS5 finds, at no cost. "Published" is from the paper's machine.
- > and < mark the bounds that a cut-off leaves, and ~ a mean over bounds of both kinds."""


def seconds_cell(row, *, reading=False):
    if row is None:
        return None
    if row.status in ("failed", "wrong"):
        return row.status
    seconds = row.with_reading if reading else row.least_seconds
    if seconds is None:
        return None
    return ">" * (row.status == "cut") + cell(seconds) + "*" * (not reading and row.seconds is None)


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


def ratio_of(slower, faster):
    return lambda rows: ratio(rows.get(slower), rows.get(faster))


def print_overview(group, graphs):
    def peer(rows, reading=False):
        return fastest_peer(rows, rows[OURS], reading=reading)

    columns = {
        "found": lambda rows: rows[OURS].weight,
        "branches": branches_of(OURS),
        "published": seconds_of(PUBLISHED),
        OURS: seconds_of(OURS),
        "fastest peer": lambda rows: peer(rows) and peer(rows).solver,
        "peer": lambda rows: seconds_cell(peer(rows)),
        "ratio": lambda rows: ratio(peer(rows), rows[OURS]),
        "with reading": seconds_of(OURS, reading=True),
        "peer with reading": lambda rows: (
            rows[OURS].with_reading and seconds_cell(peer(rows, True), reading=True)
        ),
        "ratio with reading": lambda rows: ratio(peer(rows, True), rows[OURS], reading=True),
    }
    print_columns(f"{group}: one thread", graphs, columns)
    if any(sum(name in rows for name in PEERS) > 1 for rows in graphs.values()):
        print_columns(f"{group}: each peer", graphs, {name: seconds_of(name) for name in PEERS})


def print_against(group, graphs, solver):
    columns = {
        OURS: seconds_of(OURS),
        "branches": branches_of(OURS),
        solver: seconds_of(solver),
        "its branches": branches_of(solver),
        f"{solver} / {OURS}": ratio_of(solver, OURS),
    }
    print_columns(f"{group}: {solver}", having(graphs, solver), columns)


def print_threads(group, graphs):
    speed_up = ratio_of("1 thread", "2 threads")
    columns = {
        "1 thread": seconds_of("1 thread"),
        "2 threads": seconds_of("2 threads"),
        "speed-up": speed_up,
        "if over a second": lambda rows: speed_up(rows) if rows["1 thread"].seconds > 1 else None,
    }
    print_columns(f"{group}: threads", having(graphs, "2 threads"), columns)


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
    graphs = having(graphs, f"untuned {ALGORITHMS[-1]}")
    times = {name: seconds_of(f"untuned {name}") for name in ALGORITHMS}
    times["mcs / k5_mct"] = ratio_of("untuned mcs", "untuned k5_mct")
    times |= {"tuned": seconds_of(OURS), "k5_mct / tuned": ratio_of("untuned k5_mct", OURS)}
    print_columns(f"{group}: seconds with tuned=False", graphs, times)
    branches = {}
    for name in ALGORITHMS:
        branches[name] = branches_of(f"untuned {name}")
        branches[f"yardstick {name}"] = branches_of(f"yardstick {name}")
        branches[f"ratio {name}"] = branches_against_yardstick(name)
    print_columns(f"{group}: branches with tuned=False", graphs, branches)


def print_report(groups):
    for group, graphs in groups.items():
        print_overview(group, graphs)
        kernels = {solver for rows in graphs.values() for solver in rows if solver.startswith("kernel ")}
        for solver in "yardstick", "probe", "shuffled", *sorted(kernels):
            print_against(group, graphs, solver)
        print_threads(group, graphs)
        print_steps(group, graphs)
    print(NOTES)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print the tables of the rows that run.py saved.")
    parser.add_argument("rows", nargs="+")
    print_report(load(parser.parse_args().rows))
