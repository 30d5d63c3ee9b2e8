"""One way into every format that holds arrays."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import FileError, PathLike, Problem, quoted, reading
from neumann_gui.files.entries import COMPLEX, ArrayInfo, Entry, shape_text
from neumann_gui.files.formats.tables import table_entry

from ._detection import Format, detect_format
from ._hdf5 import IPASC_TRACES, hdf5_entries
from ._matlab import mat4_entries, mat5_entries
from ._npy import npy_entry, npz_entries
from ._raw import RawLayout, guess_layout, raw_entry
from ._tiff import tiff_entries

_MOST_NAMES_SHOWN = 12


def read_array(
    path: PathLike, name: str | None = None, *, raw: RawLayout | None = None, decimal: str | None = None
) -> Array:
    """Read an array as it is stored in an NPY, NPZ, MAT, HDF5, TIFF, text or raw binary file.

    Parameters
    ----------
    path
        The file. A MAT file gives the shape that MATLAB shows, and a text table always has two axes.
    name
        The variable, such as ``"scan.data"`` or ``"scan/data"``. It may be left out if the file holds a
        single array, or a single matrix beside scalars and vectors.
    raw
        The type, shape and offset of a binary file that has no header.
    decimal
        ``"."`` or ``","``, for a table whose numbers can be read either way.

    Raises
    ------
    FileError
        If the file cannot be read, or the array is empty, complex, not finite or too large.
    """
    with open_entries(path, raw=raw, decimal=decimal) as entries:
        return choose(entries, name, lambda entry: len(entry.long_axes) >= 2).load()


def list_arrays(path: PathLike, *, decimal: str | None = None) -> list[ArrayInfo]:
    """The numeric arrays in a file, without loading them. For raw binary the shape is a guess."""
    raw = guess_raw_layout(path) if is_raw(path) else None
    with open_entries(path, raw=raw, decimal=decimal) as entries:
        return [ArrayInfo(entry.name, entry.shape) for entry in listed(entries)]


def is_raw(path: PathLike) -> bool:
    """Whether the file is binary with no header. One that cannot be read at all is not."""
    try:
        with reading(path):
            return detect_format(path) is Format.RAW
    except FileError:
        return False


def guess_raw_layout(path: PathLike) -> RawLayout:
    """The type and 2D shape under which the file looks most like a set of traces."""
    with reading(path):
        return guess_layout(path)


@contextmanager
def open_entries(path: PathLike, *, raw: RawLayout | None = None, decimal: str | None = None) -> Iterator[list[Entry]]:
    """All that the file announces. Inside the block, entries can be loaded and failures name the file."""
    with reading(path), _open_by_format(path, raw, decimal) as entries:
        yield entries


def _open_by_format(path: PathLike, raw: RawLayout | None, decimal: str | None) -> AbstractContextManager[list[Entry]]:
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
            return nullcontext([table_entry(path, decimal)])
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
    if len(candidates) > 1:
        raise Problem(f"it holds several arrays, so choose one by name: {_names(candidates)}")
    if candidates:
        return candidates[0]
    refused = [entry for entry in entries if not entry.is_attribute]
    if not refused:
        raise Problem("it holds no arrays")
    return refused[0]


def _names(entries: Sequence[Entry]) -> str:
    names = [f"{quoted(entry.name)} ({shape_text(entry.shape)})" for entry in entries[:_MOST_NAMES_SHOWN]]
    more = len(entries) - len(names)
    return ", ".join(names) + (f" and {more} more" if more else "")
