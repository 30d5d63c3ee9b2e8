"""A source with its geometry and its true image worked out."""

import math
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui.core.geometry import half_side, scaled_mask
from neumann_gui.core.images import picture_support
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.settings import Setup

from ._geometry import Geometry
from ._recorded import Recorded
from ._simulated import Simulated
from ._source import Source

# The share of the true image's mass that may lie outside the boundary without remark.
_OUTSIDE_TOLERANCE = 1e-4
_FAINT = 1e-3
# The pipeline holds about this many sets of traces: clean and noisy, of three kinds.
SETS_OF_TRACES = 6


def source_of(setup: Setup) -> Source:
    return Recorded(setup, setup.recording) if setup.recording else Simulated(setup)


@dataclass(frozen=True, eq=False)
class Scene:
    source: Source
    geometry: Geometry
    # The region imaged: the pixels where sources may be.
    inside: Array
    # A recording may have none.
    truth: Array | None
    # The share of the true image's absolute mass that lies outside the boundary.
    outside: float
    # The shortest and the longest way from a detector to where sources may be.
    distances: tuple[float, float]
    # About the share of the true image that lies near the grid's finest scale, which sampling may lose.
    fine_share: float

    @property
    def setup(self) -> Setup:
        return self.source.setup

    @property
    def grid(self) -> core.Grid:
        return self.geometry.grid

    @property
    def reaches_outside(self) -> bool:
        return self.outside > _OUTSIDE_TOLERANCE

    def weights(self, kind: Kind) -> tuple[float, float]:
        return self.source.weights(kind, self.geometry)


def scene_of(source: Source, cache: Cache, progress: core.Progress) -> Scene:
    def build() -> Scene:
        progress.report(0)
        geometry = source.geometry()
        require_memory(
            SETS_OF_TRACES * geometry.trace_bytes + 400 * math.prod(geometry.grid.shape),
            "Reduce the detectors, the recording time or the grid size.",
        )
        inside = geometry.boundary.mask(geometry.grid)
        truth = source.truth(geometry.grid, cache, progress)
        sources = truth if truth is not None and truth.any() else inside.astype(float)
        return Scene(
            source,
            geometry,
            inside,
            truth,
            _outside(geometry, sources),
            _distances(geometry, sources),
            _fine_share(sources),
        )

    return replace(cache.get(("scene", source.truth_key), build), source=source)


def _outside(geometry: Geometry, sources: Array) -> float:
    """Edges are a pixel or two wide, so on a coarse grid even a fitted phantom touches the boundary."""
    leeway = max(0.0, 2.5 * geometry.grid.spacing / geometry.radius - 0.015)
    boundary, grid, magnitudes = geometry.boundary, geometry.grid, np.abs(sources)
    if boundary.is_convex:
        allowed = scaled_mask(boundary, grid, 1 + leeway)
    else:
        from scipy import ndimage

        allowed = ndimage.binary_dilation(boundary.mask(grid), iterations=2)
    return float(magnitudes[~allowed].sum() / (magnitudes.sum() or 1))


def _fine_share(image: Array) -> float:
    rough = sum(np.square(np.diff(image, 2, axis)).sum() for axis in (0, 1))
    return math.sqrt(rough / (np.square(image).sum() or 1)) / 4


def _distances(geometry: Geometry, sources: Array) -> tuple[float, float]:
    grid, detectors = geometry.grid, geometry.detectors
    support = picture_support(sources, _FAINT) * half_side(grid) + grid.center
    if not len(support):
        return 0.0, 0.0
    (x, y), (u, v) = support.T, detectors.positions[:: max(1, len(detectors) // 200)].T
    squares = (x[:, None] - u) ** 2 + (y[:, None] - v) ** 2
    return float(np.sqrt(squares.min())), float(np.sqrt(squares.max()))
