"""From a detector's spectrum over the wavenumber to its trace. Lengths and times are in pixels.

A trace is u(t) = (1/2π) ∫ F(κ) cos(κt) κ dκ, where F is the transform of a profile q(s) that vanishes beyond the
distance of the farthest source. So a few samples of F hold it whole, and u is q under the ramp filter. That is
one matrix for any times, however late, with no wrap-around.
"""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import chebyshev, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Acquisition
from neumann_gui.core.signals import slice_matrix

_CACHE = Cache(24 * 2**20)
# The profile's step, which holds the corner of the pixel grid's spectrum.
_STEP = 0.5
# Past this many times the profile's length, traces are so smooth in 1/t that these few nodes hold them.
_SMOOTH_FROM, _LATE_NODES = 1.15, 22
# Room for the ringing of sharp edges. Lengths are rounded up to it too, so that similar images share a matrix.
_MARGIN = 16


@dataclass(frozen=True, eq=False)
class TimeMatrix:
    """traces = F @ `early` for the first samples, and F @ `late[0]` @ `late[1]` for the rest."""

    wavenumbers: Array
    early: Array
    late: tuple[Array, Array]

    def dense(self) -> Array:
        return np.hstack([self.early, self.late[0] @ self.late[1]])


def time_matrix(acquisition: Acquisition, pixel: float, farthest: float, top: float, progress: Progress) -> TimeMatrix:
    """For sources up to `farthest` pixels from a detector, and wavenumbers up to `top`."""
    # Rounded, so that a matrix from the cache is the very one that would have been built.
    times = (acquisition.times * (acquisition.sound_speed / pixel)).round(9)
    length = _MARGIN * (math.ceil(farthest / _MARGIN) + 1)
    require_memory(40 * length * min(len(times), 1e5), "Reduce the samples, or the grid size.")

    def build() -> TimeMatrix:
        wavenumbers = np.arange(0, top, math.pi / length)
        places = _STEP * (np.arange(round(length / _STEP)) + 0.5)
        profiles = np.cos(np.outer(wavenumbers, places)) / length
        profiles[0] /= 2
        split = int(np.searchsorted(times, _SMOOTH_FROM * length))
        now, later = times[:split], times[split:]
        if acquisition.spreading == "spherical":
            samples = math.ceil(max(now.max(initial=0), 0) / _STEP) + 12
            early = _ramp_filtered(profiles, places, _STEP * np.arange(samples), progress)
            early = early @ (slice_matrix(_STEP, samples, np.maximum(now, 0), progress) / np.float32(pixel))
            late = np.zeros((len(wavenumbers), 1), np.float32), np.zeros((1, len(later)), np.float32)
        else:
            early = _ramp_filtered(profiles, places, now, progress)
            inverse, over_time = chebyshev.interpolation(1 / later, 0, 1 / (_SMOOTH_FROM * length), _LATE_NODES)
            # The traces fall off as 1/t². Taking that out keeps their relative accuracy at late times.
            tails = sum(-_STEP / math.tau / (1 + side * np.outer(places, inverse)) ** 2 for side in (-1, 1))
            late = (profiles @ tails).astype(np.float32), (over_time / later**2).astype(np.float32)
        early[:, now < -1e-9] = 0
        return TimeMatrix(wavenumbers, early, late)

    with parallel.serial_blas():
        return _CACHE.get((times.tobytes(), length, top, acquisition.spreading == "spherical" and pixel), build)


def _ramp_filtered(profiles: Array, places: Array, times: Array, progress: Progress) -> Array:
    """The kernel of |κ|/2, cut off at the profiles' Nyquist frequency, for profiles that are even."""
    from ._kernels import ramp_kernel

    result = np.empty((len(profiles), len(times)), np.float32)

    def fill(part: slice) -> None:
        result[:, part] = profiles @ ramp_kernel(times[part] / _STEP, len(places)).T / _STEP

    parallel.run(fill, parallel.chunks(len(times), 128), progress)
    return result


def ramp(length: int, entry: float) -> Array:
    """|κ| from its closed-form kernel. Sampling |κ| itself would fold the kernel's long tail back in."""
    lags = np.minimum(np.arange(length), length - np.arange(length))
    kernel = np.where(lags % 2, -2 / (math.pi * np.maximum(lags, 1.0) ** 2), 0.0)
    kernel[0] = math.pi / 2
    return np.fft.rfft(kernel).real / entry
