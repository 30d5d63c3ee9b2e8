"""A profile's peak width as it is shown: in words, and as lines on the plot."""

from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

from ._peaks import NoWidth, Peak, measure_peak
from ._profiles import Profile

_MM_PER_METRE = 1e3
# A display in decibels cuts off faint values. Above this share of a peak's height, that would narrow the peak.
_HIGHEST_FLOOR = 0.04


class Width(NamedTuple):
    # The width, or why there is none.
    text: str = ""
    # The line at half maximum and the baseline, each as [point, (distance in mm, value)].
    lines: tuple[Array, ...] = ()


def width_of(profile: Profile) -> Width:
    """Return the width of the profile's peak. It is given only where no true image allows a better measure."""
    picture = profile.picture
    if picture.scene.truth is not None or picture.is_error:
        return Width()
    try:
        return _width_in_decibels(profile) if picture.decibels else _linear_width(profile)
    except NoWidth as reason:
        return Width(f"no FWHM, as {reason}")


def _linear_width(profile: Profile) -> Width:
    peak = measure_peak(profile.distances * _MM_PER_METRE, profile.values)
    return Width(_text(peak), (peak.half_maximum, peak.baseline))


def _width_in_decibels(profile: Profile) -> Width:
    """Measure the amplitudes, and give the lines in decibels."""
    peak = measure_peak(profile.distances * _MM_PER_METRE, 10 ** (profile.values / 20))
    floor = 10 ** (-profile.picture.decibels / 20)
    feet = peak.baseline[:, 1]
    height = 2 * abs(peak.half_maximum[:, 1].mean() - feet.mean())
    if feet.min() < 1.01 * floor and floor > _HIGHEST_FLOOR * height:
        raise NoWidth("the dB range cuts off its foot")
    lines = []
    for start, end in (peak.half_maximum, peak.baseline):
        distances, amplitudes = np.linspace(start, end).T  # A sloping line bends on this axis.
        lines.append(np.column_stack([distances, 20 * np.log10(np.maximum(amplitudes, floor))]))
    return Width(_text(peak), tuple(lines))


def _text(peak: Peak) -> str:
    text = f"FWHM {peak.width:.3g} mm"
    return f"{text} (dip)" if peak.is_dip else text
