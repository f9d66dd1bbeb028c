"""A failed allocation raises MemoryError and harms nothing, and calls leak nothing."""

import os
import subprocess
import sys

import pytest

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and needs RLIMIT_AS"),
    pytest.mark.skipif(
        "san" in os.environ.get("LD_PRELOAD", ""), reason="sanitizers have their own allocator"
    ),
]

PRELUDE = """
import gc, resource, sys
import networkx as nx, numpy as np, nx_mct

def size(field):
    with open("/proc/self/statm") as numbers:
        return int(numbers.read().split()[field]) * resource.getpagesize()

rng = np.random.default_rng(0)
"""

STARVED = """
n = {n}
graph = nx_mct.Graph.from_edges({edges}, n)
options = dict({options})
expected = nx_mct.max_clique(graph, **options)
unlimited = resource.getrlimit(resource.RLIMIT_AS)
failures = room = 0
while True:
    resource.setrlimit(resource.RLIMIT_AS, (size(0) + room, unlimited[1]))
    try:
        found = nx_mct.max_clique(graph, **options)
        break
    except MemoryError:
        failures += 1
    finally:
        resource.setrlimit(resource.RLIMIT_AS, unlimited)
    room += room // 4 + 50_000
print(failures >= 3, found == expected)
"""

CAPPED = """
points = rng.random((4000, 2))
apart = np.hypot(*(points[:, None] - points).T)
graph = nx_mct.Graph.from_edges(np.argwhere(apart < 0.045), len(points))
del apart
solve = nx_mct.solve
resource.setrlimit(resource.RLIMIT_AS, (size(0) + {room} * 2**20, resource.RLIM_INFINITY))
try:
    print(solve(graph, complement=True, time_limit=0.4).weight > 300)
except MemoryError:
    print(True)
"""

REPEATED = """
G = nx.gnp_random_graph(12, 0.6, seed=0)
small = nx_mct.Graph.from_edges(G.edges())
cycle = nx_mct.Graph.from_edges(nx.cycle_graph(301).edges())
dense = nx_mct.Graph.from_edges(nx.gnp_random_graph(80, 0.9, seed=0).edges())
weights = list(range(1, 13))

def refused():
    try:
        nx_mct.solve(small, containing=range(12))
    except ValueError:
        pass

calls = [
    lambda: nx_mct.solve(G),
    lambda: nx_mct.solve(small, algorithm="mcs"),
    lambda: nx_mct.solve(small, weight=weights, algorithm="mcs", containing=[0]),
    refused,
] * 24 + [
    lambda: nx_mct.solve(cycle),
    lambda: nx_mct.solve(dense, algorithm="mcs"),  # long enough to be suspended
    lambda: nx_mct.solve(small, weight=[3.0**w**2 for w in weights]),
    lambda: nx_mct.solve(small, complement=True),
]

def after(count):
    for _ in range(count // len(calls)):
        for call in calls:
            call()
    gc.collect()
    return np.array([size(1), sys.getallocatedblocks(), sys.getrefcount(small._adjacency.offsets)])

before = after(2000)
print(*after(100_000) - before)
"""


def run(script, folder):
    # Large blocks go back to the system at once, so that a limit on the address space bites.
    environment = os.environ | {"MALLOC_MMAP_THRESHOLD_": "16384", "MALLOC_ARENA_MAX": "1"}
    command = [sys.executable, "-c", PRELUDE + script]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize(
    ("n", "edges", "options"),
    [
        (1200, "rng.integers(n, size=(100_000, 2))", "threads=2"),
        (1200, "np.argwhere(rng.random((n, n)) < 0.98)", "weight=np.arange(n) % 3 + 1, algorithm='mcs'"),
        (60_000, "rng.integers(n, size=(300_000, 2))", "threads=1"),
    ],
    ids=["dense", "nearly complete", "sparse"],
)
def test_a_search_with_too_little_memory_raises_memory_error_and_the_next_succeeds(
    tmp_path, n, edges, options
):
    assert run(STARVED.format(n=n, edges=edges, options=options), tmp_path) == ["True", "True"]


@pytest.mark.parametrize("room", [0, 3, 8, 16, 28, 40])
def test_a_first_search_under_a_cap_gives_a_result_or_a_memory_error(tmp_path, room):
    assert run(CAPPED.format(room=room), tmp_path) == ["True"]


def test_a_hundred_thousand_calls_leak_nothing(tmp_path):
    resident, blocks, references = map(int, run(REPEATED, tmp_path))
    assert resident < 500_000
    assert blocks < 200
    assert references == 0
