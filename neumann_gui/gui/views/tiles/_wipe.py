"""Two pictures on top of each other, with a divider to drag between them."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QShowEvent
from PySide6.QtWidgets import QWidget

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.pipeline import State
from neumann_gui.gui.plots import GRAB_PIXELS, Canvas, ColourBar, Drag, Overlay
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import GUIDE_COLOUR, MUTED, STRETCH, Choice, Text, column, row
from neumann_gui.report.pictures import field_round

from ._tile import value_at


class _Divider(Overlay):
    cursor = Qt.CursorShape.SplitHCursor

    def __init__(self, view: "WipeView") -> None:
        self._view = view

    def paint(self, painter: QPainter, canvas: Canvas) -> None:
        middle = QPointF(canvas.to_screen((self._view.divider_x, 0)).x(), canvas.height() / 2)
        painter.setPen(QPen(GUIDE_COLOUR, 1.5))
        painter.drawLine(QPointF(middle.x(), 0), QPointF(middle.x(), canvas.height()))
        painter.setBrush(QColor("white"))
        painter.drawRoundedRect(middle.x() - 4, middle.y() - 16, 8, 32, 4, 4)  # type: ignore[call-overload]

    def grab(self, canvas: Canvas, place: Point) -> Drag | None:
        is_near = abs(place[0] - self._view.divider_x) <= 2 * GRAB_PIXELS * canvas.metres_per_pixel
        return (lambda to: self._view.move_divider(to[0])) if is_near else None


class WipeView(QWidget):
    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._share = 0.5
        self._field: core.Grid | None = None
        self.canvas, self._bar = Canvas(), ColourBar()
        self._upper = self.canvas.add_image()
        self.canvas.overlays = [_Divider(self)]
        self.canvas.hovered.connect(self._read)
        self.canvas.double_clicked.connect(self.reset_zoom)
        self.left, self.right = (Choice({}, f"The picture on the {side} of the divider.") for side in ("left", "right"))
        for choice in (self.left, self.right):
            choice.setMinimumContentsLength(30)
            choice.chosen.connect(self._draw)
        heading = row(Text("Left", MUTED), self.left, STRETCH, Text("Right", MUTED), self.right)
        self.setLayout(column(heading, row(self.canvas, self._bar)))
        live.shown.connect(self._draw)
        live.stale_changed.connect(self._draw)

    @property
    def divider_x(self) -> float:
        left, right, *_ = self.canvas.grid.extent if self.canvas.grid else (0, 0)
        return left + self._share * (right - left)

    def move_divider(self, x: float) -> None:
        if self.canvas.grid:
            left, right, *_ = self.canvas.grid.extent
            self._share = max(0.0, min((x - left) / (right - left), 1.0))
            self._draw()

    def reset_zoom(self) -> None:
        if self._field:
            self.canvas.fit(self._field)

    def showEvent(self, event: QShowEvent) -> None:
        self._draw()
        if snapshot := self._live.snapshot:
            tiles = [picture.tile for picture in snapshot.pictures]
            selected = self._live.document.selected_tile
            self.right.select(tiles.index(selected) if selected in tiles[1:] else len(tiles) - 1)
            self._draw()

    def _draw(self) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or not self.isVisible():
            return
        for choice in (self.left, self.right):
            choice.set_names({index: picture.label for index, picture in enumerate(snapshot.pictures)})
        lower, upper = snapshot.pictures[self.left.value], snapshot.pictures[self.right.value]
        self.canvas.show_image(lower.image, lower.scene.grid, lower.scale)
        self.canvas.show_image(upper.image, upper.scene.grid, upper.scale, self._upper)
        left, right, *_ = upper.scene.grid.extent
        self._upper.visible_share = max(0.0, (right - self.divider_x) / (right - left))
        worse = upper if lower.has_image and lower.state is State.FINAL else lower
        self.canvas.set_state(worse, is_stale=self._live.is_stale, is_preview=snapshot.is_preview)
        self._bar.set_scale(upper.scale)
        self._bar.setFixedWidth(self._bar.breadth())
        if self._field != (field := field_round([lower, upper])):
            self._field = field
            self.reset_zoom()

    def _read(self, place: Point | None) -> None:
        snapshot = self._live.snapshot
        values = (
            [value_at(snapshot.pictures[side.value], place) for side in (self.left, self.right)]
            if snapshot and place
            else []
        )
        self.canvas.readout = " | ".join(f"{value:.4g}" for value in values if value is not None)
