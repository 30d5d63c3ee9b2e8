"""Two pictures on top of each other, with a divider to drag between them."""

from functools import partial

from PySide6.QtCore import QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.pipeline import State
from neumann_gui.experiment.slides import Wipe
from neumann_gui.gui.plots import GRAB_PIXELS, Canvas, ColourBar, Drag, Overlay, keep_zoom, show_zoom
from neumann_gui.gui.state import LiveResults, Snapshot
from neumann_gui.gui.widgets import GUIDE_COLOUR, MUTED, STRETCH, Choice, Text, column, row, tooltip
from neumann_gui.report.pictures import Picture, field_round

from ._caption import PADDING, CaptionPlace, height_below, paint_caption, width_with_named_merit
from ._tile import value_at

# The share of the view by which an arrow key moves the divider.
_KEY_STEP = 0.02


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


class _Verdict(QWidget):
    """The last line of a tile's caption, for one side of the wipe."""

    def __init__(self) -> None:
        super().__init__()
        self.picture: Picture | None = None
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_picture(self, picture: Picture) -> None:
        if picture is self.picture:
            return
        self.picture = picture
        self.setToolTip(tooltip("\n".join(picture.whole_caption)))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        width = 0
        if self.picture:
            headline_width = self.fontMetrics().horizontalAdvance(self.picture.marked_headline)
            width = max(width_with_named_merit(self, self.picture), headline_width) + PADDING
        return QSize(width, height_below(self, CaptionPlace.VERDICT_ONLY))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.picture:
            with QPainter(self) as painter:
                paint_caption(painter, self, self.picture, CaptionPlace.VERDICT_ONLY, self.rect())


class WipeView(QWidget):
    """Shows one picture left of a divider, and another right of it."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        # The share of the picture's width that lies left of the divider.
        self._share = 0.5
        self._field: core.Grid | None = None
        self.canvas = Canvas()
        self._left_bar = ColourBar()
        self._right_bar = ColourBar()
        self.left_verdict = _Verdict()
        self.right_verdict = _Verdict()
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
        verdicts = row(self.left_verdict, STRETCH, self.right_verdict)
        self.setLayout(column(heading, row(self._left_bar, self.canvas, self._right_bar), verdicts, spacing=3))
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

    def nudge(self, steps: int) -> None:
        """Move the divider to the right, or to the left if negative, and keep it in sight."""
        left, _ = self.canvas.place_of(QPointF(0, 0))
        right, _ = self.canvas.place_of(QPointF(self.canvas.width(), 0))
        moved = self.divider_x + steps * _KEY_STEP * (right - left)
        self.move_divider(min(max(moved, left), right))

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
        for bar, picture in ((self._left_bar, lower), (self._right_bar, upper)):
            bar.set_scale(picture.scale)
            bar.setFixedWidth(bar.breadth())
        self._left_bar.setVisible(lower.scale != upper.scale)
        self.left_verdict.show_picture(lower)
        self.right_verdict.show_picture(upper)
        self._field = field_round([lower, upper])
        self._apply_zoom()

    def _read(self, place: Point | None) -> None:
        snapshot = self._live.snapshot
        values = []
        if snapshot and place:
            values = [value_at(snapshot.pictures[side.value], place) for side in (self.left, self.right)]
        self.canvas.readout = " | ".join(f"{value:.4g}" for value in values if value is not None)
