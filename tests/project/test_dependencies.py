"""What other libraries do, or lack, must not reach the user."""

import enum
import sys
import threading
import warnings
from unittest import mock

import highspy
import numpy as np
import pytest
from support import families

import nx_mct
from nx_mct.certificate.writing.proof import Rule
from nx_mct.search.independent.path import Path
from nx_mct.search.packing import simplex

GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="name" for="node" attr.name="name"/><key id="w" for="node" attr.name="weight" attr.type="int"/>
<graph edgedefault="undirected">
<node id="a"><port name="north"/><data key="w">2</data></node><node id="b"><data key="w">3</data></node>
<edge source="a" target="b" sourceport="north"/></graph></graphml>"""


@pytest.mark.parametrize("fault", ["old", "absent"])
def test_without_a_usable_highspy_the_other_engines_go_on_after_one_warning(request, tune, tmp_path, fault):
    tune(engines=("packing", "branch-and-reduce"), proof_shortcuts=())
    case = families.tracking(8, 1)
    usual = case.solve()
    assert usual.engine == "packing"
    request.addfinalizer(simplex.is_usable.cache_clear)
    simplex.is_usable.cache_clear()
    with (
        mock.patch.object(highspy, "Highs", object)
        if fault == "old"
        else mock.patch.dict(sys.modules, highspy=None),
        pytest.warns(RuntimeWarning, match="needs highspy 1.16.1") as heard,
    ):
        results = [case.solve(), case.solve(certificate=tmp_path / "proof")]
    assert len(heard) == 1
    assert all((result.weight, result.optimal) == (usual.weight, True) for result in results)
    assert (tmp_path / "proof").exists()


def test_reading_neither_warns_nor_touches_the_warning_filters(tmp_path):
    (tmp_path / "graph.graphml").write_text(GRAPHML)
    weights = []

    def read():
        for _ in range(30):
            weights.append(
                nx_mct.solve(nx_mct.read_graph(tmp_path / "graph.graphml"), weight="weight").weight
            )

    read()  # a first import may add filters of its own
    warnings.simplefilter("error")
    before, threads = list(warnings.filters), [threading.Thread(target=read) for _ in range(4)]
    with mock.patch.object(warnings, "catch_warnings", side_effect=AssertionError("it is not thread-safe")):
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert warnings.filters == before
    assert weights == [5] * 150


def test_numpy_runs_no_python_code_in_which_it_would_swallow_ctrl_c():
    path, files = Path(np.array([[0, 0, 0, 5, 0], [1, 1, 0, 4, 0]]), np.empty(0, np.int32)), set()
    previous = sys.getprofile()
    sys.setprofile(lambda frame, event, _: files.add(frame.f_code.co_filename))
    try:
        path.split(2), path.bound(), np.broadcast_arrays(Rule.COVER, path.steps)
    finally:
        sys.setprofile(previous)
    assert any(file.endswith("path.py") for file in files)
    assert enum.__file__ not in files
