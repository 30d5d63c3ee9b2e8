"""Dragging the boundary on the phantom."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QMenu

from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.projects import shape_changes
from neumann_gui.experiment.settings import OWN_CURVE, Boundary, paths
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.plots import Canvas, Drag, Overlay, paint_handles
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import DETECTOR_COLOUR, add_action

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


class Offer(NamedTuple):
    """A button that comes with a hint."""

    text: str
    action: Callable[[], None]


class BoundaryHandles(Overlay):
    """Dragging a handle changes the boundary's shape, and dragging its outline moves it."""

    def __init__(self, document: Document, hint: Callable[[str, Offer], None]) -> None:
        self._document = document
        self._hint = hint
        self.is_enabled = True

    @property
    def _boundary(self) -> Boundary | None:
        """The boundary, or None while it cannot be dragged."""
        setup = self._document.settings.setup
        return setup.boundary if self.is_enabled and source_of(setup).is_adjustable else None

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        if boundary := self._boundary:
            if self._document.is_dragging:  # Ahead of the detectors, which wait for their results.
                painter.setPen(QPen(DETECTOR_COLOUR, 1, Qt.PenStyle.DashLine))
                painter.drawPolyline(canvas.polygon(boundary.curve().sketch))
            paint_handles(painter, canvas, handles_of(boundary), DETECTOR_COLOUR)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        boundary = self._boundary
        if not boundary:
            return None
        handle = handle_at(canvas, boundary, place)
        if handle is not None:
            return partial(self._drag_handle, boundary, handle, canvas, place)
        if is_on_outline(canvas, boundary, place):
            return partial(self._drag_outline, boundary, place)
        return None

    def _drag_handle(self, boundary: Boundary, handle: int, canvas: Canvas, start: Point, to: Point) -> None:
        if to != start:
            self._reshape(partial(stretched, boundary, handle, canvas, start, to))

    def _drag_outline(self, boundary: Boundary, start: Point, to: Point) -> None:
        if to != start:
            self._reshape(partial(moved, boundary, start, to))
        elif boundary.shape in CAN_BE_MADE_FREE:
            offer = Offer(MAKE_FREE, self._make_free)
            self._hint("Drag the line to move the boundary. A free curve can also be bent.", offer)

    def _reshape(self, make_boundary: Callable[[], Boundary]) -> None:
        """Changes the boundary, and keeps the phantom where it is."""
        try:
            boundary = make_boundary()
        except ValueError as error:
            self._document.refused.emit(str(error))
            return
        frame = self._document.settings.setup.phantom_frame
        self._document.edit(paths.BOUNDARY.to(boundary), paths.PHANTOM_FRAME.to(frame))

    def _make_free(self) -> None:
        self._document.edit(*shape_changes(self._document.settings.setup, OWN_CURVE))

    def fill_menu(self, menu: QMenu, canvas: Canvas, place: Point) -> None:
        """Adds what can be done to the boundary at this place to a context menu."""
        boundary = self._boundary
        if not boundary:
            return
        if boundary.shape in CAN_BE_MADE_FREE:
            add_action(menu, MAKE_FREE, self._make_free)
        if boundary.has_points:
            add_point_action(menu, canvas, boundary, place, self._reshape)
