"""Reading one frame of a large array."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike

from ._entry import Entry, Index, check_size

# The pages of a mapping count as our memory until it is closed, so no more than this is mapped at a time.
_MAPPED_BYTES = 2**26


def mapped_part(path: PathLike, offset: int, dtype: np.dtype[Any], shape: tuple[int, ...], index: Index) -> Array:
    """From an array that lies whole in a file, with its last axis fastest."""
    stride = math.prod(shape[1:]) * dtype.itemsize
    if isinstance(first := index[0], int) and len(shape) > 1:
        return mapped_part(path, offset + first * stride, dtype, shape[1:], index[1:])
    blocks = []
    for rows in parallel.chunks(shape[0], max(1, _MAPPED_BYTES // stride)):
        block = np.memmap(path, dtype, "r", offset + rows.start * stride, (rows.stop - rows.start, *shape[1:]))
        blocks.append(np.array(block[(slice(None), *index[1:])]))
    return np.asarray(np.concatenate(blocks)[first])


def streamed_part(
    read_at: Callable[[int, int], bytes | bytearray], dtype: np.dtype[Any], shape: tuple[int, ...], index: Index
) -> Array:
    """From a compressed array with its last axis fastest. `read_at(offset, count)` gives bytes of it."""
    offset = 0
    while len(shape) > 1 and isinstance(first := index[0], int):
        shape, index = shape[1:], index[1:]
        offset += first * math.prod(shape)
    check_size(shape)
    stored = read_at(offset * dtype.itemsize, math.prod(shape) * dtype.itemsize)
    return np.array(np.frombuffer(stored, dtype).reshape(shape)[index])


def reversed_axes(read: Callable[[Index], Array]) -> Callable[[Index], Array]:
    """For an array that is stored with its first axis fastest."""
    return lambda index: read(index[::-1]).T


def stacked(name: str, members: Sequence[Entry]) -> Entry:
    """Arrays of one shape as one, with a further, last axis and without their axes of length 1."""
    shape, axes = members[0].shape, members[0].long_axes

    def fetch_part(index: Index) -> Array:
        inner = tuple(index[axes.index(axis)] if axis in axes else 0 for axis in range(len(shape)))
        if isinstance(last := index[-1], int):
            return members[last].part(inner)
        return np.stack([member.part(inner) for member in members[last]], axis=-1)

    whole = (*(shape[axis] for axis in axes), len(members))
    return Entry(name, whole, lambda: fetch_part((slice(None),) * len(whole)), fetch_part=fetch_part, is_matlab=True)
