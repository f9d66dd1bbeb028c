"""The `nx-mct` command."""

import dataclasses
import io
import json
import os
import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from support.graph_files import dimacs, lines

import nx_mct
from nx_mct import cli
from nx_mct.command import arguments
from nx_mct.search import kernels

COMMAND = [sys.executable, "-m", "nx_mct"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals and pipes")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graphs")
    kite = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5)]
    hard = [(u + 1, v + 1) for u, v in nx.gnp_random_graph(500, 0.9, seed=1).edges]
    turan = [(u + 1, v + 1) for u, v in combinations(range(60), 2) if u // 3 != v // 3]
    files = {
        "kite.clq": dimacs(5, kite),
        "weighted.clq": dimacs(5, kite) + lines("n 5 10"),
        "bad.clq": dimacs(3, kite),
        "hard.clq": dimacs(500, hard),
        "many.clq": dimacs(60, turan),
        "two.g6": lines("Bw", "Bg"),
        "deals.csv": lines("day,buyer,seller", "1,7,8", "1,8,9", "2,7,9"),
        "scores.csv": lines(
            "p,q,n,r", *(f"{u},{v},{u + v},{(v - 2 * u) / 4}" for u, v in combinations(range(5), 2))
        ),
        "people.csv": lines("id,weight", "7,1", "8,5", "9,1", "10,2"),
        "koi8.csv": "Иван,Оля\n".encode("koi8-r"),
        "names.csv": lines("source,target", 'Zoë,"Lee, Ann"', '"Lee, Ann",\x1b[2J', "\x1b[2J,Zoë", "Zoë,Bo"),
    }
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return folder


@pytest.fixture
def run(folder, capsys, monkeypatch):
    monkeypatch.chdir(folder)

    def run(*words):
        try:
            status = cli.main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def start(folder):
    processes = []

    def start(*words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": folder, **options}
        processes.append(subprocess.Popen([*COMMAND, *words], **options))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


def records(out):
    return [json.loads(line) for line in out.splitlines()]


def test_a_proven_result_goes_to_standard_output(run):
    status, out, err = run("weighted.clq")
    assert (status, err) == (0, "")
    assert out.startswith(
        "graph:   weighted.clq, 5 nodes, 6 edges, read as DIMACS\n"
        "clique:  2 nodes of weight 11, proven maximum\n"
        "nodes:   4 5\n"
    )


@pytest.mark.parametrize("columns", ["buyer,seller", "2,1", '"seller", 1'])
def test_the_graph_line_names_the_columns_that_were_read(run, columns):
    _, out, _ = run("deals.csv", "--columns", columns)
    assert "3 nodes, 3 edges, read as an edge list in columns 'buyer' and 'seller'\n" in out


def test_each_graph_of_a_file_gets_a_result(run):
    status, out, _ = run("two.g6", "--json")
    assert (status, [(r["graph"], r["weight"]) for r in records(out)]) == (0, [(1, 3), (2, 2)])
    assert "graph:   two.g6, graph 2, 3 nodes, 2 edges, read as graph6\n" in run("two.g6")[1]
    assert run("two.g6", "--all")[1] == "graph 1: 0 1 2\ngraph 2: 0 1\ngraph 2: 1 2\n"
    status, out, err = run("two.g6", "--checkpoint", "c")
    assert (status, out) == (2, "") and "the file has several" in err


def test_json_has_the_file_and_the_fields_of_a_result(run):
    (record,) = records(run("--json", "kite.clq")[1])
    assert list(record) == ["file", *(field.name for field in dataclasses.fields(nx_mct.Result))]
    assert (record["weight"], record["upper_bound"], record["optimal"]) == (3, 3, True)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("weighted.clq --unweighted", {"weight": 3}),
        ("weighted.clq --independent-set", {"weight": 11}),
        ("kite.clq --complement --containing 4", {"nodes": [1, 4]}),
        ("kite.clq --containing 2,4", {"nodes": [2, 3, 4]}),
        ("kite.clq --containing 5 --containing 4", {"nodes": [4, 5]}),
        ("scores.csv --score r --min-score 1", {"nodes": [0, 4]}),
        ("scores.csv --score 3 --max-score -0.5", {"nodes": [3, 4]}),
        ("scores.csv --score r --min-score 0.25 --absolute", {"weight": 4}),
        ("deals.csv --columns 1,2 --nodes people.csv --independent-set", {"nodes": [8, 10], "weight": 7}),
        ("deals.csv --columns 1,2 --bipartite", {"weight": 2}),
        ("koi8.csv --encoding koi8-r", {"nodes": ["Иван", "Оля"]}),
        ("kite.clq --algorithm mcs --no-tuned", {"weight": 3, "algorithm": "mcs"}),
    ],
)
def test_flags_change_the_problem(run, words, expected):
    status, out, _ = run("--json", *words.split())
    assert status == 0
    assert records(out)[0].items() >= expected.items()


def test_each_flag_reaches_solve(run, monkeypatch):
    result, seen = nx_mct.solve(nx.path_graph(2)), {}
    monkeypatch.setattr(nx_mct, "solve", lambda G, **options: seen.update(options) or result)
    flags = "--threads 3 --seed 7 --time-limit 1.5 --stop-at 2 --initial 1,2 --checkpoint c --tuned kite.clq"
    assert run(*flags.split())[0] == 0
    expected = {
        "threads": 3,
        "seed": 7,
        "time_limit": 1.5,
        "stop_at": 2,
        "initial": [1, 2],
        "checkpoint": "c",
    }
    assert seen == {**expected, "tuned": True, "weight": None, "complement": False}


def test_the_scheduler_becomes_a_client_that_is_closed_afterwards(run, monkeypatch):
    distributed = pytest.importorskip("distributed")
    result, seen = nx_mct.solve(nx.path_graph(2)), []
    monkeypatch.setattr(
        nx_mct, "solve", lambda G, client, **_: seen.append((client, client.status)) or result
    )
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        assert run("--scheduler", cluster.scheduler_address, "kite.clq")[0] == 0
    ((client, status),) = seen
    assert (status, client.status) == ("running", "closed")


def test_labels_stay_text_and_can_be_named(run):
    status, out, _ = run("names.csv", "--containing", "Lee, Ann")
    assert status == 0
    assert 'nodes:   Zoë "Lee, Ann" \\x1b[2J\n' in out
    assert records(run("names.csv", "--json")[1])[0]["nodes"] == ["Zoë", "Lee, Ann", "\x1b[2J"]


def test_a_narrow_encoding_loses_no_result(run, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        assert cli.main(["names.csv"]) == 0
    assert b"Zo\\xeb" in stream.buffer.getvalue()


def test_bad_files_get_a_line_each_and_the_others_still_run(run):
    status, out, err = run("bad.clq", "--json", "absent.clq", "kite.clq", "hard.clq", "--stop-at", "5")
    assert status == 2
    assert [record["file"] for record in records(out)] == ["kite.clq", "hard.clq"]
    assert err == (
        "nx-mct: bad.clq, line 6: vertex 4 is out of range: the header allows 1 to 3\n"
        "nx-mct: absent.clq: No such file or directory\n"
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "give a FILE"),
        ("- -", "only once"),
        ("scores.csv", "(--min-score 0.5 --score r)"),
        ("scores.csv --absolute", "--absolute needs --min-score or --max-score"),
        ("kite.clq --min-score 1", "are for tables and matrices"),
        ("deals.csv --columns 1,2 --nodes absent.csv", "absent.csv: No such file"),
        ("deals.csv --columns buyer", "must be two names or positions"),
        ("kite.clq --vertex-cover --independent-set", "does not go with --independent-set"),
        ("kite.clq --vertex-cover --verify c", "does not go with --verify"),
        ("kite.clq --vertex-cover --at-least 0", "does not go with --at-least"),
        ("kite.clq --vertex-cover --initial 2,3", "it has neither 4 nor 5"),
        ("kite.clq --threads 0", "--threads: must be a whole number"),
        ("kite.clq --time-limit nan", "--time-limit: must be a number"),
        ("kite.clq --format excel", "format must be one of"),
        ("kite.clq --weight mass", "no attribute 'mass'"),
        ("kite.clq --containing 9", "--containing has '9'"),
        ("kite.clq --containing 1,5", "kite.clq: containing is not a clique"),
        ("kite.clq --within 1", "--within needs --all"),
        ("kite.clq --all --seed 0", "--all does not go with --seed"),
        ("kite.clq --count --vertex-cover", "--vertex-cover does not go with --count"),
        ("kite.clq --top 0", "1 or more"),
        ("kite.clq --top 2 --count", "--top does not go with --count"),
        ("kite.clq --count --weight mass", "--count does not go with --weight"),
        ("kite.clq --count --plot a.png", "--count does not go with --plot"),
        ("kite.clq kite.clq --checkpoint c", "one FILE at a time"),
        ("kite.clq --plot a.png --checkpoint a.png", "overwrite the checkpoint"),
        ("kite.clq --plot picture.doc", "must end in .png"),
        ("kite.clq --plot absent/picture.png", "folder does not exist"),
    ],
)
def test_wrong_usage_gets_one_line_and_status_2(run, words, message):
    status, out, err = run(*words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("flag", "module", "extra"),
    [("--plot=a.png", "matplotlib.backend_bases", "plot"), ("--scheduler=a", "distributed", "dask")],
)
def test_a_missing_extra_is_named(run, monkeypatch, flag, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    status, out, err = run("kite.clq", flag)
    assert (status, out) == (2, "")
    assert f"nx-mct[{extra}]" in err


def test_a_time_limit_prints_the_best_and_a_bound_with_status_3(run):
    status, out, err = run("hard.clq", "--time-limit", "0.1")
    assert (status, err) == (3, "")
    assert "not proven: the maximum is at most" in out


def test_all_lists_every_optimum(run):
    assert sorted(run("--all", "kite.clq")[1].splitlines()) == ["1 2 3", "2 3 4"]
    assert sorted(run("--all", "--independent-set", "kite.clq")[1].splitlines()) == [
        "1 4",
        "1 5",
        "2 5",
        "3 5",
    ]
    found = records(run("--all", "--json", "--within", "8", "weighted.clq")[1])
    assert sorted((r["weight"], r["nodes"]) for r in found) == [(3, [1, 2, 3]), (3, [2, 3, 4]), (11, [4, 5])]


def test_a_time_limit_ends_a_list_and_the_next_file_runs(run):
    status, out, err = run("--all", "many.clq", "kite.clq", "--time-limit", "0.3")
    assert (status, err) == (3, "nx-mct: many.clq: the time limit ended the list early\n")
    assert out.count("kite.clq: ") == 2


def test_top_lists_the_best_first(run):
    assert run("--top", 5, "weighted.clq", "--threads", 2) == (0, "4 5\n1 2 3\n2 3 4\n", "")
    found = records(run("--top", 1, "--json", "--complement", "--containing", 1, "weighted.clq")[1])
    assert found == [{"file": "weighted.clq", "nodes": [1, 5], "weight": 11}]


def test_top_lists_the_lightest_covers(run):
    assert run("--top", 1, "--vertex-cover", "--containing", 1, "weighted.clq")[1] in ("1 2 4\n", "1 3 4\n")


def test_count_prints_each_size_and_its_number(run):
    assert run("--count", "weighted.clq") == (0, "0 1\n1 5\n2 6\n3 2\n", "")
    found = records(run("--count", "--json", "--independent-set", "kite.clq", "many.clq")[1])
    assert found == [
        {"file": "kite.clq", "counts": [1, 5, 4]},
        {"file": "many.clq", "counts": [1, 60, 60, 20]},
    ]


def test_a_count_may_have_more_digits_than_python_prints(run, monkeypatch):
    monkeypatch.setattr(nx_mct, "count_cliques", lambda *_, **__: [10**5000])
    assert run("--count", "kite.clq") == (0, f"0 1{'0' * 5000}\n", "")


@pytest.mark.parametrize(("flags", "noun"), [("--top 3", "list"), ("--count", "count"), ("--all", "list")])
def test_nothing_unproven_is_listed_or_counted(run, flags, noun):
    complaint = f"nx-mct: hard.clq: the time limit ended the {noun} early\n"
    assert run(*flags.split(), "hard.clq", "--time-limit", 0.05) == (3, "", complaint)


def test_plot_saves_a_picture(run, tmp_path):
    assert run("names.csv", "--plot", tmp_path / "a.png")[::2] == (0, "")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_version_names_the_kernel(run, kernel):
    assert run("--version") == (0, f"nx-mct {nx_mct.__version__} ({kernel} kernel)\n", "")


def test_a_wrong_kernel_is_named(run, monkeypatch):
    monkeypatch.setenv("NX_MCT_KERNEL", "fastest")
    status, _, err = run("kite.clq")
    assert status == 2
    assert kernels.available()[0] in err


def test_the_help_has_examples_and_the_docs_have_every_flag(run):
    status, out, _ = run("--help")
    assert status == 0
    assert "examples:" in out
    page = (Path(__file__).parents[2] / "docs" / "command.md").read_text(encoding="utf-8")
    for action in arguments._parser()._actions:
        assert action.dest in ("files", "help") or f"`{action.option_strings[-1]}" in page


def test_a_pipe_is_read(start, folder):
    process = start("-", "--json", stdin=subprocess.PIPE)
    out, err = process.communicate((folder / "weighted.clq").read_bytes(), timeout=120)
    assert (process.returncode, err, records(out)[0]["nodes"]) == (0, b"", [4, 5])


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_prints_the_best_and_a_bound_and_skips_the_other_files(start, name):
    # A shell's background jobs, which the tests may be, inherit an ignored SIGINT.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start("hard.clq", "kite.clq", "--json", "--progress", "--threads", "1")
    signal.signal(signal.SIGINT, previous)
    assert b"at most" in process.stderr.readline()
    process.send_signal(getattr(signal, name))
    out, err = process.communicate(timeout=120)
    (record,) = records(out)
    assert (process.returncode, record["optimal"]) == (3, False)
    assert 0 < len(record["nodes"]) == record["weight"] < record["upper_bound"]
    assert b"Traceback" not in err


def test_a_closed_pipe_is_quiet(start):
    process = start("--all", "many.clq")
    assert len(process.stdout.readline().split()) == 20
    process.stdout.close()
    assert (process.wait(timeout=120), process.stderr.read()) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a full device")
def test_a_full_disk_is_a_failure_with_one_line(start):
    with open("/dev/full", "w") as full:
        process = start("kite.clq", stdout=full)
    _, err = process.communicate(timeout=120)
    assert (process.returncode, err.count(b"\n")) == (1, 1)
    assert b"cannot write the result" in err
