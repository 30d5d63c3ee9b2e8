"""What the back-projection needs to know of a geometry, in pixels. It does not depend on the data."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array, as_complex
from neumann_gui._shared.cache import Cache
from neumann_gui.core.geometry import Detectors, Grid, in_pixels

from ._pairing import Mirror, find_mirror

_CACHE = Cache(4 * 2**20)


@dataclass(frozen=True)
class Footprint:
    """The pixels that the kernel visits, and where the detectors lie among them."""

    # The mask [row, column] of the pixels within the boundary.
    inside: Array
    # [detector, (column, row)]
    positions: Array
    mirror: Mirror | None
    # The kernel walks the image in upright strips. These are the first and the end row of each, as [strip, 2].
    spans: Array
    # Bounds on the distance from any detector to any pixel of the spans.
    nearest: float
    farthest: float
    # Held so that the cache counts their size: its key keeps them alive.
    detectors: Detectors


def footprint_of(detectors: Detectors, grid: Grid, strip_width: int, *, may_mirror: bool) -> Footprint:
    """The footprint for a kernel whose strips are `strip_width` columns wide."""

    def build() -> Footprint:
        inside = detectors.boundary.mask(grid)
        positions = in_pixels(detectors.positions, grid)
        mirror = find_mirror(positions, grid.shape) if may_mirror else None
        visited = inside
        if mirror is not None:  # Half of the detectors are summed in the flipped image.
            visited = inside | np.flip(inside, mirror.axes)
        spans = _row_spans(visited, strip_width)
        nearest, farthest = _distance_bounds(positions, spans, strip_width)
        return Footprint(inside, positions, mirror, spans, nearest, farthest, detectors)

    return _CACHE.get((detectors, grid, may_mirror), build)


def _row_spans(mask: Array, strip_width: int) -> Array:
    """The first and the end row of the mask in each strip, as [strip, 2]. Both are 0 in an empty strip."""
    rows, columns = mask.shape
    # [strip, row]
    is_used = np.logical_or.reduceat(mask, np.arange(0, columns, strip_width), axis=1).T
    first = is_used.argmax(axis=1)
    end = rows - is_used[:, ::-1].argmax(axis=1)
    return np.where(is_used.any(axis=1, keepdims=True), np.column_stack([first, end]), 0).astype(np.int64)


def _distance_bounds(positions: Array, spans: Array, strip_width: int) -> tuple[float, float]:
    """A lower and an upper bound on the detectors' distances to the spans, from a circle round all of those."""
    strips = np.flatnonzero(spans[:, 1] > 0)
    if len(strips) == 0:
        return 0.0, 0.0
    left = strips * strip_width
    right = left + strip_width - 1
    bottom = spans[strips, 0]
    top = spans[strips, 1] - 1
    corners = np.concatenate([left + 1j * bottom, left + 1j * top, right + 1j * bottom, right + 1j * top])
    middle = complex(left.min() + right.max(), bottom.min() + top.max()) / 2
    radius = np.abs(corners - middle).max()
    distances = np.abs(as_complex(positions) - middle)
    return max(0.0, float(distances.min() - radius)), float(distances.max() + radius)
