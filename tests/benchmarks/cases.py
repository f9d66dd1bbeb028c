"""A graph under measurement, and its files in the forms that other programs read."""

import re
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from graphs import edges_of, power_law_edges, random_edges, select

import nx_mct

sys.path.append(str(Path(__file__).resolve().parent.parent))
from support import families

# name: (group, edges)
GENERATED = {
    "power-law-1M": ("power-law", partial(power_law_edges, 1_000_000)),
    "power-law-10M": ("power-law", partial(power_law_edges, 10_000_000)),
    **{
        f"gnp-{n}-{p}": ("paper-sparse", partial(random_edges, n, p))
        for n, p in [(3000, 0.1), (5000, 0.1), (10000, 0.05), (10000, 0.1)]
    },
    **{
        f"{group}-{n}-{p}": (group, partial(random_edges, n, p))
        for group, shapes in {
            "middle": [(2000, 0.2), (1000, 0.4), (400, 0.6), (250, 0.75)],
            "fall-back": [(10_000, 0.1), (50_000, 0.01), (100_000, 0.01)],
        }.items()
        for n, p in shapes
    },
}
# group: the sizes of each family in it. One graph is named as map_labels-500-s1 is, by its size and its seed.
FAMILIES = {
    "applications": {
        "map_labels": (500, 2000),
        "tracking": (40, 200),
        "kings": (40, 50),
        "disks": (2000, 5000),
        "jobs": (200, 600),
        "triangular": (20,),
        "matching": (61, 301),
        "assignment": (60,),
    },
    "cubic": {"cubic": (200, 300)},
}


@dataclass
class Case:
    name: str
    group: str
    load: Callable[[], nx_mct.Graph]
    optimum: int | None = None
    paper_seconds: float | None = None
    peer: str | None = None  # as in Entry; None if the index does not say
    independent: bool = False  # it asks for an independent set, not a clique
    folder: Path | None = None  # where its files go

    @cached_property
    def graph(self):
        return self.load()

    @cached_property
    def weights(self):
        values = self.graph._attributes.get("weight")
        return None if values is None else [int(value) if value % 1 == 0 else value for value in values]

    @property
    def kind(self):
        if self.weights is not None:
            return "weighted"
        return "sparse" if self.graph._adjacency.is_sparse else "dense"

    @cached_property
    def dimacs(self):
        """DIMACS text, with each edge once."""
        path, edges = self.folder / "graph.clq", edges_of(self.graph)[:, ::-1] + 1
        with path.open("w") as file:
            file.write(f"p edge {len(self.graph)} {len(edges)}\n")
            file.writelines(f"n {v} {weight}\n" for v, weight in enumerate(self.weights or (), 1))
            for part in np.array_split(edges, len(edges) // 100_000 + 1):
                file.write("e %d %d\n" * len(part) % tuple(part.ravel().tolist()))
        return path

    @cached_property
    def metis(self):
        return self._metis(self.folder / "metis.graph", None)

    @cached_property
    def weighted_metis(self):
        return self._metis(self.folder / "weighted.graph", self.weights or [1] * len(self.graph))

    def _metis(self, path, weights):
        adjacency = self.graph._adjacency
        with path.open("w") as file:
            print(adjacency.n, adjacency.m, *["10"] * bool(weights), file=file)
            for v in range(adjacency.n):
                row = (adjacency.row(v) + 1).tolist()
                print(" ".join(map(str, [weights[v], *row] if weights else row)), file=file)
        return path

    @cached_property
    def pace(self):
        path = self.folder / "graph.gr"
        edges = edges_of(self.graph) + 1
        np.savetxt(path, edges, "%d", header=f"p td {len(self.graph)} {len(edges)}", comments="")
        return path

    @cached_property
    def binary_rows(self):
        """The folder with MC-BRB's two binary files."""
        offsets, neighbours = self.graph._adjacency
        header = [4, len(self.graph), len(neighbours)]
        np.concatenate([header, np.diff(offsets)]).astype(np.int32).tofile(self.folder / "b_degree.bin")
        neighbours.tofile(self.folder / "b_adj.bin")
        return self.folder

    def shuffled(self, seed=0):
        """The graph and its weights, with the vertices numbered at random."""
        new_name = np.random.default_rng(seed).permutation(len(self.graph))
        graph = nx_mct.Graph.from_edges(new_name[edges_of(self.graph)], len(self.graph))
        return graph, self.weights and [self.weights[v] for v in np.argsort(new_name)]


def weighted_random(n, p):
    weights = np.random.default_rng(1).integers(1, 201, n).tolist()
    graph = nx_mct.Graph.from_edges(random_edges(n, p), n)
    return nx_mct.Graph._of(graph._adjacency, None, {"weight": weights})


def family_case(family, size, seed):
    group = next((group for group, sizes in FAMILIES.items() if family in sizes), "other families")

    def load():
        made = getattr(families, family)(size, seed)
        return nx_mct.Graph._of(made.graph()._adjacency, None, {"weight": made.weights})

    independent = not getattr(families, family)(10, 0).clique
    return Case(f"{family}-{size}-s{seed}", group, load, independent=independent)


def family_cases(wanted, seeds):
    """Those of a group, a family, a family and a size, or all that and a seed."""
    named = re.fullmatch(r"(\w+)-(\d+)(?:-s(\d+))?", wanted)
    if named and hasattr(families, named[1]):
        return [
            family_case(named[1], int(named[2]), int(seed)) for seed in ([named[3]] if named[3] else seeds)
        ]
    return [
        family_case(family, size, seed)
        for group, sizes in FAMILIES.items()
        for family in sizes
        if wanted in (group, family)
        for size in sizes[family]
        for seed in seeds
    ]


def find_cases(corpus, names, seeds=(1,)):
    """The cases that `names` ask for, each a group or a graph, generated or of the corpus."""
    cases = []
    for wanted in names:
        generated = family_cases(wanted, seeds) or [
            Case(name, group, lambda edges=edges: nx_mct.Graph.from_edges(edges()))
            for name, (group, edges) in GENERATED.items()
            if wanted in (name, group)
        ]
        generated += [
            Case(name, "random-weights", partial(weighted_random, n, p))
            for n, p in [(1000, 0.3), (500, 0.5), (300, 0.7), (180, 0.9)]
            if wanted in (name := f"random-weights-{n}-{p}", "random-weights")
        ]
        cases += generated or map(corpus_case, select(corpus, [wanted]))
    return list({(case.name, case.group): case for case in cases}.values())


def corpus_case(entry):
    name, path, group, *known = entry
    return Case(name, group, partial(nx_mct.read_graph, path), *known, independent=group == "independent")


def in_turn(cases):
    """Each case with a folder for its files. It empties `cases`, so that each graph is freed afterwards."""
    while cases:
        case = cases.pop(0)
        with tempfile.TemporaryDirectory() as folder:
            case.folder = Path(folder)
            yield case
