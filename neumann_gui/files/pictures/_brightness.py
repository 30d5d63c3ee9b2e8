"""Reduce colour and transparency to one brightness for each pixel."""

import numpy as np

from neumann_gui._shared.arrays import Array

_BLACK = 0.0
_WHITE = 1.0
_OPAQUE = 0.99
# A picture with less contrast is a drawing in one colour, which would vanish on the colour of its own edge.
_LEAST_CONTRAST = 0.1


def luma(rgb: Array) -> Array:
    """Return the ITU-R 601 brightness of colours with their channels last, in a form that leaves greys exact."""
    red, green, blue = (rgb[..., channel].astype(float) for channel in range(3))
    return np.asarray(green + 0.299 * (red - green) + 0.114 * (blue - green))


def on_background(brightness: Array, opacity: Array) -> Array:
    """Lay a picture over a plain background. Both arguments are [row, column], from 0 to 1."""
    if opacity.min() >= 1:
        return brightness
    return np.asarray(opacity * brightness + (1 - opacity) * _background(brightness, opacity))


def _background(brightness: Array, opacity: Array) -> float:
    """Return the brightness of the picture's own background, or else one that the drawing shows on."""
    visible = brightness[opacity > 0]
    if len(visible) == 0:
        return _BLACK
    edge = _edge_pixels(brightness)
    opaque_edge = edge[_edge_pixels(opacity) > _OPAQUE]
    is_edge_mostly_opaque = 2 * len(opaque_edge) > len(edge)
    if is_edge_mostly_opaque and np.ptp(visible) > _LEAST_CONTRAST:
        return float(np.median(opaque_edge))
    is_dark_drawing = np.average(brightness, weights=opacity) < 0.5
    return _WHITE if is_dark_drawing else _BLACK


def _edge_pixels(image: Array) -> Array:
    return np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]])
