"""The map from an image to its traces, with its exact transpose."""

from __future__ import annotations

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array, Point, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Acquisition, Grid, in_pixels
from neumann_gui.core.signals import DetectorBand, filtered

from ._ring import detector_spectra, harmonics_at, lies_on_ring, ring_geometry, transposed_spectra
from ._time_matrix import time_matrix

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

# What is done to each row of [row, sample] traces. It must be linear, and may change the number of samples.
TimeMap = Callable[[Array], Array]

# Bins for each pixel of distance. With their blur undone, what is left is about (κ / 2π·bins)⁴.
_FINE_BINS, _ROUGH_BINS = 8, 3
# Pixels are taken for points, whose lattice repeats the spectrum from here on.
_TOP = math.pi
_DETECTORS_PER_TASK = 64


class Waves(ABC):
    """Both ways between float32 images, which are zero off a support, and traces. For one thread at a time."""

    @abstractmethod
    def traces(self, image: Array) -> Array: ...

    @abstractmethod
    def transposed(self, traces: Array) -> Array: ...


def waves_of(
    support: Array,
    grid: Grid,
    acquisition: Acquisition,
    mix: Point,
    then: TimeMap,
    progress: Progress,
    *,
    is_rough: bool = False,
) -> Waves:
    """For detectors that record a·u + b·∂νu, where `mix` is (a, b), and `then` is applied to their traces.

    If `is_rough`, an error of some 1e-3 will do.
    """
    mix = (mix[0], mix[1] / grid.spacing)
    with parallel.serial_blas():
        if lies_on_ring(acquisition.detectors, grid):
            return _OnRing(support, grid, acquisition, mix, then, 2e-3 if is_rough else 1e-4, progress)
        return _Anywhere(support, grid, acquisition, mix, then, _ROUGH_BINS if is_rough else _FINE_BINS, progress)


class _OnRing(Waves):
    def __init__(
        self,
        support: Array,
        grid: Grid,
        acquisition: Acquisition,
        mix: Point,
        then: TimeMap,
        tolerance: float,
        progress: Progress,
    ) -> None:
        import finufft

        self._tables, matrix = ring_geometry(support, grid, acquisition, progress)
        self._harmonics = harmonics_at(acquisition.detectors, self._tables)
        self._support, self._mix, self._matrix = (
            support,
            np.array(mix, np.float32),
            then(matrix.dense()).astype(np.float32),
        )
        # With the same points and kernel, the two types are each other's transposes to rounding.
        self._plans = [
            finufft.Plan(kind, support.shape, eps=tolerance, isign=sign, dtype="complex64", nthreads=1, upsampfac=1.25)
            for kind, sign in ((2, -1), (1, 1))
            for _ in range(2)
        ]
        count = len(self._tables.shifts)
        self._halves = parallel.chunks(count, math.ceil(count / 2))
        for plan, part in zip(self._plans, 2 * self._halves, strict=True):
            plan.setpts(*(axis[part].astype(np.float32) for axis in (self._tables.along_y, self._tables.along_x)))

    def traces(self, image: Array) -> Array:
        values = image.astype(np.complex64, order="C")
        spectrum = np.concatenate(parallel.run(lambda plan: plan.execute(values), self._plans[:2], Progress()))
        (spectra,) = detector_spectra(spectrum, self._tables, self._harmonics, self._mix[None], Progress())
        return _product(spectra.T, self._matrix)

    def transposed(self, traces: Array) -> Array:
        spectrum = transposed_spectra(_product(self._matrix, traces.T), self._tables, self._harmonics, self._mix)
        first, second = parallel.run(
            lambda n: self._plans[2 + n].execute(spectrum[self._halves[n]]).real, (0, 1), Progress()
        )
        return np.asarray((first + second) * self._support)


def _product(first: Array, second: Array) -> Array:
    result = np.empty((len(first), second.shape[1]), np.float32)
    parts = parallel.chunks(len(first), math.ceil(len(first) / parallel.CORES))
    parallel.run(lambda rows: np.matmul(first[rows], second, out=result[rows]), parts, Progress())
    return result


class _Anywhere(Waves):
    """Pixels are binned by their distance from a detector, and each bin has the trace of a band-limited point."""

    def __init__(
        self,
        support: Array,
        grid: Grid,
        acquisition: Acquisition,
        mix: Point,
        then: TimeMap,
        density: int,
        progress: Progress,
    ) -> None:
        from scipy import special

        detectors = acquisition.detectors
        self._support, self._positions, self._normals = (
            support,
            in_pixels(detectors.positions, grid),
            detectors.normals.copy(),
        )
        spans = np.column_stack([support.argmax(1), grid.size - support[:, ::-1].argmax(1)])
        self._spans = np.where(support.any(1, keepdims=True), spans, 0)
        nearest, farthest = distance_range(self._positions, grid)
        self._density, self._first = float(density), math.floor(nearest * density) - 2
        distances = np.arange(self._first, math.ceil(farthest * density) + 5) / density
        matrix = time_matrix(acquisition, grid.spacing, farthest, _TOP, progress)
        wavenumbers = matrix.wavenumbers
        unblurred = (then(matrix.dense()) / np.sinc(wavenumbers / math.tau / density)[:, None] ** 4).astype(np.float32)
        require_memory(8 * len(distances) * unblurred.shape[1], "Reduce the samples, or the grid size.")
        self._green = np.empty((1 + bool(mix[1]), len(distances), unblurred.shape[1]), np.float32)

        def fill(rows: slice) -> None:
            phases = np.outer(distances[rows], wavenumbers)
            self._green[0, rows] = (mix[0] * special.j0(phases)).astype(np.float32) @ unblurred
            if mix[1]:
                self._green[1, rows] = (-mix[1] * wavenumbers * special.j1(phases)).astype(np.float32) @ unblurred

        parallel.run(fill, parallel.chunks(len(distances), 256), progress)
        self._tasks = parallel.chunks(len(detectors), min(_DETECTORS_PER_TASK, math.ceil(len(detectors) / 2)))

    def _move(self, image: Array, bins: Array, rows: slice, *, gather: bool) -> None:
        from ._kernels import move_by_distance

        layout = (self._spans, self._positions[rows], self._normals[rows])
        move_by_distance(image, bins, *layout, self._density, float(self._first), gather)

    def traces(self, image: Array) -> Array:
        image = np.ascontiguousarray(image, np.float32)

        def some(rows: slice) -> Array:
            bins = np.zeros((rows.stop - rows.start, *self._green.shape[:2]), np.float32)
            self._move(image, bins, rows, gather=False)
            return np.asarray(bins.reshape(len(bins), -1) @ self._green.reshape(-1, self._green.shape[2]))

        return np.concatenate(parallel.run(some, self._tasks, Progress()))

    def transposed(self, traces: Array) -> Array:
        def some(rows: slice) -> Array:
            bins = traces[rows] @ self._green.reshape(-1, self._green.shape[2]).T
            image = np.zeros(self._support.shape, np.float32)
            self._move(image, bins.reshape(len(bins), *self._green.shape[:2]), rows, gather=True)
            return image

        return np.asarray(sum(parallel.each(some, self._tasks, Progress())) * self._support)


def distance_range(positions: Array, grid: Grid) -> tuple[float, float]:
    """The shortest and the longest way from any of these (column, row) to the grid, in pixels."""
    last = np.array(grid.shape[::-1]) - 1
    nearest, farthest = positions - positions.clip(0, last), np.maximum(np.abs(positions), np.abs(positions - last))
    return float(np.hypot(*nearest.T).min()), float(np.hypot(*farthest.T).max())


def wave_operator(
    grid: Grid, acquisition: Acquisition, a: float = 1.0, b: float = 0.0, *, band: tuple[float, float] | None = None
) -> LinearOperator[np.float64]:
    """The map from a flattened image to its flattened traces of a·u + b·∂νu, with its transpose as `.T`.

    `band` is the centre frequency and the bandwidth of `limit_band`. It computes in single precision.
    """
    from scipy.sparse.linalg import LinearOperator

    if checks.finite("a", a) == checks.finite("b", b) == 0:
        raise ValueError("a and b are both zero, so the detectors record nothing.")

    def through_band(rows: Array) -> Array:
        if band is None:
            return rows
        center = checks.positive("The centre frequency", band[0])
        response = DetectorBand(center, center * checks.positive("The bandwidth", band[1]))
        return filtered(rows, acquisition.time_step, response, Progress())

    waves = waves_of(np.ones(grid.shape, bool), grid, acquisition, (a, b), through_band, Progress())
    shape, turn = (len(acquisition.detectors), acquisition.samples), threading.Lock()

    def apply(step: Callable[[Array], Array], its_shape: tuple[int, int], vector: Array) -> Array:
        values = checks.real_array("The vector", np.reshape(vector, its_shape), its_shape)
        height = peak(values) or 1.0
        with turn:
            return np.asarray(height * step((values / height).astype(np.float32)).astype(float).ravel())

    forward, back = partial(apply, waves.traces, grid.shape), partial(apply, waves.transposed, shape)
    return LinearOperator((math.prod(shape), math.prod(grid.shape)), matvec=forward, rmatvec=back, dtype=np.float64)
