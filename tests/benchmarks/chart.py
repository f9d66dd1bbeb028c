"""Draws our time beside the best peer's, with a panel for each family."""

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from report import cell
from rows import BEST_PEER, OURS, mean_ratio, ratio

OUR_COLOUR, PEER_COLOUR = "#0072b2", "#d55e00"
STYLE = {"svg.hashsalt": OURS, "svg.fonttype": "none", "text.parse_math": False, "font.size": 9}


def draw_family(axes, family, pairs):
    for y, (ours, peer) in enumerate(pairs):
        theirs = peer.time
        our = theirs / ratio(peer, ours).value
        axes.plot([our, theirs], [y, y], color="0.75", zorder=1)
        for seconds, row, colour, marker in (our, ours, OUR_COLOUR, "o"), (theirs, peer, PEER_COLOUR, "s"):
            axes.plot(seconds, y, color=colour, marker=">" if row.status == "cut" else marker)
        label = f"{cell(ratio(peer, ours))} {peer.solver}"
        axes.text(1.01, y, label, transform=axes.get_yaxis_transform(), va="center")
    mean = mean_ratio(ratio(peer, ours) for ours, peer in pairs)
    axes.set_title(f"{family}: geometric mean {cell(mean)}", loc="left", fontweight="bold")
    axes.set_yticks(range(len(pairs)), [ours.graph for ours, _ in pairs])
    axes.set(xscale="log", ylim=(-0.7, len(pairs) - 0.3))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.xaxis.set_minor_formatter("")
    axes.tick_params(labelbottom=True, left=False)
    axes.grid(axis="x", color="0.92")
    axes.spines[["top", "right", "left"]].set_visible(False)


def figure_of(panels):
    heights = [len(pairs) + 0.4 for pairs in panels.values()]
    figure = Figure(figsize=(8, 0.2 * sum(heights) + 0.6 * len(panels) + 0.6), layout="constrained")
    column = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (family, pairs) in zip(column, panels.items(), strict=True):
        draw_family(axes, family, pairs)
    column[-1].set_xlabel("seconds on one thread; a triangle is a cut-off")
    column[0].plot([], [], "o", color=OUR_COLOUR, label=OURS)
    column[0].plot([], [], "s", color=PEER_COLOUR, label="fastest peer")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return figure


def draw(contests, path):
    pairs, panels = [(contest[OURS], contest[BEST_PEER]) for contest in contests if BEST_PEER in contest], {}
    for ours, peer in sorted(pairs, key=lambda pair: (pair[0].family, pair[1].time)):
        if ratio(peer, ours):
            panels.setdefault(ours.family, []).append((ours, peer))
    if not panels:
        raise SystemExit("the rows have no peer to draw")
    with matplotlib.rc_context(STYLE):
        figure_of(panels).savefig(path, metadata={"Date": None, "Creator": None})
