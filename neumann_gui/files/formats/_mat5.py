"""MAT files in the version 5 format, which MATLAB's ``-v6`` and ``-v7`` write.

SciPy lists only the top level of such a file, loads a struct whole before its size is known, and can
crash the process on a damaged type code. So the elements are walked here, from their headers.
"""

import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import BinaryIO

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import COMPLEX, MAX_NESTING, Entry, Index, check_size, streamed_part

from ._mat5_cursor import Cursor, Variable
from ._matlab import LONGEST_TEXT, MAX_MEMBERS, OBJECT, SPARSE
from ._members import limited_list, stacked_members

_FILE_HEADER_BYTES = 128
_TAG_BYTES = 8
# A field or cell with up to this many values is read while the file is listed.
_SMALL_MEMBER_SIZE = 2**13

# The type codes of elements.
_MATRIX = 14
_COMPRESSED = 15

# A matrix element begins with flags, whose lowest byte is its class.
_CLASS_MASK = 0xFF
_COMPLEX_FLAG = 0x800
_CELL_CLASS = 1
_STRUCT_CLASS = 2
_TEXT_CLASS = 4
_SPARSE_CLASS = 5
_OPAQUE_CLASS = 17
_DTYPES_BY_CLASS = {6: "f8", 7: "f4", 8: "i1", 9: "u1", 10: "i2", 11: "u2", 12: "i4", 13: "u4", 14: "i8", 15: "u8"}


@dataclass(frozen=True)
class _MatrixHeader:
    name: str
    array_class: int
    is_complex: bool
    shape: tuple[int, ...]

    @property
    def size(self) -> int:
        return math.prod(self.shape)


@dataclass(frozen=True)
class _StoredArray:
    """A numeric array whose values begin at this position in a variable."""

    variable: Variable
    position: int
    shape: tuple[int, ...]
    dtype: str

    def load(self) -> Array:
        cursor = self._cursor()
        values = cursor.read_array(self.shape, self.dtype)
        cursor.verify_checksum()
        return values

    def load_part(self, index: Index) -> Array:
        picks_frames = any(
            not isinstance(selection, slice) and length != 1
            for selection, length in zip(index, self.shape, strict=True)
        )
        if not picks_frames:  # All must be read anyway, and then it can be held against its checksum.
            check_size(self.shape)
            return self.load()[index]
        cursor = self._cursor()
        stored_dtype = cursor.read_stored_dtype(self.shape)
        values_start = cursor.position

        def read_at(offset: int, count: int) -> bytearray:
            cursor.skip_to(values_start + offset)
            return cursor.read(count)

        # MATLAB stores the first axis fastest.
        transposed = streamed_part(read_at, stored_dtype, self.shape[::-1], index[::-1])
        return transposed.T.astype(self.dtype, copy=False)

    def _cursor(self) -> Cursor:
        cursor = Cursor(self.variable)
        cursor.skip_to(self.position)
        return cursor


@contextmanager
def mat5_entries(path: PathLike) -> Iterator[list[Entry]]:
    size = file_size(path)
    with open(path, "rb") as file:
        entries: list[Entry] = []
        for variable in _variables(file, size):
            entries += limited_list(_matrix_entries(Cursor(variable)))
        yield entries + stacked_members(entries)


def _variables(file: BinaryIO, size: int) -> Iterator[Variable]:
    is_little_endian = file.read(_FILE_HEADER_BYTES).endswith(b"IM")
    byte_order = "<" if is_little_endian else ">"
    offset = _FILE_HEADER_BYTES
    while offset != size:
        file.seek(offset)
        tag = file.read(_TAG_BYTES).ljust(_TAG_BYTES, b"\0")  # A tag that is cut off is reported below.
        code, byte_count = struct.unpack(byte_order + "II", tag)
        stop = offset + _TAG_BYTES + byte_count
        if stop > size:
            raise Problem(f"it is cut off after {size:,} bytes, and needs at least {stop:,}")
        if code == _COMPRESSED:  # The matrix has a tag of its own within the compressed bytes.
            yield Variable(file, byte_order, offset + _TAG_BYTES, stop, is_compressed=True)
        else:
            yield Variable(file, byte_order, offset, stop, is_compressed=False)
        offset = stop


def _matrix_entries(cursor: Cursor, member_name: str = "", depth: int = 0) -> Iterator[Entry]:
    """Yield the arrays in the matrix element at the cursor.

    A field or a cell stores no name, so it is given its `member_name`. The cursor is then left at its end.
    """
    tag = cursor.read_tag()
    if tag.code != _MATRIX or depth > MAX_NESTING:
        raise cursor.variable.damaged()
    if tag.byte_count == 0:
        return
    end = cursor.position + tag.byte_count
    header = _read_header(cursor, member_name)
    if not header.name:  # This is MATLAB's private store for objects and function handles.
        return
    is_member = depth > 0
    if header.array_class in (_CELL_CLASS, _STRUCT_CLASS):
        yield from _member_entries(cursor, header, depth)
    else:
        yield _single_entry(cursor, header, is_member)
    if is_member:
        cursor.skip_to(end)


def _read_header(cursor: Cursor, member_name: str) -> _MatrixHeader:
    flags = cursor.read_header_integers()[0]
    array_class = flags & _CLASS_MASK
    shape: tuple[int, ...] = ()
    if array_class != _OPAQUE_CLASS:
        shape = tuple(cursor.read_header_integers())
    stored_name = cursor.read_header_bytes().decode("utf-8", "replace")
    return _MatrixHeader(member_name or stored_name, array_class, bool(flags & _COMPLEX_FLAG), shape)


def _member_entries(cursor: Cursor, header: _MatrixHeader, depth: int) -> Iterator[Entry]:
    """Yield the arrays in a cell or struct array."""
    if header.size > MAX_MEMBERS:
        yield Entry.refused(header.name, f"has more than {MAX_MEMBERS:,} members; save it as one array", header.shape)
        return
    for member_name in _member_names(cursor, header):
        yield from _matrix_entries(cursor, member_name, depth + 1)
    if depth == 0:  # Small members have been read by now, and get no other check.
        cursor.verify_checksum()


def _member_names(cursor: Cursor, header: _MatrixHeader) -> Iterator[str]:
    """Yield the members' full names, in the order in which they are stored."""
    numbers = range(1, header.size + 1)
    if header.array_class == _CELL_CLASS:
        for number in numbers:
            yield f"{header.name}{{{number}}}"
        return
    fields = _read_field_names(cursor)
    for number in numbers:
        struct_name = header.name if header.size == 1 else f"{header.name}({number})"
        for field in fields:
            yield f"{struct_name}.{field}"


def _read_field_names(cursor: Cursor) -> list[str]:
    """Read a struct's field names, which are padded with zero bytes to one length."""
    length = max(cursor.read_header_integers()[0], 1)
    stored = cursor.read_header_bytes()
    names = []
    for start in range(0, len(stored), length):
        name, _, _ = stored[start : start + length].partition(b"\0")
        names.append(name.decode("utf-8", "replace"))
    return names


def _single_entry(cursor: Cursor, header: _MatrixHeader, is_member: bool) -> Entry:
    """Return the entry of a matrix that holds no others."""
    if header.array_class == _TEXT_CLASS:
        return Entry.of_text(header.name, _read_short_text(cursor, header))
    if header.array_class == _SPARSE_CLASS:
        return Entry.refused(header.name, SPARSE, header.shape)
    if header.array_class not in _DTYPES_BY_CLASS:
        return Entry.refused(header.name, OBJECT)
    if header.is_complex:
        return Entry.refused(header.name, COMPLEX, header.shape)
    dtype = _DTYPES_BY_CLASS[header.array_class]
    if is_member and 0 < header.size <= _SMALL_MEMBER_SIZE:
        # Coming back for a small member would mean inflating all that lies before it once more.
        values = cursor.read_array(header.shape, dtype)
        return Entry(header.name, header.shape, values.copy, is_matlab=True)
    stored = _StoredArray(cursor.variable, cursor.position, header.shape, dtype)
    return Entry(header.name, header.shape, stored.load, fetch_part=stored.load_part, is_matlab=True)


def _read_short_text(cursor: Cursor, header: _MatrixHeader) -> str:
    if header.size > LONGEST_TEXT:
        return ""
    # Units and modes are plain ASCII, so dropping zero bytes decodes characters of any width.
    return cursor.read_header_bytes().replace(b"\0", b"").decode("utf-8", "replace")
