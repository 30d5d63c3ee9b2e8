"""How far the object reaches past the view, judged by the sound that comes too early or too late to be from there.

Lengths are in pixels of the working grid, and frequencies in radians a pixel.
"""

import math
from collections.abc import Callable
from functools import cached_property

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
# A bin holds sound if it has this many times the energy of its noise, and that of so many more pixels of noise.
_ABOVE_NOISE = 1.5
_CHANCE_PIXELS = 100
# It must also have this share of all the energy. Late sound may be an echo or a wake, so it needs more.
_NEGLIGIBLE_EARLY = 1e-7
_NEGLIGIBLE_LATE = 1e-4
# If detectors cover this share of a closed boundary, some of them are nearer to any source than to the view.
_SURROUNDING_SHARE = 0.7


def margin_round(view: Grid, data: Measurement, progress: Progress) -> float:
    """The distance from the view, in its own unit, within which all sources lie that are heard above the noise."""
    acquisition = data.acquisition
    detectors = acquisition.detectors
    boundary = detectors.boundary
    low, high = corners_of(view)[[0, -1]]
    holds_boundary = (boundary.outline >= low - view.spacing).all() and (boundary.outline <= high + view.spacing).all()
    if boundary.is_closed and holds_boundary:
        return 0.0

    spacing = working_spacing(acquisition, view)
    speeds = speed_range(acquisition)
    ways = acquisition.times * (acquisition.sound_speed / spacing)
    positions = detectors.positions
    listener = _Listener(data, spacing, progress)

    nearest = np.hypot(*(positions - positions.clip(low, high)).T) / spacing
    leads = np.where(ways >= 0, nearest[:, None] - speeds.slowest * ways, 0)
    margin = listener.largest_heard(leads, _smooth, _NEGLIGIBLE_EARLY)

    if not boundary.is_closed or detectors.weights.sum() < _SURROUNDING_SHARE * boundary.perimeter:
        farthest = np.hypot(*np.maximum(np.abs(positions - low), np.abs(positions - high)).T) / spacing
        lags = speeds.fastest * ways - farthest[:, None]
        # A source beside the view's corner is farther from the view than it is late.
        margin = max(margin, math.sqrt(2) * listener.largest_heard(lags, _without_wake, _NEGLIGIBLE_LATE))
    return min(margin * spacing, boundary.diameter)


class _Listener:
    """Tells the samples of some data that hold sound from those that hold only noise."""

    def __init__(self, data: Measurement, spacing: float, progress: Progress) -> None:
        self._data = data
        self._spacing = spacing
        self._progress = progress
        self._step = data.acquisition.sound_speed * data.acquisition.time_step / spacing
        self._height = peak(data.values) or 1.0

    @cached_property
    def _noise(self) -> Array:
        return noise_like(self._data, self._spacing, self._progress)

    def largest_heard(self, distances: Array, gain: Callable[[Array], Array], negligible: float) -> float:
        """The largest of the `distances[detector, sample]` that holds sound after a filter, and at least 0."""
        if distances.max() < _BIN_WIDTH:
            return 0.0
        bins = np.ceil(np.maximum(distances, 0) / _BIN_WIDTH).astype(np.intp).ravel()
        time_filter = ZeroPhaseFilter(lambda cycles: gain(math.tau * cycles), self._step)

        def energies(values: Array) -> Array:
            filtered = time_filter.apply((values / self._height).astype(np.float32), self._progress)
            return np.bincount(bins, np.square(filtered, dtype=float).ravel())

        sound = energies(self._data.values)
        noise = energies(self._noise)
        by_chance = _CHANCE_PIXELS / self._step * noise.sum() / len(bins)
        heard = np.flatnonzero(sound > _ABOVE_NOISE * noise + by_chance + negligible * sound.sum())
        return float(heard.max(initial=0) * _BIN_WIDTH)


def _smooth(frequencies: Array) -> Array:
    return np.asarray(np.exp(-((frequencies * _SMOOTHING) ** 2) / 2))


def _without_wake(frequencies: Array) -> Array:
    return np.asarray(frequencies**2 * _smooth(frequencies))
