"""The bytes of a checkpoint, as docs/checkpoint-format.md describes them.

What is checked here needs no graph. Every fault is a `Damaged` that says what is wrong with the file.
"""

import hashlib
import json
import math
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices, Weights
from nx_mct.errors import Damaged, Expired
from nx_mct.search.checks import Cursor, require
from nx_mct.search.run import Entry, State

MAGIC = b"nx-mct checkpoint "
_VERSIONS = (b"1", b"2")  # the second only adds the entries of further engines
_DIGEST_BYTES = 32
_COUNTS = {"upper_bound": WEIGHT_LIMIT, "heuristic_weight": WEIGHT_LIMIT, "work": 2**80}  # and the most
_HASHED_AT_ONCE = 1 << 20
_SPELT_AT_ONCE = 1 << 15


class Answer(NamedTuple):
    """The best solution of the whole problem when a call ended."""

    vertices: Vertices
    upper_bound: int
    heuristic_weight: int
    engine: str


class Contents(NamedTuple):
    problem: dict[str, Any]
    answer: Answer | None
    entries: dict[str, Entry]  # by `graph_digest`


def graph_digest(adjacency: Adjacency, weights: Weights | None, deadline: float) -> str:
    digest = hashlib.sha256()
    arrays: list[NDArray[Any]] = [np.array([adjacency.n], np.int64), *adjacency]
    for array in arrays if weights is None else [*arrays, weights]:
        for piece in _pieces(array, _HASHED_AT_ONCE, deadline):
            digest.update(np.ascontiguousarray(piece, array.dtype.newbyteorder("<")).data)
    return digest.hexdigest()


def numbers_digest(numbers: NDArray[Any], deadline: float) -> str:
    """For integers of any size."""
    digest = hashlib.sha256()
    for piece in _pieces(numbers, _SPELT_AT_ONCE, deadline):
        digest.update(b"%x," * len(piece) % tuple(piece.tolist()))
    return digest.hexdigest()


def _pieces(items: Any, size: int, deadline: float) -> Iterator[Any]:
    for start in range(0, len(items), size):
        if start and time.monotonic() >= deadline:
            raise Expired
        yield items[start : start + size]


def encode(contents: Contents) -> list[bytes | memoryview]:
    """The file, in pieces."""
    arrays: list[Vertices] = []

    def stored(array: Vertices) -> int:
        arrays.append(array)
        return len(array)

    header: dict[str, Any] = {"problem": contents.problem, "answer": None}
    if answer := contents.answer:
        header["answer"] = {
            "vertices": stored(answer.vertices),
            "upper_bound": hex(answer.upper_bound),
            "heuristic_weight": hex(answer.heuristic_weight),
            "engine": answer.engine,
        }
    header["searches"] = [
        {
            "graph": key,
            "clique": stored(vertices),
            **dict(zip(_COUNTS, counts, strict=True)),
            **state.switches,
        }
        | {"names": stored(state.names), "unfinished": stored(state.unfinished), "shares": state.shares}
        | ({"floor": floor} if floor else {})
        for key, (vertices, *counts, state, floor) in contents.entries.items()
    ]
    pieces: list[bytes | memoryview] = [b"%b%b\n%b\n" % (MAGIC, _VERSIONS[-1], json.dumps(header).encode())]
    pieces += [np.ascontiguousarray(array, "<i4").data for array in arrays if len(array)]
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return [*pieces, digest.digest()]


def decode(data: bytes) -> Contents:
    """The contents of a file that begins with MAGIC."""
    body = data[:-_DIGEST_BYTES]
    require(hashlib.sha256(body).digest() == data[-_DIGEST_BYTES:], "its checksum does not match")
    first_line, _, rest = body.partition(b"\n")
    if first_line.removeprefix(MAGIC) not in _VERSIONS:
        raise Damaged("has a later version of the format: upgrade nx-mct")
    text, _, binary = rest.partition(b"\n")
    require(len(binary) % 4 == 0, "it ends within a number")
    cursor = Cursor(np.frombuffer(binary, "<i4").astype(np.int32))
    try:
        header = json.loads(text)
    except (ValueError, RecursionError):
        header = None
    try:
        answer = None if header["answer"] is None else _answer(header["answer"], cursor)
        entries = {fields["graph"]: _entry(fields, cursor) for fields in header["searches"]}
        contents = Contents({**header["problem"]}, answer, entries)
    except (KeyError, TypeError):
        raise Damaged("is damaged: its header cannot be read") from None
    cursor.close()
    return contents


def _answer(fields: dict[str, Any], cursor: Cursor) -> Answer:
    vertices, engine = cursor.take(fields["vertices"]), fields.get("engine", "checkpoint")
    require(type(engine) is str and engine.isascii() and engine.replace("-", "").isalpha(), "no such engine")
    try:
        return Answer(vertices, int(fields["upper_bound"], 16), int(fields["heuristic_weight"], 16), engine)
    except ValueError:
        raise Damaged("is damaged: a weight is not a number") from None


def _entry(fields: dict[str, Any], cursor: Cursor) -> Entry:
    rest = {"floor": 0, **fields}
    del rest["graph"]
    vertices, names, unfinished = (cursor.take(rest.pop(name)) for name in ("clique", "names", "unfinished"))
    for name, most in (*_COUNTS.items(), ("floor", WEIGHT_LIMIT)):
        require(type(rest[name]) is int and 0 <= rest[name] <= most, "a count is out of range")
    bound, heuristic_weight, work, shares, floor = map(rest.pop, [*_COUNTS, "shares", "floor"])
    require(all(type(share) is float and 0 <= share < math.inf for share in shares), "a share is wrong")
    require(all(type(flag) is bool for flag in rest.values()), "a flag is neither true nor false")
    return Entry(vertices, bound, heuristic_weight, work, State(names, unfinished, shares, rest), floor)
