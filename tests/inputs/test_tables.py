"""A table gets the one reading that fits it, or a message with the option that settles the doubt."""

import io
import random
import re
import sys
from itertools import combinations, product

import networkx as nx
import pandas as pd
import pytest
from support.graph_files import edge_set, lines, size, text, view
from support.graph_formats import workbook

import nx_mct
from nx_mct import read_graph
from nx_mct.files import unpacking

BIOGRID = "#BioGRID Interaction ID|Entrez Gene Interactor A|Entrez Gene Interactor B|BioGRID ID Interactor A|"
BIOGRID += 'BioGRID ID Interactor B|Notes / 1|-|5|7|8|"5 prime / 2|5|-|8|9|x / 3|-|-|7|9|"y" z'


@pytest.mark.parametrize(
    ("rows", "labels", "edges"),
    [
        ("FID1 IID1 FID2 IID2 PI_HAT / 0 a 0 b .5 / 0 a 0 c .5 / 0 b 0 c .5", "abc", 3),
        ("#FID1\tIID1\tFID2\tIID2\tKINSHIP / 0\ta\t0\tb\t.5 / 0\ta\t0\tc\t.5", "abc", 2),
        ("  FID1  IID1  FID2  IID2  RT /     1     1     2     2  UN", [1, 2], 1),
        ("#IID1 IID2 KINSHIP / a b .2", "ab", 1),
        ("FID1 ID1 FID2 ID2 Kinship / f 1 g 1 .2", ["f 1", "g 1"], 1),
        ("FID ID1 ID2 Kinship / f 1 2 .2 / g 1 2 .2", ["f 1", "f 2", "g 1", "g 2"], 2),
        ("FID1 IID1 FID2 IID2 PI_HAT", "", 0),
        ("#Interaction ID,Interactor A,Interactor B / 103,7,8 / 117,8,9 / 250,7,9", [7, 8, 9], 3),
        (BIOGRID.replace("|", "\t"), [7, 8, 9], 3),
        ("index,a,b / 9,5,6 / 3,6,7 / 2,5,7", [5, 6, 7], 3),
        ("edge_id,x,y,weight / 9,5,6,1 / 3,6,7,1", [5, 6, 7], 2),
        ("# time source target / 9 5 6 / 9 6 7", [5, 6, 7], 2),
        ("id,parent,weight / 1,0,7 / 2,0,8 / 3,1,9", [0, 1, 2, 3], 3),
        ("0,a,b / 1,b,c / 2,a,c", "abc", 3),
        (",0,1 / 0,5,6 / 1,6,7", [5, 6, 7], 2),
        (",a,b,c / a,4,2,3 / b,2,0,5 / c,3,5,1", "abc", 3),
        (",a,b,c / c,1,0,- / a,-,0,1 / b,0,-,0", "abc", 1),
        (",a,b,c / a / b,1 / c,1,0", "abc", 2),
        ("Ties,,, / ,u,v,w / u,0,1,0 / v,0,0,1 / w,0,0,0", "uvw", 2),
        ('"","X1","a.b" / "1",0,1 / "a-b",1,0', ["1", "a-b"], 1),
        ("0 1 1 / 1 0 1 / 1 1 0", [0, 1, 2], 3),
        ("70,80,90 / 0,1,1 / 1,0,0 / 1,0,0", [70, 80, 90], 2),
        ("a b c d / b / c / d", "abcd", 3),
        ("0 3 4 / 1 2 3 / 2 1 3 4 / 3 0 1 2 4 / 4 0 2 3", [0, 1, 2, 3, 4], 7),
        ("V1,V2 / ann,bob / bob,cat", ["ann", "bob", "cat"], 2),
        ("interaction,name,score / pp,a (pp) b,0.9 / pp,b (pp) c,0.8 / pp,a (pp) c,0.7", "abc", 3),
        ("CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2 / 0 0 a 0 0 b 0.9 / 0 0 a 0 0 c 0.8", "abc", 2),
        ("# Nodes: 5 Edges: 2 / 0 1 / 1 4", range(5), 2),
        ("# Nodes: 3 Edges: 2 / # FromNodeId\tToNodeId / 7\t10 / 10\t40", [7, 10, 40], 2),
        ("% 2 5 5 / 1 2 / 2 4", range(1, 6), 2),
        (",a,b,c,Sum / a,0,1,1,2 / b,1,0,0,1 / c,1,0,0,1 / Sum,2,1,1,", "abc", 2),
        ("2 / a / b 0.2", "ab", 1),
        ("% sym unweighted / % 2 5 5 / 1 2 / 2 4", range(1, 6), 2),
        (",a,b,c,Total / a,0,1,1,2 / b,1,0,0,1 / c,1,0,0,1 / Total,2,1,1,4", "abc", 2),
        (";a;b;c;Summe / a;0;1;1;2 / b;1;0;0;1 / c;1;0;0;1 / Summe;2;1;1;4", "abc", 2),
        (",a,b,Total / a,0,0,1 / b,0,0,1 / Total,1,1,0", ["a", "b", "Total"], 2),
        (",a,b,c,,note / a,0,1,1 / b,1,0,0 / c,1,0,0", "abc", 2),
        ("3 / a / b 0.2 / c 0.4 0.1", "abc", 3),
        ("3 / a 0 / b 0.2 0 / c 0 0.1 0", "abc", 2),
        ("3 / a 0.2 0 / b 0.1 / c", "abc", 2),
        ("a b c / a 0 1 0 / b 0 1 / c 0", "abc", 2),
        ("0 / 1 0 / 1 1 0 / 0 0 1 0", range(4), 4),
        ("1 / 1 0 / 0 0 1", range(4), 3),
        ("0 1 1 0 / 0 1 0 / 0 1 / 0", range(4), 4),
        ("a,b / b,c / #a,c / #1,2", "abc", 2),
        ("3 4 / 1 2 / 2 3", [1, 2, 3, 4], 3),
        ("1 4 2 / 3 4 1 / 1 2 1", [1, 2, 3, 4], 3),
        ("3 / 0 1 1 / 1 0 0 / 1 0 0", [0, 1, 2], 2),
        ("0,1,2 / 0,1,1 / 1,0,1 / 1,1,0", [0, 1, 2], 3),
        ("0 1 2 3 / 1 0 2 3 / 2 0 1 3 / 3 0 1 2", [0, 1, 2, 3], 6),
        ("3 / 0 1 2 / 1 0 / 2 0", [0, 1, 2], 2),
        ("node,neighbours / a,b,c / b,a / c,a", "abc", 2),
        ("1: 2 3 / 2: 1 3 / 3: 1 2", [1, 2, 3], 3),
        ("3 / 2 1 2 / 2 0 2 / 2 0 1", [0, 1, 2], 3),
        ("a 1 / b {} / b 0", "ab", 1),
        ("3 6 / 0 1 / 0 2 / 1 2", [0, 1, 2], 3),
        ("4 2 / 1 2 0.5 / 2 3 0.5", [1, 2, 3, 4], 2),
        ("4 4 2 / 1 2 / 2 3", [1, 2, 3, 4], 2),
        ("3 2 / a b / b c", "abc", 2),
        ("5 / 2 / 0,1 / 1,0", [0, 1, 2, 3, 4], 1),
        ("5 / 0 1 / 1 2", [0, 1, 2, 3, 4], 2),
        ("6 / 1 2 / 1 3 / 1 4 / 2 3 / 2 4 / 3 4", [1, 2, 3, 4], 6),
        ("3 / 0 1 / 1 1 / 2 0 / 0 1", [0, 1, 2], 1),
        ("Saved today, by me / who whom n t / a b 5 1 / b c 6 1 / a c 2 1", "abc", 3),
        ("who,whom,n / a,b,about 5 / c,d,6 / d,e,2 / c,e,1", "abcde", 4),
        ("Wer,Wen,Zahl 1 / a,b,about 5 / b,c,6 / a,c,2 / c,d,1", "abcd", 4),
        ("4 4 1 / 2 3", [1, 2, 3, 4], 1),
        ("4 1 / 102 103 3", [102, 103], 1),
        ("c d 7,6 / a c 6,8 / a d 9,9 / d b 8,4", "cdab", 4),
        ("1,2,3,4 / 1,,1.75,, / 2,1.75,,, / 3,,,,2.0 / 4,,,2.0,", [1, 2, 3, 4], 2),
        ("c,b,0.1,0,x,390 / b,a,0.2,1,x,461 / d,a,0.8,1,z,203", "cbad", 3),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_the_one_reading_that_fits_is_taken(read, rows, labels, edges):
    found = view(read(text(rows)))
    assert (found[0], len(found[1])) == (list(labels), edges)


@pytest.mark.parametrize(
    ("rows", "option", "meant", "as_edges"),
    [
        ("0,5,6 / 1,6,7 / 2,5,7", {"columns": (1, 2)}, (3, 3), (5, 3)),
        ("0,0,1 / 1,0,2 / 2,1,2 / 3,2,3", {"columns": (1, 2)}, (4, 4), (4, 3)),
        ("1,1,2 / 2,1,3 / 3,2,3", {"columns": (1, 2)}, (3, 3), (3, 2)),
        ("e9,1,2 / e4,1,3 / e7,2,3", {"columns": (1, 2)}, (3, 3), (5, 3)),
        ("1 pp 2 / 1 pd 3 / 2 pd 3", {"columns": (0, 2)}, (3, 3), (4, 3)),
        ("a has x / a has y / b has x / b has z", {"columns": (0, 2)}, (5, 4), (3, 2)),
        ("0 1 2 / 1 2 .5 / 2 3 .5 / 1 3 .5", {"format": "table"}, (3, 3), (4, 4)),
        ("0 pp 1 / 2 pp 3 / 4 pd 5", {"columns": (0, 2)}, (6, 3), (5, 3)),
        ("900,1,2 / 900,2,3 / 920,1,2 / 920,3,4", {"columns": (1, 2)}, (4, 3), (5, 4)),
        ("1,1,2 / 2,2,2 / 3,2,3 / 4,3,1", {"columns": (1, 2)}, (3, 3), (4, 2)),
        ("Friends in 2024 /  / ann bob 1 / bob cy 2", {"format": "table"}, (3, 2), (5, 3)),
        ("3 1 / 0 1", {"format": "counted"}, (3, 1), (3, 2)),
        ("0,1 / 100,107 / 101,106 / 102,104", {"format": "table"}, (6, 3), (8, 4)),
        ("1 pp 2 / 2 pp 2 / 2 pd 3 / 3 pp 1", {"columns": (0, 2)}, (3, 3), (5, 4)),
        ("1 pp 2 / 2 pp 3 / 1 pp 3", {"columns": (0, 2)}, (3, 3), (3, 2)),
        ("0 a 0 b .5 / 0 a 0 c .5 / 0 b 0 c .5", {"columns": (1, 3)}, (3, 3), (3, 2)),
        ("0.5,1,2 / 0.7,2,3 / 0.1,1,4", {"columns": (1, 2)}, (4, 3), (5, 3)),
        ("red fox elk / grey owl elk / red fox yak / grey owl yak", {"columns": (0, 2)}, (4, 4), (4, 2)),
        ("1,10,11 / 2,10,12 / 3,12,13 / 4,12,14", {"columns": (1, 2)}, (5, 4), (6, 4)),
        ("date,p,q / 20240102,1,901 / 20240102,2,901 / 20240103,3,902", {"columns": (1, 2)}, (5, 3), (5, 3)),
        ("2020,1,2 / 2020,2,3 / 2021,3,4", {"columns": (1, 2)}, (4, 3), (5, 3)),
        ("2024-01-02,a,x / 2024-01-02,b,x / 2024-01-03,b,x", {"columns": (1, 2)}, (3, 2), (4, 3)),
        ("1\tbinds\t2,x / 2\tblocks\t3,x / 1\tcuts\t3,x", {"columns": (0, 2)}, (4, 3), (5, 3)),
        ("0,1 / 2,3 / 3,4 / 2,4", {"format": "table"}, (3, 3), (5, 4)),
        ("0 1 / 2 3 / 3 4 / 2 4", {"format": "table"}, (3, 3), (5, 4)),
        ("tag,user / #ai,ann / #ml,bob / ann,bob", {"format": "table"}, (4, 3), (2, 1)),
        ("2 1 0 / 1 3 1 / 0 1 2", {"format": "matrix"}, (3, 2), (4, 3)),
        ("0,1 / 5,6 / 6,7 / 5,7", {"format": "table"}, (3, 3), (5, 4)),
        ("Wer,Wen / ann,bob / bob,cat", {"format": "table"}, (3, 2), (5, 3)),
        ("4 3 / 1 2 / 2 3 / 1 4", {"format": "counted"}, (4, 3), (4, 4)),
        ("4 2 / 0 1 / 1 0 / 1 2 / 2 1", {"format": "counted"}, (4, 2), (4, 3)),
        ("2024 / 1 2 / 2 3", {"format": "counted"}, (2024, 2), (3, 2)),
        ("0 2 3 / 2 0 5 / 3 5 0", {"format": "matrix"}, (3, 3), (4, 2)),
        ("a b c d / b c / c d", {"format": "adjlist"}, (4, 5), (4, 3)),
        ("1 2 3 / 2 3 4 / 3 4 / 4 1", {"format": "adjlist"}, (4, 6), (4, 4)),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_two_readings_are_both_named_and_each_option_gives_its_own(read, rows, option, meant, as_edges):
    ((name, value),) = option.items()
    cure = "columns=(A, B)" if name == "columns" else f"{name}={value!r}"
    with pytest.raises(ValueError, match=re.escape(cure)) as caught:
        read(text(rows))
    assert "format='edgelist'" in str(caught.value)
    assert size(read(text(rows), **option))[:2] == meant
    assert size(read(text(rows), format="edgelist"))[:2] == as_edges


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (",a,b,c / a,0,1,1 / b,1,0,1", "cut off: it has 2 of the matrix's 3 rows"),
        (",a,b,c / a,0,1,1 / b,1,0,NA / c,1,1,0", "line 3: the matrix has 'NA'"),
        (",x,y,z / a,0,1,1 / b,1,0,1", "looks like a matrix"),
        (",x,y,z / a,0.5,1,1 / b,1,0.25,1", "looks like a matrix"),
        ("p q r / a 0 1 1 / b 1 0 0 / c 1 0 1 / d 0 0 1", "looks like a matrix"),
        (",x,y / 1,0,1 / 2,1,0 / 3,1,1", "looks like a matrix"),
        ("0 1 1 0 1 / 1 0 1 1 0 / 1 1 0 0 0", "looks like a matrix"),
        ("d,c,b,a, / 0,0,.5,0,a / 0,0,0,.5,b / .5,0,0,0,c / 0,.5,0,0,d", "looks like a matrix"),
        ("5 / 9 / 0 1 / 1 2", "cut off: it has 2 of the 9 edges"),
        ("2 3 2 / 1 3 / 2 1", "not square"),
        ("Id,Label,born / p0,p0,1900 / p1,p1,1901", "a table of nodes.*nodes="),
        ("name,weight / ann,3 / bob,4", "a table of nodes"),
        (",a,b,c / a,0,1,1 / b,1,0,0,,oops / c,1,0,0", "line 3: the matrix has 'oops', in column 6"),
        (",a,b,c / a,0,1,1,7 / b,1,0,0 / c,1,0,0", "line 2: the matrix has '7', in column 5"),
        (",a,b,c,note / a,0,1,1 / b,1,0,0 / c,1,0,0", "none for 'note'"),
        (",a,b,c,note / a,0,1,1,ok / b,1,0,0,ok / c,1,0,0,ok", "line 2: the matrix has 'ok', in column 5"),
        (",p,q,note / a,0,1,ok / b,1,0,ok / c,1,1,ok / d,0,1,ok", "looks like a matrix"),
        (",a,b,c", "no edges"),
        (",a,b", "no edges"),
        (",1,2,3", "cut off"),
        (",1,2,3 / 1,0,1,1 / 2,1,0,0,x / 3,1,0,0", "has 'x', in column 5"),
        ("id,name,age / 1,Ann,30 / 2,Bob,40", "a table of nodes"),
        ("id,x,y / 1,0.5,0.7 / 2,0.1,0.2", "looks unlike nodes"),
        ("name,a,b,c", "a header alone"),
        ("5 / a / b 0.2 / c 0.4 0.1", "cut off: it has 3 of the matrix's 5 rows"),
        ("1 / 1 1 / 0 1 1", "could be its diagonal"),
        ("date,customer,shop / 20240102,1,901 / 20240102,2,901", "0 'date', 1 'customer', 2 'shop'"),
        (
            "ZA,1,aa,5,bb,6 / ZA,1,bb,6,cc,7 / ZB,2,cc,7,aa,5 / bb,3,aa,5,dd,8",
            r"columns=\(A, B\).*0 'ZA', 1 '1', 2 'aa', 3 '5', 4 'bb', 5 '6'",
        ),
    ],
)
def test_a_damaged_table_of_another_kind_is_no_edge_list(read, rows, message):
    with pytest.raises(ValueError, match=message):
        read(text(rows))


def test_a_sheet_is_read_as_its_csv_is(read):
    with pytest.raises(ValueError, match="line 2: an edge needs two nodes"):
        read(workbook(a=[["source", "target", "weight"], [None, "b", 1.5]]))
    with pytest.raises(ValueError, match="line 3: the matrix has 'oops'"):
        read(workbook(a=[[None, *"abc"], ["a", 0, 1, 1], ["b", 1, 0, 0, None, "oops"], ["c", 1, 0, 0]]))


@pytest.mark.parametrize("top", ["4 / 1 7 2 8", "4 / 1 7 2 7", "4 3 / 1 7 2 8", "4 / 1 / 7 / 2 / 8"])
def test_a_row_between_a_count_and_a_matrix_is_weights(read, top):
    graph = read(text(f"{top} / 0 1 0 0 / 1 0 1 0 / 0 1 0 1 / 0 0 1 0"))
    assert nx_mct.min_vertex_cover(graph, weight="weight") == [0, 2]


DEALS = "Deals of May / day;Käufer;price;seller / 1;ann;5;bob / 1;bob;6;cat / 2;ann;5;cat"


@pytest.mark.parametrize("columns", [("Käufer", "seller"), ["seller", "Käufer"], (1, 3), ("Käufer", 3)])
def test_columns_go_by_name_or_position(read, columns):
    assert view(read(text(DEALS), columns=columns)) == view(read("ann bob\nbob cat\nann cat\n"))


@pytest.mark.parametrize(
    ("rows", "columns", "error", "message"),
    [
        (DEALS, ("buyer", "seller"), ValueError, "no header has the columns 'buyer' and 'seller'"),
        (DEALS, (1, 9), ValueError, "an edge needs two nodes"),
        ("a,a,b / 1,2,3", ("a", "b"), ValueError, "give their positions"),
        ("p edge 2 1 / e 1 2", (1, 2), ValueError, "are for tables"),
        (DEALS, (1, 1), ValueError, "two different"),
        (DEALS, (-1, 1), ValueError, "positions count from 0"),
        (DEALS, "ab", TypeError, "two names or positions"),
        (DEALS, (1, 2, 3), TypeError, "two names or positions"),
    ],
)
def test_wrong_columns_are_named(read, rows, columns, error, message):
    with pytest.raises(error, match=message):
        read(text(rows), columns=columns)


def shapes(rng, n):
    seed = rng.randrange(1000)
    return [
        nx.gnm_random_graph(n, 3 * n, seed),
        nx.barabasi_albert_graph(n, 2, seed),
        nx.random_labeled_tree(n, seed=seed),
        nx.path_graph(n),
        nx.cycle_graph(n),
        nx.star_graph(n),
        nx.bipartite.gnmk_random_graph(n, n, 3 * n, seed),
    ]


@pytest.mark.parametrize("n", [12, 40, 300])
def test_ordinary_edge_lists_are_read_as_edges(read, n):
    rng = random.Random(n)
    thirds = [lambda: "", lambda: " 1", lambda: f" {rng.randint(1, 9)}", lambda: f" {rng.random():.2} x"]
    for G in shapes(rng, n):
        for third in thirds:
            label = rng.choice([int, lambda v: v + 1, "n{}".format])
            edges = [(label(u), label(v)) for u, v in G.edges]
            edges = rng.choice([edges, rng.sample(edges, len(edges)), [edge[::-1] for edge in edges]])
            data = lines(*(f"{u} {v}{third()}" for u, v in edges)).replace(
                b" ", rng.choice([b" ", b",", b"\t"])
            )
            assert view(read(data))[1] == edge_set(edges), data[:200]


@pytest.mark.parametrize("item", [lambda v: 500 + v, "item{}".format])
@pytest.mark.parametrize("user", [int, "user{}".format])
def test_two_kinds_of_node_with_further_columns_are_read_as_edges(read, user, item):
    rng = random.Random(0)
    furthers = [
        lambda: [rng.randint(1, 5)],
        lambda: [rng.randint(1990, 2024)],
        lambda: [rng.randint(1, 99_999)],
        lambda: [rng.randint(1, 30), rng.randint(1, 30)],
        lambda: [rng.choice(["red", "blue"]), rng.choice(["work", "home"])],
    ]
    for further in furthers:
        edges = [(user(u), item(v)) for u, v in rng.sample(list(product(range(100), range(40))), 200)]
        data = lines(*(",".join(map(str, [*edge, *further()])) for edge in edges))
        assert size(read(data))[1] == 200, data[:200]


def test_a_wide_matrix_may_lack_its_corner_and_have_its_rows_in_any_order(read):
    G = nx.relabel_nodes(nx.gnm_random_graph(26, 60, 1), lambda v: chr(ord("A") + v))
    frame = nx.to_pandas_adjacency(G, dtype=int)
    for data in (frame[::-1].to_csv(sep=" ", index_label=False), frame.to_csv(index=False)):
        assert view(read(data)) == (list(G), edge_set(G.edges))


@pytest.mark.parametrize("m", [40, 100, 2000])
def test_a_column_of_row_numbers_is_never_taken_for_nodes(read, m):
    edges = random.Random(m).sample(list(combinations(range(m // 4), 2)), m)
    for order in (edges, sorted(edges), [(u % 5, 5 + u // 5) for u in range(m)]):
        with pytest.raises(ValueError, match="columns="):
            read(lines(*(f"{i},{u},{v}" for i, (u, v) in enumerate(order))))


def test_small_files_with_ids_first_are_refused_and_so_are_their_frames(read):
    rng = random.Random(0)
    for _ in range(60):
        G = nx.gnm_random_graph(rng.randint(4, 8), rng.randint(4, 6), rng.randrange(1000))
        rows = [(i, 10 + u, 10 + v) for i, (u, v) in enumerate(rng.sample(list(G.edges), G.size()), 1)]
        if len({v for *_, v in rows}) == 1:
            continue  # a column that never changes is a weight
        with pytest.raises(ValueError, match="columns="):
            read(lines(*(",".join(map(str, row)) for row in rows)))
        with pytest.raises(ValueError, match="source, target"):
            nx_mct.as_graph(pd.DataFrame(rows))


def test_a_long_table_is_judged_by_more_than_its_sample(read):
    rows = [f"{i % 20},{100 + i // 20},{i}" for i in range(400)]
    assert size(read(lines(*rows)))[:2] == (40, 400)
    rows = [f"{u},{v},{1000 + u},{2000 + v}" for u, v in nx.gnm_random_graph(3000, 3000, 1).edges]
    assert size(read(lines(*random.Random(0).sample(rows, 3000))))[1] == 3000


def test_counts_above_many_edges_are_never_taken_for_an_edge(read):
    edges = list(combinations(range(1, 21), 2))
    rows = [f"{u} {v}" for u, v in edges]
    assert size(read(lines("25 190", *rows)))[:2] == (25, 190)
    assert size(read(lines("20 190", *rows, *(f"{v} {u}" for u, v in edges))))[:2] == (20, 190)
    with pytest.raises(ValueError, match="20 and 190 could be counts, or an edge above 180 more"):
        read(lines("20 190", *rows[:180]))


def test_the_whole_file_is_weighed_and_not_only_its_start(read, monkeypatch):
    monkeypatch.setattr(unpacking, "CHUNK_BYTES", 64)
    G = nx.path_graph(400)
    G.add_edges_from(combinations(range(395, 400), 2))
    data = lines(*nx.generate_adjlist(G))
    assert view(read(data))[1] == edge_set(G.edges)

    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe(data)))
    assert view(read_graph("-"))[1] == edge_set(G.edges)
