"""A table gets the one reading that fits it, or a message with the option that settles the doubt."""

import io
import random
import re
import sys
from itertools import combinations

import networkx as nx
import pytest
from support.graph_files import edge_set, lines, view

from nx_mct import read_graph
from nx_mct.files import limits, unpacking


def text(rows):
    return rows.replace(" / ", "\n") + "\n"


def size(graph):
    return len(graph), graph._adjacency.m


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
        ("1 pp 2 / 2 pp 3 / 1 pp 3", {"columns": (0, 2)}, (3, 3), (3, 2)),
        ("0 a 0 b .5 / 0 a 0 c .5 / 0 b 0 c .5", {"columns": (1, 3)}, (3, 3), (3, 2)),
        ("0.5,1,2 / 0.7,2,3 / 0.1,1,4", {"columns": (1, 2)}, (4, 3), (5, 3)),
        ("red fox elk / grey owl elk / red fox yak / grey owl yak", {"columns": (0, 2)}, (4, 4), (4, 2)),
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
    with pytest.raises(ValueError, match=re.escape(f"{name}={value!r}")) as caught:
        read(text(rows))
    assert "format='edgelist'" in str(caught.value)
    assert size(read(text(rows), **option)) == meant
    assert size(read(text(rows), format="edgelist")) == as_edges


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (",a,b,c / a,0,1,1 / b,1,0,1", "cut off: it has 2 of the matrix's 3 rows"),
        (",a,b,c / a,0,1,1 / b,1,0,NA / c,1,1,0", "line 3: the matrix has 'NA'"),
        (",x,y,z / a,0,1,1 / b,1,0,1", "looks like a matrix"),
        (",x,y,z / a,0.5,1,1 / b,1,0.25,1", "looks like a matrix"),
        ("0 1 1 0 1 / 1 0 1 1 0 / 1 1 0 0 0", "looks like a matrix"),
        ("d,c,b,a, / 0,0,.5,0,a / 0,0,0,.5,b / .5,0,0,0,c / 0,.5,0,0,d", "looks like a matrix"),
        ("5 / 9 / 0 1 / 1 2", "cut off: it has 2 of the 9 edges"),
        ("2 3 2 / 1 3 / 2 1", "not square"),
    ],
)
def test_a_damaged_table_of_another_kind_is_no_edge_list(read, rows, message):
    with pytest.raises(ValueError, match=message):
        read(text(rows))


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
        ("p edge 2 1 / e 1 2", (1, 2), ValueError, "columns are for tables"),
        (DEALS, (1, 1), ValueError, "two different"),
        (DEALS, (-1, 1), ValueError, "positions from 0"),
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


@pytest.mark.parametrize("m", [40, 100, 2000])
def test_a_column_of_row_numbers_is_never_taken_for_nodes(read, m):
    edges = random.Random(m).sample(list(combinations(range(m // 4), 2)), m)
    for order in (edges, sorted(edges), [(u % 5, 5 + u // 5) for u in range(m)]):
        with pytest.raises(ValueError, match=r"columns=\(1, 2\)"):
            read(lines(*(f"{i},{u},{v}" for i, (u, v) in enumerate(order))))


def test_a_long_table_is_weighed_by_more_than_its_first_rows(read, monkeypatch):
    monkeypatch.setattr(unpacking, "CHUNK_BYTES", 64)
    monkeypatch.setattr(contents, "FIRST_ROWS", 10)
    rows = [f"{u},likes,{v}" for u, v in combinations(range(30), 2)]
    with pytest.raises(ValueError, match=r"columns=\(0, 2\)"):
        read(lines(*rows))
    assert size(read(lines(*rows, "likes,7,1"))) == (30, 29)
    assert size(read(lines(*(f"{i % 20},{100 + i // 20},{i % 3}" for i in range(400))))) == (40, 400)


def test_counts_above_many_edges_are_never_taken_for_an_edge(read):
    edges = list(combinations(range(1, 21), 2))
    rows = [f"{u} {v}" for u, v in edges]
    assert size(read(lines("25 190", *rows))) == (25, 190)
    assert size(read(lines("20 190", *rows, *(f"{v} {u}" for u, v in edges)))) == (20, 190)
    with pytest.raises(ValueError, match=r"20 and 190 could be an edge, or the numbers of .* 180 follow"):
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
    monkeypatch.setattr(limits, "KEPT_PART", limits.memory() // 100)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe(data.rsplit(b"\n", 2)[0])))
    with pytest.raises(ValueError, match="too long to be read a second time"):
        read_graph("-")
