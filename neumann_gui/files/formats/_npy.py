"""NumPy's NPY and NPZ files, without pickle."""

import math
import struct
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import IO

import numpy as np
from numpy.lib import format as npy_format

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import Entry, Index, dtype_refusal, mapped_part, reversed_axes, streamed_part


def _entry(
    name: str, opener: Callable[[], IO[bytes]], size: int, place: Callable[[], tuple[PathLike, int] | None]
) -> Entry:
    """`place` gives the file and the offset of the NPY data, unless they are compressed."""
    with opener() as stream:
        is_first_version = npy_format.read_magic(stream) == (1, 0)
        read_header = npy_format.read_array_header_1_0 if is_first_version else npy_format.read_array_header_2_0
        shape, is_fortran, dtype = read_header(stream)
        start = stream.tell()
    if dtype.hasobject:
        refusal = "holds pickled Python objects, which are never loaded; save a plain array"
        return Entry.refused(name, refusal, (size // 8,))  # As many numbers as it could hold.
    if refusal := dtype_refusal(dtype):
        return Entry.refused(name, refusal, shape)

    def require_whole() -> None:
        if size - start < (needed := math.prod(shape) * dtype.itemsize):
            raise Problem(f"{entry.subject} is cut off after {size - start:,} of {needed:,} bytes of values")

    def fetch() -> Array:
        require_whole()
        with opener() as stream:
            return npy_format.read_array(stream, allow_pickle=False)

    def read_at(offset: int, count: int) -> bytes:
        with opener() as stream:
            stream.seek(start + offset)
            return stream.read(count)

    def fetch_part(index: Index) -> Array:
        require_whole()
        stored = shape[::-1] if is_fortran else shape
        if found := place():
            return mapped_part(found[0], found[1] + start, dtype, stored, index)
        return streamed_part(read_at, dtype, stored, index)

    part = None if len(shape) <= 2 else reversed_axes(fetch_part) if is_fortran else fetch_part
    entry = Entry(name, shape, fetch, fetch_part=part)
    return entry


def _place_in_archive(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> tuple[PathLike, int] | None:
    if member.compress_type != zipfile.ZIP_STORED or archive.filename is None:
        return None
    with open(archive.filename, "rb") as stream:
        # A member's header has 30 bytes, and ends with the lengths of two fields that follow it.
        stream.seek(member.header_offset + 26)
        return archive.filename, member.header_offset + 30 + sum(struct.unpack("<HH", stream.read(4)))


def npy_entry(path: PathLike) -> Entry:
    return _entry("", lambda: open(path, "rb"), file_size(path), lambda: (path, 0))


def zipped_entries(archive: zipfile.ZipFile, folder: str = "") -> list[Entry]:
    return [
        _entry(
            member.filename[len(folder) : -len(".npy")],
            partial(archive.open, member),
            member.file_size,
            partial(_place_in_archive, archive, member),
        )
        for member in archive.infolist()
        if member.filename.startswith(folder) and member.filename.endswith(".npy")
    ]


@contextmanager
def npz_entries(path: PathLike) -> Iterator[list[Entry]]:
    with zipfile.ZipFile(path) as archive:
        entries = zipped_entries(archive)
        if not entries:
            raise Problem("it is a zip archive with no NumPy arrays in it")
        yield entries


def write_zipped(archive: zipfile.ZipFile, arrays: Mapping[str, Array], folder: str = "") -> None:
    for name, values in arrays.items():
        with archive.open(f"{folder}{name}.npy", "w", force_zip64=True) as member:
            npy_format.write_array(member, np.asarray(values), allow_pickle=False)
