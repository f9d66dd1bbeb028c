"""This install of nx-mct against another, in turns on one thread: their times, answers and branches.

    python tests/benchmarks/installs.py OTHER_ENVIRONMENT/bin/python easy weighted sparse small

The names are those of run.py; `small` for calls of some microseconds; and the kinds of graph that have
targets: `middle-density`, `high-density`, `random-weighted` and `fall-back`. Each turn has a new seed and
a new `Graph`, and the geometric means are compared. The exit status is 1 if the two prove different optima.
"""

import argparse
import os
import pickle
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from cases import Case, find_cases, in_turn
from graphs import add_corpus_option, edges_of, random_edges
from harness import geometric_mean, print_table
from rows import Ratio, mean_ratio

import nx_mct
from nx_mct.search import kernels

KINDS = {
    "middle-density": "middle DSJC500.5 DSJC1000.5 sanr400_0.5 sanr400_0.7 brock200_1 brock400_2 brock400_4 "
    "p_hat1000-1 p_hat1500-1",
    "high-density": "p_hat300-3 p_hat500-3 p_hat700-2 p_hat1000-2 C250.9 sanr200_0.9",
    "random-weighted": "random-weights mod200-brock200_1 mod200-p_hat500-2 mod200-sanr200_0.9 "
    "mod200-DSJC500.5 wdp-in101 wdp-in201 wdp-in401",
    "fall-back": "fall-back",
}
TARGETS = {  # the least speed-up
    "avx512": {"middle-density": 2, "high-density": 1.5, "random-weighted": 1.5, "fall-back": 2},
    "avx2": {"middle-density": 1.4, "high-density": 1.3, "random-weighted": 1.3, "fall-back": 2},
    "portable": {},
}
SLOWER = 1.1

# Both installs run this, so it keeps to the public interface. A request is a seed, and perhaps a new graph.
SERVER = """
import pickle, sys, time, nx_mct
clock = getattr(time, sys.argv[1])
ring = nx_mct.Graph.from_edges([(v, (v + k) % 301) for v in range(301) for k in (1, 2, 9, 10, 50)])
nx_mct.solve(ring, complement=True, time_limit=0.3)  # keeps imports out of the times
while sys.stdin.buffer.peek(1):
    seed, request = pickle.load(sys.stdin.buffer)
    if request:
        edges, n, options = request
    times = []
    while sum(times) < 0.02 and len(times) < max(2, 1e6 // (len(edges) + 1)):
        graph = nx_mct.Graph.from_edges(edges, n)
        start = clock()
        result = nx_mct.solve(graph, threads=1, seed=seed, **options)
        times.append(clock() - start)
    answer = min(times), result.optimal, result.weight, result.nodes, result.branches
    pickle.dump((*answer, getattr(result, "engine", None)), sys.stdout.buffer)
    sys.stdout.flush()
"""


class Answer(NamedTuple):
    seconds: float
    optimal: bool
    weight: int | float
    nodes: list[int]
    branches: int
    engine: str | None


def small_case(n, p, kind):
    def load():
        weights = [1 + v * v % 17 for v in range(n)] if kind == "weighted" else None
        graph = nx_mct.Graph.from_edges(random_edges(n, p), n)
        return nx_mct.Graph._of(graph._adjacency, None, {"weight": weights})

    return Case(f"G({n}, {p}), {kind}", "small", load, independent=kind == "independent")


def ask(server, request):
    pickle.dump(request, server.stdin)
    server.stdin.flush()
    return Answer(*pickle.load(server.stdout))


def compare(servers, case, options):
    """The first answer of each, with its mean time. They take turns, so that a slow spell hits both."""
    settings = {"weight": case.weights, "complement": case.independent, "time_limit": options.cutoff}
    answers = [[ask(server, (0, (edges_of(case.graph), len(case.graph), settings)))] for server in servers]
    while len(answers[0]) < options.repeats and sum(answer.seconds for answer in answers[0]) < options.budget:
        for server, own in zip(servers, answers, strict=True):
            own.append(ask(server, (len(own), None)))
    return [own[0]._replace(seconds=geometric_mean(answer.seconds for answer in own)) for own in answers]


def speed_up(ours, other):
    mark = {(True, True): "", (True, False): ">", (False, True): "<"}.get((ours.optimal, other.optimal))
    return None if mark is None else Ratio(other.seconds / ours.seconds, mark, 1 / SLOWER)


def print_group(group, pairs):
    lines = []
    for name, (ours, other) in pairs.items():
        same = [ours.nodes == other.nodes, ours.branches == other.branches]
        words = ["" if not ours.optimal or not other.optimal else "yes" if each else "NO" for each in same]
        lines.append(
            [name, 1000 * ours.seconds, 1000 * other.seconds, speed_up(ours, other), *words, ours.engine]
        )
    counts = [f"{[line[i] for line in lines].count('yes')} of {len(lines)}" for i in (4, 5)]
    lines.append(["geometric mean", None, None, mean_ratio(line[3] for line in lines), *counts, None])
    header = ["graph", "this, ms", "other, ms", "speed-up", "same nodes", "same branches", "engine"]
    print_table(header, lines, title=group)


def summary(group, pairs, target):
    ratios = {name: ratio for name, pair in pairs.items() if (ratio := speed_up(*pair))}
    mean = mean_ratio(ratios.values())._replace(least=target or 1)
    ends = f"{min(ratios.values()).plain} to {max(ratios.values()).plain}"
    slower = ", ".join(f"{name} {ratio}" for name, ratio in ratios.items() if ratio.value < ratio.least)
    return [f"`{group}`", len(ratios), mean, target and f"{target}x", ends, slower]


def cases_of(name, corpus):
    if name != "small":
        return find_cases(corpus, KINDS.get(name, name).split())
    shapes = (15, 0.5), (40, 0.15), (60, 0.5)
    return [small_case(*shape, kind) for shape in shapes for kind in ("clique", "weighted", "independent")]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python", help="the interpreter of the other install")
    parser.add_argument("names", nargs="+", help="groups or graphs")
    add_corpus_option(parser)
    parser.add_argument("--cutoff", type=float, help="seconds for one solve (default: no limit)")
    parser.add_argument("--repeats", type=int, default=25, help="at most (default: 25)")
    parser.add_argument(
        "--budget", type=float, default=3, help="seconds after which none begins (default: 3)"
    )
    parser.add_argument("--cpu-time", action="store_true", help="for a busy machine")
    parser.add_argument("--kernel", choices=TARGETS, help="for both (default: the fastest of each)")
    parser.add_argument("--each", action="store_true", help="print a row for each graph too")
    options = parser.parse_args()
    environment = os.environ | ({"NX_MCT_KERNEL": options.kernel} if options.kernel else {})
    start = partial(subprocess.Popen, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
    arguments = ["-I", "-c", SERVER, "process_time" if options.cpu_time else "perf_counter"]
    groups, known = {}, {}
    with ExitStack() as stack:
        servers = [
            stack.enter_context(start([path, *arguments])) for path in (sys.executable, options.python)
        ]
        for name in options.names:
            for case in in_turn(cases_of(name, options.corpus)):
                if case.name not in known:
                    known[case.name] = compare(servers, case, options)
                groups.setdefault(name if name in KINDS else case.group, {})[case.name] = known[case.name]
    for group, pairs in groups.items() if options.each else ():
        print_group(group, pairs)
    header = ["group", "graphs", "speed-up", "target", "range", "over 10% slower"]
    targets = TARGETS[options.kernel or kernels.chosen()]
    print_table(header, [summary(group, pairs, targets.get(group)) for group, pairs in groups.items()])
    for pairs in groups.values():
        for name, (ours, other) in pairs.items():
            if ours.optimal and other.optimal and ours.weight != other.weight:
                sys.exit(f"different optima on {name}: {ours.weight} and {other.weight}")


if __name__ == "__main__":
    main()
