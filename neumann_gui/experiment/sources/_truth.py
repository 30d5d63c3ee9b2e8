"""The true image of a setup: its phantom with all that is drawn on it, or a recording's reference."""

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.images import PHANTOMS, Painter, fitting_scale, phantom_support, picture_support
from neumann_gui.experiment.settings import Blob, Phantom, Setup, Stroke

from ._geometry import square_round


def frame_of(setup: Setup) -> core.Grid:
    """The square that the phantom is placed in, and that marks are measured in."""
    return core.Grid(2, *square_round((setup.phantom.frame or setup.boundary).curve()))


def picture_values(phantom: Phantom) -> Array:
    assert phantom.picture is not None
    values = phantom.picture.values
    return values.max() - values if phantom.invert else values


def placement(setup: Setup) -> tuple[Point, float]:
    """The centre and the radius of the phantom, fitted inside its frame."""
    phantom, frame = setup.phantom, frame_of(setup)
    is_picture = phantom.source == "picture"
    support = picture_support(picture_values(phantom)) if is_picture else phantom_support(phantom.source)
    boundary = (phantom.frame or setup.boundary).curve()
    return frame.center, phantom.size * fitting_scale(support, boundary, frame.center, frame.half_width)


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
    painter = Painter(grid, grid.center, grid.half_width)
    painter.picture(values)
    return painter.image


def has_bright_background(values: Array) -> bool:
    """Whether the picture's border is mostly near its largest value."""
    border = (values[[0, -1]].mean() + values[:, [0, -1]].mean()) / 2
    return bool(values.min() >= 0 and border > 0.3 * values.min() + 0.7 * values.max())
