"""The command's flags. Nothing heavy is imported here, so that help and usage errors come at once."""

import argparse
import csv
import math
import os
from collections.abc import Sequence
from typing import NoReturn

from nx_mct.text import printable

READ_OPTIONS = (
    "format",
    "columns",
    "nodes",
    "bipartite",
    "encoding",
    "min_score",
    "max_score",
    "score",
    "absolute",
)
SOLVE_OPTIONS = (
    "algorithm",
    "tuned",
    "threads",
    "time_limit",
    "seed",
    "stop_at",
    "at_least",
    "checkpoint",
    "certificate",
)
_NOT_FOR_LISTING = (*(name for name in SOLVE_OPTIONS if name not in ("time_limit", "threads")), "initial")
_NOT_FOR_VERIFYING = (*SOLVE_OPTIONS, "all", "top", "count", "initial", "scheduler", "plot", "progress")

_DESCRIPTION = """\
Finds a maximum clique, and proves it. A file's node weights are used if it has any.

Reads edge lists, CSV and Excel, adjacency lists and matrices, kinship tables, DIMACS,
Matrix Market, METIS, GraphML, GML, GEXF, Pajek, DOT, JSON, SIF, UCINET, LAD, graph6,
sparse6, Parquet, Feather, .npy, .npz and .mat: plain, gzip, bzip2, xz or zip."""

_EPILOG = """\
examples:
  nx-mct graph.clq                         a maximum clique
  nx-mct --json *.clq.gz                   a line of JSON for each file
  nx-mct --time-limit 60 hard.clq          the best in a minute, and a proven bound
  nx-mct --checkpoint run.ckpt hard.clq    stop at any time; the same command resumes
  nx-mct --independent-set roads.mtx       a maximum independent set
  nx-mct --all friends.csv                 every maximum clique, one on each line
  nx-mct --top 10 friends.csv              the ten largest maximal cliques
  nx-mct --containing Ann --plot ann.png friends.csv
  nx-mct --columns buyer,seller deals.csv  the two columns that hold the nodes
  nx-mct --min-score 0.8 --absolute r.csv  a cut-off makes edges of scores
  nx-mct --nodes people.csv ties.csv       weights, and nodes that have no edge
  grep -v draft links.tsv | nx-mct -       read standard input

exit status:
    0  proven optimal
    1  failed for another reason, such as a lack of memory
    2  bad input or usage
    3  not proven: a time limit, --stop-at, --at-least, Ctrl-C or SIGTERM ended the search
  130  Ctrl-C or SIGTERM came before a search began
  141  the reader of the output closed the pipe"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)} (see {self.prog} --help)\n")


def _number(text: str) -> int | float:
    for kind in (int, float):
        try:
            value: int | float = kind(text)
        except ValueError:
            continue
        if kind is int or not math.isnan(value):
            return value
    raise argparse.ArgumentTypeError(f"must be a number, not {text!r}")


def _not_negative(text: str) -> int | float:
    if (value := _number(text)) < 0:
        raise argparse.ArgumentTypeError(f"must be 0 or more, not {text}")
    return value


def _count(text: str) -> int:
    if not isinstance(value := _number(text), int) or value < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more, not {text}")
    return value


def _columns(text: str) -> list[str | int]:
    words = [
        word.strip() for word in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    ]
    if len(words) != 2 or not all(words) or words[0] == words[1]:
        raise argparse.ArgumentTypeError(f"must be two names or positions, such as a,b or 1,2, not {text!r}")
    return list(map(_column, words))


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="nx-mct",
        usage="%(prog)s [options] FILE [FILE ...]",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # A new flag could make a script's abbreviation ambiguous.
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="a graph, or - for standard input")
    parser.add_argument("--version", action="store_true", help="show the version and the kernel in use")

    add = parser.add_argument_group("input").add_argument
    add("--format", help="edgelist, adjlist, matrix, dimacs, or a file ending (default: detect it)")
    add(
        "--columns",
        type=_columns,
        metavar="A,B",
        help="a table's columns of nodes: names, or positions from 0",
    )
    add("--min-score", type=_number, metavar="X", help="only rows or cells that score at least X are edges")
    add("--max-score", type=_number, metavar="X", help="only those that score at most X, such as distances")
    add("--score", type=_column, metavar="COLUMN", help="the column of scores: a name, or a position from 0")
    add("--absolute", action="store_true", help="compare the sizes of the scores, whatever their signs")
    add("--nodes", metavar="FILE", help="a table of nodes: their ids, and attributes such as weight")
    add(
        "--bipartite",
        action=argparse.BooleanOptionalAction,
        help="the two columns, or a matrix's sides, are different nodes",
    )
    add("--encoding", metavar="NAME", help="of text that is not UTF-8, UTF-16, UTF-32 or Windows-1252")
    add("--weight", metavar="NAME", help="the node attribute that holds the weights (default: weight)")
    add("--unweighted", action="store_true", help="ignore the file's node weights")

    add = parser.add_argument_group("problem").add_argument
    add("--independent-set", "--complement", action="store_true", help="find an independent set instead")
    add("--vertex-cover", action="store_true", help="find a minimum vertex cover instead")
    add("--all", action="store_true", help="list every optimal solution")
    add(
        "--within", type=_not_negative, metavar="GAP", help="with --all: also those this close to the optimum"
    )
    add("--top", type=_count, metavar="K", help="list the K best maximal solutions, best first")
    add("--count", action="store_true", help="count the solutions of each size, maximal or not")
    add("--containing", action="append", metavar="NODES", help="nodes that must be in it, such as 3,7")
    add("--stop-at", type=_number, metavar="WEIGHT", help="stop at the first solution this large")
    add("--at-least", type=_number, metavar="WEIGHT", help="do not search for smaller solutions")

    add = parser.add_argument_group("search").add_argument
    add("--time-limit", type=_not_negative, metavar="SECONDS", help="for the search of each file")
    add("--threads", type=_count, metavar="N", help="default: NX_MCT_THREADS, or the usable cores")
    add("--algorithm", choices=["k5_mct", "k5_mcs2", "k5_mcs1", "mcs"], help="default: k5_mct")
    add("--tuned", action=argparse.BooleanOptionalAction, help="--no-tuned runs the paper to the letter")
    add("--seed", type=int, metavar="N", help="of the local search (default: 0)")
    add("--initial", action="append", metavar="NODES", help="a known solution to start from")
    add("--checkpoint", metavar="PATH", help="save the search here, and resume it from here")
    add("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print each result as a line of JSON")
    add("--certificate", metavar="PATH", help="write a proof that anyone can check")
    add("--verify", metavar="PATH", help="check that proof against the graph, with no search")
    add("--plot", metavar="PATH", help="save a picture, as .png, .svg or .pdf")
    add("--progress", action=argparse.BooleanOptionalAction, help="show a bar (default: on a terminal)")
    return parser


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Exits with status 2 if the flags are wrong, or do not go together."""
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)

    def refuse_beside(flag: str, *names: str) -> None:
        for name in names:
            if (value := getattr(arguments, name)) is not None and (value is not False or name == "tuned"):
                parser.error(f"{flag} does not go with --{'no-' * (value is False)}{name.replace('_', '-')}")

    if not arguments.files and not arguments.version:
        parser.error("give a FILE, or - for standard input")
    if arguments.files.count("-") + len(arguments.files) * (arguments.nodes == "-") > 1:
        parser.error("standard input can be read only once")
    if arguments.min_score is None and arguments.max_score is None:
        for name in ("--absolute",) * arguments.absolute + ("--score",) * (arguments.score is not None):
            parser.error(f"{name} needs --min-score or --max-score")
    if arguments.weight is not None:
        refuse_beside("--weight", "unweighted")
    if arguments.vertex_cover:
        refuse_beside("--vertex-cover", "independent_set", "at_least", "certificate", "verify", "count")
    if arguments.within is not None and not arguments.all:
        parser.error("--within needs --all")
    for name in ("checkpoint", "plot", "certificate", "verify"):
        if getattr(arguments, name) is not None and len(arguments.files) > 1:
            parser.error(f"--{name} takes one FILE at a time")
    if arguments.plot is not None and arguments.plot == arguments.checkpoint:
        parser.error("--plot would overwrite the checkpoint")
    lists = [f"--{name}" for name in ("all", "top", "count") if getattr(arguments, name)]
    if len(lists) > 1 or (arguments.count and arguments.weight is not None):
        parser.error(f"{lists[0]} does not go with {[*lists, '--weight'][1]}")
    arguments.listing = bool(lists)
    if lists:
        refuse_beside(lists[0], *_NOT_FOR_LISTING, "scheduler", "plot")
    if arguments.certificate is not None:
        for other, what in (*((file, "graph") for file in arguments.files), (arguments.plot, "picture")):
            if other is not None and os.path.realpath(other) == os.path.realpath(arguments.certificate):
                parser.error(f"--certificate would overwrite the {what}")
    if arguments.verify is not None:
        refuse_beside("--verify", *_NOT_FOR_VERIFYING)
    return arguments
