import itertools
import os
import signal
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

# The tests are of the installed package, which the checkout's own folder would shadow.
ROOT = Path(__file__).resolve().parent.parent
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != ROOT]

from nx_mct import tuning  # noqa: E402
from nx_mct.search import kernels  # noqa: E402

# A shell's background jobs ignore Ctrl-C, which several tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--cases", type=int, help="run at most this many cases of each test, evenly spread")


def pytest_collection_modifyitems(config, items):
    if most := config.getoption("cases"):
        tests = [list(cases) for _, cases in itertools.groupby(items, lambda item: item.nodeid.split("[")[0])]
        spread = [(cases, min(most, len(cases))) for cases in tests]
        items[:] = [cases[(2 * i + 1) * len(cases) // (2 * k)] for cases, k in spread for i in range(k)]


@pytest.fixture(params=kernels.available())
def kernel(request, monkeypatch):
    """Runs a test once on each kernel that this machine has."""
    monkeypatch.setenv("NX_MCT_KERNEL", request.param)
    return request.param


@pytest.fixture
def tune():
    """Forces fields of `Tuning` for the rest of the test."""
    with ExitStack() as changes:
        yield lambda **fields: changes.enter_context(tuning.forced(**fields))


@pytest.fixture
def constant(monkeypatch):
    """Forces a constant, such as "inputs.matrices._CELLS_PER_BLOCK", for the rest of the test."""
    return lambda name, value: monkeypatch.setattr(f"nx_mct.{name}", value)


@pytest.fixture
def long_way(tune):
    """Even a tiny graph meets the transforms, the race and the workers."""
    tune(tiny_degree=0, direct_items=0)


@pytest.fixture(params=["short way", "long way"])
def both_ways(request):
    if request.param == "long way":
        request.getfixturevalue("long_way")


@pytest.fixture
def looks(monkeypatch):
    """Makes the clock advance by a second at each look, from 0. `next(looks)` is their number so far."""
    counter = itertools.count()
    monkeypatch.setattr(time, "monotonic", counter.__next__)
    return counter


@pytest.fixture(scope="session")
def corpus():
    """The folder of benchmark graphs."""
    folder = os.environ.get("NX_MCT_CORPUS")
    if not folder:
        pytest.skip("NX_MCT_CORPUS is not set")
    return Path(folder)
