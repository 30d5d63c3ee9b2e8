"""Read forward through the elements of a variable in a MAT 5 file, inflating it on the way if need be.

An element is a tag, which gives a type code and a byte count, followed by that many bytes. Each begins at a multiple
of eight bytes.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem

_BYTES_PER_READ = 2**16
_MOST_INFLATED_BYTES = 2**20
# Further than this, seeking is quicker than reading on.
_LONGEST_SKIP_BY_READING = 2**20
# Flags, a shape or names that claim more bytes than this are damaged.
_LARGEST_HEADER_ELEMENT = 2**20
_ALIGNMENT = 8
_DTYPES_BY_CODE = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}


class Tag(NamedTuple):
    code: int
    byte_count: int


@dataclass(frozen=True)
class Variable:
    """Where a top-level variable lies in the file. `start` and `stop` are offsets in bytes."""

    file: BinaryIO
    byte_order: str
    start: int
    stop: int
    is_compressed: bool

    def chunks(self, skipped: int = 0) -> Iterator[bytes]:
        """Yield the variable's bytes, inflated. Only an uncompressed variable can have bytes `skipped`."""
        inflater = zlib.decompressobj()
        for offset in range(self.start + skipped, self.stop, _BYTES_PER_READ):
            self.file.seek(offset)
            stored = self.file.read(min(_BYTES_PER_READ, self.stop - offset))
            if not self.is_compressed:
                yield stored
                continue
            while inflated := inflater.decompress(stored, _MOST_INFLATED_BYTES):
                yield inflated
                stored = inflater.unconsumed_tail

    def damaged(self) -> Problem:
        return Problem(f"the variable at byte {self.start:,} is damaged")


class Cursor:
    """A place in one variable, which only moves forward. `position` counts inflated bytes from the variable's start."""

    def __init__(self, variable: Variable) -> None:
        self.variable = variable
        self.position = 0
        self._chunks = variable.chunks()
        self._unread = memoryview(b"")

    def read(self, count: int) -> bytearray:
        data = bytearray()
        for piece in self._advance(count):
            data += piece
        return data

    def skip_to(self, position: int) -> None:
        distance = position - self.position
        if not self.variable.is_compressed and distance > _LONGEST_SKIP_BY_READING:
            self._chunks = self.variable.chunks(skipped=position)
            self._unread = memoryview(b"")
            self.position = position
            return
        for _ in self._advance(distance):
            pass

    def verify_checksum(self) -> None:
        """Read on to the end of a compressed variable, where zlib raises an error if its checksum is wrong."""
        if self.variable.is_compressed:
            for _ in self._chunks:
                pass

    def read_tag(self) -> Tag:
        """Move to the next element and read its tag."""
        padding = -self.position % _ALIGNMENT
        self.skip_to(self.position + padding)
        first_word = self._read_word()
        # An element of up to four bytes has a short tag, with the count in the upper half of a single word.
        short_count, short_code = divmod(first_word, 2**16)
        if short_count:
            return Tag(short_code, short_count)
        return Tag(first_word, self._read_word())

    def read_header_bytes(self) -> bytearray:
        """Read a whole element that must be small, such as a name."""
        tag = self.read_tag()
        if tag.byte_count > _LARGEST_HEADER_ELEMENT:
            raise self.variable.damaged()
        return self.read(tag.byte_count)

    def read_header_integers(self) -> list[int]:
        integers = np.frombuffer(self.read_header_bytes(), self.variable.byte_order + "u4")
        return [int(value) for value in integers]

    def read_stored_dtype(self, shape: tuple[int, ...]) -> np.dtype[Any]:
        """Read the tag before an array's values, and return the type in which they are stored.

        MATLAB stores whole numbers in the smallest type that holds them, whatever their class.
        """
        tag = self.read_tag()
        if tag.code not in _DTYPES_BY_CODE:
            raise self.variable.damaged()
        dtype = np.dtype(self.variable.byte_order + _DTYPES_BY_CODE[tag.code])
        if tag.byte_count != math.prod(shape) * dtype.itemsize:
            raise self.variable.damaged()
        return dtype

    def read_array(self, shape: tuple[int, ...], dtype: str) -> Array:
        """Read an array's values, and convert them to `dtype`."""
        stored_dtype = self.read_stored_dtype(shape)
        values = np.frombuffer(self.read(math.prod(shape) * stored_dtype.itemsize), stored_dtype)
        return values.astype(dtype, copy=False).reshape(shape, order="F")

    def _read_word(self) -> int:
        (word,) = struct.unpack(self.variable.byte_order + "I", self.read(4))
        return int(word)

    def _advance(self, count: int) -> Iterator[memoryview]:
        """Move on by `count` bytes, and yield them in pieces."""
        while count > 0:
            if not self._unread:
                self._unread = memoryview(next(self._chunks, b""))
            if not self._unread:
                raise self.variable.damaged()
            piece = self._unread[:count]
            self._unread = self._unread[count:]
            count -= len(piece)
            self.position += len(piece)
            yield piece
