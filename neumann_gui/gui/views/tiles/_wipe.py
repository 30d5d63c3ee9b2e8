"""Two pictures on top of each other, with a divider to drag between them."""

from functools import partial

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QShowEvent
from PySide6.QtWidgets import QWidget

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.pipeline import State
from neumann_gui.experiment.slides import Wipe
from neumann_gui.gui.plots import GRAB_PIXELS, Canvas, ColourBar, Drag, Overlay, keep_zoom, show_zoom
from neumann_gui.gui.state import LiveResults, Snapshot
from neumann_gui.gui.widgets import GUIDE_COLOUR, MUTED, STRETCH, Choice, Text, column, row
from neumann_gui.report.pictures import field_round

from ._tile import value_at


class _Divider(Overlay):
    """The upright line between the two pictures, with a grip in its middle."""

    cursor = Qt.CursorShape.SplitHCursor

    def __init__(self, view: "WipeView") -> None:
        self._view = view

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        x = canvas.to_screen((self._view.divider_x, 0)).x()
        painter.setPen(QPen(GUIDE_COLOUR, 1.5))
        painter.drawLine(QPointF(x, 0), QPointF(x, canvas.height()))
        painter.setBrush(QColor("white"))
        grip = QRect(int(x - 4), int(canvas.height() / 2 - 16), 8, 32)
        painter.drawRoundedRect(grip, 4, 4)

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        reach = 2 * GRAB_PIXELS * canvas.metres_per_pixel
        if abs(place[0] - self._view.divider_x) > reach:
            return None
        return lambda to: self._view.move_divider(to[0])


class WipeView(QWidget):
    """Shows one picture left of a divider, and another right of it."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        # The share of the picture's width that lies left of the divider.
        self._share = 0.5
        self._field: core.Grid | None = None
        self.canvas = Canvas()
        self._bar = ColourBar()
        # The right picture lies over the left one, and is cut off at the divider.
        self._upper = self.canvas.add_image()
        self.canvas.overlays = [_Divider(self)]
        self.canvas.hovered.connect(self._read)
        self.canvas.double_clicked.connect(partial(live.document.zoom_to, None))
        self.canvas.zoomed.connect(partial(keep_zoom, live))
        live.document.zoomed.connect(self._apply_zoom)
        self.left = self._picture_choice("left")
        self.right = self._picture_choice("right")
        heading = row(Text("Left", MUTED), self.left, STRETCH, Text("Right", MUTED), self.right)
        self.setLayout(column(heading, row(self.canvas, self._bar)))
        live.shown.connect(self._draw)
        live.stale_changed.connect(self._draw)

    def _picture_choice(self, side: str) -> Choice:
        choice = Choice({}, f"The picture on the {side} of the divider.")
        choice.setMinimumContentsLength(30)
        choice.chosen.connect(self._draw)
        return choice

    @property
    def divider_x(self) -> float:
        """The divider's place, in metres."""
        if not self.canvas.grid:
            return 0.0
        left, right, *_ = self.canvas.grid.extent
        return left + self._share * (right - left)

    @property
    def parts(self) -> Wipe:
        # Rounded to nanometres, so that the divider reads back as it was set.
        return Wipe(left=self.left.value or 0, right=self.right.value or 0, divider=round(self.divider_x, 9))

    def show_parts(self, parts: Wipe) -> None:
        self._draw()  # Fills the lists of pictures.
        self.left.select(parts.left)
        self.right.select(parts.right)
        self._draw()  # The divider is placed on the left picture's grid.
        self.move_divider(parts.divider)

    def move_divider(self, x: float) -> None:
        if self.canvas.grid:
            left, right, *_ = self.canvas.grid.extent
            self._share = max(0.0, min((x - left) / (right - left), 1.0))
            self._draw()

    def _apply_zoom(self) -> None:
        if self._field:
            show_zoom(self._live, self.canvas, self._field)

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()

    def put_selected_on_the_right(self) -> None:
        self._draw()  # Fills the lists of pictures.
        if snapshot := self._live.snapshot:
            self.right.select(self._first_on_the_right(snapshot))
            self._draw()

    def _first_on_the_right(self, snapshot: Snapshot) -> int:
        """The index of the selected picture, or of the last if that is the first, which the left side starts with."""
        for index, picture in enumerate(snapshot.pictures):
            if index > 0 and picture.tile == self._live.document.selected_tile:
                return index
        return len(snapshot.pictures) - 1

    def _draw(self) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or self.isHidden():
            return
        for choice in (self.left, self.right):
            choice.set_names({index: picture.label for index, picture in enumerate(snapshot.pictures)})
        lower = snapshot.pictures[self.left.value]
        upper = snapshot.pictures[self.right.value]
        self.canvas.show_image(lower.image, lower.scene.grid, lower.scale)
        self.canvas.show_image(upper.image, upper.scene.grid, upper.scale, self._upper)
        left, right, *_ = upper.scene.grid.extent
        self._upper.visible_share = max(0.0, (right - self.divider_x) / (right - left))
        # The canvas has one badge, so it tells of the picture that may be unfinished.
        is_lower_finished = lower.has_image and lower.state is State.FINAL
        doubtful = upper if is_lower_finished else lower
        self.canvas.set_state(doubtful, is_stale=self._live.is_stale, is_preview=snapshot.is_preview)
        self._bar.set_scale(upper.scale)
        self._bar.setFixedWidth(self._bar.breadth())
        self._field = field_round([lower, upper])
        self._apply_zoom()

    def _read(self, place: Point | None) -> None:
        snapshot = self._live.snapshot
        values = []
        if snapshot and place:
            values = [value_at(snapshot.pictures[side.value], place) for side in (self.left, self.right)]
        self.canvas.readout = " | ".join(f"{value:.4g}" for value in values if value is not None)
