"""The tuned search gives the optimum, on every kernel and algorithm, whatever the size and kind of graph."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial

import networkx as nx
import numpy as np
import pytest
from support.oracles import brute_force_weight, igraph_clique_number, is_clique, networkx_weight
from support.solver_parts import NOTHING, blind, new_run, pruned
from support.specimens import (
    FAMILIES,
    PLAIN_WEIGHTS,
    WEIGHTS,
    Specimen,
    densest,
    graph_of,
    join_of,
    nearly_complete,
    power_law,
    uniform,
    union_of,
)

import nx_mct
from nx_mct import tuning
from nx_mct.options import ALGORITHMS
from nx_mct.search import kernels
from nx_mct.search.clique import prepare
from nx_mct.search.model import Problem

pytestmark = pytest.mark.usefixtures("both_ways")


def assert_solved(specimen, weights=None, algorithms=ALGORITHMS):
    optimum = specimen.optimum(weights)
    for algorithm in algorithms:
        result = nx_mct.solve(specimen.graph, weight=weights, algorithm=algorithm)
        assert specimen.weigh(result.nodes, weights) == result.weight == result.upper_bound == optimum
        assert result.optimal
        assert result.heuristic_weight <= optimum


@pytest.mark.parametrize("family", FAMILIES)
def test_the_oracle_of_these_tests_agrees_with_brute_force_networkx_and_igraph(family):
    rng = np.random.default_rng(0)
    for n in (1, 2, 7, 12):
        specimen = Specimen(family(rng, n), rng)
        G, weights = nx.from_numpy_array(specimen.matrix), WEIGHTS["negatives"](rng, specimen)
        assert specimen.optimum() == brute_force_weight(G) == igraph_clique_number(G)
        assert specimen.optimum(weights) == brute_force_weight(G, weights) == networkx_weight(G, weights)
        assert specimen.maximal_cliques() == sorted(map(sorted, nx.find_cliques(G, backend="networkx")))


def test_every_graph_of_up_to_six_nodes_agrees_with_brute_force(kernel):
    for G in nx.graph_atlas_g()[:209]:
        for algorithm in ALGORITHMS:
            nodes = nx_mct.max_clique(G, algorithm=algorithm)
            assert is_clique(G, nodes)
            assert len(nodes) == brute_force_weight(G)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_gives_its_optimum_with_a_first_bound_and_without(kernel, family):
    rng = np.random.default_rng(1)
    for n in (9, 24, 45, 70):
        specimen = Specimen(family(rng, n), rng)
        for weights in (None, WEIGHTS["spread"](rng, specimen)):
            assert_solved(specimen, weights)
            with blind():
                assert_solved(specimen, weights)


@pytest.mark.parametrize("edge", [32, 64, 128, 192, 256, 512])
def test_sizes_on_both_sides_of_each_width_give_their_optimum(kernel, edge):
    rng = np.random.default_rng(edge)
    for n in (edge - 1, edge, edge + 1):
        specimen = Specimen(uniform(rng, n, max(densest(n), 0.12)))
        with blind():
            assert_solved(specimen)
            assert_solved(specimen, WEIGHTS["spread"](rng, specimen), ["k5_mct", "mcs"])


@pytest.mark.parametrize("n", [63, 64, 65, 129, 193, 257, 513, 700])
def test_complete_and_nearly_complete_graphs_give_their_optimum(kernel, n):
    rng = np.random.default_rng(n)
    assert nx_mct.max_clique(graph_of(np.ones((n, n))), algorithm="mcs") == list(range(n))
    specimen = Specimen(nearly_complete(rng, n), rng)
    assert n < 150 or specimen.optimum() > 64  # more colour classes than a word has bits
    with blind():
        assert_solved(specimen, None, ["k5_mct", "mcs"])
        assert_solved(specimen, WEIGHTS["ties"](rng, specimen), ["k5_mct"])


@pytest.mark.parametrize(("n", "density"), [(256, 0.09), (257, 0.09), (257, 0.11), (900, 0.02), (900, 0.04)])
def test_graphs_on_both_sides_of_the_switch_to_sparse_give_their_optimum(kernel, n, density):
    rng = np.random.default_rng(n)
    specimen = Specimen(uniform(rng, n, density))
    for weights in (None, WEIGHTS["spread"](rng, specimen)):
        assert_solved(specimen, weights, ["k5_mct", "mcs"])


@pytest.mark.parametrize("matrix", [False, True])
def test_pruning_by_degrees_and_cores_keeps_every_clique_that_beats_the_known_one(matrix):
    rng = np.random.default_rng(2)
    for trial in range(60):
        specimen = Specimen(FAMILIES[trial % len(FAMILIES)](rng, 1 + trial // 2), rng)
        for weights in (None, WEIGHTS["ties"](rng, specimen)):
            best = nx_mct.max_clique(specimen.graph, weight=weights)
            nearly = sorted(best, key=lambda v, weights=weights: weights[v] if weights else 0)[1:]
            with blind(), pruned(matrix=matrix):
                result = nx_mct.solve(specimen.graph, weight=weights, initial=nearly)
            assert result.weight == result.upper_bound == specimen.optimum(weights)
            with pruned(matrix=matrix):
                assert_solved(specimen, weights, ["k5_mct"])


def test_a_sparse_graph_with_a_dense_core_of_over_512_nodes_gives_its_optimum(kernel):
    rng = np.random.default_rng(3)
    core, fringe = Specimen(nearly_complete(rng, 560), rng), power_law(rng, 1500)
    graph = graph_of(union_of(fringe, core.matrix))
    with pruned(matrix=False):
        instance, _ = prepare.prepare(Problem(graph._adjacency), new_run(kernel), NOTHING)
        assert instance.rows is None
        assert instance.largest_subproblem > 512
        assert nx_mct.clique_number(graph) == core.optimum()


@pytest.mark.parametrize(("n", "density"), [(100, 0.9), (150, 0.75), (280, 0.5), (560, 0.35)])
def test_searches_too_long_for_listing_agree_with_the_papers_algorithm(kernel, n, density):
    graph = graph_of(uniform(np.random.default_rng(n), n, density))
    optimum = nx_mct.clique_number(graph, tuned=False, algorithm="mcs")
    with blind():
        assert [nx_mct.clique_number(graph, algorithm=name) for name in ALGORITHMS] == [optimum] * 4


# What musl gives a thread. A sanitizer's frames are several times as large.
SMALL_STACK = 1024 * (1024 if "san.so" in os.environ.get("LD_PRELOAD", "") else 128)


def test_a_clique_deeper_than_the_recursion_needs_no_large_stack(kernel):
    pairs = graph_of(join_of(*[np.zeros((2, 2), bool)] * 600))
    rising = list(range(1, 1201))
    before = threading.stack_size(SMALL_STACK)
    try:
        with ThreadPoolExecutor(1) as pool, tuning.forced(nearly_complete=1.0):  # so nothing is forced
            solve = partial(pool.submit, copy_context().run, nx_mct.solve, pairs, algorithm="mcs")
            assert solve().result().weight == 600
            assert solve(weight=[1 + v // 900 for v in rising]).result().weight == 751
            weights = np.random.default_rng(0).integers(1, 200, 2000)
            deep = partial(nx_mct.solve, ~uniform(np.random.default_rng(0), 2000, 0.001), weight=weights)
            with tuning.forced(work_limit=20_000_000):
                for algorithm in ("k5_mcs1", "k5_mct"):
                    result = pool.submit(copy_context().run, deep, algorithm=algorithm).result()
                    assert len(result.nodes) > 500
    finally:
        threading.stack_size(before)


@pytest.mark.skipif(len(kernels.available()) < 2, reason="only one kernel runs here")
def test_all_kernels_give_the_same_clique_by_the_same_search(monkeypatch):
    rng = np.random.default_rng(4)
    specimens = [Specimen(family(rng, n), rng) for family in FAMILIES for n in (40, 140)]
    cases = [(one.graph, PLAIN_WEIGHTS[kind](rng, one)) for one in specimens for kind in ("none", "spread")]
    cases += [(graph_of(uniform(rng, n, density)), None) for n, density in [(130, 0.9), (600, 0.35)]]
    for graph, weights in cases:
        seen = set()
        for name in kernels.available():
            monkeypatch.setenv("NX_MCT_KERNEL", name)
            result = nx_mct.solve(graph, weight=weights)
            assert result.kernel == name
            seen.add((tuple(result.nodes), result.branches))
        assert len(seen) == 1
