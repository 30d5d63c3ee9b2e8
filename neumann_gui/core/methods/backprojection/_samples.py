"""Which samples of a recording a scheme reads."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.medium import slowest_speed
from neumann_gui.core.signals import Measurement, SliceConversion, samples_to_undo, thinned

# Longer recordings are thinned out, since the filter's matrix grows with the square of their length.
_COMFORTABLE_SAMPLES = 1024
_FEWEST_SAMPLES_PER_PIXEL = 3
# The finite-time kernel is rounded off within 2% of its end time, so that end must lie twice as far past any radius.
_PAST_THE_DIAMETER = 1.04
# Room for the filter's difference stencil and the interpolation taps. The half keeps a whole number of samples
# from rounding either way in the last digit.
_SPARE_SAMPLES = 15.5


class UsefulSamples(NamedTuple):
    """Traces of a wave in the plane, whose sample j is taken when sound has travelled (`start` + j) · `step`."""

    # One array [detector, sample] for each data set.
    signals: list[Array]
    start: float
    step: float


def useful_samples(sets: Sequence[Measurement], grid: Grid, scheme: str, progress: Progress) -> UsefulSamples:
    """The samples that the scheme needs, of data sets that share one acquisition."""
    acquisition = sets[0].acquisition
    recording_start = round(acquisition.start_time / acquisition.time_step, 6)
    first = max(0, math.ceil(-recording_start))  # The first sample that is not before the pulse.
    end = samples_needed(acquisition, scheme)
    if end - first < 2:
        raise ValueError("Fewer than two samples lie after the pulse. Check the start time.")
    signals = [data.values[:, first:end] for data in sets]
    start = recording_start + first
    step = acquisition.sound_speed * acquisition.time_step

    allowed_stride = int(grid.spacing / (_FEWEST_SAMPLES_PER_PIXEL * step))
    wanted_stride = math.ceil((end - first) / _COMFORTABLE_SAMPLES)
    stride = min(allowed_stride, wanted_stride)
    if scheme != "paper" and stride > 1:
        signals = [thinned(values, stride) for values in signals]
        start /= stride
        step *= stride

    if acquisition.spreading == "spherical":
        conversion = SliceConversion(start, step, samples=signals[0].shape[1])
        signals = [conversion.undo(values, progress) for values in signals]
    return UsefulSamples(signals, start, step)


def samples_needed(acquisition: Acquisition, scheme: str) -> int:
    """How many first samples a scheme reads: all, but for the finite-time scheme one crossing of a closed boundary."""
    boundary = acquisition.detectors.boundary
    if scheme == "paper" or not boundary.is_closed:
        return acquisition.samples
    speed = slowest_speed(acquisition.speed_map, acquisition.sound_speed)
    crossing_time = _PAST_THE_DIAMETER * boundary.diameter / speed
    needed = (crossing_time - acquisition.start_time) / acquisition.time_step + _SPARE_SAMPLES
    needed += samples_to_undo(acquisition, crossing_time)
    # Rounded up by at most a sixteenth, so that a dragged boundary or speed finds its filter in the cache.
    block = max(16, power_of_two_below(needed / 16))
    blocks = max(1, math.ceil(needed / block))
    return min(acquisition.samples, blocks * block)


def power_of_two_below(value: float) -> int:
    """The largest of 1, 2, 4, … that does not exceed the value, or 1 if all do."""
    return 1 << math.floor(math.log2(max(value, 1)))
