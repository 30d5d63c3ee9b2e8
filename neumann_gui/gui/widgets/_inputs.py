"""Lists, number boxes and sliders that tell the user's changes from the program's."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QSlider,
    QStyle,
    QWidget,
)

from ._basics import tooltip

# A box reads any number that a float holds, so that one outside its limits is refused with a reason.
_LARGEST_NUMBER = 1.7e308
_NUMBER_CHARACTERS = frozenset("0123456789.eE+-")
# Pixels beside the text, for a list's scroll bar and for a number box's arrows.
_LIST_PADDING = 30
_BOX_PADDING = 26


def _scroll_if_focused(widget: QWidget, handle: Callable[[QWheelEvent], None], event: QWheelEvent) -> None:
    """Scrolling a panel must not change the values that pass under the mouse."""
    if widget.hasFocus():
        handle(event)
    else:
        event.ignore()


class Choice(QComboBox):
    """A drop-down list of named values. `chosen` fires for the user's choices only."""

    chosen = Signal(object)

    def __init__(self, names: Mapping[Any, str], tip: str) -> None:
        super().__init__()
        self._names: dict[Any, str] = {}
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(tooltip(tip))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(9)
        self.setMaxVisibleItems(20)
        self.set_names(names)
        self.activated.connect(self._emit)

    def _emit(self) -> None:
        self.chosen.emit(self.value)

    def set_names(self, names: Mapping[Any, str]) -> None:
        """Offer these values under these names, in this order. The selected value stays if it is among them."""
        if list(names.items()) != list(self._names.items()):
            before = self.value
            self._names = dict(names)
            self.clear()
            self.addItems(list(names.values()))
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + _LIST_PADDING)
            self.select(before)

    @property
    def value(self) -> Any:
        return list(self._names)[self.currentIndex()] if self._names else None

    def select(self, value: object) -> None:
        """Show this value, or the first one if it is not offered."""
        self.setCurrentIndex(list(self._names).index(value) if value in self._names else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        _scroll_if_focused(self, super().wheelEvent, event)


class NumberBox(QDoubleSpinBox):
    """Takes any number, with a decimal point or comma. One outside `limits` is `refused`, not clipped."""

    # The user has given a new number within the limits.
    entered = Signal(float)
    refused = Signal(float)
    # The user has pressed Enter on an unchanged number.
    confirmed = Signal()

    def __init__(self, limits: tuple[float, float], step: float = 1, suffix: str = "", *, whole: bool = False) -> None:
        super().__init__()
        self.limits = limits
        self._whole = whole
        self._accepted = 0.0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)
        self.setDecimals(15)
        self.setRange(-_LARGEST_NUMBER, _LARGEST_NUMBER)
        self.setSingleStep(step)
        self.setSuffix(suffix)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("000.0000 MHz") + _BOX_PADDING)
        self.show_value(self._clipped(0.0))
        self.valueChanged.connect(self._check)

    def _clipped(self, value: float) -> float:
        low, high = self.limits
        return max(low, min(value, high))

    def show_value(self, value: float) -> None:
        """Show a value without reporting it as the user's."""
        self._accepted = value
        if value != self.value():
            self.blockSignals(True)
            self.setValue(value)
            self.blockSignals(False)

    def name_zero(self, name: str) -> None:
        """Show `name` in place of 0. This is for a number whose least value, 0, leaves the choice to the app."""
        self.setMinimum(0)
        self.setSpecialValueText(name)

    def _check(self, value: float) -> None:
        low, high = self.limits
        if low <= value <= high:
            self._accepted = value
            self.entered.emit(value)
        else:
            self.show_value(self._accepted)
            self.refused.emit(value)

    def textFromValue(self, value: float) -> str:
        return f"{value:.0f}" if self._whole else f"{value:.7g}"

    def _digits(self, text: str) -> str:
        """The number in the text, as Python would write it. In a whole number, commas group the thousands."""
        without_unit = text.removesuffix(self.suffix())
        if without_unit and without_unit == self.specialValueText():
            return "0"
        digits = without_unit.strip().replace("−", "-")
        return digits.replace(",", "" if self._whole else ".")

    def _is_unedited(self, text: str) -> bool:
        return self._digits(text) == self.textFromValue(self.value())

    def valueFromText(self, text: str) -> float:
        # The text is rounded, so reading it back unedited must not count as a change.
        if self._is_unedited(text):
            return self.value()
        value = float(self._digits(text))
        return float(round(value)) if self._whole else value

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        digits = self._digits(text)
        if not _NUMBER_CHARACTERS.issuperset(digits):
            return QValidator.State.Invalid, text, position
        try:
            is_number = abs(float(digits)) < _LARGEST_NUMBER
        except ValueError:
            is_number = False
        state = QValidator.State.Acceptable if is_number else QValidator.State.Intermediate
        return state, text, position

    def event(self, event: QEvent) -> bool:
        """Shortcuts other than Copy are the window's, unless a number is being typed."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            has_control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            if has_control and event.key() != Qt.Key.Key_C and self._is_unedited(self.text()):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter closes no menu or dialog round the box. On an unchanged number it confirms that number.

        Space is no part of a number, and would wipe out a selected one. It is the window's, unless typing is under way.
        """
        is_unchanged = self._is_unedited(self.text())
        if event.key() == Qt.Key.Key_Space:
            event.setAccepted(not is_unchanged)
            return
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()
            if is_unchanged:
                self.confirmed.emit()

    def fixup(self, text: str) -> str:
        """Leave unfinished text alone. Qt's own repair would drop commas, which may be decimal marks here."""
        return text

    def stepBy(self, steps: int) -> None:
        self.interpretText()
        stepped = self.value() + steps * self.singleStep()
        rounded = float(f"{stepped:.12g}")  # So that 0.2 + 0.1 is 0.3.
        self.setValue(self._clipped(rounded))

    def wheelEvent(self, event: QWheelEvent) -> None:
        _scroll_if_focused(self, super().wheelEvent, event)


class Slider(QSlider):
    """Jumps to a click, and reports the whole of a drag from `grabbed` to `dropped`."""

    grabbed = Signal()
    dropped = Signal()

    def __init__(self, steps: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(0, steps)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self.grabbed.emit()
        handle_width = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
        travel = self.width() - handle_width
        clicked_position = round(event.position().x() - handle_width / 2)
        handle_position = QStyle.sliderPositionFromValue(0, self.maximum(), self.value(), travel)
        misses_handle = abs(clicked_position - handle_position) > handle_width / 2 - 1
        if misses_handle:
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), clicked_position, travel))
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            super().mouseReleaseEvent(event)
            self.dropped.emit()

    def show_value(self, value: int) -> None:
        """Show a value without reporting it as the user's."""
        self.blockSignals(True)
        self.setValue(value)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        _scroll_if_focused(self, super().wheelEvent, event)
