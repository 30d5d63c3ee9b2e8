"""The images and the chart of a slide, on a page of the PDF. Lengths are in inches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from neumann_gui.report.drawing import (
    GUIDE_COLOURS,
    Box,
    Chart,
    Panel,
    Place,
    Scale,
    Sheet,
    colour_map,
    draw_chart,
    draw_panel,
)
from neumann_gui.report.pictures import Standing, joined

from ._captions import Caption
from ._content import Content, Cursor, Item, cursor_of
from ._paper import DPI, GOOD, INK, MUTED, WARNING, Font, Paper, one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GAP = 0.18
_UPRIGHT_BAR_ROOM = 0.85
_FLAT_BAR_ROOM = 0.33
_BAR_THICKNESS = 0.1
# The room for the ticks and the label of an axis.
_LEFT_AXIS_ROOM = 0.75
_BOTTOM_AXIS_ROOM = 0.5
_LEGEND_WIDTH = 3.2
_LEGEND_ROW_HEIGHT = 0.2
_LONGEST_LABEL = 44
# The chart's share of the height under several images, and of the width beside one.
_CHART_HEIGHT_SHARE = 0.3
_CHART_WIDTH_SHARE = 0.5
# With more images than this, captions are set smaller and shorter.
_MOST_WITH_FULL_CAPTIONS = 6
# A title or a summary that needs more lines than this is set smaller.
_MOST_WRAPPED_LINES = 2
# The space under a title and above a caption, in lines.
_TITLE_SPACE = 0.2
_CAPTION_SPACE = 0.4
# The words of a wipe's two sides share this width, however narrow its image is.
_WIPE_WORDS_WIDTH = 5.4
_STANDING_COLOURS = {Standing.GOOD: GOOD, Standing.NEUTRAL: INK, Standing.DOUBTFUL: WARNING}


class _Lettering(NamedTuple):
    """The fonts of the captions, and how many lines of text say what a picture is."""

    title: Font
    text: Font
    line_count: int


_USUAL_LETTERING = _Lettering(Font(13, is_bold=True), Font(10, MUTED), 2)
_SMALL_LETTERING = _Lettering(Font(8, is_bold=True), Font(7, MUTED), 1)


def draw_pictures(paper: Paper, content: Content, room: Box) -> None:
    """Fill the room. A chart goes beside a single image, and under several."""
    if content.chart and not content.items:
        _add_chart(paper, content.chart, room, has_legend_below=True)
        return
    if content.chart and len(content.items) == 1:
        width = _CHART_WIDTH_SHARE * room.width
        chart_room = Box(room.right - width, room.top + room.height / 8, width, 0.75 * room.height)
        _add_chart(paper, content.chart, chart_room, has_legend_below=True)
        room = room._replace(width=room.width - width - _GAP)
    elif content.chart:
        height = _CHART_HEIGHT_SHARE * room.height
        _add_chart(paper, content.chart, room._replace(top=room.bottom - height, height=height), has_legend_below=False)
        room = room._replace(height=room.height - height - _GAP)
    _Table(paper, content, room).draw()


class _Table:
    """The images of a slide in rows and columns, with their captions and colour bars."""

    def __init__(self, paper: Paper, content: Content, room: Box) -> None:
        self._paper = paper
        self._content = content
        items = content.items
        self._lettering = _USUAL_LETTERING if len(items) <= _MOST_WITH_FULL_CAPTIONS else _SMALL_LETTERING
        self._has_plots = any(item.panel.axes for item in items)
        self._shared_scale = None if self._has_plots else content.shared_scale
        if self._shared_scale:
            room = room._replace(width=room.width - _UPRIGHT_BAR_ROOM)
        self._room = room
        self._title_lines = 1
        self._summary_lines = 1
        if content.keeps_cells:
            self._places = [item.panel.cell for item in items]
        else:
            choices = [_row_by_row(len(items), columns) for columns in range(1, len(items) + 1)]
            self._places = max(choices, key=lambda places: self._map_box(items[0].panel, self._cells(places)[0]).width)
        self._make_room_for_wrapping()

    def draw(self) -> None:
        cells = self._cells(self._places)
        boxes = []
        for item, cell in zip(self._content.items, cells, strict=True):
            boxes.append(self._add_plot(item, cell) if item.panel.axes else self._add_map(item, cell))
        if self._shared_scale:
            self._add_upright_bar(self._shared_scale, max(boxes, key=lambda box: box.right))

    def _make_room_for_wrapping(self) -> None:
        """Give all titles as many lines as the longest needs, and all summaries too, so that the images line up."""
        for item, cell in zip(self._content.items, self._cells(self._places), strict=True):
            for caption, side in zip(item.captions, self._word_columns(item, cell), strict=True):
                title = self._paper.lines(caption.title, side.width, self._lettering.title)
                summary = self._paper.lines(self._summary(caption, side.width), side.width, self._lettering.text)
                self._title_lines = max(self._title_lines, min(len(title), _MOST_WRAPPED_LINES))
                self._summary_lines = max(self._summary_lines, min(len(summary), _MOST_WRAPPED_LINES))

    def _word_columns(self, item: Item, cell: Box) -> list[Box]:
        """Return the part of the cell that each caption may fill. It can be wider than the image."""
        if self._has_plots and not item.panel.axes:
            cell = cell._replace(width=cell.width - _UPRIGHT_BAR_ROOM)
        if len(item.captions) > 1:
            width = min(cell.width, _WIPE_WORDS_WIDTH)
            cell = cell._replace(left=cell.left + (cell.width - width) / 2, width=width)
        return _side_by_side(cell, len(item.captions))

    def _summary(self, caption: Caption, width: float) -> str:
        """Return the summary. If it is wider than `width`, the figure of merit has a line of its own."""
        if len(self._paper.lines(caption.summary, width, self._lettering.text)) <= 1:
            return caption.summary
        return joined([caption.headline, caption.merit], "\n")

    @property
    def _title_room(self) -> float:
        return (self._title_lines + _TITLE_SPACE) * self._lettering.title.line_height

    @property
    def _room_below(self) -> float:
        if self._shared_scale or self._has_plots:
            return self._caption_room()
        return self._caption_room() + _FLAT_BAR_ROOM

    def _caption_room(self) -> float:
        captions = [caption for item in self._content.items for caption in item.captions]
        if not any(caption.line or caption.summary for caption in captions):
            return 0.0
        return (_CAPTION_SPACE + self._summary_lines + self._lettering.line_count) * self._lettering.text.line_height

    def _cells(self, places: Sequence[Place]) -> list[Box]:
        room = self._room
        width = (room.width + _GAP) / (1 + max(place.column for place in places))
        height = (room.height + _GAP / 2) / (1 + max(place.row for place in places))
        return [
            Box(room.left + place.column * width, room.top + place.row * height, width - _GAP, height - _GAP / 2)
            for place in places
        ]

    def _map_box(self, panel: Panel, cell: Box) -> Box:
        """Return the largest place for a map in the middle of the cell that leaves room for its words."""
        view = panel.view or panel.extent
        aspect = (view.top - view.bottom) / (view.right - view.left)
        # Many rows can leave no room at all.
        most_height = max(cell.height - self._title_room - self._room_below, _GAP)
        width = min(cell.width, most_height / aspect)
        height = width * aspect
        top = cell.top + self._title_room + (most_height - height) / 2
        return Box(cell.left + (cell.width - width) / 2, top, width, height)

    def _add_map(self, item: Item, cell: Box) -> Box:
        word_columns = self._word_columns(item, cell)
        if self._has_plots:  # Beside traces it has an upright bar, as they do.
            cell = cell._replace(width=cell.width - _UPRIGHT_BAR_ROOM)
        box = self._map_box(item.panel, cell)
        self._add_image(item.panel, box)
        bottom = box.bottom
        if self._has_plots:
            self._add_upright_bar(item.panel.scale, box)
        elif not self._shared_scale:
            for scale, side in zip(item.scales, _side_by_side(box, len(item.scales)), strict=True):
                self._add_flat_bar(scale, side)
            bottom += _FLAT_BAR_ROOM
        for caption, column in zip(item.captions, word_columns, strict=True):
            side = box._replace(left=column.left, width=column.width)
            self._add_title(caption, side)
            self._add_caption(caption, side, bottom)
        return box

    def _add_plot(self, item: Item, cell: Box) -> Box:
        is_in_last_row = item.panel.cell.row == max(place.row for place in self._places)
        rows = 1 + max(place.row for place in self._places)
        # Only the last row has a time axis, and all rows give up a share of their height for it.
        axis_share = _BOTTOM_AXIS_ROOM / rows
        box = Box(
            cell.left + _LEFT_AXIS_ROOM,
            cell.top + self._title_room - item.panel.cell.row * axis_share,
            cell.width - _LEFT_AXIS_ROOM - _UPRIGHT_BAR_ROOM,
            max(cell.height - self._title_room - axis_share, _GAP),
        )
        axes = self._add_image(item.panel, box)
        if not is_in_last_row:
            axes.set(xlabel="", xticks=[])
        if self._content.movie:
            _add_cursor(axes, cursor_of(self._content.movie, self._content.frame))
        self._add_upright_bar(item.panel.scale, box)
        self._add_title(item.captions[0], box._replace(left=cell.left, width=cell.width))
        return box

    def _add_image(self, panel: Panel, box: Box) -> Axes:
        axes = self._paper.axes(box)
        draw_panel(axes, panel, Sheet())
        # Matplotlib holds all images until the file ends, so each is stored at the lower of its two resolutions.
        if panel.image.size < box.width * box.height * DPI**2:
            for image in axes.images:
                image.set_interpolation("none")
        return axes

    def _add_title(self, caption: Caption, image_box: Box) -> None:
        font = self._lettering.title
        box = image_box._replace(top=image_box.top - self._title_room, height=self._title_lines * font.line_height)
        self._paper.write_whole(caption.title, box, font, is_at_bottom=True)

    def _add_caption(self, caption: Caption, image_box: Box, top: float) -> None:
        font = self._lettering.text
        box = image_box._replace(
            top=top + _CAPTION_SPACE * font.line_height, height=self._summary_lines * font.line_height
        )
        if caption.problem:
            self._add_problem(caption.problem, image_box)
        if caption.summary:
            summary_font = font._replace(colour=_STANDING_COLOURS[caption.standing])
            box = box._replace(top=self._paper.write_whole(self._summary(caption, box.width), box, summary_font))
        self._paper.write(caption.line, box, font, self._lettering.line_count, is_centred=True)

    def _add_problem(self, problem: str, image_box: Box) -> None:
        """Cover the blank image with the reason why there is none."""
        width = min(image_box.width, 1.2 * image_box.height)
        box = image_box._replace(left=image_box.left + (image_box.width - width) / 2, width=width)
        font = self._lettering.text._replace(colour=WARNING)
        lines = self._paper.lines(problem, box.width - _GAP, font)
        height = min(box.height, len(lines) * font.line_height + _GAP)
        box = box._replace(top=box.top + (box.height - height) / 2, height=height)
        self._paper.axes(box).set(xticks=[], yticks=[], facecolor="white")
        inside = Box(box.left + _GAP / 2, box.top + _GAP / 2, box.width - _GAP, box.height - _GAP)
        self._paper.write(problem, inside, font, max(1, round(inside.height / font.line_height)), is_centred=True)

    def _add_upright_bar(self, scale: Scale, image_box: Box) -> None:
        box = Box(image_box.right + _BAR_THICKNESS, image_box.top, _BAR_THICKNESS, image_box.height)
        self._add_bar(scale, box, "vertical").yaxis.set_major_formatter("{x:z.3g}")

    def _add_flat_bar(self, scale: Scale, image_box: Box) -> None:
        box = Box(image_box.left, image_box.bottom + _BAR_THICKNESS / 2, image_box.width, _BAR_THICKNESS)
        axes = self._add_bar(scale, box, "horizontal")
        axes.set_xticks([])
        for x, value, alignment in ((0, scale.low, "left"), (1, scale.high, "right")):
            size = self._lettering.text.size - 1
            axes.text(x, -0.4, f"{value:z.3g}", ha=alignment, va="top", transform=axes.transAxes, size=size)

    def _add_bar(self, scale: Scale, box: Box, orientation: str) -> Axes:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import Normalize

        axes = self._paper.axes(box)
        colours = ScalarMappable(Normalize(scale.low, scale.high), colour_map(scale.colours))
        bar = self._paper.figure.colorbar(colours, cax=axes, orientation=orientation)
        # Rasterising the bar would draw a whole page of pixels for it, and keep them until the file ends.
        assert bar.solids is not None
        bar.solids.set(rasterized=False, edgecolor="face")
        return axes


def _row_by_row(count: int, columns: int) -> list[Place]:
    return [Place(*divmod(index, columns)) for index in range(count)]


def _side_by_side(box: Box, count: int) -> list[Box]:
    pitch = (box.width + _GAP) / count
    return [box._replace(left=box.left + index * pitch, width=pitch - _GAP) for index in range(count)]


def _add_cursor(axes: Axes, cursor: Cursor) -> None:
    draw_line = axes.axvline if cursor.axis == "x" else axes.axhline
    axes.set_autoscale_on(False)
    draw_line(cursor.value, color=GUIDE_COLOURS["boundary"])


def _add_chart(paper: Paper, chart: Chart, room: Box, *, has_legend_below: bool) -> None:
    box = Box(room.left + _LEFT_AXIS_ROOM, room.top, room.width - _LEFT_AXIS_ROOM, room.height - _BOTTOM_AXIS_ROOM)
    if has_legend_below:
        columns = max(1, int(box.width / _LEGEND_WIDTH))
        box = box._replace(height=box.height - _LEGEND_ROW_HEIGHT * (math.ceil(len(chart.curves) / columns) + 0.5))
        anchor = (0.5, -_BOTTOM_AXIS_ROOM / box.height)
        location = "upper center"
    else:
        columns = math.ceil(len(chart.curves) * _LEGEND_ROW_HEIGHT / room.height)
        box = box._replace(width=max(box.width - columns * _LEGEND_WIDTH, _LEGEND_WIDTH))
        anchor = (1, 1)
        location = "upper left"
    curves = [replace(curve, label=_legend_label(curve.label)) for curve in chart.curves]
    axes = paper.axes(box)
    draw_chart(axes, replace(chart, curves=curves), loc=location, bbox_to_anchor=anchor, ncols=columns)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)


def _legend_label(label: str) -> str:
    """Return the label on one line. A long one loses its middle, since a measured width stands at its end."""
    label = one_line(label)
    if len(label) <= _LONGEST_LABEL:
        return label
    half = _LONGEST_LABEL // 2
    return f"{label[:half]}…{label[-half:]}"
