"""The types of arrays and points, and a few small functions on them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Point: TypeAlias = tuple[float, float]


def peak(values: Array) -> float:
    """The largest magnitude, found without the copy that `abs` makes."""
    return float(max(values.max(initial=0.0), -values.min(initial=0.0)))


def as_complex(points: Array) -> Array:
    """Points with (x, y) along their last axis, as complex numbers x + iy."""
    return np.asarray(points[..., 0] + 1j * points[..., 1])


def as_points(places: Array) -> Array:
    """Complex numbers x + iy, as points with (x, y) along a new last axis."""
    return np.stack([places.real, places.imag], axis=-1)
