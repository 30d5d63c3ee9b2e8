"""Dragging the boundary on the phantom."""

import cmath
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QMenu

from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.projects import shape_changes
from neumann_gui.experiment.settings import OWN_CURVE, Boundary, Change, paths
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.plots import GRAB_PIXELS, Canvas, Drag, Overlay, distance_to_path, paint_handles
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import DETECTOR_COLOUR, add_action

_MAKE_FREE = "Make it a free curve"
_CAN_BE_MADE_FREE = ("circle", "ellipse")
_FEWEST_POINTS = {"curve": 4, "polygon": 3}
# A line has a handle at its start, one at its end, and one at the far side of the region before it.
_LINE_START = 0
_LINE_DEPTH = 2


class Offer(NamedTuple):
    """A button that comes with a hint."""

    text: str
    action: Callable[[], None]


def _handles_of(boundary: Boundary) -> list[Point]:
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


def _handle_at(canvas: Canvas, boundary: Boundary, place: Point) -> int | None:
    """The index of the handle within the pointer's reach, if there is one."""
    handles = _handles_of(boundary)
    nearest = min(range(len(handles)), key=lambda index: math.dist(handles[index], place))
    return nearest if canvas.is_near(handles[nearest], place) else None


def _is_on_outline(canvas: Canvas, boundary: Boundary, place: Point) -> bool:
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


def _moved_line(boundary: Boundary, handle: int, to: Point, least: float) -> Boundary | None:
    """The line with one handle moved, or None if that would make it shorter than `least`."""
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
        return None
    return boundary.through(start, end, boundary.depth)


def _handle_changes(boundary: Boundary, handle: int, to: Point, least: float) -> list[Change]:
    """The changes that move a handle to a place. No length may fall below `least`."""
    if boundary.shape == "line":
        moved = _moved_line(boundary, handle, to, least)
        return [paths.BOUNDARY.to(moved)] if moved else []
    if boundary.has_points:
        points = list(boundary.points)
        points[handle] = _relative(boundary, to)
        return [paths.BOUNDARY_POINTS.to(tuple(points))]
    semi_axis = complex(*to) - complex(boundary.x, boundary.y)
    length = _rounded(max(abs(semi_axis), least), boundary)
    if boundary.shape == "circle":
        return [paths.BOUNDARY_RADIUS.to(length)]
    if handle == 0:
        radius = paths.BOUNDARY_RADIUS
        angle = cmath.phase(semi_axis)
    else:
        radius = paths.BOUNDARY_SECOND_RADIUS
        angle = cmath.phase(semi_axis / 1j)  # The second axis is a quarter turn ahead of the first.
    degrees = round(math.degrees(angle), 1)
    return [radius.to(length), paths.BOUNDARY_ANGLE.to(math.radians(degrees))]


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


class BoundaryHandles(Overlay):
    """Dragging a handle changes the boundary's shape, and dragging its outline moves it."""

    def __init__(self, document: Document, hint: Callable[[str, Offer], None]) -> None:
        self._document = document
        self._hint = hint
        self.is_enabled = True

    @property
    def _boundary(self) -> Boundary | None:
        """The boundary, or None while it cannot be dragged."""
        setup = self._document.settings.setup
        return setup.boundary if self.is_enabled and source_of(setup).is_adjustable else None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if boundary := self._boundary:
            if self._document.is_dragging:  # Ahead of the detectors, which wait for their results.
                painter.setPen(QPen(DETECTOR_COLOUR, 1, Qt.PenStyle.DashLine))
                painter.drawPolyline(canvas.polygon(boundary.curve().sketch))
            paint_handles(painter, canvas, _handles_of(boundary), DETECTOR_COLOUR)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        boundary = self._boundary
        if not boundary:
            return None
        handle = _handle_at(canvas, boundary, place)
        if handle is not None:
            least = 2 * GRAB_PIXELS * canvas.metres_per_pixel  # Handles that were closer could not be told apart.
            return partial(self._drag_handle, boundary, handle, least, place)
        if _is_on_outline(canvas, boundary, place):
            return partial(self._drag_outline, boundary, place)
        return None

    def _drag_handle(self, boundary: Boundary, handle: int, least: float, start: Point, to: Point) -> None:
        if to == start:
            return
        target = _carried(_handles_of(boundary)[handle], start, to, boundary)
        if changes := _handle_changes(boundary, handle, target, least):
            self._edit(*changes)

    def _drag_outline(self, boundary: Boundary, start: Point, to: Point) -> None:
        if to != start:
            x, y = _carried((boundary.x, boundary.y), start, to, boundary)
            self._edit(paths.BOUNDARY_X.to(x), paths.BOUNDARY_Y.to(y))
        elif boundary.shape in _CAN_BE_MADE_FREE:
            offer = Offer(_MAKE_FREE, self._make_free)
            self._hint("Drag the line to move the boundary. A free curve can also be bent.", offer)

    def _edit(self, *changes: Change) -> None:
        """Changes the boundary, and keeps the phantom where it is."""
        frame = self._document.settings.setup.phantom_frame
        self._document.edit(*changes, paths.PHANTOM_FRAME.to(frame))

    def _make_free(self) -> None:
        self._document.edit(*shape_changes(self._document.settings.setup, OWN_CURVE))

    def fill_menu(self, menu: QMenu, canvas: Canvas, place: Point) -> None:
        """Adds what can be done to the boundary at this place to a context menu."""
        boundary = self._boundary
        if not boundary:
            return
        if boundary.shape in _CAN_BE_MADE_FREE:
            add_action(menu, _MAKE_FREE, self._make_free)
        if not boundary.has_points:
            return
        handle = _handle_at(canvas, boundary, place)
        if handle is None:
            add = paths.BOUNDARY_POINTS.to(_with_point_near(boundary, place))
            add_action(menu, "Add a control point here", partial(self._edit, add))
        else:
            points = boundary.points
            remove = paths.BOUNDARY_POINTS.to(points[:handle] + points[handle + 1 :])
            action = add_action(menu, "Remove this control point", partial(self._edit, remove))
            action.setEnabled(len(points) > _FEWEST_POINTS[boundary.shape])
