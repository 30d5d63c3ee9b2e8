"""The colour map and the limits of the colour scale, over a histogram of the selected tile."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QShowEvent

from neumann_gui.experiment.settings import paths
from neumann_gui.gui.panels import Group
from neumann_gui.gui.plots import Plot, add_marker
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import GUIDE_COLOUR, NumberBox, Text, column, holder, row, tool, tooltip
from neumann_gui.report.drawing import round_length

_BINS = 96


class ColourControls(Group):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document)
        self._live = live
        self.histogram = Plot("", "", pickable=True, widest_tick="")
        self.histogram.plotItem.hideAxis("left")
        self.histogram.setFixedHeight(100)
        self.histogram.setToolTip(
            tooltip("How often each value occurs, on a logarithmic scale. Click to move the nearer limit.")
        )
        self.histogram.picked.connect(self._move_nearer)
        self._bars = pg.PlotCurveItem(fillLevel=0, brush="#808a919c", pen=None)
        self.histogram.addItem(self._bars)
        self._markers = [add_marker(self.histogram, 90, GUIDE_COLOUR) for _ in range(2)]
        self.low, self.high = self._boxes = [NumberBox((-1e17, 1e17)) for _ in range(2)]
        for box, name in zip(self._boxes, ("lower", "upper"), strict=True):
            box.setToolTip(tooltip(f"The value at the {name} end of the colour scale."))
            box.setAccessibleName(f"The {name} colour limit")
            box.entered.connect(self._take_limits)
        self.add(paths.COLOUR_MAP)
        self.add(self.histogram)
        self.add(holder(row(Text("From"), self.low, Text("to"), self.high)))
        for setting in (paths.COLOUR_WINDOW, paths.COLOUR_LEVEL):
            self.add(setting, lambda settings: not settings.display.limits)
        self.add(paths.SHARED_SCALE)
        automatic = (paths.COLOUR_WINDOW.to(1.0), paths.COLOUR_LEVEL.to(0.5), paths.COLOUR_LIMITS.to(None))
        self.add(tool("Reset window and level", "Back to the full range.", lambda: self.document.edit(*automatic)))
        self.setLayout(column(self.rows, margin=8))
        live.shown.connect(self._draw)
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _draw(self) -> None:
        if not self.isVisible() or not (snapshot := self._live.snapshot):
            return
        usual = [p for p in snapshot.pictures if not (p.is_error or p.has_own_scale)] or snapshot.pictures
        picture = next((p for p in usual if p.tile == self.document.selected_tile), usual[-1])
        values, limits = picture.image[picture.scene.inside], picture.scale[:2]
        ends = (min(values.min(initial=0), limits[0]), max(values.max(initial=0), limits[1]))
        counts, edges = np.histogram(values, _BINS, ends)
        self._bars.setData(edges, np.log1p(counts), stepMode="center")
        for box, marker, limit in zip(self._boxes, self._markers, limits, strict=True):
            box.show_value(float(f"{limit:.4g}"))
            box.setSingleStep(round_length((ends[1] - ends[0]) / 20))
            marker.setPos(limit)

    def _take_limits(self) -> None:
        if not self.document.edit(paths.COLOUR_LIMITS.to((self.low.value(), self.high.value())), series="limits"):
            self._draw()

    def _move_nearer(self, value: float) -> None:
        min(self._boxes, key=lambda box: abs(box.value() - value)).show_value(float(f"{value:.3g}"))
        self._take_limits()
