"""How to run the baselines and peers, and read what they print. None is part of this project.

Each reads an uncompressed file in its own format, written beforehand. Its time with reading is the
wall time of its process. Its time without is its own figure; MoMC and cliquer have none.
"""

import math
import re
import subprocess
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from rows import Row, ratio


class Program(NamedTuple):
    kinds: tuple[str, ...]  # of the graphs on which it counts as a peer
    arguments: Callable
    weight: str  # this and the rest are patterns
    branches: str | None = None
    seconds: str | None = None  # its groups add up
    unit: float = 1.0
    first_bound: str | None = None
    limit: Callable | None = None  # the arguments that make it stop by itself after so many seconds
    unproven: str | None = None
    start: float = 0.0  # the seconds that it may take before its own clock runs
    is_cover: bool = False  # `weight` finds the size of the vertex cover


_BASELINE = Program(
    (), lambda case: [case.dimacs], r'"omega": (\d+)', r'"branches": (\d+)', r'"seconds": ([\d.]+)'
)
PROGRAMS = {
    "yardstick": _BASELINE._replace(first_bound=r'"kls5": (\d+)'),
    "probe": _BASELINE,
    "momc": Program(("dense",), lambda case: [case.dimacs], r"Max_CLQ (\d+)", r" Branching (\d+)"),
    "glasgow": Program(
        ("dense",),
        lambda case: ["--format", "dimacs", case.dimacs],
        r"omega = (\d+)",
        r"nodes = (\d+)",
        r"runtime = (\d+)",
        unit=1e-3,
    ),
    "open-mcs": Program(
        ("dense",),
        lambda case: [f"--input-file={case.metis}", "--algorithm=mcs"],
        r"maximum clique of size (\d+)",
        seconds=r"in ([\d.]+) seconds",
    ),
    "mc-brb": Program(
        ("dense", "sparse"),
        lambda case: ["MC-BRB", case.binary_rows],
        r"Maximum Clique Size: (\d+)",
        seconds=r"Total Time: ([\d,]+)",
        unit=1e-6,
    ),
    # A launcher under two names, for its two orders of the vertices.
    **{
        f"clisat-{order}": Program(
            ("dense",),
            lambda case: [case.dimacs],
            r"w:(\d+)\s+t_par",
            r"#steps: (\d+)",
            r"t_pp: ([\d.]+)\s+t_search: ([\d.]+)",
            limit=lambda seconds, order=order: [math.ceil(seconds), order, 1],
            unproven="time out",
            start=3.0,
        )
        for order in (2, 1)
    },
    "otclique": Program(
        ("weighted",),
        lambda case: [case.dimacs, 18],  # its default tables take seconds to fill
        r"Maximum weight = (\d+)",
        seconds=r"\]\s+\d+ \d+ (\d+)",
        unit=1e-3,
    ),
    "tsm-mwc": Program(
        ("weighted",),
        lambda case: [case.dimacs],
        r"max_weight (\d+)",
        r"branches (\d+)",
        r"init_time ([\d.]+) search_time ([\d.]+)",
    ),
    "cliquer": Program(("dense", "weighted"), lambda case: ["-q", "-q", case.dimacs], r"weight=(\d+)"),
    # For independent sets. The first prints no time as it comes: give it "seconds T" around its solver.
    "wegotyoucovered": Program(
        (), lambda case: [case.pace], r"VC size:\s+(\d+)", seconds=r"seconds (\S+)", is_cover=True
    ),
    "struction": Program(
        (),
        lambda case: [case.weighted_metis],
        r"weighted,\d+,\d+,(\d+)",
        seconds=r"weighted,(?:[^,]+,){4}([^,]+)",
        limit=lambda seconds: [f"--time_limit={seconds}"],
        unproven=r"weighted,(?:[^,]+,){5}1",
    ),
    "chils": Program(
        (),
        lambda case: ["-g", case.weighted_metis, "-c", 1, "-r", 1],
        r"weighted[^,]*,\d+,\d+,(\d+)",
        limit=lambda seconds: ["-t", seconds, "-s", seconds / 100],  # some rounds of its 16 solutions
        unproven="",
    ),
    "online_mis": Program(
        (),
        lambda case: [case.metis],
        r"Best\s+=+\s+Size:\s+(\d+)",
        limit=lambda seconds: [f"--time_limit={seconds}"],
        unproven="",
    ),
    "weighted_ls": Program(
        (),
        lambda case: [case.weighted_metis],
        r"MIS_weight (\d+)",
        limit=lambda seconds: [f"--time_limit={seconds}"],
        unproven="",
    ),
}
PEERS = [name for name, program in PROGRAMS.items() if program.kinds]


def run_program(path, case, cutoff, *more_arguments, grace=0.0):
    """`grace` is the further time that it gets for reading, and for stopping by itself."""
    program = PROGRAMS[path.name]
    if program.limit:
        more_arguments += tuple(program.limit(cutoff))
    command = [str(part) for part in (path, *program.arguments(case), *more_arguments)]
    start = time.perf_counter()
    with subprocess.Popen(
        command, cwd=case.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        # A timeout would poll for the exit, and add its sleep to the program's time.
        timer = threading.Timer(cutoff + grace, process.kill)
        timer.start()
        try:
            output = process.communicate()[0].decode(errors="replace")
            elapsed = time.perf_counter() - start
        finally:
            timer.cancel()
            process.kill()

    def number(pattern):
        found = pattern and re.search(pattern, output)
        return int(found[1]) if found else None

    row = Row(case.name, case.group, path.name, "ok", with_reading=elapsed, weight=number(program.weight))
    if row.weight is None:
        if elapsed < cutoff:
            return row._replace(status="failed")
        return row._replace(status="cut", seconds=cutoff if grace else None)
    if program.is_cover:
        row = row._replace(weight=len(case.graph) - row.weight)
    times = program.seconds and re.search(program.seconds, output)
    seconds = sum(float(part.replace(",", "")) for part in times.groups()) * program.unit if times else 0
    if seconds > cutoff or (program.unproven is not None and re.search(program.unproven, output)):
        return row._replace(status="cut", seconds=cutoff)
    return row._replace(
        seconds=seconds or None,  # zero is below its clock's resolution
        branches=number(program.branches),
        first_bound=number(program.first_bound),
    )


def fastest_peer(rows, ours, *, reading=False):
    """Of a graph's rows, the peer that does best against `ours`.

    If none finished, it is the one that ran longest: a brief trial that was cut off tells nothing.
    """

    def rank(row):
        against = ratio(row, ours, reading=reading)
        value = against.value if against else row.least_seconds
        return (False, value) if row.status == "ok" else (True, -value)

    usable = [rows[name] for name in PEERS if name in rows and rows[name].status in ("ok", "cut")]
    return min(usable, key=rank, default=None)
