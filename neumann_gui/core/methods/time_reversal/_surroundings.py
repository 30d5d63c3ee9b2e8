"""How far the object reaches past the view, judged by the sound that comes too early or too late to be from there.

Lengths are in pixels of the working grid.
"""

import math

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, corners_of
from neumann_gui.core.signals import Measurement, ZeroPhaseFilter

from ._domain import speed_range, working_spacing
from ._noise import noise_like

# Traces are smoothed by a Gaussian of this width, since sharp edges ring ahead of themselves.
_SMOOTHING = 1.5
_BIN_WIDTH = 8
# A bin holds sound if its energy exceeds this many times the noise's, and that of so many pixels' way of noise,
_ABOVE_NOISE = 1.5
_CHANCE_PIXELS = 100
# and this share of all the sound.
_NEGLIGIBLE = 1e-7


def margin_round(view: Grid, data: Measurement, progress: Progress) -> float:
    """The distance from the view, in its own unit, within which all sources lie that are heard before it."""
    acquisition = data.acquisition
    low, high = corners_of(view)[[0, -1]]
    positions = acquisition.detectors.positions
    spacing = working_spacing(acquisition, view)
    nearest = np.hypot(*(positions - positions.clip(low, high)).T) / spacing
    ways = acquisition.times * (speed_range(acquisition).slowest * acquisition.sound_speed / spacing)
    if nearest.max() < _BIN_WIDTH:
        return 0.0

    # Bin 0 holds all samples that may be from the view, and those before the pulse.
    leads = np.where(ways >= 0, nearest[:, None] - ways, 0)
    bins = np.ceil(np.maximum(leads, 0) / _BIN_WIDTH).astype(np.intp).ravel()
    step = acquisition.sound_speed * acquisition.time_step / spacing
    smoothing = ZeroPhaseFilter(lambda cycles: np.exp(-((math.tau * cycles * _SMOOTHING) ** 2) / 2), step)
    height = peak(data.values) or 1.0

    def energies(values: Array) -> Array:
        smooth = smoothing.apply((values / height).astype(np.float32), progress)
        return np.bincount(bins, np.square(smooth, dtype=float).ravel())

    sound = energies(data.values)
    noise = energies(noise_like(data, spacing, progress))
    by_chance = _CHANCE_PIXELS / step * noise.sum() / len(bins)
    heard = np.flatnonzero(sound > _ABOVE_NOISE * noise + by_chance + _NEGLIGIBLE * sound.sum())
    return float(heard.max(initial=0) * _BIN_WIDTH * spacing)
