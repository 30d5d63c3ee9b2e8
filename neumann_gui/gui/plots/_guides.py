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
from neumann_gui.report.drawing import EDGE_COLOURS, ELEMENT_RIM
from neumann_gui.report.pictures import element_strokes

from ._canvas import GRAB_PIXELS, Canvas, Drag, Overlay, distance_to_path, paint_handles

# Detectors closer together than this many screen pixels are drawn as a line.
_CROWDED = 3.0
# How near a click must come, in screen pixels.
_LINE_REACH = 0.6 * GRAB_PIXELS
_DETECTOR_REACH = 2 * GRAB_PIXELS
# A guide's ends may be dragged this far from the middle, where 1 is the field's edge.
_FARTHEST = 1.5


class _Guide(Overlay):
    """A figure that two points fix, which the display's settings keep."""

    is_shown: Setting[bool]
    ends: Setting[tuple[Point, Point]]
    is_area = False

    def __init__(self, live: LiveResults) -> None:
        self._live = live
        self._document = live.document

    def path(self, first: Point, second: Point) -> Array:
        """The line [point, xy] that is drawn for these two ends."""
        raise NotImplementedError

    def _field(self) -> core.Grid | None:
        """The grid on which the guide lies, or None while the guide is not shown."""
        snapshot = self._live.snapshot
        if snapshot is None or not self.is_shown.of(self._document.settings):
            return None
        return snapshot.results.scene.grid

    def _ends_in_metres(self, field: core.Grid) -> list[Point]:
        return [to_field(field, end) for end in self.ends.of(self._document.settings)]

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        field = self._field()
        if field is None:
            return
        ends = self._ends_in_metres(field)
        if self.is_area:
            painter.setPen(QPen(REGION_COLOUR, 2, Qt.PenStyle.DotLine))
        else:
            painter.setPen(QPen(GUIDE_COLOUR, 1))
            painter.setOpacity(1 if canvas.is_hovered else 0.7)
        painter.drawPolyline(canvas.polygon(self.path(*ends)))
        if canvas.is_hovered:
            paint_handles(painter, canvas, ends, GUIDE_COLOUR)

    def _grabbed_ends(self, canvas: Canvas, ends: list[Point], place: Point) -> list[int]:
        """The indices of the ends that a drag from this place moves: one by its handle, or both by the figure."""
        first, second = ends
        if canvas.is_near(second, place):
            return [1]
        if canvas.is_near(first, place):
            return [0]
        is_between_ends = np.all((np.minimum(first, second) < place) & (place < np.maximum(first, second)))
        is_on_line = distance_to_path(place, self.path(first, second)) <= _LINE_REACH * canvas.metres_per_pixel
        if is_on_line or (self.is_area and is_between_ends):
            return [0, 1]
        return []

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        field = self._field()
        if field is None:
            return None
        ends = self._ends_in_metres(field)
        grabbed = self._grabbed_ends(canvas, ends, place)
        if not grabbed:
            return None

        def drag(target: Point) -> None:
            if target == place:
                return
            moved = np.array(ends)
            moved[grabbed] += np.subtract(target, place)
            relative = np.clip([from_field(field, end) for end in moved], -_FARTHEST, _FARTHEST)
            self._document.edit(self.ends.to(relative.tolist()))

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
        x0, y0 = first
        x1, y1 = second
        return np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)])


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
        # The seen strokes and the missed ones, each [stroke, end, xy].
        self.strokes: tuple[Array, Array] | None = None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if self.strokes is None:
            return
        for strokes, ink in zip(self.strokes, EDGE_COLOURS, strict=True):
            if len(strokes):
                painter.setPen(QPen(QColor(ink), 1))
                painter.drawLines(_lines_of(strokes, canvas))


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
