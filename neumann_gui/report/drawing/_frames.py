"""The frames of an exported animation."""

import numpy as np

from neumann_gui._shared.arrays import Array

from ._parts import colour_map

# Lengths are in the frame's pixels.
_LONGER_SIDE = 480
_DOT_RADIUS = 1.5
_STROKE_WIDTH = 7
_FONT_SIZE = 15
_DOT_COLOUR = (255, 166, 48)
_CAPTION_GROUND = (30, 34, 40)


def render_frame(indices: Array, colours: str, dots: Array, strokes: Array, caption: str) -> Array:
    """Return a frame as [row, column, RGB] with row 0 on top.

    `indices` into the colour map have row 0 at the bottom. `dots` are places among them, as [dot, (column, row)],
    and `strokes` are flat elements, as [stroke, end, (column, row)].
    """
    from matplotlib.font_manager import findfont
    from PIL import Image, ImageDraw, ImageFont

    zoom = _LONGER_SIDE / max(indices.shape)
    height, width = (round(zoom * length) for length in indices.shape)
    upright = Image.fromarray(indices[::-1].copy())
    enlarged = upright.resize((width, height), Image.Resampling.BILINEAR)
    rgba = colour_map(colours)(np.asarray(enlarged), bytes=True)
    frame = Image.fromarray(rgba[..., :3].copy())

    pen = ImageDraw.Draw(frame)
    for x, y in (dots + 0.5) * zoom:
        pen.circle((x, height - y), _DOT_RADIUS, fill=_DOT_COLOUR)
    for (x0, y0), (x1, y1) in (strokes + 0.5) * zoom:
        pen.line((x0, height - y0, x1, height - y1), fill=_DOT_COLOUR, width=_STROKE_WIDTH)
    # Pillow's own font has no µ.
    font = ImageFont.truetype(findfont("DejaVu Sans"), _FONT_SIZE)
    pen.rectangle((4, 4, 16 + pen.textlength(caption, font), 28), fill=_CAPTION_GROUND)
    pen.text((10, 6), caption, fill="white", font=font)
    return np.asarray(frame)
