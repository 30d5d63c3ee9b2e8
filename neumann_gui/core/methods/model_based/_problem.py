"""The least-squares problem of some data: the samples that count, their weights W, and their noise."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, in_pixels
from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.signals import BandPass, DetectorBand, Measurement, WhiteNoise, filtered, thinned
from neumann_gui.core.waves import Waves, distance_range, waves_of

# In radians a pixel. Below it, W stops making up for the derivative in the data, or it would blow up their drift.
_LOWEST_FREQUENCY = 0.1
_FEWEST_SAMPLES_PER_PIXEL = 1.15
# Samples that begin this many pixels before any sound can arrive are left out.
_LEAD = 12
# A share of the longest way that sound has to go.
_NEAR = 0.2
# The noise is measured in patches of this many samples, and read off the quietest of them.
_PATCH, _QUIET_SHARE = 24, 0.1


@dataclass(frozen=True, eq=False)
class Fitting:
    """Minimise ½‖waves.traces(f) − data‖². The image is `scale` times that f."""

    waves: Waves
    data: Array
    scale: float
    # The standard deviation that the noise alone gives the gradient.
    gradient_noise: float


def fitting_of(data: Measurement, grid: Grid, inside: Array, progress: Progress) -> Fitting:
    whole = data.acquisition
    acquisition = replace(whole, samples=samples_needed(whole, "finite-time"))
    step = acquisition.sound_speed * acquisition.time_step / grid.spacing
    stride = max(1, min(int(1 / (_FEWEST_SAMPLES_PER_PIXEL * step)), acquisition.samples // 32))
    distances = (acquisition.times * acquisition.sound_speed / grid.spacing)[::stride]
    nearest, farthest = distance_range(in_pixels(acquisition.detectors.positions, grid), grid)
    first, end = np.searchsorted(distances, [max(nearest - _LEAD, 0), 1.05 * farthest + 2 * _LEAD])
    if end - first < 2:
        raise ValueError(
            "No sound from the field of view arrives during the recording. Check the units and the start time."
        )
    # The weights of u and of ∂νu in pixels, of which the larger is 1. A slice's traces have another length in them.
    unit = max(abs(data.a), abs(data.b) / grid.spacing)
    a, b = data.a / unit, data.b / grid.spacing / unit
    is_slice = acquisition.spreading == "spherical"

    def root_of_weight(cycles: Array) -> Array:
        squares = (math.tau * cycles) ** 2 + _LOWEST_FREQUENCY**2
        # The traces of a slice have half a derivative more.
        return np.asarray(
            ((a**2 + b**2 * squares) * (np.sqrt(squares) if is_slice else 1)) ** -0.5
            * (grid.spacing if is_slice else 1)
        )

    # Pixels beside a detector are so loud that they would set the length of every step, so early samples count less.
    travelled = distances[first:end]
    fade_in = (travelled / (travelled + _NEAR * farthest)) ** (0.5 + 0.5 * is_slice * (1 + bool(b)))
    fade_in = fade_in.astype(np.float32)

    def thin(rows: Array) -> Array:
        return thinned(rows, stride) if stride > 1 else rows

    def weigh(rows: Array) -> Array:
        return filtered(rows[:, first:end] * fade_in, step * stride, root_of_weight, progress)

    def through(filters: Iterable[DetectorBand | BandPass], rows: Array) -> Array:
        for response in filters:
            rows = filtered(rows, acquisition.time_step, response, progress)
        return thin(rows)

    mix = (a, b * grid.spacing)
    waves = waves_of(
        inside, grid, acquisition, mix, lambda rows: weigh(through(data.filters, rows)), progress, is_rough=True
    )
    height = peak(data.values[:, : acquisition.samples]) * (grid.spacing if is_slice else 1) or 1.0
    values = thin((data.values[:, : acquisition.samples] / height).astype(np.float32))
    # Noise arises after the detectors' band, but goes through a band-pass. So does the noise to compare with.
    draws = WhiteNoise(1.0, 0).draws((len(values), acquisition.samples), progress)
    known = through((each for each in data.filters if isinstance(each, BandPass)), draws)
    is_live = np.abs(values).max(0) > 0  # Muted samples say nothing of the noise.
    level = _quiet_level(values[:, is_live]) / (_quiet_level(known[:, is_live]) or 1)
    gradient_noise = level * float(waves.transposed(weigh(known))[inside].std())
    return Fitting(waves, weigh(values), height / unit, gradient_noise)


def _quiet_level(values: Array) -> float:
    """The size of the fastest changes, where the traces are quietest."""
    rough = np.diff(values, 4) if values.shape[1] > 4 else values[:, :0]
    if not (patches := rough.shape[1] // _PATCH):
        return float(rough.std()) if rough.size else 0.0
    energy = (rough[:, : patches * _PATCH].reshape(len(rough), patches, _PATCH) ** 2).mean(2)
    return math.sqrt(np.quantile(energy, _QUIET_SHARE))
