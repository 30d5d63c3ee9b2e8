"""A colour bar that stands upright or lies flat."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from neumann_gui.gui.widgets import MUTED, Role, colour, colour_table
from neumann_gui.report.drawing import Scale, round_length

_THICKNESS = 11


class ColourBar(QWidget):
    def __init__(self, parent: QWidget | None = None, *, upright: bool = True) -> None:
        super().__init__(parent)
        self._upright = upright
        self.scale = Scale(0, 1, "gray")

    def set_scale(self, scale: Scale) -> None:
        if scale != self.scale:
            self.scale = scale
            self.update()

    def breadth(self) -> int:
        metrics = self.fontMetrics()
        if not self._upright:
            return _THICKNESS + metrics.height()
        return _THICKNESS + 8 + max(metrics.horizontalAdvance(text) for text in ("−0.00", *self._ticks().values()))

    def _ticks(self) -> dict[float, str]:
        """Round values, by their share of the way along the bar."""
        low, high, _ = self.scale
        if not self._upright:
            return {share: f"{float(f'{value:.3g}'):g}".replace("-", "−") for share, value in ((0.0, low), (1.0, high))}
        step = round_length((high - low) / 2.9)
        values = np.arange(np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6) + 1) * step + 0.0
        return {(value - low) / (high - low): f"{value:.6g}".replace("-", "−") for value in values}

    def paintEvent(self, event: QPaintEvent) -> None:
        table = colour_table(self.scale.colours)
        colours = np.ascontiguousarray(table[::-1] if self._upright else table)
        columns, rows = (1, 256) if self._upright else (256, 1)
        gradient = QImage(colours.data, columns, rows, 3 * columns, QImage.Format.Format_RGB888)
        metrics = self.fontMetrics()
        bar = (
            QRectF(0, 0, _THICKNESS, self.height() - 1)
            if self._upright
            else QRectF(0, 1, self.width() - 1, _THICKNESS - 3)
        )
        with QPainter(self) as painter:
            painter.drawImage(bar, gradient)
            painter.setPen(colour(self, Role.Mid))
            painter.drawRect(bar)
            painter.setPen(colour(self, MUTED))
            for share, text in self._ticks().items():
                if self._upright:
                    y = bar.height() * (1 - share)
                    painter.drawLine(QPointF(_THICKNESS, y), QPointF(_THICKNESS + 2, y))
                    baseline = np.clip(y + metrics.capHeight() / 2, metrics.capHeight() + 1, self.height() - 1)
                    painter.drawText(QPointF(_THICKNESS + 5, baseline), text)
                else:
                    side = Qt.AlignmentFlag.AlignRight if share else Qt.AlignmentFlag.AlignLeft
                    painter.drawText(self.rect(), int(side | Qt.AlignmentFlag.AlignBottom), text)
