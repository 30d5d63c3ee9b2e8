"""Overlays for judging images: the profile line, the region, and the marks of the detectors."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.experiment.settings import Setting, paths
from neumann_gui.experiment.sources import from_field, to_field
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.widgets import DETECTOR_COLOUR, GUIDE_COLOUR, PICKED_COLOUR, REGION_COLOUR
from neumann_gui.report.drawing import EDGE_COLOURS

from ._canvas import GRAB_PIXELS, Canvas, Drag, Overlay, distance_to_path, paint_handles

# Detectors closer together than this many screen pixels are drawn as a line.
_CROWDED = 3.0


class _Guide(Overlay):
    """A figure that two points fix, which the display's settings keep."""

    is_shown: Setting[bool]
    ends: Setting[tuple[Point, Point]]
    is_area = False

    def __init__(self, live: LiveResults) -> None:
        self._live, self._document = live, live.document

    def path(self, first: Point, second: Point) -> Array:
        raise NotImplementedError

    def _placed(self) -> tuple[core.Grid, list[Point]] | None:
        settings, snapshot = self._document.settings, self._live.snapshot
        if snapshot is None or not self.is_shown.of(settings):
            return None
        field = snapshot.results.scene.grid
        return field, [to_field(field, point) for point in self.ends.of(settings)]

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if placed := self._placed():
            painter.setOpacity(1 if canvas.is_hovered or self.is_area else 0.7)
            painter.setPen(QPen(REGION_COLOUR, 2, Qt.PenStyle.DotLine) if self.is_area else QPen(GUIDE_COLOUR, 1))
            painter.drawPolyline(canvas.polygon(self.path(*placed[1])))
            if canvas.is_hovered:
                paint_handles(painter, canvas, placed[1], GUIDE_COLOUR)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        if not (placed := self._placed()):
            return None
        field, ends = placed
        moving = [canvas.is_near(end, place) for end in ends]
        if all(moving):
            moving = [False, True]
        elif not any(moving):
            is_within = self.is_area and (np.subtract(place, ends).prod(0) < 0).all()
            reach = 0.6 * GRAB_PIXELS * canvas.metres_per_pixel
            if not is_within and distance_to_path(place, self.path(*ends)) > reach:
                return None
            moving = [True, True]

        def drag(to: Point) -> None:
            if to != place:
                moved = np.array(ends) + np.outer(moving, np.subtract(to, place))
                points = np.clip([from_field(field, end) for end in moved], -1.5, 1.5)
                self._document.edit(self.ends.to(points.tolist()))

        return drag


class ProfileLine(_Guide):
    is_shown = paths.SHOW_PROFILE
    ends = paths.PROFILE

    def path(self, first: Point, second: Point) -> Array:
        return np.array([first, second])


class Region(_Guide):
    is_shown = paths.SHOW_REGION
    ends = paths.REGION
    is_area = True

    def path(self, first: Point, second: Point) -> Array:
        return np.array([first, (second[0], first[1]), second, (first[0], second[1]), first])


class Outline(Overlay):
    """A dashed curve, such as the edge of the region that a short recording covers."""

    def __init__(self) -> None:
        self.points: Array | None = None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if self.points is not None:
            painter.setPen(QPen(DETECTOR_COLOUR, 1, Qt.PenStyle.DashLine))
            painter.drawPolyline(canvas.polygon(self.points))


class SeenEdges(Overlay):
    """Strokes along the edges that the detectors see, and along those that they miss."""

    def __init__(self) -> None:
        self.strokes: tuple[Array, Array] | None = None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        for strokes, ink in zip(self.strokes or (), EDGE_COLOURS, strict=False):
            if len(strokes):
                painter.setPen(QPen(QColor(ink), 1))
                ends = canvas.polygon(strokes.reshape(-1, 2))
                painter.drawLines([QLineF(ends.at(index), ends.at(index + 1)) for index in range(0, ends.size(), 2)])


class DetectorMarks(Overlay):
    """Where the detectors are. If `pickable`, the selected one is marked, and a click selects another."""

    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, document: Document, *, pickable: bool = False) -> None:
        self._document, self._pickable = document, pickable
        self.detectors: core.Detectors | None = None
        # Only this many, from the first, are drawn.
        self.shown: int | None = None

    @property
    def numbers(self) -> Array:
        """Each detector's place among the traces, which keep those that are left out."""
        recording = self._document.settings.setup.recording
        absent = recording.absent if recording else ()
        count = len(self.detectors or ())
        return np.setdiff1d(np.arange(count + len(absent)), absent)[:count]

    @property
    def picked(self) -> int:
        return int(np.abs(self.numbers - self._document.selected_detector).argmin())

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if (detectors := self.detectors) is None:
            return
        faint = QColor(DETECTOR_COLOUR)
        faint.setAlpha(90)
        painter.setPen(QPen(faint, 1))
        painter.drawPolyline(canvas.polygon(detectors.boundary.sketch))
        spacing = float(np.median(detectors.weights)) / canvas.metres_per_pixel
        is_crowded = spacing < _CROWDED
        # Round points are slow to draw, and in a crowd squares look the same.
        cap = Qt.PenCapStyle.SquareCap if is_crowded else Qt.PenCapStyle.RoundCap
        painter.setPen(QPen(DETECTOR_COLOUR, 1.6 if is_crowded else min(6.0, 0.6 * spacing + 0.6), c=cap))
        stride = max(1, int(1 / max(spacing, 0.01)))
        painter.drawPoints(canvas.polygon(detectors.positions[: self.shown : stride]))
        if self._pickable:
            picked = detectors.positions[self.picked]
            painter.setPen(QPen(QColor("white"), 1.5))
            painter.setBrush(PICKED_COLOUR)
            painter.drawEllipse(QPointF(canvas.to_screen(picked)), 6, 6)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        if not self._pickable or self.detectors is None:
            return None
        positions = self.detectors.positions

        def nearest(to: Point) -> int:
            return int(np.argmin(np.hypot(*(positions - to).T)))

        if math.dist(positions[nearest(place)], place) > 2 * GRAB_PIXELS * canvas.metres_per_pixel:
            return None
        return lambda to: self._document.select_detector(int(self.numbers[nearest(to)]))
