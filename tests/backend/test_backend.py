"""`nx.max_weight_clique` through the backend, against NetworkX's own."""

import copy
import enum
import inspect
import logging
import os
import pickle
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from support.forms import weighted
from support.oracles import is_clique

import nx_mct
from nx_mct.backend import weighted_clique
from nx_mct.backend.interface import Interface

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def calls(monkeypatch):
    """Sets the priority, and records the options of each call that the backend answers."""
    seen, answer = [], weighted_clique.max_weight_clique

    def recorded(*arguments, **options):
        found = answer(*arguments, **options)
        seen.append({name: options[name] for name in options.keys() - {"G", "weight"}})
        return found

    monkeypatch.setattr(nx.config.backend_priority, "algos", ["mct"])
    monkeypatch.setattr(Interface, "max_weight_clique", staticmethod(recorded))
    return seen


def outcome(G, weight, backend):
    try:
        nodes, total = nx.max_weight_clique(G, weight, backend=backend)
    except (KeyError, ValueError, nx.NetworkXException) as error:
        return type(error), error.args
    assert type(nodes) is list
    assert type(total) is int
    assert is_clique(G, nodes)
    values = [1 if weight is None else G.nodes[v][weight] for v in nodes]
    assert sum(values) == total
    assert min(values, default=1) > 0
    return total


def run_python(*arguments, cwd, **environment):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("seed", range(20))
def test_the_weight_is_networkx_s_on_graphs_views_and_multigraphs(seed):
    rng = random.Random(seed)
    G = nx.gnp_random_graph(rng.randrange(1, 35), rng.random() * 0.8, seed)
    G.add_edge(0, 0)
    G = nx.relabel_nodes(G, {v: str(v) for v in list(G)[::3]})
    weighted(G, [rng.randint(-3, 20) for _ in G])
    multigraph = nx.MultiGraph(G)
    multigraph.add_edges_from(G.edges())
    views = G.subgraph(list(G)[1::2]), multigraph.edge_subgraph(list(multigraph.edges)[::3])
    for graph in (G, multigraph, *views):
        for weight in (None, "weight"):
            # A copy, because in NetworkX 3.4 has_edge sees the edges that a multigraph's view hides.
            assert outcome(graph, weight, "mct") == outcome(graph.copy(), weight, "networkx")


Level = enum.IntEnum("Level", "LOW HIGH")


@pytest.mark.parametrize(
    "values",
    [
        [0, 0, 0, 0],
        [-1, -2, 0, -3],
        [5, 0, -1, 2],
        [True, True, False, True],
        [Level.LOW, Level.HIGH, 1, 1],
        [10**30, 1, 1, 10**30 + 1],
        [2**62, 2**62, 2**62, 1],
        [1, 1, 1],
        [1, 1.0, 1, 1],
        [1, np.int64(1), 1, 1],
        [1, None, 1, 1],
        [1, "1", 1, 1],
        [1, 1, 0.5],
    ],
    ids=repr,
)
@pytest.mark.parametrize("name", ["weight", 0, ""])
def test_unusual_weights_give_networkx_s_result_or_exception(values, name):
    G = weighted(nx.Graph(["ab", "bc", "ac", "cd"]), values, name)
    assert outcome(G, name, "mct") == outcome(G, name, "networkx")


def test_the_first_faulty_node_decides_the_exception():
    G = nx.path_graph(3)
    G.nodes[1]["weight"] = 0.5
    assert outcome(G, "weight", "mct") == outcome(G, "weight", "networkx")
    assert outcome(G, "weight", "mct")[0] is KeyError


def test_no_nodes_give_an_empty_clique_and_a_directed_graph_is_refused(calls):
    assert nx.max_weight_clique(nx.Graph()) == ([], 0)
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.max_weight_clique(nx.DiGraph([(0, 1)]))
    assert len(calls) == 1


def test_arguments_come_by_position_or_keyword_and_extra_ones_reach_the_solver(calls):
    G = weighted(nx.path_graph(3), [1, 1, 5])
    assert nx.max_weight_clique(G) == nx.max_weight_clique(G=G, weight="weight") == ([1, 2], 6)
    assert nx.max_weight_clique(G, None, time_limit=60, threads=1)[1] == 2
    assert calls[2] == {"time_limit": 60, "threads": 1}
    with pytest.raises(TypeError, match="nonsense"):
        nx.max_weight_clique(G, nonsense=1)
    with pytest.raises(ValueError, match="threads"):
        nx.max_weight_clique(G, threads=0)


def test_the_signature_begins_as_networkx_s_does():
    def leading(function):
        return [(p.name, p.default, p.kind) for p in inspect.signature(function).parameters.values()][:2]

    assert leading(weighted_clique.max_weight_clique) == leading(nx.max_weight_clique)


def test_a_time_limit_raises_with_the_best_so_far(calls, monkeypatch):
    G = nx.gnp_random_graph(400, 0.9, seed=0)
    with pytest.raises(nx_mct.TimeLimitReached) as caught:
        nx.max_weight_clique(G, None, time_limit=0.05)
    assert is_clique(G, caught.value.result.nodes)
    assert not caught.value.result.optimal
    monkeypatch.setattr(nx.config.backends.mct, "time_limit", 0.01)
    with pytest.raises(nx_mct.TimeLimitReached):
        nx.max_weight_clique(G, None)


def test_the_clique_repeats_and_does_not_depend_on_the_order_of_edges(calls):
    G = nx.gnp_random_graph(60, 0.3, seed=0)
    H = nx.empty_graph(60)
    H.add_edges_from(reversed(list(G.edges())))
    assert nx.max_weight_clique(G, None) == nx.max_weight_clique(G, None) == nx.max_weight_clique(H, None)


def test_an_answer_is_never_stale_and_never_warns(calls):
    G = weighted(nx.path_graph(4), [5, 1, 1, 1])
    view = G.subgraph([0, 1, 2])
    assert nx.max_weight_clique(G)[1] == nx.max_weight_clique(view)[1] == 6
    clones = [copy.deepcopy(G), pickle.loads(pickle.dumps(G)), G.copy()]
    G.nodes[2]["weight"] = 100
    assert nx.max_weight_clique(G)[1] == nx.max_weight_clique(view)[1] == 101
    G.add_edge(0, 2)
    assert nx.max_weight_clique(G)[1] == nx.max_weight_clique(view)[1] == 106
    for clone in clones:
        clone.nodes[3]["weight"] = 50
        assert nx.max_weight_clique(clone)[1] == nx.max_weight_clique(G=clone)[1] == 51
    assert len(calls) == 12
    assert nx.config.cache_converted_graphs
    assert not nx.config.warnings_to_ignore


def test_a_solved_graph_pickles_without_a_trace_of_the_package(calls):
    G = nx.path_graph(3)
    nx.max_weight_clique(G, None)
    assert b"nx_mct" not in pickle.dumps(G)


def test_a_graph_with_its_cache_switched_off_is_solved(calls):
    G = nx.path_graph(3)
    G.__networkx_cache__ = None
    assert nx.max_weight_clique(G, None)[1] == 2
    assert calls
    assert G.__networkx_cache__ is None


def test_should_networkx_convert_the_graph_after_all_the_cost_is_only_a_warning(calls, monkeypatch):
    dispatcher = inspect.unwrap(nx.max_weight_clique, stop=lambda each: hasattr(each, "_convert_and_call"))
    monkeypatch.delattr(dispatcher, "_convert_and_call")
    G = weighted(nx.path_graph(3), [5, 1, 1])
    nx.max_weight_clique(G)
    G.nodes[2]["weight"] = 100
    with pytest.warns(UserWarning, match="cache"):
        assert nx.max_weight_clique(G)[1] == 101


def test_a_bad_weight_does_not_send_the_graph_to_pure_python_for_good(calls):
    G = weighted(nx.path_graph(2), [1, 0.5])
    with pytest.raises(ValueError, match="not an integer"):
        nx.max_weight_clique(G)
    G.nodes[1]["weight"] = 2
    assert nx.max_weight_clique(G) == ([0, 1], 3)
    assert len(calls) == 1


def test_conversion_back_passes_results_through():
    G, generator = nx.Graph(), iter([])
    assert Interface.convert_to_nx(Interface.convert_from_nx(G)) is G
    assert Interface.convert_to_nx(generator) is generator


def test_other_algorithms_are_left_to_networkx(calls, caplog):
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert nx.is_connected(nx.path_graph(3))
    assert "'mct' does not implement" in caplog.text


@pytest.mark.parametrize(
    ("key", "value", "error"),
    [
        ("threads", 0, ValueError),
        ("threads", 1.5, TypeError),
        ("threads", True, TypeError),
        ("time_limit", -1, ValueError),
        ("time_limit", float("nan"), ValueError),
        ("time_limit", "5", TypeError),
        ("thread", 1, AttributeError),
    ],
)
def test_the_configuration_refuses_bad_values(key, value, error):
    with pytest.raises(error, match=key):
        setattr(nx.config.backends.mct, key, value)
    assert dict(nx.config.backends.mct) == {"threads": None, "time_limit": None}


def test_the_configuration_is_a_context_manager_and_pickles():
    with nx.config.backends.mct(threads=np.int64(2), time_limit=3):
        assert dict(pickle.loads(pickle.dumps(nx.config.backends.mct))) == {"threads": 2, "time_limit": 3.0}
    assert nx.config.backends.mct.threads is None


def test_help_describes_the_backend():
    assert "mct : " in nx.max_weight_clique.__doc__
    assert "time_limit : float" in nx.max_weight_clique.__doc__


@pytest.mark.parametrize("first", ["networkx", "nx_mct", "nx_mct.backend.info", "nx_mct.igraph"])
def test_the_backend_works_whichever_is_imported_first(first, tmp_path):
    code = (
        f"import {first}, networkx as nx\n"
        "print(nx.max_weight_clique(nx.complete_graph(3), None, threads=1), nx.config.backends.mct.threads)"
    )
    output = run_python("-W", "error", "-c", code, cwd=tmp_path, NETWORKX_BACKEND_PRIORITY="mct")
    assert output == "([0, 1, 2], 3) None\n"


def test_nothing_heavy_loads_until_a_clique_is_sought(tmp_path):
    code = (
        "import sys, networkx as nx\n"
        "nx.is_connected(nx.path_graph(3))\n"
        "print('nx_mct.backend.interface' in sys.modules)\n"
        "print([name for name in sys.modules if name.startswith(('nx_mct._native', 'numpy'))])"
    )
    assert run_python("-c", code, cwd=tmp_path, NETWORKX_BACKEND_PRIORITY="mct") == "True\n[]\n"
