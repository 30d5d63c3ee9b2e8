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


def _wheel(widget: QWidget, handle: Callable[[QWheelEvent], None], event: QWheelEvent) -> None:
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
        if list(names.items()) != list(self._names.items()):
            before = self.value
            self._names = dict(names)
            self.clear()
            self.addItems(list(names.values()))
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
            self.select(before)

    @property
    def value(self) -> Any:
        return list(self._names)[self.currentIndex()] if self._names else None

    def select(self, value: object) -> None:
        self.setCurrentIndex(list(self._names).index(value) if value in self._names else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        _wheel(self, super().wheelEvent, event)


class NumberBox(QDoubleSpinBox):
    """Takes any number, with a decimal point or comma. One outside `limits` is `refused`, not clipped."""

    entered = Signal(float)
    refused = Signal(float)
    confirmed = Signal()

    def __init__(self, limits: tuple[float, float], step: float = 1, suffix: str = "", *, whole: bool = False) -> None:
        super().__init__()
        self.limits, self._whole, self._accepted = limits, whole, 0.0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)
        self.setDecimals(15)
        self.setRange(-1e18, 1e18)
        self.setSingleStep(step)
        self.setSuffix(suffix)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("000.0000 MHz") + 26)
        self.show_value(max(limits[0], min(0.0, limits[1])))
        self.valueChanged.connect(self._check)

    def show_value(self, value: float) -> None:
        self._accepted = value
        if value != self.value():
            self.blockSignals(True)
            self.setValue(value)
            self.blockSignals(False)

    def name_zero(self, name: str) -> None:
        """For a number whose least value, 0, leaves the choice to the app."""
        self.setMinimum(0)
        self.setSpecialValueText(name)

    def _check(self, value: float) -> None:
        if self.limits[0] <= value <= self.limits[1]:
            self._accepted = value
            self.entered.emit(value)
        else:
            self.show_value(self._accepted)
            self.refused.emit(value)

    def textFromValue(self, value: float) -> str:
        return f"{value:.0f}" if self._whole else f"{value:.7g}"

    def _digits(self, text: str) -> str:
        if text and text.removesuffix(self.suffix()) == self.specialValueText():
            return "0"
        digits = text.removesuffix(self.suffix()).strip().replace("−", "-")
        return digits.replace(",", "" if self._whole else ".")

    def valueFromText(self, text: str) -> float:
        # The text is rounded, so reading it back unedited must not count as a change.
        if self._digits(text) == self.textFromValue(self.value()):
            return self.value()
        value = float(self._digits(text))
        return float(round(value)) if self._whole else value

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        digits = self._digits(text)
        if set(digits) - set("0123456789.eE+-"):
            return QValidator.State.Invalid, text, position
        try:
            is_number = abs(float(digits)) < 1e18
        except ValueError:
            is_number = False
        return QValidator.State.Acceptable if is_number else QValidator.State.Intermediate, text, position

    def event(self, event: QEvent) -> bool:
        """Shortcuts other than Copy are the window's, unless a number is being typed."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            has_control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            if (
                has_control
                and event.key() != Qt.Key.Key_C
                and self._digits(self.text()) == self.textFromValue(self.value())
            ):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter closes no menu or dialog round the box. On an unchanged number it confirms that number."""
        is_unchanged = self._digits(self.text()) == self.textFromValue(self.value())
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()
            if is_unchanged:
                self.confirmed.emit()

    def fixup(self, text: str) -> str:
        return text

    def stepBy(self, steps: int) -> None:
        self.interpretText()
        value = float(f"{self.value() + steps * self.singleStep():.12g}")
        self.setValue(max(self.limits[0], min(value, self.limits[1])))

    def wheelEvent(self, event: QWheelEvent) -> None:
        _wheel(self, super().wheelEvent, event)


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
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
        place, room = round(event.position().x() - handle / 2), self.width() - handle
        if abs(place - QStyle.sliderPositionFromValue(0, self.maximum(), self.value(), room)) > handle / 2 - 1:
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), place, room))
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            super().mouseReleaseEvent(event)
            self.dropped.emit()

    def show_value(self, value: int) -> None:
        self.blockSignals(True)
        self.setValue(value)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        _wheel(self, super().wheelEvent, event)
