"""Traces at detectors on a circle: once and precisely for a simulation, or over and over for a fit.

Both take three steps: the image's spectrum on a polar grid, each detector's spectrum, and then its trace.
"""

import itertools
import math
from typing import Any

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import TimeMap

from ._ring import RingTables, detector_spectra, harmonics_at, ring_geometry, transposed_spectra
from ._scene import NEGLIGIBLE
from ._waves import Mix, Waves

# What the non-uniform FFT is asked for.
_SIMULATION_TOLERANCE = 1e-6
_FINE_TOLERANCE = 1e-4
_ROUGH_TOLERANCE = 2e-3
_DETECTORS_PER_TASK = 256


def ring_traces(image: Array, grid: Grid, acquisition: Acquisition, kinds: int, progress: Progress) -> list[Array]:
    """The traces [detector, sample] of u, and those of ∂νu too if `kinds` is 2. The image must not be all zero."""
    height = peak(image)
    support = np.abs(image) > NEGLIGIBLE * height
    tables, matrix = ring_geometry(support, grid, acquisition, progress.part(0, 0.3))
    scaled = np.divide(image, height, dtype=complex, order="C")
    spectrum = _polar_spectrum(scaled, tables, progress.part(0.3, 0.5))

    harmonics = harmonics_at(acquisition.detectors, tables)
    mixes = [Mix(1.0, 0.0), Mix(0.0, 1.0)][:kinds]
    spectra = detector_spectra(spectrum, tables, harmonics, mixes, progress.part(0.5, 0.8))

    count = len(acquisition.detectors)
    traces = [np.empty((count, acquisition.samples), np.float32) for _ in range(kinds)]
    # ∂νu was taken per pixel.
    units = [height, height / grid.spacing]

    def fill(task: tuple[int, slice]) -> None:
        kind, detectors = task
        scaled_spectra = spectra[kind, :, detectors].T * np.float32(units[kind])
        matrix.write_traces(scaled_spectra, out=traces[kind][detectors])

    tasks = list(itertools.product(range(kinds), parallel.chunks(count, _DETECTORS_PER_TASK)))
    parallel.run(fill, tasks, progress.part(0.8, 1))
    return traces


def _polar_spectrum(image: Array, tables: RingTables, progress: Progress) -> Array:
    """The spectrum of a complex image at the tables' points."""
    import finufft

    def transform(points: slice) -> Array:
        along_y, along_x = tables.along_y[points], tables.along_x[points]
        return np.asarray(finufft.nufft2d2(along_y, along_x, image, eps=_SIMULATION_TOLERANCE, isign=-1, nthreads=1))

    # Each part repeats the FFT, so there are no more than two.
    parts = _equal_parts(len(tables.shifts), min(parallel.CORES, 2))
    return np.concatenate(parallel.run(transform, parts, progress), dtype=np.complex64)


class WavesOnRing(Waves):
    """The wave operator for detectors for which `lies_on_ring` holds.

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
        self._support = support
        self._mix = mix
        self._tables, matrix = ring_geometry(support, grid, acquisition, progress)
        self._harmonics = harmonics_at(acquisition.detectors, self._tables)
        self._spectrum_to_trace = time_map.apply(matrix.dense(), progress).astype(np.float32)

        # Each half of the spectrum's points has plans of its own, so that two cores can work at once.
        # With the same points and tolerance, FINUFFT's types 2 and 1 are each other's transposes to rounding.
        tolerance = _ROUGH_TOLERANCE if is_rough else _FINE_TOLERANCE
        self._halves = _equal_parts(len(self._tables.shifts), 2)
        self._to_spectrum = [self._plan(half, tolerance, nufft_type=2, sign=-1) for half in self._halves]
        self._to_image = [self._plan(half, tolerance, nufft_type=1, sign=1) for half in self._halves]

    def traces(self, image: Array) -> Array:
        values = image.astype(np.complex64, order="C")
        spectrum = np.concatenate(parallel.run(lambda plan: plan.execute(values), self._to_spectrum, Progress()))
        (spectra,) = detector_spectra(spectrum, self._tables, self._harmonics, [self._mix], Progress())
        return _parallel_product(spectra.T, self._spectrum_to_trace)

    def transposed(self, traces: Array) -> Array:
        spectra = _parallel_product(self._spectrum_to_trace, traces.T)
        spectrum = transposed_spectra(spectra, self._tables, self._harmonics, self._mix)

        def image_from(half: int) -> Array:
            return np.asarray(self._to_image[half].execute(spectrum[self._halves[half]]).real)

        first, second = parallel.run(image_from, range(2), Progress())
        return np.asarray((first + second) * self._support)

    def _plan(self, points: slice, tolerance: float, *, nufft_type: int, sign: int) -> Any:
        """A FINUFFT plan between the image and these points of its spectrum."""
        import finufft

        plan = finufft.Plan(
            nufft_type, self._support.shape, eps=tolerance, isign=sign, dtype="complex64", nthreads=1, upsampfac=1.25
        )
        plan.setpts(self._tables.along_y[points].astype(np.float32), self._tables.along_x[points].astype(np.float32))
        return plan


def _parallel_product(left: Array, right: Array) -> Array:
    """The float32 matrix product, with its rows shared among the cores."""
    result = np.empty((len(left), right.shape[1]), np.float32)

    def fill(rows: slice) -> None:
        np.matmul(left[rows], right, out=result[rows])

    parallel.run(fill, _equal_parts(len(left), parallel.CORES), Progress())
    return result


def _equal_parts(count: int, parts: int) -> list[slice]:
    return parallel.chunks(count, math.ceil(count / parts))
