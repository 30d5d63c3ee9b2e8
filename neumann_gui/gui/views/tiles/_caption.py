"""The caption of a tile: one line that says what it is, and one with the verdict and the figure of merit."""

from enum import Enum, auto

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QWidget

from neumann_gui.gui.widgets import ACCENT, GOOD, MUTED, WARNING, Role, bold_font, colour, scaled_font
from neumann_gui.report.pictures import SEPARATOR, Picture, Standing

STANDING_ROLES = {Standing.GOOD: GOOD, Standing.NEUTRAL: MUTED, Standing.DOUBTFUL: WARNING}
_FONT_SCALE = 0.92
# In pixels: round the caption, and between the verdict and the figure of merit.
PADDING = 7
_VERTICAL_PADDING = 3
_WORD_GAP = 6
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WRAPPED = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap)


class CaptionPlace(Enum):
    """Where a caption stands, and how much of it. This follows from the room alone, and never from the words."""

    BELOW = auto()
    # To the right of the image, with the title, where height is short and width is to spare.
    BESIDE = auto()
    # Below, without the line that says what the picture is.
    VERDICT_ONLY = auto()
    # The verdict's mark then stands in the title.
    NOWHERE = auto()


def caption_font(tile: QWidget) -> QFont:
    return scaled_font(tile, _FONT_SCALE)


def height_below(tile: QWidget, place: CaptionPlace) -> int:
    """The pixels that a caption takes under the image."""
    rows = {CaptionPlace.BELOW: 2, CaptionPlace.VERDICT_ONLY: 1}.get(place)
    if rows is None:
        return 0
    return rows * _row_height(tile) + 2 * _VERTICAL_PADDING


def _row_height(tile: QWidget) -> int:
    return QFontMetrics(caption_font(tile)).height() + 2


def shown_line(tile: QWidget, picture: Picture, place: CaptionPlace, width: int) -> str:
    """As much of the picture's line as a caption that is `width` pixels wide shows."""
    if place is CaptionPlace.BESIDE:
        return picture.line.replace(SEPARATOR, "\n")
    if place is CaptionPlace.BELOW:
        return QFontMetrics(caption_font(tile)).elidedText(picture.line, Qt.TextElideMode.ElideRight, width)
    return ""


def width_with_named_merit(tile: QWidget, picture: Picture) -> int:
    """The pixels that the verdict and the figure of merit take in one row."""
    if picture.merit is None:
        return 0
    words = QFontMetrics(caption_font(tile)).horizontalAdvance(f"{picture.marked_headline}{picture.merit.name} ")
    return words + _WORD_GAP + QFontMetrics(_number_font(tile)).horizontalAdvance(picture.merit.number)


def _number_font(tile: QWidget) -> QFont:
    font = caption_font(tile)
    font.setWeight(bold_font().weight())
    return font


def paint_caption(
    painter: QPainter, tile: QWidget, picture: Picture, place: CaptionPlace, box: QRect, *, names_merit: bool = True
) -> None:
    if place is CaptionPlace.NOWHERE:
        return
    row_height = _row_height(tile)
    first_row = QRect(box.left(), box.top() + _VERTICAL_PADDING, box.width(), row_height)
    painter.setFont(caption_font(tile))
    painter.setPen(colour(tile, ACCENT if picture.pin else MUTED))
    line = shown_line(tile, picture, place, box.width())
    if place is CaptionPlace.BESIDE:
        last_row = first_row.translated(0, box.height() - row_height - 3 * _VERTICAL_PADDING)
        verdict_row = last_row.translated(0, -row_height)
        painter.drawText(QRect(box.topLeft(), verdict_row.topRight()), _WRAPPED, line)
        _paint_verdict(painter, tile, picture, verdict_row)
        _paint_merit(painter, tile, picture, last_row, _LEFT, is_named=True)
        return
    last_row = first_row
    if place is CaptionPlace.BELOW:
        painter.drawText(first_row, _LEFT, line)
        last_row = first_row.translated(0, row_height)
    merit_width = _paint_merit(painter, tile, picture, last_row, _RIGHT, is_named=names_merit)
    _paint_verdict(painter, tile, picture, last_row.adjusted(0, 0, -merit_width - _WORD_GAP, 0))


def _paint_verdict(painter: QPainter, tile: QWidget, picture: Picture, row: QRect) -> None:
    if not picture.marked_headline:
        return
    painter.setFont(caption_font(tile))
    painter.setPen(colour(tile, STANDING_ROLES[picture.standing]))
    text = painter.fontMetrics().elidedText(picture.marked_headline, Qt.TextElideMode.ElideRight, row.width())
    if text != picture.marked_headline and " " not in text[len(picture.standing.mark) + 1 :]:
        text = picture.standing.mark  # Not even the first word fits.
    painter.drawText(row, int(_LEFT | Qt.TextFlag.TextDontClip), text)


def _paint_merit(
    painter: QPainter, tile: QWidget, picture: Picture, row: QRect, side: Qt.AlignmentFlag, *, is_named: bool
) -> int:
    """Paints the figure of merit with its number in bold, and returns its width. The name gives way to the number."""
    if picture.merit is None:
        return 0
    plain = caption_font(tile)
    bold = _number_font(tile)
    number_width = QFontMetrics(bold).horizontalAdvance(picture.merit.number)
    name = f"{picture.merit.name} "
    name_width = QFontMetrics(plain).horizontalAdvance(name)
    if not is_named or name_width + number_width > row.width():
        name = ""
        name_width = 0
    width = name_width + number_width
    if side == _RIGHT:
        row = row.adjusted(row.width() - width, 0, 0, 0)
    painter.setFont(plain)
    painter.setPen(colour(tile, MUTED))
    painter.drawText(row, _LEFT, name)
    painter.setFont(bold)
    painter.setPen(colour(tile, Role.WindowText))
    painter.drawText(row.adjusted(name_width, 0, 0, 0), int(_LEFT | Qt.TextFlag.TextDontClip), picture.merit.number)
    return width
