"""Argument checks. Each returns the value in its plain type, or raises a ValueError that calls it by `name`."""

import math
import numbers

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Point

# NumPy's codes for booleans, signed and unsigned integers, and floats.
_REAL_KINDS = "biuf"


def finite(name: str, value: float) -> float:
    given = np.asarray(value)
    if given.size != 1:
        raise ValueError(f"{name} must be one real number, not an array of the shape {given.shape}.")
    # NumPy holds a Fraction or a Decimal as an object.
    if given.dtype.kind not in _REAL_KINDS and given.dtype != object:
        raise ValueError(f"{name} must be one real number, not {value!r}.")
    number = given.item()
    if number is None or not math.isfinite(float(number)):
        raise ValueError(f"{name} must be a finite number, not {value}.")
    return float(number)


def positive(name: str, value: float) -> float:
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be greater than zero, not {number:g}.")
    return number


def non_negative(name: str, value: float) -> float:
    number = finite(name, value)
    if number < 0:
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
    if array.dtype.kind not in _REAL_KINDS:
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}.")
    if not _has_shape(array, shape):
        wanted = ", ".join("n" if length is None else str(length) for length in shape)
        raise ValueError(f"{name} must have the shape ({wanted}), not {array.shape}.")
    if array.dtype != np.float32:
        array = array.astype(np.float64, copy=False)
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(f"{name} must be finite, but holds {array[tuple(place)]} at index {place}.")
    return array


def _has_shape(array: Array, shape: tuple[int | None, ...]) -> bool:
    if array.ndim != len(shape):
        return False
    return all(wanted is None or wanted == actual for wanted, actual in zip(shape, array.shape, strict=True))


def mask(value: ArrayLike, shape: tuple[int, ...]) -> Array:
    """`value` as booleans of the given shape. Any value but zero counts as true."""
    flags = np.asarray(value, bool)
    if flags.shape != shape:
        raise ValueError(f"The mask must have the image's shape {shape}, not {flags.shape}.")
    return flags
