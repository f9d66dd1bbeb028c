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


def command(folder, script, *arguments):
    path = Path(__file__).parents[1] / "benchmarks" / script
    return subprocess.run([sys.executable, path, *arguments], cwd=folder, capture_output=True, text=True)


def benchmark(folder, *arguments):
    common = "tiny", "--corpus", ".", "--programs", ".", "--repeats", "1", "--save", "rows.jsonl"
    process = command(folder, "run.py", *common, *arguments)
    rows = map(json.loads, (folder / "rows.jsonl").read_text().splitlines())
    return process, {row["solver"]: row for row in rows}


def test_a_wrong_peer_fails_the_run_and_the_right_one_is_compared_and_drawn(folder):
    add_peer(folder, "momc", "echo Max_CLQ 4")
    add_peer(folder, "glasgow", "echo omega = 5; echo runtime = 2500")
    process, rows = benchmark(folder, "--with", "peers", "shuffled", "threads", "kernels", "steps")
    assert process.returncode == 1
    assert "wrong optimum: momc gave 4 on karate\n" in process.stderr
    assert rows["glasgow"]["seconds"] == 2.5
    assert {rows[solver]["weight"] for solver in ("nx-mct", "shuffled", "2 threads", "untuned mcs")} == {5}
    assert f" {2.5 / rows['nx-mct']['seconds']:,.0f}x |" in process.stdout
    assert command(folder, "chart.py", "rows.jsonl", "--output", "chart.svg").returncode == 0
    assert "x glasgow" in (folder / "chart.svg").read_text()


def table_line(process, start):
    return next(line for line in process.stdout.splitlines() if line.startswith(f"| {start}"))


def test_the_peers_of_independent_sets_are_read_and_a_false_proof_fails_the_run(folder):
    (folder / "index.tsv").write_text("file\toptimum\tgroup\nkarate.clq\t20\tindependent\n")
    add_peer(folder, "wegotyoucovered", "echo seconds 2.5; echo VC size: 14")
    add_peer(folder, "struction", "echo weighted,34,78,19,0.1,1.5,0,0,0,0.1")
    options = "--corpus", ".", "--programs", ".", "--save", "rows.jsonl"
    process = command(folder, "vertex_cover.py", "karate", *options)
    rows = {row["solver"]: row for row in map(json.loads, (folder / "rows.jsonl").read_text().splitlines())}
    assert process.returncode == 1
    assert "wrong: struction gave 19 on karate\n" in process.stderr
    assert {rows[solver]["weight"] for solver in ("nx-mct", "wegotyoucovered", "highs")} == {20}
    assert rows["wegotyoucovered"]["seconds"] == 2.5
    assert "1 of 1" in table_line(process, "We prove what a peer proves")


def test_a_target_is_missed_where_a_saved_row_of_highs_is_faster(folder):
    process = command(
        folder, "packing.py", "jobs-10", "tracking-2-s5", "--seeds", "1", "--save", "rows.jsonl"
    )
    assert process.returncode == 0, process.stderr
    assert "2 of 2" in table_line(process, "We prove what HiGHS proves")
    rows = [json.loads(line) for line in (folder / "rows.jsonl").read_text().splitlines()]
    (folder / "rows.jsonl").write_text("\n".join(json.dumps(row | {"seconds": 1e-9}) for row in rows))
    process = command(folder, "packing.py", "jobs-10-s1", "--reuse", "rows.jsonl")
    assert "**missed**: jobs-10-s1" in table_line(process, "At most 2x slower")


def test_an_install_agrees_with_itself(folder):
    process = command(folder, "installs.py", sys.executable, "tiny", "--corpus", ".", "--each")
    assert table_line(process, "geometric mean").count("1 of 1") == 2


def test_only_named_peers_run_and_a_cut_off_is_a_lower_bound(folder):
    add_peer(folder, "momc", "exec sleep 60")
    add_peer(folder, "glasgow", "echo omega = 5")
    process, rows = benchmark(folder, "--with", "momc", "--cutoff", "0.5")
    assert process.returncode == 0
    assert {solver: row["status"] for solver, row in rows.items()} == {"nx-mct": "ok", "momc": "cut"}
    assert " >" in next(line for line in process.stdout.splitlines() if "geometric mean" in line)


def test_the_page_gets_each_commands_tables_and_is_left_alone_after_a_wrong_answer(folder):
    page = folder / "page.md"
    block = "<!-- run: run.py tiny --corpus . --programs PEERS --with momc -->\nstale\n<!-- end -->\n"
    page.write_text(f"Before\n{block}After\n")
    options = "--programs", ".", "--other", sys.executable, "--page", "page.md", "--keep"
    add_peer(folder, "momc", "echo Max_CLQ 4")
    assert command(folder, "page.py", *options, "kept").returncode == 1
    assert "stale" in page.read_text()
    add_peer(folder, "momc", "echo Max_CLQ 5")
    assert command(folder, "page.py", *options, "kept").returncode == 0
    text = page.read_text(encoding="utf-8")
    assert text.startswith("Before\n<!-- run") and text.endswith("\n\n<!-- end -->\nAfter\n")
    assert "| karate | 5 |" in text and "stale" not in text
    (folder / "momc").unlink()
    assert command(folder, "page.py", *options, "kept").returncode == 0
    assert page.read_text(encoding="utf-8") == text
