"""The benchmark command, on a corpus of one graph and with scripts in place of the peers."""

import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-in peers are shell scripts")


@pytest.fixture
def folder(tmp_path):
    edges = [f"e {u + 1} {v + 1}\n" for u, v in nx.karate_club_graph().edges()]
    (tmp_path / "karate.clq").write_text(f"p edge 34 {len(edges)}\n" + "".join(edges))
    (tmp_path / "index.tsv").write_text("file\toptimum\tgroup\nkarate.clq\t5\ttiny\n")
    return tmp_path


def add_peer(folder, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


def command(folder, *arguments):
    path = Path(__file__).parents[1] / "benchmarks"
    return subprocess.run([sys.executable, path, *arguments], cwd=folder, capture_output=True, text=True)


def benchmark(folder, *arguments):
    common = "--corpus", ".", "--programs", ".", "--repeats", "1", "--save", "rows.jsonl"
    process = command(folder, *arguments, *common)
    return process, [json.loads(line) for line in (folder / "rows.jsonl").read_text().splitlines()]


def by_solver(rows):
    return {row["solver"]: row for row in rows}


def table(process, title):
    """{first cell: {heading: cell}}"""
    lines = process.stdout.partition(f"\n{title}\n\n")[2].partition("\n\n")[0].splitlines()
    headings, _, *cells = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return {line[0]: dict(zip(headings, line, strict=True)) for line in cells}


def test_a_wrong_peer_fails_the_run_and_the_right_one_is_compared_and_drawn(folder):
    add_peer(folder, "momc", "echo Max_CLQ 4")
    add_peer(folder, "glasgow", "echo omega = 5; echo runtime = 2500")
    process, rows = benchmark(
        folder, "run", "tiny", "--with", "peers", "threads", "checkpoint", "given", "steps"
    )
    rows = by_solver(rows)
    assert process.returncode == 1
    assert "wrong: momc gave 4 on karate\n" in process.stderr
    assert {rows[solver]["weight"] for solver in ("nx-mct", "threads", "given", "untuned mcs")} == {5}
    line = table(process, "tuning: best peer over ours")["tiny"]
    assert (line["which"], line["time"]) == ("glasgow", f"{2.5 / rows['nx-mct']['seconds']:,.0f}x")
    assert command(folder, "report", "rows.jsonl", "--chart", "chart.svg").stdout == process.stdout
    assert "x glasgow" in (folder / "chart.svg").read_text()


def test_the_peers_of_independent_sets_are_read_and_a_clique_solver_gets_the_complement(folder):
    (folder / "index.tsv").write_text("file\toptimum\tgroup\nkarate.clq\t20\tindependent\n")
    add_peer(folder, "wegotyoucovered", "echo seconds 2.5; echo VC size: 14")
    add_peer(folder, "struction", "echo weighted,34,78,19,0.1,0.01,0,0,0,0.1")
    add_peer(folder, "momc", f'grep -q "p edge 34 {34 * 33 // 2 - 78}" "$1" && echo Max_CLQ 20')
    process, rows = benchmark(folder, "run", "karate", "--with", "peers", "highs")
    rows = by_solver(rows)
    assert process.returncode == 1
    assert "wrong: struction gave 19 on karate\n" in process.stderr
    assert {rows[solver]["weight"] for solver in ("nx-mct", "wegotyoucovered", "momc", "highs")} == {20}


def test_only_named_peers_run_and_a_cut_off_is_a_lower_bound(folder):
    add_peer(folder, "momc", "exec sleep 60")
    add_peer(folder, "glasgow", "echo omega = 5")
    process, rows = benchmark(folder, "run", "tiny", "--with", "momc", "--cutoff", "0.5")
    assert {row["solver"]: row["status"] for row in rows} == {"nx-mct": "ok", "momc": "cut"}
    assert table(process, "tuning: best peer over ours")["tiny"]["time"].startswith(">")


def test_an_install_agrees_with_itself_on_every_job(folder):
    jobs = [f"{job}:blocks-400" for job in ("optima", "top", "certify", "progress")]
    names = "maximal:attachment-40", "count:blocks-100", *jobs
    process, rows = benchmark(folder, "run", "blocks-400", *names, "--other", sys.executable)
    assert process.returncode == 0, process.stderr
    assert all(row["status"] == "ok" and row["work"] > 0 for row in rows)
    line = table(process, "checking: other install over ours")["all of checking"]
    assert (line["work"], line["same branches"]) == ("1.00x", "7 of 7")


def test_each_set_has_a_mean_of_its_own_and_a_verdict(folder):
    for name, seconds in ("new", [1, 1, 1]), ("old", [2, 8, 0.5]):
        rows = [
            {
                "set": side,
                "family": graph,
                "graph": graph,
                "seed": 1,
                "solver": "nx-mct",
                "seconds": each,
                "work": 1,
            }
            for side, graph, each in zip(["tuning", "tuning", "checking"], "abc", seconds, strict=True)
        ]
        (folder / f"{name}.jsonl").write_text("\n".join(map(json.dumps, rows)))
    process = command(folder, "report", "new.jsonl", "--other", "old.jsonl")
    for side, mean, verdict in ("tuning", "4.00x", "met"), ("checking", "0.500x", "**missed**"):
        assert table(process, f"{side}: other install over ours")[f"all of {side}"]["time"] == mean
        [line] = table(process, f"{side}: targets, on the graphs of this run").values()
        assert line["verdict"] == verdict


def test_the_regret_is_against_the_quickest_engine(folder):
    process, rows = benchmark(folder, "run", "cubic-120", "--with", "engines")
    ours, *alone = rows
    best = min((row for row in alone if row["status"] == "ok"), key=lambda row: row["processor"])
    line = table(process, "tuning: regret, ours over the best engine")["cubic"]
    assert best["solver"].startswith(line["which"])
    assert float(line["time"].removesuffix("x")) == pytest.approx(
        ours["processor"] / best["processor"], rel=0.01
    )


def test_an_ablation_skips_the_fields_that_a_search_does_not_read(folder):
    fields = "first_bound", "classes_to_sort=1000", "work_before_cluster"
    process, rows = benchmark(folder, "ablate", "geometric20-400", "--fields", *fields)
    assert [row["solver"] for row in rows] == ["nx-mct", "first_bound=False", "classes_to_sort=1000"]
    assert rows[2]["branches"] > rows[0]["branches"]
    assert "geometric20" in table(process, "checking: classes_to_sort=1000 over ours")


def test_a_suite_gives_a_line_for_each_function(folder):
    process, _ = benchmark(folder, "run", "igraph-calls")
    assert table(process, "igraph-calls: igraph over ours")["clique_number"]["graphs"] == "12"
