"""Measures each case with this install, and then with each rival."""

import ast
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import peers
from rows import BEST_PEER, OTHER, OURS, Row, checked

import nx_mct
from nx_mct import tuning

PEERS = [*peers.PROGRAMS, "highs"]
ALGORITHMS = "mcs", "k5_mcs1", "k5_mcs2", "k5_mct"
VARIANTS = {
    "threads": {"threads": 2},
    "cluster": {"client": True},
    "checkpoint": {"checkpoint": "saved"},
    **{kernel: {"kernel": kernel} for kernel in ("avx512", "avx2", "portable")},
}
RIVALS = ["engines", "other-engines", "given", "steps", "paper", "peers", *VARIANTS, *PEERS]
SECONDS_TO_REPEAT = 1


def parse_field(text):
    """FIELD=VALUE as a pair. The value is a Python literal."""
    name, _, value = text.partition("=")
    if name not in tuning.Tuning._fields:
        raise SystemExit(f"Tuning has no field named {name!r}")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        raise SystemExit(f"the value of {name} must be a Python literal, not {value!r}") from None


class Install:
    """The process of worker.py in one install. A call that ends it has failed, and a new one starts."""

    def __init__(self, python, options):
        self._command, self._process = [python, "-I", Path(__file__).with_name("worker.py")], None
        self._cutoff, self._forced = options.cutoff, dict(map(parse_field, options.force))

    def close(self):
        if self._process:
            self._process.communicate()
            self._process = None

    def take(self, case, graph):
        """The calls that follow are on this graph."""
        question = {"weight": graph.weights, "complement": not graph.clique}
        self._case, self.problem, self._is_sent = case, (graph.n, graph.edges, question), False

    def _ask(self, keywords):
        if not self._process:
            self._process = subprocess.Popen(self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            self._is_sent = False
        pickle.dump((None if self._is_sent else self.problem, keywords), self._process.stdin)
        self._process.stdin.flush()
        self._is_sent = True
        try:
            return pickle.load(self._process.stdout)
        except EOFError:
            self.close()
            return {"status": "failed", "engine": "the process crashed, or overran its time limit"}

    def call(self, solver, forced=(), **keywords):
        """The row of one call. Its whole reply stays in `reply`."""
        case, forced = self._case, self._forced | dict(forced)
        usual = {"job": case.job, "seed": case.seed, "threads": 1, "time_limit": self._cutoff}
        self.reply = self._ask(usual | keywords | {"forced": forced})
        row = row_of(case, solver, **{name: self.reply[name] for name in Row._fields if name in self.reply})
        return row._replace(processor=None) if keywords.keys() & {"threads", "client", "checkpoint"} else row


def row_of(case, solver, **fields):
    return Row(case.set, case.family, case.name, case.seed, solver, **fields)


def in_turns(calls, repeats):
    """The quickest row of each call. They take turns, so that a slow spell of the machine hits them all."""
    turns, end = [], time.perf_counter() + SECONDS_TO_REPEAT * len(calls)
    while not turns or (len(turns) < repeats and time.perf_counter() < end):
        turns.append([call() for call in calls])
    return [
        min(rows, key=lambda row: (row.status != "ok", row.time or 0)) for rows in zip(*turns, strict=True)
    ]


def engines_alone(install, rank, options):
    """Each prover beside annealing alone, which finds it solutions. Each is cut off once it has lost."""
    cutoff, (n, _, question) = options.cutoff, install.problem
    has_conflict_graph = question["complement"] or n <= peers.LARGEST_COMPLEMENT
    for engine in tuning.Tuning().engines if has_conflict_graph else ["clique"]:
        if engine != "annealing":
            forced = {"engines": (engine, "annealing")}
            row = install.call(f"{engine} ({rank})", forced, time_limit=cutoff)
            if row.status == "ok":
                cutoff = min(cutoff, 2 * row.seconds + 0.05)
            yield row._replace(rank=rank)


def own_rows(case, ours, other, options):
    calls = [lambda: ours.call(OURS, audit=True)]
    calls += [lambda: other.call(OTHER)] if other else []
    calls += [
        lambda name=name: ours.call(name, **VARIANTS[name]) for name in options.rivals if name in VARIANTS
    ]
    first, *rest = in_turns(calls, options.repeats)
    if first.status == "failed":
        raise SystemExit(f"{case.name}: {first.engine}")
    if case.job in ("certify", "optima", "top") and first.status == "ok":
        [plain] = in_turns([lambda: ours.call(OURS, job="solve")], options.repeats)
        first = first._replace(figures={"time / solve": first.time / plain.time, **(first.figures or {})})
    yield from (first, *rest)
    if "given" in options.rivals and first.status == "ok":
        ours.call(OURS, job="solve")
        yield ours.call("given", initial=ours.reply["nodes"])
    if "engines" in options.rivals:
        yield from engines_alone(ours, "best engine", options)
    if "other-engines" in options.rivals:
        yield from engines_alone(other, "best engine of the other install", options)
    for algorithm in ALGORITHMS if "steps" in options.rivals else ():
        yield ours.call(f"untuned {algorithm}", algorithm=algorithm, tuned=False)
    if "paper" in options.rivals and case.paper_seconds:
        yield row_of(case, "paper", seconds=case.paper_seconds)


def peer_rows(case, files, options):
    """The likeliest winner runs first, and each exact peer is cut off once it has lost."""
    installed = [name for name in peers.PROGRAMS if options.programs and (options.programs / name).is_file()]
    names = [name for name in PEERS if name in options.rivals]
    if "peers" in options.rivals:
        names += [name for name in installed if peers.PROGRAMS[name].is_peer and name not in names]
    cutoff = options.cutoff
    for name in sorted(names, key=lambda name: not name.startswith(case.peer)):
        if peers.suits(name, files.graph):
            is_peer = name == "highs" or peers.PROGRAMS[name].is_peer
            limit = cutoff if is_peer else options.cutoff

            def call(name=name, limit=limit):
                return row_of(case, name, **peers.run(name, files, options.programs, limit))

            [row] = in_turns([call], options.repeats)
            if is_peer and row.status == "ok" and case.optimum in (None, row.weight):
                cutoff = min(cutoff, row.time + 0.1)
            yield row._replace(rank=BEST_PEER if is_peer else None)
    for algorithm in ALGORITHMS if "steps" in options.rivals and "yardstick" in installed else ():
        reply = peers.run("yardstick", files, options.programs, options.cutoff, algorithm)
        yield row_of(case, f"yardstick {algorithm}", **reply)


def check_rivals(options):
    if "other-engines" in options.rivals and not options.other:
        raise SystemExit("other-engines needs --other, the Python of another install")
    for name in {"peers", *peers.PROGRAMS}.intersection(options.rivals):
        if not options.programs or not (options.programs / ("" if name == "peers" else name)).exists():
            raise SystemExit(f"{name} needs --programs, a folder that has it")


def rows_of(cases, options):
    check_rivals(options)
    with ExitStack() as stack:
        ours = stack.enter_context(closing(Install(sys.executable, options)))
        other = options.other and stack.enter_context(closing(Install(options.other.absolute(), options)))
        for case in cases:
            graph = case.load(case.seed)
            for install in filter(None, (ours, other)):
                install.take(case, graph)
            first, *rest = own_rows(case, ours, other, options)
            with tempfile.TemporaryDirectory() as folder:
                files = peers.Files(graph, Path(folder))
                rest += peer_rows(case, files, options) if case.job == "solve" else ()
                if any(row.with_reading for row in rest):
                    path, start = files.dimacs(graph.clique), time.perf_counter()
                    nx_mct.read_graph(path)
                    first = first._replace(with_reading=first.seconds + time.perf_counter() - start)
            yield from checked([first, *rest], case.optimum if case.job in ("solve", "certify") else None)
