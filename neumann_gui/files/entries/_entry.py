"""An array that a file announces in its header, and that is loaded only when it is asked for."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem, quoted

from ._checks import NOT_NUMBERS, check_finite, check_size

# Selects a part of an array, with one item for each axis.
Index = tuple[int | slice, ...]


@dataclass(frozen=True)
class ArrayInfo:
    """A numeric array in a file. The name is empty in formats that hold a single array."""

    name: str
    shape: tuple[int, ...]


@dataclass(frozen=True)
class Captions:
    """The text round the numbers of a table.

    `columns` and `rows` hold a caption for each column or row, or none at all.
    `notes` tell the user how the file was read, and what was left out.
    """

    columns: tuple[str, ...] = ()
    rows: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Entry:
    """A variable, dataset or table in a file. Its values can be read for as long as the file is open."""

    name: str
    shape: tuple[int, ...]
    # Reads all values, with no checks. `load` adds those.
    fetch: Callable[[], Array]
    # Why it cannot be loaded, as the rest of a sentence that begins with its name. Empty if it can.
    refusal: str = ""
    captions: Captions = Captions()
    # Whether it is an HDF5 attribute, which describes an array and is never offered as one.
    is_attribute: bool = False
    # Reads the values at an index and leaves the rest on disk, where the format allows that.
    fetch_part: Callable[[Index], Array] | None = None
    # Its content, if it is a short text.
    text: str = ""
    # Whether its frames come last, as is usual in MATLAB.
    is_matlab: bool = False

    @classmethod
    def of_text(cls, name: str, text: str) -> "Entry":
        """Return the entry of a text variable, such as a unit."""
        return cls(name, (), lambda: np.empty(0), NOT_NUMBERS, text=text)

    @classmethod
    def refused(cls, name: str, refusal: str, shape: tuple[int, ...] = ()) -> "Entry":
        """Return an entry that cannot be loaded. Leave out the shape if it is not known."""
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
        """How a message refers to the entry: by its quoted name, or as "it" if it has none."""
        return quoted(self.name) if self.name else "it"

    @property
    def last_name(self) -> str:
        """The name within its group or struct: ``data`` for ``scan.data`` or ``scan/data``."""
        return re.split(r"[./]", self.name)[-1]

    def check(self, shape: Sequence[int] | None = None) -> None:
        """Raise a `Problem` if the header alone shows that the entry, or a part of this shape, cannot be loaded."""
        if self.refusal:
            raise Problem(f"{self.subject} {self.refusal}")
        if self.size == 0:
            raise Problem(f"{self.subject} holds no values")
        # Without `fetch_part`, even a part needs the whole array in memory.
        if shape is None or self.fetch_part is None:
            shape = self.shape
        check_size(shape, self.subject)

    def load(self) -> Array:
        """Return all values, which are checked to be finite."""
        self.check()
        values = native(self.fetch())
        check_finite(values, self.subject)
        return values

    def part(self, index: Index) -> Array:
        """Return the values at an index. They need not be finite."""
        self.check(_shape_of_part(self.shape, index))
        if self.fetch_part is None:
            return native(self.fetch()[index])
        return native(self.fetch_part(index))


def _shape_of_part(shape: tuple[int, ...], index: Index) -> list[int]:
    lengths = []
    for length, selection in zip(shape, index, strict=True):
        if isinstance(selection, slice):
            lengths.append(len(range(length)[selection]))
    return lengths


def native(values: Array) -> Array:
    """Return the values in this machine's byte order."""
    return values.astype(values.dtype.newbyteorder("="), copy=False)
