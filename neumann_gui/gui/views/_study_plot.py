"""The plot of a study: a curve with error bars for each tile."""

import math
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF

from neumann_gui._shared.arrays import Array
from neumann_gui.gui.plots import Plot
from neumann_gui.report.drawing import Chart, Curve, round_ticks

_PICK_PIXELS = 12
# This many caps of error bars would fill the width of a curve.
_CAPS_ACROSS = 70
# Logarithmic ticks reach this many decades beyond the points.
_TICK_MARGIN = 0.1


class StudyPoint(NamedTuple):
    # In the plot's coordinates, which are logarithms on a logarithmic axis.
    place: QPointF
    # The value of the varied setting, in the unit of the axis.
    shown: float


class _Series(NamedTuple):
    line: pg.PlotDataItem
    bars: pg.ErrorBarItem


def _coordinates(values: Array, is_logarithmic: bool) -> Array:
    # pyqtgraph's own logarithmic mode leaves error bars behind, and its labels overlap.
    return np.log10(values) if is_logarithmic else np.asarray(values)


class StudyPlot(Plot):
    """Draws a chart, and finds the point under a click."""

    def __init__(self) -> None:
        super().__init__("", "", pickable=True)
        self.showGrid(x=True, y=True, alpha=0.25)
        self.points: list[StudyPoint] = []
        self._series: list[_Series] = []

    def show_chart(self, chart: Chart) -> None:
        self._show_series(len(chart.curves))
        self.points = []
        for curve, series in zip(chart.curves, self._series, strict=False):
            self.points += self._draw_curve(curve, series, chart)
        x_label, y_label = chart.labels
        is_log_x, is_log_y = chart.logarithmic
        self._label_axis("bottom", x_label, is_log_x, [point.place.x() for point in self.points])
        self._label_axis("left", y_label, is_log_y, [point.place.y() for point in self.points])

    def point_near(self, x: float, y: float) -> StudyPoint | None:
        """The point nearest to these coordinates, if it is within a click's reach on the screen."""
        click = self.box.mapViewToScene(QPointF(x, y))

        def pixels_away(point: StudyPoint) -> float:
            return float((self.box.mapViewToScene(point.place) - click).manhattanLength())

        in_reach = [point for point in self.points if pixels_away(point) <= _PICK_PIXELS]
        return min(in_reach, key=pixels_away, default=None)

    def _show_series(self, count: int) -> None:
        """Makes `count` series visible. The others are hidden and kept, since discarding items is fragile."""
        while len(self._series) < count:
            series = _Series(pg.PlotDataItem(antialias=True), pg.ErrorBarItem())
            self.addItem(series.line)
            self.addItem(series.bars)
            self._series.append(series)
        for index, series in enumerate(self._series):
            series.line.setVisible(index < count)
            series.bars.setVisible(index < count)

    def _draw_curve(self, curve: Curve, series: _Series, chart: Chart) -> list[StudyPoint]:
        is_log_x, is_log_y = chart.logarithmic
        x = _coordinates(curve.x, is_log_x)
        y = _coordinates(curve.y, is_log_y)
        low, high = _coordinates(np.asarray(curve.spread), is_log_y)
        ink = curve.colour
        series.line.setData(x, y, pen=pg.mkPen(ink, width=2), symbol="o", symbolSize=7, symbolBrush=ink, symbolPen=None)
        series.bars.setData(x=x, y=y, top=high - y, bottom=y - low, beam=np.ptp(x) / _CAPS_ACROSS, pen=pg.mkPen(ink))
        return [StudyPoint(QPointF(x[index], y[index]), shown) for index, shown in enumerate(curve.x)]

    def _label_axis(self, side: str, label: str, is_logarithmic: bool, coordinates: list[float]) -> None:
        self.set_label(side, label)
        ticks = []
        if is_logarithmic:
            values = round_ticks(min(coordinates) - _TICK_MARGIN, max(coordinates) + _TICK_MARGIN)
            ticks = [(math.log10(value), f"{value:g}") for value in values]
        # With None, pyqtgraph chooses the ticks.
        self.getAxis(side).setTicks([ticks] if ticks else None)
