"""NetworkX's own tests, through the backend. Besides pytest they need SciPy, for NetworkX's test mode."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx

# A pytest plugin that notes each function in which the backend answered, and for which suite.
RECORDER = """
from nx_mct.backend.info import get_info
from nx_mct.backend.interface import Interface


def pytest_runtest_setup(item):
    global suite
    suite = item.module.__name__.removeprefix("networkx.algorithms.")


def recorded(name, function):
    def call(*args, **kwargs):
        answer = function(*args, **kwargs)
        with open("calls.txt", "a") as calls:
            print(suite, name, file=calls)
        return answer

    return staticmethod(call)


for name in get_info()["functions"]:
    setattr(Interface, name, recorded(name, getattr(Interface, name)))
"""

SUITES = {
    "tests.test_clique": {
        "enumerate_all_cliques",
        "find_cliques",
        "find_cliques_recursive",
        "make_max_clique_graph",
        "node_clique_number",
    },
    "tests.test_chordal": {"chordal_graph_cliques", "is_chordal"},
    "tests.test_cluster": {"triangles"},
    "coloring.tests.test_coloring": {"greedy_color"},
    "operators.tests.test_unary": {"complement"},
    "operators.tests.test_product": {"modular_product"},
    "tests.test_max_weight_clique": {"max_weight_clique"},
    "approximation.tests.test_clique": {
        "clique_removal",
        "large_clique_size",
        "max_clique",
        "maximum_independent_set",
    },
    "approximation.tests.test_vertex_cover": {"min_weighted_vertex_cover"},
    "community.tests.test_kclique": {"k_clique_communities"},
}


def test_networkxs_own_tests_pass_and_the_backend_answers_them(tmp_path):
    (tmp_path / "recorder.py").write_text(RECORDER)
    (tmp_path / "pytest.ini").write_text("[pytest]\n")
    command = [sys.executable, "-m", "pytest", "-p", "recorder", "--junitxml=report.xml"]
    environment = {
        "NETWORKX_TEST_BACKEND": "mct",
        "NETWORKX_FALLBACK_TO_NX": "True",  # for the generators and other algorithms that the tests use
        "PYTEST_ADDOPTS": "",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    run = subprocess.run(
        [*command, "--pyargs", *(f"networkx.algorithms.{suite}" for suite in SUITES)],
        cwd=tmp_path,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    report = ElementTree.parse(tmp_path / "report.xml").find("testsuite")
    assert report.get("skipped") == "0", run.stdout  # NetworkX turns a backend's refusal into an xfail
    calls = set((tmp_path / "calls.txt").read_text().splitlines())
    assert calls >= {f"{suite} {name}" for suite, names in SUITES.items() for name in names}


def test_this_release_of_networkx_hands_over_its_graphs_unconverted(monkeypatch, recwarn):
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["mct"])
    G = nx.path_graph(3)
    for _ in range(2):
        assert nx.max_weight_clique(G, None, threads=1)[1] == 2
    assert not G.__networkx_cache__
    assert not recwarn.list
    assert nx.config.backend_priority.get("complement") == ["mct"]
