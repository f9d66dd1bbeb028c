"""The examples in docs/examples give their known answers."""

import json
import runpy
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support.independent_oracles import program_optimum
from support.oracles import to_adjacency

import nx_mct
from nx_mct import cli

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"


def test_the_communities_are_those_that_networkx_finds(capsys):
    club = runpy.run_path(str(EXAMPLES / "communities.py"))["club"]
    output = capsys.readouterr().out
    assert "everyone: [0, 1, 2, 3, 7]\nEveryone knows everyone: [0, 1, 2, 3, 13]\n" in output
    assert "circle has 4 members" in output
    expected = sorted(map(sorted, nx.community.k_clique_communities(club, 4)))
    assert output.splitlines()[3:] == [f"Community: {community}" for community in expected]


def test_the_matching_finds_the_points_that_were_moved(capsys):
    names = runpy.run_path(str(EXAMPLES / "point_matching.py"))
    assert sorted(names["i"][names["match"]]) == list(range(20))
    assert capsys.readouterr().out == "20 points match, turned by 53 degrees\n"


def test_the_code_is_as_large_as_hammings():
    names = runpy.run_path(str(EXAMPLES / "error_correcting_code.py"))
    assert len(names["code"]) == 16
    assert min((u ^ v).bit_count() for u, v in combinations(names["code"], 2)) == 3
    assert names["decoded"] == names["sent"]


def test_the_labels_do_not_overlap_and_an_integer_program_names_no_more_people(capsys, tmp_path):
    names = runpy.run_path(str(EXAMPLES / "label_placement.py"))
    places, weights = list(names["places"]), names["weights"]

    def clash(one, other):
        (a, left_a, low_a), (b, left_b, low_b) = one, other
        return a == b or (abs(low_a - low_b) < 2 and -len(b) <= left_b - left_a <= len(a))

    assert not any(clash(*pair) for pair in combinations(names["labels"], 2))
    G = nx.empty_graph(len(places))
    G.add_edges_from((u, v) for u, v in combinations(G, 2) if clash(places[u], places[v]))
    optimum = program_optimum(to_adjacency(G), np.array([weights[place] for place in places]))
    assert sum(weights[place] for place in names["labels"]) == optimum
    assert capsys.readouterr().out == "124 of 140 towns are named, with 94.4% of the people\n"
    names["draw"](tmp_path / "map.svg")
    assert names["labels"][0][0] in (tmp_path / "map.svg").read_text()


def test_the_example_graph_has_the_clique_that_its_comment_names():
    assert list(nx_mct.maximum_cliques(nx_mct.read_graph(EXAMPLES / "example.clq"))) == [[2, 4, 5, 7, 9]]


@pytest.mark.parametrize("threshold", [0.04, 0.0884, 0.2, 0.3])
def test_no_larger_sample_is_unrelated(threshold, capsys):
    rows = [line.split() for line in (EXAMPLES / "pedigree.kin0").read_text().splitlines()[1:]]
    strangers = nx.Graph((f"{f} {a}", f"{g} {b}") for f, a, g, b, k in rows if float(k) < threshold)
    words = ["--independent-set", "--min-score", str(threshold), "--json", str(EXAMPLES / "pedigree.kin0")]
    assert cli.main(words) == 0
    kept = json.loads(capsys.readouterr().out)["nodes"]
    assert all(strangers.has_edge(*pair) for pair in combinations(kept, 2))
    assert len(kept) == max(map(len, nx.find_cliques(strangers)))
