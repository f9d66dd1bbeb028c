import math

import networkx as nx
import pytest
from support.clique_lists import counts_by_brute_force, groups_of_three, nearly_complete, small_graphs

import nx_mct


def test_counts_are_those_of_brute_force(kernel):
    for G in small_graphs(60, 1):
        expected, sets = counts_by_brute_force(G), counts_by_brute_force(nx.complement(G))
        for size in (None, 0, 1, 2, 3, 4, 6):
            end = None if size is None else size + 1
            assert nx_mct.count_cliques(G, max_size=size) == expected[:end]
            assert nx_mct.count_cliques(G, max_size=size, complement=True) == sets[:end]


@pytest.mark.parametrize("n", [66, 67, 130, 131, 200])
def test_wide_neighbourhoods_give_exact_counts_past_64_bits(kernel, n):
    """Alone, it falls into factors. Among isolated nodes, it is searched."""
    G = nearly_complete(n, 10, n)
    sparse_part = nx.complement(G)
    sparse_part.remove_nodes_from(list(nx.isolates(sparse_part)))
    sets, free = counts_by_brute_force(nx.complement(sparse_part)), n - len(sparse_part)
    expected = [
        sum(count * math.comb(free, k - j) for j, count in enumerate(sets[: k + 1]))
        for k in range(free + len(sets))
    ]
    assert nx_mct.count_cliques(G) == expected
    G.add_nodes_from(range(n, 2 * n))
    expected[1] += n
    assert nx_mct.count_cliques(G) == expected


def test_a_join_is_counted_by_its_parts():
    assert nx_mct.count_cliques(groups_of_three(60)) == [math.comb(60, k) * 3**k for k in range(61)]


def test_required_nodes_count_towards_the_size():
    G = nx.karate_club_graph()
    assert nx_mct.count_cliques(G, containing=[0, 1]) == counts_by_brute_force(G, [0, 1])
    assert nx_mct.count_cliques(G, containing=[0, 1], max_size=1) == [0, 0]


def test_threads_give_the_same_counts(tune):
    G = nx.gnp_random_graph(60, 0.45, 1)
    tune(work_before_threads=0, least_budget=500, most_budget=500)
    assert nx_mct.count_cliques(G, threads=3) == counts_by_brute_force(G)


def test_a_huge_component_has_only_its_small_independent_sets_counted():
    n = 20_000
    path = nx.path_graph(n)
    expected = [math.comb(n + 1 - k, k) for k in range(4)]
    assert nx_mct.count_cliques(path, complement=True, max_size=3) == expected
    with pytest.raises(ValueError, match="max_size must be 3 or less"):
        nx_mct.count_cliques(path, complement=True)
