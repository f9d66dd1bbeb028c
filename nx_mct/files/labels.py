"""From the codes that `LabelRows` gives a table's cells to vertices and their labels."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from nx_mct._native.parse import LabelRows, renumber
from nx_mct.adjacency import Vertices
from nx_mct.tables.faults import Fault, option, quoted
from nx_mct.tables.spelling import INTEGER, MISSING, NUMBER, label_of, look_of

ERROR_CELL = re.compile(r"#(?:N/A|DIV/0!|NAME\?|(?:NULL|NUM|REF|VALUE)!)")
_RULE = re.compile(r":?[-=]{3,}:?")


def vertices_of(
    codes: Vertices, rows: LabelRows, *, doubting: bool = False
) -> tuple[Vertices, Sequence[Any]]:
    """The vertices, in the place of `codes`; and their labels. Integers come in rising order."""
    used = renumber(codes.reshape(-1))
    numbers = used[used >= 0]
    if len(numbers) == len(used):
        is_range = len(used) and used[-1] - used[0] == len(used) - 1
        return codes, range(used[0], used[-1] + 1) if is_range else used.tolist()
    places = (~used[len(numbers) :]).tolist()
    joined = b"\n".join(
        map(list(rows.names).__getitem__, places) if len(places) < len(rows.names) else rows.names
    )
    is_plain = joined.isascii() and b"\r" not in joined
    texts = joined.decode().split("\n")
    if doubting and (found := _doubtful_name(texts, numbers, codes)):
        cause = f"{quoted(found[0])} {found[1]}: mend the line, or pass {option('edgelist')} if it is a node"
        raise Fault(cause, rows.first_lines[rows.names[found[0].encode()]])
    texts = texts if is_plain else list(map(label_of, texts))
    given: list[Any]
    if all(map(INTEGER.fullmatch, texts)):
        given = [*numbers.tolist(), *map(int, texts)]
        labels = sorted(set(given))
    else:
        given = [*map(str, numbers.tolist()), *texts]
        if is_plain:
            return codes, given
        spelling: dict[str, str] = {}
        given = [spelling.setdefault(look_of(label), label) for label in given]
        labels = list(dict.fromkeys(given))
    if labels == given:
        return codes, labels
    vertex_of = {label: v for v, label in enumerate(labels)}
    return np.array([vertex_of[label] for label in given], np.int32)[codes], labels


def _doubtful_name(names: list[str], numbers: Vertices, vertices: Vertices) -> tuple[str, str] | None:
    """One that is probably no node, or is a second spelling of one; and why."""
    if error := next(filter(ERROR_CELL.fullmatch, names), None):
        return error, "is a spreadsheet's error"
    if rule := next(filter(_RULE.fullmatch, islice(names, 2)), None):
        return rule, "looks like a rule under a header"
    words = [i for i, name in enumerate(names) if name[0] > "9" or not NUMBER.fullmatch(name)]
    if 2 * len(words) >= len(numbers) + len(names):
        return None
    if words:
        missing = [i for i in words if MISSING.fullmatch(names[i])]
        is_stray = missing or np.bincount(vertices.ravel())[len(numbers) :][words].max() == 1
        return (names[(missing or words)[0]], "stands among nodes that are numbers") if is_stray else None
    if odd := [name for name in names if not INTEGER.fullmatch(name)]:
        from decimal import Context

        exactly = Context(prec=1000, traps=[]).create_decimal
        spellings = {exactly(name): name for name in (*map(str, numbers.tolist()), *{*names} - {*odd})}
        for name in odd:
            if (other := spellings.setdefault(exactly(name.replace(",", ".")), name)) != name:
                return name, f"could be another spelling of {quoted(other)}"
    return None
