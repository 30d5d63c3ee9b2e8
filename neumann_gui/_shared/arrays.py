"""The types of arrays and points, and what is asked of arrays everywhere."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Point: TypeAlias = tuple[float, float]


def peak(values: Array) -> float:
    """The largest magnitude, without the copy that `abs` makes."""
    return float(max(values.max(initial=0.0), -values.min(initial=0.0)))
