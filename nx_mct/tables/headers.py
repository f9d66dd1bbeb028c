"""What the names in a header say of a table's columns: rule 2."""

import re
from typing import NamedTuple

from nx_mct.tables.spelling import Row

Columns = tuple[int, int]

_SUFFIX = r"(?:[ _.-]?(?:node|vertex))?(?:[ _.-]?(?:id|name|label))?"
_NODE = r"(?:node|vertex|id|name)[ _.-]?(?:id)?[ _.-]?"
# The names of the two columns of nodes. All but the first three pairs also name other things, such as dates.
_COLUMN_NAMES = [
    (r"(?:source|src)" + _SUFFIX, r"(?:target|tgt|trg|dst|dest|destination)" + _SUFFIX),
    (_NODE + r"(?:1|a|u|from)", _NODE + r"(?:2|b|v|to)"),
    (r"origin" + _SUFFIX, r"(?:dest|destination)" + _SUFFIX),
    (r"from" + _SUFFIX, r"to" + _SUFFIX),
    (r":?start" + _SUFFIX, r":?end" + _SUFFIX),
    (r"u", r"v"),
]
_CLEAR_NAMES = 3
_PEOPLE = (
    "user|person|people|customer|client|buyer|author|reviewer|actor|director|student|teacher|employee|member"
    "|patient|player|visitor|reader|voter"
)
_THINGS = (
    "item|product|movie|film|book|song|track|artist|album|playlist|game|anime|paper|article|post|question|tag"
    "|topic|keyword|term|word|doc|document|shop|store|business|company|venue|place|site|event|group|club|team"
    "|project|repo|course|class|job|task|machine|skill|order|basket|session|category|recipe|ingredient|drug"
    "|disease|plant|pollinator|species|school|hotel|restaurant|city|country|video|photo|app"
)
_ENTITY = (
    rf"(?:{_PEOPLE}|(?P<thing>{_THINGS}))s?(?:[ _.-]?(?:id|no|number|index|idx|key))?|(?P<other>.+?)[ _.-]?id"
)
_RELATION = (
    r"(?:ed|ing)$|^(?:parent|child|source|target|from|to$|ref|cit|similar|next|prev|other|neighb|oppon|link)"
)
_ROLE = (
    r"(?:node|vertex|neighbou?rs?|name|person|friends?|user|follower|followee|sender|receiver|recipient"
    r"|parent|child|author|coauthor|paper|employee|manager|gene|protein|item|first|second|left|right|head"
    r"|tail)(?:[ _.-]?(?:id|name))?|.+[ _.]id"
)
_TWINS = r"(.{2,}?|v)[ _.-]?[1a]\n\1[ _.-]?[2b]|level_0\nlevel_1"
_ROW_ID = r"|unnamed: 0|index|idx|(?:edge|interaction|link|pair|row|record)[ _.]?(?:id|no\.?|number|index)"
_ANY_ID = r"row|no\.?|nr\.?|id|edge|#"
_TIME = r"(?:.*[ _.])?(?:time(?:stamp)?|date|day|week|month|year)"
_MEASURE = r"w|weight|value|score|rating|count|cost|length|dist(?:ance)?|type|" + _TIME
# The best prefix comes first: BioGRID's own ids are never missing, and symbols recur between organisms.
_INTERACTORS = ["biogrid id ", "", "id ", "entrez gene ", "systematic name ", "official symbol "]
# The columns of scores in known tables, each with a usual cut-off: for kinship, relatives of second degree.
USUAL_CUTOFFS = {
    "kinship": 0.0884,
    "pi_hat": 0.1768,
    "r2": 0.5,
    "phased_r2": 0.5,
    "unphased_r2": 0.5,
    "r": 0.7,
}
KINSHIP = "a kinship table"


class Plan(NamedTuple):
    """Where a table has what."""

    columns: Columns  # the two are equal in Cytoscape's table, which has both ends in one column
    kind: str = "an edge list"
    families: Columns | None = None  # the columns of the families, within which the ids are unique
    score: int | None = None


def plain_names(header: Row) -> list[str]:
    return [name.lower().lstrip("#% ") or name.strip() for name in header]


def known_table(header: Row) -> Plan | None:
    """The plan of a table from PLINK, KING, BioGRID or Cytoscape."""
    names = plain_names(header)
    words = [name.replace("_", " ") for name in names]
    score = next((names.index(name) for name in USUAL_CUTOFFS if name in names), None)

    def find(first: str, second: str) -> Columns | None:
        return (words.index(first), words.index(second)) if first in words and second in words else None

    families = find("fid1", "fid2") or find("fid", "fid")
    if columns := find("iid1", "iid2") or ((families or "kinship" in words) and find("id1", "id2")):
        return Plan(columns, KINSHIP, families, score)
    if columns := find("snp a", "snp b") or (find("pos a", "pos b") and find("id a", "id b")):
        return Plan(columns, "a table of linkage", None, score)
    for prefix in _INTERACTORS:
        if columns := find(prefix + "interactor a", prefix + "interactor b"):
            return Plan(columns, "a table of interactions")
    for prefix in ("", "shared "):
        if (columns := find(prefix + "name", prefix + "interaction")) and not named_columns(header):
            return Plan((columns[0], columns[0]), "Cytoscape's table of edges")
    return None


def named_columns(header: Row) -> tuple[Columns, bool] | None:
    """The leftmost pair of familiar names, and whether they can only mean nodes."""
    words = plain_names(header)
    found = []
    for rank, patterns in enumerate(_COLUMN_NAMES):
        places = (next((i for i, w in enumerate(words) if re.fullmatch(p, w)), -1) for p in patterns)
        first, second = sorted(places)
        if first >= 0:
            found.append(((first, second), rank < _CLEAR_NAMES or first < 2))
    return min(found, default=None)


def columns_of_ends(header: Row) -> Columns | None:
    """The columns whose names can only mean nodes."""
    found = named_columns(header)
    return found[0] if found and found[1] else None


def _is(pattern: str, name: str) -> bool:
    return bool(re.fullmatch(pattern, plain_names([name])[0]))


def is_role(name: str) -> bool:
    return _is(_ROLE, name)


def is_time(name: str) -> bool:
    return _is(_TIME, name)


def is_id(name: str) -> bool:
    return bool(name) and _is(f"{_ROW_ID}|{_ANY_ID}", name)


def sound_like_ends(names: Row) -> bool:
    """Whether these are two names such as gene_1 and gene_2, parent and child, or user and movie."""
    if len(names) != 2:
        return False
    return _is(_TWINS, "\n".join(names)) or all(map(is_role, names)) or name_two_modes(names)


def name_two_modes(names: Row) -> bool:
    """Whether the names are two kinds of thing, whose numbers have nothing to do with each other."""
    kinds = [re.fullmatch(_ENTITY, name) for name in plain_names(names)]
    if len(kinds) != 2 or not kinds[0] or not kinds[1] or not any(kind["thing"] for kind in kinds if kind):
        return False
    first, second = sorted((kind["thing"] or kind["other"] or "person" for kind in kinds if kind), key=len)
    return first not in second and not re.search(_RELATION, f"{first}\n{second}", re.MULTILINE)


def starts_with_ends(header: Row) -> bool:
    """Whether the names leave no doubt that the first two columns are the nodes."""
    is_stacked_matrix = len(header) == 3 and not any(header[:2])
    if _are_ends(header[:2]) or is_stacked_matrix:
        return True
    if len(header) < 3 or not header[0] or any(map(is_time, header[:2])):
        return False
    is_tree = _is("id", header[0]) and is_role(header[1]) and not _are_ends(header[1:3])
    return is_tree or _is(_MEASURE, header[2])


def _are_ends(names: Row) -> bool:
    return sound_like_ends(names) or (len(names) == 2 and "".join(names).lower() in ("ab", "xy", "ij"))


def starts_with_row_id(header: Row, counts_up: bool) -> bool:
    """Whether the first of three or more columns names the rows. A mere 'id' could also be a node's."""
    if len(header) < 3 or starts_with_ends(header):
        return False
    return _is(_ROW_ID, header[0]) or (_is(_ANY_ID, header[0]) and (counts_up or _are_ends(header[1:3])))


def is_table_of_nodes(header: Row) -> bool:
    return (
        len(header) > 1
        and _is(r"(?:node[ _]?)?id|node|name", header[0])
        and _is("label|name|weight", header[1])
    )
