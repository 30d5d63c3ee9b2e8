"""The groups and foldable sections that hold controls."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QFrame, QScrollArea, QSizePolicy, QToolButton, QWidget

from neumann_gui.experiment.settings import Setting, Settings
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import (
    ACCENT,
    MUTED,
    RULE,
    STRETCH,
    Role,
    Text,
    bold_font,
    colour,
    column,
    holder,
    paint_icon,
    row,
    scaled_font,
)

from ._controls import Control, control, path_binding

# A widget is shown while the result of its condition counts as true.
Condition = Callable[[Settings], object]
# In pixels: the room for a fold's arrow, and that between controls.
_ARROW_ROOM = 16
_SPACING = 4
_SMALL_FONT_SCALE = 0.9


class Fold(QToolButton):
    """A heading that shows and hides `body`. The window remembers it by its object name."""

    opened = Signal(bool)

    def __init__(self, text: str, name: str, body: QWidget, is_open: bool, *, is_minor: bool = False) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setText(text)
        self.setToolTip("Show or hide the less common controls" if is_minor else "Show or hide these controls")
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        if not is_minor:
            self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._is_minor = is_minor
        self.body = body
        self.clicked.connect(lambda: self.set_open(not self.is_open))
        self.set_open(is_open)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        # Showing a body that has no parent yet would open it as a window.
        if self.body.parent() or not is_open:
            self.body.setVisible(is_open)
        self.opened.emit(is_open)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def _font(self) -> QFont:
        if self._is_minor:
            return scaled_font(self, _SMALL_FONT_SCALE)
        return bold_font().resolve(self.font())

    def sizeHint(self) -> QSize:
        width = QFontMetrics(self._font()).horizontalAdvance(self.text())
        return QSize(_ARROW_ROOM + width + 4, self.fontMetrics().height() + 10)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        role = MUTED if self._is_minor else Role.WindowText
        if self.underMouse():
            role = ACCENT
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.hasFocus():
                painter.setPen(colour(self, ACCENT))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 1.5, -0.5, -1.5), 4, 4)
            side = _ARROW_ROOM - 4
            arrow = "chevron-down" if self.is_open else "chevron-right"
            paint_icon(painter, arrow, QRectF(1, (self.height() - side) / 2, side, side), colour(self, role))
            painter.setFont(self._font())
            painter.setPen(colour(self, role))
            painter.drawText(self.rect().adjusted(_ARROW_ROOM, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, self.text())


class Group(QWidget):
    """A column of controls that follows the document."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.rows = column(spacing=_SPACING)
        self._parts: list[Control | Group] = []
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
        if isinstance(widget, Control | Group):
            self._parts.append(widget)
        if when:
            self._conditions.append((widget, when))

    def add_note(self, note: Text) -> None:
        """Add a text that is hidden while it is empty. Set it before `Group.refresh` runs."""
        self.add(note, lambda _: note.text())

    def refresh(self) -> None:
        for part in self._parts:
            part.refresh()
        for widget, when in self._conditions:
            widget.setVisible(bool(when(self.document.settings)))


class Section(Group):
    """A titled group with a rule under it. What is added after `fold_rest` hides behind "More" in its heading."""

    def __init__(self, document: Document, title: str, *, is_open: bool = True) -> None:
        super().__init__(document)
        self.title = title
        self.rows.setContentsMargins(4, 0, 2, 8)
        body = holder(self.rows)
        self._heading = Fold(title, f"fold {title}", body, is_open)
        self._heading_row = row(self._heading, spacing=0)
        layout = column(self._heading_row, body, spacing=0)
        layout.setContentsMargins(0, 2, 0, 3)
        self.setLayout(layout)

    def fold_rest(self, when: Condition | None = None) -> None:
        """The fold itself is shown only while `when` holds."""
        rest = column(spacing=_SPACING)
        body = holder(rest)
        more = Fold("More", f"fold {self.title} more", body, is_open=False, is_minor=True)
        # The holder follows the heading, and the fold within it the condition.
        beside_heading = holder(row(more))
        self._heading_row.addWidget(beside_heading)
        beside_heading.setVisible(self._heading.is_open)
        self._heading.opened.connect(beside_heading.setVisible)
        self.rows.addWidget(body)
        if when:
            self._conditions.append((more, when))
            conditional = column(spacing=_SPACING)
            self.rows = rest
            self.add(holder(conditional), when)
            rest = conditional
        self.rows = rest

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, colour(self, RULE))


class Sidebar(QScrollArea):
    """A scrolling column of sections, just wide enough for the longest label."""

    def __init__(self, *sections: QWidget) -> None:
        super().__init__()
        layout = column(*sections, STRETCH, spacing=0)
        layout.setContentsMargins(6, 2, 0, 6)
        self.setWidget(holder(layout))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # The scroll bar keeps its room while it is idle, or the controls would move when a section grows.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setEnabled(False)
        self.verticalScrollBar().rangeChanged.connect(lambda low, high: self.verticalScrollBar().setEnabled(high > low))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Field of view follows the boundary") + 84)
        for section in sections:
            if isinstance(section, Group):
                section.refresh()
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    def focus_first(self) -> None:
        first = next(fold for fold in self.findChildren(Fold) if fold.isVisible())
        first.setFocus(Qt.FocusReason.TabFocusReason)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        """Qt scrolls to a control only if Tab came from another in here. Nothing may scroll under a click."""
        if old is None or new is None or QApplication.mouseButtons():
            return
        if self.isAncestorOf(new) and not self.isAncestorOf(old) and old.window() is self.window():
            self.ensureWidgetVisible(new, 0, 0)

    def sizeHint(self) -> QSize:
        """Asks for the least width, or a plot among the controls would take room from the pictures."""
        return QSize(self.minimumWidth(), super().sizeHint().height())
