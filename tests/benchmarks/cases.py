"""What can be measured, by name, and whether it belongs to the tuning set or to the checking set.

A family moves to the tuning set as soon as a threshold is chosen by looking at it.
"""

import csv
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import graphs
from graphs import weighted
from support import applications, families
from worker import JOBS


class Family(NamedTuple):
    make: Callable  # from a size and a seed
    quick: int | None  # a size that takes at most a few tenths of a second
    sizes: tuple[int, ...]


def _uniform(percent):
    return partial(graphs.uniform, density=percent / 100)


TUNING = {
    "random1": Family(_uniform(1), None, (50_000,)),
    "random10": Family(_uniform(10), 3000, (3000, 5000, 10_000)),
    "random40": Family(_uniform(40), 700, (1000,)),
    "random50": Family(_uniform(50), None, (500, 700)),
    "random70": Family(_uniform(70), 250, (200, 300)),
    "random90": Family(_uniform(90), 190, (150, 200)),
    "weighted_random30": Family(weighted(_uniform(30)), None, (1000,)),
    "weighted_random50": Family(weighted(_uniform(50)), 400, (500,)),
    "weighted_random70": Family(weighted(_uniform(70)), None, (300,)),
    "weighted_random90": Family(weighted(_uniform(90)), 170, (180,)),
    "float_random70": Family(weighted(_uniform(70), floats=True), None, (300,)),
    "power_law": Family(graphs.power_law, 1_000_000, (1_000_000, 10_000_000)),
    "tree": Family(graphs.tree, None, (1_000_000,)),
    "map_labels": Family(families.map_labels, 500, (500, 2000)),
    "tracking": Family(families.tracking, 40, (40, 200)),
    "kings": Family(families.kings, 40, (40, 50)),
    "disks": Family(families.disks, 2000, (2000, 5000)),
    "jobs": Family(families.jobs, 40, (200, 600)),
    "triangular": Family(families.triangular, 20, (20,)),
    "matching": Family(families.matching, 61, (61, 301)),
    "assignment": Family(families.assignment, 60, (60,)),
    "cubic": Family(families.cubic, 200, (200, 300)),
    "permutation": Family(families.permutation, 1000, (1500, 5000)),
    "intervals": Family(families.intervals, None, (5000,)),
    "twins": Family(families.twins, 100, (100,)),
    "three_sat": Family(families.three_sat, 50, (75,)),
}
_geometric8 = partial(applications.geometric, dimensions=8, density=0.4)
_hyperbolic = partial(applications.hyperbolic, shrink=8.0, temperature=0.6)
CHECKING = {
    "geometric3": Family(applications.geometric, 1800, (2000,)),
    "geometric8": Family(_geometric8, 850, (1000,)),
    "geometric20": Family(partial(applications.geometric, dimensions=20, density=0.5), 550, (800,)),
    "hyperbolic": Family(_hyperbolic, 1500, (3000,)),
    "blocks": Family(applications.blocks, 900, (1500,)),
    "registration": Family(partial(applications.registration, inliers=0.02, tolerance=8.0), 4000, (10_000,)),
    "inliers": Family(partial(applications.registration, inliers=0.8, tolerance=1.5), 950, (4000,)),
    "embeddings": Family(applications.embeddings, 2500, (4000,)),
    "pauli": Family(applications.pauli, 1000, (3000,)),
    "weighted_geometric8": Family(weighted(_geometric8), 850, (800,)),
    "weighted_hyperbolic": Family(weighted(_hyperbolic), 1000, (2000,)),
    "weighted_blocks": Family(weighted(applications.blocks, floats=True), 800, (1200,)),
    "teams": Family(applications.teams, 30_000, (300_000,)),
    "molecules": Family(applications.molecules, 21, (30, 34, 40)),
    "attachment": Family(applications.attachment, 650, (750, 1000)),
    "weighted_attachment": Family(partial(applications.attachment, links=6, heaviest=200), 300, (1500,)),
    "torus": Family(applications.torus, 15, (31,)),
    "weighted_torus": Family(partial(applications.torus, dimensions=3, heaviest=200), 5, (11,)),
    "small_world": Family(applications.small_world, 300, (400,)),
    "separation": Family(partial(applications.geometric, density=0.025, clique=False), 520, (600,)),
    "latin": Family(applications.latin, 18, (30,)),
    "frequencies": Family(applications.frequencies, 150, (600,)),
    "departures": Family(applications.departures, 24, (30,)),
    "timetable": Family(applications.timetable, 60, (100, 200)),
    "weighted_timetable": Family(partial(applications.timetable, heaviest=20), 30, (300,)),
    "routes": Family(applications.routes, 12, (300,)),
    "linkage": Family(applications.linkage, 280, (2000,)),
}
FAMILIES = TUNING | CHECKING

_TUNING_JOBS = """optima:random70-200 optima:tracking-40 top:weighted_random70-200 top:random90-150
    maximal:random50-150 certify:random70-150 certify:map_labels-300 certify:cubic-120 certify:twins-100"""
_CHECKING_JOBS = """optima:geometric20-400 optima:linkage-120 optima:weighted_attachment-180 optima:routes-11
    top:weighted_geometric8-500 top:blocks-700 top:timetable-30 top:weighted_torus-5 top:teams-10000
    maximal:embeddings-850 maximal:attachment-60 count:embeddings-1200 certify:geometric20-350
    certify:weighted_geometric8-500 certify:teams-10000 certify:attachment-350 certify:torus-13
    certify:routes-10 certify:separation-470 certify:molecules-20 certify:frequencies-150"""


def _quick(members):
    return " ".join(f"{name}-{family.quick}" for name, family in members.items() if family.quick)


# Each list is the names of generated graphs, and those that need the corpus.
LISTS = {
    "tuning": (
        f"{' '.join(TUNING)} {_TUNING_JOBS}",
        "easy hard weighted sparse packing constraints codes independent",
    ),
    "checking": (f"{' '.join(CHECKING)} {_CHECKING_JOBS}", "applied"),
    "quick": ("quick-tuning quick-checking", ""),
    "quick-tuning": (
        f"{_quick(TUNING)} {_TUNING_JOBS}",
        """p_hat300-3 MANN_a27 gen400_p0.9_55 san1000 san400_0.7_3 keller4 frb30-15-1 monoton-7
        evil-N138-p98-myc23x6 kidney-074 ecc-01-11-4-4 wdp-in201 ref-20-40-00 mod200-p_hat500-2 wiki-Vote
        ref-30-50 cspB-40-15-30-37-s1 mod200-johnson20-2-4 vc-exact_032 vc-exact_153 1dc.256 w-3elt""",
    ),
    "quick-checking": (f"{_quick(CHECKING)} {_CHECKING_JOBS}", "ego-1912 4-FullIns_5"),
    "raced": ("attachment molecules-30 molecules-34 torus latin separation timetable-100", ""),
    "clustered": ("geometric3 geometric8 geometric20 hyperbolic blocks registration embeddings pauli", ""),
    "open": (
        """molecules-40 timetable-200 weighted_timetable routes weighted_attachment weighted_torus linkage
        inliers""",
        "w-cti sorrell7",
    ),
}


class Case(NamedTuple):
    set: str
    family: str
    name: str
    load: Callable  # from a seed
    optimum: int | float | None = None
    paper_seconds: float | None = None
    peer: str = ""  # the likeliest winner
    job: str = "solve"
    seed: int = 0


def _stored_case(line, folder):
    """From a line of an index. Each graph of `applied` is a family of its own."""
    name, optimum = Path(line["file"].removesuffix(".gz")).stem, line["optimum"]
    side, family = ("checking", name) if folder.name == "applied" else ("tuning", line["group"])
    clique = line.get("wanted", family) != "independent"
    return Case(
        side,
        family,
        name,
        partial(graphs.from_file, folder / line["file"], clique=clique),
        (float if "." in optimum else int)(optimum) if optimum else None,
        float(line["paper_s"]) if line.get("paper_s") else None,
        (line.get("peer") or "").lower().rstrip("*"),
    )


@cache
def corpus_cases(corpus):
    """By the name of each graph and of each group."""
    found = {}
    for folder in (corpus / name for name in ("", "independent", "structured", "applied")):
        if (index := folder / "index.tsv").is_file():
            for line in csv.DictReader(index.read_text().splitlines(), delimiter="\t"):
                case = _stored_case(line, folder)
                for key in case.name, line.get("group", folder.name):
                    found.setdefault(key, []).append(case)
    return found


def _cases_of(name, corpus):
    job, _, rest = name.partition(":")
    family, _, size = name.partition("-")
    if rest and job in JOBS:
        return [
            case._replace(job=job, family=f"{job}:{case.family}", name=f"{job}:{case.name}")
            for case in _cases_of(rest, corpus)
            if case.job == "solve"
        ]
    if name in LISTS:
        generated, stored = LISTS[name]
        if stored and not corpus:
            print(f"Without a corpus, {name} has only its generated graphs.", file=sys.stderr)
        names = generated.split() + (stored.split() if corpus else [])
        return [case for each in names for case in _cases_of(each, corpus)]
    if family in FAMILIES and (size.isdigit() or not size):
        make, _, sizes = FAMILIES[family]
        side = "tuning" if family in TUNING else "checking"
        return [
            Case(side, family, f"{family}-{n}", partial(make, n)) for n in ([int(size)] if size else sizes)
        ]
    if corpus and name in corpus_cases(corpus):
        return corpus_cases(corpus)[name]
    raise SystemExit(f"nothing is named {name!r}" + ("" if corpus else "; NX_MCT_CORPUS is not set"))


def named(names, options):
    """Each case once for each seed."""
    found = {case.name: case for name in names for case in _cases_of(name, options.corpus)}
    return [case._replace(seed=seed) for case in found.values() for seed in options.seeds]
