"""The handles of a `Boundary`, and what dragging them does. The detectors' curve and the regions share these."""

import cmath
import math
from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QMenu

from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.settings import Boundary, with_fields
from neumann_gui.gui.plots import GRAB_PIXELS, Canvas, distance_to_path
from neumann_gui.gui.widgets import add_action

# Takes a function that makes the new boundary, and tells the user if that raises ValueError.
Reshape = Callable[[Callable[[], Boundary]], None]

MAKE_FREE = "Make it a free curve"
CAN_BE_MADE_FREE = ("circle", "ellipse")
_FEWEST_POINTS = {"curve": 4, "polygon": 3}
# A line has a handle at its start, one at its end, and one at the far side of the region before it.
_LINE_START = 0
_LINE_DEPTH = 2


def handles_of(boundary: Boundary) -> list[Point]:
    """The places of the handles in metres. A circle and an ellipse have one at the end of each semi-axis."""
    if boundary.has_points:
        return boundary.control_points()
    if boundary.shape == "line":
        start, end = boundary.control_points()[:2]
        [far_side] = boundary.placed([(0, -boundary.depth / 2 / boundary.radius)])
        return [start, end, far_side]
    semi_axes = [complex(boundary.radius)]
    if boundary.shape == "ellipse":
        rotation = cmath.rect(1, boundary.angle)
        semi_axes = [boundary.radius * rotation, 1j * boundary.second_radius * rotation]
    return [(boundary.x + axis.real, boundary.y + axis.imag) for axis in semi_axes]


def handle_at(canvas: Canvas, boundary: Boundary, place: Point) -> int | None:
    """The index of the handle within the pointer's reach, if there is one."""
    handles = handles_of(boundary)
    nearest = min(range(len(handles)), key=lambda index: math.dist(handles[index], place))
    return nearest if canvas.is_near(handles[nearest], place) else None


def is_on_outline(canvas: Canvas, boundary: Boundary, place: Point) -> bool:
    reach = 0.6 * GRAB_PIXELS * canvas.metres_per_pixel  # Less than for the handles, which lie on it.
    return distance_to_path(place, boundary.curve().sketch) <= reach


def _rounded(length: float, boundary: Boundary) -> float:
    """Rounds to the fourth digit of the radius, which is finer than the mouse and reads well in the panel."""
    return round(length, 3 - math.floor(math.log10(boundary.radius)))


def _carried(point: Point, start: Point, to: Point, boundary: Boundary) -> Point:
    """Where a point ends up that moves as the pointer does, from `start` to `to`."""
    x = point[0] + to[0] - start[0]
    y = point[1] + to[1] - start[1]
    return _rounded(x, boundary), _rounded(y, boundary)


def _relative(boundary: Boundary, place: Point) -> Point:
    """A place in metres as a control point: in radii from the centre, before the boundary is rotated."""
    point = complex(place[0] - boundary.x, place[1] - boundary.y) / cmath.rect(boundary.radius, boundary.angle)
    return point.real, point.imag


def _moved_line(boundary: Boundary, handle: int, to: Point, least: float) -> Boundary:
    """The line with one handle moved. Raises ValueError if that would make it shorter than `least`."""
    start, end = boundary.control_points()[:2]
    if handle == _LINE_DEPTH:
        _, relative_y = _relative(boundary, to)
        depth = boundary.depth / 2 - relative_y * boundary.radius
        return boundary.through(start, end, max(least, depth))
    if handle == _LINE_START:
        start = to
    else:
        end = to
    if math.dist(start, end) <= least:
        raise ValueError("The line's ends would be too close to tell apart. Zoom in to make it shorter.")
    return boundary.through(start, end, boundary.depth)


def _with_handle_at(boundary: Boundary, handle: int, to: Point, least: float) -> Boundary:
    """The boundary with a handle moved to a place. No length may fall below `least`."""
    if boundary.shape == "line":
        return _moved_line(boundary, handle, to, least)
    if boundary.has_points:
        points = list(boundary.points)
        points[handle] = _relative(boundary, to)
        return with_fields(boundary, points=tuple(points))
    semi_axis = complex(*to) - complex(boundary.x, boundary.y)
    length = _rounded(max(abs(semi_axis), least), boundary)
    if boundary.shape == "circle":
        return with_fields(boundary, radius=length)
    if handle == 0:
        return with_fields(boundary, radius=length, angle=_rounded_angle(semi_axis))
    # The second axis is a quarter turn ahead of the first.
    return with_fields(boundary, second_radius=length, angle=_rounded_angle(semi_axis / 1j))


def _rounded_angle(direction: complex) -> float:
    degrees = round(math.degrees(cmath.phase(direction)), 1)
    return math.radians(degrees)


def stretched(boundary: Boundary, handle: int, canvas: Canvas, start: Point, to: Point) -> Boundary:
    """The boundary after a drag of one handle. Raises ValueError if it would cross itself."""
    least = 2 * GRAB_PIXELS * canvas.metres_per_pixel  # Handles that were closer could not be told apart.
    target = _carried(handles_of(boundary)[handle], start, to, boundary)
    return _with_handle_at(boundary, handle, target, least)


def moved(boundary: Boundary, start: Point, to: Point) -> Boundary:
    x, y = _carried((boundary.x, boundary.y), start, to, boundary)
    return with_fields(boundary, x=x, y=y)


def _with_point_near(boundary: Boundary, place: Point) -> tuple[Point, ...]:
    """The control points with one more, which lies on the outline where that is nearest to `place`."""
    outline = boundary.curve().outline
    distances = np.linalg.norm(outline - place, axis=1)
    new_point = _relative(boundary, outline[np.argmin(distances)])
    points = boundary.points

    def distance_to_side_before(index: int) -> float:
        return distance_to_path(new_point, np.array([points[index - 1], points[index]]))

    index = min(range(len(points)), key=distance_to_side_before)
    return (*points[:index], new_point, *points[index:])


def add_point_action(menu: QMenu, canvas: Canvas, boundary: Boundary, place: Point, reshape: Reshape) -> None:
    """Adds an entry that removes the control point at this place, or else adds one there."""
    handle = handle_at(canvas, boundary, place)
    if handle is None:
        more = _with_point_near(boundary, place)
        add_action(menu, "Add a control point here", lambda: reshape(lambda: with_fields(boundary, points=more)))
        return
    fewer = boundary.points[:handle] + boundary.points[handle + 1 :]
    action = add_action(menu, "Remove this control point", lambda: reshape(lambda: with_fields(boundary, points=fewer)))
    action.setEnabled(len(boundary.points) > _FEWEST_POINTS[boundary.shape])
