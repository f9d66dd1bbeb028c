"""A fast exact maximum-clique solver for NetworkX and igraph.

The names in ``__all__`` are the public interface; every other module and name is private.
"""

# NetworkX imports this file during every `import networkx`, so names load on first use.
from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING

# In a checkout this folder shadows the installed one, which alone has the compiled modules.
__path__ = extend_path(__path__, __name__)
__version__ = "0.2.0"

__all__ = [
    "Graph",
    "Result",
    "TimeLimitReached",
    "as_graph",
    "clique_number",
    "count_cliques",
    "draw",
    "graph_clique_number",
    "igraph",
    "max_clique",
    "max_independent_set",
    "maximal_cliques",
    "maximum_cliques",
    "min_vertex_cover",
    "patch_igraph",
    "patch_networkx",
    "read_graph",
    "solve",
    "top_cliques",
    "verify",
]

_HOMES = {
    "Graph": "graph",
    "Result": "result",
    "TimeLimitReached": "errors",
    "as_graph": "inputs.objects",
    "clique_number": "api",
    "count_cliques": "listing",
    "draw": "drawing",
    "graph_clique_number": "legacy",
    "max_clique": "api",
    "max_independent_set": "api",
    "maximal_cliques": "listing",
    "maximum_cliques": "listing",
    "min_vertex_cover": "api",
    "patch_igraph": "igraph_methods",
    "patch_networkx": "legacy",
    "read_graph": "inputs.files",
    "solve": "api",
    "top_cliques": "listing",
    "verify": "certificate.checking",
}

if TYPE_CHECKING:
    from nx_mct import igraph
    from nx_mct.api import clique_number, max_clique, max_independent_set, min_vertex_cover, solve
    from nx_mct.certificate.checking import verify
    from nx_mct.drawing import draw
    from nx_mct.errors import TimeLimitReached
    from nx_mct.graph import Graph
    from nx_mct.igraph_methods import patch_igraph
    from nx_mct.inputs.files import read_graph
    from nx_mct.inputs.objects import as_graph
    from nx_mct.legacy import graph_clique_number, patch_networkx
    from nx_mct.listing import count_cliques, maximal_cliques, maximum_cliques, top_cliques
    from nx_mct.result import Result
else:

    def __getattr__(name: str) -> object:
        if name == "igraph":
            return import_module("nx_mct.igraph")
        if name not in _HOMES:
            raise AttributeError(f"module 'nx_mct' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"nx_mct.{_HOMES[name]}"), name)
        return value


def load_ipython_extension(shell: object) -> None:
    """IPython calls this for ``%load_ext nx_mct``."""
    import_module("nx_mct.switch").switch_on()


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
