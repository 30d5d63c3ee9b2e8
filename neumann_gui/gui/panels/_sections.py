"""The groups and foldable sections that hold controls."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QToolButton, QWidget

from neumann_gui.experiment.settings import Setting, Settings
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import MUTED, STRETCH, Text, bold_font, column, holder

from ._controls import Control, control, path_binding

# A widget is shown while the result of its condition counts as true.
Condition = Callable[[Settings], object]


class Fold(QToolButton):
    """A heading that shows and hides `body`. The window remembers it by its object name."""

    def __init__(self, text: str, name: str, body: QWidget, is_open: bool) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setToolTip("Show or hide these controls")
        self.setAutoRaise(True)
        self._title = text
        self.body = body
        self.clicked.connect(lambda: self.set_open(not self.is_open))
        self.set_open(is_open)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        arrow = "▾" if is_open else "▸"
        self.setText(f"{arrow} {self._title}")
        # Showing a body that has no parent yet would open it as a window.
        if self.body.parent() or not is_open:
            self.body.setVisible(is_open)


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

    def add(self, item: QWidget | Setting[Any], when: Condition | None = None, *, slider: bool = True) -> None:
        """Add a widget, or the control of a setting, to be shown while `when` holds."""
        widget: QWidget
        if isinstance(item, Setting):
            widget = control(self.document, path_binding(self.document, item), slider=slider)
        else:
            widget = item
        self.rows.addWidget(widget)
        if isinstance(widget, Control):
            self._controls.append(widget)
        if when:
            self._conditions.append((widget, when))

    def add_note(self, note: Text) -> None:
        """Add a text that is hidden while it is empty. Set it before `Group.refresh` runs."""
        self.add(note, lambda _: note.text())

    def refresh(self) -> None:
        for value_control in self._controls:
            value_control.refresh()
        for widget, when in self._conditions:
            widget.setVisible(bool(when(self.document.settings)))


class Section(Group):
    """A titled group. What is added after `fold_rest` hides behind "More"."""

    def __init__(self, document: Document, title: str, *, is_open: bool = True) -> None:
        super().__init__(document)
        self.title = title
        self.rows.setContentsMargins(8, 0, 2, 0)
        body = holder(self.rows)
        heading = Fold(title, f"fold {title}", body, is_open)
        heading.setFont(bold_font())
        self.setLayout(column(heading, body, spacing=2))

    def fold_rest(self, when: Condition | None = None) -> None:
        """The fold itself is shown only while `when` holds."""
        rest = column(spacing=4)
        body = holder(rest)
        more = Fold("More", f"fold {self.title} more", body, is_open=False)
        more.setForegroundRole(MUTED)
        self.add(holder(column(more, body, spacing=4)), when)
        self.rows = rest


class Sidebar(QScrollArea):
    """A scrolling column of sections, just wide enough for the longest label."""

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

    def sizeHint(self) -> QSize:
        """Asks for the least width, or a plot among the controls would take room from the pictures."""
        return QSize(self.minimumWidth(), super().sizeHint().height())
