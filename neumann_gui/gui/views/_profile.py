"""The values of all pictures along the profile line."""

import pyqtgraph as pg
from PySide6.QtGui import QColor, QShowEvent

from ...experiment._pictures import profiles
from .._engine import Engine
from .._theme import curve_colour
from ._plots import Plot, add_curve

_TRUTH_FILL = QColor("#2d8a919c")


class ProfilePlot(Plot):
    def __init__(self, engine: Engine) -> None:
        super().__init__("Along the blue line (mm)", "Value")
        self._engine = engine
        self._drawn: object = None
        self.curves: list[pg.PlotCurveItem] = []
        self.setToolTip("Drag the blue line, or its ends, on any image")
        engine.shown.connect(self._draw)
        engine.document.drag_ended.connect(self._draw)
        engine.document.changed.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _draw(self) -> None:
        sheet, display = self._engine.sheet, self._engine.document.settings.display
        state = (sheet, display.profile, self._engine.document.is_dragging)
        if sheet is None or not self.isVisible() or self._drawn == state:
            return
        self._drawn = state
        is_still = not self._engine.document.is_dragging  # Smooth lines take several times as long.
        lines = profiles(sheet.pictures, display, sheet.results.scene.grid)
        while len(self.curves) < len(lines):
            self.curves.append(add_curve(self))
        for index, curve in enumerate(self.curves):
            curve.setVisible(index < len(lines))
        for curve, (picture, distances, values) in zip(self.curves, lines, strict=False):
            # Qt draws wider lines many times more slowly.
            pen = pg.mkPen(curve_colour(picture.tile), width=1)
            level = 0 if picture.tile is None else None
            curve.setData(distances * 1e3, values, pen=pen, fillLevel=level, brush=_TRUTH_FILL, antialias=is_still)
        self.scene().prepareForPaint()  # Left until the painting, the new range would cause a second one.
