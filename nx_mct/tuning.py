"""Every threshold and budget of the search. They decide its speed, and never whether its answer is right.

Work is counted in units of about a nanosecond, alike on every machine.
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
    first_bound: bool = True  # heuristics; tests switch them off, since they hide over-pruning
    work_limit: float = math.inf  # like a time limit, but it strikes at the same point in every run
    seconds_between_reports: float = 0.2  # each costs a bound on the unfinished work
    seconds_to_tighten: float = 0.025  # for that bound: a small part of the 0.1 s in which a search stops
    seconds_of_grace: float = 0.02  # for a first answer, when the search was stopped before it had one
    slow_weights: int = 100_000  # from which a pass over the weights is too slow for a stopped call
    euclid_steps: int = 12  # to find a common step of huge weights; more rarely find one

    # Reading graphs
    nodes_to_filter: int = 5000  # of a NetworkX graph; below this, reading all rows costs less than choosing
    filter_pool: int = 256  # nodes of the highest degree, where a large clique usually is
    long_row: int = 1000  # of a rustworkx graph: with so many edges, memory matters more than reading time
    cells_per_block: int = 1 << 19  # of a dense matrix, so that the copies stay in the cache
    pairs_per_task: int = 1_000_000  # of correspondences: some milliseconds, which pay for a thread
    local_read_penalty: int = 8  # reading a few nodes in Python costs this much more a node than reading all

    # NetworkX's approximations: work for each node and edge, which keeps them faster than NetworkX's own
    approximation_work: int = 5_000
    size_approximation_work: int = 1_000  # its `large_clique_size` is by far the quicker one
    clique_cover_work: int = 2_000  # for each of two first orders

    # The direct path of small graphs. After a budget (a, b), or a + b (n + m) work, the usual path begins.
    direct_items: int = 60_000  # nodes and arcs; a larger graph hardly notices the usual path's fixed cost
    direct_scan: int = 1000  # nodes, up to which a look at each is the quickest way to those beside a clique
    direct_trial: tuple[int, int] = (30_000, 100)  # where the usual path is lazy, or has better bounds
    direct_listing: tuple[int, int] = (3_000_000, 100)  # where every clique is wanted at once

    # Routes
    complement_vertices: int = 100  # a smaller graph is searched faster than it is reduced
    complement_density: float = 0.97  # above it, the complement has degrees low enough to fold
    tiny_degree: int = 80  # on average, below which planning costs more than searching up to 256 vertices
    vertices_per_dive: int = 12  # for the first bound of such a graph
    twin_degree: int = 64  # on average; twins multiply a sparse graph's degrees, and cost little below it
    twin_fraction: float = 0.1  # of the vertices; fewer do not pay for the weights that merging them brings
    tiny_budget: int = 1_000_000  # twice what the hardest of those need, if they are random

    # Preparing a clique search
    matrix_vertices: int = 16384  # 32 MB
    unsorted_vertices: int = 32  # any order will do
    unpruned_vertices: int = 256  # a matrix is cheaper than any pruning
    pruned_density: float = 0.1  # above it, degrees and cores rule out next to nothing
    matrix_density: float = 1 / 32  # above it, a neighbourhood is cut from a matrix faster than from rows
    uncached_slowdown: int = 8  # of work in a larger matrix, whose slices must still end in time
    greedy_starts: int = 4  # the vertex of the highest degree is often a mere hub
    pooled_vertices: int = 100_000  # from which a graph's hubs are peeled first; a smaller one fits the cache
    vertices_per_hub: tuple[int, ...] = (64, 16)  # at each try; so few cost a small part of peeling all
    first_local_search: int = 100_000  # at most, since the search may end sooner
    walks_by_density: int = 1500  # times the root of the work: the denser, the more a better clique prunes
    walks_in_colour_order: int = 10_000  # likewise; there, a better clique often ends the search
    search_to_walk: int = 64  # local search keeps this small part of a long search
    work_per_split: int = 500_000  # of search for each split of its bound, which so costs a small part

    # The clique kernel. Branches are counted after greedy colouring alone.
    branches_to_shrink: int = 12  # fewer do not pay for a matrix of their own
    branches_to_sort: int = 30  # likewise, for stage 1
    classes_to_sort: int = 7  # with fewer, the search is too shallow for its order to matter
    classes_to_reason: int = 4  # with fewer, branching is cheaper than Re-NUMBER and propagation
    classes_to_relax: int = 32  # with more, a nearly complete graph gains from relaxation variables
    inherit_percent: int = 18  # of the candidates may be outside the parent's classes, or stage 3 costs more
    inherit_percent_in_colour_order: int = 28  # there, a fresh colouring gains less
    members_to_shrink_at_once: int = 32  # from a much wider matrix, colouring costs as much as shrinking
    most_shrunk: int = 6000  # candidates; copying and sorting more would delay a stop
    sparse_class: int = 12  # vertices on average, from which most children end at their first colouring
    sparse_percent: int = 35  # of them must be branches, or it is cheaper to try those alone
    members_to_count: int = 5  # for each class, up to which counting edges usually ends a wide node
    quick_child: int = 30  # branches; after a longer one, its siblings are not worth colouring together
    members_to_narrow: int = 24  # from which a weighted node's many classes pay for a narrower matrix
    own_weight_in_order: int = 2  # times a neighbour's: heavy vertices go last, where few need a class
    percent_sorted_again: int = 70  # in each round of a quick sort; more hardly gives a better order
    narrow_patience: int = 2  # groups in a row without a conflict, after which too few classes are open
    wide_patience: int = 10  # likewise, of vertices
    weighted_patience: int = 8  # likewise, of vertices that conflicts fail to pay for
    negligible_shift: int = 7  # a class under 2**-7 of the gap is not worth a lane; half that if all fit
    longest_bound: int = 10_000_000  # work; a bound gives up beyond it, so that a search can always stop soon
    nearly_complete: float = 0.95  # the density above which vertices are often forced
    tabu_tenure: int = 7  # steps, at least; a shorter one lets the weighted local search cycle
    tabu_patience: int = 16  # steps without a gain before a restart, times up to 32 to suit plateaus too

    # Batches of the clique kernel's nodes
    budget_to_batch: int = 600_000  # of a slice; a shorter one would stop with most of its batches pending
    percent_to_batch: int = (
        16  # of the candidates must be branches; with fewer, reasoning often ends the node
    )
    least_batch: int = 6  # fewer nodes are coloured faster one by one
    branches_to_leave_batch: int = 28  # a child with so many gains more from a matrix of its own
    classes_to_batch: int = 22  # with more, plain colouring loses more to propagation than lanes gain
    classes_to_tile: int = 14  # with fewer, colouring takes at most two passes
    classes_to_reason_before_batch: int = 14  # with fewer, a branch in a batch costs less than its refutation
    branches_to_tile: int = 10  # that reasoning leaves; fewer do not pay for listing the independent sets
    tiling_percent: int = 20  # of the pairs may be non-adjacent; more make independent sets of over four
    tiling_spread: int = (
        2  # the degrees' variance over the mean of non-neighbours; random graphs have under 1
    )

    # Looking for structure in a clique search
    reviews: tuple[int, ...] = _REVIEWS  # the work after which each is due
    reviews_from_above: int = 2  # a planted clique shows early or never
    first_sampling: int = 3  # the review from which the search can pay for samples of its tree
    structure_vertices: int = 2048  # each look is at least quadratic
    structure_density: float = 0.3  # sparser graphs have too few colours to save any
    gap_to_switch: float = 0.55  # that the colour order may leave; random graphs stay near 0.75
    gaps_to_try_again: tuple[float, float] = (0.9, 0.68)  # after the first try, and after later ones
    peeling_work: int = 20_000_000  # at most, for the colour order; it gains little beyond
    peeling_try: tuple[int, int] = (5_000_000, 6)  # max(a, b n^2) for each try; a longer one does no better
    sampling_work: int = 8_000_000  # at most, for each estimate
    sampling_step: int = 30_000  # a subtree that takes less is searched whole
    gain_to_switch: float = 3  # estimates are good to about this factor
    perfect_sample: int = 40  # vertices, which few graphs get past unless they are perfect
    edges_to_test_first: int = (
        200_000  # of a conflict graph, whose reductions would cost far more than that test
    )
    join_work: int = 1_000_000  # parts that need more are no easier than the whole
    join_parts: int = 128  # merging them is quadratic
    orbit_work: tuple[int, int] = (300_000, 20)  # a + b n^2: about the cost of finding orbits
    orbit_patience: int = 4  # times that cost, after which the graph has little symmetry to find
    most_orbit_work: int = 40_000_000  # one step, so it must fit the time in which a search stops
    # The most that symmetry multiplies the clique search's share of a race by, and until what work.
    orbit_advantage: tuple[int, int] = (16, 500_000_000)
    orbit_gain: float = 1.5  # vertices an orbit, below which the kernel's own branching is better

    # Independent sets
    reduction_rounds: int = 12  # each costs a flow, and few graphs use three
    guessed_in_grace: int = 1_000_000  # vertices and row entries; a larger graph gets its guess early
    early_sweeps: int = 8  # of annealing, for that guess: enough for most of the gain
    first_round: int = 1000  # work for each vertex and row entry of a component, before the next has a turn
    round_growth: int = 8  # each turn must load its search again
    largest_complement: int = 5_000  # vertices, unless it is no larger than the graph itself

    # Kernelisation and branch-and-reduce
    blow_up_struction_degree: int = 64  # of its centre
    blow_up_edges_per_vertex: int = 100  # that a vertex saved is worth; with few, meshes do not vanish
    blow_up_growths: tuple[int, ...] = (0, 4, 12, 32, 100)  # the vertices that a struction may add, by stage
    blow_up_credit: int = 2000  # work for each vertex: what a blow-up that achieves nothing may cost at first
    blow_up_reward: int = 50_000  # more work for each vertex that it saves: twice what meshes need
    blow_up_gain: float = 0.8  # of the vertices; a kernel that keeps more is denser, and harder to search
    search_struction_degree: int = 8  # above it, planning one at every node costs more than it saves
    search_edges_per_vertex: int = 12  # more weaken the bound
    widest_tested_clique: int = 8  # for conflicts; seldom does each member of a larger one fail
    most_conflict_work: int = 5_000_000  # at a node, which must fit into a slice
    conflicts_per_restart: int = 100  # of the SAT solver, times Luby's sequence
    conflicts_to_forget: int = 2000  # after which it first deletes learnt clauses; then ever more rarely

    # Filtering
    constrainedness: tuple[float, float] = (0.45, 1.4)  # puzzles are near 1, and random graphs over 2
    # The constrainedness above which its share starts out smaller; by what factor; and until what work.
    overconstrained: tuple[float, float, int] = (0.9, 1 / 64, 3_000_000)
    filtering_delay: tuple[int, int] = (5_000_000, 50)  # a + b (n + m): many times its start
    filtering_vertices: int = 4096  # a node reads whole rows
    filtering_share: float = 10  # in every lineup, while its end is in sight
    least_class: int = 6  # vertices on average; clause learning does better with smaller ones
    largest_revised: int = 4  # vertices of a class; hardly any vertex conflicts with more

    # Branch and cut
    clique_fraction: float = 0.2  # of a degree, in one clique; random graphs stay under 0.15
    doubtful_clique_fraction: float = 0.16  # from which the linear program gets a small share all the same
    packing_density: float = 0.5  # above it, the sets are so small that the clique search wins
    sampled_steps: int = 100_000  # of the cover, to judge its cliques
    sampled_places: int = 8  # among the vertices, at which that cover starts
    packing_steps: int = 2_000_000  # of one compiled call, well within the time in which a search stops
    simplex_slice: int = 40_000_000  # work; each new start costs a factorisation
    least_iterations: int = 20  # of such a slice
    cover_entries: int = 64  # a vertex; a longer first cover only slows the simplex
    fractions_per_clique: int = 20  # with more violated cliques than that, dearer cuts can wait
    cut_regions: tuple[int, ...] = (20, 80, 400)  # rows: small regions give short cuts, large ones deep
    cuts_per_vertex: tuple[int, int] = (2, 4)  # {0, 1/2} and Gomory cuts in a round; more are nearly parallel
    cut_entries: int = 3  # a vertex, in a round; long cuts slow the simplex
    cut_limit: int = 64  # the right-hand side above which a cut is a last resort
    gomory_sources: int = 50  # rows of the inverse basis in a round
    few_rows: int = 200  # below which Gomory's cuts are hardly longer than the others
    stalled_gain: float = 0.01  # of all that a node's rounds have gained; a weaker round calls for them too
    row_ages: tuple[int, int] = (4, 2)  # the rounds that a clique, and another cut, may stay slack
    tailing_off: tuple[int, float] = (5, 0.1)  # the root ends when so many rounds close less of the gap
    root_rounds: int = 200  # at most
    node_rounds: int = 1  # of cuts at other nodes
    fraction_to_shrink: float = 0.8  # of the columns still free, below which a new program pays
    tiny_piece: int = 32  # vertices, up to which a component needs no program
    gap_to_search: float = 0.8  # of what it was two rounds ago; a smaller one will soon close by rounding
    search_to_heuristic: int = 5  # the least ratio of all work to that of dives, and of neighbourhoods
    discount_for_gain: int = 4  # a neighbourhood that gives a better set counts so much less
    first_released: int = 20  # vertices of the best set; later neighbourhoods adapt to their allowance
    neighbourhood_work: int = 30_000_000  # enough for a root and a few nodes
    dive_steps: int = 12  # each takes one in so many of the fractional vertices
    search_to_trials: int = 2  # the least ratio of all work to that of trying branches
    branching_trials: int = 8  # vertices a node
    reliability: int = 2  # trials each way, after which a vertex's record is believed
    trial_iterations: int = 30  # of the simplex: enough to rank the vertices
    most_open_nodes: int = 2000  # beyond which the search is depth first, to save memory
    nodes_to_split: int = 8  # fewer would soon leave a new program idle
    work_to_split: int = 300_000_000  # before a tree's first split: many times a new program's cost
    cold_splits: int = 6  # of a tree that has no program, as on a cluster: they give 64 trees

    # Annealing. A temperature is the loss that halves a move's chance, in mean weights of the set's members.
    temperatures: tuple[float, float] = (0.22, 0.08)  # sets freeze within this range
    weighted_temperatures: tuple[float, float] = (0.2, 0.03)  # small differences freeze later
    first_sweeps: int = 8  # enough for most of the gain on a greedy set
    rounds_per_length: int = 10  # before it doubles: crossover needs several sets of like quality
    round_work: int = 40_000  # the cost of a round's Python

    # Races between engines
    engines: tuple[str, ...] = (
        "clique",
        "packing",
        "branch-and-reduce",
        "core-guided",
        "filtering",
        "annealing",
    )
    # a + b n^2 for the clique kernel: many times a look at the graph's kind. c for b in a sparse graph.
    head_start: tuple[int, int, int] = (2_000_000, 3, 100)
    delay_step: int = 1_000_000  # delays are rounded down to it: a shorter one only costs a small graph tasks
    complement_delay: int = 50  # times n^2, before the clique kernel joins others: many times its start
    sparse_degree: float = 7  # on average, up to which the rules apply at most nodes of a search
    reducible_degree: float = 16  # likewise, up to which kernelisation is cheaper than a linear program
    reducible_density: float = 0.15  # above it, no rule applies, and a node of branch-and-reduce is dear
    most_conflicts: int = 10_000_000  # of a clique problem that the other engines join: each needs a copy
    clique_first_vertices: int = (
        512  # up to which the clique kernel's cheap nodes may beat any stronger bound
    )
    sparse_clique_first_vertices: int = (
        1200  # likewise, where propagation and forced vertices do most of the work
    )
    clique_first_degree: float = 4.5  # at the ends of the edges, on average; below it, they do not
    share_beside_clique_search: float = 0.25  # of branch-and-reduce there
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
    small_packing_lineup: Lineup = (  # where the clique kernel has the first turn, and often wins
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
    hopeless_boost: int = 16  # of annealing's share, while the gap is hopeless and does not close
    hopeless_gap: int = 30  # vertices of the mean weight: each roughly doubles a search
    revisions_per_doubling: int = 4  # of the shares; each costs every engine a bound
    long_shot: float = 0.05  # a share up to which an engine is in the race only in case its bound surprises
    decisive_lead: int = 3  # its share then, if its gap is so many times smaller than the favourite's
    done_to_stay: float = 0.25  # of its search, from which an engine keeps its share whatever its bound
    on_course: tuple[int, float] = (50_000_000, 0.05)  # the least work; and progress while that last doubled
    held_back: float = 0.25  # of their shares that the rivals of a favourite on course keep
    least_standing: float = 1 / 32  # of its share that an engine keeps, since the bounds may mislead
    foresight: int = 100  # times the race's work, within which a search that knows its progress should end
    foreseen_gap: int = 5  # vertices, up to which its progress is believed
    close_standing: float = 0.5  # that it keeps there
    least_foreseen_standing: float = (
        1 / 512
    )  # of its share that it keeps, since a better solution may speed it
    patience: int = 4  # times the work of its last gain, after which a local search loses share

    # Memory. An engine may take the greater of the two allowances, if the machine has it.
    large_graph: int = 100_000  # vertices and edges, from which memory and the length of one pass matter
    engine_memory: int = 600_000_000  # bytes
    engine_memory_per_item: int = 500  # bytes for each vertex and edge; a program of bare edges needs 1300
    fraction_of_machine: float = 0.75  # of its memory; the rest is for the user's graph and our copies of it
    address_space_per_thread: int = 150_000_000  # bytes that glibc maps for a thread's stack and heap
    memory_for_copies: int = 250_000_000  # bytes for the copies of a graph that further threads branch on

    # The warning that a call is far beyond reach
    work_before_warning: int = 3_000_000_000  # by then the bounds have closed as far as is quick
    patience_when_near: int = 32  # times that work, for a search that is near its end but does not move
    doublings_in_reach: int = 20  # of the work; with more, seconds become weeks
    work_in_reach: float = 1e15  # about twelve days of one processor
    seconds_unmeasured: float = 10.0  # of a listing that has no measure of its progress
    cliques_unmeasured: int = 300_000_000  # that `enumerate_all_cliques` yields in about that time
    seconds_of_blind_search: float = 120.0  # of a search that has none
    seconds_without_workers: float = 10.0  # a local or adaptive cluster has usually started one by then

    # Listing and counting
    batch_room: int = 1 << 16  # vertices that a slice may list: each slice costs a garbage collection
    room_per_vertex: int = 256  # at most, so that a small graph's iterator is small
    rising_room: int = 512  # likewise, where they raise the floor, which the slice does not hear of
    span_pieces: int = 16  # at most, into which a slice cuts the roots that it has not reached
    most_spans: int = 32  # under way; each has matrices of its own
    listed_alone: int = 64  # vertices, up to which the enumerator's own bounds are enough
    low_floor: int = 3  # up to which the kernel would prune nothing more
    listed_complement: int = 256  # vertices, up to which a matrix lists independent sets faster than rows
    branches_to_ask: int = 16  # fewer are searched faster than the kernel is asked
    work_before_asking: int = 10_000  # without a clique; where cliques abound, the kernel only says yes
    dives_before_asking: int = 1  # likewise, in dives to a clique, which cost more where cliques are large
    first_asking: int = 1_000_000  # work; a shorter step loses too much in suspending the kernel
    room_for_optima: int = 1 << 16  # bytes; with more ties than that, listing them outweighs a second search
    coarse_ties: int = 1000  # that only rounding let in, after which the exact optimum is worth a search
    work_before_scout: int = 3_000_000  # many times the solver's start
    scout_delay: int = 100  # more work for each edge, likewise
    search_to_scout: int = 8  # the least ratio of their work
    scout_by_root: int = 1000  # times the root of the work, at most: local search needs no more
    exchange_work: int = 100  # for each vertex and edge, around one solution
    most_seeds: int = 16  # solutions whose neighbours are tried; later ones hardly raise the floor
    gap_to_cut: float = 0.9  # of the last round's; where a linear program keeps more, branching is quicker
    listed_beside_program: int = 128  # free vertices, up to which the kernel is quicker than the simplex
    largest_listed: int = 64  # members of a solution; a piece with more is better taken apart
    clique_search_trial: int = 500_000  # work, about that of taking a piece apart
    backbone_trials: int = 10  # times that and the work of a proof, for a search with penalties
    kept_changes: int = 256  # of a piece; with more, listing them again costs little for each
    room_for_pieces: int = 1 << 22  # vertices, in all the changes that are kept

    # Certificates
    proof_methods: tuple[str, ...] = ("colouring", "cuts", "splitting")
    proof_shortcuts: tuple[str, ...] = (
        "colouring", "rules", "blow-up", "crown", "twins", "order", "symmetry", "join"
    )  # fmt: skip
    proof_patience: tuple[int, int] = (60_000_000_000, 100)  # a + b times the search's work, if no time limit
    proof_first_try: tuple[int, int] = (150_000, 8)  # a + b n^2 for colouring: about a look for structure
    proof_least_round: int = 2_000_000  # work; less would not start a linear program
    proof_folds: tuple[int, int] = (2, 4)  # first structions' degree and edges a vertex; more spoil classes
    proof_orbit_factor: int = 8  # times the cost of orbits, before a branch looks for its own
    proof_matrix_vertices: int = 8192  # beyond which colouring is hopeless, and its scratch too large
    proof_core_vertices: int = 1600  # up to which one matrix is cheaper than one for each neighbourhood
    proof_neighbourhood_work: int = 20_000_000  # after which it is worth a look for structure
    proof_branches_to_shrink: tuple[int, int] = (12, 30)  # for a narrower matrix; for sorting alone
    proof_classes_to_sort: tuple[int, int] = (7, 4)  # as `classes_to_sort` and `classes_to_reason`
    proof_negligible_shift: int = 8  # as `negligible_shift`
    proof_small_piece: int = 48  # vertices, up to which colouring is cheaper than a linear program
    proof_cut_work: int = 100_000  # of colouring for a cut, before a linear program derives it
    proof_row_entries: int = 1_000_000  # that the checker is asked to hold at a time
    proof_source_entries: int = 32_000_000  # of old rows that are kept to derive cuts from: 256 MB

    # Threads
    least_budget: int = 150_000  # of a task, which costs some microseconds to start
    most_budget: int = 12_000_000  # well within the 0.1 s in which a search must stop
    most_tasks: int = 512  # under way: enough for any one machine
    work_before_threads: int = 10_000_000  # a shorter search gains less than the threads cost
    seconds_between_looks: float = 0.02  # at the clock, while a slow task runs on another thread
    threads_per_core: int = 4  # more only delay a stop

    # Clusters
    work_before_cluster: int = 200_000_000  # a shorter search gains less than sending the graph costs
    least_cluster_budget: int = 30_000_000  # a task costs Dask some milliseconds
    most_cluster_budget: int = 10_000_000_000  # what a stop or a dead worker loses
    cluster_budget_per_thread: int = 5_000_000  # a large cluster's scheduler could not keep up otherwise
    shortest_task_per_thread: int = 750_000  # likewise, of a task that is split off
    cluster_rounds: int = 8  # the ratio of a thread's work so far to its next task
    tasks_per_thread: int = (
        2  # one runs while the other travels, and the queue makes an adaptive cluster grow
    )
    least_tasks: int = 2  # so that local search and a proof can both go on
    busy_cluster: float = 0.9  # of the threads; with fewer at work, tasks come back early to be shared out
    idle_cluster_haste: int = 8  # how much earlier
    hands_per_portion: float = 1.5  # above 1, since a worker that waits for a better offer idles
    bundle_pieces: tuple[int, int] = (4, 64)  # for each task that it may become, and at most: each is pickled
    small_job_bytes: int = 1 << 16  # cheaper to send with every task than to scatter
    batch_seconds: float = 0.002  # that a task waits for others to be submitted with
    warm_parts_per_thread: int = 8  # that a worker keeps, with their linear programs or learnt clauses
    cluster_slice: int = 10_000_000  # work between a worker's looks at the news
    most_seconds_per_work: float = 3e-9  # so that a slow worker hands its part back in time too
    cluster_wait_seconds: float = 0.01  # between the client's looks at the clock
    cluster_end_seconds: tuple[float, float] = (0.03, 1.0)  # to let tasks end: after a stop, after a proof
    seconds_between_counts: float = 0.5  # of the workers, which come and go
    idle_seconds: float = 60.0  # after which a worker drops a job, since its client may have died
    most_losses: int = 10  # of one task, each after Dask's own retries

    # The progress bar's estimate
    forecast_step: tuple[int, int] = (500_000, 3_000_000)  # the likely work of a small subtree; its budget
    subtree_growth: float = 0.85  # fitted on random graphs; a poor value only adds noise
    forecast_decay: float = 0.03  # of a branch's work with each level; likewise
    forecast_work: int = 20_000_000  # at most, for each estimate
    search_to_forecast: int = 50  # the ratio of their work
    forecast_advance: int = 5_000_000_000  # of search that is yet to come, at most, which counts for that

    # Checkpoints
    seconds_between_saves: tuple[float, float] = (3.0, 60.0)  # the least and the most that a crash loses
    search_to_save: int = 100  # the least ratio of their times, so that slow saves are rarer
    work_worth_saving: int = 1_000_000  # a search that finishes in less is simply made again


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
