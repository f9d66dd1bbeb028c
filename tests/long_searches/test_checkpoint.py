import errno
import hashlib
import itertools
import json
import os
import random
import re
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support.oracles import igraph_clique_number
from support.stoppable import (
    KINDS,
    case_of,
    components,
    dense,
    endless,
    random_matrix,
    sample_graph,
    solve_for,
    sparse,
    start_python,
    weighted,
    write_dimacs,
)

import nx_mct
from nx_mct.search import checkpoint, kernels
from nx_mct.search.checkpoint.format import decode, encode
from nx_mct.search.clique import engine
from nx_mct.search.clique.stored import pack, unpack
from nx_mct.search.clique.subproblem import Subproblem, Sweep

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or files")
SAMPLES = Path(__file__).parent / "checkpoints"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.ckpt"


def stopped(kind, path):
    """Leaves an unfinished search in the file."""
    case = case_of(kind)
    assert not solve_for(150_000, case.G, **case.options, checkpoint=path).optimal
    assert any(len(entry.state.names) for entry in decode(path.read_bytes()).entries.values())
    return case


def saved_work(path):
    return sum(entry.work for entry in decode(path.read_bytes()).entries.values()) if path.exists() else 0


def assert_refused(path, reason, G, **options):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"{re.escape(path.name)}.*{reason}"):
        nx_mct.solve(G, **options, checkpoint=path)
    assert path.read_bytes() == before
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_in_many_sittings_reaches_the_optimum(kind, path, monkeypatch, tune):
    tune(work_worth_saving=0)
    case, results = case_of(kind), []
    choose = random.Random(0).choice
    while not results or not results[-1].optimal:
        assert len(results) < 200
        monkeypatch.setenv("NX_MCT_KERNEL", choose(kernels.available()))
        options = {"threads": choose([1, 3]), "algorithm": choose(["k5_mct", "k5_mcs2", "k5_mcs1", "mcs"])}
        results.append(solve_for(80_000, case.G, **case.options, **options, checkpoint=path))
        case.check(results[-1])
    weights, bounds = [r.weight for r in results], [r.upper_bound for r in results]
    assert len(results) > 2
    assert weights == sorted(weights)
    assert bounds == sorted(bounds, reverse=True)


@pytest.mark.parametrize("seed", range(6))
def test_sittings_lose_no_part_when_only_the_search_can_find_the_clique(seed, path):
    G = nx.gnp_random_graph(130, 0.6, seed=seed)
    while not (result := solve_for(1, G, algorithm="mcs", checkpoint=path)).optimal:
        pass
    assert result.weight == igraph_clique_number(G)


def test_a_local_search_for_an_independent_set_is_saved_as_it_goes(path, monkeypatch, tune):
    def unsaved_at_the_end(store, solver, problem, run):
        store._begin(problem, run.meter.deadline)
        return solver(problem, run)

    tune(seconds_between_saves=(0, 0))
    # As if it were killed before its last save.
    monkeypatch.setattr(checkpoint.Checkpoint, "resume", unsaved_at_the_end)
    G = nx.random_regular_graph(5, 6000, seed=1)
    G.add_edges_from((v, -1 - v) for v in range(100))  # so that the saved set is of a reduced graph
    unsearched = solve_for(1, G, complement=True)
    first = solve_for(50_000_000, G, complement=True, checkpoint=path)
    assert solve_for(1, G, complement=True, checkpoint=path).weight == first.weight > unsearched.weight


def test_sittings_repeat_no_work(path):
    G = random_matrix(220, 0.7)
    whole = nx_mct.solve(G)
    sittings = [solve_for(8_000_000, G, initial=whole.nodes, checkpoint=path)]
    while not sittings[-1].optimal:
        sittings.append(solve_for(8_000_000, G, checkpoint=path))
    assert len(sittings) > 2
    assert sum(sitting.branches for sitting in sittings) < 1.2 * whole.branches


def test_a_search_that_changed_its_order_resumes_in_that_order(path, monkeypatch):
    prepare, order = engine.prepare, np.random.default_rng(0).permutation(150).astype(np.int32)

    def reordered(*arguments):
        instance, best = prepare(*arguments)
        return replace(instance.restricted(order), resort=False), best

    monkeypatch.setattr(engine, "prepare", reordered)
    case = stopped(dense, path)
    (before,) = decode(path.read_bytes()).entries.values()
    solve_for(1, case.G, checkpoint=path)
    (after,) = decode(path.read_bytes()).entries.values()
    assert after.work > before.work
    assert (after.state.names.tolist(), after.state.switches["resort"]) == (
        before.state.names.tolist(),
        False,
    )
    assert nx_mct.clique_number(case.G, checkpoint=path) == case.optimum


@pytest.mark.parametrize("kind", [dense, sparse])
def test_resuming_does_not_depend_on_how_a_release_prepares(kind, path, monkeypatch):
    case = stopped(kind, path)
    monkeypatch.delattr(engine, "prepare")
    assert nx_mct.clique_number(case.G, checkpoint=path) == case.optimum


def test_a_search_by_symmetry_resumes(path):
    words = [word for word in range(2**12) if word.bit_count() == 4]
    G = nx.Graph((u, v) for u in words for v in words if (u ^ v).bit_count() >= 6)
    sittings = 1
    while not (result := solve_for(1_500_000, G, checkpoint=path)).optimal:
        sittings += 1
    assert sittings > 1
    assert result.weight == 9  # the packing number of quadruples on 12 points


def test_finished_components_are_not_searched_again(path, monkeypatch, tune):
    tune(work_worth_saving=0)
    case, prepared, prepare = case_of(components), [], engine.prepare
    monkeypatch.setattr(engine, "prepare", lambda *arguments: prepared.append(1) or prepare(*arguments))
    while not solve_for(100_000, case.G, complement=True, checkpoint=path).optimal:
        pass
    assert len(prepared) == 3


@pytest.mark.parametrize("kind", KINDS)
def test_a_finished_search_leaves_its_answer(kind, path):
    case = case_of(kind)
    first = nx_mct.solve(case.G, **case.options, checkpoint=path)
    again = nx_mct.solve(case.G, **case.options, checkpoint=str(path))
    assert first.weight == case.optimum
    assert (again.nodes, again.optimal, again.branches) == (first.nodes, True, 0)
    assert path.stat().st_size < 1000


@pytest.mark.parametrize("n", [0, 1, 5])
def test_graphs_without_edges_can_be_saved(n, path):
    assert [nx_mct.clique_number(nx.empty_graph(n), checkpoint=path) for _ in range(2)] == [min(n, 1)] * 2


def test_a_search_ended_by_stop_at_goes_on_to_its_proof(path):
    case = case_of(dense)
    assert not nx_mct.solve(case.G, stop_at=3, checkpoint=path).optimal
    assert nx_mct.solve(case.G, stop_at=3, checkpoint=path).branches == 0
    assert nx_mct.clique_number(case.G, checkpoint=path) == case.optimum


def test_a_stop_while_resuming_keeps_what_was_saved(path):
    case = stopped(dense, path)
    before = decode(path.read_bytes())
    result = nx_mct.solve(case.G, time_limit=0, checkpoint=path)
    case.check(result)
    assert (result.weight, result.upper_bound) == (len(before.answer.vertices), before.answer.upper_bound)
    after = decode(path.read_bytes())
    assert encode(after._replace(answer=before.answer)) == encode(before)
    assert after.answer.vertices.tolist() == before.answer.vertices.tolist()


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_any_exception_saves_the_search(error, path):
    def progress(_):
        raise error

    with pytest.raises(error):
        nx_mct.solve(endless(), progress=progress, checkpoint=path)
    assert saved_work(path) > 0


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


def test_another_problem_is_refused(path):
    G, options, _ = stopped(weighted, path)
    H = G.copy()
    H.remove_edge(*next(iter(G.edges)))
    assert_refused(path, "another graph", H, **options)
    assert_refused(path, "weights differ", G)
    assert_refused(path, "weights differ", G, weight=[*options["weight"][:-1], 1])
    assert_refused(path, "independent set", G, **options, complement=True)
    assert_refused(path, "containing", G, **options, containing=[0])


def test_the_same_graph_in_another_form_resumes(path):
    case = stopped(dense, path)
    assert nx_mct.clique_number(nx.to_numpy_array(case.G), checkpoint=path) == case.optimum


def test_a_damaged_file_is_refused(path):
    G = stopped(dense, path).G
    whole = path.read_bytes()
    for at in [*range(1, 25), *range(25, len(whole), 37), len(whole) - 1]:
        for damaged in whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :], whole + whole[:at]:
            path.write_bytes(damaged)
            assert_refused(path, "damaged", G)


@pytest.mark.parametrize(("data", "reason"), [(b"", "empty"), (b"p edge 2 1\ne 1 2\n", "not a checkpoint")])
def test_another_kind_of_file_is_refused(data, reason, path):
    path.write_bytes(data)
    assert_refused(path, reason, nx.path_graph(2))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (rb"checkpoint 2", b"checkpoint 3", "later version"),
        (rb'\{"problem"', b'["problem"', "header"),
        (rb'"searches"', b'"other"', "header"),
        (rb'"shares": \[.*?\]', b'"shares": 3', "header"),
        (rb'"shares": \[', b'"shares": [0.5, ', "shares"),
        (rb'"shares": \[', b'"shares": [NaN, ', "share"),
        (rb'"names": \d+', b'"names": 99999', "length"),
        (rb'"names": \d+', b'"names": 1', "left over"),
        (rb'"work": \d+', b'"work": -1', "count"),
        (rb'"dense": true', b'"dense": 1', "flag"),
        (rb'"dense": true, ', b"", "flag"),
        (rb'"engine": "\w+"', b'"engine": "\\\\u001b[2J"', "engine"),
        (rb'"upper_bound": \d+', b'"upper_bound": 1', "contradicts"),
        (rb'"upper_bound": "\w+"', b'"upper_bound": "0x1"', "contradicts"),
        (rb'"upper_bound": "\w+"', b'"upper_bound": "many"', "not a number"),
    ],
)
def test_a_faulty_header_is_refused_despite_its_checksum(old, new, reason, path):
    G = stopped(dense, path).G
    body = re.sub(old, new, path.read_bytes()[:-32], count=1)
    path.write_bytes(body + hashlib.sha256(body).digest())
    assert_refused(path, reason, G)


def vertices(*numbers):
    return np.array(numbers, np.int32)


def with_part(*fields):
    part = Sweep(*fields, 0.5) if len(fields) == 2 else Subproblem(*fields, 0.5)

    def change(entry):
        unfinished, shares = pack([*unpack(entry.state.unfinished, entry.state.shares), (part,)])
        return entry._replace(state=entry.state._replace(unfinished=unfinished, shares=shares))

    return change


def with_state(field, change):
    return lambda entry: entry._replace(
        state=entry.state._replace(**{field: change(getattr(entry.state, field))})
    )


@pytest.mark.parametrize("kind", [dense, sparse])
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda entry: entry._replace(vertices=vertices(*range(9))), "not a clique"),
        (lambda entry: entry._replace(vertices=vertices(-1)), "range"),
        (with_state("names", lambda names: names + 10**6), "range"),
        (with_state("names", lambda names: names // 2), "repeated"),
        (with_state("names", lambda names: names[:0]), "no work"),
        (with_state("unfinished", lambda numbers: numbers[:-1]), "length"),
        (with_part(0, 10**6), "sweep"),
        (with_part(3, 3), "sweep"),
        (with_part(vertices(), vertices(1, 10**6), None), "range"),
        (with_part(vertices(1), vertices(1), None), "repeated"),
        (with_part(vertices(), vertices(*range(151)), None), "size"),
        (with_part(vertices(), vertices(1, 2, 3), vertices(3, 2)), "branches"),
        (with_part(vertices(), vertices(1, 2, 3), vertices(4)), "branches"),
        (with_part(vertices(*range(140, 149)), vertices(1), None), "not joined"),
        (with_part(vertices(149), vertices(*range(15)), None), "not joined"),
    ],
)
def test_impossible_work_never_reaches_the_kernel(kind, change, reason, path):
    G = stopped(kind, path).G
    contents = decode(path.read_bytes())
    entries = {key: change(entry) for key, entry in contents.entries.items()}
    path.write_bytes(b"".join(encode(contents._replace(entries=entries))))
    assert_refused(path, reason, G)


def test_a_false_answer_is_refused(path):
    G = stopped(dense, path).G
    contents = decode(path.read_bytes())
    false = contents.answer._replace(vertices=vertices(*range(20)), upper_bound=20)
    path.write_bytes(b"".join(encode(contents._replace(answer=false))))
    assert_refused(path, "not a solution", G)


def test_bad_options_fail_before_the_search(tmp_path):
    G = endless()
    with pytest.raises(FileNotFoundError, match=r"cannot write the checkpoint.*absent"):
        nx_mct.solve(G, checkpoint=tmp_path / "absent" / "file")
    with pytest.raises(ValueError, match="not a regular file"):
        nx_mct.solve(G, checkpoint=tmp_path)
    with pytest.raises(ValueError, match="must name a file"):
        nx_mct.solve(G, checkpoint="")
    with pytest.raises(TypeError, match="checkpoint must be a path"):
        nx_mct.solve(G, checkpoint=True)
    with pytest.raises(ValueError, match="checkpoint does not go with tuned=False"):
        nx_mct.solve(G, checkpoint=tmp_path / "file", tuned=False)
    assert not os.listdir(tmp_path)


def test_a_full_disk_loses_neither_the_last_checkpoint_nor_the_search(path, monkeypatch, tune):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    case = stopped(dense, path)
    before = path.read_bytes()
    tune(seconds_between_saves=(0, 0))
    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(RuntimeWarning, match="search.ckpt.*No space") as warned:
        assert nx_mct.clique_number(case.G, checkpoint=path) == case.optimum
    assert len(warned) == 1
    assert path.read_bytes() == before
    assert os.listdir(path.parent) == [path.name]


@posix_only
def test_a_save_keeps_links_and_permissions_and_removes_stale_drafts(path):
    case = stopped(dense, path)
    path.chmod(0o640)
    link = path.with_name("link")
    link.symlink_to(path)
    path.with_name(f".{path.name}.nx-mct-0123456789ab").write_bytes(b"half")
    nx_mct.solve(case.G, checkpoint=link)
    assert link.is_symlink()
    assert not decode(path.read_bytes()).entries
    assert path.stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir(path.parent)) == ["link", path.name]


SAVING_OFTEN = """
import sys, numpy, nx_mct
from nx_mct import tuning
from nx_mct.search import checkpoint
save_if_due = checkpoint.Checkpoint.save_if_due
def telling(self, record):
    save_if_due(self, record)
    print(sum(entry.work for entry in self._contents.entries.values()), flush=True)
checkpoint.Checkpoint.save_if_due = telling
with tuning.forced(seconds_between_saves=(0, 0)):
    nx_mct.solve(numpy.load("graph.npy"), checkpoint="search.ckpt", threads=2)
"""


def test_kill_9_at_random_moments_loses_only_what_came_after_the_last_save(path):
    G = random_matrix(230, 0.87)
    np.save(path.with_name("graph.npy"), G)
    delay = random.Random(0).uniform
    for _ in range(4):
        before = saved_work(path)
        with start_python("-c", SAVING_OFTEN, folder=path.parent) as child:
            told = [child.stdout.readline()]
            time.sleep(delay(0, 0.05))
            child.kill()
            told += child.stdout.read().split()
        assert saved_work(path) >= int(told[-1]) >= int(told[0]) > before
    assert nx_mct.clique_number(G, checkpoint=path) == nx_mct.clique_number(G)
    assert sorted(os.listdir(path.parent)) == ["graph.npy", path.name]


def test_a_long_search_is_saved_at_every_interval(path, tune):
    tune(seconds_between_saves=(0.05, 0.05))
    seen = set()

    def progress(_):
        seen.add(saved_work(path))
        if len(seen) > 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nx_mct.solve(endless(), progress=progress, time_limit=30, checkpoint=path)


@posix_only
@pytest.mark.parametrize("signal_name", ["SIGTERM", "SIGINT"])
def test_a_signal_makes_the_command_save_and_print_its_best(signal_name, path):
    graph = write_dimacs(endless(), path.with_name("hard.clq"))
    command = ["-m", "nx_mct", "--json", "--threads", 1, "--checkpoint", path, graph]
    with start_python(*command, "--progress", folder=path.parent) as child:
        try:
            child.stderr.read(1)
            child.send_signal(getattr(signal, signal_name))
            printed = json.loads(child.communicate(timeout=60)[0])
        finally:
            child.kill()
    assert child.returncode == 3
    assert len(printed["nodes"]) == printed["weight"] < printed["upper_bound"]
    work = saved_work(path)
    assert work > 0
    resumed = solve_for(1_000_000, nx_mct.read_graph(graph), checkpoint=path)
    assert printed["weight"] <= resumed.weight < resumed.upper_bound <= printed["upper_bound"]
    assert saved_work(path) > work


def test_a_second_search_is_refused_until_the_first_has_ended(path):
    graph = write_dimacs(endless(), path.parent / "graph.clq")
    command = "-m", "nx_mct", "--time-limit", 1, "--checkpoint", path, graph

    def intrude(_):
        with pytest.raises(BlockingIOError, match="another search is using the checkpoint"):
            solve_for(100_000, endless(), checkpoint=path)
        with start_python(*command, folder=path.parent) as child:
            assert "another search is using the checkpoint" in child.communicate()[1]
        assert child.returncode == 2
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nx_mct.solve(endless(), checkpoint=path, progress=intrude)
    assert not solve_for(1_000_000, endless(), checkpoint=path).optimal
    assert sorted(os.listdir(path.parent)) == ["graph.clq", path.name]


def test_no_lock_is_left_wherever_ctrl_c_strikes(path):
    def interrupted_at(line):
        lines = itertools.count()

        def trace(frame, event, _):
            if event == "line" and next(lines) == line:
                raise KeyboardInterrupt
            return trace if {"checkpoint", "filelock"} & {*Path(frame.f_code.co_filename).parts} else None

        previous = sys.gettrace()
        try:
            sys.settrace(trace)
            nx_mct.solve(nx.path_graph(3), checkpoint=path)
        except KeyboardInterrupt as interruption:
            return interruption  # its traceback keeps every object of the call alive, as a prompt does
        finally:
            sys.settrace(previous)
        return None

    nx_mct.solve(nx.path_graph(3), checkpoint=path)
    interruptions = []
    while interruption := interrupted_at(len(interruptions)):
        interruptions.append(interruption)
        assert nx_mct.solve(nx.path_graph(3), checkpoint=path).weight == 2
    assert len(interruptions) > 50


def test_long_names_that_differ_at_the_end_have_their_own_locks(tmp_path):
    def second(_):
        solve_for(100_000, endless(), checkpoint=tmp_path / ("n" * 100 + "2"))

    solve_for(100_000, endless(), checkpoint=tmp_path / ("n" * 100 + "1"), progress=second)
    assert len(os.listdir(tmp_path)) == 2


@posix_only
def test_a_disk_without_locks_still_takes_checkpoints(path, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", no_locks)
    stopped(dense, path)
    assert os.listdir(path.parent) == [path.name]
