"""Write images as TIFF, and animations as GIF. Each writer records `settings`, which is JSON text."""

import io
from collections.abc import Iterable, Mapping

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, atomic_write
from neumann_gui.files.formats import PAGE_NAME_TAG

from ._settings import ascii_json

# Viewers replace shorter delays with a slow default.
_SHORTEST_GIF_DELAY_MS = 20


def write_tiff(path: PathLike, images: Mapping[str, Array], settings: str | None) -> None:
    """Write one named float32 page for each image. Row 0, the lowest y, goes to the bottom of the page."""
    import tifffile

    with atomic_write(path) as stream:
        if not images or any(np.ndim(image) != 2 or np.size(image) == 0 for image in images.values()):
            raise Problem("it needs at least one image, each with two axes")
        description = ascii_json(settings) if settings else None
        # NumPy's direct writing to a file loses the cause of a failure, such as a full disk.
        buffer = io.BytesIO()
        with tifffile.TiffWriter(buffer) as tiff:
            for name, image in images.items():
                # tifffile takes a tag as (code, type, count, value, whether to write it on the first page only).
                name_tag = (PAGE_NAME_TAG, "s", 0, name.encode(), False)
                tiff.write(
                    _as_page(image),
                    photometric="minisblack",
                    description=description,
                    metadata=None,
                    extratags=[name_tag],
                )
        stream.write(buffer.getbuffer())


def write_stack(path: PathLike, images: Array, pixel: float, settings: str) -> None:
    """Write [frame, row, column] or [frame, channel, row, column] as a float32 TIFF for ImageJ.

    `pixel` is the size of a pixel in metres. ImageJ shows it in mm.
    """
    import tifffile

    with atomic_write(path) as stream:
        page_shape = images.shape[-2:]
        pages = (_as_page(image) for image in images.reshape(-1, *page_shape))
        axes = "TCYX" if images.ndim == 4 else "TYX"
        pixels_per_mm = 1e-3 / pixel
        tifffile.imwrite(
            stream,
            pages,
            shape=images.shape,
            dtype="f4",
            imagej=True,
            resolution=(pixels_per_mm, pixels_per_mm),
            metadata={"axes": axes, "unit": "mm", "Info": ascii_json(settings)},
        )


def _as_page(image: Array) -> Array:
    """Return the image as float32 with its top row first, as TIFF stores it."""
    return np.ascontiguousarray(image[::-1], np.float32)


def write_gif(path: PathLike, frames: Iterable[Array], seconds_per_frame: float, settings: str | None) -> None:
    """Write a looping animation of uint8 RGB frames, row 0 at the top. The settings become its comment."""
    from PIL import Image

    with atomic_write(path) as stream:
        pictures = (Image.fromarray(np.ascontiguousarray(frame)) for frame in frames)
        first = next(pictures, None)
        if first is None:
            raise Problem("there are no frames")
        delay_ms = 10 * round(100 * seconds_per_frame)  # GIF counts in hundredths of a second.
        first.save(
            stream,
            "GIF",
            save_all=True,
            append_images=pictures,
            duration=max(_SHORTEST_GIF_DELAY_MS, delay_ms),
            loop=0,
            comment=ascii_json(settings or ""),
        )
