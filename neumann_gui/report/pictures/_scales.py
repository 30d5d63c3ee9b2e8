"""The colour scale of each picture."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neumann_gui.experiment.settings import Display
from neumann_gui.report.drawing import Scale

from ._medium_pictures import speed_scale
from ._picture import Picture

# An image counts as signed when its negative values reach this share of its positive ones.
_SIGNED_SHARE = 0.35
# A reconstruction's range lies between these percentiles, which are taken of at most this many pixels.
_RANGE_PERCENTILES = (0.1, 99.9)
_MOST_PIXELS = 30_000
# A pixel is far off the scale if it is this many spans from the scale's middle. So is an image with this share of them.
_FAR_SPANS = 0.9
_FAR_SHARE = 0.08


def with_scales(pictures: list[Picture], display: Display) -> list[Picture]:
    """Return the pictures with their colour scales. If scales are shared, images have one and errors another."""
    sharing = []
    if display.shared_scale:
        sharing = [picture for picture in pictures if not picture.has_own_scale]
    errors = [picture for picture in sharing if picture.is_error]
    images = [picture for picture in sharing if not picture.is_error]

    shared_scales: dict[Picture, Scale] = {}
    for group in (errors, images):
        if group:
            shared_scales |= dict.fromkeys(group, _shared_scale(group, display))

    scaled = []
    for picture in pictures:
        if picture in shared_scales:
            scale = shared_scales[picture]
            warning = picture.scale_warning
            if not warning and _is_off_scale(picture, scale, display):
                warning = "Off the colour scale"
            scaled.append(replace(picture, scale=scale, scale_warning=warning))
        else:
            scaled.append(replace(picture, scale=_scale([picture], display)))
    return scaled


def _shared_scale(pictures: Sequence[Picture], display: Display) -> Scale:
    for picture in pictures:
        # The true image alone sets the scale, so that it holds still while settings change.
        if picture.is_truth and picture.image.any():
            return _scale([picture], display)
    return _scale(pictures, display)


def _is_off_scale(picture: Picture, scale: Scale, display: Display) -> bool:
    """Return whether much of the picture lies far outside a scale that the user has not adjusted."""
    is_adjusted = display.window != 1 or display.level != 0.5 or display.limits is not None
    if is_adjusted:
        return False
    some_values = picture.image[::3, ::3]  # These are enough for an estimate.
    middle = (scale.low + scale.high) / 2
    is_far = np.abs(some_values - middle) > _FAR_SPANS * (scale.high - scale.low)
    return bool(is_far.mean() > _FAR_SHARE)


def _scale(pictures: Sequence[Picture], display: Display) -> Scale:
    """Return one scale for pictures that are all of one sort: images, errors or decibels."""
    first = pictures[0]
    colours = "gray" if display.colours == "automatic" else display.colours
    if first.is_speed_map:
        return speed_scale(first.image)
    if first.decibels:
        return Scale(-first.decibels, 0.0, "gray" if colours == "diverging" else colours)
    if display.limits and not first.is_error and not first.has_own_scale:
        return Scale(*display.limits, colours)

    ranges = [picture.held_range or value_range(picture) for picture in pictures]
    # A scale always includes zero.
    low = float(np.min(ranges, initial=0))
    high = float(np.max(ranges, initial=0))
    looks_signed = display.colours == "automatic" and _is_signed(first, low, high)
    if first.is_error or colours == "diverging" or looks_signed:
        largest = max(-low, high) or 1.0
        limit = largest * display.window
        return Scale(-limit, limit, "diverging")
    span = (high - low) or 1.0
    middle = low + display.level * span
    half_window = display.window * span / 2
    return Scale(middle - half_window, middle + half_window, colours)


def _is_signed(picture: Picture, low: float, high: float) -> bool:
    if -low > _SIGNED_SHARE * high:
        return True
    # Without their lowest frequencies, reconstructions swing about zero whatever the phantom does.
    source = picture.scene.source
    is_band_limited = source.is_adjustable and source.setup.band.on
    return is_band_limited and (low < 0 or picture.is_truth)


def value_range(picture: Picture) -> tuple[float, float]:
    """Return the lowest and the highest value. A reconstruction's few wildest pixels do not count."""
    if picture.is_truth:
        return float(picture.image.min()), float(picture.image.max())
    values = picture.image[picture.scene.inside]
    if not values.size:
        return 0.0, 0.0
    stride = 1 + values.size // _MOST_PIXELS
    low, high = np.percentile(values[::stride], _RANGE_PERCENTILES)
    if high > low:
        return float(low), float(high)
    return float(values.min()), float(values.max())
