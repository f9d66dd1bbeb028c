"""Draw our time beside the fastest peer's, from saved rows.

python tests/benchmarks/chart.py hard.jsonl weighted.jsonl --output docs/performance.svg
"""

import argparse

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from programs import fastest_peer
from rows import OURS, comparable_seconds, load, mean_ratio, ratio

OUR_COLOUR, PEER_COLOUR = "#0072b2", "#d55e00"
STYLE = {"svg.hashsalt": OURS, "svg.fonttype": "none", "text.parse_math": False, "font.size": 9}


def contests(graphs):
    """(our row, the fastest peer's) for each graph that has a ratio, the peer's quickest first."""
    pairs = [(rows[OURS], fastest_peer(rows, rows[OURS])) for rows in graphs.values()]
    known = [(ours, peer) for ours, peer in pairs if ratio(peer, ours)]
    return sorted(known, key=lambda pair: pair[1].least_seconds)


def draw_group(axes, group, pairs):
    for y, (ours, peer) in enumerate(pairs):
        theirs, our = comparable_seconds(peer, ours)
        axes.plot([our, theirs], [y, y], color="0.75", zorder=1)
        for seconds, row, colour, marker in (our, ours, OUR_COLOUR, "o"), (theirs, peer, PEER_COLOUR, "s"):
            axes.plot(seconds, y, color=colour, marker=">" if row.status == "cut" else marker)
        label = f"{ratio(peer, ours).plain} {peer.solver}"
        axes.text(1.01, y, label, transform=axes.get_yaxis_transform(), va="center")
    mean = mean_ratio(ratio(peer, ours) for ours, peer in pairs)
    axes.set_title(f"{group}: geometric mean {mean.plain}", loc="left", fontweight="bold")
    axes.set_yticks(range(len(pairs)), [ours.graph for ours, _ in pairs])
    axes.set(xscale="log", ylim=(-0.7, len(pairs) - 0.3))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.xaxis.set_minor_formatter("")
    axes.tick_params(labelbottom=True, left=False)
    axes.grid(axis="x", color="0.92")
    axes.spines[["top", "right", "left"]].set_visible(False)


def draw(panels):
    heights = [len(pairs) + 0.4 for pairs in panels.values()]
    figure = Figure(figsize=(8, 0.2 * sum(heights) + 0.6 * len(panels) + 0.6), layout="constrained")
    column = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (group, pairs) in zip(column, panels.items(), strict=True):
        draw_group(axes, group, pairs)
    column[-1].set_xlabel("seconds on one thread; a triangle is a cut-off")
    column[0].plot([], [], "o", color=OUR_COLOUR, label=OURS)
    column[0].plot([], [], "s", color=PEER_COLOUR, label="fastest peer")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return figure


def main():
    parser = argparse.ArgumentParser(description="Draw the rows that run.py saved.")
    parser.add_argument("rows", nargs="+")
    parser.add_argument("--output", required=True, help="an .svg or .png file")
    options = parser.parse_args()
    panels = {group: pairs for group, graphs in load(options.rows).items() if (pairs := contests(graphs))}
    if not panels:
        parser.error("the rows have no peer to compare with")
    with matplotlib.rc_context(STYLE):
        draw(panels).savefig(options.output, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
