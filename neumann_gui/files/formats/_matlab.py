"""MAT files before version 7.3.

SciPy lists only the top level of a version 5 file, loads a struct whole before its size is known, and can
crash the process on a damaged type code. So the elements are walked here, from their headers.
"""

import math
import os
import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, BinaryIO

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import COMPLEX, MAX_NESTING, Entry, Index, check_size, streamed_part

from ._members import LONGEST_TEXT, MAX_MEMBERS, OBJECT, SPARSE, at_most, with_stacks

_HEADER_BYTES = 128
_CHUNK_BYTES = 2**20
_SMALL_BYTES = 2**16
_MATRIX, _COMPRESSED = 14, 15
_STORED_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_CELL_CLASS, _STRUCT_CLASS, _TEXT_CLASS, _SPARSE_CLASS, _OPAQUE_CLASS = 1, 2, 4, 5, 17
_NUMERIC_CLASSES = dict(enumerate(("f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"), start=6))
_COMPLEX_FLAG = 0x800


@dataclass(frozen=True)
class _Variable:
    """Where a top-level variable lies in the file."""

    file: BinaryIO
    byte_order: str
    start: int
    stop: int
    is_compressed: bool

    def chunks(self, skipped: int = 0) -> Iterator[bytes]:
        inflater = zlib.decompressobj()
        for offset in range(self.start + skipped, self.stop, _SMALL_BYTES):
            self.file.seek(offset)
            stored = self.file.read(min(_SMALL_BYTES, self.stop - offset))
            if not self.is_compressed:
                yield stored
                continue
            while inflated := inflater.decompress(stored, _CHUNK_BYTES):
                yield inflated
                stored = inflater.unconsumed_tail

    def damaged(self) -> Problem:
        return Problem(f"the variable at byte {self.start:,} is damaged")


class _Cursor:
    """Reads forward through one variable."""

    def __init__(self, variable: _Variable) -> None:
        self.variable = variable
        self.position = 0
        self._chunks = variable.chunks()
        self._pending = memoryview(b"")

    def _pieces(self, count: int) -> Iterator[memoryview]:
        while count > 0:
            self._pending = self._pending or memoryview(next(self._chunks, b""))
            if not self._pending:
                raise self.variable.damaged()
            piece, self._pending = self._pending[:count], self._pending[count:]
            count -= len(piece)
            self.position += len(piece)
            yield piece

    def read(self, count: int) -> bytearray:
        data = bytearray()
        for piece in self._pieces(count):
            data += piece
        return data

    def skip_to(self, position: int) -> None:
        if not self.variable.is_compressed and position - self.position > _CHUNK_BYTES:
            self._chunks, self._pending, self.position = self.variable.chunks(position), memoryview(b""), position
        for _ in self._pieces(position - self.position):
            pass

    def verify(self) -> None:
        """Read on to the end, where zlib keeps its checksum."""
        if self.variable.is_compressed:
            for _ in self._chunks:
                pass

    def tag(self) -> tuple[int, int]:
        """The type and byte count of the next element. Up to four bytes of data share a word with the tag."""
        self.skip_to(self.position + -self.position % 8)
        word_format = self.variable.byte_order + "I"
        (word,) = struct.unpack(word_format, self.read(4))
        return (word & 0xFFFF, word >> 16) if word >> 16 else (word, *struct.unpack(word_format, self.read(4)))

    def header_bytes(self) -> bytearray:
        _, count = self.tag()
        if count > _CHUNK_BYTES:
            raise self.variable.damaged()
        return self.read(count)

    def header_integers(self) -> list[int]:
        return [int(value) for value in np.frombuffer(self.header_bytes(), self.variable.byte_order + "u4")]

    def stored_type(self, shape: tuple[int, ...]) -> np.dtype[Any]:
        """MATLAB stores whole numbers in the smallest type that holds them, whatever their class."""
        code, count = self.tag()
        if code not in _STORED_TYPES or count != math.prod(shape) * np.dtype(_STORED_TYPES[code]).itemsize:
            raise self.variable.damaged()
        return np.dtype(self.variable.byte_order + _STORED_TYPES[code])

    def numbers(self, shape: tuple[int, ...], dtype: str) -> Array:
        stored = self.stored_type(shape)
        values = np.frombuffer(self.read(math.prod(shape) * stored.itemsize), stored)
        return values.astype(dtype, copy=False).reshape(shape, order="F")


def _load(variable: _Variable, position: int, shape: tuple[int, ...], dtype: str) -> Array:
    cursor = _Cursor(variable)
    cursor.skip_to(position)
    values = cursor.numbers(shape, dtype)
    cursor.verify()
    return values


def _load_part(variable: _Variable, position: int, shape: tuple[int, ...], dtype: str, index: Index) -> Array:
    if all(isinstance(at, slice) or length == 1 for at, length in zip(index, shape, strict=True)):
        check_size(shape)
        return _load(variable, position, shape, dtype)[index]  # Whole, it can be held against its checksum.
    cursor = _Cursor(variable)
    cursor.skip_to(position)
    stored = cursor.stored_type(shape)

    def read_at(offset: int, count: int) -> bytearray:
        cursor.skip_to(cursor.position + offset)
        return cursor.read(count)

    return streamed_part(read_at, stored, shape[::-1], index[::-1]).T.astype(dtype, copy=False)


def _walk(cursor: _Cursor, given_name: str = "", depth: int = 0) -> Iterator[Entry]:
    """The arrays in the matrix element at the cursor. A field or a cell has no name of its own, so it is given one."""
    code, count = cursor.tag()
    if code != _MATRIX or depth > MAX_NESTING:
        raise cursor.variable.damaged()
    if count == 0:
        return
    end = cursor.position + count
    flags = cursor.header_integers()[0]
    array_class = flags & 0xFF
    shape = () if array_class == _OPAQUE_CLASS else tuple(cursor.header_integers())
    own_name = cursor.header_bytes().decode("utf-8", "replace")
    if not (name := given_name or own_name):
        return  # MATLAB's private store for objects and function handles
    if array_class in (_CELL_CLASS, _STRUCT_CLASS) and math.prod(shape) > MAX_MEMBERS:
        yield Entry.refused(name, f"has more than {MAX_MEMBERS:,} members; save it as one array", shape)
    elif array_class in (_CELL_CLASS, _STRUCT_CLASS):
        for member in _member_names(cursor, name, array_class, math.prod(shape)):
            yield from _walk(cursor, member, depth + 1)
        if not depth:
            cursor.verify()
    elif array_class == _TEXT_CLASS:
        # Units and modes are plain ASCII, whichever width the characters have.
        stored = cursor.header_bytes() if math.prod(shape) <= LONGEST_TEXT else b""
        yield Entry.of_text(name, stored.replace(b"\0", b"").decode("utf-8", "replace"))
    elif array_class not in _NUMERIC_CLASSES:
        yield Entry.refused(name, SPARSE, shape) if array_class == _SPARSE_CLASS else Entry.refused(name, OBJECT)
    elif flags & _COMPLEX_FLAG:
        yield Entry.refused(name, COMPLEX, shape)
    elif depth and 0 < 8 * math.prod(shape) <= _SMALL_BYTES:
        # Coming back for a small field would mean inflating all that lies before it once more.
        yield Entry(name, shape, cursor.numbers(shape, _NUMERIC_CLASSES[array_class]).copy, is_matlab=True)
    else:
        place = (cursor.variable, cursor.position, shape, _NUMERIC_CLASSES[array_class])
        yield Entry(name, shape, partial(_load, *place), fetch_part=partial(_load_part, *place), is_matlab=True)
    if depth:
        cursor.skip_to(end)


def _member_names(cursor: _Cursor, name: str, array_class: int, count: int) -> Iterable[str]:
    if array_class == _CELL_CLASS:
        return [f"{name}{{{number + 1}}}" for number in range(count)]
    length = max(cursor.header_integers()[0], 1)
    names = cursor.header_bytes()
    fields = [
        names[at : at + length].partition(b"\0")[0].decode("utf-8", "replace") for at in range(0, len(names), length)
    ]
    homes = [name] if count == 1 else [f"{name}({number + 1})" for number in range(count)]
    return (f"{home}.{field}" for home in homes for field in fields)


@contextmanager
def mat5_entries(path: PathLike) -> Iterator[list[Entry]]:
    size = file_size(path)
    with open(path, "rb") as file:
        byte_order = "<" if file.read(_HEADER_BYTES).endswith(b"IM") else ">"
        entries: list[Entry] = []
        offset = _HEADER_BYTES
        while offset != size:
            file.seek(offset)
            code, count = struct.unpack(byte_order + "II", file.read(8).ljust(8, b"\0"))
            stop = offset + 8 + count
            if stop > size:
                raise Problem(f"it is cut off after {size:,} bytes, and needs at least {stop:,}")
            is_compressed = code == _COMPRESSED
            start = offset + 8 if is_compressed else offset
            entries += at_most(_walk(_Cursor(_Variable(file, byte_order, start, stop, is_compressed))))
            offset = stop
        yield with_stacks(entries)


def mat4_entries(path: PathLike) -> list[Entry]:
    import scipy.io

    def fetch(name: str) -> Array:
        values = np.asarray(scipy.io.loadmat(os.fspath(path), variable_names=[name])[name])
        if values.dtype.kind == "c":
            raise Problem(f"“{name}” {COMPLEX}")
        return values

    return [
        Entry(name, tuple(map(int, shape)), partial(fetch, name), SPARSE * (kind == "sparse"))
        for name, shape, kind in scipy.io.whosmat(os.fspath(path))
        if kind != "char"
    ]
