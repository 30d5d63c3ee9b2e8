"""One page of the PDF. Places are in inches from its upper left corner."""

from __future__ import annotations

import textwrap
import unicodedata
from typing import TYPE_CHECKING, NamedTuple

from neumann_gui.report.drawing import Box

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH = 40 / 3
HEIGHT = 7.5
# Images are drawn as for a screen of 1920 × 1080 pixels.
DPI = 144
# These are the colours of the window's light theme.
INK = "#1c2128"
MUTED = "#5c6572"
GOOD = "#13753f"
WARNING = "#a84a00"

_POINTS_PER_INCH = 72
# In ems.
_LINE_HEIGHT = 1.35
_NARROW_CHARACTER = 0.45
# Lines that prove too wide are wrapped again with this share of the characters.
_NARROWING = 0.95
# A text that must stay whole is tried again at this share of the size, down to the least that Matplotlib sets.
_SHRINKING = 0.9
_LEAST_POINTS = 1


class Font(NamedTuple):
    # In points.
    size: float
    colour: str = INK
    is_bold: bool = False

    @property
    def line_height(self) -> float:
        """In inches."""
        return _LINE_HEIGHT * self.size / _POINTS_PER_INCH

    @property
    def weight(self) -> str:
        return "bold" if self.is_bold else "normal"


class Paper:
    """Use it within `own_style`."""

    def __init__(self) -> None:
        from matplotlib.figure import Figure

        self.figure = Figure((WIDTH, HEIGHT))

    def axes(self, box: Box) -> Axes:
        return self.figure.add_axes((box.left / WIDTH, 1 - box.bottom / HEIGHT, box.width / WIDTH, box.height / HEIGHT))

    def write(self, text: str, box: Box, font: Font, most_lines: int, *, is_centred: bool = False) -> float:
        """Write from the top of the box, within its width, and return where the text ends. Too long a text is cut."""
        lines = self.lines(text, box.width, font)
        if len(lines) > most_lines:
            lines = lines[:most_lines]
            lines[-1] = lines[-1].rstrip(" ·") + "…"
        x = box.left + box.width / 2 if is_centred else box.left
        alignment = "center" if is_centred else "left"
        for index, line in enumerate(lines):
            baseline = box.top + index * font.line_height + font.size / _POINTS_PER_INCH
            place = (x / WIDTH, 1 - baseline / HEIGHT)
            self.figure.text(*place, line, ha=alignment, size=font.size, color=font.colour, weight=font.weight)
        return box.top + len(lines) * font.line_height

    def write_whole(self, text: str, box: Box, font: Font, *, is_at_bottom: bool = False) -> float:
        """Write centred lines, as much smaller as the box requires, and return where they end. Nothing is cut."""
        count = len(self.lines(text, box.width, font))
        while count * font.line_height > box.height and _SHRINKING * font.size >= _LEAST_POINTS:
            font = font._replace(size=_SHRINKING * font.size)
            count = len(self.lines(text, box.width, font))
        if is_at_bottom:
            box = box._replace(top=box.bottom - count * font.line_height)
        return self.write(text, box, font, count, is_centred=True)

    def lines(self, text: str, width: float, font: Font) -> list[str]:
        """Return the text broken into lines that are no wider than `width`. Its own line breaks are kept."""
        lines = []
        for paragraph in text.strip().splitlines():
            lines += _wrapped(one_line(paragraph), width * _POINTS_PER_INCH, font) or [""]
        return lines


def one_line(text: str) -> str:
    """Return the text with spaces for line breaks and control characters, which no font can draw."""
    undrawable = ("Cc", "Cs", "Zl", "Zp")
    return "".join(" " if unicodedata.category(character) in undrawable else character for character in text)


def _wrapped(paragraph: str, points: float, font: Font) -> list[str]:
    characters = max(1, int(points / (_NARROW_CHARACTER * font.size)))
    while True:
        lines = textwrap.wrap(paragraph, characters)
        if characters == 1 or all(_points_across(line, font) <= points for line in lines):
            return lines
        characters = max(1, int(_NARROWING * characters))


def _points_across(line: str, font: Font) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    properties = FontProperties(size=font.size, weight=font.weight)
    width, _height, _descent = text_to_path.get_text_width_height_descent(line, properties, ismath=False)
    return float(width)
