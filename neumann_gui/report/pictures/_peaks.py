"""The full width at half maximum of a profile's most prominent peak, above the baseline beside it.

The baseline is the straight line through the peak's two feet. Where those lie depends on the width, so both are found
in turns, starting near the top. A peak that stands on a wider one is therefore measured from that one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

# Profiles have two samples for each pixel.
_PIXEL = 2
_FEWEST_SAMPLES = 9
# A rise of less than this many standard deviations of the noise is taken for noise.
_SIGNIFICANCE = 5
_DEVIATION_PER_MEDIAN = 1.4826
# The first turn looks this share of the prominence below the top, which is past the ripples beside a sharp edge.
_FIRST_DEPTH = 0.12
_MOST_TURNS = 12
# A rise by this share of the peak's height is another peak.
_NEIGHBOUR_SHARE = 0.2
# If the valley before a neighbour is under this share of the height, a like neighbour adds under 2% to the width.
_HIGHEST_VALLEY = 0.25
# Under this share of the largest value, differences are rounding.
_ROUNDING = 1e-6
# A dip is measured in place of a peak if it lies this many times as far from the median.
_DIP_MARGIN = 1.5

_NO_PEAK = "no peak stands out"
_CUT_OFF = "the line ends on the peak"
_OVERLAP = "the peak overlaps another"


class NoWidth(Exception):
    """No width can be measured. The message says why, as a clause."""


@dataclass(frozen=True)
class Peak:
    """Both arrays are [end, (distance, value)]."""

    # The line across the peak, halfway between the baseline and the top.
    half_maximum: Array
    baseline: Array
    is_dip: bool

    @property
    def width(self) -> float:
        return float(self.half_maximum[1, 0] - self.half_maximum[0, 0])


class _Summit(NamedTuple):
    sample: int
    prominence: float


class _Foot(NamedTuple):
    """A point of the baseline. Its place is in samples."""

    place: float
    level: float
    # Whether it is the valley before another peak.
    is_valley: bool = False
    # Whether the line ends before the peak has levelled out.
    is_cut_off: bool = False


def measure_peak(distances: Array, values: Array) -> Peak:
    """Return the most prominent peak or dip of evenly spaced values. Raises NoWidth if it cannot be measured."""
    if len(values) < _FEWEST_SAMPLES:
        raise NoWidth("the line is too short")
    values = values.astype(float)
    is_dip = _has_dip(values)
    sign = -1 if is_dip else 1
    half_maximum, baseline = _measure(sign * values)

    def in_units(points: Array) -> Array:
        places, levels = points.T
        return np.column_stack([np.interp(places, np.arange(len(values)), distances), sign * levels])

    return Peak(in_units(half_maximum), in_units(baseline), is_dip)


def _summits(values: Array) -> list[_Summit]:
    from scipy.signal import find_peaks

    samples, properties = find_peaks(values, prominence=0)
    return list(map(_Summit, samples.tolist(), properties["prominences"].tolist()))


def _most_prominent(values: Array) -> _Summit:
    """Return the most prominent summit. Where there is none, it is the highest end, with no prominence."""
    return max(_summits(values), key=lambda summit: summit.prominence, default=_Summit(int(values.argmax()), 0.0))


def _has_dip(values: Array) -> bool:
    peak = _most_prominent(values)
    dip = _most_prominent(-values)
    median = np.median(values)
    rise = values[peak.sample] - median if peak.prominence else 0
    fall = median - values[dip.sample]
    # The gap between two wide peaks is no dip, and lies no lower than the ends of the line.
    lies_below_ends = min(values[0], values[-1]) - values[dip.sample] > dip.prominence / 4
    return bool(lies_below_ends and dip.prominence > peak.prominence / 2 and fall > _DIP_MARGIN * rise)


def _noise(values: Array) -> float:
    """Return the standard deviation of the noise from pixel to pixel. Slopes and a few peaks do not count."""
    curvature = np.diff(values[::_PIXEL], 2)
    return float(_DEVIATION_PER_MEDIAN * np.median(np.abs(curvature)) / np.sqrt(6))


def _measure(values: Array) -> tuple[Array, Array]:
    """Return the ends of the line at half maximum and of the baseline, each as [end, (sample, value)]."""
    top, prominence = _most_prominent(values)
    noise = _noise(values)
    least_rise = max(_SIGNIFICANCE * noise, _ROUNDING * np.abs(values).max())
    if prominence <= least_rise:
        raise NoWidth(_CUT_OFF if np.ptp(values) > 2 * least_rise else _NO_PEAK)

    samples = np.arange(len(values))
    baseline = np.zeros(len(values))
    # How far below the top the half maximum lies.
    depth = min(max(_FIRST_DEPTH * prominence, least_rise), prominence / 2)
    for _ in range(_MOST_TURNS):
        feet = _feet(values, values - baseline, top, depth, least_rise)
        baseline = _line_through(*feet, samples)
        above = values - baseline
        top = _climb(above, top)
        depth = above[top] / 2
        if 2 * depth <= least_rise:
            raise NoWidth(_NO_PEAK)

    if any(foot.is_cut_off for foot in feet):
        raise NoWidth(_CUT_OFF)
    for foot in feet:
        if foot.is_valley and above[round(foot.place)] > _HIGHEST_VALLEY * above[top]:
            raise NoWidth(_OVERLAP)
    rise, fall = _crossings(above, top, depth)
    valleys = _summits(-above[int(rise) : int(fall) + 2])
    if any(valley.prominence > max(_NEIGHBOUR_SHARE / 2 * above[top], least_rise) for valley in valleys):
        raise NoWidth(_OVERLAP)

    smoothed = _smoothed(above, _edge_length(above, top, depth), noise / above[top])
    top = _climb(smoothed, top)
    half_height = smoothed[top] / 2
    crossings = np.array(_crossings(smoothed, top, half_height))
    places = np.array([foot.place for foot in feet])
    return (
        np.column_stack([crossings, np.interp(crossings, samples, baseline) + half_height]),
        np.column_stack([places, np.interp(places, samples, baseline)]),
    )


def _climb(values: Array, sample: int) -> int:
    """Return the summit that is reached by going uphill from a sample."""
    for step in (-1, 1):
        while 0 <= sample + step < len(values) and values[sample + step] > values[sample]:
            sample += step
    return sample


def _crossings(values: Array, top: int, depth: float) -> tuple[float, float]:
    """Return where, in samples, the values first lie `depth` below the top on its two sides."""
    level = values[top] - depth

    def reach(outward: Array) -> float:
        below = np.flatnonzero(outward <= level)
        if not len(below):
            raise NoWidth(_CUT_OFF)
        first = below[0]
        return float(np.interp(level, outward[[first, first - 1]], [first, first - 1]))

    return top - reach(values[top::-1]), top + reach(values[top:])


def _edge_length(values: Array, top: int, depth: float) -> float:
    """Return the samples that it takes the peak to level out past its half maximum.

    This is about the width for a Gaussian, and much less for a plateau with sharp edges.
    """
    width = np.ptp(_crossings(values, top, depth))
    upper_width = np.ptp(_crossings(values, top, depth / 2))
    return float(max(2 * _PIXEL, min(width, 3.5 * (width - upper_width))))


def _feet(values: Array, above: Array, top: int, depth: float, least_rise: float) -> tuple[_Foot, _Foot]:
    """Return the left and the right foot. `above` is the values less the baseline that is known so far."""
    rise, fall = _crossings(above, top, depth)
    edge = round(_edge_length(above, top, depth))
    neighbour_rise = max(_NEIGHBOUR_SHARE * 2 * depth, least_rise)

    def foot(outward: Array) -> _Foot:
        """Return the foot among these samples, which lead away from the half maximum."""
        near = outward[: 2 * edge + 1]
        rebounds = above[near] - np.minimum.accumulate(above[near])
        if rebounds.max() > neighbour_rise:
            before_neighbour = near[: np.argmax(rebounds > neighbour_rise)]
            valley = before_neighbour[above[before_neighbour].argmin()]
            return _Foot(float(valley), values[valley], is_valley=True)
        flat = near[edge:] if len(near) > edge else near[-1:]
        return _Foot(flat.mean(), float(np.median(values[flat])), is_cut_off=len(near) < 0.7 * edge)

    return foot(np.arange(int(rise), -1, -1)), foot(np.arange(int(np.ceil(fall)), len(values)))


def _line_through(left: _Foot, right: _Foot, samples: Array) -> Array:
    """Return the baseline at each sample. If one foot is a valley, which its neighbour lifts, the lower one counts."""
    lower, higher = sorted((left, right), key=lambda foot: foot.level)
    if higher.is_valley and not lower.is_valley:
        return np.full(len(samples), lower.level)
    slope = (right.level - left.level) / (right.place - left.place)
    return np.asarray(left.level + slope * (samples - left.place))


def _smoothed(values: Array, edge: float, noise_share: float) -> Array:
    """Return the values with less noise, which would lift the top. Short parabolas keep the peak's shape."""
    from scipy.signal import savgol_filter

    window = 2 * round(edge / 3) + 1
    if noise_share < 0.01 or not 5 <= window <= len(values):
        return values
    return np.asarray(savgol_filter(values, window, 2))
