"""What can be measured in an image with no true one to compare with."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.sources import Scene, to_field
from neumann_gui.report.drawing import Ruler

from ._picture import RegionFigures

# The surroundings of a region reach to this many times its width and height.
_SURROUNDINGS_SIZE = 2


def ruler_of(display: Display, field: core.Grid) -> Ruler:
    """Return the ruler in metres."""
    start, end = display.ruler
    return Ruler(to_field(field, start), to_field(field, end))


def region_box(display: Display, field: core.Grid) -> Array:
    """Return the region's lower left and upper right corner in metres."""
    return _box(display.region, field)


def background_box(display: Display, field: core.Grid) -> Array:
    """Return the corners of the background, like `region_box`. The region's pixels never count as background."""
    if display.background is not None:
        return _box(display.background, field)
    region = region_box(display, field)
    middle = region.mean(0)
    return np.asarray(middle + _SURROUNDINGS_SIZE * (region - middle))


def _box(corners: tuple[Point, Point], field: core.Grid) -> Array:
    return np.sort([to_field(field, corner) for corner in corners], axis=0)


def box_outline(box: Array) -> Array:
    """Return the closed line [point, (x, y)] round a box that is given by two opposite corners."""
    (left, bottom), (right, top) = box
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])


def box_mask(box: Array, grid: core.Grid) -> Array:
    (left, bottom), (right, top) = box
    columns = (grid.x >= left) & (grid.x <= right)
    rows = (grid.y >= bottom) & (grid.y <= top)
    return np.asarray(columns & rows[:, None])


def pixels_in(box: Array, scene: Scene) -> Array:
    """Return a mask of the pixels that lie both in the box and inside the boundary."""
    return np.asarray(scene.inside & box_mask(box, scene.grid))


def region_figures(image: Array, scene: Scene, display: Display, field: core.Grid) -> RegionFigures | None:
    """Return the image's statistics in the region, or None if the region holds no pixel."""
    region = pixels_in(region_box(display, field), scene)
    if not region.any():
        return None
    background = pixels_in(background_box(display, field), scene)
    within = image[region]
    around = image[background & ~region]
    contrast_to_noise = math.nan
    remark = ""
    if around.size == 0:
        remark = "lies within the region" if background.any() else "holds no pixel"
    elif around.std() == 0:
        remark = "does not vary"
    else:
        contrast_to_noise = (within.mean() - around.mean()) / around.std()
        if display.background is not None and (background & region).any():
            remark = "leaves out the region"
    return RegionFigures(float(within.mean()), float(within.std()), float(contrast_to_noise), remark)
