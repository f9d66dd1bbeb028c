"""Describes the backend to NetworkX. This runs in every ``import networkx``, so it imports nothing heavy."""

from typing import Any

from nx_mct.backend.config import MctConfig

_SEARCH_PARAMETERS = {
    "time_limit : float, optional": (
        "Seconds after which an unfinished search raises ``nx_mct.TimeLimitReached``, whose ``result`` "
        "has the best clique so far. Default: ``nx.config.backends.mct.time_limit``."
    ),
    "threads : int, optional": "The most threads to use. Default: ``nx.config.backends.mct.threads``.",
}


def get_info() -> dict[str, Any]:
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
        },
    }
