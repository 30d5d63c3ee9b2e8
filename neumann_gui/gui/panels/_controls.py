"""Controls that show and edit one value each."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.experiment.projects import is_guess, with_consequences
from neumann_gui.experiment.settings import Setting, Stored
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import (
    STRETCH,
    WARNING,
    Choice,
    NumberBox,
    Role,
    Slider,
    Text,
    button,
    column,
    holder,
    row,
    tooltip,
)

_SLIDER_STEPS = 400


def labelled(label: Text | str, field: QWidget) -> QWidget:
    text = Text(label) if isinstance(label, str) else label
    text.setBuddy(field)
    text.setToolTip(field.toolTip())
    field.setAccessibleName(text.text())
    if isinstance(field, NumberBox):
        return holder(row(text, STRETCH, field))
    text.setMinimumWidth(text.fontMetrics().horizontalAdvance("Derivative  "))
    layout = row(text, field)
    layout.setStretch(1, 1)
    return holder(layout)


def number_box(setting: Quantity) -> NumberBox:
    box = NumberBox(setting.limits, setting.step, setting.suffix, whole=setting.whole)
    box.setToolTip(tooltip(setting.tip))
    return box


def out_of_range(label: str, box: NumberBox, value: float) -> str:
    low, high = (f"{box.textFromValue(limit)}{box.suffix()}" for limit in box.limits)
    advice = "Reduce it." if value > box.limits[1] else "Increase it."
    return f"{label} must lie between {low} and {high}, so {value:g} was not taken. {advice}"


@dataclass(frozen=True)
class Binding:
    """A value in the document: its description, and how to read and write it. `read` gives None where it is absent."""

    name: str
    setting: Quantity | Option
    read: Callable[[], Any]
    write: Callable[[Any], object]
    is_guess: Callable[[], bool] = lambda: False


def path_binding(document: Document, setting: Setting[Any]) -> Binding:
    def write(value: object) -> None:
        document.edit(*with_consequences(document.settings, setting.to(value)))

    return Binding(
        setting.path,
        setting.described,
        read=lambda: setting.get(document.settings),
        write=write,
        is_guess=lambda: is_guess(document.settings, setting),
    )


class Control(QWidget):
    """Its object name is that of its binding, which for a setting is the path."""

    def __init__(self, document: Document, binding: Binding) -> None:
        super().__init__()
        self.setObjectName(binding.name)
        self.document, self.binding, self.setting = document, binding, binding.setting
        self.setToolTip(tooltip(self.setting.tip))
        self.label: Text | QCheckBox = Text(self.setting.label)

    def edit(self, value: object) -> None:
        self.binding.write(value)

    def refresh(self) -> None:
        if (value := self.binding.read()) is not None:
            self.show_value(value)
            guessed = self.binding.is_guess()
            self.label.setText(self.setting.label + " (guess)" * guessed)
            self.label.setForegroundRole(WARNING if guessed else Role.WindowText)

    def show_value(self, value: Any) -> None:
        raise NotImplementedError


class _Switch(Control):
    def __init__(self, document: Document, binding: Binding) -> None:
        super().__init__(document, binding)
        self.label = self.box = QCheckBox(self.setting.label)
        self.box.clicked.connect(lambda: self.edit(self.box.isChecked()))
        self.setLayout(row(self.box))

    def show_value(self, value: Any) -> None:
        self.box.setChecked(value)


class _Selector(Control):
    def __init__(self, document: Document, binding: Binding, setting: Option) -> None:
        super().__init__(document, binding)
        self.box = Choice(setting.names or {}, setting.tip)
        self.box.chosen.connect(self.edit)
        self.label = Text(setting.label)
        self.setLayout(row(labelled(self.label, self.box)))

    def show_value(self, value: Any) -> None:
        self.box.select(value)


class _Number(Control):
    def __init__(self, document: Document, binding: Binding, setting: Quantity, with_slider: bool) -> None:
        super().__init__(document, binding)
        self._quantity = setting
        self.box = number_box(setting)
        self.box.entered.connect(lambda shown: self.edit(setting.stored(shown)))
        self.box.confirmed.connect(self._confirm)
        self.box.refused.connect(lambda value: document.refused.emit(out_of_range(setting.label, self.box, value)))
        self.label = Text(setting.label)
        layout = column(labelled(self.label, self.box), spacing=0)
        self.slider = Slider(_SLIDER_STEPS) if with_slider and setting.usual else None
        if self.slider:
            self.slider.setAccessibleName(setting.label)
            self.slider.setSingleStep(_SLIDER_STEPS // 40)
            self.slider.setPageStep(_SLIDER_STEPS // 8)
            self.slider.grabbed.connect(document.begin_drag)
            self.slider.dropped.connect(document.end_drag)
            self.slider.valueChanged.connect(self._slide)
            layout.addWidget(self.slider)
        self.setLayout(layout)

    def _confirm(self) -> None:
        if self.binding.is_guess():
            self.edit(self.binding.read())

    def _slide(self, position: int) -> None:
        setting, share = self._quantity, position / _SLIDER_STEPS
        low, high = setting.usual or setting.limits
        if setting.logarithmic:
            shown = float(f"{low * (high / low) ** share:.3g}")
        else:
            shown = low + round(share * (high - low) / setting.step * 10) * setting.step / 10
        self.edit(setting.stored(shown))

    def show_value(self, value: Any) -> None:
        setting = self._quantity
        shown = value / setting.factor
        self.box.show_value(shown)
        if self.slider and not self.slider.isSliderDown():
            low, high = setting.usual or setting.limits
            shown = max(low, min(shown, high))
            share = math.log(shown / low, high / low) if setting.logarithmic else (shown - low) / (high - low)
            self.slider.show_value(round(share * _SLIDER_STEPS))


def control(document: Document, binding: Binding, *, slider: bool = True) -> Control:
    setting = binding.setting
    if isinstance(setting, Quantity):
        return _Number(document, binding, setting, slider)
    return _Selector(document, binding, setting) if setting.names else _Switch(document, binding)


def flip_button(document: Document, picture: Setting[Stored | None]) -> QWidget:
    """Turns a stored image upside down."""

    def flip() -> None:
        if stored := picture.get(document.settings):
            document.edit(picture.to(Stored(stored.values[::-1])))

    return button(
        "Flip upside down", "Arrays are read with their first row at the bottom; MATLAB shows it on top.", flip
    )
