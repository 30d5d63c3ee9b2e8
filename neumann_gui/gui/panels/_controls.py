"""Controls that show and edit one value each."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtWidgets import QBoxLayout, QCheckBox, QWidget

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

Value = TypeVar("Value")

_SLIDER_STEPS = 400
# Labels are at least as wide as this text, so that the lists beside them line up.
_TYPICAL_LABEL = "Derivative  "


def labelled(label: Text | str, field: QWidget) -> QWidget:
    """A row with the label on the left. A number box keeps its width, and any other field fills the row."""
    text = Text(label) if isinstance(label, str) else label
    text.setBuddy(field)
    text.setToolTip(field.toolTip())
    field.setAccessibleName(text.text())
    if isinstance(field, NumberBox):
        return holder(row(text, STRETCH, field))
    text.setMinimumWidth(text.fontMetrics().horizontalAdvance(_TYPICAL_LABEL))
    layout = row(text, field)
    layout.setStretch(1, 1)
    return holder(layout)


def number_box(quantity: Quantity) -> NumberBox:
    box = NumberBox(quantity.limits, quantity.step, quantity.suffix, whole=quantity.whole)
    box.setToolTip(tooltip(quantity.tip))
    if quantity.zero_name:
        box.name_zero(quantity.zero_name)
    return box


def out_of_range(label: str, box: NumberBox, value: float) -> str:
    """The message for a typed value that lies outside the limits of its box."""
    low, high = (f"{box.textFromValue(limit)}{box.suffix()}" for limit in box.limits)
    advice = "Reduce it." if value > box.limits[1] else "Increase it."
    return f"{label} must lie between {low} and {high}, so {value:g} was not taken. {advice}"


@dataclass(frozen=True)
class Binding(Generic[Value]):
    """Ties a control to one value in the document."""

    name: str
    description: Quantity | Option
    # Returns None while the value is absent, as a recording's radius is in a simulation.
    read: Callable[[], Value | None]
    write: Callable[[Value], object]
    is_guess: Callable[[], bool] = lambda: False


def path_binding(document: Document, setting: Setting[Value]) -> Binding[Value]:
    """The binding of a setting. Writing it also changes the settings that depend on it."""

    def write(value: Value) -> None:
        document.edit(*with_consequences(document.settings, setting.to(value)))

    return Binding(
        setting.path,
        setting.described,
        read=lambda: setting.get(document.settings),
        write=write,
        is_guess=lambda: is_guess(document.settings, setting),
    )


class Control(QWidget):
    """Shows and edits the value of a binding. Its object name is the binding's name, such as a setting's path."""

    label: Text | QCheckBox

    def __init__(self, binding: Binding[Any]) -> None:
        super().__init__()
        self.binding = binding
        self.description = binding.description
        self.setObjectName(binding.name)
        self.setToolTip(tooltip(self.description.tip))

    def edit(self, value: object) -> None:
        self.binding.write(value)

    def refresh(self) -> None:
        """Shows the document's value, and marks it if it is only a guess."""
        value = self.binding.read()
        if value is None:
            return
        self.show_value(value)
        if self.binding.is_guess():
            self.label.setText(f"{self.description.label} (guess)")
            self.label.setForegroundRole(WARNING)
        else:
            self.label.setText(self.description.label)
            self.label.setForegroundRole(Role.WindowText)

    def show_value(self, value: Any) -> None:
        raise NotImplementedError


class _Switch(Control):
    """A check box, which is its own label."""

    def __init__(self, binding: Binding[Any]) -> None:
        super().__init__(binding)
        self.box = QCheckBox(self.description.label)
        self.box.clicked.connect(lambda: self.edit(self.box.isChecked()))
        self.label = self.box
        self.setLayout(row(self.box))

    def show_value(self, value: bool) -> None:
        self.box.setChecked(value)


class _Selector(Control):
    """A drop-down list of an option's names."""

    def __init__(self, binding: Binding[Any], option: Option) -> None:
        super().__init__(binding)
        self.box = Choice(option.names or {}, option.tip)
        self.box.chosen.connect(self.edit)
        self.label = Text(option.label)
        self.setLayout(row(labelled(self.label, self.box)))

    def show_value(self, value: object) -> None:
        self.box.select(value)


def _shown_at(position: int, quantity: Quantity) -> float:
    """The value at a slider's position, in the quantity's own unit, rounded so that it reads well."""
    share = position / _SLIDER_STEPS
    low, high = quantity.usual or quantity.limits
    if quantity.logarithmic:
        exact = low * (high / low) ** share
        return float(f"{exact:.3g}")
    tenths_of_a_step = round(share * (high - low) / quantity.step * 10)
    return low + tenths_of_a_step * quantity.step / 10


def _position_of(shown: float, quantity: Quantity) -> int:
    """The slider's position for a value in the quantity's own unit. Values beyond its reach go to its ends."""
    low, high = quantity.usual or quantity.limits
    shown = max(low, min(shown, high))
    if quantity.logarithmic:
        return round(math.log(shown / low, high / low) * _SLIDER_STEPS)
    return round((shown - low) / (high - low) * _SLIDER_STEPS)


class _Number(Control):
    """A number box, perhaps with a slider. It shows the quantity's own unit, while the document holds SI."""

    def __init__(self, document: Document, binding: Binding[Any], quantity: Quantity, with_slider: bool) -> None:
        super().__init__(binding)
        self._document = document
        self._quantity = quantity
        self.box = number_box(quantity)
        self.box.entered.connect(self._enter)
        self.box.confirmed.connect(self._confirm)
        self.box.refused.connect(self._refuse)
        self.label = Text(quantity.label)
        self._line = labelled(self.label, self.box)
        layout = column(self._line, spacing=0)
        self.slider: Slider | None = None
        if with_slider and quantity.usual:
            self.slider = self._new_slider()
            layout.addWidget(self.slider)
        self.setLayout(layout)

    def add_aside(self, aside: Text) -> None:
        """Puts a text just before the box. It is cut off rather than let it widen the panel."""
        aside.setMinimumWidth(1)
        line = self._line.layout()
        assert isinstance(line, QBoxLayout)
        line.insertWidget(line.indexOf(self.box), aside)

    def _new_slider(self) -> Slider:
        slider = Slider(_SLIDER_STEPS)
        slider.setAccessibleName(self._quantity.label)
        slider.setSingleStep(_SLIDER_STEPS // 40)
        slider.setPageStep(_SLIDER_STEPS // 8)
        slider.grabbed.connect(self._document.begin_drag)
        slider.dropped.connect(self._document.end_drag)
        slider.valueChanged.connect(self._slide)
        return slider

    def _enter(self, shown: float) -> None:
        self.edit(self._quantity.stored(shown))

    def _slide(self, position: int) -> None:
        self._enter(_shown_at(position, self._quantity))

    def _confirm(self) -> None:
        """Writes a guessed value back unchanged, which makes it a fact."""
        if self.binding.is_guess():
            self.edit(self.binding.read())

    def _refuse(self, shown: float) -> None:
        self._document.refused.emit(out_of_range(self._quantity.label, self.box, shown))

    def show_value(self, value: float) -> None:
        shown = value / self._quantity.factor
        self.box.show_value(shown)
        if self.slider and not self.slider.isSliderDown():
            self.slider.show_value(_position_of(shown, self._quantity))


def control(document: Document, binding: Binding[Value], *, slider: bool = True) -> Control:
    """The kind of control that suits the binding's description."""
    description = binding.description
    if isinstance(description, Quantity):
        return _Number(document, binding, description, slider)
    if description.names:
        return _Selector(binding, description)
    return _Switch(binding)


def control_with_aside(document: Document, setting: Setting[float], aside: Text) -> Control:
    """The control of a number, with a text beside its box that gives the value in another unit."""
    number = _Number(document, path_binding(document, setting), setting.quantity, with_slider=True)
    number.add_aside(aside)
    return number


def flip_button(document: Document, picture: Setting[Stored | None]) -> QWidget:
    """A button that turns a stored image upside down."""

    def flip() -> None:
        if stored := picture.get(document.settings):
            document.edit(picture.to(Stored(stored.values[::-1])))

    return button(
        "Flip upside down", "Arrays are read with their first row at the bottom; MATLAB shows it on top.", flip
    )
