"""The soak of listing, counting and communities, against brute force and NetworkX."""

import collections
import random
from fractions import Fraction

import networkx as nx
from networkx.algorithms import approximation
from support import classics
from support.clique_lists import canonical, counts_by_brute_force, varied_graphs
from support.oracles import to_igraph

import nx_mct
from nx_mct import tuning

_MOST_CLIQUES = 3000
_POOLS = (
    [1, 2],
    range(1, 30),
    range(100, 130),
    range(1, 10**6),
    [-3, 0, 2, 5, 7],
    [0.1, 0.2, 0.3, 100.7],
    [0.1, 0.2, 0.3, 0.4, 1e-9],
    [0.1, 0.2, 0.3, 0.1, 0.2, 0.3, 1e20],
    [2**70 * k + r for k in (1, 2, 3) for r in (0, 1, 2)],
    [2**62, 2**62 - 1, 2**61 + 5],
    [10**30, 10**30 + 1, 1],
)
# What lets a small graph take the paths of a large one.
_FORCED = (
    {"listed_alone": 0, "low_floor": 0, "branches_to_ask": 1, "work_before_asking": 0, "first_asking": 1},
    {"dives_before_asking": 0},
    {"direct_items": 0},
    {"largest_listed": 1},
    {"listed_alone": 3, "listed_complement": 0},
    {"listed_alone": 2, "sparse_clique_first_vertices": 0, "clique_first_vertices": 0},
    {"least_budget": 200, "most_budget": 200, "work_before_threads": 0, "batch_room": 8, "rising_room": 1},
    {"first_bound": False},
    {"first_bound": False, "tiny_degree": 0, "least_budget": 1, "work_before_scout": 10**9},
    {"tiny_degree": 0, "least_budget": 1, "work_before_scout": 100, "scout_delay": 0},
    {"unpruned_vertices": 0, "matrix_vertices": 0},
    {"room_for_optima": 30, "coarse_ties": 2},
    {"coarse_ties": 1},
    {"kept_changes": 1},
    {"room_for_pieces": 0},
    {"engines": ("packing",), "listed_alone": 2, "tiny_degree": 0},
    {"listed_beside_program": 3},
    {"backbone_trials": 0},
)


def _graph(rng):
    """Numbered 0..n-1 in its own order."""
    if rng.random() < 0.5:
        G = nx.gnp_random_graph(rng.randrange(26), rng.choice([0.1, 0.2, 0.5, 0.8, 0.9]), rng)
    else:
        *_, G = varied_graphs(rng.randint(1, 14), rng.random(), 26)
        G.remove_edges_from(list(nx.selfloop_edges(G)))
    return nx.convert_node_labels_to_integers(G)


def _by_networkx(G):
    return canonical(nx.find_cliques(G, backend="networkx"))


def _options(rng, G, notes):
    """The graph whose cliques are asked for, and the options that ask for them."""
    complement = rng.random() < 0.6
    H = nx.complement(G) if complement else G
    containing = []
    for v in rng.sample(list(H), len(H)) if rng.random() < 0.25 else ():
        if len(containing) < 2 and all(v in H[u] for u in containing):
            containing.append(v)
    notes["options"] = {"complement": complement, "containing": containing, "threads": rng.choice([1, 2, 3])}
    return H, notes["options"]


def _weighed(rng, H, containing, notes):
    """Random weights, and each maximal clique's."""
    pool = rng.choice(_POOLS) if rng.random() < 0.7 else None
    weights = notes["weights"] = pool and [rng.choice(pool) for _ in H]
    values = weights or [1] * len(H)
    cliques = _by_networkx(H.subgraph(v for v in H if values[v] > 0 or v in containing))
    exact = list(map(Fraction, values))
    return weights, {tuple(c): sum(exact[v] for v in c) for c in cliques if set(containing) <= set(c)}


def _maximal(rng, G, notes):
    H, options = _options(rng, G, notes)
    cliques = [clique for clique in _by_networkx(H) if set(options["containing"]) <= set(clique)]
    size = notes["min_size"] = max(max(map(len, cliques), default=0) + 1 - rng.choice([0, 1, 1, 2, 3, 99]), 0)
    found = list(nx_mct.maximal_cliques(G, min_size=size, **options))
    assert sorted(found) == [clique for clique in cliques if len(clique) >= size]
    assert found == list(nx_mct.maximal_cliques(G, min_size=size, **options | {"threads": 1}))


def _maximum(rng, G, notes):
    H, options = _options(rng, G, notes)
    weights, totals = _weighed(rng, H, options["containing"], notes)
    within = notes["within"] = rng.choice([0, 0, 1, 2, 0.15, 40, 10**5])
    floor = max(totals.values(), default=0) - Fraction(within)
    found = list(nx_mct.maximum_cliques(G, weight=weights, within=within, **options))
    assert sorted(map(tuple, found)) == [clique for clique, total in totals.items() if total >= floor]
    assert found == list(nx_mct.maximum_cliques(G, weight=weights, within=within, **options | {"threads": 1}))


def _top(rng, G, notes):
    H, options = _options(rng, G, notes)
    weights, totals = _weighed(rng, H, options["containing"], notes)
    k = notes["k"] = rng.choice([1, 2, 5, 20, 100, _MOST_CLIQUES])
    found = nx_mct.top_cliques(G, k, weight=weights, **options)
    assert [totals[tuple(clique)] for clique in found] == sorted(totals.values(), reverse=True)[:k]
    assert found == [list(c) for c in sorted(set(map(tuple, found)), key=lambda c: (-totals[c], c))]
    assert found == nx_mct.top_cliques(G, k, weight=weights, **options | {"threads": 1})


def _count(rng, G, notes):
    H, options = _options(rng, G, notes)
    size = notes["max_size"] = rng.choice([None, None, 0, 1, 2, 3, 4, 5, 7])
    expected = counts_by_brute_force(H, options["containing"])
    if sum(expected) < _MOST_CLIQUES and not options["containing"]:
        sizes = collections.Counter(map(len, nx.enumerate_all_cliques(H, backend="networkx")))
        assert expected == [1, *sizes.values()]
    assert nx_mct.count_cliques(G, max_size=size, **options) == expected[: None if size is None else size + 1]


def _communities(rng, G, notes):
    k, cliques = notes.setdefault("k", rng.randint(2, 7)), _by_networkx(G)[:300]
    rng.shuffle(cliques)
    expected = list(nx.community.k_clique_communities(G, k, cliques, backend="networkx"))
    assert list(nx.community.k_clique_communities(G, k, cliques, backend="mct")) == expected
    if len(cliques) < 300:
        assert canonical(nx.community.k_clique_communities(G, k, backend="mct")) == canonical(expected)


def _vertex_cover(rng, G, notes):
    G, pool = G.copy(), rng.choice(_POOLS)
    weights = notes["weights"] = {v: rng.choice(pool) for v in G}
    nx.set_node_attributes(G, weights, "w")
    G.add_edges_from((v, v) for v in G if rng.random() < 0.05)
    ours, theirs = (approximation.min_weighted_vertex_cover(G, "w", backend=b) for b in ("mct", "networkx"))
    assert all(u in ours or v in ours for u, v in G.edges)
    assert sum(Fraction(weights[v]) for v in ours) <= sum(Fraction(weights[v]) for v in theirs)


def _clique_removal(rng, G, notes):
    independent, cliques = approximation.clique_removal(G, backend="mct")
    their_set, their_cliques = approximation.clique_removal(G, backend="networkx")
    assert not G.subgraph(independent).number_of_edges()
    assert len(independent) >= len(their_set)
    assert len(cliques) <= len(their_cliques)
    left = set(G)
    for clique in cliques:
        assert clique == {v for v in left if clique - {v} <= set(G[v])}
        left -= clique
    assert not left


def _classics(rng, G, notes):
    G = classics.chordal_graph(len(G), rng) if rng.random() < 0.3 else G
    name = notes["name"] = rng.choice([name for name in classics.CALLS if "enumerate" not in name])
    G = classics.disguised(nx.convert_node_labels_to_integers(G), rng)
    assert classics.outcome(classics.CALLS[name], G, "mct") == classics.outcome(classics.CALLS[name], G)


def _igraph(rng, G, notes):
    g, sizes = to_igraph(G), (rng.randrange(5), rng.choice([0, 0, 3, 5]))
    assert nx_mct.igraph.clique_number(g) == g.clique_number()
    assert canonical(nx_mct.igraph.largest_cliques(g)) == canonical(g.largest_cliques())
    assert canonical(nx_mct.igraph.maximal_cliques(g, *sizes)) == canonical(g.maximal_cliques(*sizes))
    if len(G) < 25:
        assert nx_mct.igraph.independent_vertex_sets(g, 2, 4) == g.independent_vertex_sets(2, 4)
        assert nx_mct.igraph.maximal_independent_vertex_sets(g) == sorted(g.maximal_independent_vertex_sets())


_ONE_PASS = (_vertex_cover, _clique_removal, _classics, _classics, _igraph)
_SEARCHES = (_maximal, _maximum, _maximum, _top, _top, _count, _communities)


def run_round(number, tally, cases):
    rng = random.Random(number)
    for _ in range(cases):
        G = _graph(rng)
        check = rng.choice(_ONE_PASS if rng.random() < 0.2 else _SEARCHES)
        forced = {}
        for fields in _FORCED if check in _SEARCHES else ():
            forced |= fields if rng.random() < 0.35 else {}
        notes = {"round": number, "n": len(G), "edges": list(G.edges), "forced": forced}
        try:
            with tuning.forced(**forced):
                check(rng, G, notes)
        except Exception as fault:
            raise AssertionError(f"{check.__name__} failed on {notes}") from fault
        tally.update(["cases", check.__name__.strip("_"), "exact"])
