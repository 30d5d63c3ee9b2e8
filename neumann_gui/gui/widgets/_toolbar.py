"""Buttons with an icon above their name, and the bar that holds them."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QTabBar, QToolButton, QWidget

from ._basics import STRETCH, after_typing, attach_menu, keep_room, row, scaled_font, tooltip
from ._icons import paint_icon
from ._theme import ACCENT, Role, colour, tinted

_NAME_SCALE = 0.88
# In pixels.
_ICON_SIDE = 16
_PADDING = 4
_LEAST_WIDTH = 36
_GROUP_GAP = 9
_CORNER_RADIUS = 5


class Tool(QToolButton):
    """A button of a toolbar. Its size depends on its name alone, so that no change of state moves its neighbours."""

    def __init__(
        self, text: str, icon: str, tip: str, clicked: Callable[[], object] | None = None, *, checkable: bool = False
    ) -> None:
        super().__init__()
        self._icon = icon
        self._is_lit = False
        self.setText(text)
        self.setToolTip(tooltip(tip))
        self.setCheckable(checkable)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        keep_room(self)
        if clicked:
            self.clicked.connect(lambda: after_typing(clicked))

    def with_menu(self, fill: Callable[[QMenu], None] | None = None) -> "Tool":
        """Give the tool a menu, which `fill` makes anew each time that it opens."""
        attach_menu(self, fill)
        return self

    def set_lit(self, is_lit: bool) -> None:
        """Look as if checked, to show that a choice in the menu is in force."""
        if is_lit != self._is_lit:
            self._is_lit = is_lit
            self.update()

    def _size_with(self, padding: int) -> QSize:
        metrics = QFontMetrics(scaled_font(self, _NAME_SCALE))
        width = max(metrics.horizontalAdvance(self.text()) + 2 * padding, _LEAST_WIDTH)
        return QSize(width, _ICON_SIDE + metrics.height() + 2 * _PADDING)

    def sizeHint(self) -> QSize:
        return self._size_with(_PADDING + 1)

    def minimumSizeHint(self) -> QSize:
        return self._size_with(2)

    def paintEvent(self, event: QPaintEvent) -> None:
        is_on = self.isChecked() or self._is_lit
        ink = colour(self, ACCENT if is_on else Role.ButtonText)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_plate(painter, is_on)
            icon_box = QRectF((self.width() - _ICON_SIDE) // 2, _PADDING, _ICON_SIDE, _ICON_SIDE)
            paint_icon(painter, self._icon, icon_box, ink)
            if self.menu():
                paint_icon(painter, "chevron-down", QRectF(icon_box.right() + 1, _PADDING + 4, 9, 9), ink)
            painter.setFont(scaled_font(self, _NAME_SCALE))
            painter.setPen(ink)
            name_box = self.rect().adjusted(0, _PADDING + _ICON_SIDE, 0, -2)
            painter.drawText(name_box, Qt.AlignmentFlag.AlignCenter, self.text())

    def _paint_plate(self, painter: QPainter, is_on: bool) -> None:
        fill = QColor(Qt.GlobalColor.transparent)
        if is_on:
            fill = tinted(self, ACCENT, 0.14)
        elif self.isEnabled() and (self.underMouse() or self.isDown()):
            fill = tinted(self, Role.ButtonText, 0.08)
        painter.setBrush(fill)
        painter.setPen(colour(self, ACCENT) if self.hasFocus() else Qt.PenStyle.NoPen)
        painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), _CORNER_RADIUS, _CORNER_RADIUS)


class TabBar(QTabBar):
    """Tabs that can be made as tall as a toolbar in their corner, which Qt would otherwise cut to their height."""

    def __init__(self) -> None:
        super().__init__()
        self._least_height = 0

    def set_least_height(self, height: int) -> None:
        self._least_height = height + 1  # Qt keeps one pixel for the line under the tabs.
        self.setIconSize(self.iconSize())  # Nothing else that is public makes the bar measure its tabs again.

    def tabSizeHint(self, index: int) -> QSize:
        return super().tabSizeHint(index).expandedTo(QSize(0, self._least_height))


class Toolbar(QWidget):
    """Groups of tools, with a rule between them. A hidden tool keeps its room."""

    def __init__(self, *groups: Sequence[Tool]) -> None:
        super().__init__()
        self._group_ends = [group[-1] for group in groups[:-1]]
        layout = row(STRETCH, spacing=0)
        layout.setContentsMargins(0, 2, 6, 3)
        for group in groups:
            for tool in group:
                layout.addWidget(tool)
            if group[-1] in self._group_ends:
                layout.addSpacing(_GROUP_GAP)
        self.setLayout(layout)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(colour(self, Role.Mid))
            for tool in self._group_ends:
                if tool.isVisible():
                    x = tool.geometry().right() + _GROUP_GAP // 2 + 1
                    painter.drawLine(x, tool.y() + 6, x, tool.geometry().bottom() - 6)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:  # A tool has come or gone, and its rule with it.
            self.update()
        return super().event(event)
