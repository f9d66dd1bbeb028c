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
    read_checkpoint,
    searches_in,
    solve_for,
    sparse,
    start_python,
    weighted,
    write_checkpoint,
    write_dimacs,
)

import nx_mct
from nx_mct.search import checkpoint, kernels
from nx_mct.search.clique import engine
from nx_mct.search.state import dump_lists, load_lists

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or files")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.ckpt"


def stopped(kind, path):
    """Leaves an unfinished search in the file."""
    case = case_of(kind)
    assert not solve_for(150_000, case.G, **case.options, checkpoint=path).optimal
    assert searches_in(read_checkpoint(path))
    return case


def saved_work(path):
    return sum(search["work"] for _, search in searches_in(read_checkpoint(path))) if path.exists() else 0


def assert_refused(path, reason, G, **options):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"{re.escape(path.name)}.*{reason}"):
        nx_mct.solve(G, **options, checkpoint=path)
    assert path.read_bytes() == before
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_in_many_sittings_reaches_the_optimum(kind, path, monkeypatch):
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
    assert solve_for(1, G, complement=True, checkpoint=path).weight >= first.weight > unsearched.weight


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
    ((_, before),) = searches_in(read_checkpoint(path))
    solve_for(1, case.G, checkpoint=path)
    ((_, after),) = searches_in(read_checkpoint(path))
    assert after["work"] > before["work"]
    assert np.array_equal(after["state"]["order"], before["state"]["order"])
    assert not after["state"]["resort"]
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


def test_finished_components_are_not_searched_again(path, monkeypatch):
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
    before, answer = path.read_bytes(), read_checkpoint(path)["answer"]
    result = nx_mct.solve(case.G, time_limit=0, checkpoint=path)
    case.check(result)
    assert (result.weight, hex(result.upper_bound)) == (len(answer["vertices"]), answer["upper_bound"])
    write_checkpoint(path, read_checkpoint(path) | {"answer": answer})
    assert path.read_bytes() == before


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_any_exception_saves_the_search(error, path):
    def progress(_):
        raise error

    with pytest.raises(error):
        nx_mct.solve(endless(), progress=progress, checkpoint=path)
    assert saved_work(path) > 0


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
        (rb"checkpoint 3", b"checkpoint 4", "later version"),
        (rb'\{"problem"', b'["problem"', "header"),
        (rb'"searched"', b'"other"', "searched is missing"),
        (rb'"pieces": \[', b'"pieces": [3, ', "missing or wrong"),
        (rb'"length": \d+', b'"length": 99999', "length"),
        (rb'"length": \d+', b'"length": 1', "left over"),
        (rb'"array": "int32"', b'"array": "object"', "no known type"),
        (rb'"work": \d+', b'"work": -1', "work is out of range"),
        (rb'"unit": 1', b'"unit": 2', "unit"),
        (rb'"resort": true', b'"resort": 1', "resort"),
        (rb'"resort": true, ', b"", "resort"),
        (rb'"engine": "\w+"', b'"engine": "\\\\u001b[2J"', "engine"),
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


def with_part(taken, allowed, branches=()):
    """The three are places in the search's order."""

    def change(state):
        order, part = np.append(state["order"], np.int32(10**6)), state["subproblems"]
        for lists, name, places in (
            (part, "taken", taken),
            (part, "allowed", allowed),
            (state, "branches", branches),
        ):
            lists[name] = dump_lists([*load_lists(lists, name, 10**6), order[list(places)]])
        part["bounds"], part["portions"] = np.append(part["bounds"], 99), np.append(part["portions"], 0.5)
        state["stacks"] = np.append(state["stacks"], np.int32(1))

    return change


def with_field(name, change):
    return lambda state: state.update({name: change(state[name])})


FAULTS = [
    (with_field("order", lambda order: order + 10**6), "range"),
    (with_field("order", lambda order: order // 2), "repeated"),
    (with_field("order", lambda order: order[:0]), "no work"),
    (with_field("stacks", lambda heights: np.append(heights, np.int32(1))), "stacks"),
    (with_part([], [1, -1]), "range"),
    (with_part([1], [1]), "repeated"),
    (with_part([], [*range(150), 0]), "size"),
    (with_part([], [1, 2, 3], [3, 2]), "branches"),
    (with_part([], [1, 2, 3], [4]), "branches"),
    (with_part(range(140, 149), [1]), "not joined"),
    (with_part([149], range(15)), "not joined"),
]


@pytest.mark.parametrize(
    ("kind", "change", "reason"),
    [
        *((kind, *fault) for kind in (dense, sparse) for fault in FAULTS),
        (sparse, with_field("sweeps", lambda ends: ends + 10**6), "range"),
        (sparse, with_field("sweeps", lambda ends: ends * 0), "sweep"),
    ],
)
def test_impossible_work_never_reaches_the_kernel(kind, change, reason, path):
    G = stopped(kind, path).G
    contents = read_checkpoint(path)
    change(searches_in(contents)[0][1]["state"])
    write_checkpoint(path, contents)
    assert_refused(path, reason, G)


@pytest.mark.parametrize(("members", "reason"), [(range(20), "not a solution"), ([-1], "range")])
@pytest.mark.parametrize("of_piece", [False, True])
def test_a_false_solution_is_refused(of_piece, members, reason, path):
    G = stopped(dense, path).G
    contents = read_checkpoint(path)
    (problem,) = contents["searched"].values()
    outcome = problem["pieces"][0]["outcome"] if of_piece else contents["answer"]
    outcome.update(vertices=vertices(*members), upper_bound=hex(20))
    write_checkpoint(path, contents)
    assert_refused(path, reason, G)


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
    assert not searches_in(read_checkpoint(path))
    assert path.stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir(path.parent)) == ["link", path.name]


SAVING_OFTEN = """
import sys, numpy, nx_mct
from nx_mct import tuning
from nx_mct.search import checkpoint
save_if_due = checkpoint.Checkpoint.save_if_due
def telling(self, record):
    save_if_due(self, record)
    pieces = [piece for saved in self._recalled.values() for piece in saved.pieces.values()]
    print(sum(search.work for piece in pieces for search in piece.searches.values()), flush=True)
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
