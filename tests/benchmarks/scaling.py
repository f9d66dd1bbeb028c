"""How time and memory grow with a power-law graph's edges. It needs Linux with glibc.

python tests/benchmarks/scaling.py [MILLIONS_OF_EDGES...] [--planted]

Memory is the peak beyond the input: the Graph for solve, the edge array for both.
"""

import argparse
import ctypes
import re
from pathlib import Path

from graphs import cold, planted_edges, power_law_edges
from harness import print_table, timed
from rows import Ratio

import nx_mct

HEADER = ["edges", "from_edges s", "solve s", "both s", "solve MB", "both MB", "solve B/edge", "both B/edge"]


def memory(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+) kB", Path("/proc/self/status").read_text())[1])


def peak_during(call):
    """The most memory that `call()` adds to the process."""
    ctypes.CDLL(None).malloc_trim(0)  # or the call would reuse freed memory unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
    before = memory("VmRSS")
    call()
    return memory("VmHWM") - before


def measure(make_edges, millions):
    edges = make_edges(int(millions * 1e6))
    nx_mct.solve(nx_mct.Graph.from_edges(edges[:1000]))  # keeps imports out of the figures
    both_bytes = peak_during(lambda: nx_mct.solve(nx_mct.Graph.from_edges(edges), threads=1))
    building, graph = timed(lambda: nx_mct.Graph.from_edges(edges))
    solve_bytes = peak_during(lambda: nx_mct.solve(cold(graph), threads=1))
    solving = timed(lambda: nx_mct.solve(cold(graph), threads=1)).seconds
    m = graph._adjacency.m
    times = building, solving, building + solving
    return [m, *times, solve_bytes / 1e6, both_bytes / 1e6, solve_bytes / m, both_bytes / m]


def main():
    parser = argparse.ArgumentParser(description="Measure the growth of time and memory with the edges.")
    parser.add_argument("millions", nargs="*", type=float, default=[3, 30], help="default: 3 30")
    parser.add_argument("--planted", action="store_true", help="flatter degrees, and a planted clique")
    options = parser.parse_args()
    make_edges = planted_edges if options.planted else power_law_edges
    lines = [measure(make_edges, millions) for millions in options.millions]
    growth = [Ratio(last / first) if first else None for first, last in zip(lines[0], lines[-1], strict=True)]
    print_table(HEADER, [*lines, growth])


if __name__ == "__main__":
    main()
