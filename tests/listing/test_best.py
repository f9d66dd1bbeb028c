"""The best k, and the options that all four functions share."""

import collections
import pickle
import random
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice

import networkx as nx
import pytest
from support.clique_lists import canonical, groups_of_three, igraph_cliques
from support.families import tracking
from support.oracles import is_clique, is_independent

import nx_mct
from nx_mct._native import subgraph
from nx_mct.search.listing import linear

FUNCTIONS = [
    lambda G, **options: collections.deque(nx_mct.maximal_cliques(G, **options), 0),
    lambda G, **options: list(nx_mct.maximum_cliques(G, **options)),
    partial(nx_mct.top_cliques, k=10),
    nx_mct.count_cliques,
]


@pytest.mark.parametrize("first_bound", [True, False])
@pytest.mark.parametrize("heaviest", [1, 200])
def test_the_best_are_the_first_of_all_maximal_cliques(tune, heaviest, first_bound):
    G, rng = nx.gnp_random_graph(110, 0.5, 1), random.Random(1)
    weights = [rng.randint(1, heaviest) for _ in G]
    totals = {tuple(clique): sum(weights[v] for v in clique) for clique in igraph_cliques(G)}
    tune(first_bound=first_bound, work_before_threads=0)
    for k in (0, 1, 100):
        found = nx_mct.top_cliques(G, k, weight=weights, threads=1)
        assert [totals[tuple(clique)] for clique in found] == sorted(totals.values(), reverse=True)[:k]
        assert found == [list(c) for c in sorted(set(map(tuple, found)), key=lambda c: (-totals[c], c))]
        assert found == nx_mct.top_cliques(G, k, weight=weights, threads=3)


def test_billions_of_ties_cost_no_search():
    assert len(set(map(tuple, nx_mct.top_cliques(groups_of_three(30), 50)))) == 50


def test_the_linear_program_lists_what_the_kernel_does(tune, monkeypatch):
    case, calls, batches = tracking(6, 1, each=14), [], linear.batches
    top = partial(nx_mct.top_cliques, case.graph(), 40, weight=case.weights, complement=True)
    monkeypatch.setattr(linear, "batches", lambda *arguments: calls.append(1) or batches(*arguments))
    expected = top()
    assert not calls
    tune(engines=("packing",), tiny_degree=0, listed_alone=8, listed_beside_program=8)
    assert top() == expected
    assert calls


def test_independent_sets_of_a_large_sparse_graph_need_no_complement(monkeypatch):
    G, complement = nx.path_graph(6000), subgraph.complement

    def only_small(graph, *deadline):
        assert graph.n < 300
        return complement(graph, *deadline)

    monkeypatch.setattr(subgraph, "complement", only_small)
    graph = nx_mct.as_graph(G)
    for sets, least in [
        (nx_mct.maximal_cliques(graph, complement=True), 2000),
        (nx_mct.maximal_cliques(graph, complement=True, min_size=3000), 3000),
        (nx_mct.maximum_cliques(graph, complement=True), 3000),
        (nx_mct.top_cliques(graph, 30, complement=True), 3000),
    ]:
        found = set(map(tuple, islice(sets, 30)))
        assert len(found) == 30
        assert min(map(len, found)) >= least
        assert is_independent(G, max(found))
        assert nx.is_dominating_set(G, max(found))


def test_an_even_path_has_all_its_largest_independent_sets_listed():
    expected = [[*range(0, 2 * gap, 2), *range(2 * gap + 1, 300, 2)] for gap in range(151)]
    path = nx.path_graph(300)
    assert sorted(nx_mct.maximum_cliques(path, complement=True)) == sorted(expected)
    assert sorted(nx_mct.maximal_cliques(path, complement=True, min_size=150)) == sorted(expected)


def test_threads_keep_the_order_and_do_not_run_far_ahead(tune):
    tune(work_before_threads=0, most_budget=150_000, batch_room=1 << 14, listed_alone=0)
    G = nx.gnp_random_graph(100, 0.5, 2)
    assert list(nx_mct.maximal_cliques(G, threads=3)) == list(nx_mct.maximal_cliques(G, threads=1))
    tracemalloc.start()
    try:
        collections.deque(islice(nx_mct.maximal_cliques(groups_of_three(20), threads=3), 100_000), 0)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_a_call_from_another_thread_gives_the_same_list_or_error():
    G = nx.gnp_random_graph(100, 0.3, 3)
    with ThreadPoolExecutor(1) as pool:
        assert canonical(pool.submit(lambda: list(nx_mct.maximal_cliques(G))).result()) == igraph_cliques(G)
        stopped = pool.submit(nx_mct.top_cliques, nx.gnp_random_graph(400, 0.9, 1), 3, time_limit=0.1)
        assert isinstance(stopped.exception(), nx_mct.TimeLimitReached)


@pytest.mark.parametrize("seconds", [0, 0.05])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_running_out_of_time_raises_with_a_valid_result(function, seconds):
    G = nx.gnp_random_graph(400, 0.9, 4)
    with pytest.raises(nx_mct.TimeLimitReached) as stop:
        function(G, time_limit=seconds, containing=[0])
    result = pickle.loads(pickle.dumps(stop.value)).result
    assert is_clique(G, result.nodes)
    assert len(result.nodes) == result.weight < result.upper_bound
    assert not result.optimal


def test_the_setting_does_not_limit_a_lazy_list(monkeypatch):
    monkeypatch.setattr(nx.config.backends.mct, "time_limit", 1000)
    for lister in (nx_mct.maximal_cliques, nx_mct.maximum_cliques):
        cliques, now = lister(groups_of_three(9)), time.monotonic()
        next(cliques)
        with monkeypatch.context() as later:
            later.setattr(time, "monotonic", lambda now=now: now + 2000)
            assert sum(1 for _ in cliques) == 3**9 - 1
