"""The search for the shift at which opposite views agree, from coarse to fine.

Sound from a disc's far edge crosses the disc and loses its fine detail. In a fine band only near edges are left, and
too high a speed shrinks those to a dot on which opposite views do agree. In a coarse band both edges are there. So
the coarsest band with a clear peak chooses it, and finer bands only refine it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid

from ._bands import Band, Spectra
from ._opposite_views import OppositeViews, chance_level, field_on_object
from ._scans import Doubt, Finding, Scan, shifts_within
from ._trials import Trials

# From one shift to the next, the sound moves by this share of a wavelength. A peak is about four steps wide.
_STEP_IN_WAVES = 0.22
# The true peak may lie beyond the range, with a false one within. So scans go on as far as this, steps allowing.
_WIDE_REACH = 0.35
_WIDE_STEPS = 40
# Bands that need more steps than this to either end of the range can refine a peak, but not choose one.
_MOST_STEPS = 120
# A refining scan goes this many steps either way, or over the whole range if that takes at most the second number.
_NEARBY_STEPS = 8
_CHEAP_STEPS = 16
# Choosing among all shifts needs more evidence than refining does. See `chance_level`.
_SPREADS_TO_CHOOSE = 4.2
_SPREADS_TO_REFINE = 3.0
# Another peak is this many times as high as the dip before it. From this share of the highest, it is a rival.
_RIVAL_RISE = 1.25
_RIVAL_HEIGHT = 0.8
# A true peak has equal side peaks, or a higher one above it. That of a dot has the true one below it, and none above.
_LOPSIDED = 1.6
_LEAST_SIDE_PEAK = 0.12
# A peak's place is uncertain by these shares of a wavelength: always, through noise, and through a peak nearby.
_BIAS_IN_WAVES = 0.012
_NOISE_IN_WAVES = 0.25
_LEAN_IN_WAVES = 0.1
# Two steps from its top, a peak that has no other nearby has fallen to this share.
_FLANK_HEIGHT = 0.8
# Two shifts are the same if they differ by less than this many uncertainties.
_LEEWAY = 3.0
# A finer band's peak refines the shift only if it reaches this share of that band's highest.
_REFINING_HEIGHT = 0.5
# A dot nearby moves a peak by up to this many steps.
_SWAY_IN_STEPS = 1.0
# A first peak that no band has confirmed gives way to one that agrees this many times better.
_OUTDONE = 1.6
# A peak is strong from this share of the best agreement. A strong one this far above the focus is a dot's.
_STRONG_SHARE = 0.25
_DOT_SHIFT = 0.009
# A band tells a disc's focus from its dot if its wavelength is at most this many radii of the disc.
_RESOLVING_RADII = 2.5
# The largest uncertainty of a shift that is still called a focus.
_MOST_UNCERTAINTY = 0.003


class Estimate(NamedTuple):
    """A shift with its standard uncertainty."""

    shift: float
    uncertainty: float

    def is_same_as(self, other: "Estimate") -> bool:
        return abs(self.shift - other.shift) < _LEEWAY * math.hypot(self.uncertainty, other.uncertainty)


@dataclass(frozen=True, eq=False)
class Peak:
    """A place where the views of one band agree better than on either side."""

    band: Band
    views: OppositeViews
    scan: Scan
    estimate: Estimate
    agreement: float


class AgreementSearch:
    """Searches the shifts within `reach`. Afterwards, `peaks` are those that led to the focus, from coarse to fine."""

    def __init__(self, spectra: Spectra, grid: Grid, trials: Trials, reach: float) -> None:
        self._spectra = spectra
        self._grid = field_on_object(spectra, grid, trials.trial(0))
        self._trials = trials
        self._reach = reach
        self._scans: dict[Band, Scan] = {}
        # Why no band has chosen a peak so far.
        self._doubt = Doubt.NOTHING_STANDS_OUT
        # The highest peak of the finest band in which that lies above the focus.
        self._dot: Peak | None = None
        # Whether the coarsest clear peak is a dot's. Finer bands would then show nothing but that dot.
        self._has_met_dot_first = False
        self.peaks: list[Peak] = []

    def run(self, progress: Progress, enough: float = 0.0) -> Finding:
        """Go through the bands, until they hold only noise or the shift's uncertainty is below `enough`."""
        bands = self._spectra.bands
        silent_bands = 0
        for band, part in zip(bands, progress.split([1] * len(bands)), strict=True):
            if not self.peaks:
                self._choose(band, part)
                if self._has_met_dot_first:
                    break
                continue
            has_signal = self._refine(band, part)
            silent_bands = 0 if has_signal else silent_bands + 1
            uncertainty = self._estimate().uncertainty
            if uncertainty < enough or (silent_bands >= 2 and uncertainty < _MOST_UNCERTAINTY):
                break
        progress.report(1)
        scans = list(self._scans.values())
        if not self.peaks:
            return Finding(None, self._doubt, scans, scans)
        decisive_scans = [peak.scan for peak in self.peaks]
        dot = None if self._dot is None else self._dot.estimate.shift
        return Finding(self._estimate().shift, self._final_doubt(), scans, decisive_scans, dot)

    def _estimate(self) -> Estimate:
        return _pooled(self.peaks)

    def _choose(self, band: Band, progress: Progress) -> None:
        """Take the band's highest peak if it is clear."""
        step = self._step(band)
        if self._reach > _MOST_STEPS * step:
            return
        views = OppositeViews(self._spectra, band, self._grid, self._trials.trial(0))
        wide_reach = max(self._reach + 2 * step, min(_WIDE_REACH, _WIDE_STEPS * step))
        scan = self._scan(band, views, shifts_within(wide_reach, step), progress)
        spread = views.spread(self._trials.trial(scan.summit(scan.top)))
        if scan.height <= chance_level(spread, _SPREADS_TO_CHOOSE):
            return
        below = scan.rival_below(_RIVAL_RISE)
        above = scan.rival_above(_RIVAL_RISE)
        least_side_peak = max(_LEAST_SIDE_PEAK * scan.height, chance_level(spread, _SPREADS_TO_REFINE))
        if scan.peaks_at_an_end:
            self._doubt = Doubt.OUT_OF_RANGE
        elif below > max(_LOPSIDED * above, least_side_peak):
            self._doubt = Doubt.SEVERAL_PEAKS
            self._has_met_dot_first = True
        elif max(below, above) > _RIVAL_HEIGHT * scan.height:
            self._doubt = Doubt.SEVERAL_PEAKS
        else:
            self.peaks.append(self._peak(band, views, scan, scan.top, spread))

    def _refine(self, band: Band, progress: Progress) -> bool:
        """Add the band's peak where coarser bands expect one. Returns whether it has any peak beyond chance."""
        expected = self._estimate()
        step = self._step(band)
        if expected.uncertainty > _NEARBY_STEPS * step / _LEEWAY:
            return False
        low = expected.shift - _NEARBY_STEPS * step
        high = expected.shift + _NEARBY_STEPS * step
        if self._reach <= _CHEAP_STEPS * step:
            low = min(low, -self._reach - step)
            high = max(high, self._reach + step)
        views = OppositeViews(self._spectra, band, self._grid, self._trials.trial(expected.shift))
        scan = self._scan(band, views, (low + high) / 2 + shifts_within((high - low) / 2, step), progress)
        spread = views.spread(self._trials.trial(expected.shift))
        chance = chance_level(spread, _SPREADS_TO_REFINE)
        peaks = [self._peak(band, views, scan, index, spread) for index in scan.peaks() if scan.scores[index] > chance]
        if not peaks:
            return False

        highest = peaks[0]
        nearest = min(peaks, key=lambda peak: abs(peak.estimate.shift - expected.shift))
        if len(self.peaks) == 1 and highest.agreement > _OUTDONE * self.peaks[0].agreement:
            self.peaks = [highest]
            return True
        if self._continues(nearest, expected) and nearest.agreement >= _REFINING_HEIGHT * highest.agreement:
            self.peaks.append(nearest)
        if self._is_dot(highest, expected):
            self._dot = highest
        return True

    def _continues(self, peak: Peak, expected: Estimate) -> bool:
        """Whether a finer band's peak is the one that the coarser bands have shown."""
        if self._dot is not None and not self._is_strong(peak):
            return False  # It may be a side peak of the dot's.
        if peak.estimate.is_same_as(expected):
            return True
        # A dot pulls the peak up in one band and down in the next. To take only the first would leave a bias.
        steps_below = (expected.shift - peak.estimate.shift) / self._step(peak.band)
        return self._is_strong(peak) and 0 < steps_below < _SWAY_IN_STEPS

    def _is_dot(self, peak: Peak, expected: Estimate) -> bool:
        if peak.estimate.shift < expected.shift or peak.estimate.is_same_as(expected):
            return False
        if self._dot is None:
            return self._is_strong(peak)
        return peak.agreement > _REFINING_HEIGHT * self._dot.agreement

    def _final_doubt(self) -> Doubt | None:
        shift, uncertainty = self._estimate()
        if self._is_pulled_by_dot(shift) or _creeps_upward(self.peaks):
            return Doubt.DRIFTS
        if self._agrees_as_well_below(shift):
            return Doubt.SEVERAL_PEAKS
        if uncertainty > _MOST_UNCERTAINTY:
            return Doubt.TOO_BROAD
        if abs(shift) > self._reach:
            return Doubt.OUT_OF_RANGE
        return None

    def _is_pulled_by_dot(self, shift: float) -> bool:
        """Whether there is a dot, and the focus shows only in bands that are too coarse to tell the two apart."""
        if self._dot is None:
            return False
        gap = self._dot.estimate.shift - shift
        disc_radius = gap * self._trials.distance
        finest = min(peak.band.wavelength for peak in self.peaks if self._is_strong(peak))
        return gap > _DOT_SHIFT and finest > _RESOLVING_RADII * disc_radius

    def _agrees_as_well_below(self, shift: float) -> bool:
        """Whether some band has its highest peak well below `shift`, and about as high as those that were taken."""
        best_agreement = max(peak.agreement for peak in self.peaks)
        for band, scan in self._scans.items():
            gap = shift - scan.summit(scan.top)
            is_apart = gap > max(_DOT_SHIFT, _SWAY_IN_STEPS * self._step(band))
            if is_apart and scan.height > _RIVAL_HEIGHT * best_agreement:
                return True
        return False

    def _is_strong(self, peak: Peak) -> bool:
        return peak.agreement > _STRONG_SHARE * max(taken.agreement for taken in self.peaks)

    def _step(self, band: Band) -> float:
        return _STEP_IN_WAVES * band.wavelength / self._trials.distance

    def _scan(self, band: Band, views: OppositeViews, shifts: Array, progress: Progress) -> Scan:
        trials = [self._trials.trial(shift) for shift in shifts]
        scan = Scan(shifts, np.array(parallel.run(views.agreement, trials, progress)))
        self._scans[band] = scan
        return scan

    def _peak(self, band: Band, views: OppositeViews, scan: Scan, index: int, spread: float) -> Peak:
        shift = scan.summit(index)
        agreement = float(scan.scores[index])
        noise = spread * math.sqrt(max(1 - agreement**2, 0)) / agreement
        flanks = shift + np.array([-2, 2]) * self._step(band)
        below, above = np.interp(flanks, scan.shifts, scan.scores) / agreement
        lean = abs(above - below) + 2 * max(0, max(above, below) - _FLANK_HEIGHT)
        waves = _BIAS_IN_WAVES + _NOISE_IN_WAVES * noise + _LEAN_IN_WAVES * lean
        if band.is_faint:
            waves *= 2
        return Peak(band, views, scan, Estimate(shift, waves * band.wavelength / self._trials.distance), agreement)


def _pooled(peaks: list[Peak]) -> Estimate:
    """The mean of the peaks' shifts, each weighted by its certainty."""
    weights = np.array([peak.estimate.uncertainty**-2 for peak in peaks])
    shift = np.average([peak.estimate.shift for peak in peaks], weights=weights)
    return Estimate(float(shift), float(weights.sum() ** -0.5))


def _creeps_upward(peaks: list[Peak]) -> bool:
    """Whether the peaks have moved towards a dot in small steps, from coarse to fine."""
    for split in range(1, len(peaks)):
        coarse = _pooled(peaks[:split])
        fine = _pooled(peaks[split:])
        if fine.shift - coarse.shift > _DOT_SHIFT and not fine.is_same_as(coarse):
            return True
    return False
