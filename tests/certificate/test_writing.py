"""`solve(certificate=...)` and the command, against oracles and both checkers."""

import errno
import json
import os
import random
import time
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from support import plain_checker
from support.independent_oracles import mixed_graph, program_optimum, random_weights
from support.oracles import to_adjacency
from support.packing_graphs import conflict_graph
from support.specimens import FAMILIES, WEIGHTS, Specimen, graph_of
from support.stoppable import on_a_small_stack, random_matrix, write_dimacs

import nx_mct
from nx_mct import tuning
from nx_mct.certificate.writing import plan
from nx_mct.certificate.writing.proof import Proof
from nx_mct.cli import main
from nx_mct.search import dispatch

USUAL = tuning.Tuning()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "graph.proof"


def certified(G, path, rules=None, **problem):
    """The optimum, which the search and both checkers agree on."""
    result = nx_mct.solve(G, certificate=path, threads=1, **problem)
    assert nx_mct.verify(G, path, **problem) == result.weight
    adjacency = nx_mct.as_graph(G)._adjacency
    neighbours = [set(adjacency.row(v).tolist()) for v in range(adjacency.n)]
    given = problem.get("weight"), problem.get("complement", False), problem.get("containing", ())
    bound, found = plain_checker.check(path.read_bytes(), neighbours, *given, rules)
    assert bound == found
    return result.weight


@pytest.mark.parametrize("kind", WEIGHTS)
def test_every_kind_of_weight_is_certified_on_every_family(path, kind):
    rng = np.random.default_rng(list(WEIGHTS).index(kind))
    for family in FAMILIES:
        specimen = Specimen(family(rng, int(rng.integers(8, 30))), rng)
        weights, complement = WEIGHTS[kind](rng, specimen), bool(rng.integers(2))
        required = specimen.some_clique(rng, rng.integers(3))
        G = graph_of(~specimen.matrix) if complement else specimen.graph
        found = certified(G, path, weight=weights, complement=complement, containing=required)
        assert found == specimen.optimum(weights, required)


@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_with_nothing_to_prove(path, n, complement):
    for G in nx.empty_graph(n), nx.complete_graph(n):
        assert certified(G, path, complement=complement) in (min(n, 1), n)
        assert certified(G, path, complement=complement, weight=[-1] * n) == 0


@pytest.mark.parametrize("spread", [0, 20, 40])
def test_floats_are_proven_on_the_stated_grid(path, spread):
    rng = np.random.default_rng(spread)
    for family in FAMILIES[:5]:
        specimen = Specimen(family(rng, 16), rng)
        weights = ((rng.random(16) - 0.1) * 10.0 ** rng.integers(-spread, spread + 1, 16)).tolist()
        found, exact = certified(specimen.graph, path, weight=weights), list(map(Fraction, weights))
        assert type(found) is float
        assert found == pytest.approx(float(specimen.optimum(exact)), rel=1e-15)


def test_nodes_and_weights_by_label(path):
    G = nx.les_miserables_graph()
    nx.set_node_attributes(G, {name: len(name) / 2 for name in G}, "length")
    problem = {"weight": "length", "containing": ["Valjean"]}
    result = nx_mct.solve(G, certificate=str(path), **problem)
    assert nx_mct.verify(G, str(path), **problem) == result.weight > 20


@pytest.mark.parametrize(
    ("method", "wanted"),
    [
        ("colouring", {"branch", "conflict", "cover"}),
        ("cuts", {"bound", "cut", "lemma"}),
        ("splitting", {"branch", "merge", "replace", "struction"}),
    ],
)
def test_each_method_proves_alone(path, tune, constant, method, wanted):
    tune(proof_methods=(method,), proof_shortcuts=(), proof_small_piece=4, proof_core_vertices=0)
    rules = set()
    for seed in range(6):
        if seed == 4:
            constant("certificate.writing.cuts._ROW_ENTRIES", 50)
            constant("certificate.writing.cuts._SOURCE_ENTRIES", 500)
        conflicts = conflict_graph(40, seed)
        weights = random_weights(40, 1 + 9 * (seed % 3), seed)
        found = certified(nx_mct.Graph._of(conflicts), path, rules, weight=weights.tolist(), complement=True)
        assert found == program_optimum(conflicts, weights)
    assert rules >= wanted


def test_each_shortcut_proves(path, tune, monkeypatch):
    used = set()

    def watched(name, shortcut):
        def attempt(*arguments):
            applies = yield from shortcut(*arguments)
            used.update([name] * applies)
            return applies

        return name, attempt

    monkeypatch.setattr(plan, "_SHORTCUTS", dict(watched(*pair) for pair in plan._SHORTCUTS.items()))
    hidden_colours = random_matrix(60, 0.45) | (np.arange(60) % 6 == np.arange(60)[:, None] % 6)
    np.fill_diagonal(hidden_colours, False)
    copies = nx.complete_graph(3), nx.empty_graph(3)
    linked = nx.disjoint_union_all([nx.complement(nx.mycielski_graph(4))] * 4)
    linked.add_edges_from([(0, 12), (13, 25), (26, 38)])
    twins = nx.disjoint_union(*(nx.lexicographic_product(nx.cycle_graph(7), each) for each in copies))
    twins.add_edge(0, 30)
    for G, engine, heaviest in [
        (mixed_graph(90, 0), "branch-and-reduce", 30),
        (mixed_graph(90, 3), "branch-and-reduce", 1),
        (nx.random_regular_graph(4, 60, 1), "branch-and-reduce", 30),
        (nx.circulant_graph(41, [1, 4, 10, 16, 18]), "clique", 1),
        (nx.from_numpy_array(hidden_colours), "clique", 1),
        (linked, "clique", 1),
        (twins, "clique", 30),
    ]:
        weights = random_weights(len(G), heaviest, 0)
        optimum = program_optimum(to_adjacency(G), weights)
        for shortcut in USUAL.proof_shortcuts:
            tune(proof_shortcuts=(shortcut,), engines=(engine,), gap_to_switch=1)
            assert certified(G, path, weight=weights.tolist(), complement=True) == optimum
    assert used >= set(USUAL.proof_shortcuts)


@pytest.mark.parametrize("work", [USUAL.proof_neighbourhood_work, 0])
def test_a_sparse_graph_is_proven_by_neighbourhoods(path, tune, work):
    tune(proof_neighbourhood_work=work)
    G = nx.powerlaw_cluster_graph(150, 6, 0.6, 1)
    for weights in None, [1 + v % 9 for v in G], [2**70 + v % 9 for v in G]:
        optimum = max(sum(weights[v] if weights else 1 for v in clique) for clique in nx.find_cliques(G))
        assert certified(G, path, weight=weights) == optimum


def test_wide_matrices_shrink(path, tune):
    tune(proof_branches_to_shrink=(1, 1), proof_classes_to_sort=(1, 1))
    for n in 70, 140, 200, 270:
        G = graph_of(random_matrix(n, 0.15 + 10 / n))
        assert nx_mct.solve(G, certificate=path).weight == nx_mct.verify(G, path)


@pytest.mark.parametrize("method", ["colouring", "splitting", "cuts"])
def test_a_deep_proof_needs_no_stack(path, tune, monkeypatch, method):
    G, rule = {
        "colouring": (nx.disjoint_union(nx.cycle_graph(5), nx.empty_graph(950)), "branch"),
        "splitting": (nx.complete_graph(250), "lemma"),
        "cuts": (nx_mct.Graph._of(conflict_graph(70, 0)), "bound"),
    }[method]
    tune(proof_core_vertices=0, proof_classes_to_sort=(10**6, 10**6), proof_small_piece=4)
    write = plan._METHODS[method]
    monkeypatch.setattr(plan, "prove", lambda proof, goal: write(proof, goal._replace(is_ordered=True)))
    result = nx_mct.solve(G, complement=True, certificate=path)
    path.unlink()
    on_a_small_stack(lambda: nx_mct.solve(G, complement=True, certificate=path, threads=1))
    assert on_a_small_stack(lambda: nx_mct.verify(G, path, complement=True)) == result.weight
    if method != "cuts":
        assert path.read_bytes().count(plain_checker.RULES.index(rule)) > 0.9 * len(G)


def test_a_proof_too_deep_for_the_format_is_given_up(path, monkeypatch):
    def endless(proof, goal):
        yield from proof.finish(np.arange(goal.conflicts.n, dtype=np.int32), goal, endless)

    monkeypatch.setattr(plan, "prove", endless)
    with pytest.warns(RuntimeWarning, match="no proof was found"):
        on_a_small_stack(lambda: nx_mct.solve(nx.cycle_graph(5), certificate=path))
    assert not os.listdir(path.parent)


@pytest.fixture(scope="module")
def dense():
    return graph_of(random_matrix(150, 0.8))


@pytest.mark.parametrize("weight", [None, [1 + v / 7 for v in range(150)]], ids=["sizes", "floats"])
@pytest.mark.parametrize("stop", [{"stop_at": 5}, {"at_least": 500}])
def test_a_search_that_stops_early_certifies_its_bound(path, dense, stop, weight):
    result = nx_mct.solve(dense, weight=weight, certificate=path, **stop)
    assert not result.optimal
    with pytest.warns(RuntimeWarning, match="only an upper bound"):
        assert nx_mct.verify(dense, path, weight=weight) == result.upper_bound


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("no time", "time ran out"),
        ("time", "time ran out"),
        ("patience", "no proof was found"),
        ("disk", "the disk is full"),
        ("device", os.strerror(errno.EIO)),
        ("memory", "memory ran out"),
        ("Ctrl-C", "the call was interrupted"),
    ],
)
def test_without_a_proof_the_result_stands_and_the_old_file_stays(
    path, dense, constant, monkeypatch, fault, reason
):
    path.write_bytes(old := plain_checker.MAGIC + b"old")
    charge, clock = Proof.charge, time.monotonic
    errors = {
        "disk": OSError(errno.ENOSPC, "full"),
        "device": OSError(errno.EIO, os.strerror(errno.EIO)),
        "memory": MemoryError(),
        "Ctrl-C": KeyboardInterrupt(),
    }

    def fail(proof, *arguments):
        if fault == "time":
            monkeypatch.setattr(time, "monotonic", lambda: clock() + 10**6)
        elif fault != "patience":
            raise errors[fault]
        charge(proof, *arguments)

    monkeypatch.setattr(Proof, "charge", fail)
    constant("certificate.writing.proof._PATIENCE", (0, 0))
    with pytest.warns(RuntimeWarning, match=f"no certificate was written .*: {reason}"):
        try:
            limit = {"no time": 0, "patience": None}.get(fault, 10**5)
            result = nx_mct.solve(dense, certificate=path, time_limit=limit)
            assert fault != "Ctrl-C"
        except KeyboardInterrupt as interruption:
            result = interruption.result
    assert result.optimal == (fault != "no time")
    assert os.listdir(path.parent) == [path.name]
    assert path.read_bytes() == old


@pytest.mark.parametrize("kind", ["integers", "floats"])
def test_a_weighted_bipartite_graph_is_certified_with_linear_work(path, tune, kind):
    rng, n = np.random.default_rng(0), 20_000
    G = nx_mct.Graph.from_edges(rng.integers(n // 2, size=(3 * n, 2)) + np.array([0, n // 2]), n)
    problem = {"weight": rng.integers(1, 201, n) if kind == "integers" else rng.random(n), "complement": True}
    tune(work_limit=10_000 * n)
    assert nx_mct.solve(G, certificate=path, **problem).weight == nx_mct.verify(G, path, **problem)


def test_a_certificate_replaces_only_a_certificate_or_an_empty_file(path, dense, capsys):
    other = path.with_name("b.clq")
    for file in (path, other):
        file.write_text(text := "p edge 2 1\ne 1 2\n")
    with pytest.raises(ValueError, match="is not a certificate, and would be lost"):
        nx_mct.solve(dense, certificate=path)
    assert main(["--certificate", str(path), str(other)]) == 2
    assert "is not a certificate" in capsys.readouterr().err
    assert path.read_text() == text
    path.write_text("")
    assert [certified(nx.complete_graph(n), path) for n in (2, 3)] == [2, 3]


def test_a_file_that_appears_during_the_search_is_kept(path, dense):
    with pytest.warns(RuntimeWarning, match="another file has been put there"):
        assert nx_mct.solve(dense, certificate=path, progress=lambda _: path.write_text("notes")).optimal
    assert os.listdir(path.parent) == [path.name]
    assert path.read_text() == "notes"


def test_an_error_of_the_progress_function_is_not_taken_for_a_failed_write(path, dense, tune):
    def report(now):
        if 0.5 < now.done < 1:
            raise BrokenPipeError

    tune(seconds_between_reports=0)
    with pytest.raises(BrokenPipeError):
        nx_mct.solve(dense, certificate=path, progress=report)


def test_progress_covers_both_passes(path, dense, tune):
    tune(seconds_between_reports=0)
    shares = []
    nx_mct.solve(dense, certificate=path, progress=lambda now: shares.append((now.done, path.exists())))
    assert shares == sorted(shares)
    assert shares[-1] == (1, True)
    assert len({share for share, _ in shares if 0.5 < share < 1}) > 2


@pytest.mark.parametrize("method", USUAL.proof_methods)
def test_a_wrong_optimum_gets_no_certificate(path, tune, monkeypatch, method):
    solve, rng = dispatch.solve, random.Random(0)

    def wrong(problem, run):
        monkeypatch.setattr(dispatch, "solve", solve)
        found = solve(problem, run)
        return found._replace(
            vertices=found.vertices[1:], weight=found.weight - 1, upper_bound=found.weight - 1
        )

    tune(proof_methods=(method,), proof_shortcuts=(), proof_small_piece=4)
    for complement in False, True:
        monkeypatch.setattr(dispatch, "solve", wrong)
        with pytest.raises(RuntimeError, match="fault in its own answer"):
            nx_mct.solve(nx.gnp_random_graph(30, 0.3, rng), complement=complement, certificate=path)
        assert not os.listdir(path.parent)


def test_a_bad_path_fails_before_the_search(path, monkeypatch):
    monkeypatch.delattr(dispatch, "solve")
    for options, error, text in [
        ({"certificate": True}, TypeError, "must be a path"),
        ({"certificate": path.parent}, ValueError, "not a regular file"),
        ({"certificate": path / "within"}, FileNotFoundError, "cannot write the certificate"),
        ({"certificate": path, "checkpoint": path}, ValueError, "different files"),
    ]:
        with pytest.raises(error, match=text):
            nx_mct.solve(nx.path_graph(3), **options)
    with pytest.raises(TypeError, match="must be a path"):
        nx_mct.verify(nx.path_graph(3), 0)
    with pytest.raises(FileNotFoundError):
        nx_mct.verify(nx.path_graph(3), path)


def test_the_command_writes_and_verifies(tmp_path, monkeypatch, capsys):
    def run(line):
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            try:
                status = main(line.split())
            except SystemExit as end:
                status = end.code
        return status, "".join(capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    write_dimacs(matrix := random_matrix(100, 0.7), tmp_path / "g")
    size = nx_mct.clique_number(matrix)
    assert run("g --certificate p")[0] == 0
    assert run("g --verify p") == (0, f"g: verified: a maximum clique has size {size}\n")
    assert json.loads(run("g --verify p --json")[1]) == {"file": "g", "upper_bound": size, "optimal": True}
    for line, status, text in [
        ("g --verify p --independent-set", 2, "it is about cliques"),
        ("g --verify p --time-limit 5", 2, "--verify does not go with --time-limit"),
        ("g --verify missing", 2, "missing"),
        ("g g --certificate p", 2, "one FILE at a time"),
        ("g --certificate g", 2, "would overwrite the graph"),
        ("g --certificate p --all", 2, "does not go with --certificate"),
        ("g --certificate p --time-limit 0", 3, "no certificate was written"),
        ("g --certificate p --independent-set --containing 7", 0, "proven maximum"),
        ("g --verify p --independent-set --containing 7", 0, "a maximum independent set has size"),
        ("g --certificate p --at-least 30", 3, ""),
        ("g --verify p", 3, "has at most size"),
    ]:
        found = run(line)
        assert found[0] == status, (line, found)
        assert text in found[1]
