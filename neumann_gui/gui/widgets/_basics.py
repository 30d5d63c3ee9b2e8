"""Small widgets and shorthands that the whole window uses."""

import html
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFont, QKeySequence
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ._theme import Role

Layout = TypeVar("Layout", bound=QBoxLayout)
# In a row or a column, this item takes up the spare room.
STRETCH = None


class Text(QLabel):
    """A label that never reads its text as HTML."""

    def __init__(self, text: str = "", role: Role = Role.WindowText, *, wrap: bool = False, bold: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setForegroundRole(role)
        self.setWordWrap(wrap)
        if bold:
            self.setFont(bold_font())


def bold_font() -> QFont:
    """A font that sets the weight alone, so that the size is still inherited."""
    font = QFont()
    font.setWeight(QFont.Weight.DemiBold)
    return font


def scaled_font(widget: QWidget, scale: float) -> QFont:
    """The widget's font at a multiple of its size."""
    font = QFont(widget.font())
    font.setPointSizeF(scale * widget.fontInfo().pointSizeF())
    return font


def tooltip(text: str) -> str:
    """Plain text as HTML for a tooltip. Qt would otherwise guess whether it is HTML, and would not wrap it."""
    if not text:
        return ""
    escaped = html.escape(text).replace("\n", "<br>")
    return f"<p>{escaped}</p>"


def _filled(layout: Layout, items: Iterable[QWidget | QBoxLayout | None], margin: int, spacing: int) -> Layout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
    return layout


def row(*items: QWidget | QBoxLayout | None, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, margin, spacing)


def column(*items: QWidget | QBoxLayout | None, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin, spacing)


def holder(layout: QBoxLayout) -> QWidget:
    """A plain widget that holds the layout."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def confirm_typing() -> None:
    """Take a number that is typed but not confirmed, since the user sees it and so expects it to count."""
    for window in QApplication.topLevelWidgets():
        focused = window.focusWidget()
        if isinstance(focused, QAbstractSpinBox):
            focused.interpretText()


def after_typing(act: Callable[[], object]) -> None:
    """Act once a number that is being typed has been taken."""
    confirm_typing()
    act()


def button(text: str, tip: str, clicked: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(tooltip(tip))
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: after_typing(clicked))
    return widget


def tool(text: str, tip: str, clicked: Callable[[], object] | None = None, *, checkable: bool = False) -> QToolButton:
    """A flat button, as in a toolbar."""
    widget = QToolButton()
    widget.setText(text)
    widget.setToolTip(tooltip(tip))
    widget.setAutoRaise(True)
    widget.setCheckable(checkable)
    if clicked:
        widget.clicked.connect(lambda: after_typing(clicked))
    return widget


def keep_room(widget: QWidget) -> None:
    """Let the widget keep its room while it is hidden, so that nothing moves when it comes or goes."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)


def attach_menu(widget: QToolButton, fill: Callable[[QMenu], None] | None) -> None:
    """Let a click on the button open a menu."""
    menu = QMenu(widget)
    widget.setMenu(menu)
    # The menu takes the event of the mouse leaving, so the button would otherwise stay raised.
    menu.aboutToHide.connect(lambda: widget.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False))
    widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    if fill:
        refill_on_opening(menu, fill)


def refill_on_opening(menu: QMenu, fill: Callable[[QMenu], None]) -> None:
    """Empty the menu and call `fill` each time that it opens."""

    def refill() -> None:
        for submenu in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            submenu.deleteLater()
        menu.clear()
        fill(menu)

    menu.setToolTipsVisible(True)
    menu.aboutToShow.connect(refill)


def add_action(
    menu: QMenu,
    text: str,
    triggered: Callable[[], object],
    shortcut: QKeySequence.StandardKey | str | None = None,
    *,
    checked: bool | None = None,
) -> QAction:
    """Add an entry to a menu. It has a check mark if `checked` is given."""
    action = QAction(text, menu)
    if isinstance(shortcut, str):
        action.setShortcut(QKeySequence(shortcut))
    elif shortcut is not None:
        action.setShortcuts(shortcut)
    action.setCheckable(checked is not None)
    action.setChecked(bool(checked))
    action.triggered.connect(lambda: after_typing(triggered))
    menu.addAction(action)
    return action
