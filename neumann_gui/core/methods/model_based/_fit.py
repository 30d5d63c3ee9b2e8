"""Judging a fit: its residual, beside the residual that the noise alone would leave."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.methods.description import Fit
from neumann_gui.core.signals import ZeroPhaseFilter, without_offsets

from ._descent import energy
from ._problem import Problem

# In pixels. No image on the grid matches a sharp object's shorter waves.
_SHORTEST_WAVELENGTH = 5.0
_LOW_PASS_ORDER = 8
# Spectra are smoothed over this many frequencies.
_SMOOTHED_FREQUENCIES = 5
# Frequencies that seem to hold only noise keep this gain.
_LEAST_GAIN = 0.05
# The estimate of the noise's residual is good to this share, and to so many deviations of its scatter.
_BIAS = 0.03
_DEVIATIONS = 3
# On the built-in phantoms, waves too short for the pixels left up to 0.11 of their size in the longer waves' residual,
# and a speed 3% off left 0.32 or more.
_PULL_OF_SHORT_WAVES = 0.13
# However coarse the pixels, they excuse no more than this.
_LARGEST_PIXEL_RESIDUAL = 0.15


def fit_of(problem: Problem, traces: Array, pixel_size: float, progress: Progress) -> Fit:
    """How well these traces of an image match the problem's data."""
    whole_noise = problem.make_noise()
    emphasis = _emphasis(problem.data, whole_noise, problem.pixels_per_sample)
    data_energy = energy(emphasis.apply(problem.data, progress)) or 1.0
    short_waves = math.sqrt(_energy_of_short_waves(problem, whole_noise, progress) / data_energy)
    whole_residual = problem.data - traces
    if problem.unit_offset is not None:
        whole_residual = without_offsets(whole_residual, problem.unit_offset)
        whole_noise = without_offsets(whole_noise, problem.unit_offset)
    residual = emphasis.apply(whole_residual, progress)
    noise = emphasis.apply(whole_noise, progress)
    noise_left = energy(noise) - _absorbed_energy(problem, noise, residual)
    noise_residual = math.sqrt(max(noise_left, 0) / data_energy)
    return Fit(
        residual=math.sqrt(energy(residual) / data_energy),
        noise_residual=noise_residual,
        noise_margin=noise_residual * (_BIAS + _DEVIATIONS * _scatter(noise)),
        shortest_wavelength=_SHORTEST_WAVELENGTH * pixel_size,
        pixel_residual=min(_PULL_OF_SHORT_WAVES * short_waves, _LARGEST_PIXEL_RESIDUAL),
    )


def _low_pass(cycles_per_pixel: Array) -> Array:
    """The gain that keeps the waves which the grid can match."""
    return np.asarray(1 / (1 + (cycles_per_pixel * _SHORTEST_WAVELENGTH) ** _LOW_PASS_ORDER))


def _energy_of_short_waves(problem: Problem, noise: Array, progress: Progress) -> float:
    """The energy of the data's sound, without their noise, in the waves that the grid cannot match."""
    high_pass = ZeroPhaseFilter(lambda cycles_per_pixel: 1 - _low_pass(cycles_per_pixel), problem.pixels_per_sample)
    return max(energy(high_pass.apply(problem.data, progress)) - energy(high_pass.apply(noise, progress)), 0)


def _emphasis(data: Array, noise: Array, pixels_per_sample: float) -> ZeroPhaseFilter:
    """Keeps the frequencies that the grid can match, as far as they hold more sound than noise."""
    from scipy import fft, ndimage

    def power(values: Array) -> Array:
        mean_squares = np.square(fft.dct(values), dtype=float).mean(axis=0)
        return np.asarray(ndimage.uniform_filter1d(mean_squares, _SMOOTHED_FREQUENCIES))

    data_power = power(data)
    noise_share = np.divide(power(noise), data_power, out=np.ones_like(data_power), where=data_power > 0)
    sound_share = np.maximum(1 - noise_share, _LEAST_GAIN)
    frequencies = np.arange(len(sound_share)) / (2 * len(sound_share) * pixels_per_sample)

    def gain(cycles_per_pixel: Array) -> Array:
        return np.asarray(_low_pass(cycles_per_pixel) * np.interp(cycles_per_pixel, frequencies, sound_share))

    return ZeroPhaseFilter(gain, pixels_per_sample)


def _scatter(noise: Array) -> float:
    """The standard deviation of the ratio between the norms of two draws of such noise."""
    energies = np.square(noise, dtype=float).sum(axis=1)
    if not energies.any():
        return 0.0
    return float(energies.std() / energies.mean() / math.sqrt(2 * len(energies)))


def _absorbed_energy(problem: Problem, noise: Array, residual: Array) -> float:
    """About how much of the noise the fit has taken into the image.

    An image can absorb only the part of the noise that back-projects. The residual's own back-projection shows how
    much of that part is still there.
    """
    waves = problem.waves
    noise_image = waves.transposed(noise)
    if not noise_image.any():
        return 0.0
    curvature = energy(waves.traces(noise_image)) / energy(noise_image)
    missing = energy(noise_image) - energy(waves.transposed(residual))
    return max(missing, 0) / curvature
