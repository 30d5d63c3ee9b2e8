"""An array that a file announces in its header, and the checks made before and after it is loaded."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_DETECTORS, MAX_SAMPLES
from neumann_gui.files.access import Problem, quoted

MAX_VALUES = 2**28
MAX_NESTING = 32
NOT_NUMBERS = "does not hold numbers"
Index = tuple[int | slice, ...]


@dataclass(frozen=True)
class ArrayInfo:
    """A numeric array in a file. The name is empty in formats that hold a single array."""

    name: str
    shape: tuple[int, ...]


@dataclass(frozen=True)
class Captions:
    """The text round the numbers of a table: one caption per column and per row, or none at all."""

    columns: tuple[str, ...] = ()
    rows: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Entry:
    name: str
    shape: tuple[int, ...]
    fetch: Callable[[], Array]
    refusal: str = ""
    """Why it cannot be loaded, as the rest of a sentence about it."""
    captions: Captions = Captions()
    is_attribute: bool = False
    # Reads the values at an index and leaves the rest on disk, where the format allows that.
    fetch_part: Callable[[Index], Array] | None = None
    # What it says, if it is a short text.
    text: str = ""
    # Whether its frames come last, as is usual in MATLAB.
    is_matlab: bool = False

    @classmethod
    def of_text(cls, name: str, text: str) -> "Entry":
        return cls(name, (), lambda: np.empty(0), NOT_NUMBERS, text=text)

    @classmethod
    def refused(cls, name: str, refusal: str, shape: tuple[int, ...] = ()) -> "Entry":
        return cls(name, shape, lambda: np.empty(0), refusal)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def long_axes(self) -> tuple[int, ...]:
        """The axes longer than 1. MATLAB gives scalars and vectors two axes, so rank says little."""
        return tuple(axis for axis, length in enumerate(self.shape) if length > 1)

    @property
    def subject(self) -> str:
        return quoted(self.name) if self.name else "it"

    def check(self, shape: Sequence[int] | None = None) -> None:
        """Refuse from the header alone what must not be loaded: all of it, or a part of this shape."""
        if self.refusal:
            raise Problem(f"{self.subject} {self.refusal}")
        if self.size == 0:
            raise Problem(f"{self.subject} holds no values")
        check_size(self.shape if shape is None or not self.fetch_part else shape, self.subject)

    def part(self, index: Index) -> Array:
        """The values at an index with an item for each axis. They need not be finite."""
        self.check(
            [len(range(length)[at]) for at, length in zip(index, self.shape, strict=True) if isinstance(at, slice)]
        )
        return native(self.fetch_part(index) if self.fetch_part else self.fetch()[index])

    @property
    def last_name(self) -> str:
        """Its name within its group or struct."""
        return re.split(r"[./]", self.name)[-1]

    def load(self) -> Array:
        self.check()
        values = native(self.fetch())
        check_finite(values, self.subject)
        return values


COMPLEX = "holds complex numbers; save the real part or the magnitude"


def dtype_refusal(dtype: np.dtype[Any]) -> str:
    if dtype.kind in "biuf":
        return ""
    if dtype.kind == "c" or dtype.names in (("real", "imag"), ("r", "i")):
        return COMPLEX
    if dtype.names:
        return "holds records with named fields; save a plain array of numbers"
    return NOT_NUMBERS


def native(values: Array) -> Array:
    return values.astype(values.dtype.newbyteorder("="), copy=False)


def shape_text(shape: Sequence[int]) -> str:
    return " × ".join(map(str, shape)) or "1"


def check_size(shape: Sequence[int], subject: str = "it") -> None:
    count = math.prod(shape)
    if count > MAX_VALUES:
        raise Problem(f"{subject} is too large: {shape_text(shape)} values, and the limit is {MAX_VALUES:,}")
    check_memory(8 * count)


def check_memory(n_bytes: int) -> None:
    from neumann_gui._shared.limits import require_memory

    try:
        require_memory(n_bytes, "Save a smaller part of the data.")
    except ValueError as error:
        raise Problem(f"it is too large. {error}") from None


def check_finite(values: Array, subject: str = "it") -> None:
    if values.dtype.kind != "f":
        return
    finite = np.isfinite(values)
    if finite.all():
        return
    index = np.unravel_index(np.argmin(finite), values.shape)
    what = "NaN" if np.isnan(values[index]) else "an infinite value"
    counted = [str(position + 1) for position in index]
    place = f"row {counted[0]}, column {counted[1]}" if values.ndim == 2 else f"element ({', '.join(counted)})"
    others = values.size - np.count_nonzero(finite) - 1
    more = f", and {others:,} more values are not finite" if others else ""
    raise Problem(f"{subject} holds {what} at {place}, counting from 1{more}")


def check_recording_size(detectors: int, samples: int) -> None:
    if detectors > MAX_DETECTORS or samples > MAX_SAMPLES:
        raise Problem(
            f"it is too large: {detectors:,} traces of {samples:,} samples, "
            f"and the limits are {MAX_DETECTORS:,} and {MAX_SAMPLES:,}"
        )
