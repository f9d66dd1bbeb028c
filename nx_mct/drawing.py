"""A picture of a result."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.subgraph import faulty_pair, induced
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.extras import import_extra
from nx_mct.inputs.source import Source, load
from nx_mct.result import Result
from nx_mct.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FIGURE = {"figsize": (7.0, 7.4), "layout": "constrained"}

_CHOSEN, _PALE, _OTHER = "#d55e00", "#fbe3cf", "#5b7c99"
# Beyond these, a picture is a blur.
_MOST_DENSE_EDGES = 150
_MOST_IN_CIRCLE = 50
_MOST_NEIGHBOURS = 48
_MATRIX_ROWS = 150
_MOST_MATRIX_ROWS = 600
_MOST_LABELLED_ROWS = 50


def import_matplotlib(module: str) -> Any:
    return import_extra(f"matplotlib.{module}", "a picture")


def draw(G: Any, result: Result, *, ax: "Axes | None" = None) -> "Axes":
    """Draws the clique (or independent set) of a result with matplotlib.

    It is highlighted in its neighbourhood. If the graph is dense, or the set is large, it is a block of the
    reordered adjacency matrix. Of a large graph, only the nodes with most edges to the set are shown.

    Parameters
    ----------
    G : graph
        What `solve` was given.
    result : Result
        What it returned.
    ax : matplotlib Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        ``ax.figure.savefig(path)`` saves the picture.
    """
    if not isinstance(result, Result):
        raise TypeError(f"result must be the Result that solve returns, not {type(result).__name__}")
    source = load(G)
    chosen = np.sort(source.vertices_of(result.nodes, "the result"))
    adjacency = source.adjacency()
    is_clique = faulty_pair(adjacency, chosen, False) is None
    if not is_clique and faulty_pair(adjacency, chosen, True) is not None:
        raise ValueError("the result is neither a clique nor an independent set of this graph")
    if ax is None:
        ax = import_matplotlib("pyplot").figure(**FIGURE).add_subplot()
    others, touching = _by_edges_to(adjacency, chosen)
    if len(chosen) > _MOST_IN_CIRCLE or (not adjacency.is_sparse and adjacency.m > _MOST_DENSE_EDGES):
        caption = _draw_matrix(ax, source, adjacency, chosen, others)
    else:
        caption = _draw_neighbourhood(ax, source, adjacency, chosen, others[:touching])
    ax.set_title(f"{_headline(result, 'clique' if is_clique else 'independent set')}\n{caption}", fontsize=11)
    return ax


def _headline(result: Result, kind: str) -> str:
    size = len(result.nodes)
    text = f"{size:,} node{'s' * (size != 1)}" + (
        f", weight {result.weight:,}" if result.weight != size else ""
    )
    if result.optimal:
        return f"Maximum {kind}: {text}"
    return f"Best {kind} found: {text} (the maximum is at most {result.upper_bound:,})"


def _by_edges_to(adjacency: Adjacency, chosen: Vertices) -> tuple[Vertices, int]:
    """The other vertices, those with most edges to `chosen` first, and how many have any."""
    is_chosen = np.zeros(adjacency.n, bool)
    is_chosen[chosen] = True
    ends = adjacency.neighbours[np.repeat(is_chosen, np.diff(adjacency.offsets))]
    others = np.flatnonzero(~is_chosen)
    edges = np.bincount(ends, minlength=adjacency.n)[others]
    return others[np.argsort(-edges, kind="stable")].astype(np.int32), int(np.count_nonzero(edges))


def _matrix(adjacency: Adjacency, vertices: Vertices) -> NDArray[np.bool_]:
    """The adjacency matrix of these vertices, in their order."""
    order = np.argsort(vertices)
    part = induced(adjacency, vertices[order])
    matrix = np.zeros((len(vertices), len(vertices)), bool)
    matrix[np.repeat(order, np.diff(part.offsets)), order[part.neighbours]] = True
    return matrix


def _names(source: Source, vertices: Vertices) -> list[str]:
    return [printable(label, 18) for label in source.labels_of(vertices)]


def _draw_matrix(ax: "Axes", source: Source, adjacency: Adjacency, chosen: Vertices, others: Vertices) -> str:
    others = others[: max(_MATRIX_ROWS - len(chosen), 2 * len(chosen))]
    step = math.ceil((len(chosen) + len(others)) / _MOST_MATRIX_ROWS)
    shown = np.concatenate([chosen[::step], others[::step]])
    size = len(chosen[::step])
    cells = _matrix(adjacency, shown).astype(np.uint8)
    cells[:size, :size] += 2
    palette = import_matplotlib("colors").ListedColormap(["white", _OTHER, _PALE, _CHOSEN])
    ax.imshow(cells, cmap=palette, vmin=0, vmax=3, interpolation="nearest")
    corners = [-0.5, size - 0.5, size - 0.5, -0.5, -0.5]
    ax.plot(corners, [-0.5, *corners[:-1]], color=_CHOSEN, linewidth=1.5, clip_on=False, zorder=3)
    ax.set(xlim=(-0.5, len(shown) - 0.5), ylim=(len(shown) - 0.5, -0.5))
    names = _names(source, shown) if len(shown) <= _MOST_LABELLED_ROWS else []
    ax.set_xticks(range(len(names)), names, fontsize=7, rotation=90, parse_math=False, usetex=False)
    ax.set_yticks(range(len(names)), names, fontsize=7, parse_math=False, usetex=False)
    part = f"{len(shown):,} of {adjacency.n:,}" if len(shown) < adjacency.n else f"all {adjacency.n:,}"
    return f"in the adjacency matrix of {part} nodes, ordered by their edges to it"


def _draw_neighbourhood(
    ax: "Axes", source: Source, adjacency: Adjacency, chosen: Vertices, neighbours: Vertices
) -> str:
    size = len(chosen)
    shown = np.concatenate([chosen, neighbours[:_MOST_NEIGHBOURS]])
    matrix = _matrix(adjacency, shown)
    # Points are complex numbers. Each neighbour goes to the side where its friends in the set are.
    inner = _circle(size, math.pi / 2) * (size > 1)
    wishes = np.angle(matrix[size:, :size] @ inner)
    outer = _circle(len(wishes), 0)[np.argsort(np.argsort(wishes, kind="stable"))]
    outer *= np.exp(1j * np.angle(np.sum(np.exp(1j * wishes) / outer)))
    points = np.concatenate([inner * (1.0 if size <= 16 else 1.25), 2 * outer])
    places = np.column_stack([points.real, points.imag])
    edges = np.argwhere(np.triu(matrix))
    members = (edges < size).sum(axis=1)
    lines = import_matplotlib("collections").LineCollection
    for count, colour, width in [(0, _OTHER, 0.3), (1, _OTHER, 0.6), (2, _CHOSEN, min(2.0, 14 / (size + 1)))]:
        alpha = 1.0 if count == 2 else min(0.6, 0.1 + 25 / (1 + np.sum(members == count)))
        ax.add_collection(
            lines(places[edges[members == count]], colors=colour, linewidths=width, alpha=alpha)
        )
    ax.scatter(points[size:].real, points[size:].imag, s=45, color=_OTHER, edgecolors="white", zorder=3)
    ax.scatter(
        points[:size].real,
        points[:size].imag,
        s=150 if size <= 16 else 70,
        color=_CHOSEN,
        edgecolors="white",
        zorder=3,
    )
    for i, (name, point) in enumerate(zip(_names(source, shown), points, strict=True)):
        _label(ax, name, point, is_chosen=i < size)
    ax.set(xlim=(-2.75, 2.75), ylim=(-2.75, 2.75), aspect="equal")
    ax.set_axis_off()
    count = len(neighbours)
    part = f"the closest {_MOST_NEIGHBOURS} of its" if count > _MOST_NEIGHBOURS else "its"
    return f"with {part} {count:,} neighbour{'s' * (count != 1)}, in a graph of {adjacency.n:,} nodes"


def _circle(count: int, start: float) -> NDArray[np.complex128]:
    angles = start + np.linspace(0, 2 * math.pi, count, endpoint=False)
    return np.asarray(np.exp(1j * angles))


def _label(ax: "Axes", name: str, point: complex, *, is_chosen: bool) -> None:
    """Along the ray from the centre, so that neighbouring labels keep apart. Never upside down."""
    direction = point / abs(point) if point else 1 + 0j
    on_left = direction.real < -1e-9
    upright = len(name) <= 3
    place = point + ((0.13 if is_chosen else 0.08) + 0.08 * upright) * direction
    ax.text(
        place.real,
        place.imag,
        name,
        rotation=0 if upright else math.degrees(np.angle(direction)) + 180 * on_left,
        rotation_mode="anchor",
        horizontalalignment="center" if upright else "right" if on_left else "left",
        verticalalignment="center",
        fontsize=8,
        fontweight="bold" if is_chosen else "normal",
        color="black" if is_chosen else "#3b5266",
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.6},
        parse_math=False,
        usetex=False,
        zorder=4,
    )
