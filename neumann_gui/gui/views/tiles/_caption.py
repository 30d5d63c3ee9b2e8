"""The caption under a tile, shortened and wrapped to fit its width."""

from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics

from neumann_gui.gui.widgets import ACCENT, GOOD, MUTED, WARNING, Role
from neumann_gui.report.pictures import Picture, Standing

CENTRED = int(Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap)
_SEPARATOR = " · "
# A line that wraps into more rows is cut short.
_MOST_ROWS_A_LINE = 3
# Qt wraps a line whose advance is up to this many pixels short of the width.
_WRAP_MARGIN = 2
# The figures wrap if this text would, so that they do not jump about as their digits change.
_TYPICAL_FIGURES = "L2 0.000% · max error 0.0000 · PSNR 00.0 dB · SSIM 0.000"
_STANDING_ROLES = {Standing.GOOD: GOOD, Standing.NEUTRAL: Role.WindowText, Standing.DOUBTFUL: WARNING}


class CaptionLength(Enum):
    """How much of a caption there is room for. The tooltip always has all of it."""

    FULL = auto()
    TIGHT = auto()
    ONE_LINE = auto()
    NONE = auto()


class Line(NamedTuple):
    text: str
    role: Role


class FittedLine(NamedTuple):
    """A line as it is drawn, with its height in pixels."""

    text: str
    role: Role
    height: int


def caption_lines(picture: Picture) -> list[Line]:
    """The whole caption: the details, the pin, the verdict and the figures, as far as the picture has them."""
    lines = [
        Line(picture.details, Role.WindowText),
        Line(picture.pin, ACCENT),
        Line(_verdict(picture), _verdict_role(picture)),
        Line(picture.figures, MUTED),
    ]
    return [line for line in lines if line.text]


def fitted_caption(picture: Picture, length: CaptionLength, width: int, font: QFont) -> list[FittedLine]:
    """The lines to draw in a cell that is `width` pixels wide."""
    if length is CaptionLength.NONE:
        return []
    if length is CaptionLength.ONE_LINE:
        line = _summary(picture)
        metrics = QFontMetrics(font)
        text = metrics.elidedText(line.text, Qt.TextElideMode.ElideRight, width)
        return [FittedLine(text, line.role, metrics.lineSpacing())]
    is_tight = length is CaptionLength.TIGHT
    return [_fitted(line, width, font.toString(), is_tight) for line in caption_lines(picture)]


def _verdict(picture: Picture) -> str:
    return "" if picture.problem else picture.verdict


def _verdict_role(picture: Picture) -> Role:
    return _STANDING_ROLES[picture.standing]


def _summary(picture: Picture) -> Line:
    """The first figure and the verdict's headline, or the details if there is no verdict."""
    if not picture.headline:
        return Line(picture.details, Role.WindowText)
    first_figure = picture.figures.split(_SEPARATOR)[0]
    text = first_figure + _SEPARATOR + picture.headline if first_figure else picture.headline
    return Line(text, _verdict_role(picture))


@lru_cache(maxsize=512)
def _fitted(line: Line, width: int, font_description: str, is_tight: bool) -> FittedLine:
    """Wraps one line. Every plan of the tiles asks for this, so it is cached, and the font comes as text."""
    font = QFont()
    font.fromString(font_description)
    metrics = QFontMetrics(font)
    text = line.text
    must_wrap = False
    if "PSNR" in text and metrics.horizontalAdvance(_TYPICAL_FIGURES) > width:
        if is_tight:
            text = text.replace("PSNR\N{NO-BREAK SPACE}", "")  # Its unit tells what it is.
        else:
            must_wrap = True
    if not must_wrap and metrics.horizontalAdvance(text) < width - _WRAP_MARGIN:
        return FittedLine(text, line.role, metrics.lineSpacing())

    def height_of(text: str) -> int:
        return metrics.boundingRect(QRect(0, 0, width, 0), CENTRED, text).height()

    text = _broken_in_half(text)
    tallest = (_MOST_ROWS_A_LINE + 0.5) * metrics.lineSpacing()
    while height_of(text) > tallest and " " in text:
        text = text.rpartition(" ")[0] + "…"
    return FittedLine(text, line.role, height_of(text))


def _broken_in_half(text: str) -> str:
    """The text with a line break in place of its middle separator, if it has any."""
    items = text.split(_SEPARATOR)
    if len(items) == 1:
        return text
    half = (len(items) + 1) // 2
    return _SEPARATOR.join(items[:half]) + "\n" + _SEPARATOR.join(items[half:])
