"""Describes the backend to NetworkX. This runs in every ``import networkx``, so it imports nothing heavy."""

from typing import Any

from nx_mct.backend.config import MctConfig, serve_under_the_priority

_SEARCH_PARAMETERS = {
    "time_limit : float, optional": (
        "Seconds after which an unfinished search raises ``nx_mct.TimeLimitReached``, whose ``result`` "
        "has the best clique so far. Default: ``nx.config.backends.mct.time_limit``."
    ),
    "threads : int, optional": "The most threads to use. Default: ``nx.config.backends.mct.threads``.",
}

_LISTING = (
    "The cliques are the same as NetworkX's. They come in another order, the same on every call.\n"
    "Each has `nodes` first, and then its other nodes in the graph's order."
)
_BUDGET = (
    "This runs an exact search under a budget of work that is linear in the size of the graph.\n"
    "The answer is optimal if the search ends, and otherwise the best found: it does not say which.\n"
)
_NO_RATIO = "Unlike NetworkX's, it has no proven approximation ratio.\n"
_SAME = "The result is the same as NetworkX's."
_SAME_GRAPH = "The result is an ordinary NetworkX graph, the same as NetworkX's."
_FAMILY_DOCS = {
    "complement": _SAME_GRAPH,
    "modular_product": _SAME_GRAPH,
    "make_max_clique_graph": "The result is an ordinary NetworkX graph. Its nodes follow `find_cliques`.",
    "is_chordal": _SAME,
    "chordal_graph_cliques": "The cliques are NetworkX's. The graph is read at the first ``next``.",
    "chordal_graph_treewidth": _SAME,
    "triangles": _SAME,
    "greedy_color": _SAME + "\nIt serves 'largest_first' and 'DSATUR', without `interchange`.",
    "find_cliques": _LISTING + "\nFor one largest clique, ``nx_mct.max_clique(G)`` is far faster.",
    "find_cliques_recursive": _LISTING + "\nIt does not recurse, so no clique is too large for it.",
    "enumerate_all_cliques": "The cliques and their order are NetworkX's. The memory is linear in the graph.",
    "node_clique_number": (
        "The numbers are the same as NetworkX's, but are found without listing the cliques.\n"
        "With `nodes` unset, the keys are in the graph's order."
    ),
    "k_clique_communities": (
        "The communities are the same as NetworkX's. Unless `cliques` is given, they come in another order,\n"
        "the same on every call."
    ),
    "min_weighted_vertex_cover": (
        "It is the lighter of NetworkX's own cover and one by reductions, each without its spare nodes.\n"
        "So it is never heavier, and keeps the factor of 2.\n"
        "For a proven optimum, use ``nx_mct.min_vertex_cover``."
    ),
    "clique_removal": (
        "The cliques partition the nodes. Each is maximal among the nodes that the earlier ones leave.\n"
        "The independent set is that of `maximum_independent_set`.\n" + _BUDGET + _NO_RATIO.rstrip()
    ),
    "max_clique": _BUDGET + _NO_RATIO + "For a proven optimum, use ``nx_mct.max_clique``.",
    "large_clique_size": (
        _BUDGET + "Like NetworkX's, it is only a lower bound. Unlike it, it never counts a self-loop.\n"
        "For a proven optimum, use ``nx_mct.clique_number``."
    ),
    "maximum_independent_set": (
        _BUDGET + _NO_RATIO + "For a proven optimum, use ``nx_mct.max_independent_set``."
    ),
}


def get_info() -> dict[str, Any]:
    serve_under_the_priority("complement", "make_max_clique_graph", "modular_product")
    return {
        "backend_name": "mct",
        "project": "nx-mct",
        "package": "nx_mct",
        "short_summary": "Exact clique search, compiled to vector instructions.",
        "default_config": MctConfig(threads=None, time_limit=None),
        "functions": {
            "max_weight_clique": {
                "additional_docs": (
                    "The weight is the same as NetworkX's. Among cliques of that weight it may choose\n"
                    "another, the same on every call, and lists its nodes in the graph's order.\n"
                    "Each call reads the graph afresh: nothing is cached."
                ),
                "additional_parameters": _SEARCH_PARAMETERS,
            },
            **{name: {"additional_docs": text} for name, text in _FAMILY_DOCS.items()},
        },
    }
