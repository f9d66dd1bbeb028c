"""Prints Markdown tables, with a line for each family. Each set has tables and means of its own."""

from statistics import geometric_mean, median

from rows import OURS, Ratio, mean_ratio, ratio
from targets import verdicts

SETS_WITH_A_MEAN = "tuning", "checking"
SEEDS_FOR_SPREAD = 5


def cell(value):
    """Floats get three digits, and None is a blank."""
    if isinstance(value, Ratio):
        return f"{value.mark}{cell(value.value)}x"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:#.3g}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else str(value)


def print_table(title, lines):
    """Each line is a dict by heading. Empty columns are left out."""
    headings = dict.fromkeys(heading for line in lines for heading in line if cell(line[heading]))
    if len(headings) > 1:
        table = [list(headings), *([cell(line.get(heading)) for heading in headings] for line in lines)]
        widths = [max(3, *map(len, column)) for column in zip(*table, strict=True)]
        table.insert(1, ["-" * width for width in widths])
        print(f"\n{title}\n")
        for line in table:
            print("|", " | ".join(map(str.ljust, line, widths)), "|")


def outcome(row):
    if row.status in ("failed", "wrong") or not row.time:
        return row.status
    return f"{'>' * (row.status == 'cut')}{cell(row.time)} s"


def grouped(contests, key):
    groups = {}
    for contest in contests:
        groups.setdefault(key(contest[OURS]), []).append(contest)
    return groups


def name_of(row):
    return f"{row.graph}, seed {row.seed}" if row.seed else row.graph


def span(values):
    known = [value for value in values if value is not None]
    return f"{cell(min(known))} to {cell(max(known))}" if len(known) > 1 else None


def mean(values):
    known = [value for value in values if value]
    return geometric_mean(known) if known else None


def seed_spread(contests):
    """Of the graphs that have enough seeds, the most that the slowest seed takes over the median."""
    graphs = grouped(contests, lambda row: row.graph).values()
    times = [[contest[OURS].time for contest in seeds] for seeds in graphs if len(seeds) >= SEEDS_FOR_SPREAD]
    return max((Ratio(max(each) / median(each)) for each in times), default=None)


def figures_of(rows):
    columns = {}
    for name in dict.fromkeys(name for row in rows for name in row.figures or ()):
        values = [(row.figures or {}).get(name) for row in rows]
        columns |= {name: mean(values), f"{name}, range": span(values)}
    return columns


def own_line(contests):
    rows = [contest[OURS] for contest in contests]
    timed = [row for row in rows if row.time]
    return {
        "finished": f"{sum(row.status == 'ok' for row in timed)} of {len(timed)}" if timed else None,
        "seconds": mean(row.time for row in timed),
        "range": span(row.time for row in timed),
        "work, millions": mean(row.work and row.work / 1e6 for row in timed),
        "ns per work": mean(row.work and 1e9 * row.time / row.work for row in timed),
        "all branches": sum(row.branches or 0 for row in rows) or None,
        "slowest seed / median": seed_spread(contests),
        "engines": ", ".join(sorted({row.engine for row in rows if row.engine})),
        **figures_of(rows),
    }


def _gap(row):
    return row.upper_bound and row.upper_bound - row.weight


def rival_line(contests, rival):
    """The regret is our time over the best engine's. Every other ratio is the rival's over ours."""
    is_regret = rival.startswith("best engine")
    pairs = [(contest[rival], contest[OURS]) for contest in contests if rival in contest]
    if not pairs:
        return None

    def ratios(measure):
        return [ratio(*(pair[::-1] if is_regret else pair), measure) for pair in pairs]

    times = {name_of(ours): each for (_, ours), each in zip(pairs, ratios("time"), strict=True) if each}
    counted = [
        (its, ours) for its, ours in pairs if its.status == ours.status == "ok" and its.work is not None
    ]
    same_branches = sum(its.branches == ours.branches for its, ours in counted)
    unfinished = [(its, ours) for its, ours in pairs if its.status == ours.status == "cut" and its.weight]
    weight = mean(its.weight / ours.weight for its, ours in unfinished)
    return {
        "graphs": len(pairs),
        "time": mean_ratio(times.values()),
        "range": span(times.values()),
        "our worst": (max if is_regret else min)(times, key=times.get) if len(times) > 1 else None,
        "with reading": mean_ratio(ratios("with_reading")),
        "work": mean_ratio(ratios("work")),
        "range of work": span(ratios("work")),
        "branches": mean_ratio(ratios("branches")),
        "same branches": f"{same_branches} of {len(counted)}" if counted else None,
        "only it finishes": sum(its.status == "ok" != ours.status for its, ours in pairs) or None,
        "unfinished: its weight": weight and f"{weight - 1:+.2%}",
        "its gap": mean_ratio(
            Ratio(_gap(its) / _gap(ours)) for its, ours in unfinished if _gap(its) and _gap(ours)
        ),
        "failed": sum(its.status == "failed" for its, _ in pairs) or None,
        "which": ", ".join(sorted({its.solver.partition(" (")[0] for its, _ in pairs} - {rival})),
        **{f"its {name}": value for name, value in figures_of([its for its, _ in pairs]).items()},
    }


def rivals_of(contests, each):
    """Rows that have a rank appear as the best of them, and under their own names only for `each`."""
    names = (
        solver
        for contest in contests
        for solver, row in contest.items()
        if each or row.rank in (None, solver)
    )
    return [name for name in dict.fromkeys(names) if name != OURS]


def print_set(name, contests, each):
    groups = grouped(contests, lambda row: row.family)
    if each:
        larger = {f"all of {family}": group for family, group in groups.items() if len(group) > 1}
        groups = (
            grouped(contests, lambda row: name_of(row) if row.seed else f"{row.family}: {row.graph}") | larger
        )
    print_table(f"{name}: nx-mct", [{"family": key, **own_line(group)} for key, group in groups.items()])
    if name in SETS_WITH_A_MEAN:
        groups[f"all of {name}"] = contests
    for rival in rivals_of(contests, each):
        lines = [
            {"family": key, **line} for key, group in groups.items() if (line := rival_line(group, rival))
        ]
        what = f"regret, ours over the {rival}" if rival.startswith("best engine") else f"{rival} over ours"
        print_table(f"{name}: {what}", lines)
    unfinished = [contest[OURS] for contest in contests if contest[OURS].status == "cut"]
    lines = [{"graph": name_of(row), "weight": row.weight, "bound": row.upper_bound} for row in unfinished]
    print_table(f"{name}: where we do not finish", lines)
    print_table(f"{name}: targets, on the graphs of this run", list(verdicts(contests)))


def print_report(contests, each=False):
    for name, members in grouped(contests, lambda row: row.set).items():
        print_set(name, members, each)
