"""The map from an image to its traces, with its exact transpose."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import IDENTITY, Chain, DetectorBand, TimeMap, check_weights, distortion_of, is_distorted

from ._anywhere import WavesAnywhere
from ._at_elements import WavesAtElements, longest_way
from ._in_medium import WavesInMedium
from ._on_ring import WavesOnRing
from ._ring import lies_on_ring
from ._waves import MappedWaves, Mix, Waves

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

# Summing plane waves takes as long as binning this many pixels, times the square of the longest way in pixels.
_PIXELS_PER_SQUARED_WAY = 0.8


def waves_of(
    support: Array,
    grid: Grid,
    acquisition: Acquisition,
    mix: Mix,
    time_map: TimeMap,
    progress: Progress,
    *,
    is_rough: bool = False,
) -> Waves:
    """The map from images that are zero off the mask `support` to their traces of `mix`, followed by `time_map`.

    If `is_rough`, an error of some 1e-3 will do.
    """
    if is_distorted(acquisition):
        distortion = distortion_of(acquisition, grid)
        acquisition = distortion.ideal
        time_map = Chain([distortion.time_map, time_map])
    if acquisition.speed_map is not None:
        return MappedWaves(WavesInMedium(support, grid, acquisition, mix, progress), time_map)
    if not time_map.is_shared:
        waves = waves_of(support, grid, acquisition, mix, IDENTITY, progress, is_rough=is_rough)
        return MappedWaves(waves, time_map)

    # A shared map is folded into the matrix that makes the traces, and costs nothing after that.
    mix_in_pixels = Mix(mix.a, mix.b / grid.spacing)
    with parallel.serial_blas():
        if lies_on_ring(acquisition.detectors, grid):
            return WavesOnRing(support, grid, acquisition, mix_in_pixels, time_map, progress, is_rough=is_rough)
        if _is_quicker_by_spectrum(support, grid, acquisition, mix):
            return WavesAtElements(support, grid, acquisition, mix_in_pixels, time_map, progress, is_rough=is_rough)
        return WavesAnywhere(support, grid, acquisition, mix_in_pixels, time_map, progress, is_rough=is_rough)


def _is_quicker_by_spectrum(support: Array, grid: Grid, acquisition: Acquisition, mix: Mix) -> bool:
    """Whether the elements are so wide that summing plane waves beats binning the pixels for each of their points."""
    if acquisition.element_width == 0 or not support.any():
        return False
    points = len(acquisition.element_points(math.pi / grid.spacing).weights)
    passes = points if mix.b == 0 else 2 * points
    spectrum_cost = _PIXELS_PER_SQUARED_WAY * longest_way(support, grid, acquisition) ** 2
    return bool(spectrum_cost < passes * np.count_nonzero(support))


def wave_operator(
    grid: Grid, acquisition: Acquisition, a: float = 1.0, b: float = 0.0, *, band: tuple[float, float] | None = None
) -> LinearOperator[np.float64]:
    """The map from a flattened image to its flattened traces of a·u + b·∂νu, with its transpose as `.T`.

    `band` is the centre frequency and the bandwidth of `limit_band`. It computes in single precision.
    """
    from scipy.sparse.linalg import LinearOperator

    check_weights(a, b)
    # Each product holds its traces and its image a few times, in both precisions.
    values = len(acquisition.detectors) * acquisition.samples + 4 * math.prod(grid.shape)
    require_memory(24 * values, "Reduce the detectors, the samples or the grid size.")
    time_map: TimeMap = IDENTITY
    if band is not None:
        time_map = DetectorBand.from_bandwidth(band[0], band[1]).time_map(acquisition)
    waves = waves_of(np.ones(grid.shape, bool), grid, acquisition, Mix(a, b), time_map, Progress())
    one_at_a_time = threading.Lock()

    def apply(direction: Callable[[Array], Array], shape: tuple[int, int], vector: Array) -> Array:
        values = checks.real_array("The vector", np.reshape(vector, shape), shape)
        # At a peak of 1, values of any size fit into single precision.
        height = peak(values) or 1.0
        scaled = (values / height).astype(np.float32)
        with one_at_a_time:
            result = direction(scaled)
        return np.asarray(height * result.astype(float).ravel())

    traces_shape = (len(acquisition.detectors), acquisition.samples)
    return LinearOperator(
        (math.prod(traces_shape), math.prod(grid.shape)),
        matvec=partial(apply, waves.traces, grid.shape),
        rmatvec=partial(apply, waves.transposed, traces_shape),
        dtype=np.float64,
    )
