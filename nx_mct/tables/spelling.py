"""What the text of a cell is: a label, a number, a date."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any

Row = Sequence[str]

NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
MISSING = re.compile(r"(?i)na|#?n/a|nan|null|none|<na>|-|\.|\?|\\n|")
BIT = re.compile(r"(?i)[01](?:[.,]0*)?(?:e\+00)?|true|false")
_VALUE = re.compile(
    rf"(?i:\u2212?{NUMBER.pattern}[%}}]?|{MISSING.pattern[4:]}|[-+]?inf(?:inity)?|true|false|yes|no)|T|F"
)
_WHOLE = re.compile(r"[-+]?\d+(?:[.,]0*|\.\d*0e\+\d+)?")
_DATE = re.compile(
    r"(?:(?:19|20)\d\d[-/]?(?:0[1-9]|1[0-2])[-/]?[0-3]\d|\d\d?([-/.])\d\d?\1\d{2,4})(?:[ T].*)?"
    r"|\d\d?:\d\d(?::[\d.]+)?|1\d{9}(?:\d{3})?"  # a time of day, or seconds since 1970
)


class Kind(Enum):
    DATE = _DATE
    INTEGER = _WHOLE
    VALUE = _VALUE  # fractions, truth values and gaps
    WORD = re.compile(r"(?s).*")


def kind_of(column: Iterable[str]) -> Kind:
    """The first kind that all the column's cells are of."""
    distinct = set(column) or {""}
    return next(kind for kind in Kind if all(map(kind.value.fullmatch, distinct)))


def are_numbers(cells: Iterable[str]) -> bool:
    return all(map(NUMBER.fullmatch, cells))


def are_values(cells: Iterable[str]) -> bool:
    return all(map(_VALUE.fullmatch, cells))


def count_up(cells: Row) -> bool:
    return any(list(cells) == list(map(str, range(base, base + len(cells)))) for base in (0, 1))


def label_of(cell: str) -> str:
    """A line break within a cell reaches the readers as a carriage return."""
    return cell.strip("\N{NO-BREAK SPACE}\N{ZERO WIDTH SPACE}").replace("\r", "\n") or cell


def look_of(label: str) -> str:
    """Equal for labels that differ only in how an accent or a space is encoded."""
    return unicodedata.normalize("NFC", label).replace("\N{NO-BREAK SPACE}", " ")


def typed(texts: list[str]) -> list[Any]:
    """The texts as integers if all are integers, and otherwise as they are."""
    return list(map(int, texts)) if all(map(INTEGER.fullmatch, texts)) else texts


def number_or_text(value: Any) -> Any:
    """Text that spells a number becomes that number. Other text is refused only if it is used as a weight."""
    if not isinstance(value, str) or not NUMBER.fullmatch(text := value.strip()) or "," in text:
        return value
    return int(text) if text.lstrip("+-").isdigit() and len(text) < 1000 else float(text)
