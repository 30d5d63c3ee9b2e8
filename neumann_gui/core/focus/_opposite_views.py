"""How well opposite views agree in one band.

Sharpness misleads on round objects, since a wrong speed shrinks a disc to a bright dot. But at the right setting,
opposite views of an edge fall on the same place. So the analytic traces are summed over four overlapping sectors into
complex images I₀…I₃, and the agreement is 2·|Σ I₀·I₂ + I₁·I₃| / Σ|I|². Opposite views have opposite carriers, so the
products need no conjugate, and the magnitude is blind to the detectors' phase. Each pixel has its own sectors,
or the two ends of a line through it would not lie in opposite ones.
"""

import math
from dataclasses import replace

import numpy as np

from neumann_gui._shared.arrays import Array, as_complex
from neumann_gui.core.geometry import Detectors, Grid, grid_round, half_side

from ._bands import Band, Spectra
from ._trials import Trial
from ._views import Views, energy_of

# The carriers cancel in the products, so the images need few pixels.
_PIXELS_PER_WAVE = 2.5
# Below this share of the directions seen from both sides, opposite views are too few.
_OPPOSED_SHARE = 0.2
# The angle in radians by which even a small window lets two detectors miss being opposite.
_LEAST_LEEWAY = 0.1
# The pixels across the array in which an object is looked for, and how many times brighter than the field it must be.
_SURVEY_SIZE = 64
_OUTSHINES = 8


class OppositeViews:
    """Compares the opposite views of one band. `trial` chooses the window."""

    def __init__(self, spectra: Spectra, band: Band, grid: Grid, trial: Trial) -> None:
        self._views = Views(spectra, band, grid, trial, _PIXELS_PER_WAVE, _facing_weights, sectors=4)

    def agreement(self, trial: Trial) -> float:
        """From 0 to 1."""
        images = self._views.images(trial)
        energy = float(energy_of(images).sum())
        if energy == 0:
            return 0.0
        return 2 * abs(complex((images[:2] * images[2:]).sum())) / energy

    def spread(self, trial: Trial) -> float:
        """The root mean square of the agreement that data as loud as these would reach with no object behind them.

        It grows as opposite images crowd into the same few wave vectors, and into the same few pixels.
        """
        from scipy import fft

        images = self._views.scrambled_images(trial)
        energies = energy_of(images)
        total = energies.sum()
        inside = self._views.inside
        evenly_spread = (energies[:2].sum(axis=(1, 2)) * energies[2:].sum(axis=(1, 2))).sum()
        if evenly_spread == 0:
            return 1.0
        crowding = np.count_nonzero(inside) * (energies[:2] * energies[2:]).sum() / evenly_spread
        near_power = energy_of(fft.fft2(images[:2], norm="ortho"))
        far_power = energy_of(fft.fft2(images[2:].conj(), norm="ortho"))
        variance = (near_power * far_power).sum() * max(crowding, 1) / inside.mean()
        return float(2 * math.sqrt(variance) / total)


def chance_level(spread: float, spreads: float) -> float:
    """The agreement that chance exceeds with the probability exp(-spreads²). If small, it is spreads × spread."""
    return math.sqrt(-math.expm1(-((spreads * spread) ** 2) / max(1 - spread**2, 1e-9)))


def field_on_object(spectra: Spectra, grid: Grid, trial: Trial) -> Grid:
    """The field itself, or the field moved onto an object that lies outside it and far outshines all that is within.

    Within the field, such an object leaves only streaks, and those agree best at a slightly wrong speed.
    """
    detectors = spectra.acquisition.detectors
    bands = [band for band in spectra.bands if not band.is_faint]
    if not bands:
        return grid
    whole = grid_round(detectors.positions, _SURVEY_SIZE)
    band = min(bands, key=lambda band: abs(band.wavelength - _PIXELS_PER_WAVE * whole.spacing))
    views = Views(spectra, band, whole, trial, _PIXELS_PER_WAVE, _facing_weights, sectors=4)
    brightness = energy_of(views.images(trial)).sum(axis=0)
    is_in_columns = np.abs(views.window.x - grid.center[0]) <= grid.half_width
    is_in_rows = np.abs(views.window.y - grid.center[1]) <= grid.half_height
    within = brightness[np.ix_(is_in_rows, is_in_columns)].max(initial=0)
    if brightness.max() <= _OUTSHINES * within:
        return grid
    row, column = np.unravel_index(brightness.argmax(), brightness.shape)
    return replace(grid, center=(float(views.window.x[column]), float(views.window.y[row])))


def has_opposite_views(detectors: Detectors, grid: Grid) -> bool:
    """Whether enough of the lines through the field's middle have detectors at both ends."""
    offsets = as_complex(detectors.positions - grid.center)
    directions = np.exp(1j * np.radians(np.arange(0, 360, 2)))
    angles = np.abs(np.angle(offsets * directions[:, None].conj()))
    is_covered = np.asarray((angles <= _half_angles(detectors, offsets)).any(axis=1))
    return bool((is_covered[:90] & is_covered[90:]).mean() > _OPPOSED_SHARE)


def _half_angles(detectors: Detectors, offsets: Array) -> Array:
    """A little more than half of the angle that each detector stands for."""
    return np.asarray(0.6 * detectors.weights / np.maximum(np.abs(offsets), detectors.weights))


def _facing_weights(detectors: Detectors, window: Grid) -> Array:
    """The detectors' weights. Those that face a gap are left out, since nothing can agree with them."""
    offsets = as_complex(detectors.positions - window.center)
    angles = np.angle(offsets)

    # Several turns, so that the angle opposite each detector has a neighbour on both sides.
    turns = np.sort(np.concatenate([angles - math.tau, angles, angles + math.tau, angles + 2 * math.tau]))
    opposite = angles + math.pi
    after = np.searchsorted(turns, opposite)
    to_nearest = np.minimum(turns[after] - opposite, opposite - turns[after - 1])
    gaps = np.maximum(to_nearest - _half_angles(detectors, offsets), 0)
    leeway = _LEAST_LEEWAY + 0.5 * half_side(window) / np.median(np.abs(offsets))
    facing = np.maximum(1 - (gaps / (2 * leeway)) ** 2, 0) ** 2
    return np.asarray(facing * detectors.weights / detectors.weights.max())
