"""What can be measured in an image with no true one to compare with."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.sources import Scene, to_field

from ._picture import Picture, RegionFigures


def region_box(display: Display, field: core.Grid, size: float = 1) -> Array:
    """The lower left and the upper right corner of the region, enlarged `size` times about its middle."""
    corners = np.sort([to_field(field, corner) for corner in display.region], axis=0)
    return np.asarray(corners if size == 1 else corners.mean(0) + size * (corners - corners.mean(0)))


def pixels_in(box: Array, scene: Scene) -> Array:
    columns, rows = ((axis >= box[0, i]) & (axis <= box[1, i]) for i, axis in enumerate((scene.grid.x, scene.grid.y)))
    return np.asarray(scene.inside & columns & rows[:, None])


def region_figures(image: Array, scene: Scene, display: Display, field: core.Grid) -> RegionFigures | None:
    """The surroundings reach to twice the region's size."""
    region, wider = (pixels_in(region_box(display, field, size), scene) for size in (1, 2))
    within, around = image[region], image[wider & ~region]
    if not within.size:
        return None
    ratio = (within.mean() - around.mean()) / around.std() if around.size and around.std() else math.nan
    return RegionFigures(float(within.mean()), float(within.std()), float(ratio))


def peak_width(distances: Array, values: Array) -> float | None:
    """The full width at half the highest peak, unless the line ends before it has fallen that far on both sides."""
    top = int(values.argmax())
    half = values[top] / 2
    before, after = np.flatnonzero(values[:top] <= half), top + np.flatnonzero(values[top:] <= half)
    if half <= 0 or not len(before) or not len(after):
        return None
    rise, fall = [before[-1], before[-1] + 1], [after[0], after[0] - 1]
    return float(np.interp(half, values[fall], distances[fall]) - np.interp(half, values[rise], distances[rise]))


def width_text(picture: Picture, distances: Array, values: Array) -> str:
    """For images with no true one, whose sharpness is all there is to judge."""
    if picture.scene.truth is not None or picture.is_error:
        return ""
    width = peak_width(distances, 10 ** (values / 20) if picture.decibels else values)
    return "" if width is None else f"FWHM {width * 1e3:.3g} mm"
