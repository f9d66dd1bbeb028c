"""Two-mode data, and tables of nodes."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from support.graph_files import edge_set, size, text, view
from support.graph_formats import saved, workbook

import nx_mct
from nx_mct import Graph


def frame_of(rows, **options):
    return pd.read_csv(io.StringIO(text(rows)), **options)


def test_konect_declares_two_modes_and_their_sizes(read):
    graph = read(text("% bip unweighted / % 4 3 3 / 1 2 / 2 3 / 3 1 / 1 1"), "out.clubs")
    assert view(graph)[0] == [(side, v) for side in (0, 1) for v in (1, 2, 3)]
    assert size(graph) == (6, 4, 2)
    assert size(read(text("% bip posweighted / % 2 5 3 / 1 2 4 / 2 1 1"), min_score=2)) == (8, 1, 2)
    assert size(read(text("% bip unweighted / 1 2 / 2 3 / 3 1"), bipartite=False)) == (3, 3, 3)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("userId,movieId,rating / 1,2,4 / 2,3,5 / 3,1,3", (6, 3, 2)),
        ("gene_id,disease_id / 1,2 / 2,3 / 3,1", (6, 3, 2)),
        ("paper_id,author_id / 1,2 / 2,3 / 3,1", (6, 3, 2)),
        (",e1,e2,e3 / ann,1,1,1 / bob,1,0,1 / cy,0,1,1", (6, 7, 2)),
        (",e1,e2 / ann,1,1 / bob,1,0 / cy,0,1", (5, 4, 2)),
        (",event1,event2,event3 / ann,1,1,0 / bob,1,0,1 / cy,0,1,1", (6, 6, 2)),
        ("who,e1,e2,e3,e4 / ann,1,1,0,0 / bob,1,0,1,0", (6, 4, 2)),
        ("site,s1,s2,s3 / A,5,0,2 / B,0,3,1 / C,4,0,0", (6, 5, 2)),
        (",e1,e2,e3,Total / ann,1,1,0,2 / bob,1,0,1,2 / Total,2,1,1,4", (5, 4, 2)),
    ],
)
def test_what_could_be_two_mode_is_refused_until_the_user_says(read, rows, expected):
    tables = [frame_of(rows), *[frame_of(rows, index_col=0)] * (rows[0] == ",")]
    jobs = [lambda **options: read(text(rows), **options)]
    jobs += [lambda table=table, **options: Graph.from_table(table, **options) for table in tables]
    for job in jobs:
        with pytest.raises(ValueError, match="bipartite=True"):
            job()
        assert size(job(bipartite=True)) == expected


@pytest.mark.parametrize(
    "rows",
    [
        "user_id,friend_id / 1,2 / 2,3 / 3,1",
        "paper_id,cited_id / 1,2 / 2,3 / 3,1",
        "user,item / ann,bob / bob,cy / cy,ann",
    ],
)
def test_one_kind_of_node_raises_no_doubt(read, rows):
    assert size(read(text(rows))) == size(Graph.from_table(frame_of(rows))) == (3, 3, 3)


def test_labels_get_a_side_only_if_the_sides_clash(read):
    assert view(read(text("a x / b x"), bipartite=True)) == view(read(text("a x / b x")))
    labels, edges = view(
        read(text("p,q,r / 1,2,1 / 2,2,1 / 3,7,0"), columns=("q", "p"), bipartite=True, min_score=1)
    )
    assert labels == [(0, 2), (0, 7), (1, 1), (1, 2), (1, 3)]
    assert edges == edge_set([((0, 2), (1, 1)), ((0, 2), (1, 2))])


@pytest.mark.parametrize("shape", [(4, 4), (5, 7), (7, 5)])
def test_a_matrix_of_any_shape_is_two_mode_on_request(read, shape):
    B = (np.random.default_rng(0).random(shape) < 0.5).astype(int)
    sparse = scipy.sparse.coo_array(B)
    files = [
        saved(np.savetxt, B),
        saved(np.save, B),
        saved(scipy.sparse.save_npz, sparse),
        pd.DataFrame(B).to_csv(),
    ]
    graphs = [(0, read(data, bipartite=True)) for data in files]
    graphs += [(0, Graph.from_table(table, bipartite=True)) for table in (B, pd.DataFrame(B))]
    files = [
        saved(scipy.io.mmwrite, B),
        saved(scipy.io.mmwrite, sparse),
        saved(scipy.io.savemat, {"B": sparse}),
    ]
    for first, graph in graphs + [(1, read(data, bipartite=True)) for data in files]:
        expected = edge_set(((0, u + first), (1, v + first)) for u, v in np.argwhere(B).tolist())
        assert (len(graph), view(graph)[1]) == (sum(shape), expected)


def test_ratings_of_everything_by_everyone_are_scores(read):
    rows = ",x,y,z / a,1,2,3 / b,4,5,1"
    with pytest.raises(ValueError, match="bipartite=True, min_score"):
        read(text(rows), bipartite=True)
    assert size(read(text(rows), bipartite=True, min_score=3)) == (5, 3, 2)


EDGES = "Source,Target / a,b / b,c"
NODES = "Id,Weight / a,1 / b,9 / c,1 / d,1"


@pytest.mark.parametrize(
    "nodes",
    [
        text(NODES),
        text(NODES).replace(",", " ").encode("utf-16"),
        text("People;; / ;; / Town;name;WEIGHT / x;d;1,0 / y;c;1,0 / ;b;9,0 / x;a;1,0"),
        text("#who\tweight / a\t1 / b\t9 / c\t1 / d\t1 / d\t1"),
        text("id,label,weight / 0,a,1 / 1,b,9 / 2,c,1 / 3,d,1"),
        text('"weight" / "a" 1 / "b" 9 / "c" 1 / "d" 1'),
        workbook(edges=[["x", "y"]], nodes=[["id", "weight"], *frame_of(NODES).to_numpy()]),
        frame_of(NODES).to_parquet(),
        frame_of(NODES),
        frame_of(NODES, index_col=0),
    ],
    ids=lambda nodes: ascii(nodes)[:30],
)
def test_a_table_of_nodes_adds_weights_and_isolated_nodes(read, tmp_path, nodes):
    if isinstance(nodes, str | bytes):
        (path := tmp_path / "nodes").write_bytes(nodes.encode() if isinstance(nodes, str) else nodes)
        nodes = path
    for graph in (read(text(EDGES), nodes=nodes), Graph.from_table(frame_of(EDGES), nodes=nodes)):
        result = nx_mct.solve(graph, weight="weight", complement=True)
        assert (view(graph)[0], result.nodes, result.weight) == (list("abcd"), ["b", "d"], 10)


@pytest.mark.parametrize(
    ("edges", "nodes", "labels"),
    [
        ("1 2 / 2 3", "3 / 9 / 1", [1, 2, 3, 9]),
        ("1 2 / 2 3", "Knoten / 9 / 1", [1, 2, 3, 9]),
        ("a,1 / a,b", "z / 7 / a", ["1", "a", "b", "z", "7"]),
        ("Ann Lee,Bo / Bo,Cy", "Ann Lee / Di Fox / Bo", ["Ann Lee", "Bo", "Cy", "Di Fox"]),
        ("p edge 2 1 / e 1 2", "id,age / 2,30 / 3,40", [1, 2, 3]),
        ("source,target", "id / a / b", ["a", "b"]),
        ("FID1 ID1 FID2 ID2 / f 1 g 1", "FID IID / f 1 / f 2", ["f 1", "g 1", "f 2"]),
    ],
)
def test_further_nodes_follow_those_of_the_graph(read, tmp_path, edges, nodes, labels):
    (tmp_path / "nodes").write_text(text(nodes))
    assert view(read(text(edges), nodes=tmp_path / "nodes"))[0] == labels


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ("a,1 / b,9", "needs a header"),
        ("id,weight / x,1 / y,2", "has none of the graph's, such as 'a'"),
        ("id,weight / a,1 / a,2", "'a' twice"),
        ("id,weight / a,1 / Total,1", "looks like totals"),
        ("id,weight / a,1 / ,2", "has no id"),
        ("id weight / a 1 / b c 2", "more columns than the header"),
        ("id,weight / a,1 / b,9", "the weight of node 'c' is None"),
        ("id,weight / a,1 / b,heavy / c,1", "the weight of node 'b' is 'heavy'"),
    ],
)
def test_a_faulty_table_of_nodes_is_named(read, tmp_path, nodes, message):
    (tmp_path / "nodes").write_text(text(nodes))
    with pytest.raises(ValueError, match=message):
        nx_mct.solve(read(text(EDGES), nodes=tmp_path / "nodes"), weight="weight")


def test_other_columns_are_attributes_too(read):
    graph = read(
        "\n".join(nx.generate_edgelist(nx.path_graph(3))), nodes=frame_of("id,Age / 0,1 / 1,2 / 2,3.5")
    )
    assert nx_mct.solve(graph, weight="Age").weight == 5.5
