"""The grid that the wave is stepped on, and which of its cells matter for each term.

The grid has no absorbing layer. It is so large that nothing comes back from its edge in time. Each term is computed
only where sound can have arrived, and from where it can still reach a receiver. Lengths are in nodes.
"""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory

from ._kernels import BAND, CELL, TAPS, Medium
from ._regions import Region
from ._series import terms_until
from ._speeds import Speeds
from ._stencil import largest_eigenvalue, second_derivative

# From the middle of a cell to its corners.
_CELL_RADIUS = CELL / math.sqrt(2)
# How far a band-limited front is felt ahead of itself.
_PRECURSOR = 16
# Cells this near to a receiver hold some of its taps.
_TAPS_REACH = math.sqrt(2) * (TAPS + CELL) / 2
# From term to term short waves move faster than long ones, by up to this factor at the edge of the band.
_SHORT_WAVES_LEAD = 1.3
# Λ lies this far above the highest frequency, since at Λ itself the recurrence is on the edge of growing.
_HEADROOM = 1.002
# The two fields and the gains, and the speeds in double precision on the way to those.
_BYTES_PER_NODE = 32
_NEVER = 2**30
_CACHE_LINE = 64


@dataclass(frozen=True, eq=False)
class WaveGrid:
    """The nodes `columns` × `rows`. The node (column, row) lies on the image's pixel `stride` times that."""

    columns: range
    rows: range
    medium: Medium
    # Λ, which no frequency on this grid exceeds, and the number of terms that the duration takes.
    top_frequency: float
    terms: int

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def window(self, columns: range, rows: range) -> tuple[slice, slice]:
        """The part of a field that holds these nodes."""
        return (
            slice(rows.start - self.rows.start, rows.stop - self.rows.start),
            slice(columns.start - self.columns.start, columns.stop - self.columns.start),
        )

    def squared_speeds(self, window: tuple[slice, slice]) -> Array:
        """c² in a window, where that of water is 1."""
        return np.asarray(self.medium.gains[window] * np.float32(self.top_frequency**2 / 4))


def aligned_zeros(shape: tuple[int, ...]) -> Array:
    """Zeros in single precision that start on a cache line, so that no vector of a cell straddles two."""
    size = math.prod(shape)
    buffer = np.zeros(size + _CACHE_LINE // 4, np.float32)
    start = -buffer.ctypes.data % _CACHE_LINE // 4
    return buffer[start : start + size].reshape(shape)


def reach_within(duration: float, speeds: Speeds) -> float:
    """The distance beyond which nothing is felt of a source within this time."""
    return speeds.fastest * duration + 2 * _PRECURSOR


def wave_grid(sources: Region, receivers: Region, speeds: Speeds, stride: int, duration: float) -> WaveGrid:
    """The grid on which a wave from the sources is right at the receivers for this long. It holds both whole."""
    columns, rows = _nodes_round(sources, receivers, reach_within(duration, speeds))
    require_memory(
        _BYTES_PER_NODE * len(columns) * len(rows),
        f"The wave grid for the speed map has {len(columns)} × {len(rows)} points, since it must hold the image, the "
        "detectors and the sound's way. Reduce the grid size or the recording time, and check the units.",
    )
    squared_speeds = speeds.squared(columns, rows, stride)
    top_frequency = _HEADROOM * math.sqrt(squared_speeds.max() * largest_eigenvalue())
    gains = aligned_zeros(squared_speeds.shape)
    np.multiply(squared_speeds, 4 / top_frequency**2, out=gains)

    x = np.array(columns[::CELL]) + (CELL - 1) / 2
    y = np.array(rows[::CELL]) + (CELL - 1) / 2
    from_sources = sources.distances(x, y)
    to_receivers = receivers.distances(x, y)
    in_water = _distances_to_body(speeds, stride, x, y)
    arrival = _least_times(from_sources, in_water, speeds.fastest)
    way_on = _least_times(to_receivers, in_water, speeds.fastest)

    terms = terms_until(duration, top_frequency)
    terms_per_time = top_frequency / 2
    first_terms = np.floor(terms_per_time * arrival / _SHORT_WAVES_LEAD)
    if stride > 1:
        # The very shortest waves outrun any lead, and come back longer from an edge that moves. That is too faint to
        # matter beside a front, but not beside the tail.
        first_terms[:] = -_NEVER
    last_terms = np.ceil(terms_per_time * (duration - way_on))
    is_idle = arrival + way_on > duration
    first_terms[is_idle] = _NEVER
    last_terms[is_idle] = -_NEVER
    # The recurrence starts and ends on the sources, and reads or drives the receivers at every term.
    holds_source = from_sources <= _CELL_RADIUS
    first_terms[holds_source] = -_NEVER
    last_terms[holds_source] = np.maximum(last_terms[holds_source], 2)
    holds_taps = to_receivers <= _TAPS_REACH
    first_terms[holds_taps] = -_NEVER
    last_terms[holds_taps] = _NEVER
    for border in (np.s_[[0, -1], :], np.s_[:, [0, -1]]):
        first_terms[border] = _NEVER
        last_terms[border] = -_NEVER

    medium = Medium(gains, second_derivative(), first_terms.astype(np.int32), last_terms.astype(np.int32))
    return WaveGrid(columns, rows, medium, top_frequency, terms)


def _nodes_round(sources: Region, receivers: Region, reach: float) -> tuple[range, range]:
    """The columns and the rows that hold both regions, and every way from one to the other up to this length."""
    low = np.minimum((sources.low + receivers.low - reach) / 2, np.minimum(sources.low, receivers.low - TAPS / 2))
    high = np.maximum((sources.high + receivers.high + reach) / 2, np.maximum(sources.high, receivers.high + TAPS / 2))
    # The outermost cells stay zero.
    left, bottom = (math.floor(value) - CELL for value in low)
    right, top = (math.ceil(value) + CELL + 1 for value in high)
    cells = math.ceil((right - left) / CELL)
    if cells % 2 == 0:  # Rows of an odd number of cache lines do not compete for the same places in the cache.
        cells += 1
    bands = math.ceil((top - bottom) / BAND)
    return range(left, left + cells * CELL), range(bottom, bottom + bands * BAND)


def _distances_to_body(speeds: Speeds, stride: int, x: Array, y: Array) -> Array:
    """How far sound must go through water, at least, to get to each cell or away from it."""
    if speeds.body.is_empty:
        return np.full((len(y), len(x)), np.inf)
    distances = speeds.body.distances(stride * x, stride * y) - 2 * speeds.spacing
    return np.asarray(np.maximum(distances / stride - _CELL_RADIUS, 0))


def _least_times(distances: Array, in_water: Array, fastest: float) -> Array:
    """The least time between a region and any node of each cell, from the distances of the cells' middles."""
    ways = distances - (_CELL_RADIUS + _PRECURSOR)
    slow_ways = np.minimum(ways, in_water)
    return np.asarray(slow_ways + (ways - slow_ways) / fastest)
