"""NumPy's NPY and NPZ files, without pickle."""

import math
import os
import struct
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy_format

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import Entry, Index, dtype_refusal, mapped_part, streamed_part

_SUFFIX = ".npy"
# The fixed part of a zip member's header. It ends with the lengths of two fields that lie between it and the data.
_ZIP_HEADER = struct.Struct("<26xHH")


@dataclass(frozen=True)
class _PlainFile:
    """NPY data in a file of their own."""

    path: PathLike
    size: int

    def open(self) -> IO[bytes]:
        return open(self.path, "rb")

    def read_part(self, start: int, dtype: np.dtype[Any], shape: tuple[int, ...], index: Index) -> Array:
        """Read a part of the array whose values begin at byte `start`."""
        return mapped_part(self.path, start, dtype, shape, index)


@dataclass(frozen=True)
class _ZipMember:
    """NPY data in a zip archive."""

    archive: zipfile.ZipFile
    member: zipfile.ZipInfo

    @property
    def size(self) -> int:
        return self.member.file_size

    def open(self) -> IO[bytes]:
        return self.archive.open(self.member)

    def read_part(self, start: int, dtype: np.dtype[Any], shape: tuple[int, ...], index: Index) -> Array:
        """Read a part of the array whose values begin at byte `start` of the member."""
        path = self.archive.filename
        if self.member.compress_type == zipfile.ZIP_STORED and path is not None:
            return mapped_part(path, self._offset_in(path) + start, dtype, shape, index)

        def read_at(offset: int, count: int) -> bytes:
            with self.open() as stream:
                stream.seek(start + offset)
                return stream.read(count)

        return streamed_part(read_at, dtype, shape, index)

    def _offset_in(self, path: PathLike) -> int:
        with open(path, "rb") as stream:
            stream.seek(self.member.header_offset)
            name_length, extra_length = _ZIP_HEADER.unpack(stream.read(_ZIP_HEADER.size))
            return stream.seek(name_length + extra_length, os.SEEK_CUR)


def _entry(name: str, source: _PlainFile | _ZipMember) -> Entry:
    with source.open() as stream:
        if npy_format.read_magic(stream) == (1, 0):
            shape, is_fortran, dtype = npy_format.read_array_header_1_0(stream)
        else:
            shape, is_fortran, dtype = npy_format.read_array_header_2_0(stream)
        values_start = stream.tell()
    if dtype.hasobject:
        refusal = "holds pickled Python objects, which are never loaded; save a plain array"
        # Its shape hides how much it holds, so it counts as the float64 values that would fill its bytes.
        return Entry.refused(name, refusal, (source.size // 8,))
    if refusal := dtype_refusal(dtype):
        return Entry.refused(name, refusal, shape)

    def require_whole() -> None:
        present = source.size - values_start
        needed = math.prod(shape) * dtype.itemsize
        if present < needed:
            raise Problem(f"{entry.subject} is cut off after {present:,} of {needed:,} bytes of values")

    def fetch() -> Array:
        require_whole()
        with source.open() as stream:
            return npy_format.read_array(stream, allow_pickle=False)

    def fetch_part(index: Index) -> Array:
        require_whole()
        if is_fortran:
            return source.read_part(values_start, dtype, shape[::-1], index[::-1]).T
        return source.read_part(values_start, dtype, shape, index)

    has_frames = len(shape) > 2
    entry = Entry(name, shape, fetch, fetch_part=fetch_part if has_frames else None)
    return entry


def npy_entry(path: PathLike) -> Entry:
    return _entry("", _PlainFile(path, file_size(path)))


def zipped_entries(archive: zipfile.ZipFile, folder: str = "") -> list[Entry]:
    """Return the NPY files in a folder of the archive. The folder's name ends in a slash, unless it is the root."""
    entries = []
    for member in archive.infolist():
        if member.filename.startswith(folder) and member.filename.endswith(_SUFFIX):
            name = member.filename.removeprefix(folder).removesuffix(_SUFFIX)
            entries.append(_entry(name, _ZipMember(archive, member)))
    return entries


@contextmanager
def npz_entries(path: PathLike) -> Iterator[list[Entry]]:
    with zipfile.ZipFile(path) as archive:
        entries = zipped_entries(archive)
        if not entries:
            raise Problem("it is a zip archive with no NumPy arrays in it")
        yield entries


def write_zipped(archive: zipfile.ZipFile, arrays: Mapping[str, Array], folder: str = "") -> None:
    """Add each array to the archive as an NPY file, as `zipped_entries` reads them."""
    for name, values in arrays.items():
        with archive.open(f"{folder}{name}{_SUFFIX}", "w", force_zip64=True) as member:
            npy_format.write_array(member, np.asarray(values), allow_pickle=False)
