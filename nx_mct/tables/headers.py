"""What the names in a header say of a table's columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

Columns = tuple[int, int]
Wanted = tuple[str | int, str | int]
"""The user's two columns, by name or position."""

_SUFFIX = rb"(?:[ _.-]?(?:node|vertex))?(?:[ _.-]?(?:id|name|label))?"
_NODE = rb"(?:node|vertex|id|name)[ _.-]?(?:id)?[ _.-]?"
# The names of the two columns of nodes. Those after the first three also name other things, such as dates.
_COLUMN_NAMES = [
    (re.compile(first), re.compile(second))
    for first, second in [
        (rb"(?:source|src)" + _SUFFIX, rb"(?:target|tgt|trg|dst|dest|destination)" + _SUFFIX),
        (_NODE + rb"(?:1|a|u|from)", _NODE + rb"(?:2|b|v|to)"),
        (rb"origin" + _SUFFIX, rb"(?:dest|destination)" + _SUFFIX),
        (rb"from" + _SUFFIX, rb"to" + _SUFFIX),
        (rb":?start" + _SUFFIX, rb":?end" + _SUFFIX),
        (rb"u", rb"v"),
    ]
]
_CLEAR_NAMES = 3
_ROW_ID = re.compile(
    rb"unnamed: 0|index|idx|(?:edge|interaction|link|pair|row|record)[ _.]?(?:id|no\.?|number|index)"
)
_ANY_ID = re.compile(rb"row|no\.?|nr\.?|id|edge|#")
_MEASURE = re.compile(rb"w|weight|value|score|count|cost|length|dist(?:ance)?|time(?:stamp)?|date|year|type")
_ROLE = re.compile(
    rb"(?:node|vertex|neighbou?rs?|name|person|friends?|user|follower|followee|sender|receiver|recipient"
    rb"|parent|child|author|coauthor|paper|employee|manager|gene|protein|item|first|second|left|right|head"
    rb"|tail)(?:[ _.-]?(?:id|name))?|.+[ _.]id"
)
_TWINS = re.compile(rb"(.{2,}?|v)[ _.-]?[1a]\n\1[ _.-]?[2b]")
# Best first: BioGRID's own ids are never missing, and symbols recur between organisms.
_INTERACTORS = [b"biogrid id ", b"", b"id ", b"entrez gene ", b"systematic name ", b"official symbol "]


class KnownTable(NamedTuple):
    kind: str
    columns: Columns
    families: Columns | None = None  # an id is unique only within its family


def _words(header: Sequence[bytes]) -> list[bytes]:
    return [name.lower().lstrip(b"#% ") or name.strip() for name in header]


def known_table(header: Sequence[bytes]) -> KnownTable | None:
    """The kinship tables of PLINK and KING, and BioGRID's interactions."""
    words = [word.replace(b"_", b" ") for word in _words(header)]

    def find(first: bytes, second: bytes) -> Columns | None:
        return (words.index(first), words.index(second)) if first in words and second in words else None

    families = find(b"fid1", b"fid2") or find(b"fid", b"fid")
    if columns := find(b"iid1", b"iid2") or (families and find(b"id1", b"id2")):
        return KnownTable("a kinship table", columns, families)
    for prefix in _INTERACTORS:
        if columns := find(prefix + b"interactor a", prefix + b"interactor b"):
            return KnownTable("a table of interactions", columns)
    return None


def named_columns(header: Sequence[bytes]) -> tuple[Columns, bool] | None:
    """The leftmost pair of familiar names, and whether they can only mean nodes."""
    words = _words(header)
    found = []
    for rank, patterns in enumerate(_COLUMN_NAMES):
        first, second = (next((i for i, word in enumerate(words) if p.fullmatch(word)), -1) for p in patterns)
        if min(first, second) >= 0:
            columns = min(first, second), max(first, second)
            found.append((columns, rank < _CLEAR_NAMES or columns[0] < 2))
    return min(found, default=None)


def is_role(name: bytes) -> bool:
    return bool(_ROLE.fullmatch(name.lower()))


def sound_like_ends(names: Sequence[bytes]) -> bool:
    """Whether they are two names such as gene_1 and gene_2, or parent and child."""
    return len(names) == 2 and (bool(_TWINS.fullmatch(b"\n".join(names).lower())) or all(map(is_role, names)))


def _are_ends(titles: Sequence[bytes]) -> bool:
    """Of a row that is known to be a header."""
    return sound_like_ends(titles) or b"".join(titles) in (b"ab", b"xy", b"ij")


def starts_with_ends(header: Sequence[bytes]) -> bool:
    """Whether the names leave no doubt that the first two columns are the nodes."""
    words = _words(header[:3])
    if _are_ends(words[:2]) or (len(words) == 3 and _MEASURE.fullmatch(words[2])):
        return True
    return len(words) == 3 and words[0] == b"id" and is_role(words[1]) and not _are_ends(words[1:])


def starts_with_row_id(header: Sequence[bytes], counts_up: bool) -> bool:
    """Whether the first of three or more columns names the rows. A mere 'id' could also be a node's."""
    first, *others = _words(header[:3])
    if not first or starts_with_ends(header):
        return not first
    return bool(_ROW_ID.fullmatch(first) or (_ANY_ID.fullmatch(first) and (counts_up or _are_ends(others))))
