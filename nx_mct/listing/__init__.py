"""The public functions that list and count cliques."""

import math
import numbers
import operator
import time
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from nx_mct.inputs.source import load
from nx_mct.listing.call import Call
from nx_mct.search.listing import counting, enumeration
from nx_mct.search.listing.batches import Batches
from nx_mct.search.listing.goals import Goal, Heaviest, NearBest


def maximal_cliques(
    G: Any,
    *,
    min_size: int = 1,
    complement: bool = False,
    containing: Iterable[Any] = (),
    time_limit: float | None = None,
    threads: int | None = None,
) -> Iterator[list[Any]]:
    """The cliques that no node can extend, one at a time.

    The graph is read at the call. The search runs as the iterator is consumed, in memory that does not
    grow with the number of cliques, and in time O(d n 3^(d/3)) for a graph of degeneracy d.

    Parameters
    ----------
    G : graph
        Anything that `solve` takes.
    min_size : int
        Leave out smaller cliques. The search skips them by the solver's bounds.
    complement : bool
        List independent sets instead. The complement of a large sparse graph is not built.
    containing : nodes
        Nodes that must be in every clique.
    time_limit : float, optional
        Seconds from the call. The default is no limit, whatever ``nx.config.backends.mct`` says.
    threads : int, optional
        As in `solve`. Neither the cliques nor their order depend on it.

    Returns
    -------
    iterator of lists
        Each clique once, with its nodes in the graph's order. The cliques come in a repeatable order.

    Raises
    ------
    TimeLimitReached
        If the time is up before the list is complete.
    """
    started, min_size = time.monotonic(), _count(min_size, "min_size")
    call = Call(
        load(G), started, complement, containing, math.inf if time_limit is None else time_limit, threads
    )
    problem, lacking = call.read(), min_size - len(call.required)
    if lacking > problem.adjacency.n:
        return (clique for clique in list[list[Any]]())
    call.goal = Goal(problem, max(lacking, 1))
    return call.labelled(enumeration.large_enough(call.goal, call.run))


def maximum_cliques(
    G: Any,
    *,
    weight: Any = None,
    within: float = 0,
    complement: bool = False,
    containing: Iterable[Any] = (),
    time_limit: float | None = None,
    threads: int | None = None,
) -> Iterator[list[Any]]:
    """The maximal cliques whose size, or weight, is within `within` of the optimum, one at a time.

    The graph is read at the call, and the optimum is found at the first ``next``. The time is
    exponential in the worst case; the memory does not grow with the number of cliques.

    Parameters
    ----------
    G : graph
        Anything that `solve` takes.
    weight : attribute name, mapping or sequence, optional
        Node weights. As in `solve`, nodes of weight 0 or less are left out: the cliques are maximal
        among the other nodes. Sums are exact, so 0.1 + 0.2 outweighs 0.3; a small `within` allows for that.
    within : int or float
        How far below the optimum a clique may be. 0 gives every maximum clique.
    complement, containing, threads
        As in `maximal_cliques`. The optimum is that of the cliques with the `containing` nodes.
    time_limit : float, optional
        Seconds from the call. Without it, ``nx.config.backends.mct.time_limit`` limits the search for
        the optimum alone.

    Returns
    -------
    iterator of lists
        Each clique once, with its nodes in the graph's order. The cliques come in a repeatable order,
        which is not by weight.

    Raises
    ------
    TimeLimitReached
        If the time is up before the list is complete. Its `result` has the best clique so far.
    """
    started, slack = time.monotonic(), _exact_slack(within)
    call = Call(load(G, weight), started, complement, containing, time_limit, threads)
    meter = call.run.meter
    allowed = meter.deadline - started
    if time_limit is None:
        meter.deadline = math.inf
    problem = call.read(only_maximum=weight is None and slack == 0)
    if slack is None:
        return call.labelled(enumeration.large_enough(Goal(problem._replace(weights=None)), call.run))
    call.goal = goal = NearBest(problem, slack // call.unit, call.run.tuning.room_for_optima)

    def batches() -> Batches:
        later = meter.deadline
        meter.deadline = min(later, time.monotonic() + allowed)
        yield from enumeration.near_best(goal, call.run, later)

    return call.labelled(batches())


def top_cliques(
    G: Any,
    k: int,
    *,
    weight: Any = None,
    complement: bool = False,
    containing: Iterable[Any] = (),
    time_limit: float | None = None,
    threads: int | None = None,
) -> list[list[Any]]:
    """The `k` largest, or heaviest, maximal cliques. The time is exponential in the worst case.

    Parameters
    ----------
    G : graph
        Anything that `solve` takes.
    k : int
        How many are wanted. If the graph has fewer, all are returned.
    weight, complement, containing, threads
        As in `maximum_cliques`.
    time_limit : float, optional
        Seconds from the call. The default is ``nx.config.backends.mct.time_limit``.

    Returns
    -------
    list of lists
        Heaviest first, each with its nodes in the graph's order. Cliques of equal weight are sorted by their
        nodes' positions. Which of them fill the last places is the same on every run.

    Raises
    ------
    TimeLimitReached
        If the time is up before the proof. Its `result` has the best clique so far.

    Examples
    --------
    >>> import networkx as nx, nx_mct
    >>> nx_mct.top_cliques(nx.karate_club_graph(), 2)
    [[0, 1, 2, 3, 7], [0, 1, 2, 3, 13]]
    """
    started, k = time.monotonic(), _count(k, "k")
    call = Call(load(G, weight), started, complement, containing, time_limit, threads)
    call.goal = Heaviest(call.read(), k)
    return list(call.labelled(enumeration.heaviest(call.goal, call.run))) if k else []


def count_cliques(
    G: Any,
    *,
    max_size: int | None = None,
    complement: bool = False,
    containing: Iterable[Any] = (),
    time_limit: float | None = None,
    threads: int | None = None,
) -> list[int]:
    """The number of cliques of each size, maximal or not, without listing them.

    The counts are exact at any size. The time is O(d^2 n 3^(d/3)) for a graph of degeneracy d.

    Parameters
    ----------
    G : graph
        Anything that `solve` takes.
    max_size : int, optional
        Count no larger cliques, which is quicker.
    complement, containing, threads
        As in `maximal_cliques`. The `containing` nodes are part of each clique's size.
    time_limit : float, optional
        Seconds from the call. The default is ``nx.config.backends.mct.time_limit``.

    Returns
    -------
    list of int
        Item k counts the cliques of k nodes. Item 0 is 1, for the empty clique, unless `containing` rules
        that out. The list ends at the largest clique, or at `max_size` if that is smaller.

    Raises
    ------
    TimeLimitReached
        If the time is up before the count is complete.
    ValueError
        If independent sets of more than 3 nodes are to be counted in a huge sparse component.

    Examples
    --------
    >>> import networkx as nx, nx_mct
    >>> nx_mct.count_cliques(nx.karate_club_graph())
    [1, 34, 78, 45, 11, 2]
    """
    started, source = time.monotonic(), load(G)
    largest = source.n if max_size is None else _count(max_size, "max_size")
    call = Call(source, started, complement, containing, time_limit, threads)
    problem, required = call.read(), len(call.required)
    if largest < required:
        return [0] * (largest + 1)
    with call.stops():
        return [0] * required + counting.counts(problem, largest - required, call.run)


def _count(value: Any, name: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if (count := operator.index(value)) < 0:
        raise ValueError(f"{name} must be at least 0, not {count}")
    return count


def _exact_slack(within: Any) -> Fraction | None:
    """The checked `within` as a fraction, or None if it is infinite."""
    if isinstance(within, bool) or not isinstance(within, numbers.Real):
        raise TypeError(f"within must be a number, not {within!r}")
    if isinstance(within, numbers.Rational):
        value: Fraction | float = Fraction(int(within.numerator), int(within.denominator))
    else:
        value = float(within)
    if not value >= 0:
        raise ValueError(f"within must be at least 0, not {within!r}")
    return None if value == math.inf else Fraction(value)
