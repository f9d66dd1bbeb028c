"""A call that has no limit and will not end says so, once. One that will end is silent."""

import collections
import signal
import warnings

import networkx as nx
import numpy as np
import pytest

import nx_mct


def dense(n, density):
    upper = np.triu(np.random.default_rng(0).random((n, n)) < density, 1)
    return upper | upper.T


def drained(cliques):
    collections.deque(cliques, 0)


HOPELESS = {
    "clique": lambda: nx_mct.max_clique(dense(1000, 0.9)),
    "weighted": lambda: nx_mct.max_clique(dense(1000, 0.9), weight=range(1, 1001)),
    "independent": lambda: nx_mct.max_independent_set(nx.gnm_random_graph(3000, 15_000, 0)),
    "count": lambda: nx_mct.count_cliques(nx.path_graph(150), complement=True),
    "list": lambda: drained(nx_mct.maximal_cliques(dense(300, 0.9))),
    "best": lambda: nx_mct.top_cliques(dense(1000, 0.9), 3),
    "paper": lambda: nx_mct.max_clique(dense(500, 0.9), tuned=False),
    "numbers": lambda: nx.node_clique_number(nx.Graph(dense(300, 0.9)), backend="mct"),
    "all": lambda: drained(nx.enumerate_all_cliques(nx.complete_graph(60), backend="mct")),
    "sparse list": lambda: drained(nx_mct.maximal_cliques(nx.path_graph(400), complement=True)),
    "many optima": lambda: drained(nx_mct.maximum_cliques(nx.path_graph(900), within=9, complement=True)),
}

WITHIN_REACH = {
    "clique": lambda: nx_mct.max_clique(dense(200, 0.9)),
    "count": lambda: nx_mct.count_cliques(dense(350, 0.5)),
    "list": lambda: drained(nx_mct.maximal_cliques(dense(250, 0.5))),
    "all": lambda: drained(nx.enumerate_all_cliques(nx.empty_graph(1000), backend="mct")),
    "limited": lambda: nx_mct.solve(dense(1000, 0.9), time_limit=0.3),
}


@pytest.fixture(autouse=True)
def _impatient(constant):
    constant("search.outlook._WORK_BEFORE_WARNING", 10**8)
    constant("search.listing.enumeration._SECONDS_UNMEASURED", 0.05)
    constant("backend.cliques._CLIQUES_UNMEASURED", 1000)
    constant("search.outlook._SECONDS_OF_BLIND_SEARCH", 0.05)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer to end the call")
@pytest.mark.parametrize("name", HOPELESS)
def test_a_hopeless_call_warns_once_at_the_callers_line(name):
    seen = []

    def note_and_stop_later(message, category, filename, *_):
        seen.append((category, filename, "reach" in str(message) and "time_limit=" in str(message)))
        signal.setitimer(signal.ITIMER_REAL, 0.15)

    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with warnings.catch_warnings(), pytest.raises(KeyboardInterrupt):
            warnings.simplefilter("always")
            warnings.showwarning = note_and_stop_later
            signal.setitimer(signal.ITIMER_REAL, 60)
            HOPELESS[name]()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    assert seen == [(RuntimeWarning, __file__, True)]


@pytest.mark.parametrize("name", WITHIN_REACH)
def test_a_call_that_ends_is_silent(name, recwarn):
    WITHIN_REACH[name]()
    assert not recwarn.list
