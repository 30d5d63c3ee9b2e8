"""TIFF files as arrays."""

import math
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import Entry, Index, check_size, dtype_refusal

PAGE_NAME_TAG = 285

# ImageJ's code for a calibration that is a straight line, and the offset at which it keeps signed 16-bit values.
_LINEAR_CALIBRATION = 0
_INT16_OFFSET = -32768
_FILE_NAMED_IN_OME = re.compile(r"(?:FileName|MetadataFile)\s*=\s*[\"']([^\"']*)")


@contextmanager
def open_tiff(path: PathLike, *, is_ome: bool = False) -> Iterator[Any]:
    """Yield a `tifffile.TiffFile` that is known to be whole. `is_ome` lets OME metadata define its series."""
    import tifffile

    size = file_size(path)
    # These flavours can name companion files, which tifffile would open.
    with tifffile.TiffFile(path, is_ome=is_ome, is_mmstack=False, is_ndtiff=False) as tiff:
        _check_whole(tiff, size)
        yield tiff


def _check_whole(tiff: Any, size: int) -> None:
    """Refuse a file that is cut off. tifffile only logs that, and goes on with the pages that it has."""
    for number, page in enumerate(tiff.pages, start=1):
        for offset, byte_count in zip(page.dataoffsets, page.databytecounts, strict=False):
            if offset + byte_count > size:
                raise Problem(f"it is cut off in page {number}")
    if not tiff.pages or _offset_after_last_page(tiff) != 0:
        raise Problem(f"it is damaged or cut off after {len(tiff.pages)} pages")


def _offset_after_last_page(tiff: Any) -> int:
    """Return where the last page that was found says the next one is. In a whole file that is 0."""
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    (offset,) = struct.unpack(tiff.tiff.offsetformat, tiff.filehandle.read(tiff.tiff.offsetsize))
    return int(offset)


def page_names(tiff: Any) -> list[str]:
    """Return one name for each page, or none if the pages cannot be told apart by name."""
    names = [str(page.aspage().tags.valueof(PAGE_NAME_TAG, "")) for page in tiff.pages]
    are_distinct = len(set(names)) == len(names)
    return names if all(names) and are_distinct else []


def calibrated(tiff: Any, stored: Array) -> Array:
    """Apply ImageJ's linear calibration, if there is one. That is how it keeps signed 16-bit values as unsigned."""
    calibration = tiff.imagej_metadata or {}
    if calibration.get("cf") != _LINEAR_CALIBRATION or stored.dtype.kind != "u":
        return stored
    offset = float(calibration.get("c0", 0))
    slope = float(calibration.get("c1", 1))
    if stored.itemsize == 2 and offset == _INT16_OFFSET and slope == 1:
        return (stored.astype(np.int32) + _INT16_OFFSET).astype(np.int16)
    return np.asarray(offset + slope * stored)


@contextmanager
def tiff_entries(path: PathLike) -> Iterator[list[Entry]]:
    """Yield an entry for each page if the pages are named, and otherwise one for each series of pages."""
    with open_tiff(path, is_ome=_is_self_contained_ome(path)) as tiff:
        if names := page_names(tiff):
            yield [_entry(tiff, name, page) for name, page in zip(names, tiff.pages, strict=True)]
        elif len(tiff.series) == 1:
            yield [_entry(tiff, "", tiff.series[0])]
        else:
            yield [_entry(tiff, f"series {number}", series) for number, series in enumerate(tiff.series, start=1)]


def _is_self_contained_ome(path: PathLike) -> bool:
    """Whether the file has OME metadata, which give its axes, and those name no other file."""
    with open_tiff(path) as tiff:
        description = tiff.pages[0].description
    is_ome = description.rstrip().endswith("OME>")
    return is_ome and all(name == Path(path).name for name in _FILE_NAMED_IN_OME.findall(description))


def _entry(tiff: Any, name: str, page_or_series: Any) -> Entry:
    shape = tuple(page_or_series.shape)
    pages = getattr(page_or_series, "pages", None) or [page_or_series]
    # The last two axes are a page's rows and columns. The others count the pages.
    stack_shape = shape[:-2]

    def fetch() -> Array:
        return calibrated(tiff, page_or_series.asarray())

    def fetch_part(index: Index) -> Array:
        place_in_stack = [selection for selection in index[:-2] if isinstance(selection, int)]
        is_within_one_page = len(place_in_stack) == len(stack_shape)
        if not is_within_one_page:
            check_size(shape)
            return fetch()[index]
        page = pages[int(np.ravel_multi_index(place_in_stack, stack_shape))]
        return calibrated(tiff, page.asarray())[index[-2:]]

    has_page_for_each_frame = len(stack_shape) > 0 and len(pages) == math.prod(stack_shape)
    refusal = dtype_refusal(page_or_series.dtype)
    return Entry(name, shape, fetch, refusal, fetch_part=fetch_part if has_page_for_each_frame else None)
