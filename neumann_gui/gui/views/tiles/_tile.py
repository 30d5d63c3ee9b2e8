"""One picture in a frame, with its title and caption."""

import re

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QMouseEvent, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QToolButton, QToolTip, QWidget

from neumann_gui._shared.arrays import Point
from neumann_gui.core.geometry import in_pixels
from neumann_gui.gui.plots import Canvas, ColourBar, Outline, SpeedOutlines, UnseenEdges
from neumann_gui.gui.widgets import (
    ACCENT,
    RULE,
    Role,
    after_typing,
    bold_font,
    colour,
    curve_colour,
    paint_icon,
    tinted,
    tooltip,
)
from neumann_gui.report.pictures import Picture

from ._caption import (
    PADDING,
    STANDING_ROLES,
    CaptionPlace,
    height_below,
    paint_caption,
    shown_line,
    width_with_named_merit,
)

# In pixels.
_FRAME = 2
_CORNER_RADIUS = 6
_MENU_WIDTH = 24
_BAR_GAP = 3
_SWATCH_ROOM = 15
# The width of a caption that stands beside the image, in lines' heights.
_SIDE_WIDTH = 12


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


class _MenuButton(QToolButton):
    """Three dots, which show only on the selected tile, under the pointer, or with the keyboard's focus."""

    def __init__(self, tile: "TileWidget") -> None:
        super().__init__(tile)
        self._tile = tile
        self.setText("⋯")
        self.setAccessibleName("The tile's menu")
        self.setToolTip("Change, pin, enlarge or remove this tile")

    def paintEvent(self, event: QPaintEvent) -> None:
        is_aimed_at = self.underMouse() or self.hasFocus()
        if not (is_aimed_at or self._tile.is_selected or self._tile.underMouse()):
            return
        side = min(self.width(), self.height()) - 4
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if is_aimed_at:
                painter.setPen(colour(self, ACCENT) if self.hasFocus() else Qt.PenStyle.NoPen)
                painter.setBrush(tinted(self, Role.WindowText, 0.1))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            box = QRectF((self.width() - side) / 2, (self.height() - side) / 2, side, side)
            paint_icon(painter, "ellipsis", box, colour(self, Role.WindowText))


class TileWidget(QWidget):
    """The title with its menu button, the image, perhaps a colour bar of its own, and the caption."""

    clicked = Signal()
    # With the position on the screen, and the place in the image in metres, which is None for the button.
    menu_requested = Signal(QPoint, object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.picture: Picture | None = None
        self.canvas = Canvas()
        self.canvas.setParent(self)
        self.bar = ColourBar(self, upright=False)
        self.menu_button = _MenuButton(self)
        self.menu_button.clicked.connect(lambda: after_typing(self._open_menu))
        self.covered = Outline()
        self.edges = UnseenEdges()
        self.outlines = SpeedOutlines()
        self.is_selected = False
        # Whether the profile plots this picture. The title then shows the colour of its curve.
        self.has_curve = False
        self._caption_place = CaptionPlace.BELOW
        self._names_merit = True
        self._title_box = QRect()
        self._caption_box = QRect()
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
        text = "\n".join([picture.title, *picture.whole_caption])
        self.setToolTip(tooltip(text))
        self.setAccessibleName(text)
        self._tag_reservations()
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

    def _title_height(self) -> int:
        return self.fontMetrics().height() + 6

    def _bar_height(self) -> int:
        return 0 if self.bar.isHidden() else self.bar.breadth() + _BAR_GAP

    def trim(self, caption_place: CaptionPlace) -> QSize:
        """The width and the height that the tile has beyond those of its image."""
        frame = QSize(2 * _FRAME, 2 * _FRAME)
        if caption_place is CaptionPlace.BESIDE:
            return frame + QSize(_SIDE_WIDTH * self.fontMetrics().height(), 0)
        return frame + QSize(0, self._title_height() + self._bar_height() + height_below(self, caption_place))

    def place(self, box: QRect, caption_place: CaptionPlace) -> None:
        """Takes this box, and gives the image all that the trim leaves of it."""
        self._caption_place = caption_place
        self.setGeometry(box)
        inside = self.rect().adjusted(_FRAME, _FRAME, -_FRAME, -_FRAME)
        image = QRect(inside.topLeft(), box.size() - self.trim(caption_place))
        words = inside.adjusted(PADDING, 0, -PADDING, 0)
        if caption_place is CaptionPlace.BESIDE:
            words.setLeft(image.right() + 1 + PADDING)
            bar_top = words.bottom() - self._bar_height()
            self._caption_box = words.adjusted(0, self._title_height(), 0, -self._bar_height())
        else:
            image.translate(0, self._title_height())
            bar_top = image.bottom() + _BAR_GAP
            self._caption_box = words.adjusted(0, self._title_height() + image.height() + self._bar_height(), 0, 0)
        self.canvas.setGeometry(image)
        self.bar.setGeometry(words.left(), bar_top, words.width(), self.bar.breadth())
        self.menu_button.setGeometry(inside.right() - _MENU_WIDTH, _FRAME + 1, _MENU_WIDTH, self._title_height() - 3)
        self._title_box = QRect(words.left(), _FRAME, self.menu_button.x() - words.left(), self._title_height() - 1)
        self._tag_reservations()
        self.redraw_trim()

    def has_room_to_name_merit(self) -> bool:
        if self.picture is None or self._caption_place is CaptionPlace.BESIDE:
            return True
        return width_with_named_merit(self, self.picture) <= self._caption_box.width()

    def name_merit(self, is_named: bool) -> None:
        if is_named != self._names_merit:
            self._names_merit = is_named
            self.redraw_trim()

    def _shown_line(self) -> str:
        if self.picture is None:
            return ""
        return shown_line(self, self.picture, self._caption_place, self._caption_box.width())

    def _line_repeats_end_of(self, title: str) -> bool:
        """Whether the caption shows all the phrases that a title has after its first comma."""
        _method, *phrases = title.split(", ")
        line = self._shown_line()
        return all(phrase in line for phrase in phrases)

    def _tag_reservations(self) -> None:
        """Writes on the image what must be seen, and has found no room in the caption."""
        if self.picture is None:
            return
        line = self._shown_line()
        unseen = [phrase for phrase in self.picture.reservations if phrase not in line]
        if unseen != self.canvas.reservations:
            self.canvas.reservations = unseen
            self.canvas.redraw()

    def enterEvent(self, event: QEvent) -> None:
        self.menu_button.update()

    def leaveEvent(self, event: QEvent) -> None:
        self.menu_button.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A click on the caption shows all of it, without the wait for a tooltip."""
        if self._caption_box.contains(event.position().toPoint()):
            QToolTip.showText(event.globalPosition().toPoint(), self.toolTip(), self, self.rect())

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.picture:
            return
        with QPainter(self) as painter:
            self._paint_frame(painter)
            self._paint_title(painter, self.picture)
            paint_caption(
                painter, self, self.picture, self._caption_place, self._caption_box, names_merit=self._names_merit
            )

    def _paint_frame(self, painter: QPainter) -> None:
        pen = QPen(colour(self, ACCENT), _FRAME) if self.is_selected else QPen(colour(self, RULE), 1)
        inset = pen.widthF() / 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen)
        painter.setBrush(colour(self, Role.Base))
        outline = QRectF(self.rect()).adjusted(inset, inset, -inset, -inset)
        painter.drawRoundedRect(outline, _CORNER_RADIUS, _CORNER_RADIUS)

    def _paint_title(self, painter: QPainter, picture: Picture) -> None:
        """From the left: the colour of the picture's curve, a pin, a mark that has no other place, and the title."""
        painter.setFont(self._title_font())
        box = QRect(self._title_box)
        middle = box.center().y() + 1
        if self.has_curve:
            painter.fillRect(QRect(box.left(), middle - 1, _SWATCH_ROOM - 5, 3), curve_colour(picture.tile))
            box.setLeft(box.left() + _SWATCH_ROOM)
        if picture.pin:
            side = self.fontMetrics().height()
            paint_icon(painter, "pin", QRectF(box.left() - 2, middle - side / 2, side, side), colour(self, ACCENT))
            box.setLeft(box.left() + side)
        if self._caption_place is CaptionPlace.NOWHERE and picture.headline:
            painter.setPen(colour(self, STANDING_ROLES[picture.standing]))
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, picture.standing.mark)
            box.setLeft(box.left() + painter.fontMetrics().horizontalAdvance(f"{picture.standing.mark} "))
        title = picture.title
        if painter.fontMetrics().horizontalAdvance(title) > box.width():
            title = re.sub(" formula| data", "", title)
        if painter.fontMetrics().horizontalAdvance(title) > box.width() and self._line_repeats_end_of(picture.title):
            title = title.partition(", ")[0]
        title = painter.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, box.width())
        painter.setPen(colour(self, Role.WindowText))
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, title)
