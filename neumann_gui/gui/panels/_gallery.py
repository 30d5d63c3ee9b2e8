"""Small pictures to click, each with a larger view while the pointer or the keyboard is on it."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QImage, QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from neumann_gui.gui.widgets import ACCENT, MUTED, Role, Text, colour, confirm_typing, tooltip
from neumann_gui.report.pictures import Picture

_MOST_PICTURES = 6
# In pixels: the frame round a picture, the gap between two, and the side of the larger view.
_FRAME = 3
_GAP = 2
_LARGE_SIDE = 380
_WITHDRAWN_OPACITY = 0.15
_PRESSING_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)
_TABBING = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)


def grey_image(picture: Picture) -> QImage:
    """The picture in grey, on its own colour scale and the right way up."""
    scale = picture.scale
    shares = np.clip((picture.image[::-1] - scale.low) / (scale.high - scale.low), 0, 1)
    levels = np.round(255 * np.nan_to_num(shares)).astype(np.uint8)
    rows, columns = levels.shape
    return QImage(levels.tobytes(), columns, rows, columns, QImage.Format.Format_Grayscale8).copy()


def _caption_height(widget: QWidget) -> int:
    return widget.fontMetrics().height() + 2


def _paint_card(widget: QWidget, image: QImage, caption: str, *, is_in_use: bool, is_framed: bool) -> None:
    """Fills the widget with the image above its caption."""
    area = widget.rect()
    caption_height = _caption_height(widget)
    room = area.adjusted(_FRAME, _FRAME, -_FRAME, -caption_height)
    with QPainter(widget) as painter:
        if not widget.isEnabled():
            painter.setOpacity(_WITHDRAWN_OPACITY)
        painter.fillRect(area, colour(widget, ACCENT if is_in_use else Role.Base))
        if not image.isNull():
            ratio = widget.devicePixelRatioF()
            scaled = image.scaled(
                room.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            target = QRect(QPoint(), scaled.size() / ratio)
            target.moveCenter(room.center())
            painter.drawImage(target, scaled)

        font = painter.font()
        caption_width = widget.fontMetrics().horizontalAdvance(caption)
        if caption_width > room.width() > 0:
            font.setPointSizeF(font.pointSizeF() * room.width() / caption_width)
        painter.setFont(font)
        painter.setPen(colour(widget, Role.HighlightedText if is_in_use else Role.Text))
        caption_area = QRect(0, area.height() - caption_height, area.width(), caption_height)
        painter.drawText(caption_area, Qt.AlignmentFlag.AlignCenter, caption)
        painter.setPen(QPen(colour(widget, Role.Text if is_framed else Role.Mid), 1))
        painter.drawRect(area.adjusted(0, 0, -1, -1))


class PictureButton(QAbstractButton):
    """A picture with its name. It is checked while its settings are in use."""

    # With whether the user is looking at it.
    attention_changed = Signal(bool)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.image = QImage()
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()

    def nextCheckState(self) -> None:
        """The check follows the settings, and not the clicks."""

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Enter or (kind == QEvent.Type.FocusIn and _is_by_tab(event)):
            self.attention_changed.emit(self.isEnabled())
        elif kind in (QEvent.Type.Leave, QEvent.Type.FocusOut, QEvent.Type.Hide, QEvent.Type.EnabledChange):
            self.attention_changed.emit(False)
        elif kind == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and event.key() in _PRESSING_KEYS:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _PRESSING_KEYS:
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        caption = f"✓ {self.text()}" if self.isChecked() else self.text()
        _paint_card(self, self.image, caption, is_in_use=self.isChecked(), is_framed=self.hasFocus())


def _is_by_tab(event: QEvent) -> bool:
    return isinstance(event, QFocusEvent) and event.reason() in _TABBING


class _LargeView(QWidget):
    """Floats beside a gallery, and lets the mouse through."""

    def __init__(self, gallery: QWidget) -> None:
        super().__init__(gallery)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._gallery = gallery
        self._image = QImage()
        self._caption = ""
        self.hide()

    def enlarge(self, button: PictureButton) -> None:
        """All pictures of a gallery show in one place, so that moving between them shows what differs."""
        window = self._gallery.window()
        self.setParent(window)
        self._image = button.image
        self._caption = button.text()
        side = min(_LARGE_SIDE, window.height() * 2 // 3)
        height = side + _caption_height(self)
        gallery = QRect(self._gallery.mapTo(window, QPoint()), self._gallery.size())
        is_on_the_right = gallery.center().x() > window.width() / 2
        left = gallery.left() - side - _GAP if is_on_the_right else gallery.right() + _GAP
        top = max(0, min(gallery.top(), window.height() - height))
        self.setGeometry(left, top, side, height)
        self.show()
        self.raise_()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        _paint_card(self, self._image, self._caption, is_in_use=False, is_framed=True)


class Gallery(QWidget):
    """Shows its pictures as large as its area allows. They never change that area, so nothing round it moves."""

    # With the index of the picture.
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._all_buttons = [self._new_button(index) for index in range(_MOST_PICTURES)]
        self.buttons: list[PictureButton] = []
        # Says why there is nothing to click.
        self.notice = Text(role=MUTED, wrap=True)
        self.notice.setParent(self)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.large_view = _LargeView(self)

    def _new_button(self, index: int) -> PictureButton:
        button = PictureButton(self)

        def pick() -> None:
            confirm_typing()
            if button.isEnabled():  # The number that was being typed may have made the picture stale.
                self.picked.emit(index)

        def show_large_view(is_wanted: bool) -> None:
            if is_wanted:
                self.large_view.enlarge(button)
            else:
                self.large_view.hide()

        button.clicked.connect(pick)
        button.attention_changed.connect(show_large_view)
        return button

    def set_count(self, count: int) -> None:
        self.buttons = self._all_buttons[:count]
        for index, button in enumerate(self._all_buttons):
            button.setVisible(index < count)
        self._arrange()

    def set_picture(self, index: int, image: QImage, name: str, tip: str) -> None:
        button = self.buttons[index]
        button.image = image
        button.setText(name)
        button.setToolTip(tooltip(tip))
        button.setAccessibleDescription(tip)
        button.update()

    def withdraw(self, notice: str) -> None:
        """Fades the pictures, which can no longer be clicked, and says why."""
        self.notice.setText(notice)
        self.notice.show()
        for button in self.buttons:
            button.setChecked(False)
            button.setEnabled(False)

    def offer(self, in_use: list[bool]) -> None:
        """Lets the pictures be clicked, and marks those whose settings are in use."""
        self.notice.hide()
        for button, is_in_use in zip(self.buttons, in_use, strict=True):
            button.setEnabled(True)
            button.setChecked(is_in_use)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.notice.setGeometry(self.rect())
        self._arrange()

    def _side_with(self, columns: int) -> int:
        """The side of each picture if they stand in this many columns."""
        rows = math.ceil(len(self.buttons) / columns)
        across = (self.width() + _GAP) // columns - _GAP
        down = (self.height() + _GAP) // rows - _GAP - _caption_height(self)
        return min(across, down)

    def _arrange(self) -> None:
        if not self.buttons:
            return
        columns = max(range(1, len(self.buttons) + 1), key=self._side_with)
        side = self._side_with(columns)
        width = (self.width() + _GAP) // columns - _GAP
        size = QSize(width, side + _caption_height(self))
        for index, button in enumerate(self.buttons):
            row, column = divmod(index, columns)
            corner = QPoint(column * (size.width() + _GAP), row * (size.height() + _GAP))
            button.setGeometry(QRect(corner, size))
