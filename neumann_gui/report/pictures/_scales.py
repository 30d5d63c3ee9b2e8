"""The colour scale of each picture."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neumann_gui._shared.arrays import peak
from neumann_gui.experiment.settings import Display
from neumann_gui.report.drawing import Scale

from ._picture import Picture

# An image counts as signed when its negative values reach this share of its positive ones.
_SIGNED_SHARE = 0.35


def with_scales(pictures: list[Picture], display: Display) -> list[Picture]:
    sharing = [picture for picture in pictures if display.shared_scale and not picture.has_own_scale]
    # The true image alone sets the images' scale, so that it holds still while settings change.
    truth = [picture for picture in sharing if picture.tile is None and picture.image.any()]
    groups = {True: [p for p in sharing if p.is_error], False: truth or [p for p in sharing if not p.is_error]}
    scales = {is_error: _scale(group, display) for is_error, group in groups.items() if group}
    return [
        replace(p, scale=scales[p.is_error], is_off_scale=_is_off(p, scales[p.is_error], display))
        if p in sharing
        else replace(p, scale=_scale([p], display))
        for p in pictures
    ]


def _is_off(picture: Picture, scale: Scale, display: Display) -> bool:
    """Whether much of the picture lies far outside a scale that the user has not narrowed."""
    values = picture.image[::3, ::3]
    far = np.abs(values - (scale.low + scale.high) / 2) > 0.9 * (scale.high - scale.low)
    return (display.window, display.level, display.limits) == (1, 0.5, None) and bool(far.mean() > 0.08)


def _range(picture: Picture) -> tuple[float, float]:
    """A reconstruction's range leaves out its few wildest pixels."""
    values = picture.image if picture.tile is None else picture.image[picture.scene.inside]
    if not values.size:
        return 0.0, 0.0
    if picture.tile is None:
        return float(values.min()), float(values.max())
    low, high = np.percentile(values[:: 1 + values.size // 30_000], [0.1, 99.9])
    return (float(low), float(high)) if high > low else (float(values.min()), float(values.max()))


def _scale(pictures: Sequence[Picture], display: Display) -> Scale:
    if decibels := pictures[0].decibels:
        return Scale(-decibels, 0.0, "gray" if display.colours in ("automatic", "diverging") else display.colours)
    if display.limits and not pictures[0].is_error and not pictures[0].has_own_scale:
        return Scale(*display.limits, "gray" if display.colours == "automatic" else display.colours)
    ranges = np.array([_range(picture) for picture in pictures] + [(0, 0)])
    low, high = float(ranges.min()), float(ranges.max())
    source = pictures[0].scene.source
    # Without their lowest frequencies, reconstructions swing about zero whatever the phantom does.
    is_signed = -low > _SIGNED_SHARE * high or (
        source.is_adjustable and source.setup.band.on and (low < 0 or pictures[0].tile is None)
    )
    colours: str = display.colours
    if pictures[0].is_error or colours == "diverging" or (colours == "automatic" and is_signed):
        reach = (peak(ranges) or 1.0) * display.window
        return Scale(-reach, reach, "diverging")
    span = (high - low) or 1.0
    middle, half = low + display.level * span, display.window * span / 2
    return Scale(middle - half, middle + half, "gray" if colours == "automatic" else colours)
