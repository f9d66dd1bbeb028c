"""No bound of the kernel prunes the optimum, even when it is asked to beat a weight just below it."""

from dataclasses import replace

import numpy as np
import pytest
from support.independent_oracles import program_optimum
from support.solver_parts import ORDERS, drain, instance_of, new_run
from support.specimens import (
    FAMILIES,
    PLAIN_WEIGHTS,
    Specimen,
    densest,
    join_of,
    nearly_complete,
    uniform,
    union_of,
)

import nx_mct
from nx_mct import tuning
from nx_mct._native.subgraph import complement, induced
from nx_mct.options import ALGORITHMS
from nx_mct.search import kernels
from nx_mct.search.clique.orbits import unpacked
from nx_mct.search.clique.prepare import build
from nx_mct.search.clique.subproblem import Subproblem, Sweep, split
from nx_mct.search.model import NO_VERTICES


def assert_finds(specimen, instance, weights, best, **pace):
    clique, weight, left = drain(instance, best, **pace)
    assert not left
    assert weight == specimen.optimum(weights) == specimen.weigh(clique, weights)


def assert_finds_in_subsets(rng, specimen, instance, weights, trials):
    """Most subsets have few optimal cliques, so a faulty bound has many chances to lose the last one."""
    workspace = instance.workspace()
    for _ in range(trials):
        inside = rng.random(specimen.n) < rng.uniform(0.6, 1)
        optimum = specimen.optimum((inside * np.array(weights or 1)).tolist())
        part = Subproblem(NO_VERTICES, np.flatnonzero(inside[instance.names]).astype(np.int32), None, 1.0)
        best = int(rng.choice([optimum - 1, optimum - 1, max(optimum - 3, 0)]))
        assert drain(instance, best, stack=(part,))[1] == optimum <= instance.bound(part, workspace)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("family", FAMILIES)
def test_the_optimum_is_found_from_nothing_and_from_just_below_and_is_never_beaten(kernel, family, order):
    rng = np.random.default_rng(0)
    for n, algorithm in zip((66, 50, 33, 12), ALGORITHMS, strict=True):
        specimen = Specimen(family(rng, n), rng)
        for kind in ("none", "ties", "spread", "below 2**62"):
            weights = PLAIN_WEIGHTS[kind](rng, specimen)
            instance, optimum = (
                instance_of(specimen, kernel, weights, algorithm, order),
                specimen.optimum(weights),
            )
            assert instance.colour_bound() >= optimum
            assert_finds(specimen, instance, weights, 0)
            assert_finds(specimen, instance, weights, optimum - 1)
            assert drain(instance, optimum) == (None, optimum, [])


@pytest.mark.parametrize("kind", ["none", "ties", "spread", "close"])
@pytest.mark.parametrize("sizes", [(30,), (48,), (100,), (24, 24, 24), (50, 50, 40), (110, 100), (150, 130)])
def test_colouring_and_propagation_keep_the_optimum_of_random_subsets(kernel, sizes, kind):
    rng = np.random.default_rng(sum(sizes))
    thinning = 1 if sum(sizes) < 101 else 0.5
    for order in ("sorted", "colours", "given"):
        specimen = Specimen(join_of(*(uniform(rng, n, thinning * min(densest(n), 0.8)) for n in sizes)), rng)
        weights = PLAIN_WEIGHTS[kind](rng, specimen)
        instance = instance_of(specimen, kernel, weights, order=order)
        assert_finds_in_subsets(rng, specimen, instance, weights, 40 if sum(sizes) < 101 else 4)


@pytest.mark.parametrize("n", [64, 128, 192, 256, 512, 640])
def test_a_lone_optimal_clique_is_found_in_whichever_words_it_lies(kernel, n):
    rng = np.random.default_rng(n)
    for first in range(0, n - 32, 32):
        matrix, members = uniform(rng, n, 3 / n), first + rng.choice(64, 6, replace=False)
        matrix[np.ix_(members, members)] = True
        specimen = Specimen(matrix)
        for weights in (None, [2 + v % 2 for v in range(n)]):
            instance = instance_of(specimen, kernel, weights, order="given")
            assert_finds(specimen, instance, weights, specimen.optimum(weights) - 1)


@pytest.mark.parametrize("n", [90, 250, 330, 700])
@pytest.mark.parametrize("size", range(3, 10))
def test_children_that_are_coloured_together_keep_a_lone_optimal_clique(kernel, n, size, tune):
    tune(sparse_percent=0)
    rng = np.random.default_rng(n + size)
    for trial in range(12):
        # The background has too few colours for such a clique, and enough to fill every class.
        colours = rng.integers(size - 1, size=n)
        matrix = uniform(rng, n, min(0.15, 50 / n)) & (colours != colours[:, None])
        members = rng.choice(n if trial % 2 else n // 2, size, replace=False)
        matrix[np.ix_(members, members)] = True
        specimen = Specimen(matrix)
        instance = instance_of(specimen, kernel, algorithm="mcs", order="given")
        assert_finds(specimen, instance, None, specimen.optimum(None) - 1, budget=10 ** (5 + trial % 3))


@pytest.mark.parametrize("size", range(3, 8))
def test_counting_edges_keeps_a_lone_clique_whose_members_have_no_other_neighbour(kernel, size):
    rng, n = np.random.default_rng(size), 900
    for _ in range(6):
        sides, members = rng.integers(2, size=n), rng.choice(n, size, replace=False)
        matrix = uniform(rng, n, 0.02) & (sides != sides[:, None])
        matrix[members] = matrix[:, members] = False
        matrix[np.ix_(members, members)] = True
        instance = instance_of(Specimen(matrix), kernel, algorithm="mcs", order="given")
        assert sorted(drain(instance, size - 1)[0]) == sorted(members)


@pytest.mark.parametrize("order", ["given", "sparse"])
@pytest.mark.parametrize("n", [130, 321, 1100])
def test_a_subgraph_of_any_size_and_order_is_cut_out_exactly(kernel, n, order):
    rng = np.random.default_rng(n)
    specimen = Specimen(uniform(rng, n, densest(n)))
    instance = instance_of(specimen, kernel, order=order)
    workspace, matrix = instance.workspace(), specimen.matrix[np.ix_(instance.names, instance.names)]
    for count in (1, 31, 32, 33, 64, 65, 97, 129):
        for among in (max(count, 60), n):
            vertices = rng.choice(among, count, replace=False).astype(np.int32)
            for listed in (vertices, np.sort(vertices)):
                rows = workspace.rows_of(listed)
                found = unpacked(rows, 64 * rows.shape[1])
                assert np.array_equal(found[:, :count], matrix[np.ix_(listed, listed)])
                assert not found[:, count:].any()


def test_classes_are_not_inherited_once_a_better_clique_needs_more_than_a_word_of_them(kernel):
    rng = np.random.default_rng(2)
    for universal in range(56, 66):
        for _ in range(3):
            specimen = Specimen(join_of(np.ones((universal, universal), bool), uniform(rng, 30, 0.6)), rng)
            for order in ("sorted", "colours", "given"):
                assert_finds(specimen, instance_of(specimen, kernel, order=order), None, 0)


@pytest.mark.parametrize("forcing", [False, True])
@pytest.mark.parametrize("universal", [50, 58, 64, 90, 520])
def test_the_bounds_for_many_classes_and_many_vertices_keep_the_optimum(kernel, universal, forcing):
    rng = np.random.default_rng(universal)
    for trial in range(12 if universal < 500 else 4):
        tangles = [uniform(rng, 22, rng.uniform(0.6, 0.9)) for _ in range(2)]
        specimen = Specimen(join_of(np.ones((universal, universal), bool), *tangles), rng)
        for weights in (None, PLAIN_WEIGHTS["ties"](rng, specimen)):
            order = "colours" if trial % 2 and universal < 500 else "sorted"
            instance = instance_of(specimen, kernel, weights, order=order, forcing=forcing)
            assert_finds(specimen, instance, weights, specimen.optimum(weights) - 1)
            assert_finds_in_subsets(rng, specimen, instance, weights, 6)


@pytest.mark.parametrize("odd_edges", [0, 3, 10])
@pytest.mark.parametrize("degree", [3, 6])
def test_conflicts_that_reuse_classes_strike_no_vertex_that_could_beat_the_best_clique(degree, odd_edges):
    """These graphs have many optima, which would hide a fault. So the oracle checks one node's bound."""
    rng, n = np.random.default_rng(degree + odd_edges), 120
    ones, tight = np.ones(n, np.int64), 0
    for _ in range(5):
        # The complement is nearly bipartite, so conflicts overlap and leave the bound no slack.
        pairs = 2 * rng.integers(n // 2, size=(n * degree // 2, 2)) + [0, 1]
        pairs[:odd_edges, 1] -= 1
        gaps = nx_mct.Graph.from_edges(pairs, n)._adjacency
        optimum = int(program_optimum(gaps, ones))
        whole = build(complement(gaps), None, np.arange(n), new_run(kernels.chosen(), "mcs"), dense=True)
        for best in optimum - np.arange(12) % 3 - 1:
            instance = replace(whole.restricted(rng.permutation(n).astype(np.int32)), density=1.0)
            found = instance.search(instance.root(), best, 1)
            if found.vertices is None:
                ((clique, candidates, branches, _),) = found.unfinished
                struck = np.sort(instance.names[np.setdiff1d(candidates, branches)])
                reach = len(clique) + program_optimum(induced(gaps, struck), ones[: len(struck)])
                assert reach <= best
                tight += reach == best
        assert drain(instance, optimum - 1)[1] == optimum
    assert tight > 5


@pytest.mark.parametrize("kind", ["none", "ties"])
def test_forced_vertices_keep_the_optimum_of_a_large_nearly_complete_graph(kernel, kind):
    rng = np.random.default_rng(1)
    for _ in range(4):
        specimen = Specimen(nearly_complete(rng, 530), rng)
        weights = PLAIN_WEIGHTS[kind](rng, specimen)
        instance = instance_of(specimen, kernel, weights, forcing=True)
        assert_finds(specimen, instance, weights, specimen.optimum(weights) - 1)


@pytest.mark.parametrize(("budget", "pieces"), [(1, 1), (1, 3), (3000, 2), (20_000, 8)])
@pytest.mark.parametrize("order", ["sorted", "sparse"])
def test_a_search_that_is_suspended_and_split_loses_nothing(kernel, order, budget, pieces):
    rng = np.random.default_rng(budget + pieces)
    for family in FAMILIES:
        specimen = Specimen(family(rng, 45), rng)
        for weights in (None, PLAIN_WEIGHTS["spread"](rng, specimen)):
            instance = instance_of(specimen, kernel, weights, order=order)
            for best in (0, specimen.optimum(weights) - 1):
                assert_finds(specimen, instance, weights, best, budget=budget, pieces=pieces)


@pytest.mark.parametrize("order", ["sorted", "sparse"])
@pytest.mark.parametrize(("n", "density"), [(60, 0.6), (300, 0.2), (540, 0.1)])
def test_what_is_left_after_each_slice_still_holds_the_optimum(kernel, order, n, density):
    rng = np.random.default_rng(n)
    specimen = Specimen(uniform(rng, n, density))
    for weights in (None, PLAIN_WEIGHTS["spread"](rng, specimen)):
        instance, optimum = instance_of(specimen, kernel, weights, order=order), specimen.optimum(weights)
        workspace = instance.workspace()
        for slices in (1, 2, 5, 20):
            _, weight, left = drain(instance, 0, budget=2000, pieces=2, most_slices=slices)
            assert left or slices > 2
            assert max([weight, *(instance.bound(part, workspace) for part in left)]) >= optimum
            assert drain(instance, weight, stack=tuple(left) or None)[1] == optimum


def test_a_heavy_vertex_without_neighbours_is_found_by_the_sweep(kernel):
    specimen, weights = Specimen(union_of(np.ones((3, 3), bool), np.zeros((1, 1), bool))), [1, 1, 1, 4]
    assert_finds(specimen, instance_of(specimen, kernel, weights, order="sparse"), weights, 0)


def test_the_colour_bound_holds_where_splitting_the_weights_takes_too_long(kernel):
    rng = np.random.default_rng(3)
    specimen, weights = Specimen(uniform(rng, 1500, 0.001)), (1 + rng.permutation(1500) ** 4).tolist()
    assert instance_of(specimen, kernel, weights, order="given").colour_bound() >= specimen.optimum(weights)


THRESHOLDS = {
    "branches_to_shrink": (0, 2, 10**6),
    "branches_to_sort": (0, 10**6),
    "classes_to_sort": (0, 100),
    "classes_to_reason": (0, 100),
    "classes_to_relax": (0, 100),
    "inherit_percent": (0, 100),
    "inherit_percent_in_colour_order": (0, 100),
    "members_to_shrink_at_once": (0, 10**6),
    "sparse_class": (0, 1000),
    "sparse_percent": (0, 100),
    "members_to_count": (0, 1000),
    "most_shrunk": (0, 30),
    "percent_to_batch": (0, 100),
    "members_to_narrow": (0, 10**6),
    "own_weight_in_order": (0, 1000),
    "percent_sorted_again": (0, 99),
    "budget_to_batch": (0, 10**9),
    "least_batch": (0, 1000),
    "branches_to_leave_batch": (0, 10**6),
    "classes_to_batch": (0, 100),
    "classes_to_tile": (0, 100),
    "classes_to_reason_before_batch": (0, 100),
    "branches_to_tile": (0, 1000),
    "tiling_percent": (0, 100),
    "tiling_spread": (0, 1000),
    "narrow_patience": (0, 1000),
    "wide_patience": (0, 1000),
    "weighted_patience": (0, 1000),
    "negligible_shift": (0, 62),
    "longest_bound": (0, 300),
    "nearly_complete": (0.0, 1.0),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_no_setting_of_the_kernels_thresholds_changes_the_optimum(kernel, family):
    rng = np.random.default_rng(0)
    specimen = Specimen(family(rng, 45), rng)
    for weights in (None, PLAIN_WEIGHTS["spread"](rng, specimen)):
        for order in ORDERS * 5:
            chosen = {
                name: rng.choice(values).item() for name, values in THRESHOLDS.items() if rng.random() < 0.5
            }
            with tuning.forced(**chosen):
                instance = instance_of(specimen, kernel, weights, order=order)
            assert instance.colour_bound() >= specimen.optimum(weights)
            assert_finds(specimen, instance, weights, rng.choice([0, specimen.optimum(weights) - 1]))


def test_a_split_gives_each_branch_and_each_vertex_to_one_side():
    candidates, branches = np.array([4, 9, 2, 7, 0, 5], np.int32), np.array([9, 7, 0, 5], np.int32)
    (first,), (rest,) = split((Subproblem(NO_VERTICES, candidates, branches, 1.0),), 2)
    assert (first.candidates.tolist(), first.branches.tolist()) == ([4, 9, 2, 7, 0, 5], [0, 5])
    assert (rest.candidates.tolist(), rest.branches.tolist()) == ([4, 9, 2, 7], [9, 7])
    assert first.portion + rest.portion == 1
    assert split((Sweep(2, 10, 1.0),), 4) == ((Sweep(2, 4, 0.25),), (Sweep(4, 10, 0.75),))
    assert split((Sweep(2, 3, 1.0),), 4) == ((Sweep(2, 3, 1.0),), ())


def test_a_split_deals_out_the_siblings_of_an_orbital_branching():
    vertices = np.arange(3, dtype=np.int32)
    stack = (
        *(Subproblem(vertices[:1], vertices[1:], None, share) for share in range(5)),
        Subproblem(vertices[:1], vertices[1:], vertices[2:], 5),
    )
    assert [[part.portion for part in side] for side in split(stack, 2)] == [[1, 3, 5], [0, 2, 4]]
    assert [[part.portion for part in side] for side in split(stack[:3:-1], 2)] == [[4], [5]]
