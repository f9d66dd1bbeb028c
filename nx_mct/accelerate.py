"""Runs an unedited program with nx-mct behind NetworkX and igraph.

python -m nx_mct.accelerate SCRIPT [ARGUMENT ...]
python -m nx_mct.accelerate -m MODULE [ARGUMENT ...]
"""

import os
import runpy
import sys

from nx_mct.switch import switch_on


def main() -> None:
    arguments = sys.argv[1:]
    is_module = arguments[:1] == ["-m"]
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__, end="")
        return
    if not (program := arguments[is_module:]) or program[0].startswith("-"):
        print(f"name a script, or a module after -m\n\n{__doc__}", end="", file=sys.stderr)
        sys.exit(2)
    if not is_module and not os.path.exists(program[0]):
        print(f"cannot open {program[0]!r}: there is no such file", file=sys.stderr)
        sys.exit(2)
    switch_on()
    sys.argv[:] = program
    if is_module:
        runpy.run_module(program[0], run_name="__main__", alter_sys=True)
        return
    # Python's `-m` has put the working folder first, where a script expects its own folder.
    if not getattr(sys.flags, "safe_path", sys.flags.isolated):
        sys.path[0] = os.path.dirname(os.path.realpath(program[0]))
    runpy.run_path(program[0], run_name="__main__")


if __name__ == "__main__":
    main()
