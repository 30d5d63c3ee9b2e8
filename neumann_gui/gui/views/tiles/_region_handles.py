"""Drawing and dragging the medium's regions on the pictures."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QMenu

from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.projects import reshaped, traced_outline
from neumann_gui.experiment.settings import OWN_CURVE, Boundary
from neumann_gui.gui.plots import GRAB_PIXELS, Canvas, Drag, Overlay, paint_handles, paint_outlines, tag
from neumann_gui.gui.state import RegionEditor
from neumann_gui.gui.widgets import GUIDE_COLOUR, add_action
from neumann_gui.report.pictures import speed_outlines

from ._outline_handles import (
    CAN_BE_MADE_FREE,
    MAKE_FREE,
    add_point_action,
    handle_at,
    handles_of,
    is_on_outline,
    moved,
    stretched,
)


def _is_within(canvas: Canvas, outline: Boundary, place: Point) -> bool:
    """Whether the place lies in a region that is wholly in sight. In any other, a drag must still pan."""
    polygon = canvas.polygon(outline.region().sketch)
    is_in_sight = QRectF(canvas.rect()).contains(polygon.boundingRect())
    return is_in_sight and polygon.containsPoint(canvas.to_screen(place), Qt.FillRule.OddEvenFill)


class RegionHandles(Overlay):
    """A click on an outline selects its region. That one has handles, and can be dragged by its inside too."""

    def __init__(self, editor: RegionEditor) -> None:
        self._editor = editor

    @property
    def _is_shown(self) -> bool:
        return self._editor.document.settings.display.show_outlines or self._editor.is_active

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        editor = self._editor
        if not self._is_shown or canvas.grid is None:
            return
        outlines = speed_outlines(editor.document.settings.setup, canvas.grid)
        paint_outlines(painter, canvas, outlines)
        if editor.is_active:
            handles = handles_of(editor.regions[editor.index].outline)
            paint_handles(painter, canvas, handles, QColor(outlines[editor.index].colour))

    def _handle_at(self, canvas: Canvas, place: Point) -> int | None:
        editor = self._editor
        if not editor.is_active:
            return None
        return handle_at(canvas, editor.regions[editor.index].outline, place)

    def _edge_at(self, canvas: Canvas, place: Point) -> int | None:
        """The index of the region whose handle or outline lies at this place. The last region lies on top."""
        if not self._is_shown:
            return None
        if self._handle_at(canvas, place) is not None:
            return self._editor.index
        regions = self._editor.regions
        for index in reversed(range(len(regions))):
            if is_on_outline(canvas, regions[index].outline, place):
                return index
        return None

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        editor = self._editor
        handle = self._handle_at(canvas, place)
        if handle is not None:
            return partial(self._stretch, editor.regions[editor.index].outline, handle, canvas, place)
        index = self._edge_at(canvas, place)
        if index is None and editor.is_active and _is_within(canvas, editor.regions[editor.index].outline, place):
            index = editor.index
        if index is None:
            return None
        return partial(self._move, index, editor.regions[index].outline, place)

    def _stretch(self, outline: Boundary, handle: int, canvas: Canvas, start: Point, to: Point) -> None:
        if to != start:
            self._editor.reshape(partial(stretched, outline, handle, canvas, start, to))

    def _move(self, index: int, outline: Boundary, start: Point, to: Point) -> None:
        if to == start:
            self._editor.select(index)
        else:
            self._editor.reshape(partial(moved, outline, start, to))

    def miss(self) -> None:
        if not self._editor.is_tracing:
            self._editor.release()

    def is_at(self, canvas: Canvas, place: Point) -> bool:
        return self in canvas.overlays and self._edge_at(canvas, place) is not None

    def fill_menu(self, menu: QMenu, canvas: Canvas, place: Point) -> None:
        """Selects the region at this place, and adds what can be done to it to a context menu."""
        editor = self._editor
        index = self._edge_at(canvas, place)
        if index is None:
            return
        editor.select(index)
        outline = editor.regions[index].outline
        if outline.shape in CAN_BE_MADE_FREE:
            add_action(menu, MAKE_FREE, partial(editor.reshape, partial(reshaped, outline, OWN_CURVE)))
        if outline.has_points:
            add_point_action(menu, canvas, outline, place, editor.reshape)
        add_action(menu, "Delete this region", editor.delete)


class RegionTracer(Overlay):
    """While the freehand tool is on, a drag on any picture draws the outline of a new region."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, editor: RegionEditor) -> None:
        self._editor = editor
        self._trace: list[Point] = []
        # The smallest extent, in metres, of a trace that is no mere click.
        self._least_extent = 0.0

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if self._trace:
            painter.setPen(QPen(GUIDE_COLOUR, 1.5))
            painter.drawPolyline(canvas.polygon(np.array(self._trace)))
        elif self._editor.is_tracing:
            tag(painter, canvas, "Draw round the region", Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        if not self._editor.is_tracing:
            return None
        return partial(self._extend, canvas)

    def _extend(self, canvas: Canvas, to: Point) -> None:
        self._least_extent = GRAB_PIXELS * canvas.metres_per_pixel
        self._trace.append(to)

    def drop(self) -> None:
        trace = np.array(self._trace)
        self._trace = []
        if self._editor.is_tracing and np.ptp(trace, axis=0).max() > self._least_extent:
            self._editor.add(partial(traced_outline, trace))
