"""Write animations as GIF."""

from collections.abc import Iterable

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, atomic_write

from ._settings import ascii_json

# Viewers replace shorter delays with a slow default.
_SHORTEST_GIF_DELAY_MS = 20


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
