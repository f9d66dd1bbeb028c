"""The thresholds that matter to the speed of the search, or that tests force. None affects its answer.

The others are constants beside their use. Work is counted in units of about a nanosecond, alike on every
machine.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

_REVIEWS = tuple(700_000 * 4**i for i in range(6))

Lineup = tuple[tuple[str, int, float], ...]
"""Each engine's name, its delay in work for each vertex and conflict, and its share."""


class Tuning(NamedTuple):
    # The whole call
    # Heuristics give a first bound. Tests switch them off, since they hide over-pruning.
    first_bound: bool = True
    # A call stops after this much work, as at a time limit, but at the same point in every run.
    work_limit: float = math.inf
    seconds_between_reports: float = 0.2  # Each report of progress costs a bound on the unfinished work.
    # The bound on unfinished work gets a small part of the 0.1 s in which a search stops.
    seconds_to_tighten: float = 0.025
    # The least and the most that a crash loses of a search with a checkpoint.
    seconds_between_saves: tuple[float, float] = (3.0, 60.0)

    # The direct path of small graphs, which gives up after a budget (a, b) of a + b (n + m) work
    direct_items: int = 60_000  # With more nodes and arcs, the usual path's fixed cost hardly shows.
    # The budget where the usual path is lazy, or has better bounds.
    direct_trial: tuple[int, int] = (30_000, 100)
    direct_listing: tuple[int, int] = (3_000_000, 100)  # The budget where every clique is wanted at once.

    # Transforms
    complement_density: float = 0.97  # A denser graph's complement has degrees low enough to fold.
    largest_complement: int = 5_000  # A sparse graph of more vertices is never complemented.
    tiny_degree: int = 80  # Below this mean degree, planning costs more than searching up to 256 vertices.
    # Twins multiply the degrees, so they are not sought for a clique below this mean degree.
    twin_degree: int = 64
    twin_fraction: float = 0.1  # Merging fewer of the vertices does not pay for the weights that it brings.

    # The clique search: its start
    matrix_vertices: int = 16384  # A matrix of bits has at most this many vertices, which take 32 MB.
    unsorted_vertices: int = 32  # Any order will do for this many vertices.
    unpruned_vertices: int = 256  # For this many vertices, a matrix is cheaper than any pruning.
    pruned_density: float = 0.1  # In a denser graph, degrees and cores rule out next to nothing.
    # In a denser graph, a neighbourhood is cut faster from a matrix than from rows.
    matrix_density: float = 1 / 32
    pooled_vertices: int = 100_000  # A graph this large misses the cache, so its hubs are peeled first.
    # Each try at the hubs takes one in so many vertices, which is cheap beside all.
    vertices_per_hub: tuple[int, ...] = (64, 16)

    # The clique search: its local search
    # The most work before branching begins, since the search may end sooner.
    first_local_search: int = 100_000
    walks_by_density: int = 1500  # Early on, it gets this times the density times the root of the work.
    search_to_walk: int = 64  # A long search does this many times the work of its local search.

    # The clique search: a node. Its branches are counted after greedy colouring alone.
    branches_to_shrink: int = 12  # A node with fewer branches does not pay for a matrix of its own.
    # A node with fewer branches does not pay for sorting again, the paper's stage 1.
    branches_to_sort: int = 30
    classes_to_sort: int = 7  # With fewer classes, the search is too shallow for its order to matter.
    classes_to_reason: int = 4  # With fewer classes, branching is cheaper than Re-NUMBER and propagation.
    classes_to_relax: int = 32  # With more classes, a nearly complete graph gains from relaxation variables.
    # Stage 3 pays while at most this much of the candidates is outside the parent's classes.
    inherit_percent: int = 18
    inherit_percent_in_colour_order: int = 28  # In colour order, a fresh colouring gains less.
    # For so many candidates of a much wider matrix, colouring costs as much as shrinking.
    members_to_shrink_at_once: int = 32
    most_shrunk: int = 6000  # Copying and sorting more candidates would delay a stop.
    sparse_class: int = 12  # With classes this large on average, most children end at their first colouring.
    # Siblings are coloured together only if this much of the candidates are branches.
    sparse_percent: int = 35
    # With up to this many candidates per class, counting edges usually ends a wide node.
    members_to_count: int = 5
    # From this many candidates, a weighted node's many classes pay for a narrower matrix.
    members_to_narrow: int = 24
    # A vertex's weight counts this many times a neighbour's, so heavy ones go last.
    own_weight_in_order: int = 2
    # Each round of a quick sort redoes this much. More hardly gives a better order.
    percent_sorted_again: int = 70
    # A narrow node's propagation ends after this many groups in a row without a conflict.
    narrow_patience: int = 2
    # A wide node's propagation ends after this many vertices in a row without a conflict.
    wide_patience: int = 10
    # With weights, it ends after this many vertices that conflicts fail to pay for.
    weighted_patience: int = 8
    # A class under 2**-7 of the gap is not worth a lane, or under half that if all fit.
    negligible_shift: int = 7
    # A bound gives up after this much work, so that a search can always stop soon.
    longest_bound: int = 10_000_000
    nearly_complete: float = 0.95  # In a denser graph, vertices are often forced.

    # The clique search: batches of nodes
    budget_to_batch: int = 600_000  # A slice with less work would stop with most of its batches pending.
    percent_to_batch: int = 16  # If less of the candidates are branches, reasoning often ends the node.
    least_batch: int = 6  # Fewer nodes are coloured faster one by one.
    branches_to_leave_batch: int = 28  # A child with so many branches gains more from a matrix of its own.
    # With more classes, plain colouring loses more to propagation than lanes gain.
    classes_to_batch: int = 22
    # With fewer classes, a branch in a batch costs less than refuting it.
    classes_to_reason_before_batch: int = 14
    classes_to_tile: int = 14  # With fewer classes, greedy colouring takes at most two passes.
    # If reasoning leaves fewer branches, they do not pay for listing the independent sets.
    branches_to_tile: int = 10
    # If more of the pairs are not adjacent, there are independent sets of over four.
    tiling_percent: int = 20
    # The most variance of the degrees, over the mean non-degree. Random graphs have under 1.
    tiling_spread: int = 2

    # The clique search: its reviews, which look for structure
    reviews: tuple[int, ...] = _REVIEWS  # The work after which each review is due.
    first_sampling: int = 3  # From the review of this index, the search can pay for samples of its tree.
    # The colour order must leave less of the gap than this. Random graphs stay near 0.75.
    gap_to_switch: float = 0.55
    # Samples must favour the colour order by this factor, since they are no more precise.
    gain_to_switch: float = 3
    orbit_work: tuple[int, int] = (300_000, 20)  # Finding the orbits takes about the work a + b n^2.
    # A look for orbits is one step, so it must fit the time in which a search stops.
    most_orbit_work: int = 40_000_000
    orbit_gain: float = 1.5  # With fewer vertices per orbit, the usual branching is better.
    # Symmetry multiplies the search's share of a race by at most this factor, until this work.
    orbit_advantage: tuple[int, int] = (16, 500_000_000)

    # Blow-up and branch-and-reduce
    blow_up_struction_degree: int = 64  # Before the search, a struction's centre has at most this degree.
    # Saving a vertex is worth this many edges. With few, meshes do not vanish.
    blow_up_edges_per_vertex: int = 100
    # The vertices that a struction may add, at each stage.
    blow_up_growths: tuple[int, ...] = (0, 4, 12, 32, 100)
    blow_up_credit: int = 2000  # A blow-up that achieves nothing may at first cost this much work per vertex.
    # Each vertex that it saves earns this much more work: twice what meshes need.
    blow_up_reward: int = 50_000
    # A reduced graph that keeps more of the vertices is denser, and harder to search.
    blow_up_gain: float = 0.8
    # At a higher degree, planning a struction at every node costs more than it saves.
    search_struction_degree: int = 8
    # At a node, structions that add more edges per vertex saved weaken the bound.
    search_edges_per_vertex: int = 12
    # Conflicts are sought in cliques up to this size. Seldom do all of a larger one fail.
    widest_tested_clique: int = 8

    # The core-guided engine's SAT solver
    conflicts_per_restart: int = 100  # It restarts after this many conflicts, times Luby's sequence.
    # It first deletes learnt clauses after this many conflicts, then ever more rarely.
    conflicts_to_forget: int = 2000

    # Filtering
    # It joins a race within this range. Puzzles are near 1, and random graphs over 2.
    constrainedness: tuple[float, float] = (0.45, 1.4)
    # Above this constrainedness, its share is multiplied by this factor, until this work.
    overconstrained: tuple[float, float, int] = (0.9, 1 / 64, 3_000_000)
    # It joins after the work a + b (n + m), which is many times its start.
    filtering_delay: tuple[int, int] = (5_000_000, 50)
    filtering_share: float = 10  # Its share in every lineup, while its end is in sight.
    least_class: int = 6  # With smaller classes on average, clause learning does better.

    # Branch and cut
    # It leads if one clique has this much of a degree. Random graphs stay under 0.15.
    clique_fraction: float = 0.2
    packing_density: float = 0.5  # With denser conflicts, the sets are so small that the clique search wins.
    # The simplex pauses after this much work. Each new start costs a factorisation.
    simplex_slice: int = 40_000_000
    # A vertex is in so many {0, 1/2} and Gomory cuts of a round. More are nearly parallel.
    cuts_per_vertex: tuple[int, int] = (2, 4)
    root_rounds: int = 200  # The most rounds of cuts at the root.
    node_rounds: int = 1  # The most rounds of cuts at any other node.
    tiny_piece: int = 32  # A component of up to this many vertices needs no program.
    # All the work is at least this many times that of dives, and of neighbourhoods.
    search_to_heuristic: int = 5
    reliability: int = 2  # A vertex's record is believed after this many trials each way.
    nodes_to_split: int = 8  # A tree with fewer open nodes would soon leave a new program idle.
    # A tree is first split after this much work, many times a new program's cost.
    work_to_split: int = 300_000_000

    # Annealing
    # A move's chance halves with this loss, in mean weights. Sets freeze within this range.
    temperatures: tuple[float, float] = (0.22, 0.08)
    # The first rounds have this many sweeps, enough for most of the gain on a greedy set.
    first_sweeps: int = 8

    # Races between engines
    # The engines that may join.
    engines: tuple[str, ...] = (
        "clique",
        "packing",
        "branch-and-reduce",
        "core-guided",
        "filtering",
        "annealing",
    )
    # The clique search first runs alone for the work a + b n^2, or a + c n^2 if conflicts are sparse.
    head_start: tuple[int, int, int] = (2_000_000, 3, 100)
    # Up to this mean degree of conflicts, the rules apply at most nodes of a search.
    sparse_degree: float = 7
    # Up to this mean degree of conflicts, blow-up is cheaper than a linear program.
    reducible_degree: float = 16
    # Up to this size, the clique search's cheap nodes may beat any stronger bound.
    clique_first_vertices: int = 512
    # The same size with sparse conflicts, where propagation does most of the work.
    sparse_clique_first_vertices: int = 1200
    clique_first_degree: float = 4.5  # Propagation needs this mean degree at the ends of the conflicts.
    sparse_lineup: Lineup = (
        ("branch-and-reduce", 100, 1),
        ("annealing", 0, 0.2),
        ("core-guided", 100, 0.5),
        ("clique", 1000, 0.25),
        ("packing", 10_000, 0.25),
    )
    packing_lineup: Lineup = (
        ("branch-and-reduce", 100, 0.1),
        ("annealing", 0, 0.2),
        ("packing", 100, 1),
        ("core-guided", 300, 0.8),
        ("clique", 500, 0.1),
    )
    small_packing_lineup: Lineup = (  # where the clique search has the first turn, and often wins
        ("branch-and-reduce", 100, 0.1),
        ("annealing", 0, 0.2),
        ("packing", 100, 1),
        ("core-guided", 300, 0.1),
        ("clique", 500, 0.1),
    )
    dense_packing_lineup: Lineup = (
        ("packing", 0, 1),
        ("annealing", 200, 0.2),
        ("clique", 200, 0.1),
        ("branch-and-reduce", 5000, 0.05),
    )
    large_lineup: Lineup = (
        ("branch-and-reduce", 100, 1),
        ("annealing", 0, 0.3),
        ("core-guided", 100, 0.5),
        ("clique", 1000, 0.5),
        ("packing", 3000, 0.5),
    )
    doubtful_lineup: Lineup = (
        ("clique", 0, 1),
        ("packing", 20_000, 0.05),
        ("annealing", 50_000, 0.02),
        ("branch-and-reduce", 200_000, 0.01),
    )
    random_lineup: Lineup = (
        ("clique", 0, 1),
        ("annealing", 50_000, 0.02),
        ("packing", 200_000, 0.01),
        ("branch-and-reduce", 200_000, 0.01),
    )

    # Listing and counting
    batch_room: int = 1 << 16  # A slice may list this many vertices. Each slice costs a garbage collection.
    # It may list only this many where they raise the floor, which it does not hear of.
    rising_room: int = 512
    listed_alone: int = 64  # Up to this many vertices, the enumerator's own bounds are enough.
    low_floor: int = 3  # Up to this floor, the clique search would prune nothing more.
    # Up to this many vertices, a matrix lists independent sets faster than rows.
    listed_complement: int = 256
    branches_to_ask: int = 16  # Fewer branches are listed faster than the clique search is asked about them.
    # It is asked only after this work without a clique, or it would only say yes.
    work_before_asking: int = 10_000
    # The same wait in dives to a clique, which cost more where cliques are large.
    dives_before_asking: int = 1
    # It first gets this much work, since a shorter step loses too much in suspending it.
    first_asking: int = 1_000_000
    room_for_optima: int = 1 << 16  # With more bytes of optima, listing them outweighs a second search.
    # After this many ties that only rounding let in, the exact optimum is worth a search.
    coarse_ties: int = 1000
    # The scout starts after this much work, which is many times its own start.
    work_before_scout: int = 3_000_000
    scout_delay: int = 100  # The scout starts later by this much work per edge.
    listed_beside_program: int = 128  # Up to this many free vertices, listing is quicker than the simplex.
    largest_listed: int = 64  # A piece whose solutions have more members is better taken apart.
    backbone_trials: int = 10  # A search with penalties gets this many times the work of a trial and a proof.
    kept_changes: int = 256  # If a piece has more changes, listing them again costs little for each.
    room_for_pieces: int = 1 << 22  # All the changes that are kept have at most this many vertices.

    # Certificates
    proof_methods: tuple[str, ...] = ("colouring", "cuts", "splitting")
    proof_shortcuts: tuple[str, ...] = (
        "colouring", "rules", "blow-up", "crown", "twins", "order", "symmetry", "join"
    )  # fmt: skip
    proof_core_vertices: int = 1600  # Up to this size, one matrix is cheaper than one for each neighbourhood.
    # A neighbourhood that takes more work is worth a look for structure.
    proof_neighbourhood_work: int = 20_000_000
    # The proof's `branches_to_shrink` and `branches_to_sort`.
    proof_branches_to_shrink: tuple[int, int] = (12, 30)
    proof_classes_to_sort: tuple[int, int] = (7, 4)  # The proof's `classes_to_sort` and `classes_to_reason`.
    proof_small_piece: int = 48  # Up to this many vertices, colouring is cheaper than a linear program.

    # Threads and clusters
    # A task has at least this much work, since it costs some microseconds to start.
    least_budget: int = 150_000
    # A task on this machine has at most this much work, well within a stop's 0.1 s.
    most_budget: int = 12_000_000
    work_before_threads: int = 10_000_000  # A shorter search gains less than the threads cost.
    work_before_cluster: int = 200_000_000  # A shorter search gains less than sending the graph costs.
    # A cluster's task has at least this much work, since it costs Dask milliseconds.
    least_cluster_budget: int = 30_000_000


_DEFAULT = Tuning()
_current = ContextVar("tuning", default=_DEFAULT)
current = _current.get


@contextmanager
def forced(**fields: Any) -> Iterator[None]:
    """Calls that this thread makes within the block use these values. For tests and benchmarks."""
    token = _current.set(current()._replace(**fields))
    try:
        yield
    finally:
        _current.reset(token)
