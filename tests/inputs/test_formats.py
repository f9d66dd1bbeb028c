"""The formats that declare themselves: round trips, dialects, faults and limits."""

import ast
import csv
import gzip
import io
import json
import os
import pickle
import random
import re
import struct
import subprocess
import sys
import zipfile
import zlib

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support.graph_files import edge_set, size, text, view
from support.graph_formats import BINARY, FORMATS, saved, workbook, zipped

import nx_mct


def assert_same(graph, G, label):
    labels, edges = view(graph)
    assert sorted(labels) == sorted(map(label, G))
    assert edges == edge_set((label(u), label(v)) for u, v in G.edges)


@pytest.mark.filterwarnings("ignore:Constructing a DIA")
@pytest.mark.parametrize("name", FORMATS)
def test_every_format_makes_the_round_trip(read, name):
    write, label = FORMATS[name]
    rng = random.Random(name)
    for n in (4, 5, 8, 16, 17, 64):
        G = nx.gnp_random_graph(n, rng.choice([0.1, 0.4, 0.9]), rng.randrange(1000))
        G.add_edges_from([(0, 1), (0, 2)])
        assert_same(read(write(G), name), G, label)
        if not name.endswith(".sif"):  # the others need no name
            assert_same(read(gzip.compress(write(G))), G, label)


@pytest.mark.parametrize(
    "name", [name for name in FORMATS if not name.endswith(BINARY) and name != "german.csv"]
)
def test_the_way_text_was_saved_does_not_matter(read, name):
    write, label = FORMATS[name]
    G = nx.gnp_random_graph(9, 0.5, 1)
    clean = write(G).decode()
    for form in (clean.replace("\n", "\r\n").encode("utf-16"), f"\ufeff\n{clean}\n \n", clean.rstrip("\n")):
        assert_same(read(form, name), G, label)


TRIANGLE = [[0, 1], [1, 2], [0, 2]]
MTX = "%%MatrixMarket matrix coordinate real "
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}</graphml>'
EDGE = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
ODD_KEY = '<key id="k" attr.name="k" attr.type="{0}"/><graph><node id="a"><data key="k">{1}</data></node>'
ODD_KEY += '<edge source="a" target="b"><data key="k">{1}</data></edge></graph>'
ODD_VALUES = [("long", "Inf"), ("boolean", " true "), ("vector_float", "0x1p+0, 0x1p+1"), ("double", "")]
ODD_GML = "graph [ {0} node [ id 0 {0} ] node [ id 1 ] edge [ source 0 target 1 {0} ] ]"
NESTED = f'<graph><node id="g"><graph>{EDGE}</graph></node></graph>'


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("a.sif", "1 pp 2 / 2 pp 3 / 1 pp 3", (3, 3, 3)),
        ("a.sif", "node1 interaction node2 / a pp b c / b pd c / d", (4, 3, 3)),
        ("a.dl", "dl n=4 / format=edgelist1 / data: / 1 2 / 2 3 / 1 3", (4, 3, 3)),
        ("a.dl", "dl n=3, format=el1 / labels embedded: / data: / a b 1 / b c 2 / a c 0", (3, 2, 2)),
        ("a", "dl n=2 / labels embedded / data: / ann bob / Ann 0 1 / Bob 1 0", (2, 1, 2)),
        ("a.net", "*Vertices 3 / *Arcs / 10: 1 2 / 10: 2 3 / 7: 3 1", (3, 3, 3)),
        ("a", GRAPHML.format('<graph><edge source="a" target="b" directed="true"/></graph>'), (2, 1, 2)),
        ("a.adjlist", "a,b,c,d,e / b / c / d / e", (5, 4, 2)),
        ("a.txt", "ann: bob, cy / bob: ann, cy / cy: ann, bob", (3, 3, 3)),
        ("a", "DL NR=2 NC=2 / data: / 0 1 1 0", (2, 1, 2)),
        *(("a.gr", f"c note / p {word} 5 1 / 1 2", (5, 1, 2)) for word in ("ds", "cep", "tdp", "tww")),
        ("a.gr", "p ocr 2 3 1 / 1 3", (5, 1, 2)),
        ("a.col", "p edge 2 1 / e 1 2 / f 1 2 3", (2, 1, 2)),
        ("a.graphml", GRAPHML.format(NESTED), (3, 1, 2)),
        ("a.graphml", GRAPHML.format('<graph><!-- </graph><graph> --><node id="a"/></graph>'), (1, 0, 1)),
        ("a.mtx", MTX + "general / 2 2 2 / 2 1 1 / 2 1 -1", (2, 0, 1)),
        ("a.mtx", MTX + "general / 2 2 2 / 2 1 1 / 1 2 -1", (2, 1, 2)),
        ("a.mtx", MTX + "general / 3 3 4 / 2 1 1 / 3 1 1 / % note / 2 1 -1 / 3 1 1", (3, 1, 2)),
        ("a.mtx", MTX + "symmetric / 2 2 2 / 2 1 1 / 1 2 -1", (2, 0, 1)),
        ("a.mtx", MTX + "skew-symmetric / 2 2 2 / 2 1 1 / 1 2 1", (2, 0, 1)),
        ("b.mtx", MTX + "general / 2 2 1 / 2 1 inf", (2, 1, 2)),
        ("c.mtx", "1 2 / 2 3 / 1 3", (3, 3, 3)),
        ("a.net", "*Vertices 4 / *Edgeslist / 1 2 3 / 2 3", (4, 3, 3)),
        (
            "a.net",
            '*Network x / *Vertices 4 / 1 "a b" / *Arcs :1 "r" / 1 2 .5 c Blue / *Edges / 2 3 / 1 3',
            (4, 3, 3),
        ),
        ("a.net", "*Vertices 3 1 / *Matrix / 1 1 / *Partition p / *Vertices 3 / 1 / 2 / 2", (3, 2, 2)),
        ("a.dot", "graph { a -- b -- c -- a }", (3, 3, 3)),
        (
            "a",
            'strict digraph "g" / { rankdir=LR; a:p:n -> subgraph s { b c }; /* x -> y */ b -> "c" }',
            (3, 3, 3),
        ),
        ("a", 'graph{node[label=<<b>x</b>>] a,b--"c"+"d" / # note / "node"; 1.5--"a--b"}', (6, 3, 2)),
        ("a", GRAPHML.replace('xmlns">', 'xmlns/graphml">').format(f"<graph>{EDGE}</graph>"), (2, 1, 2)),
        *(("a", GRAPHML.format(ODD_KEY.format(*odd)), (2, 1, 2)) for odd in ODD_VALUES),
        *(
            ("a.gml", ODD_GML.format(odd), (2, 1, 2))
            for odd in ("x Inf", "x -Inf", 'x "a\n\nb"', "_x NaN", "x 1e999")
        ),
        ("a", "#" * 80 + " / 1 2 / 2 3", (3, 2, 2)),
        ("a.s6", ":BcN", (3, 3, 3)),
        ("a", "&BP_", (3, 3, 3)),
        ("a.json", json.dumps(TRIANGLE), (3, 3, 3)),
        ("a.json", "[[0, 1, 1], [1, 0, 1], [1, 1, 0]]", (3, 3, 3)),
        ("a.json", json.dumps([{"from": u, "to": v} for u, v in TRIANGLE]), (3, 3, 3)),
        (
            "a.json",
            '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}',
            (2, 1, 2),
        ),
        (
            "a.json",
            '[{"data": {"id": "1"}}, {"data": {"id": "2"}}, {"data": {"source": 1, "target": 2}}]',
            (2, 1, 2),
        ),
        ("a.json", json.dumps(nx.node_link_data(nx.grid_2d_graph(2, 2), edges="links")), (4, 4, 2)),
        ("a.npy", saved(np.save, np.array(TRIANGLE) + 6_000_000), (3, 3, 3)),
        ("a.npy", saved(np.save, np.array(TRIANGLE * 2, float).T), (3, 3, 3)),
        ("a.npy", saved(np.save, np.array(TRIANGLE, str)), (3, 3, 3)),
        ("a.mat", saved(scipy.io.savemat, {"E": np.add(TRIANGLE, 1.0)}), (3, 3, 3)),
        ("a.zip", zipped({"__MACOSX/._a": "x", "a.txt": "a b\nb c\nc a\n"}), (3, 3, 3)),
        (
            "a.xlsx",
            workbook(a=[["Notes"]], b=[["Our ties"], [], ["Source", "Target"], *np.array(TRIANGLE, float)]),
            (3, 3, 3),
        ),
        (
            "a.xlsx",
            workbook(nodes=[["id"], [0]], edges=[["#a", 'b "x"'], ['b "x"', "c,d"], ["c,d", "#a"]]),
            (3, 3, 3),
        ),
        *(
            (f"a.{end}", "1 2 / 2 3 / 1 3", (3, 3, 3))
            for end in ["net", "dl", "dot", "json", "mat", "lad", "nde", "sif", "adjlist"]
        ),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_dialects_are_read(read, name, data, expected):
    assert size(read(text(data), name)) == expected


KEY = '<key id="w" {} attr.name="weight" attr.type="int"><default>5</default></key>'
NODES = '<graph><node id="a"/><node id="b"><data key="w">2</data></node></graph>'
GEXF = (
    '<gexf xmlns="http://gexf.net/1.3"><graph><attributes class="node"><attribute id="0" title="weight" '
    'type="float"><default>5</default></attribute></attributes><nodes><node id="a"/><node id="b"><attvalues>'
    '<attvalue for="0" value="2"/></attvalues></node></nodes></graph></gexf>'
)


@pytest.mark.parametrize(
    ("data", "weights"),
    [
        ('graph [ node [ id 0 weight 1e-05 label "1e5" ] node [ id 1 weight -2E+3 ] ]', [1e-05, -2000]),
        (GRAPHML.format(KEY.format('for="all"') + NODES), [5, 2]),
        (GRAPHML.format(KEY.format("") + NODES), [5, 2]),
        (GEXF, [5, 2]),
        ('graph { node [weight=5]; a -- b [weight=9]; b [weight="2"] }', [5, 2]),
        ('{"nodes": [{"id": 1, "weight": 5}, {"id": 2, "weight": 2}], "links": []}', [5, 2]),
        ('{"nodes": [{"id": 1, "weight": "2"}, {"id": 2, "weight": "3"}], "links": []}', [2, 3]),
        ("*Vertices 2 / 1 a 0 0 ellipse weight 5 / 2 b 0 0 ellipse weight 2", [5, 2]),
    ],
)
def test_node_weights_are_kept(read, data, weights):
    assert read(text(data))._attributes["weight"] == weights


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a", GRAPHML.format("<graph></graph><!-- x --><graph/>"), "more than one graph"),
        ("a", "graph { a } / graph { b }", "line 2: the file has more than one graph"),
        ("a", "dl n=2 nm=2 / data: / 0 1 1 0 / 0 0 0 0", "more than one graph"),
        ("a", "*Vertices 2 / *Edges / *Vertices 3", "line 3: the file has more than one graph"),
        ("a", saved(np.savez, a=np.eye(4), b=np.eye(5)), "more than one graph.*'a'.*'b'"),
        ("a", workbook(a=TRIANGLE, b=TRIANGLE), "more than one graph.*'a'.*'b'"),
        ("a", zipped({"a.csv": "1,2", "b.txt": "1 2"}), "2 files that could be the graph"),
        ("a", zipped({"a.zip": zipped({"a": "1 2"})}), "an archive in an archive"),
        ("a", zipped({"a": "1 2\n3\n"}), "line 2: an edge needs two nodes.*in 'a'"),
        ("a", zipped({"a.gz": gzip.compress(b"1 2")}), "compressed twice"),
        ("a", zipped({"a": "1 2"}, zipfile.ZIP_BZIP2), "other than deflate"),
        ("a", "*Vertices 2 / *Edges / 1 3", "line 3: vertex 3 is out of range"),
        ("a", "*Vertices 2 / *Matrix / 0 1 / 1", "the matrix is cut off"),
        ("a", "graph { / a -- b / c -- ", "line 3: the file is cut off"),
        ("a", "graph { / a -- ] }", "line 2: expected a name, but found '] }'"),
        ("a", "dl n=3 / data: / 0 1 1 / 1 0 1", "line 4: the file is cut off"),
        ("a", "dl nr=2 nc=3 / data: / 0 1 1 / 1 0 1", "two-mode"),
        *((name, "# a / b 1.5 / c 2 / # b / c 1", "Large Graph Layout") for name in ("a.lgl", "a")),
        *((name, "1 Ann / 2 Bob / # / 1 2", "Trivial Graph Format") for name in ("a.tgf", "a")),
        (
            "a",
            '<?xml version="1.0"?> / <graph xmlns="http://www.cs.rpi.edu/XGMML"><node id="1"/></graph>',
            "XGMML",
        ),
        ("a", "edges = [['a', 'b']]", "a program's source"),
        ("a", "{'a': ['b'], 'b': ['c']}", "a Python literal"),
        ("a.rds", gzip.compress(b"X\n\0\0\0\3\0\4\3\1"), r"R's \.rds.*write\.csv"),
        ("a.cys", zipped({"CytoscapeSession-1/3.0.0.version": ""}), "Cytoscape session.*export"),
        ("a", b"PAR1\x15 and no more", "not valid Parquet"),
        ("a.adjlist", "# nothing", "no graph"),
        ("a.json", "// note / {}", "line 1: the file is not valid JSON"),
        ("a.lad", "3 / 2 1 2 / 2 0 2", "cut off"),
        ("a.lad", "2 / 1 1 / 2 0 2", "line 3: vertex 2 is out of range"),
        ("a.sif", "a pp b / a c", "line 2: a row of SIF"),
        ("a", "p hs 3 1 / 1 2 3", "a hypergraph"),
        ("a", '{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "z"}]}', "not among the nodes"),
        (
            "a",
            '{"nodes": [{"id": 7}, {"id": 1}], "links": [{"source": 0, "target": 1}]}',
            "could be a position",
        ),
        ("a", '{"name": "x", "version": 2}', "expected 'nodes'"),
        ("a", '{"nodes": [ / {"id": 1', "line 3: the file is not valid JSON"),
        ("a", saved(np.save, np.eye(5))[:-1], "cut off"),
        ("a", saved(np.save, np.ones((4, 5))), r"the shape \(4, 5\)"),
        ("a", saved(np.save, np.full((4, 4), np.nan)), r"cell \(0, 1\) of the matrix is NaN"),
        ("a", saved(np.save, np.array([[1, 2], [3, 4]])), "could be a matrix or 2 edges"),
        ("a", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "save it with -v7"),
        ("a", saved(scipy.io.savemat, {"x": np.ones((4, 5))}), r"no variable .* 'x \(4, 5\)'"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_faulty_file_gets_its_cause(read, name, data, message):
    with pytest.raises(ValueError, match=message):
        read(text(data), name)


def test_sparse6_keeps_the_loop_of_a_lone_vertex(read):
    assert [nx_mct.min_vertex_cover(read(code, "a.s6")) for code in (":@^", ":@N", ":@")] == [[0], [0], []]


def test_xml_is_decoded_as_it_declares(read):
    data = '<?xml version="1.0" encoding="ISO-8859-2"?>' + GRAPHML.format('<graph><node id="Łódź"/></graph>')
    assert view(read(data.encode("iso-8859-2")))[0] == ["Łódź"]


def test_nothing_is_unpickled(read, tmp_path):
    class Maker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    array = np.array([Maker()])
    for data in (pickle.dumps(Maker()), saved(np.save, array), saved(np.savez, a=array)):
        with pytest.raises(ValueError, match="pickl"):
            read(data)
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    ("name", "module", "extra"),
    [
        ("a.xlsx", "openpyxl", "excel"),
        ("csr.npz", "scipy.sparse", "scipy"),
        ("a.parquet", "pyarrow", "arrow"),
    ],
)
def test_a_missing_extra_is_named(read, monkeypatch, name, module, extra):
    data = FORMATS[name][0](nx.path_graph(4))
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"nx-mct\[{extra}\]"):
        read(data, name)


def with_sheet(change):
    with zipfile.ZipFile(io.BytesIO(workbook(a=TRIANGLE))) as book:
        return zipped({n: change(book.read(n)) if "sheet2" in n else book.read(n) for n in book.namelist()})


def oversized_files():
    zeros = bytes(48 << 20)
    packed = zlib.compress(zeros)
    claim = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)}
    nested = {"a": np.eye(2)}
    for _ in range(110):
        nested = {"a": nested}
    side = "{" + " ".join(map(str, range(9000))) + "}"
    falling = saved(scipy.io.savemat, {"A": scipy.sparse.csc_array(np.ones((3, 3)))}).replace(
        struct.pack("<6I", 5, 16, 0, 3, 6, 9), struct.pack("<6I", 6, 16, 0, 6, 3, 9)
    )  # as unsigned numbers, whose differences wrap round
    return [
        ("faulty columns", falling),
        ("claims", b"*Vertices 1000000000\n"),
        ("claims", b"dl n=1000000000 format=edgelist1\ndata:\n1 2\n"),
        ("too few", b"dl n=1000000000\ndata:\n1 2\n"),
        ("claims", b":~~~~~~~~\n"),
        ("claims", b":~~?~~~~~\n"),
        ("claims", b"1000000000\n2\n0 1\n1 2\n"),
        ("too short", saved(np.lib.format.write_array_header_1_0, claim)),
        ("claims", saved(scipy.sparse.save_npz, scipy.sparse.coo_array((10**9, 10**9)))),
        ("bomb", zipped({"a.npy": zeros})),
        (
            "bomb",
            b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(packed)) + packed,
        ),
        ("nested", saved(scipy.io.savemat, nested)),
        ("nested", b"[" * 100_000),
        ("nested", b"graph {" + b"{" * 100_000),
        ("nested", b"<gexf>" + b"<a>" * 100_000 + b"</a>" * 100_000 + b"</gexf>"),
        ("subgraphs make", f"graph {{ {side} -- {side} }}".encode()),
        ("entities", b'<!DOCTYPE a [<!ENTITY b "c">]><gexf/>'),
        ("entities", with_sheet(lambda sheet: b'<!DOCTYPE a [<!ENTITY b "c">]>' + sheet)),
        ("beyond the limit", with_sheet(lambda sheet: sheet.replace(b'<row r="3"', b'<row r="999999999"'))),
    ]


@pytest.mark.skipif(sys.platform != "linux" or "LD_PRELOAD" in os.environ, reason="it caps the address space")
def test_a_small_file_that_asks_for_much_is_refused_under_a_memory_cap(tmp_path):
    causes, files = zip(*oversized_files(), strict=True)
    for i, data in enumerate(files):
        (tmp_path / str(i)).write_bytes(data)
    program = "import resource as r, nx_mct.cli as c; r.setrlimit(r.RLIMIT_AS, (2**30,) * 2); exit(c.main())"
    command = [sys.executable, "-c", program, *map(str, range(len(files)))]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    for cause, message in zip(causes, done.stderr.splitlines(), strict=True):
        assert cause in message


@pytest.mark.parametrize("folder", ["formats", "tables"])
def test_peoples_real_files_are_read_rightly(corpus, folder):
    with open(corpus / folder / "index.tsv") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    for row in rows:
        written = "min_score=0" if row["file"] == "bats-GC.genome" else row.get("options", "")
        options = {name: ast.literal_eval(value) for name, value in re.findall(r"(\w+)=([^,]+)", written)}
        graph = nx_mct.read_graph(corpus / folder / row["file"], **options)
        assert size(graph) == (int(row["nodes"]), int(row["edges"]), int(row["clique_number"])), row["file"]
        if options:
            with pytest.raises(ValueError, match="min_score"):
                nx_mct.read_graph(corpus / folder / row["file"])
