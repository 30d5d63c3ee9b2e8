"""The types of arrays and points, and what is asked of arrays everywhere."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Point: TypeAlias = tuple[float, float]


def peak(values: Array) -> float:
    """The largest magnitude, without the copy that `abs` makes."""
    return float(max(values.max(initial=0.0), -values.min(initial=0.0)))


def as_complex(points: Array) -> Array:
    """(…, 2) points as x + iy."""
    return np.asarray(points[..., 0] + 1j * points[..., 1])


def as_points(places: Array) -> Array:
    return np.stack([places.real, places.imag], axis=-1)
