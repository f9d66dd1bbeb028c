"""The whole search for an independent set, below the public functions."""

import _thread
import itertools
import math
import threading
import time

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph
from support import solver_parts
from support.independent_oracles import checked_weight, mixed_graph, program_optimum, random_weights
from support.oracles import igraph_clique_number, shuffled, to_adjacency

from nx_mct import read_graph, tuning
from nx_mct._native import edges
from nx_mct.search import dispatch, entrants
from nx_mct.search.independent.tally import hurried_guess
from nx_mct.search.model import Problem

pytestmark = pytest.mark.usefixtures("long_way")


def new_run(**options):
    return solver_parts.new_run(**{"threads": 1, **options})


def solve(adjacency, weights=None, run=None, size_limit=5000, **options):
    """The outcome, checked against the graph."""
    run = (run or new_run())._replace(tuning=tuning.current()._replace(largest_complement=size_limit))
    outcome = dispatch.solve(Problem(adjacency, weights, True, **options), run)
    assert checked_weight(adjacency, weights, outcome.vertices) == outcome.weight
    assert outcome.heuristic_weight <= outcome.weight <= outcome.upper_bound
    assert {type(figure) for figure in outcome[1:4]} == {int}
    return outcome


def optimum(adjacency, weights=None, run=None, **options):
    outcome = solve(adjacency, weights, run, **options)
    assert outcome.weight == outcome.upper_bound
    return outcome.weight


def from_pairs(pairs, n):
    return edges.from_pairs(np.ascontiguousarray(pairs, np.int32), n)


def random_sparse(n, degree, seed=0):
    return from_pairs(np.random.default_rng(seed).integers(0, n, (n * degree // 2, 2)), n)


def irreducible_parts(*sizes):
    parts = [nx.random_regular_graph(6, size, seed) for seed, size in enumerate(sizes)]
    return parts, to_adjacency(shuffled(nx.disjoint_union_all([*parts, nx.path_graph(9)]), 0))


@pytest.fixture
def handed(monkeypatch):
    """The graphs that the engines are given."""
    graphs, entrants_for = [], entrants.entrants_for

    def noting(problem, run):
        graphs.append(tuple(array.tolist() for array in problem.adjacency))
        return entrants_for(problem, run)

    monkeypatch.setattr(entrants, "entrants_for", noting)
    return graphs


@pytest.mark.parametrize("tuned", [True, False])
@pytest.mark.parametrize("n", [0, 1, 5, 32, 33, 100])
def test_empty_and_complete_graphs(n, tuned):
    assert optimum(to_adjacency(nx.empty_graph(n)), run=new_run(tuned=tuned)) == n
    assert optimum(to_adjacency(nx.complete_graph(n)), run=new_run(tuned=tuned)) == min(n, 1)


def test_a_loop_is_ignored():
    assert optimum(from_pairs([(0, 0), (0, 1)], 2)) == 1


@pytest.mark.parametrize("leaves", [3, 300])
def test_a_star_gives_its_centre_only_if_that_outweighs_the_leaves(leaves):
    star = to_adjacency(nx.star_graph(leaves))
    assert solve(star, np.array([leaves + 1] + [1] * leaves, np.int64)).vertices.tolist() == [0]
    assert solve(star).vertices.tolist() == list(range(1, leaves + 1))


def test_a_long_path_needs_no_complement(handed):
    n = 250_001
    assert optimum(from_pairs(np.column_stack([np.arange(n - 1), np.arange(1, n)]), n)) == 125_001
    assert not handed


@pytest.mark.parametrize("heaviest", [1, 30])
def test_sparse_graphs_agree_with_an_integer_program(heaviest):
    for seed in range(15):
        adjacency = to_adjacency(shuffled(nx.disjoint_union(mixed_graph(80, seed), mixed_graph(40, seed)), 1))
        weights = random_weights(adjacency.n, heaviest, seed)
        assert optimum(adjacency, weights if heaviest > 1 else None) == program_optimum(adjacency, weights)


@pytest.mark.parametrize("tuned", [True, False])
@pytest.mark.parametrize("density", [0.15, 0.3, 0.5, 0.9])
def test_every_density_agrees_with_the_clique_of_the_complement(density, tuned):
    for seed in range(5):
        G = nx.gnp_random_graph(45, density, seed)
        weights = random_weights(45, 9, seed)
        H = nx.complement(G)
        nx.set_node_attributes(H, dict(enumerate(weights.tolist())), "weight")
        assert optimum(to_adjacency(G), run=new_run(tuned=tuned)) == igraph_clique_number(H)
        heaviest = nx.max_weight_clique(H, backend="networkx")[1]
        assert optimum(to_adjacency(G), weights, new_run(tuned=tuned)) == heaviest


def bipartite_graphs():
    """Pairs of an even and an odd vertex."""
    rng, half = np.random.default_rng(0), 10_000
    cells = np.arange(142 * 141).reshape(142, 141)
    across = np.column_stack([cells[:, 1:].ravel(), cells[:, :-1].ravel()])
    yield np.concatenate([across, np.column_stack([cells[1:].ravel(), cells[:-1].ravel()])])
    evens = 2 * np.arange(half)
    yield np.concatenate([np.column_stack([evens, rng.permutation(evens) + 1]) for _ in range(4)])
    yield 2 * rng.integers(0, half, (5 * half, 2)) + [0, 1]


@pytest.mark.parametrize("heaviest", [1, 100])
@pytest.mark.parametrize("pairs", list(bipartite_graphs()), ids=["grid", "regular", "random"])
def test_large_bipartite_graphs_lose_just_a_maximum_matching_or_flow(pairs, heaviest, handed):
    n = int(pairs.max()) + 1
    weights = random_weights(n, heaviest, 0)
    even, odd = np.where(pairs[:, :1] % 2 == 0, pairs, pairs[:, ::-1]).T
    evens, odds = np.arange(0, n, 2), np.arange(1, n, 2)
    tails = np.concatenate([np.full(len(evens), n), even, odds])
    heads = np.concatenate([evens, odd, np.full(len(odds), n + 1)])
    capacities = np.concatenate([weights[evens], np.full(len(even), heaviest), weights[odds]])
    network = sparse.csr_matrix((capacities.astype(np.int32), (tails, heads)), (n + 2, n + 2))
    flow = csgraph.maximum_flow(network, n, n + 1).flow_value
    assert optimum(from_pairs(pairs, n), weights if heaviest > 1 else None) == weights.sum() - flow
    assert not handed


def test_many_tiny_components_do_not_reach_the_clique_search(handed):
    copies = 5_000
    pairs = np.array(nx.petersen_graph().edges) + 10 * np.arange(copies)[:, None, None]
    assert optimum(from_pairs(pairs.reshape(-1, 2), 10 * copies)) == 4 * copies
    assert not handed


def test_hubs_that_change_at_every_step_are_reduced_away():
    n = 100_001
    rim = np.arange(n)
    spokes = [np.column_stack([rim, np.full(n, hub)]) for hub in (n, n + 1)]
    pages = np.concatenate([*spokes, [(n, n + 1)]])
    double_wheel = from_pairs(np.concatenate([np.column_stack([rim, (rim + 1) % n]), pages]), n + 2)
    assert optimum(double_wheel) == n // 2
    book = from_pairs(pages, n + 2)
    assert optimum(book, np.array([1] * n + [n + 7, n + 5], np.int64)) == n + 7


def test_without_reductions_a_large_graph_is_refused_with_the_cause_and_the_cure():
    with pytest.raises(ValueError, match=r"tuned=False.*5,000 nodes.*time_limit"):
        solve(random_sparse(10_000, 10), run=new_run(tuned=False))


def test_a_hard_component_does_not_starve_the_others():
    hard, easy = nx.random_regular_graph(6, 600, 0), nx.triangular_lattice_graph(30, 60)
    parts = [to_adjacency(G) for G in (hard, easy, nx.disjoint_union(hard, easy))]
    alone, other, both = (solve(part, run=new_run(work_limit=3 * 10**8)) for part in parts)
    assert other.weight == other.upper_bound
    assert both.upper_bound - both.weight <= alone.upper_bound - alone.weight + 10


def test_the_size_limit_spares_dense_graphs_and_dense_components():
    G = nx.gnp_random_graph(60, 0.7, 1)
    expected = igraph_clique_number(nx.complement(G))
    assert optimum(to_adjacency(G), size_limit=40) == expected
    assert optimum(to_adjacency(nx.disjoint_union(G, nx.path_graph(200))), size_limit=40) == expected + 100


@pytest.mark.parametrize("tuned", [True, False])
@pytest.mark.parametrize("heaviest", [1, 30])
@pytest.mark.parametrize("work_limit", [0, 10**4, 10**7])
def test_a_work_limit_gives_a_repeatable_set_and_a_true_bound(work_limit, heaviest, tuned):
    _, adjacency = irreducible_parts(50, 44, 20)
    weights = random_weights(adjacency.n, heaviest, 0) if heaviest > 1 else None
    first, second = (
        solve(adjacency, weights, new_run(work_limit=work_limit, tuned=tuned), size_limit=45)
        for _ in range(2)
    )
    assert (
        0.7 * optimum(adjacency, weights) <= first.weight <= optimum(adjacency, weights) <= first.upper_bound
    )
    assert first.vertices.tolist() == second.vertices.tolist()


def test_a_limited_search_finds_no_less_than_the_approximation_of_networkx():
    for seed, degree in enumerate([3, 6, 12, 20]):
        G = nx.random_regular_graph(degree, 50, seed)
        theirs = nx.approximation.maximum_independent_set(G, backend="networkx")
        assert solve(to_adjacency(G), run=new_run(work_limit=10**5), size_limit=0).weight >= len(theirs)


def first_fit_size(adjacency):
    chosen, _ = hurried_guess(adjacency, np.ones(adjacency.n, np.int64), math.inf)
    return checked_weight(adjacency, None, chosen)


@pytest.fixture(scope="module")
def large():
    return random_sparse(300_000, 8)


@pytest.mark.parametrize("looks", [0, 30, 300, 1000])
def test_a_deadline_in_any_phase_gives_a_set_and_a_bound(large, looks, monkeypatch, constant):
    clock = itertools.count()
    monkeypatch.setattr(time, "monotonic", clock.__next__)
    constant("search.fallback._SECONDS_OF_GRACE", 10)
    outcome = solve(large, run=new_run(deadline=looks))
    assert next(clock) < looks + 25
    assert outcome.weight > 0
    assert outcome.upper_bound >= first_fit_size(large)


@pytest.mark.parametrize("seconds", [0.02, 0.6])
def test_ctrl_c_gives_a_set_and_a_bound(large, seconds):
    run, timer = new_run(work_limit=10**15), threading.Timer(seconds, _thread.interrupt_main)
    timer.start()
    outcome = dispatch.solve(Problem(large, None, True), run)
    timer.join()
    assert run.meter.interrupted
    assert 0 < checked_weight(large, None, outcome.vertices) == outcome.weight < outcome.upper_bound
    assert outcome.upper_bound >= first_fit_size(large)


def test_reports_are_of_the_whole_problem_and_close_in_on_the_optimum():
    parts, adjacency = irreducible_parts(40, 46, 50)
    expected = 5 + sum(igraph_clique_number(nx.complement(part)) for part in parts)
    reports = []
    assert optimum(adjacency, report=lambda *figures: reports.append(figures)) == expected
    assert reports[0][0] > expected / 2
    for (weight, bound, _), (next_weight, next_bound, done) in itertools.pairwise(reports):
        assert weight <= next_weight <= expected <= next_bound <= bound
        assert 0 <= done <= 1


def test_ctrl_c_between_components_keeps_those_that_are_solved(tune):
    tune(seconds_between_reports=0)
    _, adjacency = irreducible_parts(40, 46, 50)
    run, reports = new_run(), []

    def report(*figures):
        reports.append(figures)
        if figures[2] > 0.5:
            raise KeyboardInterrupt

    outcome = solve(adjacency, run=run, report=report)
    assert run.meter.interrupted
    assert reports[0][0] <= outcome.weight <= optimum(adjacency) <= outcome.upper_bound < reports[0][1]


def test_stop_at_ends_the_search_only_once_it_is_reached():
    _, adjacency = irreducible_parts(40, 46, 50)
    best = optimum(adjacency)
    early = solve(adjacency, stop_at=best // 2)
    assert best // 2 <= early.weight <= best < early.upper_bound
    for target in range(best - 4, best + 1):
        outcome = solve(adjacency, stop_at=target)
        assert target <= outcome.weight <= best <= outcome.upper_bound
    assert optimum(adjacency, stop_at=best + 1) == best


def test_an_initial_set_is_never_lost():
    adjacency = random_sparse(8_000, 5)
    good = solve(adjacency, run=new_run(work_limit=10**7))
    assert solve(adjacency, run=new_run(work_limit=0)).weight < good.weight
    assert solve(adjacency, run=new_run(work_limit=0), initial=good.vertices).weight >= good.weight
    assert solve(adjacency, initial=good.vertices, stop_at=good.weight).weight >= good.weight


@pytest.mark.parametrize("seed", range(6))
def test_a_stop_after_the_reductions_gives_a_set_though_folds_have_joined_initial_vertices(seed, looks):
    G = nx.gnm_random_graph(300, 650, seed=seed)
    adjacency = to_adjacency(G)
    good = set(solve(adjacency, run=new_run(work_limit=3 * 10**6)).vertices.tolist())
    for v in G:  # sideways, to a set that no lift of a fold would give
        if len(rivals := good.intersection(G[v])) == 1:
            good = good - rivals | {v}
    for limit in range(8):
        run = new_run(deadline=next(looks) + limit)
        assert solve(adjacency, run=run, initial=np.array(sorted(good), np.int32)).weight >= len(good)


def test_limits_threads_and_initial_sets_do_not_change_the_components(handed):
    _, adjacency = irreducible_parts(40, 46, 50)
    plain = solve(adjacency)
    second = len(handed)  # a component is handed over again for each of its turns
    limited = solve(adjacency, run=new_run(deadline=time.monotonic() + 1000, threads=2))
    third = len(handed)
    solve(adjacency, initial=plain.vertices)
    assert len(handed) >= 9
    assert handed[:3] == handed[second : second + 3] == handed[third : third + 3]
    assert handed[:second] == handed[second:third]
    assert len({str(graph) for graph in handed}) == 3
    assert plain.vertices.tolist() == limited.vertices.tolist()


def test_a_graph_that_does_not_reduce_keeps_its_order(handed):
    G = shuffled(nx.random_regular_graph(8, 50, 0), 0)
    solve(to_adjacency(G))
    assert handed == [tuple(array.tolist() for array in to_adjacency(G))]


@pytest.mark.parametrize("name", ["Email-Enron.txt.gz", "soc-brightkite.edges.gz"])
def test_real_networks_are_solved_by_reductions(corpus, name, handed):
    adjacency = read_graph(corpus / "sparse" / name)._adjacency
    size = optimum(adjacency)
    assert optimum(adjacency, np.full(adjacency.n, 3, np.int64)) == 3 * size
    assert not handed
