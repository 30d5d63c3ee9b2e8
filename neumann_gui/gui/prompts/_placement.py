"""Finding room for a message where it covers no control."""

from collections.abc import Iterable

from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QListWidget,
    QTabBar,
    QWidget,
)

_CONTROLS = (QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit, QListWidget, QTabBar)
# Pixels between a message and whatever it avoids.
_GAP = 2


def control_areas(within: QWidget, ignored: Iterable[QWidget]) -> list[QRect]:
    """The rectangles of the visible controls in a widget, but for those inside the `ignored` widgets."""
    ignored = list(ignored)
    areas = []
    for widget in within.findChildren(QWidget):
        if not isinstance(widget, _CONTROLS) or not widget.isVisible() or widget.window() is not within.window():
            continue
        if not any(parent.isAncestorOf(widget) for parent in ignored):
            areas.append(QRect(widget.mapTo(within, QPoint()), widget.size()))
    return areas


def free_bands(column: QRect, obstacles: Iterable[QRect]) -> list[QRect]:
    """The parts of a column, each of its full width, that no obstacle touches. The lowest comes first."""
    in_the_way = [obstacle for obstacle in obstacles if obstacle.intersects(column)]
    bands = []
    top = column.top()
    for obstacle in sorted(in_the_way, key=QRect.top):
        bands.append(QRect(column.left(), top, column.width(), obstacle.top() - _GAP - top))
        top = max(top, obstacle.bottom() + 1 + _GAP)
    bands.append(QRect(column.left(), top, column.width(), column.bottom() + 1 - _GAP - top))
    return [band for band in reversed(bands) if band.height() > 0]


def lowest_room(column: QRect, height: int, controls: list[QRect], messages: list[QRect]) -> QRect:
    """The lowest rectangle of this height in a column that covers neither controls nor messages.

    If there is none, it covers messages. If that does not help either, it is as tall as the controls allow.
    """
    between_controls = free_bands(column, controls)
    for band in free_bands(column, controls + messages) + between_controls:
        if band.height() >= height:
            return band.adjusted(0, band.height() - height, 0, 0)
    return max(between_controls, key=QRect.height, default=QRect())
