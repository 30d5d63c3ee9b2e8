"""From a detector's spectrum over the wavenumber to its trace. Lengths and times are in pixels.

A trace is u(t) = (1/2π) ∫ F(κ) cos(κt) κ dκ, where F is the transform of a profile q(s) that vanishes beyond the
distance of the farthest source. So a few samples of F hold it whole, and u is q under the ramp filter. That is
one matrix for any times, however late, with no wrap-around.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import chebyshev, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.signals import SliceConversion

_CACHE = Cache(24 * 2**20)
# Profiles and traces at this step hold the corner of the pixel grid's spectrum.
FINE_STEP = 0.5
# Times down to this count as 0, since rounding may have made them negative.
EARLIEST_TIME = -1e-9
# Past this many times the profile's length, traces are so smooth in 1/t that a few nodes hold them.
_SMOOTH_FROM = 1.15
_LATE_NODES = 22
# Room for the ringing of sharp edges. Lengths are rounded up to it too, so that similar images share a matrix.
_MARGIN = 16
# The slice conversion's splines need this many samples of u past the last time.
_SPARE_SAMPLES = 12
_TIMES_PER_TASK = 128
_DETECTORS_PER_TASK = 256
# The matrix itself, and the copies that maps in time make of it.
_BYTES_PER_ENTRY = 32


@dataclass(frozen=True, eq=False)
class TimeMatrix:
    """The [wavenumber, sample] matrix from F to the trace. Its late samples are kept as a product of two factors."""

    wavenumbers: Array
    # [wavenumber, early sample]
    early: Array
    # [wavenumber, node] and [node, late sample]
    to_nodes: Array
    from_nodes: Array

    def dense(self) -> Array:
        """The whole matrix as one array."""
        return np.hstack([self.early, self.to_nodes @ self.from_nodes])

    def traces(self, spectra: Sequence[Array], units: Sequence[float], progress: Progress) -> list[Array]:
        """The traces [detector, sample] of each of the `spectra` [wavenumber, detector], multiplied by its unit."""
        count = spectra[0].shape[1]
        early_samples = self.early.shape[1]
        traces = [np.empty((count, early_samples + self.from_nodes.shape[1]), np.float32) for _ in spectra]

        def fill(task: tuple[int, slice]) -> None:
            kind, detectors = task
            scaled = spectra[kind][:, detectors].T * np.float32(units[kind])
            out = traces[kind][detectors]
            np.matmul(scaled, self.early, out=out[:, :early_samples])
            np.matmul(scaled @ self.to_nodes, self.from_nodes, out=out[:, early_samples:])

        tasks = list(itertools.product(range(len(spectra)), parallel.chunks(count, _DETECTORS_PER_TASK)))
        parallel.run(fill, tasks, progress)
        return traces


@dataclass(frozen=True, eq=False)
class _Profiles:
    """The profile q that each sample of F stands for, as `values[wavenumber, distance]`. It ends at `length`."""

    length: int
    wavenumbers: Array
    distances: Array
    values: Array


def time_matrix(
    acquisition: Acquisition, pixel_size: float, farthest: float, highest_wavenumber: float, progress: Progress
) -> TimeMatrix:
    """The matrix for sources up to `farthest` pixels from a detector. `pixel_size` is in the acquisition's unit."""
    # Rounded, so that a matrix from the cache is the very one that would have been built.
    times = (acquisition.times * (acquisition.sound_speed / pixel_size)).round(9)
    length = _profile_length(farthest)
    require_matrix_memory(acquisition, farthest, highest_wavenumber)
    is_slice = acquisition.spreading == "spherical"

    def build() -> TimeMatrix:
        profiles = _cosine_profiles(length, highest_wavenumber)
        first_late = int(np.searchsorted(times, _SMOOTH_FROM * length))
        early_times, late_times = times[:first_late], times[first_late:]
        if is_slice:
            matrix = _slice_matrix(profiles, early_times, late_times, pixel_size, progress)
        else:
            matrix = _plane_matrix(profiles, early_times, late_times, progress)
        matrix.early[:, early_times < EARLIEST_TIME] = 0
        return matrix

    # Only a slice's matrix depends on the size of a pixel.
    key = (times.tobytes(), length, highest_wavenumber, pixel_size if is_slice else None)
    with parallel.serial_blas():
        return _CACHE.get(key, build)


def require_matrix_memory(acquisition: Acquisition, farthest: float, highest_wavenumber: float) -> None:
    """Refuse a `time_matrix` that would not fit in memory while it is built, or while it is filtered."""
    length = _profile_length(farthest)
    wavenumbers = length * highest_wavenumber / math.pi
    profile_bytes = 8 * length / FINE_STEP
    if acquisition.spreading == "spherical":  # It is made from the plane's matrix at the fine step.
        profile_bytes += 4 * _SMOOTH_FROM * length / FINE_STEP
    require_memory(
        wavenumbers * (profile_bytes + _BYTES_PER_ENTRY * acquisition.samples),
        f"Sound travels up to {farthest:.0f} pixels to a detector. Use larger pixels, or fewer samples.",
    )


def _profile_length(farthest: float) -> int:
    return _MARGIN * (math.ceil(farthest / _MARGIN) + 1)


def _cosine_profiles(length: int, highest_wavenumber: float) -> _Profiles:
    wavenumbers = np.arange(0, highest_wavenumber, math.pi / length)
    distances = FINE_STEP * (np.arange(round(length / FINE_STEP)) + 0.5)
    # In place, as this is the largest array of all.
    values = np.outer(wavenumbers, distances)
    np.cos(values, out=values)
    values /= length
    values[0] /= 2  # The constant term of a cosine series counts half.
    return _Profiles(length, wavenumbers, distances, values)


def _plane_matrix(profiles: _Profiles, early_times: Array, late_times: Array, progress: Progress) -> TimeMatrix:
    """The matrix of a wave in the plane, which leaves a smooth wake behind its front."""
    early = _ramp_filtered(profiles, early_times, progress)

    highest_inverse = 1 / (_SMOOTH_FROM * profiles.length)
    inverse_times, from_nodes = chebyshev.interpolation(1 / late_times, 0, highest_inverse, _LATE_NODES)
    # Far from its middle, the ramp's kernel is −1 / 2π(t ∓ s)². Interpolating t² times that keeps the traces'
    # relative accuracy at late times.
    ratios = np.outer(profiles.distances, inverse_times)
    weight = -FINE_STEP / math.tau
    kernel_at_nodes = weight / (1 - ratios) ** 2 + weight / (1 + ratios) ** 2
    to_nodes = (profiles.values @ kernel_at_nodes).astype(np.float32)
    return TimeMatrix(profiles.wavenumbers, early, to_nodes, (from_nodes / late_times**2).astype(np.float32))


def _slice_matrix(
    profiles: _Profiles, early_times: Array, late_times: Array, pixel_size: float, progress: Progress
) -> TimeMatrix:
    """The matrix of a thin slice in space. Its wave leaves no wake, so the late samples are zero."""
    conversion = slice_conversion_to(early_times)
    in_plane = _ramp_filtered(profiles, FINE_STEP * np.arange(conversion.samples), progress)
    early = in_plane @ (conversion.matrix(progress) / np.float32(pixel_size))
    to_nodes = np.zeros((len(profiles.wavenumbers), 1), np.float32)
    from_nodes = np.zeros((1, len(late_times)), np.float32)
    return TimeMatrix(profiles.wavenumbers, early, to_nodes, from_nodes)


def slice_conversion_to(times: Array) -> SliceConversion:
    """The map from u, sampled at `FINE_STEP` from 0, to a slice's traces at these times. Negative times count as 0."""
    samples = math.ceil(times.max(initial=0) / FINE_STEP) + _SPARE_SAMPLES
    return SliceConversion(0.0, FINE_STEP, samples, np.maximum(times, 0))


def _ramp_filtered(profiles: _Profiles, times: Array, progress: Progress) -> Array:
    """The profiles, continued as even functions, under the filter |κ|/2. The result is [wavenumber, time]."""
    from ._kernels import ramp_kernel

    result = np.empty((len(profiles.values), len(times)), np.float32)

    def fill(part: slice) -> None:
        kernel = ramp_kernel(times[part] / FINE_STEP, len(profiles.distances))
        result[:, part] = profiles.values @ kernel.T / FINE_STEP

    parallel.run(fill, parallel.chunks(len(times), _TIMES_PER_TASK), progress)
    return result


def ramp(length: int, step: float) -> Array:
    """The ramp filter |κ| at the frequencies of a real FFT of `length` samples that lie `step` apart.

    It is the transform of the filter's closed-form kernel. Sampling |κ| itself would fold that kernel's tail back in.
    """
    lags = np.minimum(np.arange(length), length - np.arange(length))
    is_odd = lags % 2 == 1
    kernel = np.zeros(length)
    kernel[0] = math.pi / 2
    kernel[is_odd] = -2 / (math.pi * lags[is_odd] ** 2)
    return np.fft.rfft(kernel).real / step
