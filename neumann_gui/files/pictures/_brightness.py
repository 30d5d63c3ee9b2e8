"""Reduce colour and transparency to one brightness for each pixel."""

import numpy as np

from neumann_gui._shared.arrays import Array


def luma(rgb: Array) -> Array:
    """ITU-R 601 brightness of [row, column, channel] colours, in a form that leaves greys exact."""
    red, green, blue = (rgb[..., channel].astype(float) for channel in range(3))
    return np.asarray(green + 0.299 * (red - green) + 0.114 * (blue - green))


def on_background(brightness: Array, opacity: Array) -> Array:
    """Fill what is transparent with the picture's own background, or else one that the drawing shows on."""
    if opacity.min() >= 1:
        return brightness
    edge_opacity, edge_brightness = _edge(opacity), _edge(brightness)
    opaque_edge = edge_brightness[edge_opacity > 0.99]
    visible = brightness[opacity > 0]
    if len(visible) == 0:
        background = 0.0
    elif 2 * len(opaque_edge) > len(edge_opacity) and np.ptp(visible) > 0.1:
        background = float(np.median(opaque_edge))
    else:
        background = 1.0 if np.average(brightness, weights=opacity) < 0.5 else 0.0
    return np.asarray(opacity * brightness + (1 - opacity) * background)


def _edge(image: Array) -> Array:
    return np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]])
