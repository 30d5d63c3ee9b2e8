"""What can be measured in an image with no true one to compare with."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.sources import Scene, to_field

from ._picture import RegionFigures

# The surroundings of a region reach to this many times its width and height.
SURROUNDINGS_SIZE = 2


def region_box(display: Display, field: core.Grid, size: float = 1) -> Array:
    """Return the region's lower left and upper right corner in metres, enlarged `size` times about its middle."""
    corners = np.sort([to_field(field, corner) for corner in display.region], axis=0)
    if size == 1:  # Rounding must not move the corners.
        return corners
    middle = corners.mean(0)
    return np.asarray(middle + size * (corners - middle))


def pixels_in(box: Array, scene: Scene) -> Array:
    """Return a mask of the pixels that lie both in the box and inside the boundary."""
    (left, bottom), (right, top) = box
    grid = scene.grid
    columns = (grid.x >= left) & (grid.x <= right)
    rows = (grid.y >= bottom) & (grid.y <= top)
    return np.asarray(scene.inside & columns & rows[:, None])


def region_figures(image: Array, scene: Scene, display: Display, field: core.Grid) -> RegionFigures | None:
    """Return the image's statistics in the region, or None if the region holds no pixel."""
    region = pixels_in(region_box(display, field), scene)
    if not region.any():
        return None
    enlarged_region = pixels_in(region_box(display, field, SURROUNDINGS_SIZE), scene)
    within = image[region]
    around = image[enlarged_region & ~region]
    contrast_to_noise = math.nan
    if around.size and around.std():
        contrast_to_noise = (within.mean() - around.mean()) / around.std()
    return RegionFigures(float(within.mean()), float(within.std()), float(contrast_to_noise))
