"""What a suite yields, and the graphs of the corpus as other libraries hold them."""

import gc
import time
from collections.abc import Callable
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import cases
import networkx as nx
from measure import in_turns


class Figures(NamedTuple):
    family: str
    graph: str
    figures: dict[str, float]

    def rows(self, row, options):
        return [row._replace(figures=self.figures)]


class Contest(NamedTuple):
    """Two calls that take turns. `prepare` makes the arguments of each anew, and is not timed."""

    family: str
    graph: str
    rival: str
    theirs: Callable
    ours: Callable
    summary: Callable | None = None  # of an answer: it must be the same for both
    prepare: Callable = tuple
    backends: tuple[str, ...] = ()  # NetworkX's priority on our side; the rival has none

    def rows(self, row, options):
        summaries = []

        def timed(solver, call, *backends):
            arguments = self.prepare()
            gc.collect()
            with served_by(*backends):
                start = time.process_time()
                answer = call(*arguments)
                seconds = time.process_time() - start
            summaries.append(self.summary and self.summary(answer))
            return row._replace(solver=solver, processor=seconds)

        calls = partial(timed, row.solver, self.ours, *self.backends), partial(timed, self.rival, self.theirs)
        calls[0]()  # keeps imports out of the times
        ours, theirs = in_turns(calls, options.repeats)
        agree = all(summary == summaries[0] for summary in summaries)
        return ours if agree else ours._replace(status="wrong"), theirs


@contextmanager
def served_by(*backends):
    before, nx.config.backend_priority = nx.config.backend_priority.algos, list(backends)
    try:
        yield
    finally:
        nx.config.backend_priority = before


def unedited(family, graph, call, graphs, summary=None):
    """The same code on fresh copies of the graphs, with no backend and with ours."""

    def on_each(copies):
        return [call(G) for G in copies]

    whole = summary and (lambda answers: list(map(summary, answers)))
    return Contest(
        family, graph, "NetworkX", on_each, on_each, whole, lambda: [[G.copy() for G in graphs]], ("mct",)
    )


def loaded(names, options):
    """The name and the graph of each case. Without a corpus, only the generated ones."""
    names = [name for name in names.split() if options.corpus or name.partition("-")[0] in cases.FAMILIES]
    return ((case.name, case.load(case.seed)) for case in cases.named(names, options))


def to_networkx(case):
    G = nx.empty_graph(case.n)
    G.add_edges_from((u, v) for u, v in case.edges.tolist() if u != v)
    return G


def to_igraph(case):
    import igraph

    return igraph.Graph(case.n, case.edges.tolist()).simplify()
