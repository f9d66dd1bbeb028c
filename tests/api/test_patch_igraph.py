"""igraph's own methods, with nx-mct behind them."""

import inspect
import io
import math

import igraph
import pytest
from support.clique_lists import canonical, small_graphs
from support.forms import as_igraph

import nx_mct

NUMBERS = ["clique_number", "independence_number"]
LARGEST = ["largest_cliques", "largest_independent_vertex_sets"]
BOUNDED = ["cliques", "maximal_cliques", "independent_vertex_sets", "maximal_independent_vertex_sets"]

pytestmark = pytest.mark.usefixtures("both_ways")


@pytest.fixture(autouse=True)
def _patched():
    before = dict(vars(igraph.Graph))
    nx_mct.patch_igraph()
    nx_mct.patch_igraph()
    yield
    for name in [*NUMBERS, *LARGEST, *BOUNDED]:
        delattr(igraph.Graph, name)
    igraph.Graph.omega, igraph.Graph.alpha = before["omega"], before["alpha"]


def test_the_signatures_and_help_are_igraphs():
    for name, original in [
        *((name, name) for name in NUMBERS + LARGEST + BOUNDED),
        ("omega", NUMBERS[0]),
        ("alpha", NUMBERS[1]),
    ]:
        ours, theirs = getattr(igraph.Graph, name), getattr(igraph.GraphBase, original)
        assert (ours.__module__, ours.__doc__) == ("nx_mct.igraph_methods", theirs.__doc__)
        parameters = list(inspect.signature(ours).parameters.values())[1:]
        assert [(p.name, p.default) for p in parameters] == [
            (p.name, p.default) for p in inspect.signature(theirs).parameters.values()
        ]


def test_the_answers_are_igraphs():
    for g in map(as_igraph, small_graphs(25, 4, most=12)):
        simple = g.copy()  # igraph's own independence number is wrong with loops and parallel edges
        g.add_edges([(v, v) for v in range(0, g.vcount(), 4)] + g.get_edgelist()[::3])
        assert [g.omega(), g.alpha()] == [getattr(igraph.GraphBase, name)(simple) for name in NUMBERS]
        for name in LARGEST + BOUNDED:
            for bounds in [(), (2,), (2, 3), (0, 1)] if name in BOUNDED else [()]:
                ours, theirs = getattr(g, name)(*bounds), getattr(igraph.GraphBase, name)(simple, *bounds)
                assert canonical(ours) == canonical(theirs)
                assert all(type(each) is tuple for each in ours)
                if "independent" in name:
                    assert ours == (theirs if name == "independent_vertex_sets" else sorted(ours))


@pytest.mark.parametrize("name", BOUNDED)
def test_max_results(name):
    method = getattr(igraph.Graph.Famous("Petersen"), name)
    every = method(max_results=math.inf)
    assert every == method()
    for count in (0, 1, 3, 12.0):
        some = method(max_results=count)
        assert len(set(some)) == count
        assert set(some) <= set(every)
    with pytest.raises(ValueError, match="max_results"):
        method(max_results=-2)
    assert method(3, 2) == method(10**30) == []


def test_single_vertices_of_a_huge_graph_need_no_complement():
    assert len(igraph.Graph.Ring(300_000).independent_vertex_sets(max=1)) == 300_000


def test_a_file_gets_a_line_for_each_clique(tmp_path):
    g, path, text = igraph.Graph([(0, 1), (1, 2), (0, 2), (2, 3)], n=5), tmp_path / "cliques", io.StringIO()
    for file in path, str(path), bytes(path):
        assert g.maximal_cliques(2, 0, file) is None
        assert sorted(path.read_text().splitlines()) == ["0 1 2", "2 3"]
    for mode in "w", "wb":
        with path.open(mode) as file:
            g.maximal_cliques(max=1, file=file)
            assert path.read_text() == "4\n"
    nx_mct.igraph.maximal_cliques(g, 3, file=text)
    assert text.getvalue() == "0 1 2\n"
    with pytest.raises(ValueError, match="at least 0"):
        g.maximal_cliques(-1, file=path)
    assert path.read_text() == "4\n"


@pytest.mark.parametrize("name", NUMBERS + LARGEST + BOUNDED)
def test_directions_are_ignored_with_one_warning(name):
    g = igraph.Graph.Famous("Bull")
    with pytest.warns(RuntimeWarning, match="directions") as caught:
        assert getattr(g.as_directed("arbitrary"), name)() == getattr(g, name)()
    assert [warning.filename for warning in caught] == [__file__]
