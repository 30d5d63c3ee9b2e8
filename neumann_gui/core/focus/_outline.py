"""Finding a body's outline in a first reconstruction.

The skin is the last bright line before the dark water. So each place is scored by how far it outshines all that lies
further out, and the outline is the closed path round the body's middle with the highest sum.
"""

import math
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array, Point, as_points
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, grid_round, half_side, sample
from neumann_gui.core.signals import Measurement

from ._bands import Spectra
from ._by_agreement import AgreementSearch
from ._opposite_views import has_opposite_views
from ._trials import NoWater, Trial, Trials, present_trial
from ._views import Views, energy_of, plain_weights

_CONTROL_POINTS = 16
# The harmonics of the radius that are kept. More would not pass through so few control points.
_HARMONICS = 6
_DIRECTIONS = 6 * _CONTROL_POINTS
# The speed of the first reconstruction is searched within this share, and until it is known to the second.
_SPEED_REACH = 0.08
_SPEED_PRECISION = 0.002
# A picture is this many times as wide as the field or the body, and its band's wavelength fits this often across it.
_PICTURE_MARGIN = 1.3
_WAVES_ACROSS = 34
_PIXELS_PER_WAVE = 3.0
# Radii are tried at this many steps a wavelength. From one direction to the next, a path may move by the second number.
_STEPS_PER_WAVE = 4
_MOST_MOVE = 3
# What such a move costs for each step squared, in the natural logarithm of the contrast.
_MOVE_COST = 0.03
# The water begins this many wavelengths past the skin. Below this share of the brightest place, all counts as dark.
_SKIN_IN_WAVES = 1.25
_DARKNESS = 0.02
# A body outshines the water by this factor along this share of its outline, and its radius is this many wavelengths.
_LEAST_CONTRAST = 1.5
_LEAST_SHARE = 0.75
_LEAST_RADIUS_IN_WAVES = 4


class _Rim(NamedTuple):
    """A closed path round `center`: its radius and its contrast in each of `_DIRECTIONS`, as one band shows them."""

    center: Point
    radii: Array
    contrasts: Array
    wavelength: float

    @property
    def points(self) -> Array:
        return np.asarray(self.center + self.radii[:, None] * _directions())


def fitted_outline(data: Measurement, grid: Grid, progress: Progress) -> Array:
    """The body's outline as (16, 2) control points for `ClosedCurve.through`, counter-clockwise.

    It is that of the picture through the data's speed map, if they have one. All of it must be in sight of the body's
    middle. Raises ValueError with the cause if the field holds no such body.
    """
    if not has_opposite_views(data.acquisition.detectors, grid):
        raise ValueError("These detectors see the body from one side only, so part of its outline is missing. Draw it.")
    spectra = Spectra(data, grid, progress)
    if all(band.is_faint for band in spectra.bands):
        raise ValueError("There is no outline to fit: the image is blank. Check the geometry and the units.")
    trial = _trial_in_focus(spectra, grid, progress.part(0, 0.7))

    # The second look is in a band that suits the body's own size.
    rough = _rim_in(spectra, grid, trial)
    progress.report(0.85)
    rim = _rim_in(spectra, grid_round(rough.points, grid.size), trial)
    progress.report(1)
    if np.mean(rim.contrasts > _LEAST_CONTRAST) < _LEAST_SHARE:
        raise ValueError(
            "No closed outline stands out from the water. Check that the whole body lies in the field, or draw it."
        )
    if rim.radii.mean() < _LEAST_RADIUS_IN_WAVES * rim.wavelength:
        raise ValueError("The image shows a small feature, but no body round it. Draw the outline.")
    smooth_radii = np.fft.irfft(np.fft.rfft(rim.radii)[: _HARMONICS + 1], _DIRECTIONS)
    smooth = rim._replace(radii=np.maximum(smooth_radii, rim.radii.min()))
    return smooth.points[:: _DIRECTIONS // _CONTROL_POINTS]


def _trial_in_focus(spectra: Spectra, grid: Grid, progress: Progress) -> Trial:
    """The data's settings, with the water's speed in focus if the data single one out."""
    try:
        trials = Trials(spectra.acquisition, grid, "sound_speed")
    except NoWater:
        return present_trial(spectra.acquisition)
    focus = AgreementSearch(spectra, grid, trials, _SPEED_REACH).run(progress, _SPEED_PRECISION)
    if focus.shift is None or focus.doubt is not None:
        return trials.trial(0)
    return trials.trial(focus.shift)


def _directions() -> Array:
    """Unit vectors [direction, (x, y)], counter-clockwise from +x."""
    return as_points(np.exp(1j * math.tau * np.arange(_DIRECTIONS) / _DIRECTIONS))


def _rim_in(spectra: Spectra, field: Grid, trial: Trial) -> _Rim:
    """The likeliest outline in a picture that is a little wider than `field`."""
    from scipy import ndimage

    picture = Grid(field.size, _PICTURE_MARGIN * half_side(field), field.center)
    wanted = 2 * picture.half_width / _WAVES_ACROSS
    bands = [band for band in spectra.bands if not band.is_faint]
    band = min(bands, key=lambda band: abs(math.log(band.wavelength / wanted)))
    views = Views(spectra, band, picture, trial, _PIXELS_PER_WAVE, plain_weights, sectors=4)
    window = views.window
    energy = ndimage.gaussian_filter(energy_of(views.images(trial)).sum(axis=0), _PIXELS_PER_WAVE / 4)
    if not energy.any():
        raise ValueError("There is no outline to fit: the image is blank. Check the geometry and the units.")
    row, column = ndimage.center_of_mass(energy)
    center = (window.x[0] + column * window.spacing, window.y[0] + row * window.spacing)

    radii = np.arange(band.wavelength, 2 * window.half_width, band.wavelength / _STEPS_PER_WAVE)
    # [direction, radius, (x, y)]
    places = center + radii[:, None] * _directions()[:, None]
    brightness = sample(np.sqrt(energy / energy.max()), window, places) + _DARKNESS
    is_seen = sample(views.inside.astype(float), window, places) > 0.99
    contrasts = _contrasts(brightness, is_seen)
    path = _best_closed_path(np.log(contrasts))
    return _Rim(center, radii[path], contrasts[np.arange(_DIRECTIONS), path], band.wavelength)


def _contrasts(brightness: Array, is_seen: Array) -> Array:
    """How many times each place [direction, radius] outshines the brightest one in the water beyond it."""
    skin = round(_SKIN_IN_WAVES * _STEPS_PER_WAVE)
    brightest_beyond = np.maximum.accumulate(brightness[:, ::-1], axis=1)[:, ::-1]
    contrasts = np.ones(brightness.shape)
    # The picture's own rim is no edge of the body.
    contrasts[:, :-skin] = np.where(is_seen[:, skin:], brightness[:, :-skin] / brightest_beyond[:, skin:], 1)
    return contrasts


def _best_closed_path(scores: Array) -> Array:
    """The index of the radius in each direction, on the path with the highest sum of scores[direction, radius].

    It is followed for three turns by dynamic programming. The middle turn does not depend on the ends, and so closes.
    """
    directions, radii = scores.shape
    moves = np.arange(-_MOST_MOVE, _MOST_MOVE + 1)
    # [radius, move]
    origins = np.clip(np.arange(radii)[:, None] + moves, 0, radii - 1)
    totals = np.zeros(radii)
    best_origins = []
    for direction_scores in np.tile(scores, (3, 1)):
        arrivals = totals[origins] - _MOVE_COST * moves**2
        best_origins.append(origins[np.arange(radii), arrivals.argmax(axis=1)])
        totals = arrivals.max(axis=1) + direction_scores
    backward = [int(totals.argmax())]
    for step_origins in reversed(best_origins[1:]):
        backward.append(int(step_origins[backward[-1]]))
    return np.array(backward[::-1][directions : 2 * directions])
