"""Drawing on the phantom: brush, eraser, and discs and ellipses that stay movable."""

import cmath
import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QButtonGroup, QWidget

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.experiment.settings import Blob, Stroke, paths, with_fields
from neumann_gui.experiment.sources import frame_of, from_field, to_field
from neumann_gui.gui.plots import Canvas, Drag, Overlay, paint_handles
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import GUIDE_COLOUR, MUTED, STRETCH, NumberBox, Slider, Text, row, tool, tooltip

# A drag, in half-widths of the phantom's frame.
Move = Callable[[complex], None]

_TOOLS = {
    "brush": "Paint with the value.",
    "eraser": "Paint with zero.",
    "disc": "Drag out a disc, or move one.",
    "ellipse": "Drag out an ellipse, or move one. Its handles stretch and turn it.",
}
# Sizes in half-widths of the phantom's frame.
_SMALLEST = 0.005


class DrawingBar(QWidget):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.selected: int | None = None
        self.tools = {
            name: tool(name.capitalize(), tip, self.changed.emit, checkable=True) for name, tip in _TOOLS.items()
        }
        group = QButtonGroup(self)
        for each in self.tools.values():
            group.addButton(each)
        self.tools["brush"].setChecked(True)
        self.brush = Slider(40)
        self.brush.setValue(8)
        self.brush.setFixedWidth(90)
        self.brush.setToolTip(tooltip("The width of the brush and of the eraser."))
        self.value = NumberBox((-1e12, 1e12), 0.1)
        self.value.show_value(1.0)
        self.value.setFixedWidth(70)
        self.value.setToolTip(tooltip("The initial pressure to paint with, and that of the selected shape."))
        self.value.entered.connect(self._set_value)
        self.remove = tool("Delete shape", "Remove the selected disc or ellipse (Del).", self.delete_selected)
        self.clear = tool("Clear drawing", "Remove all that was drawn.", lambda: self.set_marks(()))
        self.blank = tool("Blank page", "Start from an empty phantom.", self._start_blank)
        widths = (Text("  Width", MUTED), self.brush, Text("Value", MUTED), self.value)
        self.setLayout(row(*self.tools.values(), *widths, STRETCH, self.remove, self.clear, self.blank))
        for signal in (document.changed, self.changed):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def tool(self) -> str:
        return next(name for name, each in self.tools.items() if each.isChecked())

    @property
    def radius(self) -> float:
        return _SMALLEST * (1 + self.brush.value())

    @property
    def marks(self) -> tuple[Stroke | Blob, ...]:
        return self._document.settings.setup.phantom.marks

    @property
    def selected_blob(self) -> Blob | None:
        index = self.selected
        mark = self.marks[index] if index is not None and index < len(self.marks) else None
        return mark if isinstance(mark, Blob) and self.tool in ("disc", "ellipse") else None

    def set_marks(self, marks: tuple[Stroke | Blob, ...]) -> None:
        self._document.edit(paths.PHANTOM_MARKS.to(marks))

    def put(self, index: int, *marks: Stroke | Blob) -> None:
        """Replace or remove the mark at `index`, or add one at the end."""
        self.set_marks((*self.marks[:index], *marks, *self.marks[index + 1 :]))

    def select(self, index: int) -> None:
        self.selected = index
        if blob := self.selected_blob:
            self.value.show_value(blob.value)
        self.changed.emit()

    def delete_selected(self) -> None:
        if self.selected is not None and self.selected_blob:
            index, self.selected = self.selected, None
            self.put(index)

    def _set_value(self, value: float) -> None:
        if self.selected is not None and (blob := self.selected_blob):
            self.put(self.selected, with_fields(blob, value=value))

    def _start_blank(self) -> None:
        self._document.edit(paths.PHANTOM_SOURCE.to("blank"), paths.PHANTOM_MARKS.to(()))

    def _refresh(self) -> None:
        self.remove.setEnabled(self.selected_blob is not None)
        self.clear.setEnabled(bool(self.marks))
        self.brush.setEnabled(self.tool in ("brush", "eraser"))
        self.value.setEnabled(self.tool != "eraser")


def _arms(blob: Blob) -> list[complex]:
    turn = cmath.rect(1, blob.angle)
    return [blob.semi_axes[0] * turn, blob.semi_axes[1] * turn * 1j][: 1 if blob.kind == "disc" else 2]


def _contains(blob: Blob, point: complex) -> bool:
    local = (point - complex(*blob.center)) / cmath.rect(1, blob.angle)
    return math.hypot(local.real / blob.semi_axes[0], local.imag / blob.semi_axes[1]) <= 1


def _rounded(point: complex) -> Point:
    return round(point.real, 4), round(point.imag, 4)


class Drawing(Overlay):
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, document: Document, bar: DrawingBar) -> None:
        self._document, self._bar = document, bar

    @property
    def _frame(self) -> core.Grid:
        return frame_of(self._document.settings.setup)

    def _handles(self, blob: Blob) -> list[Point]:
        ends = (complex(*blob.center) + arm for arm in _arms(blob))
        return [to_field(self._frame, (end.real, end.imag)) for end in ends]

    def _outline(self, blob: Blob) -> Array:
        turn, frame = np.linspace(0, math.tau, 65), self._frame
        ring = (blob.semi_axes[0] * np.cos(turn) + 1j * blob.semi_axes[1] * np.sin(turn)) * cmath.rect(1, blob.angle)
        return np.asarray((np.column_stack([ring.real, ring.imag]) + blob.center) * frame.half_width + frame.center)

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if self._bar.isHidden():
            return
        painter.setPen(QPen(GUIDE_COLOUR, 1))
        if blob := self._bar.selected_blob:
            painter.drawPolyline(canvas.polygon(self._outline(blob)))
            paint_handles(painter, canvas, self._handles(blob), GUIDE_COLOUR)
        elif self._bar.tool in ("brush", "eraser") and canvas.is_hovered and canvas.pointer:
            radius = self._bar.radius * self._frame.half_width / canvas.metres_per_pixel
            painter.drawEllipse(canvas.to_screen(canvas.pointer), radius, radius)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        bar, frame = self._bar, self._frame
        if bar.isHidden():
            return None
        start = complex(*from_field(frame, place))
        if bar.tool in ("brush", "eraser"):
            drag = self._stroke()
        elif (blob := bar.selected_blob) and any(near := [canvas.is_near(h, place) for h in self._handles(blob)]):
            drag = self._stretch(blob, near.index(True), start)
        else:
            under = [i for i, mark in enumerate(bar.marks) if isinstance(mark, Blob) and _contains(mark, start)]
            drag = self._move(under[-1], start) if under else self._create(start)
        return lambda to: drag(complex(*from_field(frame, to)))

    def _stroke(self) -> Move:
        bar, index = self._bar, len(self._bar.marks)
        points: list[Point] = []
        value = 0.0 if bar.tool == "eraser" else bar.value.value()

        def extend(to: complex) -> None:
            if not points or abs(to - complex(*points[-1])) > _SMALLEST:
                points.append(_rounded(to))
                bar.put(index, Stroke(points=tuple(points), radius=bar.radius, value=value))

        return extend

    def _create(self, start: complex) -> Move:
        bar, index = self._bar, len(self._bar.marks)

        def resize(to: complex) -> None:
            arm, is_disc = to - start, bar.tool == "disc"
            sizes = (abs(arm), abs(arm)) if is_disc else (abs(arm.real), abs(arm.imag))
            if abs(arm) < 2 * _SMALLEST:  # A plain click still makes a shape.
                sizes = (0.08, 0.08) if is_disc else (0.12, 0.06)
            semi_axes = _rounded(complex(max(sizes[0], _SMALLEST), max(sizes[1], _SMALLEST)))
            value = bar.value.value()
            bar.put(
                index,
                Blob(
                    kind="disc" if is_disc else "ellipse",
                    center=_rounded(start),
                    semi_axes=semi_axes,
                    value=value,
                ),
            )
            bar.select(index)

        return resize

    def _move(self, index: int, start: complex) -> Move:
        blob = self._bar.marks[index]
        assert isinstance(blob, Blob)

        def move(to: complex) -> None:
            self._bar.select(index)
            self._bar.put(index, with_fields(blob, center=_rounded(complex(*blob.center) + to - start)))

        return move

    def _stretch(self, blob: Blob, axis: int, start: complex) -> Move:
        index = self._bar.selected or 0

        def stretch(to: complex) -> None:
            if to == start:
                return
            arm = _arms(blob)[axis] + to - start
            length = round(max(abs(arm), _SMALLEST), 4)
            semi_axes = [length if blob.kind == "disc" or each == axis else blob.semi_axes[each] for each in (0, 1)]
            self._bar.put(
                index,
                with_fields(blob, semi_axes=(semi_axes[0], semi_axes[1]), angle=round(cmath.phase(arm / 1j**axis), 4)),
            )

        return stretch
