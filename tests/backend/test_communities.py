import networkx as nx
import pytest
from networkx.algorithms.community import k_clique_communities
from support.clique_lists import canonical, core_with_fringe, varied_graphs


def test_the_communities_are_networkxs(kernel):
    wide = [core_with_fringe(core, 40, core) for core in (70, 140)]  # two words of bits, and three
    for G in [nx.Graph(), nx.MultiGraph([(0, 0), (0, 1), (0, 1)]), *varied_graphs(14, 1, 18), *wide]:
        cliques = list(nx.find_cliques(G, backend="mct"))[:150]
        for k in (2, 3, 5) if len(G) < 50 else (len(G) - 47,):
            expected = list(k_clique_communities(G, k, cliques, backend="networkx"))
            assert list(k_clique_communities(G, k, iter(cliques), backend="mct")) == expected
            if len(cliques) < 150:
                assert canonical(k_clique_communities(G, k, backend="mct")) == canonical(expected)


def test_two_cliques_percolate_only_through_k_less_one_nodes():
    for shared in (2, 63, 64, 65, 130):
        G = nx.compose(nx.complete_graph(shared + 3), nx.complete_graph(range(3, shared + 6)))
        assert list(k_clique_communities(G, shared + 1, backend="mct")) == [frozenset(G)]
        assert len(list(k_clique_communities(G, shared + 2, backend="mct"))) == 2


@pytest.mark.parametrize(
    ("G", "k", "error"),
    [(nx.path_graph(3), 1, nx.NetworkXError), (nx.DiGraph([(0, 1)]), 2, nx.NetworkXNotImplemented)],
)
def test_the_errors_are_networkxs(G, k, error):
    communities = k_clique_communities(G, k, backend="mct")
    with pytest.raises(error):
        next(communities)
