"""One switch for a whole program."""

import subprocess
import sys

import pytest

PROGRAM = """
import importlib.util, sys
assert importlib.util.find_spec("networkx") and not {"networkx", "igraph", "numpy"} & set(sys.modules)
import beside
import networkx as nx
assert nx.config.backend_priority.algos == ["mct"]
assert not {"igraph", "numpy"} & set(sys.modules)
assert "nx_mct" not in repr(nx.__spec__.loader)
from igraph import Graph
assert Graph.omega.__module__.startswith("nx_mct")
print(__name__, sys.argv[1:], nx.graph_clique_number(nx.karate_club_graph()), Graph.Famous("Zachary").omega())
sys.exit(7)
"""


def run(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("as_module", [False, True])
def test_a_program_runs_as_it_would_but_with_both_libraries_patched(tmp_path, as_module):
    (folder := tmp_path / "code").mkdir()
    (folder / "program.py").write_text(PROGRAM)
    (folder / "beside.py").touch()
    place, program = (folder, ["-m", "program"]) if as_module else (tmp_path, ["code/program.py"])
    done = run(place, "-m", "nx_mct.accelerate", *program, "-m", "--help")
    assert (done.stdout, done.returncode) == ("__main__ ['-m', '--help'] 5 5\n", 7), done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [([], "name a script"), (["-m"], "name a script"), (["absent.py"], "no such file")],
)
def test_a_wrong_command_says_what_is_wrong(tmp_path, arguments, words):
    done = run(tmp_path, "-m", "nx_mct.accelerate", *arguments)
    assert (done.returncode, words in done.stderr) == (2, True)


def test_the_extension_patches_what_is_imported_already_and_waits_for_the_rest(tmp_path):
    cells = """
import sys, networkx as nx, nx_mct
for _ in range(2):
    nx_mct.load_ipython_extension(None)
assert nx.config.backend_priority.algos == ["mct"] and "igraph" not in sys.modules
import igraph
assert igraph.Graph.cliques.__module__.startswith("nx_mct")
assert "nx_mct" not in repr(sys.meta_path)
"""
    done = run(tmp_path, "-c", cells)
    assert done.returncode == 0, done.stderr
