"""How a reader says what is wrong with its input."""

from typing import Any

from nx_mct.machine import memory
from nx_mct.text import printable

SEVERAL_GRAPHS = "the file has more than one graph: give each a file of its own"
ONLY_FOR_TABLES = "columns, bipartite and cut-offs are for tables and matrices, and this is read as {}"
BYTES_PER_EDGE = 24
FEWEST_SCORED_NODES = 5  # a graph of fewer nodes may well be complete, with weights on its edges


class Fault(Exception):
    """A cause, and its line if it has one. The public functions raise it as a ValueError.

    `example` has the options of a call that would work, which the message then ends with.
    """

    def __init__(self, cause: str, line: int | None = None, **example: Any) -> None:
        super().__init__(cause)
        self.cause, self.line, self.example = cause, line, example

    def error(self, function: str, arguments: str, flags: bool = False) -> ValueError:
        """The error for a call of `function`. With `flags`, the example shows the command's options too."""
        if not self.example:
            return ValueError(self.cause)
        keywords = ", ".join(f"{name}={value!r}" for name, value in self.example.items())
        words = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in self.example.items())
        example = f"nx_mct.{function}({arguments}, {keywords})" + f" ({words})" * flags
        return ValueError(f"{self.cause}, as in {printable(example)}")


class Misfit(Fault):
    """A row does not fit the reading that is being tried."""


def scores_fault(cause: str, **example: Any) -> Fault:
    return Fault(
        f"{cause}, so they are scores and not edges. Give a cut-off: max_score for distances, or min_score",
        None,
        **{"min_score": 0.5, **example},
    )


def quoted(text: bytes | str, most: int = 60) -> str:
    return f"'{printable(text[:400].strip(), most)}'"


def option(format: str) -> str:
    """The way to name a format, for callers in Python and at the command line alike."""
    return f"format='{format}' (--format {format})"


def line_at(text: bytes, position: int) -> int:
    return text.count(b"\n", 0, position) + 1


def check_memory(needed: int, line: int | None = None) -> None:
    if needed > memory():
        raise Fault(f"the graph needs more than this machine's {memory() / 2**30:.1f} GiB of memory", line)
