"""Line icons in any colour. The files in `resources/icons` are from the Lucide set, whose licence lies beside them."""

from functools import cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter
from PySide6.QtSvg import QSvgRenderer

from neumann_gui._shared.resources import resource


@cache
def _renderer(name: str, ink: str) -> QSvgRenderer:
    drawing = resource(f"icons/{name}.svg").read_text(encoding="utf-8")
    return QSvgRenderer(drawing.replace("currentColor", ink).encode())


def paint_icon(painter: QPainter, name: str, box: QRectF, ink: QColor) -> None:
    """Paint the icon of this file name into a square box."""
    _renderer(name, ink.name()).render(painter, box)
