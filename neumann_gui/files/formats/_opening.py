"""One way into every format that holds arrays."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import FileError, PathLike, Problem, reading
from neumann_gui.files.entries import ArrayInfo, Entry
from neumann_gui.files.formats.tables import TableLayout, table_entry

from ._choosing import choose, known_traces, listed
from ._detection import Format, detect_format
from ._folder import folder_entries
from ._hdf5_listing import hdf5_entries
from ._mat4 import mat4_entries
from ._mat5 import mat5_entries
from ._npy import npy_entry, npz_entries
from ._raw import RawLayout, raw_entry
from ._raw_guessing import guess_layout
from ._tiff import tiff_entries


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
        traces = known_traces(entries)

        def suits(entry: Entry) -> bool:
            if traces is not None:
                return entry is traces
            return len(entry.long_axes) >= 2

        return choose(entries, name, suits).load()


def list_arrays(path: PathLike, *, decimal: str | None = None) -> list[ArrayInfo]:
    """Return the numeric arrays in a file, without loading them. For raw binary the shape is a guess."""
    raw = guess_raw_layout(path) if is_raw(path) else None
    with open_entries(path, raw=raw, decimal=decimal) as entries:
        return [ArrayInfo(entry.name, entry.shape) for entry in listed(entries)]


def is_raw(path: PathLike) -> bool:
    """Whether the file is binary with no header. One that cannot be read at all is not."""
    return _format_or_none(path) is Format.RAW


def is_table(path: PathLike) -> bool:
    """Whether the path is a text file, or a folder that may hold tables."""
    return Path(path).is_dir() or _format_or_none(path) is Format.TABLE


def _format_or_none(path: PathLike) -> Format | None:
    try:
        with reading(path):
            return detect_format(path)
    except FileError:
        return None


def guess_raw_layout(path: PathLike) -> RawLayout:
    """Return the type and 2D shape under which the file looks most like a set of traces."""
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
    """Yield all entries of a file. Inside the block they can be loaded, and any failure names the file.

    `as_traces` lets a table hold NaN, and a folder stand for a file.
    """
    with reading(path):
        if as_traces and Path(path).is_dir():
            yield folder_entries(path, decimal, table)
        elif raw is not None:
            yield [raw_entry(path, raw)]
        else:
            read_table = partial(table_entry, path, decimal, table, allows_nan=as_traces)
            with _open_by_format(path, read_table) as entries:
                yield entries


def _open_by_format(path: PathLike, read_table: Callable[[], Entry]) -> AbstractContextManager[list[Entry]]:
    match detect_format(path):
        case Format.NPY:
            return nullcontext([npy_entry(path)])
        case Format.NPZ:
            return npz_entries(path)
        case Format.MAT4:
            return nullcontext(mat4_entries(path))
        case Format.MAT5:
            return mat5_entries(path)
        case Format.MAT73:
            return hdf5_entries(path, is_matlab=True)
        case Format.HDF5:
            return hdf5_entries(path, is_matlab=False)
        case Format.TIFF:
            return tiff_entries(path)
        case Format.TABLE:
            return nullcontext([read_table()])
        case Format.PICTURE:
            raise Problem("it is a picture, not an array or table; open it as a phantom")
        case Format.RAW:
            guess = guess_layout(path)
            offset = f", offset={guess.offset}" if guess.offset else ""
            raise Problem(
                "it is binary with no header, so its type and shape must be given; "
                f"it looks like raw=RawLayout({guess.dtype!r}, {guess.shape}{offset})"
            )
