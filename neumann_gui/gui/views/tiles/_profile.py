"""The values of all pictures along the profile line."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QShowEvent

from neumann_gui.gui.plots import Plot, add_curve
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Text, curve_colour
from neumann_gui.report.pictures import profiles, width_text

_TRUTH_FILL = QColor("#2d8a919c")


class ProfilePlot(Plot):
    def __init__(self, live: LiveResults) -> None:
        super().__init__("Along the blue line (mm)", "Value")
        self._live = live
        self._drawn: object = None
        self.curves: list[pg.PlotCurveItem] = []
        self.widths = Text(role=MUTED)
        self.widths.setParent(self)
        self.widths.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.widths.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.widths.setGeometry(76, 2, 4000, 60)  # Room for any font.
        self.setToolTip("Drag the blue line, or its ends, on any image")
        live.shown.connect(self._draw)
        live.document.drag_ended.connect(self._draw)
        live.document.changed.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _draw(self) -> None:
        snapshot, display = self._live.snapshot, self._live.document.settings.display
        state = (snapshot, display.profile, self._live.document.is_dragging)
        if snapshot is None or not self.isVisible() or self._drawn == state:
            return
        self._drawn = state
        is_still = not self._live.document.is_dragging  # Smooth lines take several times as long.
        lines = profiles(snapshot.pictures, display, snapshot.results.scene.grid)
        while len(self.curves) < len(lines):
            self.curves.append(add_curve(self))
        for index, curve in enumerate(self.curves):
            curve.setVisible(index < len(lines))
        for curve, (picture, distances, values) in zip(self.curves, lines, strict=False):
            # Qt draws wider lines many times more slowly.
            pen = pg.mkPen(curve_colour(picture.tile), width=1)
            level = 0 if picture.tile is None else None
            curve.setData(distances * 1e3, values, pen=pen, fillLevel=level, brush=_TRUTH_FILL, antialias=is_still)
        widths = ((picture, width_text(picture, *line)) for picture, *line in lines)
        self.widths.setText("   ".join(f"{picture.title}: {text}" for picture, text in widths if text))
        self.scene().prepareForPaint()  # Left until the painting, the new range would cause a second one.
