"""How to run other solvers, and read what they print. None is part of this project.

Each program reads an uncompressed file in its own format, written beforehand. Its time with reading is the
wall time of its process. Its time without is its own figure; MoMC and cliquer have none.
"""

import math
import re
import subprocess
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.sparse

LARGEST_COMPLEMENT = 6000  # vertices, up to which a clique solver gets independent sets, and the reverse
LARGEST_MATRIX = 30_000  # vertices, beyond which only a program for sparse graphs runs


class Files:
    """One graph in the forms that programs read. `clique` says which of the two problems a program solves."""

    def __init__(self, graph, folder):
        self.graph, self.folder = graph, folder

    def matrix(self, clique):
        n, (u, v) = self.graph.n, self.graph.edges[np.not_equal(*self.graph.edges.T)].T
        matrix = scipy.sparse.csr_array((np.ones(len(u), bool), (u, v)), shape=(n, n))
        matrix = matrix + matrix.T
        if clique != self.graph.clique:
            matrix = scipy.sparse.csr_array(~(matrix.toarray() | np.eye(n, dtype=bool)))
        return matrix.sorted_indices()

    def _edge_list(self, name, clique, kind, line, weights=()):
        if not (path := self.folder / name).exists():
            edges = np.column_stack(scipy.sparse.tril(self.matrix(clique)).nonzero()) + 1
            with path.open("w") as file:
                file.write(f"p {kind} {self.graph.n} {len(edges)}\n")
                file.writelines(f"n {v} {weight}\n" for v, weight in enumerate(weights, 1))
                for part in np.array_split(edges, len(edges) // 100_000 + 1):
                    file.write(line * len(part) % tuple(part.ravel().tolist()))
        return path

    def dimacs(self, clique=True):
        return self._edge_list(f"graph{clique:d}.clq", clique, "edge", "e %d %d\n", self.graph.weights or ())

    def pace(self):
        return self._edge_list("graph.gr", False, "td", "%d %d\n")

    def metis(self, clique=False, weighted=False):
        path, matrix = self.folder / ("weighted.graph" if weighted else "metis.graph"), self.matrix(clique)
        weights = self.graph.weights or [1] * self.graph.n
        with path.open("w") as file:
            print(self.graph.n, matrix.nnz // 2, *["10"] * weighted, file=file)
            for weight, row in zip(weights, np.split(matrix.indices + 1, matrix.indptr[1:-1]), strict=True):
                print(*[weight] * weighted, *row.tolist(), file=file)
        return path

    def binary_rows(self):
        """The folder with MC-BRB's two files."""
        matrix = self.matrix(True)
        degrees = np.concatenate([[4, self.graph.n, matrix.nnz], np.diff(matrix.indptr)])
        degrees.astype(np.int32).tofile(self.folder / "b_degree.bin")
        matrix.indices.astype(np.int32).tofile(self.folder / "b_adj.bin")
        return self.folder


class Program(NamedTuple):
    arguments: Callable  # from the files and the cut-off
    weight: str  # this and the next three are patterns
    seconds: str | None = None  # its groups add up
    branches: str | None = None
    unproven: str | None = None
    unit: float = 1.0  # of its clock, in seconds
    grace: float = 0.0  # seconds beyond the cut-off, for a program that stops by itself
    clique: bool = True  # or else it finds independent sets
    weighted: tuple[bool, ...] = (False,)  # the graphs that it takes
    is_sparse: bool = False
    is_peer: bool = True  # it competes to be the first with a proof
    is_cover: bool = False  # `weight` finds the size of the vertex cover


def _dimacs(*before):
    return lambda files, cutoff: [*before, files.dimacs()]


def _clisat(order):
    """A launcher under two names, for its two orders of the vertices."""
    return Program(
        lambda files, cutoff: [files.dimacs(), math.ceil(cutoff), order, 1],
        r"w:(\d+)\s+t_par",
        r"t_pp: ([\d.]+)\s+t_search: ([\d.]+)",
        r"#steps: (\d+)",
        unproven="time out",
        grace=3,
    )


def _kamis(weighted):
    return lambda files, cutoff: [files.metis(weighted=weighted), f"--time_limit={cutoff}"]


def _chils(*more):
    """The cut-off has room for some rounds of its 16 solutions."""

    def arguments(files, cutoff):
        return ["-g", files.metis(weighted=True), "-c", 1, "-r", 1, "-t", cutoff, "-s", cutoff / 100, *more]

    return Program(arguments, r"weighted[^,]*,\d+,\d+,(\d+)", weighted=(False, True), **_LOCAL_SEARCH)


_INDEPENDENT = {"clique": False, "is_sparse": True}
_LOCAL_SEARCH = {"unproven": "", "grace": 10, "is_peer": False, **_INDEPENDENT}
PROGRAMS = {
    "clisat-2": _clisat(2),
    "clisat-1": _clisat(1),
    "momc": Program(_dimacs(), r"Max_CLQ (\d+)", branches=r" Branching (\d+)"),
    "glasgow": Program(
        _dimacs("--format", "dimacs"), r"omega = (\d+)", r"runtime = (\d+)", r"nodes = (\d+)", unit=1e-3
    ),
    "open-mcs": Program(
        lambda files, cutoff: [f"--input-file={files.metis(clique=True)}", "--algorithm=mcs"],
        r"maximum clique of size (\d+)",
        r"in ([\d.]+) seconds",
    ),
    "mc-brb": Program(
        lambda files, cutoff: ["MC-BRB", files.binary_rows()],
        r"Maximum Clique Size: (\d+)",
        r"Total Time: ([\d,]+)",
        unit=1e-6,
        is_sparse=True,
    ),
    "otclique": Program(
        lambda files, cutoff: [files.dimacs(), 18],  # its default tables take seconds to fill
        r"Maximum weight = (\d+)",
        r"\]\s+\d+ \d+ (\d+)",
        unit=1e-3,
        weighted=(True,),
    ),
    "tsm-mwc": Program(
        _dimacs(),
        r"max_weight (\d+)",
        r"init_time ([\d.]+) search_time ([\d.]+)",
        r"branches (\d+)",
        weighted=(True,),
    ),
    "cliquer": Program(_dimacs("-q", "-q"), r"weight=(\d+)", weighted=(False, True)),
    # WeGotYouCovered prints no time as it comes: have it print "seconds T" around its solver.
    "wegotyoucovered": Program(
        lambda files, cutoff: [files.pace()],
        r"VC size:\s+(\d+)",
        r"seconds (\S+)",
        grace=2,
        is_cover=True,
        **_INDEPENDENT,
    ),
    "struction": Program(
        _kamis(weighted=True),
        r"weighted,\d+,\d+,(\d+)",
        r"weighted,(?:[^,]+,){4}([^,]+)",
        unproven=r"weighted,(?:[^,]+,){5}1",
        grace=2,
        weighted=(False, True),
        **_INDEPENDENT,
    ),
    "chils": _chils(),
    "chils-1": _chils("-p", 1),  # the same program, with one solution: better from 10,000 vertices
    "online_mis": Program(_kamis(weighted=False), r"Best\s+=+\s+Size:\s+(\d+)", **_LOCAL_SEARCH),
    "weighted_ls": Program(_kamis(weighted=True), r"MIS_weight (\d+)", weighted=(True,), **_LOCAL_SEARCH),
    "yardstick": Program(
        _dimacs(), r'"omega": (\d+)', r'"seconds": ([\d.]+)', r'"branches": (\d+)', is_peer=False
    ),
}


def suits(name, graph):
    if name == "highs":
        return not graph.clique or graph.n <= LARGEST_COMPLEMENT
    program = PROGRAMS[name]
    most = math.inf if program.is_sparse else LARGEST_MATRIX
    return (
        graph.n <= (most if program.clique == graph.clique else LARGEST_COMPLEMENT)
        and bool(graph.weights) in program.weighted
        and all(isinstance(weight, int) for weight in graph.weights or ())
    )


def run(name, files, folder, cutoff, *more_arguments):
    """The fields of its row."""
    if name == "highs":
        return highs(files, cutoff)
    program = PROGRAMS[name]
    command = [(folder / name).absolute(), *program.arguments(files, cutoff), *more_arguments]
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), cwd=files.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        # A timeout would poll for the exit, and add its sleep to the program's time.
        timer = threading.Timer(cutoff + program.grace, process.kill)
        timer.start()
        try:
            output = process.communicate()[0].decode(errors="replace")
            elapsed = time.perf_counter() - start
        finally:
            timer.cancel()
            process.kill()

    def numbers(pattern, kind):
        found = pattern and re.search(pattern, output)
        return sum(kind(part.replace(",", "")) for part in found.groups()) if found else None

    weight, seconds = numbers(program.weight, int), (numbers(program.seconds, float) or 0) * program.unit
    if weight is None and elapsed < cutoff:
        return {"status": "failed"}
    if weight is not None and program.is_cover:
        weight = files.graph.n - weight
    fields = {"weight": weight, "with_reading": elapsed, "branches": numbers(program.branches, int)}
    if (
        weight is None
        or seconds > cutoff
        or (program.unproven is not None and re.search(program.unproven, output))
    ):
        return fields | {"status": "cut", "seconds": cutoff if program.grace else None}
    return fields | {"seconds": seconds or None}  # zero is below its clock's resolution


def _clique_cover(matrix):
    """Maximal cliques that cover every edge."""
    rows = [set(row.tolist()) for row in np.split(matrix.indices, matrix.indptr[1:-1])]
    uncovered = [row.copy() for row in rows]
    for v, row in enumerate(rows):
        while uncovered[v]:
            clique, candidates = [v], row
            while candidates:
                clique.append(max(candidates & uncovered[v] or candidates))
                candidates = candidates & rows[clique[-1]]
            for u in clique:
                uncovered[u].difference_update(clique)
            yield clique


def highs(files, cutoff):
    """HiGHS's MIP solver on one thread, with a row for each clique of conflicts. Building is not timed."""
    import highspy

    n, conflicts, solver = files.graph.n, files.matrix(False), highspy.Highs()
    weights = np.array(files.graph.weights or [1] * n)
    for option in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": float(cutoff),
    }.items():
        solver.setOptionValue(*option)
    solver.addVars(n, np.zeros(n), np.ones(n))
    solver.changeColsCost(n, np.arange(n), -weights.astype(float))
    solver.changeColsIntegrality(n, np.arange(n), np.ones(n, np.uint8))
    for clique in _clique_cover(conflicts):
        solver.addRow(-np.inf, 1, len(clique), np.array(clique), np.ones(len(clique)))
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    chosen = np.flatnonzero(np.array(solver.getSolution().col_value) > 0.5)
    has_solution = not conflicts[chosen][:, chosen].nnz
    return {
        "status": "ok" if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal else "cut",
        "seconds": seconds,
        "weight": weights[chosen].sum().item() if has_solution else 0,
        "upper_bound": -solver.getInfo().mip_dual_bound,
    }
