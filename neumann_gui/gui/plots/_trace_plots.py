"""Traces as an image, and one detector's signal as a curve."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import PICKED_COLOUR, Text, column, curve_colour, row
from neumann_gui.report.pictures import TracePicture

from ._canvas import Image
from ._colour_bar import ColourBar
from ._plot import Plot, add_curve, add_marker

_TIME_LABEL = "Time (µs)"
_SUSPECT_COLOUR = QColor("#b0ff9d1a")
_LEFT_OUT_COLOUR = QColor("#e0454b55")
# A click this near a marked trace counts as on it.
_CLICK_PIXELS = 4
# Curves of more samples are drawn without antialiasing, which would be slow.
_MOST_SMOOTHED_SAMPLES = 3000


class TraceImage(QWidget):
    """A click selects the detector under it. On one that is marked, it also leaves that out or puts it back."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.picture: TracePicture | None = None
        self._bar = ColourBar()
        self.title = Text(bold=True)
        self.title.setMinimumWidth(10)
        self.plot = Plot(_TIME_LABEL, "Detector", pickable=True, widest_tick="0000")
        self.plot.box.setDefaultPadding(0)
        self.plot.setToolTip("Click to pick a detector. Scroll to zoom, and double-click to see all.")
        self.image = Image()
        self.plot.addItem(self.image)
        self.marker = add_marker(self.plot, 0, PICKED_COLOUR)
        self._bands = pg.BarGraphItem(x0=[], x1=[], y=[], height=1)
        self.plot.addItem(self._bands, ignoreBounds=True)
        self.plot.clicked.connect(self._toggle_marked)
        self.setLayout(column(self.title, row(self.plot, self._bar, spacing=4), spacing=2))
        self.plot.picked.connect(self._pick)
        document.selection_changed.connect(self._mark_selected)

    def show_picture(self, picture: TracePicture) -> None:
        if self.picture is None or picture.extent != self.picture.extent:
            self.plot.box.enableAutoRange()
        self.picture = picture
        self.title.setText(picture.title)
        self.image.show_values(picture.image, picture.extent, picture.scale)
        self._bar.set_scale(picture.scale)
        self._bar.setFixedWidth(self._bar.breadth())
        self._mark_selected()
        self._show_bands(picture)

    def _show_bands(self, picture: TracePicture) -> None:
        """Lay a coloured band over each trace that is suspect or left out."""
        marked = (*picture.suspects, *picture.left_out)
        self._bands.setVisible(bool(marked))
        if not marked:
            return
        inks = [_SUSPECT_COLOUR for _ in picture.suspects] + [_LEFT_OUT_COLOUR for _ in picture.left_out]
        pens = [pg.mkPen(ink, width=2) for ink in inks]
        start_time, end_time, _, _ = picture.extent
        numbers = np.add(marked, 1)  # The axis counts detectors from 1.
        self._bands.setOpts(x0=start_time, x1=end_time, y=numbers, pens=pens, brushes=inks)

    def _toggle_marked(self, time: float, number: float) -> None:
        if self.picture is None:
            return
        marked = (*self.picture.suspects, *self.picture.left_out)
        if not marked:
            return
        clicked_index = number - 1
        nearest = min(marked, key=lambda index: abs(index - clicked_index))
        _, detectors_per_pixel = self.plot.box.viewPixelSize()
        reach = max(0.5, _CLICK_PIXELS * detectors_per_pixel)
        if abs(nearest - clicked_index) <= reach:
            self._document.toggle_detector(nearest)

    def _pick(self, time: float, number: float) -> None:
        if self.picture:
            last_index = len(self.picture.values) - 1
            self._document.select_detector(max(0, min(round(number) - 1, last_index)))

    def _mark_selected(self) -> None:
        if self.picture:
            self.marker.setPos(min(self._document.selected_detector + 1, len(self.picture.values)))


class SignalPlot(Plot):
    """The selected detector's signal in one picture, over that in a fainter one."""

    def __init__(self, document: Document, *, pickable: bool = False) -> None:
        super().__init__(_TIME_LABEL, "Signal", pickable=pickable)
        self._document = document
        self._picture: TracePicture | None = None
        self._faint_picture: TracePicture | None = None
        self.faint = add_curve(self)
        self.curve = add_curve(self)
        self.faint.setPen(pg.mkPen(QColor("#9aa1ab")))
        self.curve.setPen(pg.mkPen(curve_colour(0)))
        document.selection_changed.connect(self._draw)

    def show_pictures(self, picture: TracePicture, faint: TracePicture | None = None) -> None:
        self._picture = picture
        self._faint_picture = faint
        self._draw()

    def _draw(self) -> None:
        self._draw_curve(self.curve, self._picture)
        self._draw_curve(self.faint, self._faint_picture)

    def _draw_curve(self, curve: pg.PlotCurveItem, picture: TracePicture | None) -> None:
        curve.setVisible(picture is not None)
        if picture:
            index = min(self._document.selected_detector, len(picture.values) - 1)
            signal = picture.values[index]
            curve.setData(picture.times, signal, antialias=len(signal) < _MOST_SMOOTHED_SAMPLES)
