"""Orbits, the colour order and the join bound: each on its own, and as a search comes to use them."""

from dataclasses import replace
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from support.oracles import to_igraph
from support.solver_parts import NOTHING, blind, drain, hurried, instance_of, new_run
from support.specimens import (
    FAMILIES,
    PLAIN_WEIGHTS,
    Specimen,
    graph_of,
    join_of,
    regular,
    symmetric,
    uniform,
    union_of,
)
from support.stoppable import read_checkpoint, searches_in, solve_for

import nx_mct
from nx_mct import tuning
from nx_mct._native import symmetry
from nx_mct.search.clique import orbits, structure
from nx_mct.search.clique.estimate import work_to_beat
from nx_mct.search.clique.job import CliqueJob
from nx_mct.search.clique.prepare import prepare
from nx_mct.search.engine import Frontier
from nx_mct.search.model import Problem
from nx_mct.search.packing.engine import PackingEngine

pytestmark = pytest.mark.usefixtures("long_way")


def matrix_of(G):
    return nx.to_numpy_array(G, dtype=bool)


SYMMETRIC = {
    "kneser": matrix_of(nx.kneser_graph(8, 2)),
    "paley": matrix_of(nx.paley_graph(29).to_undirected()),
    "cube": ~matrix_of(nx.hypercube_graph(5)),
    "rooks": ~matrix_of(nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(5))),
    "cycles": ~union_of(*(matrix_of(nx.cycle_graph(n)) for n in (3, 3, 6, 5, 7))),
    # Every vertex looks alike to colour refinement, but the two halves are not isomorphic.
    "look-alikes": union_of(
        matrix_of(nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))),
        matrix_of(nx.circulant_graph(16, [1, 3, 4])),
    ),
    "rigid": matrix_of(nx.frucht_graph()),
}


def with_hard_branches(instance, constant):
    """Every branch of an orbit proves hard at once."""
    constant("search.clique.orbits._ORBIT_PATIENCE", 10**6)
    return replace(instance, tuning=instance.tuning._replace(orbit_work=(1, 0)))


def true_orbits(specimen, weights):
    generators = to_igraph(nx.from_numpy_array(specimen.matrix)).automorphism_group(color=weights)
    moves = nx.empty_graph(specimen.n)
    moves.add_edges_from(move for generator in generators for move in enumerate(generator))
    return {v: max(orbit) for orbit in nx.connected_components(moves) for v in orbit}


@pytest.mark.parametrize("name", SYMMETRIC)
def test_orbits_lie_within_those_that_igraph_finds_and_respect_weights(kernel, name):
    rng = np.random.default_rng(0)
    specimen = Specimen(SYMMETRIC[name], rng)
    for weights in ([1] * specimen.n, [2] + [1] * (specimen.n - 1), PLAIN_WEIGHTS["ties"](rng, specimen)):
        instance, truth = (
            instance_of(specimen, kernel, weights, order="given"),
            true_orbits(specimen, weights),
        )
        for budget in (0, 20_000, 10**7):
            leaders = symmetry.orbits(instance.rows, instance.weights, budget)[0].tolist()
            assert all(truth[v] == truth[leader] and v <= leader for v, leader in enumerate(leaders))
        assert name == "cycles" or len(set(leaders)) <= 2 * len(set(truth.values()))


@pytest.mark.parametrize("kind", ["none", "symmetric"])
def test_one_branch_an_orbit_keeps_the_optimum(kernel, kind, constant):
    rng = np.random.default_rng(1)
    drawn = [family(rng, n) for family in (symmetric, regular) for n in range(6, 66, 2)]
    were_split = 0
    for matrix in [*SYMMETRIC.values(), *drawn]:
        specimen = Specimen(matrix, rng)
        weights = PLAIN_WEIGHTS[kind](rng, specimen)
        instance, optimum = instance_of(specimen, kernel, weights), specimen.optimum(weights)
        if stack := orbits.split(instance, instance.root()[0])[0]:
            were_split += 1
            assert len(stack) < specimen.n
            assert sum(part.portion for part in stack) == pytest.approx(1)
            assert drain(instance, optimum - 1, stack=stack)[1] == optimum
            clique, weight, _ = drain(
                with_hard_branches(instance, constant), optimum - 1, budget=1, stack=stack
            )
            assert specimen.weigh(clique, weights) == weight == optimum
    assert were_split >= 10


def test_the_orbits_of_a_branch_keep_the_optimum_of_that_branch(kernel):
    rng = np.random.default_rng(2)
    were_split = 0
    for name in ("kneser", "paley", "cube", "rooks", "cycles"):
        specimen = Specimen(SYMMETRIC[name], rng)
        instance = instance_of(specimen, kernel)
        for part in orbits.split(instance, instance.root()[0])[0]:
            inside = np.isin(np.arange(specimen.n), instance.names[part.candidates])
            optimum = 1 + specimen.optimum(inside.astype(int).tolist())
            if stack := orbits.split(instance, part)[0]:
                were_split += 1
                assert drain(instance, 0, stack=stack)[1] == optimum
    assert were_split >= 4


def test_a_branch_that_proves_hard_is_split_by_its_orbits_and_the_rest_of_its_stack_stays(kernel, constant):
    instance = instance_of(Specimen(SYMMETRIC["kneser"]), kernel)
    (branch,) = orbits.split(instance, instance.root()[0])[0]
    (below,) = instance.root()
    kept, *parts = CliqueJob(with_hard_branches(instance, constant)).run((below, branch), 0, 1).unfinished
    assert kept is below
    assert [(len(part.clique), part.branches) for part in parts] == [(2, None)]


def hidden_colouring(rng, colours, size, density):
    """A graph with few colours that greedy colouring does not find, and a clique with one of each."""
    colour = np.arange(colours * size) % colours
    matrix = uniform(rng, len(colour), density) & (colour[:, None] != colour)
    matrix[:colours, :colours] = True
    order = rng.permutation(len(colour))
    return (matrix & ~np.eye(len(colour), dtype=bool))[order][:, order]


def test_symmetry_gives_the_clique_search_a_longer_start_than_its_rivals(tune):
    kneser = nx.kneser_graph(16, 2)
    with mock.patch.object(PackingEngine, "start", autospec=True, side_effect=PackingEngine.start) as rival:
        tune(head_start=(1_000_000, 0, 0))
        assert nx_mct.solve(kneser).weight == 8
        assert not rival.called
        tune(orbit_advantage=(1, 0))
        assert nx_mct.solve(kneser).weight == 8
        assert rival.called


def test_the_colour_order_renames_the_graph_and_its_bound_holds(kernel):
    rng = np.random.default_rng(3)
    for family in FAMILIES:
        specimen = Specimen(family(rng, 70), rng)
        for work in (0, 10**6):
            instance, _ = structure.colour_ordered(instance_of(specimen, kernel), 0, work, seed=5)
            assert sorted(instance.names) == list(range(70))
            renamed = specimen.matrix[instance.names][:, instance.names]
            assert np.array_equal(orbits.unpacked(instance.rows, 70), renamed)
            assert instance.colour_bound() >= specimen.optimum()


def test_a_search_finds_a_hidden_colouring_and_starts_over_in_its_order(kernel):
    matrix = hidden_colouring(np.random.default_rng(4), 25, 12, 0.8)
    spy = mock.patch.object(Frontier, "start_over", autospec=True, side_effect=Frontier.start_over)
    with blind(), spy as start_over:
        result = nx_mct.solve(matrix)
    assert (result.weight, result.optimal) == (25, True)
    assert not start_over.call_args.args[1].instance.resort


@pytest.mark.parametrize(("n", "density"), [(40, 0.5), (200, 0.6), (130, 0.85)])
def test_samples_of_a_search_tell_its_work_within_a_small_factor(n, density):
    rng = np.random.default_rng(n)
    adjacency, weights = graph_of(uniform(rng, n, density))._adjacency, rng.integers(100, 200, n)
    instance, _ = prepare(Problem(adjacency, weights), new_run(), NOTHING)
    best = drain(instance, 0)[1]
    work = instance.search(instance.root(), best, 10**10).work
    assert work / 3 < work_to_beat(instance, best, 5 * 10**7, seed=0) < 3 * work


@pytest.mark.parametrize("cheaper", [True, False])
def test_a_weighted_search_gets_a_second_order_only_if_the_samples_favour_it(cheaper, monkeypatch, tmp_path):
    rng, path = np.random.default_rng(5), tmp_path / "search"
    graph, weights = graph_of(uniform(rng, 200, 0.7)), rng.integers(1, 200, 200)
    monkeypatch.setattr(
        structure, "work_to_beat", lambda instance, *_: 1e12 if instance.resort == cheaper else 1e9
    )
    expected = nx_mct.solve(graph, weight=weights, algorithm="k5_mcs2")
    keys, branches, result = set(), 0, None
    while not (result and result.optimal):
        with (
            blind(),
            tuning.forced(
                engines=("clique",), reviews=(1, 10**5, 10**7), first_sampling=1, head_start=(0, 0, 0)
            ),
        ):
            result = solve_for(10**6, graph, weight=weights, checkpoint=path)
        branches += result.branches
        keys.update(key for key, _ in searches_in(read_checkpoint(path)))
    assert (result.weight, result.engine) == (expected.weight, "clique")
    assert keys == ({"clique", "clique in colour order"} if cheaper else {"clique"})
    assert branches < 8 * expected.branches


@pytest.mark.parametrize("kind", ["none", "spread"])
@pytest.mark.parametrize("missing", [0, 0.01])
def test_the_join_bound_holds_and_beats_colouring_on_a_near_join(kernel, kind, missing):
    rng = np.random.default_rng(5)
    gains = 0
    for _ in range(10):
        matrix = join_of(*(uniform(rng, 10, 0.45) for _ in range(4)))
        specimen = Specimen(matrix & ~uniform(rng, 40, missing), rng)
        weights = PLAIN_WEIGHTS[kind](rng, specimen)
        instance, optimum = instance_of(specimen, kernel, weights), specimen.optimum(weights)
        for best in (0, optimum - 1):
            assert structure.join_bound(instance, best) >= optimum
        gains += structure.join_bound(instance, optimum) < instance.colour_bound()
    assert gains


def test_the_join_bound_holds_when_its_parts_are_left_unsolved(kernel, constant):
    rng = np.random.default_rng(6)
    constant("search.clique.structure._JOIN_WORK", 60_000)
    bounded = 0
    for _ in range(10):
        specimen = Specimen(join_of(*(uniform(rng, 12, 0.5) for _ in range(6))), rng)
        bound = structure.join_bound(instance_of(specimen, kernel), 0)
        assert bound >= specimen.optimum()
        bounded += bound < specimen.n
    assert bounded >= 5


def test_a_join_of_many_parts_that_colouring_overrates_is_proven_at_once(kernel):
    result = nx_mct.solve(join_of(*[matrix_of(nx.mycielski_graph(4))] * 14), time_limit=60)
    assert (result.weight, result.optimal) == (28, True)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_search_that_is_reviewed_from_its_first_step_gives_the_optimum(kernel, family):
    rng = np.random.default_rng(7)
    for n in (12, 18, 24, 40, 60):
        specimen = Specimen(family(rng, n), rng)
        for weights in (None, PLAIN_WEIGHTS["symmetric"](rng, specimen)):
            with blind(), hurried():
                result = nx_mct.solve(specimen.graph, weight=weights, threads=2)
            assert specimen.weigh(result.nodes, weights) == result.upper_bound == specimen.optimum(weights)
