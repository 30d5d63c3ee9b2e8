"""The wave operator for detectors in any layout. Lengths are in pixels."""

import math
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid, in_pixels
from neumann_gui.core.signals import TimeMap

from ._time_matrix import TimeMatrix, require_matrix_memory, time_matrix
from ._waves import Mix, Waves

# Bins for each pixel of distance. With their blur undone, the error that is left is about (κ / 2π·bins)⁴.
_FINE_BINS = 8
_ROUGH_BINS = 3
# Room for the cubic B-splines of the nearest and of the farthest pixel.
_SPARE_BINS_BEFORE = 2
_SPARE_BINS_AFTER = 5
# Pixels are taken for points, whose lattice repeats the spectrum from here on.
_NYQUIST_WAVENUMBER = math.pi
_DETECTORS_PER_TASK = 64
_BINS_PER_TASK = 256


class DistanceRange(NamedTuple):
    nearest: float
    farthest: float


def distance_range(positions: Array, grid: Grid) -> DistanceRange:
    """The shortest and the longest way from any of these (column, row) to any pixel of the grid, in pixels."""
    last_pixel = np.array(grid.shape[::-1]) - 1
    to_nearest = positions - positions.clip(0, last_pixel)
    to_farthest = np.maximum(np.abs(positions), np.abs(positions - last_pixel))
    return DistanceRange(float(np.hypot(*to_nearest.T).min()), float(np.hypot(*to_farthest.T).max()))


def require_waves_memory(grid: Grid, acquisition: Acquisition) -> None:
    """Refuse a grid whose pixels are so small that no wave operator on it would fit in memory. Nothing is built."""
    _, farthest = distance_range(in_pixels(acquisition.detectors.positions, grid), grid)
    require_matrix_memory(acquisition, farthest, _NYQUIST_WAVENUMBER)


class WavesAnywhere(Waves):
    """Pixels are binned by their distance from a detector, and each bin has the trace of a band-limited point.

    An element adds up the bins of several points across it, so this suits narrow ones.

    `mix` is for lengths in pixels, and `time_map` must be shared by all detectors.
    """

    def __init__(
        self,
        support: Array,
        grid: Grid,
        acquisition: Acquisition,
        mix: Mix,
        time_map: TimeMap,
        progress: Progress,
        *,
        is_rough: bool,
    ) -> None:
        detectors = acquisition.detectors
        self._support = support
        self._spans = _column_spans(support)
        points = acquisition.element_points(_NYQUIST_WAVENUMBER / grid.spacing)
        # As [point, detector, 2]. A point detector has only one.
        self._positions = np.ascontiguousarray(in_pixels(points.positions, grid).swapaxes(0, 1))
        self._point_weights = points.weights.astype(np.float32)
        self._normals = detectors.normals.copy()
        # At least two tasks, so that few detectors still keep two cores busy.
        self._tasks = parallel.chunks(len(detectors), min(_DETECTORS_PER_TASK, math.ceil(len(detectors) / 2)))

        nearest, farthest = distance_range(self._positions.reshape(-1, 2), grid)
        self._bins_per_pixel = _ROUGH_BINS if is_rough else _FINE_BINS
        self._first_bin = math.floor(nearest * self._bins_per_pixel) - _SPARE_BINS_BEFORE
        end_bin = math.ceil(farthest * self._bins_per_pixel) + _SPARE_BINS_AFTER
        distances = np.arange(self._first_bin, end_bin) / self._bins_per_pixel

        matrix = time_matrix(acquisition, grid.spacing, farthest, _NYQUIST_WAVENUMBER, progress)
        point_traces = self._point_traces(distances, matrix, mix, time_map, progress)
        kinds, bins, samples = point_traces.shape
        self._bins_shape = (kinds, bins)
        self._bins_to_trace = point_traces.reshape(kinds * bins, samples)

    def traces(self, image: Array) -> Array:
        weighted_images = [np.multiply(image, weight, dtype=np.float32, order="C") for weight in self._point_weights]

        def traces_at(detectors: slice) -> Array:
            count = detectors.stop - detectors.start
            bins = np.zeros((count, *self._bins_shape), np.float32)
            for weighted, positions in zip(weighted_images, self._positions, strict=True):
                self._move(weighted, bins, positions, detectors, to_image=False)
            return np.asarray(bins.reshape(count, -1) @ self._bins_to_trace)

        return np.concatenate(parallel.run(traces_at, self._tasks, Progress()))

    def transposed(self, traces: Array) -> Array:
        def image_from(detectors: slice) -> Array:
            bins = traces[detectors] @ self._bins_to_trace.T
            image = np.zeros(self._support.shape, np.float32)
            bins = bins.reshape(len(bins), *self._bins_shape)
            for weight, positions in zip(self._point_weights, self._positions, strict=True):
                self._move(image, bins * weight, positions, detectors, to_image=True)
            return image

        total = sum(parallel.each(image_from, self._tasks, Progress()))
        return np.asarray(total * self._support)

    def _point_traces(
        self, distances: Array, matrix: TimeMatrix, mix: Mix, time_map: TimeMap, progress: Progress
    ) -> Array:
        """The traces of a point at each distance, as [kind, distance, sample].

        Kind 0 is a·u. Unless b is 0, kind 1 is b times the derivative of u by the distance.
        """
        from scipy import special

        wavenumbers = matrix.wavenumbers
        binning_blur = np.sinc(wavenumbers / math.tau / self._bins_per_pixel)[:, None] ** 4
        spectrum_to_trace = (time_map.apply(matrix.dense(), progress) / binning_blur).astype(np.float32)
        samples = spectrum_to_trace.shape[1]
        require_memory(8 * len(distances) * samples, "Reduce the samples, or the grid size.")
        kinds = 1 if mix.b == 0 else 2
        traces = np.empty((kinds, len(distances), samples), np.float32)

        def fill(rows: slice) -> None:
            phases = np.outer(distances[rows], wavenumbers)
            spectra = mix.a * special.j0(phases)
            traces[0, rows] = spectra.astype(np.float32) @ spectrum_to_trace
            if kinds == 2:
                slope_spectra = -mix.b * wavenumbers * special.j1(phases)
                traces[1, rows] = slope_spectra.astype(np.float32) @ spectrum_to_trace

        parallel.run(fill, parallel.chunks(len(distances), _BINS_PER_TASK), progress)
        return traces

    def _move(self, image: Array, bins: Array, positions: Array, detectors: slice, *, to_image: bool) -> None:
        """Add the image to these detectors' bins or, if `to_image`, their bins to the image."""
        from ._kernels import move_by_distance

        move_by_distance(
            image,
            bins,
            self._spans,
            positions[detectors],
            self._normals[detectors],
            float(self._bins_per_pixel),
            float(self._first_bin),
            to_image,
        )


def _column_spans(support: Array) -> Array:
    """The first and the end column of the support in each row, as [row, 2]. Both are 0 in an empty row."""
    first = support.argmax(axis=1)
    end = support.shape[1] - support[:, ::-1].argmax(axis=1)
    return np.where(support.any(axis=1, keepdims=True), np.column_stack([first, end]), 0)
