"""How a reader says what is wrong with a file."""

from nx_mct.text import printable


class Fault(Exception):
    """A cause, and its line if it has one. `read_graph` adds the file's name and raises ValueError."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line


def quoted(text: bytes | str) -> str:
    return f"'{printable(text[:400].strip(), 60)}'"


def option(format: str) -> str:
    """The way to name a format, for callers in Python and at the command line alike."""
    return f"format='{format}' (--format {format})"
