"""pandas: edge tables, labelled matrices and Series of weights."""

import io
import random
import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support.graph_files import edge_set, view
from support.graph_formats import saved

import nx_mct
from nx_mct import Graph
from nx_mct.files import arrow
from nx_mct.inputs.source import load

pytestmark = pytest.mark.filterwarnings("error")


def seen(G):
    source = load(G)
    return view(Graph._of(source.adjacency(), source.labels_of(range(source.n))))


def table(rows, **options):
    return pd.read_csv(io.StringIO(rows.replace(" / ", "\n")), **options)


@pytest.mark.parametrize("kind", [int, float, "Int64", "uint8", object, str, "string", "category"])
def test_an_edge_table_and_a_labelled_matrix_make_the_round_trip(kind):
    rng = random.Random(str(kind))
    label = str if kind in (str, "string") else int
    for n in (6, 9, 30):
        G = nx.relabel_nodes(nx.gnm_random_graph(n, 2 * n, rng.randrange(99)), lambda v: label(7 * v))
        frame = pd.DataFrame(rng.sample(list(G.edges), 2 * n), columns=["a", "b"]).astype(kind).assign(w=0.5)
        labels, edges = seen(frame)
        assert (labels, edges) == (sorted(v for v in G if G[v]), edge_set(G.edges))
        assert set(map(type, labels)) == {label}
        assert view(Graph.from_table(frame[["w", "b", "a"]], "a", "b")) == (labels, edges)
        matrix = nx.to_pandas_adjacency(G, rng.sample(list(G), n)).astype(kind if label is int else bool)
        for form in (matrix, matrix.iloc[:, ::-1], matrix.rename(columns=str).reset_index()):
            assert seen(form) == (matrix.index.tolist(), edges)


@pytest.mark.parametrize(
    ("frame", "labels", "edges"),
    [
        (table("FID1,IID1,FID2,IID2,PI_HAT / 0,a,0,b,.5 / 0,a,0,c,.5"), "abc", 2),
        (table("#FID1,ID1,FID2,ID2 / f,1,g,1"), ["f 1", "g 1"], 1),
        (table("#Interaction ID,Interactor A,Interactor B / 103,7,8 / 117,8,9"), [7, 8, 9], 2),
        (table("index,a,b / 9,5,6 / 3,6,7 / 2,5,7"), [5, 6, 7], 3),
        (table(",a,b / 0,5,6 / 1,6,7"), [5, 6, 7], 2),
        (table("weight,target,source / 1,b,a / 2,c,b"), "abc", 2),
        (table("a,b,c / 0,1,1 / 1,0,0 / 1,0,0"), "abc", 2),
        (table("a,b,c / 0,7,2 / 7,0,0 / 2,0,0"), "abc", 2),
        (table("a,b,w / 0,1,2 / 1,2,3 / 2,3,4"), [0, 1, 2, 3], 3),
        (table("a,b / 6000000,6000001"), [6000000, 6000001], 1),
        (pd.DataFrame([["c", "d"], ["a", "b"]]), "abcd", 2),
        (pd.DataFrame([[0, 5], [5, 0]]), [0, 1], 1),
        (table("e,p,q,weight / x,5,6,2 / y,6,7,3", index_col=0), [5, 6, 7], 2),
        (pd.DataFrame([(1, 2), (2, 3)]), [1, 2, 3], 2),
        (table("interaction,name / pp,a (pp) b / pp,b (pp) c"), "abc", 2),
        (table(",a,b,All / a,0,1,1 / b,1,0,1 / All,1,1,2", index_col=0), "ab", 1),
        (pd.DataFrame([[0, 1], [1, 0]]), [0, 1], 1),
        (pd.DataFrame([[1, 2], [2, 3]], [7, 8]), [1, 2, 3], 2),
        (pd.DataFrame([[1, 2, 0.5], [2, 3, 0.5]]), [1, 2, 3], 2),
        (pd.DataFrame({"a": [2, 1], "b": ["y", "x"]}), [1, 2, "x", "y"], 2),
        (pd.DataFrame({"a": [(1, 0), (0, 0)], "b": [(0, 0), (0, 1)]}), [(0, 0), (0, 1), (1, 0)], 2),
        (pd.DataFrame({"a": [9, 3, 9], "b": np.uint8([3, 0, 5])}), [0, 3, 5, 9], 3),
        (pd.DataFrame({"a": [9, 3, 9], "b": [3, -1, 5]}), [-1, 3, 5, 9], 3),
        (pd.DataFrame({"a": [2**63 + 1], "b": [2**63 - 1]}), [2**63 - 1, 2**63 + 1], 1),
        (pd.DataFrame({"a": [2**60 + 1], "b": [0.5]}), [0.5, 2**60 + 1], 1),
        (pd.DataFrame(columns=["a", "b", "w"]), "", 0),
        (pd.DataFrame(), "", 0),
    ],
)
def test_columns_are_chosen_as_in_files(frame, labels, edges):
    found = seen(frame)
    assert (found[0], len(found[1])) == (list(labels), edges)


@pytest.mark.parametrize(
    ("frame", "error", "message"),
    [
        (table("p,q,r / 0,5,6 / 1,6,7 / 2,5,7"), ValueError, "from_table.*0 'p', 1 'q', 2 'r'"),
        (table("day,p,q / 1,c,b / 1,a,b / 2,a,d"), ValueError, "look unlike nodes"),
        (table("p,q,r / .5,1,2 / .7,2,3"), ValueError, "look unlike nodes"),
        (table("a,b / 1,2 / 2, / 3,4"), ValueError, "column 'b' has no value in row 1"),
        (
            pd.DataFrame([[1, 2, 3], [2, 3, 4], [3, 4, 5]]),
            ValueError,
            r"could be 3 edges.*from_table\(frame, 0, 1\)",
        ),
        (table("p,q,r,s / 0,0,3,0 / 0,0,0,2 / 4,0,0,0"), ValueError, "looks like a matrix"),
        (table("date,customer,shop / 20240102,1,901 / 20240103,3,902"), ValueError, "source, target"),
        (table("Id,Label,born / p0,p0,1900 / p1,p1,1901"), ValueError, "a table of nodes"),
        (table("a / 1 / 2"), ValueError, "needs two columns"),
        (table(",x,y,z / a,0,1,1 / b,1,0,1", index_col=0), ValueError, "looks like a matrix"),
        (table(",a,b / a,0, / b,1,0", index_col=0), ValueError, r"cell \('a', 'b'\) of the matrix is NaN"),
        (table(",a,b / a,0,0 / b,1,0", index_col=0), ValueError, "not symmetric"),
        (table(",a,b / a,x,y / b,y,x", index_col=0), TypeError, "does not hold numbers"),
        (pd.DataFrame(np.eye(2), ["a", "a"], ["a", "a"]), ValueError, "the label 'a' twice"),
        (pd.DataFrame({"a": [1, 2], "b": ["2", "3"]}), ValueError, "2 and '2' could be one node or two"),
        (pd.DataFrame({"a": [[1]], "b": [2]}), TypeError, "column 'a' has a value that cannot be a node"),
    ],
)
def test_a_doubtful_or_faulty_frame_is_refused(frame, error, message):
    with pytest.raises(error, match=message):
        nx_mct.solve(frame)


def test_from_table_names_wrong_arguments():
    frame = table("a,b / 1,2")
    with pytest.raises(KeyError, match="no column 'c'"):
        Graph.from_table(frame, "a", "c")
    with pytest.raises(ValueError, match="both the column 'a'"):
        Graph.from_table(frame, "a", "a")
    with pytest.raises(TypeError, match="both source and target"):
        Graph.from_table(frame, "a")
    with pytest.raises(TypeError, match="not list"):
        Graph.from_table([(1, 2)])


@pytest.mark.parametrize("label", [int, "n{}".format])
def test_polars_arrow_parquet_and_feather_are_read_as_the_dataframe_is(read, monkeypatch, label):
    monkeypatch.setattr(arrow, "_PIECE_ROWS", 16)
    edges = [(label(u), label(v), u % 7) for u, v in nx.gnm_random_graph(30, 90, 1).edges]
    frame = pd.DataFrame(edges, columns=["p", "q", "r"])
    files = frame.to_parquet(row_group_size=10), saved(frame.to_feather, chunksize=7)
    for other in (pl.DataFrame(edges, list("pqr"), orient="row"), pa.Table.from_pandas(frame)):
        assert seen(other) == seen(frame)
        assert view(Graph.from_table(other, min_score=5)) == view(Graph.from_table(frame, min_score=5))
    for data in files:
        assert view(read(data)) == seen(frame)
        assert view(read(data, columns=("q", 0), min_score=5)) == view(Graph.from_table(frame, min_score=5))
        with pytest.raises(ValueError, match="graph: the table has no column 'z'"):
            read(data, columns=("p", "z"))
        with pytest.raises(ValueError, match="graph: the table has no column 3"):
            read(data, columns=(0, 3))


def test_the_order_of_rows_does_not_choose_the_clique():
    frame = table("x,y / a,b / c,d")
    assert nx_mct.max_clique(frame) == nx_mct.max_clique(frame[::-1])
    assert sorted(nx_mct.maximal_cliques(frame)) == [["a", "b"], ["c", "d"]]


def test_a_series_is_aligned_by_label():
    frame = nx.to_pandas_adjacency(nx.path_graph(3), [2, 1, 0])
    assert nx_mct.max_clique(frame, weight=pd.Series({0: 9, 1: 1, 2: 1})) == [1, 0]
    assert load(frame, pd.Series([1, 2, 3, np.nan, 5], [0, 1, 2, 7, 7])).weights == [3, 2, 1]
    assert load(frame, pd.Series([2**62 + 1, 1, 2, None], dtype="Int64")).weights == [2, 1, 2**62 + 1]
    assert load(nx.grid_2d_graph(1, 2), pd.Series({(0, 1): 5, (0, 0): 4})).weights == [4, 5]
    with pytest.raises(KeyError, match=r"node 0 .* aligned by label.*to_numpy"):
        load(np.eye(2), pd.Series({"a": 1, "b": 2}))
    with pytest.raises(ValueError, match="node 1 is in the index of the weights more than once"):
        load(frame, pd.Series(1, [0, 1, 1, 2]))
    with pytest.raises(ValueError, match="the weight of node 1 is <NA>"):
        load(frame, pd.Series([1, None, 2], dtype="Int64"))


def lines_run(job):
    count = 0

    def trace(*_):
        nonlocal count
        count += 1
        return trace

    job()  # its imports
    before = sys.gettrace()
    sys.settrace(trace)
    try:
        job()
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize("kind", [int, str])
def test_rows_and_weights_take_no_python_loop(kind):
    n = 30_000
    frame = pd.DataFrame({"p": np.arange(n), "q": np.arange(n) + 1}).astype(kind).assign(w=3)
    assert lines_run(lambda: Graph.from_table(frame)) < n
    assert lines_run(lambda: Graph.from_table(frame, min_score=4)) < n
    graph = Graph.from_table(frame)
    for values in (np.arange(n + 1), np.ones(n + 1, bool), np.ones(n + 1, np.float32)):
        for weight in (values, pd.Series(values, graph._labels[::-1])):
            assert lines_run(lambda weight=weight: load(graph, weight)) < n
