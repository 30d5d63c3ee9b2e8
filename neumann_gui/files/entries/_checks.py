"""Refuse arrays that are too large, of the wrong type or not finite."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_DETECTORS, MAX_SAMPLES, require_memory
from neumann_gui.files.access import Problem

MAX_VALUES = 2**28
# How deep groups, structs and cells may lie within each other.
MAX_NESTING = 32

# A refusal says why an array cannot be loaded. It completes a sentence that begins with the array's name.
NOT_NUMBERS = "does not hold numbers"
COMPLEX = "holds complex numbers; save the real part or the magnitude"

# MATLAB and h5py store a complex number as a record with these fields.
_COMPLEX_FIELDS = (("real", "imag"), ("r", "i"))


def dtype_refusal(dtype: np.dtype[Any]) -> str:
    """Return why values of this type cannot be loaded, or "" if they are real numbers."""
    if dtype.kind in "biuf":
        return ""
    if dtype.kind == "c" or dtype.names in _COMPLEX_FIELDS:
        return COMPLEX
    if dtype.names:
        return "holds records with named fields; save a plain array of numbers"
    return NOT_NUMBERS


def shape_text(shape: Sequence[int]) -> str:
    """Return a shape as messages show it, such as "256 × 2030". A scalar gives "1"."""
    return " × ".join(map(str, shape)) or "1"


def check_size(shape: Sequence[int], subject: str = "it") -> None:
    """Refuse a shape that is past the limit, or whose values would not fit in memory as float64."""
    count = math.prod(shape)
    if count > MAX_VALUES:
        raise Problem(f"{subject} is too large: {shape_text(shape)} values, and the limit is {MAX_VALUES:,}")
    check_memory(8 * count)


def check_memory(n_bytes: int) -> None:
    try:
        require_memory(n_bytes, "Save a smaller part of the data.")
    except ValueError as error:
        raise Problem(f"it is too large. {error}") from None


def check_recording_size(detectors: int, samples: int) -> None:
    if detectors > MAX_DETECTORS or samples > MAX_SAMPLES:
        raise Problem(
            f"it is too large: {detectors:,} traces of {samples:,} samples, "
            f"and the limits are {MAX_DETECTORS:,} and {MAX_SAMPLES:,}"
        )


def check_finite(values: Array, subject: str = "it") -> None:
    """Refuse NaN and infinity, and name the place of the first."""
    if values.dtype.kind != "f":
        return
    is_finite = np.isfinite(values)
    if is_finite.all():
        return
    first = np.unravel_index(np.argmin(is_finite), values.shape)
    bad_value = "NaN" if np.isnan(values[first]) else "an infinite value"
    from_one = [str(position + 1) for position in first]
    place = f"row {from_one[0]}, column {from_one[1]}" if values.ndim == 2 else f"element ({', '.join(from_one)})"
    cause = f"{subject} holds {bad_value} at {place}, counting from 1"
    others = values.size - np.count_nonzero(is_finite) - 1
    if others:
        cause += f", and {others:,} more values are not finite"
    raise Problem(cause)
