"""Traces at wide elements in any layout, from the image's spectrum on a polar grid. Lengths are in pixels.

An element at y, with the normal ν, the tangent τ and the half-width h, records a plane wave in the direction θ with the
gain sinc(κh θ·τ). So its spectrum F(κ) is the mean over θ of f̂(κθ) · e^{iκθ·y} times that gain, and ∂νu has the further
factor iκ θ·ν. This is exact across the element, and its cost hardly depends on the width.
"""

import math
from collections.abc import Sequence

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, as_complex, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid, in_pixels
from neumann_gui.core.signals import TimeMap

from ._cropping import NEGLIGIBLE
from ._polar import PolarTransform, polar_spectrum, share_in_band
from ._ring import HIGHEST_WAVENUMBER, orders_within
from ._time_matrix import time_matrix
from ._waves import Mix, Waves, parallel_product

_DETECTORS_PER_TASK = 128
_ANGLES_PER_TASK = 32
# Keeps 1/β finite for a wave that meets an element head on.
_LEAST_PHASE = 1e-9
# For each point of the polar grid, and for each pair of an angle and a detector.
_BYTES_PER_POINT = 100
_BYTES_PER_ROTATION = 24


class ElementSum:
    """The map from the image's spectrum at the points (`along_x`, `along_y`) to the elements' spectra.

    Images are zero off the mask `support`, which may have a border round the grid.
    """

    def __init__(self, support: Array, grid: Grid, acquisition: Acquisition, progress: Progress) -> None:
        detectors = acquisition.detectors
        half_width = acquisition.element_width / 2 / grid.spacing
        rows, columns = support.shape
        border = (columns - grid.size) // 2
        # The non-uniform FFT has its origin at the middle pixel.
        positions = as_complex(in_pixels(detectors.positions, grid) + border - (columns // 2, rows // 2))
        farthest = longest_way(support, grid, acquisition)

        self.matrix = time_matrix(acquisition, grid.spacing, farthest, HIGHEST_WAVENUMBER, progress)
        wavenumbers = self.matrix.wavenumbers
        # The integrand has harmonics up to κ times the longest way, and each angle serves two directions.
        count = orders_within(HIGHEST_WAVENUMBER * farthest) // 2 + 1
        require_memory(
            count * (_BYTES_PER_POINT * len(wavenumbers) + _BYTES_PER_ROTATION * len(detectors))
            + 24 * len(wavenumbers) * len(detectors),
            "Reduce the detectors or the grid size.",
        )
        directions = np.exp(1j * math.pi / count * np.arange(count))
        vectors = np.outer(directions, wavenumbers)
        shares = share_in_band(vectors, wavenumbers[1], math.pi / count)
        self._in_band = shares > 0
        self._counts = self._in_band.sum(axis=1)
        self.along_x = vectors.real[self._in_band]
        self.along_y = vectors.imag[self._in_band]
        multiples = np.maximum(np.arange(len(wavenumbers)), 1)
        self._weights = (shares / multiples / count)[self._in_band].astype(np.float32)

        normals = as_complex(detectors.normals)
        self._tasks = parallel.chunks(len(detectors), min(_DETECTORS_PER_TASK, math.ceil(len(detectors) / 2)))

        def rotations_of(part: slice) -> Array:
            return _rotations(directions, positions[part], normals[part], half_width, wavenumbers[1])

        self._rotations = parallel.run(rotations_of, self._tasks, progress)

    def spectra(self, spectrum: Array, mixes: Sequence[Mix], progress: Progress) -> list[Array]:
        """F for each mix, as [wavenumber, detector]."""
        from ._element_kernels import add_to_elements

        waves = np.zeros(self._in_band.shape, np.complex64)
        waves[self._in_band] = spectrum * self._weights

        def sums_at(rotations: Array) -> Array:
            sums = np.zeros((len(self.matrix.wavenumbers), 2, rotations.shape[2]), np.float32)
            for angles in parallel.chunks(len(waves), _ANGLES_PER_TASK):
                progress.check()
                add_to_elements(sums, waves[angles], self._counts[angles], rotations[angles])
            return sums

        sums = np.concatenate(parallel.run(sums_at, self._rotations, progress), axis=2)
        sums[0, 0] = waves[:, 0].real.sum()  # The constant wave is the same at all elements.
        return [(sums * self._factors_of(mix)).sum(axis=1) for mix in mixes]

    def transposed(self, spectra: Array, mix: Mix) -> Array:
        """The transpose of `spectra` for one mix."""
        from ._element_kernels import add_to_spectrum

        sums = [spectra[:, None, part] * self._factors_of(mix) for part in self._tasks]
        waves = np.zeros(self._in_band.shape, np.complex64)

        def fill(angles: slice) -> None:
            for part_sums, rotations in zip(sums, self._rotations, strict=True):
                add_to_spectrum(part_sums, waves[angles], self._counts[angles], rotations[angles])

        parallel.run(fill, parallel.chunks(len(waves), _ANGLES_PER_TASK), Progress())
        waves[:, 0] = mix.a * spectra[0].sum()
        return np.asarray(waves[self._in_band] * self._weights)

    def _factors_of(self, mix: Mix) -> Array:
        """What the kernel's two parts are multiplied by for a·u + b·∂νu, as [wavenumber, part, 1]."""
        wavenumbers = self.matrix.wavenumbers
        factors = np.column_stack([np.full(len(wavenumbers), mix.a), -mix.b * wavenumbers])
        return factors[:, :, None].astype(np.float32)


def _rotations(directions: Array, positions: Array, normals: Array, half_width: float, step: float) -> Array:
    """The table of the kernels, from directions, positions and normals as complex numbers."""
    phases = step * np.outer(directions.conj(), positions).real
    to_normals = np.outer(directions.conj(), normals / np.abs(normals))
    half_phases = np.maximum(step * half_width * np.abs(to_normals.imag), _LEAST_PHASE)
    rows = [np.cos(phases), np.sin(phases), np.cos(half_phases), np.sin(half_phases), 1 / half_phases, to_normals.real]
    return np.stack(rows, axis=1, dtype=np.float32)


def longest_way(support: Array, grid: Grid, acquisition: Acquisition) -> float:
    """No pixel of the support is farther than this from any point of an element."""
    border = (support.shape[1] - grid.size) // 2
    positions = as_complex(in_pixels(acquisition.detectors.positions, grid) + border)
    # The farthest pixel is the first or the last of its row.
    rows = np.flatnonzero(support.any(axis=1))
    first = support[rows].argmax(axis=1)
    last = support.shape[1] - 1 - support[rows, ::-1].argmax(axis=1)
    ends = np.concatenate([first + 1j * rows, last + 1j * rows])
    to_centres = max(np.abs(positions[part, None] - ends).max() for part in parallel.chunks(len(positions), 256))
    return float(to_centres + acquisition.element_width / 2 / grid.spacing)


def element_traces(image: Array, grid: Grid, acquisition: Acquisition, kinds: int, progress: Progress) -> list[Array]:
    """The traces [detector, sample] of u, and those of ∂νu too if `kinds` is 2. The image must not be all zero."""
    height = peak(image)
    element_sum = ElementSum(np.abs(image) > NEGLIGIBLE * height, grid, acquisition, progress.part(0, 0.2))
    spectrum = polar_spectrum(image / height, element_sum.along_x, element_sum.along_y, progress.part(0.2, 0.3))
    spectra = element_sum.spectra(spectrum, [Mix(1.0, 0.0), Mix(0.0, 1.0)][:kinds], progress.part(0.3, 0.9))
    # ∂νu was taken per pixel.
    return element_sum.matrix.traces(spectra, [height, height / grid.spacing], progress.part(0.9, 1))


class WavesAtElements(Waves):
    """The wave operator for wide elements. `mix` is for lengths in pixels, and all detectors must share `time_map`."""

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
        self._mix = mix
        self._sum = ElementSum(support, grid, acquisition, progress)
        self._transform = PolarTransform(support, self._sum.along_x, self._sum.along_y, is_rough=is_rough)
        self._spectrum_to_trace = time_map.apply(self._sum.matrix.dense(), progress).astype(np.float32)

    def traces(self, image: Array) -> Array:
        (spectra,) = self._sum.spectra(self._transform.spectrum(image), [self._mix], Progress())
        return parallel_product(spectra.T, self._spectrum_to_trace)

    def transposed(self, traces: Array) -> Array:
        spectra = parallel_product(self._spectrum_to_trace, traces.T)
        return self._transform.transposed(self._sum.transposed(spectra, self._mix))
