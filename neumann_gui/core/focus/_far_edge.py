"""Telling a point from a round object that too high a speed has shrunk to a dot, in a view from one side.

Both send one front from one place, and are equally sharp. But the object's far edge sends a second front of the same
shape after the first. However faint that is, it adds up when the traces are aligned on the dot.
"""

import numpy as np

from neumann_gui._shared.arrays import Array, as_complex
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid

from ._bands import Band, Signals, Spectra
from ._scans import Scan
from ._trials import Trial
from ._views import Views, energy_of, plain_weights

_PIXELS_PER_WAVE = 4.0
# In bands that are over this many times finer than the one that has placed the dot, its place is too rough.
_FINEST_BAND = 1.5
# A second front is looked for this many times a wavelength, up to this share of the way to the detectors.
_LAGS_PER_WAVE = 4
_LONGEST_LAG = 0.6
# It lies at least this many wavelengths behind the first, and is this many times as high as the dip between.
_SHORTEST_LAG_IN_WAVES = 1.2
_RISE = 1.3
# It has this share of the first front's height.
_LEAST_HEIGHT = 0.03
# By these factors it exceeds all that comes before the first front, and any point that lies behind the dot.
_ABOVE_EARLIER = 1.5
_ABOVE_POINT = 1.5
# Where such a point is tried, along x and y, in wavelengths from its likeliest place.
_POINT_OFFSETS = np.arange(-4, 5) / 3


def has_far_edge(spectra: Spectra, band: Band, grid: Grid, trial: Trial, progress: Progress) -> bool:
    """Whether the brightest place in the image of `band` is followed by a second front, in it or a coarser band."""
    views = Views(spectra, band, grid, trial, _PIXELS_PER_WAVE, plain_weights, sectors=1)
    (energy,) = energy_of(views.images(trial))
    row, column = np.unravel_index(energy.argmax(), energy.shape)
    beam = _Beam(spectra, grid, trial, complex(views.window.x[column], views.window.y[row]))
    for other in spectra.bands:
        progress.check()
        if other.wavelength * _FINEST_BAND >= band.wavelength and beam.has_second_front(other):
            return True
    return False


class _Beam:
    """The traces, aligned on the `dot` and summed. Places are complex numbers, and paths are lengths in water."""

    def __init__(self, spectra: Spectra, grid: Grid, trial: Trial, dot: complex) -> None:
        self._spectra = spectra
        self._trial = trial
        self._dot = dot
        positions = trial.positions[spectra.rows]
        self._positions = as_complex(positions)[:, None]
        self._weights = plain_weights(spectra.acquisition.detectors, grid)[spectra.rows]
        ways = (dot.real, dot.imag) - positions
        self._distances = np.maximum(np.hypot(*ways.T), 1e-6 * grid.spacing)[:, None]
        # How far a point moves for all its paths to grow by about one unit.
        self._backward = complex(*np.linalg.lstsq(ways / self._distances, np.ones(len(ways)), rcond=None)[0])
        self._delays = np.zeros_like(self._distances)
        if trial.body is not None:
            rays = trial.body.rays(positions, Grid(2, grid.spacing, (dot.real, dot.imag)))
            self._delays = rays.times(trial.body_speed, trial.sound_speed)[:, 0, :1] * trial.sound_speed

    def has_second_front(self, band: Band) -> bool:
        signals = self._spectra.signals(band)
        lag_step = band.wavelength / _LAGS_PER_WAVE
        middle = int(_LONGEST_LAG * np.median(self._distances) / lag_step)
        lags = lag_step * np.arange(-middle, middle + 1)
        heights = self._heights(signals, self._distances + lags)
        shortest_lag = _SHORTEST_LAG_IN_WAVES * band.wavelength

        later_peaks = [index for index in Scan(lags, heights).peaks() if lags[index] >= shortest_lag]
        fronts = [index for index in later_peaks if heights[index] > _RISE * heights[middle:index].min()]
        if not fronts:
            return False
        height = heights[fronts[0]]
        earlier = heights[lags <= -shortest_lag].max()
        if height < max(_LEAST_HEIGHT * heights[middle], _ABOVE_EARLIER * earlier):
            return False
        return bool(height > _ABOVE_POINT * self._point_behind(signals, lags[fronts[0]], band.wavelength))

    def _point_behind(self, signals: Signals, lag: float, wavelength: float) -> float:
        """The height of the brightest point whose front would come about this much later than the dot's."""
        offsets = lag * self._backward + wavelength * (_POINT_OFFSETS + 1j * _POINT_OFFSETS[:, None])
        points = self._dot + offsets[np.abs(offsets) > lag / 2]
        return float(self._heights(signals, np.abs(points - self._positions)).max(initial=0))

    def _heights(self, signals: Signals, distances: Array) -> Array:
        """The magnitude of the sum over detectors, for each column of distances [detector, column]."""
        times = (distances + self._delays) / self._trial.sound_speed - self._trial.start_time
        places = np.clip(times / signals.time_step, 0, signals.values.shape[1] - 2)
        before = places.astype(int)
        low = np.take_along_axis(signals.values, before, axis=1)
        high = np.take_along_axis(signals.values, before + 1, axis=1)
        return np.asarray(np.abs(self._weights @ (low + (places - before) * (high - low))))
