"""Traces at detectors on a circle: once and precisely for a simulation, or over and over for a fit.

Both take three steps: the image's spectrum on a polar grid, each detector's spectrum, and then its trace.
"""

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import TimeMap

from ._cropping import NEGLIGIBLE
from ._polar import PolarTransform, polar_spectrum
from ._ring import detector_spectra, harmonics_at, ring_geometry, transposed_spectra
from ._waves import Mix, Waves, parallel_product


def ring_traces(image: Array, grid: Grid, acquisition: Acquisition, kinds: int, progress: Progress) -> list[Array]:
    """The traces [detector, sample] of u, and those of ∂νu too if `kinds` is 2. The image must not be all zero."""
    height = peak(image)
    support = np.abs(image) > NEGLIGIBLE * height
    tables, matrix = ring_geometry(support, grid, acquisition, progress.part(0, 0.3))
    spectrum = polar_spectrum(
        np.divide(image, height, dtype=complex), tables.along_x, tables.along_y, progress.part(0.3, 0.5)
    )

    harmonics = harmonics_at(acquisition.detectors, tables)
    mixes = [Mix(1.0, 0.0), Mix(0.0, 1.0)][:kinds]
    spectra = detector_spectra(spectrum, tables, harmonics, mixes, progress.part(0.5, 0.8))
    # ∂νu was taken per pixel.
    return matrix.traces(list(spectra), [height, height / grid.spacing], progress.part(0.8, 1))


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
        self._mix = mix
        self._tables, matrix = ring_geometry(support, grid, acquisition, progress)
        self._harmonics = harmonics_at(acquisition.detectors, self._tables)
        self._spectrum_to_trace = time_map.apply(matrix.dense(), progress).astype(np.float32)
        self._transform = PolarTransform(support, self._tables.along_x, self._tables.along_y, is_rough=is_rough)

    def traces(self, image: Array) -> Array:
        spectrum = self._transform.spectrum(image)
        (spectra,) = detector_spectra(spectrum, self._tables, self._harmonics, [self._mix], Progress())
        return parallel_product(spectra.T, self._spectrum_to_trace)

    def transposed(self, traces: Array) -> Array:
        spectra = parallel_product(self._spectrum_to_trace, traces.T)
        return self._transform.transposed(transposed_spectra(spectra, self._tables, self._harmonics, self._mix))
