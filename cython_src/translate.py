"""Turns some .pyx files into C, in one process: starting Cython takes longer than translating most of them.

    python translate.py DIRECTIVES FOLDER SOURCE ...

A C file whose text has not changed is left alone, so that it is not compiled again.
"""

import filecmp
import gc
import sys
from pathlib import Path

from Cython.Compiler import CmdLine, Main


def translate(source: Path, directives: str, folder: Path) -> None:
    target, fresh = folder / f"{source.stem}.c", folder / f"{source.stem}.new.c"
    arguments = ["-X", directives, "-I", str(Path(__file__).parent), "--shared", "nx_mct._native._cython"]
    arguments += ["--module-name", f"nx_mct._native.{source.stem}", str(source), "-o", str(fresh)]
    options, sources = CmdLine.parse_command_line(arguments)
    if Main.compile(sources, options).num_errors:
        sys.exit(1)
    if target.exists() and filecmp.cmp(fresh, target, shallow=False):
        fresh.unlink()
    else:
        fresh.replace(target)


if __name__ == "__main__":
    gc.disable()  # its passes over the syntax trees are a fifth of the time
    for name in sys.argv[3:]:
        translate(Path(name), sys.argv[1], Path(sys.argv[2]))
