"""Runs the tuned search so that small graphs reach all of it, and no heuristic hides a faulty bound."""

import math
from dataclasses import replace

import numpy as np

from nx_mct import tuning
from nx_mct._native import cores
from nx_mct.search import kernels
from nx_mct.search.clique import prepare, structure
from nx_mct.search.clique.job import CliqueJob
from nx_mct.search.model import NO_VERTICES, Problem, Solution
from nx_mct.search.run import Meter, Run

NOTHING = Solution(NO_VERTICES, 0)
ORDERS = ("given", "sorted", "colours", "sparse")


def new_run(kernel=None, algorithm="k5_mct", deadline=math.inf, work_limit=math.inf, **options):
    """A run with the tuning that is forced now."""
    meter = Meter(deadline, work_limit)
    return Run(meter, tuning.current(), kernel or kernels.chosen(), algorithm, **options)


def problem_of(specimen, weights=None, **fields):
    return Problem(specimen.graph._adjacency, weights and np.array(weights, np.int64), **fields)


def instance_of(specimen, kernel, weights=None, algorithm="k5_mct", order="sorted", forcing=None):
    """`forcing` says whether to treat the graph as nearly complete. None leaves that to its density."""
    adjacency = specimen.graph._adjacency
    weights = None if weights is None else np.array(weights, np.int64)
    vertices = cores.degeneracy(adjacency)[0][::-1].copy()
    instance = prepare.build(
        adjacency, weights, vertices, new_run(kernel, algorithm), dense=order != "sparse"
    )
    if order == "colours" and weights is None:
        instance = structure.colour_ordered(instance, 0, 30_000, 0)[0]
    elif order in ("sorted", "colours"):
        instance = instance.restricted(instance.workspace().sorted_order())
    return instance if forcing is None else replace(instance, density=float(forcing))


def drain(instance, best, budget=10**7, pieces=1, stack=None, most_slices=None):
    """Search in slices to beat `best`. Returns the last clique found, its weight, and what is left."""
    job, clique, waiting = CliqueJob(instance), None, [instance.root() if stack is None else stack]
    for _ in range(most_slices or 5 * 10**9 // max(budget, 10**4)):  # so that a fault cannot hang a test
        if not waiting:
            break
        stack, rest = job.split(waiting.pop(), pieces) if pieces > 1 else (waiting.pop(), ())
        result = job.run(stack, best, budget)
        waiting += [left for left in (result.unfinished, rest) if left]
        if result.vertices is not None:
            assert result.weight > best
            clique, best = result.vertices.tolist(), result.weight
    return clique, best, [part for stack in waiting for part in stack]


def blind():
    """No local search and no greedy clique finds anything."""
    return tuning.forced(first_bound=False)


def hurried():
    """Threads, splitting and the reviews for structure all begin at once."""
    return tuning.forced(
        tiny_degree=0,
        most_budget=5000,
        work_before_threads=0,
        reviews=(1, 10**4, 10**5, 10**6),
        first_sampling=1,
        gain_to_switch=0.2,
        orbit_work=(1, 30),
        most_orbit_work=10**6,
    )


def batched(*, packed, least=1, leaving=24):
    """Every unweighted subtree is searched in batches of one kind, with no other bound before."""
    return tuning.forced(
        budget_to_batch=0,
        classes_to_tile=0 if packed else 1000,
        branches_to_tile=0,
        tiling_percent=100,
        tiling_spread=1000,
        classes_to_batch=1000,
        percent_to_batch=0,
        classes_to_reason_before_batch=1000,
        sparse_class=1000,
        nearly_complete=1.0,
        least_batch=least,
        branches_to_leave_batch=leaving,
    )


def racing(*engines, **fields):
    """Just these engines search any graph, all from the start and with equal shares."""
    lineup = tuple((name, 0, 1) for name in engines)
    lineups = {name: lineup for name in tuning.Tuning._fields if name.endswith("_lineup")}
    any_puzzle = {"constrainedness": (0, math.inf), "least_class": 0, "filtering_delay": (0, 0)}
    # Merged twins would bring weights, which not every engine takes.
    fields = {
        **any_puzzle,
        "filtering_share": 1,
        "overconstrained": (0, 1, 0),
        "twin_fraction": 1.0,
        **fields,
    }
    return tuning.forced(engines=engines, head_start=(0, 0, 0), tiny_degree=0, **lineups, **fields)


def pruned(*, matrix):
    """Even a small graph is pruned by degrees and cores, and then gets a matrix or not."""
    form = {"matrix_density": 0} if matrix else {"matrix_vertices": 0}
    hubs = {"pooled_vertices": 0, "vertices_per_hub": (6, 3)}
    return tuning.forced(tiny_degree=0, unpruned_vertices=0, pruned_density=1, **hubs, **form)
