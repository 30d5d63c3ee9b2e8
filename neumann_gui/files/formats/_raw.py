"""Binary files with no header, read by a given layout."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import Captions, Entry, dtype_refusal, mapped_part, shape_text

_MOST_PADDING_BYTES = 2**20


@dataclass(frozen=True)
class RawLayout:
    """A NumPy type such as ``"<u2"``, a shape with the last axis fastest, and the bytes to skip first and last.

    Padding at the end, which is one byte repeated, need not be given.
    """

    dtype: str
    shape: tuple[int, ...]
    offset: int = 0
    trailer: int = 0


def raw_entry(path: PathLike, layout: RawLayout) -> Entry:
    """Return the file's values as an entry. The layout must account for the file's whole length."""
    size = file_size(path)
    dtype = _number_type(layout.dtype)
    shape = tuple(layout.shape)
    if layout.offset < 0 or layout.trailer < 0 or len(shape) == 0 or min(shape) < 1:
        raise Problem("the layout needs lengths of 1 or more and an offset of 0 or more")
    count = math.prod(shape)
    needed = layout.offset + count * dtype.itemsize
    left_over = size - needed

    after_offset = f" after {layout.offset:,} bytes" if layout.offset else ""
    mismatch = (
        f"it has {size:,} bytes, but {shape_text(shape)} values of type {dtype.name}{after_offset} take {needed:,}"
    )
    if left_over < 0:
        raise Problem(f"{mismatch}, so it is cut off or the layout is wrong")
    if left_over != layout.trailer and left_over > padding_bytes(path, size):
        raise Problem(f"{mismatch}, so the layout is wrong")

    captions = Captions()
    if left_over > 0:
        captions = Captions(notes=(f"The last {left_over:,} bytes hold no values and were left out.",))
    return Entry(
        "",
        shape,
        lambda: np.fromfile(path, dtype, count, offset=layout.offset).reshape(shape),
        captions=captions,
        fetch_part=partial(mapped_part, path, layout.offset, dtype, shape),
    )


def _number_type(name: str) -> np.dtype[Any]:
    try:
        dtype = np.dtype(name)
    except (TypeError, ValueError, SyntaxError):
        raise Problem(f"{name!r} is not a type of number") from None
    if refusal := dtype_refusal(dtype):
        raise Problem(f"the type {name!r} {refusal}")
    return dtype


def padding_bytes(path: PathLike, size: int) -> int:
    """Return how often the last byte is repeated at the end of the file, itself included."""
    end = np.fromfile(path, np.uint8, offset=max(0, size - _MOST_PADDING_BYTES))
    differs_from_last = end[::-1] != end[-1]
    if not differs_from_last.any():
        return len(end)
    return int(differs_from_last.argmax())
