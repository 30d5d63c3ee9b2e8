"""NumPy's NPY and NPZ files, without pickle."""

import math
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import IO

import numpy as np
from numpy.lib import format as npy_format

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import Entry, dtype_refusal


def _entry(name: str, opener: Callable[[], IO[bytes]], size: int) -> Entry:
    with opener() as stream:
        is_first_version = npy_format.read_magic(stream) == (1, 0)
        read_header = npy_format.read_array_header_1_0 if is_first_version else npy_format.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        present = size - stream.tell()
    if dtype.hasobject:
        return Entry.refused(name, "holds pickled Python objects, which are never loaded; save a plain array")
    if refusal := dtype_refusal(dtype):
        return Entry.refused(name, refusal, shape)

    def fetch() -> Array:
        needed = math.prod(shape) * dtype.itemsize
        if present < needed:
            raise Problem(f"{entry.subject} is cut off after {present:,} of {needed:,} bytes of values")
        with opener() as stream:
            return npy_format.read_array(stream, allow_pickle=False)

    entry = Entry(name, shape, fetch)
    return entry


def npy_entry(path: PathLike) -> Entry:
    return _entry("", lambda: open(path, "rb"), file_size(path))


def zipped_entries(archive: zipfile.ZipFile, folder: str = "") -> list[Entry]:
    return [
        _entry(member.filename[len(folder) : -len(".npy")], partial(archive.open, member), member.file_size)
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
