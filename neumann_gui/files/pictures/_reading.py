"""Pictures and arrays as images: two axes of floats, with row 0 at the lowest y."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, reading
from neumann_gui.files.formats import Format, RawLayout, choose, detect_format, guess_raw_layout, open_entries
from neumann_gui.files.recordings.programs import as_kwave_image

from ._arrays import array_choices, is_image, read_slice, without_numbering
from ._pages import Choice
from ._pillow import pillow_choices, read_with_pillow
from ._tiff import read_tiff, tiff_choices


def read_picture(
    path: PathLike,
    name: str | None = None,
    *,
    page: int = 0,
    raw: RawLayout | None = None,
    decimal: str | None = None,
) -> Array:
    """Read a picture or an array as a float image ``[row, column]`` with row 0 at the lowest y.

    Picture files are turned so that they look as they do in a viewer, and whole-number pixels become a
    brightness from 0 (black) to 1 (white). Float pictures keep their values. Arrays keep their values
    and their order of rows, but those on a k-Wave grid are turned like the reconstruction.

    Parameters
    ----------
    path
        A picture, or any file that `read_array` reads.
    name
        The variable, or the name of a TIFF page.
    page
        The page, frame or slice, counted from 0. A 3D array is sliced along its shortest axis.
    raw, decimal
        As for `read_array`.

    Raises
    ------
    FileError
        If the file cannot be read or holds no such image.
    """
    with reading(path):
        file_format = Format.RAW if raw else detect_format(path)
        if file_format is Format.PICTURE:
            return read_with_pillow(path, page)
        if file_format is Format.TIFF:
            return read_tiff(path, name, page)
        with open_entries(path, raw=raw, decimal=decimal) as entries:
            entry = choose(entries, name, is_image)
            image = read_slice(entry, page)
            if file_format is Format.TABLE:
                return without_numbering(image, entry.captions.columns)
            return np.ascontiguousarray(as_kwave_image(image, entry.name, entries))


def picture_choices(path: PathLike, *, decimal: str | None = None) -> list[Choice]:
    """Return the variables, pages and slices that `read_picture` can read from a file. There is at least one."""
    with reading(path):
        file_format = detect_format(path)
        if file_format is Format.PICTURE:
            return pillow_choices(path)
        if file_format is Format.TIFF:
            return tiff_choices(path)
        raw = guess_raw_layout(path) if file_format is Format.RAW else None
        with open_entries(path, raw=raw, decimal=decimal) as entries:
            return array_choices(entries)
