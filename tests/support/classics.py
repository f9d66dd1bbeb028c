"""NetworkX's functions around a clique call, and what a caller can tell of their results."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import networkx as nx

OTHER = nx.Graph([("a", "b", {"order": 2}), ("b", "c"), ("c", "d", {"order": 1, "ring": True})])
OTHER.nodes["c"]["atom"] = "N"

CALLS = {
    "complement": nx.complement,
    "modular_product": lambda G: nx.modular_product(G, OTHER),
    "modular_product, second": lambda G: nx.modular_product(OTHER, G),
    "is_chordal": nx.is_chordal,
    "chordal_graph_cliques": nx.chordal_graph_cliques,
    "chordal_graph_treewidth": nx.chordal_graph_treewidth,
    "triangles": nx.triangles,
    "triangles, of one": lambda G: nx.triangles(G, next(iter(G), 0)),
    "triangles, of few": lambda G: nx.triangles(G, [*list(G)[-1:], "absent"]),
    "triangles, of most": lambda G: nx.triangles(G, iter(list(G)[:0:-1])),
    "greedy_color": nx.greedy_color,
    "greedy_color, DSATUR": partial(nx.greedy_color, strategy="DSATUR"),
    "enumerate_all_cliques": nx.enumerate_all_cliques,
}


@contextmanager
def priority(*backends):
    before, nx.config.backend_priority.algos = nx.config.backend_priority.algos, list(backends)
    try:
        yield
    finally:
        nx.config.backend_priority.algos = before


def laid_bare(value):
    """With its types and orders, and for a graph, which edges share their attributes."""
    if isinstance(value, nx.Graph):
        numbers = {}
        rows = [value._adj, getattr(value, "_pred", {})]
        sharing = [numbers.setdefault(id(d), len(numbers)) for r in rows for u in r for d in r[u].values()]
        return type(value), laid_bare([value.graph, value._node, *rows]), sharing
    if isinstance(value, dict):
        return type(value), [(key, laid_bare(item)) for key, item in value.items()]
    return type(value), list(map(laid_bare, value)) if isinstance(value, list) else value


def outcome(call, G, *backends):
    """All that it gave, up to any error."""
    given = []
    try:
        with priority(*backends):
            value = call(G)
            for item in value if isinstance(value, Iterator) else [value]:
                given.append(laid_bare(item))
    except Exception as error:
        given.append((type(error), error.args))
    return given


def disguised(G, rng):
    """With other labels, orders and attributes; perhaps with loops, of another class, or in a view."""
    label = rng.choice([int, str, lambda v: (v, "x"), lambda v: 1000 * v, lambda v: v if v % 2 else v + 0.5])
    kind = rng.choice([nx.Graph] * 6 + [nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
    edges = [*G.edges(), *((v, v) for v in G if rng.random() < 0.2 * (len(G) % 5 == 0))]
    edges += rng.sample(edges, len(edges) // 5)
    H = kind()
    H.add_nodes_from((label(v), {"atom": v} if v % 3 else {}) for v in rng.sample(list(G), len(G)))
    for ends in rng.sample(edges, len(edges)):
        H.add_edge(*map(label, rng.sample(ends, 2)), **rng.choice([{}, {}, {"order": 1, "side": "z"}]))
    if rng.random() < 0.15:
        return H.subgraph(rng.sample(list(H), rng.randint(0, len(H))))
    if rng.random() < 0.1 and not H.is_multigraph():
        return nx.restricted_view(H, [], list(H.edges)[::4])
    return H


def chordal_graph(n, rng):
    """Each node joins a part of an earlier one's clique, which may be empty."""
    G, cliques = nx.empty_graph(n), [[]]
    for v in range(n):
        clique = [u for u in rng.choice(cliques) if rng.random() < 0.85]
        G.add_edges_from((v, u) for u in clique)
        cliques.append([*clique, v])
    return G
