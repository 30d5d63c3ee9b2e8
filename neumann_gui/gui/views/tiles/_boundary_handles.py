"""Dragging the boundary on the phantom."""

import cmath
import math
from collections.abc import Callable
from functools import partial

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

_FREE = "Make it a free curve"
_FEWEST_POINTS = {"curve": 4, "polygon": 3}


def handles_of(boundary: Boundary) -> list[Point]:
    if boundary.has_points:
        return boundary.control_points()
    if boundary.shape == "line":  # Its ends, and the far side of the region before it.
        return [*boundary.control_points()[:2], *boundary.placed([(0, -boundary.depth / 2 / boundary.radius)])]
    arms = [complex(boundary.radius)]
    if boundary.shape == "ellipse":
        arms = [arm * cmath.rect(1, boundary.angle) for arm in (boundary.radius, 1j * boundary.second_radius)]
    return [(boundary.x + arm.real, boundary.y + arm.imag) for arm in arms]


def _relative(boundary: Boundary, place: Point) -> Point:
    point = complex(place[0] - boundary.x, place[1] - boundary.y) / cmath.rect(boundary.radius, boundary.angle)
    return point.real, point.imag


def _moved_line(boundary: Boundary, handle: int, to: Point, least: float) -> Boundary | None:
    start, end = boundary.control_points()[:2]
    if handle == 2:
        return boundary.through(
            start, end, max(least, boundary.depth / 2 - _relative(boundary, to)[1] * boundary.radius)
        )
    start, end = (to, end) if handle == 0 else (start, to)
    if math.dist(start, end) <= least:
        return None
    return boundary.through(start, end, boundary.depth)


class BoundaryHandles(Overlay):
    """A handle changes the shape, and the line itself moves it. The phantom stays where it is."""

    def __init__(self, document: Document, hint: Callable[[str, tuple[str, Callable[[], None]]], None]) -> None:
        self._document, self._hint = document, hint
        self.is_enabled = True

    @property
    def _boundary(self) -> Boundary | None:
        setup = self._document.settings.setup
        return setup.boundary if self.is_enabled and source_of(setup).is_adjustable else None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if boundary := self._boundary:
            if self._document.is_dragging:  # Ahead of the detectors, which wait for their results.
                painter.setPen(QPen(DETECTOR_COLOUR, 1, Qt.PenStyle.DashLine))
                painter.drawPolyline(canvas.polygon(boundary.curve().sketch))
            paint_handles(painter, canvas, handles_of(boundary), DETECTOR_COLOUR)

    def _handle_at(self, canvas: Canvas, boundary: Boundary, place: Point) -> int | None:
        handles = handles_of(boundary)
        index = min(range(len(handles)), key=lambda each: math.dist(handles[each], place))
        return index if canvas.is_near(handles[index], place) else None

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        if not (boundary := self._boundary):
            return None
        index = self._handle_at(canvas, boundary, place)
        reach = 0.6 * GRAB_PIXELS * canvas.metres_per_pixel
        if index is None and distance_to_path(place, boundary.curve().sketch) > reach:
            return None
        held = (boundary.x, boundary.y) if index is None else handles_of(boundary)[index]
        # Four digits of the radius are finer than the mouse, and read well in the panel.
        digits = 3 - math.floor(math.log10(boundary.radius))
        least = 2 * GRAB_PIXELS * canvas.metres_per_pixel

        def drag(to: Point) -> None:
            if to == place:
                if index is None and boundary.shape in ("circle", "ellipse"):
                    self._hint(
                        "Drag the line to move the boundary. A free curve can also be bent.", (_FREE, self._set_free)
                    )
                return
            x, y = (round(start + end - begin, digits) for start, end, begin in zip(held, to, place, strict=True))
            arm = complex(x - boundary.x, y - boundary.y)
            length = round(max(abs(arm), least), digits)
            if index is None:
                self._edit(paths.BOUNDARY_X.to(x), paths.BOUNDARY_Y.to(y))
            elif boundary.shape == "line":
                if moved := _moved_line(boundary, index, (x, y), least):
                    self._edit(paths.BOUNDARY.to(moved))
            elif boundary.has_points:
                points = list(boundary.points)
                points[index] = _relative(boundary, (x, y))
                self._edit(paths.BOUNDARY_POINTS.to(tuple(points)))
            elif boundary.shape == "circle":
                self._edit(paths.BOUNDARY_RADIUS.to(length))
            else:
                semi_axis = paths.BOUNDARY_RADIUS if index == 0 else paths.BOUNDARY_SECOND_RADIUS
                tilt = math.radians(round(math.degrees(cmath.phase(arm / 1j**index)), 1))
                self._edit(semi_axis.to(length), paths.BOUNDARY_ANGLE.to(tilt))

        return drag

    def _edit(self, *changes: Change) -> None:
        frame = self._document.settings.setup.phantom_frame
        self._document.edit(*changes, paths.PHANTOM_FRAME.to(frame))

    def _set_free(self) -> None:
        self._document.edit(*shape_changes(self._document.settings.setup, OWN_CURVE))

    def fill_menu(self, menu: QMenu, canvas: Canvas, place: Point) -> None:
        boundary = self._boundary
        if boundary and boundary.shape in ("circle", "ellipse"):
            add_action(menu, _FREE, self._set_free)
        if not boundary or not boundary.has_points:
            return
        points = boundary.points
        if (index := self._handle_at(canvas, boundary, place)) is not None:
            remove = partial(self._edit, paths.BOUNDARY_POINTS.to(points[:index] + points[index + 1 :]))
            add_action(menu, "Remove this control point", remove).setEnabled(
                len(points) > _FEWEST_POINTS[boundary.shape]
            )
            return
        outline = boundary.curve().outline
        new = _relative(boundary, outline[np.argmin(np.hypot(*(outline - place).T))])
        sides = [np.array([points[each - 1], points[each]]) for each in range(len(points))]
        index = min(range(len(points)), key=lambda each: distance_to_path(new, sides[each]))
        add_action(
            menu,
            "Add a control point here",
            partial(self._edit, paths.BOUNDARY_POINTS.to((*points[:index], new, *points[index:]))),
        )
