"""Line icons in any colour. The files in `resources/icons` are from the Lucide set, whose licence lies beside them."""

from functools import cache

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from neumann_gui._shared.resources import resource


@cache
def _rendered(name: str, ink: str, side: int) -> QImage:
    """The icon with a side of so many device pixels. It is kept, since drawing an SVG is slow."""
    drawing = resource(f"icons/{name}.svg").read_text(encoding="utf-8")
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(drawing.replace("currentColor", ink).encode()).render(painter)
    return image


def paint_icon(painter: QPainter, name: str, box: QRectF, ink: QColor) -> None:
    """Paint the icon of this file name into a square box."""
    side = max(1, round(box.width() * painter.device().devicePixelRatioF()))
    painter.drawImage(box, _rendered(name, ink.name(), side))
