"""Scores become edges by a cut-off, and are refused without one."""

import io
import re
import tracemalloc
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from support.graph_files import edge_set, lines, size, text, view
from support.graph_formats import saved, workbook

import nx_mct
from nx_mct import Graph
from nx_mct._native.parse import values_of

NAMES = list("abcdef")
SCORES = np.corrcoef(np.random.default_rng(3).normal(size=(6, 8))).round(2)
SCORES = np.triu(SCORES) + np.triu(SCORES, 1).T
PAIRS = list(combinations(range(6), 2))
WIDE = pd.DataFrame(SCORES, NAMES, NAMES)
LONG = pd.DataFrame([(NAMES[u], NAMES[v], SCORES[u, v]) for u, v in PAIRS], columns=["x", "y", "r"])


def spaced(rows):
    return lines(*(" ".join(map(str, row)) for row in rows))


FILES = {
    "long": LONG.to_csv(index=False),
    "long, with an index": LONG.to_csv(),
    "long, with no header": LONG.to_csv(index=False, header=False, sep=" "),
    "NetworkX's": spaced((NAMES[u], NAMES[v], {"weight": float(SCORES[u, v])}) for u, v in PAIRS),
    "long, in German": LONG.to_csv(index=False, sep=";", decimal=","),
    "long, both ways and with loops": WIDE.stack().to_csv(header=False),
    "stacked": WIDE.stack().to_csv(),
    "stacked, with its index reset": WIDE.stack().reset_index().to_csv(index=False),
    "wide": WIDE.to_csv(),
    "wide, in German": WIDE.to_csv(sep=";", decimal=","),
    "wide, with half left empty": WIDE.where(np.tri(6) > 0).to_csv(),
    "wide, with half left zero": (WIDE * np.tri(6)).to_csv(),
    "bare": saved(np.savetxt, SCORES),
    "PHYLIP": spaced([[6], *([NAMES[v], *SCORES[v, :v]] for v in range(6))]),
    "upper": spaced(SCORES[v, v:] for v in range(6)),
    "xlsx": workbook(a=[LONG.columns, *LONG.to_numpy()]),
    "parquet": LONG.to_parquet(),
    "wide parquet": WIDE.to_parquet(),
    "npy": saved(np.save, SCORES),
    "npy of rows": saved(np.save, [(u, v, SCORES[u, v]) for u, v in PAIRS]),
    "npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_array(SCORES)),
    "mat": saved(scipy.io.savemat, {"R": SCORES}),
    "mtx": saved(scipy.io.mmwrite, scipy.sparse.coo_array(SCORES)),
    "dense mtx": saved(scipy.io.mmwrite, SCORES),
    "json": str(SCORES.tolist()),
    "dl": b"dl n=6\ndata:\n" + spaced(SCORES),
}
OBJECTS = {
    "long frame": LONG,
    "wide frame": WIDE,
    "wide frame with a column": WIDE.reset_index(),
    "array": SCORES,
}


def by_position(graph):
    labels, edges = view(graph)
    return len(labels), edge_set(map(labels.index, edge) for edge in edges)


@pytest.mark.parametrize("form", [*FILES, *OBJECTS])
def test_a_cut_off_keeps_the_scores_within_it_and_every_node(read, form):
    low, high = np.sort([SCORES[pair] for pair in PAIRS])[[3, -2]].tolist()
    for options, keeps in [
        ({"min_score": high}, lambda r: r >= high),
        ({"max_score": low}, lambda r: r <= low),
        ({"min_score": low, "max_score": high}, lambda r: low <= r <= high),
        ({"min_score": 0.4, "absolute": True}, lambda r: abs(r) >= 0.4),
        ({"max_score": 0.3, "absolute": True}, lambda r: abs(r) <= 0.3),
        ({"min_score": 2}, lambda r: False),
    ]:
        graph = read(FILES[form], **options) if form in FILES else Graph.from_table(OBJECTS[form], **options)
        assert by_position(graph) == (6, edge_set(pair for pair in PAIRS if keeps(SCORES[pair])))


@pytest.mark.parametrize("form", [*FILES, *OBJECTS, "sparse"])
def test_scores_on_every_pair_are_refused_with_a_line_that_works(read, form):
    table = scipy.sparse.csr_array(SCORES) if form == "sparse" else OBJECTS.get(form)
    with pytest.raises(ValueError, match="scores and not edges") as caught:
        read(FILES[form]) if form in FILES else nx_mct.solve(table)
    line = re.search(r"as in (nx_mct.*?min_score=0.5\))", str(caught.value))[1]
    graph = eval(line, {"nx_mct": nx_mct, "A": table, "frame": table, "table": table})
    assert by_position(graph) == (6, edge_set(pair for pair in PAIRS if SCORES[pair] >= 0.5))


@pytest.mark.parametrize(
    ("edge", "none"),
    [(1, 0), ("TRUE", "FALSE"), ("yes", "no"), ("T", "F"), (1, -1), (1, "Inf"), (1, "NA"), (1, "")],
)
def test_a_mark_for_no_edge_is_a_score(read, edge, none):
    rows = [(u, v, none if u + v == 5 else edge) for u, v in PAIRS]
    data = "i,j,tie\n" + "".join(f"{u},{v},{mark}\n" for u, v, mark in rows)
    with pytest.raises(ValueError, match="min_score"):
        read(data)
    assert size(read(data, min_score=1, max_score=1)) == (6, 12, 3)
    if edge not in ("yes", "T"):
        with pytest.raises(ValueError, match="min_score"):
            nx_mct.solve(pd.read_csv(io.StringIO(data)))


@pytest.mark.parametrize("none", [-1, np.inf])
def test_so_it_is_in_a_matrix(read, none):
    A = np.where(np.eye(6)[::-1], none, 1 - np.eye(6))
    for job in (lambda: nx_mct.solve(A), lambda: nx_mct.solve(pd.DataFrame(A)), lambda: read(spaced(A))):
        with pytest.raises(ValueError, match="min_score"):
            job()


def test_what_is_complete_without_scores_is_complete(read):
    assert nx_mct.clique_number(np.ones((6, 6))) == nx_mct.clique_number(3 + 4 * np.eye(6)) == 6
    assert nx_mct.clique_number(SCORES[:4, :4]) == 4
    for data in (
        spaced(np.ones((6, 6))),
        spaced(PAIRS),
        spaced((u, v, 2.5) for u, v in PAIRS),
        spaced((u, v, int(u != v)) for u, v in product(range(6), repeat=2)),
        spaced([("source", "target", "id", "when"), *((u, v, 9 * u + v, f"2024-01-1{v}") for u, v in PAIRS)]),
        pd.DataFrame(PAIRS).to_csv(),
    ):
        assert size(read(data)) == (6, 15, 6)
    assert size(read(text("a b 1 / b c 2 / a c 3"))) == (3, 3, 3)


@pytest.mark.parametrize(
    ("rows", "cut", "expected"),
    [
        ("#IID1 IID2 KINSHIP / a b 0.25 / a c 0.001 / b c -0.02", 0.0884, (3, 1, 2)),
        ("#ID1 ID2 NSNP KINSHIP / a b 9 0.25 / a c 9 0.001 / b c 9 0.02", 0.0884, (3, 1, 2)),
        (
            "FID1 ID1 FID2 ID2 Kinship / f 1 g 1 0.25 / f 1 g 2 -0.1 / f 2 g 1 0 / f 2 g 2 0",
            0.0884,
            (4, 1, 2),
        ),
        ("FID ID1 ID2 Kinship / f 1 2 0.2 / g 1 2 0", 0.0884, (4, 1, 2)),
        ("FID1 IID1 FID2 IID2 Z0 PI_HAT / 0 a 0 b 1 0 / 0 a 0 c 1 0 / 0 b 0 c 1 0", 0.1768, (3, 0, 1)),
        ("CHR_A SNP_A CHR_B SNP_B R2 / 1 a 1 b 0.9 / 1 a 1 c 0.1 / 1 b 1 c 0.2", 0.5, (3, 1, 2)),
    ],
)
def test_a_known_table_of_scores_needs_neither_five_nodes_nor_a_column(read, rows, cut, expected):
    frame = pd.read_csv(io.StringIO(text(rows)), sep=" ")
    for job in (
        lambda **options: read(text(rows), **options),
        lambda **options: Graph.from_table(frame, **options),
    ):
        with pytest.raises(ValueError, match=f"min_score={cut}"):
            job()
        assert size(job(min_score=cut)) == expected


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("a,b,n,r / x,y,9,0.1 / y,z,1,0.9", {"score": "r"}, (3, 1, 2)),
        ("x y 9 0.1 / y z 1 0.9", {"score": 2}, (3, 2, 2)),
        ("r,a,b / 0.1,x,y / 0.9,y,z", {"score": "r"}, (3, 1, 2)),
        ("Id,Source,Target,Weight / 7,x,y,0.1 / 8,y,z,0.9", {}, (3, 1, 2)),
        ("x y NA / y z / z w 1e0", {}, (4, 1, 2)),
        ("9 2 / 1 2 0.1 / 2 3 0.9", {}, (9, 1, 2)),
        ("# Nodes: 9 Edges: 2 / 1 2 0.1 / 2 3 0.9", {}, (9, 1, 2)),
        ("interaction,name,p / pp,a (pp) b,0.9 / pp,b (pp) c,0.1", {"score": "p"}, (3, 1, 2)),
        ("3 / a / b NA / c 0.9 0.1", {}, (3, 1, 2)),
    ],
)
def test_the_scores_are_found(read, rows, options, expected):
    assert size(read(text(rows), min_score=0.5, **options)) == expected


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("a,b,n,r / x,y,9,0.1 / y,z,1,0.9", {"min_score": 1}, "score=NAME.*2 'n', 3 'r'"),
        ("x y / y z", {"min_score": 1}, "it has none but the nodes"),
        ("from,to,r / x,y,1 / y,z,high", {"min_score": 1}, "line 3: a score must be a number.*'high'"),
        ("a\tb\tr / x\ty\t1,234 / y\tz\t567", {"min_score": 1}, "line 2: .*thousands.*'1,234'"),
        ("a,b,r / x,y,1", {"min_score": 1, "score": "p"}, "no header has the column 'p'"),
        ("a,b,r / x,y,1", {"min_score": 1, "score": "a", "columns": (0, 1)}, "in a column of nodes"),
        ("p edge 2 1 / e 1 2", {"min_score": 1}, "are for tables and matrices"),
        ("x y 1", {"min_score": 2, "max_score": 1}, "above max_score"),
        ("x y 1", {"min_score": float("nan")}, "not NaN"),
        ("x y 1", {"min_score": "1"}, "must be a number"),
        ("x y 1", {"absolute": True}, "absolute needs min_score or max_score"),
    ],
)
def test_a_faulty_cut_off_is_named(read, rows, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        read(text(rows), **options)


def test_a_score_is_parsed_as_python_parses_it_so_that_ends_are_included():
    rng = np.random.default_rng(0)
    words = [f"{x:.{i % 20}{'fe'[i % 3 == 0]}}" for i, x in enumerate(rng.normal(size=3000) * 100)]
    assert values_of(" ".join(words).encode(), ord(" "), 0)[0].tolist() == list(map(float, words))
    frame = pd.DataFrame({"a": [1], "b": [2], "r": np.float32([0.7])})
    assert size(Graph.from_table(frame, min_score=0.7, max_score=0.7))[1] == 1


@pytest.mark.parametrize("label", [str, "n{}".format])
def test_rows_that_fail_the_cut_off_take_no_memory(tmp_path, label):
    def peak(copies):
        rows = (f"{label(u)} {label(v)} 0.{u % 10}\n" for u, v in combinations(range(300), 2))
        (tmp_path / "scores").write_text("".join(rows) * copies)
        tracemalloc.start()
        try:
            assert size(nx_mct.read_graph(tmp_path / "scores", min_score=1))[:2] == (300, 0)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(20) - peak(4) < 500_000  # the further rows would take 5.7 MB as edges


@pytest.mark.parametrize("cutoff", [{}, {"min_score": 0.1}])
def test_unfamiliar_names_beside_pandas_title_of_stacked_values_are_not_taken_for_an_edge(tmp_path, cutoff):
    path = tmp_path / "stacked.csv"
    WIDE.rename_axis(index="probe", columns="other").stack().to_csv(path)
    with pytest.raises(ValueError, match="could be a header"):
        nx_mct.read_graph(path, **cutoff)
    assert len(nx_mct.read_graph(path, format="table", min_score=0.1)) == len(NAMES)


def test_pandas_numbered_header_is_no_edge_under_a_cut_off(read):
    data = LONG.set_axis(range(3), axis=1).to_csv(index=False)
    with pytest.raises(ValueError, match="could be a header"):
        read(data, min_score=0.1)
    assert len(read(data, format="table", min_score=0.1)) == len(NAMES)
