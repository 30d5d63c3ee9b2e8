"""The true image of a setup: its phantom with all that is drawn on it, or a recording's reference."""

from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.geometry import half_side, nearest_on
from neumann_gui.core.images import PHANTOMS, Painter, fitting_scale, phantom_support, picture_support
from neumann_gui.experiment.settings import Blob, Phantom, Setup, Stroke

from ._geometry import box_round


def frame_of(setup: Setup) -> core.Grid:
    """The square that the phantom is placed in, and that marks are measured in."""
    half_width, half_height, center = box_round((setup.phantom.frame or setup.boundary).region().outline)
    return core.Grid(2, max(half_width, half_height), center)


def picture_values(phantom: Phantom) -> Array:
    assert phantom.picture is not None
    values = phantom.picture.values
    return values.max() - values if phantom.invert else values


def placement(setup: Setup) -> tuple[Point, float]:
    """The centre and the radius of the phantom, fitted inside its frame."""
    phantom, frame = setup.phantom, frame_of(setup)
    is_picture = phantom.source == "picture"
    support = picture_support(picture_values(phantom)) if is_picture else phantom_support(phantom.source)
    region = (phantom.frame or setup.boundary).region()
    center = frame.center if region.is_convex else _roomiest(region, frame)
    return center, phantom.size * fitting_scale(support, region, center, frame.half_width)


def _roomiest(region: core.Boundary, frame: core.Grid) -> Point:
    """The frame's centre, unless another place lies much farther inside the curve."""
    lattice = replace(frame, size=41)
    points = np.stack(np.meshgrid(lattice.x, lattice.y), axis=-1).reshape(-1, 2)
    room = nearest_on(region.sketch, points)[1] * region.mask(lattice).ravel()
    return (
        frame.center if room[len(room) // 2] > 0.95 * room.max() else checks.point("The centre", points[room.argmax()])
    )


def paint_base(setup: Setup, grid: core.Grid) -> Array:
    phantom = setup.phantom
    if phantom.source == "blank":
        return Painter(grid, grid.center, 1).image
    center, radius = placement(setup)
    if phantom.source in PHANTOMS:
        return core.phantom(phantom.source, grid, center=center, radius=radius)
    painter = Painter(grid, center, radius)
    painter.picture(picture_values(phantom))
    return painter.image


def paint_marks(
    image: Array, marks: tuple[Stroke | Blob, ...], frame: core.Grid, grid: core.Grid, progress: core.Progress
) -> Array:
    painter = Painter(grid, frame.center, frame.half_width, image)
    for mark in marks:
        progress.check()
        if isinstance(mark, Stroke):
            painter.stroke(mark.points, mark.radius, mark.value)
        else:
            painter.ellipse(mark.center, mark.semi_axes, mark.angle, mark.value)
    return painter.image


def paint_reference(values: Array, grid: core.Grid) -> Array:
    painter = Painter(grid, grid.center, half_side(grid))
    painter.picture(values)
    return painter.image


def has_bright_background(values: Array) -> bool:
    """Whether the picture's border is mostly near its largest value."""
    border = (values[[0, -1]].mean() + values[:, [0, -1]].mean()) / 2
    return bool(values.min() >= 0 and border > 0.3 * values.min() + 0.7 * values.max())
