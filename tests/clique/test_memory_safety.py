"""Large graphs with uneven degrees. Under the checked build, any access beyond a block fails these tests."""

import collections

import numpy as np
import pytest
import soak_large
from support import clustered
from support.solver_parts import racing
from support.specimens import graph_of

import nx_mct


@pytest.mark.parametrize("seed", [1, 5, 9])
def test_a_set_that_is_shorter_than_its_matrix_is_sorted(tune, seed):
    """An ego network's complement has too many classes for narrow sets, even where its matrix is narrow."""
    rng = np.random.default_rng(seed)
    task = soak_large.Task(graph_of(clustered.ego_network(rng, 800)), None, complement=True)
    tune(work_limit=20_000_000)
    results = [soak_large.solve_shuffled(task, rng, threads=1)]
    with racing("branch-and-reduce", "annealing"):
        results.append(soak_large.solve_shuffled(task, rng, threads=1))
    assert max(result.weight for result in results) <= min(result.upper_bound for result in results)


@pytest.mark.parametrize("first", range(0, 9, 3))
def test_a_slice_of_the_large_soak_finds_no_fault(first):
    tally = collections.Counter()
    for number in range(first, first + 3):
        soak_large.run_round(number, tally)
    assert tally["exact"] and tally["certificates"]


@pytest.mark.parametrize("seed", [3, 15, 107])
def test_a_real_ego_network_gives_its_optimum_in_any_numbering(corpus, seed):
    graph = nx_mct.read_graph(corpus / "applied/ego-1912.gr.gz")
    task = soak_large.Task(graph, None, complement=True)
    result = soak_large.solve_shuffled(task, np.random.default_rng(seed), threads=1)
    assert (result.weight, result.optimal) == (124, True)


@pytest.mark.parametrize("folder", ["applied", "structured", "independent", "colouring"])
def test_a_sample_of_the_corpus_keeps_its_bounds_when_shuffled(corpus, folder):
    names, tally = soak_large.corpus_rows(corpus), collections.Counter()
    for name in [name for name in names if name.startswith(folder)][:: 2 if folder == "applied" else 8]:
        soak_large.run_file(corpus, name, range(1), tally, most_work=10_000_000)
    assert tally["cases"] >= 3
