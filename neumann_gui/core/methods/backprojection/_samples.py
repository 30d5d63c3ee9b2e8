"""Which samples of a recording a scheme reads."""

import math
from collections.abc import Sequence

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Acquisition, Grid
from neumann_gui.core.signals import Measurement, thinned, to_plane_wave

# Longer recordings are thinned out, since the filter's matrix grows with the square of their length.
_COMFORTABLE_SAMPLES = 1024
_FEWEST_SAMPLES_PER_PIXEL = 3
# The finite-time kernel is rounded off within 2% of its end time, so that end must lie twice as far past any radius.
_PAST_THE_DIAMETER = 1.04
# Room for the filter's difference stencil and the interpolation taps. The half keeps a whole number of samples
# from rounding either way in the last digit.
_SPARE_SAMPLES = 15.5


def useful_samples(
    sets: Sequence[Measurement], grid: Grid, scheme: str, progress: Progress
) -> tuple[list[Array], float, float]:
    """The samples that the scheme needs, as traces of a wave in the plane; the time of the first in steps; and the
    step as a length.
    """
    acquisition = sets[0].acquisition
    step = acquisition.sound_speed * acquisition.time_step
    start = round(acquisition.start_time / acquisition.time_step, 6)
    first = max(0, math.ceil(-start))
    end = samples_needed(acquisition, scheme)
    if end - first < 2:
        raise ValueError("Fewer than two samples lie after the pulse. Check the start time.")
    signals = [data.values[:, first:end] for data in sets]
    stride = min(
        int(grid.spacing / (_FEWEST_SAMPLES_PER_PIXEL * step)), math.ceil((end - first) / _COMFORTABLE_SAMPLES)
    )
    start += first
    if scheme != "paper" and stride >= 2:
        signals, start, step = [thinned(values, stride) for values in signals], start / stride, step * stride
    if acquisition.spreading == "spherical":
        signals = [to_plane_wave(values, start, step, progress) for values in signals]
    return signals, start, step


def samples_needed(acquisition: Acquisition, scheme: str) -> int:
    """All for the paper's scheme, and one crossing of a closed boundary for the finite-time scheme."""
    if scheme == "paper" or not acquisition.detectors.boundary.is_closed:
        return acquisition.samples
    crossing = _PAST_THE_DIAMETER * acquisition.detectors.boundary.diameter / acquisition.sound_speed
    needed = (crossing - acquisition.start_time) / acquisition.time_step + _SPARE_SAMPLES
    # Rounded up by at most a sixteenth, so that a dragged boundary or speed finds its filter in the cache.
    block = max(16, 2 ** math.floor(math.log2(max(needed, 1) / 16)))
    return min(acquisition.samples, max(block, math.ceil(needed / block) * block))
