"""Pictures and arrays as images: two axes of floats, with row 0 at the lowest y."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_PIXELS
from neumann_gui.files.access import PathLike, Problem, quoted, reading
from neumann_gui.files.entries import (
    Entry,
    check_finite,
    check_memory,
    dtype_refusal,
    is_counting,
    is_ramp,
    label_columns,
    names_index,
    shape_text,
)
from neumann_gui.files.formats import (
    Format,
    RawLayout,
    calibrated,
    choose,
    detect_format,
    guess_raw_layout,
    is_raw,
    listed,
    open_entries,
    open_tiff,
    page_names,
)

from ._brightness import luma, on_background

# Pillow also knows formats that it renders by running other programs.
_PILLOW_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP", "PPM")
_ORIENTATION_TAG = 274
_SHORTEST_NUMBERED_HEADING = 8


@dataclass(frozen=True)
class Choice:
    """One of the images in a file: a label to show, and the arguments of `read_picture` that give it."""

    label: str
    name: str | None
    page: int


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
    and their order of rows.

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
        found = Format.RAW if raw else detect_format(path)
        if found is Format.PICTURE:
            return _read_with_pillow(path, page)
        if found is Format.TIFF:
            return _read_tiff(path, name, page)
        with open_entries(path, raw=raw, decimal=decimal) as entries:
            entry = choose(entries, name, _is_image)
            image = _read_slice(entry, page)
            return _without_numbering(image, entry) if found is Format.TABLE else image


def picture_choices(path: PathLike, *, decimal: str | None = None) -> list[Choice]:
    """The variables, pages and slices that `read_picture` can read from a file; at least one."""
    with reading(path):
        found = detect_format(path)
        if found is Format.PICTURE:
            with _open_with_pillow(path) as picture:
                return [Choice(f"Page {page + 1}", None, page) for page in range(_frame_count(picture))]
        if found is Format.TIFF:
            with open_tiff(path) as tiff:
                labels = page_names(tiff) or [f"Page {page + 1}" for page in range(len(tiff.pages))]
                return [Choice(label, None, page) for page, label in enumerate(labels)]
        raw = guess_raw_layout(path) if is_raw(path) else None
        with open_entries(path, raw=raw, decimal=decimal) as entries:
            images = [entry for entry in listed(entries) if _is_image(entry)]
            if not images:
                _check_is_image(max(listed(entries), key=lambda e: e.size, default=None) or choose(entries, None, bool))
            return [choice for entry in images for choice in _slice_choices(entry)]


def _check_page(page: int, count: int) -> None:
    if not 0 <= page < count:
        raise Problem(f"it has no page {page}; its pages are numbered from 0 to {count - 1}")


def _check_pixels(height: int, width: int) -> None:
    if height * width > MAX_PIXELS:
        raise Problem(f"it is too large: {width} × {height} pixels, and the limit is {MAX_PIXELS:,}")
    check_memory(40 * height * width)


def _upright(stored: Array, orientation: object) -> Array:
    """Apply an EXIF or TIFF orientation, and put the bottom row first."""
    if orientation in (5, 6, 7, 8):
        stored = stored.T
    if orientation in (2, 3, 6, 7):
        stored = stored[:, ::-1]
    return np.ascontiguousarray(stored if orientation in (3, 4, 7, 8) else stored[::-1])


def _is_image(entry: Entry) -> bool:
    return len(entry.long_axes) in (2, 3)


def _check_is_image(entry: Entry) -> None:
    entry.check()
    if not _is_image(entry):
        raise Problem(
            f"{entry.subject} has {shape_text(entry.shape)} values, but an image needs two axes, or three for a stack"
        )


def _stack_axis(entry: Entry) -> int | None:
    """The shortest of three axes. For a cube, the last in MATLAB and the first elsewhere, as is usual."""
    if len(entry.long_axes) < 3:
        return None
    axes = entry.long_axes[::-1] if entry.is_matlab else entry.long_axes
    return min(axes, key=entry.shape.__getitem__)


def _slice_choices(entry: Entry) -> list[Choice]:
    label = f"{entry.name or 'Array'} ({shape_text(entry.shape)})"
    axis = _stack_axis(entry)
    if axis is None:
        return [Choice(label, entry.name or None, 0)]
    return [Choice(f"{label}, slice {page + 1}", entry.name or None, page) for page in range(entry.shape[axis])]


def _read_slice(entry: Entry, page: int) -> Array:
    _check_is_image(entry)
    axis = _stack_axis(entry)
    _check_page(page, 1 if axis is None else entry.shape[axis])
    _check_pixels(*(entry.shape[other] for other in entry.long_axes if other != axis))
    values = entry.load()
    return np.ascontiguousarray((values if axis is None else values.take(page, axis)).squeeze(), dtype=float)


def _without_numbering(table: Array, entry: Entry) -> Array:
    """Drop the row and column numbers that data frames and spreadsheets write round an image."""
    captions = entry.captions.columns
    if not captions and table.shape[1] >= _SHORTEST_NUMBERED_HEADING and len(table) > 2:
        return table[1:] if is_counting(table[0]) and not is_ramp(table[1]) else table
    if captions and table.shape[1] > 2:
        is_index = is_counting(table[:, 0]) and (names_index(captions[0]) or 0 in label_columns(table, captions))
        return np.ascontiguousarray(table[:, 1:]) if is_index else table
    return table


@contextmanager
def _open_with_pillow(path: PathLike) -> Iterator[Any]:
    from PIL import Image, UnidentifiedImageError

    try:
        with Image.open(path, formats=_PILLOW_FORMATS) as picture:
            _check_pixels(picture.height, picture.width)
            yield picture
    except UnidentifiedImageError:
        raise Problem("its header is damaged or cut off") from None
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise Problem(f"it is too large; the limit is {MAX_PIXELS:,} pixels") from None


def _frame_count(picture: Any) -> int:
    # The further frames of a camera's JPEG are previews and depth maps.
    return 1 if picture.format == "MPO" else int(getattr(picture, "n_frames", 1))


def _read_with_pillow(path: PathLike, page: int) -> Array:
    with _open_with_pillow(path) as picture:
        _check_page(page, _frame_count(picture))
        picture.seek(page)
        if picture.mode == "F":
            brightness = np.asarray(picture, float)
            check_finite(brightness)
        elif picture.mode.startswith("I"):
            levels = np.asarray(picture)
            opacity = levels != picture.info.get("transparency", -1)
            brightness = on_background(levels / 65535, opacity.astype(float))
        elif picture.format == "PNG" and ";16" in str(picture.tile[0].args) and _frame_count(picture) == 1:
            brightness = _read_deep_png(path)
        else:
            rgba = np.asarray(picture.convert("RGBA"))
            brightness = on_background(luma(rgba) / 255, rgba[..., 3] / 255)
        return _upright(brightness, picture.getexif().get(_ORIENTATION_TAG))


def _read_deep_png(path: PathLike) -> Array:
    """Pillow would drop the lower byte of 16-bit pixels that have colour or transparency."""
    from imagecodecs import png_decode

    levels = np.asarray(png_decode(Path(path).read_bytes())) / 65535
    channels = levels.shape[2]
    opacity = levels[..., -1] if channels in (2, 4) else np.ones(levels.shape[:2])
    return on_background(luma(levels) if channels > 2 else levels[..., 0], opacity)


def _read_tiff(path: PathLike, name: str | None, page: int) -> Array:
    with open_tiff(path) as tiff:
        if name:
            names = page_names(tiff)
            if name not in names:
                known = ", ".join(map(quoted, names)) or "not named"
                raise Problem(f"it has no page called {quoted(name)}; its pages are {known}")
            page = names.index(name)
        _check_page(page, len(tiff.pages))
        chosen = tiff.pages[page].aspage()
        return _upright(_tiff_brightness(tiff, chosen), chosen.tags.valueof(_ORIENTATION_TAG))


def _tiff_brightness(tiff: Any, page: Any) -> Array:
    from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

    _check_pixels(page.imagelength, page.imagewidth)
    # Whatever the layout in the file, this shape is [plane, depth, row, column, channel].
    stored = Entry("", page.shaped, lambda: page.asarray(squeeze=False), dtype_refusal(page.dtype))
    stored.check()
    planes = stored.fetch()[:, 0]
    if (signed := calibrated(tiff, planes)).dtype.kind == "i" and page.photometric == PHOTOMETRIC.MINISBLACK:
        planes = signed
    channels = np.moveaxis(planes, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    is_float = channels.dtype.kind == "f"
    bits = int(np.max(page.bitspersample)) - (channels.dtype.kind == "i")
    white = 1 if is_float else 2**bits - 1

    if page.photometric == PHOTOMETRIC.PALETTE:
        colours = page.colormap.T
        # Some programs write 8-bit colours into the 16-bit table.
        brightness = luma(colours)[channels[..., 0]] / (65535 if colours.max() > 255 else 255)
    elif page.photometric == PHOTOMETRIC.SEPARATED:
        brightness = (1 - luma(channels) / white) * (1 - channels[..., 3] / white)
    elif page.photometric == PHOTOMETRIC.RGB or (
        page.photometric == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG
    ):
        brightness = luma(channels) / white
    elif page.photometric == PHOTOMETRIC.MINISWHITE and not is_float:
        brightness = 1 - channels[..., 0] / white
    else:
        brightness = channels[..., 0].astype(float) / white
    check_finite(brightness)

    alpha = page.extrasamples[0] if page.extrasamples else None
    if alpha not in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA) or is_float:
        return np.asarray(brightness)
    opacity = channels[..., -len(page.extrasamples)] / white
    if alpha == EXTRASAMPLE.ASSOCALPHA:
        brightness = np.divide(brightness, opacity, out=np.zeros_like(opacity), where=opacity > 0).clip(0, 1)
    return on_background(brightness, opacity)
