"""How the medium is shown: the outlines of its regions, and the tile of its speeds."""

import math
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import Setup
from neumann_gui.experiment.sources import regions_of
from neumann_gui.report.drawing import Scale, SpeedOutline

from ._physics_words import medium_title
from ._picture import Picture
from ._words import joined

# A label stays this share of the field's width from its sides, and of its height from its upper and lower edge.
_LABEL_INSET = np.array([0.15, 0.08])
# A label would hide a region that is narrower than this share of the field, so it goes below.
_SMALL_REGION = 0.4
# The ends of the scale of speeds have this many digits, as the labels of a colour bar do.
_SCALE_DIGITS = 3
# In steps of the last digit. A speed that passes a step by less than this is on it but for rounding.
_ROUNDING = 1e-6


def speed_outlines(setup: Setup, field: core.Grid) -> tuple[SpeedOutline, ...]:
    """The outline of each region in metres, with the speed that it has at the present contrast."""
    outlines = []
    for region in regions_of(setup):
        speed = setup.medium.with_contrast(region.speed, setup.sound_speed)
        points = region.outline.region().sketch
        is_faster = region.speed > setup.sound_speed
        is_small = bool(np.ptp(points[:, 0]) < _SMALL_REGION * 2 * field.half_width)
        outlines.append(SpeedOutline(points, f"{speed:.4g} m/s", _foot(points, field), is_small, is_faster))
    return tuple(outlines)


def _foot(points: Array, field: core.Grid) -> Array:
    """The middle of the outline's lowest part, moved into the field if the outline reaches into that."""
    heights = points[:, 1]
    lowest = points[heights <= heights.min() + 0.01 * np.ptp(heights)]
    foot = np.array([(lowest[:, 0].min() + lowest[:, 0].max()) / 2, heights.min()])
    half_sides = np.array([field.half_width, field.half_height])
    reach = half_sides * (1 - 2 * _LABEL_INSET)
    in_field = np.clip(foot, field.center - reach, field.center + reach)
    return np.asarray(np.clip(in_field, points.min(axis=0), points.max(axis=0)))


def with_outlines(picture: Picture) -> Picture:
    if not picture.shows_medium:
        return picture
    return replace(picture, outlines=speed_outlines(picture.scene.setup, picture.scene.grid))


def as_speed_map(picture: Picture) -> Picture:
    slowest = f"{picture.image.min():.4g}"
    fastest = f"{picture.image.max():.4g}"
    span = f"{slowest} m/s" if slowest == fastest else f"{slowest} to {fastest} m/s"
    details = joined([medium_title(picture.scene.setup), span])
    return replace(picture, details=details, has_own_scale=True, is_speed_map=True)


def speed_scale(speeds: Array) -> Scale:
    """A scale between round speeds that holds all of these. Starting at zero, it would show one flat colour."""
    step = 10.0 ** (math.floor(math.log10(speeds.max())) + 1 - _SCALE_DIGITS)
    low = math.floor(speeds.min() / step + _ROUNDING)
    high = math.ceil(speeds.max() / step - _ROUNDING)
    if low == high:
        return Scale((low - 1) * step, (high + 1) * step, "viridis")
    return Scale(low * step, high * step, "viridis")
