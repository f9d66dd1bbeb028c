"""The public functions that find one optimum."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from nx_mct.call import NO_NODES, Call, proven
from nx_mct.errors import lacks_memory
from nx_mct.inputs.covers import load_for_cover
from nx_mct.inputs.neighbourhood import load_around
from nx_mct.inputs.source import load
from nx_mct.options import check_switch, checkpoint_and_client, new_run, on_the_complement
from nx_mct.result import Progress, Result


def solve(
    G: Any,
    *,
    weight: Any = None,
    complement: bool = False,
    algorithm: str = "k5_mct",
    tuned: bool = True,
    threads: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    containing: Iterable[Any] = NO_NODES,
    initial: Iterable[Any] = NO_NODES,
    stop_at: float | None = None,
    progress: bool | Callable[[Progress], object] = False,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    at_least: float | None = None,
    certificate: str | os.PathLike[str] | None = None,
) -> Result:
    """Find a maximum clique, and say whether it is proven.

    The worst case takes exponential time. Self-loops and parallel edges are ignored.

    Parameters
    ----------
    G : graph
        A NetworkX, igraph or rustworkx graph, a SciPy sparse or NumPy adjacency matrix, a DataFrame
        or a `Graph`.
    weight : attribute name, mapping or sequence, optional
        Integer or float node weights. Nodes of weight <= 0 are left out. Integers and whole floats
        are exact. With other floats, no clique is heavier than the result by more than 1e-12 of the
        result's own weight.
    complement : bool
        Find an independent set instead. The complement of a large sparse graph is not built.
    algorithm : {"k5_mct", "k5_mcs2", "k5_mcs1", "mcs"}
        The four algorithms of Tomita et al. (2017), of which the default is the most complete. On an
        unweighted graph of density <= 0.1, the result reports it as ``"k5_mcs1"``.
    tuned : bool
        False runs the algorithm as that paper states it, on one thread, which is much slower. The paper
        has no weights, so unequal weights always get the tuned search.
    threads : int, optional
        The most threads to use. The default is ``nx.config.backends.mct.threads``, then
        ``NX_MCT_THREADS``, then the cores that the process may use. The optimum found does not depend on it.
    time_limit : float, optional
        Seconds after which the best so far is returned, with a proven upper bound. The default is
        ``nx.config.backends.mct.time_limit``.
    seed : int
        Seeds the local search. The same graph and seed give the same clique.
    containing : nodes
        Nodes that must be in the clique, whatever their weight. Of a NetworkX graph or a `Graph`, only
        their neighbourhood is read.
    initial : nodes
        A known clique to start from.
    stop_at : number, optional
        Stop as soon as a clique has at least this weight. If none has, the result is the proven optimum.
    progress : bool or callable
        True shows a bar on standard error. A callable is called a few times a second, and when the optimum
        is proven, with a named tuple of ``weight``, ``upper_bound``, ``done`` (0 to 1) and ``seconds``.
    checkpoint : path, optional
        A file in which the search is saved every few seconds and when it stops. If it exists, the
        search resumes from it. One that is damaged, or is of another problem, raises ValueError.
    client : distributed.Client, optional
        A Dask cluster to search on. There, and after resuming, ties between optima may fall differently.
    at_least : number, optional
        Do not search for lighter cliques. If none reaches this weight, the result is any clique,
        with ``upper_bound < at_least``.
    certificate : path, optional
        A file for a proof of the upper bound, which `verify` checks. If time runs out first, or no proof
        can be found or written, the file is left as it was, with a RuntimeWarning. A file that is
        neither empty nor a certificate raises ValueError.

    Returns
    -------
    Result
        The best clique found, a proven upper bound, and whether they meet.

    Examples
    --------
    >>> import networkx as nx, nx_mct
    >>> result = nx_mct.solve(nx.karate_club_graph())
    >>> result.weight, result.optimal
    (5, True)
    """
    started = time.monotonic()
    source = None
    # A checkpoint or a certificate describes the whole graph, so reading a neighbourhood would not do.
    if containing is not NO_NODES and complement is False and checkpoint is None and certificate is None:
        containing, initial = _listed(containing), _listed(initial)
        source = load_around(G, weight, containing, initial)
    source = source or load(G, weight)
    started = started if source.started is None else source.started
    run = new_run(started, algorithm, tuned, threads, time_limit, seed)
    store = None
    if checkpoint is not None or client is not None:
        store, client = checkpoint_and_client(run, checkpoint, client)
        run = run._replace(store=store, client=client)
    call = Call(source, run, started, check_switch(complement, "complement"), store)
    if certificate is not None:
        from nx_mct.certificate.writing import Certificate

        call.certificate = Certificate(certificate, checkpoint)
    if progress and progress is not True and not callable(progress):
        raise TypeError(f"progress must be True, False or a function, not {progress!r}")
    try:
        if store is not None:
            return store.while_open(partial(call.answer, containing, initial, stop_at, at_least, progress))
        return call.answer(containing, initial, stop_at, at_least, progress)
    except ImportError as error:
        if lacks_memory(error):
            raise MemoryError("no room to load the solver") from error
        raise


def max_clique(G: Any, **options: Any) -> list[Any]:
    """The nodes of a maximum clique, as a list in the graph's order.

    It takes the graphs and the options of `solve`, except `at_least`.

    Raises
    ------
    TimeLimitReached
        If a time limit ends the search before its proof.

    Examples
    --------
    >>> import networkx as nx, nx_mct
    >>> nx_mct.max_clique(nx.Graph(["ab", "bc", "ca", "cd"]))
    ['a', 'b', 'c']
    """
    return _proven_nodes(G, options)


def clique_number(G: Any, **options: Any) -> int:
    """The number of nodes that `max_clique` returns. For their weight, use `solve`."""
    return len(_proven_nodes(G, options))


def max_independent_set(G: Any, **options: Any) -> list[Any]:
    """The nodes of a maximum independent set, as a list in the graph's order.

    It takes the graphs and the options of `solve`, except `at_least`.

    Raises
    ------
    TimeLimitReached
        If a time limit ends the search before its proof.
    """
    return _proven_nodes(G, on_the_complement(options))


def min_vertex_cover(G: Any, **options: Any) -> list[Any]:
    """The nodes of a minimum vertex cover, as a list in the graph's order.

    The cover is what a maximum independent set leaves out, and holds each node that has a self-loop or
    weighs 0 or less. The options are those of `max_independent_set`, and are about that set: `containing`
    keeps nodes out of the cover. With floats, no cover is lighter by more than 1e-12 of this one's weight.

    Raises
    ------
    TimeLimitReached
        If a time limit ends the search before its proof. Its ``result`` has the independent set.
    """
    started = time.monotonic()
    _refuse_at_least(options)
    if unknown := options.keys() - (solve.__kwdefaults__ or {}).keys():
        raise TypeError(f"min_vertex_cover() got an unexpected keyword argument {min(unknown)!r}")
    source = load_for_cover(G, options)
    source.started = started
    result = solve(source, **on_the_complement(options))
    left_out = set(proven(result, options.get("stop_at")).nodes)
    return [node for node in source.labels_of(range(source.n)) if node not in left_out]


def _proven_nodes(G: Any, options: dict[str, Any]) -> list[Any]:
    _refuse_at_least(options)
    return proven(solve(G, **options), options.get("stop_at")).nodes


def _listed(nodes: Any) -> Any:
    return list(nodes) if isinstance(nodes, Iterator) else nodes


def _refuse_at_least(options: dict[str, Any]) -> None:
    if options.get("at_least") is not None:
        raise TypeError("only solve() takes at_least, since only its Result can say that nothing reaches it")
