"""The least-squares problem of some data: the samples that count, their weights W, and their noise.

Times are given as the distance that sound travels in them, in pixels.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid, in_pixels
from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.signals import (
    Chain,
    Crop,
    Gain,
    Measurement,
    Thinning,
    TimeMap,
    WhiteNoise,
    ZeroPhaseFilter,
    noise_ratio,
    noise_size,
)
from neumann_gui.core.waves import Mix, Waves, distance_range, require_waves_memory, waves_of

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
# The descent holds about a dozen sets of traces, and two dozen images.
_BYTES_PER_SAMPLE = 48
_BYTES_PER_PIXEL = 120


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise ½‖waves.traces(f) − data‖², where both sides hold the weights W^½. The image is `scale` times that f."""

    waves: Waves
    data: Array
    scale: float
    # The standard deviation that the noise alone gives the gradient.
    gradient_noise: float
    # Makes noise like that in `data`, of the same size and in the same weighting. Few problems need it.
    noise: Callable[[], Array]
    pixels_per_sample: float


def problem_of(
    data: Measurement, grid: Grid, inside: Array, progress: Progress, known_sound: Array | None = None
) -> Problem:
    """The problem of fitting the data with an image that is zero off the mask `inside`.

    `known_sound` is a part of the data that is accounted for already, as `sound_of` gives it.
    """
    acquisition = _fitted_part(data.acquisition)
    # With lengths in pixels, the larger of the weights of u and of ∂νu is scaled to 1.
    larger_weight = max(abs(data.a), abs(data.b) / grid.spacing)
    mix_in_pixels = Mix(data.a / larger_weight, data.b / grid.spacing / larger_weight)

    thinning = Thinning(_stride(acquisition, grid), acquisition.samples)
    weighting = _weighting(acquisition, grid, thinning.stride, mix_in_pixels)
    filters = _filter_maps(data, acquisition)
    mix = Mix(mix_in_pixels.a, mix_in_pixels.b * grid.spacing)
    waves = waves_of(inside, grid, acquisition, mix, Chain([*filters, thinning, weighting]), progress, is_rough=True)

    recorded = data.values[:, : acquisition.samples]
    height = peak(recorded) * _slice_length(acquisition, grid)
    if height == 0:
        height = 1.0
    scaled = (recorded / height).astype(np.float32)
    values = thinning.apply(scaled, progress)

    # The data's noise is judged against noise of a known size that has been through the same steps.
    noise_filters = [applied.time_map(acquisition) for applied in data.filters if applied.acts_on_noise]
    white_noise = WhiteNoise(level=1.0, seed=0).draws(recorded.shape, progress)
    recorded_unit_noise = Chain(noise_filters).apply(white_noise, progress)
    unit_noise = thinning.apply(recorded_unit_noise, progress)
    weighted_noise = weighting.apply(unit_noise, progress)
    gradient_noise = noise_ratio(values, unit_noise) * float(waves.transposed(weighted_noise)[inside].std())

    def noise() -> Array:
        band_passes = [applied for applied in noise_filters if isinstance(applied, ZeroPhaseFilter)]
        size = noise_size(scaled, recorded_unit_noise, thinning, band_passes, acquisition.time_step)
        return np.asarray(weighted_noise * np.float32(size))

    if known_sound is not None:
        values = values - thinning.apply((known_sound / height).astype(np.float32), progress)
    step = _pixels_per_sample(acquisition, grid) * thinning.stride
    return Problem(waves, weighting.apply(values, progress), height / larger_weight, gradient_noise, noise, step)


def sound_of(image: Array, grid: Grid, data: Measurement, progress: Progress) -> Array:
    """What an image that is not all zero adds to those samples of the data that are fitted, as [detector, sample]."""
    acquisition = _fitted_part(data.acquisition)
    larger_weight = max(abs(data.a), abs(data.b) / grid.spacing)
    mix = Mix(data.a / larger_weight, data.b / larger_weight)
    filters = Chain(_filter_maps(data, acquisition))
    waves = waves_of(image != 0, grid, acquisition, mix, filters, progress, is_rough=True)
    height = peak(image)
    return np.multiply(waves.traces((image / height).astype(np.float32)), height * larger_weight, dtype=float)


def require_solvable(data: Measurement, grid: Grid) -> None:
    """Refuse a problem on this grid that has no samples or would not fit in memory, before any work is done."""
    acquisition = _fitted_part(data.acquisition)
    _weighting(acquisition, grid, _stride(acquisition, grid), Mix(1.0, 0.0))
    require_waves_memory(grid, acquisition)
    samples = len(acquisition.detectors) * acquisition.samples
    require_memory(
        _BYTES_PER_SAMPLE * samples + _BYTES_PER_PIXEL * math.prod(grid.shape),
        "Reduce the detectors, the samples or the grid size.",
    )


def _fitted_part(acquisition: Acquisition) -> Acquisition:
    """The acquisition without the samples that come after sound has crossed a closed boundary."""
    return replace(acquisition, samples=samples_needed(acquisition, "finite-time"))


def _filter_maps(data: Measurement, acquisition: Acquisition) -> list[TimeMap]:
    """The filters that the data have been through, in their order."""
    return [applied.time_map(acquisition) for applied in data.filters]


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
    half_width = acquisition.element_width / 2 / grid.spacing
    nearest -= half_width
    farthest += half_width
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
