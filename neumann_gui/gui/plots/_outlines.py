"""The outlines of the medium's regions, with their speeds."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from neumann_gui.report.drawing import SpeedOutline

from ._canvas import Canvas, Overlay

_CASING = QColor(0, 0, 0, 170)
_PLATE = QColor(30, 34, 40, 200)
_LABEL_FONT_SCALE = 0.8
# In pixels: between the outline and its label, and the width of a picture below which labels would hide it.
_LABEL_GAP = 5
_NARROWEST_WITH_LABELS = 130


class SpeedOutlines(Overlay):
    """Outlines that cannot be dragged, as on a pinned tile."""

    def __init__(self) -> None:
        self.outlines: Sequence[SpeedOutline] = ()

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        paint_outlines(painter, canvas, self.outlines)


def paint_outlines(painter: QPainter, canvas: Canvas, outlines: Sequence[SpeedOutline]) -> None:
    """A dark line under the dashes sets them off from any colour map."""
    for outline in outlines:
        polygon = canvas.polygon(outline.points)
        painter.setPen(QPen(_CASING, 2))
        painter.drawPolyline(polygon)
        dashed = QPen(QColor(outline.colour), 1.2, c=Qt.PenCapStyle.FlatCap)
        dashed.setDashPattern(list(outline.dashes))
        painter.setPen(dashed)
        painter.drawPolyline(polygon)
    if canvas.width() >= _NARROWEST_WITH_LABELS:
        for outline in outlines:
            _paint_label(painter, canvas, outline)


def _paint_label(painter: QPainter, canvas: Canvas, outline: SpeedOutline) -> None:
    font = painter.font()
    font.setPointSizeF(_LABEL_FONT_SCALE * canvas.fontInfo().pointSizeF())
    painter.setFont(font)
    plate = QRectF(painter.fontMetrics().tightBoundingRect(outline.label)).adjusted(-3, -2, 3, 2)
    x, y = outline.foot
    offset = _LABEL_GAP + plate.height() / 2
    plate.moveCenter(canvas.to_screen((x, y)) + QPointF(0, offset if outline.is_label_below else -offset))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(_PLATE)
    painter.drawRoundedRect(plate, 3, 3)
    painter.setPen(QColor(outline.colour))
    painter.drawText(plate, int(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip), outline.label)
