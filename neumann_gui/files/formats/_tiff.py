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


@contextmanager
def open_tiff(path: PathLike, *, is_ome: bool = False) -> Iterator[Any]:
    import tifffile

    size = file_size(path)
    # These flavours can name companion files, which tifffile would open.
    with tifffile.TiffFile(path, is_ome=is_ome, is_mmstack=False, is_ndtiff=False) as tiff:
        # tifffile only logs a missing end, and goes on with the pages that it has.
        for number, page in enumerate(tiff.pages, start=1):
            if any(at + count > size for at, count in zip(page.dataoffsets, page.databytecounts, strict=False)):
                raise Problem(f"it is cut off in page {number}")
        if not tiff.pages or _offset_after_last_page(tiff) != 0:
            raise Problem(f"it is damaged or cut off after {len(tiff.pages)} pages")
        yield tiff


def _offset_after_last_page(tiff: Any) -> int:
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    return int(struct.unpack(tiff.tiff.offsetformat, tiff.filehandle.read(tiff.tiff.offsetsize))[0])


def page_names(tiff: Any) -> list[str]:
    """One name for each page, or none if they cannot be told apart by name."""
    names = [str(page.aspage().tags.valueof(PAGE_NAME_TAG, "")) for page in tiff.pages]
    return names if all(names) and len(set(names)) == len(names) else []


def calibrated(tiff: Any, stored: Array) -> Array:
    """ImageJ keeps signed 16-bit values as unsigned ones, with a straight line that leads back."""
    calibration = tiff.imagej_metadata or {}
    if calibration.get("cf") != 0 or stored.dtype.kind != "u":
        return stored
    offset, slope = float(calibration.get("c0", 0)), float(calibration.get("c1", 1))
    if (offset, slope, stored.itemsize) == (-32768, 1, 2):
        return (stored.astype(np.int32) - 32768).astype(np.int16)
    return np.asarray(offset + slope * stored)


def _entry(tiff: Any, name: str, part: Any) -> Entry:
    shape, pages = tuple(part.shape), getattr(part, "pages", None) or [part]

    def fetch_part(index: Index) -> Array:
        if not all(isinstance(at, int) for at in index[:-2]):
            check_size(shape)
            return calibrated(tiff, part.asarray())[index]
        return calibrated(tiff, pages[int(np.ravel_multi_index(index[:-2], shape[:-2]))].asarray())[index[-2:]]  # type: ignore[arg-type]

    is_stack = len(shape) > 2 and len(pages) == math.prod(shape[:-2])
    refusal = dtype_refusal(part.dtype)
    return Entry(
        name, shape, lambda: calibrated(tiff, part.asarray()), refusal, fetch_part=fetch_part if is_stack else None
    )


@contextmanager
def tiff_entries(path: PathLike) -> Iterator[list[Entry]]:
    with open_tiff(path) as tiff:
        description = tiff.pages[0].description
    # OME gives the axes. It is read only if it names no file but this one.
    named_files = set(re.findall(r"(?:FileName|MetadataFile)\s*=\s*[\"']([^\"']*)", description))
    with open_tiff(path, is_ome=description.rstrip().endswith("OME>") and named_files <= {Path(path).name}) as tiff:
        names = page_names(tiff)
        parts = list(tiff.pages if names else tiff.series)
        if not names:
            names = [f"series {number + 1}" for number in range(len(parts))] if len(parts) > 1 else [""]
        yield [_entry(tiff, name, part) for name, part in zip(names, parts, strict=True)]
