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
    """A curve for each picture, with the widths of their peaks written above."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__("Along the blue line (mm)", "Value")
        self._live = live
        self._drawn_for: object = None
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
        snapshot = self._live.snapshot
        display = self._live.document.settings.display
        is_dragging = self._live.document.is_dragging
        state = (snapshot, display.profile, is_dragging)
        if snapshot is None or not self.isVisible() or self._drawn_for == state:
            return
        self._drawn_for = state
        lines = profiles(snapshot.pictures, display, snapshot.results.scene.grid)
        self._show_curves(len(lines))
        widths = []
        for curve, (picture, distances, values) in zip(self.curves, lines, strict=False):
            curve.setData(
                distances * 1e3,
                values,
                pen=pg.mkPen(curve_colour(picture.tile), width=1),  # Qt draws wider lines many times more slowly.
                fillLevel=0 if picture.tile is None else None,
                brush=_TRUTH_FILL,
                antialias=not is_dragging,  # Smooth lines take several times as long.
            )
            if width := width_text(picture, distances, values):
                widths.append(f"{picture.title}: {width}")
        self.widths.setText("   ".join(widths))
        self.scene().prepareForPaint()  # Left until the painting, the new range would cause a second one.

    def _show_curves(self, count: int) -> None:
        """Makes `count` curves visible. The others are hidden and kept, since discarding items is fragile."""
        while len(self.curves) < count:
            self.curves.append(add_curve(self))
        for index, curve in enumerate(self.curves):
            curve.setVisible(index < count)
