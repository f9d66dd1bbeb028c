"""The enumerators, clique percolation and `node_clique_number`, in NetworkX's conventions."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextvars import copy_context
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from nx_mct import tuning
from nx_mct._native.all_cliques import AllCliques
from nx_mct._native.batches import Labelled
from nx_mct._native.edges import MAX_VERTICES, from_pairs
from nx_mct._native.subgraph import faulty_pair, induced
from nx_mct.adjacency import Adjacency, Vertices
from nx_mct.backend.reading import are_few, parts_of, plain, size_to_read
from nx_mct.direct import Direct
from nx_mct.errors import at_each_look, warn_caller
from nx_mct.inputs.neighbourhood import load_around
from nx_mct.inputs.source import load
from nx_mct.search import kernels
from nx_mct.search.listing import neighbourhoods
from nx_mct.search.listing.batches import Batches
from nx_mct.search.model import NO_VERTICES, Problem
from nx_mct.search.outlook import warning_when_long
from nx_mct.search.run import Meter, Run

_DIRECT_SCAN = 1000  # Up to this many nodes, a scan of them all finds a clique's common neighbours fastest.
# `enumerate_all_cliques` warns after this many cliques, which take about ten seconds.
_CLIQUES_UNMEASURED = 300_000_000


def _unlimited_run() -> Run:
    return Run(Meter(), tuning.current(), kernels.chosen(), threads=1)


def _batches(adjacency: Adjacency, min_size: int) -> Batches:
    return neighbourhoods.batches(Problem(adjacency), lambda: min_size, _unlimited_run())


def _maximal(adjacency: Adjacency, labels: list[Any]) -> Iterator[list[Any]]:
    for batch in _batches(adjacency, 1):
        yield from Labelled(batch, labels)


def find_cliques(G: Any, nodes: Any = None) -> Iterator[list[Any]]:
    yield from maximal_cliques(G, nodes)


def find_cliques_recursive(G: Any, nodes: Any = None) -> Iterator[list[Any]]:
    return (clique for clique in maximal_cliques(G, nodes))


def maximal_cliques(G: Any, nodes: Any = None) -> Iterable[list[Any]]:
    """Reads the graph and checks `nodes` at once; a long search waits for the iterator."""
    start, values = [] if nodes is None else list(nodes), tuning.current()
    if parts := _parts_beside(G, start) if start else parts_of(G):
        graph = Direct.of_networkx(*parts, values.direct_items)
        if (
            graph
            and (cliques := graph.maximal_cliques(1, MAX_VERTICES, False, values.direct_trial)) is not None
        ):
            return (start + rest for rest in cliques or [[]]) if start else cliques
    return _maximal_cliques_with(plain(G), start, nodes)


def _parts_beside(G: Any, clique: list[Any]) -> tuple[list[Any], Any] | None:
    """As `parts_of`, for the nodes that extend `clique`. None if it is not a clique, or if G is large."""
    if not isinstance(G, nx.Graph) or size_to_read(G) > _DIRECT_SCAN:
        return None
    common, rows = parts_of(G)
    for node in clique:
        if not isinstance(node, Hashable) or node not in set(common):
            return None
        common.remove(node)
        common = list(filter(rows[node].__contains__, common))
    return common, rows


def _maximal_cliques_with(G: Any, start: list[Any], nodes: Any) -> Iterator[list[Any]]:
    source = load_around(G, None, start) or load(G)
    adjacency = source.adjacency()
    if not start or not source.n:
        return _maximal(adjacency, source.labels_of(range(source.n)))
    refusal = f"The given `nodes` {nodes} do not form a clique"
    try:
        vertices = source.vertices_of(start, "`nodes`")
    except ValueError as error:
        raise ValueError(f"{refusal}: {error}") from None
    if faulty_pair(adjacency, vertices, False):
        raise ValueError(refusal)
    met = np.bincount(np.concatenate([adjacency.row(v) for v in vertices]))
    common = np.flatnonzero(met == len(start)).astype(np.int32)
    rests = _maximal(induced(adjacency, common), source.labels_of(common)) if len(common) else [[]]
    return (start + rest for rest in rests)


def enumerate_all_cliques(G: Any) -> Iterator[list[Any]]:
    values = tuning.current()
    graph = Direct.of_networkx(*parts_of(G), values.direct_items)
    if graph and (cliques := graph.all_cliques(1, MAX_VERTICES, values.direct_trial)) is not None:
        yield from cliques
    else:
        source = load(plain(G))
        rest = AllCliques(source.adjacency(), source.labels_of(range(source.n)))
        yield from islice(rest, _CLIQUES_UNMEASURED)
        for clique in islice(rest, 1):
            warn_caller(
                "listing every clique may be far beyond reach: nx_mct.count_cliques takes time_limit="
            )
            yield clique
        yield from rest


def k_clique_communities(G: Any, k: Any, cliques: Any = None) -> Iterator[frozenset[Any]]:
    if k < 2:
        raise nx.NetworkXError(f"k={k}, k must be greater than 1.")
    size = math.ceil(min(k, MAX_VERTICES))
    if cliques is None:
        if G.is_directed():
            raise nx.NetworkXNotImplemented("not implemented for directed type")
        (labels, rows), values = parts_of(G), tuning.current()
        graph = Direct.of_networkx(labels, rows, values.direct_items)
        batch = graph and graph.maximal_batch(size, values.direct_listing)
        if batch is None:
            batch = np.concatenate([NO_VERTICES, *_batches(load(plain(G)).adjacency(), size)])
    else:
        index: dict[Any, int] = {}
        numbers: list[int] = []
        for nodes in dict.fromkeys(frozenset(clique) for clique in cliques if len(clique) >= k):
            numbers += [len(nodes), *(index.setdefault(node, len(index)) for node in nodes)]
        labels, batch = list(index), np.array(numbers, np.int32)
    yield from kernels.load("percolation", kernels.chosen()).communities(batch, size, labels)


def node_clique_number(
    G: Any, nodes: Any = None, cliques: Any = None, separate_nodes: bool = False
) -> int | dict[Any, int]:
    if cliques is not None:
        # The answer is then about the caller's cliques, and there is nothing to search.
        answer: int | dict[Any, int] = nx.node_clique_number(G, nodes, cliques, backend="networkx")
        return answer
    if G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    if nodes is None:
        (labels, rows), values = parts_of(G), tuning.current()
        graph = Direct.of_networkx(labels, rows, values.direct_items)
        numbers = graph and graph.clique_numbers(values.direct_trial)
        if numbers is None:
            numbers = _clique_numbers(load(plain(G)).adjacency(), None)
        return defaultdict(int, zip(labels, numbers, strict=True))
    G = plain(G)
    if nodes in G:
        return _numbers_of(G, [nodes])[0]
    wanted = list(dict.fromkeys(nodes))
    return dict(zip(wanted, _numbers_of(G, wanted), strict=True))


def _numbers_of(G: Any, wanted: list[Any]) -> list[int]:
    """The clique numbers of these nodes. For a few, only their neighbourhoods are read."""
    rows = G._adj
    nearby = dict.fromkeys(wanted)
    for node in wanted:
        if node not in G:
            raise nx.NodeNotFound(f"Source {node} is not in G")
        nearby.update(dict.fromkeys(rows[node]))
    if not are_few(nearby, G):
        source = load(G)
        return _clique_numbers(source.adjacency(), source.vertices_of(wanted, "`nodes`"))
    index = {node: v for v, node in enumerate(nearby)}
    pairs = [(v, index[other]) for node, v in index.items() for other in index.keys() & rows[node].keys()]
    adjacency = from_pairs(np.array(pairs, np.int32).reshape(-1, 2), len(index))
    return _clique_numbers(adjacency, np.arange(len(wanted), dtype=np.int32))


def _clique_numbers(adjacency: Adjacency, wanted: Vertices | None) -> list[int]:
    run, context = _unlimited_run(), copy_context()
    message = "these clique numbers may be far beyond reach: nx_mct.solve takes containing= and time_limit="
    context.run(at_each_look.set, warning_when_long(run, message))
    return list(
        context.run(kernels.load("node_numbers", run.kernel).clique_numbers, adjacency, wanted).tolist()
    )
