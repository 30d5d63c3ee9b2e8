"""Searching for the speeds of the water and of the tissue within an outline.

Both speeds shift all sound in much the same way, so they are hard to search one by one. Their mean along the way and
the tissue's excess over the water are nearly independent. The mean is what a search for one speed finds. The excess
shows only in how the chords through the body differ from place to place and from view to view.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Boundary, Grid
from neumann_gui.core.signals import Measurement

from ._bands import Band, Spectra
from ._body import Body, outline_speed_map
from ._by_agreement import AgreementSearch
from ._opposite_views import OppositeViews, chance_level, has_opposite_views
from ._scans import Doubt, Scan
from ._trials import NoWater, Trial, Trials, present_trial

# The mean speed is searched within this share of the water's present one, and until it is known to the second share.
_MEAN_REACH = 0.12
_MEAN_PRECISION = 0.001
# The same two shares for the water's speed, once the tissue's is known.
_WATER_REACH = 0.02
_WATER_PRECISION = 0.0005
# The tissue's excess over the water is searched between these shares. Fat has −3%, and skin and muscle up to 10%.
_LEAST_EXCESS, _MOST_EXCESS = -0.09, 0.15
# From one excess to the next, a chord as long as the body is wide gains this many wavelengths, within these bounds.
_EXCESS_STEP_IN_WAVES = 0.7
_FINEST_EXCESS_STEP, _COARSEST_EXCESS_STEP = 0.005, 0.03
# Once the excess is known, finer bands try this many steps either side of it.
_NEARBY_STEPS = 3
# From one mean speed to the next, the sound moves by this share of a wavelength. It goes at most this many steps.
_MEAN_STEP_IN_WAVES = 0.22
_MOST_MEAN_STEPS = 4
# Bands are used in which the body is between these numbers of wavelengths wide.
_FEWEST_WAVES, _MOST_WAVES = 8, 72
# The average way to a point of the body lies within it for this share of the way to its middle, as in a disc.
_CHORD_SHARE = 0.85
# The true share may differ by this share of itself, and the mean speed by the second number for no reason.
_CHORD_LEEWAY = 0.4
_MEAN_LEEWAY = 0.005
# A band counts if it agrees this far beyond chance. See `chance_level`.
_SPREADS = 4.2
# A peak stands out if the agreement falls on both sides by this share, and by this many times its noise.
_LEAST_FALL = 0.05
_FALL_IN_NOISES = 3.0
# A peak's place is uncertain by the excess that lowers the agreement by this share, and by this share of its noise.
_BIAS_FALL = 0.005
_NOISE_FALL = 0.25
# An answer rests on this many bands, which agree within this many uncertainties, and is this certain.
_FEWEST_BANDS = 2
_LEEWAY = 2.5
_MOST_UNCERTAINTY = 0.008

_NO_OPPOSITE_VIEWS = "The search compares opposite views, and these detectors see the field from one side only."
_NO_MEAN_SPEED = "Opposite views single out no mean speed to start from. Run Autofocus for one speed, to see why."
_FLAT = (
    "Opposite views agree about as well at any speed of the tissue. "
    "That speed shows only in sharp features near the outline and off its middle."
)
_OUT_OF_RANGE = (
    f"Opposite views agree best where the tissue is over {_MOST_EXCESS:.0%} faster or {-_LEAST_EXCESS:.0%} slower "
    "than the water. Check the outline."
)
_DRIFTS = "Coarse and fine detail point to different speeds. Check the outline."


@dataclass(frozen=True)
class TwoSpeeds:
    """The speeds that are in focus. Both are None if there is no clear answer, and `doubt` then says why."""

    water: float | None
    tissue: float | None
    # How well opposite views agree at the best single speed and at the two, in the finest band that has decided.
    agreement_before: float = 0.0
    agreement_after: float = 0.0
    wavelength: float = 0.0
    doubt: str = ""


class _Setting(NamedTuple):
    """The mean speed along the way, and the share by which the tissue is faster than the water."""

    mean_speed: float
    excess: float


@dataclass(frozen=True, eq=False)
class _Profile:
    """One band's best agreement at each excess, with the mean speed that gives it and the noise in it."""

    band: Band
    views: OppositeViews
    scan: Scan
    mean_speeds: Array
    noise: float

    @property
    def excess(self) -> float:
        return self.scan.summit(self.scan.top)

    @property
    def least_fall(self) -> float:
        return max(_LEAST_FALL * self.scan.height, _FALL_IN_NOISES * self.noise)

    @property
    def stands_out(self) -> bool:
        """Whether the agreement falls clearly on both sides of its top, and does not come back."""
        scan = self.scan
        is_high = scan.scores > scan.height - self.least_fall
        high = np.flatnonzero(is_high)
        return bool(not is_high[0] and not is_high[-1] and is_high[high[0] : high[-1]].all())

    @property
    def rises_to_an_end(self) -> bool:
        return self.scan.peaks_at_an_end and self.scan.height - self.scan.scores.min() > 2 * self.least_fall

    @property
    def uncertainty(self) -> float:
        """That of the excess at a peak that stands out."""
        top = self.scan.top
        before, middle, after = self.scan.scores[top - 1 : top + 2]
        fall_in_one_step = middle - (before + after) / 2
        unsure_fall = _BIAS_FALL * middle + _NOISE_FALL * self.noise
        return float((self.scan.shifts[1] - self.scan.shifts[0]) * math.sqrt(unsure_fall / fall_in_one_step))

    def mean_speed_at(self, excess: float) -> float:
        return float(np.interp(excess, self.scan.shifts, self.mean_speeds))


def focus_two_speeds(
    data: Measurement, grid: Grid, outline: Boundary, *, progress: Progress | None = None
) -> tuple[float, float]:
    """The sound speeds of the water and of the tissue within the closed `outline`, at which the object is in focus.

    The acquisition's own speed map is ignored. Raises ValueError if no pair of speeds stands out.
    """
    speeds = search_two_speeds(data, grid, outline, progress or Progress())
    if speeds.water is None or speeds.tissue is None:
        raise ValueError(f"There is no clear focus with two speeds. {speeds.doubt}")
    return speeds.water, speeds.tissue


def search_two_speeds(data: Measurement, grid: Grid, outline: Boundary, progress: Progress) -> TwoSpeeds:
    """The search of `focus_two_speeds`, with all that the window shows of it."""
    body = Body.within(outline)
    acquisition = replace(data.acquisition, speed_map=None)
    _check_outline(outline, acquisition.detectors.boundary, grid)
    if not has_opposite_views(acquisition.detectors, grid):
        return TwoSpeeds(None, None, doubt=_NO_OPPOSITE_VIEWS)

    spectra = Spectra(replace(data, acquisition=acquisition), grid, progress)
    trials = Trials(acquisition, grid, "sound_speed")
    one_speed = AgreementSearch(spectra, grid, trials, _MEAN_REACH).run(progress.part(0, 0.25), _MEAN_PRECISION)
    if one_speed.shift is None or one_speed.doubt not in (None, Doubt.TOO_BROAD):
        return TwoSpeeds(None, None, doubt=_NO_MEAN_SPEED)
    search = _ExcessSearch(spectra, grid, outline, body, trials.value(one_speed.shift))
    return search.run(progress.part(0.25, 1))


def _check_outline(outline: Boundary, array: Boundary, grid: Grid) -> None:
    inside = outline.mask(grid)
    if not inside.any():
        raise ValueError("The outline holds no pixel of the field. Check its place and its unit.")
    if array.is_closed and outline.diameter >= array.diameter:
        raise ValueError("The outline is as wide as the array, and leaves no water. Check its size and its unit.")


class _ExcessSearch:
    """Goes through the bands from coarse to fine, starting from the speed `one_speed` that suits water alone."""

    def __init__(self, spectra: Spectra, grid: Grid, outline: Boundary, body: Body, one_speed: float) -> None:
        self._spectra = spectra
        self._grid = grid
        self._outline = outline
        self._width = outline.diameter
        self._one_speed = one_speed
        self._present = replace(present_trial(spectra.acquisition), body=body)
        positions = self._present.positions
        self._distance = float(np.median(np.hypot(*(positions - outline.center).T)))
        self._tissue_share = _CHORD_SHARE * float(body.shares_of_way(positions, outline.center).mean())

    def run(self, progress: Progress) -> TwoSpeeds:
        bands = [band for band in self._spectra.bands if _FEWEST_WAVES <= self._width / band.wavelength <= _MOST_WAVES]
        profiles: list[_Profile] = []
        clear: list[_Profile] = []
        parts = progress.part(0, 0.7).split([band.wavelength**-2 for band in bands])
        for band, part in zip(bands, parts, strict=True):
            profile = self._profile(band, clear, part)
            if profile is None and profiles:
                break
            if profile is None:
                continue
            profiles.append(profile)
            if profile.stands_out:
                clear.append(profile)

        doubt = _doubt(profiles, clear)
        if doubt:
            return TwoSpeeds(None, None, doubt=doubt)
        setting, _ = _pooled(clear)
        if self._has_strayed(setting):
            return TwoSpeeds(None, None, doubt=_DRIFTS)
        answer, band = self._with_water_focused(self._trial(setting), clear[-1].band, progress.part(0.7, 1))
        views = OppositeViews(self._spectra, band, self._grid, answer)
        before, _ = self._best_mean(band, views, _Setting(self._one_speed, 0.0))
        return TwoSpeeds(answer.sound_speed, answer.body_speed, before, views.agreement(answer), band.wavelength)

    def _with_water_focused(self, trial: Trial, band: Band, progress: Progress) -> tuple[Trial, Band]:
        """The trial with the water's speed that Autofocus finds round its body, and the finest band that shows both.

        `band` is the finest that shows the excess. Those bands can be faint ones, which say little about the
        water. Where Autofocus finds nothing better, `trial` and `band` stand.
        """
        speed_map = outline_speed_map(self._outline, trial.body_speed, trial.sound_speed)
        acquisition = replace(self._spectra.acquisition, sound_speed=trial.sound_speed, speed_map=speed_map)
        try:
            trials = Trials(acquisition, self._grid, "sound_speed")
        except NoWater:
            return trial, band
        search = AgreementSearch(self._spectra, self._grid, trials, _WATER_REACH)
        finding = search.run(progress, _WATER_PRECISION)
        if finding.shift is None or finding.doubt is not None:
            return trial, band
        shared_band = max(band, search.peaks[-1].band, key=lambda band: band.wavelength)
        return replace(trial, sound_speed=trials.value(finding.shift)), shared_band

    def _has_strayed(self, setting: _Setting) -> bool:
        """Whether the mean speed has moved further than the excess explains, as it does toward a disc's dot."""
        explained = _CHORD_LEEWAY * self._tissue_share * abs(setting.excess)
        return abs(setting.mean_speed / self._one_speed - 1) > _MEAN_LEEWAY + explained

    def _profile(self, band: Band, clear: list[_Profile], progress: Progress) -> _Profile | None:
        """The band's profile, near the excess that `clear` ones show. It is None if the band holds only noise."""
        step = _EXCESS_STEP_IN_WAVES * band.wavelength / self._width
        step = min(max(step, _FINEST_EXCESS_STEP), _COARSEST_EXCESS_STEP)
        expected = _Setting(self._one_speed, 0.0)
        excesses = np.linspace(_LEAST_EXCESS, _MOST_EXCESS, 1 + round((_MOST_EXCESS - _LEAST_EXCESS) / step))
        if len(clear) >= _FEWEST_BANDS:
            expected, _ = _pooled(clear)
            excesses = expected.excess + step * np.arange(-_NEARBY_STEPS, _NEARBY_STEPS + 1)
        views = OppositeViews(self._spectra, band, self._grid, self._trial(expected))

        def best_mean(excess: float) -> tuple[float, float]:
            mean_speed = clear[-1].mean_speed_at(excess) if clear else self._one_speed
            return self._best_mean(band, views, _Setting(mean_speed, excess))

        scores, mean_speeds = np.array(parallel.run(best_mean, excesses.tolist(), progress)).T
        scan = Scan(excesses, scores)
        spread = views.spread(self._trial(_Setting(mean_speeds[scan.top], excesses[scan.top])))
        if scan.height <= chance_level(spread, _SPREADS):
            return None
        # Only the part of the images that does not agree is noise, and only half of its power moves a magnitude.
        noise = spread * math.sqrt(max(1 - scan.height**2, 0) / 2)
        return _Profile(band, views, scan, mean_speeds, noise)

    def _best_mean(self, band: Band, views: OppositeViews, start: _Setting) -> tuple[float, float]:
        """The agreement and the mean speed at the nearest peak, which is found by walking uphill."""
        step = start.mean_speed * _MEAN_STEP_IN_WAVES * band.wavelength / self._distance

        def agreement(steps: int) -> float:
            return views.agreement(self._trial(_Setting(start.mean_speed + steps * step, start.excess)))

        scores = {steps: agreement(steps) for steps in (-1, 0, 1)}
        top = max(scores, key=scores.__getitem__)
        while top in (min(scores), max(scores)) and abs(top) < _MOST_MEAN_STEPS:
            further = top + int(np.sign(top) or 1)
            scores[further] = agreement(further)
            top = max(scores, key=scores.__getitem__)
        tried = sorted(scores)
        scan = Scan(start.mean_speed + step * np.array(tried), np.array([scores[steps] for steps in tried]))
        return scan.summit_height(scan.top), scan.summit(scan.top)

    def _trial(self, setting: _Setting) -> Trial:
        water = setting.mean_speed * (1 - self._tissue_share + self._tissue_share / (1 + setting.excess))
        return replace(self._present, sound_speed=water, body_speed=water * (1 + setting.excess))


def _pooled(profiles: list[_Profile]) -> tuple[_Setting, float]:
    """The mean of the peaks, each weighted by its certainty, and the uncertainty of its excess."""
    weights = np.array([profile.uncertainty**-2 for profile in profiles])
    excess = float(np.average([profile.excess for profile in profiles], weights=weights))
    mean_speed = float(np.average([profile.mean_speed_at(excess) for profile in profiles], weights=weights))
    return _Setting(mean_speed, excess), float(weights.sum() ** -0.5)


def _doubt(profiles: list[_Profile], clear: list[_Profile]) -> str:
    """Why the bands give no answer, or "" if they do."""
    if len(clear) < _FEWEST_BANDS:
        # In fine bands, streaks can make a slope too.
        return _OUT_OF_RANGE if profiles and profiles[0].rises_to_an_end else _FLAT
    setting, uncertainty = _pooled(clear)
    if any(abs(profile.excess - setting.excess) > _LEEWAY * profile.uncertainty for profile in clear):
        return _DRIFTS
    return _FLAT if uncertainty > _MOST_UNCERTAINTY else ""
