"""Argument checks whose messages name the value at fault."""

import math
import numbers

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Point


def finite(name: str, value: float) -> float:
    given = np.asarray(value)
    if given.size != 1 or given.dtype.kind not in "biufO":
        found = f"an array of the shape {given.shape}" if given.size != 1 else repr(value)
        raise ValueError(f"{name} must be one real number, not {found}.")
    if given.item() is None or not math.isfinite(number := float(given.item())):
        raise ValueError(f"{name} must be a finite number, not {value}.")
    return number


def positive(name: str, value: float) -> float:
    if (number := finite(name, value)) <= 0:
        raise ValueError(f"{name} must be greater than zero, not {number:g}.")
    return number


def non_negative(name: str, value: float) -> float:
    if (number := finite(name, value)) < 0:
        raise ValueError(f"{name} must not be negative, but is {number:g}.")
    return number


def whole(name: str, value: int, least: int, most: int) -> int:
    if not isinstance(value, numbers.Real) or not math.isfinite(value) or value != int(value):
        raise ValueError(f"{name} must be a whole number, not {value}.")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    if value > most:
        raise ValueError(f"{name} is {value}, past the limit of {most}. Reduce it.")
    return int(value)


def point(name: str, value: ArrayLike) -> Point:
    pair = real_array(name, value, (2,))
    return float(pair[0]), float(pair[1])


def real_array(name: str, value: ArrayLike, shape: tuple[int | None, ...]) -> Array:
    """`value` as finite float32 or float64 of the given shape, where None is any length."""
    if hasattr(value, "filled") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values, which would count like the others. Fill them, or leave them out.")
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}.")
    if array.ndim != len(shape) or any(n not in (None, m) for n, m in zip(shape, array.shape, strict=True)):
        wanted = ", ".join("n" if n is None else str(n) for n in shape)
        raise ValueError(f"{name} must have the shape ({wanted}), not {array.shape}.")
    if array.dtype != np.float32:
        array = array.astype(np.float64, copy=False)
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(f"{name} must be finite, but holds {array[tuple(place)]} at index {place}.")
    return array


def mask(value: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Any values but zero count as true."""
    flags = np.asarray(value, bool)
    if flags.shape != shape:
        raise ValueError(f"The mask must have the image's shape {shape}, not {flags.shape}.")
    return flags
