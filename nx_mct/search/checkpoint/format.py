"""The bytes of a checkpoint, as docs/long-searches.md describes them.

What is checked here needs no graph. Every fault is a ValueError that says what is wrong with the file.
"""

import hashlib
import json
import math
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import WEIGHT_LIMIT, Adjacency, Vertices, Weights
from nx_mct.errors import Expired
from nx_mct.search.subproblem import NO_VERTICES, Stack, Subproblem, Sweep

MAGIC = b"nx-mct checkpoint "
_VERSION = b"1"
_DIGEST_BYTES = 32
_SWEEP = _NO_BRANCHES = -1
_HASHED_AT_ONCE = 1 << 20
_SPELT_AT_ONCE = 1 << 15


class Answer(NamedTuple):
    """The best solution of the whole problem when a call ended."""

    vertices: Vertices
    upper_bound: int
    heuristic_weight: int


class Entry(NamedTuple):
    """One clique search. A finished one has no `names` and no work left."""

    clique: Vertices
    upper_bound: int
    heuristic_weight: int
    work: int
    dense: bool = False
    resort: bool = False
    names: Vertices = NO_VERTICES
    unfinished: Vertices = NO_VERTICES  # as `pack` leaves it
    shares: Sequence[float] = ()


class Contents(NamedTuple):
    problem: dict[str, Any]
    answer: Answer | None
    entries: dict[str, Entry]  # by `graph_digest`


def require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(f"is damaged: {fault}")


def graph_digest(adjacency: Adjacency, weights: Weights | None, deadline: float) -> str:
    digest = hashlib.sha256()
    arrays: list[NDArray[Any]] = [np.array([adjacency.n], np.int64), *adjacency]
    for array in arrays if weights is None else [*arrays, weights]:
        for piece in _pieces(array, _HASHED_AT_ONCE, deadline):
            digest.update(np.ascontiguousarray(piece, array.dtype.newbyteorder("<")).data)
    return digest.hexdigest()


def numbers_digest(numbers: Sequence[int], deadline: float) -> str:
    """For integers of any size."""
    digest = hashlib.sha256()
    for piece in _pieces(numbers, _SPELT_AT_ONCE, deadline):
        digest.update(b"%x," * len(piece) % tuple(piece))
    return digest.hexdigest()


def _pieces(items: Any, size: int, deadline: float) -> Iterator[Any]:
    for start in range(0, len(items), size):
        if start and time.monotonic() >= deadline:
            raise Expired
        yield items[start : start + size]


def pack(stacks: Sequence[Stack]) -> tuple[Vertices, list[float]]:
    """The stacks as one array (their shape, and then all their vertices), and each part's share."""
    shape = [len(stacks), *map(len, stacks)]
    vertices, shares = [], []
    for stack in stacks:
        for part in stack:
            shares.append(part.share)
            if isinstance(part, Sweep):
                shape += _SWEEP, part.first, part.stop
            elif part.branches is None:
                shape += len(part.clique), len(part.candidates), _NO_BRANCHES
                vertices += [part.clique, part.candidates]
            else:
                shape += len(part.clique), len(part.candidates), len(part.branches)
                vertices += [part.clique, part.candidates, part.branches]
    return np.concatenate([np.array(shape, np.int32), *vertices]), shares


def unpack(numbers: Vertices, shares: Sequence[float]) -> list[Stack]:
    cursor = _Cursor(numbers)
    heights = cursor.take(int(cursor.take(1)[0])).tolist()
    require(min(heights, default=1) > 0 and sum(heights) == len(shares), "its stacks do not match its shares")
    shapes = cursor.take(3 * len(shares)).reshape(-1, 3).tolist()

    def part(shape: list[int], share: float) -> Subproblem | Sweep:
        if shape[0] == _SWEEP:
            return Sweep(shape[1], shape[2], share)
        clique, candidates = cursor.take(shape[0]), cursor.take(shape[1])
        branches = None if shape[2] == _NO_BRANCHES else cursor.take(shape[2])
        return Subproblem(clique, candidates, branches, share)

    parts = map(part, shapes, shares)
    stacks = [tuple(next(parts) for _ in range(height)) for height in heights]
    cursor.close()
    return stacks


class _Cursor:
    def __init__(self, numbers: Vertices) -> None:
        self._numbers, self._at = numbers, 0

    def take(self, count: Any) -> Vertices:
        require(
            type(count) is int and 0 <= count <= len(self._numbers) - self._at, "a length is out of range"
        )
        self._at += count
        return self._numbers[self._at - count : self._at]

    def close(self) -> None:
        require(self._at == len(self._numbers), "it has numbers left over")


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
        }
    header["searches"] = [
        {"graph": key, **entry._asdict()}
        | {name: stored(getattr(entry, name)) for name in ("clique", "names", "unfinished")}
        for key, entry in contents.entries.items()
    ]
    pieces: list[bytes | memoryview] = [b"%b%b\n%b\n" % (MAGIC, _VERSION, json.dumps(header).encode())]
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
    if first_line != MAGIC + _VERSION:
        raise ValueError("has a later version of the format: upgrade nx-mct")
    text, _, binary = rest.partition(b"\n")
    require(len(binary) % 4 == 0, "it ends within a number")
    cursor = _Cursor(np.frombuffer(binary, "<i4").astype(np.int32))
    try:
        header = json.loads(text)
    except (ValueError, RecursionError):
        header = None
    try:
        answer = None if header["answer"] is None else _answer(header["answer"], cursor)
        entries = {fields["graph"]: _entry(fields, cursor) for fields in header["searches"]}
        contents = Contents({**header["problem"]}, answer, entries)
    except (KeyError, TypeError):
        raise ValueError("is damaged: its header cannot be read") from None
    cursor.close()
    return contents


def _answer(fields: dict[str, Any], cursor: _Cursor) -> Answer:
    vertices = cursor.take(fields["vertices"])
    try:
        return Answer(vertices, int(fields["upper_bound"], 16), int(fields["heuristic_weight"], 16))
    except ValueError:
        raise ValueError("is damaged: a weight is not a number") from None


def _entry(fields: dict[str, Any], cursor: _Cursor) -> Entry:
    arrays: dict[str, Any] = {name: cursor.take(fields[name]) for name in ("clique", "names", "unfinished")}
    entry = Entry(**{name: fields[name] for name in Entry._fields} | arrays)
    for count, most in (
        (entry.upper_bound, WEIGHT_LIMIT),
        (entry.heuristic_weight, WEIGHT_LIMIT),
        (entry.work, 2**80),
    ):
        require(type(count) is int and 0 <= count <= most, "a count is out of range")
    require(type(entry.dense) is type(entry.resort) is bool, "a flag is neither true nor false")
    require(all(type(share) is float and 0 <= share < math.inf for share in entry.shares), "a share is wrong")
    return entry
