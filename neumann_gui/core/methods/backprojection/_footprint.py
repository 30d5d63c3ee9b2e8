"""What the back-projection needs to know of a geometry, in pixels. It does not depend on the data."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.core.geometry import Detectors, Grid, in_pixels

from ._pairing import Mirror, find_mirror

_CACHE = Cache(4 * 2**20)


@dataclass(frozen=True)
class Footprint:
    """`spans` are the rows that the kernel visits in each strip, and `distances` bound what it looks up there."""

    inside: Array
    positions: Array
    mirror: Mirror | None
    spans: Array
    distances: tuple[float, float]
    # Held so that the cache counts them: its key keeps them alive.
    detectors: Detectors


def footprint_of(detectors: Detectors, grid: Grid, lanes: int) -> Footprint:
    def build() -> Footprint:
        inside, positions = detectors.boundary.mask(grid), in_pixels(detectors.positions, grid)
        mirror = find_mirror(positions, grid.shape)
        spans = _spans(inside | np.flip(inside, mirror.axes) if mirror else inside, lanes)
        distances = _distance_range(positions, spans, lanes) if inside.any() else (0.0, 0.0)
        return Footprint(inside, positions, mirror, spans, distances, detectors)

    return _CACHE.get((detectors, grid), build)


def _spans(wanted: Array, lanes: int) -> Array:
    """The first and the end row of what is wanted in each strip of `lanes` columns."""
    strips = np.logical_or.reduceat(wanted, np.arange(0, wanted.shape[1], lanes), axis=1).T
    spans = np.column_stack([strips.argmax(1), len(wanted) - strips[:, ::-1].argmax(1)])
    return np.where(strips.any(1, keepdims=True), spans, 0).astype(np.int64)


def _distance_range(positions: Array, spans: Array, lanes: int) -> tuple[float, float]:
    """Bounds on the distance from any detector to any pixel of the spans."""
    strips = np.flatnonzero(spans[:, 1])
    corners = (strips[:, None] * lanes + [0, lanes - 1])[:, :, None] + 1j * (spans[strips] - [0, 1])[:, None]
    middle = complex(corners.real.min() + corners.real.max(), corners.imag.min() + corners.imag.max()) / 2
    radius = np.abs(corners - middle).max()
    distances = np.abs(positions[:, 0] + 1j * positions[:, 1] - middle)
    return max(0.0, float(distances.min() - radius)), float(distances.max() + radius)
