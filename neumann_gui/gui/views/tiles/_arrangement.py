"""Rows and columns in which the images are as large as can be. Where room is short, the captions give way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize

from neumann_gui.report.pictures import cells

from ._caption import CaptionLength
from ._tile import TileWidget

# In pixels: between tiles, round an image for the frame of the selected tile, and the least width of an image.
GAP = 8
_FRAME = 4
_SMALLEST_WIDTH = 40
# As a number of columns: whichever gives the largest images.
ANY_COLUMNS = 0
# Captions may shrink the images to this share of their size with none, or to this many lines of text.
_LEAST_SHARE = 0.78
_LEAST_LINES = 13
# A cell is only wider than its image to give its caption room for this many characters.
_CAPTION_CHARACTERS = 52


class Cell(NamedTuple):
    row: int
    column: int


@dataclass(frozen=True)
class Plan:
    """One way to lay out the tiles. Sizes are in pixels."""

    caption_length: CaptionLength
    # One for each tile.
    cells: list[Cell]
    image: QSize
    cell_width: int
    # For each row, the height of all but the image.
    trim_heights: list[int]

    @property
    def columns(self) -> int:
        return max(cell.column for cell in self.cells) + 1

    def top_of(self, row: int) -> int:
        return sum(self.image.height() + trim + GAP for trim in self.trim_heights[:row])

    @property
    def size(self) -> QSize:
        width = self.columns * (self.cell_width + GAP) - GAP
        return QSize(width, self.top_of(len(self.trim_heights)))


def best_plan(tiles: Sequence[TileWidget], room: QSize, columns: int, aspect: float) -> Plan:
    """The plan with the longest captions that leave the images large enough. `aspect` is height over width."""
    layouts = _possible_layouts(tiles, columns)

    def largest_with(length: CaptionLength) -> Plan:
        plans = [_plan(tiles, length, layout, room, aspect) for layout in layouts]
        # Of equally large ones, the fewest columns leave the fewest cells empty.
        return max(plans, key=lambda plan: (plan.image.width(), -plan.columns))

    bare = largest_with(CaptionLength.NONE)
    full = largest_with(CaptionLength.FULL)
    if full.image.width() >= bare.image.width():
        return full
    least_width = min(_LEAST_SHARE * bare.image.width(), _LEAST_LINES * tiles[0].fontMetrics().height())
    for length in (CaptionLength.TIGHT, CaptionLength.ONE_LINE):
        plan = largest_with(length)
        if plan.image.width() >= least_width:
            return plan
    return bare


def _possible_layouts(tiles: Sequence[TileWidget], columns: int) -> list[list[Cell]]:
    """The tiles' cells, for each number of columns that may be used."""
    pictures = [tile.picture for tile in tiles if tile.picture]
    is_fixed = columns != ANY_COLUMNS
    counts = [columns] if is_fixed else range(len(tiles), 0, -1)
    layouts = []
    for count in counts:
        layouts.append([Cell(*cell) for cell in cells(pictures, count, beside_truth=is_fixed)])
    return layouts


def _plan(tiles: Sequence[TileWidget], length: CaptionLength, layout: list[Cell], room: QSize, aspect: float) -> Plan:
    """The largest images that fit with these captions in these cells."""
    rows = max(cell.row for cell in layout) + 1
    columns = max(cell.column for cell in layout) + 1

    def plan_for(cell_width: int) -> Plan:
        trim_heights = [0] * rows
        for tile, cell in zip(tiles, layout, strict=True):
            trim_heights[cell.row] = max(trim_heights[cell.row], tile.trim_height(cell_width, length))
        free_height = (room.height() - sum(trim_heights)) // rows - GAP
        width = min(cell_width - _FRAME, int(free_height / aspect))
        width = max(width, _SMALLEST_WIDTH)
        return Plan(length, layout, QSize(width, round(width * aspect)), cell_width, trim_heights)

    # The height of the captions depends on the width of the cells, so start from the widest that can be of use.
    caption_width = _CAPTION_CHARACTERS * tiles[0].fontMetrics().averageCharWidth()
    useful_width = max(round(room.height() / rows / aspect), caption_width)
    available_width = (room.width() + GAP) // columns - GAP
    plan = plan_for(max(min(available_width, useful_width), _SMALLEST_WIDTH + _FRAME))
    needed_width = max(plan.image.width() + _FRAME, caption_width)
    if needed_width < plan.cell_width:
        return plan_for(needed_width)
    return plan


def place_tiles(
    tiles: Sequence[TileWidget], area: QRect, columns: int, aspect: float, *, is_stretched: bool = False
) -> None:
    """Centres the tiles in `area` by the best plan. A single tile that is stretched takes the whole width."""
    plan = best_plan(tiles, area.size(), columns, aspect)
    if is_stretched:
        plan = replace(plan, cell_width=area.width(), image=QSize(area.width() - _FRAME, plan.image.height()))
    spare = area.size() - plan.size
    left = area.left() + spare.width() // 2
    top = area.top() + max(0, spare.height()) // 2
    for tile, cell in zip(tiles, plan.cells, strict=True):
        x = left + cell.column * (plan.cell_width + GAP)
        y = top + plan.top_of(cell.row)
        height = plan.image.height() + plan.trim_heights[cell.row]
        tile.place(QRect(x, y, plan.cell_width, height), plan.image, plan.caption_length)
