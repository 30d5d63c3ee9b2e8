"""One way into every format that holds arrays."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import FileError, PathLike, Problem, quoted, reading
from neumann_gui.files.entries import COMPLEX, NOT_NUMBERS, ArrayInfo, Entry, shape_text
from neumann_gui.files.formats.tables import TableLayout, table_entry

from ._detection import Format, detect_format
from ._folder import folder_entries
from ._hdf5 import IPASC_TRACES, hdf5_entries
from ._matlab import mat4_entries, mat5_entries
from ._members import is_member
from ._npy import npy_entry, npz_entries
from ._raw import RawLayout, guess_layout, raw_entry
from ._tiff import tiff_entries

_MOST_NAMES_SHOWN = 12
# IPASC, Verasonics, and k-Wave.
_KNOWN_TRACES = (IPASC_TRACES, r"RcvData(\{1\})?", r"sensor_data(\.p)?")
# An array with a shorter side than this could be a table of positions or settings.
_NARROW = 8


def read_array(
    path: PathLike,
    name: str | None = None,
    *,
    raw: RawLayout | None = None,
    decimal: str | None = None,
    table: TableLayout | None = None,
) -> Array:
    """Read an array as it is stored in an NPY, NPZ, MAT, HDF5, TIFF, text or raw binary file.

    Parameters
    ----------
    path
        The file. A MAT file gives the shape that MATLAB shows, and a text table always has two axes.
    name
        The variable, such as ``"scan.data"``, ``"scan/data"`` or ``"cells{1}"``. It may be left out if the file
        holds a single array, a single matrix beside scalars and vectors, or the traces of a program that we know.
    raw
        The type, shape and offset of a binary file that has no header.
    decimal
        ``"."`` or ``","``, for a table whose numbers can be read either way.
    table
        A table's header, separator and columns, where they are not to be found from its content.

    Raises
    ------
    FileError
        If the file cannot be read, or the array is empty, complex, not finite or too large.
    """
    with open_entries(path, raw=raw, decimal=decimal, table=table) as entries:
        known = known_traces(entries)
        return choose(entries, name, lambda entry: entry is known if known else len(entry.long_axes) >= 2).load()


def known_traces(entries: Sequence[Entry]) -> Entry | None:
    """The array that has the name which some program gives its traces, if just one has."""
    for pattern in _KNOWN_TRACES:
        found = [e for e in entries if re.fullmatch(rf"(.*[./])?{pattern}", e.name) and len(e.shape) >= 2]
        if len(found) == 1:
            return found[0]
    return None


def list_arrays(path: PathLike, *, decimal: str | None = None) -> list[ArrayInfo]:
    """The numeric arrays in a file, without loading them. For raw binary the shape is a guess."""
    raw = guess_raw_layout(path) if is_raw(path) else None
    with open_entries(path, raw=raw, decimal=decimal) as entries:
        return [ArrayInfo(entry.name, entry.shape) for entry in listed(entries)]


def is_raw(path: PathLike) -> bool:
    """Whether the file is binary with no header. One that cannot be read at all is not."""
    return _format_or_none(path) is Format.RAW


def is_table(path: PathLike) -> bool:
    """Whether it is text, or a folder that may hold tables."""
    return Path(path).is_dir() or _format_or_none(path) is Format.TABLE


def _format_or_none(path: PathLike) -> Format | None:
    try:
        with reading(path):
            return detect_format(path)
    except FileError:
        return None


def guess_raw_layout(path: PathLike) -> RawLayout:
    """The type and 2D shape under which the file looks most like a set of traces."""
    with reading(path):
        return guess_layout(path)


@contextmanager
def open_entries(
    path: PathLike,
    *,
    raw: RawLayout | None = None,
    decimal: str | None = None,
    table: TableLayout | None = None,
    as_traces: bool = False,
) -> Iterator[list[Entry]]:
    """All that the file announces. Inside the block, entries can be loaded and failures name the file.

    `as_traces` lets a table hold NaN, and a folder stand for a file.
    """
    with reading(path):
        if as_traces and Path(path).is_dir():
            yield folder_entries(path, decimal, table)
            return
        with _open_by_format(path, raw, partial(table_entry, path, decimal, table, allows_nan=as_traces)) as entries:
            yield entries


def _open_by_format(
    path: PathLike, raw: RawLayout | None, read_table: Callable[[], Entry]
) -> AbstractContextManager[list[Entry]]:
    if raw is not None:
        return nullcontext([raw_entry(path, raw)])
    match found := detect_format(path):
        case Format.NPY:
            return nullcontext([npy_entry(path)])
        case Format.NPZ:
            return npz_entries(path)
        case Format.MAT4:
            return nullcontext(mat4_entries(path))
        case Format.MAT5:
            return mat5_entries(path)
        case Format.MAT73 | Format.HDF5:
            return hdf5_entries(path, is_matlab=found is Format.MAT73)
        case Format.TIFF:
            return tiff_entries(path)
        case Format.TABLE:
            return nullcontext([read_table()])
        case Format.PICTURE:
            raise Problem("it is a picture, not an array or table; open it as a phantom")
        case Format.RAW:
            guess = guess_layout(path)
            raise Problem(
                "it is binary with no header, so its type and shape must be given; "
                f"it looks like raw=RawLayout({guess.dtype!r}, {guess.shape})"
            )


def listed(entries: Sequence[Entry]) -> list[Entry]:
    """The arrays that a user may choose. Complex ones stay in, so that choosing one says what is wrong."""
    return [e for e in entries if e.refusal in ("", COMPLEX) and e.size > 0 and not e.is_attribute]


def choose(entries: Sequence[Entry], name: str | None, suits: Callable[[Entry], bool]) -> Entry:
    """The entry called `name`; without a name, the only one that suits, or else the only one there is."""
    usable = listed(entries)
    if name:
        for spelling in (name, name.strip("/"), name.replace("/", "."), name.replace(".", "/")):
            if named := [entry for entry in entries if entry.name == spelling]:
                return named[0]
        if [entry.name for entry in entries] == [""]:
            raise Problem(f"it holds a single array with no name, so there is no {quoted(name)}")
        raise Problem(f"it has no array called {quoted(name)}; it holds {_names(usable) or 'none'}")
    candidates = (
        [entry for entry in entries if entry.name == IPASC_TRACES]
        or [entry for entry in usable if suits(entry)]
        or usable
    )
    largest = max(candidates, key=lambda entry: entry.size, default=None)
    if largest and [entry for entry in candidates if not is_member(entry)] == [largest]:
        candidates = [largest]  # Smaller things in cells are settings.
    if largest and largest is not known_traces(entries):
        _refuse_stand_in(largest, entries)
    if len(candidates) > 1:
        raise Problem(f"it holds several arrays, so choose one by name: {_names(candidates)}")
    if candidates:
        return candidates[0]
    refused = [entry for entry in entries if not entry.is_attribute]
    if not refused:
        raise Problem("it holds no arrays")
    return refused[0]


def unreadable(entries: Sequence[Entry]) -> list[Entry]:
    """What may hold numbers but cannot be loaded. What a soft link names is listed under its own name."""
    return [
        e
        for e in entries
        if e.refusal not in ("", NOT_NUMBERS) and e.size and not e.refusal.startswith("is a link to “")
    ]


def _refuse_stand_in(chosen: Entry, entries: Sequence[Entry]) -> None:
    """A smaller array must not pass for one that cannot be read. Of some, not even the size is known."""
    is_narrow = len(chosen.long_axes) < 2 or sorted(chosen.shape)[-2] < _NARROW
    for entry in unreadable(entries):
        if entry.size > chosen.size or (not entry.shape and is_narrow):
            raise Problem(f"{entry.subject} {entry.refusal}. To read {_names([chosen])} instead, choose it by name")


def _names(entries: Sequence[Entry]) -> str:
    names = [f"{quoted(entry.name)} ({shape_text(entry.shape)})" for entry in entries[:_MOST_NAMES_SHOWN]]
    more = len(entries) - len(names)
    return ", ".join(names) + (f" and {more} more" if more else "")
