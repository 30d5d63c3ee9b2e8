"""Searching for the sound speed, the radius or the start time at which a recording is in focus."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import Measurement

from ._bands import Spectra
from ._by_agreement import AgreementSearch
from ._by_sharpness import search_by_sharpness
from ._opposite_views import has_opposite_views
from ._scans import Doubt, Finding, Scan
from ._trials import PLURALS, Trials, Varied

_CURVE_POINTS = 161
_MOST_CANDIDATES = 4
# Candidates differ by at least this share of the range, and score at least the second share of the highest peak.
_CANDIDATE_GAP = 1 / 16
_CANDIDATE_HEIGHT = 0.25

_PICK_UP = "All detectors record the same signal at the same time, as they do with electrical pick-up."
_AGREEMENT_DOUBTS = {
    Doubt.NOTHING_STANDS_OUT: (
        "Opposite views agree no better than by chance. Either the field holds only noise, "
        "or the detectors are too few, or their positions or the sampling rate are far off."
    ),
    Doubt.OUT_OF_RANGE: "Opposite views agree best outside this range. Start from a closer value.",
    Doubt.SEVERAL_PEAKS: "Opposite views agree at several values, as they do on the edges of a disc. Choose by eye.",
    Doubt.DRIFTS: (
        "Coarse and fine detail come into focus at different values, "
        "as they do where the far edge of a round object is faint. Choose by eye."
    ),
    Doubt.TOO_BROAD: "Opposite views agree only on detail that is too coarse or too faint to fix a value.",
}
_SHARPNESS_DOUBTS = {
    Doubt.NOTHING_STANDS_OUT: (
        "With no opposite views, the search needs small bright features, and none stands out from the noise."
    ),
    Doubt.OUT_OF_RANGE: "The image is sharpest outside this range. Start from a closer value.",
    Doubt.SEVERAL_PEAKS: "The image is sharp at several values, as it is where a round object is seen from one side.",
    Doubt.DRIFTS: (
        "Coarse and fine detail are sharp at different values, as they are where a round object is seen from one side."
    ),
    Doubt.TOO_BROAD: (
        "With no opposite views, the search needs small bright features. This image is about as sharp at any value."
    ),
}


@dataclass(frozen=True, eq=False)
class FocusCurve:
    """The scores at rising values, and the value that is in focus, or None if there is no clear one."""

    values: Array
    scores: Array
    best: float | None
    has_opposite_views: bool
    # One to four distinct values within the range that are worth a look, the likeliest first.
    candidates: tuple[float, ...]
    # Why there is no clear focus.
    doubt: str = ""


def autofocus(
    data: Measurement,
    grid: Grid,
    *,
    search: float = 0.08,
    vary: Varied = "sound_speed",
    progress: Progress | None = None,
) -> float:
    """The sound speed, within the share `search` of the data's own, at which the object on `grid` is in focus.

    With `vary`, it is the "radius" of a circular array or the "start_time" instead. The start time is searched as far
    as that share of the way to the object takes. Raises ValueError if there is no clear focus.
    """
    curve = focus_curve(data, grid, search, vary, progress or Progress())
    if curve.best is None:
        low, high = curve.values[[0, -1]]
        raise ValueError(f"There is no clear focus between the {PLURALS[vary]} {low:.4g} and {high:.4g}. {curve.doubt}")
    return curve.best


def focus_curve(data: Measurement, grid: Grid, search: float, vary: Varied, progress: Progress) -> FocusCurve:
    """The search of `autofocus`, with all that the window shows of it. Raises ValueError if the image is blank."""
    trials = Trials(data.acquisition, grid, vary)
    if not 0 < checks.finite("search", search) < 1:
        raise ValueError(f"search must be a share between 0 and 1, not {search:g}.")
    spectra = Spectra(data, grid, progress)
    is_opposed = has_opposite_views(data.acquisition.detectors, grid)
    if not spectra.bands:
        finding = Finding(None, Doubt.NOTHING_STANDS_OUT, [], [])
    elif is_opposed:
        finding = AgreementSearch(spectra, grid, trials, search).run(progress)
    else:
        finding = search_by_sharpness(spectra, grid, trials, search, progress)
    if not spectra.is_mostly_pick_up and not any(scan.height > 0 for scan in finding.scans):
        raise ValueError("There is nothing to focus on: the image is blank. Check the geometry and the units.")

    shifts = np.linspace(-search, search, _CURVE_POINTS)
    curve = Scan(shifts, _mean_scores(finding, shifts))
    candidates = tuple(trials.value(shift) for shift in _candidates(finding, curve, search))
    values = np.array([trials.value(shift) for shift in shifts])
    rising = np.argsort(values)
    best = candidates[0] if finding.doubt is None else None
    doubt = _explanation(finding, trials, spectra.is_mostly_pick_up, is_opposed)
    return FocusCurve(values[rising], curve.scores[rising], best, is_opposed, candidates, doubt)


def _mean_scores(finding: Finding, shifts: Array) -> Array:
    """The mean score of the decisive bands whose scans cover all `shifts`."""
    from scipy.interpolate import CubicSpline

    scans = [scan for scan in finding.decisive_scans if scan.covers(shifts[-1])]
    if not scans:
        scans = [scan for scan in finding.scans if scan.covers(shifts[-1])]
    if not scans:
        return np.zeros_like(shifts)
    scores = [CubicSpline(scan.shifts, scan.scores)(shifts) for scan in scans]
    return np.asarray(np.maximum(np.mean(scores, axis=0), 0))


def _candidates(finding: Finding, curve: Scan, reach: float) -> list[float]:
    """The search's own shifts, the top of the curve, and then the peaks of single bands, highest first."""
    shifts = []
    if finding.shift is not None:
        shifts.append(finding.shift)
    if finding.dot is not None:
        shifts.append(finding.dot)
    if finding.doubt is not None:
        shifts.append(curve.summit(curve.top))
    heights = {}
    for scan in finding.scans:
        for index in scan.peaks():
            heights[scan.summit(index)] = scan.scores[index]
    least_height = _CANDIDATE_HEIGHT * max(heights.values(), default=0)
    high_peaks = [shift for shift, height in heights.items() if height >= least_height]
    shifts.extend(sorted(high_peaks, key=lambda shift: -heights[shift]))

    candidates: list[float] = []
    for shift in shifts:
        is_new = all(abs(shift - taken) > _CANDIDATE_GAP * 2 * reach for taken in candidates)
        if is_new and abs(shift) <= reach:
            candidates.append(shift)
    return candidates[:_MOST_CANDIDATES]


def _explanation(finding: Finding, trials: Trials, is_mostly_pick_up: bool, is_opposed: bool) -> str:
    if finding.doubt is None:
        return ""
    doubts = _AGREEMENT_DOUBTS if is_opposed else _SHARPNESS_DOUBTS
    if finding.doubt is Doubt.NOTHING_STANDS_OUT and is_mostly_pick_up:
        return f"{_PICK_UP} Apart from that, nothing stands out."
    if finding.doubt is Doubt.OUT_OF_RANGE and finding.shift is not None:
        return f"{doubts[finding.doubt]} The likeliest is {trials.value(finding.shift):.4g}."
    return doubts[finding.doubt]
