"""`at_least` prunes in every engine, and never hides a solution that reaches it."""

import math
import random

import networkx as nx
import pytest
from support.oracles import brute_force_weight
from support.solver_parts import racing
from support.stoppable import KINDS, RACES, case_of, conflicts, dense, endless, solve_for

import nx_mct


@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_found_if_it_reaches_the_cut_off_and_refuted_if_not(kind):
    case = case_of(kind)
    for at_least in -5, case.optimum - 1, case.optimum, case.optimum + 1, 10**40:
        result = nx_mct.solve(case.G, **case.options, at_least=at_least)
        case.check(result)
        assert result.nodes
        assert result.heuristic_weight <= result.weight
        assert result.optimal if at_least <= case.optimum else result.upper_bound < at_least


@pytest.mark.parametrize("engines", [*RACES, ("clique",)], ids="+".join)
def test_it_prunes_in(engines):
    case = case_of(conflicts)
    with racing(*engines, blow_up_gain=0.0):
        whole, pruned = (
            nx_mct.solve(case.G, **case.options, at_least=at_least) for at_least in (None, case.optimum + 2)
        )
    case.check(pruned)
    assert pruned.upper_bound < case.optimum + 2
    assert 2 * pruned.branches < whole.branches


@pytest.mark.parametrize("algorithm", ["mcs", "k5_mct"])
def test_it_prunes_the_papers_search(algorithm):
    case = case_of(dense)
    whole, met, pruned = (
        nx_mct.solve(case.G, tuned=False, algorithm=algorithm, at_least=at_least, stop_at=at_least)
        for at_least in (None, case.optimum, case.optimum + 3)
    )
    case.check(pruned)
    case.check(met)
    assert met.weight == case.optimum
    assert pruned.upper_bound < case.optimum + 3
    assert 2 * pruned.branches < whole.branches


@pytest.mark.parametrize("weights", [None, [10**30 + 7**v % 10**29 for v in range(600)]], ids=["1", "huge"])
def test_it_settles_a_search_that_would_never_end(weights):
    at_least = 140 * (weights[-1] if weights else 1)
    assert solve_for(10**9, endless(), weight=weights, at_least=at_least).upper_bound < at_least


@pytest.mark.parametrize("tiny", [{}, {"tiny_degree": 0}])
@pytest.mark.parametrize("complement", [False, True])
def test_floats_are_judged_by_their_rounded_sum(complement, tiny, tune):
    tune(**tiny)
    for seed in range(30):
        G, rng = nx.gnp_random_graph(14, 0.5, seed), random.Random(seed)
        options = {"weight": [rng.random() for _ in G], "complement": complement}
        optimum = nx_mct.solve(G, **options).weight
        assert optimum == pytest.approx(
            brute_force_weight(nx.complement(G) if complement else G, options["weight"])
        )
        above = math.nextafter(optimum, math.inf)
        assert nx_mct.solve(G, **options, at_least=optimum, stop_at=optimum).weight == optimum
        assert nx_mct.solve(G, **options, at_least=above, stop_at=above).upper_bound < above
        assert optimum <= nx_mct.solve(G, **options, at_least=2 * optimum).upper_bound < 2 * optimum


@pytest.mark.parametrize("work", [100_000, 10**9])
def test_a_checkpoint_that_was_pruned_is_not_trusted_below_its_cut_off(work, tmp_path, tune):
    tune(first_bound=False)
    case, path = case_of(dense), tmp_path / "search"
    assert solve_for(work, case.G, at_least=case.optimum + 1, checkpoint=path).weight < case.optimum
    assert nx_mct.clique_number(case.G, checkpoint=path) == case.optimum


def test_a_checkpoint_keeps_its_work_under_the_same_cut_off(tmp_path, tune):
    tune(least_budget=40_000)
    case = case_of(dense)
    for sittings in range(100):  # noqa: B007
        result = solve_for(40_000, case.G, at_least=case.optimum + 1, checkpoint=tmp_path / "search")
        if result.upper_bound == case.optimum:
            break
    assert 1 < sittings < 99


@pytest.mark.parametrize("function", [nx_mct.max_clique, nx_mct.max_independent_set, nx_mct.min_vertex_cover])
def test_functions_that_cannot_say_none_refuse_it(function):
    with pytest.raises(TypeError, match=r"only solve\(\) takes at_least"):
        function(nx.path_graph(3), at_least=2)


@pytest.mark.parametrize(("value", "error"), [("3", TypeError), (True, TypeError), (math.nan, ValueError)])
def test_a_bad_cut_off_is_refused(value, error):
    with pytest.raises(error, match="at_least must be"):
        nx_mct.solve(nx.path_graph(3), at_least=value)
