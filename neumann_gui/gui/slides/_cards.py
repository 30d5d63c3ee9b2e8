"""The row of thumbnails, with what the mouse and the keys do to it."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QFrame, QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from neumann_gui.gui.widgets import ACCENT, MUTED, WARNING, Role, colour, tooltip

from ._thumbnails import THUMBNAIL_SIZE

# It marks the slide that the view has moved on from.
_BADGE = "differs"
_PADDING = 5
_LOW_TITLE_WIDTH = 70
_STEP_OF_KEY = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_DELETING_KEYS = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
_SHOWING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Card(NamedTuple):
    title: str
    tip: str
    thumbnail: QImage | None
    # What stands in place of a thumbnail that is missing.
    placeholder: str


class _CardPainter(QStyledItemDelegate):
    def __init__(self, cards: "CardList") -> None:
        super().__init__(cards)
        self._list = cards

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return self._list.card_size()

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        cards = self._list
        card = cards.cards[index.row()]
        area = cards.visualRect(index)
        is_shown = index.row() == cards.shown
        has_keys = cards.hasFocus() and index.row() == cards.currentRow()
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        self._paint_frame(painter, area, is_shown and not cards.view_differs, has_keys)
        picture, line = self._places_in(area)
        if card.thumbnail is not None:
            painter.drawImage(picture, card.thumbnail)
        else:
            painter.setPen(colour(cards, MUTED))
            painter.drawText(picture, Qt.AlignmentFlag.AlignCenter, "…" if cards.is_low else card.placeholder)
        if is_shown and cards.view_differs:
            self._paint_badge(painter, picture)
        metrics = cards.fontMetrics()
        title = metrics.elidedText(f"{index.row() + 1}  {card.title}", Qt.TextElideMode.ElideRight, line.width())
        painter.setPen(colour(cards, Role.WindowText))
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, title)
        painter.restore()

    def _places_in(self, area: QRect) -> tuple[QRect, QRect]:
        """Return the rectangles of the thumbnail and of the title. A card is taller while no scroll bar shows."""
        inner = area.adjusted(_PADDING, _PADDING, -_PADDING, -_PADDING)
        if self._list.is_low:
            picture = QRect(inner.topLeft(), THUMBNAIL_SIZE / 2)
            picture.moveTop(inner.center().y() - picture.height() // 2 + 1)
            return picture, inner.adjusted(picture.width() + _PADDING, 0, 0, 0)
        line = inner.adjusted(0, inner.height() - self._list.fontMetrics().height(), 0, 0)
        picture = QRect(inner.topLeft(), THUMBNAIL_SIZE)
        picture.translate(0, (line.top() - picture.bottom()) // 2)
        return picture, line

    def _paint_frame(self, painter: QPainter, area: QRect, is_in_sight: bool, has_keys: bool) -> None:
        if is_in_sight:
            pen = QPen(colour(self._list, ACCENT), 2)
        elif has_keys:
            pen = QPen(colour(self._list, ACCENT), 1, Qt.PenStyle.DashLine)
        else:
            pen = QPen(colour(self._list, Role.Mid), 1)
        painter.setPen(pen)
        painter.setBrush(colour(self._list, Role.AlternateBase if has_keys else Role.Base))
        painter.drawRoundedRect(area.adjusted(2, 2, -2, -1), 4, 4)

    def _paint_badge(self, painter: QPainter, picture: QRect) -> None:
        badge = self._list.fontMetrics().boundingRect(_BADGE).adjusted(-4, 0, 4, 0)
        badge.moveTopRight(picture.topRight())
        painter.setPen(colour(self._list, WARNING))
        painter.setBrush(colour(self._list, Role.Base))
        painter.drawRoundedRect(badge, 3, 3)
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, _BADGE)


class CardList(QListWidget):
    """It only asks for changes, by the indices of the slides, and shows what it is then given."""

    show_requested = Signal(int)
    rename_requested = Signal(int)
    delete_requested = Signal(int)
    # With the old index and the new one.
    move_requested = Signal(int, int)

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[Card] = []
        # The slide that the present view came from.
        self.shown: int | None = None
        self.view_differs = False
        self._pressed_at = QPoint()
        self._pressed_row: int | None = None
        # Where the card that is being dragged would go.
        self._target_row: int | None = None
        self.setAccessibleName("Slides")
        self.setItemDelegate(_CardPainter(self))
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setUniformItemSizes(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.setHorizontalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.set_low(False)

    def set_low(self, is_low: bool) -> None:
        """Low cards have their title beside a thumbnail of half the size."""
        self.is_low = is_low
        scroll_bar_height = self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent)
        self.setFixedHeight(self.card_size().height() + scroll_bar_height)
        self.reset()  # The list keeps the size of its items until then.
        self.setCurrentRow(self.shown or 0)

    def card_size(self) -> QSize:
        if self.is_low:
            return THUMBNAIL_SIZE / 2 + QSize(_LOW_TITLE_WIDTH + 3 * _PADDING, 2 * _PADDING)
        return THUMBNAIL_SIZE + QSize(2 * _PADDING, 2 * _PADDING + self.fontMetrics().height())

    def show_cards(self, cards: list[Card], shown: int | None) -> None:
        while self.count() > len(cards):
            self.takeItem(self.count() - 1)
        self.cards = cards
        while self.count() < len(cards):
            self.addItem("")
        for index, card in enumerate(cards):
            self.item(index).setText(card.title)
            self.item(index).setToolTip(tooltip(card.tip))
        if shown is not None and shown != self.shown:
            self.setCurrentRow(shown)
        self.shown = shown
        self.viewport().update()

    def row_at(self, position: QPoint) -> int | None:
        index = self.indexAt(position)
        return index.row() if index.isValid() else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at = event.position().toPoint()
            self._pressed_row = self.row_at(self._pressed_at)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        has_set_out = (position - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
        if self._pressed_row is None or not (has_set_out or self._target_row is not None):
            return
        row = (position.x() + self.horizontalOffset()) // self.card_size().width()
        self._target_row = max(0, min(row, self.count() - 1))
        self.scrollToItem(self.item(self._target_row))
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed = self._pressed_row
        target = self._target_row
        self._pressed_row = None
        self._target_row = None
        self.viewport().update()
        if pressed is None or pressed >= self.count():  # Undo may have taken it away meanwhile.
            return
        if target is None or target == pressed:
            self.setCurrentRow(pressed)
            self.show_requested.emit(pressed)
        else:
            self._move(pressed, target)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        row = self.row_at(event.position().toPoint())
        if row is not None and event.button() == Qt.MouseButton.LeftButton:
            self.rename_requested.emit(row)

    def _move(self, row: int, new_row: int) -> None:
        if 0 <= new_row < self.count():
            self.move_requested.emit(row, new_row)
            self.setCurrentRow(new_row)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._pressed_row is None or self._target_row is None or self._target_row == self._pressed_row:
            return
        target = self.visualRect(self.model().index(self._target_row, 0))
        x = target.right() if self._target_row > self._pressed_row else target.left()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(x - 1, target.top(), 4, target.height(), colour(self, ACCENT))

    def event(self, event: QEvent) -> bool:
        """Del and F2 are the tiles' elsewhere in the window."""
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and event.key() in (*_DELETING_KEYS, Qt.Key.Key_F2):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        row = max(self.currentRow(), 0)
        if key in _STEP_OF_KEY and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._move(row, row + _STEP_OF_KEY[key])
        elif key in _STEP_OF_KEY:
            self._show(row + _STEP_OF_KEY[key])
        elif key == Qt.Key.Key_Home:
            self._show(0)
        elif key == Qt.Key.Key_End:
            self._show(self.count() - 1)
        elif key in _SHOWING_KEYS:
            self._show(row)
        elif key in _DELETING_KEYS:
            self.delete_requested.emit(row)
        elif key == Qt.Key.Key_F2:
            self.rename_requested.emit(row)
        else:
            event.ignore()  # Space and Esc are the window's.

    def _show(self, row: int) -> None:
        if 0 <= row < self.count():
            self.setCurrentRow(row)
            self.show_requested.emit(row)
