"""The graphs to measure on: a corpus with its index.tsv, and generated ones."""

import csv
import os
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Entry(NamedTuple):
    """A row of index.tsv."""

    name: str
    path: Path
    group: str
    optimum: int | None
    paper_seconds: float | None
    peer: str | None  # the fastest that was tried; empty if none finished


def add_corpus_option(parser):
    parser.add_argument(
        "--corpus",
        default=os.environ.get("NX_MCT_CORPUS"),
        help="the folder with index.tsv (default: NX_MCT_CORPUS)",
    )


def read_index(folder):
    if not folder or not Path(folder, "index.tsv").is_file():
        raise SystemExit("set NX_MCT_CORPUS or --corpus to a folder of graphs with an index.tsv")
    with Path(folder, "index.tsv").open(newline="") as lines:
        return [
            Entry(
                Path(row["file"].removesuffix(".gz")).stem,
                Path(folder, row["file"]),
                row["group"],
                int(row["optimum"]) if row["optimum"] else None,
                float(row["paper_s"]) if row.get("paper_s") else None,
                row.get("peer"),
            )
            for row in csv.DictReader(lines, delimiter="\t")
        ]


def select(folder, names):
    """The entries that `names` ask for, each a group or a graph, from the corpus and its subfolders."""
    index = read_index(folder)
    for part in ("independent", "structured"):
        if Path(folder, part, "index.tsv").is_file():
            index += read_index(Path(folder, part))
    chosen = []
    for name in names:
        found = [entry for entry in index if name in (entry.group, entry.name)]
        if not found:
            raise SystemExit(f"the corpus has no group or graph named {name!r}")
        chosen += found
    return list(dict.fromkeys(chosen))


def random_edges(n, p, seed=0):
    """G(n, p), as an (m, 2) array."""
    rng = np.random.default_rng(seed)
    rows = [np.flatnonzero(rng.random(v) < p).astype(np.int32) for v in range(n)]
    later = np.repeat(np.arange(n, dtype=np.int32), [len(row) for row in rows])
    return np.column_stack([np.concatenate(rows), later])


def power_law_edges(m, seed=0, *, mean_degree=20, exponent=2.5):
    """A Chung-Lu graph with power-law degrees, numbered at random, as an (m, 2) array.

    A few of the pairs are loops or repeats.
    """
    rng = np.random.default_rng(seed)
    n = 2 * m // mean_degree
    names = rng.permutation(n).astype(np.int32)
    # The vertex of rank i is drawn in proportion to i ** (-1 / (exponent - 1)).
    power = (exponent - 1) / (exponent - 2)
    return np.column_stack([names[(n * rng.random(m) ** power).astype(np.int32)] for _ in range(2)])


def planted_edges(m, seed=0):
    """Ends drawn as floor(n * u**1.5) among n = m / 10 vertices, and a clique on 60 random ones."""
    rng, n = np.random.default_rng(seed), m // 10
    ends = [(n * rng.random(m) ** 1.5).astype(np.int32) for _ in range(2)]
    clique = rng.choice(n, 60, replace=False).astype(np.int32)
    return np.concatenate([np.column_stack(ends), clique[np.column_stack(np.triu_indices(60, 1))]])


def cold(graph):
    """An `nx_mct.Graph`, without what earlier calls have worked out, so that a repeat gains nothing."""
    graph._adjacency.kept.clear()
    return graph


def edges_of(graph):
    """Each edge of an `nx_mct.Graph` once, as an (m, 2) array of positions, the lower first."""
    offsets, neighbours = graph._adjacency
    owners = np.repeat(np.arange(len(graph), dtype=np.int32), np.diff(offsets))
    lower = neighbours < owners
    return np.column_stack([neighbours[lower], owners[lower]])
