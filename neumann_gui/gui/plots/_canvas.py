"""A zoomable image in real coordinates, with overlays that can be dragged."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPen, QPolygonF, QResizeEvent, QTextOption
from PySide6.QtWidgets import QWidget

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.geometry import nearest_on
from neumann_gui.experiment.pipeline import State
from neumann_gui.gui.widgets import WARNING, Role, colour, colour_table
from neumann_gui.report.drawing import Scale, round_length
from neumann_gui.report.pictures import Picture, joined

# Called with the mouse's place when the button goes down, and at each move until it comes up.
Drag = Callable[[Point], None]

STALE = "Out of date"
_UNFINISHED = {State.WAITING: "Computing…", State.IMPROVING: "Improving…", State.STOPPED: "Stopped, unfinished"}
GRAB_PIXELS = 8
# Places are in metres, while the view box works in millimetres.
_MM_PER_METRE = 1e3
# The room round a fitted image, as a share of its shorter side.
_MARGIN = 0.025
# On a ground that is lighter than this, of 255, the scale bar is dark.
_LIGHT_GROUND = 140
# The scale bar is about this share of the canvas's width.
_SCALE_BAR_SHARE = 1 / 7
# Past this magnification, pixels are shown as squares.
_SMOOTH_UP_TO = 3


class Overlay:
    """Something drawn over a canvas. Places are in metres."""

    cursor = Qt.CursorShape.SizeAllCursor

    def paint(self, painter: QPainter, canvas: "Canvas") -> None:
        raise NotImplementedError

    def grab(self, canvas: "Canvas", place: Point) -> Drag | None:
        """What a drag from this place would do, or None if the overlay is not there. Asking changes nothing."""
        return None

    def drop(self) -> None:
        """Called when a drag of this overlay ends."""

    def miss(self) -> None:
        """Called when the left button goes down on anything else."""


class _Grab(NamedTuple):
    """The overlay under the mouse, and what dragging it does."""

    overlay: Overlay
    drag: Drag


class Image(pg.ImageItem):  # type: ignore[misc]
    """Values [row, column] in the colours of a scale."""

    def __init__(self) -> None:
        super().__init__(axisOrder="row-major")
        # Only this share of the image, from the right, is drawn.
        self.visible_share = 1.0

    def show_values(self, values: Array, extent: tuple[float, ...], scale: Scale) -> None:
        """Show values over an extent of left, right, bottom and top. Bytes are taken for colour indices."""
        levels = (0, 255) if values.dtype == np.uint8 else (scale.low, scale.high)
        self.setImage(values, autoLevels=False, levels=levels, lut=colour_table(scale.colours))
        left, right, bottom, top = extent
        self.setRect(QRectF(left, bottom, right - left, top - bottom))

    def paint(self, painter: QPainter, *rest: Any) -> None:
        transform = painter.transform()
        magnification = min(abs(transform.m11()), abs(transform.m22()))
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, magnification < _SMOOTH_UP_TO)
        if self.visible_share < 1:
            whole = self.boundingRect()
            painter.setClipRect(whole.adjusted(whole.width() * (1 - self.visible_share), 0, 0, 0))
        super().paint(painter, *rest)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """An image with a scale bar. A "place" is a point of the field in metres, and a "position" one on the screen."""

    hovered = Signal(object)
    pressed = Signal(object)
    double_clicked = Signal()
    menu_requested = Signal(QPoint, object)
    zoomed = Signal(object)
    drag_began = Signal()
    drag_ended = Signal()

    def __init__(self) -> None:
        super().__init__(background=None)
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.setCentralItem(self.box)
        self.image = self.add_image()
        self.overlays: list[Overlay] = []
        # Where the mouse is, over this canvas or a linked one.
        self.pointer: Point | None = None
        self.is_hovered = False
        self.is_dimmed = False
        self.badge = ""  # In the upper left corner.
        self.reservations: list[str] = []  # Under the badge.
        self.readout = ""  # In the lower right corner.
        # Words that take the place of an image that could not be made.
        self.notice = ""
        self.grid: core.Grid | None = None
        self._view: QRectF | None = None
        self._grabbed: _Grab | None = None
        self._ground = QColor("black")
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # The ground changes with the colour scale.
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.box.sigRangeChangedManually.connect(self.report_zoom)

    def add_image(self) -> Image:
        image = Image()
        self.box.addItem(image)
        return image

    def show_image(self, values: Array, grid: core.Grid, scale: Scale, image: Image | None = None) -> None:
        """Show values [row, column] in the canvas's own image, or in one from `add_image`."""
        extent = tuple(edge * _MM_PER_METRE for edge in grid.extent)
        if image is not None:
            image.show_values(values, extent, scale)
            return
        self.image.show_values(values, extent, scale)
        self.grid = grid
        self.show_ground(scale.nothing, scale)

    def show_ground(self, value: float, scale: Scale) -> None:
        """Give all beyond the image the colour of this value, until the next image is shown."""
        self._ground = _colour_at((value - scale.low) / (scale.high - scale.low), scale)

    def fit(self, grid: core.Grid) -> None:
        """Zoom so that the whole grid is in sight."""
        left, right, bottom, top = (edge * _MM_PER_METRE for edge in grid.extent)
        margin = _MARGIN * min(right - left, top - bottom)
        whole = QRectF(left, bottom, right - left, top - bottom)
        self.set_view(whole.adjusted(-margin, -margin, margin, margin))

    def set_view(self, view: QRectF) -> None:
        """Show this rectangle of the field, in mm."""
        if view == self._view:
            return
        self._view = view
        narrowest = min(view.width(), 3 * self._pixel_mm())
        widest = max(8 * view.width(), 1000 * self._pixel_mm())
        self.box.setLimits(minXRange=narrowest, maxXRange=widest)
        self.box.setRange(view, padding=0)

    def _pixel_mm(self) -> float:
        return self.grid.spacing * _MM_PER_METRE if self.grid else 1e-6

    def report_zoom(self) -> None:
        """Emit `zoomed` with the middle of the view, cut to the field's shape, since linked canvases vary in shape."""
        in_sight = self.box.viewRect()
        aspect = self.grid.half_height / self.grid.half_width if self.grid else 1
        width = min(in_sight.width(), in_sight.height() / aspect)
        height = aspect * width
        center = in_sight.center()
        self._view = QRectF(center.x() - width / 2, center.y() - height / 2, width, height)
        self.zoomed.emit(self._view)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        # With a locked aspect, the view box would zoom out a little at each resize.
        if event is not None and self._view is not None:
            self.box.setRange(self._view, padding=0)

    def set_state(self, picture: Picture, *, is_stale: bool, is_preview: bool) -> None:
        """Say in a corner what keeps the picture from being the final one of the present settings."""
        badge = _badge(picture, is_stale=is_stale, is_preview=is_preview)
        is_dimmed = is_stale or not picture.has_image
        if badge == self.badge and is_dimmed == self.is_dimmed and picture.problem == self.notice:
            return
        self.badge = badge
        self.is_dimmed = is_dimmed
        self.notice = picture.problem
        self.redraw()

    def redraw(self) -> None:
        """Paint again. This is not needed after `show_image`, where it would paint everything twice."""
        self.viewport().update()

    @property
    def metres_per_pixel(self) -> float:
        return float(self.box.viewRect().width() / max(self.box.width(), 1) / _MM_PER_METRE)

    def to_screen(self, place: Point) -> QPointF:
        return QPointF(self.box.mapViewToScene(QPointF(place[0] * _MM_PER_METRE, place[1] * _MM_PER_METRE)))

    def polygon(self, places: Array) -> QPolygonF:
        """The positions on the screen of places [point, xy]."""
        self.box.updateMatrix()
        polygon = pg.functions.create_qpolygonf(len(places))
        pg.functions.ndarray_from_qpolygonf(polygon)[:] = places * _MM_PER_METRE
        return QPolygonF(self.box.childGroup.sceneTransform().map(polygon))

    def place_of(self, position: QPointF) -> Point:
        point = self.box.mapSceneToView(position)
        return point.x() / _MM_PER_METRE, point.y() / _MM_PER_METRE

    def is_near(self, first: Point, second: Point) -> bool:
        """Whether two places are close enough on the screen for a click on one to grab the other."""
        return math.dist(first, second) <= GRAB_PIXELS * self.metres_per_pixel

    def _grab(self, place: Point) -> _Grab | None:
        """The topmost overlay that can be dragged from this place."""
        if self.grid is None:
            return None
        for overlay in reversed(self.overlays):
            if drag := overlay.grab(self, place):
                return _Grab(overlay, drag)
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._grabbed:
            return
        place = self.place_of(event.position())
        if event.button() == Qt.MouseButton.LeftButton:
            self.pressed.emit(place)
            grabbed = self._grab(place)
            for overlay in self.overlays:
                if grabbed is None or overlay is not grabbed.overlay:
                    overlay.miss()
            if grabbed:
                self._grabbed = grabbed
                self.drag_began.emit()
                grabbed.drag(place)
                return
        if event.button() != Qt.MouseButton.RightButton:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = self.place_of(event.position())
        self.is_hovered = True
        if self._grabbed:
            self._grabbed.drag(place)
        elif event.buttons():
            super().mouseMoveEvent(event)
        else:
            grabbed = self._grab(place)
            self.viewport().setCursor(grabbed.overlay.cursor if grabbed else Qt.CursorShape.CrossCursor)
        self.pointer = place
        self.hovered.emit(place)
        self.redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._grabbed:
            super().mouseReleaseEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._end_drag()

    def _end_drag(self) -> None:
        if grabbed := self._grabbed:
            self._grabbed = None
            grabbed.overlay.drop()
            self.drag_ended.emit()

    def hideEvent(self, event: QEvent) -> None:
        self._end_drag()
        super().hideEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._grab(self.place_of(event.position())):
            self.mousePressEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.double_clicked.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not self._grabbed:
            self.menu_requested.emit(event.globalPos(), self.place_of(QPointF(event.pos())))

    def leaveEvent(self, event: QEvent) -> None:
        self.is_hovered = False
        self.pointer = None
        self.hovered.emit(None)
        self.redraw()

    def keyPressEvent(self, event: QEvent) -> None:
        """Keys are left to the window."""
        event.ignore()

    def dragEnterEvent(self, event: QEvent) -> None:
        """Dropped files are left to the window."""
        event.ignore()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, self._ground)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        if self.grid is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        if self.notice:
            self._paint_notice(painter)
            return
        if self.is_dimmed:
            veil(painter, self)
        for overlay in self.overlays:
            painter.save()
            overlay.paint(painter, self)
            painter.restore()
        self._paint_scale_bar(painter)
        badges = joined([self.badge, *self.reservations], "\n")
        tag(painter, self, badges, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        tag(painter, self, self.readout, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom)

    def _paint_notice(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), colour(self, Role.Base))
        painter.setPen(colour(self, WARNING))
        wrapping = QTextOption(Qt.AlignmentFlag.AlignCenter)
        wrapping.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        painter.drawText(QRectF(self.rect()).adjusted(8, 4, -8, -4), self.notice, wrapping)

    def _paint_scale_bar(self, painter: QPainter) -> None:
        mm_per_pixel = self.metres_per_pixel * _MM_PER_METRE
        length_mm = round_length(mm_per_pixel * max(self.width(), 50) * _SCALE_BAR_SHARE)
        is_light = self._ground.lightness() > _LIGHT_GROUND
        ink = QColor("#202020" if is_light else "#f0f0f0")
        plate = QColor(255, 255, 255, 190) if is_light else QColor(0, 0, 0, 170)
        font = painter.font()
        font.setPointSizeF(0.8 * self.fontInfo().pointSizeF())
        painter.save()
        painter.setFont(font)
        start = QPointF(7, self.height() - 7)
        label = f"{length_mm:g} mm"
        length = length_mm / mm_per_pixel
        # The plate keeps the bar legible where the image is as bright as the ink.
        width = max(length, painter.fontMetrics().horizontalAdvance(label))
        height = painter.fontMetrics().ascent() + 4
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(plate)
        painter.drawRoundedRect(QRectF(start.x(), start.y() - height, width, height).adjusted(-4, -1, 4, 4), 3, 3)
        painter.setPen(QPen(ink, 2, c=Qt.PenCapStyle.FlatCap))
        painter.drawLine(start, start + QPointF(length, 0))
        painter.drawText(start - QPointF(0, 4), label)
        painter.restore()


def _colour_at(share: float, scale: Scale) -> QColor:
    level = int(np.clip(256 * share, 0, 255))
    return QColor(*colour_table(scale.colours)[level].tolist())


def _badge(picture: Picture, *, is_stale: bool, is_preview: bool) -> str:
    """The most urgent reservation about a picture. It is empty if there is none."""
    if is_stale:
        return STALE
    if picture.state in _UNFINISHED:
        return _UNFINISHED[picture.state]
    if is_preview:
        return "Preview"
    return joined([picture.guess_badge, picture.scale_warning], "\n")


def veil(painter: QPainter, widget: QWidget) -> None:
    """Dim the whole widget, to show that its picture is not current."""
    haze = colour(widget, Role.Window)
    haze.setAlpha(130)
    painter.fillRect(widget.rect(), haze)


def tag(painter: QPainter, widget: QWidget, text: str, corner: Qt.AlignmentFlag) -> None:
    """Paint white text on a dark plate, in a corner of the widget."""
    if text:
        flags = int(corner | Qt.TextFlag.TextWordWrap)
        plate = painter.boundingRect(QRectF(widget.rect()).adjusted(9, 6, -9, -6), flags, text)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(30, 34, 40, 215))
        painter.drawRoundedRect(plate.adjusted(-5, -2, 5, 2), 4, 4)
        painter.setPen(QColor("white"))
        painter.drawText(plate.adjusted(0, 0, 1, 0), flags, text)


def paint_handles(painter: QPainter, canvas: Canvas, places: list[Point], rim: QColor) -> None:
    painter.setPen(QPen(rim, 1.5))
    painter.setBrush(QColor("white"))
    radius = 4.5 if canvas.is_hovered else 3
    for place in places:
        painter.drawEllipse(canvas.to_screen(place), radius, radius)


def distance_to_path(place: Point, path: Array) -> float:
    """The distance from a place to the nearest segment of a path [point, xy]."""
    _, distances = nearest_on(path, np.array([place]))
    return float(distances[0])
