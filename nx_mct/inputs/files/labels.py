"""From the codes that `LabelRows` gives a table's cells to vertices and their labels."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_mct._native.parse import LabelRows, renumber
from nx_mct.inputs.files.content import decoded
from nx_mct.inputs.files.faults import Doubt, option, quoted

NUMBER = re.compile(rb"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_MISSING = {b"na", b"n/a", b"nan", b"null", b"none", b"<na>", b"-", b"?", b"\\n"}
_ERROR_CELL = re.compile(rb"#(?:N/A|DIV/0!|NAME\?|(?:NULL|NUM|REF|VALUE)!)")
_RULE = re.compile(rb":?[-=]{3,}:?")
_LAST_DIGIT = ord("9")
_CURE = f"pass {option('edgelist')}"


def vertices_of(
    codes: NDArray[np.int32], rows: LabelRows, *, doubting: bool = False
) -> tuple[NDArray[np.int32], Sequence[Any]]:
    """The vertices, in the shape of `codes`, which is used up; and their labels."""
    numbers = renumber(codes.reshape(-1))
    if not rows.names:
        return codes, _compact(numbers)
    if doubting:
        _check_names(codes, rows, numbers)
    labels, new_vertex = _labels(numbers, list(rows.names))
    return codes if new_vertex is None else new_vertex[codes], labels


def label_of(name: bytes) -> str:
    text = decoded(name)
    return text.strip("\N{NO-BREAK SPACE}\N{ZERO WIDTH SPACE}") or text


def typed(texts: list[str]) -> list[Any]:
    """Integers if all are."""
    return list(map(int, texts)) if all(map(_INTEGER.fullmatch, texts)) else texts


def _check_names(vertices: NDArray[np.int32], rows: LabelRows, numbers: NDArray[np.int32]) -> None:
    """Refuses labels that are probably no nodes, or two spellings of one."""
    marked = [name for name in rows.names if name[0] in b"#%"]
    if error := next(filter(_ERROR_CELL.fullmatch, marked), None):
        raise Doubt(
            f"{quoted(error)} is a spreadsheet's error: mend the line, or {_CURE} if it is a node",
            rows.first_lines[rows.names[error]],
        )
    if rule := next(filter(_RULE.fullmatch, islice(rows.names, 2)), None):
        raise Doubt(
            f"{quoted(rule)} looks like a rule under a header: delete the line, or {_CURE} if it is a node",
            rows.first_lines[rows.names[rule]],
        )
    if rows.tight_comment and marked:
        raise Doubt(
            f"this line could be a comment or an edge, since a node is called {quoted(marked[0])}: "
            f"put such names in quotes, or {_CURE} for a comment",
            rows.tight_comment,
        )
    if rows.cut_name:
        raise Doubt(
            f"' # ' could be a comment or part of a name: put the name in quotes, or {_CURE} for a comment",
            rows.cut_name,
        )
    words = [name for name in rows.names if name[0] > _LAST_DIGIT or not NUMBER.fullmatch(name)]
    if 2 * len(words) >= len(numbers) + len(rows.names):
        return
    if words:
        uses = np.bincount(vertices[vertices >= len(numbers)] - len(numbers))
        missing = [name for name in words if name.lower() in _MISSING]
        if missing or all(uses[rows.names[name]] == 1 for name in words):
            name = (missing or words)[0]
            raise Doubt(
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
            raise Doubt(
                f"{quoted(name)} and {quoted(other)} could be one node or two: "
                f"spell them alike, or {_CURE} for two",
                rows.first_lines[rows.names[name]],
            )


def _compact(numbers: NDArray[np.int32]) -> range | list[int]:
    if len(numbers) and numbers[-1] - numbers[0] == len(numbers) - 1:
        return range(numbers[0], numbers[-1] + 1)
    return list(numbers.tolist())


def _look(label: str) -> str:
    """Equal for labels that differ only in how an accent or a space is encoded."""
    return unicodedata.normalize("NFC", label).replace("\N{NO-BREAK SPACE}", " ")


def _labels(numbers: NDArray[np.int32], names: list[bytes]) -> tuple[list[Any], NDArray[np.int32] | None]:
    """The labels, and where each vertex moves to if any does. Integers come in rising order."""
    joined = b"\n".join(names)
    plain = joined.isascii()
    texts = joined.decode().split("\n") if plain else [label_of(name) for name in names]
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
