"""tuned=False: the paper's four algorithms."""

import _thread
import itertools
import random
import threading

import networkx as nx
import numpy as np
import pytest
from support import solver_parts
from support.oracles import brute_force_weight, igraph_clique_number, is_clique, shuffled, to_adjacency
from support.stoppable import random_matrix

import nx_mct
from nx_mct.adjacency import Adjacency
from nx_mct.search import kernels, paper
from nx_mct.search.model import Problem

ALGORITHMS = ["mcs", "k5_mcs1", "k5_mcs2", "k5_mct"]
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


def solve(adjacency, run, **fields):
    return paper.solve(Problem(adjacency, **fields), run)


def new_run(algorithm="k5_mct", **options):
    return solver_parts.new_run(kernels.chosen(), algorithm, tuned=False, **options)


def from_matrix(matrix):
    offsets = np.concatenate([[0], matrix.sum(axis=1).cumsum()]).astype(np.int64)
    return Adjacency(offsets, np.broadcast_to(np.arange(len(matrix), dtype=np.int32), matrix.shape)[matrix])


def assert_optimal(G, outcome, optimum):
    assert is_clique(G, outcome.vertices.tolist())
    assert outcome.vertices.tolist() == sorted(outcome.vertices)
    assert len(outcome.vertices) == outcome.weight == outcome.upper_bound == optimum
    assert outcome.heuristic_weight <= optimum


def assert_unproven_clique(matrix, outcome):
    size = len(outcome.vertices)
    assert matrix[np.ix_(outcome.vertices, outcome.vertices)].sum() == size * (size - 1)
    assert 1 <= size == outcome.weight < outcome.upper_bound


@each_algorithm
def test_every_graph_of_up_to_seven_vertices_matches_brute_force(algorithm):
    for G in nx.graph_atlas_g():
        assert_optimal(G, solve(to_adjacency(G), new_run(algorithm)), brute_force_weight(G))


@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129, 191, 192, 193, 255, 256, 257, 511, 512, 513])
def test_sizes_around_each_word_boundary_match_igraph(n):
    for p in 0.05, min(0.7, 60 / n):
        G = nx.from_numpy_array(random_matrix(n, p, seed=n))
        adjacency, optimum = to_adjacency(G), igraph_clique_number(G)
        for algorithm in ALGORITHMS:
            assert_optimal(G, solve(adjacency, new_run(algorithm)), optimum)


@pytest.mark.parametrize("switches", [None, (0.4, 0.0), (0.4, 0.1), (0.0, 0.0), (2.0, 0.0), (2.0, 2.0)])
def test_each_stage_is_exact_without_a_first_bound(switches, monkeypatch):
    monkeypatch.setitem(paper._SWITCHES, "mcs", switches)
    rng = random.Random(0)
    improved = 0
    for seed in range(60):
        n, p = rng.choice([(25, 0.96), (30, 0.85), (45, 0.7), (66, 0.5), (130, 0.15)])
        G = nx.gnp_random_graph(n, p, seed)
        outcome = solve(to_adjacency(G), new_run("mcs"))
        assert_optimal(G, outcome, igraph_clique_number(G))
        improved += outcome.heuristic_weight < outcome.weight
    assert improved > 20


@each_algorithm
def test_regular_and_structured_graphs_match_igraph(algorithm):
    graphs = [
        *(nx.random_regular_graph(degree, 40, seed=degree) for degree in range(1, 24, 3)),
        nx.complement(nx.cycle_graph(21)),
        nx.turan_graph(30, 7),
        nx.mycielski_graph(6),
        nx.disjoint_union(nx.complete_bipartite_graph(20, 20), nx.complete_graph(5)),
        nx.disjoint_union(nx.complete_graph(65), nx.empty_graph(70)),
        nx.powerlaw_cluster_graph(700, 5, 0.8, seed=1),
    ]
    for G in (shuffled(G, 0) for G in graphs):
        assert_optimal(G, solve(to_adjacency(G), new_run(algorithm)), igraph_clique_number(G))


@each_algorithm
def test_a_second_run_takes_the_same_branches_to_the_same_clique(algorithm):
    adjacency = from_matrix(random_matrix(140, 0.7))
    seen = set()
    for _ in range(2):
        run = new_run(algorithm, seed=5)
        seen.add((*solve(adjacency, run).vertices, run.meter.branches))
    assert len(seen) == 1


def test_the_seed_steers_kls5():
    adjacency = from_matrix(random_matrix(90, 0.8))
    cliques = {tuple(solve(adjacency, new_run(seed=seed)).vertices) for seed in range(12)}
    assert len(cliques) > 1
    assert len(set(map(len, cliques))) == 1


def test_each_step_of_the_paper_changes_the_search_and_kls5_saves_branches():
    adjacency = from_matrix(random_matrix(125, 0.88))
    runs = [new_run(algorithm) for algorithm in ALGORITHMS]
    outcomes = [solve(adjacency, run) for run in runs]
    assert len({run.meter.branches for run in runs}) == 4
    assert runs[1].meter.branches < runs[0].meter.branches
    assert outcomes[0].heuristic_weight < outcomes[1].heuristic_weight == outcomes[1].weight


def test_branches_add_to_those_of_the_run():
    adjacency, run = from_matrix(random_matrix(80, 0.6)), new_run()
    solve(adjacency, run)
    once = run.meter.branches
    solve(adjacency, run)
    assert run.meter.branches == 2 * once > 0


@each_algorithm
def test_a_weak_initial_clique_is_improved_and_an_optimal_one_kept(algorithm):
    G = nx.gnp_random_graph(70, 0.6, seed=3)
    optimum = np.array(sorted(max(nx.find_cliques(G), key=len)), np.int32)
    for size in 1, len(optimum) - 1, len(optimum):
        outcome = solve(to_adjacency(G), new_run(algorithm), initial=optimum[:size])
        assert_optimal(G, outcome, len(optimum))
    assert outcome.vertices.tolist() == optimum.tolist()


@each_algorithm
def test_stop_at_ends_a_hopeless_search_and_one_too_high_is_refuted(algorithm):
    matrix = random_matrix(400, 0.9)
    outcome = solve(from_matrix(matrix), new_run(algorithm), stop_at=42)
    assert_unproven_clique(matrix, outcome)
    assert outcome.weight >= 42
    G = nx.gnp_random_graph(50, 0.5, seed=1)
    outcome = solve(to_adjacency(G), new_run(algorithm), stop_at=10**30)
    assert_optimal(G, outcome, igraph_clique_number(G))


@each_algorithm
def test_the_bound_holds_wherever_the_search_is_stopped(algorithm):
    matrix = random_matrix(170, 0.72)
    adjacency, whole = from_matrix(matrix), new_run(algorithm)
    optimum = solve(adjacency, whole).weight
    bounds = set()
    for share in np.linspace(0, 0.9, 10):
        outcome = solve(adjacency, new_run(algorithm, work_limit=share * whole.meter.work))
        assert_unproven_clique(matrix, outcome)
        assert outcome.weight <= optimum <= outcome.upper_bound
        bounds.add(outcome.upper_bound)
    assert len(bounds) > 1


@pytest.mark.parametrize(
    ("algorithm", "n", "p", "has_walked", "has_branched"),
    [("k5_mct", 4000, 0.5, False, False), ("k5_mct", 1000, 0.95, True, False), ("mcs", 300, 0.9, True, True)],
    ids=["sort", "kls5", "expand"],
)
def test_the_deadline_ends_each_phase(algorithm, n, p, has_walked, has_branched, looks):
    matrix, run = random_matrix(n, p), new_run(algorithm, deadline=20)
    outcome = solve(from_matrix(matrix), run)
    assert 20 < next(looks) < 24
    assert run.meter.work < 20 * 2**21
    assert (outcome.weight > 1, run.meter.branches > 0) == (has_walked, has_branched)
    assert_unproven_clique(matrix, outcome)


def test_ctrl_c_from_another_thread_returns_the_best_so_far():
    matrix, run = random_matrix(400, 0.9), new_run("mcs", work_limit=10**11)
    timer = threading.Timer(0.1, _thread.interrupt_main)
    outcome = solve(from_matrix(matrix), run, report=lambda *_: timer.ident or timer.start())
    timer.join()
    assert run.meter.interrupted
    assert_unproven_clique(matrix, outcome)


def test_reports_close_in_on_the_optimum(tune):
    tune(seconds_between_reports=0)
    reports = []
    adjacency = from_matrix(random_matrix(200, 0.74))
    optimum = solve(adjacency, new_run("mcs"), report=lambda *seen: reports.append(seen)).weight
    assert len(reports) > 1
    for before, after in itertools.pairwise(reports):
        assert before[0] <= after[0] <= optimum <= after[1] <= before[1]
        assert 0 <= before[2] <= after[2] <= 1


def test_an_error_in_report_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(from_matrix(random_matrix(300, 0.9)), new_run(), report=lambda *_: 1 / 0)


def test_a_clique_of_five_thousand_is_found():
    matrix = ~np.eye(5001, dtype=bool)
    matrix[0, 1] = matrix[1, 0] = False
    outcome = solve(from_matrix(matrix), new_run())
    assert outcome.weight == outcome.upper_bound == len(set(outcome.vertices) - {0, 1}) + 1 == 5000


def test_the_search_goes_hundreds_of_levels_deep():
    pair = np.arange(1000) // 2
    run = new_run("mcs")
    outcome = solve(from_matrix(pair[:, None] != pair), run)
    assert pair[outcome.vertices].tolist() == list(range(500))
    assert run.meter.branches == 499


def test_a_graph_too_large_for_a_matrix_is_refused():
    adjacency = Adjacency(np.zeros(1_000_001, np.int64), np.empty(0, np.int32))
    with pytest.raises(ValueError, match="has 1,000,000: use tuned=True"):
        solve(adjacency, new_run("k5_mcs1"))


TABLE_2 = {  # the optimum, and thousands of branches for each algorithm
    "p_hat300-3": (36, 230, 70, 70, 90),
    "p_hat700-2": (44, 339, 126, 121, 197),
    "san1000": (15, 85, 0.5, 0, 0),
    "san400_0.7_1": (40, 23, 0.2, 0, 0),
    "san400_0.7_3": (22, 124, 41, 50, 54),
    "gen200_p0.9_44": (44, 35.5, 17, 16.7, 2.4),
    "gen400_p0.9_65": (65, 7_628_000, 330, 341, 58),
}


def known_miss(thousands):
    reason = f"{thousands} thousand, as in a separate implementation: the paper leaves ties in its sort open"
    return pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True)


MARKS = {
    ("p_hat700-2", "mcs"): known_miss(243),
    ("gen200_p0.9_44", "k5_mct"): known_miss(11.5),
    ("gen400_p0.9_65", "mcs"): pytest.mark.skip(reason="this cell took the paper 16 hours"),
}


@pytest.mark.parametrize(
    ("name", "algorithm", "optimum", "thousands"),
    [
        pytest.param(name, algorithm, optimum, thousands, marks=MARKS.get((name, algorithm), ()))
        for name, (optimum, *cells) in TABLE_2.items()
        for algorithm, thousands in zip(ALGORITHMS, cells, strict=True)
    ],
)
def test_branch_counts_are_within_a_quarter_of_the_papers_table_2(
    corpus, name, algorithm, optimum, thousands
):
    run = new_run(algorithm, work_limit=10**11)
    outcome = solve(nx_mct.read_graph(corpus / "dense" / f"{name}.clq.gz")._adjacency, run)
    if not outcome.weight == outcome.upper_bound == optimum:
        pytest.fail(f"the optimum is {optimum}, not {outcome}")  # even where the count is a known miss
    assert run.meter.branches == pytest.approx(1000 * thousands, rel=0.25)
