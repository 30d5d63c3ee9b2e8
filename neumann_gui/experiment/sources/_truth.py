"""The true image of a setup: its phantom with all that is drawn on it, or a recording's reference."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point
from neumann_gui._shared.cache import Cache
from neumann_gui.core.geometry import half_side, nearest_on
from neumann_gui.core.images import PHANTOMS, Painter, fitting_scale, phantom_support, picture_support
from neumann_gui.experiment.settings import Blob, Phantom, Setup, Square, Stroke, with_fields

from ._geometry import box_round

# The side of the lattice on which the middle of a region is looked for. It is odd, so that it has a centre.
_LATTICE_SIZE = 41
# The size of the grid on which a whole phantom is compared with the field of view.
_OVERVIEW_SIZE = 201


class Placement(NamedTuple):
    center: Point
    radius: float


def frame_of(setup: Setup) -> core.Grid:
    """The square that the phantom is placed in, and that marks are measured in."""
    box = box_round(setup.phantom_frame.region().outline)
    return core.Grid(2, max(box.half_width, box.half_height), box.center)


def picture_values(phantom: Phantom) -> Array:
    assert phantom.picture is not None
    values = phantom.picture.values
    return values.max() - values if phantom.invert else values


def placement(setup: Setup) -> Placement:
    """Where the phantom lies, and how large it is, once it is fitted inside its frame."""
    phantom = setup.phantom
    frame = frame_of(setup)
    region = setup.phantom_frame.region()
    if phantom.source == "picture":
        support = picture_support(picture_values(phantom))
    else:
        support = phantom_support(phantom.source)
    center = frame.center if region.is_convex else _middle_of(region, frame)
    return Placement(center, phantom.size * fitting_scale(support, region, center, frame.half_width))


def _middle_of(region: core.Boundary, frame: core.Grid) -> Point:
    """The frame's centre, unless another place lies much farther inside the curve."""
    lattice = replace(frame, size=_LATTICE_SIZE)
    points = np.stack(np.meshgrid(lattice.x, lattice.y), axis=-1).reshape(-1, 2)
    _, distances = nearest_on(region.sketch, points)
    depths = np.where(region.mask(lattice).ravel(), distances, 0)
    depth_of_center = depths[len(depths) // 2]
    if depth_of_center > 0.95 * depths.max():
        return frame.center
    return checks.point("The centre", points[depths.argmax()])


@dataclass(frozen=True)
class _Painting:
    """A phantom on a grid. The setup holds nothing but the phantom and its frame."""

    setup: Setup
    grid: core.Grid

    def with_marks(self, marks: tuple[Stroke | Blob, ...]) -> "_Painting":
        phantom = with_fields(self.setup.phantom, marks=marks)
        return replace(self, setup=with_fields(self.setup, phantom=phantom))


def painted_phantom(setup: Setup, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array:
    painting = _Painting(Setup(phantom=setup.phantom, boundary=setup.phantom_frame), grid)
    return cache.call(_painted, painting, progress)


def share_outside_view(setup: Setup, grid: core.Grid, cache: Cache, progress: core.Progress) -> float:
    """The share of the phantom's absolute mass, with all that is drawn on it, that lies outside the grid."""
    phantom = setup.phantom
    # The automatic view holds the frame, and so all that is fitted into it.
    if setup.view.automatic and phantom.size <= 1 and not phantom.marks:
        return 0.0
    overview = _overview_grid(setup)
    magnitudes = np.abs(painted_phantom(setup, overview, cache, progress))
    total = magnitudes.sum()
    if total == 0:
        return 0.0
    left, right, bottom, top = grid.extent
    blur = overview.spacing  # An edge that only touches the view spills over by a pixel.
    columns = (overview.x >= left - blur) & (overview.x <= right + blur)
    rows = (overview.y >= bottom - blur) & (overview.y <= top + blur)
    return float(magnitudes[~(columns & rows[:, None])].sum() / total)


def _overview_grid(setup: Setup) -> core.Grid:
    """A coarse grid that holds the whole phantom and its marks."""
    frame = frame_of(setup)
    # In half-widths of the frame, from its centre.
    reach = 1.0
    if setup.phantom.source != "blank":
        center, radius = placement(setup)
        reach = max(reach, (math.dist(center, frame.center) + radius) / frame.half_width)
    for mark in setup.phantom.marks:
        if mark.value == 0:
            continue
        if isinstance(mark, Stroke):
            reach = max(reach, np.abs(mark.points).max() + mark.radius)
        else:
            reach = max(reach, np.abs(mark.center).max() + max(mark.semi_axes))
    # Rounded up, so that the grid and what is cached on it last while a mark is drawn.
    rounded_reach = math.ceil(4 * reach) / 4
    return core.Grid(_OVERVIEW_SIZE, rounded_reach * frame.half_width, frame.center)


def _painted(painting: _Painting, cache: Cache, progress: core.Progress) -> Array:
    marks = painting.setup.phantom.marks
    if not marks:
        return _paint_base(painting.setup, painting.grid)

    def paint_earlier_marks() -> Array:
        base = cache.call(_painted, painting.with_marks(()), progress)
        return _paint_marks(base, marks[:-1], painting, progress)

    # While a mark is being drawn, the picture of all before it stays in the cache.
    earlier = cache.get((_painted, painting.with_marks(marks[:-1])), paint_earlier_marks)
    return _paint_marks(earlier, marks[-1:], painting, progress)


def _paint_base(setup: Setup, grid: core.Grid) -> Array:
    phantom = setup.phantom
    if phantom.source == "blank":
        return Painter(grid, grid.center, 1).image
    center, radius = placement(setup)
    if phantom.source in PHANTOMS:
        return core.phantom(phantom.source, grid, center=center, radius=radius)
    painter = Painter(grid, center, radius)
    painter.picture(picture_values(phantom))
    return painter.image


def _paint_marks(image: Array, marks: tuple[Stroke | Blob, ...], painting: _Painting, progress: core.Progress) -> Array:
    frame = frame_of(painting.setup)
    painter = Painter(painting.grid, frame.center, frame.half_width, image)
    for mark in marks:
        progress.check()
        if isinstance(mark, Stroke):
            painter.stroke(mark.points, mark.radius, mark.value)
        else:
            painter.ellipse(mark.center, mark.semi_axes, mark.angle, mark.value)
    return painter.image


def square_across(grid: core.Grid) -> Square:
    """The square that has the grid's centre and its longer side."""
    x, y = grid.center
    return Square(x=x, y=y, half_side=half_side(grid))


def paint_reference(values: Array, grid: core.Grid, place: Square | None = None) -> Array:
    """A picture on the grid, with its longer side across `place`, or else across the grid."""
    place = place or square_across(grid)
    painter = Painter(grid, (place.x, place.y), place.half_side)
    painter.picture(values)
    return painter.image


def has_bright_background(values: Array) -> bool:
    """Whether the picture's border is mostly near its largest value."""
    if values.min() < 0:
        return False
    top_and_bottom = values[[0, -1]].mean()
    left_and_right = values[:, [0, -1]].mean()
    bright = values.min() + 0.7 * (values.max() - values.min())
    return bool((top_and_bottom + left_and_right) / 2 > bright)
