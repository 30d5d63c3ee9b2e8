"""The plot of how well opposite views agree, against the size of detail."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from neumann_gui.gui.plots import Plot, add_curve, stacked_legend_html
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, STRETCH, Text, column, holder, row, tooltip
from neumann_gui.report.drawing import Chart, round_ticks
from neumann_gui.report.pictures import agreement_chart, why_no_agreement

# In lines of text.
_WORDS_WIDTH = 13


class AgreementView(QWidget):
    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self.curves: list[pg.PlotCurveItem] = []
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.notice = Text(role=MUTED, wrap=True)
        self.plot = Plot("", "", widest_tick="100")
        self.plot.setYRange(0, 100)
        self.plot.setToolTip(
            tooltip(
                "How well views from opposite sides agree on detail of each size. Where a curve falls to the level "
                "of chance, the picture shows noise or blur. Pin a tile to compare two settings."
            )
        )
        # The strip is short of height, so the words stand beside the plot.
        words = holder(column(self.legend, self.notice, STRETCH))
        words.setFixedWidth(_WORDS_WIDTH * self.fontMetrics().height())
        self.setLayout(row(self.plot, words))
        live.shown.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _draw(self) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or not self.isVisible():
            return
        is_pending = snapshot.results.has_pending_checks or not snapshot.results.settings.display.show_agreement
        has_curves = any(curve.isVisible() for curve in self.curves)
        # The last curves stay, faded, until the new ones are there. That keeps the plot from flickering.
        for curve in self.curves:
            curve.setOpacity(0.3 if is_pending else 1)
        if is_pending and has_curves:
            return
        chart = agreement_chart(snapshot.results, snapshot.pictures)
        self._show_chart(chart)
        self.legend.setText(stacked_legend_html(chart.curves))
        self.legend.setVisible(bool(chart.curves))
        self.notice.setText("" if chart.curves else why_no_agreement(snapshot.results))
        self.notice.setVisible(not chart.curves)

    def _show_chart(self, chart: Chart) -> None:
        while len(self.curves) < len(chart.curves):
            self.curves.append(add_curve(self.plot))
        for index, item in enumerate(self.curves):
            item.setVisible(index < len(chart.curves))
        for item, curve in zip(self.curves, chart.curves, strict=False):
            item.setData(np.log10(curve.x), curve.y, pen=pg.mkPen(curve.colour, width=2))
        self.plot.set_label("bottom", chart.labels.x)
        self.plot.set_label("left", chart.labels.y)
        if chart.curves:
            decades = np.log10(np.concatenate([curve.x for curve in chart.curves]))
            ticks = [(math.log10(size), f"{size:g}") for size in round_ticks(decades.min(), decades.max())]
            self.plot.getAxis("bottom").setTicks([ticks])
