"""Damaged files give a sound graph or a ValueError. NX_MCT_FUZZ_ROUNDS sets the length of the run."""

import io
import os
import random
import sys

import networkx as nx
import numpy as np
import pytest
from support.graph_files import PACKERS, WRITERS, lines, random_edges
from support.graph_formats import FORMATS

from nx_mct import read_graph
from nx_mct._native import parse
from nx_mct.files import limits, unpacking

ROUNDS = int(os.environ.get("NX_MCT_FUZZ_ROUNDS", "400"))
PIECES = [
    *(bytes([byte]) for byte in b'\n\n\r\t  ,,;|""\'#%/-+.eEcnpv0019\0\x1a\xff\x80'),
    *b"2147483648 99999999 18446744073709551617 1e999 nan source target #N/A \xef\xbb\xbf".split(),
    *b"{ } [ ] < > -- : = * *Edges *Matrix data: labels null".split(),
    b" # ",
    b"9" * 5000,
]
SEEDS = {
    **{ending: WRITERS[ending][0] for ending in ("clq", "clq.b", "mtx", "graph", "edges", "g6")},
    "wclq": lambda n, edges: lines(f"p edge {n}", "n 1 2.5", *(f"e {u} {v}" for u, v in edges)),
    "csv": lambda n, edges: lines(
        "Title", ",source,target,note", *(f'0,"a ""{u}",b{v},"x,y"' for u, v in edges)
    ),
    "kin0": lambda n, edges: lines("#FID1 IID1 FID2 IID2 KINSHIP", *(f"f {u} g {v} 0.{u}" for u, v in edges)),
    "matrix": lambda n, edges: lines(n, *(f"s{v}" + " 0.75" * v for v in range(n))),
    "tsv": lambda n, edges: lines("% bip", f"% 1 {n} {n}", *(f"{u}\t{v}\t{u / v}" for u, v in edges)),
    "metis": lambda n, edges: lines("3 2 111 2", "1 2 3 2 1.5", "1 2 3 1 1 3 1", "1 2 3 2 1"),
    "mm": lambda n, edges: lines("%%MatrixMarket matrix array real symmetric", "2 2", "0", "1e-3", "0"),
}


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 5)):
        start = rng.randint(0, len(data))
        stop = start + rng.choice([0, 0, 0, 1, 1, 2, 5, 40, 10_000])
        data[start:stop] = rng.choice(
            [b"", rng.choice(PIECES), rng.choice(PIECES), data[rng.randint(0, start) : start]]
        )
    return bytes(data)


OPTIONS = [{}] * 4 + [{"min_score": 0.5}, {"bipartite": True}, {"bipartite": True, "max_score": 1}]


def outcome(data, format, monkeypatch):
    monkeypatch.setattr(limits, "UNBACKED_VERTICES", 1000)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    try:
        graph = read_graph("-", format, **OPTIONS[len(data) % len(OPTIONS)])
    except ValueError as error:
        assert str(error).startswith("standard input") and str(error).isprintable(), data
        return "refused"
    adjacency = graph._adjacency
    assert len(set(graph._labels)) == adjacency.n, data
    assert all(len(values) == adjacency.n for values in graph._attributes.values()), data
    assert np.all((adjacency.neighbours >= 0) & (adjacency.neighbours < adjacency.n)), data
    return "read"


@pytest.mark.parametrize("ending", SEEDS)
def test_a_damaged_file_gives_a_sound_graph_or_one_line(ending, monkeypatch):
    rng, format = random.Random(ending), ending.split(".")[0]
    outcomes = set()
    for _ in range(ROUNDS):
        monkeypatch.setattr(unpacking, "CHUNK_BYTES", rng.choice([16, 50, 1 << 17]))
        n = rng.randint(2, 9)
        data = SEEDS[ending](n, random_edges(rng, n))
        data = damaged(rng, rng.choice(list(PACKERS.values()))(data) if rng.random() < 0.03 else data)
        outcomes.add(outcome(data, rng.choice([None, format, format, "edgelist"]), monkeypatch))
    assert outcomes == {"read", "refused"}


@pytest.mark.filterwarnings("ignore:Constructing a DIA")
def test_the_other_formats_survive_damage_too(monkeypatch):
    rng, outcomes = random.Random(0), set()
    for name, (write, _) in FORMATS.items():
        files = [write(nx.gnp_random_graph(n, 0.6, n)) for n in range(4, 5 + min(4, ROUNDS // 1000))]
        formats = [None, name.split(".")[1].replace("txt", "csv")]
        for _ in range(ROUNDS // 20):
            data = bytearray(rng.choice(files))
            for _ in range(rng.randint(0, 2)):  # a binary file stays whole only if its size does
                data[rng.randrange(len(data))] = rng.choice([0, 1, 48, 57, 127, 255])
            data = damaged(rng, data) if rng.random() < 0.6 else bytes(data)
            outcomes.add(outcome(data, rng.choice(formats), monkeypatch))
    assert outcomes == {"read", "refused"}


def test_the_scanners_stay_inside_any_block():
    rng = random.Random(0)
    for _ in range(10 * ROUNDS):
        block = b"".join(rng.choices(PIECES[:-1], k=rng.randint(0, 12))) + b"\n"
        pairs, delimiter = parse.Pairs(), rng.choice(b" \t,;")
        columns = rng.choice([(0, 1), rng.choices(range(4), k=rng.choice([2, 4]))])
        for position, taken in (
            parse.scan_numbered(pairs, 20, rng.randint(0, 2), rng.random() < 0.5, block, 0),
            parse.MetisRows(pairs, 20, rng.randint(0, 2), 0, rng.random() < 0.5).scan(block, 0),
            parse.LabelRows(pairs, delimiter, 0, columns, rng.randint(-1, 3), (b"source", b"target")).scan(
                block, 0
            ),
            parse.LabelRows(pairs, delimiter).scan_cells(block, 0),
        ):
            assert position <= len(block)
            assert block.count(b"\n", 0, position) == taken
        line = block[:-1].decode(errors="replace").encode()
        assert len(parse.split(line, delimiter, 3) or []) <= 3
        cells = parse.split(line, delimiter, 99)
        assert cells is None or len(parse.values_of(line, delimiter, 0, rng.random() < 0.5)[0]) == len(cells)
