"""The pages of a TIFF file as pictures, in any of its colour models."""

from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, quoted
from neumann_gui.files.entries import Entry, check_finite, dtype_refusal
from neumann_gui.files.formats import calibrated, open_tiff, page_names

from ._brightness import luma, on_background
from ._pages import ORIENTATION_TAG, Choice, check_page, check_pixels, numbered_choices, upright


def tiff_choices(path: PathLike) -> list[Choice]:
    with open_tiff(path) as tiff:
        if names := page_names(tiff):
            return [Choice(name, None, page) for page, name in enumerate(names)]
        return numbered_choices(len(tiff.pages))


def read_tiff(path: PathLike, name: str | None, page: int) -> Array:
    """Return the brightness of one page as [row, column], with the bottom row first. A name overrules `page`."""
    with open_tiff(path) as tiff:
        if name:
            page = _page_called(tiff, name)
        check_page(page, len(tiff.pages))
        chosen = tiff.pages[page].aspage()
        pixels = _pixels(tiff, chosen)
        brightness = _brightness(chosen, pixels)
        check_finite(brightness)
        brightness = _without_transparency(chosen, pixels, brightness)
        return upright(brightness, chosen.tags.valueof(ORIENTATION_TAG))


def _page_called(tiff: Any, name: str) -> int:
    names = page_names(tiff)
    if name not in names:
        known = ", ".join(map(quoted, names)) or "not named"
        raise Problem(f"it has no page called {quoted(name)}; its pages are {known}")
    return names.index(name)


def _pixels(tiff: Any, page: Any) -> Array:
    """Return the page's values as [row, column, channel]."""
    from tifffile import PHOTOMETRIC

    check_pixels(page.imagelength, page.imagewidth)
    # Whatever the layout in the file, this shape is [plane, depth, row, column, channel].
    stored = Entry("", page.shaped, lambda: page.asarray(squeeze=False), dtype_refusal(page.dtype))
    stored.check()
    planes = stored.fetch()[:, 0]
    # Of ImageJ's calibrations, only the one that restores signed greys bears on brightness.
    restored = calibrated(tiff, planes)
    if restored.dtype.kind == "i" and page.photometric == PHOTOMETRIC.MINISBLACK:
        planes = restored
    # Colours are stored either as planes or as channels, so one of these two axes has length 1.
    return np.moveaxis(planes, 0, 2).reshape(page.imagelength, page.imagewidth, -1)


def _full_scale(page: Any, pixels: Array) -> int:
    """Return the value that stands for white, or for opaque. Floats are not scaled."""
    if pixels.dtype.kind == "f":
        return 1
    bits = int(np.max(page.bitspersample))
    if pixels.dtype.kind == "i":
        bits -= 1  # One bit holds the sign.
    return int(2**bits - 1)


def _brightness(page: Any, pixels: Array) -> Array:
    from tifffile import COMPRESSION, PHOTOMETRIC

    full_scale = _full_scale(page, pixels)
    model = page.photometric
    if model == PHOTOMETRIC.PALETTE:
        palette = page.colormap.T
        # Some programs write 8-bit colours into the 16-bit table.
        white = 65535 if palette.max() > 255 else 255
        return np.asarray(luma(palette)[pixels[..., 0]] / white)
    if model == PHOTOMETRIC.SEPARATED:  # CMYK
        coloured_ink = luma(pixels) / full_scale
        black_ink = pixels[..., 3] / full_scale
        return np.asarray((1 - coloured_ink) * (1 - black_ink))
    is_decoded_to_rgb = model == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG
    if model == PHOTOMETRIC.RGB or is_decoded_to_rgb:
        return luma(pixels) / full_scale
    if model == PHOTOMETRIC.MINISWHITE and pixels.dtype.kind != "f":
        return np.asarray(1 - pixels[..., 0] / full_scale)
    return np.asarray(pixels[..., 0].astype(float) / full_scale)


def _without_transparency(page: Any, pixels: Array, brightness: Array) -> Array:
    """Lay the page over a background, if it has whole-number pixels and its first extra channel is alpha."""
    from tifffile import EXTRASAMPLE

    if not page.extrasamples or pixels.dtype.kind == "f":
        return brightness
    first_extra = page.extrasamples[0]
    if first_extra not in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA):
        return brightness
    opacity = pixels[..., -len(page.extrasamples)] / _full_scale(page, pixels)
    if first_extra == EXTRASAMPLE.ASSOCALPHA:  # The stored colours are already multiplied by the opacity.
        brightness = np.divide(brightness, opacity, out=np.zeros_like(opacity), where=opacity > 0).clip(0, 1)
    return on_background(brightness, opacity)
