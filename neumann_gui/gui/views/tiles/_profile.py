"""The values of all pictures along the profile line."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent, QShowEvent

from neumann_gui._shared.arrays import Array
from neumann_gui.gui.plots import Plot, add_curve
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Text, curve_colour
from neumann_gui.report.pictures import profiles, width_of

_TRUTH_FILL = QColor("#2d8a919c")
# The widths are written this many pixels from the left, clear of the axis.
_TEXT_LEFT = 76


class ProfilePlot(Plot):
    """A curve for each picture, with the widths of their peaks drawn on them and written above."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__("Along the blue line (mm)", "Value")
        self._live = live
        self._drawn_for: object = None
        self.curves: list[pg.PlotCurveItem] = []
        self.marks: list[pg.PlotCurveItem] = []
        self.widths = Text(role=MUTED, wrap=True)
        self.widths.setParent(self)
        self.widths.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.widths.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setToolTip("Drag the blue line, or its ends, on any image")
        live.shown.connect(self._draw)
        live.document.drag_ended.connect(self._draw)
        live.document.changed.connect(self._draw)
        live.document.zoomed.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:  # The base class calls this without one while it is built.
            self.widths.setGeometry(self.rect().adjusted(_TEXT_LEFT, 2, 0, 0))

    def _draw(self) -> None:
        snapshot = self._live.snapshot
        display = self._live.document.settings.display
        is_dragging = self._live.document.is_dragging
        is_line_hidden = display.zoom_hides(display.profile)
        state = (snapshot, display.profile, is_dragging, is_line_hidden)
        if snapshot is None or not self.isVisible() or self._drawn_for == state:
            return
        self._drawn_for = state
        lines = profiles(snapshot.pictures, display, snapshot.results.scene.grid)
        self._show_only(len(lines), self.curves)
        remarks = ["The blue line lies outside the zoom."] if is_line_hidden else []
        marks: list[tuple[Array, QColor]] = []
        for curve, profile in zip(self.curves, lines, strict=False):
            picture, distances, values = profile
            curve.setData(
                distances * 1e3,
                values,
                pen=pg.mkPen(curve_colour(picture.tile), width=1),  # Qt draws wider lines many times more slowly.
                fillLevel=0 if picture.tile is None else None,
                brush=_TRUTH_FILL,
                antialias=not is_dragging,  # Smooth lines take several times as long.
            )
            width = width_of(profile)
            if width.text:
                remarks.append(f"{picture.title}: {width.text}")
            marks += [(line, curve_colour(picture.tile)) for line in width.lines]
        self._show_only(len(marks), self.marks)
        for mark, (line, ink) in zip(self.marks, marks, strict=False):
            mark.setData(*line.T, pen=pg.mkPen(ink, width=1, style=Qt.PenStyle.DashLine))
        self.widths.setText("   ".join(remarks))
        self.scene().prepareForPaint()  # Left until the painting, the new range would cause a second one.

    def _show_only(self, count: int, curves: list[pg.PlotCurveItem]) -> None:
        """Makes `count` of the curves visible. The others are hidden and kept, since discarding items is fragile."""
        while len(curves) < count:
            curves.append(add_curve(self))
        for index, curve in enumerate(curves):
            curve.setVisible(index < count)
