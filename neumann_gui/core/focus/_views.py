"""Complex images of one band, in a window on the object."""

import math
from collections.abc import Callable

import numpy as np

from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.geometry import Detectors, Grid, grid_across, scaled_mask

from ._bands import Band, Spectra
from ._body import BodyRays
from ._trials import Trial

# A window spans at least this many wavelengths, also where the field is smaller, and at most the second number.
_FEWEST_WAVES = 4
_MOST_WAVES = 48
_OVERVIEW_SIZE = 64
# Nearer to the detectors than this share of the way, their own signals outshine the object.
_INNER_SHARE = 0.85


class Views:
    """Makes one image for each of 1 or 4 `sectors` of the array, under any trial that has the body of `trial`.

    `weights_for(detectors, window)` gives each detector's weight. The window is the field, or its brightest part under
    `trial` where the field spans too many wavelengths.
    """

    def __init__(
        self,
        spectra: Spectra,
        band: Band,
        grid: Grid,
        trial: Trial,
        pixels_per_wave: float,
        weights_for: Callable[[Detectors, Grid], Array],
        sectors: int,
    ) -> None:
        detectors = spectra.acquisition.detectors
        self._rows = spectra.rows
        self._signals = spectra.signals(band)
        self._sectors = sectors

        field_halves = np.array([grid.half_width, grid.half_height])
        halves = np.clip(field_halves, _FEWEST_WAVES * band.wavelength / 2, _MOST_WAVES * band.wavelength / 2)
        center = grid.center
        if (halves < field_halves).any():
            overview = grid_across(_OVERVIEW_SIZE, grid.half_width, grid.half_height, grid.center)
            weights = weights_for(detectors, overview)[self._rows]
            images = self._back_project(overview, self._rays_to(overview, trial), trial, weights)
            center = _brightest_place(images * _away_from_detectors(detectors, overview), overview, halves)
        size = math.ceil(2 * halves.max() * pixels_per_wave / band.wavelength) + 1
        self.window = grid_across(size, halves[0], halves[1], center)
        self.inside = _away_from_detectors(detectors, self.window)
        self._weights = weights_for(detectors, self.window)[self._rows]
        self._rays = self._rays_to(self.window, trial)

    def images(self, trial: Trial) -> Array:
        """The images [sector, row, column]."""
        return np.asarray(self._back_project(self.window, self._rays, trial, self._weights) * self.inside)

    def scrambled_images(self, trial: Trial) -> Array:
        """The images with a random sign for each detector. They are as loud as the data, but show no object."""
        signs = np.random.default_rng(0).choice([-1, 1], len(self._weights))
        return np.asarray(self._back_project(self.window, self._rays, trial, signs * self._weights) * self.inside)

    def _rays_to(self, window: Grid, trial: Trial) -> BodyRays | None:
        if trial.body is None:
            return None
        return trial.body.rays(trial.positions[self._rows], window)

    def _back_project(self, window: Grid, rays: BodyRays | None, trial: Trial, weights: Array) -> Array:
        from ._kernels import add_sectors

        time_step = self._signals.time_step
        entry_length = trial.sound_speed * time_step
        x = ((window.x - window.center[0]) / entry_length).astype(np.float32)
        y = ((window.y - window.center[1]) / entry_length).astype(np.float32)
        positions = (trial.positions[self._rows] - window.center) / entry_length
        delays: Array = np.empty((0, 0, 0), np.float32)
        stride = 1
        if rays is not None:
            delays = rays.times(trial.body_speed, trial.sound_speed) / np.float32(time_step)
            stride = rays.chords.stride
        parts = np.zeros((self._sectors, 2, *window.shape), np.float32)
        signals = self._signals.values.view(np.float32)
        start = trial.start_time / time_step
        add_sectors(parts, x, y, signals, positions, weights.astype(np.float32), start, delays, stride)
        return np.asarray(parts[:, 0] + 1j * parts[:, 1].astype(float))


def plain_weights(detectors: Detectors, window: Grid) -> Array:
    return np.asarray(detectors.weights / detectors.weights.max())


def energy_of(images: Array) -> Array:
    """The squared magnitudes."""
    return np.asarray(images.real**2 + images.imag**2)


def _brightest_place(images: Array, overview: Grid, halves: Array) -> Point:
    """The centre of a window within the overview that holds most of what is bright. `halves` are its half sides."""
    from scipy import ndimage

    # The fourth power, so that noise all over the field counts for little.
    brightness = energy_of(images).sum(axis=0) ** 2
    half_width, half_height = halves / overview.spacing
    blurred = ndimage.gaussian_filter(brightness, (half_height / 2, half_width / 2), mode="constant", truncate=2.5)
    row, column = np.unravel_index(blurred.argmax(), blurred.shape)
    room = np.maximum(np.array([overview.half_width, overview.half_height]) - halves, 0)
    offset = np.array([overview.x[column], overview.y[row]]) - overview.center
    x, y = overview.center + np.clip(offset, -room, room)
    return float(x), float(y)


def _away_from_detectors(detectors: Detectors, grid: Grid) -> Array:
    boundary = detectors.boundary
    if boundary.is_closed:
        return scaled_mask(boundary, grid, _INNER_SHARE)
    from scipy.spatial import KDTree

    margin = (1 - _INNER_SHARE) * boundary.diameter / 4
    pixels = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)
    distances, _ = KDTree(detectors.positions).query(pixels, distance_upper_bound=margin)
    return np.asarray(boundary.mask(grid) & np.isinf(distances))
