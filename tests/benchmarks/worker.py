"""Makes the measured calls, in a process of the install under test. Requests and replies are pickled.

Older installs run this file too. So it keeps to the public interface, `tuning` and the meter.
"""

import faulthandler
import os
import pickle
import sys
import tempfile
import time
import warnings
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from unittest import mock

import nx_mct
from nx_mct import tuning
from nx_mct.search.run import Meter

SECONDS_OF_GRACE = 30  # beyond four times its limit, after which a call is taken to hang


@contextmanager
def counting(reply):
    """Notes the work and the branches of a call. Its own meter is the first that it makes."""
    meters, initialise = [], Meter.__init__

    def noted(meter, *arguments, **keywords):
        initialise(meter, *arguments, **keywords)
        meters.append(meter)

    with mock.patch.object(Meter, "__init__", noted):
        yield
    if meters:
        reply.update(work=meters[0].work, branches=meters[0].branches)


@contextmanager
def tracing(fields):
    """Adds to `fields` those of `Tuning` that are read. The clique kernel reads all its own at once."""

    def reader(name):
        return lambda values: fields.add(name) or values[tuning.Tuning._fields.index(name)]

    class Traced(dict):
        def __getitem__(self, name):
            fields.add(name)
            return super().__getitem__(name)

    readers = {name: property(reader(name)) for name in tuning.Tuning._fields}
    with mock.patch.multiple(
        tuning.Tuning, **readers, _asdict=lambda values: Traced(zip(values._fields, values, strict=True))
    ):
        yield


def solve(graph, **options):
    result = nx_mct.solve(graph, **options)
    names = "weight", "upper_bound", "engine", "nodes", "heuristic_weight"
    return {"status": "ok" if result.optimal else "cut"} | {name: getattr(result, name) for name in names}


def certify(graph, **options):
    reply, path = solve(graph, certificate="proof", **options), Path("proof")
    return reply | ({"figures": {"kB": path.stat().st_size / 1000}} if path.exists() else {"status": "cut"})


def progress(graph, **options):
    """From a tenth of the way on, the estimate of the share that is done over the true share of the time."""
    reports, start = [], time.process_time()
    reply = solve(
        graph, progress=lambda now: reports.append((time.process_time() - start, now.done)), **options
    )
    seconds = time.process_time() - start
    errors = [done * seconds / at for at, done in reports[1:-1] if at >= seconds / 10]
    if errors and reply["status"] == "ok":
        reply["figures"] = {"least estimate": min(errors), "most estimate": max(errors)}
    return reply


def listing(function, *arguments):
    """The job's weight is a checksum: the total weight of all that it lists."""

    def job(graph, seed, weight, **options):
        cliques = function(graph, *arguments, **options, **({"weight": weight} if weight else {}))
        return {
            "weight": sum(weight[v] for each in cliques for v in each) if weight else sum(map(len, cliques))
        }

    return job


def maximal(graph, seed, weight, **options):
    return listing(nx_mct.maximal_cliques)(graph, seed, None, **options)


def count(graph, seed, weight, **options):
    return {"weight": sum(nx_mct.count_cliques(graph, **options))}


JOBS = {job.__name__: job for job in (solve, certify, progress, maximal, count)}
JOBS |= {"optima": listing(nx_mct.maximum_cliques), "top": listing(nx_mct.top_cliques, 100)}


def two_workers(stack):
    from distributed import Client, LocalCluster

    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    client = stack.enter_context(Client(stack.enter_context(cluster)))
    client.run(warm_up)
    return client


def answer(problem, job="solve", forced=(), kernel=None, trace=False, audit=False, **options):
    """One call, on a `Graph` that no earlier call has prepared. An audit checks a certificate too."""
    n, edges, question = problem
    graph, reply = nx_mct.Graph.from_edges(edges, n), {"status": "ok"}
    with ExitStack() as stack:
        stack.enter_context(mock.patch.dict(os.environ, {"NX_MCT_KERNEL": kernel} if kernel else {}))
        if options.get("client"):
            options["client"] = two_workers(stack)
        stack.enter_context(tuning.forced(**dict(forced)))
        if trace:
            stack.enter_context(tracing(reply.setdefault("fields", set())))
        stack.enter_context(counting(reply))
        wall, processor = time.perf_counter(), time.process_time()
        try:
            reply |= JOBS[job](graph, **question, **options)
        except nx_mct.TimeLimitReached:
            reply["status"] = "cut"
        reply.update(seconds=time.perf_counter() - wall, processor=time.process_time() - processor)
    if audit and job == "certify" and reply["status"] == "ok":
        start = time.process_time()
        if nx_mct.verify(graph, "proof", **question) != reply["weight"]:
            reply["status"] = "wrong"
        reply["figures"]["check / write"] = (time.process_time() - start) / reply["processor"]
    for path in Path().iterdir():
        path.unlink()
    return reply


def warm_up():
    """Keeps imports out of the times."""
    ring = nx_mct.Graph.from_edges([(v, (v + k) % 301) for v in range(301) for k in (1, 2, 9, 10, 50)])
    with tuning.forced(work_limit=100_000_000):
        nx_mct.solve(ring, complement=True, threads=1)


def serve():
    """A request is a new problem, or None for the last one, and the keywords of `answer`."""
    warnings.simplefilter("ignore", RuntimeWarning)
    warm_up()
    cycle = 301, [(v, (v + 1) % 301) for v in range(301)], {"weight": None, "complement": False}
    for job in JOBS:
        answer(cycle, job, seed=0)
    with suppress(EOFError):
        while True:
            new, keywords = pickle.load(sys.stdin.buffer)
            if new:
                problem = new
            faulthandler.dump_traceback_later(4 * keywords["time_limit"] + SECONDS_OF_GRACE, exit=True)
            try:
                reply = answer(problem, **keywords)
            except Exception as error:  # an engine may not apply, and a forced value may be out of range
                reply = {"status": "failed", "engine": f"{type(error).__name__}: {error}"}
            faulthandler.cancel_dump_traceback_later()
            pickle.dump(reply, sys.stdout.buffer)
            sys.stdout.flush()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        serve()
