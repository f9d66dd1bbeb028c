"""`verify` on certificates that are false, damaged or stored, and the plain checker beside it."""

import collections
import io
import math
import random
import re
from pathlib import Path

import networkx as nx
import pytest
from support import forgeries, plain_checker
from support.forgeries import (
    BOUND,
    BRANCH,
    CONFLICT,
    COVER,
    CUT,
    END,
    LEMMA,
    MERGE,
    REPLACE,
    STRUCTION,
    SYMMETRY,
    Problem,
    as_set,
)
from support.stoppable import on_a_small_stack
from support.stored_samples import sample_graph

import nx_mct
from nx_mct._native import checker

SAMPLES = Path(__file__).with_name("samples")


def problem_of(G, weights=None, **fields):
    return Problem([set(G[v]) for v in G], weights or [1] * len(G), **fields)


@pytest.fixture
def verify(tmp_path):
    def check(problem, data):
        (tmp_path / "proof").write_bytes(data)
        return nx_mct.verify(problem.graph, tmp_path / "proof", **problem.options)

    return check


PATH = problem_of(nx.path_graph(5), [1, 2, 1, 1, 1])  # its optimum is 3
EDGE_ROW = [LEMMA, 0, 1, 2, 0, 1, 1, 1, END]
FAULTS = [
    ([END], "1 (end): the bound is exceeded"),
    ([11], "1: a number is out of range"),
    ([BRANCH, 2**32], "1 (branch): a number is out of range"),
    ([BRANCH, 1, BRANCH, 0], "2 (branch): a vertex is not free"),
    ([BRANCH, 1, BRANCH, 3], "2 (branch): the bound is exceeded"),
    ([COVER, 2**400], "1 (cover): a number is too long"),
    ([COVER, 2**64, 0], "1 (cover): the bound is exceeded"),
    ([COVER, 1, 2, 4, 0], "1 (cover): a number is out of range"),
    ([COVER, 1, *as_set([0, 2])], "1 (cover): a class lacks a conflict"),
    ([COVER, 1, *as_set([0])] * 2, "2 (cover): a vertex is not free"),
    ([CONFLICT, 1, 4096], "1 (conflict): a number is out of range"),
    ([CONFLICT, 1, 1, *as_set([0, 1]), *as_set([2])], "1 (conflict): propagation finds no conflict"),
    ([SYMMETRY, 1, *as_set([0, 4]), 4, 4], "1 (symmetry): a symmetry is not a permutation"),
    ([SYMMETRY, 1, *as_set([0, 1, 3, 4]), 4, 3, 1, 0], "1 (symmetry): a symmetry changes a weight"),
    ([SYMMETRY, 1, *as_set([0, 4]), 4, 0], "1 (symmetry): a symmetry loses a conflict"),
    ([LEMMA, 0, 1, 2, 0, 1, 0, 1], "1 (lemma): a row has a repeat or a zero"),
    ([LEMMA, 0, 1, 1, 0, 0], "1 (lemma): a row has a repeat or a zero"),
    ([LEMMA, 0, 1, 2, 0, 1, 2, 1, END], "2 (end): the bound is exceeded"),
    ([*EDGE_ROW, CUT, 1, 0, 1, 0, 1, 1, 1, 0, 1], "3 (cut): the rows do not add up to the cut"),
    ([*EDGE_ROW, BOUND, 1, 1, 7, 1], "3 (bound): no row has that name"),
    ([*EDGE_ROW, LEMMA, 1, 0, 1, 0, 1, BOUND, 1, 1, 0, 1], "4 (bound): a number is out of range"),
    ([BOUND, 0], "1 (bound): the scale is 0"),
    ([BOUND, 1, 0, *as_set([0]), 0], "1 (bound): the bound does not rule out a vertex"),
    ([BOUND, 1, 0, 0, *as_set([0])], "1 (bound): the bound does not force a vertex"),
    (
        [COVER, 1, *as_set([3, 4]), BOUND, 2, 0, 0, *as_set([1])],
        "2 (bound): the bound does not force a vertex",
    ),
    ([MERGE, 0, 0], "1 (merge): a vertex is not free"),
    ([MERGE, 0, 1], "1 (merge): the vertex that stays has a conflict of its own"),
    ([REPLACE, 4, 1], "1 (replace): a replacement does not conflict with its vertex"),
    ([REPLACE, 2, 3], "1 (replace): a replacement is too light"),
    ([STRUCTION, 3, 0], "1 (struction): a choice is missing"),
    ([STRUCTION, 3, 1, *as_set([0, 2])], "1 (struction): a choice is not among the neighbours"),
    ([STRUCTION, 3, 1, *as_set([2])], "1 (struction): a new vertex has no weight"),
    ([COVER, 1], "1 (cover): the file ends too soon"),
]


@pytest.mark.parametrize(("steps", "fault"), FAULTS)
def test_a_false_step_is_named(verify, steps, fault):
    data = PATH.certificate([2, 0, *steps])
    with pytest.raises(ValueError, match=re.escape(f"proof' fails at step {fault}")):
        verify(PATH, data)
    assert PATH.verdict(data) is None


@pytest.mark.parametrize(
    ("fields", "numbers", "fault"),
    [
        ({}, [3, *as_set([0, 1]), END], "its solution is not one"),
        ({}, [3, 2, 4, 4, END], "its solution is not one"),
        ({"independent": False}, [3, *as_set([0, 2])], "its solution is not one"),
        ({"required": (0,)}, [3, *as_set([1, 3]), END], "its solution lacks a required node"),
        ({"independent": False}, [2, 0, 0, 0, 2, 3, 4, 0, END], "its order is not one of the candidates"),
        ({"independent": False}, [0, 0, 0, 1, 2, 3, 4, 0, END, END], "the bound is exceeded"),
        ({}, [9, 0, END, END], "more follows the end"),
    ],
)
def test_a_false_header_is_named(verify, fields, numbers, fault):
    problem = PATH._replace(**fields)
    with pytest.raises(ValueError, match=fault):
        verify(problem, problem.certificate(numbers))
    assert problem.verdict(problem.certificate(numbers)) is None


def test_a_certificate_of_something_else_says_so(verify):
    data, magic = PATH.certificate([3, *as_set([1, 3]), COVER, 1, *as_set([1, 2]), END]), plain_checker.MAGIC
    assert verify(PATH, data) == 3
    for problem, other, fault in [
        (PATH._replace(independent=False), data, "about independent sets"),
        (PATH._replace(weights=[1] * 5), data, "other weights"),
        (PATH._replace(required=(1,)), data, "other required nodes"),
        (problem_of(nx.cycle_graph(5), PATH.weights), data, "another graph"),
        (PATH, magic + b"\3" + data[len(magic) + 1 :], "has format 3"),
        (PATH, b"p edge 5 4\n", "not a certificate"),
        (PATH, b"", "not a certificate"),
    ]:
        with pytest.raises(ValueError, match=fault):
            verify(problem, other)


def test_no_forgery_proves_a_false_bound():
    rng, accepted, sole_faults = random.Random(0), 0, collections.Counter()
    for case in range(2000):
        problem = forgeries.random_problem(rng, rng.randint(3, 6), rng.choice([1, 3]))
        if math.gcd(*problem.weights) == 1:
            optimum = problem.optimum()
            data = forgeries.forged(rng, problem, optimum - case % 2)
            verdict = problem.verdict(data)
            assert verdict in (None, optimum)
            accepted += verdict is not None
            if verdict is None and len(faults := forgeries.faults_of(problem, data) or ()) == 1:
                sole_faults.update(faults)
    assert accepted > 200
    assert len(sole_faults) >= 11  # conditions that were the only fault of some forgery, so each is tested


def stored(name):
    """The problem of a sample, and its optimum."""
    kind, n, in_a_thousand, heaviest, optimum = name.split("-")[2:]
    G = nx.petersen_graph() if n == "petersen" else sample_graph(int(n), int(in_a_thousand))
    weights = [1 + 7 * v % int(heaviest) for v in G]
    return problem_of(G, weights, independent=kind == "independent"), int(optimum)


def test_stored_certificates_still_pass_and_have_every_rule(verify):
    rules = set()
    for path in SAMPLES.iterdir():
        problem, optimum = stored(path.stem)
        assert verify(problem, path.read_bytes()) == optimum
        assert plain_checker.check(path.read_bytes(), *problem, rules) == (optimum, optimum)
    assert rules == set(checker.RULES)


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.stem)
def test_no_mutation_of_a_proof_or_its_graph_proves_a_false_bound(path):
    rng, (problem, _), refused = random.Random(0), stored(path.stem), 0
    numbers = forgeries.decoded(path.read_bytes())
    for _ in range(100):
        other, changed = forgeries.mutated(rng, problem, numbers)
        verdict = other.verdict(other.certificate(changed))
        assert verdict is None or verdict >= other.optimum()
        refused += verdict is None
    assert 40 < refused < 100


def test_a_certificate_that_is_cut_anywhere_is_refused(verify):
    path = min(SAMPLES.iterdir(), key=lambda path: path.stat().st_size)
    problem, data = stored(path.stem)[0], path.read_bytes()
    for length in range(len(plain_checker.MAGIC), len(data)):
        with pytest.raises(ValueError, match=r"step \d+.*: the file ends too soon"):
            verify(problem, data[:length])


LEMMA_OF_ONE = [LEMMA, 0, 1, 1, 0, 1]


@pytest.mark.parametrize("rule", ["branch", "symmetry", "lemma"])
def test_depth_has_a_limit_and_needs_no_stack(verify, rule):
    problem = problem_of(nx.empty_graph(1100))

    def nested(depth):
        opening = {"branch": [BRANCH], "symmetry": [SYMMETRY, 0, 1]}.get(rule)
        steps = [number for v in range(depth) for number in ([*opening, v] if opening else LEMMA_OF_ONE)]
        return problem.certificate([1100, *as_set(range(1100)), *steps, *[END] * (depth + 1)])

    assert on_a_small_stack(lambda: verify(problem, nested(999))) == 1100
    with pytest.raises(ValueError, match=rf"step 1,000 \({rule}\): the proof is nested too deeply"):
        on_a_small_stack(lambda: verify(problem, nested(20_000 if rule == "lemma" else 1000)))


def test_a_proof_that_needs_too_much_is_refused(verify):
    cliques = problem_of(nx.empty_graph(60_000), independent=False)
    offsets, rows = cliques.graph._adjacency
    reader = checker.Reader(io.BytesIO(forgeries.encoded([60_000, END])), 256, 2**25)
    with pytest.raises(ValueError, match="too much memory"):  # for a matrix of all the vertices
        checker.check_cliques(reader, offsets[:-1], offsets[1:], rows, cliques.weights, 1)

    offsets, rows = PATH.graph._adjacency
    for names, outcome in ([0] * 100, "the file ends too soon"), (range(100), "too much memory"):
        steps = [number for name in names for number in [LEMMA, name, *EDGE_ROW[2:]]]
        reader = checker.Reader(io.BytesIO(forgeries.encoded(steps)), 256, 1000)
        with pytest.raises(ValueError, match=outcome):
            checker.check_independent_sets(reader, offsets[:-1], offsets[1:], rows, PATH.weights, 3)

    star = problem_of(nx.star_graph(40))
    with pytest.raises(ValueError, match=r"step 1 \(struction\): a neighbourhood is too large"):
        verify(star, star.certificate([40, 0, STRUCTION, 0, 0]))


def test_an_oversized_file_is_read_no_further_than_its_fault(tmp_path):
    with (tmp_path / "proof").open("wb") as file:
        file.write(PATH.certificate([9, 0, END]))
        file.write(bytes(1 << 20))
    with (tmp_path / "proof").open("rb") as file:
        with pytest.raises(ValueError, match="more follows"):
            PATH.checked(file)
        assert file.tell() < 1 << 17
