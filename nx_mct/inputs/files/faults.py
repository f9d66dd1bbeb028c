"""How a reader says what is wrong with a file."""

from nx_mct.text import printable

SEVERAL_GRAPHS = "the file has more than one graph: give each a file of its own"


class Fault(Exception):
    """A cause, and its line if it has one. `read_graph` adds the file's name and raises ValueError."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line


class Doubt(Fault):
    """The file can be read so, but may mean something else. The cause names the option that settles it."""


class Misfit(Fault):
    """A row does not fit the reading that is being tried."""


def quoted(text: bytes | str, most: int = 60) -> str:
    return f"'{printable(text[:400].strip(), most)}'"


def option(format: str) -> str:
    """The way to name a format, for callers in Python and at the command line alike."""
    return f"format='{format}' (--format {format})"


def columns_option(columns: tuple[int, int]) -> str:
    return "columns=({0}, {1}) (--columns {0},{1})".format(*columns)


def line_at(text: bytes, position: int) -> int:
    return text.count(b"\n", 0, position) + 1
