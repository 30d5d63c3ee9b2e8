"""The colour map and the limits of the colour scale, over a histogram of the selected tile."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QShowEvent

from neumann_gui.experiment.settings import paths
from neumann_gui.gui.panels import Group, out_of_range
from neumann_gui.gui.plots import Plot, add_marker
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import GUIDE_COLOUR, NumberBox, Text, column, holder, row, tool, tooltip
from neumann_gui.report.drawing import round_length
from neumann_gui.report.pictures import Picture

_BINS = 96


class ColourControls(Group):
    """The contents of the Colours menu."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document)
        self._live = live
        self.add(paths.COLOUR_MAP)
        self._add_histogram()
        self.low = self._limit_box("lower")
        self.high = self._limit_box("upper")
        self.add(holder(row(Text("From"), self.low, Text("to"), self.high)))
        for setting in (paths.COLOUR_WINDOW, paths.COLOUR_LEVEL):
            self.add(setting, lambda settings: not settings.display.limits)
        self.add(paths.SHARED_SCALE)
        self.add(tool("Reset window and level", "Back to the full range.", self._reset))
        self.setLayout(column(self.rows, margin=8))
        live.shown.connect(self._draw)
        self.refresh()

    def _add_histogram(self) -> None:
        self.histogram = Plot("", "", pickable=True, widest_tick="")
        self.histogram.plotItem.hideAxis("left")
        self.histogram.setFixedHeight(100)
        self.histogram.setToolTip(
            tooltip("How often each value occurs, on a logarithmic scale. Click to move the nearer limit.")
        )
        self.histogram.picked.connect(self._move_nearer_limit)
        self._bars = pg.PlotCurveItem(fillLevel=0, brush="#808a919c", pen=None)
        self.histogram.addItem(self._bars)
        self._markers = [add_marker(self.histogram, 90, GUIDE_COLOUR) for _ in range(2)]
        self.add(self.histogram)

    def _limit_box(self, end: str) -> NumberBox:
        box = NumberBox((-1e17, 1e17))
        box.setToolTip(tooltip(f"The value at the {end} end of the colour scale."))
        box.setAccessibleName(f"The {end} colour limit")
        box.entered.connect(self._take_limits)
        box.refused.connect(lambda value: self.document.refused.emit(out_of_range(box.accessibleName(), box, value)))
        return box

    def _reset(self) -> None:
        self.document.edit(paths.COLOUR_WINDOW.to(1.0), paths.COLOUR_LEVEL.to(0.5), paths.COLOUR_LIMITS.to(None))

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def _picture_to_count(self, pictures: Sequence[Picture]) -> Picture:
        """The selected picture, or else the last. Those that the limits do not apply to are passed over."""
        candidates = [picture for picture in pictures if not (picture.is_error or picture.has_own_scale)]
        if not candidates:
            candidates = list(pictures)
        for picture in candidates:
            if picture.tile == self.document.selected_tile:
                return picture
        return candidates[-1]

    def _draw(self) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or not self.isVisible():
            return
        picture = self._picture_to_count(snapshot.pictures)
        values = picture.image[picture.scene.inside]
        scale = picture.scale
        lowest = min(values.min(initial=0), scale.low)
        highest = max(values.max(initial=0), scale.high)
        counts, edges = np.histogram(values, _BINS, (lowest, highest))
        self._bars.setData(edges, np.log1p(counts), stepMode="center")
        for box, marker, limit in zip((self.low, self.high), self._markers, (scale.low, scale.high), strict=True):
            box.show_value(float(f"{limit:.4g}"))
            box.setSingleStep(round_length((highest - lowest) / 20))
            marker.setPos(limit)

    def _take_limits(self) -> None:
        limits = (self.low.value(), self.high.value())
        is_accepted = self.document.edit(paths.COLOUR_LIMITS.to(limits), series="limits")
        if not is_accepted:
            self._draw()  # Puts the limits that still hold back into the boxes.

    def _move_nearer_limit(self, value: float) -> None:
        nearer = min(self.low, self.high, key=lambda box: abs(box.value() - value))
        nearer.show_value(float(f"{value:.3g}"))
        self._take_limits()
