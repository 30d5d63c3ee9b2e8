"""Traces at any detectors, as a sum of plane waves. Lengths and times are in pixels.

u(y, t) = (1/4π) ∫ q(θ, θ·y + t) dθ, where the profile q(θ, ·) is the ramp-filtered Radon transform of the image.
Traces are [kind, detector, time]. Kind 0 is u, and kind 1, if `kinds` is 2, is ∂νu.
"""

import math

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress

from ._cropping import CroppedImage
from ._ring import HIGHEST_WAVENUMBER
from ._time_matrix import FINE_STEP, ramp, slice_conversion_to

# Profiles are tables that are read linearly. At this density, and with that blur undone, the error is about 1e-5.
_ENTRIES_PER_PIXEL = 8
# The profiles of this many angles stay in the cache while all detectors read them.
_ANGLES_PER_CALL = 8
# There are at least this many tasks, for Cancel and for the cores, with at most this many points of the spectrum each.
_FEWEST_TASKS = 8
_POINTS_PER_TASK = 500_000
# Margins on the profiles' length, in pixels, and on the number of angles.
_SPARE_LAG = 8
_SPARE_ANGLES = 16
_ADVICE = "Reduce the detectors, the samples or the grid size."


def slice_traces(cropped: CroppedImage, times: Array, kinds: int, progress: Progress) -> Array:
    """The traces of a thin slice in space, converted from those of the wave in the plane."""
    conversion = slice_conversion_to(times)
    in_plane = plane_wave_traces(cropped, FINE_STEP * np.arange(conversion.samples), kinds, progress.part(0, 0.9))
    return conversion.apply(in_plane, progress.part(0.9, 1))


def plane_wave_traces(cropped: CroppedImage, times: Array, kinds: int, progress: Progress) -> Array:
    """The traces of the wave in the plane, at evenly spaced `times`."""
    from scipy import fft

    from ._simulation_kernels import add_plane_waves

    time_step = float(times[1] - times[0]) if len(times) > 1 else 1.0
    if time_step < 0.5 / _ENTRIES_PER_PIXEL:
        return _interpolated_traces(cropped, times, kinds, progress)

    # A time step is a whole number of entries, so that all samples of a trace are read with the same weights.
    entries_per_step = math.ceil(_ENTRIES_PER_PIXEL * time_step - 1e-6)
    entry_size = time_step / entries_per_step
    # Profiles are twice as long as the largest lag, so that the ramp's kernel does not wrap around.
    largest_lag = cropped.detector_radius + times[-1] + cropped.source_radius + _SPARE_LAG
    entries = fft.next_fast_len(math.ceil(2 * largest_lag / entry_size), real=True)
    wavenumbers = np.arange(0, HIGHEST_WAVENUMBER, math.tau / (entries * entry_size))

    angles = _angles_for(cropped)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    gains = ramp(entries, entry_size)[: len(wavenumbers)] / (4 * len(angles) * entry_size)
    gains /= np.sinc(wavenumbers * entry_size / math.tau) ** 2  # Undoes the blur of reading the profiles linearly.
    # From the image's spectrum to that of the profiles and of their slopes, as [kind, 1, wavenumber].
    responses = np.array([gains, 1j * wavenumbers * gains], np.complex64)[:kinds, None]

    # The kernel counts in entries.
    positions = cropped.positions / entry_size
    reach = cropped.detector_radius / entry_size
    start = times[0] / entry_size
    shape = (kinds, len(positions), len(times))
    # Each core has a sum of its own and one that waits to be added, and a batch of profiles with their tables.
    bytes_per_core = 8 * math.prod(shape) + 24 * _ANGLES_PER_CALL * entries
    require_memory((parallel.CORES + 1) * bytes_per_core, _ADVICE)

    def sum_over(part: slice) -> Array:
        total = np.zeros(shape, np.float32)
        spectra = _radial_spectra(cropped.image, angles[part], wavenumbers)
        for batch in parallel.chunks(len(spectra), _ANGLES_PER_CALL):
            progress.check()
            profiles = fft.irfft(spectra[batch] * responses, entries)
            add_plane_waves(
                total, profiles, directions[part][batch], positions, cropped.normals, reach, start, entries_per_step
            )
        return total

    most_angles = max(_ANGLES_PER_CALL, _POINTS_PER_TASK // len(wavenumbers))
    angles_per_task = min(math.ceil(len(angles) / _FEWEST_TASKS), most_angles)
    traces = np.zeros(shape, np.float32)
    for total in parallel.each(sum_over, parallel.chunks(len(angles), angles_per_task), progress):
        traces += total
    return traces


def _interpolated_traces(cropped: CroppedImage, times: Array, kinds: int, progress: Progress) -> Array:
    """The traces at times that lie closer than the profiles' entries, from a spline through fewer times."""
    from scipy.interpolate import make_interp_spline

    entries = (times[-1] - times[0]) * _ENTRIES_PER_PIXEL
    # A few knots beyond both ends keep the spline's own ends out of the result.
    knots = times[0] + np.arange(-2, entries + 4) / _ENTRIES_PER_PIXEL
    # The spline and its values are in double precision.
    require_memory(8 * kinds * len(cropped.positions) * (3 * len(knots) + len(times)), _ADVICE)
    spline = make_interp_spline(knots, plane_wave_traces(cropped, knots, kinds, progress), axis=2)
    return spline(times)


def _angles_for(cropped: CroppedImage) -> Array:
    """Enough angles from 0 to π. The integrand has harmonics up to κ·distance, and each angle serves two directions."""
    highest_harmonic = HIGHEST_WAVENUMBER * (cropped.detector_radius + cropped.source_radius)
    count = math.ceil(highest_harmonic / 2) + _SPARE_ANGLES
    return (np.arange(count) + 0.5) * math.pi / count


def _radial_spectra(image: Array, angles: Array, wavenumbers: Array) -> Array:
    """The spectrum of the band-limited image as [angle, wavenumber]."""
    import finufft

    along_x = np.outer(np.cos(angles), wavenumbers)
    along_y = np.outer(np.sin(angles), wavenumbers)
    in_band = np.maximum(np.abs(along_x), np.abs(along_y)) <= math.pi
    spectra = np.zeros(in_band.shape, np.complex64)
    spectra[in_band] = finufft.nufft2d2(
        along_y[in_band], along_x[in_band], image.astype(complex, order="C"), eps=1e-6, isign=-1, nthreads=1
    )
    return spectra
