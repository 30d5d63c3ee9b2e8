"""Where the parts of a figure go, in inches from its upper left corner.

Matplotlib's own layouts are not used: every panel must have one size whatever its caption, and the whole must have
the sheet's width. Margins are given in ems, so that they grow with the font.
"""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ._parts import Chart, Panel, Scale, Sheet

METRES_PER_INCH = 0.0254
_POINTS_PER_INCH = 72
# Widths in inches.
_USUAL_PANEL_WIDTH = 2.5
_SMALLEST_PANEL_WIDTH = 0.3
# A panel with labelled axes has this many times the usual width, and this share of its width as height.
_PLOT_WIDENING = 1.35
_PLOT_ASPECT = 0.74
_TALLEST_ASPECT = 2
# Font sizes, relative to the sheet's. Bold letters are wider, so a title is wrapped as if it were larger.
TITLE_SIZE = 1.125
_TITLE_WRAPPING_SIZE = 1.25
CAPTION_SIZE = 0.85
_MOST_TITLE_LINES = 3
_SHORTEST_LINE = 8
_SEPARATOR = " · "
# Lengths in ems.
_CHARACTER_WIDTH = 0.56
_LINE_HEIGHT = 1.3
_UPRIGHT_BAR_ROOM = 6
_FLAT_BAR_ROOM = 2.6
_LEGEND_COLUMN_WIDTH = 30


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


class Layout:
    """A table of panels, with the shared colour bars to its right and a chart below it."""

    def __init__(self, panels: Sequence[Panel], chart: Chart | None, sheet: Sheet) -> None:
        self._sheet = sheet
        self._panels = panels
        self.em = sheet.font_size / _POINTS_PER_INCH
        # Panels with labelled axes have upright bars beside them. Maps have flat ones below them, or share a bar.
        self.has_axes = any(panel.axes for panel in panels)
        self.panels_with_own_bar: list[Panel] = []
        self.shared_scales: list[Scale] = []
        if sheet.colour_bars:
            self._assign_bars()
        self._lay_out_columns()
        # The lines of each panel's title and caption.
        self.titles = {panel: self._title_lines(panel, index) for index, panel in enumerate(panels)}
        self.captions = {panel: self._wrapped(panel.caption, CAPTION_SIZE) for panel in panels}
        self._lay_out_rows()
        self.legend_columns = max(1, int(self.width / (_LEGEND_COLUMN_WIDTH * self.em)))
        self.height = self._table_height
        if chart:
            legend_rows = math.ceil(len(chart.curves) / self.legend_columns)
            self.height += self.chart_box().height + self.em * (5.5 + _LINE_HEIGHT * legend_rows)

    def panel_box(self, panel: Panel) -> Box:
        left = panel.cell.column * self._cell_width + self._left_margin
        top = panel.cell.row * self._cell_height + self._title_room
        return Box(left, top, self._panel_width, self._panel_height)

    def caption_top(self, panel: Panel) -> float:
        top = self.panel_box(panel).bottom + 0.45 * self.em
        if panel in self.panels_with_own_bar:
            top += self._flat_bar_room
        return top

    def own_bar_box(self, panel: Panel) -> Box:
        box = self.panel_box(panel)
        if self.has_axes:
            return Box(box.right + self.em / 2, box.top, self.em, box.height)
        return Box(box.left, box.bottom + 0.4 * self.em, box.width, 0.7 * self.em)

    def shared_bar_box(self, scale: Scale) -> Box:
        """Return the place of a shared bar. Each of several stands in the row of the last panel that it is for."""
        left = self._table_width + 0.7 * self.em + _UPRIGHT_BAR_ROOM * self.em * self.shared_scales.index(scale)
        top = self._title_room
        if len(self.shared_scales) > 1:
            described = [panel for panel in self._panels if panel.scale == scale]
            top = self.panel_box(described[-1]).top
        return Box(left, top, self.em, self._panel_height)

    def chart_box(self) -> Box:
        height = max(8 * self.em, min(1.35, 0.6 * self._panel_width))
        return Box(6.3 * self.em, self._table_height + self.em / 2, self.width - 8 * self.em, height)

    def _assign_bars(self) -> None:
        for panel in self._panels:
            if panel.has_own_bar or self.has_axes:
                self.panels_with_own_bar.append(panel)
            elif panel.scale not in self.shared_scales:
                self.shared_scales.append(panel.scale)

    def _lay_out_columns(self) -> None:
        columns = 1 + max(panel.cell.column for panel in self._panels)
        if self.has_axes:
            self._left_margin = 5.4 * self.em
            right_margin = 6.5 * self.em if self.panels_with_own_bar else self.em
            self._panel_width = _USUAL_PANEL_WIDTH * _PLOT_WIDENING
        else:
            self._left_margin = 0.9 * self.em
            right_margin = 0.45 * self.em
            self._panel_width = _USUAL_PANEL_WIDTH
        outer_margin = self._left_margin / 2
        shared_bars_room = _UPRIGHT_BAR_ROOM * self.em * len(self.shared_scales)
        if self._sheet.width:
            table_room = self._sheet.width / METRES_PER_INCH - shared_bars_room - outer_margin
            self._panel_width = table_room / columns - self._left_margin - right_margin
            if self._panel_width < _SMALLEST_PANEL_WIDTH:
                raise ValueError(
                    f"{columns} columns do not fit in {self._sheet.width * 1e3:.0f} mm. "
                    "Use more rows, or a smaller font."
                )
        self._cell_width = self._left_margin + self._panel_width + right_margin
        self._table_width = columns * self._cell_width
        self.width = self._table_width + outer_margin + shared_bars_room

    def _lay_out_rows(self) -> None:
        rows = 1 + max(panel.cell.row for panel in self._panels)
        self._flat_bar_room = 0.0
        if self.has_axes:
            aspect = _PLOT_ASPECT
            bottom_margin_ems = 4.5
        else:
            view = self._panels[0].view or self._panels[0].extent
            aspect = min((view.top - view.bottom) / (view.right - view.left), _TALLEST_ASPECT)
            bottom_margin_ems = 0.8
            if self.panels_with_own_bar:
                self._flat_bar_room = _FLAT_BAR_ROOM * self.em
        title_lines = max(len(lines) for lines in self.titles.values())
        caption_lines = max(len(lines) for lines in self.captions.values())
        self._title_room = self.em * (0.9 + TITLE_SIZE * _LINE_HEIGHT * title_lines)
        caption_room = self.em * (CAPTION_SIZE * _LINE_HEIGHT * caption_lines + bottom_margin_ems)
        self._panel_height = self._panel_width * aspect
        self._cell_height = self._title_room + self._panel_height + self._flat_bar_room + caption_room
        self._table_height = rows * self._cell_height

    def _title_lines(self, panel: Panel, index: int) -> list[str]:
        title = panel.title
        if self._sheet.letters:
            letter = chr(ord("a") + index)
            title = f"({letter}) {title}"
        return self._wrapped([title], _TITLE_WRAPPING_SIZE)[:_MOST_TITLE_LINES]

    def _wrapped(self, paragraphs: Iterable[str], relative_size: float) -> list[str]:
        """Return the paragraphs broken into lines that fit a panel and its margin."""
        points = (self._panel_width + self._left_margin) * _POINTS_PER_INCH
        characters = int(points / (relative_size * self._sheet.font_size) / _CHARACTER_WIDTH)
        lines = []
        for paragraph in paragraphs:
            lines += _lines_of(paragraph, max(_SHORTEST_LINE, characters))
        return lines


def _lines_of(paragraph: str, characters: int) -> list[str]:
    """Return the paragraph in lines of at most so many characters, broken between its phrases where that can be."""
    lines: list[str] = []
    for phrase in paragraph.split(_SEPARATOR):
        if lines and len(lines[-1] + _SEPARATOR + phrase) <= characters:
            lines[-1] += _SEPARATOR + phrase
        else:
            lines += textwrap.wrap(phrase, characters)
    return lines
