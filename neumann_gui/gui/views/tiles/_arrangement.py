"""Rows and columns in which the images are as large as can be. Where room is short, the captions give way.

No plan looks at the words of a caption, so that the tiles hold still when those change.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QSize

from neumann_gui.report.pictures import cells

from ._caption import CaptionPlace
from ._tile import TileWidget

# In pixels: between tiles, and the least width of an image.
GAP = 8
_SMALLEST_WIDTH = 40
# As a number of columns: whichever gives the largest images.
ANY_COLUMNS = 0
# Captions may shrink the images to this share of their size with none, or to this many lines of text.
_LEAST_SHARE = 0.78
_LEAST_LINES = 11
# An image below this many lines of text has no room to spare for the caption's first line.
_TINY_LINES = 8
# Captions stand beside the images only if that makes those this much larger.
_WORTH_MOVING = 1.1
# A tile is only wider than its image to give its words this many lines' heights of width.
_CAPTION_WIDTH = 15


class Cell(NamedTuple):
    row: int
    column: int


@dataclass(frozen=True)
class Plan:
    """One way to lay out the tiles. Sizes are in pixels."""

    caption_place: CaptionPlace
    # One for each tile.
    cells: list[Cell]
    image: QSize
    tile: QSize

    @property
    def columns(self) -> int:
        return max(cell.column for cell in self.cells) + 1

    @property
    def rows(self) -> int:
        return max(cell.row for cell in self.cells) + 1

    @property
    def size(self) -> QSize:
        return QSize(self.columns * (self.tile.width() + GAP) - GAP, self.rows * (self.tile.height() + GAP) - GAP)

    def box_of(self, cell: Cell, origin: QPoint) -> QRect:
        offset = QPoint(cell.column * (self.tile.width() + GAP), cell.row * (self.tile.height() + GAP))
        return QRect(origin + offset, self.tile)


def best_plan(tiles: Sequence[TileWidget], room: QSize, columns: int, aspect: float) -> Plan:
    """The plan with the longest captions that leave the images large enough. `aspect` is height over width."""
    layouts = _possible_layouts(tiles, columns)

    def largest_with(place: CaptionPlace) -> Plan:
        plans = [_plan(tiles[0], place, layout, room, aspect) for layout in layouts]
        # Of equally large ones, the fewest columns leave the fewest cells empty.
        return max(plans, key=lambda plan: (plan.image.width(), -plan.columns))

    bare = largest_with(CaptionPlace.NOWHERE)
    whole = largest_with(CaptionPlace.BELOW)
    beside = largest_with(CaptionPlace.BESIDE)
    if beside.image.width() > _WORTH_MOVING * whole.image.width():
        whole = beside
    line = tiles[0].fontMetrics().height()
    least_width = min(_LEAST_SHARE * bare.image.width(), _LEAST_LINES * line)
    if whole.image.width() >= max(least_width, min(_TINY_LINES * line, bare.image.width())):
        return whole
    short = largest_with(CaptionPlace.VERDICT_ONLY)
    return short if short.image.width() >= least_width else bare


def _possible_layouts(tiles: Sequence[TileWidget], columns: int) -> list[list[Cell]]:
    """The tiles' cells, for each number of columns that may be used."""
    pictures = [tile.picture for tile in tiles if tile.picture]
    if columns != ANY_COLUMNS:
        return [[Cell(*cell) for cell in cells(pictures, columns, beside_truth=True)]]
    layouts = []
    for rows in range(1, len(tiles) + 1):
        columns = math.ceil(len(tiles) / rows)
        # Where all the others make up full rows, the true image stands beside them and leaves no hole.
        is_beside = pictures[0].is_truth and rows > 1 and (columns - 1) * rows == len(tiles) - 1
        places = cells(pictures, columns - 1 if is_beside else columns, beside_truth=is_beside)
        layouts.append([Cell(*cell) for cell in places])
    return layouts


def _plan(tile: TileWidget, place: CaptionPlace, layout: list[Cell], room: QSize, aspect: float) -> Plan:
    """The largest images that fit in these cells. All tiles have the same trim, so that one speaks for all."""
    rows = max(cell.row for cell in layout) + 1
    columns = max(cell.column for cell in layout) + 1
    cell = QSize((room.width() + GAP) // columns - GAP, (room.height() + GAP) // rows - GAP)
    trim = tile.trim(place)
    free = cell - trim
    width = max(min(free.width(), int(free.height() / aspect)), _SMALLEST_WIDTH)
    image = QSize(width, round(width * aspect))
    width_for_words = min(_CAPTION_WIDTH * tile.fontMetrics().height(), cell.width())
    return Plan(place, layout, image, (image + trim).expandedTo(QSize(width_for_words, 0)))


def place_tiles(tiles: Sequence[TileWidget], area: QRect, columns: int, aspect: float) -> None:
    """Centres the tiles in `area` by the best plan."""
    plan = best_plan(tiles, area.size(), columns, aspect)
    spare = area.size() - plan.size
    origin = area.topLeft() + QPoint(spare.width() // 2, max(0, spare.height()) // 2)
    for tile, cell in zip(tiles, plan.cells, strict=True):
        tile.place(plan.box_of(cell, origin), plan.caption_place)
    has_own_column = plan.rows > 1 and plan.columns > 1 and all(cell.column > 0 for cell in plan.cells[1:])
    if has_own_column and columns == ANY_COLUMNS:
        _enlarge_first(tiles, plan, QRect(area.left(), origin.y(), area.width(), plan.size.height()), aspect)


def _enlarge_first(tiles: Sequence[TileWidget], plan: Plan, area: QRect, aspect: float) -> None:
    """Gives the width that the others leave to the first tile, which has a column to itself."""
    first, *others = tiles
    others_width = plan.size.width() - plan.tile.width()
    place = plan.caption_place
    if place is CaptionPlace.BESIDE:
        place = CaptionPlace.BELOW
    size = _plan(first, place, [Cell(0, 0)], QSize(area.width() - others_width, area.height()), aspect).tile
    left = area.left() + (area.width() - others_width - size.width()) // 2
    first.place(QRect(QPoint(left, area.top()), size), place)
    origin = QPoint(left + size.width() - plan.tile.width(), area.top())
    for tile, cell in zip(others, plan.cells[1:], strict=True):
        tile.place(plan.box_of(cell, origin), plan.caption_place)
