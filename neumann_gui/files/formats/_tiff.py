"""TIFF files as arrays."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import Entry, dtype_refusal

PAGE_NAME_TAG = 285


@contextmanager
def open_tiff(path: PathLike) -> Iterator[Any]:
    import tifffile

    size = file_size(path)
    # These flavours can name companion files, which tifffile would open.
    with tifffile.TiffFile(path, is_ome=False, is_mmstack=False, is_ndtiff=False) as tiff:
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


@contextmanager
def tiff_entries(path: PathLike) -> Iterator[list[Entry]]:
    with open_tiff(path) as tiff:
        names = page_names(tiff)
        parts = list(tiff.pages if names else tiff.series)
        if not names:
            names = [f"series {number + 1}" for number in range(len(parts))] if len(parts) > 1 else [""]
        yield [
            Entry(name, tuple(part.shape), part.asarray, dtype_refusal(part.dtype))
            for name, part in zip(names, parts, strict=True)
        ]
