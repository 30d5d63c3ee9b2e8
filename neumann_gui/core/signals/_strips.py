"""Products with a large matrix that is built, used and dropped a few strips at a time, so that memory stays bounded."""

from collections.abc import Sequence
from typing import NamedTuple

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

_MOST_ROWS_PER_STRIP = 256
# The strips that exist at one time, and any one of them, have at most about this many entries.
_ENTRIES_PER_BATCH = 8 * 2**20
_ENTRIES_PER_STRIP = 2**21
_TRACES_PER_TASK = 256


class Strip(NamedTuple):
    """Some `rows` of a matrix, which are zero outside the `columns`."""

    rows: slice
    columns: slice
    entries: Array


def batches_of_rows(rows: int, columns: int) -> list[list[slice]]:
    """The rows of each strip of a matrix of this shape, in batches that fit in memory together."""
    height = max(1, min(_MOST_ROWS_PER_STRIP, _ENTRIES_PER_STRIP // columns))
    strips = parallel.chunks(rows, height)
    strips_per_batch = max(1, _ENTRIES_PER_BATCH // (height * columns))
    return [strips[batch] for batch in parallel.chunks(len(strips), strips_per_batch)]


def add_product(
    result: Array, values: Array, strips: Sequence[Strip], progress: Progress, *, is_transposed: bool
) -> None:
    """Add `values` [detector, sample] times the strips, or times their transpose, to `result`."""

    def add(traces: slice) -> None:
        for rows, columns, entries in strips:
            if is_transposed:
                result[traces, rows] += values[traces, columns] @ entries.T
            else:
                result[traces, columns] += values[traces, rows] @ entries

    parallel.run(add, parallel.chunks(len(values), _TRACES_PER_TASK), progress)
