"""Unedited NetworkX and igraph code, with nx-mct and without."""

import random
from contextlib import suppress
from functools import partial

import igraph
import networkx as nx
from networkx.algorithms import approximation, community

import nx_mct
from suites.entries import Contest, unedited


def molecule(n, rng):
    """A tree of degree at most four, with a ring for every eight atoms."""
    G = nx.empty_graph(1)
    for v in range(1, n):
        G.add_edge(rng.choice([u for u in range(max(v - 3, 0), v) if G.degree(u) < 4]), v)
    for v in range(6, n, 8):
        G.add_edge(v, v - rng.choice([2, 4, 5]))
    return G


def chordal(n, rng):
    return nx.convert_node_labels_to_integers(
        nx.interval_graph([(start := rng.random(), start + 10 * rng.random() / n) for _ in range(n)])
    )


def small_families():
    rng, social = random.Random(0), nx.powerlaw_cluster_graph(600, 5, 0.6, seed=0)
    named = nx.relabel_nodes(social, {v: f"user {v}" for v in social})
    return {
        "atlas": nx.graph_atlas_g()[1::3],
        "ego graphs": [nx.ego_graph(named, v) for v in list(named)[::4]],
        **{f"molecules of {n}": [molecule(n, rng) for _ in range(100)] for n in (10, 20, 30)},
    }


def or_refusal(function):
    def call(G):
        with suppress(nx.NetworkXError):
            return function(G)

    return call


CALLS = {
    "max_weight_clique": lambda G: nx.max_weight_clique(G, None),
    "find_cliques": lambda G: list(nx.find_cliques(G)),
    "find_cliques_recursive": lambda G: list(nx.find_cliques_recursive(G)),
    "enumerate_all_cliques": lambda G: list(nx.enumerate_all_cliques(G)),
    "node_clique_number": nx.node_clique_number,
    "k_clique_communities": lambda G: list(community.k_clique_communities(G, 3)),
    "max_clique": approximation.max_clique,
    "large_clique_size": approximation.large_clique_size,
    "maximum_independent_set": approximation.maximum_independent_set,
    "clique_removal": approximation.clique_removal,
    "min_weighted_vertex_cover": approximation.min_weighted_vertex_cover,
    "complement": nx.complement,
    "modular_product": lambda G: nx.modular_product(G, nx.path_graph(3)),
    "make_max_clique_graph": nx.make_max_clique_graph,
    "is_chordal": nx.is_chordal,
    "chordal_graph_cliques": or_refusal(lambda G: list(nx.chordal_graph_cliques(G))),
    "chordal_graph_treewidth": or_refusal(nx.chordal_graph_treewidth),
    "triangles": nx.triangles,
    "greedy_color": nx.greedy_color,
}
SLOW = {"max_clique", "maximum_independent_set", "clique_removal", "modular_product"}


def small_calls(options):
    for family, graphs in small_families().items():
        for name, call in CALLS.items():
            yield unedited(name, family, call, graphs[::10] if name in SLOW else graphs)


def large_calls(options):
    rng = random.Random(0)
    dense, intervals = nx.gnp_random_graph(500, 0.3, seed=0), chordal(400, rng)
    named = nx.relabel_nodes(nx.powerlaw_cluster_graph(800, 4, 0.5, seed=0), str)
    calls = CALLS | {"DSATUR": partial(nx.greedy_color, strategy="DSATUR")}
    for name, G, functions in [
        ("G(500, 0.3)", dense, "complement triangles greedy_color DSATUR"),
        ("800 named nodes", named, "complement make_max_clique_graph triangles greedy_color DSATUR"),
        ("400 intervals", intervals, "is_chordal chordal_graph_cliques chordal_graph_treewidth"),
        ("120,000 edges", nx.powerlaw_cluster_graph(20_000, 6, 0.5, seed=0), "triangles"),
        ("100,000 nodes", nx.gnm_random_graph(100_000, 300_000, seed=0), "min_weighted_vertex_cover"),
    ]:
        yield from (unedited(function, name, calls[function], [G]) for function in functions.split())
    product = partial(nx.modular_product, H=molecule(27, rng))
    yield unedited("modular_product", "molecules of 24 and 27", product, [molecule(24, rng)])
    G = nx.gnp_random_graph(150, 0.7, seed=0)
    nx.set_node_attributes(G, {v: rng.randint(1, 200) for v in G}, "weight")
    for name, weight in ("G(150, 0.7)", None), ("G(150, 0.7), weighted", "weight"):
        call = partial(nx.max_weight_clique, weight=weight)
        yield unedited("max_weight_clique", name, call, [G], lambda answer: answer[1])


IGRAPH = """clique_number largest_cliques maximal_cliques cliques independence_number
    largest_independent_vertex_sets maximal_independent_vertex_sets independent_vertex_sets"""


def on_each(function, graphs):
    for graph in graphs:
        function(graph)


def igraph_calls(options):
    """The patched methods and the functions of `nx_mct.igraph`, against igraph's own methods."""
    nx_mct.patch_igraph()
    random.seed(0)
    for n, p in (10, 0.3), (10, 0.6), (30, 0.1), (30, 0.5), (300, 0.01), (300, 0.2):
        graphs = [igraph.Graph.Erdos_Renyi(n, p) for _ in range(3000 // n)]
        for name in IGRAPH.split():
            if "independen" in name and (n > 30 or (n, p, name) == (30, 0.1, "independent_vertex_sets")):
                continue  # igraph would not end
            for door, owner in ("method", igraph.Graph), ("function", nx_mct.igraph):
                sides = (partial(on_each, getattr(each, name), graphs) for each in (igraph.GraphBase, owner))
                yield Contest(name, f"G({n}, {p}), {door}", "igraph", *sides)
