"""What a recording's own data say of its picture, with no true image to compare it with."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import Measurement

from ._bands import Band, Spectra
from ._by_agreement import AgreementSearch
from ._opposite_views import OppositeViews, chance_level, has_opposite_views
from ._scans import Doubt
from ._trials import NoWater, Trials, present_trial

# Chance exceeds its level in about one band of 8000. See `chance_level`.
_SPREADS = 3.0
# The headline is the mean of this many bands, round the wavelength that fits this often across the array.
_HEADLINE_BANDS = 5
_HEADLINE_WAVES = 24
# Other speeds are looked for within this share, and until they are known to the second one.
_REACH = 0.08
_PRECISION = 0.0008
# A clearly better speed differs by this share, and raises the agreement in some band by the second number.
_LEAST_SHIFT = 0.01
_LEAST_GAIN = 0.1


class NoCheck(Enum):
    """Why the data cannot say whether their picture is in focus."""

    # A line or a narrow arc sees the field from one side only.
    NO_OPPOSITE_VIEWS = auto()
    # Opposite views agree no better than by chance, at any speed that was tried.
    NO_AGREEMENT = auto()
    # They do agree, but single out no one speed.
    UNCLEAR = auto()


@dataclass(frozen=True, eq=False)
class Agreement:
    """How well opposite views agree, from 0 to 1, in bands from coarse to fine. Empty bands are left out.

    `chance` is the level that data as loud, but with no object behind them, stay below in each band.
    """

    wavelengths: Array
    values: Array
    chance: Array
    # The mean agreement on detail of middling size.
    headline: float
    # The wavelength down to which views agree beyond chance, or None if they do in no band.
    finest: float | None


def agreement_by_size(data: Measurement, grid: Grid, progress: Progress) -> Agreement | NoCheck:
    """The agreement of opposite views of the field `grid`, at the data's present settings."""
    detectors = data.acquisition.detectors
    if not has_opposite_views(detectors, grid):
        return NoCheck.NO_OPPOSITE_VIEWS
    spectra = Spectra(data, grid, progress)
    bands = [band for band in spectra.bands if not band.is_faint]
    if not bands:
        return NoCheck.NO_AGREEMENT
    present = present_trial(data.acquisition)

    def agreement_and_chance(band: Band) -> tuple[float, float]:
        views = OppositeViews(spectra, band, grid, present)
        return views.agreement(present), chance_level(views.spread(present), _SPREADS)

    values, chance = np.array(parallel.run(agreement_and_chance, bands, progress)).T
    wavelengths = np.array([band.wavelength for band in bands])
    octaves_off = np.abs(np.log2(wavelengths * _HEADLINE_WAVES / detectors.boundary.diameter))
    headline = float(values[np.argsort(octaves_off)[:_HEADLINE_BANDS]].mean())
    return Agreement(wavelengths, values, chance, headline, _end_of_longest_run(wavelengths, values > chance))


def better_sound_speed(data: Measurement, grid: Grid, progress: Progress) -> float | NoCheck | None:
    """A sound speed at which opposite views agree clearly better than at the data's own, or None if there is none."""
    if not has_opposite_views(data.acquisition.detectors, grid):
        return NoCheck.NO_OPPOSITE_VIEWS
    try:
        trials = Trials(data.acquisition, grid, "sound_speed")
    except NoWater:
        return NoCheck.UNCLEAR
    search = AgreementSearch(Spectra(data, grid, progress), grid, trials, _REACH)
    finding = search.run(progress, enough=_PRECISION)
    if finding.doubt is Doubt.NOTHING_STANDS_OUT:
        return NoCheck.NO_AGREEMENT
    if finding.shift is None or finding.doubt in (Doubt.DRIFTS, Doubt.TOO_BROAD):
        return NoCheck.UNCLEAR
    if finding.shift > _REACH:
        return NoCheck.UNCLEAR  # So far above, it is too often the dot of a large disc or ring.
    if abs(finding.shift) < _LEAST_SHIFT:
        return None
    present = trials.trial(0)
    gains = parallel.run(lambda peak: peak.agreement - peak.views.agreement(present), search.peaks, progress.part(1, 1))
    if max(gains) < _LEAST_GAIN:
        return None
    return trials.value(finding.shift)


def _end_of_longest_run(wavelengths: Array, is_beyond_chance: Array) -> float | None:
    """The finest wavelength in the longest run of bands beyond chance, so that a stray band further on is ignored."""
    finest = None
    longest = 0
    length = 0
    for wavelength, is_beyond in zip(wavelengths, is_beyond_chance, strict=True):
        length = length + 1 if is_beyond else 0
        if is_beyond and length >= longest:
            longest = length
            finest = float(wavelength)
    return finest
