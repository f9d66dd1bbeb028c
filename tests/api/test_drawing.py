"""`draw` shows the right nodes and edges."""

import dataclasses
import io
import itertools
import math

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import nx_mct
from nx_mct.drawing import FIGURE

ANY_RESULT = nx_mct.Result([], 0, 0, True, "k5_mct", "portable", 0, 0, 0.0)


def drawn(G, nodes, **fields):
    result = dataclasses.replace(ANY_RESULT, nodes=list(nodes), weight=len(nodes), **fields)
    ax = nx_mct.draw(G, result, ax=Figure(figsize=(3, 3)).add_subplot())
    ax.figure.savefig(io.BytesIO(), format="svg")
    return ax


def test_a_sparse_graph_shows_the_clique_among_its_neighbours():
    G, clique = nx.karate_club_graph(), [0, 1, 2, 3, 7]
    ax = drawn(G, clique)
    near = nx.node_boundary(G, clique)
    bold = {int(text.get_text()): text.get_fontweight() == "bold" for text in ax.texts}
    assert bold == dict.fromkeys(clique, True) | dict.fromkeys(near, False)
    counts = [len(lines.get_segments()) for lines in ax.collections[:3]]
    assert counts == [G.subgraph(near).size(), nx.cut_size(G, clique), 10]
    assert ax.get_title().startswith("Maximum clique: 5 nodes\n")


def test_a_dense_graph_shows_the_clique_as_a_block():
    G = nx.gnp_random_graph(30, 0.7, seed=1)
    clique = sorted(next(nx.find_cliques(G)))
    ax = drawn(G, clique, optimal=False, upper_bound=20)
    order = [int(label.get_text()) for label in ax.get_yticklabels()]
    cells = ax.images[0].get_array()
    assert order[: len(clique)] == clique
    assert np.array_equal(cells % 2, nx.to_numpy_array(G, order))
    assert np.count_nonzero(cells >= 2) == len(clique) ** 2
    assert "at most 20" in ax.get_title()


def test_a_large_clique_is_sampled():
    ax = drawn(np.ones((700, 700), bool), range(700))
    assert len(ax.images[0].get_array()) <= 600
    assert "clique: 700 nodes" in ax.get_title()


def test_of_a_large_sparse_graph_a_part_is_laid_out():
    ax = drawn(nx.path_graph(5001), range(0, 5001, 2))
    assert [len(dots.get_offsets()) for dots in ax.collections[2:]] == [200, 200]
    assert (
        ax.get_title()
        == "Maximum independent set: 2,501 nodes\nin a part of the graph: 400 of its 5,001 nodes"
    )


def test_a_grid_is_drawn_as_a_grid():
    G = nx.grid_2d_graph(12, 12)
    ax = drawn(G, [(x, y) for x, y in G if (x + y) % 2])
    lengths = [math.dist(*edge) for edge in ax.collections[0].get_segments()]
    points = np.concatenate([dots.get_offsets() for dots in ax.collections[2:]])
    assert (len(lengths), len(points)) == (264, 144)
    assert max(lengths) < 1.3 * min(itertools.starmap(math.dist, itertools.combinations(points, 2)))


@pytest.mark.parametrize("complement", [True, False])
def test_the_title_and_every_label_of_les_miserables_can_be_read(complement):
    G = nx.les_miserables_graph()
    result = nx_mct.solve(G, complement=complement)
    ax = nx_mct.draw(G, result, ax=Figure(**FIGURE).add_subplot())
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in (ax.title, *ax.texts)]
    assert {text.get_text() for text in ax.texts} >= set(result.nodes)
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    upright = [box for box, text in zip(boxes, (ax.title, *ax.texts), strict=True) if not text.get_rotation()]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(upright, 2))


@pytest.mark.parametrize("n", [0, 1, 2])
def test_the_smallest_graphs_are_drawn(n):
    assert len(drawn(nx.complete_graph(n), range(n)).texts) == n


@pytest.mark.parametrize("n", [3, 20])
def test_labels_stay_text(n):
    G = nx.complete_graph([r"$\nothing{$", "\x1b[2J\n", *range(n - 2)])
    ax = drawn(G, list(G))
    assert [text.get_text() for text in (ax.texts or ax.get_yticklabels())][:2] == [
        r"$\nothing{$",
        r"\x1b[2J\n",
    ]


def test_a_result_of_another_graph_is_refused():
    with pytest.raises(ValueError, match="not a node"):
        drawn(nx.path_graph(3), [7])
    with pytest.raises(ValueError, match="neither a clique nor an independent set"):
        drawn(nx.path_graph(3), [0, 1, 2])
    with pytest.raises(TypeError, match="must be a collection of nodes"):
        nx_mct.draw(nx.path_graph(3), 2)


def axes(size=3):
    return Figure(figsize=(size, size), layout="constrained").add_subplot()


@pytest.mark.parametrize(
    ("nodes", "title"),
    [
        ([1, 0], "Clique: 2 nodes"),
        ({0, 2, 4}, "Independent set: 3 nodes"),
        ((1, 2, 3), "Vertex cover: 3 nodes"),
    ],
)
def test_a_plain_list_of_nodes_claims_no_optimum(nodes, title):
    assert nx_mct.draw(nx.path_graph(5), nodes, ax=axes()).get_title().startswith(title + "\n")


def test_nodes_are_drawn_at_the_given_points():
    G, points = nx.path_graph("abc"), [[0, 0], [1, 5], [2, 1]]
    for pos in (points, np.array(points), dict(zip("cba", points[::-1], strict=True))):
        ax = nx_mct.draw(G, ["c", "b"], ax=axes(), pos=pos)
        others, inside, *dots = ax.collections
        assert [dot.get_offsets().tolist() for dot in dots] == [points[:1], points[1:]]
        assert np.array_equal([*others.get_segments(), *inside.get_segments()], [points[:2], points[1:]])
    with pytest.raises(KeyError, match="no point for node 'b'"):
        nx_mct.draw(G, ["a"], pos={"a": (0, 0)})
    with pytest.raises(ValueError, match="each of 3 nodes"):
        nx_mct.draw(G, ["a"], pos=np.eye(3))
    with pytest.raises(ValueError, match="node 'c' is not finite"):
        nx_mct.draw(G, ["a"], pos=[*points[:2], [0, np.nan]])


@pytest.mark.parametrize(
    ("size", "weight"), [(7, 1234567.1234567891), (2, 10**400), (4, 1.2345678912345e-300)]
)
@pytest.mark.parametrize("G", [nx.path_graph(9), nx.complete_graph(30)])
def test_a_long_title_fits(G, size, weight):
    result = dataclasses.replace(
        ANY_RESULT, nodes=[0, 1], weight=weight, upper_bound=3 * weight, optimal=False
    )
    ax = nx_mct.draw(G, result, ax=axes(size))
    ax.figure.draw_without_rendering()
    box = ax.title.get_window_extent()
    assert all(ax.figure.bbox.contains(*corner) for corner in box.corners())
    assert "at most" in ax.get_title()
