"""The bytes of a checkpoint, as docs/checkpoint-format.md describes them.

What is checked here needs no graph. Every fault is a `Damaged` that says what is wrong with the file.
"""

import hashlib
import json
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.adjacency import Adjacency, Weights
from nx_mct.errors import Damaged, Expired
from nx_mct.search.model import Outcome
from nx_mct.search.saved import SavedPiece, SavedProblem, SavedSearch
from nx_mct.search.state import (
    MOST_WORK,
    State,
    array_of,
    count_of,
    dump_reduction,
    load_reduction,
    require,
    value_of,
)

MAGIC = b"nx-mct checkpoint "
VERSION = 3
_DIGEST_BYTES = 32
_ARRAY_TYPES = {"uint8": "u1", "int32": "<i4", "int64": "<i8", "float64": "<f8"}
_HASHED_AT_ONCE = 1 << 20
_SPELT_AT_ONCE = 1 << 15


class Body(NamedTuple):
    """A file whose checksum matches."""

    version: int
    header: bytes
    arrays: "Arrays"


class Arrays:
    """Takes a file's arrays one after another."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0

    def take(self, length: Any, kind: Any = "int32") -> NDArray[Any]:
        require(type(kind) is str and kind in _ARRAY_TYPES, "an array is of no known type")
        size = np.dtype(kind).itemsize
        fits = type(length) is int and 0 <= length * size <= len(self._data) - self._at
        require(fits, "a length is out of range")
        self._at += length * size
        return np.frombuffer(self._data, _ARRAY_TYPES[kind], length, self._at - length * size).astype(kind)

    def close(self) -> None:
        require(self._at == len(self._data), "it has numbers left over")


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


def encode(contents: State) -> list[bytes | memoryview]:
    """The file, in pieces."""
    arrays: list[memoryview] = []

    def stored(array: NDArray[Any]) -> State:
        arrays.append(np.ascontiguousarray(array, _ARRAY_TYPES[array.dtype.name]).data)
        return {"array": array.dtype.name, "length": len(array)}

    pieces: list[bytes | memoryview] = [
        b"%b%d\n%b\n" % (MAGIC, VERSION, json.dumps(contents, default=stored).encode()),
        *arrays,
    ]
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return [*pieces, digest.digest()]


def body_of(data: bytes) -> Body:
    """Of a file that begins with MAGIC."""
    body = data[:-_DIGEST_BYTES]
    require(hashlib.sha256(body).digest() == data[-_DIGEST_BYTES:], "its checksum does not match")
    first_line, _, rest = body.partition(b"\n")
    if (version := first_line.removeprefix(MAGIC)) not in [b"%d" % each for each in range(1, VERSION + 1)]:
        raise Damaged("has a later version of the format: upgrade nx-mct")
    header, _, binary = rest.partition(b"\n")
    return Body(int(version), header, Arrays(binary))


def parse(body: Body) -> State:
    """The header, with each array in the place that describes it."""

    def with_arrays(fields: State) -> Any:
        return body.arrays.take(fields.get("length"), fields["array"]) if "array" in fields else fields

    try:
        contents: State = json.loads(body.header, object_hook=with_arrays)
    except Damaged:
        raise
    except (ValueError, RecursionError):
        raise Damaged("is damaged: its header cannot be read") from None
    value_of(contents, "problem", dict)
    return contents


def dump_outcome(outcome: Outcome) -> State:
    """In hexadecimal, since Python refuses to spell a huge integer in decimal."""
    weights = {"upper_bound": hex(outcome.upper_bound), "heuristic_weight": hex(outcome.heuristic_weight)}
    return {"vertices": outcome.vertices, **weights, "engine": outcome.engine}


def load_outcome(state: State) -> Outcome:
    """It has no weight until `checked_outcome` has given it one."""
    engine = value_of(state, "engine", str)
    require(engine.isascii() and engine.replace("-", "").isalpha(), "no such engine")
    bound, heuristic_weight = (value_of(state, name, str) for name in ("upper_bound", "heuristic_weight"))
    try:
        weights = int(bound, 16), int(heuristic_weight, 16)
    except ValueError:
        raise Damaged("is damaged: a weight is not a number") from None
    return Outcome(array_of(state, "vertices"), 0, *weights, engine)


def dump_problem(saved: SavedProblem) -> State:
    pieces = [
        {
            "lowest": name,
            "outcome": dump_outcome(outcome),
            "unit": unit,
            "searches": {key: search._asdict() for key, search in searches.items()},
        }
        for name, (outcome, unit, searches) in saved.pieces.items()
    ]
    reduction = saved.reduction and dump_reduction(saved.reduction)
    return {
        "reduction": reduction,
        "independent": saved.independent,
        "all_halves": saved.all_halves,
        "plain": saved.is_plain,
        "pieces": pieces,
    }


def load_problem(state: State, n: int, deadline: float) -> SavedProblem:
    """On a graph of n vertices. Each piece and search is checked further when it is taken up."""
    pieces = {}
    for piece in value_of(state, "pieces", list):
        searches = {key: _load_search(each) for key, each in value_of(piece, "searches", dict).items()}
        outcome = load_outcome(value_of(piece, "outcome", dict))
        pieces[count_of(piece, "lowest")] = SavedPiece(outcome, count_of(piece, "unit"), searches)
    reduction = None if state.get("reduction") is None else load_reduction(state["reduction"], n, deadline)
    independent, all_halves, is_plain = (
        value_of(state, name, bool) for name in ("independent", "all_halves", "plain")
    )
    return SavedProblem(reduction, independent, all_halves, pieces, is_plain)


def is_unfinished(state: State) -> bool:
    """Of what `dump_problem` gives."""
    return any(value_of(piece, "searches", dict) for piece in value_of(state, "pieces", list))


def _load_search(state: State) -> SavedSearch:
    counts = count_of(state, "work", MOST_WORK), count_of(state, "upper_bound"), count_of(state, "beaten")
    return SavedSearch(*counts, value_of(state, "state", dict))
