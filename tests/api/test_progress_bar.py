"""The progress bar on a terminal, in a log and in a notebook."""

import io
import re
import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
from support.stoppable import random_matrix

import nx_mct
from nx_mct import cli, progress
from nx_mct.progress import Bar
from nx_mct.result import Progress
from nx_mct.search.workers.race import Race

STEPS = [
    Progress(3, 9000, 0.0, 0.0),
    Progress(4, 8, 0.25, 0.01),
    Progress(4, 7, 0.5, 1.0),
    Progress(5, 5, 1.0, 1.01),
]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def drawn(stream, steps=STEPS, **options):
    bar = Bar(stream, **options)
    for step in steps:
        bar(step)
    bar.close()
    return stream and stream.getvalue()


def test_a_terminal_has_one_line_that_is_drawn_over():
    _, first, second, last = drawn(Terminal()).split("\r")
    assert re.fullmatch(r" 50%\|#+ +\| best 4, at most 7  00:01, 00:01 left", second)
    assert len(second) == len(first)
    assert re.match(r"100%\|#+\| best 5, at most 5", last)
    assert last.endswith("\n")


def test_the_line_fits_a_narrow_terminal(monkeypatch):
    monkeypatch.setattr(progress, "_columns", lambda stream: 30)
    assert max(map(len, drawn(Terminal()).splitlines())) == 29


def test_a_transient_bar_spares_short_searches_and_wipes_itself():
    assert drawn(Terminal(), STEPS[:2], transient=True) == ""
    _, line, wipe, rest = drawn(Terminal(), transient=True).split("\r")
    assert (wipe, rest) == (" " * len(line), "")


def test_a_log_gets_few_whole_lines():
    text = drawn(io.StringIO())
    assert (text.count("\n"), text.count("\r")) == (2, 0)


def test_a_notebook_has_one_line_too(monkeypatch, capsys):
    shell = SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    drawn(None)
    err = capsys.readouterr().err
    assert (err.count("\r"), err.count("\n")) == (3, 1)


def test_the_bar_moves_towards_a_time_limit_that_comes_before_the_proof():
    steps = [Progress(50, 200, 1e-30, seconds) for seconds in (0, 1.5, 3, 6)]
    shown = re.findall(r"(\d+)%.*?, (\S+) left", drawn(Terminal(), steps, time_limit=6))
    assert shown == [("0", "?"), ("25", "00:04"), ("50", "00:03"), ("100", "00:00")]
    assert drawn(Terminal(), steps).count("? left") == 4


def test_solve_and_the_command_give_the_bar_their_time_limit(capsys, tmp_path):
    np.save(tmp_path / "hard.npy", G := random_matrix(500, 0.9))
    assert not nx_mct.solve(G, time_limit=0.3, threads=1, progress=True).optimal
    assert int(re.findall(r"(\d+)%", capsys.readouterr().err)[-1]) > 0
    assert cli.main([str(tmp_path / "hard.npy"), "--time-limit=0.3", "--threads=1", "--progress"]) == 3
    assert int(re.findall(r"(\d+)%", capsys.readouterr().err)[-1]) > 0


def test_a_lost_terminal_is_written_to_once():
    attempts = []

    class Lost(Terminal):
        def write(self, text):
            attempts.append(text)
            raise OSError

    drawn(Lost())
    assert len(attempts) == 1


def test_solve_is_silent_unless_asked(capsys):
    nx_mct.solve(nx.karate_club_graph())
    assert capsys.readouterr() == ("", "")
    nx_mct.solve(nx.karate_club_graph(), progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert re.search(r"100%\|#+\| best 5, at most 5", err)


def test_the_estimate_is_within_a_factor_of_two_of_the_work_and_leaves_the_search_alone(monkeypatch, tune):
    tune(seconds_between_reports=0, seconds_to_tighten=0)
    G, standing, reports = random_matrix(500, 0.55), Race.standing, []
    monkeypatch.setattr(
        Race, "standing", lambda race, _: reports.append((race.work, standing(race, 0).done)) or (0, 500, 0)
    )
    result = nx_mct.solve(G, threads=1, progress=lambda _: None)
    total = reports[-1][0]
    ratios = [done * total / work for work, done in reports if work >= total / 10]
    assert len(ratios) > 5
    assert 0.5 < min(ratios) <= max(ratios) < 2
    assert result.branches == nx_mct.solve(G, threads=1).branches
