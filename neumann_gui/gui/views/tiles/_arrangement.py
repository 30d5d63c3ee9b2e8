"""Rows and columns in which the images are as large as can be. Where room is short, the text gives way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRect, QSize

from neumann_gui.report.pictures import cells

from ._tile import TileWidget, Words

GAP = 8
_FRAME = 4
_SMALLEST_SIDE = 40
# Captions may shrink the images to this share of their size with none, or to this many lines of text.
_WORTH_WORDS, _LARGE_ENOUGH = 0.78, 13


@dataclass(frozen=True)
class Plan:
    words: Words
    # Each tile's row and column.
    places: list[tuple[int, int]]
    image: QSize
    cell_width: int
    # The height of each row's titles and captions.
    trims: list[int]

    @property
    def size(self) -> QSize:
        columns = max(column for _, column in self.places) + 1
        return QSize(
            columns * (self.cell_width + GAP) - GAP, sum(self.image.height() + trim + GAP for trim in self.trims)
        )


def best_plan(tiles: Sequence[TileWidget], room: QSize, columns: int, aspect: float) -> Plan:
    """With 0 `columns`, their number is free."""
    pictures = [tile.picture for tile in tiles if tile.picture]
    options = [
        cells(pictures, count, beside_truth=columns > 0)
        for count in ([columns] if columns else range(len(tiles), 0, -1))
    ]

    def best(words: Words) -> Plan:
        plans = (_plan(tiles, words, places, room, aspect) for places in options)
        # Of equally large ones, the fewest columns leave the fewest cells empty.
        return max(plans, key=lambda plan: (plan.image.width(), -max(column for _, column in plan.places)))

    bare, roomy = best(Words.NONE), best(Words.ALL)
    if roomy.image.width() >= bare.image.width():
        return roomy
    least = min(_WORTH_WORDS * bare.image.width(), _LARGE_ENOUGH * tiles[0].fontMetrics().height())
    return next((plan for plan in map(best, (Words.TIGHT, Words.ONE_LINE)) if plan.image.width() >= least), bare)


def _plan(tiles: Sequence[TileWidget], words: Words, places: list[tuple[int, int]], room: QSize, aspect: float) -> Plan:
    rows, columns = (max(place[axis] for place in places) + 1 for axis in (0, 1))
    widest, for_words = (room.width() + GAP) // columns - GAP, 52 * tiles[0].fontMetrics().averageCharWidth()
    # A cell is only wider than its image where its caption needs that.
    width = max(min(widest, max(round(room.height() / rows / aspect), for_words)), _SMALLEST_SIDE + _FRAME)

    def plan_for(width: int) -> Plan:
        trims = [
            max(tile.trim_height(width, words) for tile, place in zip(tiles, places, strict=True) if place[0] == row)
            for row in range(rows)
        ]
        side = max(min(width - _FRAME, int(((room.height() - sum(trims)) // rows - GAP) / aspect)), _SMALLEST_SIDE)
        return Plan(words, places, QSize(side, round(side * aspect)), width, trims)

    plan = plan_for(width)
    needed = max(plan.image.width() + _FRAME, for_words)
    return plan_for(needed) if needed < width else plan


def place_tiles(
    tiles: Sequence[TileWidget], area: QRect, columns: int, aspect: float, *, is_stretched: bool = False
) -> None:
    plan = best_plan(tiles, area.size(), columns, aspect)
    if is_stretched:
        plan = replace(plan, cell_width=area.width(), image=QSize(area.width() - _FRAME, plan.image.height()))
    spare, height = area.size() - plan.size, plan.image.height()
    for tile, (row, column) in zip(tiles, plan.places, strict=True):
        x = area.left() + spare.width() // 2 + column * (plan.cell_width + GAP)
        y = area.top() + max(0, spare.height()) // 2 + sum(height + trim + GAP for trim in plan.trims[:row])
        tile.words = plan.words
        tile.place(QRect(x, y, plan.cell_width, height + plan.trims[row]), plan.image.width(), height)
