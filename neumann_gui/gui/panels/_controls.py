"""Controls that are bound to one setting each, and the sections that hold them."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea, QToolButton, QWidget

from neumann_gui.experiment.projects import changes_for, is_guess
from neumann_gui.experiment.settings import Option, Quantity, Settings, Stored, described
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import (
    MUTED,
    STRETCH,
    WARNING,
    Choice,
    NumberBox,
    Role,
    Slider,
    Text,
    bold_font,
    button,
    column,
    holder,
    row,
    tooltip,
)

Condition = Callable[[Settings], object]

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


class Control(QWidget):
    """Shows the setting at `path`, and edits it. Its object name is the path."""

    def __init__(self, document: Document, path: str) -> None:
        super().__init__()
        self.setObjectName(path)
        self.document, self.path = document, path
        self.setting = described(path)
        self.setToolTip(tooltip(self.setting.tip))
        self.label: Text | QCheckBox = Text(self.setting.label)

    def edit(self, value: object) -> None:
        self.document.edit(changes_for(self.document.settings, self.path, value))

    def refresh(self) -> None:
        if (value := self.document.settings.at(self.path)) is not None:
            self.show_value(value)
            guessed = is_guess(self.document.settings, self.path)
            self.label.setText(self.setting.label + " (guess)" * guessed)
            self.label.setForegroundRole(WARNING if guessed else Role.WindowText)

    def show_value(self, value: Any) -> None:
        raise NotImplementedError


class _Switch(Control):
    def __init__(self, document: Document, path: str) -> None:
        super().__init__(document, path)
        self.label = self.box = QCheckBox(self.setting.label)
        self.box.clicked.connect(lambda: self.edit(self.box.isChecked()))
        self.setLayout(row(self.box))

    def show_value(self, value: Any) -> None:
        self.box.setChecked(value)


class _Selector(Control):
    def __init__(self, document: Document, path: str, setting: Option) -> None:
        super().__init__(document, path)
        self.box = Choice(setting.names or {}, setting.tip)
        self.box.chosen.connect(self.edit)
        self.label = Text(setting.label)
        self.setLayout(row(labelled(self.label, self.box)))

    def show_value(self, value: Any) -> None:
        self.box.select(value)


class _Number(Control):
    def __init__(self, document: Document, path: str, setting: Quantity, with_slider: bool) -> None:
        super().__init__(document, path)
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
        if is_guess(self.document.settings, self.path):
            self.edit(self.document.settings.at(self.path))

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


def control(document: Document, path: str, *, slider: bool = True) -> Control:
    setting = described(path)
    if isinstance(setting, Quantity):
        return _Number(document, path, setting, slider)
    return _Selector(document, path, setting) if setting.names else _Switch(document, path)


def flip_button(document: Document, path: str) -> QWidget:
    """Turns the stored image at `path` upside down."""

    def flip() -> None:
        document.edit({path: Stored(document.settings.at(path).values[::-1])})

    return button(
        "Flip upside down", "Arrays are read with their first row at the bottom; MATLAB shows it on top.", flip
    )


class Fold(QToolButton):
    """A heading that shows and hides `body`. The window remembers it by its object name."""

    def __init__(self, text: str, name: str, body: QWidget, is_open: bool) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setToolTip("Show or hide these controls")
        self.setAutoRaise(True)
        self._title, self._body = text, body
        self.clicked.connect(lambda: self.set_open(not self.is_open))
        self.set_open(is_open)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        self.setText(f"{'▾' if is_open else '▸'} {self._title}")
        if self._body.parent() or not is_open:
            self._body.setVisible(is_open)


class Group(QWidget):
    """A column of controls that follows the document."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.rows = column(spacing=4)
        self._controls: list[Control] = []
        self._conditions: list[tuple[QWidget, Condition]] = []
        document.changed.connect(self.refresh)
        document.selection_changed.connect(self.refresh)

    def add(self, item: QWidget | str, when: Condition | None = None, *, slider: bool = True) -> None:
        """Add a widget, or the control of the setting at a path, to be shown while `when` holds."""
        widget = control(self.document, item, slider=slider) if isinstance(item, str) else item
        self.rows.addWidget(widget)
        if isinstance(widget, Control):
            self._controls.append(widget)
        if when:
            self._conditions.append((widget, when))

    def refresh(self) -> None:
        for each in self._controls:
            each.refresh()
        for widget, when in self._conditions:
            widget.setVisible(bool(when(self.document.settings)))


class Section(Group):
    """A titled group. What is added after `fold_rest` hides behind "More"."""

    def __init__(self, document: Document, title: str, *, is_open: bool = True) -> None:
        super().__init__(document)
        self._title = title
        self.rows.setContentsMargins(8, 0, 2, 0)
        body = holder(self.rows)
        heading = Fold(title, f"fold {title}", body, is_open)
        heading.setFont(bold_font())
        self.setLayout(column(heading, body, spacing=2))

    def fold_rest(self) -> None:
        rest = column(spacing=4)
        body = holder(rest)
        more = Fold("More", f"fold {self._title} more", body, is_open=False)
        more.setForegroundRole(MUTED)
        self.rows.addWidget(more)
        self.rows.addWidget(body)
        self.rows = rest


class Sidebar(QScrollArea):
    def __init__(self, *sections: QWidget) -> None:
        super().__init__()
        self.setWidget(holder(column(*sections, STRETCH, margin=6, spacing=3)))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Field of view follows the boundary") + 100)
        for section in sections:
            if isinstance(section, Group):
                section.refresh()
