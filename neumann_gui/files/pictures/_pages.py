"""What all readers of images share: choosing a page, checking its size, and turning it upright."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_PIXELS
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import check_memory

# EXIF and TIFF share this tag. Its values from 1 to 8 say what a viewer must do to the stored pixels.
ORIENTATION_TAG = 274
_TRANSPOSED = (5, 6, 7, 8)
_RIGHT_TO_LEFT = (2, 3, 6, 7)
_BOTTOM_ROW_FIRST = (3, 4, 7, 8)

# Reducing colours to brightness holds about five float64 copies of a picture.
_WORKING_BYTES_PER_PIXEL = 40


@dataclass(frozen=True)
class Choice:
    """One of the images in a file: a label to show, and the arguments of `read_picture` that give it."""

    label: str
    name: str | None
    page: int


def numbered_choices(count: int) -> list[Choice]:
    return [Choice(f"Page {page + 1}", None, page) for page in range(count)]


def check_page(page: int, count: int) -> None:
    if not 0 <= page < count:
        raise Problem(f"it has no page {page}; its pages are numbered from 0 to {count - 1}")


def check_pixels(height: int, width: int) -> None:
    if height * width > MAX_PIXELS:
        raise Problem(f"it is too large: {width} × {height} pixels, and the limit is {MAX_PIXELS:,}")
    check_memory(_WORKING_BYTES_PER_PIXEL * height * width)


def upright(stored: Array, orientation: object) -> Array:
    """Apply the value of the orientation tag, if there is one, and put the bottom row first."""
    image = stored
    if orientation in _TRANSPOSED:
        image = image.T
    if orientation in _RIGHT_TO_LEFT:
        image = image[:, ::-1]
    if orientation not in _BOTTOM_ROW_FIRST:
        image = image[::-1]
    return np.ascontiguousarray(image)
