"""The guides that measure, and that can be dragged on any tile: profile line, region, background and ruler."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.experiment.settings import Display, Setting, paths
from neumann_gui.experiment.sources import from_field, to_field
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import GUIDE_COLOUR, REGION_COLOUR
from neumann_gui.report.drawing import GUIDE_COLOURS
from neumann_gui.report.pictures import background_box, box_outline, region_box, ruler_of

from ._canvas import GRAB_PIXELS, Canvas, Drag, Overlay, distance_to_path, paint_handles

# How near a click must come to a line, in screen pixels.
_LINE_REACH = 0.6 * GRAB_PIXELS
# A guide's ends may be dragged this far from the middle, where 1 is the field's edge.
_FARTHEST = 1.5
_CASING = QColor(0, 0, 0, 190)
_PLATE = QColor(30, 34, 40, 215)
_HATCHING = QColor(150, 150, 150, 110)
_LABEL_FONT_SCALE = 0.85
# In screen pixels: half the length of the ticks at the ruler's ends, and the gap between a line and its label.
_TICK = 5
_LABEL_GAP = 4


class Guide(Overlay):
    """A figure that two points fix, which the display's settings keep."""

    title: str
    is_shown: Setting[bool]
    ends: Setting[tuple[Point, Point]] | Setting[tuple[Point, Point] | None]

    def __init__(self, live: LiveResults) -> None:
        self._live = live
        self._document = live.document

    @property
    def _display(self) -> Display:
        return self._document.settings.display

    def _field(self) -> core.Grid | None:
        """The grid on which the guide lies, or None while the guide is not shown."""
        snapshot = self._live.snapshot
        if snapshot is None or not self.is_shown.of(self._document.settings):
            return None
        return snapshot.results.scene.grid

    def _ends_in_metres(self, field: core.Grid) -> list[Point]:
        return [to_field(field, end) for end in self.ends.of(self._document.settings) or ()]

    def places(self) -> list[Point]:
        """Its two ends in metres. There are none while it is not shown."""
        field = self._field()
        return self._ends_in_metres(field) if field else []

    def move_end(self, index: int, place: Point) -> None:
        field = self._field()
        if field is None:
            return
        ends = [from_field(field, end) for end in self._ends_in_metres(field)]
        ends[index] = from_field(field, place)
        self._document.edit(self.ends.to((ends[0], ends[1])))

    def _paint_figure(self, painter: QPainter, canvas: Canvas, ends: Array, field: core.Grid) -> None:
        raise NotImplementedError

    def _is_on_figure(self, canvas: Canvas, ends: Array, place: Point, field: core.Grid) -> bool:
        """Whether a drag from this place moves the whole guide."""
        return _is_on_path(canvas, ends, place)

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        field = self._field()
        if field is None:
            return
        ends = self._ends_in_metres(field)
        self._paint_figure(painter, canvas, np.array(ends), field)
        if canvas.is_hovered:
            paint_handles(painter, canvas, ends, GUIDE_COLOUR)

    def _grabbed_ends(self, canvas: Canvas, ends: list[Point], place: Point, field: core.Grid) -> list[int]:
        """The indices of the ends that a drag from this place moves: one by its handle, or both by the figure."""
        first, second = ends
        if canvas.is_near(second, place):
            return [1]
        if canvas.is_near(first, place):
            return [0]
        if self._is_on_figure(canvas, np.array(ends), place, field):
            return [0, 1]
        return []

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        field = self._field()
        if field is None:
            return None
        ends = self._ends_in_metres(field)
        grabbed = self._grabbed_ends(canvas, ends, place, field)
        if not grabbed:
            return None
        before = np.array([from_field(field, end) for end in ends])
        # The step is limited, and not each end, so that a guide keeps its size when it is pushed against the limit.
        least_step = np.minimum(-_FARTHEST - before[grabbed].min(0), 0)
        most_step = np.maximum(_FARTHEST - before[grabbed].max(0), 0)
        has_moved = False

        def drag(target: Point) -> None:
            nonlocal has_moved
            if target == place and not has_moved:
                return
            has_moved = True
            step = np.subtract(from_field(field, target), from_field(field, place))
            moved = before.copy()
            moved[grabbed] += np.clip(step, least_step, most_step)
            self._document.edit(self.ends.to(moved.tolist()))

        return drag


class ProfileLine(Guide):
    title = "Profile"
    is_shown = paths.SHOW_PROFILE
    ends = paths.PROFILE

    def _paint_figure(self, painter: QPainter, canvas: Canvas, ends: Array, field: core.Grid) -> None:
        painter.setPen(QPen(GUIDE_COLOUR, 1))
        painter.setOpacity(1 if canvas.is_hovered else 0.7)
        painter.drawPolyline(canvas.polygon(ends))


class Region(Guide):
    title = "Region"
    is_shown = paths.SHOW_REGION
    ends = paths.REGION

    def _paint_figure(self, painter: QPainter, canvas: Canvas, ends: Array, field: core.Grid) -> None:
        painter.setPen(QPen(REGION_COLOUR, 2, Qt.PenStyle.DotLine))
        painter.drawPolyline(canvas.polygon(box_outline(ends)))

    def _is_on_figure(self, canvas: Canvas, ends: Array, place: Point, field: core.Grid) -> bool:
        return _is_in_box(ends, place) or _is_on_path(canvas, box_outline(ends), place)


class Background(Guide):
    """The box against which the contrast-to-noise ratio is taken. It surrounds the region until it is dragged."""

    title = "Background"
    is_shown = paths.SHOW_REGION
    ends = paths.BACKGROUND

    def _field(self) -> core.Grid | None:
        """It is shown only while some picture is measured against it."""
        pictures = self._live.snapshot.pictures if self._live.snapshot else []
        return super()._field() if any(picture.region for picture in pictures) else None

    def _ends_in_metres(self, field: core.Grid) -> list[Point]:
        if self._display.background is None:
            return [(x, y) for x, y in background_box(self._display, field)]
        return super()._ends_in_metres(field)

    def _paint_figure(self, painter: QPainter, canvas: Canvas, ends: Array, field: core.Grid) -> None:
        box = canvas.polygon(ends).boundingRect()
        if canvas.is_hovered:
            self._paint_hatching(painter, box, canvas.polygon(region_box(self._display, field)).boundingRect())
        for pen in (QPen(_CASING, 2), QPen(QColor(GUIDE_COLOURS["background"]), 1, Qt.PenStyle.DashLine)):
            painter.setPen(pen)
            painter.drawRect(box)
        if _is_in_sight(canvas, box):
            _paint_label(painter, canvas, "background", QPointF(box.center().x(), box.top()), QPointF(0, -1))

    def _paint_hatching(self, painter: QPainter, box: QRectF, region: QRectF) -> None:
        """Shows which part counts: the box without the region."""
        area = QPainterPath()
        area.addRect(box)
        area.addRect(box.intersected(region))  # A part that is covered twice is not filled.
        painter.fillPath(area, QBrush(_HATCHING, Qt.BrushStyle.BDiagPattern))

    def _is_on_figure(self, canvas: Canvas, ends: Array, place: Point, field: core.Grid) -> bool:
        if _is_on_path(canvas, box_outline(ends), place):
            return True
        # The surroundings cover much of the image, where a drag should still pan.
        if self._display.background is None:
            return False
        region = region_box(self._display, field)
        is_on_region = _is_in_box(region, place) or _is_on_path(canvas, box_outline(region), place)
        return _is_in_box(ends, place) and not is_on_region


class RulerLine(Guide):
    title = "Ruler"
    is_shown = paths.SHOW_RULER
    ends = paths.RULER

    def _paint_figure(self, painter: QPainter, canvas: Canvas, ends: Array, field: core.Grid) -> None:
        ruler = ruler_of(self._display, field)
        line = QLineF(canvas.to_screen(ruler.start), canvas.to_screen(ruler.end))
        upward_normal = QPointF(-math.sin(ruler.angle), -math.cos(ruler.angle))
        tick = upward_normal * _TICK
        ticks = [QLineF(end - tick, end + tick) for end in (line.p1(), line.p2())]
        for pen in (QPen(_CASING, 3.2), QPen(QColor("white"), 1.4)):
            painter.setPen(pen)
            painter.drawLines([line, *ticks])
        if _is_in_sight(canvas, QRectF(line.p1(), line.p2())):
            _paint_label(painter, canvas, ruler.text, line.center() + tick, upward_normal)


def _is_on_path(canvas: Canvas, path: Array, place: Point) -> bool:
    return distance_to_path(place, path) <= _LINE_REACH * canvas.metres_per_pixel


def _is_in_sight(canvas: Canvas, box: QRectF) -> bool:
    """Whether a box on the screen, which may have no width or no height, touches the canvas."""
    return box.normalized().adjusted(-1, -1, 1, 1).intersects(QRectF(canvas.rect()))


def _is_in_box(corners: Array, place: Point) -> bool:
    return bool(np.all((corners.min(0) < place) & (place < corners.max(0))))


def _paint_label(painter: QPainter, canvas: Canvas, text: str, anchor: QPointF, direction: QPointF) -> None:
    """Paint white words on a dark plate, which lies in this direction from the anchor but stays on the canvas."""
    font = painter.font()
    font.setPointSizeF(_LABEL_FONT_SCALE * canvas.fontInfo().pointSizeF())
    painter.setFont(font)
    flags = int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap)
    plate = painter.boundingRect(QRectF(canvas.rect()).adjusted(4, 0, -4, 0), flags, text).adjusted(-3, 0, 3, 0)
    half_extent = (abs(direction.x()) * plate.width() + abs(direction.y()) * plate.height()) / 2
    plate.moveCenter(anchor + direction * (half_extent + _LABEL_GAP))
    plate.moveLeft(max(0, min(plate.left(), canvas.width() - plate.width())))
    plate.moveTop(max(0, min(plate.top(), canvas.height() - plate.height())))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(_PLATE)
    painter.drawRoundedRect(plate, 3, 3)
    painter.setPen(QColor("white"))
    painter.drawText(plate, flags, text)
