"""`read_graph` on every format, clean, as really saved, and faulty."""

import codecs
import csv
import gzip
import io
import random
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support.graph_files import PACKERS, WRITERS, dimacs, dimacs_binary, edge_set, lines, random_edges, view

from nx_mct import read_graph
from nx_mct.files import limits, unpacking
from nx_mct.tables import faults

EDGES = [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (2, 4), (5, 6), (4, 6)]
NAMES = dict(enumerate(["Ann Lee", "Zoë", "O'Neil", 'Bo "Bee"', "Ray, Dan", "José"], 1))
TEXT_FORMATS = [ending for ending in WRITERS if ending != "clq.b"]


def rows(template, edges=EDGES):
    return "".join(template.format(u=u, v=v, i=i) + "\n" for i, (u, v) in enumerate(edges))


def labelled(edges, label):
    return edge_set((label(u), label(v)) for u, v in edges)


@pytest.mark.parametrize("ending", WRITERS)
@pytest.mark.parametrize("packing", PACKERS)
def test_every_format_makes_the_round_trip(read, ending, packing):
    write, label = WRITERS[ending]
    rng = random.Random(ending + packing)
    for n in (1, 2, 7, 8, 9, 17, 64):
        edges = random_edges(rng, n)
        format = "edgelist" if ending == "edges" else None
        labels, found = view(read(PACKERS[packing](write(n, edges)), f"g.{ending}{packing}", format))
        nodes = sorted({v for edge in edges for v in edge}) if ending == "edges" else range(1, n + 1)
        assert labels == [label(v) for v in nodes]
        assert found == labelled(edges, label)


@pytest.mark.parametrize("ending", WRITERS)
def test_the_content_alone_gives_the_graph_or_a_request_for_the_format(read, ending):
    write, label = WRITERS[ending]
    rng = random.Random(ending)
    asked = 0
    for _ in range(60):
        n = rng.randint(4, 25)
        edges = random_edges(rng, n) or [(1, 2)]
        try:
            assert view(read(write(n, edges)))[1] == labelled(edges, label)
        except ValueError as error:
            assert "format=" in str(error)
            asked += 1
    assert asked <= (6 if ending in ("graph", "edges") else 0)


@pytest.mark.parametrize("ending", WRITERS)
def test_lines_may_straddle_chunks(read, ending, monkeypatch):
    write, label = WRITERS[ending]
    edges = random_edges(random.Random(5), 24)
    data = write(24, edges)
    forms = [data] if ending == "clq.b" else [data, data.decode().replace("\n", "\r\n").encode("utf-16")]
    for size in (61, 64, 333):
        monkeypatch.setattr(unpacking, "CHUNK_BYTES", size)
        for form in (*forms, gzip.compress(data)):
            assert view(read(form, f"g.{ending}"))[1] == labelled(edges, label)


SAVED = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no bom": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final line end": str.rstrip,
    "blank lines around": lambda text: f"\n \n{text}\n\n",
    "trailing blanks": lambda text: text.replace("\n", " \t\n"),
    "two gzip members": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("ending", TEXT_FORMATS)
def test_the_way_a_file_was_saved_does_not_matter(read, ending, form):
    clean = WRITERS[ending][0](6, EDGES)
    assert view(read(SAVED[form](clean.decode()))) == view(read(clean))


def test_standard_input_is_read_and_left_open(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(gzip.compress(dimacs(6, EDGES))))
    monkeypatch.setattr(sys, "stdin", stream)
    assert view(read_graph("-"))[1] == edge_set(EDGES)
    assert not stream.closed


def test_the_content_outranks_a_wrong_name(read):
    assert view(read(dimacs(7, EDGES), "g.csv")) == view(read(dimacs(7, EDGES), "g.graph"))


E_LINES = rows("e {u} {v}")
BANNER = "%%MatrixMarket matrix coordinate pattern general\n"
METIS_ROWS = "2 3\n1 3 4\n1 2 4\n2 3 5 6\n4 6\n4 5\n"


@pytest.mark.parametrize(
    "text",
    [
        "p col 6 8\n" + E_LINES,
        "p edge 6\n" + E_LINES,
        "p edge 6 16\n" + E_LINES,
        "p edge 6 8\n" + E_LINES + rows("e {v} {u}"),
        "p edge 6 16\n" + E_LINES + rows("e {v} {u}"),
        "p edge 6 9\n" + E_LINES + "e 1 1\n",
        "p 6 8\n" + E_LINES,
        "p sp 6 16\n" + rows("a {u} {v} 7\nA {v} {u} 7"),
        "p td 6 8\n" + rows("{u} {v}"),
        "P EDGE 6 8\n" + E_LINES.upper(),
        "My graph\n\nc note\n  p\tedge  6 8\n" + rows("\te  {u}\t{v} 0.5\n\nc note"),
        "c note\n" * 2000 + "p edge 6 8\nd 2 L2\nv 1 1\nx seed 3\n" + E_LINES + "\x1a",
        rows("{u} {v}") + rows("{v} {u}") + "3 3\n",
        "# one\n% two\n// three\n" + rows("{u}\t{v}\n\n# a, b; c"),
        rows("  {u}   {v}  # one, two"),
        rows("{u},{v} # note"),
        rows("{u}, {v}, 0.5, red"),
        rows("{u};{v};0,5"),
        rows("{u} {v} 0,5"),
        rows("{u}|{v}"),
        rows('"{u}","{v}"'),
        rows(",{u},{v},"),
        rows("{u}\t\t{v}"),
        rows("{u} {v} {{'weight': 1, 'colour': 'red'}}"),
        "a,b,notes\n" + rows('{u},{v},"x"') + '1,2,"two lines\n7,8"\n',
        "Von;Nach\n" + rows("{u};{v}"),
        "sep=;\nFriends in 2024;;\n;;\nVon;Nach;Jahr\n" + rows("{u};{v};2024"),
        "Friends of mine\n\n" + rows("{u} {v}"),
        "6\n" + rows("{u} {v}"),
        "Id,Weight,Target,Source\n" + rows("{i},9,{u},{v}"),
        ",a,b\n" + rows("{i},{u},{v}"),
        ",0,1\n" + rows("{i},{u},{v}"),
        '"from" "to"\n' + rows('"{i}" {u} {v}'),
        "u,v,start,end\n" + rows("{u},{v},100,200"),
        "\ufeffa,b\n" + rows("{u},{v}", EDGES[:4]) + "\ufeffa,b\n" + rows("{u},{v}", EDGES[4:]),
        BANNER[1:] + "% note\n\n6 6 8\n" + rows("{u} {v}"),
        BANNER.upper() + "6 6 16\n" + rows("{u} {v}\n{v} {u}"),
        BANNER.replace("pattern", "real") + "6 6 10\n1 6 0.0e5\n1 5 -0\n" + rows("{u} {v} -1.5D-3"),
        BANNER.replace("pattern", "complex") + "6 6 9\n1 6 0 0\n" + rows("{u} {v} 0 .5"),
        "% note\n6 8 0\n" + METIS_ROWS.replace("\n", "\n% note\n"),
        "6 8 1\n" + "".join(" 7 ".join(row.split()) + " 7\n" for row in METIS_ROWS.splitlines()),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_dialects_give_the_clean_graph(read, text):
    graph = read(text)
    assert view(graph) == ([1, 2, 3, 4, 5, 6], edge_set(EDGES))
    assert not graph._attributes


@pytest.mark.parametrize("delimiter", ",;\t ")
@pytest.mark.parametrize("header", [None, ("Source", "Target"), ("person", "friend"), ("gene_1", "gene_2")])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_names_come_back_as_the_file_has_them(read, delimiter, header, encoding):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(
        [header] * bool(header) + [(NAMES[u], NAMES[v]) for u, v in EDGES]
    )
    assert view(read(file.getvalue().encode(encoding))) == (list(NAMES.values()), labelled(EDGES, NAMES.get))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_short_labels_are_decoded_rightly_wherever_the_first_accent_is(read, monkeypatch, encoding):
    rng, words = random.Random(encoding), ["é", "ß", "Zoë", "€5", "ÀÉÎ", "µm", "O\u2019Neil", "x", "22"]
    words += ["李", "Иван", "😀"] * (encoding != "cp1252")
    for _ in range(30):
        monkeypatch.setattr(unpacking, "CHUNK_BYTES", rng.choice([64, 1 << 17]))
        edges = [("a", "b")] * rng.choice(["-le" in encoding or "-be" in encoding, 40]) + [
            rng.sample(words, 2) for _ in range(rng.randint(1, 4))
        ]
        assert view(read(rows("{u},{v}", edges).encode(encoding), format="edgelist"))[1] == edge_set(edges)


def test_another_encoding_is_named(read):
    assert view(read("Иван,Оля\n".encode("koi8-r"), encoding="koi8-r"))[0] == ["Иван", "Оля"]
    for data in ("a,、\n".encode("shift-jis"), "a,Zoë\n".encode() + "b,Zoë\n".encode("cp1252")):
        with pytest.raises(ValueError, match="encoding="):
            read(data)
    with pytest.raises(ValueError, match="encoding must be one that Python knows"):
        read("a,b\n", encoding="hex")


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_label_may_hold_a_line_break(read, monkeypatch, delimiter):
    monkeypatch.setattr(unpacking, "CHUNK_BYTES", 64)
    edges = [(f"a\n\n{u}", f'b "{v}"\nc') for u in range(20) for v in range(3)]
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows([("source", "target"), *edges])
    assert view(read(file.getvalue()))[1] == edge_set(edges)
    with pytest.raises(ValueError, match="line 242: an edge needs two nodes"):
        read(file.getvalue() + "z\n")


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("30 10\n10 20\n", [10, 20, 30]),
        (f"{10**30} -5\n-5 99999999\n0 100000000\n", [-5, 0, 99999999, 100000000, 10**30]),
        ("007 8\n8 010\n", ["8", "007", "010"]),
        ("a 1\n1 b\nb a\n", ["1", "a", "b"]),
        ("p c\nc e\ne p\n", ["p", "c", "e"]),
        ("n1 n2\nn3 n4\n", ["n1", "n2", "n3", "n4"]),
        ("ann bob 1.5\ncat dan 2\n", ["ann", "bob", "cat", "dan"]),
        ("who,whom,years\nann,bob,1\ncat,dan,2\n", ["ann", "bob", "cat", "dan"]),
        ("Zoë,Al B\nAl B,Zoë\nZoe\u0308,Al\xa0B\xa0\n", ["Zoë", "Al B"]),
        ('"#a","#b"\n"#b",#c\n', ["#a", "#b", "#c"]),
    ],
)
def test_labels_are_integers_only_if_all_are(read, text, labels):
    assert view(read(text))[0] == labels


def test_a_large_edge_list_with_gaps_keeps_its_labels(read):
    rng = random.Random(1)
    nodes = [rng.randrange(10 ** rng.randint(1, 11)) for _ in range(3000)]
    edges = [rng.sample(nodes, 2) for _ in range(30_000)]
    labels, found = view(read(rows("{u} {v}", edges)))
    assert labels == sorted({v for edge in edges for v in edge})
    assert found == edge_set(edge for edge in edges if edge[0] != edge[1])


def test_many_names_of_every_length_stay_apart(read):
    rng = random.Random(2)
    nodes = [
        "".join(rng.choices("ab'", k=rng.randint(0, 8))).join("xy").rjust(rng.randint(1, 32), "z")
        for _ in range(9000)
    ]
    edges = [rng.sample(nodes, 2) for _ in range(20_000)]
    text = "".join(rng.choice(["{},{}\n", '"{}","{}"\n']).format(*edge) for edge in edges)
    labels, found = view(read(text, format="edgelist"))
    assert labels == list(dict.fromkeys(v for edge in edges for v in edge))
    assert found == edge_set(edge for edge in edges if edge[0] != edge[1])


@pytest.mark.parametrize(
    ("text", "line", "edges"),
    [
        ("Wer,Wen\nann,bob\nbob,cat\n", 1, 3),
        ("source,target\nsource,sink\nsink,drain\n", 1, 3),
        ("4 3\n1 2\n2 3\n1 4\n", 1, 4),
        ("1,2\n2,3\n3,4\nTotal,3\n", 4, 4),
        ("1,2\n2,NA\n3,NA\n3,4\n", 2, 4),
        ("1,2\n#REF!,3\n3,4\n", 2, 2),
        ("1,2\n2.0,3\n", 2, 2),
        ("a,#b\n#b,c\nc,a\n", 2, 2),
        ("a b c d\nb c\nc d\n", 2, 3),
        ("Oslo Rome\nRome New York\nOslo Bern\n", 2, 3),
        ("0 2 3\n2 0 5\n3 5 0\n", 1, 2),
        ("1 -- 2\n2 -- 3\n1 -- 3\n", 1, 2),
        ("ann pp bob\nbob pd cat\nann pp cat\n", 1, 2),
        ("time,user1,user2\n1000,1,2\n1001,2,3\n1005,1,3\n", 2, 3),
        ("0.5,ann,bob\n0.7,bob,cat\n0.1,ann,cat\n", 1, 3),
        ("Ann Lee Bob Ray\nBob Ray Cy Young\nAnn Lee Cy Young\n", 1, 2),
        ('"from" "to"\n"1" "a" "b"\n"4" "b" "c"\n"10" "a" "c"\n', 1, 3),
        ("(1, 2)\n(2, 3)\n(1, 3)\n", 1, 3),
        ("(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", 1, 2),
        ("0,1\nann,bob\nbob,cat\n", 1, 3),
        ("Ann,Bob\nAnn,Room # 1\nBob,Room # 2\n", 2, 3),
        ("source target\n------ ===\nann bob\nbob cat\n", 2, 3),
        ("| from | to |\n|:---|---:|\n| ann | bob |\n", 2, 2),
        ("a,b,from,to\n1,2,3,4\n2,3,4,5\n", 2, 2),
    ],
)
def test_a_doubtful_edge_list_is_refused_until_the_format_is_named(read, text, line, edges):
    with pytest.raises(ValueError, match=f"graph, line {line}: .*format='edgelist'"):
        read(text)
    assert len(view(read(text, format="edgelist"))[1]) == edges


@pytest.mark.parametrize(
    "text",
    [
        "1 x7 2\n2 x8 1\n3 x7 3\n",
        "ann bob ann\nbob cat cat\ncat dan dan\n",
        "ann,tea,buys\nbob,jam,sells\nbob,tea,buys\n",
        "user_id,item_id,order_id\n1,7,20\n2,8,21\n2,7,22\n",
        "winner,loser,score1,score2\n1,2,5,0\n2,3,4,1\n3,4,2,1\n",
    ],
)
def test_an_ordinary_third_column_raises_no_doubt(read, text):
    assert len(view(read(text))[1]) == 3


def test_a_cycle_could_be_metis_or_an_edge_list(read):
    text = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    with pytest.raises(ValueError, match="could be METIS or an edge list"):
        read(text)
    assert len(view(read(text, "g.graph"))[1]) == len(view(read(text, format="METIS"))[1]) == 4
    assert len(view(read(text, format="edgelist"))[1]) == 2


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        (f"p edge 4 1\nn 1 {10**25}\nn 2 -3\ne 1 2\nN 4 0.5\nn 2 -3\n", [10**25, -3, 1, 0.5]),
        ("p edge 2 1\nv 1 5\nv 2 6\ne 1 2\n", [5, 6]),
        ("3 1 10\n5 2\n6 1\n7\n", [5, 6, 7]),
        ("2 1 111 2\n1 5 9 2 4\n1 6 9 1 4\n", [5, 6]),
        (
            "graph [\nnode [ id 1 weight 2 ]\nnode [ id 2 ]\n" + "edge [ source 1 target 2 ]\n" * 2 + "]",
            [2, None],
        ),
    ],
)
def test_node_weights_become_an_attribute(read, text, weights):
    found = list(read(text)._attributes["weight"])
    assert found == weights
    assert list(map(type, found)) == list(map(type, weights))


def test_graphml_keeps_attributes_and_drops_directions(read):
    G = nx.MultiDiGraph([("é", "b"), ("b", "é"), ("b", "b")], node_default={"weight": 3})
    G.nodes["b"]["weight"] = 7
    graph = read("\n".join(nx.generate_graphml(G)))
    assert view(graph) == (["é", "b"], edge_set([("é", "b")]))
    assert graph._attributes == {"weight": [3, 7]}


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrices_that_scipy_writes_are_read(read, kind, symmetry):
    file = io.BytesIO()
    scipy.io.mmwrite(file, kind(nx.to_numpy_array(nx.Graph(EDGES)) / 3), symmetry=symmetry)
    assert view(read(file.getvalue()))[1] == edge_set(EDGES)


def test_isolated_vertices_at_the_end_of_metis_need_no_lines(read):
    assert view(read("4 1\n2\n1", "g.metis")) == ([1, 2, 3, 4], edge_set([(1, 2)]))


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("g", "p edge 3 2\ne 1 2\ne 1 4\n", "line 3: vertex 4 is out of range"),
        ("g", "p edge 3 1\r\n\r\ne 0 2\r\n", "line 3: vertex 0 is out of range"),
        ("g", f"p edge 3 1\ne 1 {2**64 + 2}\n", "line 2: vertex .* is out of range"),
        ("g", "p edge 3 1\ne 1 2x\n", "line 2: a vertex must be a whole number, but is '2x'"),
        ("g", "p edge 3 2\ne 1 2\ne 1", "line 3: an edge needs two vertices"),
        ("g", "p edge 3 3\ne 1 2\ne 1 3\n", "line 3: the file is cut off: it has 2 of the 3 edges"),
        ("g", "p edge 4 6\ne 1 2\ne 2 1\ne 1 3\n", "line 4: the file is cut off"),
        ("g", "p edge 3 1\np edge 3 1\n", "line 2: there is a second 'p' line"),
        ("g", "p edge 3 1\n\x1b[2J\n", r"line 2: expected a line .* found '\\x1b\[2J'"),
        ("g", "p edge 3 1\nn 1 nan\n", "line 2: the weight of vertex 1 must be a finite number"),
        ("g", "p edge 3 1\nn 1 2\nn 1 3\n", "line 3: vertex 1 has two weights"),
        ("g", E_LINES, "line 1: the line 'p edge VERTICES EDGES' must come before 'e 1 2'"),
        ("g.clq", "p edge -3 1\n", "line 1: the number of vertices must be a whole number"),
        ("g", "p cnf 3 1\n1 2 0\n", "line 1: this is a DIMACS formula"),
        ("g", dimacs_binary(6, EDGES)[:-1], "line 3: the file is cut off"),
        ("g", dimacs_binary(6, EDGES) + b"\1", "line 3: the file is too long"),
        ("g", 'a,b,x\nb,c,"5 inch\nc,a,z\nc,d,"y"\n', "line 2: a quotation is not closed"),
        ("g", 'a\tb\t"so\nb\tc\tx\nc\ta\tand "more\n', "line 1: .* a stray double quote"),
        (
            "g",
            "<graphml>\n<graph></graph>\n<graph></graph></graphml>",
            "the file has more than one graph",
        ),
        ("g", "1 2\n2 3\n3", "line 3: an edge needs two nodes"),
        ("g", "1\t2\t9\n2\t\t9\n3\t1\t9\n", "line 2: an edge needs two nodes"),
        ("g", 'a,b\nb,"c\n', "line 2: a quotation is not closed"),
        ("g", 'a,b,x\nb,c,"y\nc,a,z\n', "line 2: a quotation is not closed"),
        ("g", "1 2\n2 3\n\0\0\0", "line 3: there is a zero byte"),
        ("g", "1 2\n2 3\n".encode("utf-16")[:-1], "the UTF-16 text is damaged"),
        ("g", "", ": the file has no edges"),
        ("g", "person,friend\n", ": the file has no edges"),
        ("g", BANNER + "3 4 1\n1 2\n", "line 2: an adjacency matrix must be square"),
        ("g", BANNER + "3 3 2\n1 2\n", "line 3: the file is cut off"),
        ("g", BANNER + "3 3 1\n1 4\n", "line 3: vertex 4 is out of range"),
        ("g", BANNER.replace("pattern", "real") + "3 3 1\n1 2 nan\n", "line 3: expected .* a number"),
        ("g", "%%MatrixMarket matrix array real general\n2 2\n0\n1\n", "line 4: the file is cut off"),
        ("g.graph", "3 2\n2\n1 3\n", "line 3: the file is cut off"),
        ("g.graph", "3 2\n2\n1 4\n2\n", "line 3: vertex 4 is out of range"),
        ("g.graph", "3 2\n2\n1 3\n1\n", "vertex 2 lists 3, but the row of vertex 3 lacks 2"),
        ("g.graph", "2 1\n2\n1\n1\n", "line 4: there are more rows"),
        ("g.graph", "2 1 1\n2 5\n1\n", "line 3: expected its neighbours with a weight after each"),
        ("g", "<graphml>\n<graph>\n<node", "line 3: the file is cut off"),
        (
            "g",
            '<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY b "c">]>',
            "line 2: XML entities are not allowed",
        ),
        ("g", "graph [\nnode [ id 1 ]\nnode [", r"line \d: the file is cut off"),
        ("g", "graph [ " + "a [ " * 5000, "nested too deeply"),
        ("g.g6", "E??", "line 1: the line is cut off"),
        ("g.g6", "A_\nA?\n", "line 2: the file has more than one graph"),
        ("g", b"PK\3\4\0\0", "a zip archive"),
        ("g", "<!DOCTYPE html>\n<p>Not found</p>", "a web page"),
        ("g", gzip.compress(b"1 2\n2 3\n", mtime=0)[:-8] + bytes(8), "not valid compressed data"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_a_faulty_file_gets_one_line_with_its_place_and_cause(read, name, data, message):
    with pytest.raises(ValueError, match=message) as caught:
        read(data, name)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize("packing", [".gz", ".bz2", ".xz"])
@pytest.mark.parametrize("ending", ["clq", "edges", "mtx", "graph"])
def test_a_cut_off_compressed_file_is_an_error(read, packing, ending):
    packed = PACKERS[packing](WRITERS[ending][0](6, EDGES))
    for size in range(12, len(packed), 3):
        with pytest.raises(ValueError, match="the file is cut off"):
            read(packed[:size], f"g.{ending}{packing}")


@pytest.mark.parametrize("n", [10**12, 10**9])
@pytest.mark.parametrize(
    ("name", "template"),
    [
        ("g.clq", "p edge {n} 1\ne 1 2\n"),
        ("g.mtx", BANNER + "{n} {n} 1\n1 2\n"),
        ("g.graph", "{n} 1\n2\n1\n"),
    ],
)
def test_a_header_cannot_claim_the_machine(read, name, template, n):
    with pytest.raises(ValueError, match=rf"line \d: the header claims {n:,} vertices"):
        read(template.format(n=n), name)


def feed_for_ever(monkeypatch, start, unit):
    class Endless(io.RawIOBase):
        pending = start

        def readable(self):
            return True

        def readinto(self, buffer):
            data, self.pending = self.pending or unit * (len(buffer) // len(unit)), b""
            buffer[: len(data)] = data
            return len(data)

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Endless())))


def test_an_endless_pipe_is_refused_before_memory_runs_out(monkeypatch):
    monkeypatch.setattr(unpacking, "memory", lambda: 1 << 24)
    feed_for_ever(monkeypatch, b"", b"1 2\n")
    with pytest.raises(ValueError, match="standard input: a pipe may take a quarter of the memory"):
        read_graph("-")


def test_a_line_or_a_graph_beyond_its_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 1 << 20)
    with pytest.raises(ValueError, match="a line is longer than the limit of 1 MiB"):
        read(b"1 2\n2 " + b"3" * (2 << 20))
    monkeypatch.setattr(faults, "memory", lambda: 1 << 24)
    with pytest.raises(ValueError, match="needs more than this machine's"):
        read(b"1 2\n" * (1 << 20))


@pytest.mark.parametrize("packing", [".gz", ".bz2", ".xz"])
def test_a_compression_bomb_is_refused(read, packing):
    pack = PACKERS[packing]
    with pytest.raises(ValueError, match="compression bomb"):
        read(pack(b"p edge 2 1\n") + pack(b"\n" * (1 << 20)) * 1000)


def test_a_small_file_may_expand_without_bound(read):
    assert view(read(gzip.compress(dimacs(6, EDGES) + b"c\n" * (1 << 21))))[1] == edge_set(EDGES)


def test_wrong_arguments_are_named(tmp_path):
    with pytest.raises(ValueError, match="format must be one of dimacs, edgelist"):
        read_graph(tmp_path / "g", "excel")
    with pytest.raises(TypeError, match="path must be a file's name"):
        read_graph(0)
    with pytest.raises(FileNotFoundError):
        read_graph(tmp_path / "g")


def test_a_file_name_stays_text(read):
    with pytest.raises(ValueError, match=r"a\\u202eb: the file has no edges"):
        read(lines(), "a\u202eb")


def test_every_file_of_the_corpus_loads(corpus):
    with open(corpus / "index.tsv") as index:
        graphs = {
            row["file"]: read_graph(corpus / row["file"]) for row in csv.DictReader(index, delimiter="\t")
        }
    for file, graph in graphs.items():
        assert graph._adjacency.m >= len(graph) > 0
        assert ("weight" in graph._attributes) == file.startswith("weighted/")
    assert view(graphs["formats/brock200_1.clq.b"]) == view(graphs["dense/brock200_1.clq.gz"])
    assert graphs["sparse/git_edges.csv.gz"]._adjacency.m == 289_003
