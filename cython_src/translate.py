"""Turns the .pyx files into C, in one process: starting Cython takes longer than translating most of them.

    python translate.py DIRECTIVES FOLDER

What is out of date is decided by content, since times of change miss a restored file or a new Cython.
A C file whose text stays the same is left alone, so that it is not compiled again.
"""

import gc
import hashlib
import re
import sys
from pathlib import Path

import Cython
from Cython.Compiler import Main

ROOT = Path(__file__).resolve().parent
SHARED = "_cython"  # Cython's memoryview code, which would otherwise be most of each module

FUNCTION = re.compile(
    r"^static (?P<qualifiers>[^;{}=\n]*?)(?P<name>\w+)\([^;{}]*\) *\{[^\n]*\n(?P<body>.*?)^\}",
    re.MULTILINE | re.DOTALL,
)
RUN_AT_IMPORT = re.compile(r"^static CYTHON_SMALL_CODE [^(]*?(\w+)\(", re.MULTILINE)
CDEF_NAME = re.compile(r"__pyx_(fuse_\w*__pyx_)?f_")
DEF_BODY_NAME = re.compile(r"__pyx_(fuse_\w*__pyx_)?(pf|gb)_")
LOOP = re.compile(r"\b(for|while) \(")


def is_glue(qualifiers: str, name: str, body: str) -> bool:
    """Whether a C function only passes Python objects about, so that optimising it gains next to nothing.

    Such are Cython's own functions, unless they are inline, and the body of a `def` that has no loop.
    An iterator's `__next__` is itself the body of a loop.
    """
    if DEF_BODY_NAME.match(name):
        return not (LOOP.search(body) or name.endswith("__next__"))
    return "CYTHON_INLINE" not in qualifiers and not CDEF_NAME.match(name)


def with_glue_marked(code: str) -> str:
    run_at_import = set(RUN_AT_IMPORT.findall(code))

    def marked(function: re.Match[str]) -> str:
        wants_mark = function["name"] not in run_at_import and is_glue(**function.groupdict())
        return f"MCT_GLUE {function[0]}" if wants_mark else function[0]

    return FUNCTION.sub(marked, code)


def digest(paths: list[Path], *facts: str) -> str:
    return hashlib.sha256(repr([facts, [(path, path.read_bytes()) for path in paths]]).encode()).hexdigest()


def update(target: Path, arguments: list[str], inputs: str, heading: str) -> None:
    """Write `target`, unless it was made from the same `inputs`. Cython's arguments lack only its output."""
    stamp, draft = target.with_suffix(".inputs"), target.parent / "drafts" / target.name
    if target.exists() and stamp.exists() and stamp.read_text() == inputs:
        return
    stamp.unlink(missing_ok=True)
    draft.parent.mkdir(exist_ok=True)
    sys.argv = ["cython", *arguments, str(draft)]
    Main.main(command_line=True)  # exits on an error
    text = (heading + with_glue_marked(draft.read_text("utf-8"))).encode()
    if not target.exists() or target.read_bytes() != text:
        target.write_bytes(text)
    draft.unlink()
    stamp.write_text(inputs)


def translate(directives: str, folder: Path) -> None:
    # Through this digest, a new Python or header changes every C file, and so every object.
    headers = digest(sorted(ROOT.glob("*/*.h")), sys.version)
    heading = f'/* {headers} */\n#include "base/optimisation.h"\n'
    tools = digest([Path(__file__).resolve()], Cython.__version__, heading)
    update(folder / f"{SHARED}.c", ["--generate-shared"], tools, heading)
    shared_inputs = digest(sorted(ROOT.glob("*/*.pxd")), tools, directives)
    for source in sorted(ROOT.glob("*/*.pyx")):
        arguments = ["-X", directives, "-I", str(ROOT), "--shared", f"nx_mct._native.{SHARED}"]
        arguments += ["--module-name", f"nx_mct._native.{source.stem}", str(source), "-o"]
        update(folder / f"{source.stem}.c", arguments, digest([source], shared_inputs), heading)


if __name__ == "__main__":
    gc.disable()  # its passes over the syntax trees are a fifth of the time
    translate(sys.argv[1], Path(sys.argv[2]))
