"""Plots that take their colours and their font from the window."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from neumann_gui.gui.widgets import MUTED, Role, colour


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """Zooms with the wheel; a double click shows all again. If `pickable`, dragging picks in place of panning."""

    # The x and y under the mouse, at the press and at each move of a drag.
    picked = Signal(float, float)
    # The same, at the press only.
    clicked = Signal(float, float)

    def __init__(self, bottom: str, left: str, *, pickable: bool = False, widest_tick: str = "−0.000") -> None:
        self._is_ready = False  # The base class sends change events while it is built.
        super().__init__(enableMenu=False)
        self._widest_tick = widest_tick
        self._pickable = pickable
        self._is_picking = False
        self._labels = {"bottom": bottom, "left": left}
        self.box = self.plotItem.vb
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(2, 8, 10, 2)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(120, 90)
        for side in self._labels:
            self.plotItem.getAxis(side).enableAutoSIPrefix(False)
        self.plotItem.getAxis("bottom").setTickDensity(0.6)
        self._is_ready = True
        self._restyle()

    def set_label(self, side: str, text: str) -> None:
        self._labels[side] = text
        self._restyle()

    def _restyle(self) -> None:
        self.setBackground(colour(self, Role.Base))
        for side, text in self._labels.items():
            axis = self.plotItem.getAxis(side)
            axis.setPen(colour(self, Role.Mid))
            axis.setTextPen(colour(self, MUTED))
            axis.setStyle(tickFont=self.font(), maxTextLevel=1)
            axis.label.setFont(self.font())
            axis.setLabel(text or None, color=colour(self, MUTED).name())
        self._fix_axis_sizes()

    def _fix_axis_sizes(self) -> None:
        """Give the axes room that does not depend on their ticks, so that the plot stays in place."""
        metrics = self.fontMetrics()
        left_width = metrics.horizontalAdvance(self._widest_tick) + 8
        if self._labels["left"]:
            left_width += metrics.height()
        bottom_height = metrics.height() + 4
        if self._labels["bottom"]:
            bottom_height += metrics.height()
        self.plotItem.getAxis("left").setWidth(left_width)
        self.plotItem.getAxis("bottom").setHeight(bottom_height)

    def changeEvent(self, event: QEvent) -> None:
        if self._is_ready and event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._restyle()

    def _pick(self, position: QPointF) -> None:
        point = self.box.mapSceneToView(position)
        self.picked.emit(point.x(), point.y())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_inside = self.box.sceneBoundingRect().adjusted(-6, -6, 6, 6).contains(event.position())
        if self._pickable and is_inside and event.button() == Qt.MouseButton.LeftButton:
            self._is_picking = True
            self._pick(event.position())
            self.clicked.emit(*self.box.mapSceneToView(event.position()).toTuple())
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_picking:
            self._pick(event.position())
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._is_picking:
            self._is_picking = False
        else:
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.box.enableAutoRange()
        self.box.sigRangeChangedManually.emit([True, True])


def add_curve(plot: Plot) -> pg.PlotCurveItem:
    curve = pg.PlotCurveItem(antialias=True, skipFiniteCheck=True)
    plot.addItem(curve)
    return curve


def add_marker(plot: Plot, angle: int, ink: object) -> pg.InfiniteLine:
    """Add an endless line, which is level at an angle of 0 and upright at 90."""
    marker = pg.InfiniteLine(angle=angle, pen=pg.mkPen(ink, width=1.5))
    plot.addItem(marker, ignoreBounds=True)
    return marker
