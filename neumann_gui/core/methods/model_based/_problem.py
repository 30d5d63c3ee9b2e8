"""The least-squares problem of some data: the samples that count, their weights W, and their noise.

Times are given as the distance that sound travels in them, in pixels. A slice is a thin object whose sound spreads in
three dimensions.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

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
# Traces are thinned out, but no further than this. One sample a pixel is the Nyquist rate, and the rest is room for
# the edge of the thinning's filter.
_FEWEST_SAMPLES_PER_PIXEL = 1.15
_FEWEST_SAMPLES = 32
# Filters spread a pulse, so samples count from this many pixels before the first sound can arrive, until twice as many
# after the last, which has a tail.
_MARGIN = 12
# The last sound is taken to arrive after this many times the longest way, which leaves room for slower tissue.
_PAST_THE_FARTHEST = 1.05
# Early samples fade in over this share of the longest way. See `_weighting`.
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
    make_noise: Callable[[], Array]
    pixels_per_sample: float
    # What a constant trace becomes in `data`, if the traces' offsets were removed.
    unit_offset: Array | None


def problem_of(
    data: Measurement, grid: Grid, inside: Array, progress: Progress, known_sound: Array | None = None
) -> Problem:
    """The problem of fitting the data with an image that is zero off the mask `inside`.

    `known_sound` is a part of the data that is accounted for already, as `sound_of` gives it.
    """
    acquisition = _fitted_part(data.acquisition)
    mix, mix_size = _unit_mix(data, grid)
    thinning = Thinning(_stride(acquisition, grid), acquisition.samples)
    weighting = _weighting(acquisition, grid, thinning.stride, mix)
    after_waves = Chain([*_filter_maps(data, acquisition), thinning, weighting])
    waves = waves_of(inside, grid, acquisition, mix, after_waves, progress, is_rough=True)

    # The data go through three stages: scaled to suit single precision, thinned, and weighted.
    recorded = data.values[:, : acquisition.samples]
    amplitude = peak(recorded) * _slice_length(acquisition, grid)
    if amplitude == 0:
        amplitude = 1.0
    scaled = (recorded / amplitude).astype(np.float32)
    thinned = thinning.apply(scaled, progress)
    unexplained = thinned
    if known_sound is not None:
        unexplained = thinned - thinning.apply((known_sound / amplitude).astype(np.float32), progress)

    # Noise of size 1 goes through the same stages, and the data's noise is measured against it.
    noise_filters = [applied.time_map(acquisition) for applied in data.filters if applied.acts_on_noise]
    white_noise = WhiteNoise(level=1.0, seed=0).draws(recorded.shape, progress)
    unit_noise = Chain(noise_filters).apply(white_noise, progress)
    thinned_noise = thinning.apply(unit_noise, progress)
    weighted_noise = weighting.apply(thinned_noise, progress)
    unit_gradient = waves.transposed(weighted_noise)[inside]

    # The gradient needs only the quick `noise_ratio`. A verdict on the residual needs the careful `noise_size`.
    def make_noise() -> Array:
        band_passes = [applied for applied in noise_filters if isinstance(applied, ZeroPhaseFilter)]
        size = noise_size(scaled, unit_noise, thinning, band_passes, acquisition.time_step)
        return np.asarray(weighted_noise * np.float32(size))

    unit_offset = None
    if data.offsets_removed:
        (unit_offset,) = Chain([thinning, weighting]).apply(np.ones_like(scaled[:1]), progress)

    return Problem(
        waves=waves,
        data=weighting.apply(unexplained, progress),
        scale=amplitude / mix_size,
        gradient_noise=noise_ratio(thinned, thinned_noise) * float(unit_gradient.std()),
        make_noise=make_noise,
        pixels_per_sample=_pixels_per_sample(acquisition, grid) * thinning.stride,
        unit_offset=unit_offset,
    )


def sound_of(image: Array, grid: Grid, data: Measurement, progress: Progress) -> Array:
    """What an image that is not all zero adds to those samples of the data that are fitted, as [detector, sample]."""
    acquisition = _fitted_part(data.acquisition)
    mix, mix_size = _unit_mix(data, grid)
    filters = Chain(_filter_maps(data, acquisition))
    waves = waves_of(image != 0, grid, acquisition, mix, filters, progress, is_rough=True)
    amplitude = peak(image)
    traces = waves.traces((image / amplitude).astype(np.float32))
    return np.multiply(traces, amplitude * mix_size, dtype=float)


def require_solvable(data: Measurement, grid: Grid) -> None:
    """Refuse a problem on this grid that has no samples or would not fit in memory, before any work is done."""
    acquisition = _fitted_part(data.acquisition)
    _window_of_sound(acquisition, grid, _stride(acquisition, grid))  # Refuses a recording that has none.
    require_waves_memory(grid, acquisition)
    samples = len(acquisition.detectors) * acquisition.samples
    require_memory(
        _BYTES_PER_SAMPLE * samples + _BYTES_PER_PIXEL * math.prod(grid.shape),
        "Reduce the detectors, the samples or the grid size.",
    )


def _fitted_part(acquisition: Acquisition) -> Acquisition:
    """The acquisition without the samples that come after sound has crossed a closed boundary."""
    return replace(acquisition, samples=samples_needed(acquisition, "finite-time"))


def _unit_mix(data: Measurement, grid: Grid) -> tuple[Mix, float]:
    """The data's weights a and b divided by their size, and that size: the larger of the two, with b in pixels."""
    size = max(abs(data.a), abs(data.b) / grid.spacing)
    return Mix(data.a / size, data.b / size), size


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


class _Window(NamedTuple):
    """Those samples of the thinned traces that can hold sound from the field of view."""

    kept: slice
    # The times of all thinned samples.
    times: Array
    # In pixels, from any part of a detector to any pixel.
    longest_way: float


def _window_of_sound(acquisition: Acquisition, grid: Grid, stride: int) -> _Window:
    """Raises ValueError if it is empty."""
    times = (acquisition.times * acquisition.sound_speed / grid.spacing)[::stride]
    nearest, farthest = distance_range(in_pixels(acquisition.detectors.positions, grid), grid)
    half_width = acquisition.element_width / 2 / grid.spacing
    longest_way = farthest + half_width
    earliest = max(nearest - half_width - _MARGIN, 0)
    latest = _PAST_THE_FARTHEST * longest_way + 2 * _MARGIN
    first, end = np.searchsorted(times, [earliest, latest])
    if end - first < 2:
        raise ValueError(
            "No sound from the field of view arrives during the recording. Check the units and the start time."
        )
    return _Window(slice(first, end), times, longest_way)


def _weighting(acquisition: Acquisition, grid: Grid, stride: int, mix: Mix) -> TimeMap:
    """W^½ for traces that are thinned by `stride`. It keeps the samples that can hold sound, and evens them out."""
    kept, times, longest_way = _window_of_sound(acquisition, grid, stride)
    is_slice = acquisition.spreading == "spherical"
    b_in_pixels = mix.b / grid.spacing

    # Pixels beside a detector are so loud that they would set the length of every step, so early samples count less.
    # The power is that with which their sound falls off over the distance.
    if not is_slice:
        power = 0.5
    elif mix.b == 0:
        power = 1.0
    else:
        power = 1.5
    fade_in = (times[kept] / (times[kept] + _FADE_IN_SHARE * longest_way)) ** power

    def whitening(cycles_per_pixel: Array) -> Array:
        """The gain that makes up for the derivatives in the data, so that all frequencies converge alike."""
        squared_frequency = (math.tau * cycles_per_pixel) ** 2 + _LOWEST_FREQUENCY**2
        squared_response = mix.a**2 + b_in_pixels**2 * squared_frequency
        if is_slice:  # Its traces have half a derivative more.
            squared_response = squared_response * np.sqrt(squared_frequency)
        return np.asarray(squared_response**-0.5 * _slice_length(acquisition, grid))

    step = _pixels_per_sample(acquisition, grid) * stride
    return Chain([Crop(kept, len(times)), Gain(fade_in.astype(np.float32)), ZeroPhaseFilter(whitening, step)])
