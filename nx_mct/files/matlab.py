"""MATLAB's .mat, from version 5 to 7. SciPy's reader unpacks without limit, and damage can crash it."""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_mct.files import arrays, libraries, limits
from nx_mct.files.content import Content
from nx_mct.files.reading import Reading
from nx_mct.tables.faults import Fault, check_memory, quoted
from nx_mct.tables.options import Options

_HEADER_BYTES = 128
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _NUMERIC = 2, 5, range(6, 16)
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200


class _Element(NamedTuple):
    type: int
    data: memoryview


class _Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    values: NDArray[Any]
    cells: tuple[NDArray[Any], NDArray[Any]] | None = None  # the rows and columns of a sparse matrix


class _File:
    def __init__(self, content: Content) -> None:
        self._data = content.whole(arrays.MEMORY_PER_BYTE)
        self._stored, self._unpacked = content.file.tell(), 0
        marks = {b"\0\1IM": "<", b"\1\0MI": ">"}
        if (mark := self._data[_HEADER_BYTES - 4 : _HEADER_BYTES]) not in marks:
            raise Fault("the file is not of MATLAB's versions 5 to 7: save it with -v7, since -v7.3 is HDF5")
        self._order = marks[mark]

    def variables(self) -> Iterator[_Variable]:
        for element in self._elements(memoryview(self._data)[_HEADER_BYTES:]):
            if element.type == _COMPRESSED:
                element = next(self._elements(self._inflated(element.data)), element)
            yield from self._matrices(element, "", 0)

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        position = 0
        while position + 8 <= len(data):
            kind, size = struct.unpack_from(self._order + "II", data, position)
            if kind >> 16:  # a short element has its data in the tag
                yield _Element(kind & 0xFFFF, data[position + 4 : position + 8][: kind >> 16])
                size = 0
            elif not kind or position + 8 + size > len(data):
                raise Fault("the file is cut off, or damaged")
            else:
                yield _Element(kind, data[position + 8 : position + 8 + size])
            position += 8 + size + (-size % 8 if kind != _COMPRESSED else 0)

    def _inflated(self, packed: memoryview) -> memoryview:
        unpacker, data = zlib.decompressobj(), bytearray()
        for start in range(0, len(packed), 1 << 12):
            data += unpacker.decompress(packed[start : start + (1 << 12)])
            limits.check_expansion("MATLAB", self._unpacked + len(data), self._stored)
            check_memory((self._unpacked + len(data)) * arrays.MEMORY_PER_BYTE)
        if not unpacker.eof:
            raise Fault("the file is cut off, or damaged")
        self._unpacked += len(data)
        return memoryview(data)

    def _numbers(self, element: _Element) -> NDArray[Any]:
        return np.frombuffer(element.data, self._order + _NUMBER_TYPES[element.type])

    def _matrices(self, element: _Element, name: str, depth: int) -> Iterator[_Variable]:
        """The variable, or the fields of a struct. Text and cell arrays are passed over."""
        if element.type != _MATRIX or not element.data:
            return
        limits.check_nesting("MATLAB data", depth)
        parts = self._elements(element.data)
        flags = int(self._numbers(next(parts))[0])
        kind = flags & 0xFF
        if kind not in (_STRUCT, _SPARSE, *_NUMERIC):
            return
        shape = tuple(self._numbers(next(parts)).tolist())
        name += bytes(next(parts).data).decode("latin-1")
        if kind == _STRUCT:
            width, fields = int(self._numbers(next(parts))[0]), bytes(next(parts).data)
            for i, part in enumerate(parts):
                field = fields[i * width % max(len(fields), 1) :][:width].rstrip(b"\0").decode("latin-1")
                yield from self._matrices(part, f"{name}.{field}", depth + 1)
        elif kind == _SPARSE:
            rows, starts = self._numbers(next(parts)), self._numbers(next(parts))
            count = int(starts[-1])
            values = self._values(parts, flags, count)
            if (
                len(starts) != shape[1] + 1
                or not 0 <= count <= len(rows)
                or starts[0]
                or (starts[1:] < starts[:-1]).any()
            ):
                raise ValueError("a sparse matrix has faulty columns")
            if count and not 0 <= rows[:count].min() <= rows[:count].max() < shape[0]:
                raise ValueError("a sparse matrix has faulty rows")
            yield _Variable(
                name, shape, values, (rows[:count], np.repeat(np.arange(shape[1]), np.diff(starts)))
            )
        else:
            yield _Variable(
                name, shape, self._values(parts, flags, math.prod(shape)).reshape(shape, order="F")
            )

    def _values(self, parts: Iterator[_Element], flags: int, count: int) -> NDArray[Any]:
        real = next(parts)
        if flags & _LOGICAL_FLAG and len(real.data) == count:  # MATLAB gives these bytes the type of doubles
            return np.frombuffer(real.data, np.uint8)
        values = self._numbers(real)[:count]
        if len(values) != count:
            raise ValueError("a matrix has too few values")
        return values + 1j * self._numbers(next(parts))[:count] if flags & _COMPLEX_FLAG else values


def read(content: Content, options: Options) -> Iterator[Reading]:
    """A sparse square matrix outranks the dense arrays beside it, which are labels or coordinates."""
    with libraries.faults_of("MATLAB data"):
        variables = list(_File(content).variables())
    sparse = [v for v in variables if v.cells and len(v.shape) == 2 and min(v.shape) > 0]
    sparse = [v for v in sparse if v.shape[0] == v.shape[1] or options.bipartite]
    dense = [v for v in variables if not v.cells and arrays.could_be_graph(v.values, options)]
    if not sparse and not dense:
        found = ", ".join(f"{v.name} {v.shape}" for v in variables[:10])
        raise Fault(
            f"no variable is a square matrix or two columns of nodes: the numbers are {quoted(found)}"
        )
    for name, shape, values, cells in sparse or dense:
        origin = f"MATLAB's variable {quoted(name)}"
        if cells:
            yield Reading(arrays.parts_of_cells(*cells, values, shape, options, 1), f"a matrix from {origin}")
        else:
            yield arrays.reading_of(values, origin, options, 1)
