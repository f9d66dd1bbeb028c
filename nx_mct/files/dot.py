"""Graphviz's DOT. pydot takes time exponential in the nesting of subgraphs, so this parses it."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

from nx_mct.files import limits
from nx_mct.files.content import Content
from nx_mct.files.reading import Builder, Reading
from nx_mct.tables.faults import Fault, check_memory, quoted
from nx_mct.tables.spelling import typed

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//.*|\#.*|/\*(?s:.*?)\*/)
    |(?P<mark>--|->|[{}\[\];,=:+<])
    |"(?P<string>[^"\\]*(?:\\(?s:.)[^"\\]*)*)"
    |(?P<name>[^\W\d][\w\x80-\U0010ffff]*|[\x80-\U0010ffff][\w\x80-\U0010ffff]*
        |-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.]))""",
    re.VERBOSE,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_NAME, _END = "a name", "the end of the file"
_BYTES_PER_END = 24
# Two subgraphs make an edge for each pair of their nodes.
_EDGES_PER_BYTE, _UNBACKED_EDGES = 16, 10_000_000


class _Tokens:
    """`kind` is a mark, a keyword, _NAME or _END."""

    def __init__(self, text: str) -> None:
        self._text, self._position = text, 0
        self._start = self._counted = 0
        self._line = 1
        self.kind = self._value = ""
        self._advance()

    @property
    def line(self) -> int:
        self._line += self._text.count("\n", self._counted, self._start)
        self._counted = self._start
        return self._line

    def _advance(self) -> None:
        while (token := _TOKEN.match(self._text, self._position)) and token.lastgroup == "skip":
            self._position = token.end()
        if self._position == len(self._text):
            self.kind = _END
            return
        self._start = self._position
        if not token:
            raise Fault(f"this is not DOT, or is cut off: {quoted(self._rest())}", self.line)
        self._position, self.kind, self._value = token.end(), _NAME, token[0]
        if token.lastgroup == "string":
            self._value = token["string"].replace("\\\n", "").replace('\\"', '"')
        elif token[0] == "<":
            self._pass_html()
        elif token.lastgroup == "mark" or token[0].lower() in _KEYWORDS:
            self.kind = token[0].lower()

    def _rest(self) -> str:
        return self._text[self._start : self._start + 100].partition("\n")[0]

    def _pass_html(self) -> None:
        depth = 1
        for angle in _ANGLE.finditer(self._text, self._position):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                self._value, self._position = self._text[self._position : angle.start()], angle.end()
                return
        raise Fault("the file is cut off: a '<' is not closed", self.line)

    def skip(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self._advance()
        return found

    def expect(self, *kinds: str) -> str:
        value = self._value
        if not self.skip(*kinds):
            wanted = " or ".join(kind if kind == _NAME else f"'{kind}'" for kind in kinds)
            if self.kind == _END:
                raise Fault(f"the file is cut off: expected {wanted}", self.line)
            raise Fault(f"expected {wanted}, but found {quoted(self._rest())}", self.line)
        return value

    def name(self) -> str:
        parts = [self.expect(_NAME)]
        while self.skip("+"):
            parts.append(self.expect(_NAME))
        return "".join(parts)


class _Parser:
    """Reads one graph."""

    def __init__(self, tokens: _Tokens, most_edges: int) -> None:
        self._tokens, self._most_edges = tokens, most_edges
        self._builder = Builder()
        self._subgraphs: dict[str, dict[int, None]] = {}

    def graph(self) -> Reading:
        tokens, line = self._tokens, self._tokens.line
        tokens.skip("strict")
        tokens.expect("graph", "digraph")
        tokens.skip(_NAME)
        self._block({}, 0)
        return Reading(self._builder.parts(typed(list(map(str, self._builder.vertex_of)))), "DOT", line)

    def _block(self, outer_defaults: dict[str, Any], depth: int) -> dict[int, None]:
        """Reads statements in braces, and gives the vertices that they name."""
        tokens, defaults = self._tokens, dict(outer_defaults)
        members: dict[int, None] = {}
        if depth > limits.NESTING:
            limits.check_nesting("DOT", depth, tokens.line)
        tokens.expect("{")
        while not tokens.skip("}"):
            if tokens.skip("node"):
                defaults.update(self._attributes())
            elif tokens.skip("graph", "edge"):
                self._attributes()
            elif not tokens.skip(";", ","):
                self._statement(members, defaults, depth)
        return members

    def _statement(self, members: dict[int, None], defaults: dict[str, Any], depth: int) -> None:
        is_node = self._tokens.kind == _NAME
        tails = self._operand(defaults, depth)
        members.update(tails)
        while self._tokens.skip("--", "->"):
            is_node, heads = False, self._operand(defaults, depth)
            if len(tails) * len(heads) > 1:
                self._check_room(len(self._builder.ends) // 2 + len(tails) * len(heads))
            self._builder.ends += (end for edge in product(tails, heads) for end in edge)
            members.update(tails := heads)
        attributes = self._attributes()
        for v in tails if is_node else ():
            self._builder.records[v].update(attributes)

    def _check_room(self, edges: int) -> None:
        if edges > self._most_edges:
            cause = f"the subgraphs make {edges:,} edges, and the limit for this file is {self._most_edges:,}"
            raise Fault(cause, self._tokens.line)
        check_memory(2 * edges * _BYTES_PER_END, self._tokens.line)

    def _operand(self, defaults: dict[str, Any], depth: int) -> dict[int, None]:
        tokens = self._tokens
        if tokens.skip("subgraph") or tokens.kind == "{":
            members = self._subgraphs.setdefault(tokens.name(), {}) if tokens.kind == _NAME else {}
            if tokens.kind == "{":
                members.update(self._block(defaults, depth + 1))
            return members
        members = {}
        while not members or (tokens.skip(",") and tokens.kind == _NAME):
            name = tokens.name()
            if tokens.skip("="):  # the name was that of an attribute of the graph
                tokens.name()
                break
            while tokens.skip(":"):  # a port is part of its node
                tokens.name()
            members[self._builder.vertex(name, defaults)] = None
        return members

    def _attributes(self) -> dict[str, Any]:
        tokens, found = self._tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                name = tokens.name()
                found[name] = tokens.name() if tokens.skip("=") else "true"
                tokens.skip(",", ";")
        return found


def read(content: Content) -> Iterator[Reading]:
    text = content.whole_text().decode()
    tokens = _Tokens(text)
    while tokens.kind != _END:
        yield _Parser(tokens, max(_UNBACKED_EDGES, _EDGES_PER_BYTE * len(text))).graph()
        tokens.skip(";")
