"""A source with its geometry and its true image worked out."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared import parallel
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
from ._source import Source, Weights
from ._spectrum import Spectrum

# The pipeline holds about this many sets of traces: clean and noisy, of three kinds.
SETS_OF_TRACES = 6
_WORKING_BYTES_PER_PIXEL = 400
# The share of the true image's mass that may lie outside the boundary, or the view, without remark.
_OUTSIDE_TOLERANCE = 1e-4
# Pixels below this share of the peak do not count as sources.
_FAINT = 1e-3
# So many detectors are enough to find the distances to the sources.
_DETECTORS_MEASURED = 200
# The distances of so many fit the processor's cache. All at once took a tenth of a preview's time.
_DETECTORS_AT_ONCE = 16


def source_of(setup: Setup) -> Source:
    return Recorded(setup) if setup.recording else Simulated(setup)


class Distances(NamedTuple):
    """The shortest and the longest way from a detector to where sources may be."""

    nearest: float
    farthest: float


@dataclass(frozen=True, eq=False)
class Scene:
    source: Source
    geometry: Geometry
    # The region imaged: the pixels where sources may be.
    inside: Array
    # A recording may have no true image.
    truth: Array | None
    # The share of the true image's absolute mass that lies outside the boundary.
    outside: float
    # The share of a phantom's absolute mass that lies outside the view, and so makes no sound.
    cut_share: float
    distances: Distances
    # That of the true image, or of the region imaged if there is none.
    spectrum: Spectrum

    @property
    def setup(self) -> Setup:
        return self.source.setup

    @property
    def grid(self) -> core.Grid:
        return self.geometry.grid

    @property
    def reaches_outside(self) -> bool:
        return self.outside > _OUTSIDE_TOLERANCE

    @property
    def is_cut(self) -> bool:
        return self.cut_share > _OUTSIDE_TOLERANCE

    def weights(self, kind: Kind) -> Weights:
        return self.source.weights(kind, self.geometry)


def scene_of(source: Source, cache: Cache, progress: core.Progress) -> Scene:
    scene = cache.call(_scene, source.for_scene(), progress)
    return replace(scene, source=source, geometry=source.cached_geometry(cache, progress))


def _scene(source: Source, cache: Cache, progress: core.Progress) -> Scene:
    progress.report(0)
    geometry = source.cached_geometry(cache, progress)
    require_memory(
        SETS_OF_TRACES * geometry.trace_bytes + _WORKING_BYTES_PER_PIXEL * math.prod(geometry.grid.shape),
        "Reduce the detectors, the recording time or the grid size.",
    )
    inside = geometry.boundary.mask(geometry.grid)
    truth = source.truth(geometry.grid, cache, progress)
    is_truth_known = truth is not None and truth.any()
    sources = np.asarray(truth) if is_truth_known else inside.astype(float)
    return Scene(
        source,
        geometry,
        inside,
        truth,
        outside=_share_outside(geometry, sources),
        cut_share=source.cut_share(geometry.grid, cache, progress),
        distances=_distances(geometry, sources),
        spectrum=Spectrum.of(sources, geometry.grid.spacing),
    )


def _share_outside(geometry: Geometry, sources: Array) -> float:
    boundary = geometry.boundary
    grid = geometry.grid
    # Edges are a pixel or two wide, so on a coarse grid even a fitted phantom touches the boundary.
    if boundary.is_convex:
        leeway = max(0.0, 2.5 * grid.spacing / geometry.radius - 0.015)
        allowed = scaled_mask(boundary, grid, 1 + leeway)
    else:
        from scipy import ndimage

        allowed = ndimage.binary_dilation(boundary.mask(grid), iterations=2)
    magnitudes = np.abs(sources)
    total = magnitudes.sum()
    if total == 0:
        return 0.0
    return float(magnitudes[~allowed].sum() / total)


def _distances(geometry: Geometry, sources: Array) -> Distances:
    grid = geometry.grid
    support = picture_support(sources, _FAINT) * half_side(grid) + grid.center
    if len(support) == 0:
        return Distances(0.0, 0.0)
    stride = max(1, len(geometry.detectors) // _DETECTORS_MEASURED)
    positions = geometry.detectors.positions[::stride]
    source_x, source_y = np.ascontiguousarray(support.T)
    least_square = math.inf
    greatest_square = 0.0
    for part in parallel.chunks(len(positions), _DETECTORS_AT_ONCE):
        squares = (source_x - positions[part, :1]) ** 2 + (source_y - positions[part, 1:]) ** 2
        least_square = min(least_square, squares.min())
        greatest_square = max(greatest_square, squares.max())
    return Distances(math.sqrt(least_square), math.sqrt(greatest_square))
