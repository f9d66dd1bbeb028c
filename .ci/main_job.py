"""The main job, on a package that was installed without any extra."""

import json
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import networkx as nx

import nx_mct

assert Path(nx_mct.__file__).is_relative_to(sys.prefix), nx_mct.__file__
assert not any(map(find_spec, ["igraph", "matplotlib", "distributed", "scipy", "pyarrow", "Cython"]))

G = nx.gnp_random_graph(70, 0.6, seed=1)
size = max(map(len, nx.find_cliques(G)))

nx.config.backend_priority = ["mct"]
clique, weight = nx.max_weight_clique(G, weight=None)
assert "nx_mct.search.dispatch" in sys.modules, "NetworkX answered by itself"
assert len(clique) == weight == size
assert G.subgraph(clique).size() == size * (size - 1) // 2

matching = nx_mct.solve(nx.line_graph(nx.gnp_random_graph(61, 0.15, seed=1)), complement=True)
assert (matching.weight, matching.engine) == (30, "packing"), matching  # which needs highspy

Path("graph.clq").write_text(f"p edge 70 {G.size()}\n" + "".join(f"e {u + 1} {v + 1}\n" for u, v in G.edges))
result = json.loads(subprocess.check_output([shutil.which("nx-mct"), "graph.clq", "--json"]))
assert result["optimal"] and result["weight"] == size

# These load the small libraries: for encodings, the lock and the bar.
Path("scores.csv").write_text("source,target,r\nZoë,Al,0.9\nAl,Bo,0.1\n", encoding="cp1252")
graph = nx_mct.read_graph("scores.csv", min_score=0.5)
assert nx_mct.max_clique(graph, checkpoint="scores.ckpt", progress=True) == ["Zoë", "Al"]
print(f"Python {sys.version.split()[0]}, NetworkX {nx.__version__}, kernel {result['kernel']}: passed")
