"""An edge on each line, as two labels."""

import re
import unicodedata
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.edges import from_pairs
from nx_mct._native.parse import LabelRows, renumber, split
from nx_mct.graph import Graph
from nx_mct.inputs.files.content import Content, Lines
from nx_mct.inputs.files.faults import Fault, option, quoted
from nx_mct.inputs.files.table_layout import NUMBER, Layout, header_or_edge, layout_of

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_MISSING = {b"na", b"n/a", b"nan", b"null", b"none", b"<na>", b"-", b"?", b"\\n"}
_ERROR_CELL = re.compile(rb"#(?:N/A|DIV/0!|NAME\?|(?:NULL|NUM|REF|VALUE)!)")
_RULE = re.compile(rb":?[-=]{3,}:?")
_LAST_DIGIT = ord("9")
_CURE = f"pass {option('edgelist')}"


def read(content: Content, *, trusting: bool = False) -> Graph:
    """If `trusting`, what might be something else is taken for edges. Otherwise it is a Fault."""
    sampled = content.sample().rows
    layout = layout_of(sampled, trusting=trusting)
    lines = Lines(content)
    if layout.lines_before:
        next(line for line in lines if lines.number == layout.lines_before)
    rows = LabelRows(lines.pairs, layout.delimiter, layout.columns, layout.header, lines.number)
    lines.scanner = rows.scan
    for line in lines:
        raise lines.fault(_fault_in(line, layout))
    if rows.stray_quote:
        raise Fault("a stray double quote would hide the rows after it: close or remove it", rows.stray_quote)
    if rows.unclosed:
        raise lines.fault("the file ends inside a quotation: it is cut off, or has a stray double quote")
    pairs = np.asarray(lines.pairs)
    if not trusting:
        if not len(pairs):
            raise Fault(f"the file has no edges: {_CURE} to read it as a graph with no nodes")
        first_line = next((number for number in sampled if number > layout.lines_before), lines.number)
        _check_first_row(pairs, rows, layout, first_line)
    numbers = renumber(lines.pairs)
    if not rows.names:
        return Graph._of(from_pairs(pairs, len(numbers)), _compact(numbers))
    if not trusting:
        _check_names(pairs, rows, numbers)
    labels, new_vertex = _labels(numbers, list(rows.names))
    if new_vertex is not None:
        pairs = new_vertex[pairs]
    return Graph._of(from_pairs(pairs, len(labels)), labels)


def _fault_in(line: bytes, layout: Layout) -> str:
    if split(line, layout.delimiter, max(layout.columns) + 1) is None:
        return f"a quotation is not closed in {quoted(line)}"
    between = {" ": "spaces", "\t": "a tab"}.get(chr(layout.delimiter), f"'{chr(layout.delimiter)}'")
    where = (
        "" if layout.columns == (0, 1) else " in columns {} and {}".format(*(c + 1 for c in layout.columns))
    )
    return f"an edge needs two nodes{where}, separated by {between}, but the line is {quoted(line)}"


def _check_first_row(codes: NDArray[np.int32], rows: LabelRows, layout: Layout, line: int) -> None:
    """Some headers show only against the whole file."""
    first, second = codes[0].tolist()
    rest = codes[1:]
    if not len(rest):
        return
    if layout.doubtful and (first, second) == (~0, ~1) and not ((rest == first) | (rest == second)).any():
        names = iter(rows.names)
        raise header_or_edge((next(names), next(names)), line)
    if min(first, second) >= 0 and rest.max() < 0 and not any(map(NUMBER.fullmatch, rows.names)):
        raise header_or_edge((b"%d" % first, b"%d" % second), line)
    if second == len(rest) > 1 and first >= rest.max() and not rows.names:
        raise Fault(
            f"{first} and {second} could be the numbers of nodes and edges, or an edge: "
            f"put '#' before such a header, or {_CURE} for an edge",
            line,
        )


def _check_names(pairs: NDArray[np.int32], rows: LabelRows, numbers: NDArray[np.int32]) -> None:
    """Refuses labels that are probably no nodes, or two spellings of one."""
    marked = [name for name in rows.names if name[0] in b"#%"]
    if error := next(filter(_ERROR_CELL.fullmatch, marked), None):
        raise Fault(
            f"{quoted(error)} is a spreadsheet's error: mend the line, or {_CURE} if it is a node",
            rows.first_lines[rows.names[error]],
        )
    if rule := next(filter(_RULE.fullmatch, islice(rows.names, 2)), None):
        raise Fault(
            f"{quoted(rule)} looks like a rule under a header: delete the line, or {_CURE} if it is a node",
            rows.first_lines[rows.names[rule]],
        )
    if rows.tight_comment and marked:
        raise Fault(
            f"this line could be a comment or an edge, since a node is called {quoted(marked[0])}: "
            f"put such names in quotes, or {_CURE} for a comment",
            rows.tight_comment,
        )
    if rows.cut_name:
        raise Fault(
            f"' # ' could be a comment or part of a name: put the name in quotes, or {_CURE} for a comment",
            rows.cut_name,
        )
    words = [name for name in rows.names if name[0] > _LAST_DIGIT or not NUMBER.fullmatch(name)]
    if 2 * len(words) >= len(numbers) + len(rows.names):
        return
    if words:
        uses = np.bincount(pairs[pairs >= len(numbers)] - len(numbers))
        missing = [name for name in words if name.lower() in _MISSING]
        if missing or all(uses[rows.names[name]] == 1 for name in words):
            name = (missing or words)[0]
            raise Fault(
                f"{quoted(name)} stands among nodes that are numbers: "
                f"mend the line, or {_CURE} if it is a node",
                rows.first_lines[rows.names[name]],
            )
        return
    odd = [name for name in rows.names if not _INTEGER.fullmatch(name.decode())]
    if odd:
        _check_spellings(odd, rows, numbers)


def _check_spellings(odd: list[bytes], rows: LabelRows, numbers: NDArray[np.int32]) -> None:
    from decimal import Decimal, InvalidOperation

    plain = [b"%d" % number for number in numbers.tolist()]
    spellings: dict[Decimal, bytes] = {}
    for name in dict.fromkeys([*plain, *rows.names.keys() - set(odd), *odd]):
        try:
            other = spellings.setdefault(Decimal(name.decode().replace(",", ".")), name)
        except InvalidOperation:
            continue
        if other != name:
            raise Fault(
                f"{quoted(name)} and {quoted(other)} could be one node or two: "
                f"spell them alike, or {_CURE} for two",
                rows.first_lines[rows.names[name]],
            )


def _compact(numbers: NDArray[np.int32]) -> range | list[int]:
    if len(numbers) and numbers[-1] - numbers[0] == len(numbers) - 1:
        return range(numbers[0], numbers[-1] + 1)
    return list(numbers.tolist())


def _decoded(name: bytes) -> str:
    try:
        text = name.decode()
    except UnicodeDecodeError:
        # What spreadsheets on Windows write. Latin-1 covers the five bytes that it leaves undefined.
        try:
            text = name.decode("cp1252")
        except UnicodeDecodeError:
            text = name.decode("latin-1")
    return text.strip("\N{NO-BREAK SPACE}\N{ZERO WIDTH SPACE}") or text


def _look(label: str) -> str:
    """Equal for labels that differ only in how an accent or a space is encoded."""
    return unicodedata.normalize("NFC", label).replace("\N{NO-BREAK SPACE}", " ")


def _labels(numbers: NDArray[np.int32], names: list[bytes]) -> tuple[list[Any], NDArray[np.int32] | None]:
    """The labels, and where each vertex moves to if any does. Integers come in rising order."""
    joined = b"\n".join(names)
    plain = joined.isascii()
    texts = joined.decode().split("\n") if plain else [_decoded(name) for name in names]
    given: list[Any]
    if all(map(_INTEGER.fullmatch, texts)):
        given = [*numbers.tolist(), *map(int, texts)]
        labels = sorted(set(given))
    else:
        given = [*map(str, numbers.tolist()), *texts]
        if plain:
            return given, None
        spelling: dict[str, str] = {}
        given = [spelling.setdefault(_look(label), label) for label in given]
        labels = list(dict.fromkeys(given))
    if labels == given:
        return labels, None
    vertex_of = {label: v for v, label in enumerate(labels)}
    return labels, np.array([vertex_of[label] for label in given], np.int32)
