"""The least-squares problem of some data: the samples that count, their weights W, and their noise.

Times are given as the distance that sound travels in them, in pixels.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid, in_pixels
from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.signals import Chain, Crop, Gain, Measurement, Thinning, TimeMap, WhiteNoise, ZeroPhaseFilter
from neumann_gui.core.waves import Mix, Waves, distance_range, waves_of

# In radians a pixel. Below it, W stops making up for the derivative in the data, or it would blow up their drift.
_LOWEST_FREQUENCY = 0.1
# Traces are thinned out, but no further than this.
_FEWEST_SAMPLES_PER_PIXEL = 1.15
_FEWEST_SAMPLES = 32
# Samples count from this many pixels before the first sound can arrive, until twice as many after the last.
_MARGIN = 12
# The last sound is taken to arrive after this many times the longest way.
_PAST_THE_FARTHEST = 1.05
# Early samples fade in over this share of the longest way.
_FADE_IN_SHARE = 0.2
# The noise is measured in patches of this many samples, and read off the quietest share of them.
_PATCH_SAMPLES = 24
_QUIET_SHARE = 0.1
# Differences of this order remove nearly all of the sound, and leave the noise.
_DIFFERENCE_ORDER = 4


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise ½‖waves.traces(f) − data‖², where both sides hold the weights W^½. The image is `scale` times that f."""

    waves: Waves
    data: Array
    scale: float
    # The standard deviation that the noise alone gives the gradient.
    gradient_noise: float


def problem_of(data: Measurement, grid: Grid, inside: Array, progress: Progress) -> Problem:
    """The problem of fitting the data with an image that is zero off the mask `inside`."""
    acquisition = replace(data.acquisition, samples=samples_needed(data.acquisition, "finite-time"))
    # With lengths in pixels, the larger of the weights of u and of ∂νu is scaled to 1.
    larger_weight = max(abs(data.a), abs(data.b) / grid.spacing)
    mix_in_pixels = Mix(data.a / larger_weight, data.b / grid.spacing / larger_weight)

    thinning = Thinning(_stride(acquisition, grid), acquisition.samples)
    weighting = _weighting(acquisition, grid, thinning.stride, mix_in_pixels)
    filters = [applied.time_map(acquisition) for applied in data.filters]
    mix = Mix(mix_in_pixels.a, mix_in_pixels.b * grid.spacing)
    waves = waves_of(inside, grid, acquisition, mix, Chain([*filters, thinning, weighting]), progress, is_rough=True)

    recorded = data.values[:, : acquisition.samples]
    height = peak(recorded) * _slice_length(acquisition, grid)
    if height == 0:
        height = 1.0
    values = thinning.apply((recorded / height).astype(np.float32), progress)

    # The data's noise is judged against noise of a known size that has been through the same steps.
    noise_filters = [applied.time_map(acquisition) for applied in data.filters if applied.acts_on_noise]
    white_noise = WhiteNoise(level=1.0, seed=0).draws(recorded.shape, progress)
    unit_noise = Chain([*noise_filters, thinning]).apply(white_noise, progress)
    gradient_of_unit_noise = waves.transposed(weighting.apply(unit_noise, progress))
    gradient_noise = _noise_ratio(values, unit_noise) * float(gradient_of_unit_noise[inside].std())

    return Problem(waves, weighting.apply(values, progress), height / larger_weight, gradient_noise)


def _pixels_per_sample(acquisition: Acquisition, grid: Grid) -> float:
    return acquisition.sound_speed * acquisition.time_step / grid.spacing


def _slice_length(acquisition: Acquisition, grid: Grid) -> float:
    """What traces are multiplied by to have the image's unit. Those of a slice are per length, so it is a pixel."""
    return grid.spacing if acquisition.spreading == "spherical" else 1.0


def _stride(acquisition: Acquisition, grid: Grid) -> int:
    """The factor by which the traces can be thinned out with no loss on this grid."""
    allowed_by_grid = int(1 / (_FEWEST_SAMPLES_PER_PIXEL * _pixels_per_sample(acquisition, grid)))
    allowed_by_length = acquisition.samples // _FEWEST_SAMPLES
    return max(1, min(allowed_by_grid, allowed_by_length))


def _weighting(acquisition: Acquisition, grid: Grid, stride: int, mix_in_pixels: Mix) -> TimeMap:
    """W^½ for traces that are thinned by `stride`. It keeps the samples that can hold sound, and evens them out."""
    times = (acquisition.times * acquisition.sound_speed / grid.spacing)[::stride]
    nearest, farthest = distance_range(in_pixels(acquisition.detectors.positions, grid), grid)
    first, end = np.searchsorted(times, [max(nearest - _MARGIN, 0), _PAST_THE_FARTHEST * farthest + 2 * _MARGIN])
    if end - first < 2:
        raise ValueError(
            "No sound from the field of view arrives during the recording. Check the units and the start time."
        )
    kept = slice(first, end)
    is_slice = acquisition.spreading == "spherical"
    a, b = mix_in_pixels

    # Pixels beside a detector are so loud that they would set the length of every step, so early samples count less.
    # The power is that with which their sound falls off over the distance.
    if not is_slice:
        power = 0.5
    elif b == 0:
        power = 1.0
    else:
        power = 1.5
    fade_in = (times[kept] / (times[kept] + _FADE_IN_SHARE * farthest)) ** power

    def whitening(cycles_per_pixel: Array) -> Array:
        """The gain that makes up for the derivatives in the data, so that all frequencies converge alike."""
        squared_frequency = (math.tau * cycles_per_pixel) ** 2 + _LOWEST_FREQUENCY**2
        squared_response = a**2 + b**2 * squared_frequency
        if is_slice:  # Its traces have half a derivative more.
            squared_response = squared_response * np.sqrt(squared_frequency)
        return np.asarray(squared_response**-0.5 * _slice_length(acquisition, grid))

    step = _pixels_per_sample(acquisition, grid) * stride
    return Chain([Crop(kept, len(times)), Gain(fade_in.astype(np.float32)), ZeroPhaseFilter(whitening, step)])


def _noise_ratio(values: Array, unit_noise: Array) -> float:
    """How many times as strong as `unit_noise` the noise in `values` is. Both are [detector, sample]."""
    is_live = np.abs(values).max(axis=0) > 0  # Muted samples say nothing of the noise.
    unit_level = _quiet_level(unit_noise[:, is_live]) or 1.0
    return _quiet_level(values[:, is_live]) / unit_level


def _quiet_level(values: Array) -> float:
    """The size of the fastest changes, where the traces are quietest."""
    if values.shape[1] <= _DIFFERENCE_ORDER:
        return 0.0
    differences = np.diff(values, _DIFFERENCE_ORDER)
    count = differences.shape[1] // _PATCH_SAMPLES
    if count == 0:
        return float(differences.std())
    patches = differences[:, : count * _PATCH_SAMPLES].reshape(len(differences), count, _PATCH_SAMPLES)
    mean_squares = (patches**2).mean(axis=2)
    return math.sqrt(np.quantile(mean_squares, _QUIET_SHARE))
