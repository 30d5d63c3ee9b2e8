"""Overlays for judging images: the reach, the unseen edges, and the marks of the detectors."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import DETECTOR_COLOUR, PICKED_COLOUR
from neumann_gui.report.drawing import ELEMENT_RIM, UNSEEN_EDGE_COLOUR
from neumann_gui.report.pictures import element_strokes

from ._canvas import GRAB_PIXELS, Canvas, Drag, Overlay

# Detectors closer together than this many screen pixels are drawn as a line.
_CROWDED = 3.0
# How near a click must come, in screen pixels.
_DETECTOR_REACH = 2 * GRAB_PIXELS


class Outline(Overlay):
    """A dashed curve, such as the edge of the region that a short recording covers."""

    def __init__(self) -> None:
        self.points: Array | None = None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if self.points is not None:
            painter.setPen(QPen(DETECTOR_COLOUR, 1, Qt.PenStyle.DashLine))
            painter.drawPolyline(canvas.polygon(self.points))


class UnseenEdges(Overlay):
    """Strokes along the edges that no detector sees."""

    def __init__(self) -> None:
        # As [stroke, end, xy].
        self.strokes: Array | None = None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if self.strokes is None or len(self.strokes) == 0:
            return
        lines = _lines_of(self.strokes, canvas)
        # The dark casing sets the strokes off from any colour map.
        for pen in (QPen(QColor("black"), 2.6), QPen(QColor(UNSEEN_EDGE_COLOUR), 1.4)):
            painter.setPen(pen)
            painter.drawLines(lines)


def _lines_of(strokes: Array, canvas: Canvas) -> list[QLineF]:
    """Strokes [stroke, end, xy] as lines on the screen."""
    ends = canvas.polygon(strokes.reshape(-1, 2))
    return [QLineF(ends.at(index), ends.at(index + 1)) for index in range(0, ends.size(), 2)]


class DetectorMarks(Overlay):
    """Where the detectors are, with flat elements to scale. If `pickable`, a click selects one, which is marked."""

    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, document: Document, *, pickable: bool = False) -> None:
        self._document = document
        self._pickable = pickable
        self.detectors: core.Detectors | None = None
        self._element_width = 0.0
        # Only this many, from the first, are drawn.
        self.shown: int | None = None

    def show_detectors(self, detectors: core.Detectors, element_width: float) -> None:
        self.detectors = detectors
        self._element_width = element_width

    @property
    def numbers(self) -> Array:
        """Each drawn detector's index among all traces, counting those that are left out."""
        recording = self._document.settings.setup.recording
        absent = recording.absent if recording else ()
        count = 0 if self.detectors is None else len(self.detectors)
        return np.setdiff1d(np.arange(count + len(absent)), absent)[:count]

    @property
    def picked(self) -> int:
        """The index, among the drawn detectors, of the selected one. If that is left out, it is its neighbour's."""
        return int(np.abs(self.numbers - self._document.selected_detector).argmin())

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        detectors = self.detectors
        if detectors is None:
            return
        faint = QColor(DETECTOR_COLOUR)
        faint.setAlpha(90)
        painter.setPen(QPen(faint, 1))
        painter.drawPolyline(canvas.polygon(detectors.boundary.sketch))
        pixels_apart = float(np.median(detectors.weights)) / canvas.metres_per_pixel
        painter.setPen(_detector_pen(pixels_apart))
        # About one point for each screen pixel is enough.
        stride = max(1, int(1 / max(pixels_apart, 0.01)))
        painter.drawPoints(canvas.polygon(detectors.positions[: self.shown : stride]))
        if self._element_width >= _CROWDED * canvas.metres_per_pixel:
            self._paint_elements(painter, canvas, detectors)
        if self._pickable:
            picked = detectors.positions[self.picked]
            painter.setPen(QPen(QColor("white"), 1.5))
            painter.setBrush(PICKED_COLOUR)
            painter.drawEllipse(QPointF(canvas.to_screen(picked)), 6, 6)

    def _paint_elements(self, painter: QPainter, canvas: Canvas, detectors: core.Detectors) -> None:
        elements = element_strokes(detectors, self._element_width)
        strokes = elements.ends
        if self.shown is not None:
            strokes = strokes[elements.indices < self.shown]
        if len(strokes) == 0:
            return
        lines = _lines_of(strokes, canvas)
        for ink, thickness in ((QColor(ELEMENT_RIM), 6), (DETECTOR_COLOUR, 4)):
            painter.setPen(QPen(ink, thickness, c=Qt.PenCapStyle.FlatCap))
            painter.drawLines(lines)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        if not self._pickable or self.detectors is None:
            return None
        positions = self.detectors.positions

        def nearest(target: Point) -> int:
            return int(np.linalg.norm(positions - target, axis=1).argmin())

        def select(target: Point) -> None:
            self._document.select_detector(int(self.numbers[nearest(target)]))

        distance = math.dist(positions[nearest(place)], place)
        return select if distance <= _DETECTOR_REACH * canvas.metres_per_pixel else None


def _detector_pen(pixels_apart: float) -> QPen:
    if pixels_apart < _CROWDED:
        # Round points are slow to draw, and in a crowd squares look the same.
        return QPen(DETECTOR_COLOUR, 1.6, c=Qt.PenCapStyle.SquareCap)
    diameter = min(6.0, 0.6 * pixels_apart + 0.6)
    return QPen(DETECTOR_COLOUR, diameter, c=Qt.PenCapStyle.RoundCap)
