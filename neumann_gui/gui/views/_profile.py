"""The values of all pictures along the profile line."""

import pyqtgraph as pg
from PySide6.QtGui import QColor, QShowEvent

from ...experiment._pictures import profiles
from .._engine import Engine
from .._theme import curve_colour
from ._plots import Plot, add_curve

_TRUTH_COLOUR, _TRUTH_FILL = QColor("#8a919c"), QColor("#2d8a919c")


class ProfilePlot(Plot):
    def __init__(self, engine: Engine) -> None:
        super().__init__("Along the blue line (mm)", "Value")
        self._engine = engine
        self._drawn: object = None
        self.curves: list[pg.PlotCurveItem] = []
        self.setToolTip("Drag the blue line, or its ends, on any image")
        engine.shown.connect(self._draw)
        engine.document.changed.connect(self._draw)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _draw(self) -> None:
        sheet, display = self._engine.sheet, self._engine.document.settings.display
        if sheet is None or not self.isVisible() or self._drawn == (sheet, display.profile):
            return
        self._drawn = (sheet, display.profile)
        while len(self.curves) < len(sheet.pictures):
            self.curves.append(add_curve(self))
        for curve in self.curves[len(sheet.pictures) :]:
            curve.hide()
        lines = profiles(sheet.pictures, display, sheet.results.scene.grid)
        for curve, picture, (distances, values) in zip(self.curves, sheet.pictures, lines, strict=False):
            # Qt draws wider lines many times more slowly.
            pen = pg.mkPen(_TRUTH_COLOUR if picture.tile is None else curve_colour(picture.tile), width=1)
            if picture.tile is None:
                curve.setData(distances * 1e3, values, pen=pen, fillLevel=0, brush=_TRUTH_FILL)
            else:
                curve.setData(distances * 1e3, values, pen=pen, fillLevel=None)
            # Beside the true image, errors would be flat lines.
            curve.setVisible(picture.tile is not None or not all(each.is_error for each in sheet.pictures[1:]))
