"""One picture with its title and caption."""

import re

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QWidget

from neumann_gui._shared.arrays import Point
from neumann_gui.core.geometry import in_pixels
from neumann_gui.gui.plots import Canvas, ColourBar, Outline, SpeedOutlines, UnseenEdges
from neumann_gui.gui.widgets import ACCENT, bold_font, colour, curve_colour, tool, tooltip
from neumann_gui.report.pictures import Picture

from ._caption import CENTRED, CaptionLength, FittedLine, caption_lines, fitted_caption

_CAPTION_FONT_SCALE = 0.9
# In pixels.
_MENU_WIDTH = 24
_BAR_GAP = 2
_CAPTION_GAP = 4


def value_at(picture: Picture, place: Point) -> float | None:
    """The value of the pixel under a place in metres, or None if there is no pixel."""
    if not picture.has_image:
        return None
    column, row = in_pixels(place, picture.scene.grid).round()
    rows, columns = picture.image.shape
    if 0 <= column < columns and 0 <= row < rows:
        return float(picture.image[int(row), int(column)])
    return None


def _is_same_image(first: Picture, second: Picture) -> bool:
    return first.image is second.image and first.scene.geometry is second.scene.geometry and first.scale == second.scale


def _whole_text(picture: Picture) -> str:
    lines = [picture.title]
    lines += [line.text for line in caption_lines(picture)]
    lines.append(picture.problem)
    return "\n".join(line for line in lines if line)


class TileWidget(QWidget):
    """From the top: the title with its menu button, the image, perhaps a colour bar of its own, and the caption."""

    clicked = Signal()
    # With the position on the screen, and the place in the image in metres, which is None for the button.
    menu_requested = Signal(QPoint, object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.picture: Picture | None = None
        self.canvas = Canvas()
        self.canvas.setParent(self)
        self.bar = ColourBar(self, upright=False)
        self.menu_button = tool("⋯", "Change, pin, enlarge or remove this tile", self._open_menu)
        self.menu_button.setParent(self)
        self.covered = Outline()
        self.edges = UnseenEdges()
        self.outlines = SpeedOutlines()
        self.is_selected = False
        # Whether the profile plots this picture. The title then shows the colour of its curve.
        self.has_curve = False
        self._caption_length = CaptionLength.FULL
        self.canvas.pressed.connect(self.clicked)
        self.canvas.menu_requested.connect(self.menu_requested)

    def _open_menu(self) -> None:
        self.menu_requested.emit(self.menu_button.mapToGlobal(self.menu_button.rect().bottomLeft()), None)

    def show_picture(self, picture: Picture, *, own_bar: bool) -> None:
        before = self.picture
        self.picture = picture
        self.covered.points = picture.covered
        self.edges.strokes = picture.unseen_edges
        self.outlines.outlines = picture.outlines
        if before and (before.unseen_edges is not picture.unseen_edges or before.outlines is not picture.outlines):
            self.canvas.redraw()
        if before is None or not _is_same_image(before, picture):
            self.canvas.show_image(picture.image, picture.scene.grid, picture.scale)
            if picture.is_speed_map:
                self.canvas.show_ground(picture.scene.setup.sound_speed, picture.scale)
        self.bar.set_scale(picture.scale)
        self.bar.setVisible(own_bar)
        text = _whole_text(picture)
        self.setToolTip(tooltip(text))
        self.setAccessibleName(text)
        self.redraw_trim()

    def redraw_trim(self) -> None:
        """Repaints all but the image, which is slow to paint."""
        self.update(QRegion(self.rect()) - QRegion(self.canvas.geometry()))

    def point_at(self, place: Point | None) -> None:
        """Shows the value at this place on the image."""
        value = value_at(self.picture, place) if self.picture and place else None
        readout = "" if value is None else f"{value:.4g}"
        if readout != self.canvas.readout:
            self.canvas.readout = readout
            self.canvas.redraw()

    def _title_font(self) -> QFont:
        return bold_font().resolve(self.font())

    def _caption_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(_CAPTION_FONT_SCALE * self.fontInfo().pointSizeF())
        return font

    def _caption(self, width: int, length: CaptionLength) -> list[FittedLine]:
        if self.picture is None:
            return []
        return fitted_caption(self.picture, length, width, self._caption_font())

    def _title_height(self) -> int:
        return self.fontMetrics().height() + 8

    def _bar_height(self) -> int:
        return 0 if self.bar.isHidden() else self.bar.breadth() + _BAR_GAP

    def trim_height(self, width: int, length: CaptionLength) -> int:
        """The height of all but the image, in a cell of this width."""
        caption_height = sum(line.height for line in self._caption(width, length))
        return self._title_height() + self._bar_height() + _CAPTION_GAP + caption_height

    def place(self, cell: QRect, image: QSize, caption_length: CaptionLength) -> None:
        """Takes this cell, with an image of this size in it."""
        self._caption_length = caption_length
        self.setGeometry(cell)
        left = (cell.width() - image.width()) // 2
        top = self._title_height()
        self.canvas.setGeometry(left, top, image.width(), image.height())
        self.bar.setGeometry(left, top + image.height() + _BAR_GAP, image.width(), self.bar.breadth())
        # The button ends where the image does, unless a long title pushes it further out.
        title = self.picture.title if self.picture else ""
        title_right = (cell.width() + QFontMetrics(self._title_font()).horizontalAdvance(title)) // 2
        button_right = max(left + image.width(), title_right + _MENU_WIDTH + 2)
        button_right = min(button_right, cell.width())
        self.menu_button.setGeometry(button_right - _MENU_WIDTH, 1, _MENU_WIDTH, top - 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.picture:
            return
        with QPainter(self) as painter:
            if self.is_selected:
                painter.fillRect(self.canvas.geometry().adjusted(-2, -2, 2, 2), colour(self, ACCENT))
            self._paint_title(painter, self.picture)
            self._paint_caption(painter)

    def _paint_title(self, painter: QPainter, picture: Picture) -> None:
        painter.setFont(self._title_font())
        # The title is centred, and may reach a little into the margin of the button.
        room = 2 * self.menu_button.x() - self.width() + 8
        title = picture.title
        if painter.fontMetrics().horizontalAdvance(title) > room:
            title = re.sub(" formula| data", "", title)
            title = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, room)
        strip = QRect(0, 0, self.width(), self._title_height() - 2)
        title_box = painter.boundingRect(strip, Qt.AlignmentFlag.AlignCenter, title)
        painter.drawText(title_box, Qt.AlignmentFlag.AlignCenter, title)
        if self.has_curve:
            swatch = QRect(title_box.left() - 17, title_box.center().y(), 11, 3)
            painter.fillRect(swatch, curve_colour(picture.tile))

    def _paint_caption(self, painter: QPainter) -> None:
        painter.setFont(self._caption_font())
        y = self.canvas.y() + self.canvas.height() + self._bar_height() + _CAPTION_GAP
        for line in self._caption(self.width(), self._caption_length):
            painter.setPen(colour(self, line.role))
            painter.drawText(QRect(0, y, self.width(), line.height), CENTRED, line.text)
            y += line.height
