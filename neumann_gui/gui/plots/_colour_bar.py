"""A colour bar that stands upright or lies flat."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui.gui.widgets import MUTED, Role, colour, colour_table
from neumann_gui.report.drawing import Scale, round_length

_THICKNESS = 11
# The step between ticks is the range divided by this, made round.
_STEPS_IN_RANGE = 2.9
# A tick this share of a step beyond an end still counts, since it is there but for rounding.
_TICK_TOLERANCE = 1e-6


def _label(value: float) -> str:
    return f"{value:z.6g}".replace("-", "−")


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
        """The pixels that the bar and its labels need across the bar's direction."""
        metrics = self.fontMetrics()
        if not self._upright:
            return _THICKNESS + metrics.height()
        labels = ["−0.000", *self._ticks().values()]
        widest_label = max(metrics.horizontalAdvance(label) for label in labels)
        return _THICKNESS + 8 + widest_label

    def _ticks(self) -> dict[float, str]:
        """The labels of round values, by their share of the way along the bar."""
        low = self.scale.low
        high = self.scale.high
        step = round_length((high - low) / _STEPS_IN_RANGE)
        first = np.ceil(low / step - _TICK_TOLERANCE)
        last = np.floor(high / step + _TICK_TOLERANCE)
        values = np.arange(first, last + 1) * step
        return {(value - low) / (high - low): _label(value) for value in values}

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._upright:
                self._paint_upright(painter)
            else:
                self._paint_flat(painter)

    def _paint_upright(self, painter: QPainter) -> None:
        bar = QRectF(0, 0, _THICKNESS, self.height() - 1)
        highest_first = colour_table(self.scale.colours)[::-1]
        self._paint_gradient(painter, bar, highest_first[:, np.newaxis])
        painter.setPen(colour(self, MUTED))
        text_height = self.fontMetrics().capHeight()
        for share, label in self._ticks().items():
            y = bar.height() * (1 - share)
            painter.drawLine(QPointF(_THICKNESS, y), QPointF(_THICKNESS + 2, y))
            baseline = np.clip(y + text_height / 2, text_height + 1, self.height() - 1)
            painter.drawText(QPointF(_THICKNESS + 5, baseline), label)

    def _paint_flat(self, painter: QPainter) -> None:
        """A flat bar is labelled at its ends only, to three digits."""
        bar = QRectF(0, 1, self.width() - 1, _THICKNESS - 3)
        self._paint_gradient(painter, bar, colour_table(self.scale.colours)[np.newaxis])
        painter.setPen(colour(self, MUTED))
        ends = {Qt.AlignmentFlag.AlignLeft: self.scale.low, Qt.AlignmentFlag.AlignRight: self.scale.high}
        for side, value in ends.items():
            rounded = float(f"{value:.3g}")
            painter.drawText(self.rect(), int(side | Qt.AlignmentFlag.AlignBottom), _label(rounded))

    def _paint_gradient(self, painter: QPainter, bar: QRectF, colours: Array) -> None:
        """Stretch colours [row, column, RGB] over the bar, and frame it."""
        colours = np.ascontiguousarray(colours)
        rows, columns, channels = colours.shape
        painter.drawImage(bar, QImage(colours.data, columns, rows, channels * columns, QImage.Format.Format_RGB888))
        painter.setPen(colour(self, Role.Mid))
        painter.drawRect(bar)
