"""Drawing on the phantom: brush, eraser, and discs and ellipses that stay movable.

Marks are measured from the centre of the phantom's frame, in its half-widths. Here such points are complex numbers.
"""

import cmath
import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.experiment.settings import Blob, Stroke, with_fields
from neumann_gui.experiment.sources import frame_of, from_field, to_field
from neumann_gui.gui.plots import Canvas, Drag, Overlay, paint_handles
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import GUIDE_COLOUR

from ._drawing_bar import SMALLEST_RADIUS, DrawingBar

# Takes each point that a drag passes.
Move = Callable[[complex], None]

# The semi-axes of the shapes that a plain click makes.
_CLICKED_DISC = (0.08, 0.08)
_CLICKED_ELLIPSE = (0.12, 0.06)
_DECIMALS = 4


def _axis_vectors(blob: Blob) -> list[complex]:
    """The vectors from the centre to each handle: one for a disc, and two for an ellipse."""
    rotation = cmath.rect(1, blob.angle)
    first, second = blob.semi_axes
    if blob.kind == "disc":
        return [first * rotation]
    return [first * rotation, second * rotation * 1j]


def _dragged_semi_axes(drag: complex, is_disc: bool) -> tuple[float, float]:
    """The semi-axes of a new shape, for a drag that starts at its centre."""
    if abs(drag) < 2 * SMALLEST_RADIUS:
        return _CLICKED_DISC if is_disc else _CLICKED_ELLIPSE
    if is_disc:
        return _length(drag), _length(drag)
    return _length(drag.real), _length(drag.imag)


def _stretched(blob: Blob, axis: int, vector: complex) -> Blob:
    """The blob with the handle of one axis at `vector` from its centre."""
    first, second = blob.semi_axes
    if axis == 0:
        first = _length(vector)
        angle = cmath.phase(vector)
    else:
        second = _length(vector)
        angle = cmath.phase(vector / 1j)  # The second axis is a quarter turn ahead of the first.
    if blob.kind == "disc":
        second = first
    return with_fields(blob, semi_axes=(first, second), angle=round(angle, _DECIMALS))


def _contains(blob: Blob, point: complex) -> bool:
    local = (point - complex(*blob.center)) / cmath.rect(1, blob.angle)
    return math.hypot(local.real / blob.semi_axes[0], local.imag / blob.semi_axes[1]) <= 1


def _rounded(point: complex) -> Point:
    return round(point.real, _DECIMALS), round(point.imag, _DECIMALS)


def _length(vector: complex) -> float:
    """The vector's length as a semi-axis: rounded, and never too small to see."""
    return round(max(abs(vector), SMALLEST_RADIUS), _DECIMALS)


class Drawing(Overlay):
    """Turns drags on the true image into marks while the drawing bar is shown."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, document: Document, bar: DrawingBar) -> None:
        self._document = document
        self._bar = bar

    @property
    def _frame(self) -> core.Grid:
        return frame_of(self._document.settings.setup)

    def _handles(self, blob: Blob) -> list[Point]:
        """The places of the blob's handles, in metres."""
        ends = [complex(*blob.center) + vector for vector in _axis_vectors(blob)]
        return [to_field(self._frame, (end.real, end.imag)) for end in ends]

    def _outline(self, blob: Blob) -> Array:
        """The blob's outline in metres, as [point, (x, y)]."""
        frame = self._frame
        angles = np.linspace(0, math.tau, 65)
        first, second = blob.semi_axes
        upright = first * np.cos(angles) + 1j * second * np.sin(angles)
        rotated = upright * cmath.rect(1, blob.angle)
        points = np.column_stack([rotated.real, rotated.imag]) + blob.center
        return np.asarray(points * frame.half_width + frame.center)

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if self._bar.isHidden():
            return
        painter.setPen(QPen(GUIDE_COLOUR, 1))
        if blob := self._bar.selected_blob:
            painter.drawPolyline(canvas.polygon(self._outline(blob)))
            paint_handles(painter, canvas, self._handles(blob), GUIDE_COLOUR)
        elif self._bar.draws_strokes and canvas.is_hovered and canvas.pointer:
            radius = self._bar.radius * self._frame.half_width / canvas.metres_per_pixel
            painter.drawEllipse(canvas.to_screen(canvas.pointer), radius, radius)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        if self._bar.isHidden():
            return None
        frame = self._frame
        move = self._begin(canvas, place, complex(*from_field(frame, place)))
        return lambda to: move(complex(*from_field(frame, to)))

    def _begin(self, canvas: Canvas, place: Point, start: complex) -> Move:
        """Chooses what a drag does. It begins at `place` in metres, which is `start` in the frame."""
        bar = self._bar
        if bar.draws_strokes:
            return self._stroke()
        if blob := bar.selected_blob:
            for axis, handle in enumerate(self._handles(blob)):
                if canvas.is_near(handle, place):
                    return self._stretch(blob, axis, start)
        for index in reversed(range(len(bar.marks))):  # The last mark lies on top.
            mark = bar.marks[index]
            if isinstance(mark, Blob) and _contains(mark, start):
                return self._move(mark, index, start)
        return self._create(start)

    def _stroke(self) -> Move:
        bar = self._bar
        index = len(bar.marks)
        points: list[Point] = []
        value = 0.0 if bar.tool == "eraser" else bar.value.value()

        def extend(to: complex) -> None:
            if not points or abs(to - complex(*points[-1])) > SMALLEST_RADIUS:
                points.append(_rounded(to))
                bar.put(index, Stroke(points=tuple(points), radius=bar.radius, value=value))

        return extend

    def _create(self, start: complex) -> Move:
        bar = self._bar
        index = len(bar.marks)

        def resize(to: complex) -> None:
            is_disc = bar.tool == "disc"
            blob = Blob(
                kind="disc" if is_disc else "ellipse",
                center=_rounded(start),
                semi_axes=_dragged_semi_axes(to - start, is_disc),
                value=bar.value.value(),
            )
            bar.put(index, blob)
            bar.select(index)

        return resize

    def _move(self, blob: Blob, index: int, start: complex) -> Move:
        def move(to: complex) -> None:
            center = complex(*blob.center) + to - start
            self._bar.select(index)
            self._bar.put(index, with_fields(blob, center=_rounded(center)))

        return move

    def _stretch(self, blob: Blob, axis: int, start: complex) -> Move:
        index = self._bar.selected
        assert index is not None

        def stretch(to: complex) -> None:
            if to != start:
                vector = _axis_vectors(blob)[axis] + to - start
                self._bar.put(index, _stretched(blob, axis, vector))

        return stretch
