"""The search for the shift at which the image is sharpest, for arrays that have no opposite views.

Sharpness is the kurtosis of the envelope. It finds small bright features, but the near and the far edge of a disc each
shrink to a dot too, on either side of the right speed. So a peak counts only if it has no twin in any band, and if
coarser bands, to which the disc is a point, have theirs at the same place.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid

from ._bands import Band, Spectra
from ._scans import Doubt, Finding, Scan, shifts_within
from ._trials import Trial, Trials
from ._views import Views, energy_of, plain_weights

_PIXELS_PER_WAVE = 3.0
# From one shift to the next, the paths to a point come to disagree by this share of a wavelength.
_STEP_IN_WAVES = 0.1
# A twin may lie beyond the range. So scans go on as far as this, in a number of steps between these two.
_WIDE_REACH = 0.3
_FEWEST_STEPS = 8
_WIDE_STEPS = 20
# Bands that need more steps than this to either end of the range are left out.
_MOST_STEPS = 30
# Even for a distant field, a shift is taken to blur by this share of the way, since the object may be nearer.
_LEAST_BLUR = 0.02
_NOISE_KURTOSIS = 2.0
# A clear peak is this many times as high as chance, and has this contrast.
_ABOVE_CHANCE = 1.8
_CLEAR_CONTRAST = 1.7
# A twin rises above the scan's floor by this share of what the highest peak does. It is this many times as
# high as the dip between the two.
_TWIN_HEIGHT = 0.25
_TWIN_RISE = 1.5
# Another band's peak may lie this many of its steps away, and always by this shift.
_DRIFT_IN_STEPS = 0.9
_HARMLESS_DRIFT = 0.015


class _Effect(NamedTuple):
    """What a shift of 1 does: it moves the image by (x, y), and makes the paths to a point disagree by `blur`."""

    movement: Array
    blur: float


@dataclass(frozen=True, eq=False)
class _Sharpness:
    """One band's scan, with the kurtosis that chance gives and the step between its shifts."""

    scan: Scan
    chance: float
    step: float

    @property
    def shift(self) -> float:
        return self.scan.summit(self.scan.top)

    @property
    def is_beyond_chance(self) -> bool:
        return self.scan.height > _ABOVE_CHANCE * self.chance

    @property
    def contrast(self) -> float:
        """How many times the peak exceeds chance and the usual score on either side. A mere slope has 1."""
        usual_below = np.median(self.scan.scores[: self.scan.top + 1])
        usual_above = np.median(self.scan.scores[self.scan.top :])
        return self.scan.height / float(max(usual_below, usual_above, self.chance))

    @property
    def has_twin(self) -> bool:
        floor = float(np.quantile(self.scan.scores, 0.25))
        rival = max(self.scan.rival_below(_TWIN_RISE), self.scan.rival_above(_TWIN_RISE))
        return rival - floor > _TWIN_HEIGHT * (self.scan.height - floor) and rival > _ABOVE_CHANCE * self.chance


def search_by_sharpness(spectra: Spectra, grid: Grid, trials: Trials, reach: float, progress: Progress) -> Finding:
    effect = _effect_of_shift(trials, grid)
    measured: list[_Sharpness] = []
    for band, part in zip(spectra.bands, progress.split([1] * len(spectra.bands)), strict=True):
        step = min(_STEP_IN_WAVES * band.wavelength / effect.blur, _WIDE_REACH / _FEWEST_STEPS)
        if reach > _MOST_STEPS * step and measured:
            break
        measured.append(_measure(spectra, band, grid, trials, reach, step, effect, part))
        if _has_run_into_noise(measured):
            break
    progress.report(1)

    scans = [sharpness.scan for sharpness in measured]
    beyond_chance = [sharpness for sharpness in measured if sharpness.is_beyond_chance]
    if not beyond_chance:
        return Finding(None, Doubt.NOTHING_STANDS_OUT, scans, scans)
    best = max(beyond_chance, key=lambda sharpness: sharpness.contrast)
    clear = [sharpness for sharpness in beyond_chance if sharpness.contrast >= _CLEAR_CONTRAST]
    return Finding(best.shift, _doubt(best, clear, reach), scans, [best.scan])


def _has_run_into_noise(measured: list[_Sharpness]) -> bool:
    """Whether a coarser band has shown something, and the last two have not."""
    has_signal = [sharpness.is_beyond_chance for sharpness in measured]
    return any(has_signal) and not any(has_signal[-2:])


def _doubt(best: _Sharpness, clear: list[_Sharpness], reach: float) -> Doubt | None:
    if not clear:
        return Doubt.TOO_BROAD
    if any(sharpness.has_twin for sharpness in clear):
        return Doubt.SEVERAL_PEAKS
    for other in clear:
        if abs(other.shift - best.shift) > max(_HARMLESS_DRIFT, _DRIFT_IN_STEPS * other.step):
            return Doubt.DRIFTS
    if abs(best.shift) > reach:
        return Doubt.OUT_OF_RANGE
    return None


def _measure(
    spectra: Spectra,
    band: Band,
    grid: Grid,
    trials: Trials,
    reach: float,
    step: float,
    effect: _Effect,
    progress: Progress,
) -> _Sharpness:
    views = Views(spectra, band, grid, trials.trial(0), _PIXELS_PER_WAVE, plain_weights, sectors=1)

    def trial_at(shift: float) -> Trial:
        # Moving the detectors back keeps the object in the window.
        trial = trials.trial(shift)
        return replace(trial, positions=trial.positions - shift * effect.movement)

    def sharpness_at(shift: float) -> float:
        return _kurtosis(views.images(trial_at(shift)), views.inside)

    wide_reach = max(reach + 2 * step, min(_WIDE_REACH, _WIDE_STEPS * step))
    shifts = shifts_within(wide_reach, step)
    scan = Scan(shifts, np.array(parallel.run(sharpness_at, shifts.tolist(), progress)))
    scrambled = views.scrambled_images(trial_at(scan.summit(scan.top)))
    return _Sharpness(scan, max(_NOISE_KURTOSIS, _kurtosis(scrambled, views.inside)), step)


def _kurtosis(images: Array, inside: Array) -> float:
    """2 for noise, and the more the fewer pixels hold the energy."""
    energy = energy_of(images)
    total = energy.sum()
    if total == 0:
        return 0.0
    return float(((energy / total) ** 2).sum() * np.count_nonzero(inside))


def _effect_of_shift(trials: Trials, grid: Grid) -> _Effect:
    """Split the change in the paths to the field's middle into a movement and a blur, by least squares."""
    nudge = 1e-3
    present = trials.trial(0)
    nudged = trials.trial(nudge)
    offsets = grid.center - present.positions
    distances = np.maximum(np.hypot(*offsets.T), 1e-6 * trials.distance)
    recorded_times = distances / present.sound_speed - present.start_time
    nudged_paths = (recorded_times + nudged.start_time) * nudged.sound_speed
    overshoots = (nudged_paths - np.hypot(*(grid.center - nudged.positions).T)) / nudge * trials.varied_shares
    directions = offsets / distances[:, None]
    movement = np.linalg.lstsq(directions, overshoots, rcond=None)[0]
    blur = float(np.std(overshoots - directions @ movement))
    return _Effect(movement, max(blur, _LEAST_BLUR * trials.distance))
