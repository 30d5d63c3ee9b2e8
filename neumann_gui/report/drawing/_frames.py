"""The frames of an exported animation."""

import numpy as np

from neumann_gui._shared.arrays import Array

from ._parts import colour_map

_SIDE = 480
_DOT_COLOUR = (255, 166, 48)


def render_frame(indices: Array, colours: str, dots: Array, caption: str) -> Array:
    """RGB, row 0 on top, from colour indices with row 0 at the bottom. `dots` are (column, row) pairs."""
    from matplotlib.font_manager import findfont
    from PIL import Image, ImageDraw, ImageFont

    zoom = _SIDE / max(indices.shape)
    height, width = (round(zoom * length) for length in indices.shape)
    enlarged = Image.fromarray(indices[::-1].copy()).resize((width, height), Image.Resampling.BILINEAR)
    frame = Image.fromarray(colour_map(colours)(np.asarray(enlarged), bytes=True)[..., :3].copy())
    pen = ImageDraw.Draw(frame)
    for x, y in (dots + 0.5) * zoom:
        pen.circle((x, height - y), 1.5, fill=_DOT_COLOUR)
    # Pillow's own font has no µ.
    font = ImageFont.truetype(findfont("DejaVu Sans"), 15)
    pen.rectangle((4, 4, 16 + pen.textlength(caption, font), 28), fill=(30, 34, 40))
    pen.text((10, 6), caption, fill="white", font=font)
    return np.asarray(frame)
