"""A picture of a result."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nx_mct import layouts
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
# Beyond these numbers of nodes, rows or edges, a picture is a blur.
_MOST_DENSE_EDGES = 150
_MOST_IN_CIRCLE = 50
_MOST_NEIGHBOURS = 48
_MATRIX_ROWS = 150
_MOST_MATRIX_ROWS = 600
_MOST_LABELLED_ROWS = 50
_MOST_PLACED_EDGES = 50_000
_MOST_SPREAD = 400
_LABEL_POINTS = 8
_LABELS_FRACTION = 0.55  # Labels take at most this fraction of the radius of a picture of a neighbourhood.
_LABEL_STYLE: dict[str, Any] = {
    "bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.6},
    "parse_math": False,
    "usetex": False,
    "in_layout": False,  # Labels lie within the axes, so the layout need not make room for them.
    "zorder": 4,
}
_TITLE_POINTS, _POINTS_PER_INCH = 11, 72
_TITLE_FRACTION = 0.92  # Text may use this fraction of the axes' width, since the layout may yet narrow them.
_MOST_DIGITS = 12


def import_matplotlib(module: str) -> Any:
    return import_extra(f"matplotlib.{module}", "a picture")


def draw(G: Any, result: Result | Iterable[Any], *, ax: "Axes | None" = None, pos: Any = None) -> "Axes":
    """Draws the clique (or independent set) of a result with matplotlib.

    A clique is highlighted in its neighbourhood, and an independent set or a cover in a layout of the graph.
    If the graph is dense, or the clique is large, it is a block of the reordered adjacency matrix. Of a
    large graph, only a part is shown.

    Parameters
    ----------
    G : graph
        What `solve` was given.
    result : Result or nodes
        What it returned, or the nodes of any clique, independent set or vertex cover.
    ax : matplotlib Axes, optional
        Where to draw. By default, a new figure.
    pos : mapping or (n, 2) array, optional
        A point for each node, as NetworkX's layouts give. The whole graph is then drawn at those points.

    Returns
    -------
    Axes
        ``ax.figure.savefig(path)`` saves the picture.
    """
    source = load(G)
    chosen = np.sort(source.vertices_of(result.nodes if isinstance(result, Result) else result, "the result"))
    adjacency = source.adjacency()
    kind = _kind(adjacency, chosen, may_be_cover=not isinstance(result, Result))
    places = None if pos is None else _places(source, pos)
    if ax is None:
        ax = import_matplotlib("pyplot").figure(**FIGURE).add_subplot()
    others, touching = _by_edges_to(adjacency, chosen)
    is_dense = not adjacency.is_sparse and adjacency.m > _MOST_DENSE_EDGES
    if places is None and kind != "clique" and not is_dense:
        shown = layouts.nearest(adjacency, _MOST_SPREAD)
        places = layouts.spread(_matrix(adjacency, shown))
    else:
        shown = np.arange(adjacency.n, dtype=np.int32)
    if places is not None:
        caption = _draw_at(ax, adjacency, shown, chosen, places)
    elif is_dense or len(chosen) > _MOST_IN_CIRCLE:
        caption = _draw_matrix(ax, source, adjacency, chosen, others)
    else:
        caption = _draw_neighbourhood(ax, source, adjacency, chosen, others[:touching])
    _set_title(ax, f"{_headline(result, kind, len(chosen))}\n{caption}")
    if places is not None and len(named := np.flatnonzero(np.isin(shown, chosen))) <= _MOST_IN_CIRCLE:
        _label_at(ax, _names(source, shown[named]), named.astype(np.int32), places)
    return ax


def _kind(adjacency: Adjacency, chosen: Vertices, *, may_be_cover: bool) -> str:
    if faulty_pair(adjacency, chosen, False) is None:
        return "clique"
    if faulty_pair(adjacency, chosen, True) is None:
        return "independent set"
    rest = np.delete(np.arange(adjacency.n, dtype=np.int32), chosen)
    if may_be_cover and faulty_pair(adjacency, rest, True) is None:
        return "vertex cover"
    raise ValueError("the result is neither a clique nor an independent set of this graph")


def _headline(result: object, kind: str, size: int) -> str:
    text = f"{size:,} node{'s' * (size != 1)}"
    if not isinstance(result, Result):
        return f"{kind.capitalize()}: {text}"
    if result.weight != size:
        text += f", weight {_figure(result.weight, ROUND_HALF_EVEN)}"
    if result.optimal:
        return f"Maximum {kind}: {text}"
    return f"Best {kind} found: {text} (the maximum is at most {_figure(result.upper_bound, ROUND_CEILING)})"


def _figure(value: float, rounding: str) -> str:
    if len(str(exact := Decimal(value if isinstance(value, int) else repr(float(value))))) <= _MOST_DIGITS:
        return f"{value:,}"
    return f"{Context(_MOST_DIGITS, rounding).plus(exact):,}"


def _room(ax: "Axes") -> NDArray[np.float64]:
    """The width and the height of the axes, in points, once the figure is laid out."""
    figure: Any = ax.figure.figure  # `ax.figure` may be a subfigure, and only its parent has a layout.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    ax.apply_aspect()
    return np.array([side * _POINTS_PER_INCH / ax.figure.dpi for side in ax.bbox.size])


def _width(text: str, points: float, weight: str = "normal") -> float:
    font = import_matplotlib("font_manager").FontProperties(size=points, weight=weight)
    measure = import_matplotlib("textpath").text_to_path.get_text_width_height_descent
    # Measuring a letter that the font lacks would warn, so an M of about the same width stands in for it.
    lines = re.sub(r"[^\0-\u052f]", "M", text).split("\n")
    return float(max(measure(line, font, False)[0] for line in lines))


def _set_title(ax: "Axes", title: str) -> None:
    """Breaks a title that is wider than the axes before its bracket, and then shrinks it until it fits."""
    room = _TITLE_FRACTION * _room(ax)[0]
    if _width(title, _TITLE_POINTS) > room:
        title = title.replace(" (", "\n(")
    ax.set_title(title, fontsize=_TITLE_POINTS * min(1.0, room / _width(title, _TITLE_POINTS)))


def _places(source: Source, pos: Any) -> NDArray[np.float64]:
    nodes = source.labels_of(range(source.n))
    if hasattr(pos, "columns"):  # a DataFrame's rows are its nodes
        pos = dict(zip(pos.index, pos.to_numpy(), strict=True))
    if hasattr(pos, "keys"):
        for node in (node for node in nodes if node not in pos):
            raise KeyError(f"pos has no point for node {node!r}")
        pos = [pos[node] for node in nodes]
    try:
        places = np.array(list(pos), np.float64).reshape(len(pos), -1 if len(pos) else 2)
    except (TypeError, ValueError):
        raise TypeError("pos must be a mapping from nodes to points (x, y), or an (n, 2) array") from None
    if places.shape != (source.n, 2):
        raise ValueError(
            f"pos must have a point (x, y) for each of {source.n:,} nodes, not the shape {places.shape}"
        )
    for v in np.flatnonzero(~np.isfinite(places).all(axis=1))[:1]:
        raise ValueError(f"the point of node {nodes[v]!r} is not finite")
    return places


def _draw_at(
    ax: "Axes", whole: Adjacency, vertices: Vertices, chosen: Vertices, places: NDArray[np.float64]
) -> str:
    adjacency = whole if len(vertices) == whole.n else induced(whole, vertices)
    n, is_chosen = adjacency.n, np.isin(vertices, chosen)
    ends = np.column_stack([np.repeat(np.arange(n), np.diff(adjacency.offsets)), adjacency.neighbours])
    edges = ends[ends[:, 0] < ends[:, 1]]
    inside = is_chosen[edges].all(axis=1)
    lines, shown = import_matplotlib("collections").LineCollection, 0
    for part, colour, width in [(edges[~inside], _OTHER, 0.5), (edges[inside], _CHOSEN, 1.5)]:
        part = part[:: max(1, math.ceil(len(part) / _MOST_PLACED_EDGES))]
        alpha = min(1.0 if colour == _CHOSEN else 0.6, 0.1 + 200 / (1 + len(part)))
        ax.add_collection(lines(places[part], colors=colour, linewidths=width, alpha=alpha))
        shown += len(part)
    x, y = places.T
    size = min(45.0, max(1.0, 9000 / max(n, 1)))
    ax.scatter(x[~is_chosen], y[~is_chosen], s=size, color=_OTHER, linewidths=0, zorder=3)
    ax.scatter(x[is_chosen], y[is_chosen], s=2.5 * size, color=_CHOSEN, linewidths=0, zorder=3)
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()
    if n < whole.n:
        return f"in a part of the graph: {n:,} of its {whole.n:,} nodes"
    part_of = f", with {shown:,} of its {len(edges):,} edges" * (shown < len(edges))
    return f"in a graph of {n:,} nodes{part_of}"


def _label_at(ax: "Axes", names: list[str], named: Vertices, places: NDArray[np.float64]) -> None:
    """Puts each label where it covers no other, with a line that leads to its node."""
    room = _room(ax)
    dots = ax.transLimits.transform(places) * room
    sizes = np.array([[_width(name, _LABEL_POINTS, "bold") + 4, _LABEL_POINTS + 3] for name in names])
    offsets = layouts.label_offsets(dots[:_MOST_SPREAD], dots[named], sizes, room)
    line = import_matplotlib("lines").Line2D
    style = {"ha": "center", "va": "center", "fontsize": _LABEL_POINTS, "fontweight": "bold", **_LABEL_STYLE}
    for name, place, offset in zip(names, places[named], offsets, strict=True):
        if offset is not None:
            ax.annotate(name, place, tuple(offset), textcoords="offset points", **style)
            end = place + offset / room * ax.viewLim.size
            ax.add_artist(line(*np.transpose([place, end]), color=_CHOSEN, linewidth=0.7))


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
    # Points are complex numbers. Each outer node goes to the side where its neighbours in the set are.
    inner = _circle(size, math.pi / 2) * (size > 1)
    wishes = np.angle(matrix[size:, :size] @ inner)
    outer = _circle(len(wishes), 0)[np.argsort(np.argsort(wishes, kind="stable"))]
    outer *= np.exp(1j * np.angle(np.sum(np.exp(1j * wishes) / outer)))
    # The set's labels must fit between the two circles, and the other labels outside the outer circle.
    ax.update_datalim([(-1, -1), (1, 1)])
    ax.margins(0)
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()
    names, radius = _names(source, shown), _TITLE_FRACTION * _room(ax).min() / 2
    parts = (names[:size], "bold"), (names[size:], "normal")
    widths = np.array([_width("\n".join(part), _LABEL_POINTS, weight) for part, weight in parts]) / radius
    scale = min(1.0, _LABELS_FRACTION / max(widths.sum(), _LABELS_FRACTION))
    outer_radius = 0.93 - scale * widths[1]
    inner_radius = min(outer_radius * (0.5 if size <= 16 else 0.62), outer_radius - 0.08 - scale * widths[0])
    points = np.concatenate([inner_radius * inner, outer_radius * outer])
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
    for i, (name, point) in enumerate(zip(names, points, strict=True)):
        _label(ax, name, point, scale * _LABEL_POINTS, is_chosen=i < size)
    count = len(neighbours)
    part = f"the closest {_MOST_NEIGHBOURS} of its" if count > _MOST_NEIGHBOURS else "its"
    return f"with {part} {count:,} neighbour{'s' * (count != 1)}, in a graph of {adjacency.n:,} nodes"


def _circle(count: int, start: float) -> NDArray[np.complex128]:
    angles = start + np.linspace(0, 2 * math.pi, count, endpoint=False)
    return np.asarray(np.exp(1j * angles))


def _label(ax: "Axes", name: str, point: complex, points: float, *, is_chosen: bool) -> None:
    """Writes a label along the ray from the centre, never upside down, so that labels keep apart."""
    direction = point / abs(point) if point else 1 + 0j
    on_left = direction.real < -1e-9
    upright = len(name) <= 3
    place = point + ((0.045 if is_chosen else 0.03) + 0.03 * upright) * direction
    ax.text(
        place.real,
        place.imag,
        name,
        rotation=0 if upright else math.degrees(np.angle(direction)) + 180 * on_left,
        rotation_mode="anchor",
        horizontalalignment="center" if upright else "right" if on_left else "left",
        verticalalignment="center",
        fontsize=points,
        fontweight="bold" if is_chosen else "normal",
        color="black" if is_chosen else "#3b5266",
        **_LABEL_STYLE,
    )
