"""An image's spectrum at the points of a polar grid, by the non-uniform FFT. Wave vectors are in radians a pixel."""

import math
from typing import Any

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._waves import equal_parts

# What the non-uniform FFT is asked for.
_SIMULATION_TOLERANCE = 1e-6
_FINE_TOLERANCE = 1e-4
_ROUGH_TOLERANCE = 2e-3


def share_in_band(vectors: Array, radial_step: float, angular_step: float) -> Array:
    """About how much of the polar cell round each wave vector x + iy lies within the pixel grid's square spectrum."""
    smaller, larger = np.sort(np.abs([vectors.real, vectors.imag]), axis=0)
    # The cell's width across the nearest side of the square.
    width = np.maximum(radial_step, smaller * angular_step)
    return np.asarray(np.clip(0.5 + (math.pi - larger) / width, 0, 1))


def polar_spectrum(image: Array, along_x: Array, along_y: Array, progress: Progress) -> Array:
    """The spectrum of one image at these wave vectors, as precisely as a simulation needs it."""
    import finufft

    values = np.ascontiguousarray(image, complex)

    def transform(points: slice) -> Array:
        return np.asarray(
            finufft.nufft2d2(along_y[points], along_x[points], values, eps=_SIMULATION_TOLERANCE, isign=-1, nthreads=1)
        )

    # Each part repeats the FFT, so there are no more than two.
    parts = equal_parts(len(along_x), min(parallel.CORES, 2))
    return np.concatenate(parallel.run(transform, parts, progress), dtype=np.complex64)


class PolarTransform:
    """The map from images that are zero off the mask `support` to their spectrum at fixed wave vectors."""

    def __init__(self, support: Array, along_x: Array, along_y: Array, *, is_rough: bool) -> None:
        import finufft

        tolerance = _ROUGH_TOLERANCE if is_rough else _FINE_TOLERANCE

        def plan_for(points: slice, *, nufft_type: int, sign: int) -> Any:
            plan = finufft.Plan(
                nufft_type, support.shape, eps=tolerance, isign=sign, dtype="complex64", nthreads=1, upsampfac=1.25
            )
            plan.setpts(along_y[points].astype(np.float32), along_x[points].astype(np.float32))
            return plan

        # Each half of the points has plans of its own, so that two cores can work at once.
        # With the same points and tolerance, FINUFFT's types 2 and 1 are each other's transposes to rounding.
        self._support = support
        self._halves = equal_parts(len(along_x), 2)
        self._to_spectrum = [plan_for(half, nufft_type=2, sign=-1) for half in self._halves]
        self._to_image = [plan_for(half, nufft_type=1, sign=1) for half in self._halves]

    def spectrum(self, image: Array) -> Array:
        values = image.astype(np.complex64, order="C")
        return np.concatenate(parallel.run(lambda plan: plan.execute(values), self._to_spectrum, Progress()))

    def transposed(self, spectrum: Array) -> Array:
        def image_from(half: int) -> Array:
            return np.asarray(self._to_image[half].execute(spectrum[self._halves[half]]).real)

        first, second = parallel.run(image_from, range(2), Progress())
        return np.asarray((first + second) * self._support)
