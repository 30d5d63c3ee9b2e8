"""Reading one frame of a large array."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike

from ._checks import check_size
from ._entry import Entry, Index

# The pages of a mapping count as our memory until it is closed, so no more than this is mapped at a time.
_MAPPED_BYTES = 2**26


def mapped_part(path: PathLike, offset: int, dtype: np.dtype[Any], shape: tuple[int, ...], index: Index) -> Array:
    """Read a part of an uncompressed array that begins at byte `offset` of a file, with its last axis fastest."""
    # Here a row is all that has one index on the first axis.
    row_bytes = math.prod(shape[1:]) * dtype.itemsize
    wanted_rows = index[0]
    if isinstance(wanted_rows, int) and len(shape) > 1:
        return mapped_part(path, offset + wanted_rows * row_bytes, dtype, shape[1:], index[1:])
    rows_per_mapping = max(1, _MAPPED_BYTES // row_bytes)
    within_each_row = (slice(None), *index[1:])
    blocks = []
    for rows in parallel.chunks(shape[0], rows_per_mapping):
        block_shape = (rows.stop - rows.start, *shape[1:])
        block = np.memmap(path, dtype, "r", offset + rows.start * row_bytes, block_shape)
        blocks.append(np.array(block[within_each_row]))
    return np.asarray(np.concatenate(blocks)[wanted_rows])


def streamed_part(
    read_at: Callable[[int, int], bytes | bytearray], dtype: np.dtype[Any], shape: tuple[int, ...], index: Index
) -> Array:
    """Read a part of a compressed array with its last axis fastest. `read_at(offset, count)` gives bytes of it."""
    # Whole numbers at the start of the index narrow down the one stretch of bytes that must be read.
    values_before = 0
    while len(shape) > 1 and isinstance(index[0], int):
        values_before += index[0] * math.prod(shape[1:])
        shape = shape[1:]
        index = index[1:]
    check_size(shape)
    stored = read_at(values_before * dtype.itemsize, math.prod(shape) * dtype.itemsize)
    return np.array(np.frombuffer(stored, dtype).reshape(shape)[index])


def reversed_axes(read: Callable[[Index], Array]) -> Callable[[Index], Array]:
    """Turn a reader of parts into one for the transposed array, as is needed where the first axis is fastest."""
    return lambda index: read(index[::-1]).T


def stacked(name: str, members: Sequence[Entry]) -> Entry:
    """Join entries of one shape along a new last axis. Their axes of length 1 are dropped."""
    member_shape = members[0].shape
    long_axes = members[0].long_axes
    shape = (*(member_shape[axis] for axis in long_axes), len(members))

    def fetch_part(index: Index) -> Array:
        selections = dict(zip(long_axes, index[:-1], strict=True))
        within_member = tuple(selections.get(axis, 0) for axis in range(len(member_shape)))
        wanted_members = index[-1]
        if isinstance(wanted_members, int):
            return members[wanted_members].part(within_member)
        return np.stack([member.part(within_member) for member in members[wanted_members]], axis=-1)

    def fetch() -> Array:
        return fetch_part((slice(None),) * len(shape))

    return Entry(name, shape, fetch, fetch_part=fetch_part, is_matlab=True)
