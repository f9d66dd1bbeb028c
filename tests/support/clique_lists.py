"""Graphs and checks that the tests of listing share."""

import itertools
import random
import signal
from contextlib import contextmanager

import networkx as nx
import pytest

from support.oracles import shuffled, to_igraph


def canonical(cliques):
    """Comparable whatever the order, and still showing a clique or a node that comes twice."""
    return sorted(sorted(clique) for clique in cliques)


def igraph_cliques(G, min_size=1):
    nodes = list(G)
    return canonical([nodes[v] for v in clique] for clique in to_igraph(G).maximal_cliques(min=min_size))


def counts_by_brute_force(G, containing=()):
    """Every clique is visited, but each set of candidates only once."""
    rows, known = {v: frozenset(G[v]) for v in G}, {frozenset(): [1]}

    def within(left):
        if left not in known:
            v = min(left)
            both = itertools.zip_longest(within(left - {v}), [0, *within(left & rows[v])], fillvalue=0)
            known[left] = list(map(sum, both))
        return known[left]

    return [0] * len(containing) + within(frozenset(G).intersection(*(rows[v] for v in containing)))


def small_graphs(count, seed, most=24):
    rng = random.Random(seed)
    for _ in range(count):
        yield nx.gnp_random_graph(rng.randrange(most), rng.random(), rng.randrange(2**30))


def nearly_complete(n, missing, seed):
    G = nx.complete_graph(n)
    G.remove_edges_from(random.Random(seed).sample(list(G.edges), missing))
    return G


def core_with_fringe(core, fringe, seed):
    """Roots in the core have a wide neighbourhood, and many neighbours behind them."""
    rng = random.Random(seed)
    G = nearly_complete(core, 7, seed)
    for v in range(core, core + fringe):
        G.add_edges_from((v, u) for u in rng.sample(range(core), rng.randrange(1, core // 2)))
    return G


def wide_graphs():
    """Neighbourhoods on both sides of one and two words, hubs, and many equal cliques."""
    graphs = [nearly_complete(n, 8, n) for n in (64, 65, 66, 67, 128, 129, 130, 131, 200)]
    graphs += [core_with_fringe(core, 150, core) for core in (12, 70, 140)]
    graphs += [nx.gnp_random_graph(n, p, n) for n, p in ((45, 0.8), (90, 0.5), (400, 0.2))]
    graphs += [nx.powerlaw_cluster_graph(1500, 6, 0.8, 1), nx.wheel_graph(300), nx.turan_graph(18, 6)]
    return [shuffled(G, seed) for seed, G in enumerate(graphs)]


def groups_of_three(groups):
    """Has 3**groups maximal cliques."""
    return nx.complete_multipartite_graph(*itertools.repeat(3, groups))


def varied_graphs(count, seed, most):
    """Random, geometric, clustered and structured graphs of up to about `most` nodes, numbered at random."""
    rng = random.Random(seed)

    def planted(n):
        G = nx.gnp_random_graph(n, 0.5, rng)
        G.add_edges_from(itertools.combinations(range(n // 4), 2))
        return G

    kinds = [
        lambda n: nx.gnp_random_graph(n, rng.random(), rng),
        lambda n: nx.gnp_random_graph(n, rng.uniform(0.85, 1), rng),
        lambda n: nx.gnp_random_graph(n, rng.uniform(1, 8) / n, rng),
        lambda n: nx.random_geometric_graph(n, rng.uniform(0.1, 0.7), seed=rng),
        lambda n: nx.powerlaw_cluster_graph(n, rng.randint(1, 6), 0.7, rng),
        lambda n: nx.watts_strogatz_graph(n, 6, 0.2, rng),
        lambda n: nx.relaxed_caveman_graph(n // 6, 6, 0.2, rng),
        lambda n: nx.random_regular_graph(4, n, rng),
        lambda n: nx.random_labeled_tree(n, seed=rng),
        lambda n: nx.grid_2d_graph(n // 5, 5),
        lambda n: nx.turan_graph(n, rng.randint(2, n // 2)),
        lambda n: nx.line_graph(nx.gnm_random_graph(n // 3, n, rng)),
        lambda n: nx.complement(nx.random_regular_graph(3, n // 2 * 2, rng)),
        planted,
    ]
    for kind in itertools.islice(itertools.cycle(kinds), count):
        yield shuffled(kind(rng.randint(max(most // 4, 8), most)), rng.random())


@contextmanager
def ctrl_c_is_obeyed():
    """The block, which is endless, must heed signal after signal. The last raises KeyboardInterrupt."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("needs setitimer")
    heeded = itertools.count(1)

    def heed(*_):
        if next(heeded) == 10:
            raise KeyboardInterrupt
        signal.setitimer(signal.ITIMER_PROF, 0.015)

    previous = signal.signal(signal.SIGPROF, heed)
    signal.setitimer(signal.ITIMER_PROF, 0.015)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)
