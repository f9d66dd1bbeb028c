"""Finished work is kept: in the files of every release, and whatever changes between two calls."""

import itertools
import warnings
from contextlib import nullcontext
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import stored_samples
from support.solver_parts import racing
from support.stoppable import read_checkpoint, searches_in, solve_for, write_checkpoint
from support.stored_samples import sample_graph

import nx_mct
from nx_mct import tuning
from nx_mct.search.checkpoint import migration
from nx_mct.search.clique import engine
from nx_mct.search.transforms import reductions

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SAMPLES = Path(__file__).parent / "checkpoints"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.ckpt"


SAMPLE_PROBLEMS = {
    "dense": (120, 600, {}),
    "sparse": (1500, 12, {}),
    "weighted": (200, 550, {"weight": [(v % 23 + 20) / 10 for v in range(200)], "containing": [3]}),
    "independent": (100, 350, {"complement": True}),
}


@pytest.mark.parametrize("name", SAMPLE_PROBLEMS)
def test_files_of_version_1_resume(name, path, monkeypatch):
    n, in_a_thousand, options = SAMPLE_PROBLEMS[name]
    G = sample_graph(n, in_a_thousand)
    afresh = nx_mct.solve(G, **options)
    path.write_bytes((SAMPLES / f"version-1-{name}.ckpt").read_bytes())
    monkeypatch.delattr(engine, "prepare")
    resumed = nx_mct.solve(G, **options, checkpoint=path)
    assert resumed.optimal
    assert resumed.branches > 0
    assert resumed.weight == pytest.approx(afresh.weight)


# The sizes and densities of the components, the options, the optimum, and the branches that were left.
LATE_SAMPLES = {
    "dense": ([(200, 700)], {}, 18, 22108 - 18615),
    "sparse": ([(2500, 60)], {}, 5, 5201 - 3921),
    "weighted": ([(220, 700)], {"weight": [v * v % 199 + 1 for v in range(220)]}, 2371, 2042 - 1837),
    "independent": ([(170, 300), (190, 300), (300, 4)], {"complement": True}, 242, 21893 - 8474),
    "huge": (
        [(220, 700)],
        {"weight": [(v + 7) ** 31 % (10**30 + 57) for v in range(220)]},
        12510417923973356525650787570458,
        8825 - 6623,
    ),
}


@pytest.mark.parametrize("name", LATE_SAMPLES)
def test_files_that_version_0_1_wrote_in_mid_search_keep_their_finished_work(name, path, tune):
    tune(budget_to_batch=10**9)  # batches visit more nodes than version 0.1 counted
    parts, options, optimum, branches_left = LATE_SAMPLES[name]
    G = nx.disjoint_union_all(sample_graph(*part) for part in parts)
    path.write_bytes((SAMPLES / f"version-1-late-{name}.ckpt").read_bytes())
    resumed = nx_mct.solve(G, **options, checkpoint=path)
    assert (resumed.weight, resumed.optimal) == (optimum, True)
    assert 0 < resumed.branches < 1.15 * branches_left


def test_a_race_of_version_2_keeps_the_search_of_every_engine(path):
    G = sample_graph(150, 55)
    path.write_bytes((SAMPLES / "version-2-race.ckpt").read_bytes())
    nx_mct.solve(G, complement=True, stop_at=1, checkpoint=path)
    kept = {key for key, search in searches_in(read_checkpoint(path)) if search["work"]}
    assert kept >= {"packing", "branch-and-reduce", "core-guided", "annealing"}
    resumed = nx_mct.solve(G, complement=True, checkpoint=path)
    assert (resumed.weight, resumed.optimal) == (
        nx_mct.solve(nx.complement(G), algorithm="k5_mcs2").weight,
        True,
    )


def test_filtering_of_version_2_goes_on_where_it_stopped(path):
    G = sample_graph(100, 700)
    path.write_bytes((SAMPLES / "version-2-filtering.ckpt").read_bytes())
    with racing("filtering"):
        resumed = nx_mct.solve(G, checkpoint=path)
    assert (resumed.weight, resumed.optimal) == (nx_mct.clique_number(G), True)
    assert 0 < resumed.branches < 1.15 * 635


@pytest.mark.parametrize("kept", ["clique", "clique in colour order"])
def test_both_orders_of_a_search_of_version_2_are_kept(kept, path):
    G, weights = sample_graph(200, 700), [v * v % 199 + 1 for v in range(200)]
    path.write_bytes((SAMPLES / "version-2-shelved.ckpt").read_bytes())
    nx_mct.solve(G, weight=weights, stop_at=1, checkpoint=path)
    contents = read_checkpoint(path)
    ((piece,),) = (problem["pieces"] for problem in contents["searched"].values())
    piece["searches"] = {kept: piece["searches"][kept]}
    write_checkpoint(path, contents)
    with racing("clique"):
        resumed = nx_mct.solve(G, weight=weights, checkpoint=path)
    assert (resumed.weight, resumed.optimal) == (nx_mct.solve(G, weight=weights).weight, True)
    assert resumed.branches < 1.15 * 1848 or kept != "clique"


# Each was stopped after three quarters of its work. Its optimum, and the branches of the whole search.
REDUCED = {
    "branch_and_reduce": (14016, 223),
    "packing": (3461, 299),
    "core_guided": (47, None),  # its learnt clauses are not stored, and its branches are their number
    "filtering": (33, 358585),
    "clique": (46, 89270),
    "race": (175, 1795),
    "twins": (18, 383180),
    "complement": (105, None),  # too short for a quarter to be told from the whole
    "components": (762, 20497),
    "huge": (71190764149028993796109473433357, 33514),
}
OTHER_THRESHOLDS = {
    "twin_fraction": 1.0,
    "complement_density": 1.0,
    "blow_up_struction_degree": 3,
    "search_struction_degree": 4,
    "blow_up_gain": 0.0,
}


def searched_by(engines):
    return racing(*engines, twin_fraction=tuning.current().twin_fraction) if engines else nullcontext()


@pytest.fixture(params=["same rules", "other rules"])
def rules(request, monkeypatch, tune):
    if request.param == "other rules":
        monkeypatch.setattr(reductions, "ALL_RULES", 0)
        tune(**OTHER_THRESHOLDS)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("name", REDUCED)
def test_a_file_of_a_reduced_graph_keeps_its_work(name, version, rules, path):
    (G, options, engines), (optimum, branches) = getattr(stored_samples, name)(), REDUCED[name]
    path.write_bytes((SAMPLES / f"version-{version}-reduced-{name.replace('_', '-')}.ckpt").read_bytes())
    with searched_by(engines):
        resumed = nx_mct.solve(G, **options, checkpoint=path)
    assert (resumed.weight, resumed.optimal) == (optimum, True)
    assert branches is None or resumed.branches < 0.5 * branches


def test_the_cores_of_version_2_are_kept(path):
    G, options, engines = stored_samples.core_guided()
    path.write_bytes((SAMPLES / "version-2-reduced-core-guided.ckpt").read_bytes())
    with searched_by(engines):
        nx_mct.solve(G, **options, stop_at=1, checkpoint=path)
    ((_, search),) = searches_in(read_checkpoint(path))
    assert len(search["state"]["cores"]["sizes"]) >= 8


def test_work_that_cannot_be_matched_is_told_of_and_stays_in_the_file(path, monkeypatch):
    G, options, _ = stored_samples.clique()
    path.write_bytes((SAMPLES / "version-2-reduced-clique.ckpt").read_bytes())
    with monkeypatch.context() as patch, pytest.warns(RuntimeWarning, match="search.ckpt.*cannot match"):
        patch.setattr(migration, "_RULES", 0)
        solve_for(200_000, G, **options, checkpoint=path)
    assert read_checkpoint(path)["older"]
    with pytest.warns(RuntimeWarning, match="cannot match"):
        assert nx_mct.solve(G, **options, checkpoint=path).weight == REDUCED["clique"][0]


def test_a_call_with_no_time_to_migrate_loses_nothing(path):
    G, options, _ = stored_samples.huge()
    path.write_bytes((SAMPLES / "version-2-reduced-huge.ckpt").read_bytes())
    nx_mct.solve(G, **options, time_limit=0, checkpoint=path)
    assert nx_mct.solve(G, **options, checkpoint=path).branches < 0.5 * REDUCED["huge"][1]


BRANCHING = ["clique", "branch-and-reduce", "packing", "filtering"]


@pytest.mark.parametrize(("first", "second"), list(itertools.permutations(BRANCHING, 2)))
def test_any_branching_engine_takes_the_subproblems_of_another(first, second, path):
    G = stored_samples.fringed(sample_graph(64, 160))
    optimum = nx_mct.solve(G, complement=True).weight
    with racing(first, first_bound=False, least_budget=20_000, root_rounds=0):
        for sittings in range(1000):
            before = path.read_bytes() if sittings else None
            if solve_for(20_000, G, complement=True, checkpoint=path).optimal:
                break
    path.write_bytes(before)
    with racing(second, first_bound=False):
        rest, whole = (nx_mct.solve(G, complement=True, checkpoint=each) for each in (path, None))
    assert (rest.weight, rest.optimal) == (optimum, True)
    assert rest.branches < whole.branches


def test_short_calls_of_branch_and_cut_add_up(path):
    G, options, engines = stored_samples.packing()
    with searched_by(engines):
        sittings = next(i for i in range(120) if solve_for(30_000_000, G, **options, checkpoint=path).optimal)
    assert 30_000_000 * sittings < 1.5 * 2_000_000_000  # the work of one unbroken call


def test_a_brief_plain_search_does_not_keep_the_default_from_its_reductions(path):
    G = nx.complement(nx.disjoint_union_all(nx.gnp_random_graph(100, 0.1, seed=seed) for seed in range(5)))
    solve_for(10**6, G, algorithm="mcs", checkpoint=path)
    assert nx_mct.solve(G, checkpoint=path).branches < 2 * nx_mct.solve(G).branches


def test_equal_components_are_searched_once():
    part = sample_graph(130, 120)
    one, all_of_them = (nx_mct.solve(nx.disjoint_union_all([part] * k), complement=True) for k in (1, 6))
    assert (all_of_them.weight, all_of_them.optimal) == (6 * one.weight, True)
    assert 0 < all_of_them.branches == one.branches


def test_short_calls_do_not_solve_easy_components_again(path):
    G = nx.disjoint_union_all(nx.gnp_random_graph(70, 0.2, seed=seed) for seed in range(40))
    results = [solve_for(3_000_000, G, complement=True, checkpoint=path)]
    while not results[-1].optimal:
        results.append(solve_for(3_000_000, G, complement=True, checkpoint=path))
    assert len(results) > 2
    assert sum(result.branches for result in results) < 1.3 * nx_mct.solve(G, complement=True).branches


def numbers_in(state):
    """Each array of whole numbers."""
    for value in state.values() if isinstance(state, dict) else state:
        if isinstance(value, dict | list):
            yield from numbers_in(value)
        elif isinstance(value, np.ndarray) and value.dtype.kind in "iu" and len(value):
            yield value


@pytest.mark.parametrize("name", ["branch_and_reduce", "packing", "core_guided", "filtering", "components"])
def test_a_forged_number_is_refused_or_does_no_harm_to_memory(name, path):
    (G, options, _), rng, refused = getattr(stored_samples, name)(), np.random.default_rng(0), 0
    sample, graph = (
        SAMPLES / f"version-3-reduced-{name.replace('_', '-')}.ckpt",
        nx_mct.Graph.from_edges(G.edges, len(G)),
    )
    for _ in range(60):
        contents = read_checkpoint(sample)
        arrays = list(numbers_in(contents["searched"]))
        array = arrays[rng.integers(len(arrays))]
        array[rng.integers(len(array))] = np.array(rng.choice([-2, 0, 1, 3, 70, 2**31 - 1])).astype(
            array.dtype
        )
        write_checkpoint(path, contents)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                solve_for(500_000, graph, **options, checkpoint=path)
        except (ValueError, RuntimeError) as error:  # the second is the last check of the solution
            assert "is damaged" in str(error) or "a fault in its own answer" in str(error)
            refused += 1
    assert refused > 15
