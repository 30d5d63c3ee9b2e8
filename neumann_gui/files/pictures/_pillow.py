"""PNG, JPEG and the other common pictures, read with Pillow."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_PIXELS
from neumann_gui.files.access import PathLike, Problem
from neumann_gui.files.entries import check_finite

from ._brightness import luma, on_background
from ._pages import ORIENTATION_TAG, Choice, check_page, check_pixels, numbered_choices, upright

# Pillow also knows formats that it renders by running other programs.
_ALLOWED_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP", "PPM")
_WHITE_IN_8_BITS = 255
_WHITE_IN_16_BITS = 65535


def pillow_choices(path: PathLike) -> list[Choice]:
    with _open(path) as picture:
        return numbered_choices(_frame_count(picture))


def read_with_pillow(path: PathLike, page: int) -> Array:
    """Return the brightness of one frame as [row, column], with the bottom row first."""
    with _open(path) as picture:
        check_page(page, _frame_count(picture))
        picture.seek(page)
        brightness = _brightness(picture, path)
        return upright(brightness, picture.getexif().get(ORIENTATION_TAG))


@contextmanager
def _open(path: PathLike) -> Iterator[Any]:
    from PIL import Image, UnidentifiedImageError

    try:
        with Image.open(path, formats=_ALLOWED_FORMATS) as picture:
            check_pixels(picture.height, picture.width)
            yield picture
    except UnidentifiedImageError:
        raise Problem("its header is damaged or cut off") from None
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise Problem(f"it is too large; the limit is {MAX_PIXELS:,} pixels") from None


def _frame_count(picture: Any) -> int:
    if picture.format == "MPO":  # The further frames of a camera's JPEG are previews and depth maps.
        return 1
    return int(getattr(picture, "n_frames", 1))


def _brightness(picture: Any, path: PathLike) -> Array:
    if picture.mode == "F":  # Floats
        values = np.asarray(picture, float)
        check_finite(values)
        return values
    if picture.mode.startswith("I"):  # Greys of 16 bits, of which one may stand for transparent
        levels = np.asarray(picture)
        is_opaque = levels != picture.info.get("transparency", -1)
        return on_background(levels / _WHITE_IN_16_BITS, is_opaque.astype(float))
    if _is_16_bit_png(picture):
        return _read_16_bit_png(path)
    rgba = np.asarray(picture.convert("RGBA"))
    return on_background(luma(rgba) / _WHITE_IN_8_BITS, rgba[..., 3] / _WHITE_IN_8_BITS)


def _is_16_bit_png(picture: Any) -> bool:
    """Whether it is a still PNG with 16 bits a channel. Only the decoder's mode, such as "RGB;16B", shows that."""
    return picture.format == "PNG" and ";16" in str(picture.tile[0].args) and _frame_count(picture) == 1


def _read_16_bit_png(path: PathLike) -> Array:
    """Return the brightness of a PNG with colour or transparency, of which Pillow would drop the lower bytes."""
    from imagecodecs import png_decode

    levels = np.asarray(png_decode(Path(path).read_bytes())) / _WHITE_IN_16_BITS
    height, width, channels = levels.shape
    has_colour = channels > 2
    has_alpha = channels in (2, 4)
    brightness = luma(levels) if has_colour else levels[..., 0]
    opacity = levels[..., -1] if has_alpha else np.ones((height, width))
    return on_background(brightness, opacity)
