"""Write images as float TIFF, which ImageJ opens with their names and coordinates. `settings` is JSON to record."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, atomic_write
from neumann_gui.files.formats import PAGE_NAME_TAG

from ._settings import ascii_json

_DESCRIPTION_TAG = 270
_MM_PER_METRE = 1e3
# ImageJ takes a y origin of exactly 0 for none, and then counts from the bottom row. This is as good as 0, in pixels.
_NEARLY_ZERO = 1e-9


class _Tag(NamedTuple):
    """A TIFF tag as tifffile takes it."""

    code: int
    data_type: str
    # For text, 0 lets tifffile count.
    length: int
    value: bytes
    first_page_only: bool


def write_tiff(
    path: PathLike, images: Mapping[str, Array], settings: str | None, grid: core.Grid | None = None
) -> None:
    """Write one named float32 page for each image. Row 0, the lowest y, goes to the bottom of the page.

    If all images lie on one `grid`, ImageJ shows them as the labelled slices of a stack, with coordinates in mm.
    """
    with atomic_write(path) as stream:
        if not images or any(np.ndim(image) != 2 or np.size(image) == 0 for image in images.values()):
            raise Problem("it needs at least one image, each with two axes")
        # tifffile would take JSON with this very text for a description of its own, and then fail to read the images.
        description = ascii_json(settings or "").replace('"shape":', '"shape" :')
        # NumPy's direct writing to a file loses the cause of a failure, such as a full disk.
        buffer = io.BytesIO()
        if grid is None:
            _write_separate_pages(buffer, images, description)
        else:
            _write_slices(buffer, images, description, grid)
            _name_pages(buffer, list(images))
        stream.write(buffer.getbuffer())


def write_stack(path: PathLike, images: Array, grid: core.Grid, labels: Sequence[str], settings: str) -> None:
    """Write [frame, channel, row, column] as an ImageJ hyperstack. There is a label for each channel of each frame."""
    import tifffile

    with atomic_write(path) as stream:
        pages = (_as_page(image) for image in images.reshape(-1, *grid.shape))
        tifffile.imwrite(
            stream,
            pages,
            shape=images.shape,
            dtype="f4",
            imagej=True,
            resolution=_pixels_per_mm(grid),
            metadata={"axes": "TCYX", "Info": ascii_json(settings), "Labels": list(labels), **_calibration(grid)},
        )


def _write_separate_pages(stream: BinaryIO, images: Mapping[str, Array], description: str) -> None:
    import tifffile

    with tifffile.TiffWriter(stream) as tiff:
        for name, image in images.items():
            tiff.write(
                _as_page(image),
                photometric="minisblack",
                description=description or None,
                metadata=None,
                extratags=[_text_tag(PAGE_NAME_TAG, name)],
            )


def _write_slices(stream: BinaryIO, images: Mapping[str, Array], description: str, grid: core.Grid) -> None:
    """Write all pages in one piece, as ImageJ needs them. They then have the same tags, so their names are blank."""
    import tifffile

    slices = np.array([_as_page(image) for image in images.values()])
    imagej_description = tifffile.imagej_description(slices.shape, axes="ZYX", **_calibration(grid))
    tags: list[Any] = [
        # The first page has two descriptions. tifffile and libtiff read the first, and ImageJ reads the last.
        _text_tag(_DESCRIPTION_TAG, description),
        _text_tag(_DESCRIPTION_TAG, imagej_description, first_page_only=True),
        _text_tag(PAGE_NAME_TAG, ""),
        *tifffile.imagej_metadata_tag({"Info": description, "Labels": list(images)}, "<"),
    ]
    tifffile.imwrite(
        stream,
        slices,
        byteorder="<",
        photometric="minisblack",
        resolution=_pixels_per_mm(grid),
        resolutionunit="NONE",
        metadata=None,
        extratags=tags,
    )


def _name_pages(stream: BinaryIO, names: Sequence[str]) -> None:
    import tifffile

    stream.seek(0)
    with tifffile.TiffFile(stream) as tiff:
        for page, name in zip(tiff.pages, names, strict=True):
            page.aspage().tags[PAGE_NAME_TAG].overwrite(name.encode())


def _text_tag(code: int, text: str, *, first_page_only: bool = False) -> _Tag:
    return _Tag(code, "s", 0, text.encode(), first_page_only)


def _as_page(image: Array) -> Array:
    """Return the image as float32 with its top row first, as TIFF stores it."""
    return np.ascontiguousarray(image[::-1], np.float32)


def _pixels_per_mm(grid: core.Grid) -> tuple[float, float]:
    resolution = 1 / (grid.spacing * _MM_PER_METRE)
    return resolution, resolution


def _calibration(grid: core.Grid) -> dict[str, Any]:
    """Return ImageJ's entries for coordinates in mm with y upwards. Its origin is in pixels from the upper left one."""
    origin_column = float(-grid.x[0] / grid.spacing)
    origin_row = float(grid.y[-1] / grid.spacing)
    return {"unit": "mm", "xorigin": origin_column, "yorigin": origin_row or _NEARLY_ZERO, "inverty": "true"}
