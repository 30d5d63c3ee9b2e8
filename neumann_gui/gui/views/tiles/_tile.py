"""One picture with its title and caption."""

import re
from enum import Enum, auto
from functools import lru_cache

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QWidget

from neumann_gui._shared.arrays import Point
from neumann_gui.core.geometry import in_pixels
from neumann_gui.gui.plots import Canvas, ColourBar, Outline, SeenEdges
from neumann_gui.gui.widgets import ACCENT, GOOD, MUTED, WARNING, Role, bold_font, colour, curve_colour, tool, tooltip
from neumann_gui.report.pictures import Picture

_CENTRED = int(Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap)
# A longer line is cut here; the tooltip has all of it.
_MOST_ROWS_A_LINE = 3
_CAPTION_SIZE = 0.9
_TYPICAL_FIGURES = "L2 0.000% · max 0.0000 · PSNR 00.0 dB · SSIM 0.000"

# Above this relative error, green would say more than that the formula is exact.
_GOOD_ENOUGH = 0.05


class Words(Enum):
    """How much of a caption there is room for. The tooltip always has all of it."""

    ALL = auto()
    TIGHT = auto()
    ONE_LINE = auto()
    NONE = auto()


def value_at(picture: Picture, place: Point) -> float | None:
    """The value of the pixel under a place."""
    if not picture.has_image:
        return None
    column, row = in_pixels(place, picture.scene.grid).round()
    rows, columns = picture.image.shape
    return float(picture.image[int(row), int(column)]) if 0 <= column < columns and 0 <= row < rows else None


@lru_cache(maxsize=512)
def _fitted(text: str, width: int, font_description: str, is_cramped: bool) -> tuple[str, int]:
    """A line of a caption as it is drawn, and its height."""
    font = QFont()
    font.fromString(font_description)
    metrics = QFontMetrics(font)
    is_too_long = "PSNR" in text and metrics.horizontalAdvance(_TYPICAL_FIGURES) > width
    if is_too_long and is_cramped:
        text = text.replace("PSNR\N{NO-BREAK SPACE}", "")  # Its unit tells it.
    if metrics.horizontalAdvance(text) <= width and (is_cramped or not is_too_long):
        return text, metrics.lineSpacing()
    if len(items := text.split(" · ")) > 1:
        half = (len(items) + 1) // 2
        text = f"{' · '.join(items[:half])}\n{' · '.join(items[half:])}"
    tallest = (_MOST_ROWS_A_LINE + 0.5) * metrics.lineSpacing()
    while (height := metrics.boundingRect(QRect(0, 0, width, 0), _CENTRED, text).height()) > tallest and " " in text:
        text = text.rpartition(" ")[0] + "…"
    return text, height


class TileWidget(QWidget):
    clicked = Signal()
    menu_requested = Signal(QPoint, object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.picture: Picture | None = None
        self.canvas = Canvas()
        self.canvas.setParent(self)
        self.bar = ColourBar(self, upright=False)
        self.menu_button = tool("⋯", "Change, pin, enlarge or remove this tile", self._open_menu)
        self.menu_button.setParent(self)
        self.covered, self.edges = Outline(), SeenEdges()
        self.is_selected = False
        self.has_curve = False
        self.words = Words.ALL
        self.canvas.pressed.connect(self.clicked)
        self.canvas.menu_requested.connect(self.menu_requested)

    def _open_menu(self) -> None:
        self.menu_requested.emit(self.menu_button.mapToGlobal(self.menu_button.rect().bottomLeft()), None)

    def show_picture(self, picture: Picture, *, own_bar: bool) -> None:
        before, self.picture = self.picture, picture
        self.covered.points, self.edges.strokes = picture.covered, picture.edges
        if before and before.edges is not picture.edges:
            self.canvas.redraw()
        is_same = before and before.image is picture.image and before.scene.geometry is picture.scene.geometry
        if not (before and is_same and before.scale == picture.scale):
            self.canvas.show_image(picture.image, picture.scene.grid, picture.scale)
        self.bar.set_scale(picture.scale)
        self.bar.setVisible(own_bar)
        words = "\n".join(filter(None, [picture.title, *(text for text, _ in self.caption()), picture.problem]))
        self.setToolTip(tooltip(words))
        self.setAccessibleName(words)
        self.redraw_words()

    def redraw_words(self) -> None:
        self.update(QRegion(self.rect()) - QRegion(self.canvas.geometry()))

    def point_at(self, place: Point | None) -> None:
        value = value_at(self.picture, place) if self.picture and place else None
        readout = "" if value is None else f"{value:.4g}"
        if readout != self.canvas.readout:
            self.canvas.readout = readout
            self.canvas.redraw()

    def caption(self) -> list[tuple[str, Role]]:
        if not (picture := self.picture):
            return []
        is_good = not (picture.metrics and picture.metrics.relative_l2 > _GOOD_ENOUGH)
        lines = [
            (picture.details, Role.WindowText),
            (picture.pin, ACCENT),
            (
                picture.verdict * (not picture.problem),
                {True: GOOD if is_good else Role.WindowText, False: WARNING, None: MUTED}[picture.exact],
            ),
            (picture.figures, MUTED),
        ]
        return [line for line in lines if line[0]]

    def _caption_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(_CAPTION_SIZE * self.fontInfo().pointSizeF())
        return font

    def _laid_out(self, width: int, words: Words) -> list[tuple[str, int, Role]]:
        font = self._caption_font()
        if words in (Words.ALL, Words.TIGHT):
            return [
                (*_fitted(text, width, font.toString(), words is Words.TIGHT), role) for text, role in self.caption()
            ]
        if words is Words.NONE or not (picture := self.picture):
            return []
        verdict = re.split(r"[:;,]| for ", picture.verdict * (not picture.problem))[0].removesuffix(" formula")
        text = " · ".join(filter(None, (picture.figures.split(" · ")[0], verdict))) if verdict else picture.details
        role = next((role for line, role in self.caption() if line == picture.verdict), Role.WindowText)
        metrics = QFontMetrics(font)
        return [(metrics.elidedText(text, Qt.TextElideMode.ElideRight, width), metrics.lineSpacing(), role)]

    def title_height(self) -> int:
        return self.fontMetrics().height() + 8

    def _bar_height(self) -> int:
        return 0 if self.bar.isHidden() else self.bar.breadth() + 2

    def trim_height(self, width: int, words: Words) -> int:
        """The height of all but the image."""
        return (
            self.title_height() + self._bar_height() + 4 + sum(height for _, height, _ in self._laid_out(width, words))
        )

    def place(self, cell: QRect, width: int, height: int) -> None:
        """Take this cell, with an image of this size in it."""
        self.setGeometry(cell)
        left, top = (cell.width() - width) // 2, self.title_height()
        self.canvas.setGeometry(left, top, width, height)
        self.bar.setGeometry(left, top + height + 2, width, self.bar.breadth())
        title = QFontMetrics(bold_font().resolve(self.font())).horizontalAdvance(
            self.picture.title if self.picture else ""
        )
        right = min(cell.width(), max(left + width, (cell.width() + title) // 2 + 26))
        self.menu_button.setGeometry(right - 24, 1, 24, top - 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.picture:
            return
        image, top = self.canvas.geometry(), self.title_height()
        with QPainter(self) as painter:
            if self.is_selected:
                painter.fillRect(image.adjusted(-2, -2, 2, 2), colour(self, ACCENT))
            painter.setFont(bold_font().resolve(self.font()))
            room = 2 * self.menu_button.x() - self.width() + 8
            title = self.picture.title
            if painter.fontMetrics().horizontalAdvance(title) > room:
                title = painter.fontMetrics().elidedText(
                    re.sub(" formula| data", "", title), Qt.TextElideMode.ElideRight, room
                )
            heading = painter.boundingRect(QRect(0, 0, self.width(), top - 2), Qt.AlignmentFlag.AlignCenter, title)
            painter.drawText(heading, Qt.AlignmentFlag.AlignCenter, title)
            if self.has_curve:
                painter.fillRect(heading.left() - 17, heading.center().y(), 11, 3, curve_colour(self.picture.tile))
            painter.setFont(self._caption_font())
            y = image.bottom() + 5 + self._bar_height()
            for text, height, role in self._laid_out(self.width(), self.words):
                painter.setPen(colour(self, role))
                painter.drawText(QRect(0, y, self.width(), height), _CENTRED, text)
                y += height
